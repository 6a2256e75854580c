/*
 * The whole job of nd-branchcut on a stream:
 * the design, what sizing for each pair's peak would cost, and the results.
 */
#ifndef DESIGN_PLANNING_H
#define DESIGN_PLANNING_H

#include "design/design.h"

/* What the stream's guarantee must cover. */
RoutingModel planning_model(const Network *network, const DesignRules *rules);

/* Whether shared-risk groups make a difference under these rules. */
bool planning_uses_groups(const Network *network, const DesignRules *rules);

/* Refuses a stream that cannot be planned under these rules. `force` overrides only its guarantee. */
bool planning_admit(const Stream *stream, const DesignRules *rules, bool force, Error *error);

/* Fills the stream's empty plan. `series` holds its matrices. */
bool planning_run(Stream *stream, const Series *series, const DesignRules *rules, const Limits *limits,
                  DesignReport *report, Error *error);

/* ---- planning_messages.c ---- */

/* Notes the costs in the network that these rules leave out. */
void planning_note_costs(const Network *network, const DesignRules *rules);

/* The warnings and the closing line for the stream's plan. */
void planning_sum_up(const Stream *stream, const DesignReport *report);

#endif

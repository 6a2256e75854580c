/*
 * The whole job of nd-branchcut on a stream:
 * the design, what sizing for each pair's peak would cost, and the results.
 */
#ifndef DESIGN_PLANNING_H
#define DESIGN_PLANNING_H

#include "design/design.h"

/* What the stream's guarantee must cover. */
RoutingModel planning_model(const Network *network, const DesignRules *rules);

/* Fills the stream's empty plan. `series` holds its matrices. */
bool planning_run(Stream *stream, const Series *series, const DesignRules *rules, const Limits *limits,
                  DesignReport *report, Error *error);

#endif

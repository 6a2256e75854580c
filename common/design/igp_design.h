/*
 * The cheapest capacities where traffic follows equal-cost shortest paths. A link with capacity is part of
 * the IGP, and one without is not, so buying a link draws traffic to it: more capacity can hurt.
 */
#ifndef DESIGN_IGP_DESIGN_H
#define DESIGN_IGP_DESIGN_H

#include "design/design.h"

/*
 * As design_solve_reporting, for rules with `igp`. The plan has `metric` records in place of routes, and the
 * result `metrics`. The metrics of `start`, if it has
 * any, are tried first; it need not meet the rules.
 */
bool igp_design_solve(const Network *network, const Series *series, const DesignRules *rules,
                      const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                      Error *error);

/*
 * What today's practice costs: equal-cost routing over all candidate links, by the given metrics or else by
 * hop count, with each link sized for its own peak. INFINITY where that does not meet the rules, or
 * the deadline passes.
 */
double igp_shortest_path_cost(const Network *network, const Series *series, const DesignRules *rules,
                              Deadline deadline);

#endif

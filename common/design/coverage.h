/*
 * The cheapest design for at least a share of the matrices: a chance constraint over the series.
 *
 * Every plan comes from the ordinary solver, on the series without some matrices. This module chooses which
 * to leave out, and proves a bound over all such choices in two ways: by a relaxation with quantile cuts and
 * mixing inequalities (coverage_master.c), which suits long series; and by branching on the matrices
 * (coverage_tree.c), which is exact under every rule, but only where few may be left out.
 */
#ifndef DESIGN_COVERAGE_H
#define DESIGN_COVERAGE_H

#include "design/design.h"

/* design_solve_reporting, or another solver with its contract. */
typedef bool DesignSolver(const Network *network, const Series *series, const DesignRules *rules,
                          const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                          Error *error);

/* The same contract, for the rules' coverage. It adds an `uncovered` record for each matrix that is left out.
 */
bool coverage_solve(DesignSolver *solver, const Network *network, const Series *series,
                    const DesignRules *rules, const Limits *limits, const Plan *start, Plan *plan,
                    DesignReport *report, Error *error);

#endif

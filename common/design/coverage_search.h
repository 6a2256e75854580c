/* The state of coverage_solve, for the files that share it. Costs here include the sunk cost. */
#ifndef DESIGN_COVERAGE_SEARCH_H
#define DESIGN_COVERAGE_SEARCH_H

#include "design/coverage.h"
#include "design/coverage_separate.h"

/* A node of the tree: the matrices that it carries, and those that it leaves out. */
typedef struct {
    Ints carried, left_out;
    double bound;
    double effort; /* that it has had in vain */
} CoverageNode;

typedef struct {
    LIST(CoverageNode) open;
    double unresolved; /* the least bound of the nodes that no effort would raise */
    double *floor;     /* by pair: a matrix that every design carries */
} CoverageTree;

typedef struct {
    DesignSolver *solver;
    DesignRules rules;     /* for the solver */
    DesignProblem problem; /* the whole series, with split routes and without routing costs */
    Limits limits;
    int uncovered; /* how many matrices may be left out */
    QuantileSeparator separator;
    CoverageTree tree;

    Plan plan;      /* the incumbent, on the series without those left out */
    double cost;    /* INFINITY until there is one */
    bool *left_out; /* by matrix */
    double bound;

    Index tried;   /* each set of matrices that has been left out, with its place in `efforts` */
    Reals efforts; /* INFINITY where more would bring nothing */
    bool limited;  /* some step of this round ran out of effort */
    DesignReport report;
    Error error; /* a solver's refusal of the input, which ends the search */
} CoverageSearch;

/* Whether any routing that fits will do, so that the routes can wait for the last plan. */
static inline bool routes_can_wait(const DesignRules *rules)
{
    return rules->routing == ROUTING_DYNAMIC && !rules->unsplittable && !rules->routing_costs;
}

/* ---- coverage_plans.c ---- */

typedef struct {
    double cost, bound; /* the cost is INFINITY without a plan, and the bound too where none exists */
    bool limited;       /* more effort might bring more */
} SubsetOutcome;

/* Runs the solver on these matrices. `plan` is zeroed. */
SubsetOutcome coverage_solve_subset(CoverageSearch *search, const Series *subset, const Plan *start,
                                    double effort, Plan *plan);

/* The series without the matrices marked. */
Series coverage_kept_series(const Series *series, const bool *left_out);

/* Where routes can wait: unmarks the matrices that the incumbent carries. Returns how many stay marked. */
int coverage_unmark_carried(CoverageSearch *search, bool *marks, Deadline deadline);

/* Designs for all but the first k matrices of the ranking. Returns whether that gave a better incumbent. */
bool coverage_try_ranking(CoverageSearch *search, const MatrixRanking *ranking, const Plan *start,
                          double effort);

/* Ranks the matrices by how hard they are on a plan, and tries that ranking. The caller frees it. */
MatrixRanking coverage_try_plan(CoverageSearch *search, const Plan *plan, double effort);

/* Seeks better matrices to leave out near the incumbent, and gives it more effort where it is unproven. */
void coverage_improve(CoverageSearch *search, double effort);

/* Whether a node with this bound can hold no design that is wanted. */
bool coverage_is_cut_off(const CoverageSearch *search, double bound);

/* ---- coverage_tree.c ---- */

void coverage_tree_make(CoverageSearch *search);
void coverage_tree_free(CoverageTree *tree);

/* Processes nodes for about this effort, and raises the search's bound. */
void coverage_tree_explore(CoverageSearch *search, double effort);

#endif

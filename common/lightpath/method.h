/* The methods of design. Each is a file, and a row of the table in lightpath.c. */
#ifndef LIGHTPATH_METHOD_H
#define LIGHTPATH_METHOD_H

#include "base/deadline.h"
#include "base/message.h"
#include "base/tolerance.h"
#include "lightpath/topology.h"
#include "stream/claim.h"

typedef struct {
    const Mesh *mesh;
    RoutingModel model;
    double effort; /* a factor on the patience of searches */
    Limits limits;
    Progress *progress;
} LightpathProblem;

/* The caller frees the topology, even after a failure. */
typedef struct {
    VirtualTopology topology;
    double bound;    /* no topology for the problem has fewer lightpaths */
    bool is_relaxed; /* the bound includes that of lightpath/relaxation.h */
} LightpathSolution;

/* Each starts from a solution that suits the problem, and improves on it. */

/* The searches, the published method and a limited branch-and-cut, for the problem and each stricter one. */
bool method_best(const LightpathProblem *problem, LightpathSolution *solution, Error *error);

/* The branch-and-cut, from a short search, until it has a proof. */
bool method_exact(const LightpathProblem *problem, LightpathSolution *solution, Error *error);

/* The published heuristic. Its topology takes the solution's place, better or not. */
bool method_three_step(const LightpathProblem *problem, LightpathSolution *solution, Error *error);

/* ---- Their parts ---- */

/* The searches alone (portfolio.c). */
void search_topology(const LightpathProblem *problem, LightpathSolution *solution);

/*
 * For static routing: the bound of lightpath/relaxation.h, and where traffic may be split, designs from
 * diving in it (dive.c). It does nothing where the mesh is too large for the problem's effort.
 */
void bound_and_dive(const LightpathProblem *problem, LightpathSolution *solution);

/*
 * For static routing: raises the bound, up to `enough`, by formulation (1) without whole numbers (exact.c).
 * A short branch-and-cut may stop before its cuts amount to this.
 */
void bound_by_relaxation(const LightpathProblem *problem, double enough, LightpathSolution *solution);

/* The published heuristic (three_step.c). */
VirtualTopology three_step_topology(const LightpathProblem *problem);

/*
 * Runs the branch-and-cut for about `effort` seconds' work, or with 0 to the end (exact.c). It raises the
 * bound, and unless `bound_only` may improve the topology.
 */
bool branch_and_cut(const LightpathProblem *problem, double effort, bool bound_only,
                    LightpathSolution *solution, Error *error);

static inline void solution_raise_bound(LightpathSolution *solution, double lightpaths)
{
    solution->bound = fmax(solution->bound, ceil(lightpaths * (1 - TOLERANCE_LOAD) - TOLERANCE_INTEGER));
}

/* The most lightpaths that lie within the problem's gap of the bound. */
static inline double good_enough(const LightpathProblem *problem, const LightpathSolution *solution)
{
    return problem->limits.gap < 1 ? floor(solution->bound / (1 - problem->limits.gap)) : INFINITY;
}

static inline bool problem_is_over(const LightpathProblem *problem, const LightpathSolution *solution)
{
    return solution->topology.total <= good_enough(problem, solution) ||
           deadline_passed(problem->limits.deadline);
}

/* The same problem, with a share of the time that is left. */
static inline LightpathProblem problem_part(const LightpathProblem *problem, double share)
{
    LightpathProblem part = *problem;
    part.limits.deadline = deadline_share(problem->limits.deadline, share);
    return part;
}

#endif

/* The methods of design. Each is a file, and a row of the table in lightpath.c. */
#ifndef LIGHTPATH_METHOD_H
#define LIGHTPATH_METHOD_H

#include "base/deadline.h"
#include "base/message.h"
#include "lightpath/topology.h"
#include "stream/claim.h"

typedef struct {
    const Mesh *mesh;
    RoutingModel model;
    double effort; /* a factor on the patience of searches */
    Limits limits;
    Progress *progress;
} Task;

/* The caller frees the topology, even after a failure. */
typedef struct {
    Topology topology;
    double bound; /* no topology for the task has fewer lightpaths */
} Answer;

/* Each starts from an answer that suits the task, and improves on it. */

/* The searches, the published method and a limited branch-and-cut, for the task and each stricter one. */
bool method_best(const Task *task, Answer *answer, Error *error);

/* The branch-and-cut, from a short search, until it has a proof. */
bool method_exact(const Task *task, Answer *answer, Error *error);

/* The published heuristic. Its topology takes the answer's place, better or not. */
bool method_three_step(const Task *task, Answer *answer, Error *error);

/* ---- Their parts ---- */

/* The searches alone (best.c). */
void search_topology(const Task *task, Answer *answer);

/* The published heuristic (three_step.c). */
Topology three_step_topology(const Task *task);

/*
 * Runs the branch-and-cut for about `effort` seconds' work, or with 0 to the end (exact.c). It raises the
 * bound, and unless `bound_only` may improve the topology.
 */
bool branch_and_cut(const Task *task, double effort, bool bound_only, Answer *answer, Error *error);

/* The most lightpaths that lie within the task's gap of the bound. */
static inline double answer_enough(const Task *task, const Answer *answer)
{
    return task->limits.gap < 1 ? floor(answer->bound / (1 - task->limits.gap)) : INFINITY;
}

static inline bool task_is_over(const Task *task, const Answer *answer)
{
    return answer->topology.total <= answer_enough(task, answer) || deadline_passed(task->limits.deadline);
}

/* The same task, with a share of the time that is left. */
static inline Task task_part(const Task *task, double share)
{
    Task part = *task;
    part.limits.deadline = deadline_share(task->limits.deadline, share);
    return part;
}

#endif

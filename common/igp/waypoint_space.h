/*
 * What the searches for waypoints share: for each state of a working set, where every segment puts its
 * traffic. A segment is the IGP's routing from one node to another. A cell is one lane in one scenario.
 */
#ifndef IGP_WAYPOINT_SPACE_H
#define IGP_WAYPOINT_SPACE_H

#include "igp/shares.h"
#include "igp/waypoint_search.h"
#include "igp/working_set.h"

typedef struct {
    int count;
    int at[MOST_WAYPOINTS];
} Waypoints;

typedef struct {
    TargetShares *to; /* by node, with shares by lane; those that the failure leaves alone are borrowed */
    double *scale;    /* by lane: from load to fill */
    Ints *crossing;   /* by lane: the pairs that cross it without waypoints, largest first */
    int width;        /* its count of matrices */
    int first_cell;   /* a lane's cells are the `width` from first_cell + lane x width on */
    double *volumes;  /* `width` for each pair; 0 where the pair is excused */
    double *fill;     /* by cell from the first, without any waypoints */
} SegmentState;

/* Threads may read it between updates. */
typedef struct {
    const IgpProblem *problem;
    const double *metric;
    WaypointRules rules;
    WorkingSet working;
    LIST(SegmentState) states; /* as in the working set */
    int cells;
    TargetShares *normal; /* by node */
    double normal_bytes;
    double *peaks; /* by pair */
    int *by_size;  /* the pairs, greatest peak first */
} WaypointSpace;

/* False where memory or time runs out. Free it in either case. */
bool waypoint_space_make(WaypointSpace *space, const IgpProblem *problem, const double *metric,
                         WaypointRules rules, Deadline deadline);
void waypoint_space_free(WaypointSpace *space);

/* Adds the fullest scenarios as working_set_add_fullest does, if there is room. Cells then have new numbers.
 */
int waypoint_space_extend(WaypointSpace *space, const Simulation *simulation, double known, int most);

typedef struct {
    const Term *at, *end;
} SegmentShares;

static inline SegmentShares segment_shares(const SegmentState *state, int from, int to)
{
    const TargetShares *target = &state->to[to];
    const Term *first = target->shares.at + target->first[from];
    return (SegmentShares){first, first + target->count[from]};
}

/* The pair's segments in this state, without the waypoints that it skips. Returns their count. */
static inline int segments_of(const SegmentState *state, const Pair *pair, const Waypoints *waypoints,
                              SegmentShares *segments)
{
    int count = 0, at = pair->source;
    for (int i = 0; i < waypoints->count; i++) {
        int next = waypoints->at[i];
        if (waypoint_is_visited(state->to[next].distance, state->to[pair->target].distance, at, next)) {
            segments[count++] = segment_shares(state, at, next);
            at = next;
        }
    }
    segments[count] = segment_shares(state, at, pair->target);
    return count + 1;
}

bool waypoints_equal(const Waypoints *a, const Waypoints *b);
Waypoints waypoints_of_list(const IgpRouting *routing, const SegmentList *list);

#endif

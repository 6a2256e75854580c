/*
 * Inside tidying. The normal state is one stage, and the failures together are another. Each stage has a
 * level: the share of the allowed load that its fullest lane needs in its worst case.
 *
 *   tidy.c        the stages, and the cases of each
 *   tidy_level.c  the least level
 *   tidy_case.c   a short routing for one case, within the level
 *   tidy_paths.c  fewer paths, and no tiny shares
 */
#ifndef ROUTING_TIDY_STATE_H
#define ROUTING_TIDY_STATE_H

#include "routing/oracle_state.h"
#include "routing/tidy.h"

/* The fullest lane may rise above the least possible by these shares, one after the other. */
#define LEVEL_GAP 6e-4
#define ROOM_FOR_SHORT_PATHS 4e-4
#define ROOM_FOR_TINY_SHARES 7e-4

typedef struct {
    const TidySetup *setup;
    const Demands *demands;
    const Series *series;
    bool failures;
    bool large;                /* an LP for each case would take too long for a finishing step */
    const FailureState *given; /* the caller's states */
    FailureStates states;      /* copies, whose utilisations include the level; they share the lists */
    Oracle *oracle;
    double level;
    RoutingTable fallback; /* routings that fit; within the level, if that was found in time */
    double *length;        /* by lane */
    double *mean;          /* by commodity, over the series */
} TidyStage;

/* ---- tidy_level.c ---- */

/* Lets the stage's states fill this share of what they are allowed, or all of it if the share is above 1. */
void stage_allow(TidyStage *stage, double level);

/* Sets `level`, and `fallback` to routings within it. */
void stage_find_level(TidyStage *stage, Deadline deadline);

/* ---- tidy_case.c ---- */

/* Each commodity's shortest routing over the links that have capacity in the state, unless it has none. */
RouteSet *stage_shortest_routes(TidyStage *stage, int state);

/*
 * The tidy routes of a case, or its reroutes, for the caller to release. `row` has the routes to stay close
 * to as its normal ones. `similar`, which may be NULL, holds the reroutes of another matrix. Unless `search`
 * is set it only converts the fallback.
 */
RouteSet *stage_route_case(TidyStage *stage, CaseRow *row, int matrix, int state, const RouteSet *shortest,
                           RouteSet *similar, bool search);

/* ---- tidy_paths.c. Each changes `moved`: the commodities that differ from the case's normal routes. ---- */

/* Puts commodities back on their normal routes, or on shorter or fewer paths, wherever there is room. */
void simplify_paths(Rerouter *rerouter, const RoutingCase *task, const double *length, Deadline deadline,
                    Paths *moved);

/* Ends the shares under TIDY_LEAST_SHARE wherever there is room. Returns how many are left. */
int remove_tiny_shares(Rerouter *rerouter, const RoutingCase *task, Paths *moved);

#endif

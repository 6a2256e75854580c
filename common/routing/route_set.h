/*
 * Routings that are ready to replay. A route set never changes, so it is shared by counting its users, also
 * between threads. The routing of a failure state is a second set, its reroutes, that holds only the
 * commodities which leave their normal routes.
 */
#ifndef ROUTING_ROUTE_SET_H
#define ROUTING_ROUTE_SET_H

#include <stdatomic.h>

#include "lp/lp.h"
#include "routing/failure_state.h"
#include "routing/paths.h"

typedef struct {
    atomic_int users;
    Paths paths;   /* in the order of the commodities */
    bool single;   /* no commodity has two paths */
    bool complete; /* it stands alone; otherwise it is a set of reroutes, and the members below are empty */

    Ints unrouted;   /* commodities without a path, which must then have no traffic */
    int *first_path; /* commodity k has paths.list.at[first_path[k] .. first_path[k + 1]) */
    int *lane_start; /* lane l carries shares[lane_start[l] .. lane_start[l + 1]) */
    Term *shares;    /* each a commodity and a fraction of it */
} RouteSet;

/* Each takes over the paths, in any order, and leaves them empty. The caller is the first user. */
RouteSet *route_set_new(const Demands *demands, Paths *paths);
RouteSet *route_set_of_reroutes(Paths *paths);

/* Makes *slot a user of `set` in place of what it held. Either may be NULL. */
void route_set_keep(RouteSet **slot, RouteSet *set);

/*
 * Sets `paths` to the whole routing of a state, in order: the reroutes, which may be NULL, and the normal
 * routes of every other commodity. It leaves out those that are excused or cross a link that is down.
 */
void route_set_merge(const Demands *demands, const RouteSet *normal, const RouteSet *reroutes,
                     const FailureState *state, Paths *paths);

/* The commodities of `paths`, which are in order, whose routes differ from the normal ones. */
RouteSet *route_set_difference(const RouteSet *normal, const Paths *paths);

/*
 * Why capacities suffice: a routing for each matrix and state. Empty when zeroed. Under static routing there
 * is one row, which serves every matrix.
 */
typedef struct {
    int rows, states;
    RouteSet **at;
} RoutingTable;

RoutingTable routing_table_new(int rows, int states);
RoutingTable routing_table_copy(const RoutingTable *table);
void routing_table_free(RoutingTable *table);

/*
 * A matrix's route sets, by state. The first is its normal routing, or NULL where the matrix was left out.
 * Each other is the state's reroutes, or NULL where nothing moves.
 */
static inline RouteSet **routing_table_row(const RoutingTable *table, int matrix)
{
    return table->at + (table->rows > 1 ? (size_t)matrix * (size_t)table->states : 0);
}

#endif

/* Writes routings as a plan's `route` and `reroute` records, in as few as it can. */
#ifndef ROUTING_ROUTE_RECORDS_H
#define ROUTING_ROUTE_RECORDS_H

#include "routing/route_set.h"
#include "stream/series.h"

/*
 * Each commodity is taken for the pair at its position. A table of one row is written whole, with the scope
 * *. Otherwise a pair's commonest routes get that scope, and a matrix lists only the pairs with traffic that
 * differ.
 */
void routing_table_to_plan(const RoutingTable *table, const Demands *demands, const Series *series,
                           const FailureState *states, Plan *plan);

#endif

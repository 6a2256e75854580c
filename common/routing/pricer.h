/*
 * The cheapest routing of one unit of a commodity under lengths on the lanes, within its hop limit and
 * diversification. It is exact, so for any lengths, capacities that carry a matrix satisfy the metric
 * inequality: sum of length x capacity >= sum of price x volume.
 */
#ifndef ROUTING_PRICER_H
#define ROUTING_PRICER_H

#include "base/deadline.h"
#include "routing/paths.h"

typedef struct Pricer Pricer;

/* Working space for one thread. Borrows the demands. */
Pricer *pricer_new(const Demands *demands);
void pricer_free(Pricer *pricer);

/* One a lane, not negative; INFINITY closes the lane. Of equally short paths, one with few hops wins. */
void pricer_set_lengths(Pricer *pricer, const double *lengths);

/*
 * The price of a unit, or INFINITY where the commodity has no routing. `paths`, if given, is cleared and gets
 * the routing. Commodities with one source are fastest in a row.
 */
double pricer_route(Pricer *pricer, int k, Paths *paths);

/* Sets the lengths, and fills in every commodity's price. */
void pricer_all(Pricer *pricer, const double *lengths, double *prices);

/* The same, but after the deadline it ignores hop limits and diversification, which can only lower a price.
 */
void pricer_all_until(Pricer *pricer, const double *lengths, double *prices, Deadline deadline);

/* Sets the lengths, and `paths` to the routings of the commodities that have one, by source. */
void pricer_route_all(Pricer *pricer, const double *lengths, Paths *paths);

/* The arithmetic done so far, in operations. */
double pricer_work(const Pricer *pricer);

/* The commodities, by source. */
const int *pricer_order(const Pricer *pricer);

#endif

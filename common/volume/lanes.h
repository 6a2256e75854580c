/* The network that a volume plan routes on: its links and overflow arcs, with prices and capacities. */
#ifndef VOLUME_LANES_H
#define VOLUME_LANES_H

#include "graph/graph.h"
#include "stream/plan.h"

/* Borrows the network, and owns the rest. */
typedef struct {
    const Network *network;
    Graph graph;              /* the network's links, then the overflow arcs */
    int link_lanes;           /* how many lanes the links have; each overflow arc has one more */
    double *price, *capacity; /* by lane: of a unit reserved, and the most that can be */
    bool capacitated;         /* otherwise every capacity is INFINITY */
    double utilization;       /* the share of a link's nominal capacity that `capacity` is */
} Lanes;

/*
 * Capacities include what `bought` installs. An `overflow` factor of 0 adds no arcs. An arc that costs as
 * much as two others in a row is left out, unless some pair is restricted: those two can only share better.
 */
Lanes lanes_new(const Network *network, const Plan *bought, double overflow);

/* The first pair that has a hop limit or a diversification, or -1. */
int restricted_pair(const Network *network);

/* Lets reservations take this share of each link's nominal capacity. */
void lanes_set_utilization(Lanes *lanes, double utilization);

void lanes_free(Lanes *lanes);

/* "forward", "backward", or "both" on an undirected link. */
const char *lane_direction(const Lanes *lanes, int lane);

/* For messages: "L1 (A>B)" or "overflow A>B". Long names are cut. */
PairText lane_text(const Lanes *lanes, int lane);

/* What reservations, one a lane, cost; and the greatest share of a capacity that they take. */
double lanes_cost(const Lanes *lanes, const double *reserved);
double lanes_congestion(const Lanes *lanes, const double *reserved);

/*
 * Fails with STATUS_NO, saying that the least congestion lies between `least` and `most`, which may be
 * INFINITY, and naming the lanes that the dual values in `lengths` blame.
 */
bool lanes_overloaded(const Lanes *lanes, double least, double most, const double *lengths, Error *error);

/* Fails with STATUS_NO, saying that the pair has no routing at all. */
bool lanes_disconnected(const Lanes *lanes, int pair, Error *error);

#endif

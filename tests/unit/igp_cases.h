/* Seeded cases for routing by metrics, and their loads by Floyd and Warshall's distances and a recursion. */
#ifndef UNIT_IGP_CASES_H
#define UNIT_IGP_CASES_H

#include "unit.h"

#include "igp/working_set.h"

enum { MOST_NODES = 9, MOST_ARCS = 48 };

typedef struct {
    Random random;
    Network network;
    Graph graph;
    Adjacency adjacency;
    Series series;
    Groups groups;
    Restoration restoration;
    FailureStates states;
    double capacity[MOST_ARCS];
    IgpRouting routing;
    IgpProblem problem;
} IgpCase;

typedef struct {
    const Graph *graph;
    double metric[MOST_ARCS], distance[MOST_NODES][MOST_NODES];
} Plain;

/* Metrics of 1 to 3 tie often, and chords are often parallel. `pairs` of the pairs have traffic. */
void igp_case_make(IgpCase *c, int seed, int nodes, int chords, int matrices, int pairs, int restore);

void igp_case_free(IgpCase *c);

Plain plain_new(const Graph *graph, const double *metric, const FailureState *state);

/* Sets the load of each lane. False where traffic without an excuse has no path. */
bool plain_loads(const IgpCase *c, const Plain *plain, const IgpRouting *routing, int s, int t, double *load);

/* Sets each link's need, and returns the greatest fill; INFINITY where traffic is stranded. */
double plain_fill(const IgpCase *c, const IgpRouting *routing, double *need);

double fill_of(const IgpCase *c, const IgpRouting *routing);

#endif

/* Paths with their fractions: the routing of one commodity, or of many. */
#ifndef ROUTING_PATHS_H
#define ROUTING_PATHS_H

#include "routing/demands.h"

typedef struct {
    int commodity;
    int first, hops; /* its place in Paths.arcs */
    double fraction;
} Path;

/* Empty when zeroed. */
typedef struct {
    LIST(Path) list;
    Ints arcs;
} Paths;

/* Adds the fraction to an equal path among the commodity's at the end of the list, or else as a new one. */
void paths_add(Paths *paths, int commodity, double fraction, const int *arcs, int hops);

/* Adds a path at the end, without looking for an equal one. */
void paths_push(Paths *paths, int commodity, double fraction, const int *arcs, int hops);

/* The same for `count` paths of another list, from `first` on. */
void paths_append(Paths *paths, const Paths *from, const Path *first, int count);

/* Where the paths that start at this position, and share its commodity, end. */
int paths_commodity_end(const Paths *paths, int first);

/* Adds every path of `from`, with its fraction multiplied by `weight`. */
void paths_mix(Paths *paths, const Paths *from, double weight);

/* Sets `load`, one value a lane, to what these volumes (one a commodity) put on it. */
void paths_load(const Paths *paths, const Graph *graph, const double *volumes, double *load);

/* Adds the paths to a plan as routes, taking each commodity for the pair at its position. */
void paths_to_plan(const Paths *paths, const Graph *graph, int scope, Failure failure, Plan *plan);

void paths_clear(Paths *paths);
void paths_free(Paths *paths);

static inline const int *path_arcs(const Paths *paths, const Path *path)
{
    return paths->arcs.at + path->first;
}

static inline bool path_has_arcs(const Paths *paths, const Path *path, const int *arcs, int hops)
{
    const int *own = path_arcs(paths, path);
    int h = 0;
    while (h < hops && path->hops == hops && own[h] == arcs[h])
        h++;
    return h == hops && path->hops == hops;
}

#endif

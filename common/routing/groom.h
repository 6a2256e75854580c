/*
 * Traffic grooming: one path for each commodity, the same in every matrix, chosen so that the capacity which
 * the links then need is cheap. A heuristic: it anneals by taking a few commodities out and putting them
 * back. The same arguments give the same paths, unless the deadline cuts the search short.
 */
#ifndef ROUTING_GROOM_H
#define ROUTING_GROOM_H

#include "base/deadline.h"
#include "routing/paths.h"
#include "routing/purchase.h"
#include "stream/series.h"

typedef struct {
    /*
     * `need` is the load on the link's fullest lane in its worst matrix, less TOLERANCE_LOAD of itself; it is
     * 0 only where no traffic crosses. The cost never falls as the need grows, and is INFINITY where nothing
     * suffices. It is called very often.
     */
    Purchase (*buy)(void *context, int link, double need);
    void *context;
    double enough; /* stop once the cost is no more than this */
    double effort; /* stop after this much work without a gain; a unit is about a second on one core */
    uint64_t seed;
    Deadline deadline;
} GroomGoal;

/*
 * Returns the least cost found, or INFINITY. `series` has a column for each commodity. Hop limits are kept;
 * diversification is ignored. `paths` is empty or a start, of which each commodity's first path counts. It
 * gets the best routing, with a path for each commodity that has traffic, unless the cost is INFINITY. In all
 * the search works for at most five times `effort`, and less where commodities are few.
 */
double groom(const Demands *demands, const Series *series, const GroomGoal *goal, Paths *paths);

#endif

/* How a pair divides its volume between its sets of paths, and what that puts on the lanes. */
#ifndef VOLUME_SCHEME_H
#define VOLUME_SCHEME_H

#include "routing/paths.h"
#include "volume/worst.h"

typedef enum { SCHEME_ROBUST, SCHEME_SVO, SCHEME_GVO, SCHEME_VO, SCHEME_DYNAMIC } Scheme;

extern const char *const scheme_names[]; /* NULL-terminated, by Scheme */

/* Borrows its arrays. Set s of pair d is the commodity d x sets + s. */
typedef struct {
    int sets;           /* 1 or 2 */
    const double *knee; /* by pair, with two sets: the volume up to which the first carries all */
    const double *top;  /* of gvo: the volume from which the second carries all. NULL for thresholds */
} Split;

/* Sets parts[s] to what each set of the pair carries. */
void split_volume(const Split *split, int pair, double volume, double *parts);

/* The same for a matrix of `width` pairs, by commodity. */
void split_matrix(const Split *split, const double *matrix, int width, double *volumes);

/* A commodity for each set of each pair, under the pair's own hop limit and diversification. */
Demands split_demands(const Split *split, const Graph *graph, const Network *network);

/* Sets `ramps`, a list for each lane, to what the paths put there. They must be in order of commodity. */
void split_ramps(const Split *split, const Graph *graph, const Paths *paths, Ramps *ramps);

/* The same for one lane, from the commodities that use it, in order, each with its share. */
void split_lane_ramps(const Split *split, const Terms *shares, Ramps *ramps);

#endif

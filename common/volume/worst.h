/* The matrix of a polytope that puts the most on a lane, and a proof that none puts more. */
#ifndef VOLUME_WORST_H
#define VOLUME_WORST_H

#include "volume/ranges.h"

/* What a pair puts on the lane: `before` for each unit of its volume up to the knee, `after` for the rest. */
typedef struct {
    int pair;
    double knee, before, after;
} Ramp;

/* At most one a pair. Slopes may be negative only where the knee is not inside the pair's range. */
typedef LIST(Ramp) Ramps;

/*
 * The two meet, but for ramps that steepen inside their range: with those the problem is NP-hard, and the
 * bound may be that of a relaxed point, which counts more of a volume as past its knee than is.
 */
typedef struct {
    double bound; /* by plain arithmetic on dual values, whatever the accuracy of the search */
    double load;  /* of `matrix` */
    const double *matrix;
    bool is_relaxed;
    /* By pair, if so: that point, and where it overstates the part past a knee. */
    double *relaxed, *past_knee;
} Worst;

/* How far to search where ramps steepen. */
typedef struct {
    int branches;
    double enough; /* stop once the bound is no higher */
} WorstEffort;

#define WORST_QUICKLY ((WorstEffort){0, -INFINITY})

typedef struct WorstSearch WorstSearch;

/* Working space for one thread. Borrows the polytope, whose ranges must stay as they are. */
WorstSearch *worst_search_new(const Polytope *polytope);
void worst_search_free(WorstSearch *search);

/* Valid until the next call. NULL only where the polytope is empty. */
const Worst *worst_find(WorstSearch *search, const Ramps *ramps, WorstEffort effort);

/* After worst_find on a hull: the position of `matrix` among the points, or -1 where it is a mix. */
int worst_point(const WorstSearch *search);

static inline double ramp_load(const Ramp *ramp, double volume)
{
    return volume <= ramp->knee ? ramp->before * volume
                                : ramp->before * ramp->knee + ramp->after * (volume - ramp->knee);
}

double ramps_load(const Ramps *ramps, const double *matrix);

/*
 * What to reserve for the ramps: the bound, plus its rounding error where terms cancel so far that this
 * matters. Without a worst matrix, it is the load with every pair at its worst on its own.
 */
double worst_reservation(const Polytope *polytope, const Ramps *ramps, const Worst *worst);

/* Sets `filled` to the matrix, raised as far as the polytope allows on the pairs whose load does not fall. */
void worst_filled(const Polytope *polytope, const Ramps *ramps, const double *matrix, double *filled);

#endif

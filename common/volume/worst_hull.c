/*
 * The worst matrix of a hull. A ramp that is straight or steepens is greatest at a point, so a scan finds it.
 * Ramps that flatten can peak between the points. Then, with the score of a point counting each such ramp as
 * if its volume were past the knee:
 *
 *     maximise    sum over points of weight x score - sum over such ramps of (before - after) x shortfall
 *     subject to  sum over points of weight x volume + shortfall >= knee,   for each such ramp
 *                 the weights sum to 1
 *
 * Points enter as a scan prices them in, and that scan is the bound.
 */
#include "volume/worst_state.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/gub.h"

typedef struct {
    WorstSearch *search;
    int count;     /* of points */
    double *score; /* by point */
    Ramps flattening;
    double unit;  /* the best score, which no load exceeds */
    Ints entered; /* the point of each column */
    GubLp lp;     /* a row for each ramp that flattens, then one for what the score falls short of `unit` */
} Hull;

static const double *volumes_of(WorstSearch *search, int pair)
{
    const Series *points = search->polytope->points;
    size_t count = (size_t)points->count;
    if (!search->by_pair) {
        search->by_pair = NEW(double, count *(size_t)points->width);
        for (int t = 0; t < points->count; t++)
            for (int d = 0; d < points->width; d++)
                search->by_pair[(size_t)d * count + (size_t)t] = series_row(points, t)[d];
    }
    return search->by_pair + (size_t)pair * count;
}

static bool bends(const Polytope *polytope, const Ramp *ramp)
{
    return ramp->before != ramp->after && polytope->low[ramp->pair] < ramp->knee &&
           ramp->knee < polytope->high[ramp->pair];
}

static void score_points(Hull *hull, const Ramps *ramps)
{
    const Polytope *polytope = hull->search->polytope;
    for (int i = 0; i < ramps->count; i++) {
        Ramp ramp = ramps->at[i];
        const double *volumes = volumes_of(hull->search, ramp.pair);
        if (bends(polytope, &ramp) && ramp.after < ramp.before)
            PUSH(hull->flattening, ramp);
        if (bends(polytope, &ramp) && ramp.after > ramp.before) {
            for (int t = 0; t < hull->count; t++)
                hull->score[t] += ramp_load(&ramp, volumes[t]);
        } else if (ramp.knee >= polytope->high[ramp.pair] || ramp.before == ramp.after) {
            vector_add(hull->score, ramp.before, volumes, hull->count);
        } else {
            for (int t = 0; t < hull->count; t++)
                hull->score[t] += ramp.before * ramp.knee + ramp.after * (volumes[t] - ramp.knee);
        }
    }
}

static int greatest(const double *values, int count)
{
    int best = 0;
    for (int t = 1; t < count; t++)
        best = values[t] > values[best] ? t : best;
    return best;
}

/* What the ramp loses against the score for each unit that its volume is short of the knee, in `unit`s. */
static double loss_rate(const Hull *hull, const Ramp *ramp)
{
    return (ramp->before - ramp->after) / hull->unit;
}

static void enter(Hull *hull, int point)
{
    GubLp *lp = &hull->lp;
    int first = lp->terms.count, rows = hull->flattening.count;
    const double *matrix = series_row(hull->search->polytope->points, point);
    for (int r = 0; r < rows; r++) {
        const Ramp *ramp = &hull->flattening.at[r];
        PUSH(lp->terms, (Term){r, loss_rate(hull, ramp) * (ramp->knee - matrix[ramp->pair])});
    }
    PUSH(lp->terms, (Term){rows, 1 - hull->score[point] / hull->unit});
    PUSH(lp->columns,
         (GubColumn){.first = first, .count = rows + 1, .state = first ? AT_ZERO : KEY, .upper = INFINITY});
    PUSH(hull->entered, point);
}

/* The point that the LP's dual values make best. Lowers the bound to what they prove. */
static int price_points(Hull *hull, double *worth)
{
    double constant = 0;
    COPY(worth, hull->score, hull->count);
    for (int r = 0; r < hull->flattening.count; r++) {
        const Ramp *ramp = &hull->flattening.at[r];
        double slope = lesser(hull->lp.rows.at[r].price, 1) * (ramp->before - ramp->after);
        if (slope > 0)
            vector_add(worth, slope, volumes_of(hull->search, ramp->pair), hull->count);
        constant -= slope * ramp->knee;
    }
    int best = greatest(worth, hull->count);
    hull->search->worst.bound = lesser(hull->search->worst.bound, worth[best] + constant);
    return best;
}

static void solve_mix(Hull *hull, int point)
{
    hull->lp.group_count = 1;
    for (int r = 0; r <= hull->flattening.count;
         r++) /* the last row is always in excess, so its price is 1 */
        PUSH(hull->lp.rows, (GubRow){.limit = r < hull->flattening.count ? 0 : -1, .penalty = 1});
    double *worth = NEW(double, hull->count);
    for (bool known = false; !known;) {
        enter(hull, point);
        if (gub_solve(&hull->lp, NO_DEADLINE) != LP_OPTIMAL)
            break;
        point = price_points(hull, worth);
        for (int j = 0; j < hull->entered.count; j++)
            known |= hull->entered.at[j] == point;
    }
    free(worth);
}

static void read_mix(const Hull *hull, const Ramps *ramps)
{
    const Polytope *polytope = hull->search->polytope;
    Worst *worst = &hull->search->worst;
    double total = 0;
    for (int j = 0; j < hull->entered.count; j++)
        total += hull->lp.columns.at[j].value;
    CLEAR(worst->relaxed, polytope->width);
    CLEAR(worst->past_knee, polytope->width);
    for (int j = 0; j < hull->entered.count; j++) {
        double weight = hull->lp.columns.at[j].value / total;
        const double *matrix = series_row(polytope->points, hull->entered.at[j]);
        vector_add(worst->relaxed, weight, matrix, polytope->width);
        for (int i = 0; weight > 0 && i < ramps->count; i++) {
            const Ramp *ramp = &ramps->at[i];
            if (ramp->after > ramp->before)
                worst->past_knee[ramp->pair] += weight * greater(matrix[ramp->pair] - ramp->knee, 0);
        }
    }
}

static void take_point(WorstSearch *search, const Ramps *ramps, const double *matrix, int point)
{
    double load = ramps_load(ramps, matrix);
    if (load <= search->worst.load)
        return;
    search->worst.load = load;
    search->point = point;
    search->worst.matrix = matrix;
}

void worst_in_hull(WorstSearch *search, const Ramps *ramps)
{
    const Series *points = search->polytope->points;
    Worst *worst = &search->worst;
    Hull hull = {.search = search, .count = points->count, .score = NEW(double, points->count)};
    score_points(&hull, ramps);
    int best = greatest(hull.score, hull.count);
    worst->bound = hull.unit = hull.score[best];
    take_point(search, ramps, series_row(points, best), best);
    if (hull.flattening.count && worst->load < worst->bound * (1 - TOLERANCE_ROUNDING)) {
        solve_mix(&hull, best);
        read_mix(&hull, ramps);
        for (int j = 0; j < hull.entered.count; j++)
            take_point(search, ramps, series_row(points, hull.entered.at[j]), hull.entered.at[j]);
        take_point(search, ramps, worst->relaxed, -1);
        worst->is_relaxed = worst->bound > worst->load * (1 + 0.1 * TOLERANCE_LOAD);
    }
    free(hull.score);
    free(hull.flattening.at);
    free(hull.entered.at);
    gub_free(&hull.lp);
}

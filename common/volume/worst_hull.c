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
#include "volume/oracle.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/gub.h"

typedef struct {
    Oracle *oracle;
    int count;     /* of points */
    double *score; /* by point */
    Ramps flattening;
    double unit;  /* the best score, which no load exceeds */
    Ints entered; /* the point of each column */
    GubLp lp;     /* a row for each ramp that flattens, then one for what the score falls short of `unit` */
} Hull;

static const double *volumes_of(Oracle *oracle, int pair)
{
    const Series *points = oracle->polytope->points;
    size_t count = (size_t)points->count;
    if (!oracle->by_pair) {
        oracle->by_pair = NEW(double, count *(size_t)points->width);
        for (int t = 0; t < points->count; t++)
            for (int d = 0; d < points->width; d++)
                oracle->by_pair[(size_t)d * count + (size_t)t] = series_row(points, t)[d];
    }
    return oracle->by_pair + (size_t)pair * count;
}

static bool bends(const Polytope *polytope, const Ramp *ramp)
{
    return ramp->before != ramp->after && polytope->low[ramp->pair] < ramp->knee &&
           ramp->knee < polytope->high[ramp->pair];
}

static void score_points(Hull *hull, const Ramps *ramps)
{
    const Polytope *polytope = hull->oracle->polytope;
    for (int i = 0; i < ramps->count; i++) {
        Ramp ramp = ramps->at[i];
        const double *volumes = volumes_of(hull->oracle, ramp.pair);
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
    const double *matrix = series_row(hull->oracle->polytope->points, point);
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
            vector_add(worth, slope, volumes_of(hull->oracle, ramp->pair), hull->count);
        constant -= slope * ramp->knee;
    }
    int best = greatest(worth, hull->count);
    hull->oracle->worst.bound = lesser(hull->oracle->worst.bound, worth[best] + constant);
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
    const Polytope *polytope = hull->oracle->polytope;
    Worst *worst = &hull->oracle->worst;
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

static void take_point(Oracle *oracle, const Ramps *ramps, const double *matrix, int point)
{
    double load = ramps_load(ramps, matrix);
    if (load <= oracle->worst.load)
        return;
    oracle->worst.load = load;
    oracle->point = point;
    COPY(oracle->worst.matrix, matrix, oracle->polytope->width);
}

void worst_in_hull(Oracle *oracle, const Ramps *ramps)
{
    const Series *points = oracle->polytope->points;
    Worst *worst = &oracle->worst;
    Hull hull = {.oracle = oracle, .count = points->count, .score = NEW(double, points->count)};
    score_points(&hull, ramps);
    int best = greatest(hull.score, hull.count);
    worst->bound = hull.unit = hull.score[best];
    take_point(oracle, ramps, series_row(points, best), best);
    if (hull.flattening.count && worst->load < worst->bound * (1 - TOLERANCE_ROUNDING)) {
        solve_mix(&hull, best);
        read_mix(&hull, ramps);
        for (int j = 0; j < hull.entered.count; j++)
            take_point(oracle, ramps, series_row(points, hull.entered.at[j]), hull.entered.at[j]);
        take_point(oracle, ramps, worst->relaxed, -1);
        worst->is_relaxed = worst->bound > worst->load * (1 + 0.1 * TOLERANCE_LOAD);
    }
    free(hull.score);
    free(hull.flattening.at);
    free(hull.entered.at);
    gub_free(&hull.lp);
}

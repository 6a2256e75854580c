/*
 * Proofs over the hull of some points, by LPs whose columns are the points. Those enter as a scan prices them
 * in, and the scan is the proof.
 */
#include "check/polytope.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/gub.h"

enum { QUICK_STEPS = 60 };

/* Adds a column of the one group, whose terms are the LP's from `first` on. */
static void add_point_column(GubLp *lp, int first)
{
    ColumnState state = lp->columns.count ? AT_ZERO : KEY;
    PUSH(lp->columns,
         (GubColumn){.first = first, .count = lp->terms.count - first, .state = state, .upper = INFINITY});
}

/* Sets `mix` to the LP's mix of the points that have entered, with weights that are made to sum to 1. */
static void read_mix(const GubLp *lp, const Ints *entered, const Series *points, double *mix)
{
    double total = 0;
    for (int j = 0; j < entered->count; j++)
        total += greater(lp->columns.at[j].value, 0);
    CLEAR(mix, points->width);
    for (int j = 0; j < entered->count && total > 0; j++)
        vector_add(mix, greater(lp->columns.at[j].value, 0) / total, series_row(points, entered->at[j]),
                   points->width);
}

static bool has_entered(const Ints *entered, int point)
{
    for (int j = 0; j < entered->count; j++)
        if (entered->at[j] == point)
            return true;
    return false;
}

/* ---- The worst load ---- */

/* A corner at which a curve's slope falls by `drop`. */
typedef struct {
    int pair;
    double volume, drop;
} ConcaveCorner;

typedef LIST(ConcaveCorner) ConcaveCorners;

static ConcaveCorners concave_corners(const LoadCurves *curves)
{
    ConcaveCorners corners = {0};
    for (const LoadCurve *curve = curves->at; curve < curves->at + curves->count; curve++)
        for (int c = 1; c + 1 < curve->count; c++) {
            double before = (curve->load[c] - curve->load[c - 1]) / (curve->volume[c] - curve->volume[c - 1]);
            double after = (curve->load[c + 1] - curve->load[c]) / (curve->volume[c + 1] - curve->volume[c]);
            if (after < before)
                PUSH(corners, (ConcaveCorner){curve->pair, curve->volume[c], before - after});
        }
    return corners;
}

/* The point's load with each concave corner straightened, so that its curve goes on as before it. */
static double score_of(const LoadCurves *curves, const ConcaveCorners *corners, const double *point)
{
    double score = 0;
    for (int i = 0; i < curves->count; i++)
        score += curve_load(&curves->at[i], point[curves->at[i].pair]);
    for (const ConcaveCorner *corner = corners->at; corner < corners->at + corners->count; corner++)
        score += corner->drop * greater(point[corner->pair] - corner->volume, 0);
    return score;
}

/*
 * With any weights from 0 to 1, score - sum over corners of weight x drop x (volume - corner) is convex and
 * nowhere below the load. So its greatest value at a point, which this returns in *bound, holds for the hull.
 */
static int best_point(const Series *points, const double *scores, const ConcaveCorners *corners,
                      const GubLp *lp, double *bound)
{
    int best = 0;
    *bound = -INFINITY;
    for (int t = 0; t < points->count; t++) {
        double worth = scores[t];
        for (int r = 0; r < corners->count; r++) {
            const ConcaveCorner *corner = &corners->at[r];
            double weight = lesser(greater(lp->rows.at[r].price, 0), 1);
            worth -= weight * corner->drop * (series_row(points, t)[corner->pair] - corner->volume);
        }
        best = worth > *bound ? t : best;
        *bound = greater(*bound, worth);
    }
    return best;
}

/*
 * The weights are the dual values of
 *
 *     maximise    sum over points of share x score - sum over corners of excess
 *     subject to  sum over points of share x drop x (volume - corner) <= excess,   for each corner
 *                 the shares sum to 1
 *
 * A last row holds what the score falls short of the greatest. It is always in excess, so its price is 1.
 */
double worst_within_hull(const StatedPolytope *polytope, const LoadCurves *curves, double enough,
                         double *worst)
{
    const Series *points = &polytope->points;
    ConcaveCorners corners = concave_corners(curves);
    double *scores = NEW(double, points->count), bound;
    for (int t = 0; t < points->count; t++)
        scores[t] = score_of(curves, &corners, series_row(points, t));
    GubLp lp = {.group_count = 1};
    for (int r = 0; r <= corners.count; r++)
        PUSH(lp.rows, (GubRow){.limit = r < corners.count ? 0 : -1, .penalty = 1});
    int point = best_point(points, scores, &corners, &lp, &bound);
    COPY(worst, series_row(points, point), points->width);
    Ints entered = {0};
    for (double unit = bound, next; corners.count && bound > enough && !has_entered(&entered, point);) {
        int first = lp.terms.count;
        for (int r = 0; r < corners.count; r++) {
            const ConcaveCorner *corner = &corners.at[r];
            PUSH(lp.terms,
                 (Term){r, corner->drop * (series_row(points, point)[corner->pair] - corner->volume) / unit});
        }
        PUSH(lp.terms, (Term){corners.count, 1 - scores[point] / unit});
        add_point_column(&lp, first);
        PUSH(entered, point);
        if (gub_solve(&lp, NO_DEADLINE) != LP_OPTIMAL)
            break;
        read_mix(&lp, &entered, points, worst);
        point = best_point(points, scores, &corners, &lp, &next);
        bound = lesser(bound, next);
    }
    gub_free(&lp);
    free(entered.at);
    free(scores);
    free(corners.at);
    return bound;
}

/* ---- Membership ---- */

/* The point that goes furthest in the direction. *outside tells whether the matrix goes further than that. */
static int furthest_point(const StatedPolytope *polytope, const double *direction, const double *matrix,
                          bool *outside)
{
    const Series *points = &polytope->points;
    int furthest = 0;
    double most = -INFINITY, size = 0;
    for (int t = 0; t < points->count; t++) {
        double reach = vector_dot(direction, series_row(points, t), points->width);
        furthest = reach > most ? t : furthest;
        most = greater(most, reach);
    }
    for (int d = 0; d < points->width; d++)
        size += fabs(direction[d]) * polytope->greatest[d];
    *outside = vector_dot(direction, matrix, points->width) - most > TOLERANCE_CHECK * size;
    return furthest;
}

/* Gilbert's steps towards the matrix, which show most outsiders up. */
static bool is_plainly_outside(const StatedPolytope *polytope, const double *matrix)
{
    int width = polytope->width;
    double *nearest = CLONE(series_row(&polytope->points, 0), width), *direction = NEW(double, width);
    bool outside = false;
    for (int step = 0; step < QUICK_STEPS && !outside; step++) {
        double along = 0, length = 0;
        for (int d = 0; d < width; d++) {
            double span = polytope->greatest[d] - polytope->least[d];
            direction[d] = span > 0 ? (matrix[d] - nearest[d]) / span / span : 0;
        }
        const double *point =
            series_row(&polytope->points, furthest_point(polytope, direction, matrix, &outside));
        for (int d = 0; d < width; d++) {
            double span = polytope->greatest[d] - polytope->least[d], move = point[d] - nearest[d];
            along += direction[d] * move;
            length += span > 0 ? move / span * move / span : 0;
        }
        for (int d = 0; length > 0 && d < width; d++)
            nearest[d] += lesser(greater(along / length, 0), 1) * (point[d] - nearest[d]);
    }
    free(nearest);
    free(direction);
    return outside;
}

/*
 * With each pair counted in its greatest volume, and shares that sum to 1:
 *
 *     minimise    sum over pairs of | sum over points of share x point - matrix |
 *
 * Rows 2d and 2d + 1 hold what the mix has too much of pair d, and too little.
 */
bool hull_holds(const StatedPolytope *polytope, const double *matrix)
{
    if (is_plainly_outside(polytope, matrix))
        return false;
    int width = polytope->width;
    const double *greatest = polytope->greatest;
    GubLp lp = {.group_count = 1};
    RESERVE(lp.terms, 1);
    for (int r = 0; r < 2 * width; r++)
        PUSH(lp.rows, (GubRow){.limit = TOLERANCE_CHECK / 2, .penalty = 1});
    double *direction = NEW(double, width), *mix = NEW(double, width);
    Ints entered = {0};
    bool inside = false, outside = false;
    for (int point = 0; !inside && !outside && !has_entered(&entered, point);) {
        int first = lp.terms.count;
        for (int r = 0; r < 2 * width; r++)
            if (greatest[r / 2] > 0)
                PUSH(lp.terms, (Term){r, (r % 2 ? -1 : 1) *
                                             (series_row(&polytope->points, point)[r / 2] - matrix[r / 2]) /
                                             greatest[r / 2]});
        add_point_column(&lp, first);
        PUSH(entered, point);
        if (gub_solve(&lp, NO_DEADLINE) != LP_OPTIMAL)
            break;
        read_mix(&lp, &entered, &polytope->points, mix);
        inside = true;
        for (int d = 0; d < width; d++) {
            const GubRow *rows = lp.rows.at + 2 * d;
            inside &= fabs(mix[d] - matrix[d]) <= TOLERANCE_CHECK * greatest[d];
            direction[d] = greatest[d] > 0 ? (rows[1].price - rows[0].price) / greatest[d] : 0;
        }
        point = furthest_point(polytope, direction, matrix, &outside);
    }
    gub_free(&lp);
    free(entered.at);
    free(direction);
    free(mix);
    return inside;
}

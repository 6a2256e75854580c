/*
 * In a hull, with each pair counted in its greatest volume:
 *
 *     minimise    sum over pairs of | sum over points of weight x point - matrix |
 *     subject to  the weights sum to 1
 *
 * Points enter as a scan prices them in. Any direction in which the matrix lies beyond them all ends the
 * search.
 */
#include "volume/member.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/gub.h"

enum { QUICK_STEPS = 60 };

Membership membership_new(const Polytope *polytope)
{
    Membership membership = {.polytope = polytope};
    for (int t = 0; polytope->points && polytope->width && t < polytope->points->count; t++)
        index_add(&membership.points, series_row(polytope->points, t),
                  (size_t)polytope->width * sizeof(double), t);
    return membership;
}

void membership_free(Membership *membership)
{
    index_free(&membership->points);
}

/* The point that goes furthest in the direction. *beyond is how much further the matrix goes. */
static int furthest_point(const Series *points, const double *direction, const double *matrix, double *beyond)
{
    int furthest = 0;
    double most = -INFINITY;
    for (int t = 0; t < points->count; t++) {
        double reach = vector_dot(direction, series_row(points, t), points->width);
        furthest = reach > most ? t : furthest;
        most = greater(most, reach);
    }
    *beyond = vector_dot(direction, matrix, points->width) - most;
    return furthest;
}

/* Gilbert's steps from the centre towards the matrix, which show most outsiders up. */
static bool is_plainly_outside(const Polytope *polytope, const double *matrix)
{
    int width = polytope->width;
    double *nearest = CLONE(polytope->centre, width), *direction = NEW(double, width);
    bool outside = false;
    for (int step = 0; step < QUICK_STEPS && !outside; step++) {
        double size = 0, beyond, along = 0, length = 0;
        for (int d = 0; d < width; d++) {
            double span = polytope->high[d] - polytope->low[d];
            direction[d] = span > 0 ? (matrix[d] - nearest[d]) / span / span : 0;
            size += fabs(direction[d]) * polytope->high[d];
        }
        const double *point =
            series_row(polytope->points, furthest_point(polytope->points, direction, matrix, &beyond));
        outside = beyond > TOLERANCE_CHECK * size;
        for (int d = 0; d < width; d++) {
            double span = polytope->high[d] - polytope->low[d], move = point[d] - nearest[d];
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

/* Rows 2d and 2d + 1 hold what the mix has too much of pair d, and too little. */
static void enter(GubLp *lp, const Polytope *polytope, const double *point, const double *matrix)
{
    int first = lp->terms.count;
    for (int d = 0; d < polytope->width; d++)
        if (polytope->high[d] > 0) {
            PUSH(lp->terms, (Term){2 * d, (point[d] - matrix[d]) / polytope->high[d]});
            PUSH(lp->terms, (Term){2 * d + 1, (matrix[d] - point[d]) / polytope->high[d]});
        }
    ColumnState state = lp->columns.count ? AT_ZERO : KEY;
    PUSH(lp->columns,
         (GubColumn){.first = first, .count = lp->terms.count - first, .state = state, .upper = INFINITY});
}

static bool is_a_mix(const Polytope *polytope, const double *matrix)
{
    int width = polytope->width;
    GubLp lp = {.group_count = 1};
    RESERVE(lp.terms, 1);
    for (int r = 0; r < 2 * width; r++)
        PUSH(lp.rows, (GubRow){.limit = 0.5 * TOLERANCE_CHECK, .penalty = 1});
    double *direction = NEW(double, width), distance = INFINITY, beyond = 0;
    bool *entered = NEW(bool, polytope->points->count);
    for (int point = 0;
         !entered[point] && distance > 0.5 * TOLERANCE_CHECK && beyond <= TOLERANCE_CHECK * width;) {
        entered[point] = true;
        enter(&lp, polytope, series_row(polytope->points, point), matrix);
        if (gub_solve(&lp, NO_DEADLINE) != LP_OPTIMAL)
            break;
        distance = 0;
        for (int d = 0; d < width; d++) {
            const GubRow *rows = lp.rows.at + 2 * d;
            distance = greater(distance, greater(rows[0].excess, rows[1].excess));
            direction[d] = polytope->high[d] > 0 ? (rows[1].price - rows[0].price) / polytope->high[d] : 0;
        }
        point = furthest_point(polytope->points, direction, matrix, &beyond);
    }
    free(direction);
    free(entered);
    gub_free(&lp);
    return distance <= 0.5 * TOLERANCE_CHECK;
}

bool membership_test(const Membership *membership, const double *matrix, Error *error)
{
    const Polytope *polytope = membership->polytope;
    if (!polytope_contains(polytope, matrix, error))
        return false;
    if (polytope->kind != POLYTOPE_HULL)
        return true;
    return !polytope->width ||
           index_find(&membership->points, matrix, (size_t)polytope->width * sizeof *matrix) >= 0 ||
           (!is_plainly_outside(polytope, matrix) && is_a_mix(polytope, matrix)) ||
           fail_with(error, STATUS_NO, "it is no mix of the plan's matrices");
}

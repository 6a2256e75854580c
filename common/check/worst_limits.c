/*
 * The worst load within linear limits. For any prices that are not negative, the load is at most
 *
 *     sum over limits of price x room
 *         + sum over pairs of the greatest, over its corners, of load - (its coefficients . prices) x rise
 *
 * The prices come from this LP, in which each curve is replaced by the least concave one above it:
 *
 *     maximise    sum over segments of slope x rise - penalty x sum of excess
 *     subject to  sum over segments of coefficient x rise - excess <= room,   for each limit
 *
 * Where a curve lies below that one, branch and bound keeps its pair on either side of a corner.
 */
#include "check/polytope.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_BRANCHES = 20000 };

/* The LP's greatest gain, and each row's greatest coefficient. */
#define LP_SCALE 100.0

/* Of a unit of excess, in a row. */
#define PENALTY 1e7

/* One decision, on top of its parent's: the curve starts, or ends, at the corner. */
typedef struct {
    int parent, curve, corner; /* the parent is -1 at the root */
    bool starts;
    double bound;
    int next_curve, next_corner; /* where to branch; the curve is -1 once that is done, or needless */
} CurveBranch;

typedef struct {
    const StatedPolytope *polytope;
    LoadCurves curves;                 /* the caller's, then flat ones for the other pairs that matter */
    int *first, *last;                 /* by curve: its corners in this branch */
    int *column;                       /* by curve: that of its first segment */
    int *row;                          /* by limit, or -1 where no curve is in it */
    double *row_scale, *room, *prices; /* by limit; the room is what the pairs' `low` leaves */
    double gain_scale;
    Lp *lp;
    double *volumes; /* by curve: the LP's point */
    double best, *worst;
    LIST(CurveBranch) branches;
} LimitSearch;

/* Where no coefficient is negative, a pair that adds no load is best left at its lowest. */
static void list_curves(LimitSearch *search, const LoadCurves *curves)
{
    const StatedPolytope *polytope = search->polytope;
    bool *listed = NEW(bool, polytope->has_negative ? polytope->width : 0);
    for (int i = 0; i < curves->count; i++) {
        PUSH(search->curves, curves->at[i]);
        if (polytope->has_negative)
            listed[curves->at[i].pair] = true;
    }
    for (int d = 0; polytope->has_negative && d < polytope->width; d++) {
        bool relieves = false;
        for (int i = 0; i < polytope->columns[d].count; i++)
            relieves |= polytope->columns[d].at[i].value < 0;
        if (relieves && !listed[d] && polytope->high[d] > polytope->low[d])
            PUSH(search->curves, (LoadCurve){d, 2, {polytope->low[d], polytope->high[d]}, {0, 0}});
    }
    free(listed);
}

static void add_rows(LimitSearch *search)
{
    const StatedPolytope *polytope = search->polytope;
    for (const LoadCurve *curve = search->curves.at; curve < search->curves.at + search->curves.count;
         curve++) {
        const Terms *column = &polytope->columns[curve->pair];
        double span = curve->volume[curve->count - 1] - curve->volume[0];
        for (const Term *term = column->at; term < column->at + column->count; term++)
            search->row_scale[term->index] =
                greater(search->row_scale[term->index], fabs(term->value) * span / LP_SCALE);
        for (int c = 1; c < curve->count; c++)
            search->gain_scale =
                greater(search->gain_scale, fabs(curve->load[c] - curve->load[0]) / LP_SCALE);
    }
    search->gain_scale = search->gain_scale > 0 ? search->gain_scale : 1;
    for (int r = 0; r < polytope->limits.count; r++) {
        const TrafficLimit *limit = &polytope->limits.at[r];
        search->row[r] = -1;
        if (search->row_scale[r] <= 0)
            continue;
        search->room[r] = limit->room;
        for (const Term *term = limit->terms.at; term < limit->terms.at + limit->terms.count; term++)
            search->room[r] -= term->value * (polytope->low[term->index] - polytope->least[term->index]);
        if (search->room[r] < 0 && search->room[r] >= -TOLERANCE_LOAD * limit->size)
            search->room[r] = 0;
        search->row[r] = lp_add_row(search->lp, -INFINITY, search->room[r] / search->row_scale[r], NULL);
        lp_add_column(search->lp, 0, 0, 0, &(Terms){&(Term){search->row[r], -1}, 1, 1});
    }
}

/* A column for each segment, counted in the whole span of its curve. */
static void add_columns(LimitSearch *search)
{
    Terms terms = {0};
    for (int i = 0; i < search->curves.count; i++) {
        const LoadCurve *curve = &search->curves.at[i];
        const Terms *column = &search->polytope->columns[curve->pair];
        double span = curve->volume[curve->count - 1] - curve->volume[0];
        terms.count = 0;
        for (const Term *term = column->at; span > 0 && term < column->at + column->count; term++)
            if (search->row[term->index] >= 0)
                PUSH(terms,
                     (Term){search->row[term->index], term->value * span / search->row_scale[term->index]});
        search->column[i] = lp_columns(search->lp);
        for (int c = 1; c < curve->count; c++)
            lp_add_column(search->lp, 0, 0, 0, &terms);
        search->first[i] = search->last[i] = -1;
    }
    free(terms.at);
}

static double slope_between(const LoadCurve *curve, int from, int to)
{
    return (curve->load[to] - curve->load[from]) / (curve->volume[to] - curve->volume[from]);
}

/* Sets `slopes`, by segment, to those of the least concave curve above the corners from `first` to `last`. */
static void concave_slopes(const LoadCurve *curve, int first, int last, double *slopes)
{
    for (int from = first, to; from < last; from = to) {
        to = from + 1;
        for (int c = from + 2; c <= last; c++)
            to = slope_between(curve, from, c) >= slope_between(curve, from, to) ? c : to;
        for (int c = from; c < to; c++)
            slopes[c] = slope_between(curve, from, to);
    }
}

static void restrict_curve(LimitSearch *search, int i, int first, int last)
{
    const LoadCurve *curve = &search->curves.at[i];
    if (first == search->first[i] && last == search->last[i])
        return;
    search->first[i] = first;
    search->last[i] = last;
    double slopes[MOST_CORNERS] = {0}, span = curve->volume[curve->count - 1] - curve->volume[0];
    concave_slopes(curve, first, last, slopes);
    for (int c = 0; c + 1 < curve->count; c++) {
        double width = (curve->volume[c + 1] - curve->volume[c]) / span;
        lp_set_column_bounds(search->lp, search->column[i] + c, c < first ? width : 0, c < last ? width : 0);
        lp_set_cost(search->lp, search->column[i] + c, -slopes[c] * span / search->gain_scale);
    }
}

static void enter_branch(LimitSearch *search, const CurveBranch *branch)
{
    int count = search->curves.count, *first = NEW(int, count), *last = NEW(int, count);
    for (int i = 0; i < count; i++)
        last[i] = search->curves.at[i].count - 1;
    for (; branch->parent >= 0; branch = &search->branches.at[branch->parent]) {
        if (branch->starts && branch->corner > first[branch->curve])
            first[branch->curve] = branch->corner;
        if (!branch->starts && branch->corner < last[branch->curve])
            last[branch->curve] = branch->corner;
    }
    for (int i = 0; i < count; i++)
        restrict_curve(search, i, first[i], last[i]);
    free(first);
    free(last);
}

static double bound_at_prices(const LimitSearch *search)
{
    double bound = vector_dot(search->prices, search->room, search->polytope->limits.count);
    for (int i = 0; i < search->curves.count; i++) {
        const LoadCurve *curve = &search->curves.at[i];
        const Terms *column = &search->polytope->columns[curve->pair];
        double price = 0, most = -INFINITY;
        for (const Term *term = column->at; term < column->at + column->count; term++)
            price += term->value * search->prices[term->index];
        for (int c = search->first[i]; c <= search->last[i]; c++)
            most = greater(most, curve->load[c] - price * (curve->volume[c] - curve->volume[0]));
        bound += most;
    }
    return bound;
}

/* Reads the LP's point, and branches on the curve that lies furthest below the concave one there. */
static void choose_corner(LimitSearch *search, CurveBranch *branch)
{
    double widest = TOLERANCE_ROUNDING * fabs(branch->bound), total = 0;
    for (int i = 0; i < search->curves.count; i++) {
        const LoadCurve *curve = &search->curves.at[i];
        int first = search->first[i], last = search->last[i], corner = -1;
        double slopes[MOST_CORNERS] = {0}, rise = 0, concave = curve->load[first];
        for (int c = 0; c + 1 < curve->count; c++)
            rise += lp_value(search->lp, search->column[i] + c) *
                    (curve->volume[curve->count - 1] - curve->volume[0]);
        double volume = lesser(greater(curve->volume[0] + rise, curve->volume[first]), curve->volume[last]);
        concave_slopes(curve, first, last, slopes);
        for (int c = first; c < last; c++) {
            concave += slopes[c] * greater(lesser(volume, curve->volume[c + 1]) - curve->volume[c], 0);
            if (c > first && slope_between(curve, c - 1, c) < slope_between(curve, c, c + 1))
                corner = c;
        }
        double load = curve_load(curve, volume);
        search->volumes[i] = volume;
        total += load;
        if (corner >= 0 && concave - load > widest) {
            widest = concave - load;
            branch->next_curve = i;
            branch->next_corner = corner;
        }
    }
    for (int r = 0; branch->parent >= 0 && r < lp_rows(search->lp); r++)
        if (lp_value(search->lp, r) > TOLERANCE_CHECK) /* the excess: this branch has no matrix */
            return;
    for (int i = 0; total > search->best && search->worst && i < search->curves.count; i++)
        search->worst[search->curves.at[i].pair] = search->volumes[i];
    search->best = greater(search->best, total);
}

static void allow_excess(Lp *lp, bool allowed)
{
    for (int r = 0; r < lp_rows(lp); r++) {
        lp_set_cost(lp, r, allowed ? PENALTY : 0);
        lp_set_column_bounds(lp, r, 0, allowed ? INFINITY : 0);
    }
}

/* The penalty costs the prices some digits, so an excess is allowed only where there is no point without. */
static void explore(LimitSearch *search, CurveBranch branch)
{
    enter_branch(search, &branch);
    bool solved = !lp_rows(search->lp) || lp_solve(search->lp, NO_DEADLINE) == LP_OPTIMAL, elastic = !solved;
    if (elastic) {
        allow_excess(search->lp, true);
        solved = lp_solve(search->lp, NO_DEADLINE) == LP_OPTIMAL;
    }
    for (int r = 0; r < search->polytope->limits.count; r++)
        search->prices[r] = solved && search->row[r] >= 0 ? greater(-lp_dual(search->lp, search->row[r]), 0) *
                                                                search->gain_scale / search->row_scale[r]
                                                          : 0;
    branch.bound = lesser(branch.bound, bound_at_prices(search));
    branch.next_curve = -1;
    if (solved && lp_rows(search->lp))
        choose_corner(search, &branch);
    if (elastic)
        allow_excess(search->lp, false);
    PUSH(search->branches, branch);
}

/* Best first. A branch that has been split has a bound of -INFINITY. */
static double branch_and_bound(LimitSearch *search, double enough)
{
    explore(search, (CurveBranch){.parent = -1, .bound = INFINITY});
    for (;;) {
        int highest = 0;
        for (int i = 1; i < search->branches.count; i++)
            highest = search->branches.at[i].bound > search->branches.at[highest].bound ? i : highest;
        CurveBranch branch = search->branches.at[highest];
        if (branch.bound <= enough || search->best > enough || branch.next_curve < 0 ||
            search->branches.count > MOST_BRANCHES)
            return branch.bound;
        search->branches.at[highest].bound = -INFINITY;
        for (int side = 0; side < 2; side++)
            explore(search, (CurveBranch){highest, branch.next_curve, branch.next_corner, side, branch.bound,
                                          -1, -1});
    }
}

/* The bound without any prices: every curve at its top. */
static double sum_of_tops(const LoadCurves *curves)
{
    double sum = 0;
    for (const LoadCurve *curve = curves->at; curve < curves->at + curves->count; curve++) {
        double top = curve->load[0];
        for (int c = 1; c < curve->count; c++)
            top = greater(top, curve->load[c]);
        sum += top;
    }
    return sum;
}

double worst_within_limits(const StatedPolytope *polytope, const LoadCurves *curves, double enough,
                           double *worst)
{
    if (worst)
        COPY(worst, polytope->low, polytope->width);
    if (sum_of_tops(curves) <= enough)
        return sum_of_tops(curves);
    int limits = polytope->limits.count;
    LimitSearch search = {.polytope = polytope,
                          .row = NEW(int, limits),
                          .row_scale = NEW(double, limits),
                          .room = NEW(double, limits),
                          .prices = NEW(double, limits),
                          .lp = lp_new(),
                          .best = -INFINITY,
                          .worst = worst};
    list_curves(&search, curves);
    search.first = NEW(int, search.curves.count);
    search.last = NEW(int, search.curves.count);
    search.column = NEW(int, search.curves.count);
    search.volumes = NEW(double, search.curves.count);
    add_rows(&search);
    add_columns(&search);
    double bound = branch_and_bound(&search, enough);
    lp_free(search.lp);
    void *arrays[] = {search.curves.at, search.first, search.last,   search.column,  search.row,
                      search.row_scale, search.room,  search.prices, search.volumes, search.branches.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return bound;
}

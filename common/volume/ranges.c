#include "volume/ranges.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "volume/worst.h"

/* Takes over the name and the terms. */
static void add_facet(Polytope *polytope, char *name, Terms terms, double limit)
{
    double used = 0, size = fabs(limit);
    for (int i = 0; i < terms.count; i++) {
        double part = terms.at[i].value * polytope->least[terms.at[i].index];
        used += part;
        size = greater(size, fabs(part));
    }
    double room = fabs(limit - used) <= TOLERANCE_ROUNDING * size ? greater(limit - used, 0) : limit - used;
    PUSH(polytope->facets, (Facet){name, terms, room, size});
}

static void add_hoses(Polytope *polytope)
{
    const Network *network = polytope->network;
    int nodes = network->nodes.count, in = network->undirected_demands ? 0 : nodes;
    Terms *sums = NEW(Terms, nodes + in);
    for (int d = 0; d < polytope->width; d++) {
        PUSH(sums[network->pairs.at[d].source], (Term){d, 1});
        PUSH(sums[in + network->pairs.at[d].target], (Term){d, 1});
    }
    for (int r = 0; r < nodes + in; r++) {
        const char *way = !in ? "at" : r < nodes ? "out of" : "into";
        add_facet(polytope, text_format("the limit %s %s", way, network->nodes.at[r % nodes].name), sums[r],
                  r < nodes ? polytope->out[r] : polytope->in[r - nodes]);
    }
    free(sums);
}

static void add_budget(Polytope *polytope)
{
    Terms rises = {0};
    for (int d = 0; d < polytope->width; d++) {
        double weight = 1 / (polytope->greatest[d] - polytope->least[d]);
        if (isfinite(weight))
            PUSH(rises, (Term){d, weight});
    }
    PUSH(polytope->facets,
         (Facet){text_copy("the budget"), rises, polytope->budget, greater(polytope->budget, 1)});
}

static void add_facets(Polytope *polytope)
{
    if (polytope_has_hoses(polytope))
        add_hoses(polytope);
    else
        add_budget(polytope);
    for (int i = 0; i < polytope->cuts.count; i++) {
        const Inequality *cut = &polytope->cuts.at[i];
        Terms terms = {CLONE(cut->terms.at, cut->terms.count), cut->terms.count, cut->terms.count};
        add_facet(polytope, text_format("the inequality '%s'", cut->name), terms, cut->limit);
    }
    for (int r = 0; r < polytope->facets.count; r++) {
        const Terms *terms = &polytope->facets.at[r].terms;
        for (int i = 0; i < terms->count; i++)
            PUSH(polytope->columns[terms->at[i].index], (Term){r, terms->at[i].value});
    }
}

/* Lets each pair rise alone against the facets that only limit traffic. *exact tells whether all are such. */
static bool narrow_by_facets(Polytope *polytope, bool *exact, Error *error)
{
    *exact = true;
    for (int r = 0; r < polytope->facets.count; r++) {
        const Facet *facet = &polytope->facets.at[r];
        if (!facet_only_limits(facet)) {
            *exact = false;
            continue;
        }
        if (facet->room < 0)
            return fail(error, "the polytope is empty: the pairs' least values exceed %s by %s", facet->name,
                        number_brief(-facet->room).text);
        for (int i = 0; i < facet->terms.count; i++) {
            Term term = facet->terms.at[i];
            polytope->high[term.index] =
                lesser(polytope->high[term.index], polytope->least[term.index] + facet->room / term.value);
        }
    }
    return true;
}

/*
 * Whether no matrix meets all facets, even where it misses by less than the other LPs can tell:
 *
 *     minimise    violation
 *     subject to  sum over pairs of coefficient x rise - size x violation <= room,   for each facet
 *                 0 <= rise <= high - least
 *
 * The simplex's tolerance is absolute, so everything is magnified.
 */
static bool is_empty(const Polytope *polytope, Deadline deadline)
{
    const double magnify = 1e4;
    Lp *lp = lp_new();
    for (int d = 0; d < polytope->width; d++)
        lp_add_column(lp, 0, 0, magnify, NULL);
    int violation = lp_add_column(lp, 1, 0, INFINITY, NULL);
    Terms row = {0};
    for (int r = 0; r < polytope->facets.count; r++) {
        const Facet *facet = &polytope->facets.at[r];
        double size = facet->size;
        row.count = 0;
        for (int i = 0; i < facet->terms.count; i++) {
            int d = facet->terms.at[i].index;
            PUSH(row, (Term){d, facet->terms.at[i].value * (polytope->high[d] - polytope->least[d])});
            size = greater(size, fabs(row.at[i].value));
        }
        if (size <= 0)
            continue;
        for (int i = 0; i < row.count; i++)
            row.at[i].value /= size;
        PUSH(row, (Term){violation, -1});
        lp_add_row(lp, -INFINITY, magnify * facet->room / size, &row);
    }
    bool empty = lp_solve(lp, deadline) == LP_OPTIMAL && lp_objective(lp) > 10 * TOLERANCE_ROUNDING * magnify;
    free(row.at);
    lp_free(lp);
    return empty;
}

/* Two LPs a pair, but for the ends that an earlier LP's matrix has already reached.  */
static bool narrow_by_lp(Polytope *polytope, Deadline deadline, Error *error)
{
    int width = polytope->width;
    WorstSearch *search = worst_search_new(polytope);
    const Worst *worst = is_empty(polytope, deadline) ? NULL : worst_find(search, &(Ramps){0}, WORST_QUICKLY);
    if (!worst) {
        worst_search_free(search);
        return fail(error, "the polytope is empty: no matrix within its limits meets all the inequalities");
    }
    COPY(polytope->centre, worst->matrix, width);
    double *ends = NEW(double, 2 * width);
    bool *reached = NEW(bool, 2 * width);
    for (int i = 0, solved = 1; i < 2 * width; i++) {
        int d = i / 2;
        double sign = i % 2 ? 1 : -1;
        ends[i] = i % 2 ? polytope->high[d] : polytope->low[d];
        if (deadline_passed(deadline))
            continue;
        Ramp ramp = {d, 0, sign, sign};
        if (reached[i] || !(worst = worst_find(search, &(Ramps){&ramp, 1, 1}, WORST_QUICKLY)))
            continue;
        ends[i] = lesser(greater(sign * worst->bound, polytope->low[d]), polytope->high[d]);
        solved++;
        for (int e = 0; e < width; e++) {
            reached[2 * e] |= worst->matrix[e] <= polytope->low[e];
            reached[2 * e + 1] |= worst->matrix[e] >= polytope->high[e];
            polytope->centre[e] += (worst->matrix[e] - polytope->centre[e]) / solved;
        }
    }
    worst_search_free(search);
    for (int d = 0; d < width; d++) {
        polytope->low[d] = lesser(ends[2 * d], ends[2 * d + 1]);
        polytope->high[d] = greater(ends[2 * d], ends[2 * d + 1]);
    }
    free(ends);
    free(reached);
    return !deadline_passed(deadline) ||
           fail_with(error, STATUS_STOPPED, "stopped before every pair's range in the polytope was known");
}

bool polytope_settle(Polytope *polytope, Error *error)
{
    return polytope_settle_by(polytope, NO_DEADLINE, error);
}

bool polytope_settle_by(Polytope *polytope, Deadline deadline, Error *error)
{
    int width = polytope->width;
    polytope->columns = NEW(Terms, width);
    polytope->low = CLONE(polytope->least, width);
    polytope->high = CLONE(polytope->greatest, width);
    polytope->centre = CLONE(polytope->least, width);
    if (polytope->kind == POLYTOPE_HULL) {
        CLEAR(polytope->centre, width);
        for (int t = 0; t < polytope->points->count; t++)
            vector_add(polytope->centre, 1.0 / polytope->points->count, series_row(polytope->points, t),
                       width);
        return true;
    }
    add_facets(polytope);
    bool exact;
    if (!narrow_by_facets(polytope, &exact, error) || (!exact && !narrow_by_lp(polytope, deadline, error)))
        return false;
    for (int r = 0; r < polytope->facets.count; r++) { /* a limit of 0 tells nothing of the size */
        Facet *facet = &polytope->facets.at[r];
        for (int i = 0; !facet_only_limits(facet) && i < facet->terms.count; i++)
            facet->size = greater(facet->size,
                                  fabs(facet->terms.at[i].value) * polytope->high[facet->terms.at[i].index]);
    }
    polytope_fill(polytope, NULL, polytope->centre);
    return true;
}

/* The most of the facet that the pairs other than `pair` can take. `all` is what they and it could apart. */
static double taken_by_others(const Polytope *polytope, WorstSearch *search, const Facet *facet, Term pair,
                              double all)
{
    if (!search) /* the pairs of one hose, or of the budget, have no other facet in common */
        return all - pair.value * (polytope->high[pair.index] - polytope->least[pair.index]);
    Ramps others = {0};
    double base = 0;
    for (int i = 0; i < facet->terms.count; i++) {
        Term term = facet->terms.at[i];
        if (term.index != pair.index) {
            PUSH(others, (Ramp){term.index, 0, term.value, term.value});
            base += term.value * polytope->least[term.index];
        }
    }
    const Worst *worst = worst_find(search, &others, WORST_QUICKLY);
    free(others.at);
    return worst ? worst->bound - base : INFINITY;
}

/* In a matrix that none exceeds, each pair is at its greatest value or held by a facet with no room left. */
void polytope_drop_dominated(Polytope *polytope)
{
    WorstSearch *search = polytope->cuts.count ? worst_search_new(polytope) : NULL;
    double *held = CLONE(polytope->high, polytope->width);
    for (int r = 0; r < polytope->facets.count; r++) {
        const Facet *facet = &polytope->facets.at[r];
        double all = 0;
        for (int i = 0; i < facet->terms.count; i++) {
            Term term = facet->terms.at[i];
            all += term.value * (polytope->high[term.index] - polytope->least[term.index]);
        }
        for (int i = 0; i < facet->terms.count; i++) {
            Term term = facet->terms.at[i];
            int d = term.index;
            if (term.value <= 0 || held[d] <= polytope->low[d])
                continue;
            double left = facet->room - taken_by_others(polytope, search, facet, term, all);
            held[d] = lesser(held[d], polytope->least[d] + left / term.value);
        }
    }
    worst_search_free(search);
    vector_raise(polytope->low, held, polytope->width);
    vector_raise(polytope->centre, polytope->low, polytope->width);
    free(held);
}

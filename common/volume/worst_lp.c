/*
 * The worst matrix of any polytope that inequalities describe:
 *
 *     maximise    sum over stretches of slope x rise
 *     subject to  sum over pairs of coefficient x its rises <= room,   for each facet
 *                 0 <= rise <= width
 *
 * A pair has two columns, each counted in shares of its range. One LP serves all calls, from its last basis.
 */
#include "volume/worst_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

static double range(const Polytope *polytope, int pair)
{
    return polytope->high[pair] - polytope->low[pair];
}

static void build_lp(WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    search->lp = lp_new();
    search->facet_scale = NEW(double, polytope->facets.count);
    for (int r = 0; r < polytope->facets.count; r++) {
        const Facet *facet = &polytope->facets.at[r];
        double largest = TOLERANCE_INTEGER * facet->size;
        for (int i = 0; i < facet->terms.count; i++)
            largest =
                greater(largest, fabs(facet->terms.at[i].value) * range(polytope, facet->terms.at[i].index));
        search->facet_scale[r] = largest > 0 ? 1 / largest : 1;
        lp_add_row(search->lp, -INFINITY, 0, NULL);
    }
    Terms terms = {0};
    for (int d = 0; d < polytope->width; d++) {
        terms.count = 0;
        for (int i = 0; i < polytope->columns[d].count; i++) {
            Term term = polytope->columns[d].at[i];
            PUSH(terms,
                 (Term){term.index, term.value * range(polytope, d) * search->facet_scale[term.index]});
        }
        lp_add_column(search->lp, 0, 0, 0, &terms);
        lp_add_column(search->lp, 0, 0, 0, &terms);
    }
    free(terms.at);
}

static void set_column(WorstSearch *search, int column, Stretch stretch, double unit)
{
    double span = range(search->polytope, stretch.pair);
    lp_set_column_bounds(search->lp, column, 0, span > 0 ? stretch.width / span : 0);
    lp_set_cost(search->lp, column, -stretch.slope * span / unit);
}

/* Returns the load that counts as 1 in the objective. */
static double state_problem(WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    const Stretch *stretches = search->stretches.at;
    double unit = 0;
    for (int i = 0; i < search->stretches.count; i++)
        unit = greater(unit, fabs(stretches[i].slope) * range(polytope, stretches[i].pair));
    unit = unit > 0 ? unit : 1;
    for (int r = 0; r < polytope->facets.count; r++)
        lp_set_row_bounds(search->lp, r, -INFINITY, search->room[r] * search->facet_scale[r]);
    Stretch *columns = NEW(Stretch, 2 * polytope->width);
    for (int d = 0; d < polytope->width; d++) {
        columns[2 * d] = (Stretch){d, search->to[d] - search->from[d], 0};
        columns[2 * d + 1].pair = d;
    }
    for (int i = 0; i < search->stretches.count; i++)
        columns[2 * stretches[i].pair + (i > 0 && stretches[i - 1].pair == stretches[i].pair)] = stretches[i];
    for (int j = 0; j < 2 * polytope->width; j++)
        set_column(search, j, columns[j], unit);
    free(columns);
    return unit;
}

bool worst_by_lp(WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    if (!search->lp)
        build_lp(search);
    double unit = state_problem(search);
    LpStatus status = lp_solve(search->lp, NO_DEADLINE);
    if (status != LP_OPTIMAL) { /* after a failure, dual values of 0 still give a true bound */
        COPY(search->matrix, polytope->centre, polytope->width);
        return status != LP_INFEASIBLE;
    }
    for (int d = 0; d < polytope->width; d++) {
        double rise = (lp_value(search->lp, 2 * d) + lp_value(search->lp, 2 * d + 1)) * range(polytope, d);
        search->matrix[d] = lesser(search->from[d] + greater(rise, 0), search->to[d]);
    }
    for (int r = 0; r < polytope->facets.count; r++)
        search->duals[r] = greater(-lp_dual(search->lp, r), 0) * search->facet_scale[r] * unit;
    return true;
}

/* From `bounds`, `hose` and `inequality` records to limits, and each pair's range within them. */
#include "check/polytope.h"

#include <float.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { HULL, HOSE, GENERAL_HOSE, BUDGET };
enum { PROPAGATION_ROUNDS = 4 };

bool pair_of_record(const Network *network, const Record *record, int first, int *pair, Error *error)
{
    char *const *ends = record->fields.at + first;
    *pair =
        network_find_pair(network, network_find_node(network, ends[0]), network_find_node(network, ends[1]));
    return *pair >= 0 || fail(error, "a %s record names %s to %s, which no pair record declares",
                              record->kind, ends[0], ends[1]);
}

/* Takes over the name and the terms. The limit is on the whole volumes. */
static void add_limit(StatedPolytope *polytope, char *name, Terms terms, double limit)
{
    double used = 0, size = fabs(limit);
    for (int i = 0; i < terms.count; i++) {
        double part = terms.at[i].value * polytope->least[terms.at[i].index];
        used += part;
        size = greater(size, fabs(part));
    }
    double room = limit - used;
    PUSH(polytope->limits,
         (TrafficLimit){name, terms, room >= -TOLERANCE_ROUNDING * size ? greater(room, 0) : room, size});
}

/* A node without a record has the greatest sums of the plan's own matrices. */
static void add_hoses(StatedPolytope *polytope, const Plan *plan)
{
    const Network *network = polytope->network;
    int nodes = network->nodes.count, in = network->undirected_demands ? 0 : nodes;
    Terms *sums = NEW(Terms, nodes + in);
    double *limits = NEW(double, nodes + in);
    for (int d = 0; d < polytope->width; d++) {
        PUSH(sums[network->pairs.at[d].source], (Term){d, 1});
        PUSH(sums[in + network->pairs.at[d].target], (Term){d, 1});
    }
    for (int t = 0; t < polytope->points.count; t++)
        for (int r = 0; r < nodes + in; r++) {
            double sum = 0;
            for (int i = 0; i < sums[r].count; i++)
                sum += series_row(&polytope->points, t)[sums[r].at[i].index];
            limits[r] = greater(limits[r], sum);
        }
    for (const Record *record = plan->records.at; record < plan->records.at + plan->records.count; record++)
        if (strcmp(record->kind, "hose") == 0) {
            int v = network_find_node(network, record->fields.at[0]);
            limits[in + v] = record_number(record, 2);
            limits[v] = record_number(record, 1);
        }
    for (int r = 0; r < nodes + in; r++)
        add_limit(polytope,
                  text_format("the limit %s %s",
                              !in         ? "at"
                              : r < nodes ? "out of"
                                          : "into",
                              network->nodes.at[r < nodes ? r : r - nodes].name),
                  sums[r], limits[r]);
    free(sums);
    free(limits);
}

static bool add_budget(StatedPolytope *polytope, const Plan *plan, Error *error)
{
    double budget = property_number(&plan->results, "budget", -1);
    if (budget < 0)
        return fail(error, "the plan lacks the result budget, a number from 0");
    Terms rises = {0};
    for (int d = 0; d < polytope->width; d++) {
        double weight = 1 / (polytope->greatest[d] - polytope->least[d]);
        if (isfinite(weight))
            PUSH(rises, (Term){d, weight});
    }
    PUSH(polytope->limits, (TrafficLimit){text_copy("the budget"), rises, budget, greater(budget, 1)});
    return true;
}

static bool add_inequality(StatedPolytope *polytope, const Record *record, Error *error)
{
    double *coefficients = NEW(double, polytope->width);
    bool ok = true;
    for (int f = 2, d; ok && f < record->fields.count; f += 3) {
        ok = pair_of_record(polytope->network, record, f, &d, error);
        if (ok)
            coefficients[d] += record_number(record, f + 2);
    }
    Terms terms = {0};
    for (int d = 0; d < polytope->width; d++)
        if (coefficients[d] != 0)
            PUSH(terms, (Term){d, coefficients[d]});
    add_limit(polytope, text_format("the inequality '%s'", record->fields.at[0]), terms,
              record_number(record, 1));
    polytope->has_own_limit = true;
    free(coefficients);
    return ok;
}

static bool read_bounds(StatedPolytope *polytope, const Record *record, Error *error)
{
    int d;
    if (!pair_of_record(polytope->network, record, 0, &d, error))
        return false;
    polytope->least[d] = record_number(record, 2);
    polytope->greatest[d] = record_number(record, 3);
    return polytope->least[d] <= polytope->greatest[d] ||
           fail(error, "the polytope is empty: the bounds of pair %s cross",
                pair_text(polytope->network, d).text);
}

static bool read_records(StatedPolytope *polytope, const Plan *plan, const char *kind,
                         bool (*read)(StatedPolytope *, const Record *, Error *), Error *error)
{
    for (int i = 0; i < plan->records.count; i++)
        if (strcmp(plan->records.at[i].kind, kind) == 0 && !read(polytope, &plan->records.at[i], error))
            return false;
    return true;
}

/* Lets each pair rise alone against the limits that have no negative coefficient. */
static bool settle_limits(StatedPolytope *polytope, Error *error)
{
    for (int r = 0; r < polytope->limits.count; r++) {
        const TrafficLimit *limit = &polytope->limits.at[r];
        bool negative = false;
        for (const Term *term = limit->terms.at; term < limit->terms.at + limit->terms.count; term++) {
            PUSH(polytope->columns[term->index], (Term){r, term->value});
            negative |= term->value < 0;
        }
        polytope->has_negative |= negative;
        if (!negative && limit->room < 0)
            return fail(error, "the polytope is empty: the pairs' least values exceed %s by %s", limit->name,
                        number_brief(-limit->room).text);
        for (const Term *term = limit->terms.at; !negative && term < limit->terms.at + limit->terms.count;
             term++)
            polytope->high[term->index] =
                lesser(polytope->high[term->index], polytope->least[term->index] + limit->room / term->value);
    }
    for (int r = 0; r < polytope->limits.count; r++) { /* a limit of 0 tells nothing of the size */
        TrafficLimit *limit = &polytope->limits.at[r];
        for (int i = 0; i < limit->terms.count; i++)
            if (limit->terms.at[i].value < 0)
                limit->size = greater(limit->size,
                                      -limit->terms.at[i].value * polytope->high[limit->terms.at[i].index]);
    }
    return true;
}

/*
 * Narrows each pair to what the limit leaves it with the others at their best. An LP misses this where the
 * pair is a billionth of the limit.
 */
static void propagate_limit(StatedPolytope *polytope, const TrafficLimit *limit)
{
    const Term *end = limit->terms.at + limit->terms.count;
    double *low = polytope->low, *high = polytope->high, slack = limit->room;
    for (const Term *term = limit->terms.at; term < end; term++)
        slack -= term->value * ((term->value > 0 ? low : high)[term->index] - polytope->least[term->index]);
    if (slack < -TOLERANCE_LOAD * limit->size) /* the polytope is empty, as find_member will say */
        return;
    slack = slack > 4 * DBL_EPSILON * limit->size ? slack : 0;
    for (const Term *term = limit->terms.at; term < end; term++)
        if (term->value > 0)
            high[term->index] = lesser(high[term->index], low[term->index] + slack / term->value);
        else
            low[term->index] = greater(low[term->index], high[term->index] + slack / term->value);
}

static double excess_over(const StatedPolytope *polytope, const TrafficLimit *limit, const double *matrix)
{
    double excess = -limit->room;
    for (const Term *term = limit->terms.at; term < limit->terms.at + limit->terms.count; term++)
        excess += term->value * (matrix[term->index] - polytope->least[term->index]);
    return excess;
}

/* Anything can be proven of an empty set. So it takes a matrix, and widens the limits by what that misses. */
static bool find_member(StatedPolytope *polytope, Error *error)
{
    for (int round = 0; round < PROPAGATION_ROUNDS; round++)
        for (int r = 0; r < polytope->limits.count; r++)
            propagate_limit(polytope, &polytope->limits.at[r]);
    double *matrix = NEW(double, polytope->width);
    worst_within_limits(polytope, &(LoadCurves){0}, -INFINITY, matrix);
    bool found = stated_polytope_holds(polytope, matrix, error);
    for (int r = 0; r < polytope->limits.count; r++)
        polytope->limits.at[r].room += greater(excess_over(polytope, &polytope->limits.at[r], matrix), 0);
    free(matrix);
    return found ||
           fail(error, "the polytope is empty: no matrix within its limits meets all the inequalities");
}

static void span_points(StatedPolytope *polytope)
{
    int width = polytope->width;
    COPY(polytope->least, series_row(&polytope->points, 0), width);
    for (int t = 0; t < polytope->points.count; t++) {
        const double *point = series_row(&polytope->points, t);
        for (int d = 0; d < width; d++)
            polytope->least[d] = lesser(polytope->least[d], point[d]);
        vector_raise(polytope->greatest, point, width);
        if (polytope->is_hull && width)
            index_add(&polytope->point_index, point, (size_t)width * sizeof *point, t);
    }
}

bool stated_polytope_read(StatedPolytope *polytope, const Stream *stream, Error *error)
{
    const Plan *plan = &stream->plan;
    const char *name = property_get(&plan->results, "polytope");
    int width = stream->network.pairs.count;
    int kind = name ? text_index(WORDS("hull", "hose", "general-hose", "budget"), name) : HULL;
    *polytope = (StatedPolytope){.network = &stream->network,
                                 .width = width,
                                 .is_hull = kind == HULL,
                                 .is_plain_hose = kind == HOSE,
                                 .least = NEW(double, width),
                                 .greatest = NEW(double, width),
                                 .columns = NEW(Terms, width)};
    if (kind < 0)
        return fail(error, "the result polytope cannot be '%.60s' (see route-vo(1))", name);
    if (!stream_load(stream, &polytope->points, error))
        return false;
    if (kind == HOSE)
        vector_fill(polytope->greatest, INFINITY, width);
    else
        span_points(polytope);
    if (kind > HOSE && !read_records(polytope, plan, "bounds", read_bounds, error))
        return false;
    polytope->low = CLONE(polytope->least, width);
    polytope->high = CLONE(polytope->greatest, width);
    if (kind == HULL)
        return true;
    if (kind != BUDGET)
        add_hoses(polytope, plan);
    return (kind != BUDGET || add_budget(polytope, plan, error)) &&
           read_records(polytope, plan, "inequality", add_inequality, error) &&
           settle_limits(polytope, error) && (!polytope->has_negative || find_member(polytope, error));
}

void stated_polytope_free(StatedPolytope *polytope)
{
    for (int r = 0; r < polytope->limits.count; r++) {
        free(polytope->limits.at[r].name);
        free(polytope->limits.at[r].terms.at);
    }
    for (int d = 0; d < polytope->width; d++)
        free(polytope->columns[d].at);
    series_free(&polytope->points);
    index_free(&polytope->point_index);
    void *arrays[] = {polytope->least,   polytope->greatest, polytope->limits.at,
                      polytope->columns, polytope->low,      polytope->high};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

bool stated_polytope_holds(const StatedPolytope *polytope, const double *matrix, Error *error)
{
    for (int d = 0; d < polytope->width; d++) {
        bool below = matrix[d] < polytope->least[d] * (1 - TOLERANCE_CHECK);
        if (below || matrix[d] > polytope->greatest[d] * (1 + TOLERANCE_CHECK))
            return fail_with(error, STATUS_NO, "pair %s has %s, %s value of %s",
                             pair_text(polytope->network, d).text, number_brief(matrix[d]).text,
                             below ? "below its least" : "above its greatest",
                             number_brief((below ? polytope->least : polytope->greatest)[d]).text);
    }
    for (int r = 0; r < polytope->limits.count; r++) {
        const TrafficLimit *limit = &polytope->limits.at[r];
        double excess = excess_over(polytope, limit, matrix);
        if (excess > TOLERANCE_CHECK * limit->size)
            return fail_with(error, STATUS_NO, "it exceeds %s by %s", limit->name, number_brief(excess).text);
    }
    return !polytope->is_hull || !polytope->width ||
           index_find(&polytope->point_index, matrix, (size_t)polytope->width * sizeof *matrix) >= 0 ||
           hull_holds(polytope, matrix) || fail_with(error, STATUS_NO, "it is no mix of the plan's matrices");
}

/* coefficient x (volume - the pair's least) */
static LoadCurve rise_of(const StatedPolytope *polytope, int d, double coefficient)
{
    double low = polytope->low[d], high = polytope->high[d], least = polytope->least[d];
    return (LoadCurve){
        d, 1 + (high > low), {low, high}, {coefficient * (low - least), coefficient * (high - least)}};
}

void stated_polytope_narrow(StatedPolytope *polytope, int pair)
{
    if (!polytope->has_negative)
        return;
    LoadCurve down = rise_of(polytope, pair, -1), up = rise_of(polytope, pair, 1);
    double low =
        polytope->least[pair] - worst_within_limits(polytope, &(LoadCurves){&down, 1, 1}, -INFINITY, NULL);
    double high =
        polytope->least[pair] + worst_within_limits(polytope, &(LoadCurves){&up, 1, 1}, -INFINITY, NULL);
    polytope->low[pair] = greater(polytope->low[pair], lesser(lesser(low, high), polytope->high[pair]));
    polytope->high[pair] = lesser(polytope->high[pair], greater(greater(low, high), polytope->low[pair]));
}

/* The most of the limit that the other pairs can take. `all` is what they and this one could take apart. */
static double taken_by_others(const StatedPolytope *polytope, const TrafficLimit *limit, Term own, double all)
{
    if (!polytope->has_own_limit)
        return all - own.value * (polytope->high[own.index] - polytope->least[own.index]);
    LoadCurves others = {0};
    for (const Term *term = limit->terms.at; term < limit->terms.at + limit->terms.count; term++)
        if (term->index != own.index)
            PUSH(others, rise_of(polytope, term->index, term->value));
    double taken = worst_within_limits(polytope, &others, -INFINITY, NULL);
    free(others.at);
    return taken;
}

/* In a matrix that none exceeds, each pair is at its greatest value or held by a limit with no room left. */
void stated_polytope_drop_dominated(StatedPolytope *polytope)
{
    double *held = CLONE(polytope->high, polytope->width);
    for (int r = 0; r < polytope->limits.count; r++) {
        const TrafficLimit *limit = &polytope->limits.at[r];
        const Term *end = limit->terms.at + limit->terms.count;
        double all = 0;
        for (const Term *term = limit->terms.at; term < end; term++)
            all += term->value * (polytope->high[term->index] - polytope->least[term->index]);
        for (const Term *term = limit->terms.at; term < end; term++) {
            int d = term->index;
            if (term->value > 0 && held[d] > polytope->low[d])
                held[d] = lesser(held[d], polytope->least[d] +
                                              (limit->room - taken_by_others(polytope, limit, *term, all)) /
                                                  term->value);
        }
    }
    vector_raise(polytope->low, held, polytope->width);
    free(held);
}

double curve_load(const LoadCurve *curve, double volume)
{
    int i = 1;
    if (curve->count == 1)
        return curve->load[0];
    while (i < curve->count - 1 && volume > curve->volume[i])
        i++;
    double share = (volume - curve->volume[i - 1]) / (curve->volume[i] - curve->volume[i - 1]);
    return (1 - share) * curve->load[i - 1] + share * curve->load[i];
}

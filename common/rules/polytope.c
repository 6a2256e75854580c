/* Stating a polytope. volume/ranges.h settles it. */
#include "rules/polytope.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

const char *const polytope_names[] = {"hull", "hose", "general-hose", "budget", NULL};

static void raise_node_limits(Polytope *polytope, const double *matrix, double *out, double *in)
{
    const Network *network = polytope->network;
    if (network->undirected_demands)
        in = out;
    CLEAR(out, network->nodes.count);
    CLEAR(in, network->nodes.count);
    for (int d = 0; d < polytope->width; d++) {
        out[network->pairs.at[d].source] += matrix[d];
        in[network->pairs.at[d].target] += matrix[d];
    }
    vector_raise(polytope->out, out, network->nodes.count);
    vector_raise(polytope->in, in, network->nodes.count);
}

Polytope polytope_of_series(PolytopeKind kind, const Network *network, const Series *series)
{
    int width = network->pairs.count, nodes = network->nodes.count;
    Polytope polytope = {.kind = kind,
                         .network = network,
                         .width = width,
                         .points = kind == POLYTOPE_HULL ? series : NULL,
                         .least = NEW(double, width),
                         .greatest = NEW(double, width),
                         .out = NEW(double, nodes),
                         .in = NEW(double, nodes)};
    double *sums = NEW(double, 2 * nodes);
    for (int t = 0; t < series->count; t++) {
        const double *matrix = series_row(series, t);
        for (int d = 0; d < width; d++)
            polytope.least[d] = t ? lesser(polytope.least[d], matrix[d]) : matrix[d];
        vector_raise(polytope.greatest, matrix, width);
        raise_node_limits(&polytope, matrix, sums, sums + nodes);
    }
    free(sums);
    if (kind == POLYTOPE_HOSE) {
        CLEAR(polytope.least, width);
        vector_fill(polytope.greatest, INFINITY, width);
    }
    return polytope;
}

void polytope_add_cut(Polytope *polytope, const char *name, const double *coefficients, double limit,
                      double sign)
{
    Inequality cut = {.name = text_copy(name), .limit = sign * limit + 0.0};
    for (int d = 0; d < polytope->width; d++)
        if (coefficients[d] != 0)
            PUSH(cut.terms, (Term){d, sign * coefficients[d]});
    PUSH(polytope->cuts, cut);
}

bool facet_only_limits(const Facet *facet)
{
    for (int i = 0; i < facet->terms.count; i++)
        if (facet->terms.at[i].value < 0)
            return false;
    return true;
}

void polytope_room(const Polytope *polytope, const double *matrix, double *room)
{
    for (int r = 0; r < polytope->facets.count; r++) {
        const Facet *facet = &polytope->facets.at[r];
        room[r] = facet->room;
        for (int i = 0; i < facet->terms.count; i++) {
            int d = facet->terms.at[i].index;
            room[r] -= facet->terms.at[i].value * (matrix[d] - polytope->least[d]);
        }
    }
}

static bool meets_facets(const Polytope *polytope, const double *matrix, Error *error)
{
    double *room = NEW(double, polytope->facets.count);
    polytope_room(polytope, matrix, room);
    bool ok = true;
    for (int r = 0; ok && r < polytope->facets.count; r++)
        if (room[r] < -TOLERANCE_CHECK * polytope->facets.at[r].size)
            ok = fail_with(error, STATUS_NO, "it exceeds %s by %s", polytope->facets.at[r].name,
                           number_brief(-room[r]).text);
    free(room);
    return ok;
}

bool polytope_contains(const Polytope *polytope, const double *matrix, Error *error)
{
    for (int d = 0; d < polytope->width; d++) {
        bool below = matrix[d] < polytope->least[d] * (1 - TOLERANCE_CHECK);
        if (below || matrix[d] > polytope->greatest[d] * (1 + TOLERANCE_CHECK))
            return fail_with(error, STATUS_NO, "pair %s has %s, %s value of %s",
                             pair_text(polytope->network, d).text, number_brief(matrix[d]).text,
                             below ? "below its least" : "above its greatest",
                             number_brief((below ? polytope->least : polytope->greatest)[d]).text);
    }
    return meets_facets(polytope, matrix, error);
}

/* Sets `share`, by facet, to how much of the pairs' wishes its room allows. Returns the least. */
static double ration(const Polytope *polytope, const double *matrix, const double *wish, double *share)
{
    double least = 1;
    polytope_room(polytope, matrix, share);
    for (int r = 0; r < polytope->facets.count; r++) {
        const Terms *terms = &polytope->facets.at[r].terms;
        double wanted = 0;
        for (int i = 0; i < terms->count; i++)
            wanted += greater(terms->at[i].value, 0) * wish[terms->at[i].index];
        share[r] = wanted > greater(share[r], 0) ? greater(share[r], 0) / wanted : 1;
        least = lesser(least, share[r]);
    }
    return least;
}

/* The least share that the facets allow the pair. */
static double allowed_share(const Polytope *polytope, int pair, const double *share)
{
    double allowed = 1;
    for (int i = 0; i < polytope->columns[pair].count; i++)
        if (polytope->columns[pair].at[i].value > 0)
            allowed = lesser(allowed, share[polytope->columns[pair].at[i].index]);
    return allowed;
}

bool polytope_pull_in(const Polytope *polytope, double *matrix)
{
    double *rise = CLONE(matrix, polytope->width), *share = NEW(double, polytope->facets.count);
    vector_add(rise, -1, polytope->low, polytope->width);
    ration(polytope, polytope->low, rise, share);
    for (int r = 0; r < polytope->facets.count; r++)
        share[r] = facet_only_limits(&polytope->facets.at[r]) ? share[r] : 1;
    for (int d = 0; d < polytope->width; d++)
        matrix[d] = polytope->low[d] + allowed_share(polytope, d, share) * rise[d];
    bool inside = true;
    polytope_room(polytope, matrix, share);
    for (int r = 0; r < polytope->facets.count; r++)
        inside &= share[r] >= -TOLERANCE_RESERVATION * polytope->facets.at[r].size;
    free(rise);
    free(share);
    return inside;
}

void polytope_fill(const Polytope *polytope, const bool *fixed, double *matrix)
{
    double *wish = NEW(double, polytope->width), *share = NEW(double, polytope->facets.count);
    for (int d = 0; d < polytope->width; d++)
        wish[d] = fixed && fixed[d] ? 0 : greater(polytope->high[d] - matrix[d], 0);
    for (int pass = 0; pass < 4; pass++) {
        bool last = ration(polytope, matrix, wish, share) >= 1 || polytope->facets.count == 1;
        for (int d = 0; d < polytope->width; d++) {
            double allowed = allowed_share(polytope, d, share);
            matrix[d] += allowed * wish[d];
            wish[d] = allowed > 1e-9 ? (1 - allowed) * wish[d] : 0;
        }
        if (last)
            break;
    }
    free(wish);
    free(share);
}

void polytope_free(Polytope *polytope)
{
    for (int i = 0; i < polytope->cuts.count; i++) {
        free(polytope->cuts.at[i].name);
        free(polytope->cuts.at[i].terms.at);
    }
    for (int r = 0; r < polytope->facets.count; r++) {
        free(polytope->facets.at[r].name);
        free(polytope->facets.at[r].terms.at);
    }
    for (int d = 0; polytope->columns && d < polytope->width; d++)
        free(polytope->columns[d].at);
    void *arrays[] = {polytope->least,     polytope->greatest, polytope->out, polytope->in,
                      polytope->cuts.at,   polytope->columns,  polytope->low, polytope->high,
                      polytope->facets.at, polytope->centre};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *polytope = (Polytope){0};
}

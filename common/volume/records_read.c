#include "volume/records.h"

#include "base/tolerance.h"
#include "base/vector.h"

bool record_pair(const Network *network, const Record *record, int first, int *pair, Error *error)
{
    char *const *ends = record->fields.at + first;
    *pair =
        network_find_pair(network, network_find_node(network, ends[0]), network_find_node(network, ends[1]));
    return *pair >= 0 || fail(error, "a %s record names %s to %s, which no pair record declares",
                              record->kind, ends[0], ends[1]);
}

static bool read_cut(Polytope *polytope, const Record *record, Error *error)
{
    double *coefficients = NEW(double, polytope->width);
    bool ok = true;
    for (int f = 2, d; ok && f < record->fields.count; f += 3) {
        ok = record_pair(polytope->network, record, f, &d, error);
        if (ok)
            coefficients[d] += record_number(record, f + 2);
    }
    polytope_add_cut(polytope, record->fields.at[0], coefficients, record_number(record, 1), 1);
    free(coefficients);
    return ok;
}

static bool read_limit(Polytope *polytope, const Record *record, Error *error)
{
    if (strcmp(record->kind, "hose") == 0 && polytope_has_hoses(polytope)) {
        int node = network_find_node(polytope->network, record->fields.at[0]);
        polytope->out[node] = record_number(record, 1);
        polytope->in[node] = record_number(record, 2);
    } else if (strcmp(record->kind, "bounds") == 0 && polytope_has_bounds(polytope)) {
        int d;
        if (!record_pair(polytope->network, record, 0, &d, error))
            return false;
        polytope->least[d] = record_number(record, 2);
        polytope->greatest[d] = record_number(record, 3);
        if (polytope->least[d] > polytope->greatest[d])
            return fail(error, "the polytope is empty: the bounds of pair %s cross",
                        pair_text(polytope->network, d).text);
    } else if (strcmp(record->kind, "inequality") == 0 && polytope->kind != POLYTOPE_HULL) {
        return read_cut(polytope, record, error);
    }
    return true;
}

bool polytope_of_plan(const Plan *plan, const Network *network, const Series *series, Polytope *polytope,
                      Error *error)
{
    const char *name = property_get(&plan->results, "polytope");
    int kind = name ? text_index(polytope_names, name) : POLYTOPE_HULL;
    *polytope = (Polytope){0};
    if (kind < 0)
        return fail(error, "the result polytope cannot be '%.60s' (see route-vo(1))", name);
    *polytope = polytope_of_series((PolytopeKind)kind, network, series);
    polytope->budget = property_number(&plan->results, "budget", -1);
    if (kind == POLYTOPE_BUDGET && polytope->budget < 0)
        return fail(error, "the plan lacks the result budget, a number from 0");
    for (int i = 0; i < plan->records.count; i++)
        if (!read_limit(polytope, &plan->records.at[i], error))
            return false;
    return polytope_settle(polytope, error);
}

/* Writes the route's arcs. False where it is no simple path of its pair on open lanes. */
static bool trace_route(const Plan *plan, const Route *route, const Lanes *lanes, int *arcs)
{
    const Graph *graph = &lanes->graph;
    const Pair *pair = &lanes->network->pairs.at[route->pair];
    int node = pair->source;
    for (int h = 0; h < route->hops; h++) {
        int link = route_links(plan, route)[h];
        int arc = link < lanes->network->links.count ? graph_arc_from(graph, link, node) : -1;
        if (arc < 0 || h + 1 >= graph->node_count || lanes->capacity[graph->arcs[arc].lane] <= 0)
            return false;
        arcs[h] = arc;
        node = graph->arcs[arc].head;
        for (int earlier = 0; earlier <= h; earlier++)
            if (graph->arcs[arcs[earlier]].tail == node)
                return false;
    }
    return node == pair->target;
}

Paths paths_of_plan(const Plan *plan, const Lanes *lanes, int sets)
{
    int *arcs = NEW(int, lanes->graph.node_count), width = lanes->network->pairs.count;
    Paths *own = NEW(Paths, width), all = {0};
    double *total = NEW(double, width);
    for (int i = 0; i < plan->routes.count; i++) {
        const Route *route = &plan->routes.at[i];
        if (route->scope == SCOPE_EVERY && route->failure.kind == FAILURE_NONE && route->fraction > 0 &&
            trace_route(plan, route, lanes, arcs)) {
            paths_add(&own[route->pair], 0, route->fraction, arcs, route->hops);
            total[route->pair] += route->fraction;
        }
    }
    for (int d = 0; d < width; d++) {
        for (int s = 0; s < sets; s++)
            for (int i = 0; i < own[d].list.count; i++) {
                const Path *path = &own[d].list.at[i];
                paths_add(&all, d * sets + s, path->fraction / total[d], path_arcs(&own[d], path),
                          path->hops);
            }
        paths_free(&own[d]);
    }
    free(own);
    free(total);
    free(arcs);
    return all;
}

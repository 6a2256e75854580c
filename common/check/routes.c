/* From `route` and `reroute` records to bundles of paths. */
#include "check/routes.h"

static int compare_keys(int scope, int state, const Bundle *bundle)
{
    return scope != bundle->scope ? scope - bundle->scope : state - bundle->state;
}

static int compare_routes(const void *left, const void *right)
{
    const Route *a = *(const Route *const *)left, *b = *(const Route *const *)right;
    if (a->scope != b->scope)
        return a->scope - b->scope;
    if (failure_compare(a->failure, b->failure))
        return failure_compare(a->failure, b->failure);
    return a->pair != b->pair ? a->pair - b->pair : (a > b) - (a < b);
}

/* The caller frees the array. */
static const Route **sorted_routes(const Plan *plan)
{
    const Route **order = NEW(const Route *, plan->routes.count);
    bool sorted = true;
    for (int i = 0; i < plan->routes.count; i++) {
        order[i] = &plan->routes.at[i];
        sorted &= i == 0 || compare_routes(&order[i - 1], &order[i]) < 0;
    }
    if (!sorted)
        qsort(order, (size_t)plan->routes.count, sizeof *order, compare_routes);
    return order;
}

static bool is_in_place(const Check *check, const Route *route, Error *error)
{
    if (route->scope < SCOPE_EVERY && check->rules.kind != PLAN_VOLUME)
        return fail_with(error, STATUS_NO, "only a volume plan has first and second routes");
    if (route->scope >= check->stream->matrices.count)
        return fail_with(error, STATUS_NO, "the plan has no such matrix");
    if (route->scope >= 0 && check->rules.routing == ROUTING_STATIC)
        return fail_with(error, STATUS_NO,
                         "a static plan has one routing for every matrix, with the scope *");
    if (state_of_failure(check, route->failure) < 0)
        return fail_with(error, STATUS_NO, "the plan reroutes it, but lacks the result 'restore %s'",
                         route->failure.kind == FAILURE_NODE ? "nodes" : "links");
    return true;
}

static bool add_path(const Check *check, const Graph *graph, const Route *route, Paths *paths, Error *error)
{
    const Network *network = &check->stream->network;
    const int *links = route_links(&check->stream->plan, route);
    int node = network->pairs.at[route->pair].source, first = paths->arcs.count;
    for (int h = 0; h < route->hops; h++) {
        int arc = graph_arc_from(graph, links[h], node);
        if (arc < 0)
            return fail_with(error, STATUS_NO, "a path takes link %s, which does not lead out of node %s",
                             plan_link_id(&check->stream->plan, network, links[h]),
                             network->nodes.at[node].name);
        PUSH(paths->arcs, arc);
        node = graph->arcs[arc].head;
    }
    PUSH(paths->list, (Path){route->pair, first, route->hops, route->fraction});
    return true;
}

static void blame(Check *check, const Bundle *bundle, const Error *why)
{
    Phrase when = case_phrase(check, SCOPE_EVERY, bundle->state < 0 ? NORMAL_STATE : bundle->state);
    char scope[32] = "";
    if (bundle->scope >= 0)
        snprintf(scope, sizeof scope, " in matrix %d", bundle->scope + 1);
    check_fault(check, "pair %s%s%s%s: %s", commodity_phrase(check, bundle->pair).text, scope,
                *when.text ? " " : "", when.text, why->message);
}

static bool are_one_bundle(const Route *a, const Route *b)
{
    return a->pair == b->pair && a->scope == b->scope && failure_compare(a->failure, b->failure) == 0;
}

bool routes_read(Check *check, const Graph *graph, RouteBook *book)
{
    const Plan *plan = &check->stream->plan;
    const Route **order = sorted_routes(plan);
    Inspector inspector = inspector_new(check, graph);
    Error why;
    bool readable = true;
    for (int first = 0, end = 0; first < plan->routes.count; first = end) {
        const Route *route = order[first];
        Bundle bundle = {route->scope, state_of_failure(check, route->failure), route->pair,
                         book->paths.list.count, 0};
        bool whole = is_in_place(check, route, &why);
        for (; end < plan->routes.count && are_one_bundle(order[end], route); end++)
            whole = whole && add_path(check, graph, order[end], &book->paths, &why);
        bundle.count = end - first;
        if (whole)
            PUSH(book->bundles, bundle);
        if (!whole ||
            !inspect_paths(&inspector, &book->paths, bundle.first, bundle.count, bundle.state, &why))
            blame(check, &bundle, &why);
        readable &= whole;
    }
    inspector_free(&inspector);
    free(order);
    return readable;
}

void routes_free(RouteBook *book)
{
    paths_free(&book->paths);
    free(book->bundles.at);
    *book = (RouteBook){0};
}

static void overlay(const RouteBook *book, int scope, int state, const Bundle **chosen)
{
    int low = 0;
    for (int high = book->bundles.count; low < high;) {
        int middle = low + (high - low) / 2;
        if (compare_keys(scope, state, &book->bundles.at[middle]) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < book->bundles.count && compare_keys(scope, state, &book->bundles.at[low]) == 0; low++)
        chosen[book->bundles.at[low].pair] = &book->bundles.at[low];
}

void routes_choose(const Check *check, const RouteBook *book, int matrix, int state, const Bundle **chosen)
{
    CLEAR(chosen, check->demands.count);
    overlay(book, SCOPE_EVERY, NORMAL_STATE, chosen);
    overlay(book, matrix, NORMAL_STATE, chosen);
    if (state == NORMAL_STATE)
        return;
    overlay(book, SCOPE_EVERY, state, chosen);
    overlay(book, matrix, state, chosen);
}

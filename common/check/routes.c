/* From `route` and `reroute` records to bundles of paths. */
#include "check/routes.h"

static int compare_keys(int scope, int failure, const Bundle *bundle)
{
    return scope != bundle->scope ? scope - bundle->scope : failure - bundle->failure;
}

static int failure_number(const Check *check, const Route *route)
{
    Failure failure = route->failure;
    return failure.kind == FAILURE_NONE   ? NO_FAILURE
           : failure.kind == FAILURE_LINK ? failure.index
                                          : check->graph.link_count + failure.index;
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
    if (route->failure.kind != FAILURE_NONE && !check->rules.restore)
        return fail_with(error, STATUS_NO, "the plan reroutes it, but lacks the result 'restore links'");
    return true;
}

static bool add_path(const Check *check, const Route *route, Paths *paths, Error *error)
{
    const Network *network = &check->stream->network;
    const int *links = route_links(&check->stream->plan, route);
    int node = network->pairs.at[route->pair].source, first = paths->arcs.count;
    for (int h = 0; h < route->hops; h++) {
        int arc = graph_arc_from(&check->graph, links[h], node);
        if (arc < 0)
            return fail_with(error, STATUS_NO, "a path takes link %s, which does not lead out of node %s",
                             network->links.at[links[h]].id, network->nodes.at[node].name);
        PUSH(paths->arcs, arc);
        node = check->graph.arcs[arc].head;
    }
    PUSH(paths->list, (Path){route->pair, first, route->hops, route->fraction});
    return true;
}

static void blame(Check *check, const Route *route, const Error *why)
{
    Phrase when = case_phrase(check, route->scope, NULL, failure_number(check, route));
    check_fault(check, "pair %s%s%s: %s", commodity_phrase(check, route->pair).text, *when.text ? " " : "",
                when.text, why->message);
}

bool routes_read(Check *check, RouteBook *book)
{
    const Plan *plan = &check->stream->plan;
    const Route **order = sorted_routes(plan);
    Inspector inspector = inspector_new(check);
    Error why;
    bool readable = true;
    for (int first = 0, end = 0; first < plan->routes.count; first = end) {
        const Route *route = order[first];
        Bundle bundle = {route->scope, failure_number(check, route), route->pair, book->paths.list.count, 0};
        bool whole = is_in_place(check, route, &why);
        for (; end < plan->routes.count && order[end]->pair == route->pair &&
               compare_keys(order[end]->scope, failure_number(check, order[end]), &bundle) == 0;
             end++)
            whole = whole && add_path(check, order[end], &book->paths, &why);
        bundle.count = end - first;
        if (whole)
            PUSH(book->bundles, bundle);
        if (!whole || !inspect_paths(&inspector, &book->paths, bundle.first, bundle.count,
                                     failure_number(check, route), &why))
            blame(check, route, &why);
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

static void overlay(const RouteBook *book, int scope, int failure, const Bundle **chosen)
{
    int low = 0;
    for (int high = book->bundles.count; low < high;) {
        int middle = low + (high - low) / 2;
        if (compare_keys(scope, failure, &book->bundles.at[middle]) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < book->bundles.count && compare_keys(scope, failure, &book->bundles.at[low]) == 0; low++)
        chosen[book->bundles.at[low].pair] = &book->bundles.at[low];
}

void routes_choose(const Check *check, const RouteBook *book, int matrix, int failure, const Bundle **chosen)
{
    CLEAR(chosen, check->demands.count);
    overlay(book, SCOPE_EVERY, NO_FAILURE, chosen);
    overlay(book, matrix, NO_FAILURE, chosen);
    if (failure == NO_FAILURE)
        return;
    overlay(book, SCOPE_EVERY, failure, chosen);
    overlay(book, matrix, failure, chosen);
}

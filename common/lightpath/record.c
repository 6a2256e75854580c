#include "lightpath/record.h"

#include "base/number.h"
#include "base/sort.h"
#include "routing/tidy.h"

void topology_to_installs(const Mesh *mesh, const VirtualTopology *topology, Plan *plan)
{
    for (int lane = 0; lane < mesh->lanes; lane++)
        if (topology->lightpaths[lane] > 0)
            PUSH(plan->installs, (Install){.link = lane, .capacity = 1, .count = topology->lightpaths[lane]});
}

/* Adds the routes from order[*next] on that have this scope and pair. False where there are none. */
static bool take_routes(const Plan *plan, const int *order, int *next, int scope, int pair, Paths *routing)
{
    int first = *next;
    for (; *next < plan->routes.count; ++*next) {
        const Route *route = &plan->routes.at[order[*next]];
        if (route->scope != scope || route->pair != pair)
            break;
        paths_add(routing, pair, route->fraction, route_links(plan, route), route->hops);
    }
    return *next > first;
}

VirtualTopology topology_of_plan(const Mesh *mesh, const Plan *plan)
{
    int count = plan->routes.count, pairs = mesh->demands.count, next = 0;
    int *order = NEW(int, count),
        *common = NEW(int, pairs); /* by pair: where its routes for every matrix start */
    double *keys = NEW(double, count);
    for (int i = 0; i < count; i++)
        keys[i] = (double)plan->routes.at[i].scope * pairs + plan->routes.at[i].pair;
    sort_ascending(keys, count, order);
    Paths routing = {0};
    for (int d = 0; d < pairs; d++) {
        common[d] = next;
        take_routes(plan, order, &next, SCOPE_EVERY, d, &routing);
    }
    bool dynamic = next < count;
    RoutingTable routings = routing_table_new(dynamic ? mesh->series.count : 1, 1);
    for (int t = 0; t < routings.rows; t++) {
        paths_clear(&routing);
        for (int d = 0; d < pairs; d++)
            if (!take_routes(plan, order, &next, t, d, &routing))
                take_routes(plan, order, &(int){common[d]}, SCOPE_EVERY, d, &routing);
        routings.at[t] = route_set_new(&mesh->demands, &routing);
    }
    free(order);
    free(common);
    free(keys);
    return topology_of_table(mesh, routings);
}

/* Its id is "A>B", or a number where names are too long or make that ambiguous. */
static int add_link(Network *network, int a, int b, Error *error)
{
    const char *from = network->nodes.at[a].name, *to = network->nodes.at[b].name;
    char *id = text_format("%s>%s", from, to);
    if (text_name_fault(id) || network_find_link(network, id) >= 0) {
        free(id);
        id = text_format("L%d", network->links.count + 1);
    }
    int link = network_add_link(network, id, a, b, error);
    free(id);
    return link;
}

static void add_transceivers(Stream *stream)
{
    const Network *network = &stream->network;
    double *sent = NEW(double, network->nodes.count), *received = NEW(double, network->nodes.count);
    for (int i = 0; i < stream->plan.installs.count; i++) {
        const Install *install = &stream->plan.installs.at[i];
        sent[network->links.at[install->link].a] += install->count;
        received[network->links.at[install->link].b] += install->count;
    }
    for (int v = 0; v < network->nodes.count; v++)
        plan_add_record(&stream->plan, "transceivers",
                        (const char *[]){network->nodes.at[v].name, number_exact(sent[v]).text,
                                         number_exact(received[v]).text, NULL});
    free(sent);
    free(received);
}

/* Sets `link_of`, by lane. */
static bool add_links(Stream *stream, const Mesh *mesh, const VirtualTopology *topology, double capacity,
                      int *link_of, Error *error)
{
    Network *network = &stream->network;
    topology_to_installs(mesh, topology, &stream->plan);
    for (int i = 0; i < stream->plan.installs.count; i++) {
        Install *install = &stream->plan.installs.at[i];
        const Arc *arc = &mesh->graph.arcs[install->link];
        int link = add_link(network, mesh->stream_node[arc->tail], mesh->stream_node[arc->head], error);
        if (link < 0 || !link_add_module(&network->links.at[link], capacity, LIGHTPATH_COST, NULL, error))
            return false;
        install->link = link_of[arc->lane] = link;
        install->capacity = capacity;
    }
    return true;
}

/* The same routes on the stream's pairs and links. A pair whose paths use a lane without lightpaths has no
 * traffic here. */
static RouteSet *translate(const Mesh *mesh, const Demands *demands, const int *link_of, const Paths *paths)
{
    Paths own = {0};
    for (int first = 0, end; first < paths->list.count; first = end) {
        int list_count = own.list.count, arc_count = own.arcs.count;
        bool open = true;
        end = paths_commodity_end(paths, first);
        for (const Path *path = paths->list.at + first; path < paths->list.at + end; path++) {
            paths_push(&own, mesh->stream_pair[path->commodity], path->fraction, path_arcs(paths, path),
                       path->hops);
            for (int *arc = own.arcs.at + own.arcs.count - path->hops; arc < own.arcs.at + own.arcs.count;
                 arc++)
                open &= (*arc = link_of[*arc]) >= 0;
        }
        if (!open) {
            own.list.count = list_count;
            own.arcs.count = arc_count;
        }
    }
    return route_set_new(demands, &own);
}

static RoutingTable translate_all(const Mesh *mesh, const Demands *demands, const int *link_of,
                                  const RoutingTable *routings)
{
    RoutingTable table = routing_table_new(routings->rows, 1);
    Index seen = {0}; /* the first row of each route set */
    for (int t = 0; t < routings->rows; t++) {
        int same = index_find(&seen, &routings->at[t], sizeof(RouteSet *));
        if (same >= 0) {
            route_set_keep(&table.at[t], table.at[same]);
        } else {
            table.at[t] = translate(mesh, demands, link_of, &routings->at[t]->paths);
            index_add(&seen, &routings->at[t], sizeof(RouteSet *), t);
        }
    }
    index_free(&seen);
    return table;
}

static void add_routes(Stream *stream, const Series *series, const LightpathProblem *problem,
                       const VirtualTopology *topology, const int *link_of)
{
    const Network *network = &stream->network;
    Graph graph = graph_of_links(network);
    Demands demands = demands_of_pairs(&graph, network);
    for (int d = 0; d < demands.count; d++)
        demands.commodities[d].hops = network->pairs.at[d].hops;
    double *capacity = NEW(double, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        capacity[e] = stream->plan.installs.at[e].count * stream->plan.installs.at[e].capacity;
    TidySetup setup = {.problem = {.demands = &demands,
                                   .series = series,
                                   .one_routing = problem->model.routing == ROUTING_STATIC,
                                   .unsplittable = problem->model.unsplittable,
                                   .seed = problem->limits.seed,
                                   .deadline = problem->limits.deadline},
                       .capacity = capacity};
    RoutingTable routings = translate_all(problem->mesh, &demands, link_of, &topology->routings);
    tidy_to_plan(&setup, &routings, &stream->plan);
    routing_table_free(&routings);
    free(capacity);
    demands_free(&demands);
    graph_free(&graph);
}

bool record_topology(Stream *stream, const Series *series, const LightpathProblem *problem,
                     const VirtualTopology *topology, double capacity, Error *error)
{
    plan_free(&stream->plan);
    network_clear_links(&stream->network);
    stream->network.link_model = LINKS_DIRECTED;
    int *link_of = NEW(int, problem->mesh->lanes);
    for (int lane = 0; lane < problem->mesh->lanes; lane++)
        link_of[lane] = -1;
    bool ok = add_links(stream, problem->mesh, topology, capacity, link_of, error);
    if (ok) {
        add_routes(stream, series, problem, topology, link_of);
        add_transceivers(stream);
    }
    free(link_of);
    return ok;
}

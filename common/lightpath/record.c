#include "lightpath/record.h"

#include "base/number.h"
#include "base/sort.h"

void topology_to_installs(const Mesh *mesh, const Topology *topology, Plan *plan)
{
    for (int lane = 0; lane < mesh->lanes; lane++)
        if (topology->lightpaths[lane] > 0)
            PUSH(plan->installs, (Install){.link = lane, .capacity = 1, .count = topology->lightpaths[lane]});
}

/* A dynamic plan has routes for each matrix, but only for the pairs that have traffic in it. */
void topology_to_routes(const Mesh *mesh, const Topology *topology, Routing routing, Plan *plan)
{
    bool dynamic = routing == ROUTING_DYNAMIC;
    for (int t = 0; t < (dynamic ? mesh->series.count : 1); t++) {
        const Paths *paths = topology_routing(topology, t);
        for (const Path *path = paths->list.at; path < paths->list.at + paths->list.count; path++) {
            Route route = {.scope = dynamic ? t : SCOPE_EVERY,
                           .pair = path->commodity,
                           .hops = path->hops,
                           .fraction = path->fraction};
            if (!dynamic || series_row(&mesh->series, t)[path->commodity] > 0)
                plan_add_route(plan, route, path_arcs(paths, path));
        }
    }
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

Topology topology_of_plan(const Mesh *mesh, const Plan *plan)
{
    int count = plan->routes.count, pairs = mesh->demands.count, next = 0;
    int *order = NEW(int, count),
        *common = NEW(int, pairs); /* by pair: where its routes for every matrix start */
    double *keys = NEW(double, count);
    for (int i = 0; i < count; i++)
        keys[i] = (double)plan->routes.at[i].scope * pairs + plan->routes.at[i].pair;
    sort_ascending(keys, count, order);
    Topology topology = topology_new(mesh);
    Paths routing = {0};
    for (int d = 0; d < pairs; d++) {
        common[d] = next;
        take_routes(plan, order, &next, SCOPE_EVERY, d, &routing);
    }
    bool dynamic = next < count;
    if (!dynamic)
        topology_add_routing(&topology, &routing);
    for (int t = 0; dynamic && t < mesh->series.count; t++) {
        paths_clear(&routing);
        for (int d = 0; d < pairs; d++)
            if (!take_routes(plan, order, &next, t, d, &routing))
                take_routes(plan, order, &(int){common[d]}, SCOPE_EVERY, d, &routing);
        topology.routing_of[t] = topology_add_routing(&topology, &routing);
    }
    topology_size(mesh, &topology);
    paths_free(&routing);
    free(order);
    free(common);
    free(keys);
    return topology;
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

bool record_topology(Stream *stream, const Mesh *mesh, const Topology *topology, Routing routing,
                     double capacity, Error *error)
{
    Network *network = &stream->network;
    Plan *plan = &stream->plan;
    plan_free(plan);
    network_clear_links(network);
    network->link_model = LINKS_DIRECTED;
    topology_to_installs(mesh, topology, plan);
    topology_to_routes(mesh, topology, routing, plan);
    int *link_of = NEW(int, mesh->lanes);
    bool ok = true;
    for (int i = 0; ok && i < plan->installs.count; i++) {
        Install *install = &plan->installs.at[i];
        const Arc *arc = &mesh->graph.arcs[install->link];
        int link = add_link(network, mesh->stream_node[arc->tail], mesh->stream_node[arc->head], error);
        ok = link >= 0 && link_add_module(&network->links.at[link], capacity, LIGHTPATH_COST, NULL, error);
        install->link = link_of[arc->lane] = link;
        install->capacity = capacity;
    }
    for (int i = 0; i < plan->routes.count; i++)
        plan->routes.at[i].pair = mesh->stream_pair[plan->routes.at[i].pair];
    for (int i = 0; i < plan->route_links.count; i++)
        plan->route_links.at[i] = link_of[plan->route_links.at[i]];
    free(link_of);
    if (ok)
        add_transceivers(stream);
    return ok;
}

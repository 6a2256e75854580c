#include "check/candidate.h"

#include "base/tolerance.h"
#include "base/vector.h"

struct InspectedRoutes {
    int users;
    RouteSet *routes;
    bool keeps_spread; /* its diversification was inspected too */
    int *first;        /* commodity k has the paths from first[k] to first[k + 1] */
    Ints unrouted;
    int lane_count;
    Ints *crossing; /* by lane: the commodities on it. Made when first needed */
    int matrix;     /* of `load`, or -1 */
    double *load;
};

static void release(InspectedRoutes *normal)
{
    if (!normal || --normal->users > 0)
        return;
    route_set_keep(&normal->routes, NULL);
    int_lists_free(normal->crossing, normal->crossing ? normal->lane_count : 0);
    free(normal->first);
    free(normal->unrouted.at);
    free(normal->load);
    free(normal);
}

RoutingVerifier verifier_new(const Certifier *network)
{
    return (RoutingVerifier){.network = network,
                             .inspector = inspector_new(network->check, network->demands.graph),
                             .moved = NEW(long long, network->demands.count),
                             .added = NEW(double, network->demands.graph->lane_count)};
}

void verifier_free(RoutingVerifier *verifier)
{
    inspector_free(&verifier->inspector);
    release(verifier->last);
    free(verifier->moved);
    free(verifier->added);
}

void verified_routing_free(VerifiedRouting *routing)
{
    release(routing->normal);
    route_set_keep(&routing->reroutes, NULL);
}

/* NULL where they break a rule. */
static InspectedRoutes *inspect_normal(RoutingVerifier *verifier, RouteSet *routes)
{
    const Demands *demands = &verifier->network->demands;
    InspectedRoutes *normal = NEW(InspectedRoutes, 1);
    *normal = (InspectedRoutes){.users = 1,
                                .keeps_spread = verifier->network->state == NORMAL_STATE,
                                .first = NEW(int, demands->count + 1),
                                .lane_count = demands->graph->lane_count,
                                .matrix = -1,
                                .load = NEW(double, demands->graph->lane_count)};
    route_set_keep(&normal->routes, routes);
    Error why;
    verifier->inspector.ignores_spread = !normal->keeps_spread;
    if (!inspect_routing(&verifier->inspector, &routes->paths, NORMAL_STATE, &normal->unrouted, &why)) {
        release(normal);
        return NULL;
    }
    for (int p = 0; p < routes->paths.list.count; p++)
        normal->first[routes->paths.list.at[p].commodity + 1]++;
    for (int k = 0; k < demands->count; k++)
        normal->first[k + 1] += normal->first[k];
    return normal;
}

bool verifier_accept(RoutingVerifier *verifier, RouteSet *normal, RouteSet *reroutes,
                     VerifiedRouting *routing)
{
    int state = verifier->network->state;
    if (!normal || (reroutes && state == NORMAL_STATE))
        return false;
    if (!verifier->last || verifier->last->routes != normal ||
        (state == NORMAL_STATE && !verifier->last->keeps_spread)) {
        release(verifier->last);
        verifier->last = inspect_normal(verifier, normal);
    }
    Error why;
    if (!verifier->last ||
        (reroutes && !inspect_routing(&verifier->inspector, &reroutes->paths, state, NULL, &why)))
        return false;
    *routing = (VerifiedRouting){verifier->last, NULL};
    verifier->last->users++;
    route_set_keep(&routing->reroutes, reroutes);
    return true;
}

static void add_paths(const Graph *graph, const Paths *paths, int first, int end, const double *volumes,
                      double sign, double *load)
{
    for (const Path *path = paths->list.at + first; first < end; first++, path++) {
        double volume = sign * path->fraction * volumes[path->commodity];
        for (int h = 0; h < path->hops; h++)
            load[graph->arcs[path_arcs(paths, path)[h]].lane] += volume;
    }
}

static const Ints *commodities_on(InspectedRoutes *normal, const Graph *graph, int lane)
{
    const Paths *paths = &normal->routes->paths;
    if (!normal->crossing) {
        normal->crossing = NEW(Ints, graph->lane_count);
        for (int p = 0; p < paths->list.count; p++)
            for (int h = 0; h < paths->list.at[p].hops && paths->list.at[p].fraction > 0; h++)
                PUSH(normal->crossing[graph->arcs[path_arcs(paths, &paths->list.at[p])[h]].lane],
                     paths->list.at[p].commodity);
    }
    return &normal->crossing[lane];
}

/* Takes the commodity off its normal routes. False where that is done already. */
static bool move(RoutingVerifier *verifier, const InspectedRoutes *normal, int k, const double *volumes,
                 double *load)
{
    if (verifier->moved[k] == verifier->stamp)
        return false;
    verifier->moved[k] = verifier->stamp;
    add_paths(verifier->network->demands.graph, &normal->routes->paths, normal->first[k],
              normal->first[k + 1], volumes, -1, load);
    return true;
}

static bool have_all_moved(const RoutingVerifier *verifier, const Ints *commodities, const double *volumes)
{
    for (int i = 0; i < commodities->count; i++)
        if (volumes[commodities->at[i]] > 0 && verifier->moved[commodities->at[i]] != verifier->stamp)
            return false;
    return true;
}

double verifier_load(RoutingVerifier *verifier, const VerifiedRouting *routing, const TrafficCase *traffic,
                     double *load)
{
    const Certifier *network = verifier->network;
    const Graph *graph = network->demands.graph;
    const Ints *excused = &network->check->states.at[network->state].excused;
    const double *volumes = traffic->volumes;
    InspectedRoutes *normal = routing->normal;
    if (normal->matrix != traffic->matrix) {
        CLEAR(normal->load, graph->lane_count);
        add_paths(graph, &normal->routes->paths, 0, normal->routes->paths.list.count, volumes, 1,
                  normal->load);
        normal->matrix = traffic->matrix;
    }
    COPY(load, normal->load, graph->lane_count);
    verifier->stamp++;
    for (int i = 0; i < excused->count; i++)
        move(verifier, normal, excused->at[i], volumes, load);
    for (int i = 0; i < traffic->stranded->count; i++)
        move(verifier, normal, traffic->stranded->at[i], volumes, load);
    const Paths *reroutes = routing->reroutes ? &routing->reroutes->paths : &(Paths){0};
    double *added = verifier->added;
    CLEAR(added, graph->lane_count);
    for (int first = 0, end; first < reroutes->list.count; first = end) {
        end = paths_commodity_end(reroutes, first);
        if (move(verifier, normal, reroutes->list.at[first].commodity, volumes, load))
            add_paths(graph, reroutes, first, end, volumes, 1, added);
    }
    double fullest = have_all_moved(verifier, &normal->unrouted, volumes) ? 0 : INFINITY;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        double capacity = network->capacity[lane];
        if (load[lane] <=
            TOLERANCE_ROUNDING * normal->load[lane]) /* what rounding leaves of a load that has gone */
            load[lane] = 0;
        load[lane] += added[lane];
        if (capacity <= 0 && normal->load[lane] > 0 && load[lane] <= 0 &&
            !have_all_moved(verifier, commodities_on(normal, graph, lane), volumes))
            fullest = INFINITY;
        if (load[lane] > 0)
            fullest = greater(fullest, capacity > 0 ? load[lane] / capacity : INFINITY);
    }
    return fullest;
}

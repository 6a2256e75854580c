#include "lightpath/topology.h"

#include "base/vector.h"

VirtualTopology topology_of_table(const Mesh *mesh, RoutingTable routings)
{
    VirtualTopology topology = {.lightpaths = NEW(double, mesh->lanes), .routings = routings};
    double *load = NEW(double, mesh->lanes);
    for (int t = 0; t < mesh->series.count; t++) {
        paths_load(topology_routing(&topology, t), &mesh->graph, series_row(&mesh->series, t), load);
        vector_raise(topology.lightpaths, load, mesh->lanes);
    }
    for (int lane = 0; lane < mesh->lanes; lane++)
        topology.lightpaths[lane] = lightpaths_for(topology.lightpaths[lane]);
    topology.total = vector_sum(topology.lightpaths, mesh->lanes);
    free(load);
    return topology;
}

VirtualTopology topology_of_routing(const Mesh *mesh, Paths *routing)
{
    RoutingTable routings = routing_table_new(1, 1);
    routings.at[0] = route_set_new(&mesh->demands, routing);
    return topology_of_table(mesh, routings);
}

Oracle *topology_oracle(const Mesh *mesh, RoutingModel model, uint64_t seed, Deadline deadline)
{
    return oracle_new(&(OracleSetup){.demands = &mesh->demands,
                                     .series = &mesh->series,
                                     .one_routing = model.routing == ROUTING_STATIC,
                                     .unsplittable = model.unsplittable,
                                     .seed = seed,
                                     .deadline = deadline});
}

static double add_lightpaths(void *context, int lane, double required)
{
    double *lightpaths = context;
    return lightpaths[lane] = greater(lightpaths[lane], ceil(required));
}

bool topology_grow(Oracle *oracle, OracleQuery query, double *lightpaths)
{
    query.grow = add_lightpaths;
    query.context = lightpaths;
    return oracle_check(oracle, lightpaths, query) == ORACLE_FEASIBLE;
}

VirtualTopology topology_of_oracle(const Mesh *mesh, const Oracle *oracle, const double *lightpaths)
{
    VirtualTopology topology = {.lightpaths = NEW(double, mesh->lanes),
                                .routings = routing_table_copy(&oracle->routings)};
    for (int lane = 0; lane < mesh->lanes; lane++)
        topology.lightpaths[lane] = lesser(lightpaths[lane], lightpaths_for(oracle->required[lane]));
    topology.total = vector_sum(topology.lightpaths, mesh->lanes);
    return topology;
}

VirtualTopology topology_copy(const Mesh *mesh, const VirtualTopology *topology)
{
    return (VirtualTopology){CLONE(topology->lightpaths, mesh->lanes), topology->total,
                             routing_table_copy(&topology->routings)};
}

bool topology_keep_better(VirtualTopology *best, VirtualTopology candidate)
{
    bool better = candidate.total < best->total;
    virtual_topology_free(better ? best : &candidate);
    if (better)
        *best = candidate;
    return better;
}

void virtual_topology_free(VirtualTopology *topology)
{
    routing_table_free(&topology->routings);
    free(topology->lightpaths);
    *topology = (VirtualTopology){0};
}

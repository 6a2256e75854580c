#include "lightpath/topology.h"

#include "base/vector.h"

Topology topology_new(const Mesh *mesh)
{
    return (Topology){.lightpaths = NEW(double, mesh->lanes), .routing_of = NEW(int, mesh->series.count)};
}

Topology topology_of_routing(const Mesh *mesh, Paths routing)
{
    Topology topology = topology_new(mesh);
    PUSH(topology.routings, routing);
    topology_size(mesh, &topology);
    return topology;
}

Topology topology_direct(const Mesh *mesh)
{
    Paths routing = {0};
    mesh_direct_routing(mesh, &routing);
    return topology_of_routing(mesh, routing);
}

Topology topology_copy(const Mesh *mesh, const Topology *topology)
{
    Topology copy = {.lightpaths = CLONE(topology->lightpaths, mesh->lanes),
                     .total = topology->total,
                     .routing_of = CLONE(topology->routing_of, mesh->series.count)};
    for (int i = 0; i < topology->routings.count; i++)
        topology_add_routing(&copy, &topology->routings.at[i]);
    return copy;
}

int topology_add_routing(Topology *topology, const Paths *routing)
{
    int paths = routing->list.count, arcs = routing->arcs.count;
    PUSH(topology->routings, (Paths){{CLONE(routing->list.at, paths), paths, paths},
                                     {CLONE(routing->arcs.at, arcs), arcs, arcs}});
    return topology->routings.count - 1;
}

void topology_size(const Mesh *mesh, Topology *topology)
{
    double *load = NEW(double, mesh->lanes);
    CLEAR(topology->lightpaths, mesh->lanes);
    for (int t = 0; t < mesh->series.count; t++) {
        paths_load(topology_routing(topology, t), &mesh->graph, series_row(&mesh->series, t), load);
        vector_raise(topology->lightpaths, load, mesh->lanes);
    }
    for (int lane = 0; lane < mesh->lanes; lane++)
        topology->lightpaths[lane] = lightpaths_for(topology->lightpaths[lane]);
    topology->total = vector_sum(topology->lightpaths, mesh->lanes);
    free(load);
}

bool topology_keep_better(Topology *best, Topology candidate)
{
    bool better = candidate.total < best->total;
    topology_free(better ? best : &candidate);
    if (better)
        *best = candidate;
    return better;
}

void topology_free(Topology *topology)
{
    for (int i = 0; i < topology->routings.count; i++)
        paths_free(&topology->routings.at[i]);
    free(topology->routings.at);
    free(topology->lightpaths);
    free(topology->routing_of);
    *topology = (Topology){0};
}

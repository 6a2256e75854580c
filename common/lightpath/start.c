#include "lightpath/start.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

static int busiest_node(const Mesh *mesh)
{
    double *peaks = NEW(double, 2 * mesh->nodes);
    mesh_node_peaks(mesh, peaks);
    int best = 0;
    for (int v = 1; v < mesh->nodes; v++)
        best = peaks[v] + peaks[mesh->nodes + v] > peaks[best] + peaks[mesh->nodes + best] ? v : best;
    free(peaks);
    return best;
}

/* Pairs with a peak under `small` go by way of the hub. */
static VirtualTopology hub_topology(const Mesh *mesh, const double *peak, int hub, double small)
{
    Paths routing = {0};
    for (int d = 0; d < mesh->demands.count; d++) {
        const Commodity *pair = &mesh->demands.commodities[d];
        if (peak[d] >= small || pair->hops == 1 || pair->source == hub || pair->target == hub)
            paths_push(&routing, d, 1, (int[]){mesh_lane(mesh, pair->source, pair->target)}, 1);
        else
            paths_push(&routing, d, 1,
                       (int[]){mesh_lane(mesh, pair->source, hub), mesh_lane(mesh, hub, pair->target)}, 2);
    }
    return topology_of_routing(mesh, &routing);
}

VirtualTopology start_topology(const Mesh *mesh)
{
    double *peak = series_envelope(&mesh->series);
    int hub = busiest_node(mesh);
    VirtualTopology best = hub_topology(mesh, peak, hub, 0);
    /* A detour takes two lightpaths, so it pays for up to half of one. */
    topology_keep_better(&best, hub_topology(mesh, peak, hub, 0.5));
    topology_keep_better(&best, hub_topology(mesh, peak, hub, INFINITY));
    free(peak);
    return best;
}

/*
 * L lightpaths carry at most the L largest whole or partial lightpath loads of the pairs directly. The rest
 * of the traffic takes two or more, so L >= 2 x traffic - what goes directly. Returns the least such L.
 */
static double two_hop_bound(const double *matrix, int width)
{
    double *part = NEW(double, width), lightpaths = 0;
    int *order = NEW(int, width);
    for (int d = 0; d < width; d++) {
        lightpaths += floor(matrix[d]);
        part[d] = matrix[d] - floor(matrix[d]);
    }
    sort_descending(part, width, order);
    double need = 2 * vector_sum(matrix, width) * (1 - 2 * TOLERANCE_LOAD) - lightpaths;
    for (int i = 0; i < width && lightpaths < need; i++) {
        lightpaths++;
        need -= part[order[i]];
    }
    free(part);
    free(order);
    return lightpaths;
}

double start_bound(const Mesh *mesh)
{
    const double *largest = series_row(&mesh->series, mesh_largest_matrix(mesh));
    return greater(mesh_lightpath_bound(mesh), two_hop_bound(largest, mesh->series.width));
}

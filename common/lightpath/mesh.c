#include "lightpath/mesh.h"

#include <math.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_NODES = 300 };

/* Beyond this many in one matrix, TOLERANCE_LOAD is no longer a small part of one lightpath. */
#define MOST_LIGHTPATHS 1e8

double lightpaths_for(double load)
{
    return ceil(load * (1 - TOLERANCE_LOAD));
}

static int compare_names(const void *a, const void *b)
{
    return strcmp((*(const Node *const *)a)->name, (*(const Node *const *)b)->name);
}

/* A node without traffic is left out: as a hub it saves nothing over any node that it would serve. */
static bool add_nodes(Mesh *mesh, const Network *network, const double *envelope, Error *error)
{
    bool *busy = NEW(bool, network->nodes.count);
    for (int d = 0; d < network->pairs.count; d++)
        if (envelope[d] > 0)
            busy[network->pairs.at[d].source] = busy[network->pairs.at[d].target] = true;
    const Node **sorted = NEW(const Node *, network->nodes.count);
    int count = 0;
    for (int v = 0; v < network->nodes.count; v++)
        if (busy[v])
            sorted[count++] = &network->nodes.at[v];
    qsort(sorted, (size_t)count, sizeof *sorted, compare_names);
    mesh->stream_node = NEW(int, count);
    bool ok = count <= MOST_NODES ||
              fail(error,
                   "%d nodes have traffic, and a lightpath design takes at most %d; join some with "
                   "tm-aggregate --merge",
                   count, MOST_NODES);
    for (int v = 0; ok && v < count; v++) {
        mesh->stream_node[v] = (int)(sorted[v] - network->nodes.at);
        ok = network_add_node(&mesh->network, sorted[v]->name, error) >= 0;
    }
    mesh->nodes = mesh->network.nodes.count;
    free(sorted);
    free(busy);
    return ok;
}

static bool add_link(Mesh *mesh, int from, int to, Error *error)
{
    char *id = text_format("%d", mesh->lanes++);
    int link = network_add_link(&mesh->network, id, from, to, error);
    free(id);
    return link >= 0 && link_add_module(&mesh->network.links.at[link], 1, LIGHTPATH_COST, NULL, error);
}

static bool add_pair(Mesh *mesh, const Network *network, int original, int from, int to, Error *error)
{
    const Pair *pair = &network->pairs.at[original];
    if (pair->diversification > 0 && pair->diversification < 1)
        return fail(error,
                    "pair %s asks for diversification, which means nothing for lightpaths, whose fibres are "
                    "unknown; remove its diversification= field",
                    pair_text(network, original).text);
    int d = network_add_pair(&mesh->network, from, to, error);
    if (d < 0)
        return false;
    mesh->stream_pair[d] = original;
    mesh->network.pairs.at[d].hops = pair->hops < mesh->nodes - 1 ? pair->hops : 0;
    mesh->hop_limits |= mesh->network.pairs.at[d].hops > 0;
    return true;
}

static bool add_links_and_pairs(Mesh *mesh, const Network *network, const double *envelope, Error *error)
{
    mesh->network.link_model = LINKS_DIRECTED;
    mesh->stream_pair = NEW(int, network->pairs.count);
    for (int from = 0; from < mesh->nodes; from++)
        for (int to = 0; to < mesh->nodes; to++) {
            if (from == to)
                continue;
            int d = network_find_pair(network, mesh->stream_node[from], mesh->stream_node[to]);
            if (!add_link(mesh, from, to, error) ||
                (d >= 0 && envelope[d] > 0 && !add_pair(mesh, network, d, from, to, error)))
                return false;
        }
    return true;
}

/* Rounds to 36 bits, so that the same traffic in another unit leads the searches the same way. */
static double in_lightpaths(double volume, double capacity)
{
    int exponent;
    double mantissa = frexp(volume > 0 ? greater(volume / capacity, 1e-200) : 0, &exponent);
    return ldexp(rint(mantissa * 0x1p36), exponent - 36);
}

static bool add_series(Mesh *mesh, const Series *series, double capacity, Error *error)
{
    mesh->series = series_new(series->count, mesh->network.pairs.count);
    for (int t = 0; t < series->count; t++) {
        double total = vector_sum(series_row(series, t), series->width) / capacity;
        if (total > MOST_LIGHTPATHS)
            return fail(error,
                        "matrix %s would fill %s lightpaths, and the limit is %s; is --capacity in the "
                        "traffic's unit?",
                        series->labels[t], number_brief(total).text, number_brief(MOST_LIGHTPATHS).text);
        for (int d = 0; d < mesh->series.width; d++)
            series_row(&mesh->series, t)[d] =
                in_lightpaths(series_row(series, t)[mesh->stream_pair[d]], capacity);
    }
    return true;
}

bool mesh_build(Mesh *mesh, const Network *network, const Series *series, double capacity, Error *error)
{
    if (network->undirected_demands)
        return fail(error,
                    "a lightpath has a direction, and these demands have none; give the traffic of each "
                    "direction (tm-import --demands directed, and no tm-aggregate --undirected)");
    double *envelope = series_envelope(series);
    bool ok = add_nodes(mesh, network, envelope, error) &&
              add_links_and_pairs(mesh, network, envelope, error) &&
              add_series(mesh, series, capacity, error);
    free(envelope);
    if (!ok)
        return false;
    mesh->graph = graph_of_links(&mesh->network);
    mesh->demands = demands_of_pairs(&mesh->graph, &mesh->network);
    for (int d = 0; d < mesh->demands.count; d++)
        mesh->demands.commodities[d].hops = mesh->network.pairs.at[d].hops;
    return true;
}

void mesh_free(Mesh *mesh)
{
    network_free(&mesh->network);
    graph_free(&mesh->graph);
    demands_free(&mesh->demands);
    series_free(&mesh->series);
    free(mesh->stream_node);
    free(mesh->stream_pair);
}

int mesh_largest_matrix(const Mesh *mesh)
{
    double most = 0;
    int largest = 0;
    for (int t = 0; t < mesh->series.count; t++) {
        double total = vector_sum(series_row(&mesh->series, t), mesh->series.width);
        largest = total > most ? t : largest;
        most = greater(most, total);
    }
    return largest;
}

void mesh_node_peaks(const Mesh *mesh, double *peaks)
{
    int ends = 2 * mesh->nodes;
    double *sums = NEW(double, ends);
    CLEAR(peaks, ends);
    for (int t = 0; t < mesh->series.count; t++) {
        CLEAR(sums, ends);
        for (int d = 0; d < mesh->demands.count; d++) {
            sums[mesh->demands.commodities[d].source] += series_row(&mesh->series, t)[d];
            sums[mesh->nodes + mesh->demands.commodities[d].target] += series_row(&mesh->series, t)[d];
        }

        vector_raise(peaks, sums, ends);
    }
    free(sums);
}

static void count_transceivers(const Mesh *mesh, double *transmitters, double *receivers)
{
    double *peaks = NEW(double, 2 * mesh->nodes);
    mesh_node_peaks(mesh, peaks);
    *transmitters = *receivers = 0;
    for (int v = 0; v < mesh->nodes; v++) {
        *transmitters += lightpaths_for(peaks[v]);
        *receivers += lightpaths_for(peaks[mesh->nodes + v]);
    }
    free(peaks);
}

double mesh_reconfigurable_bound(const Mesh *mesh)
{
    double transmitters, receivers;
    count_transceivers(mesh, &transmitters, &receivers);
    return transmitters + receivers;
}

double mesh_lightpath_bound(const Mesh *mesh)
{
    double transmitters, receivers;
    count_transceivers(mesh, &transmitters, &receivers);
    return greater(transmitters, receivers);
}

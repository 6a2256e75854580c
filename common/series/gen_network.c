/* Made-up nodes and links, for traffic that comes without a network. */
#include "series/generate.h"

#include "stream/metrics.h"

bool generate_nodes(Network *network, int count, uint64_t seed, Error *error)
{
    Random random = {~seed}; /* apart from the traffic's draws */
    for (int i = 0; i < count; i++) {
        char name[16];
        snprintf(name, sizeof name, "n%d", i + 1);
        int v = network_add_node(network, name, error);
        if (v < 0)
            return false;
        network->nodes.at[v].x = (random_below(&random, 4500) - 2250) / 100.0;
        network->nodes.at[v].y = (random_below(&random, 2000) - 1000) / 100.0;
    }
    return true;
}

/* The nodes lie near the equator, where a degree is 111 km either way. */
static double kilometres(const Network *network, int a, int b)
{
    const Node *nodes = network->nodes.at;
    return round(111 * hypot(nodes[a].x - nodes[b].x, nodes[a].y - nodes[b].y));
}

static bool add_link(Network *network, int a, int b, bool *joined, Error *error)
{
    int count = network->nodes.count;
    if (joined[a * count + b])
        return true;
    joined[a * count + b] = joined[b * count + a] = true;
    char id[16];
    snprintf(id, sizeof id, "L%d", network->links.count + 1);
    double cost = 100 + kilometres(network, a, b);
    int e = network_add_link(network, id, a, b, error);
    return e >= 0 && link_add_module(&network->links.at[e], 1000, cost, NULL, error) &&
           link_add_module(&network->links.at[e], 4000, 2.5 * cost, NULL, error);
}

/* Puts each node into the ring where it adds the least length. */
static bool add_ring(Network *network, bool *joined, Error *error)
{
    int count = network->nodes.count, *next = NEW(int, count);
    for (int v = 1; v < count; v++) {
        int best = 0;
        double least = INFINITY;
        for (int a = 0; a < v; a++) {
            double detour =
                kilometres(network, a, v) + kilometres(network, v, next[a]) - kilometres(network, a, next[a]);
            best = detour < least ? a : best;
            least = fmin(least, detour);
        }
        next[v] = next[best];
        next[best] = v;
    }
    bool ok = true;
    for (int v = 0; ok && v < count; v++)
        ok = add_link(network, v, next[v], joined, error);
    free(next);
    return ok;
}

/* Each node in turn gets a link to the nearest node that it lacks one to. */
static bool add_chords(Network *network, int wanted, bool *joined, Error *error)
{
    int count = network->nodes.count;
    for (int a = 0; network->links.count < wanted; a = (a + 1) % count) {
        int nearest = -1;
        for (int b = 0; b < count; b++)
            if (b != a && !joined[a * count + b] &&
                (nearest < 0 || kilometres(network, a, b) < kilometres(network, a, nearest)))
                nearest = b;
        if (nearest >= 0 && !add_link(network, a, nearest, joined, error))
            return false;
    }
    return true;
}

bool generate_links(Network *network, double degree, Error *error)
{
    int count = network->nodes.count;
    bool *joined = NEW(bool, count *count);
    bool ok = add_ring(network, joined, error) &&
              add_chords(network, (int)round(fmin(degree, count - 1) * count / 2), joined, error);
    free(joined);
    return ok;
}

void generate_metrics(Network *network)
{
    for (int e = 0; e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        double length = fmax(1, kilometres(network, link->a, link->b));
        link_set_metric(link, (LinkMetric){length, length});
    }
}

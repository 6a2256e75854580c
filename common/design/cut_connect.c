/*
 * Partition inequalities on the links in use: joining p parts that all exchange traffic takes p - 1 links,
 * however small that traffic is, and still does after a failure that designs must survive. Partitions come
 * from merging the two parts with most between them, again and again.
 */
#include "design/cut_sets.h"

#include "base/tolerance.h"
#include "base/vector.h"

static int root_of(int *parent, int v)
{
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

/* Marks the nodes that have traffic, and returns into how many separate groups that ties them. */
static int count_groups(const DesignProblem *problem, int failed, bool *active)
{
    int *parent = NEW(int, problem->graph.node_count), groups = 0;
    for (int v = 0; v < problem->graph.node_count; v++)
        parent[v] = v;
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (problem->peak[k] <= 0 || pair->source == failed || pair->target == failed)
            continue;
        active[pair->source] = active[pair->target] = true;
        int source = root_of(parent, pair->source);
        parent[source] = root_of(parent, pair->target);
    }
    for (int v = 0; v < problem->graph.node_count; v++)
        groups += active[v] && parent[v] == v;
    free(parent);
    return groups;
}

/* A link between two parts; parallel ones become one. */
typedef struct {
    int a, b;
    double weight;
} Bridge;

typedef struct {
    int *part;    /* by node: a node that stands for its part */
    bool *active; /* by such a node */
    LIST(Bridge) bridges;
    int need;
    double given;
} Merging;

/* Merges part b into part a. `place` is scratch, by node, and zero between uses. */
static void merge(Merging *merging, int nodes, int a, int b, int *place)
{
    merging->need -= merging->active[a] && merging->active[b];
    merging->active[a] |= merging->active[b];
    for (int v = 0; v < nodes; v++)
        merging->part[v] = merging->part[v] == b ? a : merging->part[v];
    int kept = 0;
    for (int i = 0; i < merging->bridges.count; i++) {
        Bridge bridge = merging->bridges.at[i];
        bridge = (Bridge){merging->part[bridge.a], merging->part[bridge.b], bridge.weight};
        int other = bridge.a == a ? bridge.b : bridge.b == a ? bridge.a : -1;
        if (other == a) {
            merging->given -= bridge.weight;
        } else if (other >= 0 && place[other]) {
            merging->bridges.at[place[other] - 1].weight += bridge.weight;
        } else {
            merging->bridges.at[kept++] = bridge;
            if (other >= 0)
                place[other] = kept;
        }
    }
    merging->bridges.count = kept;
    CLEAR(place, nodes);
}

static void submit(Search *search, const bool *down, const int *part, int need)
{
    const Graph *graph = &search->problem->graph;
    Ints links = {0};
    for (int e = 0; e < graph->link_count; e++)
        if (!down[e] && part[graph->links[e].a] != part[graph->links[e].b])
            PUSH(links, e);
    cut_submit_open(search, &links, need);
    free(links.at);
}

static int choose_bridge(Search *search, const Merging *merging, double noise)
{
    int best = 0;
    double most = -INFINITY;
    for (int i = 0; i < merging->bridges.count; i++) {
        const Bridge *bridge = &merging->bridges.at[i];
        double gain = bridge->weight - (merging->active[bridge->a] && merging->active[bridge->b]) +
                      noise * random_real(&search->random);
        if (gain > most) {
            most = gain;
            best = i;
        }
    }
    return best;
}

static void contract(Search *search, Damage damage, double noise)
{
    const Graph *graph = &search->problem->graph;
    int nodes = graph->node_count, *place = NEW(int, nodes), *best_part = NEW(int, nodes), best_need = 0;
    bool *down = NEW(bool, graph->link_count);
    Merging merging = {.part = NEW(int, nodes), .active = NEW(bool, nodes)};
    merging.need = -count_groups(search->problem, damage.node, merging.active);
    for (int v = 0; v < nodes; v++) {
        merging.part[v] = v;
        merging.need += merging.active[v];
    }
    for (int e = 0; e < graph->link_count; e++) {
        down[e] = damage_hits(&damage, graph, e);
        if (!down[e] && search->open[e] > 0) {
            PUSH(merging.bridges, (Bridge){graph->links[e].a, graph->links[e].b, search->open[e]});
            merging.given += search->open[e];
        }
    }
    search->work += 20 * search->problem->demands.count + 20.0 * nodes * (nodes + merging.bridges.count);
    for (double deepest = 100 * TOLERANCE_CUT; merging.need > 0;) {
        double depth = (merging.need - merging.given) / sqrt(merging.bridges.count + 1.0);
        if (depth > deepest) {
            deepest = depth;
            best_need = merging.need;
            COPY(best_part, merging.part, nodes);
        }
        if (merging.bridges.count == 0)
            break;
        Bridge bridge = merging.bridges.at[choose_bridge(search, &merging, noise)];
        merge(&merging, nodes, bridge.a, bridge.b, place);
    }
    if (best_need)
        submit(search, down, best_part, best_need);
    void *arrays[] = {place, best_part, down, merging.part, merging.active, merging.bridges.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

void separate_connectivity(Search *search)
{
    int own;
    for (int i = 0; i < (search->at_root ? 8 : 1); i++)
        contract(search, NO_DAMAGE, i ? 0.3 : 0.001);
    for (int i = 0; i < (search->at_root ? search->problem->graph.node_count : 2); i++) {
        Damage damage = random_damage(search, &own);
        if (damage.node >= 0 || damage.link_count)
            contract(search, damage, 0.1);
    }
}

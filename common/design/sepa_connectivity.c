/*
 * Partition inequalities on the links in use (Grötschel, Monma and Stoer, 1992): in each failure state,
 * joining p parts that all exchange traffic takes p - 1 links, however small that traffic is. Partitions come
 * from merging the two parts with most between them, again and again.
 */
#include "design/cut_states.h"
#include "design/cuts.h"
#include "design/plugins.h"

#include "base/tolerance.h"
#include "base/vector.h"

static int root_of(int *parent, int v)
{
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

/* Marks the nodes that have traffic, and returns into how many separate groups that ties them. */
static int count_groups(const DesignProblem *problem, const FailureState *state, bool *active)
{
    int *parent = NEW(int, problem->graph.node_count), groups = 0;
    for (int v = 0; v < problem->graph.node_count; v++)
        parent[v] = v;
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (problem->peak[k] <= 0 || failure_state_excuses(state, k))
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
} PartLink;

typedef struct {
    int *part;    /* by node: a node that stands for its part */
    bool *active; /* by such a node */
    LIST(PartLink) links;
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
    for (int i = 0; i < merging->links.count; i++) {
        PartLink link = merging->links.at[i];
        link = (PartLink){merging->part[link.a], merging->part[link.b], link.weight};
        int other = link.a == a ? link.b : link.b == a ? link.a : -1;
        if (other == a) {
            merging->given -= link.weight;
        } else if (other >= 0 && place[other]) {
            merging->links.at[place[other] - 1].weight += link.weight;
        } else {
            merging->links.at[kept++] = link;
            if (other >= 0)
                place[other] = kept;
        }
    }
    merging->links.count = kept;
    CLEAR(place, nodes);
}

static void submit(DesignWorker *worker, const bool *down, const int *part, int need)
{
    const Graph *graph = &worker->problem->graph;
    Ints links = {0};
    for (int e = 0; e < graph->link_count; e++)
        if (!down[e] && part[graph->links[e].a] != part[graph->links[e].b])
            PUSH(links, e);
    cut_submit_open(worker, &links, need);
    free(links.at);
}

static int choose_link(DesignWorker *worker, const Merging *merging, double noise)
{
    int best = 0;
    double most = -INFINITY;
    for (int i = 0; i < merging->links.count; i++) {
        const PartLink *link = &merging->links.at[i];
        double gain = link->weight - (merging->active[link->a] && merging->active[link->b]) +
                      noise * random_real(&worker->mip->random);
        if (gain > most) {
            most = gain;
            best = i;
        }
    }
    return best;
}

static void contract(DesignWorker *worker, const FailureState *state, double noise)
{
    const Graph *graph = &worker->problem->graph;
    int nodes = graph->node_count, *place = NEW(int, nodes), *best_part = NEW(int, nodes), best_need = 0;
    bool *down = NEW(bool, graph->link_count);
    Merging merging = {.part = NEW(int, nodes), .active = NEW(bool, nodes)};
    merging.need = -count_groups(worker->problem, state, merging.active);
    for (int v = 0; v < nodes; v++) {
        merging.part[v] = v;
        merging.need += merging.active[v];
    }
    for (int e = 0; e < graph->link_count; e++) {
        down[e] = failure_state_has_link_down(state, e);
        if (!down[e] && worker->open[e] > 0) {
            PUSH(merging.links, (PartLink){graph->links[e].a, graph->links[e].b, worker->open[e]});
            merging.given += worker->open[e];
        }
    }
    worker->mip->work += 20 * worker->problem->demands.count + 20.0 * nodes * (nodes + merging.links.count);
    for (double best_efficacy = 100 * TOLERANCE_CUT; merging.need > 0;) {
        double efficacy = (merging.need - merging.given) / sqrt(merging.links.count + 1.0);
        if (efficacy > best_efficacy) {
            best_efficacy = efficacy;
            best_need = merging.need;
            COPY(best_part, merging.part, nodes);
        }
        if (merging.links.count == 0)
            break;
        PartLink link = merging.links.at[choose_link(worker, &merging, noise)];
        merge(&merging, nodes, link.a, link.b, place);
    }
    if (best_need)
        submit(worker, down, best_part, best_need);
    void *arrays[] = {place, best_part, down, merging.part, merging.active, merging.links.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    int failures = !worker->cut_states->failures.count ? 0
                   : mip->at_root                      ? worker->problem->graph.node_count
                                                       : 2;
    for (int i = 0; i < (mip->at_root ? 8 : 1); i++)
        contract(worker, worker->problem->states.at, i ? 0.3 : 0.001);
    for (int i = 0; i < failures && !deadline_passed(mip->deadline); i++)
        contract(worker, cut_states_pick(worker->cut_states, worker->capacity, &mip->random), 0.1);
}

const Separator sepa_connectivity = {{.name = "connectivity"}, separate, .share = 0.03, .root_share = 1};

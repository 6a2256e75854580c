/*
 * k-partition inequalities (Bienstock and Günlük, 1996). Split the nodes into parts, round each part's
 * cut-set inequality, and add them up. Every link between parts then counts twice, so an odd total can be
 * halved and rounded up once more. That is stronger than rounding the traffic between the parts as a whole.
 */
#include "design/node_sets.h"
#include "design/plugins.h"

#include "base/index.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_PARTS = 5 };

typedef struct {
    int count;
    int *part; /* by node */
    NodeSet members[MOST_PARTS];
    SetRating ratings[MOST_PARTS];
} Partition;

/* Adds half the part's rounded inequality to `sum`. */
static void add_part(DesignWorker *worker, const bool *inside, double divisor, Knapsack *sum)
{
    const DesignProblem *problem = worker->problem;
    MetricInequality metric = cut_set_metric(worker, inside, problem->states.at);
    Knapsack own;
    if (knapsack_of_metric(worker, &metric, &own)) {
        double ratio = own.need / divisor, need = ceil(ratio),
               part = greater(ratio - (need - 1), TOLERANCE_ROUNDING);
        sum->need += need / 2;
        for (int i = 0; i < own.links.count; i++)
            for (int j = problem->links[own.links.at[i]].first; j < problem->links[own.links.at[i]].end; j++)
                sum->value[j] += lesser(need, mir(own.value[j] / divisor, part)) / 2;
        knapsack_free(&own);
    }
    free(metric.links.at);
}

static void submit_partition(DesignWorker *worker, const int *part, int parts, double divisor)
{
    const DesignProblem *problem = worker->problem;
    const Graph *graph = &problem->graph;
    Knapsack sum = {.value = NEW(double, problem->offers.count)};
    bool *inside = NEW(bool, graph->node_count);
    for (int p = 0; p < parts; p++) {
        for (int v = 0; v < graph->node_count; v++)
            inside[v] = part[v] == p;
        add_part(worker, inside, divisor, &sum);
    }
    for (int e = 0; e < graph->link_count; e++)
        if (part[graph->links[e].a] != part[graph->links[e].b] &&
            problem->links[e].first < problem->links[e].end)
            PUSH(sum.links, e);
    if (sum.need > 0)
        cut_knapsack(worker, &sum);
    knapsack_free(&sum);
    free(inside);
}

/* The violation of the best halved sum, where parts a and b stand as given instead. */
static double rate(const NodeSets *sets, const Partition *partition, int a, const SetRating *as_a, int b,
                   const SetRating *as_b, int *size)
{
    double best = -INFINITY;
    for (int c = 0; c < sets->sizes; c++) {
        double violation = 0;
        unsigned need = 0;
        for (int p = 0; p < partition->count; p++) {
            const SetRating *rating = p == a ? as_a : p == b ? as_b : &partition->ratings[p];
            violation += rating->need[c] ? rating->violation[c] : -1;
            need += (unsigned)rating->need[c];
        }
        if (violation + need % 2 > best) {
            best = violation + need % 2;
            *size = c;
        }
    }
    return best / 2;
}

static void assign(DesignWorker *worker, Partition *partition, int v, int to)
{
    if (partition->part[v] == to)
        return;
    if (partition->part[v] >= 0)
        node_set_move(worker, &partition->members[partition->part[v]], v);
    node_set_move(worker, &partition->members[to], v);
    partition->part[v] = to;
}

/* Part 0 takes all but some recently tight sets and single nodes. */
static bool start_partition(DesignWorker *worker, Partition *partition)
{
    const NodeSets *sets = worker->node_sets;
    int *part = NEW(int, sets->nodes);
    for (int p = 1; p < partition->count; p++) {
        if (sets->tight.count == 0 || random_below(&worker->mip->random, 3) == 0) {
            part[random_below(&worker->mip->random, sets->nodes)] = p;
            continue;
        }
        const bool *tight = sets->tight.at[random_below(&worker->mip->random, sets->tight.count)];
        int size = 0;
        for (int v = 0; v < sets->nodes; v++)
            size += tight[v];
        for (int v = 0; v < sets->nodes; v++)
            if (tight[v] == (2 * size < sets->nodes))
                part[v] = p;
    }
    for (int v = 0; v < sets->nodes; v++)
        assign(worker, partition, v, part[v]);
    free(part);
    bool full = true;
    for (int p = 0; p < partition->count; p++) {
        partition->ratings[p] = node_set_rating(worker, &partition->members[p], -1);
        full &= partition->members[p].size > 0;
    }
    return full;
}

/* Moves one node across a link, to where the rating is best. Returns that, or -INFINITY if none may move. */
static double step(DesignWorker *worker, Partition *partition, int *free_at, int now, int *size)
{
    const Graph *graph = &worker->problem->graph;
    unsigned *beside = NEW(unsigned, graph->node_count); /* a bit for each part that a node has a link to */
    for (int e = 0; e < graph->link_count; e++)
        if (worker->capacity[e] > 0) {
            beside[graph->links[e].a] |= 1U << partition->part[graph->links[e].b];
            beside[graph->links[e].b] |= 1U << partition->part[graph->links[e].a];
        }
    double best = -INFINITY;
    int best_node = -1, best_part = 0, own_size = 0;
    for (int v = 0; v < graph->node_count; v++) {
        int from = partition->part[v];
        if (free_at[v] > now || partition->members[from].size == 1 || !(beside[v] & ~(1U << from)))
            continue;
        SetRating without = node_set_rating(worker, &partition->members[from], v);
        for (int to = 0; to < partition->count; to++) {
            if (to == from || !(beside[v] >> to & 1))
                continue;
            SetRating with = node_set_rating(worker, &partition->members[to], v);
            double score = rate(worker->node_sets, partition, from, &without, to, &with, &own_size);
            if (score > best) {
                best = score;
                best_node = v;
                best_part = to;
                *size = own_size;
            }
        }
    }
    free(beside);
    if (best_node >= 0) {
        int from = partition->part[best_node];
        assign(worker, partition, best_node, best_part);
        partition->ratings[from] = node_set_rating(worker, &partition->members[from], -1);
        partition->ratings[best_part] = node_set_rating(worker, &partition->members[best_part], -1);
        free_at[best_node] = now + 3 + random_below(&worker->mip->random, 4);
    }
    return best;
}

static void walk(DesignWorker *worker, Partition *partition, Index *seen)
{
    const NodeSets *sets = worker->node_sets;
    int *free_at = NEW(int, 2 * sets->nodes), *best = free_at + sets->nodes, size = 0, best_size = -1;
    double rating = rate(sets, partition, -1, NULL, -1, NULL, &size), best_rating = 0.02;
    uint64_t best_hash = 0;
    for (int now = 0; now < 6 + sets->nodes / 4 && rating > -INFINITY; now++) {
        uint64_t hash = 0;
        for (int p = 0; p < partition->count; p++)
            hash += partition->members[p].hash;
        if (rating > best_rating && index_find(seen, &hash, sizeof hash) < 0) {
            best_rating = rating;
            best_size = size;
            best_hash = hash;
            COPY(best, partition->part, sets->nodes);
        }
        rating = step(worker, partition, free_at, now, &size);
    }
    if (best_size >= 0) {
        index_add(seen, &best_hash, sizeof best_hash, 0);
        submit_partition(worker, best, partition->count, sets->size[best_size]);
    }
    free(free_at);
}

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    const DesignProblem *problem = worker->problem;
    const NodeSets *sets = node_sets_of(worker, problem->states.at);
    if (!sets || sets->nodes < 3)
        return;
    Partition partition = {.part = NEW(int, sets->nodes)};
    memset(partition.part, -1, (size_t)sets->nodes * sizeof(int));
    for (int p = 0; p < MOST_PARTS; p++) {
        partition.members[p] = node_set_new(sets);
        node_set_start(worker, &partition.members[p], NULL);
    }
    Index seen = {0};
    for (int i = 0; i < (worker->mip->at_root ? 20 + sets->nodes / 2 : 6) && !deadline_passed(mip->deadline);
         i++) {
        partition.count = 3 + (i % 2 ? random_below(&worker->mip->random, MOST_PARTS - 2) : 0);
        if (start_partition(worker, &partition))
            walk(worker, &partition, &seen);
    }
    index_free(&seen);
    for (int p = 0; p < MOST_PARTS; p++)
        node_set_free(&partition.members[p]);
    free(partition.part);
}

static bool applies(const MipWorker *mip)
{
    const DesignProblem *problem = design_of(mip)->problem;
    return !problem->linear && problem->network->link_model != LINKS_DIRECTED;
}

const Separator sepa_partition = {
    {"partition", .applies = applies}, separate, .share = 0.05, .root_share = 1};

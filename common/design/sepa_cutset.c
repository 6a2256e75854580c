/*
 * Cut-set inequalities (Magnanti, Mirchandani and Vachani, 1995): in each failure state, the links out of a
 * set of nodes must carry the traffic out of it, in its worst matrix. Sets come from a tabu search, or in a
 * small network from trying them all.
 */
#include "design/node_sets.h"
#include "design/plugins.h"

#include "base/index.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { ALL_SETS_UP_TO = 11, ALL_SETS_AT_ROOT = 14, TENURE = 4, KEPT_TIGHT = 60 };

typedef struct {
    Index seen;
    LIST(bool *) sets;
    Reals scores;
    double least; /* score worth keeping */
} FoundSets;

static void note_set(const NodeSets *sets, const NodeSet *set, double score, FoundSets *found)
{
    if (score <= found->least || set->size == 0 || set->size >= sets->alive ||
        index_add(&found->seen, &set->hash, sizeof set->hash, found->sets.count) != found->sets.count)
        return;
    bool *inside = NEW(bool, sets->nodes);
    for (int v = 0; v < sets->nodes; v++)
        inside[v] = set->side[v] > 0;
    PUSH(found->sets, inside);
    PUSH(found->scores, score);
}

/* In Gray code order, so that each differs from the last by one node. */
static void try_all_sets(DesignWorker *worker, NodeSet *set, FoundSets *found)
{
    const NodeSets *sets = worker->node_sets;
    int free_nodes = sets->nodes - (worker->problem->network->link_model != LINKS_DIRECTED);
    for (unsigned i = 1; i < 1U << free_nodes; i++) {
        node_set_move(worker, set, __builtin_ctz(i));
        note_set(sets, set, node_set_rating(worker, set, -1).best, found);
    }
}

/* Only a node with a link across the border is worth moving. */
static void mark_border(const DesignWorker *worker, const NodeSet *set, bool *at_border)
{
    const Graph *graph = &worker->problem->graph;
    CLEAR(at_border, graph->node_count);
    for (int e = 0; e < graph->link_count; e++)
        if (worker->capacity[e] > 0 && set->side[graph->links[e].a] * set->side[graph->links[e].b] < 0)
            at_border[graph->links[e].a] = at_border[graph->links[e].b] = true;
}

static void walk(DesignWorker *worker, NodeSet *set, int steps, FoundSets *found)
{
    const NodeSets *sets = worker->node_sets;
    int *free_at = NEW(int, sets->nodes), alive = sets->alive;
    bool *at_border = NEW(bool, sets->nodes);
    note_set(sets, set, node_set_rating(worker, set, -1).best, found);
    for (int step = 0; step < steps; step++) {
        int best = -1;
        double best_score = -INFINITY;
        mark_border(worker, set, at_border);
        for (int v = 0; v < sets->nodes; v++) {
            int size = set->size - (int)set->side[v];
            if (!at_border[v] || free_at[v] > step || size == 0 || size == alive)
                continue;
            double score = node_set_rating(worker, set, v).best + 0.02 * random_real(&worker->mip->random);
            if (score > best_score) {
                best_score = score;
                best = v;
            }
        }
        if (best < 0)
            break;
        node_set_move(worker, set, best);
        free_at[best] = step + 2 + random_below(&worker->mip->random, 2 * TENURE);
        note_set(sets, set, best_score - 0.01, found);
    }
    free(free_at);
    free(at_border);
}

/* Empties the set, and then takes a recently tight set or a single node. */
static void restart(DesignWorker *worker, NodeSet *set, int node)
{
    const NodeSets *sets = worker->node_sets;
    const bool *tight =
        node < 0 ? sets->tight.at[random_below(&worker->mip->random, sets->tight.count)] : NULL;
    for (int v = 0; v < sets->nodes; v++)
        if ((set->side[v] > 0) != (tight ? tight[v] : v == node))
            node_set_move(worker, set, v);
}

/* The set's inequality in each state that takes down just one of its fullest links, and excuses nothing. */
static void submit_link_failures(DesignWorker *worker, const MetricInequality *normal)
{
    double traffic = normal->need * worker->problem->states.at[0].utilization;
    for (int i = 0; i < normal->links.count; i++) {
        int e = normal->links.at[i].index;
        const FailureState *state = worker->cut_states->of_link[e];
        if (!state || state->excused.count ||
            worker->capacity[e] * normal->links.count < traffic / state->utilization / 2)
            continue;
        normal->links.at[i].value = 0;
        cut_metric(worker, &(MetricInequality){normal->links, traffic / state->utilization, INFINITY}, false);
        normal->links.at[i].value = 1;
    }
}

static void submit_set(DesignWorker *worker, const bool *inside)
{
    const FailureState *state = worker->node_sets->state;
    MetricInequality metric = cut_set_metric(worker, inside, state);
    cut_metric(worker, &metric, false);
    int least = cut_set_least_links(worker, inside, &metric, state);
    if (least > (worker->problem->linear ? 0 : 1)) {
        Ints links = {0};
        for (int i = 0; i < metric.links.count; i++)
            PUSH(links, metric.links.at[i].index);
        cut_submit_open(worker, &links, least);
        free(links.at);
    }
    if (state == worker->problem->states.at)
        submit_link_failures(worker, &metric);
    if (state == worker->problem->states.at && worker->master->first_load >= 0)
        cut_submit_loads(worker, &metric, false);
    free(metric.links.at);
}

static void submit_found(DesignWorker *worker, FoundSets *found, int most)
{
    NodeSets *sets = worker->node_sets;
    int *order = NEW(int, found->sets.count);
    sort_descending(found->scores.at, found->sets.count, order);
    for (int i = 0; i < found->sets.count; i++) {
        bool *inside = found->sets.at[order[i]];
        if (i < most && !deadline_passed(worker->mip->deadline))
            submit_set(worker, inside);
        if (i < most && sets->alive == sets->nodes && sets->tight.count < KEPT_TIGHT) {
            PUSH(sets->tight, inside);
            continue;
        }
        if (i < most && sets->alive == sets->nodes) {
            bool **slot = &sets->tight.at[random_below(&worker->mip->random, KEPT_TIGHT)], *old = *slot;
            *slot = inside;
            inside = old;
        }
        free(inside);
    }
    free(order);
    free(found->sets.at);
    free(found->scores.at);
    index_free(&found->seen);
}

static void search_sets(DesignWorker *worker, const FailureState *state, int walks)
{
    const NodeSets *sets = node_sets_of(worker, state);
    if (!sets)
        return;
    bool thorough = worker->mip->at_root && state == worker->problem->states.at;
    FoundSets found = {.least =
                           worker->problem->single_module || worker->cut_states->spread < 1 ? -0.5 : -0.05};
    NodeSet set = node_set_new(sets);
    node_set_start(worker, &set, NULL);
    if (sets->nodes <= (thorough ? ALL_SETS_AT_ROOT : ALL_SETS_UP_TO) && (thorough || walks > 1)) {
        try_all_sets(worker, &set, &found);
        walks = 0;
    }
    for (int i = 0; i < walks && !deadline_passed(worker->mip->deadline); i++) {
        bool fresh = sets->tight.count == 0 || random_below(&worker->mip->random, 2);
        restart(worker, &set, fresh ? random_below(&worker->mip->random, sets->nodes) : -1);
        walk(worker, &set, 6 + sets->nodes / 3, &found);
    }
    node_set_free(&set);
    submit_found(worker, &found, thorough ? 60 + sets->nodes : 20);
}

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    int nodes = worker->problem->graph.node_count;
    search_sets(worker, worker->problem->states.at, mip->at_root ? 10 + nodes / 2 : 5);
    for (int i = 0; i < (mip->at_root ? nodes : 2) && worker->cut_states->failures.count &&
                    !deadline_passed(mip->deadline);
         i++)
        search_sets(worker, cut_states_pick(worker->cut_states, worker->capacity, &mip->random),
                    mip->at_root ? 3 : 1);
}

const Separator sepa_cutset = {{.name = "cut-set"}, separate, .share = 0.1, .root_share = 1};

/*
 * Cut-set inequalities: the links out of a set of nodes must carry the traffic out of it, in its worst
 * matrix. Under diversification or restoration, so must those that a failure leaves. Sets come from a tabu
 * search, or in a small network from trying them all.
 */
#include "design/cut_sets.h"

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
} Finds;

static void note_set(const CutSets *sets, const Walker *walker, double score, Finds *finds)
{
    if (score <= finds->least || walker->size == 0 ||
        walker->size >= sets->nodes - (sets->damage.node >= 0) ||
        index_add(&finds->seen, &walker->hash, sizeof walker->hash, finds->sets.count) != finds->sets.count)
        return;
    bool *inside = NEW(bool, sets->nodes);
    for (int v = 0; v < sets->nodes; v++)
        inside[v] = walker->side[v] > 0;
    PUSH(finds->sets, inside);
    PUSH(finds->scores, score);
}

/* In Gray code order, so that each differs from the last by one node. */
static void try_all_sets(Search *search, Walker *walker, Finds *finds)
{
    const CutSets *sets = search->cut_sets;
    int free_nodes = sets->nodes - (search->problem->network->link_model != LINKS_DIRECTED);
    for (unsigned i = 1; i < 1U << free_nodes; i++) {
        walker_move(search, walker, __builtin_ctz(i));
        note_set(sets, walker, walker_standing(search, walker, -1).best, finds);
    }
}

/* Only a node with a link across the border is worth moving. */
static void mark_border(const Search *search, const Walker *walker, bool *at_border)
{
    const Graph *graph = &search->problem->graph;
    CLEAR(at_border, graph->node_count);
    for (int e = 0; e < graph->link_count; e++)
        if (search->capacity[e] > 0 && walker->side[graph->links[e].a] * walker->side[graph->links[e].b] < 0)
            at_border[graph->links[e].a] = at_border[graph->links[e].b] = true;
}

static void walk(Search *search, Walker *walker, int steps, Finds *finds)
{
    const CutSets *sets = search->cut_sets;
    int *free_at = NEW(int, sets->nodes), alive = sets->nodes - (sets->damage.node >= 0);
    bool *at_border = NEW(bool, sets->nodes);
    note_set(sets, walker, walker_standing(search, walker, -1).best, finds);
    for (int step = 0; step < steps; step++) {
        int best = -1;
        double best_score = -INFINITY;
        mark_border(search, walker, at_border);
        for (int v = 0; v < sets->nodes; v++) {
            int size = walker->size - (int)walker->side[v];
            if (!at_border[v] || free_at[v] > step || size == 0 || size == alive)
                continue;
            double score = walker_standing(search, walker, v).best + 0.02 * random_real(&search->random);
            if (score > best_score) {
                best_score = score;
                best = v;
            }
        }
        if (best < 0)
            break;
        walker_move(search, walker, best);
        free_at[best] = step + 2 + random_below(&search->random, 2 * TENURE);
        note_set(sets, walker, best_score - 0.01, finds);
    }
    free(free_at);
    free(at_border);
}

/* Empties the walker, and then takes a recently tight set or a single node. */
static void restart(Search *search, Walker *walker, int node)
{
    const CutSets *sets = search->cut_sets;
    const bool *tight = node < 0 ? sets->tight.at[random_below(&search->random, sets->tight.count)] : NULL;
    for (int v = 0; v < sets->nodes; v++)
        if ((walker->side[v] > 0) != (tight ? tight[v] : v == node))
            walker_move(search, walker, v);
}

/* The set's own inequality, and those with the fullest links down. */
static void submit_set(Search *search, const bool *inside)
{
    const CutSets *sets = search->cut_sets;
    const DesignProblem *problem = search->problem;
    Metric metric = cut_set_metric(search, inside, sets->damage);
    bool intact = sets->damage.node < 0 && sets->damage.link_count == 0,
         survives = sets->spread < 1 || problem->rules.restoration.links;
    cut_metric(search, &metric, false);
    Ints links = {0};
    for (int i = 0; i < metric.links.count; i++)
        PUSH(links, metric.links.at[i].index);
    if (metric.need > 0 && (problem->linear || (intact && survives)))
        cut_submit_open(search, &links,
                        intact ? (int)greater(1 + problem->rules.restoration.links,
                                              ceil(1 / sets->spread - TOLERANCE_LOAD))
                               : 1);
    Metric damaged = {metric.links, metric.need * (problem->rules.restoration.links ? 1 : 1 - sets->spread),
                      INFINITY};
    for (int i = 0; intact && survives && i < metric.links.count; i++) {
        if (search->capacity[links.at[i]] * metric.links.count < damaged.need / 2)
            continue;
        damaged.links.at[i].value = 0;
        cut_metric(search, &damaged, false);
        damaged.links.at[i].value = 1;
    }
    free(links.at);
    free(metric.links.at);
}

static void submit_finds(Search *search, Finds *finds, int most)
{
    CutSets *sets = search->cut_sets;
    int *order = NEW(int, finds->sets.count);
    sort_descending(finds->scores.at, finds->sets.count, order);
    for (int i = 0; i < finds->sets.count; i++) {
        bool *inside = finds->sets.at[order[i]];
        if (i < most)
            submit_set(search, inside);
        if (i < most && sets->damage.node < 0 && sets->tight.count < KEPT_TIGHT) {
            PUSH(sets->tight, inside);
            continue;
        }
        if (i < most && sets->damage.node < 0) {
            bool **slot = &sets->tight.at[random_below(&search->random, KEPT_TIGHT)], *old = *slot;
            *slot = inside;
            inside = old;
        }
        free(inside);
    }
    free(order);
    free(finds->sets.at);
    free(finds->scores.at);
    index_free(&finds->seen);
}

static void search_sets(Search *search, Damage damage, int walks)
{
    const CutSets *sets = cut_sets_of(search, damage);
    if (!sets)
        return;
    bool thorough = search->at_root && damage.node < 0 && damage.link_count == 0;
    Finds finds = {.least = search->problem->single_module || sets->spread < 1 ? -0.5 : -0.05};
    Walker walker = walker_new(sets);
    walker_start(search, &walker, NULL);
    if (sets->nodes <= (thorough ? ALL_SETS_AT_ROOT : ALL_SETS_UP_TO) && (thorough || walks > 1)) {
        try_all_sets(search, &walker, &finds);
        walks = 0;
    }
    for (int i = 0; i < walks; i++) {
        bool fresh = sets->tight.count == 0 || random_below(&search->random, 2);
        restart(search, &walker, fresh ? random_below(&search->random, sets->nodes) : -1);
        walk(search, &walker, 6 + sets->nodes / 3, &finds);
    }
    walker_free(&walker);
    submit_finds(search, &finds, thorough ? 60 + sets->nodes : 20);
}

void separate_cut_sets(Search *search)
{
    int nodes = search->problem->graph.node_count, own;
    search_sets(search, NO_DAMAGE, search->at_root ? 10 + nodes / 2 : 5);
    for (int i = 0; i < (search->at_root ? nodes : 2); i++) {
        Damage damage = random_damage(search, &own);
        if (damage.node >= 0 || damage.link_count)
            search_sets(search, damage, search->at_root ? 3 : 1);
    }
}

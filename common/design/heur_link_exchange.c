/*
 * Designs from the annealing of anneal_trees.h, which needs no LP. It gives the first good plan on a large
 * network, and finds the shape of one that is nearly a tree.
 */
#include "design/heuristics.h"

#include "base/sort.h"
#include "base/vector.h"
#include "design/anneal_trees.h"

/* A cooling gets this share of the work so far, between these amounts for each tree and link. */
#define WORK_SHARE 0.25
#define LEAST_WORK 1e3
#define MOST_WORK 3e5

#define RESUMED_HEAT 0.3

/* A smaller problem is often proven before this much work. */
#define FIRST_WORK (0.02 * WORK_A_SECOND)

/* With more modules than this on the mean link, their sizes hardly matter. */
enum { MOST_MODULES = 500, MOST_MATRICES = 32 };

typedef struct {
    SinkTrees trees; /* empty between coolings */
    TreeCooling cooling;
    int *last; /* the best trees of the last cooling */
} ExchangeState;

/* The largest of the active scenarios. */
static Ints choose_matrices(const DesignWorker *worker)
{
    const Ints *active = &worker->oracle->active.matrices;
    Ints chosen = {NEW(int, active->count), (int)lesser(active->count, MOST_MATRICES), active->count};
    double *size = NEW(double, active->count);
    for (int i = 0; i < active->count; i++)
        size[i] = worker->problem->totals[active->at[i]];
    sort_descending(size, active->count, chosen.at);
    for (int i = 0; i < active->count; i++)
        chosen.at[i] = active->at[chosen.at[i]];
    free(size);
    return chosen;
}

static bool route_by_prices(DesignWorker *worker, SinkTrees *trees)
{
    const DesignProblem *problem = worker->problem;
    double *length = NEW(double, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        double price = offers_unit_cost(problem, e);
        length[e] = (isinf(price) ? 0 : price) + problem->links[e].routing_cost +
                    trees->links[e].charge * trees->scale;
    }
    bool routed = sink_trees_route(trees, length);
    free(length);
    return routed;
}

static bool start_cooling(DesignWorker *worker, ExchangeState *state)
{
    Ints matrices = choose_matrices(worker);
    state->trees = sink_trees_new(worker->problem, &matrices);
    free(matrices.at);
    double size = (double)state->trees.list.count * worker->problem->graph.link_count;
    double length = greater(LEAST_WORK * size, lesser(WORK_SHARE * mip_work(worker->mip), MOST_WORK * size));
    /* A cooling that is too short to start afresh goes on from the last one, and stays cool. */
    bool is_short = length < MOST_WORK * size / 4;
    bool resumes = is_short && state->last;
    if (resumes)
        sink_trees_restore(&state->trees, state->last);
    else if (!route_by_prices(worker, &state->trees))
        return false;
    tree_cooling_start(&state->cooling, &state->trees, length, resumes ? RESUMED_HEAT : !is_short);
    return true;
}

static void try_trees(DesignWorker *worker, ExchangeState *state, double until)
{
    Paths paths = {0};
    sink_trees_restore(&state->trees, state->cooling.best);
    sink_trees_paths(&state->trees, &paths);
    worker->mip->work += 100.0 * paths.arcs.count;
    design_suggest(worker, &paths);
    if (oracle_replay_suggestion(worker->oracle, true))
        trim_required(worker, until);
    paths_free(&paths);
}

static void run(MipWorker *mip, void *own, double until)
{
    DesignWorker *worker = mip->context;
    ExchangeState *state = own;
    double before = state->trees.work;
    bool routed = state->trees.problem || start_cooling(worker, state);
    double work = greater(until - mip_work(mip), state->cooling.length / 16);
    bool over =
        !routed || tree_cooling_run(&state->cooling, &state->trees, &mip->random, work, mip->deadline);
    mip->work += state->trees.work - before;
    if (!over)
        return;
    if (routed) {
        try_trees(worker, state, until);
        free(state->last);
        state->last = state->cooling.best;
        state->cooling.best = NULL;
    }
    sink_trees_free(&state->trees);
    state->trees = (SinkTrees){0};
}

bool suits_link_exchange(const DesignProblem *problem)
{
    if (problem->linear || problem->states.count > 1 || problem->total == 0 || problem->offers.count == 0)
        return false;
    for (int k = 0; k < problem->demands.count; k++)
        if (problem->demands.commodities[k].hops ||
            commodity_is_diversified(&problem->demands.commodities[k]))
            return false;
    double modules = 0;
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->links[e].first < problem->links[e].end)
            modules += problem->ample / problem->graph.node_count /
                       problem->offers.at[problem->links[e].first].capacity;
    return modules <= (double)MOST_MODULES * problem->graph.link_count;
}

static bool applies(const MipWorker *mip)
{
    return (mip_work(mip) > FIRST_WORK || !oracle_is_quick(mip)) && design_of(mip)->exchanges_links;
}

static void release(void *own)
{
    ExchangeState *state = own;
    sink_trees_free(&state->trees);
    tree_cooling_free(&state->cooling);
    free(state->last);
}

const Heuristic heur_link_exchange = {
    {"link exchange", sizeof(ExchangeState), release, applies}, run, .weight = 1};

/* Runs a chain on each thread. Between stages it replays their best metrics on the whole series. */
#include "igp/metric_search.h"

#include "base/memory_watch.h"
#include "base/message.h"
#include "base/pool.h"
#include "base/vector.h"
#include "igp/metric_chain.h"
#include "igp/metric_moves.h"

enum { FIRST_SCENARIOS = 6, SCENARIOS_A_REPLAY = 3 };

typedef struct {
    MetricChain *chain;
    const double *best;
    double fill;
} ChainResult;

typedef struct {
    MetricSpace space;
    Deadline deadline;
    IgpRouting *routing;
    Simulation *simulation;
    ChainResult *chains;
    int chain_count;
    Stage stage;
} MetricSearch;

/* Replays the metrics, and keeps them if their fill is below `limit`. `known` is their fill in the working
 * set. */
static bool offer(MetricSearch *search, const double *metric, double known, double limit, Deadline deadline)
{
    const IgpProblem *problem = search->space.problem;
    IgpRouting routing = {.metric = CLONE(metric, problem->graph->arc_count)};
    Simulation simulation;
    bool done = igp_simulate(problem, &routing, (SimulationRequest){0}, deadline, &simulation);
    double bytes = tracker_bytes(problem->graph, problem->graph->node_count, 1);
    if (done && memory_has_room(bytes * SCENARIOS_A_REPLAY * search->chain_count))
        working_set_add_fullest(&search->space.working, problem, &simulation, known, SCENARIOS_A_REPLAY);
    bool better = done && simulation.fill < limit;
    if (better) {
        COPY(search->routing->metric, metric, problem->graph->arc_count);
        simulation_free(search->simulation);
        *search->simulation = simulation;
    } else {
        simulation_free(&simulation);
    }
    igp_routing_free(&routing);
    return better;
}

static double to_beat(const MetricSearch *search)
{
    return search->simulation->fill * (1 - TOLERANCE_LOAD);
}

static void run_chain(void *context, int item, int worker)
{
    (void)worker;
    MetricSearch *search = context;
    ChainResult *result = &search->chains[item];
    result->best = metric_chain_run(result->chain, search->stage, &result->fill);
}

/* Whether the search could have chosen these metrics. */
static bool keeps_to_rules(const MetricSpace *space, const double *metric)
{
    for (int i = 0; i < space->open_arcs.count; i++) {
        int a = space->open_arcs.at[i];
        if (metric[a] != metric_allowed(metric[a]) ||
            (space->rules.symmetric && space->opposite[a] >= 0 && metric[space->opposite[a]] != metric[a]))
            return false;
    }
    return true;
}

/* Gives back each change that the result does not need. */
static void undo_needless_changes(MetricSearch *search)
{
    const MetricSpace *space = &search->space;
    const Graph *graph = space->problem->graph;
    double *metric = NEW(double, graph->arc_count),
           limit = search->simulation->fill * (1 + TOLERANCE_ROUNDING);
    for (int pass = 0; pass < (space->rules.symmetric ? 1 : 2); pass++)
        for (int a = 0; a < graph->arc_count && !deadline_passed(search->deadline); a++) {
            if (search->routing->metric[a] == space->rules.today[a])
                continue;
            COPY(metric, search->routing->metric, graph->arc_count);
            metric[a] = space->rules.today[a];
            if (pass == 0 && space->opposite[a] >= 0)
                metric[space->opposite[a]] = space->rules.today[space->opposite[a]];
            offer(search, metric, INFINITY, limit, search->deadline);
        }
    free(metric);
}

static bool is_done(const MetricSearch *search)
{
    return search->simulation->fill <= search->space.rules.enough || deadline_passed(search->deadline);
}

static void anneal(MetricSearch *search, Pool *pool, const double *first, Deadline deadline)
{
    const MetricSpace *space = &search->space;
    double arcs = space->open_arcs.count, nodes = space->problem->graph->node_count;
    double choices = space->rules.changes >= 0 ? lesser(arcs, 2 * space->rules.changes) : arcs;
    Schedule schedule = {deadline, .skipped = space->rules.refines ? 0.8 : 0, .first = 20 * arcs * nodes,
                         .thorough = greater(200 * arcs * choices * nodes, 5e5)};
    Progress progress = progress_start();
    for (double before = 0;
         !is_done(search) && schedule_next_round(&schedule, search->simulation->fill < before);) {
        before = search->simulation->fill * (1 - TOLERANCE_CHECK);
        for (int c = 0; c < search->chain_count; c++)
            metric_chain_restart(search->chains[c].chain, first);
        for (int stage = 0; stage < STAGES && !is_done(search); stage++) {
            search->stage = schedule_stage(&schedule, stage);
            pool_for(pool, search->chain_count, run_chain, search);
            for (int c = 0; c < search->chain_count; c++) {
                const ChainResult *result = &search->chains[c];
                if (result->fill < to_beat(search))
                    offer(search, result->best, result->fill, to_beat(search), search->deadline);
            }
            progress_show(&progress, "round %d, fullest link at %.2f%% of its limit", schedule.round,
                          100 * search->simulation->fill);
        }
    }
}

void igp_search_metrics(const IgpProblem *problem, MetricRules rules, const Limits *limits,
                        IgpRouting *routing, Simulation *simulation)
{
    int arcs = problem->graph->arc_count, *opposite = opposite_arcs(problem->adjacency, routing->metric);
    double *first = CLONE(routing->metric, arcs);
    Pool *pool = pool_new(limits->threads);
    MetricSearch search = {{problem, rules, .opposite = opposite},
                           limits->deadline,
                           routing,
                           simulation,
                           .chains = NEW(ChainResult, pool_size(pool)),
                           .chain_count = pool_size(pool)};
    Random seeds = {limits->seed};
    for (int c = 0; c < search.chain_count; c++)
        search.chains[c].chain = metric_chain_new(&search.space, random_bits(&seeds));
    for (int a = 0; a < arcs; a++)
        if (first[a] < INFINITY) {
            PUSH(search.space.open_arcs, a);
            first[a] = rules.changes < 0 && !rules.refines ? EQUAL_METRIC : first[a];
        }
    working_set_add_fullest(&search.space.working, problem, simulation, 0, FIRST_SCENARIOS);
    if (rules.changes < 0 && !keeps_to_rules(&search.space, routing->metric))
        offer(&search, first, 0, INFINITY, NO_DEADLINE);
    if (rules.changes != 0 && search.space.working.count)
        anneal(&search, pool, first, deadline_share(limits->deadline, rules.changes < 0 ? 0.98 : 0.9));
    if (rules.changes > 0)
        undo_needless_changes(&search);
    for (int c = 0; c < search.chain_count; c++)
        metric_chain_free(search.chains[c].chain);
    pool_free(pool);
    working_set_free(&search.space.working);
    free(search.space.open_arcs.at);
    free(search.chains);
    free(opposite);
    free(first);
}

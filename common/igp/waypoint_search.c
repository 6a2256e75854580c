/* Runs a chain on each thread. Between stages it replays their best waypoints on the whole series. */
#include "igp/waypoint_search.h"

#include "base/message.h"
#include "base/pool.h"
#include "base/random.h"
#include "base/vector.h"
#include "igp/waypoint_chain.h"
#include "igp/waypoint_split.h"

/* Shares of the time. What one step leaves goes to the next. */
#define RELIEF_SHARE 0.8
#define SHARE_BEFORE_SPLITTING 0.3

enum { FIRST_SCENARIOS = 6, SCENARIOS_A_REPLAY = 4 };

typedef struct {
    WaypointSpace space;
    Deadline deadline;
    IgpRouting *routing;
    Simulation *simulation;
    Pool *pool;
    WaypointChain **chains;
    WaypointResult *results;
    bool thinning;
    double limit; /* any fill up to this is as good as another */
    Stage stage;
} WaypointSearch;

static bool is_better(const WaypointSearch *search, double fill, const IgpRouting *routing)
{
    const IgpRouting *best = search->routing;
    double own = greater(fill, search->limit), other = greater(search->simulation->fill, search->limit);
    int fewer = best->lists.count - routing->lists.count;
    return own < other * (1 - TOLERANCE_LOAD) ||
           (own <= other * (1 + TOLERANCE_ROUNDING) &&
            (fewer > 0 || (fewer == 0 && routing->waypoints.count < best->waypoints.count)));
}

static void offer(WaypointSearch *search, const WaypointResult *result)
{
    Simulation simulation;
    if (!is_better(search, result->fill, &result->routing))
        return;
    bool done = igp_simulate(search->space.problem, &result->routing, (SimulationRequest){0},
                             search->deadline, &simulation);
    if (done)
        waypoint_space_extend(&search->space, &simulation, result->fill, SCENARIOS_A_REPLAY);
    if (done && is_better(search, simulation.fill, &result->routing)) {
        igp_routing_free(search->routing);
        *search->routing = igp_routing_copy(&result->routing, search->space.problem->graph);
        simulation_free(search->simulation);
        *search->simulation = simulation;
    } else {
        simulation_free(&simulation);
    }
}

static void run_chain(void *context, int item, int worker)
{
    (void)worker;
    WaypointSearch *search = context;
    if (search->thinning)
        waypoint_chain_thin(search->chains[item], search->stage, search->limit, &search->results[item]);
    else
        waypoint_chain_relieve(search->chains[item], search->stage, &search->results[item]);
}

static bool is_done(const WaypointSearch *search)
{
    return deadline_passed(search->deadline) ||
           (search->thinning ? search->routing->lists.count == 0 : search->simulation->fill <= search->limit);
}

/* A round usually starts afresh. Near the bound every other chain rather closes what is left of the gap. */
static bool goes_on_from_best(const WaypointSearch *search, int chain)
{
    return search->thinning || search->space.rules.refines ||
           (chain % 2 == 0 && search->simulation->fill < search->limit * (1 + SMALL_GAP));
}

static void run_rounds(WaypointSearch *search, Schedule schedule)
{
    Progress progress = progress_start();
    int chains = pool_size(search->pool);
    for (bool gained = true; !is_done(search) && schedule_next_round(&schedule, gained);) {
        double fill = search->simulation->fill;
        int steered = search->routing->lists.count;
        for (int c = 0; c < chains; c++)
            waypoint_chain_restart(search->chains[c],
                                   goes_on_from_best(search, c) ? search->routing : &(IgpRouting){0});
        for (int stage = 0; stage < STAGES && !is_done(search); stage++) {
            search->stage = schedule_stage(&schedule, stage);
            pool_for(search->pool, chains, run_chain, search);
            for (int c = 0; c < chains; c++)
                offer(search, &search->results[c]);
            for (int c = 0; c < chains && search->thinning; c++)
                if (search->routing->lists.count < search->results[c].routing.lists.count)
                    waypoint_chain_restart(search->chains[c], search->routing);
            progress_show(&progress, "fullest link at %.2f%% of its limit, %d steered",
                          100 * search->simulation->fill, search->routing->lists.count);
        }
        gained = search->thinning ? search->routing->lists.count < 0.99 * steered
                                  : search->simulation->fill < fill * (1 - 1e2 * TOLERANCE_CHECK);
    }
}

static void search_single_lists(WaypointSearch *search, uint64_t seed, Deadline deadline)
{
    const Graph *graph = search->space.problem->graph;
    int chains = pool_size(search->pool);
    double size = (double)graph->node_count * graph->arc_count;
    Random seeds = {seed};
    search->chains = NEW(WaypointChain *, chains);
    search->results = NEW(WaypointResult, chains);
    for (int c = 0; c < chains; c++) {
        search->chains[c] = waypoint_chain_new(&search->space, random_bits(&seeds));
        search->results[c].routing = igp_routing_copy(search->routing, graph);
    }
    Schedule relief = {deadline_share(deadline, RELIEF_SHARE),
                       .skipped = search->space.rules.refines ? 0.7 : 0, .first = 200 * size,
                       .thorough = lesser(100 * size * size, 2e9)};
    run_rounds(search, relief);
    search->thinning = true;
    search->limit = greater(search->limit, search->simulation->fill * (1 + TOLERANCE_ROUNDING));
    Schedule thin = {deadline, .first = 100 * size, .thorough = 2000 * size};
    run_rounds(search, thin);
    for (int c = 0; c < chains; c++) {
        waypoint_chain_free(search->chains[c]);
        igp_routing_free(&search->results[c].routing);
    }
    free(search->chains);
    free(search->results);
}

void igp_search_waypoints(const IgpProblem *problem, WaypointRules rules, const Limits *limits,
                          IgpRouting *routing, Simulation *simulation)
{
    if (rules.changes == 0 || rules.waypoints == 0 || simulation->fill <= rules.enough)
        return;
    double *metric = CLONE(routing->metric, problem->graph->arc_count);
    WaypointSearch search = {.deadline = limits->deadline,
                             .routing = routing,
                             .simulation = simulation,
                             .pool = pool_new(limits->threads),
                             .limit = rules.enough};
    if (waypoint_space_make(&search.space, problem, metric, rules, limits->deadline)) {
        waypoint_space_extend(&search.space, simulation, 0, FIRST_SCENARIOS);
        if (!rules.split || !rules.refines)
            search_single_lists(
                &search, limits->seed,
                deadline_share(limits->deadline, rules.split ? SHARE_BEFORE_SPLITTING : 0.98));
        if (rules.split && simulation->fill > rules.enough)
            waypoints_split(&search.space, limits->deadline, routing, simulation);
    } else if (!deadline_passed(limits->deadline)) {
        warning("there is not enough memory for the segments between all nodes, so no pair is steered");
    }
    waypoint_space_free(&search.space);
    pool_free(search.pool);
    free(metric);
}

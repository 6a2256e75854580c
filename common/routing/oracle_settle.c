/* Settles one case: by a known routing, by rerouting, by the LP, and last by a search for single paths. */
#include "routing/oracle_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Path searches without progress: where an LP can take over, where none can, and the factor for thoroughness.
 */
enum { SHORT_PATIENCE = 60, LONG_PATIENCE = 400, THOROUGH_FACTOR = 20 };

/* Fewer commodities than this get less patience, in proportion. */
enum { FULL_PATIENCE_COMMODITIES = 40 };

/* Where rerouting does not pay, it is still tried in this share of the cases. */
#define LEAST_REROUTE_SHARE 0.05

/* The weight of the latest value in a running mean. */
#define LATEST_WEIGHT 0.1

/* With this few commodities, an exhaustive search for single paths goes first, with this effort. */
enum { FEW_COMMODITIES = 12, QUICK_SINGLE_EFFORT = 20000 };

/* For static routing without a failure the caller has better ways to single paths, so the search is shorter.
 */
enum { STATIC_EFFORT_DIVISOR = 16 };

/* With this many, the lengths that rerouting leaves are tried for a cut before the LP is. */
enum { MANY_COMMODITIES = 600 };

/* With this many the LP is the last resort, even for a caller who wants its measure of the excess. */
enum { VERY_MANY_COMMODITIES = 4000 };

/* Times that a case may be rerouted after a link has refused to grow. */
enum { GROWTH_ROUNDS = 4 };

static bool is_very_large(const Oracle *oracle)
{
    return oracle->setup.demands->count > VERY_MANY_COMMODITIES;
}

/* The replay must hold the loads of these routes, which fit. */
static void accept(Oracle *oracle, OracleCase *at, RouteSet *routes)
{
    route_set_keep(&at->row->routes[at->state], routes);
    if (at->state == 0)
        case_keep_normal(oracle, at, routes);
    case_raise_required(oracle, at);
}

static bool is_single(const OracleCase *at, const RouteSet *routes)
{
    return (!routes || routes->single) && (at->state == 0 || at->task.normal->single);
}

static bool serves(Oracle *oracle, OracleCase *at, RouteSet *routes)
{
    if ((at->state == 0 && !routes) || (oracle->work->query.single && !is_single(at, routes)) ||
        case_replay(oracle, at, routes, false) != REPLAY_FITS)
        return false;
    accept(oracle, at, routes);
    return true;
}

static bool try_known(Oracle *oracle, OracleCase *at)
{
    RouteSet *own = at->row->routes[at->state], **recent = oracle->work->memory[at->state].recent;
    if ((at->state > 0 && serves(oracle, at, NULL)) || (own && serves(oracle, at, own)))
        return true;
    for (int i = 0; i < RECENT_ROUTINGS && recent[i]; i++)
        if (recent[i] != own && serves(oracle, at, recent[i])) {
            oracle_remember(oracle, at->state, recent[i]);
            return true;
        }
    return false;
}

/* Goes on from the attempt, or else from the last routing. True where the new attempt fits. */
static bool reroute_within(Oracle *oracle, OracleCase *at, int patience, double most_work)
{
    OracleWork *work = oracle->work;
    int count = oracle->setup.demands->count;
    RouteSet *start = at->attempt ? at->attempt : at->row->routes[at->state];
    start = start ? start : work->memory[at->state].recent[0];
    if (at->state == 0)
        case_set_normal(oracle, at, start);
    RerouteGoal goal = {.start = at->state > 0 && start ? &start->paths : NULL,
                        .single = work->query.single,
                        .work = most_work,
                        .patience =
                            (int)lesser(patience, (double)patience * count / FULL_PATIENCE_COMMODITIES),
                        .deadline = oracle->setup.deadline};
    RerouteResult result = rerouter_run(work->rerouter, &at->task, goal);
    if (result != REROUTE_FITS)
        COPY(oracle->pressure, rerouter_pressure(work->rerouter), work->graph->lane_count);
    bool wanted = at->wants_attempt || work->query.effort != EFFORT_USUAL || is_very_large(oracle);
    if (result == REROUTE_FAILED || (result == REROUTE_OVERLOADS && !wanted))
        return false;
    rerouter_paths(work->rerouter, &work->paths);
    return case_attempt(oracle, at, &work->paths, false);
}

static bool reroute(Oracle *oracle, OracleCase *at, int patience)
{
    return reroute_within(oracle, at, patience, 0);
}

static void add_to_mean(double *mean, double value)
{
    *mean += (*mean > 0 ? LATEST_WEIGHT : 1) * (value - *mean);
}

/* Rerouting gets no more work than an LP takes. Where it saves less than it costs, it is tried only now and
 * then. */
static bool try_rerouting(Oracle *oracle, OracleCase *at)
{
    const OracleQuery *query = &oracle->work->query;
    RoutingRules *rules = rules_of(oracle, at->state);
    if (rules->diversified)
        return false;
    if (query->effort == EFFORT_THOROUGH)
        return reroute(oracle, at, LONG_PATIENCE * THOROUGH_FACTOR);
    if (query->effort == EFFORT_NO_LP || query->single || is_very_large(oracle))
        return reroute(oracle, at, LONG_PATIENCE);
    bool pays = rules->lp_work == 0 || rules->reroute_rate * rules->lp_work >= rules->reroute_work;
    rules->reroute_credit += pays ? 1 : LEAST_REROUTE_SHARE;
    if (rules->reroute_credit < 1)
        return false;
    rules->reroute_credit--;
    double before = oracle_work(oracle);
    bool fits = reroute_within(oracle, at, at->task.volumes.width > 1 ? LONG_PATIENCE : SHORT_PATIENCE,
                               rules->lp_work);
    add_to_mean(&rules->reroute_work, oracle_work(oracle) - before);
    rules->reroute_rate += LATEST_WEIGHT * (fits - rules->reroute_rate);
    return fits;
}

/* Replaces the attempt, which fits but splits, and serves as a start. */
static OracleStatus search_single_paths(Oracle *oracle, OracleCase *at)
{
    OracleWork *work = oracle->work;
    Reals room = {0};
    VolumeBlock volumes = case_volumes(oracle, at, &room);
    long effort = SINGLE_EFFORT_USUAL * (work->query.effort == EFFORT_THOROUGH ? THOROUGH_FACTOR : 1);
    Paths paths = {0};
    case_attempt_paths(oracle, at, &paths);
    work->single = work->single ? work->single : single_new(oracle->setup.demands);
    SingleAnswer answer = volumes.width == 1
                              ? single_route(work->single, work->capacity, volumes.at, &paths, effort,
                                             oracle->setup.deadline, &paths)
                              : single_route_static(work->single, work->capacity, volumes,
                                                    at->state ? effort : effort / STATIC_EFFORT_DIVISOR,
                                                    oracle->setup.deadline, &paths);
    work->work += single_work(work->single);
    /* Rerouting adds the commodities that need a route only for matrices that are not active. */
    bool fits = answer == SINGLE_YES && (case_attempt(oracle, at, &paths, true) || reroute(oracle, at, 0));
    paths_free(&paths);
    free(room.at);
    if (answer == SINGLE_NO) {
        case_note_refusal(oracle, at);
        return ORACLE_INFEASIBLE;
    }
    return fits ? ORACLE_FEASIBLE : ORACLE_UNKNOWN;
}

static SingleAnswer search_few_single_paths(Oracle *oracle, OracleCase *at)
{
    OracleWork *work = oracle->work;
    int busy = 0;
    for (int k = 0; k < oracle->setup.demands->count && busy <= FEW_COMMODITIES; k++)
        busy += at->task.peak[k] > 0;
    if (busy > FEW_COMMODITIES)
        return SINGLE_UNDECIDED;
    Reals room = {0};
    work->single = work->single ? work->single : single_new(oracle->setup.demands);
    SingleAnswer answer = single_route_static(work->single, work->capacity, case_volumes(oracle, at, &room),
                                              QUICK_SINGLE_EFFORT, oracle->setup.deadline, &work->paths);
    work->work += single_work(work->single);
    free(room.at);
    return answer != SINGLE_YES || case_attempt(oracle, at, &work->paths, true) ? answer : SINGLE_UNDECIDED;
}

static bool refused_by_pressure(Oracle *oracle, const OracleCase *at)
{
    bool any_cut_serves = !at->wants_attempt && oracle->work->query.measure == EXCESS_GREATEST;
    return (is_very_large(oracle) || (oracle->setup.demands->count > MANY_COMMODITIES && any_cut_serves)) &&
           vector_max(oracle->pressure, oracle->work->graph->lane_count) > 0 &&
           case_try_lengths(oracle, at, oracle->pressure);
}

/* ORACLE_FEASIBLE leaves the routing as the attempt, and its loads in the replay. */
static OracleStatus search(Oracle *oracle, OracleCase *at)
{
    const OracleQuery *query = &oracle->work->query;
    SingleAnswer quick =
        query->single && !query->grow ? search_few_single_paths(oracle, at) : SINGLE_UNDECIDED;
    CLEAR(oracle->pressure, oracle->work->graph->lane_count);
    if (quick == SINGLE_YES ||
        ((quick != SINGLE_NO || query->effort == EFFORT_NO_LP) && try_rerouting(oracle, at)))
        return ORACLE_FEASIBLE;
    if (query->effort == EFFORT_NO_LP && !rules_of(oracle, at->state)->diversified) {
        if (query->grow && at->attempt)
            return ORACLE_UNKNOWN;
        return case_try_lengths(oracle, at, oracle->pressure) ? ORACLE_INFEASIBLE : ORACLE_UNKNOWN;
    }
    if (refused_by_pressure(oracle, at))
        return ORACLE_INFEASIBLE;
    if (is_very_large(oracle) && at->attempt && !rules_of(oracle, at->state)->diversified) {
        if (reroute(oracle, at, LONG_PATIENCE * THOROUGH_FACTOR))
            return ORACLE_FEASIBLE;
        if (refused_by_pressure(oracle, at))
            return ORACLE_INFEASIBLE;
    }
    if (is_very_large(oracle) && oracle_out_of_time(oracle))
        return ORACLE_UNKNOWN;
    double before = oracle_work(oracle);
    OracleStatus status = case_solve_lp(oracle, at);
    add_to_mean(&rules_of(oracle, at->state)->lp_work, oracle_work(oracle) - before);
    if (status == ORACLE_FEASIBLE && quick == SINGLE_NO) {
        case_note_refusal(oracle, at);
        return ORACLE_INFEASIBLE;
    }
    if (status != ORACLE_FEASIBLE || !query->single || is_single(at, at->attempt))
        return status;
    if (at->task.volumes.width > 1 && reroute(oracle, at, LONG_PATIENCE))
        return ORACLE_FEASIBLE;
    return search_single_paths(oracle, at);
}

/* Asks for the capacity that the attempt needs. False where no link has grown. */
static bool grow(Oracle *oracle, OracleCase *at)
{
    OracleWork *work = oracle->work;
    const Graph *graph = work->graph;
    if (!at->attempt || case_replay(oracle, at, at->attempt, true) == REPLAY_INCOMPLETE)
        return false;
    bool grown = false;
    for (int e = 0; e < graph->link_count; e++) {
        int first = graph->links[e].lane, last = first + (graph->links[e].model == LINKS_BIDIRECTED);
        double required = 0;
        for (int lane = first; lane <= last; lane++)
            if (work->replay.peak[lane] > work->capacity[lane] * (1 + TOLERANCE_LOAD))
                required = greater(required, work->replay.peak[lane] / work->states[at->state].utilization);
        double capacity = required > 0 ? work->query.grow(work->query.context, e, required) : 0;
        for (int lane = first; lane <= last; lane++) {
            grown |= capacity > work->nominal[lane];
            work->nominal[lane] = greater(work->nominal[lane], capacity);
        }
    }
    oracle_set_capacities(oracle, at->state);
    return grown;
}

static OracleStatus search_and_grow(Oracle *oracle, OracleCase *at)
{
    OracleWork *work = oracle->work;
    int failures = work->failures, cuts = oracle->cuts.count;
    OracleStatus status = search(oracle, at);
    for (int round = 0; status != ORACLE_FEASIBLE && work->query.grow && round < GROWTH_ROUNDS &&
                        !oracle_out_of_time(oracle) && grow(oracle, at);
         round++) {
        work->failures = failures;
        while (oracle->cuts.count > cuts)
            free(oracle->cuts.at[--oracle->cuts.count].links.at);
        bool fits = (!work->query.single || is_single(at, at->attempt)) &&
                    case_replay(oracle, at, at->attempt, false) == REPLAY_FITS;
        status = fits ? ORACLE_FEASIBLE : search(oracle, at);
    }
    return status;
}

OracleStatus case_settle(Oracle *oracle, OracleCase *at)
{
    if (at->state == 0)
        at->row->query = oracle->work->query_number;
    if (try_known(oracle, at))
        return ORACLE_FEASIBLE;
    OracleStatus status = search_and_grow(oracle, at);
    if (status == ORACLE_FEASIBLE) {
        accept(oracle, at, at->attempt);
        oracle_remember(oracle, at->state, at->attempt);
        return status;
    }
    if (at->attempt && case_replay(oracle, at, at->attempt, true) != REPLAY_INCOMPLETE)
        case_raise_required(oracle, at);
    else
        oracle->required_known = false;
    if (at->state == 0 && oracle->work->state_count > 1)
        case_set_normal(oracle, at, at->attempt ? at->attempt : at->row->routes[0]);
    return status;
}

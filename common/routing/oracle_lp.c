/*
 * The LP that tests capacities in one state, over the routings of the traffic that is left:
 *
 *     minimise a,   subject to   load(lane, matrix) <= utilisation x capacity(lane) + a
 *
 * For EXCESS_RELATIVE the last term is a x capacity(lane). For EXCESS_TOTAL each lane has its own a, and
 * their sum is minimised. The dual values are lengths, and where a > 0 they give a violated metric
 * inequality. Under static routing there is a length for each lane and matrix, and so a cut that no single
 * matrix could give.
 */
#include "routing/oracle_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* An inequality this near the most violated one will do. */
#define CUT_GAP 0.02

/* With more commodities the LP starts from the best routing so far, and not from its last basis. */
enum { WARM_START_COMMODITIES = 2000 };

RestrictedMaster *oracle_empty_master(Oracle *oracle, int state)
{
    RoutingRules *rules = rules_of(oracle, state);
    rules->rmp = rules->rmp ? rules->rmp : rmp_new(&rules->demands);
    rmp_reset(rules->rmp);
    return rules->rmp;
}

/* With `used_only`, the lanes without capacity are closed. */
static RestrictedMaster *state_excess_lp(Oracle *oracle, const OracleCase *at, bool used_only)
{
    OracleWork *work = oracle->work;
    ExcessMeasure measure = work->query.measure;
    RestrictedMaster *rmp = oracle_empty_master(oracle, at->state);
    Terms growth = {0};
    for (int lane = 0; lane < work->graph->lane_count; lane++) {
        double capacity = work->nominal[lane] * work->states[at->state].utilization;
        capacity = work->load_limit ? lesser(capacity, work->load_limit[lane]) : capacity;
        work->closed[lane] = !work->down[lane] && used_only && capacity <= 0;
        if (work->down[lane] || work->closed[lane]) {
            rmp_close_lane(rmp, lane);
            continue;
        }
        capacity =
            capacity * (1 + TOLERANCE_LOAD / 2) + (measure == EXCESS_GREATEST ? 0 : work->query.slack / 2);
        rmp_set_capacity(rmp, lane, capacity >= at->total ? INFINITY : capacity);
        if (measure == EXCESS_TOTAL)
            rmp_add_supply(rmp, 1, INFINITY, &(Terms){&(Term){lane, 1}, 1, 1});
        else if (capacity < at->total)
            PUSH(growth, (Term){lane, measure == EXCESS_RELATIVE ? capacity : 1});
    }
    if (measure != EXCESS_TOTAL)
        rmp_add_supply(rmp, 1, INFINITY, &growth);
    free(growth.at);
    return rmp;
}

static bool is_static(const OracleCase *at)
{
    return at->matrix == ANY_MATRIX && !at->foreign;
}

RmpStatus case_solve_static(Oracle *oracle, const OracleCase *at, RestrictedMaster *rmp, LoadRows *rows,
                            RmpGoal goal)
{
    OracleWork *work = oracle->work;
    Terms *binding = &work->memory[at->state].binding;
    const Terms *start = binding->count ? binding : &work->memory[0].binding;
    int count = oracle->setup.demands->count;
    double *room = NEW(double, count);
    /* No row uses this scenario. It makes every commodity with traffic need a route. */
    rmp_add_scenario(rmp, failure_state_traffic(&work->states[at->state], work->peak, count, room));
    free(room);
    for (int i = 0; i < start->count; i++)
        load_rows_add(rows, rmp, start->at[i].index, (int)start->at[i].value);
    goal.extend = load_rows_separate;
    goal.context = rows;
    RmpStatus status = rmp_solve(rmp, &goal);
    if (rmp_has_solution(rmp))
        load_rows_binding(rows, rmp, binding);
    return status;
}

static double bound_need(Oracle *oracle, const OracleCase *at, const RestrictedMaster *rmp)
{
    int count = oracle->setup.demands->count;
    if (is_static(at))
        return vector_sum(rmp_bound_prices(rmp), count);
    double *prices = CLONE(rmp_bound_prices(rmp), count);
    for (int k = 0; k < count; k++)
        prices[k] = at->task.peak[k] > 0 ? prices[k] / at->task.peak[k] : 0;
    double need = case_need(oracle, at, prices);
    free(prices);
    return need;
}

/* Adds the cut of the LP's bound, or of the commodity that it could not route. False if there is none. */
static bool refuse(Oracle *oracle, const OracleCase *at, const RestrictedMaster *rmp, const LoadRows *rows,
                   RmpStatus status)
{
    if (status == RMP_UNROUTABLE) {
        case_add_connection_cut(oracle, at, rmp_unroutable(rmp));
        return true;
    }
    const double *lengths = rmp_bound_lengths(rmp);
    if (rmp_bound(rmp) <=
        TOLERANCE_ROUNDING / 10 * at->total * vector_max(lengths, oracle->work->graph->lane_count))
        return false;
    case_add_cut(oracle, at, lengths, bound_need(oracle, at, rmp));
    if (!case_note_refusal(oracle, at))
        return true;
    const LoadPrices *prices = rmp_bound_loads(rmp);
    for (const LoadPrice *price = prices->at; price < prices->at + prices->count; price++) {
        int matrix =
            is_static(at) ? oracle->active.matrices.at[load_rows_column(rows, price->scenario)] : at->matrix;
        PUSH(oracle->refusal.lengths, (LaneLength){price->lane, matrix, price->price});
    }
    return true;
}

static OracleStatus solve_excess_lp(Oracle *oracle, OracleCase *at, bool used_only, bool *stopped)
{
    OracleWork *work = oracle->work;
    RestrictedMaster *rmp = state_excess_lp(oracle, at, used_only);
    Reals room = {0};
    VolumeBlock volumes = case_volumes(oracle, at, &room);
    LoadRows rows = load_rows_new(oracle->setup.demands, volumes);
    RmpGoal goal = rmp_goal(oracle->setup.deadline);
    goal.enough = work->query.measure == EXCESS_GREATEST ? work->query.slack / 2 : 0;
    goal.gap = work->query.measure == EXCESS_RELATIVE ? TOLERANCE_HEADROOM / 10 : CUT_GAP;
    if (at->attempt && oracle->setup.demands->count > WARM_START_COMMODITIES) {
        case_attempt_paths(oracle, at, &work->paths);
        rmp_suggest(rmp, &work->paths);
    }
    if (!is_static(at))
        rmp_add_matrix(rmp, volumes.at);
    RmpStatus status =
        is_static(at) ? case_solve_static(oracle, at, rmp, &rows, goal) : rmp_solve(rmp, &goal);
    oracle->lp_solves++;
    *stopped = status == RMP_STOPPED;
    bool fits = false;
    if (rmp_has_solution(rmp) && (rmp_bound(rmp) <= work->query.slack || at->wants_attempt)) {
        rmp_paths(rmp, &work->paths);
        fits = case_attempt(oracle, at, &work->paths, true);
    }
    bool refused = !fits && refuse(oracle, at, rmp, &rows, status);
    work->work += rows.work;
    load_rows_free(&rows);
    free(room.at);
    return fits ? ORACLE_FEASIBLE : refused ? ORACLE_INFEASIBLE : ORACLE_UNKNOWN;
}

/*
 * The LP on the lanes in use is the smaller, but its cut says less about the others. Whichever comes first,
 * the other settles what rounding has left open.
 */
OracleStatus case_solve_lp(Oracle *oracle, OracleCase *at)
{
    const OracleQuery *query = &oracle->work->query;
    bool relative = query->measure == EXCESS_RELATIVE, stopped = false;
    bool used_only = relative || !(query->slack > 0 || query->open_first || query->grow || is_static(at) ||
                                   query->measure == EXCESS_TOTAL);
    OracleStatus status = solve_excess_lp(oracle, at, used_only, &stopped);
    if (status == ORACLE_UNKNOWN && !stopped && !relative && query->slack == 0)
        status = solve_excess_lp(oracle, at, !used_only, &stopped);
    return status;
}

static RestrictedMaster *state_dimensioning_lp(Oracle *oracle, const double *least, const double *most,
                                               const double *weight)
{
    OracleWork *work = oracle->work;
    RestrictedMaster *rmp = oracle_empty_master(oracle, 0);
    double utilization = work->states[0].utilization;
    for (int e = 0; e < work->graph->link_count; e++) {
        const GraphLink *link = &work->graph->links[e];
        Term lanes[] = {{link->lane, utilization}, {link->lane + 1, utilization}};
        Terms amounts = {lanes, link->model == LINKS_BIDIRECTED ? 2 : 1, 2};
        for (int i = 0; i < amounts.count; i++) {
            int lane = lanes[i].index;
            rmp_set_capacity(rmp, lane,
                             least[e] * utilization >= work->total ? INFINITY : least[e] * utilization);
            work->closed[lane] = most[e] <= 0 && !work->down[lane];
            if (most[e] <= 0)
                rmp_close_lane(rmp, lane);
        }
        if (most[e] > least[e])
            rmp_add_supply(rmp, weight[e], most[e] - least[e], &amounts);
    }
    return rmp;
}

bool oracle_dimension(Oracle *oracle, const double *least, const double *most, const double *weight,
                      double gap)
{
    OracleWork *work = oracle->work;
    oracle_begin_query(oracle, (OracleQuery){0});
    for (int lane = 0; lane < work->graph->lane_count; lane++)
        work->nominal[lane] = most[work->graph->lane_link[lane]];
    OracleCase at = case_of(oracle, NULL, ANY_MATRIX, 0);
    RestrictedMaster *rmp = state_dimensioning_lp(oracle, least, most, weight);
    LoadRows rows = load_rows_new(oracle->setup.demands, at.task.volumes);
    RmpGoal goal = rmp_goal(oracle->setup.deadline);
    goal.gap = gap;
    RmpStatus status = case_solve_static(oracle, &at, rmp, &rows, goal);
    oracle->lp_solves++;
    bool routed = rmp_has_solution(rmp);
    if (routed && (oracle->setup.one_routing || work->kept == 1))
        refuse(oracle, &at, rmp, &rows, status);
    work->work += rows.work;
    load_rows_free(&rows);
    oracle->required_known = routed;
    if (!routed)
        return false;
    Paths paths = {0};
    rmp_paths(rmp, &paths);
    oracle_suggest(oracle, ANY_MATRIX, &paths);
    return oracle_require_suggestion(oracle, oracle->setup.one_routing);
}

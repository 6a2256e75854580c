/*
 * Cheap capacities for all failure states at once, with one routing of the matrices in each:
 *
 *     minimise    sum over links e of weight(e) x(e)
 *     subject to  load(s, lane) / utilisation(s) <= x(link of lane),   for each state s and lane
 *                 least(e) <= x(e) <= most(e)
 *
 * by the alternating direction method of multipliers (Boyd, Parikh, Chu, Peleato and Eckstein, 2011). With x
 * fixed, each state is rerouted on its own under a quadratic penalty. Then each x(e) is set so that its
 * multipliers sum to its weight. A state's multipliers are lengths, which give a metric inequality, and the
 * sum of those inequalities is the Lagrangian bound. A second phase rounds x to modules, a few links at a
 * time.
 */
#include "routing/admm_state.h"

#include "base/memory_watch.h"
#include "base/pool.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* The softness of the penalty (see admm_update_capacities), at the start and the end of the relaxation. */
#define FIRST_SOFTNESS 6.0
#define LAST_SOFTNESS 0.5

/* The share that the latest multipliers have in their running mean. */
#define MEAN_SHARE 0.3

/* The softness while links are rounded to modules, which is over by the given share of that phase. */
#define FIRST_ROUNDING_SOFTNESS 2.0
#define LAST_ROUNDING_SOFTNESS 0.1
#define ALL_ROUNDED 0.5

/* Rounding is not begun without the time and the work for its fewest iterations. */
enum { RELAXATION_ITERATIONS = 35, ROUNDING_ITERATIONS = 35, FEWEST_ROUNDING_ITERATIONS = 10 };

/* The cheapest routes of the normal state, and the matrices that are the worst for some lane under them. */
static void choose_base(Admm *admm)
{
    Oracle *oracle = admm->oracle;
    OracleWork *work = oracle->work;
    Pricer *pricer = rules_of(oracle, 0)->pricer;
    double *length = NEW(double, admm->lanes);
    for (int lane = 0; lane < admm->lanes; lane++) {
        int e = work->graph->lane_link[lane];
        length[lane] = admm->goal->most[e] > 0 ? link_weight(admm, e) : INFINITY;
        work->nominal[lane] = admm->goal->most[e];
    }
    Paths paths = {0};
    pricer_route_all(pricer, length, &paths);
    admm->base = route_set_new(oracle->setup.demands, &paths);
    free(length);

    RoutingCase task = case_of(oracle, NULL, ANY_MATRIX, 0).task;
    replay_routes(&work->replay, &task, admm->base, true);
    for (int lane = 0; lane < admm->lanes; lane++)
        for (int column = 0; column < task.volumes.width; column++)
            if (work->replay.load.at[lane * task.volumes.width + column] == work->replay.peak[lane]) {
                scenarios_add(&admm->matrices, oracle->active.matrices.at[column]);
                break;
            }
    task.volumes = scenarios_block(&admm->matrices);
    replay_routes(&work->replay, &task, admm->base, true);
    admm->base_load = CLONE(work->replay.load.at, admm->lanes * task.volumes.width);
}

static void reroute_state(void *context, int state, int thread)
{
    Admm *admm = context;
    AdmmWorker *worker = &admm->workers[thread];
    const OracleWork *work = admm->oracle->work;
    const FailureState *failure = &work->states[state];
    const double *multiplier = state_row(admm, admm->multiplier, state);
    double *load = state_row(admm, admm->load, state), utilization = failure->utilization;
    bool penalised = false;
    for (int lane = 0; lane < admm->lanes; lane++) {
        int e = work->graph->lane_link[lane];
        worker->down[lane] = admm->goal->most[e] <= 0 || failure_state_has_link_down(failure, e);
        worker->capacity[lane] = worker->down[lane] ? 0 : INFINITY;
        worker->target[lane] = utilization * (admm->x[e] - multiplier[lane] / admm->stiffness[e]);
        worker->weight[lane] = admm->stiffness[e] / (utilization * utilization);
        penalised |= utilization * load[lane] > worker->target[lane];
    }
    bool fixed = state == 0 && work->rules[0].diversified;
    if (admm->iteration > 0 && (!penalised || fixed || deadline_passed(admm->goal->deadline)))
        return;
    RoutingCase task = {.volumes = scenarios_block(&admm->matrices),
                        .peak = work->peak,
                        .excused = &failure->excused,
                        .capacity = worker->capacity,
                        .down = worker->down,
                        .normal = admm->base,
                        .normal_load = admm->base_load};
    RouteSet **routes = &admm->routes.at[state];
    LanePenalty penalty = {worker->target, worker->weight, admm->hop_length};
    RerouteGoal goal = {.start = *routes ? &(*routes)->paths : NULL,
                        .penalty = &penalty,
                        .patience = admm->iteration > 0,
                        .deadline = admm->goal->deadline};
    rerouter_seed(worker->rerouter, (uint64_t)admm->iteration << 32 | (uint64_t)state);
    if (deadline_passed(goal.deadline) || rerouter_run(worker->rerouter, &task, goal) == REROUTE_FAILED) {
        admm->failed[state] = admm->iteration == 0;
        return;
    }
    rerouter_paths(worker->rerouter, &worker->paths);
    route_set_keep(routes, NULL);
    *routes = route_set_difference(admm->base, &worker->paths);
    for (int lane = 0; lane < admm->lanes; lane++)
        load[lane] =
            worker->down[lane] ? 0 : greater(0, rerouter_peaks(worker->rerouter)[lane]) / utilization;
}

/* One for each state, and their sum. */
static void add_cuts(Admm *admm, double *multipliers)
{
    Oracle *oracle = admm->oracle;
    int links = oracle->work->graph->link_count;
    double *sum = NEW(double, links), *lengths = NEW(double, admm->lanes);
    MetricInequality total = {.most = INFINITY};
    for (int state = 0; state < admm->states && !deadline_passed(oracle->setup.deadline); state++) {
        COPY(lengths, state_row(admm, multipliers, state), admm->lanes);
        if (vector_max(lengths, admm->lanes) == 0)
            continue;
        vector_scale(lengths, 1 / oracle->work->states[state].utilization, admm->lanes);
        for (int lane = 0; lane < admm->lanes; lane++)
            if (admm->goal->most[oracle->work->graph->lane_link[lane]] <= 0)
                lengths[lane] = INFINITY;
        MetricInequality cut = oracle_inequality(oracle, state, lengths, false);
        for (const Term *term = cut.links.at; term < cut.links.at + cut.links.count; term++)
            sum[term->index] += term->value;
        total.need += cut.need;
        PUSH(oracle->cuts, cut);
    }
    for (int e = 0; e < links; e++)
        if (sum[e] > 0)
            PUSH(total.links, (Term){e, sum[e]});
    PUSH(oracle->cuts, total);
    free(sum);
    free(lengths);
}

/* Makes the best routings the oracle's, for every active scenario. */
static void adopt_best(Admm *admm)
{
    const Demands *demands = admm->oracle->setup.demands;
    RouteSet **best = admm->best.at;
    Paths paths = {0};
    bool moved = best[0]->paths.list.count > 0;
    route_set_merge(demands, admm->base, best[0], NULL, &paths);
    route_set_keep(&best[0], NULL);
    best[0] = route_set_new(demands, &paths);
    for (int state = 1; state < admm->states && moved; state++) {
        route_set_merge(demands, admm->base, best[state], &admm->oracle->work->states[state], &paths);
        route_set_keep(&best[state], NULL);
        best[state] = route_set_difference(best[0], &paths);
    }
    paths_free(&paths);
    oracle_adopt(admm->oracle, &admm->best);
}

/* Sets `required` for the best routings, in all the active scenarios. */
static void replay_best(Admm *admm)
{
    Oracle *oracle = admm->oracle;
    CaseRow *row = &oracle->work->other_row;
    oracle->work->other_known = false;
    for (int state = 0; state < admm->states; state++) {
        OracleCase at = case_of(oracle, row, ANY_MATRIX, state);
        if (state == 0)
            case_set_normal(oracle, &at, admm->best.at[0]);
        else
            replay_reroutes(&oracle->work->replay, &at.task, admm->best.at[state]);
        case_raise_required(oracle, &at);
    }
}

static double admm_work(const Admm *admm)
{
    double work = 0;
    for (int i = 0; i < admm->goal->threads; i++)
        work += rerouter_work(admm->workers[i].rerouter);
    return work;
}

static double table_bytes(const RoutingTable *table)
{
    double bytes = 0;
    for (int state = 0; state < table->states; state++)
        if (table->at[state])
            bytes += (double)sizeof(Path) * table->at[state]->paths.list.count +
                     (double)sizeof(int) * table->at[state]->paths.arcs.count;
    return bytes;
}

/* Where a phase began, and what it may take. */
typedef struct {
    int first_iteration, iterations;
    double first_work, work;
    double seconds;
} AdmmPhase;

static AdmmPhase phase_new(const Admm *admm, int iterations)
{
    double done = admm_work(admm);
    return (AdmmPhase){admm->iteration, iterations, done, admm->goal->work - done,
                       deadline_left(admm->goal->deadline)};
}

/* Reroutes every state. Returns how much of the phase is over: of its iterations, its work or its time. */
static double reroute_states(Admm *admm, Pool *pool, const AdmmPhase *phase)
{
    pool_for(pool, admm->states, reroute_state, admm);
    if (deadline_passed(admm->goal->deadline) || phase->work <= 0 ||
        !memory_has_room(table_bytes(&admm->routes)))
        return 1;
    double progress = greater((admm->iteration + 1.0 - phase->first_iteration) / phase->iterations,
                              (admm_work(admm) - phase->first_work) / phase->work);
    return phase->seconds < INFINITY
               ? greater(progress, 1 - deadline_left(admm->goal->deadline) / phase->seconds)
               : progress;
}

static void keep_if_best(Admm *admm)
{
    double cost = admm_cost(admm);
    if (cost >= admm->best_cost)
        return;
    admm->best_cost = cost;
    routing_table_free(&admm->best);
    admm->best = routing_table_copy(&admm->routes);
}

/* The penalty stiffens as the phase goes on. False where some state has no routing at all. */
static bool solve_relaxation(Admm *admm, Pool *pool)
{
    AdmmPhase phase = phase_new(admm, RELAXATION_ITERATIONS);
    int size = admm->states * admm->lanes;
    for (double progress = 0; progress < 1; admm->iteration++) {
        progress = reroute_states(admm, pool, &phase);
        for (int state = 0; state < admm->states; state++)
            if (admm->failed[state])
                return false;
        keep_if_best(admm);
        admm_update_capacities(admm, FIRST_SOFTNESS * pow(LAST_SOFTNESS / FIRST_SOFTNESS, progress), 0);
        vector_scale(admm->mean, admm->iteration ? 1 - MEAN_SHARE : 0, size);
        vector_add(admm->mean, admm->iteration ? MEAN_SHARE : 1, admm->multiplier, size);
    }
    return true;
}

/* `seconds` is the time that was left at the start of the relaxation. */
static void round_to_modules(Admm *admm, Pool *pool, double seconds)
{
    AdmmPhase phase = phase_new(admm, ROUNDING_ITERATIONS);
    double needed = (double)FEWEST_ROUNDING_ITERATIONS / admm->iteration;
    if (phase.work < needed * phase.first_work ||
        (seconds < INFINITY && phase.seconds <= needed * (seconds - phase.seconds)))
        return;
    for (double progress = 0; progress < 1; admm->iteration++) {
        progress = reroute_states(admm, pool, &phase);
        keep_if_best(admm);
        admm_update_capacities(
            admm, FIRST_ROUNDING_SOFTNESS * pow(LAST_ROUNDING_SOFTNESS / FIRST_ROUNDING_SOFTNESS, progress),
            progress / ALL_ROUNDED);
    }
}

bool oracle_dimension_states(Oracle *oracle, const DimensionGoal *goal)
{
    int lanes = oracle->work->graph->lane_count, links = oracle->work->graph->link_count;
    int states = oracle->work->state_count;
    size_t size = (size_t)states * (size_t)lanes;
    oracle_begin_query(oracle, (OracleQuery){0});
    Admm admm = {.oracle = oracle,
                 .goal = goal,
                 .lanes = lanes,
                 .states = states,
                 .matrices = scenarios_new(oracle->setup.series),
                 .routes = routing_table_new(1, states),
                 .x = NEW(double, links),
                 .stiffness = NEW(double, links),
                 .hop_length = NEW(double, lanes),
                 .load = NEW(double, size),
                 .multiplier = NEW(double, size),
                 .mean = NEW(double, size),
                 .failed = NEW(bool, states),
                 .order = NEW(int, links),
                 .rounded = NEW(double, links),
                 .best_cost = INFINITY,
                 .workers = NEW(AdmmWorker, goal->threads)};
    vector_fill(admm.stiffness, 1, links);
    vector_fill(admm.rounded, -1, links);
    for (int i = 0; i < goal->threads; i++)
        admm.workers[i] = (AdmmWorker){.rerouter = rerouter_new(oracle->setup.demands, 0),
                                       .capacity = NEW(double, lanes),
                                       .target = NEW(double, lanes),
                                       .weight = NEW(double, lanes),
                                       .down = NEW(bool, lanes)};
    choose_base(&admm);
    Pool *pool = pool_new(goal->threads);
    double seconds = deadline_left(goal->deadline);
    bool routed = solve_relaxation(&admm, pool);
    if (routed && goal->buy)
        round_to_modules(&admm, pool, seconds);
    oracle->required_known = routed && admm.best_cost < INFINITY;
    pool_free(pool);
    routing_table_free(&admm.routes);
    if (oracle->required_known) {
        adopt_best(&admm);
        replay_best(&admm);
    }
    add_cuts(&admm, admm.mean);
    for (AdmmWorker *worker = admm.workers; worker < admm.workers + goal->threads; worker++) {
        rerouter_free(worker->rerouter);
        paths_free(&worker->paths);
        free(worker->capacity);
        free(worker->target);
        free(worker->weight);
        free(worker->down);
    }
    scenarios_free(&admm.matrices);
    route_set_keep(&admm.base, NULL);
    routing_table_free(&admm.best);
    void *arrays[] = {admm.base_load, admm.x,          admm.stiffness, admm.hop_length,
                      admm.load,      admm.multiplier, admm.mean,      admm.failed,
                      admm.workers,   admm.order,      admm.rounded};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return oracle->required_known;
}

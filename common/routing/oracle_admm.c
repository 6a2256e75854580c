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
 * sum of those inequalities is the Lagrangian bound.
 */
#include "routing/oracle_state.h"

#include "base/memory_watch.h"
#include "base/pool.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* The overload, as a share of a link's capacity, at which one state's penalty would equal its weight. */
#define FIRST_SOFTNESS 6.0
#define LAST_SOFTNESS 0.5

/* Every hop costs this share of its link's weight, so that paths stay short. */
#define HOP_SHARE 1e-4

/* The share that the latest multipliers have in their running mean. */
#define MEAN_SHARE 0.3

enum { MOST_ITERATIONS = 50 };

/* Working space for one thread. */
typedef struct {
    Rerouter *rerouter;
    double *capacity, *target, *weight; /* by lane */
    bool *down;
    Paths paths;
} AdmmWorker;

typedef struct {
    Oracle *oracle;
    const DimensionGoal *goal;
    int lanes, states;
    ActiveScenarios matrices;
    RouteSet *base; /* what every state's routes are relative to, those of the normal state too */
    double *base_load;
    RoutingTable routes, best;

    double *x, *stiffness;            /* by link */
    double *hop_length;               /* by lane */
    double *load, *multiplier, *mean; /* a row of lanes for each state; loads are nominal */
    bool *failed;                     /* by state */
    int iteration;
    AdmmWorker *workers;
} Admm;

static double *state_row(const Admm *admm, double *rows, int state)
{
    return rows + (size_t)state * (size_t)admm->lanes;
}

/* A link that costs nothing still needs a penalty that keeps traffic within its limit. */
static double link_weight(const Admm *admm, int e)
{
    const DimensionGoal *goal = admm->goal;
    return goal->most[e] > goal->least[e] ? goal->weight[e] : 0;
}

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

/* The sum of the link's multipliers if its capacity were x. With `update` they take those values. */
static double sum_multipliers(Admm *admm, int e, double x, bool update)
{
    const GraphLink *link = &admm->oracle->work->graph->links[e];
    double sum = 0;
    for (int state = 0; state < admm->states; state++)
        for (int lane = link->lane; lane <= link->lane + (link->model == LINKS_BIDIRECTED); lane++) {
            double *multiplier = &state_row(admm, admm->multiplier, state)[lane];
            double value =
                greater(0, *multiplier + admm->stiffness[e] * (state_row(admm, admm->load, state)[lane] - x));
            if (update)
                *multiplier = value;
            sum += value;
        }
    return sum;
}

static double greatest_load(const Admm *admm, int e)
{
    const GraphLink *link = &admm->oracle->work->graph->links[e];
    double most = 0;
    for (int state = 0; state < admm->states; state++) {
        const double *load = state_row(admm, admm->load, state) + link->lane;
        most = greater(most, greater(load[0], load[link->model == LINKS_BIDIRECTED]));
    }
    return most;
}

/* Returns what the present routings cost, or INFINITY where some link cannot hold them. */
static double update_capacities(Admm *admm, double softness)
{
    const DimensionGoal *goal = admm->goal;
    const Graph *graph = admm->oracle->work->graph;
    double *peak = NEW(double, graph->link_count), cost = 0, mean_weight = 0;
    for (int e = 0; e < graph->link_count; e++) {
        peak[e] = greatest_load(admm, e);
        mean_weight += link_weight(admm, e) / graph->link_count;
        cost +=
            peak[e] > goal->most[e] ? INFINITY : link_weight(admm, e) * greater(0, peak[e] - goal->least[e]);
    }
    double mean_peak = vector_sum(peak, graph->link_count) / graph->link_count;
    mean_peak = mean_peak > 0 ? mean_peak : 1;
    mean_weight = mean_weight > 0 ? mean_weight : 1;
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        double weight = link_weight(admm, e), usual = weight > 0 ? weight : mean_weight;
        admm->stiffness[e] = usual / (softness * (peak[e] + mean_peak) / 2);
        admm->hop_length[link->lane] = admm->hop_length[link->lane + (link->model == LINKS_BIDIRECTED)] =
            HOP_SHARE * usual;
        double low = goal->least[e], high = lesser(goal->most[e], peak[e] + 2 * usual / admm->stiffness[e]);
        for (int halvings = 0; halvings < 24 && low < high; halvings++)
            *(sum_multipliers(admm, e, (low + high) / 2, false) > weight ? &low : &high) = (low + high) / 2;
        admm->x[e] = greater(low, high);
        sum_multipliers(admm, e, admm->x[e], true);
    }
    admm->oracle->work->work += 100.0 * admm->states * admm->lanes;
    free(peak);
    return cost;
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

/* The penalty stiffens as the iterations, the work or the time run out. */
static bool iterate(Admm *admm, Pool *pool)
{
    const DimensionGoal *goal = admm->goal;
    double least = INFINITY, seconds = deadline_left(goal->deadline), progress = 0;
    int size = admm->states * admm->lanes;
    for (; progress < 1 && memory_has_room(table_bytes(&admm->routes)); admm->iteration++) {
        pool_for(pool, admm->states, reroute_state, admm);
        for (int state = 0; state < admm->states; state++)
            if (admm->failed[state])
                return false;
        progress = greater((admm->iteration + 1.0) / MOST_ITERATIONS, admm_work(admm) / goal->work);
        if (seconds < INFINITY)
            progress = greater(
                progress, deadline_passed(goal->deadline) ? 1 : 1 - deadline_left(goal->deadline) / seconds);
        double cost = update_capacities(admm, FIRST_SOFTNESS * pow(LAST_SOFTNESS / FIRST_SOFTNESS, progress));
        vector_scale(admm->mean, admm->iteration ? 1 - MEAN_SHARE : 0, size);
        vector_add(admm->mean, admm->iteration ? MEAN_SHARE : 1, admm->multiplier, size);
        if (cost >= least)
            continue;
        least = cost;
        routing_table_free(&admm->best);
        admm->best = routing_table_copy(&admm->routes);
    }
    return least < INFINITY;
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
                 .workers = NEW(AdmmWorker, goal->threads)};
    vector_fill(admm.stiffness, 1, links);
    for (int i = 0; i < goal->threads; i++)
        admm.workers[i] = (AdmmWorker){.rerouter = rerouter_new(oracle->setup.demands, 0),
                                       .capacity = NEW(double, lanes),
                                       .target = NEW(double, lanes),
                                       .weight = NEW(double, lanes),
                                       .down = NEW(bool, lanes)};
    choose_base(&admm);
    Pool *pool = pool_new(goal->threads);
    oracle->required_known = iterate(&admm, pool);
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
    void *arrays[] = {admm.base_load,  admm.x,    admm.stiffness, admm.hop_length, admm.load,
                      admm.multiplier, admm.mean, admm.failed,    admm.workers};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return oracle->required_known;
}

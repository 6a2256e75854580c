/*
 * Slope scaling (Kim and Pardalos, 1999): route on shortest paths, price each link at what its modules then
 * cost for each unit that it carries, and route again. Traffic gathers on the links that are worth having.
 */
#include "design/heuristics.h"

#include "base/vector.h"
#include "routing/pricer.h"

enum { ROUNDS = 15 };

typedef struct {
    Pricer *pricer;
    double *required; /* by lane, for the last routing */
    double noise;     /* in the first prices; 0 in the first round */
} SlopeState;

static bool route_shortest(DesignWorker *worker, SlopeState *state, const double *price, Paths *paths)
{
    const DesignProblem *problem = worker->problem;
    const Ints *active = &worker->oracle->active.matrices;
    int lanes = problem->graph.lane_count;
    double *by_lane = NEW(double, lanes), before = pricer_work(state->pricer);
    Paths own = {0};
    for (int lane = 0; lane < lanes; lane++) {
        int e = problem->graph.lane_link[lane];
        by_lane[lane] = price[e] + problem->links[e].routing_cost;
    }
    pricer_set_lengths(state->pricer, by_lane);
    paths_clear(paths);
    for (int i = 0; i < problem->demands.count && (i % 256 || !deadline_passed(worker->mip->deadline)); i++)
        if (pricer_route(state->pricer, pricer_order(state->pricer)[i], &own) < INFINITY)
            paths_mix(paths, &own, 1);
    paths_free(&own);
    CLEAR(state->required, lanes);
    for (int i = 0; i < active->count; i++) {
        paths_load(paths, &problem->graph, series_row(problem->series, active->at[i]), by_lane);
        vector_raise(state->required, by_lane, lanes);
    }
    vector_scale(state->required, 1 / problem->states.at[0].utilization, lanes);
    worker->mip->work +=
        (8.0 * active->count + 100) * paths->arcs.count + pricer_work(state->pricer) - before;
    free(by_lane);
    return !deadline_passed(worker->mip->deadline);
}

static void set_first_prices(DesignWorker *worker, double noise, double *price)
{
    const DesignProblem *problem = worker->problem;
    double *root_counts = NEW(double, problem->offers.count);
    master_counts(worker->master, worker->mip->root_x, root_counts);
    for (int e = 0; e < problem->graph.link_count; e++) {
        double unit = offers_unit_cost(problem, e), guided = offers_capacity(problem, e, root_counts);
        if (noise > 0 && guided > problem->links[e].installed)
            unit *= 1 - noise;
        price[e] = (isinf(unit) ? 0 : unit) * (1 + noise * random_real(&worker->mip->random));
        if (offers_most_capacity(problem, e) <= 0)
            price[e] = INFINITY;
    }
    free(root_counts);
}

/* Returns what the loads cost, where a link beyond its limit counts as bought several times. */
static double reprice(const DesignProblem *problem, const double *required, double *price)
{
    double total = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        const double *loads = required + link->lane;
        double load = greater(loads[0], loads[link->model == LINKS_BIDIRECTED]),
               most = offers_most_capacity(problem, e);
        if (load <= 0)
            continue;
        double cost =
            offers_cover(problem, e, lesser(load, most), NULL) * (load > most ? 2 * load / most : 1);
        price[e] = (price[e] + cost / load) / 2;
        total += cost + load * problem->links[e].routing_cost;
    }
    return total;
}

/* One LP gives real capacities exactly, and is a start where limits make shortest paths fail. */
static void relax(DesignWorker *worker, const double *price, double until)
{
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count;
    double *least = NEW(double, 3 * links), *most = least + links, *weight = most + links;
    for (int e = 0; e < links; e++) {
        least[e] = problem->links[e].installed;
        most[e] = offers_most_capacity(problem, e);
        weight[e] = price[e] + problem->links[e].routing_cost * problem->states.at[0].utilization;
    }
    double gap = problem->linear && (problem->rules.routing == ROUTING_STATIC || problem->series->count == 1)
                     ? 0
                     : 0.01;
    bool routed = true;
    for (int known = 0; routed && known < worker->oracle->active.matrices.count;) {
        known = worker->oracle->active.matrices.count;
        routed = !deadline_passed(worker->mip->deadline) &&
                 oracle_dimension(worker->oracle, least, most, weight, gap);
        design_take_cuts(worker);
    }
    free(least);
    if (routed)
        trim_required(worker, until);
}

static void run(MipWorker *mip, void *own, double until)
{
    DesignWorker *worker = mip->context;
    SlopeState *state = own;
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count;
    /* Without fixed charges every round would give the same design. */
    if (state->pricer && problem->linear && !problem->rules.setup_costs) {
        mip->work += greater(0, lesser(until - mip_work(mip), 0.1 * mip_work(mip)));
        return;
    }
    if (!state->pricer)
        *state = (SlopeState){pricer_new(&problem->demands), NEW(double, problem->graph.lane_count), 0};
    double *price = NEW(double, links), *best_price = NEW(double, links), least = INFINITY;
    Paths paths = {0};
    set_first_prices(worker, state->noise, price);
    if (problem->linear && state->noise == 0 && !problem->rules.unsplittable && problem->states.count == 1)
        relax(worker, price, until);
    for (int round = 0;
         round < (state->noise > 0 ? ROUNDS : 3) && route_shortest(worker, state, price, &paths); round++) {
        double *before = CLONE(price, links), cost = reprice(problem, state->required, price);
        if (cost < least) {
            least = cost;
            COPY(best_price, before, links);
        }
        free(before);
    }
    if (least < INFINITY && route_shortest(worker, state, best_price, &paths)) {
        design_suggest(worker, &paths);
        double *counts = NEW(double, problem->offers.count);
        if (offers_cover_loads(problem, state->required, counts) &&
            oracle_replay_suggestion(worker->oracle, false))
            trim_required(worker, until);
        else if (!problem->rules.unsplittable)
            relax(worker, best_price, until);
        free(counts);
    }
    state->noise = 0.1 + 0.6 * random_real(&mip->random);
    paths_free(&paths);
    free(price);
    free(best_price);
}

static void release(void *own)
{
    SlopeState *state = own;
    if (state->pricer)
        pricer_free(state->pricer);
    free(state->required);
}

const Heuristic heur_slope_scaling = {
    {"slope scaling", sizeof(SlopeState), release, NULL}, run, .weight = 0.3};

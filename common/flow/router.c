/* Stating the problem, and reading the solution. */
#include "flow/router_state.h"

#include "base/random.h"
#include "base/vector.h"

Router *router_new(const Demands *demands)
{
    int lanes = demands->graph->lane_count, count = demands->count;
    Router *router = NEW(Router, 1);
    *router = (Router){.demands = demands,
                       .graph = demands->graph,
                       .pricer = pricer_new(demands),
                       .capacity = NEW(double, lanes),
                       .closed = NEW(bool, lanes),
                       .peak = NEW(double, count),
                       .lane_loads = NEW(Ints, lanes),
                       .patterns = NEW(Patterns, count),
                       .group = NEW(int, count),
                       .lengths = NEW(double, lanes),
                       .bound_lengths = NEW(double, lanes),
                       .prices = NEW(double, count),
                       .bound_prices = NEW(double, count),
                       .shares = NEW(Terms, lanes),
                       .lane_work = NEW(double, lanes)};
    router_reset(router);
    return router;
}

void router_reset(Router *router)
{
    int lanes = router->graph->lane_count;
    CLEAR(router->capacity, lanes);
    CLEAR(router->closed, lanes);
    CLEAR(router->bound_lengths, lanes);
    CLEAR(router->peak, router->demands->count);
    CLEAR(router->bound_prices, router->demands->count);
    for (int lane = 0; lane < lanes; lane++)
        router->lane_loads[lane].count = 0;
    while (router->scenarios.count)
        free(router->scenarios.at[--router->scenarios.count]);
    router->supplies.count = router->amounts.count = router->loads.count = 0;
    router->stale = true;
    router->solved = false;
    router->round = 0;
    router->bound = 0;
    router->penalty_factor = 1;
}

void router_free(Router *router)
{
    if (!router)
        return;
    router_reset(router);
    for (int lane = 0; lane < router->graph->lane_count; lane++) {
        free(router->lane_loads[lane].at);
        free(router->shares[lane].at);
    }
    for (int k = 0; k < router->demands->count; k++) {
        for (int i = 0; i < router->patterns[k].count; i++)
            free(router->patterns[k].at[i]);
        free(router->patterns[k].at);
    }
    void *arrays[] = {router->capacity,      router->closed,     router->supplies.at,  router->amounts.at,
                      router->scenarios.at,  router->peak,       router->loads.at,     router->lane_loads,
                      router->patterns,      router->columns.at, router->group,        router->lengths,
                      router->bound_lengths, router->prices,     router->bound_prices, router->shares,
                      router->lane_work};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    pricer_free(router->pricer);
    grouped_free(&router->lp);
    paths_free(&router->found);
    free(router);
}

/* For a change that may lower the optimum. */
static void relax(Router *router)
{
    router->stale = true;
    router->bound = 0;
}

void router_set_capacity(Router *router, int lane, double capacity)
{
    router->capacity[lane] = capacity;
    relax(router);
}

void router_close_lane(Router *router, int lane)
{
    router->closed[lane] = router->stale = true;
}

int router_add_supply(Router *router, double cost, double upper, const Terms *amounts)
{
    Supply supply = {.cost = cost, .upper = upper, .first = router->amounts.count, .state = AT_ZERO};
    for (int i = 0; i < amounts->count; i++)
        if (amounts->at[i].value > 0)
            PUSH(router->amounts, amounts->at[i]);
    supply.count = router->amounts.count - supply.first;
    PUSH(router->supplies, supply);
    relax(router);
    return router->supplies.count - 1;
}

int router_add_scenario(Router *router, const double *volumes)
{
    PUSH(router->scenarios, (double *)CLONE(volumes, router->demands->count));
    vector_raise(router->peak, volumes, router->demands->count);
    return router->scenarios.count - 1;
}

bool router_add_load(Router *router, int lane, int scenario, bool lazy)
{
    Ints *loads = &router->lane_loads[lane];
    for (int i = 0; i < loads->count; i++)
        if (router->loads.at[loads->at[i]].scenario == scenario)
            return false;
    PUSH(*loads, router->loads.count);
    PUSH(router->loads, (Load){.lane = lane, .scenario = scenario, .idle = lazy ? 0 : -1});
    router->stale = true;
    return true;
}

int router_add_matrix(Router *router, const double *volumes)
{
    int scenario = router_add_scenario(router, volumes);
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        router_add_load(router, lane, scenario, false);
    return scenario;
}

/* Fills in the pattern's lanes, and a hash that does not depend on their order. */
static void list_lanes(Router *router, Pattern *pattern)
{
    const Paths *paths = &pattern->paths;
    const Arc *arcs = router->graph->arcs;
    double *share = router->lane_work;
    for (int i = 0; i < paths->arcs.count; i++)
        share[arcs[paths->arcs.at[i]].lane] = 0;
    for (int i = 0; i < paths->list.count; i++)
        for (int h = 0; h < paths->list.at[i].hops; h++)
            share[arcs[path_arcs(paths, &paths->list.at[i])[h]].lane] += paths->list.at[i].fraction;
    for (int i = 0; i < paths->arcs.count; i++) {
        int lane = arcs[paths->arcs.at[i]].lane;
        if (share[lane] > 0) {
            pattern->lanes[pattern->lane_count++] = (Term){lane, share[lane]};
            Random mixer = {(uint64_t)lane << 40 | (uint64_t)(share[lane] * 0x1p38)};
            pattern->hash += random_bits(&mixer);
        }
        share[lane] = 0;
    }
}

static Pattern *pattern_new(Router *router, const Paths *paths)
{
    size_t count = (size_t)paths->list.count, arcs = (size_t)paths->arcs.count;
    Pattern *pattern =
        memory_resize(NULL, 1, sizeof *pattern + count * sizeof(Path) + arcs * (sizeof(Term) + sizeof(int)));
    *pattern =
        (Pattern){.commodity = paths->list.at[0].commodity, .lanes = (Term *)(pattern + 1), .paths = *paths};
    pattern->paths.list.at = (Path *)(pattern->lanes + arcs);
    pattern->paths.arcs.at = (int *)(pattern->paths.list.at + count);
    COPY(pattern->paths.list.at, paths->list.at, count);
    COPY(pattern->paths.arcs.at, paths->arcs.at, arcs);
    list_lanes(router, pattern);
    return pattern;
}

static Pattern *find_twin(const Router *router, const Pattern *pattern)
{
    const Patterns *known = &router->patterns[pattern->commodity];
    for (int i = 0; i < known->count; i++)
        if (known->at[i]->hash == pattern->hash)
            return known->at[i];
    return NULL;
}

Pattern *router_add_pattern(Router *router, const Paths *paths)
{
    Pattern *pattern = pattern_new(router, paths);
    if (find_twin(router, pattern)) {
        free(pattern);
        return NULL;
    }
    PUSH(router->patterns[pattern->commodity], pattern);
    return pattern;
}

bool pattern_is_open(const Router *router, const Pattern *pattern)
{
    for (int i = 0; i < pattern->lane_count; i++)
        if (router->closed[pattern->lanes[i].index])
            return false;
    return true;
}

void router_suggest(Router *router, const Paths *paths)
{
    Paths *own = &router->found;
    paths_clear(own);
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        paths_add(own, path->commodity, path->fraction, path_arcs(paths, path), path->hops);
        if (i + 1 < paths->list.count && path[1].commodity == path->commodity)
            continue;
        Pattern *pattern = pattern_new(router, own), *twin = find_twin(router, pattern);
        if (twin)
            free(pattern);
        else
            PUSH(router->patterns[path->commodity], twin = pattern);
        twin->idle = 0;
        twin->value = 2; /* above any share, so that a fresh start takes it for the key */
        paths_clear(own);
    }
    router->stale = true;
    router->solved = false;
}

bool router_has_solution(const Router *router)
{
    return router->solved;
}

double router_objective(const Router *router)
{
    return router->objective;
}

double router_supply(const Router *router, int supply)
{
    return router->supplies.at[supply].value;
}

double router_bound(const Router *router)
{
    return router->bound;
}

const double *router_lengths(const Router *router)
{
    return router->lengths;
}

const double *router_bound_lengths(const Router *router)
{
    return router->bound_lengths;
}

const double *router_bound_prices(const Router *router)
{
    return router->bound_prices;
}

double router_work(const Router *router)
{
    return router->lp.work + pricer_work(router->pricer);
}

int router_unroutable(const Router *router)
{
    return router->unroutable;
}

static void list_shares(Router *router)
{
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        router->shares[lane].count = 0;
    for (int k = 0; k < router->demands->count; k++)
        for (int p = 0; p < router->patterns[k].count; p++) {
            const Pattern *pattern = router->patterns[k].at[p];
            for (int i = 0; pattern->value > 0 && i < pattern->lane_count; i++) {
                Terms *shares = &router->shares[pattern->lanes[i].index];
                if (!shares->count || shares->at[shares->count - 1].index != k)
                    PUSH(*shares, (Term){k, 0});
                shares->at[shares->count - 1].value += pattern->value * pattern->lanes[i].value;
            }
        }
    router->shares_ready = true;
}

const Terms *router_shares(Router *router, int lane)
{
    if (!router->shares_ready)
        list_shares(router);
    return &router->shares[lane];
}

void router_paths(const Router *router, Paths *paths)
{
    paths_clear(paths);
    for (int k = 0; k < router->demands->count; k++)
        for (int p = 0; p < router->patterns[k].count; p++)
            if (router->patterns[k].at[p]->value > 0)
                paths_mix(paths, &router->patterns[k].at[p]->paths, router->patterns[k].at[p]->value);
}

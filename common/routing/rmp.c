/* Stating the problem, and reading the solution. */
#include "routing/rmp_state.h"

#include "base/random.h"
#include "base/vector.h"

RestrictedMaster *rmp_new(const Demands *demands)
{
    int lanes = demands->graph->lane_count, count = demands->count;
    RestrictedMaster *rmp = NEW(RestrictedMaster, 1);
    *rmp = (RestrictedMaster){.demands = demands,
                              .graph = demands->graph,
                              .pricer = pricer_new(demands),
                              .capacity = NEW(double, lanes),
                              .closed = NEW(bool, lanes),
                              .peak = NEW(double, count),
                              .lane_loads = NEW(Ints, lanes),
                              .columns = NEW(PathColumns, count),
                              .group = NEW(int, count),
                              .lengths = NEW(double, lanes),
                              .bound_lengths = NEW(double, lanes),
                              .prices = NEW(double, count),
                              .bound_prices = NEW(double, count),
                              .shares = NEW(Terms, lanes),
                              .lane_work = NEW(double, lanes)};
    rmp_reset(rmp);
    return rmp;
}

void rmp_reset(RestrictedMaster *rmp)
{
    int lanes = rmp->graph->lane_count;
    CLEAR(rmp->capacity, lanes);
    CLEAR(rmp->closed, lanes);
    CLEAR(rmp->bound_lengths, lanes);
    CLEAR(rmp->peak, rmp->demands->count);
    CLEAR(rmp->bound_prices, rmp->demands->count);
    for (int lane = 0; lane < lanes; lane++)
        rmp->lane_loads[lane].count = 0;
    while (rmp->scenarios.count)
        free(rmp->scenarios.at[--rmp->scenarios.count]);
    rmp->supplies.count = rmp->amounts.count = rmp->loads.count = rmp->bound_loads.count = 0;
    rmp->stale = true;
    rmp->solved = false;
    rmp->path_cost = NULL;
    rmp->round = 0;
    rmp->bound = 0;
    rmp->penalty_factor = 1;
}

void rmp_free(RestrictedMaster *rmp)
{
    if (!rmp)
        return;
    rmp_reset(rmp);
    for (int lane = 0; lane < rmp->graph->lane_count; lane++) {
        free(rmp->lane_loads[lane].at);
        free(rmp->shares[lane].at);
    }
    for (int k = 0; k < rmp->demands->count; k++) {
        for (int i = 0; i < rmp->columns[k].count; i++)
            free(rmp->columns[k].at[i]);
        free(rmp->columns[k].at);
    }
    void *arrays[] = {rmp->capacity, rmp->closed,    rmp->supplies.at,   rmp->amounts.at, rmp->scenarios.at,
                      rmp->peak,     rmp->loads.at,  rmp->lane_loads,    rmp->columns,    rmp->lp_columns.at,
                      rmp->group,    rmp->lengths,   rmp->bound_lengths, rmp->prices,     rmp->bound_prices,
                      rmp->shares,   rmp->lane_work, rmp->bound_loads.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    pricer_free(rmp->pricer);
    gub_free(&rmp->lp);
    paths_free(&rmp->found);
    free(rmp);
}

/* For a change that may lower the optimum. */
static void relax(RestrictedMaster *rmp)
{
    rmp->stale = true;
    rmp->bound = 0;
}

void rmp_set_capacity(RestrictedMaster *rmp, int lane, double capacity)
{
    rmp->capacity[lane] = capacity;
    relax(rmp);
}

void rmp_close_lane(RestrictedMaster *rmp, int lane)
{
    rmp->closed[lane] = rmp->stale = true;
}

int rmp_add_supply(RestrictedMaster *rmp, double cost, double upper, const Terms *amounts)
{
    Supply supply = {.cost = cost, .upper = upper, .first = rmp->amounts.count, .state = AT_ZERO};
    for (int i = 0; i < amounts->count; i++)
        if (amounts->at[i].value > 0)
            PUSH(rmp->amounts, amounts->at[i]);
    supply.count = rmp->amounts.count - supply.first;
    PUSH(rmp->supplies, supply);
    relax(rmp);
    return rmp->supplies.count - 1;
}

int rmp_add_scenario(RestrictedMaster *rmp, const double *volumes)
{
    PUSH(rmp->scenarios, (double *)CLONE(volumes, rmp->demands->count));
    vector_raise(rmp->peak, volumes, rmp->demands->count);
    return rmp->scenarios.count - 1;
}

bool rmp_add_load(RestrictedMaster *rmp, int lane, int scenario, bool lazy)
{
    Ints *loads = &rmp->lane_loads[lane];
    for (int i = 0; i < loads->count; i++)
        if (rmp->loads.at[loads->at[i]].scenario == scenario)
            return false;
    PUSH(*loads, rmp->loads.count);
    PUSH(rmp->loads, (Load){.lane = lane, .scenario = scenario, .idle = lazy ? 0 : -1});
    rmp->stale = true;
    return true;
}

int rmp_add_matrix(RestrictedMaster *rmp, const double *volumes)
{
    int scenario = rmp_add_scenario(rmp, volumes);
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        rmp_add_load(rmp, lane, scenario, false);
    return scenario;
}

void rmp_set_path_costs(RestrictedMaster *rmp, const double *lengths, int scenario)
{
    rmp->path_cost = lengths;
    rmp->cost_scenario = scenario;
    relax(rmp);
}

/* Fills in the column's lanes, and a hash that does not depend on their order. */
static void list_lanes(RestrictedMaster *rmp, PathColumn *column)
{
    const Paths *paths = &column->paths;
    const Arc *arcs = rmp->graph->arcs;
    double *share = rmp->lane_work;
    for (int i = 0; i < paths->arcs.count; i++)
        share[arcs[paths->arcs.at[i]].lane] = 0;
    for (int i = 0; i < paths->list.count; i++)
        for (int h = 0; h < paths->list.at[i].hops; h++)
            share[arcs[path_arcs(paths, &paths->list.at[i])[h]].lane] += paths->list.at[i].fraction;
    for (int i = 0; i < paths->arcs.count; i++) {
        int lane = arcs[paths->arcs.at[i]].lane;
        if (share[lane] > 0) {
            column->lanes[column->lane_count++] = (Term){lane, share[lane]};
            Random mixer = {(uint64_t)lane << 40 | (uint64_t)(share[lane] * 0x1p38)};
            column->hash += random_bits(&mixer);
        }
        share[lane] = 0;
    }
}

static PathColumn *column_new(RestrictedMaster *rmp, const Paths *paths)
{
    size_t count = (size_t)paths->list.count, arcs = (size_t)paths->arcs.count;
    PathColumn *column =
        memory_resize(NULL, 1, sizeof *column + count * sizeof(Path) + arcs * (sizeof(Term) + sizeof(int)));
    *column = (PathColumn){
        .commodity = paths->list.at[0].commodity, .lanes = (Term *)(column + 1), .paths = *paths};
    column->paths.list.at = (Path *)(column->lanes + arcs);
    column->paths.arcs.at = (int *)(column->paths.list.at + count);
    COPY(column->paths.list.at, paths->list.at, count);
    COPY(column->paths.arcs.at, paths->arcs.at, arcs);
    list_lanes(rmp, column);
    return column;
}

static PathColumn *find_twin(const RestrictedMaster *rmp, const PathColumn *column)
{
    const PathColumns *known = &rmp->columns[column->commodity];
    for (int i = 0; i < known->count; i++)
        if (known->at[i]->hash == column->hash)
            return known->at[i];
    return NULL;
}

PathColumn *rmp_add_column(RestrictedMaster *rmp, const Paths *paths)
{
    PathColumn *column = column_new(rmp, paths);
    if (find_twin(rmp, column)) {
        free(column);
        return NULL;
    }
    PUSH(rmp->columns[column->commodity], column);
    return column;
}

bool column_is_open(const RestrictedMaster *rmp, const PathColumn *column)
{
    for (int i = 0; i < column->lane_count; i++)
        if (rmp->closed[column->lanes[i].index])
            return false;
    return true;
}

void rmp_suggest(RestrictedMaster *rmp, const Paths *paths)
{
    Paths *own = &rmp->found;
    paths_clear(own);
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        paths_add(own, path->commodity, path->fraction, path_arcs(paths, path), path->hops);
        if (i + 1 < paths->list.count && path[1].commodity == path->commodity)
            continue;
        PathColumn *column = column_new(rmp, own), *twin = find_twin(rmp, column);
        if (twin)
            free(column);
        else
            PUSH(rmp->columns[path->commodity], twin = column);
        twin->idle = 0;
        twin->value = 2; /* above any share, so that a fresh start takes it for the key */
        paths_clear(own);
    }
    rmp->stale = true;
    rmp->solved = false;
}

bool rmp_has_solution(const RestrictedMaster *rmp)
{
    return rmp->solved;
}

double rmp_objective(const RestrictedMaster *rmp)
{
    return rmp->objective;
}

double rmp_supply(const RestrictedMaster *rmp, int supply)
{
    return rmp->supplies.at[supply].value;
}

double rmp_bound(const RestrictedMaster *rmp)
{
    return rmp->bound;
}

const double *rmp_lengths(const RestrictedMaster *rmp)
{
    return rmp->lengths;
}

const double *rmp_bound_lengths(const RestrictedMaster *rmp)
{
    return rmp->bound_lengths;
}

const LoadPrices *rmp_bound_loads(const RestrictedMaster *rmp)
{
    return &rmp->bound_loads;
}

void rmp_lane_limits(const RestrictedMaster *rmp, double *limit)
{
    COPY(limit, rmp->capacity, rmp->graph->lane_count);
    for (int j = 0; j < rmp->supplies.count; j++) {
        const Supply *supply = &rmp->supplies.at[j];
        for (int i = supply->first; i < supply->first + supply->count; i++)
            limit[rmp->amounts.at[i].index] += supply->value * rmp->amounts.at[i].value;
    }
}

const double *rmp_bound_prices(const RestrictedMaster *rmp)
{
    return rmp->bound_prices;
}

double rmp_work(const RestrictedMaster *rmp)
{
    return rmp->lp.work + pricer_work(rmp->pricer);
}

int rmp_unroutable(const RestrictedMaster *rmp)
{
    return rmp->unroutable;
}

static void list_shares(RestrictedMaster *rmp)
{
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        rmp->shares[lane].count = 0;
    for (int k = 0; k < rmp->demands->count; k++)
        for (int p = 0; p < rmp->columns[k].count; p++) {
            const PathColumn *column = rmp->columns[k].at[p];
            for (int i = 0; column->value > 0 && i < column->lane_count; i++) {
                Terms *shares = &rmp->shares[column->lanes[i].index];
                if (!shares->count || shares->at[shares->count - 1].index != k)
                    PUSH(*shares, (Term){k, 0});
                shares->at[shares->count - 1].value += column->value * column->lanes[i].value;
            }
        }
    rmp->shares_ready = true;
}

const Terms *rmp_shares(RestrictedMaster *rmp, int lane)
{
    if (!rmp->shares_ready)
        list_shares(rmp);
    return &rmp->shares[lane];
}

static bool is_main(const PathColumn *column, double least)
{
    bool large = column->value > 0;
    for (int i = 0; large && column->value < 0.1 && i < column->paths.list.count; i++)
        large = column->value * column->paths.list.at[i].fraction >= least;
    return large;
}

void rmp_main_paths(const RestrictedMaster *rmp, double least, Paths *paths)
{
    paths_clear(paths);
    for (int k = 0; k < rmp->demands->count; k++) {
        const PathColumns *own = &rmp->columns[k];
        double total = 0;
        for (int p = 0; p < own->count; p++)
            total += is_main(own->at[p], least) ? own->at[p]->value : 0;
        for (int p = 0; p < own->count; p++)
            if (is_main(own->at[p], least))
                paths_mix(paths, &own->at[p]->paths, own->at[p]->value / total);
    }
}

void rmp_paths(const RestrictedMaster *rmp, Paths *paths)
{
    rmp_main_paths(rmp, 0, paths);
}

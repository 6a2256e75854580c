/*
 * The robust master against GLPK on a model that shares nothing with it: every simple path, and a row for
 * every whole-numbered matrix of the polytope. With whole limits those include its corners.
 */
#include "unit.h"

#include "base/vector.h"
#include "volume/dynamic.h"
#include "volume/solve.h"
#include "volume/tidy.h"

enum { NODES = 5, PAIRS = 3, MATRICES = 3, MOST_VOLUME = 4, BUDGET = 2, SEEDS = 400 };

typedef struct {
    Network network;
    Series series;
    Lanes lanes;
    PolytopeKind kind;
    Scheme scheme;
    Objective objective;
    Reals points;
    double low[PAIRS], high[PAIRS];
} Case;

static bool within_hoses(const Case *c, const double *matrix)
{
    bool within = true;
    for (int end = 0; end < 2 * NODES; end++) {
        double limit = 0, sum = 0;
        for (int t = 0; t <= MATRICES; t++) {
            limit = greater(limit, sum);
            sum = 0;
            for (int d = 0; d < PAIRS; d++)
                if (c->network.pairs.at[d].source == end || c->network.pairs.at[d].target == end - NODES)
                    sum += (t < MATRICES ? series_row(&c->series, t) : matrix)[d];
        }
        within &= sum <= limit;
    }
    return within;
}

static bool contains(const Case *c, const double *matrix)
{
    double rises = 0;
    bool bounded = true, given = false;
    for (int d = 0; d < PAIRS; d++) {
        double least = INFINITY, most = 0;
        for (int t = 0; t < MATRICES; t++) {
            least = lesser(least, series_row(&c->series, t)[d]);
            most = greater(most, series_row(&c->series, t)[d]);
        }
        bounded &= matrix[d] >= least && matrix[d] <= most;
        rises += matrix[d] > least;
    }
    for (int t = 0; t < MATRICES; t++)
        given |= vector_excess(matrix, series_row(&c->series, t), PAIRS, INFINITY) +
                     vector_excess(series_row(&c->series, t), matrix, PAIRS, INFINITY) ==
                 0;
    return c->kind == POLYTOPE_HULL     ? given
           : c->kind == POLYTOPE_BUDGET ? bounded && rises <= BUDGET
                                        : within_hoses(c, matrix) && (bounded || c->kind == POLYTOPE_HOSE);
}

static void list_points(Case *c)
{
    int base = PAIRS * MOST_VOLUME + 1;
    vector_fill(c->low, INFINITY, PAIRS);
    for (int code = 0; code < base * base * base; code++) {
        double matrix[PAIRS];
        for (int d = 0, rest = code; d < PAIRS; d++, rest /= base)
            matrix[d] = rest % base;
        if (!contains(c, matrix))
            continue;
        for (int d = 0; d < PAIRS; d++) {
            PUSH(c->points, matrix[d]);
            c->low[d] = lesser(c->low[d], matrix[d]);
            c->high[d] = greater(c->high[d], matrix[d]);
        }
    }
}

static void case_start(Case *c, int seed)
{
    static const Scheme schemes[] = {SCHEME_ROBUST, SCHEME_SVO, SCHEME_GVO, SCHEME_DYNAMIC};
    Random random = {(uint64_t)seed};
    Error error;
    *c = (Case){.scheme = schemes[seed % 4], .objective = (Objective)random_below(&random, 2)};
    c->kind = c->scheme == SCHEME_DYNAMIC ? POLYTOPE_HULL : (PolytopeKind)random_below(&random, 4);
    random_network(&c->network, &random, NODES, 2, (LinkModel)random_below(&random, 3));
    network_clear_pairs(&c->network);
    while (c->network.pairs.count < PAIRS) {
        int source = random_below(&random, 2), target = 2 + random_below(&random, NODES - 2);
        assert_true(network_add_pair(&c->network, source, target, &error) >= 0);
    }
    c->series = series_new(MATRICES, PAIRS);
    for (int i = 0; i < MATRICES * PAIRS; i++)
        c->series.values[i] = 1 + random_below(&random, MOST_VOLUME);
    for (int e = 0; e < c->network.links.count; e++) {
        c->network.links.at[e].capacity = 2 + 6 * random_real(&random);
        c->network.links.at[e].routing_cost = 1 + random_below(&random, 5);
    }
    c->lanes = lanes_new(&c->network, &(Plan){0}, 0);
    list_points(c);
}

/* What set `set` of the pair carries at this point. Under dynamic routing each point has a set of its own. */
static double carried(const Case *c, int pair, int set, int point)
{
    double t = c->points.at[point * PAIRS + pair], low = c->low[pair], high = c->high[pair];
    if (c->scheme == SCHEME_DYNAMIC)
        return set == point ? t : 0;
    double first = c->scheme == SCHEME_ROBUST               ? t
                   : c->scheme == SCHEME_SVO || high == low ? low
                                                            : low * (high - t) / (high - low);
    return set == 0 ? first : t - first;
}

typedef struct {
    const Case *c;
    Lp *lp;
    int pair, set;
    Terms column; /* of the path so far; row lane x points + point holds that load */
    bool visited[NODES];
} PathSearch;

static void add_paths(PathSearch *search, int node)
{
    const Case *c = search->c;
    const Graph *graph = &c->lanes.graph;
    int points = c->points.count / PAIRS;
    if (node == c->network.pairs.at[search->pair].target) {
        lp_add_column(search->lp, 0, 0, INFINITY, &search->column);
        return;
    }
    search->visited[node] = true;
    for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++) {
        if (arc->tail != node || search->visited[arc->head])
            continue;
        for (int p = 0; p < points; p++)
            PUSH(search->column, (Term){arc->lane * points + p, carried(c, search->pair, search->set, p)});
        add_paths(search, arc->head);
        search->column.count -= points;
    }
    search->visited[node] = false;
}

/* INFINITY where nothing fits. */
static double glpk_optimum(const Case *c)
{
    int points = c->points.count / PAIRS, lanes = c->lanes.graph.lane_count;
    bool by_cost = c->objective == OBJECTIVE_COST;
    PathSearch search = {.c = c, .lp = lp_new()};
    for (int r = 0; r < lanes * points; r++)
        lp_add_row(search.lp, -INFINITY, 0, NULL);
    for (int lane = 0; lane < lanes; lane++) {
        for (int p = 0; p < points; p++)
            PUSH(search.column, (Term){lane * points + p, by_cost ? -1 : -c->lanes.capacity[lane]});
        if (by_cost)
            lp_add_column(search.lp, c->lanes.price[lane], 0, c->lanes.capacity[lane], &search.column);
        search.column.count *= !by_cost;
    }
    if (!by_cost)
        lp_add_column(search.lp, 1, 0, INFINITY, &search.column);
    for (search.pair = 0; search.pair < PAIRS; search.pair++)
        for (search.set = 0; search.set < (c->scheme == SCHEME_DYNAMIC ? points : 2); search.set++) {
            search.column.count = 0;
            PUSH(search.column, (Term){lp_add_row(search.lp, 1, 1, NULL), 1});
            add_paths(&search, c->network.pairs.at[search.pair].source);
        }
    LpStatus status = lp_solve(search.lp, NO_DEADLINE);
    assert_true(status == LP_OPTIMAL || status == LP_INFEASIBLE);
    double optimum = status == LP_OPTIMAL ? lp_objective(search.lp) : INFINITY;
    free(search.column.at);
    lp_free(search.lp);
    return optimum;
}

static void assert_holds_at_every_point(const Case *c, int sets, const RobustRouting *routing)
{
    double volumes[2 * PAIRS], *load = NEW(double, c->lanes.graph.lane_count);
    for (int p = 0; p < c->points.count / PAIRS; p++) {
        for (int k = 0; k < sets * PAIRS; k++)
            volumes[k] = carried(c, k / sets, k % sets, p);
        paths_load(&routing->paths, &c->lanes.graph, volumes, load);
        for (int lane = 0; lane < c->lanes.graph.lane_count; lane++)
            assert_true(load[lane] <= routing->reserved[lane] + 1e-9);
    }
    free(load);
}

/* Sets the objective, after tidying, and the bound. */
static bool solve_statically(const Case *c, double *objective, double *bound, Error *error)
{
    Polytope polytope = polytope_of_series(c->kind, &c->network, &c->series);
    polytope.budget = BUDGET;
    assert_true(polytope_settle(&polytope, error));
    Split split = {c->scheme == SCHEME_ROBUST ? 1 : 2, polytope.low,
                   c->scheme == SCHEME_GVO ? polytope.high : NULL};
    RobustProblem problem = {&c->lanes, &polytope, split, c->objective};
    RobustSolution solution = {0};
    bool ok = robust_solve(&problem, (RobustGoal){.deadline = NO_DEADLINE}, &solution, error);
    if (ok) {
        robust_tidy(&problem, NO_DEADLINE, &solution.routing);
        assert_holds_at_every_point(c, split.sets, &solution.routing);
    }
    *objective = c->objective == OBJECTIVE_COST ? solution.routing.cost : solution.routing.congestion;
    *bound = solution.bound;
    robust_routing_free(&solution.routing);
    polytope_free(&polytope);
    return ok;
}

static bool solve_dynamically(const Case *c, double *objective, double *bound, Error *error)
{
    DynamicRouting schedule = {0};
    bool ok = dynamic_solve(&c->lanes, &c->series, c->objective, &(Limits){.deadline = NO_DEADLINE},
                            &schedule, error);
    *objective = schedule.objective;
    *bound = schedule.bound;
    dynamic_routing_free(&schedule);
    return ok;
}

static void every_scheme_agrees_with_glpk(void **state)
{
    (void)state;
    int infeasible = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        Case c;
        Error error;
        case_start(&c, seed);
        double optimum = glpk_optimum(&c), objective, bound;
        if ((c.scheme == SCHEME_DYNAMIC ? solve_dynamically : solve_statically)(&c, &objective, &bound,
                                                                                &error)) {
            assert_true(isfinite(optimum));
            assert_near(objective, optimum, 1e-6);
            assert_near(bound, optimum, 1e-6);
        } else {
            assert_true(error.status == STATUS_NO && isinf(optimum));
            infeasible++;
        }
        free(c.points.at);
        lanes_free(&c.lanes);
        series_free(&c.series);
        network_free(&c.network);
    }
    assert_in_range(infeasible, SEEDS / 20, SEEDS / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_scheme_agrees_with_glpk)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The worst matrix against sampling and the general LP, and the methods against each other. */
#include "unit.h"

#include <limits.h>

#include "base/vector.h"
#include "volume/dynamic.h"

#include "volume/solve.h"

/* Must stay where case_start put it. */
typedef struct {
    Random random;
    Network network;
    Series series;
    Polytope polytope;
    Lanes lanes;
} Case;

/* Leaves the polytope unsettled. */
static void case_start(Case *c, int seed, int nodes)
{
    *c = (Case){.random = {(uint64_t)seed}};
    c->network.undirected_demands = seed % 5 == 4;
    random_network(&c->network, &c->random, nodes, 3,
                   c->network.undirected_demands ? LINKS_UNDIRECTED : (LinkModel)(seed % 3));
    c->series = series_new(5, c->network.pairs.count);
    for (int i = 0; i < c->series.count * c->series.width; i++)
        c->series.values[i] = 1 + 9 * pow(random_real(&c->random), 2);
    for (int e = 0; e < c->network.links.count; e++) {
        c->network.links.at[e].capacity = 8 + 10 * random_real(&c->random);
        c->network.links.at[e].routing_cost = 1 + random_below(&c->random, 4);
    }
    c->lanes = lanes_new(&c->network, &(Plan){0}, 6);
    c->polytope = polytope_of_series((PolytopeKind)(seed % 4), &c->network, &c->series);
    c->polytope.budget = 2.5;
}

static void case_free(Case *c)
{
    lanes_free(&c->lanes);
    polytope_free(&c->polytope);
    series_free(&c->series);
    network_free(&c->network);
}

/* A matrix of the polytope, made without the oracle: a mix of two points, or pairs raised in random order. */
static void sample(Case *c, double *matrix)
{
    const Polytope *polytope = &c->polytope;
    if (polytope->kind == POLYTOPE_HULL) {
        double weight = random_real(&c->random);
        CLEAR(matrix, polytope->width);
        vector_add(matrix, weight, series_row(&c->series, random_below(&c->random, 5)), polytope->width);
        vector_add(matrix, 1 - weight, series_row(&c->series, random_below(&c->random, 5)), polytope->width);
        return;
    }
    double *room = NEW(double, polytope->facets.count);
    COPY(matrix, polytope->least, polytope->width);
    for (int i = 0; i < 2 * polytope->width; i++) {
        int d = random_below(&c->random, polytope->width);
        double rise = polytope->greatest[d] - matrix[d];
        polytope_room(polytope, matrix, room);
        for (int j = 0; j < polytope->columns[d].count; j++)
            rise = lesser(rise, room[polytope->columns[d].at[j].index] / polytope->columns[d].at[j].value);
        matrix[d] += greater(rise, 0) * lesser(2 * random_real(&c->random), 1);
    }
    free(room);
}

/* In a hull, GLPK seeks the weights of the points. */
static bool is_inside(const Case *c, const double *matrix)
{
    if (c->polytope.kind != POLYTOPE_HULL)
        return polytope_contains(&c->polytope, matrix, &(Error){0});
    Lp *lp = lp_new();
    Term *terms = NEW(Term, c->series.count);
    for (int t = 0; t < c->series.count; t++)
        lp_add_column(lp, 0, 0, 1, NULL);
    for (int d = -1; d < c->series.width; d++) {
        for (int t = 0; t < c->series.count; t++)
            terms[t] = (Term){t, d < 0 ? 1 : series_row(&c->series, t)[d]};
        double sum = d < 0 ? 1 : matrix[d];
        lp_add_row(lp, sum * (1 - 1e-7), sum * (1 + 1e-7), &(Terms){terms, c->series.count, c->series.count});
    }
    bool inside = lp_solve(lp, NO_DEADLINE) == LP_OPTIMAL;
    free(terms);
    lp_free(lp);
    return inside;
}

static Ramps random_ramps(Case *c)
{
    Ramps ramps = {0};
    for (int d = 0; d < c->polytope.width; d++)
        if (random_below(&c->random, 4))
            PUSH(ramps,
                 (Ramp){d, 10 * random_real(&c->random), random_real(&c->random), random_real(&c->random)});
    return ramps;
}

static void worst_matrix_is_inside_and_beats_every_sample(void **state)
{
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        Case c;
        Error error;
        case_start(&c, seed, 3 + seed % 2);
        assert_true(polytope_settle(&c.polytope, &error));
        Ramps ramps = random_ramps(&c);
        WorstSearch *search = worst_search_new(&c.polytope);

        const Worst *worst = worst_find(search, &ramps, (WorstEffort){100000, -INFINITY});
        assert_non_null(worst);
        assert_true(is_inside(&c, worst->matrix));
        assert_near(worst->load, ramps_load(&ramps, worst->matrix), 1e-12);
        if (c.polytope.kind != POLYTOPE_HULL)
            assert_near(worst->bound, worst->load, 1e-9);
        double *matrix = NEW(double, c.polytope.width);
        for (int i = 0; i < 100; i++) {
            sample(&c, matrix);
            assert_true(ramps_load(&ramps, matrix) <= worst->bound * (1 + 1e-9));
            assert_true(i > 5 || is_inside(&c, matrix));
        }
        free(matrix);
        free(ramps.at);

        worst_search_free(search);
        case_free(&c);
    }
}

/* A cut that binds nowhere sends the search through the LP. */
static void sort_and_transport_agree_with_the_lp(void **state)
{
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        double bounds[2];
        for (int by_lp = 0; by_lp < 2 && seed % 4; by_lp++) {
            Case c;
            Error error;
            case_start(&c, seed, 4 + seed % 3);
            if (by_lp)
                polytope_add_cut(&c.polytope, "idle", c.series.values, 1e6, 1);
            assert_true(polytope_settle(&c.polytope, &error));
            if (seed % 8 > 4)
                polytope_drop_dominated(&c.polytope);
            Ramps ramps = random_ramps(&c);
            WorstSearch *search = worst_search_new(&c.polytope);
            bounds[by_lp] = worst_find(search, &ramps, WORST_QUICKLY)->bound;
            assert_near(bounds[by_lp], bounds[0], 1e-8);
            free(ramps.at);
            worst_search_free(search);
            case_free(&c);
        }
    }
}

static void assert_safe(Case *c, const RobustProblem *problem, const RobustRouting *routing)
{
    const Graph *graph = &c->lanes.graph;
    double *matrix = NEW(double, c->polytope.width), *volumes = NEW(double, 2 * c->polytope.width);
    double *load = NEW(double, graph->lane_count);
    for (int i = 0; i < 100; i++) {
        sample(c, matrix);
        split_matrix(&problem->split, matrix, c->polytope.width, volumes);
        paths_load(&routing->paths, graph, volumes, load);
        for (int lane = 0; lane < graph->lane_count; lane++) {
            assert_true(load[lane] <= routing->reserved[lane] * (1 + 1e-9) + 1e-12);
            assert_true(routing->reserved[lane] <= c->lanes.capacity[lane] * (1 + 1e-7));
        }
    }
    free(matrix);
    free(volumes);
    free(load);
}

static double safe_cost(Case *c, Split split, double cutoff)
{
    RobustProblem problem = {&c->lanes, &c->polytope, split, OBJECTIVE_COST};
    RobustSolution solution = {0};
    Error error;
    assert_true(
        robust_solve(&problem, (RobustGoal){.deadline = NO_DEADLINE, .cutoff = cutoff}, &solution, &error));
    assert_true(solution.bound <= solution.objective * (1 + 1e-7));
    if (cutoff == 0)
        assert_near(solution.bound, solution.objective, 1e-7);
    assert_safe(c, &problem, &solution.routing);
    robust_routing_free(&solution.routing);
    return solution.objective;
}

static double dynamic_cost(const Case *c)
{
    Limits limits = {.deadline = NO_DEADLINE, .seed = 1};
    DynamicRouting schedule = {0};
    Series corners = {0};
    Error error;
    assert_true(c->polytope.kind == POLYTOPE_HULL
                    ? dynamic_solve(&c->lanes, &c->series, OBJECTIVE_COST, &limits, &schedule, &error)
                    : dynamic_bound(&c->lanes, &c->polytope, OBJECTIVE_COST, &limits, &corners,
                                    &schedule.bound, &error));
    double bound = schedule.bound;
    dynamic_routing_free(&schedule);
    series_free(&corners);
    return bound;
}

static void schemes_keep_their_order_and_hold_for_every_sample(void **state)
{
    (void)state;
    for (int seed = 0; seed < 12; seed++) {
        Case c;
        Error error;
        case_start(&c, seed, 4);
        assert_true(polytope_settle(&c.polytope, &error));
        double robust = safe_cost(&c, (Split){.sets = 1}, 0);
        double svo = safe_cost(&c, (Split){2, c.polytope.low, NULL}, 0);
        double gvo = safe_cost(&c, (Split){2, c.polytope.low, c.polytope.high}, 0);
        double vo = safe_cost(&c, (Split){2, c.polytope.centre, NULL}, 1e9), dynamic = dynamic_cost(&c);
        assert_true(svo <= robust * (1 + 1e-7) && gvo <= svo * (1 + 1e-7));
        assert_true(dynamic <= lesser(gvo, vo) * (1 + 1e-7) && dynamic > 0.5 * robust);
        case_free(&c);
    }
}

static void methods_agree(void **state)
{
    (void)state;
    for (int seed = 0; seed < 8; seed++) {
        Case c;
        Error error;
        case_start(&c, seed, 4);
        assert_true(polytope_settle(&c.polytope, &error));
        RobustProblem problem = {&c.lanes, &c.polytope, {2, c.polytope.low, c.polytope.high}, OBJECTIVE_COST};
        RobustSolution start = {0};
        assert_true(robust_solve(&problem, (RobustGoal){.deadline = deadline_in(0)}, &start, &error));
        RobustMaster masters[3];
        for (int i = 0; i < 3; i++) {
            masters[i] = robust_new(&problem, NO_DEADLINE, 0);
            robust_evaluate(&masters[i], &start.routing.paths, NULL);
        }
        solve_by_cutting_planes(&masters[0], INT_MAX);
        assert_true(solve_by_interior_point(&masters[1]));
        solve_by_fictitious_play(&masters[2], 200);
        double best = robust_objective(&masters[0]);
        for (int i = 0; i < 3; i++) {
            robust_repair(&masters[i]);
            assert_true(masters[i].bound <= best * (1 + 1e-7));
            assert_near(masters[i].bound, best, i < 2 ? 1e-6 : 0.2);
            assert_near(robust_objective(&masters[i]), best, i < 2 ? 1e-6 : 0.2);
            assert_safe(&c, &problem, &masters[i].incumbent);
            robust_free(&masters[i]);
        }
        robust_routing_free(&start.routing);
        case_free(&c);
    }
}

/* Cuts that hold with equality leave the dual values unbounded, which is where rounding spoils a step. */
static void interior_steps_survive_equations(void **state)
{
    (void)state;
    for (int seed = 1; seed < 32; seed += 4) {
        Case c;
        Error error;
        case_start(&c, seed, 7);
        int width = c.polytope.width;
        double *coefficients = NEW(double, width);
        for (int d = 0; d < width; d++)
            coefficients[d] = random_below(&c.random, 4) - 1;
        for (int sign = -1; sign <= 1; sign += 2)
            polytope_add_cut(&c.polytope, "tie", coefficients,
                             vector_dot(coefficients, c.series.values, width), sign);
        assert_true(polytope_settle(&c.polytope, &error));
        RobustProblem problem = {&c.lanes, &c.polytope, {.sets = 1}, OBJECTIVE_COST};
        RobustSolution start = {0};
        assert_true(robust_solve(&problem, (RobustGoal){.deadline = deadline_in(0)}, &start, &error));
        RobustMaster master = robust_new(&problem, NO_DEADLINE, 0);
        robust_evaluate(&master, &start.routing.paths, NULL);
        assert_true(solve_by_interior_point(&master));
        assert_near(master.bound, robust_objective(&master), 1e-7);
        robust_free(&master);
        robust_routing_free(&start.routing);
        free(coefficients);
        case_free(&c);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(worst_matrix_is_inside_and_beats_every_sample),
        cmocka_unit_test(sort_and_transport_agree_with_the_lp),
        cmocka_unit_test(schemes_keep_their_order_and_hold_for_every_sample),
        cmocka_unit_test(methods_agree),
        cmocka_unit_test(interior_steps_survive_equations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

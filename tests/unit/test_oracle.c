/* The feasibility oracle against the arc-flow model on GLPK, and against brute force for single paths. */
#include "oracle_cases.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"

static double cut_value(const MetricInequality *cut, const double *capacity)
{
    double sum = 0;
    for (const Term *term = cut->links.at; term < cut->links.at + cut->links.count; term++)
        sum += capacity[term->index] > 0 ? fmin(term->value * capacity[term->index], cut->most) : 0;
    return sum;
}

static void scale_capacities(const Instance *c, const double *from, double factor, double *to)
{
    for (int e = 0; e < c->graph.link_count; e++)
        to[e] = factor * from[e];
}

/* Capacities just above the least that suffice are accepted, and just below it refused by a valid cut. */
static void answers_agree_with_the_compact_model(void **state)
{
    (void)state;
    Random random = {1};
    int refused = 0, disconnected = 0;
    for (int trial = 0; trial < 72; trial++) {
        Instance c;
        instance_make(&c, &random, trial);
        Oracle *oracle = oracle_new(&c.setup);
        int links = c.graph.link_count;
        double *shape = NEW(double, links), *capacity = NEW(double, links), *enough = NEW(double, links);
        vector_fill(shape, 1, links);
        double even = instance_congestion(&c, shape, true);
        scale_capacities(&c, shape, even * (1 + 1e-7), enough);
        for (int again = 0; again < 2; again++) {
            for (int e = 0; e < links; e++)
                shape[e] = random_below(&random, 9) ? 1 + random_below(&random, 9) : 0;
            double least = instance_congestion(&c, shape, true);
            OracleQuery query = {.all = true,
                                 .open_first = random_below(&random, 2),
                                 .cuts = random_below(&random, 3),
                                 .measure = (ExcessMeasure)random_below(&random, 3)};
            if (least == 0)
                continue;
            scale_capacities(&c, shape, isinf(least) ? 1e3 : least * (1 - 1e-5), capacity);
            assert_int_equal(oracle_check(oracle, capacity, query), ORACLE_INFEASIBLE);
            assert_true(oracle->cuts.count > 0);
            for (const MetricInequality *cut = oracle->cuts.at; cut < oracle->cuts.at + oracle->cuts.count;
                 cut++) {
                assert_true(cut_value(cut, capacity) < cut->need);
                assert_true(isinf(even) || cut_value(cut, enough) >= cut->need);
                assert_true(isinf(least) || cut_value(cut, capacity) * (1 + 2e-5) >= cut->need);
            }
            refused++;
            disconnected += isinf(least) != 0;
            if (isinf(least))
                continue;
            scale_capacities(&c, shape, least * (1 + 1e-7), capacity);
            assert_int_equal(oracle_check(oracle, capacity, query), ORACLE_FEASIBLE);
            assert_true(instance_replay(&c, &oracle->routings, capacity, oracle->required) <=
                        1 + 2 * TOLERANCE_LOAD);
        }
        free(shape);
        free(capacity);
        free(enough);
        oracle_free(oracle);
        instance_free(&c);
    }
    assert_true(refused - disconnected > 50 && disconnected > 5);
}

static double round_up(void *context, int link, double required)
{
    return ((double *)context)[link] = ceil(required);
}

static void capacities_grow_until_everything_fits(void **state)
{
    (void)state;
    Random random = {2};
    int grown = 0;
    for (int trial = 0; trial < 96; trial++) {
        Instance c;
        instance_make(&c, &random, trial);
        Oracle *oracle = oracle_new(&c.setup);
        double *capacity = NEW(double, c.graph.link_count);
        vector_fill(capacity, INFINITY, c.graph.link_count);
        OracleStatus possible = oracle_check(oracle, capacity, (OracleQuery){.all = true});
        CLEAR(capacity, c.graph.link_count);
        OracleQuery query = {.all = true,
                             .effort = trial % 5 % 2 ? EFFORT_NO_LP : EFFORT_USUAL,
                             .grow = round_up,
                             .context = capacity};
        if (possible == ORACLE_FEASIBLE) {
            assert_int_equal(oracle_check(oracle, capacity, query), ORACLE_FEASIBLE);
            assert_true(instance_replay(&c, &oracle->routings, capacity, oracle->required) <=
                        1 + 2 * TOLERANCE_LOAD);
            grown++;
        }
        free(capacity);
        oracle_free(oracle);
        instance_free(&c);
    }
    assert_true(grown > 50);
}

/* The oracle's own cuts, added until none is violated, give the optimum to compare with. */
static double least_cost(Instance *c, const double *weight)
{
    Oracle *oracle = oracle_new(&c->setup);
    Lp *lp = lp_new();
    double *capacity = NEW(double, c->graph.link_count);
    for (int e = 0; e < c->graph.link_count; e++)
        lp_add_column(lp, weight[e], 0, INFINITY, NULL);
    while (oracle_check(oracle, capacity, (OracleQuery){.slack = 1e-6, .cuts = 9}) == ORACLE_INFEASIBLE) {
        for (int i = 0; i < oracle->cuts.count; i++)
            lp_add_row(lp, oracle->cuts.at[i].need, INFINITY, &oracle->cuts.at[i].links);
        assert_int_equal(lp_solve(lp, NO_DEADLINE), LP_OPTIMAL);
        for (int e = 0; e < c->graph.link_count; e++)
            capacity[e] = fmax(0, lp_value(lp, e));
    }
    double cost = vector_dot(weight, capacity, c->graph.link_count);
    free(capacity);
    lp_free(lp);
    oracle_free(oracle);
    return cost;
}

static void dimensioning_for_all_states_brackets_the_optimum(void **state)
{
    (void)state;
    Random random = {5};
    for (int trial = 0; trial < 6; trial++) {
        Instance c = {0};
        random_network(&c.network, &random, 8, 7, trial % 2 ? LINKS_BIDIRECTED : LINKS_UNDIRECTED);
        instance_finish(&c, 1,
                        (Restoration){.links = true,
                                      .nodes = trial > 3,
                                      .max_utilization = trial % 3 ? 0 : 0.5,
                                      .failure_utilization = 0.9});
        for (int k = 0; k < c.demands.count; k++)
            c.series.values[k] = random_real(&random);
        int links = c.graph.link_count;
        double *least = NEW(double, 4 * links), *most = least + links, *weight = most + links,
               *capacity = weight + links;
        for (int e = 0; e < links; e++) {
            most[e] = INFINITY;
            weight[e] = 1 + random_below(&random, 4);
        }
        double optimum = least_cost(&c, weight), costs[2];
        for (int threads = 1; threads <= 2; threads++) {
            Oracle *oracle = oracle_new(&c.setup);
            assert_true(oracle_dimension_states(
                oracle, &(DimensionGoal){least, most, weight, INFINITY, threads, NO_DEADLINE, NULL, NULL}));
            double bound = oracle->cuts.at[oracle->cuts.count - 1].need;
            for (int e = 0; e < links; e++)
                capacity[e] = vector_max(oracle->required + c.graph.links[e].lane, 1 + trial % 2);
            costs[threads - 1] = vector_dot(weight, capacity, links);
            assert_true(bound <= optimum * (1 + 1e-4) && bound > 0.9 * optimum);
            assert_true(costs[threads - 1] < 1.04 * optimum);
            assert_int_equal(oracle_check(oracle, capacity, (OracleQuery){.all = true}), ORACLE_FEASIBLE);
            assert_true(oracle->lp_solves == 0 &&
                        instance_replay(&c, &oracle->routings, capacity, NULL) < 1 + 1e-8);
            oracle_free(oracle);
        }
        assert_true(costs[0] == costs[1]);
        free(least);
        instance_free(&c);
    }
}

static Purchase buy_fours(void *context, int link, double need)
{
    (void)context;
    (void)link;
    return (Purchase){ceil(need / 4), 4 * ceil(need / 4)};
}

static void rounding_to_modules_beats_rounding_up(void **state)
{
    (void)state;
    Random random = {7};
    Instance c = {0};
    random_network(&c.network, &random, 14, 16, LINKS_UNDIRECTED);
    instance_finish(&c, 1, (Restoration){.links = true});
    for (int k = 0; k < c.demands.count; k++)
        c.series.values[k] = random_real(&random);
    int links = c.graph.link_count;
    double *least = NEW(double, 4 * links), *most = least + links, *weight = most + links,
           *capacity = weight + links;
    double modules[2] = {0};
    vector_fill(most, INFINITY, links);
    vector_fill(weight, 0.25, links);
    for (int rounds = 0; rounds < 2; rounds++) {
        Oracle *oracle = oracle_new(&c.setup);
        DimensionGoal goal = {least, most, weight, INFINITY, 1, NO_DEADLINE, rounds ? buy_fours : NULL, NULL};
        assert_true(oracle_dimension_states(oracle, &goal));
        for (int e = 0; e < links; e++)
            capacity[e] = buy_fours(NULL, e, oracle->required[e]).capacity;
        modules[rounds] = vector_sum(capacity, links) / 4;
        assert_int_equal(oracle_check(oracle, capacity, (OracleQuery){.all = true}), ORACLE_FEASIBLE);
        assert_true(instance_replay(&c, &oracle->routings, capacity, NULL) < 1 + 1e-8);
        oracle_free(oracle);
    }
    assert_true(modules[1] < 0.95 * modules[0]);
    free(least);
    instance_free(&c);
}

/* With this many commodities, gradient projection does the rerouting and its lengths give cuts. */
static void a_large_network_is_settled_without_an_lp(void **state)
{
    (void)state;
    Random random = {6};
    Instance c = {0};
    random_network(&c.network, &random, 28, 28, LINKS_BIDIRECTED);
    instance_finish(&c, 1, (Restoration){0});
    for (int k = 0; k < c.demands.count; k++)
        c.series.values[k] = random_real(&random);
    double *capacity = NEW(double, c.graph.lane_count);
    vector_fill(capacity, 1, c.graph.lane_count);
    RestrictedMaster *rmp = rmp_new(&c.demands);
    double least = congestion_solve(rmp, &c.graph, capacity, c.series.values, 0, INFINITY, NO_DEADLINE).upper;
    Oracle *oracle = oracle_new(&c.setup);
    OracleQuery query = {.all = true, .effort = EFFORT_NO_LP};
    vector_fill(capacity, 0.97 * least, c.graph.lane_count);
    assert_int_equal(oracle_check(oracle, capacity, query), ORACLE_INFEASIBLE);
    assert_true(cut_value(&oracle->cuts.at[0], capacity) < oracle->cuts.at[0].need);
    vector_fill(capacity, least, c.graph.lane_count);
    assert_true(cut_value(&oracle->cuts.at[0], capacity) >= oracle->cuts.at[0].need);
    vector_fill(capacity, 1.01 * least, c.graph.lane_count);
    assert_int_equal(oracle_check(oracle, capacity, query), ORACLE_FEASIBLE);
    assert_true(oracle->lp_solves == 0 && instance_replay(&c, &oracle->routings, capacity, NULL) < 1 + 1e-8);
    oracle_free(oracle);
    rmp_free(rmp);
    free(capacity);
    instance_free(&c);
}

/* Whether the commodities from k on fit on single paths, the one in hand having come to `node`. */
static bool fits_unsplit(const Instance *c, const FailureState *state, int first, int end, double *room,
                         int k, int node, unsigned visited)
{
    if (k == c->demands.count)
        return true;
    const Commodity *commodity = &c->demands.commodities[k];
    double most = 0;
    for (int t = first; t < end; t++)
        most = fmax(most, series_row(&c->series, t)[k]);
    if (most == 0 || failure_state_excuses(state, k) || node == commodity->target)
        return fits_unsplit(c, state, first, end, room, k + 1, -1, 0);
    node = node < 0 ? commodity->source : node;
    visited |= 1U << node;
    bool fits = false;
    for (const Arc *arc = c->graph.arcs; arc < c->graph.arcs + c->graph.arc_count && !fits; arc++) {
        if (arc->tail != node || visited >> arc->head & 1 || failure_state_has_link_down(state, arc->link))
            continue;
        double *own = room + (size_t)arc->lane * (size_t)c->series.count;
        fits = true;
        for (int t = first; t < end; t++)
            fits &= (own[t] -= series_row(&c->series, t)[k]) >= 0;
        fits = fits && fits_unsplit(c, state, first, end, room, k, arc->head, visited);
        for (int t = first; t < end; t++)
            own[t] += series_row(&c->series, t)[k];
    }
    return fits;
}

static void single_paths_agree_with_brute_force(void **state)
{
    (void)state;
    Random random = {3};
    int answers[2] = {0};
    for (int trial = 0; trial < 150; trial++) {
        Instance c = {0};
        random_network(&c.network, &random, 4, 3, (LinkModel)(trial % 3));
        instance_finish(
            &c, 2, (Restoration){.nodes = trial % 4 == 1, .links = trial % 4 == 2, .allow_cut_off = true});
        for (int k = 0; k < c.demands.count; k++)
            for (int t = 0, some = random_below(&random, 2); t < 2 && some; t++)
                series_row(&c.series, t)[k] = random_below(&random, 5);
        c.setup.unsplittable = true;
        c.setup.one_routing = trial % 5 < 3;
        double *capacity = NEW(double, c.graph.link_count), *room = NEW(double, 2 * c.graph.lane_count);
        for (int e = 0; e < c.graph.link_count; e++)
            capacity[e] = 3 + random_below(&random, 7);
        for (int i = 0; i < 2 * c.graph.lane_count; i++)
            room[i] = capacity[c.graph.lane_link[i / 2]];
        bool fits = true;
        for (const FailureState *s = c.states.at; s < c.states.at + c.states.count; s++)
            fits = fits && (c.setup.one_routing ? fits_unsplit(&c, s, 0, 2, room, 0, -1, 0)
                                                : fits_unsplit(&c, s, 0, 1, room, 0, -1, 0) &&
                                                      fits_unsplit(&c, s, 1, 2, room, 0, -1, 0));
        Oracle *oracle = oracle_new(&c.setup);
        OracleStatus status = oracle_check(oracle, capacity, (OracleQuery){.all = true, .single = true});
        assert_int_equal(status, fits ? ORACLE_FEASIBLE : ORACLE_INFEASIBLE);
        assert_true(!fits ||
                    instance_replay(&c, &oracle->routings, capacity, NULL) <= 1 + 2 * TOLERANCE_LOAD);
        answers[fits]++;
        free(capacity);
        free(room);
        oracle_free(oracle);
        instance_free(&c);
    }
    assert_true(answers[false] > 30 && answers[true] > 30);
}

/* Each matrix alone, through oracle_route, gets the answer that oracle_classify gives it. */
static void matrices_are_classified_and_left_out(void **state)
{
    (void)state;
    Random random = {4};
    int mixed = 0;
    for (int trial = 0; trial < 40; trial += 2) {
        Instance c;
        instance_make(&c, &random, trial);
        int count = c.series.count, links = c.graph.link_count;
        double *capacity = NEW(double, c.graph.lane_count);
        vector_fill(capacity, 1, links);
        double least = instance_congestion(&c, capacity, true);
        vector_fill(capacity, isinf(least) ? 1 : 0.9 * least, c.graph.lane_count);
        OracleSetup alone = c.setup;
        alone.series = NULL;
        Oracle *oracle = oracle_new(&c.setup), *other = oracle_new(&alone);
        OracleStatus *status = NEW(OracleStatus, count);
        bool *left_out = NEW(bool, count);
        int carried = oracle_classify(oracle, capacity, status);
        for (int t = 0; t < count; t++) {
            OracleStatus own = ORACLE_FEASIBLE;
            for (int s = c.states.count - 1; s >= 0 && own == ORACLE_FEASIBLE; s--)
                own = oracle_route(other, capacity, series_row(&c.series, t), s, (OracleQuery){0}, NULL);
            assert_int_equal(status[t], own);
            left_out[t] = own != ORACLE_FEASIBLE;
        }
        if (carried > 0 && carried < count) {
            mixed++;
            oracle_leave_out(oracle, left_out);
            assert_int_equal(oracle_check(oracle, capacity, (OracleQuery){.all = true}), ORACLE_FEASIBLE);
            oracle_leave_out(oracle, NULL);
            assert_int_equal(oracle_check(oracle, capacity, (OracleQuery){.all = true}), ORACLE_INFEASIBLE);
        }
        free(capacity);
        free(status);
        free(left_out);
        oracle_free(oracle);
        oracle_free(other);
        instance_free(&c);
    }
    assert_true(mixed > 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(answers_agree_with_the_compact_model),
                                       cmocka_unit_test(capacities_grow_until_everything_fits),
                                       cmocka_unit_test(dimensioning_for_all_states_brackets_the_optimum),
                                       cmocka_unit_test(rounding_to_modules_beats_rounding_up),
                                       cmocka_unit_test(a_large_network_is_settled_without_an_lp),
                                       cmocka_unit_test(single_paths_agree_with_brute_force),
                                       cmocka_unit_test(matrices_are_classified_and_left_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The routing engine against the arc-flow model on GLPK, which shares no code with it but the wrapper. */
#include "unit.h"

#include "base/vector.h"
#include "lp/lp.h"
#include "routing/congestion.h"
#include "routing/pricer.h"

typedef struct {
    Network network;
    Graph graph;
    Demands demands;
    Series series;
} Case;

static void make_case(Case *c, Random *random, int matrices, double diversification)
{
    *c = (Case){0};
    int nodes = 3 + random_below(random, 5);
    random_network(&c->network, random, nodes, 2 + random_below(random, 2 * nodes),
                   (LinkModel)random_below(random, 3));
    c->graph = graph_of_links(&c->network);
    c->demands = demands_of_pairs(&c->graph, &c->network);
    for (int k = 0; k < c->demands.count; k++)
        c->demands.commodities[k].diversification = diversification;
    c->series = series_new(matrices, c->demands.count);
    bool whole = random_below(random, 2); /* whole numbers make the LP degenerate */
    for (int i = 0; i < matrices * c->demands.count; i++)
        c->series.values[i] = whole ? random_below(random, 3) : pow(random_real(random), 4);
}

static void free_case(Case *c)
{
    series_free(&c->series);
    demands_free(&c->demands);
    graph_free(&c->graph);
    network_free(&c->network);
}

/* Conservation and diversification for one commodity, whose arcs are the columns from `first` on. */
static void add_flow_rows(Lp *lp, const Graph *graph, const Commodity *commodity, int first)
{
    double share = commodity_is_diversified(commodity) ? commodity->diversification : 1;
    for (int a = 0; a < graph->arc_count; a++)
        lp_add_column(lp, 0, 0, share, NULL);
    for (int v = 0; v < graph->node_count; v++) {
        Terms net = {0}, in = {0};
        for (int a = 0; a < graph->arc_count; a++) {
            PUSH(net, (Term){first + a, (graph->arcs[a].tail == v) - (graph->arcs[a].head == v)});
            PUSH(in, (Term){first + a, graph->arcs[a].head == v});
        }
        double supply = (v == commodity->source) - (v == commodity->target);
        lp_add_row(lp, supply, supply, &net);
        lp_add_row(lp, 0, supply == 0 ? share : 1, &in);
        free(net.at);
        free(in.at);
    }
}

/*
 * With `capacity`, the least congestion; otherwise the cheapest capacities within `upper`.
 * One routing serves all.
 */
static double compact_optimum(const Case *c, const double *capacity, const double *cost, double upper)
{
    const Graph *graph = &c->graph;
    Lp *lp = lp_new();
    for (int e = 0; e < graph->link_count; e++)
        lp_add_column(lp, capacity ? 1 : cost[e], 0, upper, NULL);
    double *peak = series_envelope(&c->series);
    int *first = NEW(int, c->demands.count);
    for (int k = 0; k < c->demands.count; k++)
        if (peak[k] > 0)
            add_flow_rows(lp, graph, &c->demands.commodities[k], first[k] = lp_columns(lp));
    for (int t = 0; t < c->series.count; t++)
        for (int lane = 0; lane < graph->lane_count; lane++) {
            Terms row = {0};
            PUSH(row, capacity ? (Term){0, -capacity[lane]} : (Term){graph->lane_link[lane], -1});
            for (int k = 0; k < c->demands.count; k++)
                for (int a = 0; a < graph->arc_count && peak[k] > 0; a++)
                    if (graph->arcs[a].lane == lane)
                        PUSH(row, (Term){first[k] + a, series_row(&c->series, t)[k]});
            lp_add_row(lp, -INFINITY, 0, &row);
            free(row.at);
        }
    double optimum = lp_solve(lp, NO_DEADLINE) == LP_OPTIMAL ? lp_objective(lp) : INFINITY;
    lp_free(lp);
    free(peak);
    free(first);
    return optimum;
}

static void congestion_equals_the_compact_model(void **state)
{
    (void)state;
    static const double shares[] = {0, 0, 0.5, 0.7, 0.4};
    Random random = {1};
    int finite = 0;
    for (int trial = 0; trial < 150; trial++) {
        Case c;
        make_case(&c, &random, 1, shares[trial % LENGTH(shares)]);
        RestrictedMaster *rmp = rmp_new(&c.demands);
        double *capacity = NEW(double, c.graph.lane_count);
        for (int again = 0; again < 2; again++) {
            for (int lane = 0; lane < c.graph.lane_count; lane++)
                capacity[lane] = random_below(&random, 12);
            Congestion found =
                congestion_solve(rmp, &c.graph, capacity, c.series.values, 0, INFINITY, NO_DEADLINE);
            double expected = compact_optimum(&c, capacity, NULL, INFINITY);
            assert_near(found.lower, expected, 1e-8);
            assert_near(found.upper, expected, 1e-8);
            finite += isfinite(expected);
        }
        free(capacity);
        rmp_free(rmp);
        free_case(&c);
    }
    assert_true(finite > 100);
}

static void static_capacities_equal_the_compact_model(void **state)
{
    (void)state;
    Random random = {2};
    int infeasible = 0;
    for (int trial = 0; trial < 120; trial++) {
        Case c;
        make_case(&c, &random, 1 + trial % 4, trial % 5 ? 0 : 0.6);
        double *cost = NEW(double, c.graph.link_count),
               upper = trial % 2 ? INFINITY : 1.0 + random_below(&random, 6);
        double unit = pow(10, random_below(&random, 19) - 6);
        RestrictedMaster *rmp = rmp_new(&c.demands);
        for (int e = 0; e < c.graph.link_count; e++) {
            cost[e] = 1 + random_below(&random, 9);
            Terms amounts = {0};
            for (int lane = 0; lane < c.graph.lane_count; lane++)
                PUSH(amounts, (Term){lane, c.graph.lane_link[lane] == e});
            rmp_add_supply(rmp, cost[e], upper * unit, &amounts);
            free(amounts.at);
        }
        double expected = compact_optimum(&c, NULL, cost, upper);
        vector_scale(c.series.values, unit, c.series.count * c.series.width);
        for (int t = 0; t < c.series.count; t++)
            rmp_add_matrix(rmp, series_row(&c.series, t));
        RmpGoal goal = rmp_goal(NO_DEADLINE);
        RmpStatus status = rmp_solve(rmp, &goal);
        if (isinf(expected)) {
            assert_true(status == RMP_INFEASIBLE || status == RMP_UNROUTABLE);
            infeasible++;
        } else {
            assert_int_equal(status, RMP_SOLVED);
            assert_near(rmp_objective(rmp) / unit, expected, 1e-8);
            assert_near(rmp_bound(rmp) / unit, expected, 1e-8);
        }
        free(cost);
        rmp_free(rmp);
        free_case(&c);
    }
    assert_true(infeasible > 5 && infeasible < 80);
}

/* From s to t: by a at length 2, by b at 4, by c and d at 3, or directly at 10. */
static void pricing_keeps_to_hops_and_groups(void **state)
{
    (void)state;
    static const GraphLink links[] = {{0, 2, LINKS_UNDIRECTED, 0, 0}, {2, 1, LINKS_UNDIRECTED, 0, 0},
                                      {0, 3, LINKS_UNDIRECTED, 0, 0}, {3, 1, LINKS_UNDIRECTED, 0, 0},
                                      {0, 4, LINKS_UNDIRECTED, 0, 0}, {4, 5, LINKS_UNDIRECTED, 0, 0},
                                      {5, 1, LINKS_UNDIRECTED, 0, 0}, {0, 1, LINKS_UNDIRECTED, 0, 0}};
    static const double lengths[] = {1, 1, 2, 2, 1, 1, 1, 10};
    Graph graph = graph_new(6, links, LENGTH(links));
    Commodity commodities[] = {{0, 1, 0, 0},   {0, 1, 1, 0},   {0, 1, 0, 0.5},
                               {0, 1, 2, 0.5}, {0, 1, 1, 0.5}, {0, 1, 2, 0.4}};
    Demands demands = {&graph, commodities, LENGTH(commodities), NULL};
    Pricer *pricer = pricer_new(&demands);
    double prices[LENGTH(commodities)];
    const double expected[] = {2, 10, 2.5, 3, INFINITY, 4.4};
    pricer_all(pricer, lengths, prices);
    for (int k = 0; k < demands.count; k++)
        assert_near(prices[k], expected[k], 1e-9);

    Group duct = {.name = "duct",
                  .links = {(int[]){0, 1, 4}, 3, 3}}; /* the path by a pays once for its two links */
    demands.groups = &(Groups){&duct, 1, 1};
    pricer_all(pricer, lengths, prices);
    assert_near(prices[2], 3, 1e-9);
    pricer_free(pricer);
    graph_free(&graph);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(congestion_equals_the_compact_model),
        cmocka_unit_test(static_capacities_equal_the_compact_model),
        cmocka_unit_test(pricing_keeps_to_hops_and_groups),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

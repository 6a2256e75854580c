/* The check's searches against the compact LP and brute force, on seeded cases at the edge of fitting. */
#include "unit.h"

#include "base/vector.h"
#include "check/check.h"
#include "lp/lp.h"

enum { MATRICES = 3, MOST_PAIRS = 30, MOST_LANES = 32 };

typedef struct {
    Stream stream;
    Graph graph;
    int pairs;
    double volumes[MATRICES][MOST_PAIRS];
} Case;

/* `busy` is how many pairs have traffic, more or less; `spread` how many powers of ten it spans. */
static void case_init(Case *c, Random *random, int nodes, int busy, double spread)
{
    *c = (Case){0};
    Network *network = &c->stream.network;
    random_network(network, random, nodes, 3, (LinkModel)random_below(random, 3));
    for (int e = 0; e < network->links.count; e++)
        network->links.at[e].capacity = 1 + random_below(random, 4);
    c->graph = graph_of_links(network);
    c->pairs = network->pairs.count;
    for (int i = 0; i < busy; i++) {
        int d = random_below(random, c->pairs);
        for (int t = 0; t < MATRICES; t++)
            c->volumes[t][d] = random_below(random, 4) ? random_real(random) : 0;
        for (int t = 0; i % 2 && t < MATRICES; t++)
            c->volumes[t][d] *= pow(10, -spread);
    }
}

static void case_free(Case *c)
{
    graph_free(&c->graph);
    stream_free(&c->stream);
}

/* Checks the traffic times `factor` in that `unit`. Returns the status, and the fullest lane in *fullest. */
static Status verdict(Case *c, double factor, double unit, int threads, double *fullest)
{
    Error error = {0};
    store_free(&c->stream.matrices);
    for (int t = 0; t < MATRICES; t++) {
        double values[MOST_PAIRS];
        COPY(values, c->volumes[t], c->pairs);
        vector_scale(values, factor * unit, c->pairs);
        assert_true(store_add(&c->stream.matrices, &(Matrix){"m", NO_CLUSTER, c->pairs, values}, &error));
    }
    Link *links = c->stream.network.links.at;
    for (int e = 0; e < c->graph.link_count; e++)
        links[e].capacity *= unit;
    Check check;
    check_plan(&c->stream, &(CheckSettings){.limits = {NO_DEADLINE, 0, threads, 1}}, &check, &error);
    *fullest = check_peak(&check)->utilisation;
    check_free(&check);
    for (int e = 0; e < c->graph.link_count; e++)
        links[e].capacity = round(links[e].capacity / unit);
    return error.status;
}

/* Least utilisation with one routing for matrices [first, end), as flows on arcs. INFINITY without any. */
static double compact(const Case *c, int first, int end, int failed)
{
    const Graph *graph = &c->graph;
    Lp *lp = lp_new();
    int z = lp_add_column(lp, 1, 0, INFINITY, NULL);
    for (int i = 0; i < c->pairs * graph->arc_count; i++)
        lp_add_column(lp, 0, 0, graph->arcs[i % graph->arc_count].link == failed ? 0 : 1, NULL);
    Terms row = {0};
    for (int i = 0; i < c->pairs * graph->node_count; i++) {
        int d = i / graph->node_count, v = i % graph->node_count;
        const Pair *pair = &c->stream.network.pairs.at[d];
        bool busy = false;
        for (int t = first; t < end; t++)
            busy |= c->volumes[t][d] > 0;
        row.count = 0;
        for (int a = 0; a < graph->arc_count; a++)
            if (graph->arcs[a].tail == v || graph->arcs[a].head == v)
                PUSH(row, (Term){1 + d * graph->arc_count + a, graph->arcs[a].tail == v ? 1 : -1});
        double supply = busy * ((v == pair->source) - (v == pair->target));
        lp_add_row(lp, supply, supply, &row);
    }
    for (int i = first * graph->lane_count; i < end * graph->lane_count; i++) {
        int t = i / graph->lane_count, lane = i % graph->lane_count;
        row.count = 0;
        PUSH(row, (Term){z, -c->stream.network.links.at[graph->lane_link[lane]].capacity});
        for (int j = 0; j < c->pairs * graph->arc_count; j++)
            if (graph->arcs[j % graph->arc_count].lane == lane && c->volumes[t][j / graph->arc_count] > 1e-7)
                PUSH(row, (Term){1 + j, c->volumes[t][j / graph->arc_count]});
        lp_add_row(lp, -INFINITY, 0, &row);
    }
    double least = lp_solve(lp, NO_DEADLINE) == LP_OPTIMAL ? lp_objective(lp) : INFINITY;
    lp_free(lp);
    free(row.at);
    return least;
}

/* The traffic fits just below the least utilisation and not just above, in any unit. */
static void assert_edge(Case *c, double least, int seed, bool polished)
{
    double unit = pow(10, seed % 3 * 9 - 6), fullest, again;
    if (isinf(least) || least < 1e-3) {
        assert_int_equal(verdict(c, 1e-3, unit, 1, &fullest), isinf(least) ? STATUS_NO : STATUS_DONE);
        return;
    }
    assert_int_equal(verdict(c, (1 - 1e-5) / least, unit, 1, &fullest), STATUS_DONE);
    assert_int_equal(verdict(c, (1 + 1e-5) / least, unit, 1, &fullest), STATUS_NO);
    if (!polished)
        return;
    assert_int_equal(verdict(c, 0.5 / least, unit, 1, &fullest), STATUS_DONE);
    assert_near(fullest, 0.5, 0.501e-3);
    verdict(c, 0.5 / least, unit, 3, &again);
    assert_true(fullest == again);
}

static void split_searches_match_the_compact_lp(void **state)
{
    (void)state;
    for (int seed = 0; seed < 120; seed++) {
        Random random = {(uint64_t)seed};
        Case c;
        case_init(&c, &random, 4 + seed % 2, 14, seed % 5 ? 0 : 9);
        bool dynamic = random_below(&random, 2), restore = random_below(&random, 4) == 0;
        property_set(&c.stream.plan.results, "routing", dynamic ? "dynamic" : "static");
        property_set(&c.stream.plan.results, "restore", restore ? "links" : NULL);
        double least = 0;
        for (int failed = -1; failed < (restore ? c.graph.link_count : 0); failed++)
            for (int t = 0; t < (dynamic ? MATRICES : 1); t++)
                least = greater(least, compact(&c, t, dynamic ? t + 1 : MATRICES, failed));
        assert_edge(&c, least, seed, true);
        case_free(&c);
    }
}

typedef struct {
    const Case *c;
    int first, end, hop_limit;
    double load[MATRICES][MOST_LANES], least;
} Brute;

/* Every simple path of pair d from `node` on, and for each every routing of the later pairs. */
static void try_paths(Brute *brute, int d, int node, unsigned visited, double fullest)
{
    const Case *c = brute->c;
    const Pair *pairs = c->stream.network.pairs.at;
    bool busy = false;
    for (int t = brute->first; t < brute->end; t++)
        busy |= c->volumes[t][d] > 0;
    if (!busy || node == pairs[d].target) {
        if (d + 1 == c->pairs)
            brute->least = fullest;
        else
            try_paths(brute, d + 1, pairs[d + 1].source, 0, fullest);
        return;
    }
    for (int a = 0; a < c->graph.arc_count && __builtin_popcount(visited) < brute->hop_limit; a++) {
        const Arc *arc = &c->graph.arcs[a];
        if (arc->tail != node || visited >> arc->head & 1)
            continue;
        double now = fullest, capacity = c->stream.network.links.at[arc->link].capacity;
        for (int t = brute->first; t < brute->end; t++)
            now = greater(now, (brute->load[t][arc->lane] += c->volumes[t][d]) / capacity);
        if (now < brute->least)
            try_paths(brute, d, arc->head, visited | 1U << node, now);
        for (int t = brute->first; t < brute->end; t++)
            brute->load[t][arc->lane] -= c->volumes[t][d];
    }
}

static void single_path_searches_match_brute_force(void **state)
{
    (void)state;
    for (int seed = 0; seed < 80; seed++) {
        Random random = {(uint64_t)seed};
        Case c;
        case_init(&c, &random, 4, 7, 0);
        bool dynamic = random_below(&random, 2), short_paths = random_below(&random, 3) == 0;
        property_set(&c.stream.plan.results, "routing", dynamic ? "dynamic" : "static");
        property_set(&c.stream.plan.results, "unsplittable", "yes");
        property_set(&c.stream.plan.results, "hops", short_paths ? "2" : NULL);
        double least = 0;
        for (int t = 0; t < (dynamic ? MATRICES : 1); t++) {
            Brute brute = {&c, t, dynamic ? t + 1 : MATRICES, short_paths ? 2 : 4, .least = INFINITY};
            try_paths(&brute, 0, c.stream.network.pairs.at[0].source, 0, 0);
            least = greater(least, brute.least);
        }
        assert_edge(&c, least, seed, false);
        case_free(&c);
    }
}

static void a_solver_is_told_of_its_own_fault(void **state)
{
    (void)state;
    Stream stream = {0};
    Error error;
    Limits limits = {NO_DEADLINE, 0, 1, 1};
    assert_true(
        stream_from_text(&stream,
                         "tms 1\nnode A\nnode B\nlink ab A B\nmodule ab 10 1\npair A B\nmatrix m - 15\n"
                         "install ab 10 2\nroute * A B 1 ab\nend\n",
                         &error));
    assert_true(check_before_writing(&stream, &limits, &error));
    stream.plan.installs.at[0].count = 1;
    assert_false(check_before_writing(&stream, &limits, &error));
    assert_int_equal(error.status, STATUS_BAD);
    assert_non_null(strstr(error.message, "overloaded by 5"));
    stream_free(&stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(split_searches_match_the_compact_lp),
        cmocka_unit_test(single_path_searches_match_brute_force),
        cmocka_unit_test(a_solver_is_told_of_its_own_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

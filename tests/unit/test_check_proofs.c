/* The check's own arithmetic against brute force: equal-cost loads, and the worst load in a polytope. */
#include "unit.h"

#include "base/vector.h"
#include "check/polytope.h"
#include "stream/metrics.h"

enum { NODES = 6, MOST_ARCS = 32, MATRICES = 9 };

/* One state, by Floyd and Warshall and by following every shortest path. */
typedef struct {
    const Graph *graph;
    double length[MOST_ARCS], distance[NODES][NODES], load[MOST_ARCS];
} PlainIgp;

static void converge(PlainIgp *igp, const LinkMetric *metrics, Failure failure)
{
    for (int i = 0; i < NODES * NODES; i++)
        igp->distance[i / NODES][i % NODES] = i / NODES == i % NODES ? 0 : INFINITY;
    for (int a = 0; a < igp->graph->arc_count; a++) {
        const Arc *arc = &igp->graph->arcs[a];
        bool down =
            failure.kind == FAILURE_LINK
                ? arc->link == failure.index
                : failure.kind == FAILURE_NODE && (arc->tail == failure.index || arc->head == failure.index);
        igp->length[a] = down                                          ? INFINITY
                         : arc->tail == igp->graph->links[arc->link].a ? metrics[arc->link].forward
                                                                       : metrics[arc->link].backward;
        igp->distance[arc->tail][arc->head] = lesser(igp->distance[arc->tail][arc->head], igp->length[a]);
    }
    for (int via = 0; via < NODES; via++)
        for (int i = 0; i < NODES * NODES; i++) {
            double *direct = &igp->distance[i / NODES][i % NODES];
            *direct = lesser(*direct, igp->distance[i / NODES][via] + igp->distance[via][i % NODES]);
        }
}

static void send_volume(PlainIgp *igp, int from, int to, double volume)
{
    int next[MOST_ARCS], count = 0;
    for (int a = 0; from != to && a < igp->graph->arc_count; a++)
        if (igp->graph->arcs[a].tail == from &&
            igp->length[a] + igp->distance[igp->graph->arcs[a].head][to] == igp->distance[from][to])
            next[count++] = a;
    for (int i = 0; i < count; i++) {
        igp->load[igp->graph->arcs[next[i]].lane] += volume / count;
        send_volume(igp, igp->graph->arcs[next[i]].head, to, volume / count);
    }
}

/* Each pair has one waypoint, or -1. Returns the traffic without a path. */
static double send_matrix(PlainIgp *igp, const Network *network, const int *waypoints, const double *volumes)
{
    double lost = 0;
    CLEAR(igp->load, MOST_ARCS);
    for (int d = 0; d < network->pairs.count; d++) {
        int source = network->pairs.at[d].source, target = network->pairs.at[d].target, via = waypoints[d];
        via = via >= 0 && isfinite(igp->distance[source][via] + igp->distance[via][target]) ? via : source;
        if (isinf(igp->distance[source][target])) {
            lost += volumes[d];
            continue;
        }
        send_volume(igp, source, via, volumes[d]);
        send_volume(igp, via, target, volumes[d]);
    }
    return lost;
}

static void compare_states(const Check *check, const LinkMetric *metrics, const int *waypoints,
                           const Series *series)
{
    double worst[MOST_ARCS] = {0};
    for (int s = 0; s < check->states.count; s++) {
        PlainIgp igp = {.graph = &check->graph};
        double fullest = 0, lost = 0;
        converge(&igp, metrics, check->states.at[s].failure);
        for (int t = 0; t < series->count; t++) {
            lost =
                greater(lost, send_matrix(&igp, &check->stream->network, waypoints, series_row(series, t)));
            vector_raise(worst, igp.load, MOST_ARCS);
            for (int lane = 0; lane < check->graph.lane_count; lane++)
                fullest = greater(fullest, igp.load[lane] / check->capacity[check->graph.lane_link[lane]]);
        }
        assert_near(check->loads.states[s].peak.utilisation, fullest, 1e-10);
        assert_near(check->loads.states[s].lost, lost, 1e-10);
    }
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        assert_near(check_lane_peak(check, lane)->load, worst[lane], 1e-10);
}

static void equal_cost_loads_match_brute_force(void **state)
{
    (void)state;
    for (int seed = 0; seed < 150; seed++) {
        Random random = {(uint64_t)seed};
        Stream stream = {0};
        Error error = {0};
        Network *network = &stream.network;
        random_network(network, &random, NODES, seed % 7, (LinkModel)(seed % 3));
        LinkMetric metrics[MOST_ARCS];
        for (int e = 0; e < network->links.count; e++) {
            network->links.at[e].capacity = 1 + random_below(&random, 9);
            metrics[e] = (LinkMetric){1 + random_below(&random, 2), 1 + random_below(&random, 2)};
        }
        plan_add_metrics(&stream.plan, network, metrics);
        property_set(&stream.plan.results, "routing", "sr");
        property_set(&stream.plan.results, "restore", "links,nodes");
        int waypoints[NODES * NODES] = {0};
        for (int d = 0; d < network->pairs.count; d++) {
            const Node *nodes = network->nodes.at;
            const Pair *pair = &network->pairs.at[d];
            waypoints[d] = random_below(&random, 4) ? -1 : random_below(&random, NODES);
            if (waypoints[d] >= 0)
                plan_add_record(
                    &stream.plan, "segments",
                    WORDS(nodes[pair->source].name, nodes[pair->target].name, "1", nodes[waypoints[d]].name));
        }
        Series series = series_new(seed % 2 ? 1 : MATRICES, network->pairs.count);
        for (int i = 0; i < series.count * series.width; i++)
            series.values[i] = random_below(&random, 3) ? random_real(&random) : 0;
        assert_true(series_save(&series, &stream.matrices, &error));
        Check check;
        check_plan(&stream, &(CheckSettings){.limits = {NO_DEADLINE, 0, 1 + seed % 2, 1}}, &check, &error);
        assert_int_not_equal(error.status, STATUS_BAD);
        assert_int_equal(check.states.count, 1 + network->links.count + NODES);
        compare_states(&check, metrics, waypoints, &series);
        check_free(&check);
        series_free(&series);
        stream_free(&stream);
    }
}

/* From `low` to `high`, with a corner at a whole volume where there is room for one. */
static LoadCurves random_curves(const StatedPolytope *polytope, Random *random)
{
    LoadCurves curves = {0};
    for (int d = 0; d < polytope->width; d++) {
        double low = polytope->low[d], high = polytope->high[d], corner = low + 1 + random_below(random, 3);
        LoadCurve curve = {d, 1, {low}, {low}};
        for (int c = corner < high ? 0 : 1; c < 2 && high > low; c++, curve.count++) {
            double volume = c ? high : corner, slope = random_real(random);
            curve.load[curve.count] =
                curve.load[curve.count - 1] + slope * (volume - curve.volume[curve.count - 1]);
            curve.volume[curve.count] = volume;
        }
        PUSH(curves, curve);
    }
    return curves;
}

static double total_load(const LoadCurves *curves, const double *matrix)
{
    double load = 0;
    for (int i = 0; i < curves->count; i++)
        load += curve_load(&curves->at[i], matrix[curves->at[i].pair]);
    return load;
}

static void read_polytope(Stream *stream, StatedPolytope *polytope, const char *records)
{
    Error error;
    char *text = text_format(
        "tms 1\nnode A\nnode B\nnode C\nnode D\npair A C\npair A D\npair B C\npair B D\n%send\n", records);
    assert_true(stream_from_text(stream, text, &error));
    assert_true(stated_polytope_read(polytope, stream, &error));
    free(text);
}

/* Whole limits and corners put the worst matrix of a hose on the grid of whole volumes. */
static void the_worst_load_in_a_hose_matches_a_grid(void **state)
{
    (void)state;
    for (int seed = 0; seed < 200; seed++) {
        Random random = {(uint64_t)seed};
        int limits[4];
        for (int i = 0; i < 4; i++)
            limits[i] = 1 + random_below(&random, 5);
        char *records = text_format("matrix m - 0 0 0 0\nresult polytope hose\nhose A %d 0\nhose B %d "
                                    "0\nhose C 0 %d\nhose D 0 %d\n%s",
                                    limits[0], limits[1], limits[2], limits[3],
                                    seed % 2 ? "inequality some -1 A C -1 A D -1\n" : "");
        Stream stream = {0};
        StatedPolytope polytope;
        read_polytope(&stream, &polytope, records);
        LoadCurves curves = random_curves(&polytope, &random);
        double most = 0, worst[4];
        for (int i = 0; i < 6 * 6 * 6 * 6; i++) {
            int v[] = {i % 6, i / 6 % 6, i / 36 % 6, i / 216};
            if (v[0] + v[1] <= limits[0] && v[2] + v[3] <= limits[1] && v[0] + v[2] <= limits[2] &&
                v[1] + v[3] <= limits[3] && v[0] + v[1] >= seed % 2)
                most = greater(most, total_load(&curves, (double[]){v[0], v[1], v[2], v[3]}));
        }
        double bound = worst_within_limits(&polytope, &curves, most * (1 + 1e-9), worst);
        assert_near(bound, most, 2e-9);
        assert_true(worst_within_limits(&polytope, &curves, most * (1 - 1e-6), worst) >= most * (1 - 1e-12));
        assert_true(total_load(&curves, worst) > most * (1 - 1e-6));
        assert_true(stated_polytope_holds(&polytope, worst, &(Error){0}));
        free(curves.at);
        free(records);
        stated_polytope_free(&polytope);
        stream_free(&stream);
    }
}

static void no_mix_exceeds_the_bound_of_a_hull(void **state)
{
    (void)state;
    Stream stream = {0};
    StatedPolytope polytope;
    read_polytope(&stream, &polytope, "matrix a - 6 0 1 2\nmatrix b - 0 5 4 0\nmatrix c - 2 1 0 7\n");
    for (int seed = 0; seed < 60; seed++) {
        Random random = {(uint64_t)seed};
        LoadCurves curves = random_curves(&polytope, &random);
        double worst[4], bound = worst_within_hull(&polytope, &curves, 0, worst);
        assert_true(hull_holds(&polytope, worst));
        for (int a = 0; a <= 20; a++)
            for (int b = 0; a + b <= 20; b++) {
                double mix[4] = {0}, shares[] = {a / 20.0, b / 20.0, (20 - a - b) / 20.0};
                for (int t = 0; t < 3; t++)
                    vector_add(mix, shares[t], series_row(&polytope.points, t), 4);
                assert_true(total_load(&curves, mix) <= bound * (1 + 1e-12));
            }
        free(curves.at);
    }
    /* min(x, 3) + min(y, 2) peaks between the first two points. */
    LoadCurve flat[] = {{0, 3, {0, 3, 6}, {0, 3, 3}}, {1, 3, {0, 2, 5}, {0, 2, 2}}};
    assert_near(worst_within_hull(&polytope, &(LoadCurves){flat, 2, 2}, 0, (double[4]){0}), 5, 1e-9);
    assert_false(hull_holds(&polytope, (double[]){3, 2.5, 2.5, 1.001}));
    stated_polytope_free(&polytope);
    stream_free(&stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_cost_loads_match_brute_force),
        cmocka_unit_test(the_worst_load_in_a_hose_matches_a_grid),
        cmocka_unit_test(no_mix_exceeds_the_bound_of_a_hull),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

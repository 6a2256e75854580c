#include "oracle_cases.h"

#include "base/text.h"

void instance_finish(Instance *c, int matrices, Restoration restoration)
{
    c->graph = graph_of_links(&c->network);
    c->demands = demands_of_pairs(&c->graph, &c->network);
    c->series = series_new(matrices, c->demands.count);
    c->states = failure_states_new(&restoration, &c->network, &c->demands, NULL);
    c->setup = (OracleSetup){
        .demands = &c->demands, .series = &c->series, .states = &c->states, .deadline = NO_DEADLINE};
}

void instance_make(Instance *c, Random *random, int trial)
{
    *c = (Instance){0};
    int nodes = 3 + random_below(random, 3), kind = trial / 2 % 6;
    random_network(&c->network, random, nodes, 2 + random_below(random, nodes),
                   (LinkModel)random_below(random, 3));
    Group group = {.name = text_copy("g")};
    PUSH(group.links, 0);
    PUSH(group.nodes, nodes - 1);
    PUSH(c->groups, group);
    instance_finish(c, kind % 4 == 0 ? 15 : 1 + random_below(random, 3),
                    (Restoration){.links = kind == 1 || kind == 3,
                                  .nodes = kind >= 2 && kind <= 4,
                                  .groups = kind == 3 ? &c->groups : NULL,
                                  .allow_cut_off = random_below(random, 4) > 0,
                                  .max_utilization = trial % 3 ? 0 : 0.6,
                                  .failure_utilization = trial % 5 ? 0 : 0.9});
    c->setup.one_routing = trial % 2;
    for (int k = 0; k < c->demands.count && (kind == 5 || trial % 7 == 0); k++)
        c->demands.commodities[k].diversification = c->network.link_model == LINKS_DIRECTED ? 0 : 0.7;
    bool whole = random_below(random, 2); /* whole numbers make the LP degenerate */
    for (int i = 0; i < c->series.count * c->demands.count; i++)
        c->series.values[i] = whole ? random_below(random, 3) : 0.01 + pow(random_real(random), 4);
}

void instance_free(Instance *c)
{
    failure_states_free(&c->states);
    groups_free(&c->groups);
    series_free(&c->series);
    demands_free(&c->demands);
    graph_free(&c->graph);
    network_free(&c->network);
}

static void add_unit_flow(Lp *lp, const Instance *c, int k, int state, const double *capacity)
{
    const Graph *graph = &c->graph;
    const Commodity *commodity = &c->demands.commodities[k];
    double share = state == 0 && commodity_is_diversified(commodity) ? commodity->diversification : 1;
    int first = lp_columns(lp);
    for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++) {
        bool closed =
            capacity[arc->link] <= 0 || failure_state_has_link_down(&c->states.at[state], arc->link);
        lp_add_column(lp, 0, 0, closed ? 0 : share, NULL);
    }
    for (int v = 0; v < graph->node_count; v++) {
        Terms net = {0}, in = {0};
        for (int a = 0; a < graph->arc_count; a++) {
            PUSH(net, (Term){first + a, (graph->arcs[a].tail == v) - (graph->arcs[a].head == v)});
            PUSH(in, (Term){first + a, graph->arcs[a].head == v});
        }
        double supply = (v == commodity->source) - (v == commodity->target);
        lp_add_row(lp, supply, supply, &net);
        if (supply == 0 && share < 1)
            lp_add_row(lp, 0, share, &in);
        free(net.at);
        free(in.at);
    }
}

/* For one routing of the matrices from `begin` to before `end`. */
static double state_congestion(const Instance *c, const double *capacity, int state, int begin, int end)
{
    const Graph *graph = &c->graph;
    Lp *lp = lp_new();
    lp_add_column(lp, 1, 0, INFINITY, NULL);
    int *first = NEW(int, c->demands.count);
    for (int k = 0; k < c->demands.count; k++)
        for (int t = begin; t < end && !first[k]; t++)
            if (series_row(&c->series, t)[k] > 0 && !failure_state_excuses(&c->states.at[state], k)) {
                first[k] = lp_columns(lp);
                add_unit_flow(lp, c, k, state, capacity);
            }
    for (int t = begin; t < end; t++)
        for (int lane = 0; lane < graph->lane_count; lane++) {
            Terms row = {0};
            PUSH(row, (Term){0, -capacity[graph->lane_link[lane]] * c->states.at[state].utilization});
            for (int k = 0; k < c->demands.count; k++)
                for (int a = 0; a < graph->arc_count && first[k]; a++)
                    if (graph->arcs[a].lane == lane)
                        PUSH(row, (Term){first[k] + a, series_row(&c->series, t)[k]});
            lp_add_row(lp, -INFINITY, 0, &row);
            free(row.at);
        }
    double optimum = lp_solve(lp, NO_DEADLINE) == LP_OPTIMAL ? lp_objective(lp) : INFINITY;
    lp_free(lp);
    free(first);
    return optimum;
}

double instance_congestion(const Instance *c, const double *capacity, bool failures)
{
    int step = c->setup.one_routing ? c->series.count : 1;
    double worst = 0;
    for (int state = 0; state < (failures ? c->states.count : 1); state++)
        for (int t = 0; t < c->series.count && worst < INFINITY; t += step)
            worst = fmax(worst, state_congestion(c, capacity, state, t, t + step));
    return worst;
}

double instance_replay_paths(const Instance *c, const Paths *paths, int matrix, int state,
                             const double *capacity, const double *required)
{
    const Graph *graph = &c->graph;
    const FailureState *failure = &c->states.at[state];
    const double *volumes = series_row(&c->series, matrix);
    double *load = NEW(double, graph->lane_count), *routed = NEW(double, c->demands.count), worst = 0;
    for (const Path *path = paths->list.at; path < paths->list.at + paths->list.count; path++) {
        const Commodity *commodity = &c->demands.commodities[path->commodity];
        if (volumes[path->commodity] == 0 || failure_state_excuses(failure, path->commodity))
            continue;
        int node = commodity->source;
        for (int h = 0; h < path->hops; h++) {
            const Arc *arc = &graph->arcs[path_arcs(paths, path)[h]];
            assert_true(arc->tail == node && !failure_state_has_link_down(failure, arc->link));
            load[arc->lane] += path->fraction * volumes[path->commodity];
            node = arc->head;
        }
        assert_true(node == commodity->target && (!commodity->hops || path->hops <= commodity->hops));
        assert_true(!c->setup.unsplittable || path->fraction == 1);
        assert_true(state > 0 || !commodity_is_diversified(commodity) ||
                    path->fraction <= commodity->diversification + 1e-8);
        routed[path->commodity] += path->fraction;
    }
    for (int k = 0; k < c->demands.count; k++)
        if (volumes[k] > 0 && !failure_state_excuses(failure, k))
            assert_near(routed[k], 1, 1e-8);
    for (int lane = 0; lane < graph->lane_count; lane++) {
        if (load[lane] > 0)
            worst = fmax(worst, load[lane] / failure->utilization / capacity[graph->lane_link[lane]]);
        assert_true(!required || load[lane] / failure->utilization <= required[lane] * (1 + 1e-10));
    }
    free(load);
    free(routed);
    return worst;
}

double instance_replay(const Instance *c, const RoutingTable *routings, const double *capacity,
                       const double *required)
{
    Paths paths = {0};
    double worst = 0;
    for (int t = 0; t < c->series.count; t++)
        for (int s = 0; s < c->states.count; s++) {
            RouteSet **row = routing_table_row(routings, t);
            route_set_merge(&c->demands, row[0], s ? row[s] : NULL, &c->states.at[s], &paths);
            worst = fmax(worst, instance_replay_paths(c, &paths, t, s, capacity, required));
        }
    paths_free(&paths);
    return worst;
}

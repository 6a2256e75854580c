#include "igp_cases.h"

#include "base/vector.h"

void igp_case_make(IgpCase *c, int seed, int nodes, int chords, int matrices, int pairs, int restore)
{
    *c = (IgpCase){.random = {(uint64_t)seed}};
    random_network(&c->network, &c->random, nodes, chords, (LinkModel)(seed % 3));
    c->graph = graph_of_links(&c->network);
    c->adjacency = adjacency_new(&c->graph);
    c->series = series_new(matrices, c->network.pairs.count);
    for (int i = 0; i < pairs; i++)
        for (int k = random_below(&c->random, c->series.width), t = 0; t < matrices; t++)
            series_row(&c->series, t)[k] = 1 + random_below(&c->random, 9);
    c->routing.metric = NEW(double, c->graph.arc_count);
    for (int a = 0; a < c->graph.arc_count; a++)
        c->routing.metric[a] = 1 + random_below(&c->random, 3);
    for (int e = 0; e < c->graph.link_count; e++)
        c->capacity[e] = 10 * (1 + random_below(&c->random, 3));
    PUSH(c->groups, (Group){.name = text_copy("duct")});
    PUSH(c->groups.at[0].links, 0);
    PUSH(c->groups.at[0].nodes, nodes - 1);
    c->restoration = (Restoration){.groups = &c->groups,
                                   .allow_cut_off = true,
                                   .max_utilization = 0.8,
                                   .failure_utilization = seed % 2 ? 1 : 0.7};
    restoration_choose(&c->restoration, restore);
    Demands demands = demands_of_pairs(&c->graph, &c->network);
    c->states = failure_states_new(&c->restoration, &c->network, &demands, NULL);
    demands_free(&demands);
    c->problem = (IgpProblem){&c->network, &c->graph, &c->adjacency, &c->series, &c->states, c->capacity};
}

void igp_case_free(IgpCase *c)
{
    igp_routing_free(&c->routing);
    failure_states_free(&c->states);
    groups_free(&c->groups);
    series_free(&c->series);
    adjacency_free(&c->adjacency);
    graph_free(&c->graph);
    network_free(&c->network);
}

/* ---- The plain way ---- */

Plain plain_new(const Graph *graph, const double *metric, const FailureState *state)
{
    Plain plain = {.graph = graph};
    int n = graph->node_count;
    for (int i = 0; i < n * n; i++)
        plain.distance[i / n][i % n] = i / n == i % n ? 0 : INFINITY;
    for (int a = 0; a < graph->arc_count; a++) {
        double *distance = &plain.distance[graph->arcs[a].tail][graph->arcs[a].head];
        plain.metric[a] =
            failure_state_has_link_down(state, graph->arcs[a].link) ? (double)INFINITY : metric[a];
        *distance = lesser(*distance, plain.metric[a]);
    }
    for (int via = 0; via < n; via++)
        for (int u = 0; u < n; u++)
            for (int v = 0; v < n; v++)
                plain.distance[u][v] =
                    lesser(plain.distance[u][v], plain.distance[u][via] + plain.distance[via][v]);
    return plain;
}

static void plain_send(const Plain *plain, int from, int to, double volume, double *load)
{
    int next[MOST_ARCS], ways = 0;
    for (int a = 0; a < plain->graph->arc_count && plain->distance[from][to] < INFINITY; a++)
        if (plain->graph->arcs[a].tail == from &&
            fabs(plain->metric[a] + plain->distance[plain->graph->arcs[a].head][to] -
                 plain->distance[from][to]) < 1e-9)
            next[ways++] = a;
    for (int i = 0; i < ways; i++) {
        load[plain->graph->arcs[next[i]].lane] += volume / ways;
        plain_send(plain, plain->graph->arcs[next[i]].head, to, volume / ways, load);
    }
}

bool plain_loads(const IgpCase *c, const Plain *plain, const IgpRouting *routing, int s, int t, double *load)
{
    bool routed = true;
    CLEAR(load, c->graph.lane_count);
    for (int k = 0; k < c->series.width; k++) {
        const Pair *pair = &c->network.pairs.at[k];
        double volume = series_row(&c->series, t)[k], left = volume;
        if (volume == 0 || failure_state_excuses(&c->states.at[s], k))
            continue;
        routed &= plain->distance[pair->source][pair->target] < INFINITY;
        for (int i = 0; i < routing->lists.count; i++) {
            const SegmentList *list = &routing->lists.at[i];
            int at = pair->source;
            if (list->pair != k)
                continue;
            for (int w = 0; w < list->count; w++) {
                int next = segment_list_waypoints(routing, list)[w];
                if (plain->distance[at][next] + plain->distance[next][pair->target] == INFINITY)
                    continue;
                plain_send(plain, at, next, volume * list->fraction, load);
                at = next;
            }
            plain_send(plain, at, pair->target, volume * list->fraction, load);
            left = 0;
        }
        plain_send(plain, pair->source, pair->target, left, load);
    }
    return routed;
}

double plain_fill(const IgpCase *c, const IgpRouting *routing, double *need)
{
    double load[MOST_ARCS], fill = 0;
    CLEAR(need, c->graph.link_count);
    for (int s = 0; s < c->states.count; s++) {
        Plain plain = plain_new(&c->graph, routing->metric, &c->states.at[s]);
        for (int t = 0; t < c->series.count; t++) {
            if (!plain_loads(c, &plain, routing, s, t, load))
                return INFINITY;
            for (int lane = 0; lane < c->graph.lane_count; lane++) {
                int e = c->graph.lane_link[lane];
                need[e] = greater(need[e], load[lane] / c->states.at[s].utilization);
                fill = greater(fill, need[e] / c->capacity[e]);
            }
        }
    }
    return fill;
}

double fill_of(const IgpCase *c, const IgpRouting *routing)
{
    double need[MOST_ARCS];
    return plain_fill(c, routing, need);
}

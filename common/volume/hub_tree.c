#include "volume/hub_tree.h"

#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/pricer.h"
#include "volume/flows.h"

/* Leaves in `tree` that of the root to which the nodes' limits travel most cheaply. */
static void find_best_tree(const RobustProblem *problem, Shortest *tree)
{
    const Lanes *lanes = problem->lanes;
    const Graph *graph = &lanes->graph;
    double *length = NEW(double, graph->arc_count), least = INFINITY;
    for (int a = 0; a < graph->arc_count; a++) {
        int lane = graph->arcs[a].lane;
        length[a] = lanes->capacity[lane] > 0 ? lanes->price[lane] : INFINITY;
    }
    int best = 0;
    for (int root = 0; root < graph->node_count; root++) {
        shortest_tree(tree, length, root, -1);
        double cost = 0;
        for (int v = 0; v < graph->node_count; v++) {
            double limits = problem->polytope->out[v] + problem->polytope->in[v];
            cost += limits > 0 ? limits * tree->distance[v] : 0;
        }
        best = cost < least ? root : best;
        least = lesser(least, cost);
    }
    shortest_tree(tree, length, best, -1);
    free(length);
}

void hub_tree_routing(const RobustMaster *master, const Paths *others, Paths *paths)
{
    const Lanes *lanes = master->problem.lanes;
    const Graph *graph = &lanes->graph;
    Shortest tree = shortest_new(graph);
    find_best_tree(&master->problem, &tree);
    double *lengths = NEW(double, graph->lane_count);
    vector_fill(lengths, INFINITY, graph->lane_count);
    for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++)
        for (int end = 0; end < 2 && lanes->capacity[arc->lane] > 0; end++) {
            int child = end ? arc->head : arc->tail, parent = end ? arc->tail : arc->head;
            if (isfinite(tree.distance[child]) && tree.via[child] >= 0 &&
                graph->arcs[tree.via[child]].tail == parent)
                lengths[arc->lane] = lanes->price[arc->lane];
        }
    Pricer *pricer = pricer_new(&master->demands);
    pricer_set_lengths(pricer, lengths);
    Paths found = {0}, all = {0};
    for (int i = 0; i < master->demands.count; i++)
        if (isfinite(pricer_route(pricer, pricer_order(pricer)[i], &found)))
            paths_mix(&all, &found, 1);
    paths_complete(paths, &all, others, master->demands.count);
    paths_free(&found);
    paths_free(&all);
    pricer_free(pricer);
    free(lengths);
    shortest_free(&tree);
}

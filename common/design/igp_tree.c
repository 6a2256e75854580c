/*
 * Branch-and-bound on which links to buy, under fixed metrics. At a node some links are bought, some are not,
 * and traffic is routed as if all undecided ones were. A pair whose shortest paths use no undecided link
 * keeps them whatever is decided later, so its load is certain, and the cost of the certain loads is the
 * bound.
 */
#include "design/igp_search.h"

#include "base/vector.h"

typedef struct {
    IgpSearch *search;
    const DesignProblem *problem;
    Deadline deadline;
    double last_work;
    double *metric;  /* by arc, with the undecided links open */
    bool *undecided; /* by link */
    Ints *pairs_to;  /* by node */

    double *need, *certain_need, *certain_load; /* by link; the last is without a failure */
    double *state_metric, *distance;
    int *order, *ways;
    bool *is_certain; /* by node */
    HeapEntry *heap;
    Reals flow, load; /* by node and by lane: a row of matrices for all traffic, and one for the certain */
} LinkTree;

static void find_certain_nodes(LinkTree *tree, int reached)
{
    const Adjacency *adjacency = &tree->search->adjacency;
    for (int i = 0; i < reached; i++) {
        int v = tree->order[i];
        tree->ways[v] = 0;
        tree->is_certain[v] = true;
        for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
            Neighbour next = adjacency->out[j];
            if (!is_next_hop(tree->state_metric, tree->distance, v, next))
                continue;
            tree->ways[v]++;
            tree->is_certain[v] &=
                tree->is_certain[next.node] && !tree->undecided[adjacency->graph->arcs[next.arc].link];
        }
    }
}

/* Adds the loads of the traffic to one target. False where some of it has no path. */
static bool route_to(LinkTree *tree, const WorkingState *state, int target)
{
    const Adjacency *adjacency = &tree->search->adjacency;
    int width = state->matrices.count, row = 2 * width;
    int reached =
        equal_cost_distances(adjacency, tree->state_metric, target, tree->distance, tree->order, tree->heap);
    find_certain_nodes(tree, reached);
    CLEAR(tree->flow.at, adjacency->graph->node_count * row);
    for (int i = 0; i < tree->pairs_to[target].count; i++) {
        int k = tree->pairs_to[target].at[i], source = tree->problem->network->pairs.at[k].source;
        for (int c = 0; c < width; c++) {
            double volume = tree->flow.at[source * row + c] = working_volume(&tree->search->igp, state, c, k);
            if (volume > 0 && isinf(tree->distance[source]))
                return false;
            tree->flow.at[source * row + width + c] = volume > 0 && tree->is_certain[source] ? volume : 0;
        }
    }
    for (int i = reached - 1; i > 0; i--)
        for (int v = tree->order[i], j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
            Neighbour next = adjacency->out[j];
            if (!is_next_hop(tree->state_metric, tree->distance, v, next))
                continue;
            vector_add(tree->load.at + next.lane * row, 1.0 / tree->ways[v], tree->flow.at + v * row, row);
            vector_add(tree->flow.at + next.node * row, 1.0 / tree->ways[v], tree->flow.at + v * row, row);
        }
    tree->search->work += 2.0 * reached;
    return true;
}

/* Sets the needs in the working set. False where some traffic has no path. */
static bool route_all(LinkTree *tree)
{
    const Graph *graph = &tree->problem->graph;
    CLEAR(tree->need, 3 * graph->link_count);
    for (int i = 0; i < tree->search->working.count; i++) {
        const WorkingState *state = &tree->search->working.at[i];
        const FailureState *failure = &tree->problem->states.at[state->state];
        int width = state->matrices.count;
        RESERVE(tree->flow, 2 * width * graph->node_count);
        RESERVE(tree->load, 2 * width * graph->lane_count);
        CLEAR(tree->load.at, 2 * width * graph->lane_count);
        igp_state_metrics(graph, failure, tree->metric, tree->state_metric);
        for (int v = 0; v < graph->node_count; v++)
            if (tree->pairs_to[v].count && !route_to(tree, state, v))
                return false;
        for (int lane = 0; lane < graph->lane_count; lane++) {
            const double *load = tree->load.at + 2 * width * lane;
            double certain = vector_max(load + width, width);
            int e = graph->lane_link[lane];
            tree->need[e] = greater(tree->need[e], vector_max(load, width) / failure->utilization);
            tree->certain_need[e] = greater(tree->certain_need[e], certain / failure->utilization);
            tree->certain_load[e] = greater(tree->certain_load[e], state->state == 0 ? certain : 0);
        }
    }
    return true;
}

/* A link that is bought and carries nothing can be left out, which the other branch does. */
static double certain_cost(const LinkTree *tree)
{
    const DesignProblem *problem = tree->problem;
    double cost = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        bool bought = tree->search->optional[e] && !tree->undecided[e] &&
                      tree->metric[problem->graph.links[e].arc] < INFINITY;
        double least = bought ? 1e-200 * problem->total : 0;
        cost += offers_cover(&tree->search->with_ports, e, greater(tree->certain_need[e], least), NULL) +
                problem->links[e].routing_cost * tree->certain_load[e];
    }
    return cost;
}

/* The undecided link with the greatest need, or -1 where none has any. */
static int branching_link(const LinkTree *tree)
{
    int best = -1;
    for (int e = 0; e < tree->problem->graph.link_count; e++)
        if (tree->undecided[e] && tree->need[e] > (best < 0 ? 0 : tree->need[best]))
            best = e;
    return best;
}

/* False where it had to stop. */
static bool explore(LinkTree *tree)
{
    IgpSearch *search = tree->search;
    int e = -1;
    search->nodes++;
    while (e < 0) {
        if (search->work > tree->last_work || deadline_passed(tree->deadline) ||
            search->cost <= search->enough)
            return false;
        if (!route_all(tree) || certain_cost(tree) >= search->cost * (1 - TOLERANCE_LOAD))
            return true;
        e = branching_link(tree);
        int added = e < 0 ? igp_search_try(search, tree->metric, tree->need, tree->deadline) : 1;
        if (added <= 0)
            return added == 0;
    }
    tree->undecided[e] = false;
    bool whole = explore(tree);
    igp_set_link(&tree->problem->graph, e, NULL, tree->metric);
    whole = whole && explore(tree);
    igp_set_link(&tree->problem->graph, e, search->candidate, tree->metric);
    tree->undecided[e] = true;
    return whole;
}

bool igp_enumerate(IgpSearch *search, Deadline deadline, double work)
{
    const DesignProblem *problem = search->problem;
    int nodes = problem->graph.node_count, links = problem->graph.link_count, arcs = problem->graph.arc_count;
    double *needs = NEW(double, 3 * links);
    LinkTree tree = {search,
                     problem,
                     deadline,
                     search->work + work,
                     CLONE(search->candidate, arcs),
                     CLONE(search->optional, links),
                     NEW(Ints, nodes),
                     needs,
                     needs + links,
                     needs + 2 * links,
                     NEW(double, arcs),
                     NEW(double, nodes),
                     NEW(int, nodes),
                     NEW(int, nodes),
                     NEW(bool, nodes),
                     .heap = NEW(HeapEntry, arcs + 2)};
    for (int k = 0; k < problem->network->pairs.count; k++)
        PUSH(tree.pairs_to[problem->network->pairs.at[k].target], k);
    search->inexact = false;
    bool proven = explore(&tree) && !search->inexact;
    for (int v = 0; v < nodes; v++)
        free(tree.pairs_to[v].at);
    void *arrays[] = {tree.metric,       tree.undecided, tree.pairs_to, needs,
                      tree.state_metric, tree.distance,  tree.order,    tree.ways,
                      tree.is_certain,   tree.heap,      tree.flow.at,  tree.load.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return proven;
}

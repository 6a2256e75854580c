#include "volume/staging.h"

/* With more nodes than this, the blocks at the nodes are out of reach anyway. */
enum { MOST_NODES_TO_RANK = 1000 };

/* Ranks the nodes by least degree. Returns the work of that order, in cubes of a block's size. */
static double rank_nodes(const Lanes *lanes, int *rank)
{
    const Graph *graph = &lanes->graph;
    int nodes = graph->node_count, *degree = NEW(int, nodes);
    bool *joined = NEW(bool, nodes *nodes);
    for (int a = 0; a < graph->arc_count; a++) {
        int v = graph->arcs[a].tail, w = graph->arcs[a].head;
        degree[v] += !joined[v * nodes + w];
        degree[w] += !joined[v * nodes + w];
        joined[v * nodes + w] = joined[w * nodes + v] = true;
    }
    double work = 0;
    for (int turn = 1; turn <= nodes; turn++) {
        int v = -1;
        for (int w = 0; w < nodes; w++)
            v = !rank[w] && (v < 0 || degree[w] < degree[v]) ? w : v;
        rank[v] = turn;
        work += 1.0 / 3 + degree[v] * degree[v];
        for (int w = 0; w < nodes; w++) {
            if (rank[w] || !joined[v * nodes + w])
                continue;
            degree[w]--;
            for (int u = 0; u < nodes; u++)
                if (u != w && !rank[u] && joined[v * nodes + u] && !joined[w * nodes + u]) {
                    joined[w * nodes + u] = true;
                    degree[w]++;
                }
        }
    }
    free(degree);
    free(joined);
    return work;
}

static int count_facets(const Polytope *polytope, int from, int to)
{
    int count = 0;
    for (int r = from; r < to; r++)
        count += polytope->facets.at[r].terms.count > 0;
    return count;
}

/* `rows` is a lane's facets and rows. A hose's limits out share no pair, so they go one at a time. */
static double work_with_flows_first(const Stages *stages, const Polytope *polytope, double rows)
{
    bool directed_hose = polytope_has_hoses(polytope) && !polytope->network->undirected_demands;
    double lanes = stages->lanes, apart = directed_hose ? count_facets(polytope, 0, stages->nodes) : 0;
    double touched =
        polytope->kind == POLYTOPE_HULL ? rows : 2 + polytope_has_hoses(polytope) + polytope->cuts.count;
    double dense = (rows - apart) * lanes;
    return (double)stages->flows * stages->nodes * pow(touched * lanes, 2) + apart * lanes * dense * dense +
           pow(dense, 3) / 3;
}

Stages stages_choose(const RobustProblem *problem, double points)
{
    const Polytope *polytope = problem->polytope;
    const Graph *graph = &problem->lanes->graph;
    Stages stages = {.flows = compact_flow_count(problem),
                     .lanes = graph->lane_count,
                     .nodes = graph->node_count,
                     .facets = polytope->facets.count};
    bool is_hull = polytope->kind == POLYTOPE_HULL;
    double rows = is_hull ? points : 1 + count_facets(polytope, 0, stages.facets), flows = stages.flows;
    stages.lane_rows = rows * stages.lanes;
    stages.work = work_with_flows_first(&stages, polytope, rows);
    if (stages.nodes <= MOST_NODES_TO_RANK) {
        stages.rank = NEW(int, stages.nodes);
        double work = rank_nodes(problem->lanes, stages.rank) * pow(flows, 3) +
                      stages.lanes * rows * pow(2 * flows + rows, 2);
        stages.lanes_first = work < stages.work;
        stages.work = fmin(work, stages.work);
    }
    if (!stages.lanes_first) {
        free(stages.rank);
        stages.rank = NULL;
    }
    /* Entries that are handled one at a time cost far more than those in dense blocks. */
    stages.work += flows * graph->arc_count * (5000 + (is_hull ? 30 * rows * rows : 0));
    return stages;
}

static int stage_of(const void *context, Tag tag)
{
    const Stages *stages = context;
    switch (tag.letter) {
    case TAG_NODE:
        return stages->lanes_first ? stages->lanes + stages->rank[tag.second] : tag.first;
    case TAG_DUAL:
        return stages->lanes_first ? tag.second : stages->flows + tag.first;
    case TAG_LOAD:
        return stages->lanes_first ? tag.second : stages->flows + stages->facets;
    case TAG_CONGESTION:
        return 1 + (stages->lanes_first ? stages->lanes + stages->nodes : stages->flows + stages->facets);
    default:
        return STAGE_EARLY;
    }
}

Staging stages_staging(const Stages *stages)
{
    return (Staging){stage_of, stages};
}

static int path_stage_of(const void *context, Tag tag)
{
    int lanes = ((const Graph *)context)->lane_count;
    switch (tag.letter) {
    case TAG_DUAL:
    case TAG_LOAD:
        return tag.second;
    case TAG_SHARE:
        return lanes;
    case TAG_NODE:
        return lanes + 1;
    default:
        return STAGE_EARLY;
    }
}

Staging staging_of_paths(const Graph *graph)
{
    return (Staging){path_stage_of, graph};
}

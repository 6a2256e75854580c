/*
 * The flows of the compact model. A block is a matrix, or the one routing of all, in a failure state. A
 * commodity is a pair, whose flow is a share; where no rule tells pairs apart, it is a source, whose flow is
 * a volume. A splittable pair with a hop limit has a layer of flows for each hop.
 */
#include "design/compact.h"

/* A solver would carry less than this share of a module on a count that it takes for 0. */
#define TINY_SHARE 1e-4

enum { ALL_MATRICES = -1 };

typedef struct {
    const CompactModel *model;
    const DesignProblem *problem;
    const Graph *graph;
    LpFile *lp;
    long number;
    const FailureState *state;
    const Demands *demands;
    int matrix; /* or ALL_MATRICES */
    bool by_source;
    bool *down;   /* by link */
    double *room; /* by pair */
} FlowBlock;

static int layers_of(const FlowBlock *block, int k)
{
    int hops =
        block->by_source || block->problem->rules.unsplittable ? 0 : block->demands->commodities[k].hops;
    return hops && hops < block->graph->node_count - 1 ? hops : 0;
}

static bool can_use(const FlowBlock *block, int k, int a, int hop)
{
    const Arc *arc = &block->graph->arcs[a];
    if (block->down[arc->link] || block->by_source)
        return !block->down[arc->link] && arc->head != k;
    const Commodity *pair = &block->demands->commodities[k];
    int layers = layers_of(block, k);
    return arc->head != pair->source && arc->tail != pair->target &&
           (!layers ||
            ((hop == 0) == (arc->tail == pair->source) && (hop < layers - 1 || arc->head == pair->target)));
}

/* The commodity's flow on an arc: in one layer, or with `hop` -1 in all. */
static void put_flow(FlowBlock *block, double coefficient, int k, int a, int hop)
{
    for (int h = hop < 0 ? 0 : hop; h <= (hop < 0 ? (int)greater(0, layers_of(block, k) - 1) : hop); h++)
        if (can_use(block, k, a, h))
            lpfile_term(block->lp, coefficient, "f%ld_%d_%d_%d", block->number, k, a, h);
}

static void put_at_node(FlowBlock *block, double coefficient, int k, int v, bool into, int hop)
{
    for (int a = 0; a < block->graph->arc_count; a++)
        if ((into ? block->graph->arcs[a].head : block->graph->arcs[a].tail) == v)
            put_flow(block, coefficient, k, a, hop);
}

/* The pair's flow leaves its source whole, unless every matrix in which it has traffic is left out. */
static void put_departure(FlowBlock *block, int k)
{
    const Series *series = block->problem->series;
    int source = block->demands->commodities[k].source;
    bool optional = block->model->uncovered > 0, shared = block->matrix == ALL_MATRICES;
    for (int t = 0; t < series->count && optional && shared; t++)
        if (series_row(series, t)[k] > 0) {
            put_at_node(block, 1, k, source, false, -1);
            lpfile_term(block->lp, 1, "z%d", t);
            lpfile_end_row(block->lp, '>', 1);
        }
    put_at_node(block, 1, k, source, false, -1);
    lpfile_term(block->lp, optional && !shared, "z%d", block->matrix);
    lpfile_end_row(block->lp, optional && shared ? '<' : '=', 1);
}

static void put_pair(FlowBlock *block, int k)
{
    const Commodity *pair = &block->demands->commodities[k];
    const Graph *graph = block->graph;
    int layers = layers_of(block, k);
    put_departure(block, k);
    for (int v = 0; v < graph->node_count; v++) {
        for (int hop = 0; v != pair->source && v != pair->target && hop < (layers ? layers - 1 : 1); hop++) {
            put_at_node(block, 1, k, v, true, hop);
            put_at_node(block, -1, k, v, false, layers ? hop + 1 : 0);
            lpfile_end_row(block->lp, '=', 0);
        }
        if (commodity_is_diversified(pair) && v != pair->target)
            put_at_node(block, 1, k, v, true, -1);
        lpfile_end_row(block->lp, '<', pair->diversification);
    }
    /* The nodes' limits leave only the direct links free. */
    for (int a = 0; a < graph->arc_count && commodity_is_diversified(pair); a++) {
        if (graph->arcs[a].tail == pair->source && graph->arcs[a].head == pair->target)
            put_flow(block, 1, k, a, -1);
        lpfile_end_row(block->lp, '<', pair->diversification);
    }
    for (int a = 0; a < graph->arc_count && block->problem->rules.unsplittable; a++) {
        put_flow(block, pair->hops > 0, k, a, 0);
        if (can_use(block, k, a, 0))
            lpfile_declare(block->lp, LPFILE_BINARY, "f%ld_%d_%d_0", block->number, k, a);
    }
    lpfile_end_row(block->lp, '<', pair->hops);
}

/* What is left of the volumes in the block's state, in the model's unit. Valid until the next call. */
static const double *traffic_left(FlowBlock *block, const double *volumes)
{
    for (int k = 0; k < block->demands->count; k++)
        block->room[k] = volumes[k] / block->model->unit;
    for (int i = 0; i < block->state->excused.count; i++)
        block->room[block->state->excused.at[i]] = 0;
    return block->room;
}

/* Returns whether the source has traffic. */
static bool put_source(FlowBlock *block, int source, const double *volumes)
{
    double *received = NEW(double, block->graph->node_count);
    for (int k = 0; k < block->demands->count; k++)
        if (block->demands->commodities[k].source == source)
            received[block->demands->commodities[k].target] = volumes[k];
    bool sends = vector_max(received, block->graph->node_count) > 0;
    for (int v = 0; v < block->graph->node_count && sends; v++)
        if (v != source) {
            put_at_node(block, 1, source, v, true, 0);
            put_at_node(block, -1, source, v, false, 0);
            lpfile_term(block->lp, block->model->uncovered ? received[v] : 0, "z%d", block->matrix);
            lpfile_end_row(block->lp, '=', received[v]);
        }
    free(received);
    return sends;
}

/* Each lane's load, with a weight for each commodity, fits its link. */
static void put_loads(FlowBlock *block, int matrix, const double *weights, int count)
{
    const Graph *graph = block->graph;
    bool waivable = block->model->uncovered && block->matrix == ALL_MATRICES;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        int e = graph->lane_link[lane];
        const GraphLink *link = &graph->links[e];
        if (block->down[e])
            continue;
        for (int a = link->arc; a <= link->arc + (link->model != LINKS_DIRECTED); a++)
            for (int k = 0; k < count && graph->arcs[a].lane == lane; k++)
                put_flow(block, weights[k], k, a, -1);
        if (block->problem->links[e].routing_cost > 0 && block->state->failure.kind == FAILURE_NONE)
            lpfile_term(block->lp, -1, "g%d", e);
        else
            lpfile_term(block->lp, -block->state->utilization, "y%d", e);
        lpfile_term(block->lp, waivable ? -vector_sum(weights, count) : 0, "z%d", matrix);
        lpfile_end_row(block->lp, '<', 0);
    }
}

static void start_block(FlowBlock *block, int matrix, int state)
{
    const DesignProblem *problem = block->problem;
    block->number++;
    block->matrix = matrix;
    block->state = &problem->states.at[state];
    block->demands = state ? &problem->survivors : &problem->demands;
    block->by_source = false;
    CLEAR(block->down, block->graph->link_count);
    for (int i = 0; i < block->state->links.count; i++)
        block->down[block->state->links.at[i]] = true;
}

static bool pairs_are_alike(const FlowBlock *block)
{
    for (int k = 0; k < block->demands->count; k++)
        if (block->demands->commodities[k].hops || commodity_is_diversified(&block->demands->commodities[k]))
            return false;
    return !block->problem->rules.unsplittable;
}

static void put_block(FlowBlock *block, int matrix, int state)
{
    const Series *series = block->problem->series;
    int nodes = block->graph->node_count;
    bool shared = matrix == ALL_MATRICES;
    start_block(block, matrix, state);
    const double *volumes = traffic_left(block, shared ? block->problem->peak : series_row(series, matrix));
    block->by_source = !shared && pairs_are_alike(block);
    if (block->by_source) {
        double *sends = NEW(double, nodes);
        for (int v = 0; v < nodes; v++)
            sends[v] = put_source(block, v, volumes);
        put_loads(block, matrix, sends, nodes);
        free(sends);
        return;
    }
    for (int k = 0; k < block->demands->count; k++)
        if (volumes[k] > 0)
            put_pair(block, k);
    for (int t = shared ? 0 : matrix; t < (shared ? series->count : matrix + 1); t++)
        put_loads(block, t, traffic_left(block, series_row(series, t)), block->demands->count);
}

/* The pair may use a link without installed capacity only if something is bought there. */
static void put_needs_purchase(FlowBlock *block, int k)
{
    const DesignProblem *problem = block->problem;
    for (int a = 0; a < block->graph->arc_count; a++) {
        int e = block->graph->arcs[a].link;
        const Link *link = &problem->network->links.at[e];
        bool set_up = link->modules.count && problem->links[e].setup > 0;
        if (link->capacity > 0 || (problem->linear && link->modules.count && !set_up))
            continue;
        put_flow(block, 1, k, a, -1);
        lpfile_term(block->lp, -set_up, "s%d", e);
        for (int m = 0; m < link->modules.count && !set_up; m++)
            lpfile_term(block->lp, -1, "x%d_%d", e, m);
        lpfile_end_row(block->lp, '<', 0);
    }
}

/* The most capacity that one whole-number column opens, in the model's unit. */
static double largest_step(const CompactModel *model)
{
    const DesignProblem *problem = model->problem;
    double largest = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        for (int m = 0; m < link->modules.count; m++)
            largest = greater(largest, problem->links[e].setup > 0 ? INFINITY
                                       : problem->linear           ? 0
                                                                   : link->modules.at[m].capacity);
    }
    return compact_capacity(model, largest);
}

/* Rows that the others imply, but not within a solver's tolerances: even a tiny demand needs a path. */
static void put_tiny_pairs(FlowBlock *block, int state)
{
    double tiny = TINY_SHARE * largest_step(block->model);
    start_block(block, ALL_MATRICES, state);
    const double *peaks = traffic_left(block, block->problem->peak);
    for (int k = 0; k < block->demands->count; k++)
        if (peaks[k] > 0 && peaks[k] < tiny) {
            put_pair(block, k);
            put_needs_purchase(block, k);
        }
}

void compact_put_flows(CompactModel *model)
{
    const DesignProblem *problem = model->problem;
    FlowBlock block = {model,
                       problem,
                       &problem->graph,
                       &model->lp,
                       .number = -1,
                       .down = NEW(bool, problem->graph.link_count),
                       .room = NEW(double, problem->demands.count)};
    for (int t = 0; t < (problem->one_routing ? 1 : problem->series->count); t++)
        for (int state = 0; state < problem->states.count; state++)
            put_block(&block, problem->one_routing ? ALL_MATRICES : t, state);
    for (int state = 0; state < problem->states.count; state++)
        put_tiny_pairs(&block, state);
    free(block.down);
    free(block.room);
}

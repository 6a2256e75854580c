#include "design/sink_trees.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/heap.h"

/* Every unit on any lane adds this share of the link's best price to the energy, which keeps paths short. */
#define LENGTH_CHARGE 0.1

/* All the traffic of a matrix is scaled to about this. */
#define SCALED_TOTAL 0x1p42

/* A pair is split until its last share is at most this part of a small module, or this share. */
#define SMALL_PAIR 0.5
#define LEAST_SHARE 0x1p-5

static void list_arcs(SinkTrees *trees)
{
    const Graph *graph = trees->graph;
    for (int a = 0; a < graph->arc_count; a++) {
        const GraphLink *link = &graph->links[graph->arcs[a].link];
        trees->reverse[a] = link->model == LINKS_DIRECTED ? -1 : 2 * link->arc + 1 - a;
        trees->in_start[graph->arcs[a].head]++;
    }
    for (int v = 0; v < graph->node_count; v++)
        trees->in_start[v + 1] += trees->in_start[v];
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        trees->in[--trees->in_start[arc->head]] = a;
        for (int j = graph->out_start[arc->head];
             j < graph->out_start[arc->head + 1] && trees->reverse[a] < 0; j++) {
            int back = graph->out[j];
            if (graph->arcs[back].head == arc->tail && trees->reverse[back] < 0 &&
                trees->links[arc->link].usable && trees->links[graph->arcs[back].link].usable) {
                trees->reverse[a] = back;
                trees->reverse[back] = a;
            }
        }
    }
}

static void make_links(SinkTrees *trees)
{
    const DesignProblem *problem = trees->problem;
    double usable = trees->scale * problem->states.at[0].utilization, least_price = INFINITY;
    for (int j = 0; j < problem->offers.count; j++) {
        const Offer *offer = &problem->offers.at[j];
        trees->overload = greater(trees->overload, offer->cost + problem->links[offer->link].setup);
        least_price = offer->cost > 0 ? lesser(least_price, offer->cost / offer->capacity) : least_price;
    }
    for (int e = 0; e < problem->graph.link_count; e++) {
        double price = offers_unit_cost(problem, e);
        price = price > 0 && price < INFINITY ? price : least_price < INFINITY ? least_price : 1;
        trees->links[e] = (TreeLink){.usable = offers_most_capacity(problem, e) > 0,
                                     .price = problem->links[e].routing_cost / trees->scale,
                                     .charge = LENGTH_CHARGE * price / usable / trees->matrices.count};
        PUSH(trees->links[e].steps,
             (CostStep){problem->links[e].installed * usable * (1 + TOLERANCE_LOAD / 2), 0, 0});
    }
}

/* The load that the link's smallest module takes, as a geometric mean over the links. */
static double usual_module(const DesignProblem *problem)
{
    double sum = 0;
    int count = 0;
    for (const LinkOffers *link = problem->links; link < problem->links + problem->graph.link_count; link++)
        if (link->first < link->end) {
            sum += log(problem->offers.at[link->first].capacity);
            count++;
        }
    return exp(sum / count) * problem->states.at[0].utilization;
}

/* Halves a sink's traffic again and again, until the last share of its largest pair is small beside a module.
 */
static void list_trees(SinkTrees *trees)
{
    const DesignProblem *problem = trees->problem;
    double *largest = NEW(double, problem->graph.node_count), small = SMALL_PAIR * usual_module(problem);
    for (int k = 0; k < problem->demands.count; k++) {
        int sink = problem->demands.commodities[k].target;
        largest[sink] = greater(largest[sink], problem->peak[k]);
    }
    for (int v = 0; v < problem->graph.node_count; v++) {
        SinkTree tree = {v, 1};
        while (largest[v] * tree.share > small && tree.share > LEAST_SHARE && !problem->rules.unsplittable) {
            tree.share /= 2;
            PUSH(trees->list, tree);
        }
        if (largest[v] > 0)
            PUSH(trees->list, tree);
        trees->first_tree[v + 1] = trees->list.count;
    }
    free(largest);
}

SinkTrees sink_trees_new(const DesignProblem *problem, const Ints *matrices)
{
    const Graph *graph = &problem->graph;
    size_t nodes = (size_t)graph->node_count, width = (size_t)(matrices->count + 2 - matrices->count % 2);
    SinkTrees trees = {.problem = problem,
                       .graph = graph,
                       .matrices = {CLONE(matrices->at, matrices->count), matrices->count, matrices->count},
                       .width = (int)width,
                       .scale = exp2(floor(log2(SCALED_TOTAL / problem->total))),
                       .first_tree = NEW(int, nodes + 1),
                       .load = NEW(double, width *(size_t)graph->lane_count),
                       .peak = NEW(double, graph->lane_count),
                       .links = NEW(TreeLink, graph->link_count),
                       .reverse = NEW(int, graph->arc_count),
                       .in_start = NEW(int, nodes + 1),
                       .in = NEW(int, graph->arc_count),
                       .inside = NEW(long, nodes),
                       .priced = NEW(long, nodes),
                       .queue = NEW(int, nodes),
                       .stack = NEW(int, nodes),
                       .change = NEW(double, nodes),
                       .row = NEW(double, 2 * width),
                       .counts = NEW(double, problem->offers.count)};
    list_trees(&trees);
    trees.next = NEW(int, nodes *(size_t)trees.list.count);
    trees.flow = NEW(double, nodes *width *(size_t)trees.list.count);
    make_links(&trees);
    list_arcs(&trees);
    return trees;
}

void sink_trees_free(SinkTrees *trees)
{
    for (int e = 0; trees->links && e < trees->graph->link_count; e++)
        free(trees->links[e].steps.at);
    void *arrays[] = {trees->matrices.at, trees->list.at, trees->first_tree, trees->next,    trees->flow,
                      trees->load,        trees->peak,    trees->links,      trees->undo.at, trees->reverse,
                      trees->in_start,    trees->in,      trees->inside,     trees->priced,  trees->queue,
                      trees->stack,       trees->change,  trees->row,        trees->counts};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

/* Works out the flows, loads and costs from `next`. False where some traffic has no path. */
static bool load_trees(SinkTrees *trees)
{
    const DesignProblem *problem = trees->problem;
    const Graph *graph = trees->graph;
    bool routed = true;
    CLEAR(trees->flow, (size_t)trees->list.count * (size_t)graph->node_count * (size_t)trees->width);
    CLEAR(trees->load, (size_t)graph->lane_count * (size_t)trees->width);
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        for (int tree = trees->first_tree[pair->target];
             tree < trees->first_tree[pair->target + 1] && problem->peak[k] > 0; tree++) {
            const SinkTree *own = &trees->list.at[tree];
            double *flow = sink_tree_flow(trees, tree, pair->source);
            routed &= sink_tree(trees, tree)[pair->source] >= 0;
            for (int t = 0; t < trees->matrices.count; t++) {
                double volume = series_row(problem->series, trees->matrices.at[t])[k] * own->share;
                flow[t] = greater(1, round(volume * trees->scale)); /* even the least traffic opens a link */
                flow[trees->width - 1] += flow[t];
            }
        }
    }
    for (int tree = 0; tree < trees->list.count; tree++) {
        const int *next = sink_tree(trees, tree);
        for (int i = sink_trees_subtree(trees, next, trees->list.at[tree].sink) - 1; i > 0; i--) {
            const Arc *arc = &graph->arcs[next[trees->queue[i]]];
            vector_add(sink_tree_flow(trees, tree, arc->head), 1, sink_tree_flow(trees, tree, arc->tail),
                       trees->width);
            vector_add(sink_trees_lane(trees, arc->lane), 1, sink_tree_flow(trees, tree, arc->tail),
                       trees->width);
        }
    }
    for (int lane = 0; lane < graph->lane_count; lane++)
        trees->peak[lane] = vector_max(sink_trees_lane(trees, lane), trees->width - 1);
    trees->cost = trees->energy = 0;
    trees->undo.count = 0;
    for (int e = 0; e < graph->link_count; e++) {
        trees->links[e].cost = trees->links[e].energy = 0;
        sink_trees_reprice(trees, e);
    }
    trees->work += 20.0 * trees->width * problem->demands.count;
    return routed;
}

static void grow_tree(SinkTrees *trees, int tree, const double *length, Heap heap)
{
    const Graph *graph = trees->graph;
    int *next = sink_tree(trees, tree);
    double *distance = trees->change;
    vector_fill(distance, INFINITY, graph->node_count);
    for (int v = 0; v < graph->node_count; v++)
        next[v] = -1;
    distance[trees->list.at[tree].sink] = 0;
    heap_push(&heap, 0, trees->list.at[tree].sink);
    while (heap.count) {
        HeapEntry top = heap_pop(&heap);
        for (int j = trees->in_start[top.item];
             j < trees->in_start[top.item + 1] && top.key == distance[top.item]; j++) {
            const Arc *arc = &graph->arcs[trees->in[j]];
            if (trees->links[arc->link].usable && top.key + length[arc->link] < distance[arc->tail]) {
                distance[arc->tail] = top.key + length[arc->link];
                next[arc->tail] = trees->in[j];
                heap_push(&heap, distance[arc->tail], arc->tail);
            }
        }
    }
    trees->work += 60.0 * graph->arc_count;
}

bool sink_trees_route(SinkTrees *trees, const double *length)
{
    Heap heap = {NEW(HeapEntry, trees->graph->arc_count + 2), 0};
    for (int tree = 0; tree < trees->list.count; tree++)
        grow_tree(trees, tree, length, heap);
    free(heap.at);
    return load_trees(trees);
}

void sink_trees_restore(SinkTrees *trees, const int *next)
{
    COPY(trees->next, next, (size_t)trees->list.count * (size_t)trees->graph->node_count);
    load_trees(trees);
}

void sink_trees_paths(const SinkTrees *trees, Paths *paths)
{
    const Demands *demands = &trees->problem->demands;
    for (int k = 0; k < demands->count; k++) {
        const Commodity *pair = &demands->commodities[k];
        for (int tree = trees->first_tree[pair->target]; tree < trees->first_tree[pair->target + 1]; tree++) {
            const SinkTree *own = &trees->list.at[tree];
            const int *next = sink_tree(trees, tree);
            int hops = 0;
            for (int v = pair->source; next[v] >= 0; v = trees->graph->arcs[next[v]].head)
                trees->stack[hops++] = next[v];
            if (hops)
                paths_add(paths, k, own->share, trees->stack, hops);
        }
    }
}

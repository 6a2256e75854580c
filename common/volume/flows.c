#include "volume/flows.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/decompose.h"

/* A flow far below any that an LP gives. */
#define TRACE 1e-100

void flows_deliver(ArcFlows *flows, int *position, int source, Delivery delivery)
{
    if (*position < 0) {
        *position = flows->count;
        PUSH(*flows, (ArcFlow){.source = source});
    }
    PUSH(flows->at[*position].deliveries, delivery);
    flows->at[*position].volume += delivery.volume;
}

void flows_free(ArcFlows *flows)
{
    for (int i = 0; i < flows->count; i++) {
        free(flows->at[i].deliveries.at);
        free(flows->at[i].arcs.at);
    }
    free(flows->at);
    *flows = (ArcFlows){0};
}

static bool may_use(const ArcFlow *flow, const Lanes *lanes, const Arc *arc)
{
    return lanes->capacity[arc->lane] > 0 && arc->head != flow->source &&
           (flow->deliveries.count > 1 || arc->tail != flow->deliveries.at[0].target);
}

/* Marks the nodes that the source reaches, or that reach a target. */
static bool *find_reach(const ArcFlow *flow, const Lanes *lanes, bool forward)
{
    const Graph *graph = &lanes->graph;
    bool *reached = NEW(bool, graph->node_count);
    reached[flow->source] = forward;
    for (int i = 0; !forward && i < flow->deliveries.count; i++)
        reached[flow->deliveries.at[i].target] = true;
    for (bool grew = true; grew;) {
        grew = false;
        for (int a = 0; a < graph->arc_count; a++) {
            const Arc *arc = &graph->arcs[a];
            int from = forward ? arc->tail : arc->head, to = forward ? arc->head : arc->tail;
            if (reached[from] && !reached[to] && may_use(flow, lanes, arc))
                grew = reached[to] = true;
        }
    }
    return reached;
}

/* A depth-first search for the parts of the network that hang on one node and hold no target. */
typedef struct {
    Ints *neighbours;
    int *number, *lowest; /* by node: when it was found, from 1; the earliest that its subtree touches */
    Ints found;
    bool *useful;
} Pockets;

static void drop_pockets(Pockets *pockets, int v)
{
    PUSH(pockets->found, v);
    pockets->number[v] = pockets->found.count;
    pockets->lowest[v] = pockets->lowest[v] ? 0 : pockets->number[v]; /* a target leads back to the source */
    for (int i = 0; i < pockets->neighbours[v].count; i++) {
        int w = pockets->neighbours[v].at[i], touched = pockets->number[w];
        if (!touched) {
            drop_pockets(pockets, w);
            touched = pockets->lowest[w];
            for (int j = pockets->number[w] - 1; touched >= pockets->number[v] && j < pockets->found.count;
                 j++)
                pockets->useful[pockets->found.at[j]] = false;
        }
        pockets->lowest[v] = touched < pockets->lowest[v] ? touched : pockets->lowest[v];
    }
}

static bool *find_useful_nodes(const ArcFlow *flow, const Lanes *lanes)
{
    const Graph *graph = &lanes->graph;
    int nodes = graph->node_count;
    bool *useful = find_reach(flow, lanes, true), *leads_on = find_reach(flow, lanes, false);
    for (int v = 0; v < nodes; v++)
        useful[v] &= leads_on[v];
    Pockets pockets = {NEW(Ints, nodes), NEW(int, nodes), NEW(int, nodes), {0}, useful};
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        if (useful[arc->tail] && useful[arc->head] && may_use(flow, lanes, arc)) {
            PUSH(pockets.neighbours[arc->tail], arc->head);
            PUSH(pockets.neighbours[arc->head], arc->tail);
        }
    }
    for (int i = 0; i < flow->deliveries.count; i++)
        pockets.lowest[flow->deliveries.at[i].target] = 1;
    drop_pockets(&pockets, flow->source);
    for (int v = 0; v < nodes; v++)
        free(pockets.neighbours[v].at);
    void *arrays[] = {pockets.neighbours, pockets.number, pockets.lowest, pockets.found.at, leads_on};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return useful;
}

void flow_add(Program *model, ArcFlows *flows, int position, const Lanes *lanes, const int *rank)
{
    const Graph *graph = &lanes->graph;
    ArcFlow *flow = &flows->at[position];
    bool *useful = find_useful_nodes(flow, lanes);
    double *intake = NEW(double, graph->node_count);
    int *row = NEW(int, graph->node_count), implied = flow->source;
    intake[flow->source] = -1;
    for (int i = 0; i < flow->deliveries.count; i++)
        intake[flow->deliveries.at[i].target] += flow->deliveries.at[i].volume / flow->volume;
    for (int v = 0; rank && v < graph->node_count; v++)
        implied = useful[v] && rank[v] > rank[implied] ? v : implied;
    for (int v = 0; v < graph->node_count; v++)
        if (v != implied && (useful[v] || intake[v] != 0))
            row[v] = program_add_row(model, (Tag){TAG_NODE, position, v}, '=', intake[v]);
    flow->first_column = model->columns.count;
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        if (!useful[arc->tail] || !useful[arc->head] || !may_use(flow, lanes, arc))
            continue;
        int column = program_add_column(model, (Tag){TAG_SHARE, position, a}, 0);
        program_add_entry(model, row[arc->tail], column, arc->tail == implied ? 0 : -1);
        program_add_entry(model, row[arc->head], column, arc->head == implied ? 0 : 1);
        PUSH(flow->arcs, a);
    }
    free(useful);
    free(intake);
    free(row);
}

/* `left` is by arc: what the deliveries before this one have left of the flow. */
static void take_delivery(Decomposer *decomposer, const ArcFlow *flow, const Delivery *delivery, double *left,
                          Paths *paths)
{
    double wanted = delivery->volume / flow->volume;
    FlowPart part = {delivery->commodity, flow->source, delivery->target, wanted, wanted * TOLERANCE_LOAD};
    int first = paths->list.count;
    double taken = decompose_flow(decomposer, left, part, paths);
    if (taken == 0) { /* with a trace of flow on every arc, there is a path */
        for (int i = 0; i < flow->arcs.count; i++)
            left[flow->arcs.at[i]] += TRACE;
        part.amount = TRACE;
        part.negligible = TRACE / 2;
        taken = decompose_flow(decomposer, left, part, paths);
    }
    for (int i = first; i < paths->list.count; i++)
        paths->list.at[i].fraction /= taken;
}

void flow_paths(const ArcFlow *flow, const Graph *graph, const double *values, const double *noise,
                Paths *paths)
{
    Decomposer decomposer = decomposer_new(graph);
    double *left = NEW(double, graph->arc_count);
    for (int i = 0, j = flow->first_column; i < flow->arcs.count; i++, j++)
        left[flow->arcs.at[i]] = noise && values[j] < noise[j] ? 0 : values[j];
    for (int i = 0; i < flow->deliveries.count; i++)
        take_delivery(&decomposer, flow, &flow->deliveries.at[i], left, paths);
    free(left);
    decomposer_free(&decomposer);
}

void paths_complete(Paths *sorted, const Paths *found, const Paths *others, int commodities)
{
    const Paths *sources[] = {found, others};
    int *first = NEW(int, 2 * commodities); /* by commodity and source, plus one */
    for (int s = 0; s < 2; s++)
        for (int i = sources[s]->list.count - 1; i >= 0; i--)
            first[2 * sources[s]->list.at[i].commodity + s] = i + 1;
    paths_clear(sorted);
    for (int k = 0; k < commodities; k++) {
        int s = !first[2 * k];
        const Paths *from = sources[s];
        for (int i = first[2 * k + s] - 1; i >= 0 && i < from->list.count && from->list.at[i].commodity == k;
             i++)
            paths_add(sorted, k, from->list.at[i].fraction, path_arcs(from, &from->list.at[i]),
                      from->list.at[i].hops);
    }
    free(first);
}

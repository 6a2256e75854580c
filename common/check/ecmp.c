/*
 * Loads under IGP metrics. Each router splits a destination's traffic equally over its next arcs on shortest
 * paths. A segment list is a chain of such legs. A failure that leaves every node in reach changes only the
 * destinations whose shortest paths it hits: their traffic is taken off the normal loads, and routed anew.
 */
#include "check/distances.h"
#include "check/loads.h"

#include "base/tolerance.h"

/* The shortest paths to one destination. */
typedef struct {
    double *distance; /* NULL where no traffic goes there */
    int *order, reached;
} PathsToNode;

/* A share of a commodity that enters the IGP at `from`. */
typedef struct {
    int from, commodity;
    double fraction;
} Leg;

typedef LIST(Leg) Legs;

/* The IGP once it has converged in one state. Each array is by destination, but for the lengths. */
typedef struct {
    double *length; /* by arc */
    PathsToNode *own;
    const PathsToNode **paths; /* its own, or those of the normal state */
    Legs *legs;
    Ints stranded; /* commodities without a path */
} Converged;

typedef struct {
    Converged state;
    Distances distances;
    double *waiting; /* by node, then matrix */
    size_t room;     /* of `waiting` */
    bool *visited;   /* by node: traffic waits there */
    int *rank;       /* by node: its place in the order */
    Ints next;
} EcmpWorker;

typedef struct {
    const Check *check;
    const SegmentLists *segments;
    bool *is_destination;
    Converged normal;
    double *normal_load; /* of the present block */
    EcmpWorker *workers;
    int worker_count;
} EcmpModel;

static Converged converged_new(const Graph *graph)
{
    return (Converged){NEW(double, graph->arc_count),
                       NEW(PathsToNode, graph->node_count),
                       NEW(const PathsToNode *, graph->node_count),
                       NEW(Legs, graph->node_count),
                       {0}};
}

static void converged_free(Converged *state, const Graph *graph)
{
    for (int v = 0; v < graph->node_count; v++) {
        free(state->own[v].distance);
        free(state->own[v].order);
        free(state->legs[v].at);
    }
    free(state->length);
    free(state->own);
    free(state->paths);
    free(state->legs);
    free(state->stranded.at);
}

static void find_paths(Converged *state, Distances *distances, int destination)
{
    int nodes = distances->graph->node_count;
    PathsToNode *own = &state->own[destination];
    if (!own->distance)
        *own = (PathsToNode){NEW(double, nodes), NEW(int, nodes), 0};
    distances_to(distances, state->length, destination);
    COPY(own->distance, distances->distance, nodes);
    COPY(own->order, distances->order, distances->reached);
    own->reached = distances->reached;
    state->paths[destination] = own;
}

static bool reaches(const Converged *state, int from, int destination)
{
    return isfinite(state->paths[destination]->distance[from]);
}

static bool is_shortest(const PathsToNode *paths, const Arc *arc, double length)
{
    return isfinite(paths->distance[arc->tail]) &&
           length + paths->distance[arc->head] <= paths->distance[arc->tail] * (1 + TOLERANCE_ROUNDING);
}

/* The next node that traffic at `from` makes for. A waypoint is skipped unless a path leads through it. */
static int next_stop(const Converged *state, const Ints *waypoints, int *passed, int from, int target)
{
    while (*passed < waypoints->count) {
        int waypoint = waypoints->at[(*passed)++];
        if (reaches(state, from, waypoint) && reaches(state, waypoint, target))
            return waypoint;
    }
    (*passed)++;
    return target;
}

static void list_legs(const EcmpModel *model, Converged *state)
{
    const Check *check = model->check;
    const SegmentLists *segments = model->segments;
    for (int v = 0; v < check->graph.node_count; v++)
        state->legs[v].count = 0;
    state->stranded.count = 0;
    for (int k = 0, end = 0; k < check->demands.count; k++) {
        int source = check->demands.commodities[k].source, target = check->demands.commodities[k].target,
            first = end;
        while (end < segments->count && segments->at[end].commodity == k)
            end++;
        if (check->peaks[k] <= 0)
            continue;
        if (!reaches(state, source, target)) {
            PUSH(state->stranded, k);
            continue;
        }
        if (first == end)
            PUSH(state->legs[target], (Leg){source, k, 1});
        for (const SegmentList *list = segments->at + first; first < end; first++, list++)
            for (int passed = 0, from = source, to; passed <= list->nodes.count; from = to) {
                to = next_stop(state, &list->nodes, &passed, from, target);
                PUSH(state->legs[to], (Leg){from, k, list->fraction});
            }
    }
}

/* Sets the worker's state. Returns whether the failure puts any node out of reach of a destination. */
static bool converge(const EcmpModel *model, EcmpWorker *worker, const FailureState *failure)
{
    const Graph *graph = &model->check->graph;
    Converged *state = &worker->state;
    Ints *down = &worker->next;
    down->count = 0;
    COPY(state->length, model->normal.length, graph->arc_count);
    for (int i = 0; i < failure->links.count; i++) {
        const GraphLink *link = &graph->links[failure->links.at[i]];
        for (int a = link->arc; a <= link->arc + (link->model != LINKS_DIRECTED); a++) {
            state->length[a] = INFINITY;
            PUSH(*down, a);
        }
    }
    bool severs = false;
    for (int v = 0; v < graph->node_count; v++) {
        const PathsToNode *normal = state->paths[v] = model->normal.paths[v];
        bool hit = false;
        for (int i = 0; normal && i < down->count; i++)
            hit |= is_shortest(normal, &graph->arcs[down->at[i]], model->normal.length[down->at[i]]);
        if (hit) {
            find_paths(state, &worker->distances, v);
            severs |= state->paths[v]->reached < normal->reached;
        }
    }
    return severs;
}

static void rank_nodes(EcmpWorker *worker, const PathsToNode *paths)
{
    for (int i = 0; i < paths->reached; i++) {
        worker->rank[paths->order[i]] = i;
        worker->visited[paths->order[i]] = false;
    }
}

/* Sets `next` to the node's arcs towards the destination. The ranks keep a near tie from making a loop. */
static void find_next_arcs(EcmpWorker *worker, const PathsToNode *paths, const double *length, int node)
{
    const Graph *graph = worker->distances.graph;
    worker->next.count = 0;
    for (int i = graph->out_start[node]; i < graph->out_start[node + 1]; i++) {
        const Arc *arc = &graph->arcs[graph->out[i]];
        if (is_shortest(paths, arc, length[graph->out[i]]) && worker->rank[arc->head] < worker->rank[node])
            worker->next.at[worker->next.count++] = graph->out[i];
    }
}

static double *waiting_at(EcmpWorker *worker, int node, int stride)
{
    double *waiting = worker->waiting + (size_t)node * (size_t)stride;
    if (!worker->visited[node])
        CLEAR(waiting, stride);
    worker->visited[node] = true;
    return waiting;
}

/* Adds `sign` times the traffic of the legs, which all end at the destination. */
static void forward(EcmpWorker *worker, const Converged *state, int destination, const Legs *legs,
                    double sign, BlockLoads *loads)
{
    const MatrixBlock *block = loads->block;
    const PathsToNode *paths = state->paths[destination];
    if (!legs->count)
        return;
    rank_nodes(worker, paths);
    for (const Leg *leg = legs->at; leg < legs->at + legs->count; leg++)
        add_scaled(waiting_at(worker, leg->from, block->stride), sign * leg->fraction,
                   block->columns + (size_t)leg->commodity * (size_t)block->stride, block->count);
    for (int i = paths->reached - 1; i > 0; i--) {
        int node = paths->order[i];
        if (!worker->visited[node])
            continue;
        find_next_arcs(worker, paths, state->length, node);
        const double *waiting = waiting_at(worker, node, block->stride);
        double share = 1.0 / worker->next.count;
        for (int j = 0; j < worker->next.count; j++) {
            const Arc *arc = &loads->check->graph.arcs[worker->next.at[j]];
            add_scaled(loads->load + (size_t)arc->lane * (size_t)block->stride, share, waiting, block->count);
            add_scaled(waiting_at(worker, arc->head, block->stride), share, waiting, block->count);
        }
    }
}

static void reroute_changes(const EcmpModel *model, EcmpWorker *worker, BlockLoads *loads)
{
    const Graph *graph = &model->check->graph;
    size_t cells = (size_t)graph->lane_count * (size_t)loads->block->stride;
    COPY(loads->load, model->normal_load, cells);
    for (int v = 0; v < graph->node_count; v++)
        if (worker->state.paths[v] != model->normal.paths[v])
            forward(worker, &model->normal, v, &model->normal.legs[v], -1, loads);
    for (size_t cell = 0; cell < cells; cell++) /* what rounding leaves of a load that has gone */
        if (loads->load[cell] <= TOLERANCE_ROUNDING * model->normal_load[cell])
            loads->load[cell] = 0;
    for (int v = 0; v < graph->node_count; v++)
        if (worker->state.paths[v] != model->normal.paths[v])
            forward(worker, &worker->state, v, &model->normal.legs[v], 1, loads);
}

static void route_block(void *context, int number, BlockLoads *loads)
{
    EcmpModel *model = context;
    EcmpWorker *worker = &model->workers[number];
    const Graph *graph = &model->check->graph;
    size_t stride = (size_t)loads->block->stride;
    if (worker->room < (size_t)graph->node_count * stride)
        RESIZE(worker->waiting, worker->room = (size_t)graph->node_count * stride);
    const Converged *state = &model->normal;
    bool anew = loads->state == NORMAL_STATE;
    if (!anew && converge(model, worker, &model->check->states.at[loads->state])) {
        list_legs(model, &worker->state);
        state = &worker->state;
        anew = true;
    }
    if (!anew)
        reroute_changes(model, worker, loads);
    for (int v = 0; anew && v < graph->node_count; v++)
        forward(worker, state, v, &state->legs[v], 1, loads);
    for (int i = 0; i < state->stranded.count; i++)
        block_loads_lose(loads, state->stranded.at[i], 0, loads->block->count,
                         "no path over the links that have a metric");
    if (loads->state == NORMAL_STATE) {
        free(model->normal_load);
        model->normal_load = CLONE(loads->load, (size_t)graph->lane_count * stride);
    }
}

static EcmpModel model_new(const Check *check, const LinkMetric *metrics, const SegmentLists *segments,
                           int workers)
{
    const Graph *graph = &check->graph;
    int nodes = graph->node_count;
    EcmpModel model = {
        check, segments, NEW(bool, nodes), converged_new(graph), NULL, NEW(EcmpWorker, workers), workers};
    for (int w = 0; w < workers; w++) {
        model.workers[w] = (EcmpWorker){.state = converged_new(graph),
                                        .distances = distances_new(graph),
                                        .visited = NEW(bool, nodes),
                                        .rank = NEW(int, nodes)};
        RESERVE(model.workers[w].next, graph->arc_count + 1);
    }
    for (int a = 0; a < graph->arc_count; a++) {
        int e = graph->arcs[a].link;
        double metric = a == graph->links[e].arc ? metrics[e].forward : metrics[e].backward;
        model.normal.length[a] = metric > 0 ? metric : INFINITY;
    }
    for (int k = 0; k < check->demands.count; k++)
        model.is_destination[check->demands.commodities[k].target] |= check->peaks[k] > 0;
    for (int i = 0; i < segments->count; i++)
        for (int j = 0; j < segments->at[i].nodes.count; j++)
            model.is_destination[segments->at[i].nodes.at[j]] = true;
    for (int v = 0; v < nodes; v++)
        if (model.is_destination[v])
            find_paths(&model.normal, &model.workers[0].distances, v);
    list_legs(&model, &model.normal);
    return model;
}

static void model_free(EcmpModel *model)
{
    for (int w = 0; w < model->worker_count; w++) {
        EcmpWorker *worker = &model->workers[w];
        converged_free(&worker->state, &model->check->graph);
        distances_free(&worker->distances);
        free(worker->waiting);
        free(worker->visited);
        free(worker->rank);
        free(worker->next.at);
    }
    converged_free(&model->normal, &model->check->graph);
    free(model->workers);
    free(model->is_destination);
    free(model->normal_load);
}

bool loads_of_metrics(const Check *check, const LinkMetric *metrics, const SegmentLists *segments,
                      LoadFindings *findings, LostTraffic *losses, Error *error)
{
    EcmpModel ecmp = model_new(check, metrics, segments, (int)greater(check->settings.limits.threads, 1));
    LoadModel model = {.route = route_block, .context = &ecmp, .workers = ecmp.worker_count};
    bool ok = loads_gather(check, &model, findings, losses, error);
    model_free(&ecmp);
    return ok;
}

/* ---- Hop limits, diversification and single paths ---- */

/* Where one commodity goes. */
typedef struct {
    double *share;   /* by link, then node */
    double *waiting; /* by node */
    int *hops;       /* by node: the most on the way there */
    bool splits;
} Footprint;

/* Adds a leg, and returns its greatest number of hops. */
static int trace_leg(EcmpWorker *worker, int from, int to, double fraction, Footprint *print)
{
    const Graph *graph = worker->distances.graph;
    const PathsToNode *paths = worker->state.paths[to];
    rank_nodes(worker, paths);
    CLEAR(print->waiting, graph->node_count);
    CLEAR(print->hops, graph->node_count);
    print->waiting[from] = fraction;
    for (int i = worker->rank[from]; i > 0; i--) {
        int node = paths->order[i];
        if (print->waiting[node] <= 0)
            continue;
        find_next_arcs(worker, paths, worker->state.length, node);
        print->splits |= worker->next.count > 1;
        for (int j = 0; j < worker->next.count; j++) {
            const Arc *arc = &graph->arcs[worker->next.at[j]];
            double share = print->waiting[node] / worker->next.count;
            print->share[arc->link] += share;
            print->share[graph->link_count + arc->head] += share;
            print->waiting[arc->head] += share;
            print->hops[arc->head] = (int)greater(print->hops[arc->head], print->hops[node] + 1);
        }
    }
    return print->hops[to];
}

/* The rule that the commodity breaks in the worker's state, or NULL. */
static const char *broken_rule(const Check *check, EcmpWorker *worker, int k, const SegmentList *lists,
                               int count, int state, Footprint *print)
{
    const Commodity *commodity = &check->demands.commodities[k];
    int places = check->graph.link_count + check->graph.node_count, longest = 0;
    CLEAR(print->share, places);
    print->splits = count > 1;
    for (const SegmentList *list = lists; list < lists + count; list++) {
        int hops = 0;
        for (int passed = 0, from = commodity->source, to; passed <= list->nodes.count; from = to) {
            to = next_stop(&worker->state, &list->nodes, &passed, from, commodity->target);
            hops += trace_leg(worker, from, to, list->fraction, print);
        }
        longest = hops > longest ? hops : longest;
    }
    print->share[check->graph.link_count + commodity->source] = 0;
    print->share[check->graph.link_count + commodity->target] = 0;
    if (commodity->hops && longest > commodity->hops)
        return "has more hops than its limit";
    if (check->rules.unsplittable && print->splits)
        return "is split in an unsplittable plan";
    if (state == NORMAL_STATE && commodity_is_diversified(commodity) &&
        vector_max(print->share, places) > commodity->diversification * (1 + TOLERANCE_CHECK))
        return "puts more on one link or node than its diversification allows";
    return NULL;
}

void inspect_metrics(Check *check, const LinkMetric *metrics, const SegmentLists *segments)
{
    const Graph *graph = &check->graph;
    bool *open = NEW(bool, check->demands.count), any = false;
    for (int k = 0; k < check->demands.count; k++) {
        const Commodity *commodity = &check->demands.commodities[k];
        open[k] = check->peaks[k] > 0 &&
                  (commodity->hops || commodity_is_diversified(commodity) || check->rules.unsplittable);
        any |= open[k];
    }
    if (!any) {
        free(open);
        return;
    }
    EcmpModel model = model_new(check, metrics, segments, 1);
    Footprint print = {NEW(double, graph->link_count + graph->node_count), NEW(double, graph->node_count),
                       NEW(int, graph->node_count), false};
    for (int s = 0; s < check->states.count; s++) {
        converge(&model, model.workers, &check->states.at[s]);
        for (int k = 0, end = 0; k < check->demands.count; k++) {
            const Commodity *commodity = &check->demands.commodities[k];
            int first = end;
            while (end < segments->count && segments->at[end].commodity == k)
                end++;
            if (!open[k] || !reaches(&model.workers->state, commodity->source, commodity->target))
                continue;
            SegmentList direct = {k, 1, {0}};
            const char *broken =
                broken_rule(check, model.workers, k, first < end ? segments->at + first : &direct,
                            first < end ? end - first : 1, s, &print);
            if (broken)
                check_fault(check, "under the metrics, pair %s %s%s%s", commodity_phrase(check, k).text,
                            broken, s ? " " : "", case_phrase(check, SCOPE_EVERY, s).text);
            open[k] = !broken;
        }
    }
    model_free(&model);
    free(print.share);
    free(print.waiting);
    free(print.hops);
    free(open);
}

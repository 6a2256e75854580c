#include "check/ecmp.h"

#include "base/tolerance.h"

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
        free(state->own[v].hit);
        free(state->legs[v].at);
    }
    free(state->length);
    free(state->own);
    free(state->paths);
    free(state->legs);
    free(state->stranded.at);
}

/* Makes what was last found the paths to the destination. */
static void keep_paths(Converged *state, const Distances *distances, int destination)
{
    int nodes = distances->graph->node_count;
    PathsToNode *own = &state->own[destination];
    if (!own->distance) {
        own->distance = NEW(double, nodes);
        own->order = NEW(int, nodes);
    }
    COPY(own->distance, distances->distance, nodes);
    COPY(own->order, distances->order, distances->reached);
    own->reached = distances->reached;
    state->paths[destination] = own;
}

bool ecmp_reaches(const Converged *state, int from, int destination)
{
    return isfinite(state->paths[destination]->distance[from]);
}

static bool is_shortest(const PathsToNode *paths, const Arc *arc, double length)
{
    return isfinite(paths->distance[arc->tail]) &&
           length + paths->distance[arc->head] <= paths->distance[arc->tail] * (1 + TOLERANCE_ROUNDING);
}

int ecmp_next_stop(const Converged *state, const Ints *waypoints, int *passed, int from, int target)
{
    while (*passed < waypoints->count) {
        int waypoint = waypoints->at[(*passed)++];
        if (ecmp_reaches(state, from, waypoint) && ecmp_reaches(state, waypoint, target))
            return waypoint;
    }
    (*passed)++;
    return target;
}

void ecmp_list_legs(const EcmpModel *model, Converged *state)
{
    const Check *check = model->check;
    const WaypointLists *segments = model->segments;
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
        if (!ecmp_reaches(state, source, target)) {
            PUSH(state->stranded, k);
            continue;
        }
        if (first == end)
            PUSH(state->legs[target], (Leg){source, k, 1});
        for (const WaypointList *list = segments->at + first; first < end; first++, list++)
            for (int passed = 0, from = source, to; passed <= list->nodes.count; from = to) {
                to = ecmp_next_stop(state, &list->nodes, &passed, from, target);
                PUSH(state->legs[to], (Leg){from, k, list->fraction});
            }
    }
}

/* Marks the tails of those arcs that lie on normal shortest paths. */
static void hit_tails(const EcmpModel *model, EcmpWorker *worker, const Ints *arcs, int destination)
{
    const Graph *graph = &model->check->graph;
    PathsToNode *own = &worker->state.own[destination];
    for (int i = 0; i < arcs->count; i++) {
        const Arc *arc = &graph->arcs[arcs->at[i]];
        if (arc->tail == destination ||
            !is_shortest(model->normal.paths[destination], arc, model->normal.length[arcs->at[i]]))
            continue;
        own->hit = own->hit ? own->hit : NEW(bool, graph->node_count);
        if (!worker->hit.count)
            CLEAR(own->hit, graph->node_count);
        if (!own->hit[arc->tail])
            PUSH(worker->hit, arc->tail);
        own->hit[arc->tail] = true;
    }
}

/* Finds new paths for the nodes whose normal ones to the destination meet an arc that is down. */
static void repair_paths(const EcmpModel *model, EcmpWorker *worker, int destination)
{
    const PathsToNode *normal = model->normal.paths[destination];
    Distances *distances = &worker->distances;
    worker->hit.count = 0;
    hit_tails(model, worker, &worker->down, destination);
    for (int i = 0; i < worker->hit.count; i++)
        hit_tails(model, worker, &distances->arcs_into[worker->hit.at[i]], destination);
    if (!worker->hit.count)
        return;
    COPY(distances->distance, normal->distance, distances->graph->node_count);
    COPY(distances->order, normal->order, normal->reached);
    distances->reached = normal->reached;
    distances_repair(distances, worker->state.length, &worker->hit, worker->state.own[destination].hit);
    keep_paths(&worker->state, distances, destination);
}

bool ecmp_converge(const EcmpModel *model, EcmpWorker *worker, const FailureState *failure)
{
    const Graph *graph = &model->check->graph;
    Converged *state = &worker->state;
    Ints *down = &worker->down;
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
        if (normal) {
            repair_paths(model, worker, v);
            severs |= state->paths[v]->reached < normal->reached;
        }
    }
    return severs;
}

void ecmp_rank_nodes(EcmpWorker *worker, const PathsToNode *paths)
{
    for (int i = 0; i < paths->reached; i++) {
        worker->rank[paths->order[i]] = i;
        worker->visited[paths->order[i]] = false;
    }
}

void ecmp_next_arcs(EcmpWorker *worker, const PathsToNode *paths, const double *length, int node)
{
    const Graph *graph = worker->distances.graph;
    worker->next.count = 0;
    for (int i = graph->out_start[node]; i < graph->out_start[node + 1]; i++) {
        const Arc *arc = &graph->arcs[graph->out[i]];
        if (is_shortest(paths, arc, length[graph->out[i]]) && worker->rank[arc->head] < worker->rank[node])
            worker->next.at[worker->next.count++] = graph->out[i];
    }
}

EcmpModel ecmp_model_new(const Check *check, const LinkMetric *metrics, const WaypointLists *segments,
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
        if (model.is_destination[v]) {
            distances_to(&model.workers[0].distances, model.normal.length, v);
            keep_paths(&model.normal, &model.workers[0].distances, v);
        }
    ecmp_list_legs(&model, &model.normal);
    return model;
}

void ecmp_model_free(EcmpModel *model)
{
    for (int w = 0; w < model->worker_count; w++) {
        EcmpWorker *worker = &model->workers[w];
        converged_free(&worker->state, &model->check->graph);
        distances_free(&worker->distances);
        free(worker->waiting);
        free(worker->visited);
        free(worker->rank);
        free(worker->next.at);
        free(worker->down.at);
        free(worker->hit.at);
    }
    converged_free(&model->normal, &model->check->graph);
    free(model->workers);
    free(model->is_destination);
    free(model->normal_load);
}

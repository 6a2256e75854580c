/*
 * Loads under IGP metrics. Each router splits a destination's traffic equally over its next arcs on shortest
 * paths. A segment list is a chain of such legs. A failure that leaves every node in reach moves only the
 * legs whose shortest paths it hits: their traffic is taken off the normal loads, and routed anew.
 */
#include "check/ecmp.h"

#include "base/tolerance.h"

static double *waiting_at(EcmpWorker *worker, int node, int stride)
{
    double *waiting = worker->waiting + (size_t)node * (size_t)stride;
    if (!worker->visited[node])
        CLEAR(waiting, stride);
    worker->visited[node] = true;
    return waiting;
}

/* Adds `sign` times the traffic of the legs, which all end at the destination, from the nodes in `only` if
 * given. */
static void forward(EcmpWorker *worker, const Converged *state, int destination, const Legs *legs,
                    const bool *only, double sign, BlockLoads *loads)
{
    const MatrixBlock *block = loads->block;
    const PathsToNode *paths = state->paths[destination];
    if (!legs->count)
        return;
    ecmp_rank_nodes(worker, paths);
    for (const Leg *leg = legs->at; leg < legs->at + legs->count; leg++)
        if (!only || only[leg->from])
            add_scaled(waiting_at(worker, leg->from, block->stride), sign * leg->fraction,
                       block->columns + (size_t)leg->commodity * (size_t)block->stride, block->count);
    for (int i = paths->reached - 1; i > 0; i--) {
        int node = paths->order[i];
        if (!worker->visited[node])
            continue;
        ecmp_next_arcs(worker, paths, state->length, node);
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
            forward(worker, &model->normal, v, &model->normal.legs[v], worker->state.own[v].hit, -1, loads);
    for (size_t cell = 0; cell < cells; cell++) /* what rounding leaves of a load that has gone */
        if (loads->load[cell] <= TOLERANCE_ROUNDING * model->normal_load[cell])
            loads->load[cell] = 0;
    for (int v = 0; v < graph->node_count; v++)
        if (worker->state.paths[v] != model->normal.paths[v])
            forward(worker, &worker->state, v, &model->normal.legs[v], worker->state.own[v].hit, 1, loads);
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
    if (!anew && ecmp_converge(model, worker, &model->check->states.at[loads->state])) {
        ecmp_list_legs(model, &worker->state);
        state = &worker->state;
        anew = true;
    }
    if (!anew)
        reroute_changes(model, worker, loads);
    for (int v = 0; anew && v < graph->node_count; v++)
        forward(worker, state, v, &state->legs[v], NULL, 1, loads);
    for (int i = 0; i < state->stranded.count; i++)
        block_loads_lose(loads, state->stranded.at[i], 0, loads->block->count,
                         "no path over the links that have a metric");
    if (loads->state == NORMAL_STATE) {
        free(model->normal_load);
        model->normal_load = CLONE(loads->load, (size_t)graph->lane_count * stride);
    }
}

bool loads_of_metrics(const Check *check, const LinkMetric *metrics, const WaypointLists *segments,
                      LoadFindings *findings, LostTraffic *losses, Error *error)
{
    EcmpModel ecmp =
        ecmp_model_new(check, metrics, segments, (int)greater(check->settings.limits.threads, 1));
    LoadModel model = {.route = route_block, .context = &ecmp, .workers = ecmp.worker_count};
    bool ok = loads_gather(check, &model, findings, losses, error);
    ecmp_model_free(&ecmp);
    return ok;
}

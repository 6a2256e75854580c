/*
 * The capacity rows of a model with single paths, sum of volume(k) x(k, lane) <= capacity, one for each
 * matrix that turns out to matter. Each is also rounded, after counting down from the pairs that mostly use
 * the lane: the residual capacity inequalities of Magnanti, Mirchandani and Vachani.
 */
#include "design/cuts.h"
#include "design/plugins.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

typedef struct {
    int block, link, arc, arcs; /* the lane's arcs start at `arc` */
    Terms shares;               /* the pairs that use it */
} LaneUse;

static double load_of(const LaneUse *lane, const double *volumes)
{
    double load = 0;
    for (int i = 0; i < lane->shares.count; i++)
        load += lane->shares.at[i].value * volumes[lane->shares.at[i].index];
    return load;
}

static void add_pair(DesignWorker *worker, const LaneUse *lane, int k, double value)
{
    for (int a = lane->arc; a < lane->arc + lane->arcs; a++)
        worker->mip->cut[master_path_column(worker->master, lane->block, k, a)] += value;
}

static void submit_row(DesignWorker *worker, const LaneUse *lane, const double *volumes)
{
    const DesignProblem *problem = worker->problem;
    const LinkOffers *link = &problem->links[lane->link];
    double usable = problem->states.at[0].utilization;
    for (int j = link->first; j < link->end; j++)
        master_add_count(worker->master, worker->mip->cut, j, usable * problem->offers.at[j].capacity);
    for (int k = 0; k < problem->demands.count; k++)
        add_pair(worker, lane, k, -volumes[k]);
    mip_submit_cut(worker->mip, -usable * link->installed, true);
}

/* The same with the load that routing costs are paid on, in place of the capacity. */
static void submit_load_row(DesignWorker *worker, const LaneUse *lane, const double *volumes)
{
    const Master *master = worker->master;
    worker->mip->cut[master->first_load + lane->link] =
        worker->problem->states.at[0].utilization * master->load_unit;
    for (int k = 0; k < worker->problem->demands.count; k++)
        add_pair(worker, lane, k, -volumes[k]);
    mip_submit_cut(worker->mip, 0, true);
}

/* Returns how far the rounded row is violated, and with `submit` submits it. */
static double round_row(DesignWorker *worker, const LaneUse *lane, const double *volumes, double threshold,
                        double divisor, bool submit)
{
    const DesignProblem *problem = worker->problem;
    const LinkOffers *link = &problem->links[lane->link];
    double usable = problem->states.at[0].utilization, need = -usable * link->installed;
    for (int i = 0; i < lane->shares.count; i++)
        need += lane->shares.at[i].value > threshold
                    ? volumes[lane->shares.at[i].index] * (1 - 10 * TOLERANCE_ROUNDING)
                    : 0;
    double ratio = need / divisor, part = ratio - floor(ratio), lower = ceil(ratio), given = 0;
    if (need <= 0 || part < TOLERANCE_INTEGER)
        return 0;
    for (int j = link->first; j < link->end; j++) {
        double value = mir(usable * problem->offers.at[j].capacity / divisor, part);
        given += value * worker->counts[j];
        if (submit)
            master_add_count(worker->master, worker->mip->cut, j, value);
    }
    for (int i = 0; i < lane->shares.count; i++) {
        Term share = lane->shares.at[i];
        double size = volumes[share.index] / divisor,
               value = share.value > threshold ? -mir(size, part) : mir(-size, part);
        lower += share.value > threshold ? value : 0;
        given += value * share.value;
        if (submit)
            add_pair(worker, lane, share.index, value);
    }
    if (submit)
        mip_submit_cut(worker->mip, lower, false);
    return lower - given;
}

static void round_best(DesignWorker *worker, const LaneUse *lane, const int *matrices, int count)
{
    const DesignProblem *problem = worker->problem;
    const LinkOffers *link = &problem->links[lane->link];
    double best_efficacy = 0.01, threshold = 0, divisor = 0;
    const double *best = NULL;
    for (int t = 0; t < count; t++)
        for (int j = link->first; j < link->end; j++)
            for (int i = 0; i < lane->shares.count; i++) {
                const double *volumes = series_row(problem->series, matrices[t]);
                double own = lane->shares.at[i].value - TOLERANCE_INTEGER;
                double size = problem->states.at[0].utilization * problem->offers.at[j].capacity;
                double efficacy = round_row(worker, lane, volumes, own, size, false);
                worker->mip->work += 30 * lane->shares.count;
                if (efficacy > best_efficacy) {
                    best_efficacy = efficacy;
                    best = volumes;
                    threshold = own;
                    divisor = size;
                }
            }
    if (best)
        round_row(worker, lane, best, threshold, divisor, true);
}

static void cut_lane(DesignWorker *worker, LaneUse *lane)
{
    const DesignProblem *problem = worker->problem;
    const Series *series = problem->series;
    lane->shares.count = 0;
    for (int k = 0; k < problem->demands.count; k++) {
        double share = vector_sum(
            worker->mip->x + master_path_column(worker->master, lane->block, k, lane->arc), lane->arcs);
        if (share > TOLERANCE_INTEGER)
            PUSH(lane->shares, (Term){k, share});
    }
    int worst = worker->master->routed.at[lane->block];
    double most = load_of(lane, series_row(series, worst));
    for (int t = 0; t < series->count && problem->one_routing; t++) {
        double load = load_of(lane, series_row(series, t));
        if (load > most) {
            most = load;
            worst = t;
        }
    }
    worker->mip->work +=
        4.0 * (problem->one_routing ? series->count : 1) * lane->shares.count + 10 * problem->demands.count;
    most /= problem->states.at[0].utilization;
    if (most > worker->capacity[lane->link] * (1 + TOLERANCE_LOAD))
        submit_row(worker, lane, series_row(series, worst));
    if (worker->master->first_load >= 0 && most > worker->loads[lane->link] * (1 + TOLERANCE_LOAD))
        submit_load_row(worker, lane, series_row(series, worst));
    if (problem->linear || !family_is_on(worker, FAMILY_MIR))
        return;
    if (problem->one_routing && worker->mip->at_root)
        round_best(worker, lane, worker->oracle->active.matrices.at, worker->oracle->active.matrices.count);
    else
        round_best(worker, lane, &worst, 1);
}

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    const Graph *graph = &worker->problem->graph;
    LaneUse lane = {0};
    for (lane.block = 0; lane.block < worker->master->routed.count; lane.block++)
        for (int l = 0; l < graph->lane_count; l++) {
            const GraphLink *link = &graph->links[lane.link = graph->lane_link[l]];
            lane.arc = link->arc + (l - link->lane);
            lane.arcs = link->model == LINKS_UNDIRECTED ? 2 : 1;
            cut_lane(worker, &lane);
        }
    free(lane.shares.at);
}

/* `separate` has seen to the loads. Under static routing this hands the paths to the oracle. */
static CheckResult check(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    if (!worker->problem->one_routing)
        return CHECK_FEASIBLE;
    const DesignProblem *problem = worker->problem;
    const Graph *graph = &problem->graph;
    Shortest shortest = shortest_new(graph);
    double *length = NEW(double, graph->arc_count);
    int *arcs = NEW(int, graph->node_count), hops;
    Paths paths = {0};
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        for (int a = 0; a < graph->arc_count; a++)
            length[a] = worker->mip->x[master_path_column(worker->master, 0, k, a)] > 0.5 ? 1 : INFINITY;
        if (shortest_path(&shortest, length, pair->source, pair->target, pair->hops, arcs, &hops) < INFINITY)
            paths_add(&paths, k, 1, arcs, hops);
    }
    design_suggest(worker, &paths);
    shortest_free(&shortest);
    free(length);
    free(arcs);
    return CHECK_FEASIBLE;
}

static bool applies(const MipWorker *mip)
{
    return design_of(mip)->master->routed.count > 0;
}

const ConstraintHandler cons_paths = {
    .plugin = {.name = "paths", .applies = applies}, .separate = separate, .check = check};

/*
 * The capacity rows of a model with single paths, sum of volume(k) x(k, lane) <= capacity, one for each
 * matrix that turns out to matter. Each is also rounded, after counting down from the pairs that mostly use
 * the lane: the residual capacity inequalities of Magnanti, Mirchandani and Vachani.
 */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

typedef struct {
    int block, link, arc, arcs; /* the lane's arcs start at `arc` */
    Terms shares;               /* the pairs that use it */
} Lane;

static double load_of(const Lane *lane, const double *volumes)
{
    double load = 0;
    for (int i = 0; i < lane->shares.count; i++)
        load += lane->shares.at[i].value * volumes[lane->shares.at[i].index];
    return load;
}

static void add_pair(Search *search, const Lane *lane, int k, double value)
{
    for (int a = lane->arc; a < lane->arc + lane->arcs; a++)
        search->row[model_path_column(search->model, lane->block, k, a)] += value;
}

static void submit_row(Search *search, const Lane *lane, const double *volumes)
{
    const DesignProblem *problem = search->problem;
    const LinkOffers *link = &problem->links[lane->link];
    for (int j = link->first; j < link->end; j++)
        model_add_count(search->model, search->row, j, problem->offers.at[j].capacity);
    for (int k = 0; k < problem->demands.count; k++)
        add_pair(search, lane, k, -volumes[k]);
    cut_submit(search, -link->installed, true);
}

/* Returns how far the rounded row is violated, and with `submit` submits it. */
static double round_row(Search *search, const Lane *lane, const double *volumes, double threshold,
                        double divisor, bool submit)
{
    const DesignProblem *problem = search->problem;
    const LinkOffers *link = &problem->links[lane->link];
    double need = -link->installed;
    for (int i = 0; i < lane->shares.count; i++)
        need += lane->shares.at[i].value > threshold
                    ? volumes[lane->shares.at[i].index] * (1 - 10 * TOLERANCE_ROUNDING)
                    : 0;
    double ratio = need / divisor, part = ratio - floor(ratio), lower = ceil(ratio), given = 0;
    if (need <= 0 || part < TOLERANCE_INTEGER)
        return 0;
    for (int j = link->first; j < link->end; j++) {
        double value = mir(problem->offers.at[j].capacity / divisor, part);
        given += value * search->counts[j];
        if (submit)
            model_add_count(search->model, search->row, j, value);
    }
    for (int i = 0; i < lane->shares.count; i++) {
        Term share = lane->shares.at[i];
        double size = volumes[share.index] / divisor,
               value = share.value > threshold ? -mir(size, part) : mir(-size, part);
        lower += share.value > threshold ? value : 0;
        given += value * share.value;
        if (submit)
            add_pair(search, lane, share.index, value);
    }
    if (submit)
        cut_submit(search, lower, false);
    return lower - given;
}

static void round_best(Search *search, const Lane *lane, const int *matrices, int count)
{
    const DesignProblem *problem = search->problem;
    const LinkOffers *link = &problem->links[lane->link];
    double deepest = 0.01, threshold = 0, divisor = 0;
    const double *best = NULL;
    for (int t = 0; t < count; t++)
        for (int j = link->first; j < link->end; j++)
            for (int i = 0; i < lane->shares.count; i++) {
                const double *volumes = series_row(problem->series, matrices[t]);
                double own = lane->shares.at[i].value - TOLERANCE_INTEGER;
                double depth = round_row(search, lane, volumes, own, problem->offers.at[j].capacity, false);
                search->work += 30 * lane->shares.count;
                if (depth > deepest) {
                    deepest = depth;
                    best = volumes;
                    threshold = own;
                    divisor = problem->offers.at[j].capacity;
                }
            }
    if (best)
        round_row(search, lane, best, threshold, divisor, true);
}

static void cut_lane(Search *search, Lane *lane)
{
    const DesignProblem *problem = search->problem;
    const Series *series = problem->series;
    lane->shares.count = 0;
    for (int k = 0; k < problem->demands.count; k++) {
        double share = vector_sum(search->lp.x + model_path_column(search->model, lane->block, k, lane->arc),
                                  lane->arcs);
        if (share > TOLERANCE_INTEGER)
            PUSH(lane->shares, (Term){k, share});
    }
    int worst = search->model->routed.at[lane->block];
    double most = load_of(lane, series_row(series, worst));
    for (int t = 0; t < series->count && problem->one_routing; t++) {
        double load = load_of(lane, series_row(series, t));
        if (load > most) {
            most = load;
            worst = t;
        }
    }
    search->work +=
        4.0 * (problem->one_routing ? series->count : 1) * lane->shares.count + 10 * problem->demands.count;
    if (most > search->capacity[lane->link] * (1 + TOLERANCE_LOAD))
        submit_row(search, lane, series_row(series, worst));
    if (problem->linear || !family_is_on(search, FAMILY_MIR))
        return;
    if (problem->one_routing && search->at_root)
        round_best(search, lane, search->carrier.working.at, search->carrier.working.count);
    else
        round_best(search, lane, &worst, 1);
}

int cut_loads(Search *search)
{
    const Graph *graph = &search->problem->graph;
    Lane lane = {0};
    search->violated = 0;
    for (lane.block = 0; lane.block < search->model->routed.count; lane.block++)
        for (int l = 0; l < graph->lane_count; l++) {
            const GraphLink *link = &graph->links[lane.link = graph->lane_link[l]];
            lane.arc = link->arc + (l - link->lane);
            lane.arcs = link->model == LINKS_UNDIRECTED ? 2 : 1;
            cut_lane(search, &lane);
        }
    free(lane.shares.at);
    return search->violated;
}

void suggest_lp_paths(Search *search)
{
    const DesignProblem *problem = search->problem;
    const Graph *graph = &problem->graph;
    Shortest shortest = shortest_new(graph);
    double *length = NEW(double, graph->arc_count);
    int *arcs = NEW(int, graph->node_count), hops;
    Paths paths = {0};
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        for (int a = 0; a < graph->arc_count; a++)
            length[a] = search->lp.x[model_path_column(search->model, 0, k, a)] > 0.5 ? 1 : INFINITY;
        if (shortest_path(&shortest, length, pair->source, pair->target, pair->hops, arcs, &hops) < INFINITY)
            paths_add(&paths, k, 1, arcs, hops);
    }
    carrier_suggest(&search->carrier, &paths);
    shortest_free(&shortest);
    free(length);
    free(arcs);
}

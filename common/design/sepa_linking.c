/*
 * Metric inequalities strengthened by what each pair alone can put on a link: a tenth of a module carries a
 * tenth of any one demand at most, however small that is. They are the Benders cuts of the strong
 * formulation, with its linking constraints (Costa, Cordeau and Gendron, 2009).
 *
 * Give each pair k potentials p(k, v) on the nodes. A unit of k that crosses a link gains their difference.
 * All of k gains p(k, target) - p(k, source), less tolls at the nodes that diversification limits. So
 *
 *     sum over links of worth(capacity) >= sum over k of volume(k) x gain(k)
 *
 * where `worth` fills the capacity with the pairs that gain most, each up to its volume. That holds for any
 * potentials. Good ones are the duals of the oracle's LP with these limits added, on the links in use: its
 * columns are then minimum-cost flows. Hop limits and groups are left out, which only weakens the cut.
 */
#include "design/cuts.h"
#include "design/plugins.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/mincost.h"
#include "lp/gub.h"

enum { MOST_PAIRS = 600 };

/* The smallest pairs, up to this share of the traffic, are left out. */
#define NEGLECTED 0.01

typedef struct {
    int source, target;
    double volume, share; /* the share is the most on one link or node */
} LinkedDemand;

typedef struct {
    double *lengths; /* by lane: the last good ones */
    double *centre;  /* by offer: a running mean of the solutions */
    int matrix;      /* the active scenario to try next */
} LinkingState;

typedef struct {
    DesignWorker *worker;
    const double *counts;
    LIST(LinkedDemand) demands;
    Graph support;                        /* the links in use */
    Ints links;                           /* their positions in the network */
    double unit;                          /* of volume in the LP */
    double *limits;                       /* by demand and arc of the support */
    double *potentials, *best_potentials; /* by demand and half of a node */
    double *lengths, *best_lengths;       /* by lane of the support */
    double best;                          /* violation, for lengths that sum to 1 */
    MinCost mincost;
    GubLp lp;
} Linking;

/* Where demands are the same both ways, one routing serves both, so they count as one larger demand. */
static void list_demands(Linking *linking, const double *volumes)
{
    const DesignProblem *problem = linking->worker->problem;
    const Commodity *pairs = problem->demands.commodities;
    int count = problem->demands.count, *order = NEW(int, count);
    double *joined = CLONE(volumes, count), rest = vector_sum(volumes, count), neglected = NEGLECTED * rest;
    for (int k = 0; k < count && problem->network->link_model == LINKS_UNDIRECTED; k++) {
        int back = network_find_pair(problem->network, pairs[k].target, pairs[k].source);
        if (back > k && pairs[back].diversification == pairs[k].diversification) {
            joined[k] += joined[back];
            joined[back] = 0;
        }
    }
    double usable = problem->states.at[0].utilization;
    sort_descending(joined, count, order);
    for (int i = 0; i < count && i < MOST_PAIRS && rest > neglected && joined[order[i]] > 0; i++) {
        const Commodity *pair = &pairs[order[i]];
        PUSH(linking->demands, (LinkedDemand){pair->source, pair->target, joined[order[i]] / usable,
                                              commodity_is_diversified(pair) ? pair->diversification : 1});
        rest -= joined[order[i]];
    }
    linking->unit = linking->demands.count ? problem->total / linking->demands.count : 1;
    linking->worker->mip->work += 200 * count;
    free(order);
    free(joined);
}

static void set_up(Linking *linking)
{
    const DesignProblem *problem = linking->worker->problem;
    LIST(GraphLink) used = {0};
    for (int e = 0; e < problem->graph.link_count; e++)
        if (offers_capacity(problem, e, linking->counts) > 0) {
            PUSH(used, problem->graph.links[e]);
            PUSH(linking->links, e);
        }
    const Graph *support = &linking->support;
    linking->support = graph_new(problem->graph.node_count, used.at, used.count);
    free(used.at);
    int count = linking->demands.count;
    linking->mincost = mincost_new(support);
    linking->limits = NEW(double, count * support->arc_count);
    linking->potentials = NEW(double, 2 * count * support->node_count);
    linking->best_potentials = NEW(double, 2 * count * support->node_count);
    linking->lengths = NEW(double, support->lane_count);
    linking->best_lengths = NEW(double, support->lane_count);
    for (int k = 0; k < count; k++)
        for (int a = 0; a < support->arc_count; a++) {
            const LinkedDemand *demand = &linking->demands.at[k];
            const LinkOffers *link = &problem->links[linking->links.at[support->arcs[a].link]];
            double limit = link->installed / demand->volume;
            for (int j = link->first; j < link->end; j++)
                limit += linking->counts[j] *
                         lesser(demand->share, problem->offers.at[j].capacity / demand->volume);
            linking->limits[k * support->arc_count + a] = lesser(limit, demand->share);
        }
    linking->worker->mip->work += 40.0 * count * support->arc_count;
}

static void start_lp(Linking *linking)
{
    const Graph *support = &linking->support;
    GubLp *lp = &linking->lp;
    lp->group_count = linking->demands.count;
    for (int lane = 0; lane < support->lane_count; lane++) {
        int e = linking->links.at[support->lane_link[lane]];
        PUSH(lp->rows,
             (GubRow){.limit = offers_capacity(linking->worker->problem, e, linking->counts) / linking->unit,
                      .penalty = 2});
        PUSH(lp->terms, (Term){lane, -1});
    }
    PUSH(lp->columns,
         (GubColumn){.group = NO_GROUP, .count = support->lane_count, .cost = 1, .upper = INFINITY});
}

/* Adds the flow just found as a column, and returns its length. */
static double add_flow(Linking *linking, int k, bool key)
{
    const Graph *support = &linking->support;
    GubLp *lp = &linking->lp;
    int first = lp->terms.count;
    double length = 0, volume = linking->demands.at[k].volume / linking->unit;
    for (int a = 0; a < support->arc_count; a++) {
        double flow = linking->mincost.flow[a];
        int lane = support->arcs[a].lane;
        if (flow <= TOLERANCE_ROUNDING)
            continue;
        if (lp->terms.count == first || lp->terms.at[lp->terms.count - 1].index != lane)
            PUSH(lp->terms, (Term){lane, 0});
        lp->terms.at[lp->terms.count - 1].value += flow * volume;
        length += flow * volume * linking->lengths[lane];
    }
    PUSH(lp->columns, (GubColumn){.group = k,
                                  .first = first,
                                  .count = lp->terms.count - first,
                                  .state = key ? KEY : AT_ZERO,
                                  .upper = INFINITY});
    return length;
}

static void price(Linking *linking, bool first)
{
    const Graph *support = &linking->support;
    int halves = 2 * support->node_count;
    double *length = NEW(double, support->arc_count), violation = 0;
    for (int a = 0; a < support->arc_count; a++)
        length[a] = linking->lengths[support->arcs[a].lane] + TOLERANCE_LOAD;
    for (int k = 0; k < linking->demands.count; k++) {
        const LinkedDemand *demand = &linking->demands.at[k];
        mincost_flow(&linking->mincost, length, linking->limits + k * support->arc_count, demand->share,
                     demand->source, demand->target);
        COPY(linking->potentials + k * halves, linking->mincost.potential, halves);
        violation += add_flow(linking, k, first);
    }
    for (int lane = 0; lane < support->lane_count; lane++)
        violation -= linking->lengths[lane] * linking->lp.rows.at[lane].limit;
    if (violation > linking->best) {
        linking->best = violation;
        COPY(linking->best_lengths, linking->lengths, support->lane_count);
        COPY(linking->best_potentials, linking->potentials, linking->demands.count * halves);
    }
    free(length);
}

/* The lengths of the last time are the start. Each round prices halfway between the best and the LP's. */
static void find_potentials(Linking *linking, double *remembered, int rounds)
{
    const Graph *support = &linking->support, *graph = &linking->worker->problem->graph;
    int lanes = support->lane_count, *whole = NEW(int, lanes);
    for (int lane = 0; lane < lanes; lane++) {
        int link = support->lane_link[lane];
        whole[lane] = graph->links[linking->links.at[link]].lane + lane - support->links[link].lane;
        linking->lengths[lane] = remembered[whole[lane]] + 0.1 / lanes;
    }
    vector_scale(linking->lengths, 1 / vector_sum(linking->lengths, lanes), lanes);
    linking->best = -INFINITY;
    start_lp(linking);
    price(linking, true);
    for (int round = 0;
         round < rounds && gub_solve(&linking->lp, linking->worker->mip->deadline) == LP_OPTIMAL; round++) {
        double most = linking->lp.columns.at[0].value;
        if (most < 1e-3 || linking->best > 0.7 * most)
            break;
        for (int lane = 0; lane < lanes; lane++)
            linking->lengths[lane] = (linking->best_lengths[lane] + linking->lp.rows.at[lane].price) / 2;
        price(linking, false);
    }
    for (int lane = 0; lane < lanes && linking->best > 0; lane++)
        remembered[whole[lane]] = linking->best_lengths[lane];
    free(whole);
}

/*
 * Adds to each offer's value what it is worth on this lane, and returns the worth of the installed capacity.
 */
static double add_worth(const Linking *linking, int e, int lane, double *value)
{
    const DesignProblem *problem = linking->worker->problem;
    const GraphLink *ends = &problem->graph.links[e];
    const LinkOffers *link = &problem->links[e];
    int count = 0, *order = NEW(int, linking->demands.count);
    double *gain = NEW(double, 2 * linking->demands.count), *most = gain + linking->demands.count;
    for (int k = 0; k < linking->demands.count; k++) {
        const double *potential = linking->best_potentials + 2 * k * problem->graph.node_count;
        double forward = potential[2 * ends->b] - potential[2 * ends->a + 1],
               backward = potential[2 * ends->a] - potential[2 * ends->b + 1];
        gain[count] = ends->model == LINKS_UNDIRECTED ? greater(forward, backward)
                      : lane == ends->lane            ? forward
                                                      : backward;
        most[count] = linking->demands.at[k].volume * linking->demands.at[k].share;
        count += gain[count] > 0;
    }
    sort_descending(gain, count, order);
    double installed = 0, filled = 0, worth = 0;
    for (int j = link->first - 1, i = 0; j < link->end; j++) {
        double capacity = link->installed + (j < link->first ? 0 : problem->offers.at[j].capacity);
        for (; i < count && filled + most[order[i]] <= capacity; i++) {
            filled += most[order[i]];
            worth += most[order[i]] * gain[order[i]];
        }
        double total = worth + (i < count ? (capacity - filled) * gain[order[i]] : 0);
        if (j < link->first)
            installed = total;
        else
            value[j] += greater(0, total - installed);
    }
    linking->worker->mip->work += 10 * linking->demands.count + 100 * count;
    free(order);
    free(gain);
    return installed;
}

static void submit(const Linking *linking)
{
    DesignWorker *worker = linking->worker;
    const DesignProblem *problem = worker->problem;
    Knapsack knapsack = {.value = NEW(double, problem->offers.count)};
    for (int k = 0; k < linking->demands.count; k++) {
        const LinkedDemand *demand = &linking->demands.at[k];
        const double *potential = linking->best_potentials + 2 * k * problem->graph.node_count;
        double gain = potential[2 * demand->target] - potential[2 * demand->source + 1];
        for (int v = 0; v < problem->graph.node_count; v++)
            if (v != demand->source && v != demand->target)
                gain -= demand->share * greater(0, potential[2 * v + 1] - potential[2 * v]);
        knapsack.need += demand->volume * gain * (1 - TOLERANCE_LOAD);
    }
    for (int lane = 0; lane < problem->graph.lane_count; lane++)
        knapsack.need -= add_worth(linking, problem->graph.lane_link[lane], lane, knapsack.value);
    for (int j = 0; j < problem->offers.count; j++) {
        knapsack.value[j] = lesser(knapsack.value[j], knapsack.need);
        if (j + 1 == problem->links[problem->offers.at[j].link].end && knapsack.value[j] > 0)
            PUSH(knapsack.links, problem->offers.at[j].link);
    }
    if (knapsack.need > TOLERANCE_CUT * linking->unit) {
        cut_submit_cover(worker, &knapsack, false);
        cut_knapsack(worker, &knapsack);
    }
    knapsack_free(&knapsack);
}

static bool cut_for_matrix(DesignWorker *worker, LinkingState *state, const double *counts, int matrix)
{
    Linking linking = {.worker = worker, .counts = counts};
    list_demands(&linking, series_row(worker->problem->series, matrix));
    set_up(&linking);
    if (linking.demands.count && linking.links.count)
        find_potentials(&linking, state->lengths, worker->mip->at_root ? 20 : 6);
    if (linking.best > 0)
        submit(&linking);
    worker->mip->work +=
        linking.lp.work +
        (double)linking.mincost.searches * (25 * linking.support.arc_count + 30 * linking.support.node_count);
    void *arrays[] = {linking.demands.at,      linking.links.at, linking.limits,      linking.potentials,
                      linking.best_potentials, linking.lengths,  linking.best_lengths};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    mincost_free(&linking.mincost);
    gub_free(&linking.lp);
    graph_free(&linking.support);
    return linking.best > 0;
}

static void separate(MipWorker *mip, void *own)
{
    DesignWorker *worker = mip->context;
    LinkingState *state = own;
    const DesignProblem *problem = worker->problem;
    const Ints *active = &worker->oracle->active.matrices;
    if (!state->lengths)
        *state =
            (LinkingState){NEW(double, problem->graph.lane_count), NEW(double, problem->offers.count), 0};
    /* A point a little towards the inside gives a cut that the next solutions do not slip past so easily. */
    double *counts = CLONE(worker->counts, problem->offers.count);
    double inward = worker->mip->at_root ? 0.3 : 0;
    for (int j = 0; j < problem->offers.count; j++) {
        state->centre[j] += 0.1 * (counts[j] - state->centre[j]);
        counts[j] += inward * (state->centre[j] - counts[j]);
        if (counts[j] < 1e-3)
            counts[j] = 0;
    }
    for (int tries = 0;
         tries < (worker->mip->at_root ? 4 : 1) && tries < active->count && !deadline_passed(mip->deadline);
         tries++) {
        if (cut_for_matrix(worker, state, counts, active->at[state->matrix]))
            break;
        state->matrix = (state->matrix + 1) % active->count;
    }
    free(counts);
}

static void release(void *own)
{
    LinkingState *state = own;
    free(state->lengths);
    free(state->centre);
}

static bool applies(const MipWorker *mip)
{
    return !design_of(mip)->problem->linear;
}

const Separator sepa_linking = {
    {"linking", sizeof(LinkingState), release, applies}, separate, .share = 0.03, .root_share = 0.1};

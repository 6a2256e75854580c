#include "design/node_sets.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_NODES = 300, FEWEST_MATRICES = 12 };

/* Scanning every matrix for a cut's need is worth it up to this many values. */
#define CHEAP_SCAN 2e5

/*
 * Where there are more sizes than it tells apart, each counts as the nearest of those with the best prices.
 */
static void classify_offers(NodeSets *sets, const DesignProblem *problem)
{
    int count = problem->offers.count, *order = NEW(int, count);
    double *rank = NEW(double, count);
    for (int j = 0; j < count; j++)
        rank[j] = j - problem->links[problem->offers.at[j].link].first;
    sort_ascending(rank, count, order);
    for (int i = 0; i < count; i++) {
        double capacity = problem->offers.at[order[i]].capacity, distance = INFINITY;
        for (int c = 0; c < sets->sizes; c++)
            if (fabs(log(capacity / sets->size[c])) < distance) {
                distance = fabs(log(capacity / sets->size[c]));
                sets->size_of[order[i]] = c;
            }
        if (distance > 0.1 && sets->sizes < MOST_SIZES)
            sets->size[sets->size_of[order[i]] = sets->sizes++] = capacity;
    }
    for (int c = 0; c < sets->sizes; c++)
        for (int m = 0; m < sets->sizes; m++)
            sets->part[c][m] = modf(sets->size[m] / sets->size[c], &sets->whole[c][m]);
    free(order);
    free(rank);
}

static double *between(const NodeSets *sets, int a, int b)
{
    return sets->between + (size_t)(a * sets->nodes + b) * (size_t)sets->features;
}

static void add_feature(NodeSets *sets, int a, int b, int feature, double value)
{
    between(sets, a, b)[feature] += value;
    between(sets, b, a)[feature] += value;
    sets->outward[a * sets->features + feature] += value;
    sets->outward[b * sets->features + feature] -= value;
}

/* Takes the first active scenarios and the latest. */
static void load_traffic(NodeSets *sets, const DesignWorker *worker)
{
    const DesignProblem *problem = worker->problem;
    const Ints *matrices = &worker->oracle->active.matrices;
    int active = sets->known_active = matrices->count;
    sets->matrices = (int)lesser(active, greater(FEWEST_MATRICES, 8000.0 / (sets->nodes * sets->nodes)));
    sets->features = sets->matrices + sets->sizes + 2;
    free(sets->between);
    free(sets->outward);
    sets->between = NEW(double, sets->nodes * sets->nodes * sets->features);
    sets->outward = NEW(double, sets->nodes * sets->features);
    for (int i = 0; i < sets->matrices; i++) {
        const double *volumes = series_row(problem->series, matrices->at[i % 2 ? active - 1 - i / 2 : i / 2]);
        for (int k = 0; k < problem->demands.count; k++)
            add_feature(sets, problem->demands.commodities[k].source, problem->demands.commodities[k].target,
                        i, volumes[k]);
    }
}

static void load_links(NodeSets *sets, const DesignWorker *worker)
{
    const DesignProblem *problem = worker->problem;
    const GraphLink *links = problem->graph.links;
    int first = sets->matrices, count = sets->features - first;
    for (int v = 0; v < sets->nodes; v++)
        CLEAR(sets->outward + v * sets->features + first, count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        CLEAR(between(sets, links[e].a, links[e].b) + first, count);
        CLEAR(between(sets, links[e].b, links[e].a) + first, count);
    }
    for (int e = 0; e < problem->graph.link_count; e++) {
        if (failure_state_has_link_down(sets->state, e))
            continue;
        for (int j = problem->links[e].first; j < problem->links[e].end; j++)
            add_feature(sets, links[e].a, links[e].b, first + sets->size_of[j], worker->counts[j]);
        add_feature(sets, links[e].a, links[e].b, sets->features - 2, problem->links[e].installed);
        add_feature(sets, links[e].a, links[e].b, sets->features - 1, worker->open[e]);
    }
}

static void list_pair_ends(NodeSets *sets, const DesignProblem *problem)
{
    sets->ends = NEW(PairEnds, sets->nodes);
    sets->excused = NEW(bool, problem->demands.count);
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (problem->peak[k] > 0) {
            PUSH(sets->ends[pair->source], (PairEnd){k, pair->target, true});
            PUSH(sets->ends[pair->target], (PairEnd){k, pair->source, false});
        }
    }
}

NodeSets *node_sets_of(DesignWorker *worker, const FailureState *state)
{
    const DesignProblem *problem = worker->problem;
    if (problem->graph.node_count > MOST_NODES)
        return NULL;
    if (!worker->node_sets) {
        worker->node_sets = NEW(NodeSets, 1);
        *worker->node_sets =
            (NodeSets){.nodes = problem->graph.node_count, .size_of = NEW(int, problem->offers.count)};
        classify_offers(worker->node_sets, problem);
        list_pair_ends(worker->node_sets, problem);
    }
    NodeSets *sets = worker->node_sets;
    if (!sets->outward || sets->known_active != worker->oracle->active.matrices.count)
        load_traffic(sets, worker);
    sets->state = state;
    sets->alive = sets->nodes - state->nodes.count;
    load_links(sets, worker);
    worker->mip->work += 100 * problem->offers.count;
    return sets;
}

void node_sets_free(NodeSets *sets)
{
    if (!sets)
        return;
    for (int i = 0; i < sets->tight.count; i++)
        free(sets->tight.at[i]);
    for (int v = 0; v < sets->nodes; v++)
        free(sets->ends[v].at);
    free(sets->ends);
    free(sets->excused);
    free(sets->tight.at);
    free(sets->size_of);
    free(sets->between);
    free(sets->outward);
    free(sets);
}

NodeSet node_set_new(const NodeSets *sets)
{
    return (NodeSet){.side = NEW(double, sets->nodes),
                     .field = NEW(double, sets->nodes * sets->features),
                     .border = NEW(double, sets->features),
                     .excess = NEW(double, sets->features)};
}

void node_set_free(NodeSet *set)
{
    free(set->side);
    free(set->field);
    free(set->border);
    free(set->excess);
}

void node_set_start(DesignWorker *worker, NodeSet *set, const bool *inside)
{
    const NodeSets *sets = worker->node_sets;
    int length = sets->nodes * sets->features;
    CLEAR(set->field, length);
    CLEAR(set->border, sets->features);
    CLEAR(set->excess, sets->features);
    set->size = 0;
    set->hash = 0;
    for (int v = 0; v < sets->nodes; v++) {
        set->side[v] = failure_state_has_node_down(sets->state, v) ? 0 : -1;
        vector_add(set->field, set->side[v], between(sets, v, 0), length);
    }
    worker->mip->work += sets->nodes * length;
    for (int v = 0; v < sets->nodes && inside; v++)
        if (inside[v])
            node_set_move(worker, set, v);
}

void node_set_move(DesignWorker *worker, NodeSet *set, int v)
{
    const NodeSets *sets = worker->node_sets;
    double side = set->side[v];
    if (side == 0)
        return;
    vector_add(set->border, side, set->field + v * sets->features, sets->features);
    vector_add(set->excess, -side, sets->outward + v * sets->features, sets->features);
    vector_add(set->field, -2 * side, between(sets, v, 0), sets->nodes * sets->features);
    set->side[v] = -side;
    set->size -= (int)side;
    set->hash ^= random_bits(&(Random){(uint64_t)v});
    worker->mip->work += sets->nodes * sets->features + 100;
}

static void rate_roundings(const NodeSets *sets, const double *modules, double need, SetRating *rating)
{
    for (int c = 0; c < sets->sizes; c++) {
        double ratio = lesser(need / sets->size[c], 1e9), below = (int)(ratio - 1e-9),
               slope = 1 / (ratio - below);
        double violation = below + 1;
        for (int m = 0; m < sets->sizes; m++)
            violation -=
                modules[m] * lesser(below + 1, sets->whole[c][m] + lesser(1, sets->part[c][m] * slope));
        rating->violation[c] = violation;
        rating->need[c] = (int)below + 1;
        rating->best = greater(rating->best, violation);
    }
}

SetRating node_set_rating(DesignWorker *worker, const NodeSet *set, int v)
{
    const NodeSets *sets = worker->node_sets;
    LinkModel model = worker->problem->network->link_model;
    double side = v < 0 ? 0 : set->side[v], need = 0, crossing[MOST_SIZES + 2] = {0};
    const double *field = set->field + (v < 0 ? 0 : v) * sets->features;
    const double *outward = sets->outward + (v < 0 ? 0 : v) * sets->features;
    for (int f = 0; f < sets->matrices; f++) {
        double both = set->border[f] + side * field[f], excess = set->excess[f] - side * outward[f];
        need = greater(need, model == LINKS_UNDIRECTED
                                 ? 2 * both
                                 : both + (model == LINKS_DIRECTED ? excess : fabs(excess)));
    }
    for (int f = sets->matrices; f < sets->features; f++) {
        double both = set->border[f] + side * field[f];
        crossing[f - sets->matrices] =
            model == LINKS_DIRECTED ? (both + set->excess[f] - side * outward[f]) / 2 : both;
    }
    worker->mip->work += 8 * sets->features + 10 * sets->sizes * sets->sizes + 40;
    SetRating rating = {.best = -INFINITY};
    if (need <= TOLERANCE_ROUNDING * worker->problem->total)
        return rating;
    int links = sets->state == worker->problem->states.at ? worker->cut_states->usual_links : 1;
    rating.best = links - crossing[sets->sizes + 1];
    need = need / 2 / sets->state->utilization - crossing[sets->sizes];
    if (worker->problem->linear)
        rating.best = greater(rating.best - 1e-3, sets->sizes ? need / sets->size[0] - crossing[0] : need);
    else if (need > TOLERANCE_LOAD * worker->problem->total)
        rate_roundings(sets, crossing, need, &rating);
    return rating;
}

/* Whether the pair needs a link of the cut-set. */
static bool crosses(const DesignProblem *problem, const bool *inside, int k)
{
    const Commodity *pair = &problem->demands.commodities[k];
    return inside[pair->source] != inside[pair->target] &&
           (inside[pair->source] || problem->network->link_model != LINKS_DIRECTED);
}

/* The pairs that cross in a state: out of the set, and on bidirected links those into it apart. */
static void list_crossing(DesignWorker *worker, const bool *inside, const FailureState *state, Ints ways[2])
{
    const DesignProblem *problem = worker->problem;
    const NodeSets *sets = worker->node_sets;
    LinkModel model = problem->network->link_model;
    int size = 0;
    for (int v = 0; v < sets->nodes; v++)
        size += inside[v];
    bool smaller = 2 * size <= sets->nodes;
    for (int i = 0; i < state->excused.count; i++)
        sets->excused[state->excused.at[i]] = true;
    RESERVE(ways[0], problem->demands.count + 1);
    RESERVE(ways[1], problem->demands.count + 1);
    for (int v = 0; v < sets->nodes; v++) {
        const PairEnds *ends = &sets->ends[v];
        for (int i = 0; inside[v] == smaller && i < ends->count; i++) {
            PairEnd end = ends->at[i];
            bool enters = end.source != smaller;
            Ints *way = &ways[enters && model == LINKS_BIDIRECTED];
            way->at[way->count] = end.pair;
            way->count += (inside[end.other] != smaller) & !sets->excused[end.pair] &
                          !(enters && model == LINKS_DIRECTED);
        }
        worker->mip->work += inside[v] == smaller ? 8 * ends->count : 2;
    }
    for (int i = 0; i < state->excused.count; i++)
        sets->excused[state->excused.at[i]] = false;
}

static double traffic_in_all(DesignWorker *worker, const Ints *pairs)
{
    double *prices = NEW(double, worker->problem->demands.count);
    for (int i = 0; i < pairs->count; i++)
        prices[pairs->at[i]] = 1;
    double traffic = oracle_need(worker->oracle, prices, true);
    free(prices);
    return traffic;
}

static double traffic_in_active(DesignWorker *worker, const Ints *pairs)
{
    VolumeBlock block = scenarios_block(&worker->oracle->active);
    double *sums = NEW(double, block.width), single = 0;
    for (int i = 0; i < pairs->count && block.width == 1; i++)
        single += *volume_block_row(block, pairs->at[i]);
    for (int i = 0; i < pairs->count && block.width > 1; i++)
        vector_add(sums, 1, volume_block_row(block, pairs->at[i]), block.width);
    double traffic = greater(single, vector_max(sums, block.width));
    worker->mip->work += pairs->count * (block.width == 1 ? 4 : 20.0 + block.width);
    free(sums);
    return traffic;
}

static double crossing_traffic(DesignWorker *worker, const bool *inside, const FailureState *state)
{
    const Series *series = worker->problem->series;
    bool all = worker->mip->at_root && series->count > worker->oracle->active.matrices.count &&
               (double)series->count * series->width < CHEAP_SCAN;
    Ints ways[2] = {{0}};
    list_crossing(worker, inside, state, ways);
    double traffic = 0;
    for (int way = 0; way < 2; way++) {
        if (ways[way].count)
            traffic = greater(traffic, (all ? traffic_in_all : traffic_in_active)(worker, &ways[way]));
        free(ways[way].at);
    }
    return traffic;
}

MetricInequality cut_set_metric(DesignWorker *worker, const bool *inside, const FailureState *state)
{
    const DesignProblem *problem = worker->problem;
    double need = crossing_traffic(worker, inside, state) / state->utilization;
    MetricInequality metric = {.need = need * (1 - 10 * TOLERANCE_ROUNDING), .most = INFINITY};
    if (state == problem->states.at && worker->cut_states->spread < 1)
        metric.most = need * worker->cut_states->spread;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        bool leaves =
            inside[link->a] != inside[link->b] && (inside[link->a] || link->model != LINKS_DIRECTED);
        if (leaves && !failure_state_has_link_down(state, e))
            PUSH(metric.links, (Term){e, 1});
    }
    return metric;
}

/* Whether some of the `crossing` pairs with traffic are not excused in the state. */
static bool still_crosses(const DesignProblem *problem, const bool *inside, int crossing,
                          const FailureState *state)
{
    for (int i = 0; state && i < state->excused.count; i++)
        crossing -= problem->peak[state->excused.at[i]] > 0 && crosses(problem, inside, state->excused.at[i]);
    return state && crossing > 0;
}

int cut_set_least_links(DesignWorker *worker, const bool *inside, const MetricInequality *cut_set,
                        const FailureState *state)
{
    const DesignProblem *problem = worker->problem;
    const CutStates *states = worker->cut_states;
    if (cut_set->need <= 0 || state != problem->states.at || states->failures.count == 0)
        return cut_set->need > 0;
    Ints ways[2] = {{0}};
    list_crossing(worker, inside, state, ways);
    int crossing = ways[0].count + ways[1].count;
    free(ways[0].at);
    free(ways[1].at);
    bool spare = true;
    for (int i = 0; i < cut_set->links.count && spare; i++) {
        int e = cut_set->links.at[i].index;
        spare = offers_most_capacity(problem, e) <= 0 ||
                still_crosses(problem, inside, crossing, states->of_link[e]) ||
                still_crosses(problem, inside, crossing, states->of_node[problem->graph.links[e].a]) ||
                still_crosses(problem, inside, crossing, states->of_node[problem->graph.links[e].b]);
    }
    return (int)greater(1 + spare, ceil(1 / states->spread - TOLERANCE_LOAD));
}

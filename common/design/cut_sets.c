#include "design/cut_sets.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_NODES = 300, FEWEST_MATRICES = 12 };

/* Scanning every matrix for a cut's need is worth it up to this many values. */
#define CHEAP_SCAN 2e5

static double common_spread(const DesignProblem *problem)
{
    double spread = 0;
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (problem->peak[k] > 0)
            spread = greater(spread, commodity_is_diversified(pair) ? pair->diversification : 1);
    }
    return spread > 0 ? spread : 1;
}

/*
 * Where there are more sizes than it tells apart, each counts as the nearest of those with the best prices.
 */
static void classify_offers(CutSets *sets, const DesignProblem *problem)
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

static double *between(const CutSets *sets, int a, int b)
{
    return sets->between + (size_t)(a * sets->nodes + b) * (size_t)sets->features;
}

static void add_feature(CutSets *sets, int a, int b, int feature, double value)
{
    between(sets, a, b)[feature] += value;
    between(sets, b, a)[feature] += value;
    sets->outward[a * sets->features + feature] += value;
    sets->outward[b * sets->features + feature] -= value;
}

/* Takes the first working matrices and the latest. */
static void load_traffic(CutSets *sets, const Carrier *carrier)
{
    const DesignProblem *problem = carrier->problem;
    int working = sets->known_working = carrier->working.count;
    sets->matrices = (int)lesser(working, greater(FEWEST_MATRICES, 8000.0 / (sets->nodes * sets->nodes)));
    sets->features = sets->matrices + sets->sizes + 2;
    free(sets->between);
    free(sets->outward);
    sets->between = NEW(double, sets->nodes * sets->nodes * sets->features);
    sets->outward = NEW(double, sets->nodes * sets->features);
    for (int i = 0; i < sets->matrices; i++) {
        const double *volumes =
            series_row(problem->series, carrier->working.at[i % 2 ? working - 1 - i / 2 : i / 2]);
        for (int k = 0; k < problem->demands.count; k++)
            add_feature(sets, problem->demands.commodities[k].source, problem->demands.commodities[k].target,
                        i, volumes[k]);
    }
}

bool damage_hits(const Damage *damage, const Graph *graph, int e)
{
    for (int i = 0; i < damage->link_count; i++)
        if (damage->links[i] == e)
            return true;
    return graph->links[e].a == damage->node || graph->links[e].b == damage->node;
}

static void load_links(CutSets *sets, const Search *search)
{
    const DesignProblem *problem = search->problem;
    const GraphLink *links = problem->graph.links;
    int first = sets->matrices, count = sets->features - first;
    for (int v = 0; v < sets->nodes; v++)
        CLEAR(sets->outward + v * sets->features + first, count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        CLEAR(between(sets, links[e].a, links[e].b) + first, count);
        CLEAR(between(sets, links[e].b, links[e].a) + first, count);
    }
    for (int e = 0; e < problem->graph.link_count; e++) {
        if (damage_hits(&sets->damage, &problem->graph, e))
            continue;
        for (int j = problem->links[e].first; j < problem->links[e].end; j++)
            add_feature(sets, links[e].a, links[e].b, first + sets->size_of[j], search->counts[j]);
        add_feature(sets, links[e].a, links[e].b, sets->features - 2, problem->links[e].installed);
        add_feature(sets, links[e].a, links[e].b, sets->features - 1, search->open[e]);
    }
}

static CutSets *make_once(Search *search)
{
    if (!search->cut_sets) {
        search->cut_sets = NEW(CutSets, 1);
        *search->cut_sets = (CutSets){.nodes = search->problem->graph.node_count,
                                      .spread = common_spread(search->problem),
                                      .size_of = NEW(int, search->problem->offers.count)};
        classify_offers(search->cut_sets, search->problem);
    }
    return search->cut_sets;
}

CutSets *cut_sets_of(Search *search, Damage damage)
{
    CutSets *sets = make_once(search);
    if (sets->nodes > MOST_NODES)
        return NULL;
    if (sets->known_working != search->carrier.working.count)
        load_traffic(sets, &search->carrier);
    sets->damage = damage;
    load_links(sets, search);
    search->work += 100 * search->problem->offers.count;
    return sets;
}

void cut_sets_free(CutSets *sets)
{
    if (!sets)
        return;
    for (int i = 0; i < sets->tight.count; i++)
        free(sets->tight.at[i]);
    free(sets->tight.at);
    free(sets->size_of);
    free(sets->between);
    free(sets->outward);
    free(sets);
}

Damage random_damage(Search *search, int *own)
{
    const DesignProblem *problem = search->problem;
    double spread = make_once(search)->spread;
    int groups = problem->rules.restoration.groups ? problem->rules.restoration.groups->count : 0;
    Damage damage = NO_DAMAGE;
    if (spread < 1 && random_below(&search->random, 2)) {
        damage.node = random_below(&search->random, problem->graph.node_count);
    } else if (spread < 1 || problem->rules.restoration.links) {
        int failure = random_below(&search->random, problem->graph.link_count + groups);
        for (int tries = 0;
             tries < 5 && failure < problem->graph.link_count && search->capacity[failure] <= 0; tries++)
            failure = random_below(&search->random, problem->graph.link_count);
        damage.links = problem_failed_links(problem, failure + 1, own, &damage.link_count);
    }
    if (damage.node >= 0 || (damage.link_count && !problem->rules.restoration.links))
        damage.share = 1 - spread;
    return damage;
}

Walker walker_new(const CutSets *sets)
{
    return (Walker){.side = NEW(double, sets->nodes),
                    .field = NEW(double, sets->nodes * sets->features),
                    .border = NEW(double, sets->features),
                    .excess = NEW(double, sets->features)};
}

void walker_free(Walker *walker)
{
    free(walker->side);
    free(walker->field);
    free(walker->border);
    free(walker->excess);
}

void walker_start(Search *search, Walker *walker, const bool *inside)
{
    const CutSets *sets = search->cut_sets;
    int length = sets->nodes * sets->features;
    CLEAR(walker->field, length);
    CLEAR(walker->border, sets->features);
    CLEAR(walker->excess, sets->features);
    walker->size = 0;
    walker->hash = 0;
    for (int v = 0; v < sets->nodes; v++) {
        walker->side[v] = v == sets->damage.node ? 0 : -1;
        vector_add(walker->field, walker->side[v], between(sets, v, 0), length);
    }
    search->work += sets->nodes * length;
    for (int v = 0; v < sets->nodes && inside; v++)
        if (inside[v])
            walker_move(search, walker, v);
}

void walker_move(Search *search, Walker *walker, int v)
{
    const CutSets *sets = search->cut_sets;
    double side = walker->side[v];
    if (side == 0)
        return;
    vector_add(walker->border, side, walker->field + v * sets->features, sets->features);
    vector_add(walker->excess, -side, sets->outward + v * sets->features, sets->features);
    vector_add(walker->field, -2 * side, between(sets, v, 0), sets->nodes * sets->features);
    walker->side[v] = -side;
    walker->size -= (int)side;
    walker->hash ^= random_bits(&(Random){(uint64_t)v});
    search->work += sets->nodes * sets->features + 100;
}

static void rate_roundings(const CutSets *sets, const double *modules, double need, Standing *standing)
{
    for (int c = 0; c < sets->sizes; c++) {
        double ratio = lesser(need / sets->size[c], 1e9), below = (int)(ratio - 1e-9),
               slope = 1 / (ratio - below);
        double violation = below + 1;
        for (int m = 0; m < sets->sizes; m++)
            violation -=
                modules[m] * lesser(below + 1, sets->whole[c][m] + lesser(1, sets->part[c][m] * slope));
        standing->violation[c] = violation;
        standing->need[c] = (int)below + 1;
        standing->best = greater(standing->best, violation);
    }
}

Standing walker_standing(Search *search, const Walker *walker, int v)
{
    const CutSets *sets = search->cut_sets;
    LinkModel model = search->problem->network->link_model;
    double side = v < 0 ? 0 : walker->side[v], need = 0, crossing[MOST_SIZES + 2] = {0};
    const double *field = walker->field + (v < 0 ? 0 : v) * sets->features;
    const double *outward = sets->outward + (v < 0 ? 0 : v) * sets->features;
    for (int f = 0; f < sets->matrices; f++) {
        double both = walker->border[f] + side * field[f], excess = walker->excess[f] - side * outward[f];
        need = greater(need, model == LINKS_UNDIRECTED
                                 ? 2 * both
                                 : both + (model == LINKS_DIRECTED ? excess : fabs(excess)));
    }
    for (int f = sets->matrices; f < sets->features; f++) {
        double both = walker->border[f] + side * field[f];
        crossing[f - sets->matrices] =
            model == LINKS_DIRECTED ? (both + walker->excess[f] - side * outward[f]) / 2 : both;
    }
    search->work += 8 * sets->features + 10 * sets->sizes * sets->sizes + 40;
    Standing standing = {.best = -INFINITY};
    if (need <= TOLERANCE_ROUNDING * search->problem->total)
        return standing;
    double links = sets->damage.node >= 0 || sets->damage.link_count
                       ? 1
                       : greater(1 + search->problem->rules.restoration.links, ceil(1 / sets->spread));
    standing.best = links - crossing[sets->sizes + 1];
    need = need / 2 * sets->damage.share - crossing[sets->sizes];
    if (search->problem->linear)
        standing.best =
            greater(standing.best - 1e-3, sets->sizes ? need / sets->size[0] - crossing[0] : need);
    else if (need > TOLERANCE_LOAD * search->problem->total)
        rate_roundings(sets, crossing, need, &standing);
    return standing;
}

/* 1 where the pair leaves the set, -1 where it enters, and 0 where it does neither or has lost an end. */
static int direction(const Commodity *pair, const bool *inside, int failed)
{
    return pair->source == failed || pair->target == failed ? 0 : inside[pair->source] - inside[pair->target];
}

static double need_in_all(Search *search, const bool *inside, int failed)
{
    const DesignProblem *problem = search->problem;
    LinkModel model = problem->network->link_model;
    double *prices = NEW(double, problem->demands.count), need = 0;
    for (int way = 1; way >= (model == LINKS_BIDIRECTED ? -1 : 1); way -= 2) {
        for (int k = 0; k < problem->demands.count; k++) {
            int own = direction(&problem->demands.commodities[k], inside, failed);
            prices[k] = model == LINKS_UNDIRECTED ? own != 0 : own == way;
        }
        need = greater(need, carrier_need(&search->carrier, prices, true));
    }
    free(prices);
    return need;
}

static double need_in_working(Search *search, const bool *inside, int failed)
{
    const DesignProblem *problem = search->problem;
    const Carrier *carrier = &search->carrier;
    LinkModel model = problem->network->link_model;
    int count = carrier->working.count;
    double *sums = NEW(double, 2 * count);
    for (int k = 0; k < problem->demands.count; k++) {
        int way = direction(&problem->demands.commodities[k], inside, failed);
        if (way == 0 || (way < 0 && model == LINKS_DIRECTED))
            continue;
        double *sum = sums + (way < 0 && model == LINKS_BIDIRECTED ? count : 0);
        const double *volumes = carrier->by_pair + (size_t)k * (size_t)carrier->stride;
        if (count == 1)
            *sum += *volumes;
        else
            vector_add(sum, 1, volumes, count);
    }
    double need = vector_max(sums, 2 * count);
    search->work += problem->demands.count * (12 + 0.5 * count);
    free(sums);
    return need;
}

Metric cut_set_metric(Search *search, const bool *inside, Damage damage)
{
    const DesignProblem *problem = search->problem;
    const Series *series = problem->series;
    bool all = search->at_root && series->count > search->carrier.working.count &&
               (double)series->count * series->width < CHEAP_SCAN;
    double need = (all ? need_in_all : need_in_working)(search, inside, damage.node) * damage.share;
    Metric metric = {.need = need * (1 - 10 * TOLERANCE_ROUNDING), .most = INFINITY};
    if (damage.node < 0 && damage.link_count == 0 && make_once(search)->spread < 1)
        metric.most = need * search->cut_sets->spread;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        bool leaves =
            inside[link->a] != inside[link->b] && (inside[link->a] || link->model != LINKS_DIRECTED);
        if (leaves && !damage_hits(&damage, &problem->graph, e))
            PUSH(metric.links, (Term){e, 1});
    }
    return metric;
}

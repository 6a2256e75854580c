#include "lightpath/local_search.h"

#include "base/random.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include "lightpath/cuts.h"

/*
 * A bout of swapping goes back to the best topology after this many queries, or moves. With single paths a no
 * is mostly a guess, so bouts are short.
 */
enum { LONG_BOUT = 200, SHORT_BOUT = 30, BOUT_MOVES = 3000 };

/* Passes over the series that each make one more matrix active, before a last one adds what all need. */
enum { GROWTH_ROUNDS = 20 };

/* On a larger mesh one LP takes as long as a thousand reroutings. */
enum { MOST_LP_LANES = 400 };

/* The oracle's operations in about a nanosecond. */
#define OPERATIONS 2.5

/*
 * A lane is chosen by its effect on the cuts, plus this much for the traffic that the lightpath takes
 * directly and so spares a detour, plus random noise up to this much.
 */
#define DIRECTNESS 3
#define NOISE 0.3

typedef struct {
    const Mesh *mesh;
    const TopologyGoal *goal;
    VirtualTopology *best;
    Oracle *oracle;
    OracleQuery query;
    double *usage;     /* after a yes, by lane: between its mean and its greatest load */
    double *lengths;   /* by lane */
    WeightedCuts cuts; /* its lightpaths are the topology under study */
    Random random;
    double *effects;
    int *pair_of; /* by lane: the pair between its ends, or -1 */
    long *frozen; /* by lane: the move until which its last change may not be undone */
    double *last; /* by lane: that change */
    long moves;
    double patience, gained_at;
} TopologySearch;

static double work_done(const TopologySearch *search)
{
    return oracle_work(search->oracle) / OPERATIONS + search->cuts.work;
}

static bool is_over(const TopologySearch *search)
{
    return search->best->total <= search->goal->enough || deadline_passed(search->goal->deadline) ||
           work_done(search) > lesser(search->gained_at + search->patience, 4 * search->patience);
}

/* A guess at a cut: a lightpath more helps where rerouting was stuck, or on a new lane that bypasses such
 * lanes. */
static void add_guessed_cut(TopologySearch *search)
{
    const Mesh *mesh = search->mesh;
    const double *pressure = search->oracle->pressure, *lightpaths = search->cuts.lightpaths;
    double *open = NEW(double, mesh->lanes), top = greater(1, vector_max(pressure, mesh->lanes));
    for (int lane = 0; lane < mesh->lanes; lane++)
        open[lane] = lightpaths[lane] > 0 ? pressure[lane] / top : INFINITY;
    Shortest shortest = shortest_new(&mesh->graph);
    for (int lane = 0; lane < mesh->lanes; lane++) {
        const Arc *arc = &mesh->graph.arcs[lane];
        if (lane % (mesh->nodes - 1) == 0)
            shortest_tree(&shortest, open, arc->tail, -1);
        search->lengths[lane] = lesser(1, lightpaths[lane] > 0 ? open[lane] : shortest.distance[arc->head]);
    }
    cuts_add(&search->cuts, search->lengths, vector_dot(search->lengths, lightpaths, mesh->lanes) + 0.5,
             false);
    search->cuts.work += 2.0 * mesh->nodes * mesh->lanes;
    shortest_free(&shortest);
    free(open);
}

static void add_metric_inequality(TopologySearch *search, const MetricInequality *cut)
{
    CLEAR(search->lengths, search->mesh->lanes);
    for (const Term *term = cut->links.at; term < cut->links.at + cut->links.count; term++)
        search->lengths[term->index] = lesser(term->value, lesser(cut->most, cut->need));
    cuts_add(&search->cuts, search->lengths, cut->need, true);
}

/* Whether the topology under study carries the active scenarios, or `all`. A no leaves a cut. */
static bool is_feasible(TopologySearch *search, bool all)
{
    Oracle *oracle = search->oracle;
    search->query.all = all;
    if (oracle_check(oracle, search->cuts.lightpaths, search->query) == ORACLE_FEASIBLE) {
        oracle_mean_loads(oracle, search->usage);
        vector_add(search->usage, 1, oracle->required, search->mesh->lanes);
        vector_scale(search->usage, 0.5, search->mesh->lanes);
        return true;
    }
    for (int i = 0; i < oracle->cuts.count; i++)
        add_metric_inequality(search, &oracle->cuts.at[i]);
    if (!oracle->cuts.count)
        add_guessed_cut(search);
    return false;
}

/* After a yes for all matrices. */
static void keep_if_better(TopologySearch *search)
{
    if (topology_keep_better(search->best,
                             topology_of_oracle(search->mesh, search->oracle, search->cuts.lightpaths)))
        search->gained_at = work_done(search);
}

/* The lane whose last lightpath carries least, or -1. */
static int least_used(const TopologySearch *search, const bool *needed)
{
    const double *lightpaths = search->cuts.lightpaths, *usage = search->usage;
    int best = -1;
    for (int lane = 0; lane < search->mesh->lanes; lane++)
        if (lightpaths[lane] > 0 && !needed[lane] &&
            (best < 0 || lightpaths[lane] - usage[lane] > lightpaths[best] - usage[best]))
            best = lane;
    return best;
}

/* Drops what the active scenarios can do without: many at a time from a lane that has many to spare. */
static void drop_lightpaths(TopologySearch *search, Deadline deadline)
{
    WeightedCuts *cuts = &search->cuts;
    bool *needed = NEW(bool, cuts->lanes);
    double *stride = NEW(double, cuts->lanes), end = work_done(search) + 4 * search->patience;
    for (int lane = 0; lane < cuts->lanes; lane++)
        stride[lane] = ceil(cuts->lightpaths[lane] / 64);
    for (int lane; (lane = least_used(search, needed)) >= 0;) {
        if (deadline_passed(deadline) || work_done(search) > end)
            break;
        double count = lesser(stride[lane], cuts->lightpaths[lane]);
        needed[lane] = !cuts_allow_removal(cuts, lane);
        if (needed[lane])
            continue;
        cuts_change(cuts, lane, -count);
        if (is_feasible(search, false))
            continue;
        cuts_change(cuts, lane, count);
        stride[lane] = floor(count / 2);
        needed[lane] = count == 1;
    }
    free(needed);
    free(stride);
}

/* Adds lightpaths until the whole series fits. The first matrices that need some become active. */
static bool complete(TopologySearch *search)
{
    double *lightpaths = CLONE(search->cuts.lightpaths, search->mesh->lanes);
    bool ok = true;
    for (int round = 1; ok && !is_feasible(search, true); round++) {
        OracleQuery query = search->query;
        query.all = round >= GROWTH_ROUNDS || is_over(search);
        ok = topology_grow(search->oracle, query, lightpaths);
        cuts_set(&search->cuts, lightpaths);
        if (query.all)
            break;
    }
    free(lightpaths);
    return ok;
}

/* Drops lightpaths, and puts back what the whole series turns out to need, until that is nothing. */
static void descend(TopologySearch *search)
{
    Oracle *oracle = search->oracle;
    cuts_set(&search->cuts, search->best->lightpaths);
    oracle_adopt(oracle, &search->best->routings);
    for (bool again = is_feasible(search, false); again;) {
        drop_lightpaths(search, deadline_share(search->goal->deadline, 0.6));
        int known = oracle->active.matrices.count;
        if (!complete(search))
            return;
        keep_if_better(search);
        again = oracle->active.matrices.count > known && !is_over(search);
    }
}

/* What the lane's own pair puts on its nth lightpath, on average over the active scenarios. */
static double direct_load(const TopologySearch *search, int lane, double nth)
{
    VolumeBlock block = scenarios_block(&search->oracle->active);
    int pair = search->pair_of[lane];
    double sum = 0;
    for (int i = 0; pair >= 0 && i < block.width; i++)
        sum += lesser(greater(volume_block_row(block, pair)[i] - (nth - 1), 0), 1);
    return sum / block.width;
}

/* Adds or removes the lightpath that leaves the cuts least violated, but does not undo a recent change. */
static void change_best_lane(TopologySearch *search, double by)
{
    WeightedCuts *cuts = &search->cuts;
    cuts_effects(cuts, by, search->effects);
    int best = -1;
    double least = INFINITY;
    for (int lane = 0; lane < cuts->lanes; lane++) {
        if (cuts->lightpaths[lane] + by < 0)
            continue;
        bool frozen = search->frozen[lane] > search->moves && search->last[lane] != by;
        double effect = search->effects[lane] -
                        DIRECTNESS * by * direct_load(search, lane, cuts->lightpaths[lane] + greater(by, 0)) +
                        NOISE * random_real(&search->random) + (frozen ? 1e12 : 0);
        if (effect < least) {
            least = effect;
            best = lane;
        }
    }
    if (best < 0)
        return;
    cuts_change(cuts, best, by);
    search->last[best] = by;
    search->frozen[best] = search->moves + 1 + random_below(&search->random, 3);
    cuts->work += (6.0 + search->oracle->active.matrices.count) * cuts->lanes;
}

/*
 * From the best topology less one lightpath, swaps lightpaths until no cut is violated and the oracle agrees.
 */
static void swap_lightpaths(TopologySearch *search)
{
    WeightedCuts *cuts = &search->cuts;
    cuts_relax(cuts);
    cuts_set(cuts, search->best->lightpaths);
    oracle_adopt(search->oracle, &search->best->routings);
    change_best_lane(search, -1);
    long end = search->moves + BOUT_MOVES;
    for (int queries = search->goal->model.unsplittable ? SHORT_BOUT : LONG_BOUT;
         queries > 0 && search->moves < end && !is_over(search);) {
        if (!cuts_press(cuts)) {
            queries--;
            if (is_feasible(search, true)) {
                keep_if_better(search);
                return;
            }
        }
        search->moves++;
        change_best_lane(search, 1);
        change_best_lane(search, -1);
    }
}

void topology_improve(const Mesh *mesh, const TopologyGoal *goal, VirtualTopology *best)
{
    if (best->total <= goal->enough || deadline_passed(goal->deadline))
        return;
    double size = mesh->lanes / 100.0; /* a small mesh needs little patience */
    TopologySearch search = {.mesh = mesh,
                             .goal = goal,
                             .best = best,
                             .oracle = topology_oracle(mesh, goal->model, goal->seed, goal->deadline),
                             .query = {.single = true,
                                       .measure = EXCESS_TOTAL,
                                       .effort = mesh->lanes > MOST_LP_LANES || goal->model.unsplittable
                                                     ? EFFORT_NO_LP
                                                     : EFFORT_USUAL},
                             .usage = NEW(double, mesh->lanes),
                             .lengths = NEW(double, mesh->lanes),
                             .cuts = cuts_new(mesh),
                             .random = {goal->seed},
                             .effects = NEW(double, mesh->lanes),
                             .pair_of = NEW(int, mesh->lanes),
                             .frozen = NEW(long, mesh->lanes),
                             .last = NEW(double, mesh->lanes),
                             .patience = 1e9 * goal->effort * lesser(1, size * size)};
    for (int lane = 0; lane < mesh->lanes; lane++)
        search.pair_of[lane] =
            network_find_pair(&mesh->network, mesh->graph.arcs[lane].tail, mesh->graph.arcs[lane].head);
    descend(&search);
    while (!is_over(&search))
        swap_lightpaths(&search);
    oracle_free(search.oracle);
    free(search.usage);
    free(search.lengths);
    cuts_free(&search.cuts);
    free(search.effects);
    free(search.pair_of);
    free(search.frozen);
    free(search.last);
}

#include "volume/contest.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"

/*
 * Branches for a lane's worst matrix, times the pairs.
 * A check allows itself more, so it can repeat any proof.
 */
enum { BRANCHING = 6000, MOST_BRANCHES = 200 };

#define LAST_OFFERS 5 /* the time to keep back, in measurements: for a repair, the records and the check */
#define LEAST_SHARE 1e-4

const char *const objective_names[] = {"cost", "congestion", NULL};

bool task_has_inner_knee(const Task *task, int pair)
{
    return task->split.sets == 2 && task->polytope->low[pair] < task->split.knee[pair] &&
           task->split.knee[pair] < task->polytope->high[pair];
}

Effort task_effort(const Task *task)
{
    int branches = BRANCHING / (task->polytope->width + 1);
    return (Effort){branches < MOST_BRANCHES ? branches : MOST_BRANCHES, -INFINITY};
}

void candidate_copy(Candidate *to, const Candidate *from, int lanes)
{
    paths_clear(&to->paths);
    paths_mix(&to->paths, &from->paths, 1);
    free(to->reserved);
    to->reserved = CLONE(from->reserved, lanes);
    to->cost = from->cost;
    to->congestion = from->congestion;
}

void candidate_free(Candidate *candidate)
{
    paths_free(&candidate->paths);
    free(candidate->reserved);
    *candidate = (Candidate){0};
}

Contest contest_new(const Task *task, Deadline deadline, double gap)
{
    const Graph *graph = &task->lanes->graph;
    Contest contest = {.task = *task,
                       .demands = split_demands(&task->split, graph, task->lanes->network),
                       .deadline = deadline,
                       .gap = gap,
                       .hopeless = INFINITY,
                       .last.reserved = NEW(double, graph->lane_count),
                       .lengths = NEW(double, graph->lane_count),
                       .oracle = oracle_new(task->polytope),
                       .ramps = NEW(Ramps, graph->lane_count),
                       .progress = progress_start(),
                       .least_share = LEAST_SHARE};
    for (int k = 0; k < contest.demands.count; k++) {
        bool diversified = commodity_is_diversified(&contest.demands.commodities[k]);
        contest.is_restricted |= diversified || contest.demands.commodities[k].hops;
        contest.least_share = diversified ? 0 : contest.least_share;
    }
    return contest;
}

void contest_free(Contest *contest)
{
    for (int lane = 0; contest->ramps && lane < contest->task.lanes->graph.lane_count; lane++)
        free(contest->ramps[lane].at);
    free(contest->ramps);
    free(contest->lengths);
    demands_free(&contest->demands);
    candidate_free(&contest->best);
    candidate_free(&contest->nearest);
    candidate_free(&contest->roomiest);
    candidate_free(&contest->last);
    oracle_free(contest->oracle);
    *contest = (Contest){0};
}

/* The objective, with each overload at a price that makes it the last resort. */
static double merit(const Contest *contest, const Candidate *candidate)
{
    const Lanes *lanes = contest->task.lanes;
    if (!candidate->reserved)
        return INFINITY;
    if (contest->task.objective == OBJECTIVE_CONGESTION)
        return candidate->congestion;
    double overload = 0, dearest = vector_max(lanes->price, lanes->graph.lane_count);
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        overload += greater(candidate->reserved[lane] - lanes->capacity[lane], 0);
    return candidate->cost + overload * dearest * (lanes->graph.lane_count > lanes->link_lanes ? 1 : 30);
}

double contest_objective(const Contest *contest)
{
    if (!contest->best.reserved)
        return INFINITY;
    return contest->task.objective == OBJECTIVE_COST ? contest->best.cost : contest->best.congestion;
}

void contest_offer(Contest *contest, const Paths *paths, const Watcher *watcher)
{
    const Lanes *lanes = contest->task.lanes;
    int count = lanes->graph.lane_count;
    Candidate *last = &contest->last;
    double began = clock_seconds();
    paths_clear(&last->paths);
    paths_mix(&last->paths, paths, 1);
    split_ramps(&contest->task.split, &lanes->graph, paths, contest->ramps);
    for (int lane = 0; lane < count; lane++) {
        const Ramps *ramps = &contest->ramps[lane];
        Effort effort = deadline_passed(contest->deadline) ? WORST_QUICKLY : task_effort(&contest->task);
        const Worst *worst = ramps->count ? oracle_worst(contest->oracle, ramps, effort) : NULL;
        last->reserved[lane] = worst ? greater(worst->bound, 0) : 0;
        if (worst && watcher)
            watcher->see(watcher->context, lane, ramps, worst);
    }
    double longer = greater(clock_seconds() - began - contest->longest_offer, 0);
    contest->longest_offer += longer;
    contest->deadline.at -= LAST_OFFERS * longer;
    last->cost = lanes_cost(lanes, last->reserved);
    last->congestion = lanes_congestion(lanes, last->reserved);
    bool by_cost = contest->task.objective == OBJECTIVE_COST;
    if ((!by_cost || last->congestion <= 1 + TOLERANCE_RESERVATION) &&
        (by_cost ? last->cost : last->congestion) <= contest_objective(contest))
        candidate_copy(&contest->best, last, count);
    if (merit(contest, last) <= merit(contest, &contest->nearest))
        candidate_copy(&contest->nearest, last, count);
    if (!contest->roomiest.reserved || last->congestion < contest->roomiest.congestion)
        candidate_copy(&contest->roomiest, last, count);
}

void contest_take_bound(Contest *contest, double bound, const double *lengths)
{
    if (bound <= contest->bound)
        return;
    contest->bound = bound;
    COPY(contest->lengths, lengths, contest->demands.graph->lane_count);
}

/* Sets `fair` to lengths that the bound may use, and returns what the capacities are worth under them. */
static double settle_lengths(const Contest *contest, const double *lengths, double *fair)
{
    const Lanes *lanes = contest->task.lanes;
    double worth = 0;
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        double price = contest->task.objective == OBJECTIVE_COST ? lanes->price[lane] : 0;
        fair[lane] = isinf(lanes->capacity[lane]) ? price : greater(lengths[lane], price);
        worth += fair[lane] > price ? (fair[lane] - price) * lanes->capacity[lane] : 0;
    }
    return worth;
}

void contest_prove(Contest *contest, const double *lengths, double *const *volumes, Paths *cheapest)
{
    const Lanes *lanes = contest->task.lanes;
    int count = lanes->graph.lane_count;
    double *fair = NEW(double, count), *own = NEW(double, count);
    double worth = settle_lengths(contest, lengths, fair), paid = 0;
    Pricer *pricer = pricer_new(&contest->demands);
    Paths found = {0};
    if (cheapest)
        paths_clear(cheapest);
    for (int k = 0; k < contest->demands.count; k++) {
        for (int lane = 0; lane < count; lane++)
            own[lane] = lanes->capacity[lane] > 0 ? fair[lane] * volumes[lane][k] : INFINITY;
        pricer_set_lengths(pricer, own);
        double price = pricer_route(pricer, k, &found);
        paid += isinf(price) ? 0 : price; /* only a commodity with no volume can lack a routing */
        if (cheapest && isfinite(price))
            paths_mix(cheapest, &found, 1);
    }
    bool by_cost = contest->task.objective == OBJECTIVE_COST;
    contest_take_bound(contest, by_cost ? paid - worth : worth > 0 ? paid / worth : 0, fair);
    pricer_free(pricer);
    paths_free(&found);
    free(fair);
    free(own);
}

bool contest_is_over(Contest *contest)
{
    double within = 1 - greater(contest->gap, 0.5 * TOLERANCE_OPTIMAL);
    if (contest->gap > 0 && contest->bound >= merit(contest, &contest->nearest) * within)
        contest_repair(contest);
    double objective = contest_objective(contest);
    progress_show(&contest->progress, "%s %s, bound %s", objective_names[contest->task.objective],
                  isinf(objective) ? "unknown" : number_brief(objective).text,
                  number_brief(contest->bound).text);
    return objective <= contest->enough || contest->bound > contest->hopeless ||
           contest->bound >= objective * within || deadline_passed(contest->deadline);
}

/* Drops the paths of the last commodity, from `first` on, that are below `least`, and scales up the rest. */
static void prune(Paths *paths, int first, double least)
{
    double total = 0;
    int kept = first;
    for (int i = first; i < paths->list.count; i++)
        if (paths->list.at[i].fraction > least) {
            total += paths->list.at[i].fraction;
            paths->list.at[kept++] = paths->list.at[i];
        }
    paths->list.count = kept;
    for (int i = first; i < kept; i++)
        paths->list.at[i].fraction /= total;
}

/* Adds the commodity's paths from *next on. */
static void take_paths(Paths *to, const Paths *from, int *next, int commodity, double weight)
{
    for (; *next < from->list.count && from->list.at[*next].commodity == commodity; ++*next) {
        const Path *path = &from->list.at[*next];
        paths_add(to, commodity, weight * path->fraction, path_arcs(from, path), path->hops);
    }
}

void paths_blend(Paths *mixed, const Paths *one, double weight, const Paths *other, double least)
{
    paths_clear(mixed);
    for (int k = 0, i = 0, j = 0; i < one->list.count || j < other->list.count; k++) {
        int first = mixed->list.count;
        take_paths(mixed, one, &i, k, weight);
        take_paths(mixed, other, &j, k, 1 - weight);
        prune(mixed, first, least);
    }
}

/* The worst load is convex in the routing, so a blend with a routing that has room fits. */
static void blend_with_roomiest(const Contest *contest, Paths *paths)
{
    const Lanes *lanes = contest->task.lanes;
    const double *over = contest->nearest.reserved, *under = contest->roomiest.reserved;
    double weight = 1;
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        if (over[lane] > greater(lanes->capacity[lane], under[lane]))
            weight = lesser(weight, (lanes->capacity[lane] - under[lane]) / (over[lane] - under[lane]));
    paths_blend(paths, &contest->nearest.paths, greater(weight, 0), &contest->roomiest.paths, 0);
}

/* The share of the path that its fullest lane has room for. */
static double share_that_fits(const Contest *contest, const Path *path)
{
    const Lanes *lanes = contest->task.lanes;
    double share = 1;
    for (int h = 0; h < path->hops; h++) {
        int lane = lanes->graph.arcs[path_arcs(&contest->nearest.paths, path)[h]].lane;
        if (contest->nearest.reserved[lane] > lanes->capacity[lane])
            share = lesser(share, lanes->capacity[lane] / contest->nearest.reserved[lane]);
    }
    return share;
}

/* Shrinks each path to what fits, and sends the rest on overflow arcs. False where a pair may not. */
static bool shed_to_overflow(const Contest *contest, Paths *paths)
{
    const Lanes *lanes = contest->task.lanes;
    const Paths *from = &contest->nearest.paths;
    double *lengths = CLONE(lanes->price, lanes->graph.lane_count);
    vector_fill(lengths, INFINITY, lanes->link_lanes);
    Pricer *pricer = pricer_new(&contest->demands);
    pricer_set_lengths(pricer, lengths);
    Paths rented = {0};
    bool ok = true;
    for (int i = 0; ok && i < from->list.count; i++) {
        const Path *path = &from->list.at[i];
        double kept = share_that_fits(contest, path);
        if (kept > 0)
            paths_add(paths, path->commodity, kept * path->fraction, path_arcs(from, path), path->hops);
        if (kept == 1)
            continue;
        ok = !commodity_is_diversified(&contest->demands.commodities[path->commodity]) &&
             isfinite(pricer_route(pricer, path->commodity, &rented));
        paths_mix(paths, &rented, (1 - kept) * path->fraction);
    }
    paths_free(&rented);
    pricer_free(pricer);
    free(lengths);
    return ok;
}

void contest_repair(Contest *contest)
{
    if (contest->task.objective != OBJECTIVE_COST || contest->nearest.congestion <= 1 + TOLERANCE_RESERVATION)
        return;
    Paths paths = {0};
    if (shed_to_overflow(contest, &paths)) {
        contest_offer(contest, &paths, NULL);
    } else if (contest->roomiest.congestion < 1) {
        blend_with_roomiest(contest, &paths);
        contest_offer(contest, &paths, NULL);
    }
    paths_free(&paths);
}

/*
 * The search by an interior-point method on the compact model. At an optimum most pairs are in the worst
 * matrix of most lanes, used or not, so generating paths and matrices ends up listing nearly all of the
 * model, one degenerate round at a time. The dual values of a lane's rows are a matrix of the polytope, which
 * gives the bound.
 */
#include "lp/interior.h"
#include "volume/staging.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

#define MOST_WORK 1e11    /* of one step: some seconds */
#define HEAVY_WORK 3e9    /* beside a step of this much, measuring every point costs little */
#define SETTLED 1e-12     /* the error at which further steps cannot close the gap */
#define NEARLY_THERE 1e-6 /* the error from which unused arcs can be told from used ones */

#define NEAR_WORST 0.05 /* a point that loads a lane within this share of its worst is worth a row */

enum { FEW_POINTS = 24, POINTS_A_ROUND = 6 };

typedef struct {
    Contest *contest;
    Stages stages;
    Units units;
    Compact compact;
    Interior *interior;
    Paths found, paths;
    double *lengths;  /* by lane */
    double **volumes; /* by lane and commodity */
} Inside;

/* A `tidy` routing leaves out the arcs that look unused, which can cost it the last digits. */
static void offer_routing(Inside *inside, bool tidy)
{
    Contest *contest = inside->contest;
    const double *noise = tidy ? interior_reduced_costs(inside->interior) : NULL;
    paths_clear(&inside->found);
    for (int f = 0; f < inside->compact.flows.count; f++)
        flow_paths(&inside->compact.flows.at[f], contest->demands.graph, interior_values(inside->interior),
                   noise, &inside->found);
    paths_complete(&inside->paths, &inside->found, &contest->nearest.paths, contest->demands.count);
    contest_offer(contest, &inside->paths, NULL);
}

/* Adds a row's dual value to its lane: to the length and a mix of points, or to a pair's volume. */
static void read_row(Inside *inside, Tag tag, double dual, double *scratch)
{
    const Task *task = &inside->contest->task;
    const Polytope *polytope = task->polytope;
    int d = tag.first;
    if (tag.letter == TAG_LOAD)
        inside->lengths[tag.second] += dual;
    if (tag.letter == TAG_LOAD && polytope->kind == POLYTOPE_HULL) {
        split_matrix(&task->split, series_row(polytope->points, tag.first), polytope->width, scratch);
        vector_add(inside->volumes[tag.second], dual, scratch, inside->contest->demands.count);
    } else if (tag.letter == TAG_TO_HIGH || tag.letter == TAG_TO_KNEE) {
        double rise = (tag.letter == TAG_TO_HIGH ? polytope->high : task->split.knee)[d] - polytope->low[d];
        inside->volumes[tag.second][d] += dual * rise * inside->units.volume / polytope->high[d];
    }
}

static void offer_bound(Inside *inside)
{
    Contest *contest = inside->contest;
    const Polytope *polytope = contest->task.polytope;
    const Program *model = &inside->compact.model;
    int lanes = contest->demands.graph->lane_count, count = contest->demands.count;
    double *scratch = NEW(double, count);
    CLEAR(inside->lengths, lanes);
    for (int lane = 0; lane < lanes; lane++)
        CLEAR(inside->volumes[lane], count);
    for (int r = 0; r < model->rows.count; r++)
        read_row(inside, model->rows.at[r].tag, greater(-interior_duals(inside->interior)[r], 0), scratch);
    for (int lane = 0; lane < lanes; lane++) {
        double length = inside->lengths[lane], *volumes = inside->volumes[lane];
        inside->lengths[lane] *= inside->units.price;
        if (length > 0 && polytope->kind == POLYTOPE_HULL) {
            vector_scale(volumes, 1 / length, count);
            continue;
        }
        for (int d = 0; length > 0 && d < polytope->width; d++)
            scratch[d] = lesser(polytope->low[d] + volumes[d] / length, polytope->high[d]);
        bool usable = length > 0 && polytope_pull_in(polytope, scratch);
        split_matrix(&contest->task.split, usable ? scratch : polytope->centre, polytope->width, volumes);
    }
    contest_prove(contest, inside->lengths, inside->volumes, NULL);
    free(scratch);
}

static void offer_point(Inside *inside)
{
    offer_routing(inside, interior_error(inside->interior) < NEARLY_THERE);
    offer_bound(inside);
}

static void take_steps(Inside *inside)
{
    Contest *contest = inside->contest;
    bool is_probe = contest->enough > 0 || isfinite(contest->hopeless), seen = true;
    double error = INFINITY;
    while (error > SETTLED && !contest_is_over(contest) &&
           interior_step(inside->interior, contest->deadline)) {
        error = interior_error(inside->interior);
        seen = error < greater(TOLERANCE_OPTIMAL, is_probe ? 0.3 : 3 * contest->gap) ||
               inside->stages.work > HEAVY_WORK;
        if (seen)
            offer_point(inside);
    }
    if (!seen)
        offer_point(inside);
    if (error < NEARLY_THERE && !contest_is_over(contest))
        offer_routing(inside, false);
}

static void solve_model(Inside *inside, const Ints *points)
{
    inside->compact = compact_build(&inside->contest->task, inside->units, points, inside->stages.rank);
    inside->interior = interior_new(&inside->compact.model, stages_staging(&inside->stages));
    take_steps(inside);
}

static void forget_model(Inside *inside)
{
    interior_free(inside->interior);
    inside->interior = NULL;
    compact_free(&inside->compact);
    free(inside->stages.rank);
    inside->stages.rank = NULL;
}

static bool lists(const Ints *list, int item)
{
    for (int i = 0; i < list->count; i++)
        if (list->at[i] == item)
            return true;
    return false;
}

/*
 * Gives the lane the points of the hull that the last routing loads most, or, where it is unused, that have
 * most traffic. Returns whether one of them exceeds all that it had.
 */
static bool add_points(const Contest *contest, int lane, Ints *points)
{
    const Series *series = contest->task.polytope->points;
    const Ramps *ramps = &contest->ramps[lane];
    double *load = NEW(double, series->count), held = 0;
    int *order = NEW(int, series->count), had = points->count;
    for (int t = 0; t < series->count; t++)
        load[t] = ramps->count ? ramps_load(ramps, series_row(series, t))
                               : vector_sum(series_row(series, t), series->width);
    for (int i = 0; i < had; i++)
        held = greater(held, load[points->at[i]]);
    sort_descending(load, series->count, order);
    for (int i = 0; i < series->count && points->count < had + POINTS_A_ROUND; i++)
        if (load[order[i]] > (1 - NEAR_WORST) * held && (ramps->count || !had) && !lists(points, order[i]))
            PUSH(*points, order[i]);
    bool violated = ramps->count && load[order[0]] > held * (1 + TOLERANCE_LOAD);
    free(load);
    free(order);
    return violated;
}

/* Solves with a few points on each lane, and again with those that were violated. */
static bool solve_large_hull(Inside *inside)
{
    Contest *contest = inside->contest;
    int lanes = contest->demands.graph->lane_count, round = 0;
    Ints *points = NEW(Ints, lanes);
    contest_offer(contest, &contest->nearest.paths, NULL);
    for (; !contest_is_over(contest); round++) {
        bool violated = false;
        double rows = 0;
        for (int lane = 0; lane < lanes; lane++) {
            violated |= add_points(contest, lane, &points[lane]);
            rows += points[lane].count;
        }
        forget_model(inside);
        inside->stages = stages_choose(&contest->task, rows / lanes);
        if (!violated || inside->stages.work > MOST_WORK)
            break;
        solve_model(inside, points);
    }
    for (int lane = 0; lane < lanes; lane++)
        free(points[lane].at);
    free(points);
    return round > 0;
}

bool solve_from_inside(Contest *contest)
{
    const Task *task = &contest->task;
    const Polytope *polytope = task->polytope;
    int lanes = task->lanes->graph.lane_count, points = polytope->points ? polytope->points->count : 0;
    Inside inside = {.contest = contest,
                     .stages = stages_choose(task, points > FEW_POINTS ? POINTS_A_ROUND : points)};
    bool solved = !contest->is_restricted && inside.stages.work <= MOST_WORK;
    if (solved) {
        double volume = vector_sum(polytope->high, polytope->width) / polytope->width;
        inside.units = solver_units(task->lanes, task->objective, volume, contest->roomiest.congestion);
        inside.lengths = NEW(double, lanes);
        inside.volumes = NEW(double *, lanes);
        for (int lane = 0; lane < lanes; lane++)
            inside.volumes[lane] = NEW(double, contest->demands.count);
        if (points > FEW_POINTS)
            solved = solve_large_hull(&inside);
        else
            solve_model(&inside, NULL);
        for (int lane = 0; lane < lanes; lane++)
            free(inside.volumes[lane]);
    }
    forget_model(&inside);
    free(inside.volumes);
    free(inside.lengths);
    paths_free(&inside.found);
    paths_free(&inside.paths);
    return solved;
}

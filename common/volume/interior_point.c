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

#define HEAVY_WORK 3e9    /* beside a step of this much, measuring every point costs little */
#define SETTLED 1e-12     /* the error at which further steps cannot close the gap */
#define NEARLY_THERE 1e-6 /* the error from which unused arcs can be told from used ones */

#define NEAR_WORST 0.05 /* a point that loads a lane within this share of its worst is worth a row */

typedef struct {
    RobustMaster *master;
    Stages stages;
    ModelUnits units;
    VolumeModel compact;
    Interior *interior;
    Paths found, paths;
    double *lengths;  /* by lane */
    double **volumes; /* by lane and commodity */
} InteriorRun;

/* A `tidy` routing leaves out the arcs that look unused, which can cost it the last digits. */
static void take_routing(InteriorRun *run, bool tidy)
{
    RobustMaster *master = run->master;
    const double *noise = tidy ? interior_reduced_costs(run->interior) : NULL;
    paths_clear(&run->found);
    for (int f = 0; f < run->compact.flows.count; f++)
        flow_paths(&run->compact.flows.at[f], master->demands.graph, interior_values(run->interior), noise,
                   &run->found);
    paths_complete(&run->paths, &run->found, &master->penalised.paths, master->demands.count);
    robust_evaluate(master, &run->paths, NULL);
}

/* Adds a row's dual value to its lane: to the length and a mix of points, or to a pair's volume. */
static void read_row(InteriorRun *run, Tag tag, double dual, double *scratch)
{
    const RobustProblem *problem = &run->master->problem;
    const Polytope *polytope = problem->polytope;
    int d = tag.first;
    if (tag.letter == TAG_LOAD)
        run->lengths[tag.second] += dual;
    if (tag.letter == TAG_LOAD && polytope->kind == POLYTOPE_HULL) {
        split_matrix(&problem->split, series_row(polytope->points, tag.first), polytope->width, scratch);
        vector_add(run->volumes[tag.second], dual, scratch, run->master->demands.count);
    } else if (tag.letter == TAG_TO_HIGH || tag.letter == TAG_TO_KNEE) {
        double rise =
            (tag.letter == TAG_TO_HIGH ? polytope->high : problem->split.knee)[d] - polytope->low[d];
        run->volumes[tag.second][d] += dual * rise * run->units.volume / polytope->high[d];
    }
}

static void take_bound(InteriorRun *run)
{
    RobustMaster *master = run->master;
    const Polytope *polytope = master->problem.polytope;
    const Program *model = &run->compact.model;
    int lanes = master->demands.graph->lane_count, count = master->demands.count;
    double *scratch = NEW(double, count);
    CLEAR(run->lengths, lanes);
    for (int lane = 0; lane < lanes; lane++)
        CLEAR(run->volumes[lane], count);
    for (int r = 0; r < model->rows.count; r++)
        read_row(run, model->rows.at[r].tag, greater(-interior_duals(run->interior)[r], 0), scratch);
    for (int lane = 0; lane < lanes; lane++) {
        double length = run->lengths[lane], *volumes = run->volumes[lane];
        run->lengths[lane] *= run->units.price;
        if (length > 0 && polytope->kind == POLYTOPE_HULL) {
            vector_scale(volumes, 1 / length, count);
            continue;
        }
        for (int d = 0; length > 0 && d < polytope->width; d++)
            scratch[d] = lesser(polytope->low[d] + volumes[d] / length, polytope->high[d]);
        bool usable = length > 0 && polytope_pull_in(polytope, scratch);
        split_matrix(&master->problem.split, usable ? scratch : polytope->centre, polytope->width, volumes);
    }
    robust_lagrangian_bound(master, run->lengths, run->volumes, NULL);
    free(scratch);
}

static void take_point(InteriorRun *run)
{
    take_routing(run, interior_error(run->interior) < NEARLY_THERE);
    take_bound(run);
}

static void take_steps(InteriorRun *run)
{
    RobustMaster *master = run->master;
    bool is_probe = master->enough > 0 || isfinite(master->hopeless), seen = true;
    double error = INFINITY;
    while (error > SETTLED && !robust_is_over(master) && interior_step(run->interior, master->deadline)) {
        error = interior_error(run->interior);
        seen = error < greater(TOLERANCE_OPTIMAL, is_probe ? 0.3 : 3 * master->gap) ||
               run->stages.work > HEAVY_WORK;
        if (seen)
            take_point(run);
    }
    if (!seen)
        take_point(run);
    if (error < NEARLY_THERE && !robust_is_over(master))
        take_routing(run, false);
}

static void solve_model(InteriorRun *run, const Ints *points)
{
    run->compact = volume_model_build(&run->master->problem, run->units, points, run->stages.rank, NULL);
    run->interior = interior_new(&run->compact.model, stages_staging(&run->stages));
    take_steps(run);
}

static void forget_model(InteriorRun *run)
{
    interior_free(run->interior);
    run->interior = NULL;
    volume_model_free(&run->compact);
    free(run->stages.rank);
    run->stages.rank = NULL;
}

static bool lists(const Ints *list, int item)
{
    for (int i = 0; i < list->count; i++)
        if (list->at[i] == item)
            return true;
    return false;
}

bool hull_add_points(const RobustMaster *master, int lane, Ints *points)
{
    const Series *series = master->problem.polytope->points;
    const Ramps *ramps = &master->ramps[lane];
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
static bool solve_large_hull(InteriorRun *run)
{
    RobustMaster *master = run->master;
    int lanes = master->demands.graph->lane_count, round = 0;
    Ints *points = NEW(Ints, lanes);
    robust_evaluate(master, &master->penalised.paths, NULL);
    for (; !robust_is_over(master); round++) {
        bool violated = false;
        double rows = 0;
        for (int lane = 0; lane < lanes; lane++) {
            violated |= hull_add_points(master, lane, &points[lane]);
            rows += points[lane].count;
        }
        forget_model(run);
        run->stages = stages_choose(&master->problem, rows / lanes);
        if (!violated || run->stages.work > MOST_STEP_WORK)
            break;
        solve_model(run, points);
    }
    for (int lane = 0; lane < lanes; lane++)
        free(points[lane].at);
    free(points);
    return round > 0;
}

bool solve_by_interior_point(RobustMaster *master)
{
    const RobustProblem *problem = &master->problem;
    const Polytope *polytope = problem->polytope;
    int lanes = problem->lanes->graph.lane_count, points = polytope->points ? polytope->points->count : 0;
    InteriorRun run = {.master = master,
                       .stages = stages_choose(problem, points > FEW_POINTS ? POINTS_A_ROUND : points)};
    bool solved = !master->is_restricted && run.stages.work <= MOST_STEP_WORK;
    if (solved) {
        double volume = vector_sum(polytope->high, polytope->width) / polytope->width;
        run.units =
            solver_units(problem->lanes, problem->objective, volume, master->least_congested.congestion);
        run.lengths = NEW(double, lanes);
        run.volumes = NEW(double *, lanes);
        for (int lane = 0; lane < lanes; lane++)
            run.volumes[lane] = NEW(double, master->demands.count);
        if (points > FEW_POINTS)
            solved = solve_large_hull(&run);
        else
            solve_model(&run, NULL);
        for (int lane = 0; lane < lanes; lane++)
            free(run.volumes[lane]);
    }
    master->is_interior = solved;
    forget_model(&run);
    free(run.volumes);
    free(run.lengths);
    paths_free(&run.found);
    paths_free(&run.paths);
    return solved;
}

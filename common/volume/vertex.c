/*
 * An interior point lies in the middle of all optimal routings, so it uses every path that any of them does.
 * Solving again on those paths, with a cost on their lengths too small to buy a dearer reservation, ends at a
 * vertex. Paths that are left with a tiny share are then dropped, if the rest do as well.
 */
#include "lp/interior.h"
#include "volume/staging.h"

#include "base/random.h"
#include "base/vector.h"
#include "routing/tidy.h"

#define ACCURACY 3e-11

/* What an arc of mean length costs a path, in the model's units. A second try takes a hundredth. */
#define TIE_BREAK 5e-5

#define LONGEST_ARC 5 /* in mean lengths, as an overflow arc is */

enum { VERTEX_ROUNDS = 4, VERTEX_STEPS = 60, MOST_DENSE_ROWS = 5000 };

typedef struct {
    RobustMaster *master;
    Stages stages;
    ModelUnits units;
    VolumeModel compact;
    Paths support, paths;
} VertexRun;

/* Makes every path cost a little for its length, and a little more at random, so that no two routings tie. */
static void break_ties(VertexRun *run, const Paths *support, double weight)
{
    const Lanes *lanes = run->master->problem.lanes;
    double *length = NEW(double, lanes->graph.arc_count), sum = 0;
    int arcs = 0;
    tidy_arc_lengths(&lanes->graph, lanes->network, length);
    for (; arcs < lanes->graph.arc_count && lanes->graph.arcs[arcs].lane < lanes->link_lanes; arcs++)
        sum += length[arcs];
    Random random = {0};
    for (int i = 0; i < support->list.count; i++) {
        const Path *path = &support->list.at[i];
        double cost = 0.3 * random_real(&random);
        for (int h = 0; h < path->hops; h++)
            cost += lesser(length[path_arcs(support, path)[h]] * arcs / sum, LONGEST_ARC);
        if (run->compact.path_columns.at[i] >= 0)
            run->compact.model.columns.at[run->compact.path_columns.at[i]].cost = weight * cost;
    }
    free(length);
}

/* Solves on the routing's paths whose share is above `least`, and leaves the result in `last`. */
static void solve_on_support(VertexRun *run, const Paths *routing, double least, const Ints *points,
                             double weight)
{
    RobustMaster *master = run->master;
    Paths *support = &run->support;
    paths_blend(support, routing, 1, &(Paths){0}, least);
    run->compact = volume_model_build(&master->problem, run->units, points, NULL, support);

    break_ties(run, support, weight);
    run->stages.flows = run->compact.flows.count;
    run->stages.lanes_first = false;
    Interior *interior = interior_new(&run->compact.model, support->list.count < run->stages.lane_rows
                                                               ? staging_of_paths(master->demands.graph)
                                                               : stages_staging(&run->stages));
    for (int step = 0; step < VERTEX_STEPS && interior_error(interior) > ACCURACY &&
                       interior_step(interior, master->deadline);
         step++)
        continue;
    const double *values = interior_values(interior), *noise = interior_reduced_costs(interior);
    for (int i = 0; i < support->list.count; i++) {
        int column = run->compact.path_columns.at[i];
        if (column >= 0)
            support->list.at[i].fraction =
                values[column] < lesser(noise[column], TIDY_LEAST_SHARE) ? 0 : values[column];
    }
    paths_blend(&run->paths, support, 1, &(Paths){0}, 0);
    robust_evaluate(master, &run->paths, NULL);
    interior_free(interior);
    volume_model_free(&run->compact);
}

/* Whether every commodity of `before` still has a path. After a failed solve one may not. */
static bool is_whole(const Paths *paths, const Paths *before)
{
    int missing = 0;
    for (int i = 0; i < before->list.count; i = paths_commodity_end(before, i))
        missing++;
    for (int i = 0; i < paths->list.count; i = paths_commodity_end(paths, i))
        missing--;
    return missing == 0;
}

static bool has_tiny_share(const Paths *paths)
{
    for (int i = 0; i < paths->list.count; i++)
        if (paths->list.at[i].fraction < TIDY_LEAST_SHARE)
            return true;
    return false;
}

/* Gives each lane the hull's points that the last routing loads most. Returns whether that routing needed a
 * new one. */
static bool add_all_points(const RobustMaster *master, Ints *points)
{
    bool violated = false;
    for (int lane = 0; points && lane < master->demands.graph->lane_count; lane++)
        violated |= hull_add_points(master, lane, &points[lane]);
    return violated;
}

void robust_move_to_vertex(RobustMaster *master)
{
    const RobustProblem *problem = &master->problem;
    const Polytope *polytope = problem->polytope;
    int lanes = problem->lanes->graph.lane_count, count = polytope->points ? polytope->points->count : 0;
    if (!master->is_interior || problem->objective != OBJECTIVE_COST || deadline_passed(master->deadline))
        return;
    RobustRouting best = {0};
    robust_routing_copy(&best, &master->incumbent, lanes);
    double volume = vector_sum(polytope->high, polytope->width) / polytope->width,
           most = best.cost * (1 + TIDY_SLACK);
    VertexRun run = {.master = master,
                     .stages = stages_choose(problem, count > FEW_POINTS ? POINTS_A_ROUND : count),
                     .units =
                         solver_units(problem->lanes, OBJECTIVE_COST, volume, greater(best.congestion, 1))};
    Ints *points = count > FEW_POINTS ? NEW(Ints, lanes) : NULL;
    if (points)
        robust_evaluate(master, &best.paths, NULL);
    add_all_points(master, points);
    double least = 0, weight = TIE_BREAK;
    bool affordable = lesser(best.paths.list.count, run.stages.lane_rows) <= MOST_DENSE_ROWS;
    for (int round = 0; affordable && round < VERTEX_ROUNDS && !deadline_passed(master->deadline); round++) {
        solve_on_support(&run, &best.paths, least, points, weight);
        if (is_whole(&master->last.paths, &best.paths) && master->last.cost <= most &&
            master->last.congestion <= 1 + TOLERANCE_RESERVATION) {

            robust_routing_copy(&best, &master->last, lanes);
            if (!has_tiny_share(&best.paths))
                break;
            least = TIDY_LEAST_SHARE;
        } else if (!add_all_points(master, points)) {
            if (weight < TIE_BREAK)
                break;
            weight /= 100;
        }
    }
    robust_routing_copy(&master->incumbent, &best, lanes);
    for (int lane = 0; points && lane < lanes; lane++)
        free(points[lane].at);
    free(points);
    robust_routing_free(&best);
    free(run.stages.rank);
    paths_free(&run.support);
    paths_free(&run.paths);
}

/*
 * A short routing for one case. Traffic stays on its preferred routes if they fit: the shortest, or after a
 * failure the normal ones where they survive. Otherwise this LP decides, over the commodities' routings:
 *
 *     minimise    sum over commodities k of mean volume(k) x length of k's routing
 *     subject to  load(lane, matrix) <= level x utilisation x capacity(lane)
 */
#include "routing/tidy_state.h"

#include "base/vector.h"

/* The LP's bound may lie this far under the total length. */
#define LENGTH_GAP 1e-7

enum { REROUTE_PATIENCE = 1000 };

RouteSet *stage_shortest_routes(TidyStage *stage, int state)
{
    const Graph *graph = stage->demands->graph;
    Pricer *pricer = rules_of(stage->oracle, state)->pricer;
    double *length = CLONE(stage->length, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (stage->setup->capacity[graph->lane_link[lane]] <= 0 ||
            failure_state_has_link_down(&stage->given[state], graph->lane_link[lane]))
            length[lane] = INFINITY;
    Paths paths = {0};
    pricer_route_all(pricer, length, &paths);
    free(length);
    return route_set_new(stage->demands, &paths);
}

/*
 * Adds the shortest routes of the commodities that `paths`, the whole routing of a state, lacks and that are
 * not excused.
 */
static void stage_complete(const TidyStage *stage, int state, const RouteSet *shortest, Paths *paths)
{
    RouteSet given = {.paths = *paths};
    *paths = (Paths){0};
    route_set_merge(stage->demands, shortest, &given, &stage->given[state], paths);
    paths_free(&given.paths);
}

/* Moves the paths of the commodities without traffic, on which no LP has an opinion, to `preferred`. */
static void prefer_where_idle(const OracleCase *at, const RouteSet *preferred, Paths *paths)
{
    Paths all = {0};
    for (int k = 0, next = 0;
         next < paths->list.count || preferred->first_path[k] < preferred->paths.list.count; k++) {
        int first = next;
        while (next < paths->list.count && paths->list.at[next].commodity == k)
            next++;
        if (at->task.peak[k] > 0)
            paths_append(&all, paths, paths->list.at + first, next - first);
        else
            paths_append(&all, &preferred->paths, preferred->paths.list.at + preferred->first_path[k],
                         preferred->first_path[k + 1] - preferred->first_path[k]);
    }
    paths_free(paths);
    *paths = all;
}

/* Sets `paths` to the LP's routing, and `plain` to the same without its tiny columns. */
static bool solve_shortest(TidyStage *stage, OracleCase *at, const RouteSet *preferred, Paths *paths,
                           Paths *plain)
{
    Oracle *oracle = stage->oracle;
    RestrictedMaster *rmp = oracle_empty_master(oracle, at->state);
    Reals room = {0}, weights = {0};
    VolumeBlock volumes = case_volumes(oracle, at, &room);
    LoadRows rows = load_rows_new(stage->demands, volumes);
    RmpGoal goal = rmp_goal(oracle->setup.deadline);
    goal.gap = LENGTH_GAP;
    for (int lane = 0; lane < stage->demands->graph->lane_count; lane++) {
        double capacity = at->task.capacity[lane];
        rmp_set_capacity(rmp, lane, capacity >= at->total ? INFINITY : capacity);
        if (capacity <= 0)
            rmp_close_lane(rmp, lane);
    }
    rmp_suggest(rmp, &preferred->paths);
    RmpStatus status;
    if (at->matrix == ANY_MATRIX) {
        RESERVE(weights, stage->demands->count);
        const double *mean =
            failure_state_traffic(&stage->given[at->state], stage->mean, stage->demands->count, weights.at);
        rmp_set_path_costs(rmp, stage->length, rmp_add_scenario(rmp, mean));
        status = case_solve_static(oracle, at, rmp, &rows, goal);
    } else {
        rmp_set_path_costs(rmp, stage->length, rmp_add_matrix(rmp, volumes.at));
        status = rmp_solve(rmp, &goal);
    }
    bool solved = status != RMP_UNROUTABLE && rmp_has_solution(rmp);
    if (solved) {
        rmp_paths(rmp, paths);
        rmp_main_paths(rmp, TIDY_LEAST_SHARE, plain);
    }
    load_rows_free(&rows);
    free(room.at);
    free(weights.at);
    return solved;
}

/* The case at the stage's level, with this much room above it. */
static OracleCase case_with_room(TidyStage *stage, const OracleCase *like, double room)
{
    stage_allow(stage, stage->level * (1 + room));
    return case_of(stage->oracle, like->row, like->matrix, like->state);
}

static bool fits(TidyStage *stage, const OracleCase *like, const Paths *moved, double room)
{
    OracleCase at = case_with_room(stage, like, room);
    return replay_reroutes(&stage->oracle->work->replay, &at.task, &(RouteSet){.paths = *moved}) ==
           REPLAY_FITS;
}

/* Reduces a whole routing to the commodities that differ from the normal routes. */
static void keep_moved(TidyStage *stage, const OracleCase *at, const RouteSet *preferred, Paths *paths)
{
    prefer_where_idle(at, preferred, paths);
    RouteSet *moved = case_reroutes(stage->oracle, at, paths);
    paths_clear(paths);
    paths_append(paths, &moved->paths, moved->paths.list.at, moved->paths.list.count);
    route_set_keep(&moved, NULL);
}

static bool try_lp(TidyStage *stage, const OracleCase *like, const RouteSet *preferred, Paths *moved)
{
    OracleCase at = case_with_room(stage, like, ROOM_FOR_SHORT_PATHS);
    Paths whole = {0};
    bool found = solve_shortest(stage, &at, preferred, &whole, moved);
    if (found) {
        keep_moved(stage, &at, preferred, moved);
        found = fits(stage, &at, moved, ROOM_FOR_SHORT_PATHS + ROOM_FOR_TINY_SHARES);
    }
    if (!found && whole.list.count) {
        paths_clear(moved);
        paths_append(moved, &whole, whole.list.at, whole.list.count);
        keep_moved(stage, &at, preferred, moved);
        found = fits(stage, &at, moved, ROOM_FOR_SHORT_PATHS);
    }
    paths_free(&whole);
    return found;
}

/* Goes on from `moved`. */
static bool try_rerouting(TidyStage *stage, const OracleCase *like, Paths *moved)
{
    OracleCase at = case_with_room(stage, like, ROOM_FOR_SHORT_PATHS);
    Rerouter *rerouter = stage->oracle->work->rerouter;
    RerouteGoal goal = {.start = moved,
                        .single = stage->oracle->setup.unsplittable,
                        .patience = REROUTE_PATIENCE,
                        .deadline = stage->oracle->setup.deadline};
    if (rules_of(stage->oracle, at.state)->diversified ||
        rerouter_run(rerouter, &at.task, goal) != REROUTE_FITS)
        return false;
    rerouter_paths(rerouter, moved);
    return fits(stage, &at, moved, ROOM_FOR_SHORT_PATHS);
}

static void take_fallback(TidyStage *stage, const OracleCase *at, const RouteSet *preferred, Paths *moved)
{
    RouteSet **row = routing_table_row(&stage->fallback, at->matrix == ANY_MATRIX ? 0 : at->matrix);
    route_set_merge(stage->demands, row[0], at->state ? row[at->state] : NULL, &stage->given[at->state],
                    moved);
    keep_moved(stage, at, preferred, moved);
}

/* Both return how many tiny shares are left. */
static int drop_tiny_shares(TidyStage *stage, const OracleCase *like, Paths *moved)
{
    OracleCase at = case_with_room(stage, like, ROOM_FOR_SHORT_PATHS + ROOM_FOR_TINY_SHARES);
    return remove_tiny_shares(stage->oracle->work->rerouter, &at.task, moved);
}

static int simplify(TidyStage *stage, const OracleCase *like, Paths *moved)
{
    OracleCase at = case_with_room(stage, like, ROOM_FOR_SHORT_PATHS);
    simplify_paths(stage->oracle->work->rerouter, &at.task, stage->length, stage->oracle->setup.deadline,
                   moved);
    return drop_tiny_shares(stage, like, moved);
}

/* Starts from the preferred routes in `moved`, which do not fit. */
static void search_routes(TidyStage *stage, const OracleCase *at, const RouteSet *preferred, Paths *moved)
{
    bool use_lp = !stage->oracle->setup.unsplittable && !stage->large;
    bool found = use_lp ? try_lp(stage, at, preferred, moved) : try_rerouting(stage, at, moved);
    int tiny = found ? simplify(stage, at, moved) : 0;
    if (found && !tiny)
        return;
    Paths other = {0};
    take_fallback(stage, at, preferred, &other);
    int other_tiny = simplify(stage, at, &other);
    if (!found ||
        (other_tiny < tiny && fits(stage, at, &other, ROOM_FOR_SHORT_PATHS + ROOM_FOR_TINY_SHARES))) {
        paths_clear(moved);
        paths_append(moved, &other, other.list.at, other.list.count);
    }
    paths_free(&other);
}

RouteSet *stage_route_case(TidyStage *stage, CaseRow *row, int matrix, int state, const RouteSet *shortest,
                           RouteSet *similar, bool search)
{
    OracleCase at = case_with_room(stage, &(OracleCase){.row = row, .matrix = matrix, .state = state}, 0);
    RouteSet *preferred = NULL, *result = NULL;
    Paths moved = {0}, whole = {0};
    bool shares = similar && fits(stage, &at, &similar->paths, ROOM_FOR_SHORT_PATHS + ROOM_FOR_TINY_SHARES);
    /* Under static routing a search that has been given up must end with the fallback, which fits every
     * matrix. */
    shares &= search || matrix != ANY_MATRIX;
    if (shares && (stage->large || !search)) {
        route_set_keep(&result, similar);
        return result;
    }
    if (state == 0) {
        route_set_keep(&preferred, row->normal);
    } else {
        route_set_merge(stage->demands, row->normal, NULL, &stage->given[state], &whole);
        stage_complete(stage, state, shortest, &whole);
        paths_append(&moved, &whole, whole.list.at, whole.list.count);
        preferred = route_set_new(stage->demands, &whole);
        keep_moved(stage, &at, preferred, &moved);
    }
    if (search && fits(stage, &at, &moved, ROOM_FOR_SHORT_PATHS)) {
        route_set_keep(&result, state == 0 ? preferred : NULL);
    } else if (shares) {
        route_set_keep(&result, similar);
    } else {
        if (search)
            search_routes(stage, &at, preferred, &moved);
        else
            take_fallback(stage, &at, preferred, &moved);
        if (!search &&
            (matrix != ANY_MATRIX || stage->oracle->active.matrices.count == stage->oracle->work->kept))
            drop_tiny_shares(stage, &at, &moved);
        route_set_merge(stage->demands, row->normal, &(RouteSet){.paths = moved}, &stage->given[state],
                        &whole);
        prefer_where_idle(&at, preferred, &whole);
        result =
            state == 0 ? route_set_new(stage->demands, &whole) : case_reroutes(stage->oracle, &at, &whole);
    }
    result = result ? result : route_set_of_reroutes(&moved);
    route_set_keep(&preferred, NULL);
    paths_free(&moved);
    paths_free(&whole);
    return result;
}

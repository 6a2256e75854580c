/*
 * The scheme applied to a series, matrix by matrix. A plan answers for every matrix of other traffic, but for
 * its own only where they lie in the polytope: a budget set, for one, leaves out the matrix of all peaks.
 */
#include "check/volume.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "routing/congestion.h"
#include "volume/member.h"

typedef struct {
    VolumePlan *plan;
    Check *check;
    Membership members;
    const Bundle **chosen;
    double *volumes, *load;
    bool *blamed; /* by commodity of the check, so that one missing route is one fault */
    Demands demands;
    RestrictedMaster *rmp; /* for a dynamic plan under other traffic */
    int outside;
    char *first_outside, *worst_excess;
    double excess; /* the greatest load / reservation */
} Replay;

static bool blame_pair(Replay *replay, int k, double volume, int matrix, const char *label)
{
    if (!replay->blamed[k])
        check_fault(replay->check, "pair %s has traffic of %s %s, but no route",
                    commodity_phrase(replay->check, k).text, number_brief(volume).text,
                    case_phrase(replay->check, matrix, label, NO_FAILURE).text);
    replay->blamed[k] = true;
    return false;
}

/*
 * Sets the loads, by the routes of the plan's own matrix `scope` if that is not negative. Returns a pair that
 * has traffic and no route, or -1.
 */
static int follow_routes(Replay *replay, const double *matrix, int count, int scope)
{
    const VolumePlan *plan = replay->plan;
    const Paths *paths = &plan->book.paths;
    int width = plan->polytope.width, stranded = -1;
    if (scope < 0) {
        split_matrix(&plan->split, matrix, width, replay->volumes);
        paths_load(&plan->paths, &plan->lanes.graph, replay->volumes, replay->load);
    } else {
        routes_choose(replay->check, &plan->book, scope, NO_FAILURE, replay->chosen);
        CLEAR(replay->load, plan->lanes.graph.lane_count);
    }
    for (int d = count - 1; d >= 0; d--) {
        const Bundle *bundle = scope < 0 ? NULL : replay->chosen[d];
        if (matrix[d] > 0 && !bundle && (d >= width || !plan->routed[d]))
            stranded = d;
        for (int i = 0; bundle && i < bundle->count; i++) {
            const Path *path = &paths->list.at[bundle->first + i];
            for (int h = 0; h < path->hops; h++)
                replay->load[plan->lanes.graph.arcs[path_arcs(paths, path)[h]].lane] +=
                    path->fraction * matrix[d];
        }
    }
    return stranded;
}

/* The lane whose load is furthest past its reservation, or -1. */
static int find_excess(const Replay *replay)
{
    const VolumePlan *plan = replay->plan;
    int worst = -1;
    for (int lane = 0; lane < plan->lanes.graph.lane_count; lane++)
        if (exceeds_reservation(plan, lane, replay->load[lane]) &&
            (worst < 0 ||
             replay->load[lane] * plan->reserved[worst] > replay->load[worst] * plan->reserved[lane]))
            worst = lane;
    return worst;
}

/*
 * Sets the loads to those of a routing that is found for the matrix. False where the time ran out undecided.
 */
static bool find_routing(Replay *replay, const double *matrix, int *stranded)
{
    const Graph *graph = &replay->plan->lanes.graph;
    Deadline deadline = replay->check->settings.limits.deadline;
    double enough = 1 + 0.5 * TOLERANCE_CHECK;
    if (deadline_passed(deadline))
        return false;
    Congestion congestion =
        congestion_solve(replay->rmp, graph, replay->plan->reserved, matrix, enough, INFINITY, deadline);
    *stranded = isinf(congestion.lower) ? rmp_unroutable(replay->rmp) : -1;
    if (isfinite(congestion.upper)) {
        Paths paths = {0};
        rmp_paths(replay->rmp, &paths);
        paths_load(&paths, graph, matrix, replay->load);
        paths_free(&paths);
    }
    return congestion.upper <= 1 + TOLERANCE_CHECK || congestion.lower > enough;
}

/* Whether the loads fit the reservations. Keeps the words for the worst that do not. */
static bool note_excess(Replay *replay, int matrix, const char *label, bool inside)
{
    const VolumePlan *plan = replay->plan;
    int lane = find_excess(replay);
    double excess = lane < 0 ? 0 : utilisation_of(replay->load[lane], plan->reserved[lane]);
    if (excess > replay->excess) {
        replay->excess = excess;
        free(replay->worst_excess);
        replay->worst_excess = text_format(
            "%s carries %s %s%s, and reserves %s", lane_text(&plan->lanes, lane).text,
            number_brief(replay->load[lane]).text, case_phrase(replay->check, matrix, label, NO_FAILURE).text,
            inside ? "" : ", which lies outside the polytope", number_brief(plan->reserved[lane]).text);
    }
    return lane < 0;
}

static bool is_inside(Replay *replay, const Traffic *traffic)
{
    const Check *check = replay->check;
    Error why;
    bool inside = membership_test(&replay->members, traffic->volumes, &why);
    for (int k = replay->plan->polytope.width; inside && k < check->demands.count; k++)
        if (traffic->volumes[k] > 0)
            inside = fail_with(&why, STATUS_NO, "the plan has no pair %s", commodity_phrase(check, k).text);
    if (!inside && !replay->outside++)
        replay->first_outside = text_format("matrix %d (%s): %s", traffic->cursor.position + 1,
                                            traffic->cursor.matrix.label, why.message);
    return inside;
}

static void replay_matrix(Replay *replay, const Traffic *traffic)
{
    Check *check = replay->check;
    int matrix = traffic->cursor.position;
    const char *label = traffic->cursor.matrix.label;
    bool is_own = check->traffic == check->stream, inside = is_inside(replay, traffic);
    int scope = is_own && replay->plan->scheme == SCHEME_DYNAMIC ? matrix : SCOPE_EVERY;
    int stranded = follow_routes(replay, traffic->volumes, check->demands.count, scope);
    bool fits = stranded < 0 && find_excess(replay) < 0;
    if (!fits && is_own && !inside) {
        check->excused++;
        return;
    }
    if (!fits && replay->rmp && !find_routing(replay, traffic->volumes, &stranded)) {
        check->undecided++;
        return;
    }
    check->fullest[matrix] = loads_record(check, check->worst, replay->load, matrix, NO_FAILURE);
    check->overloaded += stranded >= 0
                             ? !blame_pair(replay, stranded, traffic->volumes[stranded], matrix, label)
                             : !note_excess(replay, matrix, label, inside);
}

/* Under other traffic, the proof for a dynamic plan's hull is still its own routes. */
static void replay_own_routes(Replay *replay)
{
    const Series *series = &replay->plan->series;
    for (int t = 0; t < series->count; t++) {
        const double *matrix = series_row(series, t);
        int stranded = follow_routes(replay, matrix, series->width, t);
        if (stranded >= 0 || find_excess(replay) >= 0) {
            check_fault(replay->check, "the plan's routes do not carry its own matrix %d (%s)", t + 1,
                        series->labels[t]);
            return;
        }
    }
}

static void report(Replay *replay)
{
    Check *check = replay->check;
    int count = check->traffic->matrices.count;
    if (replay->worst_excess)
        check_fault(check, "a reservation is overloaded: %s", replay->worst_excess);
    if (replay->outside)
        PUSH(check->remarks, text_format("%d of %d %s %s outside the polytope; the first is %s",
                                         replay->outside, count, plural(count, "matrix", "matrices"),
                                         plural(replay->outside, "lies", "lie"), replay->first_outside));
    else
        PUSH(check->remarks, text_copy("Every matrix lies in the polytope"));
    if (check->excused)
        PUSH(check->remarks,
             text_format("The plan does not carry %d of them, and was not made to; the table leaves "
                         "those out",
                         check->excused));
}

bool apply_scheme(VolumePlan *plan, Error *error)
{
    Check *check = plan->check;
    bool searches = plan->scheme == SCHEME_DYNAMIC && check->traffic != check->stream;
    Replay replay = {.plan = plan,
                     .check = check,
                     .members = membership_new(&plan->polytope),
                     .chosen = NEW(const Bundle *, check->demands.count),
                     .volumes = NEW(double, 2 * plan->polytope.width),
                     .load = NEW(double, plan->lanes.graph.lane_count),
                     .blamed = NEW(bool, check->demands.count),
                     .demands = check->demands};
    replay.demands.graph = &plan->lanes.graph;
    if (searches) {
        replay.rmp = rmp_new(&replay.demands);
        replay_own_routes(&replay);
    }
    Traffic traffic = traffic_open(check);
    while (traffic_next(&traffic))
        replay_matrix(&replay, &traffic);
    report(&replay);
    check->source = searches ? LOADS_SEARCHED : LOADS_REPLAYED;
    rmp_free(replay.rmp);
    membership_free(&replay.members);
    void *arrays[] = {replay.chosen, replay.volumes,       replay.load,
                      replay.blamed, replay.first_outside, replay.worst_excess};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return traffic_close(&traffic, error);
}

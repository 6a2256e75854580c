/*
 * The scheme applied to a series, matrix by matrix. A plan answers for every matrix of other traffic, but for
 * its own only where they lie in the polytope: a budget set, for one, leaves out the matrix of all peaks.
 */
#include "check/volume.h"

#include "base/message.h"
#include "base/number.h"
#include "check/search.h"

typedef struct {
    VolumePlan *plan;
    Check *check;
    const Bundle **chosen;
    double *load;         /* by lane, with the overflow arcs */
    Ints unrouted;        /* the commodities of this matrix that have traffic and no route */
    MatrixSearch *search; /* for a dynamic plan under other traffic */
    int outside;
    char *first_outside, *worst_excess;
    double excess; /* the greatest load / reservation */
} SchemeReplay;

static void apply_shares(SchemeReplay *replay, const double *matrix, int count)
{
    const VolumePlan *plan = replay->plan;
    for (int lane = 0; lane < plan->graph.lane_count; lane++) {
        const LaneShares *shares = &plan->shares[lane];
        replay->load[lane] = 0;
        for (const LaneShare *share = shares->at; share < shares->at + shares->count; share++)
            replay->load[lane] += share_load(plan, share, matrix[share->pair]);
    }
    replay->unrouted.count = 0;
    for (int k = 0; k < count; k++)
        if (matrix[k] > 0 && (k >= plan->polytope.width || !plan->routed[k]))
            PUSH(replay->unrouted, k);
}

/* By a dynamic plan's routes for its own matrix at this position. */
static void apply_routes(SchemeReplay *replay, const double *matrix, int position)
{
    const VolumePlan *plan = replay->plan;
    const Paths *paths = &plan->book.paths;
    routes_choose(replay->check, &plan->book, position, NORMAL_STATE, replay->chosen);
    CLEAR(replay->load, plan->graph.lane_count);
    replay->unrouted.count = 0;
    for (int d = 0; d < plan->polytope.width; d++) {
        const Bundle *bundle = replay->chosen[d];
        if (matrix[d] > 0 && !bundle)
            PUSH(replay->unrouted, d);
        for (int i = 0; bundle && i < bundle->count; i++) {
            const Path *path = &paths->list.at[bundle->first + i];
            for (int h = 0; h < path->hops; h++)
                replay->load[plan->graph.arcs[path_arcs(paths, path)[h]].lane] += path->fraction * matrix[d];
        }
    }
}

/* The lane whose load is furthest past its reservation, or -1. */
static int find_excess(const SchemeReplay *replay)
{
    const VolumePlan *plan = replay->plan;
    int worst = -1;
    for (int lane = 0; lane < plan->graph.lane_count; lane++)
        if (exceeds_reservation(plan, lane, replay->load[lane]) &&
            (worst < 0 ||
             replay->load[lane] * plan->reserved[worst] > replay->load[worst] * plan->reserved[lane]))
            worst = lane;
    return worst;
}

/* Keeps the words for the worst load that exceeds its reservation. */
static void note_excess(SchemeReplay *replay, int matrix, bool inside)
{
    const VolumePlan *plan = replay->plan;
    int lane = find_excess(replay);
    double excess = lane < 0 ? 0 : utilisation_of(replay->load[lane], plan->reserved[lane]);
    if (excess <= replay->excess)
        return;
    replay->excess = excess;
    free(replay->worst_excess);
    replay->worst_excess = text_format(
        "%s carries %s %s%s, and reserves %s", reservation_phrase(plan, lane).text,
        number_brief(replay->load[lane]).text, case_phrase(replay->check, matrix, NORMAL_STATE).text,
        inside ? "" : ", which lies outside the polytope", number_brief(plan->reserved[lane]).text);
}

/* Once the reservations are proven, a matrix that does not fit them lies outside, if only by rounding. */
static bool is_inside(SchemeReplay *replay, const double *volumes, int matrix, bool fits)
{
    const Check *check = replay->check;
    const StatedPolytope *polytope = &replay->plan->polytope;
    Error why;
    bool inside = (polytope->is_hull && check->traffic == check->stream) ||
                  stated_polytope_holds(polytope, volumes, &why);
    for (int k = polytope->width; inside && k < check->demands.count; k++)
        if (volumes[k] > 0)
            inside = fail_with(&why, STATUS_NO, "the plan has no pair %s", commodity_phrase(check, k).text);
    if (inside && !fits && replay->plan->proven && !polytope->is_hull)
        inside = fail_with(&why, STATUS_NO, "it lies just beyond a limit");
    if (!inside && !replay->outside++)
        replay->first_outside =
            text_format("matrix %d (%s): %s", matrix + 1, check->labels.at[matrix], why.message);
    return inside;
}

static MatrixOutcome search_routing(SchemeReplay *replay, const double *volumes, int matrix)
{
    MatrixVerdict verdict =
        matrix_search_settle(replay->search, matrix, volumes, NORMAL_STATE, 0, (Deadline){0});
    if (vector_max(verdict.load, replay->plan->graph.lane_count) > 0)
        COPY(replay->load, verdict.load, replay->plan->graph.lane_count);
    replay->unrouted.count = 0;
    for (int i = 0; i < verdict.stranded->count; i++)
        PUSH(replay->unrouted, verdict.stranded->at[i]);
    return verdict.outcome;
}

static void route_matrix(SchemeReplay *replay, BlockLoads *loads, int i)
{
    Check *check = replay->check;
    int matrix = loads->block->first + i;
    const double *volumes = loads->block->rows + (size_t)i * (size_t)check->demands.count;
    bool is_own = check->traffic == check->stream;
    if (is_own && check->rules.routing == ROUTING_DYNAMIC)
        apply_routes(replay, volumes, matrix);
    else
        apply_shares(replay, volumes, check->demands.count);
    bool overloads = find_excess(replay) >= 0, fits = !overloads && !replay->unrouted.count;
    bool inside = is_inside(replay, volumes, matrix, fits);
    check->left_out[matrix] = !fits && is_own && !inside;
    check->left_out_count += check->left_out[matrix];
    loads->outcome[i] = !fits && replay->search ? search_routing(replay, volumes, matrix)
                        : overloads             ? MATRIX_OVERLOADED
                                                : MATRIX_CARRIED;
    if (loads->outcome[i] == MATRIX_OVERLOADED && !check->left_out[matrix])
        note_excess(replay, matrix, inside);
    for (int j = 0; j < replay->unrouted.count; j++)
        block_loads_lose(loads, replay->unrouted.at[j], i, i + 1, "no route");
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        loads->load[(size_t)lane * (size_t)loads->block->stride + (size_t)i] = replay->load[lane];
}

static void route_block(void *context, int worker, BlockLoads *loads)
{
    (void)worker;
    for (int i = 0; i < loads->block->count; i++)
        route_matrix(context, loads, i);
}

/* Under other traffic, the proof for a dynamic plan's hull is still its own routes. */
static void replay_own_routes(SchemeReplay *replay)
{
    const Series *series = &replay->plan->polytope.points;
    for (int t = 0; t < series->count; t++) {
        apply_routes(replay, series_row(series, t), t);
        if (replay->unrouted.count || find_excess(replay) >= 0) {
            check_fault(replay->check, "the plan's routes do not carry its own matrix %d (%s)", t + 1,
                        series->labels[t]);
            return;
        }
    }
}

static void report(SchemeReplay *replay, const LostTraffic *losses)
{
    Check *check = replay->check;
    int count = check->traffic->matrices.count;
    long long faults = check->fault_count;
    count_outcomes(check);
    blame_losses(check, losses);
    if (replay->worst_excess)
        check_fault(check, "a reservation is overloaded: %s", replay->worst_excess);
    if (check->falls_short && check->fault_count == faults)
        check_fault(check, "no routing within the reservations carries %d of the matrices",
                    check->overloaded);
    if (replay->outside)
        PUSH(check->remarks, text_format("%d of %d %s %s outside the polytope; the first is %s",
                                         replay->outside, count, plural(count, "matrix", "matrices"),
                                         plural(replay->outside, "lies", "lie"), replay->first_outside));
    else
        PUSH(check->remarks, text_copy("Every matrix lies in the polytope"));
    if (check->left_out_count)
        PUSH(check->remarks,
             text_format(
                 "The plan does not carry %d of them, and was not made to; the worst loads leave those out",
                 check->left_out_count));
}

bool apply_scheme(VolumePlan *plan, Error *error)
{
    Check *check = plan->check;
    SchemeReplay replay = {.plan = plan,
                           .check = check,
                           .chosen = NEW(const Bundle *, check->demands.count),
                           .load = NEW(double, plan->graph.lane_count)};
    /* A search applies the utilisation limit, which the reservations have kept to already. */
    double *capacity = CLONE(plan->reserved, plan->graph.lane_count);
    vector_scale(capacity, 1 / check_limit(check, NORMAL_STATE), plan->graph.lane_count);
    if (check->rules.routing == ROUTING_DYNAMIC && check->traffic != check->stream) {
        replay.search = matrix_search_new(check, &plan->graph, capacity, NULL);
        replay_own_routes(&replay);
    }
    LostTraffic *losses = NEW(LostTraffic, check->demands.count);
    LoadModel model = {.route = route_block, .context = &replay, .workers = 1, .judges = true};
    bool ok = loads_gather(check, &model, &check->loads, losses, error);
    report(&replay, losses);
    check->source = replay.search ? LOADS_SEARCHED : LOADS_REPLAYED;
    matrix_search_free(replay.search);
    void *arrays[] = {
        replay.chosen, replay.load, replay.unrouted.at, replay.first_outside, replay.worst_excess,
        losses,        capacity};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return ok;
}

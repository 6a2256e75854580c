#include "check/fitter.h"

#include <limits.h>

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"
#include "routing/pricer.h"

enum { ROUTINGS_KEPT = 12, METRICS_KEPT = 12, PLAN_ROUTINGS_TRIED = 1000 };

/* One matrix, while it is being settled. */
typedef struct {
    int matrix;
    const double *volumes;
    bool polished;
    double aim;          /* a routing this good needs no improving */
    double lower, upper; /* of the least utilisation; Fitter.load is that of `upper` */
    bool unsplit;        /* proven not to fit on single paths */
} Case;

Fitter fitter_new(const Situation *situation, const RouteBook *book)
{
    int lanes = situation->check->graph.lane_count;
    Fitter fitter = {.situation = situation,
                     .book = book,
                     .worst = NEW(WorstLoad, lanes),
                     .load = NEW(double, lanes),
                     .trial = NEW(double, lanes)};
    Paths first = {0};
    if (situation_complete(situation, &(Paths){0}, &first))
        PUSH(fitter.routings, first);
    else
        paths_free(&first);
    return fitter;
}

void fitter_free(Fitter *fitter)
{
    for (int i = 0; i < fitter->routings.count; i++)
        paths_free(&fitter->routings.at[i]);
    for (int i = 0; i < fitter->metrics.count; i++)
        free(fitter->metrics.at[i]);
    free(fitter->routings.at);
    free(fitter->metrics.at);
    free(fitter->worst);
    free(fitter->load);
    free(fitter->trial);
    refutation_free(&fitter->refuted);
}

static bool improves(Fitter *fitter, Case *at, const Paths *routing)
{
    double utilisation = situation_load(fitter->situation, routing, at->volumes, fitter->trial);
    if (utilisation >= at->upper)
        return false;
    double *load = fitter->trial;
    fitter->trial = fitter->load;
    fitter->load = load;
    at->upper = utilisation;
    return true;
}

static void promote_routing(Fitter *fitter, int position)
{
    Paths routing = fitter->routings.at[position];
    memmove(fitter->routings.at + 1, fitter->routings.at, (size_t)position * sizeof routing);
    fitter->routings.at[0] = routing;
}

/* Afterwards the best one is the first. */
static void try_routings(Fitter *fitter, Case *at)
{
    int best = -1;
    for (int i = 0; i < fitter->routings.count && at->upper > at->aim; i++)
        if (improves(fitter, at, &fitter->routings.at[i]))
            best = i;
    if (best > 0)
        promote_routing(fitter, best);
}

/* Remembers the routing if it keeps to the rules, and is the best so far for this matrix. */
static void offer_routing(Fitter *fitter, Case *at, const Paths *found)
{
    Paths whole = {0};
    if (!situation_complete(fitter->situation, found, &whole) || !improves(fitter, at, &whole)) {
        paths_free(&whole);
        return;
    }
    if (fitter->routings.count == ROUTINGS_KEPT)
        paths_free(&fitter->routings.at[--fitter->routings.count]);
    PUSH(fitter->routings, whole);
    promote_routing(fitter, fitter->routings.count - 1);
}

static bool is_refuted(const Fitter *fitter, const Case *at)
{
    return at->unsplit || check_exceeds(fitter->situation->check, at->lower);
}

static void try_metrics(Fitter *fitter, Case *at)
{
    for (int i = 0; i < fitter->metrics.count; i++)
        at->lower = greater(at->lower,
                            vector_dot(fitter->metrics.at[i], at->volumes, fitter->situation->demands.count));
}

static void keep_metric(Fitter *fitter, const double *lengths)
{
    const Situation *situation = fitter->situation;
    int count = situation->demands.count;
    double supply = 0;
    for (int lane = 0; lane < situation->check->graph.lane_count; lane++) {
        fitter->trial[lane] = situation->capacity[lane] > 0 ? lengths[lane] : INFINITY;
        if (situation->capacity[lane] > 0 && lengths[lane] > 0)
            supply += lengths[lane] * situation->capacity[lane];
    }
    Metric metric = NEW(double, count);
    Pricer *pricer = pricer_new(&situation->demands);
    pricer_all(pricer, fitter->trial, metric);
    pricer_free(pricer);
    for (int k = 0; k < count; k++)
        metric[k] = supply > 0 && isfinite(metric[k]) ? metric[k] / supply : 0;
    if (fitter->metrics.count == METRICS_KEPT) {
        free(fitter->metrics.at[0]);
        memmove(fitter->metrics.at, fitter->metrics.at + 1, (size_t)--fitter->metrics.count * sizeof metric);
    }
    PUSH(fitter->metrics, metric);
}

/* Whether this matrix is now the worst that does not fit. */
static bool note_refutation(Fitter *fitter, const Case *at, int stranded)
{
    Refutation *refuted = &fitter->refuted;
    double least = greater(at->lower, fitter->situation->check->rules.max_utilization);
    if (least <= refuted->least)
        return false;
    refuted->least = least;
    refuted->matrix = at->matrix;
    refuted->failure = fitter->situation->failure;
    refuted->stranded = stranded;
    refuted->unsplit = !check_exceeds(fitter->situation->check, at->lower);
    refuted->narrow.count = 0;
    return true;
}

static void solve_split(Fitter *fitter, Case *at)
{
    const Situation *situation = fitter->situation;
    const Check *check = situation->check;
    RestrictedMaster *rmp = rmp_new(&situation->demands);
    if (fitter->routings.count)
        rmp_suggest(rmp, &fitter->routings.at[0]);
    double hopeless = at->polished ? INFINITY : check->rules.max_utilization * (1 + TOLERANCE_CHECK);
    Congestion congestion = congestion_solve(rmp, &check->graph, situation->capacity, at->volumes, at->aim,
                                             hopeless, check->settings.limits.deadline);
    if (rmp_has_solution(rmp)) {
        Paths found = {0};
        rmp_paths(rmp, &found);
        offer_routing(fitter, at, &found);
        paths_free(&found);
    }
    if (isfinite(congestion.lower))
        at->lower = greater(at->lower, congestion.lower);
    if (check_exceeds(check, congestion.lower)) {
        keep_metric(fitter, rmp_bound_lengths(rmp));
        try_metrics(fitter, at);
        if (note_refutation(fitter, at, -1))
            refutation_set_lanes(&fitter->refuted, check, rmp_bound_lengths(rmp));
    }
    rmp_free(rmp);
}

static void solve_unsplit(Fitter *fitter, Case *at, long effort, Deadline deadline)
{
    const Situation *situation = fitter->situation;
    Single *single = single_new(&situation->demands);
    double *allowed = situation_allowed(situation);
    Paths found = {0};
    SingleAnswer answer =
        single_route(single, allowed, at->volumes, fitter->routings.count ? &fitter->routings.at[0] : NULL,
                     effort, deadline, &found);
    if (answer == SINGLE_YES)
        offer_routing(fitter, at, &found);
    at->unsplit = answer == SINGLE_NO;
    paths_free(&found);
    free(allowed);
    single_free(single);
}

/* The routings that the plan has for its own matrices, from the one at the same position on. */
static void try_book(Fitter *fitter, Case *at)
{
    const Check *check = fitter->situation->check;
    const Paths *paths = &fitter->book->paths;
    int count = fitter->book->bundles.count ? check->stream->matrices.count : 0;
    const Bundle **chosen = NEW(const Bundle *, check->demands.count);
    Paths found = {0};
    for (int i = 0; i < count && i < PLAN_ROUTINGS_TRIED && at->upper > at->aim; i++) {
        routes_choose(check, fitter->book, (at->matrix + i) % count, fitter->situation->failure, chosen);
        paths_clear(&found);
        for (int k = 0; k < check->demands.count; k++)
            for (int p = 0; chosen[k] && p < chosen[k]->count; p++) {
                const Path *path = &paths->list.at[chosen[k]->first + p];
                paths_add(&found, k, path->fraction, path_arcs(paths, path), path->hops);
            }
        offer_routing(fitter, at, &found);
    }
    paths_free(&found);
    free(chosen);
}

/* Whether solving could change the verdict, or the worst utilisation of the series. */
static bool is_open(const Fitter *fitter, const Case *at)
{
    if (!is_refuted(fitter, at))
        return at->upper > at->aim;
    return at->polished && at->upper > fitter->least * (1 + TOLERANCE_HEADROOM);
}

static void solve(Fitter *fitter, Case *at)
{
    Deadline deadline = fitter->situation->check->settings.limits.deadline;
    if (!fitter->situation->unsplittable) {
        solve_split(fitter, at);
        return;
    }
    solve_unsplit(fitter, at, SINGLE_EFFORT_USUAL, deadline);
    if (is_open(fitter, at))
        try_book(fitter, at);
    if (at->upper > at->aim)
        solve_split(fitter, at); /* for its bound */
    if (is_open(fitter, at))
        solve_unsplit(fitter, at, LONG_MAX / 4, deadline_share(deadline, 0.5));
}

Fit fitter_settle(Fitter *fitter, int matrix, const double *volumes, Deadline polish)
{
    const Check *check = fitter->situation->check;
    Case at = {.matrix = matrix, .volumes = volumes, .aim = search_target(check), .upper = INFINITY};
    int stranded = situation_stranded(fitter->situation, volumes);
    if (stranded >= 0) {
        at.lower = INFINITY;
        note_refutation(fitter, &at, stranded);
        return (Fit){FIT_REFUTED, INFINITY};
    }
    at.polished = !check->rules.unsplittable && !deadline_passed(polish);
    if (at.polished)
        at.aim = lesser(at.aim, fitter->least * (1 + TOLERANCE_HEADROOM));
    try_routings(fitter, &at);
    if (at.upper > at.aim)
        try_metrics(fitter, &at);
    if (is_open(fitter, &at) && !deadline_passed(check->settings.limits.deadline))
        solve(fitter, &at);
    fitter->least = greater(fitter->least, at.lower);
    if (isfinite(at.upper))
        loads_record(check, fitter->worst, fitter->load, matrix, fitter->situation->failure);
    Fit fit = {FIT_CARRIED, isfinite(at.upper) ? at.upper : 0};
    if (check_exceeds(check, at.upper))
        fit.verdict = is_refuted(fitter, &at) ? FIT_REFUTED : FIT_UNDECIDED;
    if (fit.verdict == FIT_REFUTED)
        note_refutation(fitter, &at, -1);
    return fit;
}

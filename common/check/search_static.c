/*
 * One routing for all matrices, in each situation:
 *
 *     minimise    z
 *     subject to  sum over commodities k of volume(t, k) share(k, lane) <= z capacity(lane)
 *                 for each lane and matrix t
 *
 * Each round replays the routing under every matrix, and adds the rows of each lane's worst one.
 */
#include "check/search.h"

#include "base/message.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"

typedef struct {
    Check *check;
    Situation situation;
    RestrictedMaster *rmp;
    int *scenario; /* by matrix: its position in the restricted master, plus 1 */
    Paths routing;
    double lower, upper;
    Refutation refuted;

    /* Of `routing`, from the last replay. */
    WorstLoad *worst;
    double *fullest; /* by matrix */
} Search;

static bool replay(Search *search, Error *error)
{
    const Check *check = search->check;
    double *load = NEW(double, check->graph.lane_count);
    CLEAR(search->worst, check->graph.lane_count);
    search->upper = 0;
    Traffic traffic = traffic_open(check);
    while (traffic_next(&traffic)) {
        int matrix = traffic.cursor.position, failure = search->situation.failure;
        int stranded = situation_stranded(&search->situation, traffic.volumes);
        if (stranded >= 0 && search->refuted.stranded < 0) {
            search->refuted = (Refutation){INFINITY, matrix, failure, stranded,
                                           .label = text_copy(traffic.cursor.matrix.label)};
            search->lower = INFINITY;
        }
        search->fullest[matrix] = situation_load(&search->situation, &search->routing, traffic.volumes, load);
        loads_record(check, search->worst, load, matrix, failure);
        if (stranded >= 0)
            search->fullest[matrix] = INFINITY;
        search->upper = greater(search->upper, search->fullest[matrix]);
    }
    free(load);
    return traffic_close(&traffic, error);
}

/* Makes it the routing, if it keeps to the rules. */
static bool adopt(Search *search, const Paths *found)
{
    Paths whole = {0};
    bool valid = situation_complete(&search->situation, found, &whole);
    paths_free(valid ? &search->routing : &whole);
    if (valid)
        search->routing = whole;
    return valid;
}

/* Makes every lane that is fuller than the bound hold its worst matrix. *added counts the new rows. */
static bool add_loads(Search *search, int *added, Error *error)
{
    int lanes = search->check->graph.lane_count;
    Traffic traffic = traffic_open(search->check);
    while (traffic_next(&traffic)) {
        int matrix = traffic.cursor.position;
        for (int lane = 0; lane < lanes; lane++) {
            const WorstLoad *worst = &search->worst[lane];
            if (worst->matrix != matrix ||
                utilisation_of(worst->load, search->situation.capacity[lane]) <= search->lower)
                continue;
            if (!search->scenario[matrix])
                search->scenario[matrix] = rmp_add_scenario(search->rmp, traffic.volumes) + 1;
            *added += rmp_add_load(search->rmp, lane, search->scenario[matrix] - 1, false);
        }
    }
    return traffic_close(&traffic, error);
}

static bool is_settled(const Search *search, Deadline polish)
{
    const Check *check = search->check;
    if (isinf(search->lower) || deadline_passed(check->settings.limits.deadline))
        return true;
    bool decided = !check_exceeds(check, search->upper) || check_exceeds(check, search->lower);
    return decided && (deadline_passed(polish) || search->upper <= search->lower * (1 + TOLERANCE_HEADROOM));
}

static bool solve_split(Search *search, Deadline polish, Error *error)
{
    const Check *check = search->check;
    RmpGoal goal = rmp_goal(check->settings.limits.deadline);
    Paths found = {0};
    bool ok = true;
    congestion_state(search->rmp, &check->graph, search->situation.capacity);
    while (ok && !is_settled(search, polish)) {
        int added = 0;
        ok = add_loads(search, &added, error);
        if (!added)
            break;
        goal.enough = search->lower;
        rmp_solve(search->rmp, &goal);
        search->lower = greater(search->lower, rmp_bound(search->rmp));
        if (!rmp_has_solution(search->rmp))
            break;
        rmp_paths(search->rmp, &found);
        if (!adopt(search, &found))
            break;
        ok = ok && replay(search, error);
    }
    if (isfinite(search->lower) && check_exceeds(check, search->lower)) {
        search->refuted.least = search->lower;
        refutation_set_lanes(&search->refuted, check, rmp_bound_lengths(search->rmp));
    }
    paths_free(&found);
    return ok;
}

/* Split traffic only gives a bound here. Afterwards the routing is on single paths again. */
static bool solve_unsplit(Search *search, Error *error)
{
    search->situation.unsplittable = false;
    bool ok = solve_split(search, (Deadline){0}, error);
    search->situation.unsplittable = true;
    if (!ok || search->refuted.least > 0)
        return ok;
    SingleAnswer answer;
    Paths found = {0};
    ok = search_unsplit(&search->situation, &answer, &found, error);
    if (answer != SINGLE_YES || !adopt(search, &found))
        adopt(search, &(Paths){0});
    if (answer == SINGLE_NO) {
        search->refuted.least = search->check->rules.max_utilization;
        search->refuted.unsplit = true;
    }
    paths_free(&found);
    return ok && replay(search, error);
}

static void conclude(const Search *search, bool valid)
{
    Check *check = search->check;
    check->refuted |= search->refuted.least > 0;
    if (search->refuted.least > 0)
        refutation_report(&search->refuted, check);
    else if (!valid || check_exceeds(check, search->upper))
        check->undecided = check->traffic->matrices.count;
    if (isfinite(search->lower))
        check->least = greater(check->least, search->lower);
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        if (search->worst[lane].load > check->worst[lane].load)
            check->worst[lane] = search->worst[lane];
    vector_raise(check->fullest, search->fullest, check->traffic->matrices.count);
}

static bool search_situation(Check *check, int failure, Deadline polish, Error *error)
{
    Search search = {.check = check,
                     .scenario = NEW(int, check->traffic->matrices.count),
                     .refuted = {.matrix = SCOPE_EVERY, .failure = failure, .stranded = -1},
                     .worst = NEW(WorstLoad, check->graph.lane_count),
                     .fullest = NEW(double, check->traffic->matrices.count)};
    situation_init(&search.situation, check, failure);
    search.rmp = rmp_new(&search.situation.demands);
    bool valid = adopt(&search, &(Paths){0}), ok = replay(&search, error);
    if (ok && !check->rules.unsplittable)
        ok = solve_split(&search, polish, error);
    else if (ok && check_exceeds(check, search.upper))
        ok = solve_unsplit(&search, error);
    conclude(&search, valid);
    rmp_free(search.rmp);
    situation_free(&search.situation);
    refutation_free(&search.refuted);
    paths_free(&search.routing);
    free(search.scenario);
    free(search.worst);
    free(search.fullest);
    return ok;
}

bool search_static(Check *check, Error *error)
{
    Deadline polish = search_polish(check);
    bool ok = true;
    for (int failure = NO_FAILURE; ok && failure < failure_count(check); failure++)
        if (failure_matters(check, failure))
            ok = search_situation(check, failure, polish, error);
    check->source = LOADS_SEARCHED;
    return ok;
}

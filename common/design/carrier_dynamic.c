/* Dynamic routing: each matrix in each state is a problem of its own. Routings already found go first. */
#include "design/carrier.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

static void set_limits(Carrier *carrier, int state, double give)
{
    const Graph *graph = &carrier->problem->graph;
    int own, count;
    const int *failed = problem_failed_links(carrier->problem, state, &own, &count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        carrier->limit[lane] = carrier->capacity[lane] * (1 + TOLERANCE_LOAD) + give;
    for (int i = 0; i < count; i++) {
        const GraphLink *link = &graph->links[failed[i]];
        carrier->limit[link->lane] = carrier->limit[link->lane + (link->model == LINKS_BIDIRECTED)] = 0;
    }
}

static bool serves(Carrier *carrier, const Routes *routes, int matrix, Question question)
{
    return routes && (routes->single || !question.single) &&
           carrier_replay(carrier, routes, matrix, carrier->limit);
}

/* Leaves the LP's routing in *found, whether or not it fits. */
static Verdict solve_split(Carrier *carrier, int matrix, int state, Question question, Routes **found)
{
    /* The strict LP is the smaller, but its cut says less about links that are not in use. */
    for (int attempt = 0; attempt <= (question.give == 0); attempt++) {
        bool strict = question.give == 0 && (attempt == 0) != question.open_first;
        RestrictedMaster *rmp = carrier_state_problem(carrier, state, strict);
        rmp_add_matrix(rmp, series_row(carrier->problem->series, matrix));
        RmpGoal goal = carrier_goal(carrier, question.give);
        RmpStatus status = rmp_solve(rmp, &goal);
        routes_keep(found, NULL);
        if (status == RMP_STOPPED)
            break;
        if (rmp_has_solution(rmp) && (rmp_bound(rmp) <= 0 || question.open_first)) {
            *found = carrier_take_routes(carrier, rmp);
            if (carrier_replay(carrier, *found, matrix, carrier->limit))
                return VERDICT_CARRIED;
        }
        if (carrier_refuse(carrier, rmp, status, matrix, state, strict, question.all))
            return VERDICT_REFUSED;
    }
    return VERDICT_UNKNOWN;
}

/* Replaces the routing in *found, which fits but splits, and serves as a start. */
static Verdict solve_single(Carrier *carrier, int matrix, int state, Routes **found)
{
    const DesignProblem *problem = carrier->problem;
    double *capacity = CLONE(carrier->limit, problem->graph.lane_count);
    vector_scale(capacity, 1 / (1 + TOLERANCE_LOAD), problem->graph.lane_count);
    Paths paths = {0};
    SingleAnswer answer = single_route(carrier->single, capacity, series_row(problem->series, matrix),
                                       &(*found)->paths, SINGLE_EFFORT_USUAL, carrier->deadline, &paths);
    free(capacity);
    carrier->work += answer == SINGLE_UNDECIDED ? 30.0 * SINGLE_EFFORT_USUAL
                                                : 300.0 * problem->demands.count * problem->graph.arc_count;
    routes_keep(found, NULL);
    if (answer == SINGLE_YES) {
        *found = routes_new(&problem->demands, &paths);
        return carrier_replay(carrier, *found, matrix, carrier->limit) ? VERDICT_CARRIED : VERDICT_UNKNOWN;
    }
    carrier->refused_matrix = matrix;
    carrier->refused_state = state;
    return answer == SINGLE_NO ? VERDICT_REFUSED : VERDICT_UNKNOWN;
}

/*
 * *own holds a routing to try first, and gets the one that serves. `normal` is the matrix's before a failure.
 */
static Verdict check_case(Carrier *carrier, int matrix, int state, Question question, Routes *normal,
                          Routes **own)
{
    set_limits(carrier, state, question.give);
    if (serves(carrier, *own, matrix, question))
        return VERDICT_CARRIED;
    if (state > 0 && serves(carrier, normal, matrix, question)) {
        routes_keep(own, normal);
        return VERDICT_CARRIED;
    }
    for (int i = 0; i < RECENT_ROUTES; i++) {
        Routes *recent = carrier->recent[state * RECENT_ROUTES + i];
        if (recent != *own && serves(carrier, recent, matrix, question)) {
            routes_keep(own, recent);
            carrier_remember(carrier, state, recent);
            return VERDICT_CARRIED;
        }
    }
    Routes *found = NULL;
    Verdict verdict = solve_split(carrier, matrix, state, question, &found);
    if (verdict == VERDICT_CARRIED && question.single && !found->single)
        verdict = solve_single(carrier, matrix, state, &found);
    if (verdict == VERDICT_CARRIED) {
        routes_keep(own, found);
        carrier_remember(carrier, state, found);
    } else {
        carrier->load_known &= found && carrier_replay(carrier, found, matrix, NULL);
    }
    routes_keep(&found, NULL);
    return verdict;
}

/* The published strategies take the matrices by size or in a fixed random order. */
static void order_cases(Carrier *carrier)
{
    const DesignProblem *problem = carrier->problem;
    double *keys = NEW(double, carrier->cases.count);
    for (int c = 0; c < carrier->cases.count; c++) {
        int matrix = carrier->working.at[c / problem->states.count];
        Random place = {carrier->random.state + (uint64_t)matrix};
        keys[c] = problem->rules.order == ORDER_SIZE ? problem->totals[matrix] : random_real(&place);
    }
    sort_descending(keys, carrier->cases.count, carrier->cases.at);
    free(keys);
}

static Verdict check_working(Carrier *carrier, Question question)
{
    const DesignProblem *problem = carrier->problem;
    Separation separation = problem->rules.separation;
    int states = problem->states.count, count = carrier->cases.count, refused = 0;
    if (separation != SEPARATION_RECENT)
        order_cases(carrier);
    int first = separation == SEPARATION_CONTINUE ? carrier->next_case : 0;
    question.all = false;
    for (int i = 0; i < count; i++) {
        int at = (first + i) % count, c = carrier->cases.at[at];
        Routes *own = carrier->last.at[c];
        Verdict verdict = check_case(carrier, carrier->working.at[c / states], c % states, question,
                                     carrier->last.at[c - c % states], &own);
        carrier->last.at[c] = own;
        if (verdict == VERDICT_CARRIED)
            continue;
        if (separation == SEPARATION_RECENT) {
            COPY(carrier->cases.at + 1, carrier->cases.at, at);
            carrier->cases.at[0] = c;
        }
        carrier->next_case = at + 1;
        refused += verdict == VERDICT_REFUSED;
        if (verdict == VERDICT_UNKNOWN || refused >= question.metrics) {
            carrier->load_known &= i == count - 1 && verdict != VERDICT_UNKNOWN;
            return refused ? VERDICT_REFUSED : VERDICT_UNKNOWN;
        }
    }
    return refused ? VERDICT_REFUSED : VERDICT_CARRIED;
}

/* Largest first, since those fail soonest. */
static Verdict check_all(Carrier *carrier, Question question)
{
    const DesignProblem *problem = carrier->problem;
    size_t states = (size_t)problem->states.count, count = states * (size_t)problem->series->count;
    int checked = carrier->working.count;
    carrier->proof = (Proof){count, NEW(Routes *, count)};
    for (int i = 0; i < problem->series->count; i++) {
        int matrix = carrier->by_size[i], place = carrier->working_place[matrix];
        Routes **own = carrier->proof.routes + (size_t)matrix * states;
        for (int state = 0; state < problem->states.count; state++) {
            if (place >= 0 && place < checked) {
                routes_keep(&own[state], carrier->last.at[place * problem->states.count + state]);
                continue;
            }
            Verdict verdict = i % 256 == 255 && deadline_passed(carrier->deadline)
                                  ? VERDICT_UNKNOWN
                                  : check_case(carrier, matrix, state, question, own[0], &own[state]);
            if (verdict == VERDICT_CARRIED)
                continue;
            if (carrier->working.count == checked)
                carrier_add_working(carrier, matrix);
            carrier->load_known = false;
            return verdict;
        }
    }
    return VERDICT_CARRIED;
}

Verdict carrier_check_dynamic(Carrier *carrier, Question question)
{
    Verdict verdict = check_working(carrier, question);
    return verdict == VERDICT_CARRIED && question.all ? check_all(carrier, question) : verdict;
}

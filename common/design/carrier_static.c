/*
 * Static routing: one LP for all matrices, whose rows, a lane and a matrix each, are added as they are found
 * violated. Its dual gives a length for each lane and matrix, and so a cut that no single matrix could.
 */
#include "design/carrier.h"

#include "base/tolerance.h"
#include "base/vector.h"

typedef struct {
    Carrier *carrier;
    const int *supply; /* by link: what adds to its capacity, or -1. NULL where supply 0 adds to every lane */
    Ints scenario;     /* by working matrix: the restricted master's, or -1 */
    Reals loads;       /* by working matrix */
} Joint;

static bool add_load(Joint *joint, RestrictedMaster *rmp, int lane, int place)
{
    const Carrier *carrier = joint->carrier;
    RESERVE(joint->scenario, place + 1);
    while (joint->scenario.count <= place)
        joint->scenario.at[joint->scenario.count++] = -1;
    if (joint->scenario.at[place] < 0)
        joint->scenario.at[place] =
            rmp_add_scenario(rmp, series_row(carrier->problem->series, carrier->working.at[place]));
    return rmp_add_load(rmp, lane, joint->scenario.at[place], true);
}

/* Fills in joint->loads, and returns the place of the greatest. */
static int worst_working(Joint *joint, RestrictedMaster *rmp, int lane)
{
    Carrier *carrier = joint->carrier;
    const Terms *shares = rmp_shares(rmp, lane);
    int count = carrier->working.count, worst = 0;
    RESERVE(joint->loads, count);
    CLEAR(joint->loads.at, count);
    for (int i = 0; i < shares->count; i++)
        vector_add(joint->loads.at, shares->at[i].value,
                   carrier->by_pair + (size_t)shares->at[i].index * (size_t)carrier->stride, count);
    carrier->work += shares->count * (count + 30);
    for (int i = 1; i < count; i++)
        worst = joint->loads.at[i] > joint->loads.at[worst] ? i : worst;
    return worst;
}

static double allowed_load(const Joint *joint, const RestrictedMaster *rmp, int lane)
{
    int supply = joint->supply ? joint->supply[joint->carrier->problem->graph.lane_link[lane]] : 0;
    return (joint->carrier->capacity[lane] + (supply < 0 ? 0 : rmp_supply(rmp, supply))) *
           (1 + 0.75 * TOLERANCE_LOAD);
}

static int add_violated_loads(void *context, RestrictedMaster *rmp, bool *stop)
{
    Joint *joint = context;
    const DesignProblem *problem = joint->carrier->problem;
    int added = 0;
    *stop = false;
    for (int lane = 0; lane < problem->graph.lane_count; lane++) {
        if (joint->carrier->capacity[lane] >= problem->total)
            continue;
        int worst = worst_working(joint, rmp, lane);
        if (joint->loads.at[worst] > allowed_load(joint, rmp, lane))
            added += add_load(joint, rmp, lane, worst);
    }
    return added;
}

/* Starts from the rows that bound last time, and leaves those that bind now. */
static RmpStatus solve_joint(Carrier *carrier, RestrictedMaster *rmp, const int *supply, RmpGoal goal)
{
    const DesignProblem *problem = carrier->problem;
    Joint joint = {.carrier = carrier, .supply = supply};
    rmp_add_scenario(rmp, problem->peak); /* no load uses it; it makes every pair with traffic need a route */
    for (int i = 0; i < carrier->binding.count; i++)
        add_load(&joint, rmp, carrier->binding.at[i].index, (int)carrier->binding.at[i].value);
    goal.extend = add_violated_loads;
    goal.context = &joint;
    RmpStatus status = rmp_solve(rmp, &goal);
    carrier->binding.count = 0;
    for (int lane = 0; lane < problem->graph.lane_count && rmp_has_solution(rmp); lane++) {
        int place = worst_working(&joint, rmp, lane);
        double worst = joint.loads.at[place];
        for (int i = 0; i < joint.scenario.count; i++)
            if (i == place || (joint.scenario.at[i] >= 0 && joint.loads.at[i] > worst * (1 - TOLERANCE_CUT)))
                PUSH(carrier->binding, (Term){lane, i});
    }
    free(joint.scenario.at);
    free(joint.loads.at);
    return status;
}

static bool fits_working(Carrier *carrier, const Routes *routes, const double *limit)
{
    CLEAR(carrier->load, routes->lane_count);
    for (int i = 0; i < carrier->working.count; i++)
        if (!carrier_replay(carrier, routes, carrier->working.at[i], limit))
            return false;
    return true;
}

/* Where some matrix overloads a lane, the one that does so most becomes a working one. */
static bool fits_all(Carrier *carrier, const Routes *routes)
{
    const Series *series = carrier->problem->series;
    int *worst = NEW(int, routes->lane_count);
    bool fits = true;
    CLEAR(carrier->load, routes->lane_count);
    for (int t = 0; t < series->count; t++) {
        if (!routes_fit(routes, series_row(series, t), NULL, carrier->trial)) {
            fits = false;
            continue;
        }
        for (int lane = 0; lane < routes->lane_count; lane++)
            if (carrier->trial[lane] > carrier->load[lane]) {
                carrier->load[lane] = carrier->trial[lane];
                worst[lane] = t;
            }
    }
    carrier->work += series->count * (3.0 * routes->paths.arcs.count + 20 * routes->lane_count);
    for (int lane = 0; lane < routes->lane_count; lane++)
        if (carrier->load[lane] > carrier->limit[lane]) {
            carrier_add_working(carrier, worst[lane]);
            fits = false;
        }
    free(worst);
    return fits;
}

bool carrier_replay_latest(Carrier *carrier)
{
    carrier_forget_answer(carrier);
    if (!fits_working(carrier, carrier->recent[0], NULL))
        return false;
    for (int lane = 0; lane < carrier->problem->graph.lane_count; lane++)
        carrier->limit[lane] = carrier->load[lane] * (1 + TOLERANCE_LOAD);
    fits_all(carrier, carrier->recent[0]);
    return true;
}

static bool accept(Carrier *carrier, Routes *routes, Question question)
{
    if (!routes || (question.single && !routes->single) || !fits_working(carrier, routes, carrier->limit) ||
        (question.all && !fits_all(carrier, routes)))
        return false;
    carrier->proof = (Proof){1, NEW(Routes *, 1)};
    routes_keep(&carrier->proof.routes[0], routes);
    carrier_remember(carrier, 0, routes);
    return true;
}

static Verdict solve_once(Carrier *carrier, Question question, bool strict)
{
    RestrictedMaster *rmp = carrier_state_problem(carrier, 0, strict);
    RmpStatus status = solve_joint(carrier, rmp, NULL, carrier_goal(carrier, question.give));
    Routes *routes = rmp_has_solution(rmp) ? carrier_take_routes(carrier, rmp) : NULL;
    Verdict verdict = VERDICT_CARRIED;
    if (!accept(carrier, routes, question)) {
        verdict =
            carrier_refuse(carrier, rmp, status, -1, 0, strict, false) ? VERDICT_REFUSED : VERDICT_UNKNOWN;
        carrier->load_known = routes && fits_working(carrier, routes, NULL);
    }
    routes_keep(&routes, NULL);
    return verdict;
}

Verdict carrier_check_static(Carrier *carrier, Question question)
{
    for (int lane = 0; lane < carrier->problem->graph.lane_count; lane++)
        carrier->limit[lane] = carrier->capacity[lane] * (1 + TOLERANCE_LOAD) + question.give;
    for (int i = 0; i < RECENT_ROUTES; i++)
        if (accept(carrier, carrier->recent[i], question))
            return VERDICT_CARRIED;
    for (int strict = 0; strict <= (question.give == 0) && !deadline_passed(carrier->deadline);) {
        int known = carrier->working.count;
        Verdict verdict = solve_once(carrier, question, strict);
        if (verdict != VERDICT_UNKNOWN)
            return verdict;
        strict += carrier->working.count == known;
    }
    carrier->load_known = false;
    return VERDICT_UNKNOWN;
}

static void state_relaxation(Carrier *carrier, const double *unit_cost, int *supply)
{
    const DesignProblem *problem = carrier->problem;
    RestrictedMaster *rmp = carrier->rmps[0];
    rmp_reset(rmp);
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        double installed = problem->links[e].installed, more = offers_most_capacity(problem, e) - installed;
        Term lanes[] = {{link->lane, 1}, {link->lane + 1, 1}};
        Terms amounts = {lanes, link->model == LINKS_BIDIRECTED ? 2 : 1, 2};
        for (int i = 0; i < amounts.count; i++) {
            carrier->capacity[lanes[i].index] = installed;
            rmp_set_capacity(rmp, lanes[i].index, installed);
            if (installed + more <= 0)
                rmp_close_lane(rmp, lanes[i].index);
        }
        supply[e] = more > 0 ? rmp_add_supply(rmp, unit_cost[e], more, &amounts) : -1;
    }
}

bool carrier_relax(Carrier *carrier, const double *unit_cost, double gap)
{
    const DesignProblem *problem = carrier->problem;
    RestrictedMaster *rmp = carrier->rmps[0];
    int *supply = NEW(int, problem->graph.link_count);
    carrier_forget_answer(carrier);
    state_relaxation(carrier, unit_cost, supply);
    RmpGoal goal = rmp_goal(carrier->deadline);
    goal.gap = gap;
    RmpStatus status = solve_joint(carrier, rmp, supply, goal);
    free(supply);
    if (!rmp_has_solution(rmp))
        return false;
    if (problem->rules.routing == ROUTING_STATIC || problem->series->count == 1)
        carrier_refuse(carrier, rmp, status, -1, 0, false, false);
    Routes *routes = carrier_take_routes(carrier, rmp);
    carrier_remember(carrier, 0, routes);
    bool routed = fits_working(carrier, routes, NULL);
    if (routed && problem->one_routing) {
        for (int lane = 0; lane < problem->graph.lane_count; lane++)
            carrier->limit[lane] = carrier->load[lane] * (1 + TOLERANCE_LOAD);
        fits_all(carrier, routes);
    }
    routes_keep(&routes, NULL);
    return routed;
}

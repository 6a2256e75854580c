/*
 * Designs for splittable static routing from lightpath/relaxation.h. A dive rounds the lanes that are nearest
 * a whole number and solves again, until all are whole. Later dives start from the best design, with only the
 * lanes at a few nodes set free.
 */
#include "lightpath/method.h"

#include "base/random.h"
#include "base/sort.h"
#include "base/vector.h"
#include "lightpath/relaxation.h"

/* Rounds of the relaxation: at the root, after each rounding, and to make the loads exact at the end. */
enum { ROOT_ROUNDS = 200, DIVE_ROUNDS = 4, LAST_ROUNDS = 30 };

/* Dives without a gain before giving up, and the nodes that each sets free. */
enum { PATIENCE = 2, FREE_NODES = 3 };

/* In about seconds: the most for everything. */
#define DIVE_EFFORT 18

/* In lightpaths: loads and values that are off by less count as right, until the end. */
#define ROUGH 1e-2
#define WHOLE 1e-3

/* A penalty in the objective above this means that the limits leave no routing. */
#define OVERLOADED 0.05

/* Of the fractional lanes, in one step; and the same where the root takes much of the effort. */
#define ROUNDED_SHARE 0.1
#define HURRIED_SHARE 0.4

typedef struct {
    const LightpathProblem *problem;
    LightpathSolution *solution;
    StaticRelaxation *relaxation;
    double *least, *most; /* by lane */
    double share;         /* of the fractional lanes, rounded in one step */
    bool only_up;         /* rounding down has failed in this dive */
    Random random;
} Dive;

/*
 * About the seconds that the root takes. The rows that bind grow with the lanes, and slowly with the
 * matrices. Where few pairs fill half a lightpath, nearly all take detours, and the LP takes many more
 * rounds.
 */
static double root_effort(const Mesh *mesh)
{
    double mean =
        vector_sum(series_row(&mesh->series, mesh_largest_matrix(mesh)), mesh->series.width) / mesh->lanes;
    return pow(mesh->lanes / 110.0, 3) * pow(0.3 + 0.12 * log2(mesh->series.count), 2.7) *
           lesser(greater(0.5 / mean, 1), 5);
}

static void limit(Dive *dive, int lane, double least, double most)
{
    relaxation_limit(dive->relaxation, lane, dive->least[lane] = least, dive->most[lane] = most);
}

/* False where every lane is whole. */
static bool round_some(Dive *dive)
{
    int lanes = dive->problem->mesh->lanes, *order = NEW(int, lanes), fractional = 0;
    const double *y = relaxation_lightpaths(dive->relaxation);
    double *distance = NEW(double, lanes);
    for (int lane = 0; lane < lanes; lane++) {
        double nearest = fabs(y[lane] - rint(y[lane]));
        distance[lane] = nearest <= WHOLE ? INFINITY : dive->only_up ? ceil(y[lane]) - y[lane] : nearest;
        fractional += isfinite(distance[lane]);
    }
    sort_ascending(distance, lanes, order);
    for (int i = 0; i < fractional && i < 1 + dive->share * fractional; i++) {
        int lane = order[i];
        double whole = dive->only_up ? ceil(y[lane]) : rint(y[lane]);
        limit(dive, lane, whole > y[lane] ? whole : dive->least[lane],
              whole > y[lane] ? dive->most[lane] : whole);
    }
    free(order);
    free(distance);
    return fractional > 0;
}

static bool is_promising(const Dive *dive)
{
    return relaxation_objective(dive->relaxation) < dive->solution->topology.total - 0.5;
}

/* The oracle mends what rounding has left of the relaxation's routing. */
static void take_design(Dive *dive)
{
    const LightpathProblem *problem = dive->problem;
    const Mesh *mesh = problem->mesh;
    double *lightpaths = NEW(double, mesh->lanes);
    for (int lane = 0; lane < mesh->lanes; lane++)
        lightpaths[lane] = ceil(relaxation_lightpaths(dive->relaxation)[lane] - WHOLE);
    Oracle *oracle = topology_oracle(mesh, problem->model, problem->limits.seed, problem->limits.deadline);
    Paths routing = {0};
    relaxation_routing(dive->relaxation, &routing);
    oracle_suggest(oracle, ANY_MATRIX, &routing);
    if (topology_grow(oracle, (OracleQuery){.all = true, .measure = EXCESS_TOTAL}, lightpaths))
        topology_keep_better(&dive->solution->topology, topology_of_oracle(mesh, oracle, lightpaths));
    oracle_free(oracle);
    free(lightpaths);
}

static bool is_overloaded(const Dive *dive)
{
    return relaxation_objective(dive->relaxation) >
           vector_sum(relaxation_lightpaths(dive->relaxation), dive->problem->mesh->lanes) + OVERLOADED;
}

/* Solves again. Where the upper limits have left too little, they all go, and the dive rounds only up from
 * there. */
static bool solve_step(Dive *dive, int rounds, double violation)
{
    bool going = relaxation_solve(dive->relaxation, rounds, violation);
    if (going && is_overloaded(dive))
        going = relaxation_solve(dive->relaxation, DIVE_ROUNDS, violation);
    if (!going || !is_overloaded(dive))
        return going;
    for (int lane = 0; lane < dive->problem->mesh->lanes; lane++)
        limit(dive, lane, dive->least[lane], INFINITY);
    dive->only_up = true;
    return relaxation_solve(dive->relaxation, rounds, violation);
}

/* False once the effort or the time is spent. */
static bool dive_once(Dive *dive)
{
    bool going = true, exact = false;
    dive->only_up = false;
    while (going && is_promising(dive)) {
        bool whole = !round_some(dive);
        if (whole && exact)
            break;
        going = whole ? solve_step(dive, LAST_ROUNDS, 0.5 * TOLERANCE_LOAD)
                      : solve_step(dive, DIVE_ROUNDS, ROUGH);
        exact = whole;
    }
    if (is_promising(dive))
        take_design(dive);
    return going;
}

static void free_some_nodes(Dive *dive)
{
    const Mesh *mesh = dive->problem->mesh;
    bool *chosen = NEW(bool, mesh->nodes);
    for (int i = 0; i < FREE_NODES; i++)
        chosen[random_below(&dive->random, mesh->nodes)] = true;
    for (int lane = 0; lane < mesh->lanes; lane++) {
        bool is_free = chosen[mesh->graph.arcs[lane].tail] || chosen[mesh->graph.arcs[lane].head];
        double kept = dive->solution->topology.lightpaths[lane];
        limit(dive, lane, is_free ? 0 : kept, is_free ? INFINITY : kept);
    }
    free(chosen);
}

static void dive_repeatedly(Dive *dive)
{
    const LightpathProblem *problem = dive->problem;
    const VirtualTopology *best = &dive->solution->topology;
    vector_fill(dive->most, INFINITY, problem->mesh->lanes);
    for (int failures = 0; !problem_is_over(problem, dive->solution);) {
        double before = best->total;
        bool going = dive_once(dive);
        failures = best->total < before ? 0 : failures + 1;
        if (!going || failures >= PATIENCE * problem->effort)
            return;
        free_some_nodes(dive);
        if (!relaxation_solve(dive->relaxation, 2 * DIVE_ROUNDS, ROUGH))
            return;
    }
}

void bound_and_dive(const LightpathProblem *problem, LightpathSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    double effort = DIVE_EFFORT * problem->effort;
    if (2 * root_effort(mesh) > effort || problem_is_over(problem, solution))
        return;
    Dive dive = {problem,
                 solution,
                 relaxation_new(mesh, effort, problem->limits.deadline),
                 NEW(double, mesh->lanes),
                 NEW(double, mesh->lanes),
                 5 * root_effort(mesh) > effort ? HURRIED_SHARE : ROUNDED_SHARE,
                 false,
                 {problem->limits.seed}};
    solution->is_relaxed = relaxation_solve(dive.relaxation, ROOT_ROUNDS, ROUGH);
    solution_raise_bound(solution, relaxation_bound(dive.relaxation));
    if (solution->is_relaxed && !problem->model.unsplittable)
        dive_repeatedly(&dive);
    relaxation_free(dive.relaxation);
    free(dive.least);
    free(dive.most);
}

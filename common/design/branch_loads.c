/*
 * Branching for single paths under dynamic routing. No metric inequality cuts off capacities that carry a
 * matrix on split paths alone. But each link's load is then a sum of whole volumes, so it moves in steps.
 *
 * First widen the capacities, link by link, as far as the node's bounds allow and the matrix still fails, as
 * in a combinatorial Benders cut (Codato and Fischetti, 2006). If all links reach their bounds, the node is
 * infeasible. Otherwise branch on whether one that did not takes the next load at which the matrix fits.
 */
#include "design/worker.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_STEPS = 12 };

/* A load this much below another is a different one to the oracle. */
#define STEP (4 * TOLERANCE_LOAD)

typedef struct {
    const DesignProblem *problem;
    Oracle *oracle;
    const double *volumes;
    int state;
    double *capacity, *load; /* by lane */
    Paths paths;
} FailingMatrix;

static void set_capacity(FailingMatrix *matrix, int e, double capacity)
{
    const GraphLink *link = &matrix->problem->graph.links[e];
    matrix->capacity[link->lane] = matrix->capacity[link->lane + (link->model == LINKS_BIDIRECTED)] =
        capacity;
}

/* With this capacity on link e. After a yes, *required is what the routing takes of it. */
static OracleStatus route_with(FailingMatrix *matrix, int e, double capacity, double *required)
{
    const DesignProblem *problem = matrix->problem;
    const GraphLink *link = &problem->graph.links[e];
    set_capacity(matrix, e, capacity);
    OracleStatus status = oracle_route(matrix->oracle, matrix->capacity, matrix->volumes, matrix->state,
                                       (OracleQuery){.single = true}, &matrix->paths);
    if (status == ORACLE_FEASIBLE) {
        paths_load(&matrix->paths, &problem->graph, matrix->volumes, matrix->load);
        *required =
            greater(matrix->load[link->lane], matrix->load[link->lane + (link->model == LINKS_BIDIRECTED)]) /
            problem->states.at[matrix->state].utilization;
    }
    return status;
}

/* The least load of link e at which the matrix fits, or nearly. It fails at `low` and fits at `high`. */
static double least_load(FailingMatrix *matrix, int e, double low, double high)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        bool just_below = step % 2 == 0;
        double capacity = just_below ? high * (1 - STEP) : (low + high) / 2;
        if (route_with(matrix, e, capacity, &high) == ORACLE_FEASIBLE)
            continue;
        if (just_below)
            break;
        low = capacity;
    }
    return high;
}

static double upper_bound(const DesignWorker *worker, int column)
{
    return tableau_column(&worker->mip->lp, column)->upper * worker->master->load_unit;
}

bool branch_on_loads(DesignWorker *worker, Oracle *oracle, const LastRefusal *refusal, int first,
                     Branching *branching)
{
    const DesignProblem *problem = worker->problem;
    const Graph *graph = &problem->graph;
    if (refusal->matrix == ANY_MATRIX)
        return false;
    FailingMatrix matrix = {problem,
                            oracle,
                            series_row(problem->series, refusal->matrix),
                            refusal->state,
                            NEW(double, graph->lane_count),
                            NEW(double, graph->lane_count),
                            {{0}, {0}}};
    for (int e = 0; e < graph->link_count; e++)
        set_capacity(&matrix, e, lesser(refusal->capacity[e], upper_bound(worker, first + e)));
    bool infeasible = true;
    int chosen = -1;
    double fitting = 0;
    for (int e = 0; e < graph->link_count; e++) {
        double most = upper_bound(worker, first + e), required = 0;
        OracleStatus status =
            most > refusal->capacity[e] ? route_with(&matrix, e, most, &required) : ORACLE_INFEASIBLE;
        if (status == ORACLE_INFEASIBLE)
            continue;
        infeasible = false;
        set_capacity(&matrix, e, refusal->capacity[e]);
        if (status == ORACLE_FEASIBLE && required > refusal->capacity[e]) {
            chosen = e;
            fitting = required;
        }
    }
    if (chosen >= 0) {
        double load = least_load(&matrix, chosen, refusal->capacity[chosen], fitting),
               unit = worker->master->load_unit;
        const Variable *column = tableau_column(&worker->mip->lp, first + chosen);
        branching->down = greater(column->lower, load * (1 - STEP) / unit);
        branching->up = lesser(column->upper, load / unit);
        if (branching->up > column->lower && branching->down < column->upper)
            branching->column = first + chosen;
    }
    paths_free(&matrix.paths);
    free(matrix.capacity);
    free(matrix.load);
    return infeasible;
}

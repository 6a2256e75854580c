#include "igp/flow_bound.h"

#include "base/sort.h"
#include "base/vector.h"
#include "igp/fullest_cut.h"
#include "routing/congestion.h"

#define LP_EFFORT_A_PAIR 4e3 /* the least with which an LP gets anywhere */
#define MOST_CUT_EFFORT 1e8  /* in one state */

enum { MOST_MATRICES = 24 }; /* for which LPs are solved in one state */

typedef struct {
    const IgpProblem *problem;
    const double *metric;
    Deadline deadline;
    double effort, work; /* the LPs count their own */
    Demands demands;
    RestrictedMaster *rmp; /* made when first needed */
    int *by_target;        /* the pairs */

    const FailureState *state;
    double *capacity; /* by lane, in that state */
    double *prices;   /* by pair */
    double *lengths;  /* by lane: those of the best bound so far */
    double best;
} Bounder;

static bool is_spent(const Bounder *bounder)
{
    return bounder->work + (bounder->rmp ? rmp_work(bounder->rmp) : 0) >= bounder->effort ||
           deadline_passed(bounder->deadline);
}

static void enter_state(Bounder *bounder, int s)
{
    const Graph *graph = bounder->problem->graph;
    bounder->state = &bounder->problem->states->at[s];
    for (int lane = 0; lane < graph->lane_count; lane++) {
        int e = graph->lane_link[lane];
        bool up = bounder->metric[graph->links[e].arc] < INFINITY &&
                  !failure_state_has_link_down(bounder->state, e);
        bounder->capacity[lane] = up ? bounder->problem->capacity[e] : 0;
    }
}

/* Sets each pair's distance under the lengths, and returns the sum of capacity x length. */
static double set_prices(Bounder *bounder, const double *lengths)
{
    const IgpProblem *problem = bounder->problem;
    const Graph *graph = problem->graph;
    double *length = NEW(double, graph->arc_count), *distance = NEW(double, graph->node_count), supply = 0;
    int *order = NEW(int, graph->node_count);
    HeapEntry *room = NEW(HeapEntry, graph->arc_count + 2);
    for (int a = 0; a < graph->arc_count; a++) {
        double capacity = bounder->capacity[graph->arcs[a].lane];
        length[a] = capacity <= 0 ? (double)INFINITY : isinf(capacity) ? 0 : lengths[graph->arcs[a].lane];
    }
    for (int lane = 0; lane < graph->lane_count; lane++)
        supply += isinf(bounder->capacity[lane]) ? 0 : bounder->capacity[lane] * lengths[lane];
    for (int i = 0, target = -1; i < problem->series->width; i++) {
        int k = bounder->by_target[i];
        const Pair *pair = &problem->network->pairs.at[k];
        if (pair->target != target) {
            equal_cost_distances(problem->adjacency, length, target = pair->target, distance, order, room);
            bounder->work += 16.0 * graph->arc_count;
        }
        bool counts = distance[pair->source] < INFINITY && !failure_state_excuses(bounder->state, k);
        bounder->prices[k] = counts ? distance[pair->source] : 0;
    }
    free(length);
    free(distance);
    free(order);
    free(room);
    return supply;
}

/* Applies the lengths to every matrix. */
static void try_lengths(Bounder *bounder, const double *lengths)
{
    const Series *series = bounder->problem->series;
    double supply = set_prices(bounder, lengths), before = bounder->best;
    for (int t = 0; supply > 0 && t < series->count; t++)
        bounder->best = greater(bounder->best,
                                vector_dot(bounder->prices, series_row(series, t), series->width) / supply);
    if (bounder->best > before && lengths != bounder->lengths)
        COPY(bounder->lengths, lengths, bounder->problem->graph->lane_count);
    bounder->work += (double)series->count * series->width / 2;
}

/* Cuts are quick to find, and often give the whole bound. */
static void try_cuts(Bounder *bounder, const Adjacency *pairs, const double *volumes, const Ints *seeds)
{
    const Graph *graph = bounder->problem->graph;
    double *lengths = NEW(double, graph->lane_count);
    double each = 6.0 * graph->node_count * graph->node_count + 8.0 * pairs->graph->link_count;
    double affordable = lesser(bounder->effort - bounder->work, MOST_CUT_EFFORT) / each;
    int count = (int)lesser(greater(affordable, 1), seeds->count);
    if (fullest_cut(bounder->problem->adjacency, bounder->capacity, pairs, volumes, seeds->at, count,
                    lengths))
        try_lengths(bounder, lengths);
    bounder->work += count * each;
    free(lengths);
}

static int stop_when_spent(void *context, RestrictedMaster *rmp, bool *stop)
{
    (void)rmp;
    *stop = is_spent(context);
    return 0;
}

static void try_flow(Bounder *bounder, const double *volumes)
{
    if (bounder->work + LP_EFFORT_A_PAIR * bounder->demands.count > bounder->effort)
        return;
    if (!bounder->rmp)
        bounder->rmp = rmp_new(&bounder->demands);
    rmp_reset(bounder->rmp);
    congestion_state(bounder->rmp, bounder->problem->graph, bounder->capacity);
    rmp_add_matrix(bounder->rmp, volumes);
    RmpGoal goal = rmp_goal(bounder->deadline);
    goal.extend = stop_when_spent;
    goal.context = bounder;
    goal.enough = bounder->best * (1 + TOLERANCE_LOAD);
    if (rmp_solve(bounder->rmp, &goal) != RMP_UNROUTABLE && rmp_bound(bounder->rmp) > bounder->best)
        try_lengths(bounder, rmp_bound_lengths(bounder->rmp));
}

static void add_once(Ints *list, int item)
{
    for (int i = 0; i < list->count; i++)
        if (list->at[i] == item)
            return;
    PUSH(*list, item);
}

/* What a simulation suggests: its fullest states, the ends of its fullest links, and their worst matrices. */
typedef struct {
    int *states;
    Ints nodes, matrices;
} Suspects;

static Suspects suspects_new(const IgpProblem *problem, const Simulation *simulation)
{
    int links = problem->graph->link_count, states = problem->states->count, *order = NEW(int, links);
    double *fill = NEW(double, links + states);
    Suspects suspects = {NEW(int, states), {0}, {0}};
    for (int s = 0; s < states; s++)
        fill[s] = simulation->states[s].utilization;
    sort_descending(fill, states, suspects.states);
    for (int e = 0; e < links; e++)
        fill[e] = simulation->links[e].need > 0 ? simulation->links[e].need / problem->capacity[e] : 0;
    sort_descending(fill, links, order);
    for (int i = 0; i < links; i++) {
        add_once(&suspects.nodes, problem->graph->links[order[i]].a);
        add_once(&suspects.nodes, problem->graph->links[order[i]].b);
        if (suspects.matrices.count < MOST_MATRICES)
            add_once(&suspects.matrices, simulation->links[order[i]].cause.matrix);
    }
    free(order);
    free(fill);
    return suspects;
}

static const double *traffic_of(const Bounder *bounder, int matrix, double *room)
{
    const Series *series = bounder->problem->series;
    return failure_state_traffic(bounder->state, series_row(series, matrix), series->width, room);
}

/* The best bound over the states from `first` up to `end`. No state can give more than its simulation. */
static double bound_states(Bounder *bounder, const Simulation *simulation, const Suspects *suspects,
                           const Adjacency *pairs, int first, int end)
{
    const IgpProblem *problem = bounder->problem;
    double *room = NEW(double, problem->series->width), effort = bounder->effort;
    bounder->best = 0;
    for (int pass = -1; pass <= suspects->matrices.count; pass++) {
        bounder->effort = pass < 0 ? (effort + bounder->work) / 2 : effort;
        for (int i = 0; i < problem->states->count; i++) {
            int s = suspects->states[i];
            StatePeak peak = simulation->states[s];
            if (s < first || s >= end || (pass > 0 && suspects->matrices.at[pass - 1] == peak.matrix))
                continue;
            if (peak.utilization <= bounder->best * (1 + TOLERANCE_LOAD) ||
                (bounder->best > 0 && is_spent(bounder)))
                break;
            enter_state(bounder, s);
            int matrix = pass > 0 ? suspects->matrices.at[pass - 1] : peak.matrix;
            if (pass < 0 && s > 0 && bounder->best == 0)
                try_lengths(bounder, bounder->lengths);
            if (pass < 0)
                try_cuts(bounder, pairs, traffic_of(bounder, matrix, room), &suspects->nodes);
            else
                try_flow(bounder, traffic_of(bounder, matrix, room));
        }
    }
    free(room);
    return bounder->best;
}

FlowBound igp_flow_bound(const IgpProblem *problem, const double *metric, const Simulation *simulation,
                         double effort, Deadline deadline)
{
    const Network *network = problem->network;
    int lanes = problem->graph->lane_count, width = network->pairs.count, states = problem->states->count;
    GraphLink *ends = NEW(GraphLink, width);
    for (int k = 0; k < width; k++)
        ends[k] =
            (GraphLink){network->pairs.at[k].source, network->pairs.at[k].target, .model = LINKS_DIRECTED};
    Graph pair_graph = graph_new(network->nodes.count, ends, width);
    Adjacency pairs = adjacency_new(&pair_graph);
    Suspects suspects = suspects_new(problem, simulation);
    double share = states > 1 ? 0.4 : 1;
    Bounder bounder = {problem,
                       metric,
                       deadline_share(deadline, share),
                       effort * share,
                       .demands = demands_of_pairs(problem->graph, network),
                       .by_target = NEW(int, width),
                       .capacity = NEW(double, lanes),
                       .prices = NEW(double, width),
                       .lengths = NEW(double, lanes)};
    for (int k = 0; k < width; k++)
        bounder.by_target[k] = pairs.in[k].arc;
    FlowBound bound = {.normal = bound_states(&bounder, simulation, &suspects, &pairs, 0, 1)};
    bounder.effort = effort;
    bounder.deadline = deadline;
    bound.failure = bound_states(&bounder, simulation, &suspects, &pairs, 1, states);
    bound.fill = greater(bound.normal / problem->states->at[0].utilization,
                         bound.failure / problem->states->at[states - 1].utilization);
    if (bounder.rmp)
        rmp_free(bounder.rmp);
    demands_free(&bounder.demands);
    adjacency_free(&pairs);
    graph_free(&pair_graph);
    void *arrays[] = {ends,
                      bounder.by_target,
                      bounder.capacity,
                      bounder.prices,
                      bounder.lengths,
                      suspects.states,
                      suspects.nodes.at,
                      suspects.matrices.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return bound;
}

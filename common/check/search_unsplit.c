/*
 * One path for each commodity, the same in every matrix. Grooming looks for such a routing, and enumeration
 * settles small cases. They take turns, each turn longer than the last.
 */
#include "check/search.h"

#include "base/sort.h"
#include "base/vector.h"
#include "routing/groom.h"

/* Enumeration recurses once a hop, so it is kept to cases where commodities x nodes is at most this. */
enum { MOST_DEPTH = 20000 };

/* Of the first turn: grooming's effort, and enumeration's arithmetic operations. */
#define FIRST_EFFORT 0.01
#define FIRST_WORK 2e6

typedef struct {
    Demands demands; /* with the rules that hold in the state */
    const Graph *graph;
    const Series *series;
    double *allowed; /* by lane */
    int *order;      /* the commodities that have traffic, the largest first */
    int count;
    double scale; /* the greatest volume */

    double *load;  /* by lane, then matrix */
    int *next_arc; /* by place in `order`, then node: the arc by which the path leaves it, plus 1 */
    double work;   /* that is left; below 0 once the enumeration has given up */
} Unsplit;

static Purchase penalty(void *context, int link, double need)
{
    const Unsplit *search = context;
    double allowed = search->allowed[search->graph->links[link].lane];
    if (need <= allowed)
        return (Purchase){0, allowed};
    return (Purchase){allowed > 0 ? 0.1 + (need - allowed) / search->scale : INFINITY, need};
}

/* Adds the commodity to the lane, or takes it off. True if the lane then holds every matrix. */
static bool shift(Unsplit *search, int k, int lane, double sign)
{
    double *load = search->load + (size_t)lane * (size_t)search->series->count, worst = 0;
    for (int t = 0; t < search->series->count; t++) {
        load[t] += sign * series_row(search->series, t)[k];
        worst = greater(worst, load[t]);
    }
    search->work -= 8 + search->series->count;
    return worst <= search->allowed[lane];
}

static bool place_from(Unsplit *search, int place);

static bool extend(Unsplit *search, int place, int node, int hops)
{
    const Graph *graph = search->graph;
    int k = search->order[place], *next_arc = search->next_arc + place * graph->node_count;
    const Commodity *commodity = &search->demands.commodities[k];
    if (node == commodity->target)
        return place_from(search, place + 1);
    if (commodity->hops && hops == commodity->hops)
        return false;
    for (int i = graph->out_start[node]; i < graph->out_start[node + 1] && search->work >= 0; i++) {
        const Arc *arc = &graph->arcs[graph->out[i]];
        if (next_arc[arc->head] || search->allowed[arc->lane] <= 0)
            continue;
        next_arc[node] = graph->out[i] + 1;
        if (shift(search, k, arc->lane, 1) && extend(search, place, arc->head, hops + 1))
            return true;
        shift(search, k, arc->lane, -1);
    }
    next_arc[node] = 0;
    return false;
}

static bool place_from(Unsplit *search, int place)
{
    return place == search->count ||
           extend(search, place, search->demands.commodities[search->order[place]].source, 0);
}

static void read_paths(const Unsplit *search, Paths *paths)
{
    const Demands *demands = &search->demands;
    int *arcs = NEW(int, search->graph->node_count);
    paths_clear(paths);
    for (int k = 0; k < demands->count; k++)
        for (int place = 0; place < search->count; place++) {
            if (search->order[place] != k)
                continue;
            const int *next_arc = search->next_arc + place * search->graph->node_count;
            int hops = 0;
            for (int v = demands->commodities[k].source; next_arc[v];
                 v = search->graph->arcs[next_arc[v] - 1].head)
                arcs[hops++] = next_arc[v] - 1;
            paths_add(paths, k, 1, arcs, hops);
        }
    free(arcs);
}

static MatrixOutcome enumerate(Unsplit *search, double work, Paths *paths)
{
    if ((double)search->count * search->graph->node_count > MOST_DEPTH)
        return MATRIX_UNDECIDED;
    search->load = NEW(double, (size_t)search->graph->lane_count *(size_t)search->series->count);
    search->next_arc = NEW(int, search->count * search->graph->node_count);
    search->work = work;
    bool found = place_from(search, 0);
    if (found)
        read_paths(search, paths);
    free(search->load);
    free(search->next_arc);
    return found ? MATRIX_CARRIED : search->work >= 0 ? MATRIX_OVERLOADED : MATRIX_UNDECIDED;
}

static void order_commodities(Unsplit *search)
{
    int width = search->series->width;
    double *peaks = series_envelope(search->series);
    search->order = NEW(int, width);
    sort_descending(peaks, width, search->order);
    while (search->count < width && peaks[search->order[search->count]] > 0)
        search->count++;
    search->scale = vector_max(peaks, width);
    free(peaks);
}

MatrixOutcome search_unsplit(const Certifier *network, const Series *series, Paths *paths)
{
    const Check *check = network->check;
    Deadline deadline = check->settings.limits.deadline;
    Unsplit search = {.demands = check->demands,
                      .graph = &check->graph,
                      .series = series,
                      .allowed = CLONE(network->capacity, check->graph.lane_count)};
    vector_scale(search.allowed, search_target(check, network->state), check->graph.lane_count);
    search.demands.commodities = CLONE(check->demands.commodities, check->demands.count);
    for (int k = 0; k < check->demands.count; k++)
        search.demands.commodities[k].diversification = 0;
    order_commodities(&search);
    GroomGoal goal = {penalty, &search, .effort = FIRST_EFFORT, .deadline = deadline};
    MatrixOutcome outcome = MATRIX_UNDECIDED;
    while (outcome == MATRIX_UNDECIDED && !deadline_passed(deadline)) {
        goal.seed++;
        double work = FIRST_WORK * lesser(goal.effort / FIRST_EFFORT, 256); /* it cannot be interrupted */
        outcome = groom(&search.demands, series, &goal, paths) == 0 ? MATRIX_CARRIED
                                                                    : enumerate(&search, work, paths);
        goal.effort *= 4;
    }
    demands_free(&search.demands);
    free(search.allowed);
    free(search.order);
    return outcome;
}

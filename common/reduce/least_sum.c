/*
 * The cheapest matrix c that carries each matrix h. A detour moves an amount x of one pair's load in h onto a
 * path of other pairs:
 *
 *     minimise    sum over pairs d of price(d) c(d)
 *     subject to  h(d) - detours of d in h + detours over d in h <= c(d),   for each h and d
 *                 c >= floor, x >= 0
 *
 * The matrices share only c, so the LP is large and sparse, which suits GLPK. A matrix joins it once greedy
 * routing fails to carry it, and a detour once it is shorter than the pair under that matrix's dual values.
 * The result is each pair's greatest load, added up afresh, so it holds wherever the LP stops.
 */
#include "reduce/replace_with_one.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/lp.h"
#include "routing/greedy.h"
#include "routing/pricer.h"

typedef struct {
    const Series *series;
    const double *prices, *floor;
    int width;
    double unit;
    Graph graph;
    Demands demands;
    Pricer *pricer;
    Greedy *greedy;

    Lp *lp;
    Ints members;  /* the matrices in the LP; each has a block of rows */
    bool *joined;  /* by matrix */
    Paths detours; /* one for each column after c. Its `commodity` is the row that it relieves */
    Paths paths;
    double *matrix, *work;
} LeastSumLp;

/* False where the LP has just been given the same detour. */
static bool add_detour(LeastSumLp *model, int block, const Path *path)
{
    const int *arcs = path_arcs(&model->paths, path);
    int first = block * model->width, known = model->detours.list.count;
    paths_add(&model->detours, first + path->commodity, 0, arcs, path->hops);
    if (model->detours.list.count == known)
        return false;
    Terms column = {0};
    PUSH(column, (Term){first + path->commodity, 1});
    for (int h = 0; h < path->hops; h++)
        PUSH(column, (Term){first + model->graph.arcs[arcs[h]].lane, -1});
    lp_add_column(model->lp, 0, 0, INFINITY, &column);
    free(column.at);
    return true;
}

/* A member starts with the detours that greedy routing finds on the present matrix. */
static void add_member(LeastSumLp *model, int t)
{
    const double *volumes = series_row(model->series, t);
    for (int d = 0; d < model->width; d++)
        lp_add_row(model->lp, volumes[d] / model->unit, INFINITY, &(Terms){&(Term){d, 1}, 1, 1});
    greedy_route(model->greedy, model->matrix, volumes, NULL, &model->paths);
    for (int i = 0; i < model->paths.list.count; i++)
        if (model->paths.list.at[i].hops > 1)
            add_detour(model, model->members.count, &model->paths.list.at[i]);
    PUSH(model->members, t);
    model->joined[t] = true;
}

static int add_detours(LeastSumLp *model, int block)
{
    double *length = model->work;
    for (int d = 0; d < model->width; d++)
        length[d] = greater(0, lp_dual(model->lp, block * model->width + d));
    pricer_set_lengths(model->pricer, length);
    int added = 0;
    for (int i = 0; i < model->width; i++) {
        int d = pricer_order(model->pricer)[i];
        if (length[d] > 0 &&
            pricer_route(model->pricer, d, &model->paths) < length[d] - 1e3 * TOLERANCE_PRICING)
            added += add_detour(model, block, &model->paths.list.at[0]);
    }
    return added;
}

/* Sets `matrix` to what the members need with the LP's detours. */
static void read_matrix(LeastSumLp *model)
{
    int width = model->width, rows = model->members.count * width;
    double *load = NEW(double, rows), *moved = NEW(double, rows);
    for (int j = 0; j < model->detours.list.count; j++) {
        const Path *path = &model->detours.list.at[j];
        /* A detour that is only the LP's rounding would put traffic on a pair, which a design must route. */
        double share = lp_value(model->lp, width + j),
               amount = share > TOLERANCE_ROUNDING ? share * model->unit : 0;
        int first = path->commodity - path->commodity % width;
        moved[path->commodity] += amount;
        for (int h = 0; h < path->hops; h++)
            load[first + model->graph.arcs[path_arcs(&model->detours, path)[h]].lane] += amount;
    }
    for (int d = 0; d < width; d++)
        model->matrix[d] = model->floor ? model->floor[d] : 0;
    for (int r = 0; r < rows; r++) {
        double all = load[r] + series_row(model->series, model->members.at[r / width])[r % width];
        if (all - moved[r] > model->matrix[r % width] + TOLERANCE_ROUNDING * all)
            model->matrix[r % width] = all - moved[r];
    }
    free(load);
    free(moved);
}

/* Raises `matrix` until it carries the other matrices too, and lets those that needed most join. */
static int add_members(LeastSumLp *model, Deadline deadline)
{
    int count = model->series->count, width = model->width, added = 0, *order = NEW(int, count);
    double *needs = NEW(double, count), *raised = CLONE(model->matrix, width);
    for (int t = 0; t < count; t++) {
        const double *volumes = series_row(model->series, t);
        if (deadline_passed(deadline)) {
            if (!model->joined[t])
                vector_raise(raised, volumes, width);
            continue;
        }
        if (model->joined[t] || greedy_route(model->greedy, model->matrix, volumes, NULL, &model->paths))
            continue;
        paths_load(&model->paths, &model->graph, volumes, model->work);
        needs[t] = vector_excess(model->work, model->matrix, width, INFINITY);
        vector_raise(raised, model->work, width);
    }
    sort_descending(needs, count, order);
    for (int most = 2 + model->members.count / 4; added < most && added < count && needs[order[added]] > 0;)
        add_member(model, order[added++]);
    COPY(model->matrix, raised, width);
    free(order);
    free(needs);
    free(raised);
    return added;
}

static void keep_if_cheaper(const LeastSumLp *model, double *best)
{
    if (vector_dot(model->matrix, model->prices, model->width) <
        vector_dot(best, model->prices, model->width) * (1 - TOLERANCE_ROUNDING))
        COPY(best, model->matrix, model->width);
}

/*
 * A first answer, for where the LP is too large to finish: the matrix grows by what each in turn overloads.
 */
static void grow_greedily(LeastSumLp *model, Deadline deadline)
{
    const Series *series = model->series;
    int *order = series_largest_first(series);
    read_matrix(model);
    for (int i = 0; i < series->count; i++) {
        const double *volumes = series_row(series, order[i]);
        if (deadline_passed(deadline)) {
            vector_raise(model->matrix, volumes, model->width);
        } else if (!greedy_route(model->greedy, model->matrix, volumes, NULL, &model->paths)) {
            paths_load(&model->paths, &model->graph, volumes, model->work);
            vector_raise(model->matrix, model->work, model->width);
        }
    }
    free(order);
}

static void improve(LeastSumLp *model, double *best, Deadline deadline)
{
    int width = model->width;
    double mean_price = vector_sum(model->prices, width) / width;
    for (int d = 0; d < width; d++)
        lp_add_column(model->lp, model->prices[d] / mean_price,
                      model->floor ? model->floor[d] / model->unit : 0, INFINITY, NULL);
    for (LpStatus status = LP_OPTIMAL;;) {
        read_matrix(model);
        int joined = add_members(model, deadline);
        keep_if_cheaper(model, best);
        if (!joined || status != LP_OPTIMAL)
            return;
        for (int added = 1, round = 0; added && round < 1000; round++) {
            status = deadline_passed(deadline) ? LP_STOPPED : lp_solve(model->lp, deadline);
            added = 0;
            for (int block = 0; block < model->members.count && status == LP_OPTIMAL; block++)
                added += add_detours(model, block);
        }
    }
}

double *least_sum_matrix(const Network *network, const Series *series, const double *prices,
                         const double *floor, Deadline deadline)
{
    int width = series->width;
    double *best = series_envelope(series), total = vector_sum(best, width);
    if (floor)
        vector_raise(best, floor, width);
    if (total == 0 || deadline_passed(deadline))
        return best;
    LeastSumLp model = {.series = series,
                        .prices = prices,
                        .floor = floor,
                        .width = width,
                        .unit = total / width / 100,
                        .graph = graph_of_pairs(network),
                        .lp = lp_new(),
                        .joined = NEW(bool, series->count),
                        .matrix = NEW(double, width),
                        .work = NEW(double, width)};
    model.demands = demands_of_pairs(&model.graph, network);
    model.pricer = pricer_new(&model.demands);
    model.greedy = greedy_new(&model.demands);
    grow_greedily(&model, deadline);
    keep_if_cheaper(&model, best);
    improve(&model, best, deadline);
    lp_free(model.lp);
    pricer_free(model.pricer);
    greedy_free(model.greedy);
    demands_free(&model.demands);
    graph_free(&model.graph);
    paths_free(&model.detours);
    paths_free(&model.paths);
    free(model.members.at);
    free(model.joined);
    free(model.matrix);
    free(model.work);
    return best;
}

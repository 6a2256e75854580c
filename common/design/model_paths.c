/*
 * Single paths, for an unsplittable problem that is small enough: a binary x(k, a) for each pair and arc,
 * with
 *
 *     out of v - into v = 1 at the source, -1 at the target, 0 elsewhere
 *     sum of x(k, a) <= the hop limit
 *     x(k, a), over both ways along a link, <= whether the link is in use
 *
 * cut_load.c adds the capacity rows as they are needed. Under dynamic routing each of the largest matrices
 * has its own x, which only strengthens the bound: the carrier still routes every matrix.
 */
#include "design/model.h"

#include "base/sort.h"

/* The tableau is dense, so its time grows with the square of this. */
enum { MOST_PATH_COLUMNS = 1600 };

static double block_volume(const Model *model, int block, int k)
{
    const DesignProblem *problem = model->problem;
    return problem->one_routing ? problem->peak[k] : series_row(problem->series, model->routed.at[block])[k];
}

void model_add_path_columns(Model *model)
{
    const DesignProblem *problem = model->problem;
    const Graph *graph = &problem->graph;
    model->first_path = model->width;
    double size = (double)problem->demands.count * graph->arc_count;
    if (!problem->rules.unsplittable || size == 0)
        return;
    int blocks = problem->one_routing ? 1 : problem->series->count, *order = NEW(int, problem->series->count);
    double room = problem->one_routing ? MOST_PATH_COLUMNS : MOST_PATH_COLUMNS / 2;
    sort_descending(problem->totals, problem->series->count, order);
    for (int block = 0; block < blocks && (block + 1) * size <= room; block++) {
        PUSH(model->routed, order[block]);
        for (int k = 0; k < problem->demands.count; k++) {
            const Commodity *pair = &problem->demands.commodities[k];
            for (int a = 0; a < graph->arc_count; a++)
                model_add_column(model, 0,
                                 block_volume(model, block, k) > 0 && graph->arcs[a].head != pair->source &&
                                     graph->arcs[a].tail != pair->target);
        }
    }
    free(order);
}

static void add_pair_rows(Model *model, double *row, int block, int k)
{
    const DesignProblem *problem = model->problem;
    const Graph *graph = &problem->graph;
    const Commodity *pair = &problem->demands.commodities[k];
    double *path = row + model_path_column(model, block, k, 0);
    for (int v = 0; v < graph->node_count; v++) {
        if (v == pair->target)
            continue;
        for (int a = 0; a < graph->arc_count; a++)
            path[a] = (graph->arcs[a].tail == v) - (graph->arcs[a].head == v);
        model_add_row(model, row, v == pair->source, v == pair->source);
    }
    for (int a = 0; a < graph->arc_count && pair->hops; a++)
        path[a] = -1;
    model_add_row(model, row, -pair->hops, INFINITY);
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        if (problem->links[e].installed > 0 || model->open[e] < 0)
            continue;
        path[link->arc] = path[link->arc + (link->model != LINKS_DIRECTED)] = -1;
        row[model->open[e]] = 1;
        model_add_row(model, row, 0, INFINITY);
    }
}

void model_add_path_rows(Model *model, double *row)
{
    for (int block = 0; block < model->routed.count; block++)
        for (int k = 0; k < model->problem->demands.count; k++)
            if (block_volume(model, block, k) > 0)
                add_pair_rows(model, row, block, k);
}

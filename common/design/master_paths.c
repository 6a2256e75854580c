/*
 * Single paths, for an unsplittable problem that is small enough: a binary x(k, a) for each pair and arc,
 * with
 *
 *     out of v - into v = 1 at the source, -1 at the target, 0 elsewhere
 *     sum of x(k, a) <= the hop limit
 *     x(k, a), over both ways along a link, <= whether the link is in use
 *
 * cons_paths.c adds the capacity rows as they are needed. Under dynamic routing each of the largest matrices
 * has its own x, which only strengthens the bound: the oracle still routes every matrix.
 */
#include "design/master.h"

#include "base/sort.h"

/* The tableau is dense, so its time grows with the square of this. */
enum { MOST_PATH_COLUMNS = 1600 };

static double block_volume(const Master *master, int block, int k)
{
    const DesignProblem *problem = master->problem;
    return problem->one_routing ? problem->peak[k] : series_row(problem->series, master->routed.at[block])[k];
}

void master_add_path_columns(Master *master)
{
    const DesignProblem *problem = master->problem;
    const Graph *graph = &problem->graph;
    master->first_path = master->mip.width;
    double size = (double)problem->demands.count * graph->arc_count;
    if (!problem->rules.unsplittable || size == 0)
        return;
    int blocks = problem->one_routing ? 1 : problem->series->count, *order = NEW(int, problem->series->count);
    double room = problem->one_routing ? MOST_PATH_COLUMNS : MOST_PATH_COLUMNS / 2;
    sort_descending(problem->totals, problem->series->count, order);
    for (int block = 0; block < blocks && (block + 1) * size <= room; block++) {
        PUSH(master->routed, order[block]);
        for (int k = 0; k < problem->demands.count; k++) {
            const Commodity *pair = &problem->demands.commodities[k];
            for (int a = 0; a < graph->arc_count; a++)
                master_add_integer(master, 0,
                                   block_volume(master, block, k) > 0 &&
                                       graph->arcs[a].head != pair->source &&
                                       graph->arcs[a].tail != pair->target);
        }
    }
    free(order);
}

static void add_pair_rows(Master *master, double *row, int block, int k)
{
    const DesignProblem *problem = master->problem;
    const Graph *graph = &problem->graph;
    const Commodity *pair = &problem->demands.commodities[k];
    double *path = row + master_path_column(master, block, k, 0);
    for (int v = 0; v < graph->node_count; v++) {
        if (v == pair->target)
            continue;
        for (int a = 0; a < graph->arc_count; a++)
            path[a] = (graph->arcs[a].tail == v) - (graph->arcs[a].head == v);
        mip_add_row(&master->mip, row, v == pair->source, v == pair->source);
    }
    for (int a = 0; a < graph->arc_count && pair->hops; a++)
        path[a] = -1;
    mip_add_row(&master->mip, row, -pair->hops, INFINITY);
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        if (problem->links[e].installed > 0 || master->open[e] < 0)
            continue;
        path[link->arc] = path[link->arc + (link->model != LINKS_DIRECTED)] = -1;
        row[master->open[e]] = 1;
        mip_add_row(&master->mip, row, 0, INFINITY);
    }
}

void master_add_path_rows(Master *master, double *row)
{
    for (int block = 0; block < master->routed.count; block++)
        for (int k = 0; k < master->problem->demands.count; k++)
            if (block_volume(master, block, k) > 0)
                add_pair_rows(master, row, block, k);
}

void master_set_paths(const Master *master, const RoutingTable *routings, double *x)
{
    for (int j = master->first_path; j < master->mip.width; j++)
        x[j] = routings->rows ? 0 : NAN;
    for (int block = 0; block < master->routed.count && routings->rows; block++) {
        const Paths *paths = &routing_table_row(routings, master->routed.at[block])[0]->paths;
        for (int p = 0; p < paths->list.count; p++) {
            const Path *path = &paths->list.at[p];
            for (int h = 0; h < path->hops && block_volume(master, block, path->commodity) > 0; h++)
                x[master_path_column(master, block, path->commodity, path_arcs(paths, path)[h])] = 1;
        }
    }
}

/*
 *     minimise    sum of length(p) x(p)
 *     subject to  sum of x(p) = 1
 *                 sum of x(p) over the paths that cross r <= diversification,   for each risk r
 *
 * A risk is a link, an inner node or a group. Paths are generated. A first phase minimises the share that has
 * no path yet.
 */
#include "routing/spread.h"

#include "base/message.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/lp.h"

/* A risk is a link, then a node, then a group, numbered in that order. */
typedef struct {
    const Demands *demands;
    const Graph *graph;
    const Commodity *commodity;
    Shortest *shortest;
    int k, first_group, risk_count;
    Lp *lp;
    int *row;       /* by risk; 0 until a path crosses it */
    double *toll;   /* by risk: its dual value */
    double *length; /* by arc, scaled to at most 1 */
    double weight;  /* of the lengths: 0 in the first phase, then 1 */
    Paths columns;
    int *trial, *best, best_hops;
    double best_cost;
} Spread;

static bool crosses(const Graph *graph, const Group *group, const int *arcs, int hops)
{
    for (int h = 0; h < hops; h++)
        for (int i = 0; i < group->links.count; i++)
            if (group->links.at[i] == graph->arcs[arcs[h]].link)
                return true;
    return false;
}

bool spread_is_valid(const Demands *demands, int k, const Paths *paths)
{
    const Commodity *commodity = &demands->commodities[k];
    double total = 0;
    for (int i = 0; i < paths->list.count; i++) {
        total += paths->list.at[i].fraction;
        if (commodity->hops && paths->list.at[i].hops > commodity->hops)
            return false;
    }
    for (int g = 0; demands->groups && g < demands->groups->count; g++) {
        double share = 0;
        for (int i = 0; i < paths->list.count; i++) {
            const Path *path = &paths->list.at[i];
            if (crosses(demands->graph, &demands->groups->at[g], path_arcs(paths, path), path->hops))
                share += path->fraction;
        }
        if (share > commodity->diversification + TOLERANCE_LOAD)
            return false;
    }
    return total >= 1 - 2 * TOLERANCE_LOAD;
}

static double scaled_length(const Spread *spread, const int *arcs, int hops)
{
    double sum = 0;
    for (int h = 0; h < hops; h++)
        sum += spread->length[arcs[h]];
    return spread->weight * sum;
}

static void add_risk(Spread *spread, int risk, Terms *terms)
{
    if (!spread->row[risk])
        spread->row[risk] = lp_add_row(spread->lp, -INFINITY, spread->commodity->diversification, NULL);
    PUSH(*terms, (Term){spread->row[risk], 1});
}

/* False where the path is a column already. */
static bool add_path(Spread *spread, const int *arcs, int hops)
{
    const Graph *graph = spread->graph;
    int before = spread->columns.list.count;
    paths_add(&spread->columns, spread->k, 0, arcs, hops);
    if (spread->columns.list.count == before)
        return false;
    Terms terms = {0};
    PUSH(terms, (Term){0, 1});
    for (int h = 0; h < hops; h++) {
        add_risk(spread, graph->arcs[arcs[h]].link, &terms);
        if (h > 0)
            add_risk(spread, graph->link_count + graph->arcs[arcs[h]].tail, &terms);
    }
    for (int risk = spread->first_group; risk < spread->risk_count; risk++)
        if (crosses(graph, &spread->demands->groups->at[risk - spread->first_group], arcs, hops))
            add_risk(spread, risk, &terms);
    lp_add_column(spread->lp, scaled_length(spread, arcs, hops), 0, INFINITY, &terms);
    free(terms.at);
    return true;
}

/* A path pays a group's toll once, however many of its links it takes. So branch: pay it, or avoid it. */
static void cheapest_path(Spread *spread, const double *length, double paid)
{
    const Graph *graph = spread->graph;
    const Commodity *commodity = spread->commodity;
    int hops;
    double cost = paid + shortest_path(spread->shortest, length, commodity->source, commodity->target,
                                       commodity->hops, spread->trial, &hops);
    if (cost >= spread->best_cost)
        return;
    for (int risk = spread->first_group; risk < spread->risk_count; risk++) {
        const Group *group = &spread->demands->groups->at[risk - spread->first_group];
        double toll = spread->toll[risk];
        if (toll == 0 || !crosses(graph, group, spread->trial, hops))
            continue;
        double *avoiding = CLONE(length, graph->arc_count);
        for (int i = 0; i < group->links.count; i++) {
            const GraphLink *link = &graph->links[group->links.at[i]];
            avoiding[link->arc] = avoiding[link->arc + (link->model != LINKS_DIRECTED)] = INFINITY;
        }
        spread->toll[risk] = 0;
        cheapest_path(spread, length, paid + toll);
        cheapest_path(spread, avoiding, paid);
        spread->toll[risk] = toll;
        free(avoiding);
        return;
    }
    spread->best_cost = cost;
    spread->best_hops = hops;
    COPY(spread->best, spread->trial, hops);
}

static void optimise(Spread *spread)
{
    const Graph *graph = spread->graph;
    double *length = NEW(double, graph->arc_count);
    do {
        if (lp_solve(spread->lp, NO_DEADLINE) != LP_OPTIMAL)
            fatal("GLPK failed to spread a demand over its paths");
        for (int risk = 0; risk < spread->risk_count; risk++)
            spread->toll[risk] = spread->row[risk] ? greater(0, -lp_dual(spread->lp, spread->row[risk])) : 0;
        for (int a = 0; a < graph->arc_count; a++) {
            const Arc *arc = &graph->arcs[a];
            length[a] = isinf(spread->length[a])
                            ? INFINITY
                            : spread->weight * spread->length[a] + spread->toll[arc->link] +
                                  spread->toll[graph->link_count + arc->head];
        }
        spread->best_cost = lp_dual(spread->lp, 0) - TOLERANCE_ROUNDING;
        spread->best_hops = 0;
        cheapest_path(spread, length, 0);
    } while (spread->best_hops && add_path(spread, spread->best, spread->best_hops));
    free(length);
}

static double finish(Spread *spread, const double *length, Paths *paths)
{
    const Paths *columns = &spread->columns;
    spread->weight = 1;
    lp_set_column_bounds(spread->lp, 0, 0, greater(0, lp_value(spread->lp, 0)));
    lp_set_cost(spread->lp, 0, 0);
    for (int i = 0; i < columns->list.count; i++) {
        const Path *path = &columns->list.at[i];
        lp_set_cost(spread->lp, i + 1, scaled_length(spread, path_arcs(columns, path), path->hops));
    }
    optimise(spread);
    double price = 0;
    for (int i = 0; i < columns->list.count; i++) {
        const Path *path = &columns->list.at[i];
        double fraction = lp_value(spread->lp, i + 1);
        if (fraction <= TOLERANCE_ROUNDING)
            continue;
        paths_add(paths, spread->k, fraction, path_arcs(columns, path), path->hops);
        for (int h = 0; h < path->hops; h++)
            price += fraction * length[path_arcs(columns, path)[h]];
    }
    return price;
}

double spread_route(const Demands *demands, int k, const double *length, Shortest *shortest, Paths *paths)
{
    const Graph *graph = demands->graph;
    int first_group = graph->link_count + graph->node_count;
    int risks = first_group + (demands->groups ? demands->groups->count : 0);
    Spread spread = {.demands = demands,
                     .graph = graph,
                     .commodity = &demands->commodities[k],
                     .shortest = shortest,
                     .k = k,
                     .first_group = first_group,
                     .risk_count = risks,
                     .lp = lp_new(),
                     .row = NEW(int, risks),
                     .toll = NEW(double, risks),
                     .length = CLONE(length, graph->arc_count),
                     .trial = NEW(int, graph->node_count),
                     .best = NEW(int, graph->node_count)};
    double longest = 0;
    for (int a = 0; a < graph->arc_count; a++)
        longest = isinf(length[a]) ? longest : greater(longest, length[a]);
    if (longest > 0)
        vector_scale(spread.length, 1 / longest, graph->arc_count);
    Terms unrouted = {&(Term){lp_add_row(spread.lp, 1, 1, NULL), 1}, 1, 1};
    lp_add_column(spread.lp, 1, 0, INFINITY, &unrouted);
    for (int i = 0; i < paths->list.count; i++)
        if (!spread.commodity->hops || paths->list.at[i].hops <= spread.commodity->hops)
            add_path(&spread, path_arcs(paths, &paths->list.at[i]), paths->list.at[i].hops);
    paths_clear(paths);
    optimise(&spread);
    double price = lp_objective(spread.lp) > TOLERANCE_LOAD ? INFINITY : finish(&spread, length, paths);
    lp_free(spread.lp);
    paths_free(&spread.columns);
    free(spread.row);
    free(spread.toll);
    free(spread.length);
    free(spread.trial);
    free(spread.best);
    return price;
}

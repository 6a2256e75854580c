#include "design/master.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Beyond this many pairs times arcs the oracle cannot rule out single paths, so there is nothing to branch
 * on. */
enum { MOST_FOR_REQUIRED = 2000 };

static bool is_first(const Master *master, int offer)
{
    return master->problem->links[master->problem->offers.at[offer].link].first == offer;
}

static bool is_last(const Master *master, int offer)
{
    return master->problem->links[master->problem->offers.at[offer].link].end == offer + 1;
}

void master_add_count(const Master *master, double *row, int offer, double value)
{
    row[offer] += value;
    if (!is_last(master, offer))
        row[offer + 1] -= value;
}

void master_counts(const Master *master, const double *x, double *counts)
{
    for (int j = 0; j < master->problem->offers.count; j++)
        counts[j] = is_last(master, j) ? x[j] : greater(0, x[j] - x[j + 1]);
}

void master_columns(const Master *master, const double *counts, double *x)
{
    const DesignProblem *problem = master->problem;
    for (int j = problem->offers.count - 1; j >= 0; j--)
        x[j] = counts[j] + (is_last(master, j) ? 0 : x[j + 1]);
    for (int e = 0; e < problem->graph.link_count; e++)
        if (master->open[e] >= problem->offers.count)
            x[master->open[e]] = x[problem->links[e].first] > 0;
}

static void add_link_columns(Master *master)
{
    const DesignProblem *problem = master->problem;
    const Offer *offers = problem->offers.at;
    for (int j = 0; j < problem->offers.count; j++)
        mip_add_column(&master->mip, offers[j].cost - (is_first(master, j) ? 0 : offers[j - 1].cost),
                       offers[j].most, !problem->linear);
    for (int j = problem->offers.count - 1; j >= 0 && !problem->single_module; j--)
        if (!is_last(master, j))
            master->mip.upper.at[j] = lesser(offers[j].most + master->mip.upper.at[j + 1],
                                             ceil(problem->ample / offers[j].capacity));
    for (int e = 0; e < problem->graph.link_count; e++) {
        const LinkOffers *link = &problem->links[e];
        master->open[e] = link->first == link->end || problem->linear ? -1 : link->first;
        if (link->first == link->end || link->setup == 0)
            continue;
        if (problem->single_module)
            master->mip.cost.at[link->first] += link->setup;
        else
            master->open[e] = master_add_integer(master, link->setup, 1);
    }
}

/* Adds lower <= factor x the offer's count + weight x the column <= upper. The column may be -1. */
static void add_count_row(Master *master, int offer, double factor, Term other, double lower, double upper)
{
    Term terms[3] = {{offer, factor}};
    int count = 1;
    if (!is_last(master, offer))
        terms[count++] = (Term){offer + 1, -factor};
    if (other.index >= 0)
        terms[count++] = other;
    mip_add_terms(&master->mip, terms, count, lower, upper);
}

static void add_link_rows(Master *master)
{
    const DesignProblem *problem = master->problem;
    for (int j = 0; j < problem->offers.count; j++) {
        double most = problem->offers.at[j].most;
        if (!is_last(master, j))
            add_count_row(master, j, 1, (Term){-1, 0}, 0, problem->single_module ? INFINITY : most);
        int open = master->open[problem->offers.at[j].link];
        if (open < problem->offers.count)
            continue;
        add_count_row(master, j, -1, (Term){open, lesser(most, master->mip.upper.at[j])}, 0, INFINITY);
        if (is_first(master, j) && !problem->linear)
            mip_add_terms(&master->mip, (Term[]){{j, 1}, {open, -1}}, 2, 0, INFINITY);
    }
}

/* No better design has so much of a module, or of larger ones, that it alone costs more than a known design.
 */
static void bound_by_cost(Master *master, double known_cost)
{
    const DesignProblem *problem = master->problem;
    double least = INFINITY;
    for (int j = problem->offers.count - 1; j >= 0; j--) {
        least = lesser(is_last(master, j) ? INFINITY : least, problem->offers.at[j].cost);
        double most = least > 0 ? known_cost * (1 + TOLERANCE_CHECK) / least : INFINITY;
        master->mip.upper.at[j] = lesser(master->mip.upper.at[j], problem->linear ? most : floor(most));
        master->mip.cost.at[j] = master->mip.upper.at[j] > 0 ? master->mip.cost.at[j] : 0;
    }
}

/* A continuous column for each link, no larger than its capacity. Returns the first. */
static int add_load_columns(Master *master, bool priced)
{
    const DesignProblem *problem = master->problem;
    int first = master->mip.width;
    for (int e = 0; e < problem->graph.link_count; e++) {
        double price = problem->links[e].routing_cost * problem->states.at[0].utilization * master->load_unit;
        mip_add_column(&master->mip, priced ? price : 0,
                       lesser(problem->ample, offers_most_capacity(problem, e)) / master->load_unit, false);
    }
    return first;
}

static void add_load_rows(Master *master, double *row, int first)
{
    const DesignProblem *problem = master->problem;
    for (int e = 0; e < problem->graph.link_count && first >= 0; e++) {
        const LinkOffers *link = &problem->links[e];
        if (link->first == link->end)
            continue;
        for (int j = link->first; j < link->end; j++)
            master_add_count(master, row, j, problem->offers.at[j].capacity);
        row[first + e] = -master->load_unit;
        mip_add_row(&master->mip, row, -link->installed, INFINITY);
    }
}

static bool has_routing_costs(const DesignProblem *problem)
{
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->links[e].routing_cost > 0)
            return problem->total > 0;
    return false;
}

void master_make(Master *master, const DesignProblem *problem, double known_cost)
{
    const Graph *graph = &problem->graph;
    *master = (Master){.problem = problem,
                       .open = NEW(int, graph->link_count),
                       .load_unit = problem->ample > 0 ? problem->ample / graph->node_count : 1};
    add_link_columns(master);
    if (known_cost > 0)
        bound_by_cost(master, known_cost);
    master_add_hardware_columns(master);
    master_add_aggregate_columns(master);
    master->first_load = has_routing_costs(problem) ? add_load_columns(master, true) : -1;
    bool branches_on_loads = problem->rules.unsplittable && !problem->one_routing &&
                             (double)problem->demands.count * graph->arc_count <= MOST_FOR_REQUIRED;
    master->first_required = branches_on_loads ? add_load_columns(master, false) : -1;
    master_add_path_columns(master);

    double *row = NEW(double, master->mip.width);
    add_link_rows(master);
    master_add_hardware_rows(master, row);
    master_add_aggregate_rows(master, row);
    add_load_rows(master, row, master->first_load);
    add_load_rows(master, row, master->first_required);
    master_add_path_rows(master, row);
    free(row);

    master->mip.granularity = problem->granularity;
    master->mip.precise = problem->linear || master->first_load >= 0;
    master->mip.checked_width =
        master->routed.count && problem->one_routing ? master->mip.width : master->first_hardware;
    mip_model_finish(&master->mip, known_cost);
}

void master_free(Master *master)
{
    mip_model_free(&master->mip);
    free(master->open);
    free(master->routed.at);
    master_free_aggregates(master);
}

static void set_loads(const Master *master, int first, const double *by_link, const double *counts, double *x)
{
    for (int e = 0; e < master->problem->graph.link_count && first >= 0; e++) {
        double capacity = lesser(master->problem->ample, offers_capacity(master->problem, e, counts));
        x[first + e] = by_link ? lesser(by_link[e], capacity) / master->load_unit : NAN;
    }
}

void master_point(const Master *master, const Design *design, double *x)
{
    CLEAR(x, master->mip.width);
    master_columns(master, design->counts, x);
    master_set_hardware(master, design->counts, x);
    master_set_aggregates(master, x);
    set_loads(master, master->first_load, design->routings.rows ? design->loads : NULL, design->counts, x);
    set_loads(master, master->first_required, design->routings.rows ? design->required : NULL, design->counts,
              x);
    master_set_paths(master, &design->routings, x);
}

Design design_new(const DesignProblem *problem)
{
    int links = problem->graph.link_count;
    return (Design){
        INFINITY, NEW(double, problem->offers.count), NEW(double, links), NEW(double, links), {0}};
}

void design_copy(const DesignProblem *problem, Design *to, const Design *from)
{
    to->cost = from->cost;
    COPY(to->counts, from->counts, problem->offers.count);
    COPY(to->loads, from->loads, problem->graph.link_count);
    COPY(to->required, from->required, problem->graph.link_count);
    routing_table_free(&to->routings);
    to->routings = routing_table_copy(&from->routings);
}

void design_free(Design *design)
{
    free(design->counts);
    free(design->loads);
    free(design->required);
    routing_table_free(&design->routings);
}

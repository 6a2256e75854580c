/*
 * Constraints (2) and (5) to (8) of Terblanche, Wessäly and Hattingh, at each node. With x(n) for its design,
 * c(m) for its cards and y(l) for the modules on its links:
 *
 *     sum of x(n) <= 1
 *     sum of capacity(l) y(l) <= sum of capacity(n) x(n)
 *     sum of slots(m) c(m)    <= sum of slots(n) x(n)
 *     sum of ports(l, i) y(l) <= sum of ports(m, i) c(m),   for each interface i apart
 *     c(m) <= sum of limit(m, n) x(n),                      for each card m
 */
#include "design/master.h"

#include "base/vector.h"

static int master_hardware_column(const Master *master, int node, ItemKind kind, int item)
{
    const Catalogue *catalogue = master->problem->rules.catalogue;
    int designs = catalogue->items[ITEM_NODE].count;
    return master->first_hardware + node * (designs + catalogue->items[ITEM_CARD].count) + item +
           (kind == ITEM_CARD ? designs : 0);
}

void master_add_hardware_columns(Master *master)
{
    const Catalogue *catalogue = master->problem->rules.catalogue;
    master->first_hardware = master->mip.width;
    for (int v = 0; catalogue && v < master->problem->graph.node_count; v++) {
        const Item *designs = catalogue->items[ITEM_NODE].at;
        for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
            master_add_integer(master, designs[n].cost, item_allowed_at(&designs[n], v));
        for (int m = 0; m < catalogue->items[ITEM_CARD].count; m++) {
            double most = 0;
            for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
                most = greater(most, item_quantity(&designs[n].cards, m));
            master_add_integer(master, catalogue->items[ITEM_CARD].at[m].cost, most);
        }
    }
}

static bool ends_at(const DesignProblem *problem, int offer, int node)
{
    const GraphLink *link = &problem->graph.links[problem->offers.at[offer].link];
    return link->a == node || link->b == node;
}

static void add_switching_row(Master *master, double *row, int v)
{
    const DesignProblem *problem = master->problem;
    const Catalogue *catalogue = problem->rules.catalogue;
    double most = 0; /* stands in for an unlimited capacity */
    for (int j = 0; j < problem->offers.count; j++)
        if (ends_at(problem, j, v)) {
            master_add_count(master, row, j, -offer_switching(problem, &problem->offers.at[j]));
            most += problem->offers.at[j].most * offer_switching(problem, &problem->offers.at[j]);
        }
    for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
        row[master_hardware_column(master, v, ITEM_NODE, n)] =
            lesser(most, catalogue->items[ITEM_NODE].at[n].capacity);
    mip_add_row(&master->mip, row, 0, INFINITY);
}

static void add_card_rows(Master *master, double *row, int v)
{
    const Catalogue *catalogue = master->problem->rules.catalogue;
    const Item *designs = catalogue->items[ITEM_NODE].at, *cards = catalogue->items[ITEM_CARD].at;
    int design_count = catalogue->items[ITEM_NODE].count, card_count = catalogue->items[ITEM_CARD].count;
    for (int n = 0; n < design_count; n++)
        row[master_hardware_column(master, v, ITEM_NODE, n)] = designs[n].slots;
    for (int m = 0; m < card_count; m++)
        row[master_hardware_column(master, v, ITEM_CARD, m)] = -cards[m].slots;
    mip_add_row(&master->mip, row, 0, INFINITY);
    for (int m = 0; m < card_count; m++) {
        for (int n = 0; n < design_count; n++)
            row[master_hardware_column(master, v, ITEM_NODE, n)] = item_quantity(&designs[n].cards, m);
        row[master_hardware_column(master, v, ITEM_CARD, m)] = -1;
        mip_add_row(&master->mip, row, 0, INFINITY);
    }
}

static double ports_needed(const DesignProblem *problem, int offer, int interface)
{
    const Item *design = offer_design(problem, &problem->offers.at[offer]);
    return design ? item_quantity(&design->ports, interface) : 0;
}

/*
 * With `link` -1, counts the ports. Otherwise adds what whole numbers imply:
 * that link's one module needs a card.
 */
static void add_port_row(Master *master, double *row, int v, int interface, int link)
{
    const DesignProblem *problem = master->problem;
    const Catalogue *catalogue = problem->rules.catalogue;
    for (int j = 0; j < problem->offers.count; j++) {
        double ports = ends_at(problem, j, v) ? ports_needed(problem, j, interface) : 0;
        if (ports > 0 && (link < 0 || problem->offers.at[j].link == link))
            master_add_count(master, row, j, link < 0 ? -ports : -1);
    }
    for (int m = 0; m < catalogue->items[ITEM_CARD].count; m++) {
        double ports = item_quantity(&catalogue->items[ITEM_CARD].at[m].ports, interface);
        row[master_hardware_column(master, v, ITEM_CARD, m)] = link < 0 ? ports : ports > 0;
    }
    mip_add_row(&master->mip, row, 0, INFINITY);
}

/* Whether the node has traffic of its own and nothing installed, so that a module must end there. */
static bool needs_module(const DesignProblem *problem, int v)
{
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->links[e].installed > 0 &&
            (problem->graph.links[e].a == v || problem->graph.links[e].b == v))
            return false;
    for (int k = 0; k < problem->demands.count; k++)
        if (problem->peak[k] > 0 &&
            (problem->demands.commodities[k].source == v || problem->demands.commodities[k].target == v))
            return true;
    return false;
}

static void count_designs(const Master *master, double *row, int v)
{
    for (int n = 0; n < master->problem->rules.catalogue->items[ITEM_NODE].count; n++)
        row[master_hardware_column(master, v, ITEM_NODE, n)] = 1;
}

void master_add_hardware_rows(Master *master, double *row)
{
    const DesignProblem *problem = master->problem;
    const Catalogue *catalogue = problem->rules.catalogue;
    for (int v = 0; catalogue && v < problem->graph.node_count; v++) {
        count_designs(master, row, v);
        mip_add_row(&master->mip, row, needs_module(problem, v), 1);
        add_switching_row(master, row, v);
        add_card_rows(master, row, v);
        for (int i = 0; i < catalogue->interfaces.count; i++)
            add_port_row(master, row, v, i, -1);
        for (int e = 0; e < problem->graph.link_count && problem->single_module; e++) {
            if (master->open[e] < 0 || !ends_at(problem, master->open[e], v))
                continue;
            count_designs(master, row, v);
            row[master->open[e]] = -1;
            mip_add_row(&master->mip, row, 0, INFINITY);
            for (int i = 0; i < catalogue->interfaces.count; i++)
                add_port_row(master, row, v, i, e);
        }
    }
}

void master_set_hardware(const Master *master, const double *counts, double *x)
{
    for (int v = 0; master->problem->rules.catalogue && v < master->problem->graph.node_count; v++) {
        int design;
        equip_node(master->problem, v, counts, &design, x + master_hardware_column(master, v, ITEM_CARD, 0));
        if (design >= 0)
            x[master_hardware_column(master, v, ITEM_NODE, design)] = 1;
    }
}

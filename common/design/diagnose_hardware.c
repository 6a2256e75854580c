/* Finds a node whose own traffic is more than any hardware allowed there can serve. */
#include "design/diagnose.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* The most capacity that the node design could end, were it filled with the best card for that. */
static double design_reach(const DesignProblem *problem, const Item *design, int v)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    double by_limits = 0, by_slots = 0;
    for (int c = 0; c < design->cards.count; c++) {
        const Item *card = &catalogue->items[ITEM_CARD].at[design->cards.at[c].index];
        double ended = 0;
        for (int p = 0; p < card->ports.count; p++) {
            double a_port = 0;
            for (int l = 0; l < catalogue->items[ITEM_LINK].count; l++) {
                const Item *link = &catalogue->items[ITEM_LINK].at[l];
                double ports = item_quantity(&link->ports, card->ports.at[p].index);
                a_port = greater(a_port, ports > 0 ? link->capacity / ports : 0);
            }
            ended += a_port * card->ports.at[p].value;
        }
        by_limits += ended * design->cards.at[c].value;
        by_slots = greater(by_slots, card->slots > 0 ? ended * design->slots / card->slots : INFINITY);
    }
    for (int j = 0; j < problem->offers.count; j++) {
        const Item *link = offer_design(problem, &problem->offers.at[j]);
        if (!link || link->ports.count == 0)
            by_limits = by_slots = INFINITY;
    }
    return item_allowed_at(design, v) ? lesser(design->capacity, lesser(by_limits, by_slots)) : 0;
}

static bool diagnose_node(const DesignProblem *problem, int v, double need, int matrix, Error *error)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    double most = 0, utilization = problem->states.at[0].utilization;
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->graph.links[e].a == v || problem->graph.links[e].b == v)
            need -= problem->links[e].installed * utilization;
    for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
        most = greater(most, design_reach(problem, &catalogue->items[ITEM_NODE].at[n], v) * utilization);
    return need <= most + TOLERANCE_LOAD * problem->total ||
           fail_with(error, STATUS_NO,
                     "infeasible: no node design can serve node %s: in matrix %d (%s) its own traffic needs "
                     "%s of new link capacity, "
                     "and the designs allowed there can switch and connect at most %s; a shortfall of %s",
                     problem->network->nodes.at[v].name, matrix + 1, problem->series->labels[matrix],
                     number_brief(need).text, number_brief(most).text, number_brief(need - most).text);
}

bool diagnose_nodes(const DesignProblem *problem, Error *error)
{
    if (!problem->rules.catalogue)
        return true;
    int nodes = problem->graph.node_count;
    double *out = NEW(double, 2 * nodes), *in = out + nodes, *most = NEW(double, nodes);
    int *where = NEW(int, nodes);
    for (int t = 0; t < problem->series->count; t++) {
        CLEAR(out, 2 * nodes);
        for (int k = 0; k < problem->demands.count; k++) {
            out[problem->demands.commodities[k].source] += series_row(problem->series, t)[k];
            in[problem->demands.commodities[k].target] += series_row(problem->series, t)[k];
        }
        for (int v = 0; v < nodes; v++) {
            double need =
                problem->network->link_model == LINKS_BIDIRECTED ? greater(out[v], in[v]) : out[v] + in[v];
            where[v] = need > most[v] ? t : where[v];
            most[v] = greater(most[v], need);
        }
    }
    bool ok = true;
    for (int v = 0; ok && v < nodes; v++)
        ok = most[v] == 0 || diagnose_node(problem, v, most[v], where[v], error);
    free(out);
    free(most);
    free(where);
    return ok;
}

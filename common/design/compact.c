/* The purchases of the compact model, and its file. */
#include "design/compact.h"

#include "base/number.h"

/* Under linear capacities a link has one column, which counts in the model's unit. */
static int columns_of(const CompactModel *model, const Link *link)
{
    return model->problem->linear ? link->modules.count > 0 : link->modules.count;
}

static double column_capacity(const CompactModel *model, const Link *link, int m)
{
    return model->problem->linear ? 1 : compact_capacity(model, link->modules.at[m].capacity);
}

static double column_cost(const CompactModel *model, const Link *link, int m)
{
    return model->problem->linear ? link_unit_price(link) * model->unit : link->modules.at[m].cost;
}

/* That any design needs. */
static double column_most(const CompactModel *model, const Link *link, int m)
{
    const DesignProblem *problem = model->problem;
    if (problem->single_module || problem->ample == 0)
        return problem->single_module;
    double most = compact_capacity(model, INFINITY) / column_capacity(model, link, m);
    return problem->linear ? most : ceil(most);
}

static void put_objective(CompactModel *model)
{
    const DesignProblem *problem = model->problem;
    const Catalogue *catalogue = problem->rules.catalogue;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        for (int m = 0; m < columns_of(model, link); m++)
            lpfile_term(&model->lp, column_cost(model, link, m), "x%d_%d", e, m);
        lpfile_term(&model->lp, link->modules.count ? problem->links[e].setup : 0, "s%d", e);
        lpfile_term(&model->lp, problem->links[e].routing_cost * model->unit, "g%d", e);
    }
    for (int v = 0; catalogue && v < problem->graph.node_count; v++)
        for (int kind = ITEM_NODE; kind <= ITEM_CARD; kind++)
            for (int i = 0; i < catalogue->items[kind].count; i++)
                lpfile_term(&model->lp, catalogue->items[kind].at[i].cost, "%c%d_%d",
                            kind == ITEM_NODE ? 'n' : 'c', v, i);
    lpfile_rows(&model->lp, problem->sunk_cost);
}

static void put_link(CompactModel *model, int e)
{
    const DesignProblem *problem = model->problem;
    const Link *link = &problem->network->links.at[e];
    LpFile *lp = &model->lp;
    int count = problem->ample > 0 ? columns_of(model, link) : 0;
    lpfile_term(lp, 1, "y%d", e);
    for (int m = 0; m < count; m++) {
        lpfile_term(lp, -column_capacity(model, link, m), "x%d_%d", e, m);
        if (!problem->linear)
            lpfile_declare(lp, problem->single_module ? LPFILE_BINARY : LPFILE_INTEGER, "x%d_%d", e, m);
    }
    lpfile_end_row(lp, '=', compact_capacity(model, link->capacity));
    for (int m = 0; m < count && problem->single_module; m++)
        lpfile_term(lp, 1, "x%d_%d", e, m);
    lpfile_end_row(lp, '<', 1);
    for (int m = 0; m < count && problem->links[e].setup > 0; m++) {
        lpfile_term(lp, 1, "x%d_%d", e, m);
        lpfile_term(lp, -column_most(model, link, m), "s%d", e);
        lpfile_end_row(lp, '<', 0);
    }
    if (count && problem->links[e].setup > 0)
        lpfile_declare(lp, LPFILE_BINARY, "s%d", e);
    if (problem->links[e].routing_cost > 0) {
        lpfile_term(lp, 1, "g%d", e);
        lpfile_term(lp, -problem->states.at[0].utilization, "y%d", e);
        lpfile_end_row(lp, '<', 0);
    }
}

/* What a module asks of a node design. An unlimited one asks more than any design with a limit has. */
static double switching_of(const CompactModel *model, const Module *module)
{
    const Catalogue *catalogue = model->problem->rules.catalogue;
    double largest = model->unit;
    for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
        if (isfinite(catalogue->items[ITEM_NODE].at[n].capacity))
            largest = greater(largest, catalogue->items[ITEM_NODE].at[n].capacity);
    return lesser(module->capacity, 2 * largest) / model->unit;
}

/*
 * The modules that end at the node: their capacity, or with an interface their ports.
 * Returns the most it can be.
 */
static double put_modules_at(CompactModel *model, int v, int interface)
{
    const DesignProblem *problem = model->problem;
    double most = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        for (int m = 0; m < link->modules.count && (link->a == v || link->b == v); m++) {
            const Item *design = offer_design(problem, &(Offer){.link = e, .module = m});
            double value = interface < 0 ? switching_of(model, &link->modules.at[m])
                           : design      ? item_quantity(&design->ports, interface)
                                         : 0;
            lpfile_term(&model->lp, value, "x%d_%d", e, m);
            most += value * column_most(model, link, m);
        }
    }
    return most;
}

static void put_hardware(CompactModel *model, int v)
{
    const Catalogue *catalogue = model->problem->rules.catalogue;
    const Item *designs = catalogue->items[ITEM_NODE].at, *cards = catalogue->items[ITEM_CARD].at;
    int design_count = catalogue->items[ITEM_NODE].count, card_count = catalogue->items[ITEM_CARD].count;
    LpFile *lp = &model->lp;
    for (int n = 0; n < design_count; n++) {
        lpfile_term(lp, item_allowed_at(&designs[n], v) ? 1 : 2, "n%d_%d", v, n);
        lpfile_declare(lp, LPFILE_BINARY, "n%d_%d", v, n);
    }
    lpfile_end_row(lp, '<', 1);
    double most = put_modules_at(model, v, -1);
    for (int n = 0; n < design_count; n++)
        lpfile_term(lp, -lesser(most, designs[n].capacity / model->unit), "n%d_%d", v, n);
    lpfile_end_row(lp, '<', 0);
    for (int m = 0; m < card_count; m++)
        lpfile_term(lp, cards[m].slots, "c%d_%d", v, m);
    for (int n = 0; n < design_count; n++)
        lpfile_term(lp, -designs[n].slots, "n%d_%d", v, n);
    lpfile_end_row(lp, '<', 0);
    for (int i = 0; i < catalogue->interfaces.count; i++) {
        put_modules_at(model, v, i);
        for (int m = 0; m < card_count; m++)
            lpfile_term(lp, -item_quantity(&cards[m].ports, i), "c%d_%d", v, m);
        lpfile_end_row(lp, '<', 0);
    }
    for (int m = 0; m < card_count; m++) {
        lpfile_term(lp, 1, "c%d_%d", v, m);
        for (int n = 0; n < design_count; n++)
            lpfile_term(lp, -item_quantity(&designs[n].cards, m), "n%d_%d", v, n);
        lpfile_end_row(lp, '<', 0);
        lpfile_declare(lp, LPFILE_INTEGER, "c%d_%d", v, m);
    }
}

static void put_coverage(CompactModel *model)
{
    for (int t = 0; t < model->problem->series->count && model->uncovered; t++) {
        lpfile_term(&model->lp, 1, "z%d", t);
        lpfile_declare(&model->lp, LPFILE_BINARY, "z%d", t);
    }
    lpfile_end_row(&model->lp, '<', model->uncovered);
}

static bool has_compact_form(const DesignProblem *problem, Error *error)
{
    const Groups *groups = problem->rules.restoration.groups;
    if (problem->rules.igp)
        return fail(error, "--write-lp cannot express --routing igp; the model for --routing static is a "
                           "relaxation of it");
    for (int k = 0; groups && k < problem->demands.count; k++)
        for (int g = 0; g < groups->count && commodity_is_diversified(&problem->demands.commodities[k]); g++)
            if (groups->at[g].links.count + groups->at[g].nodes.count > 1)
                return fail(error,
                            "--write-lp cannot express --diversification over the groups of --failures: a "
                            "path counts once in group %s however many of its members it meets, and that has "
                            "no compact form",
                            groups->at[g].name);
    return true;
}

/* The smallest module. Under linear capacities, or where no module is smaller, a node's share of the traffic.
 */
static double choose_unit(const DesignProblem *problem)
{
    double unit = INFINITY;
    for (int e = 0; e < problem->graph.link_count && !problem->linear; e++)
        for (int m = 0; m < problem->network->links.at[e].modules.count; m++)
            unit = lesser(unit, problem->network->links.at[e].modules.at[m].capacity);
    if (problem->ample == 0)
        return isinf(unit) ? 1 : unit;
    return unit <= problem->ample ? unit : problem->ample / problem->graph.node_count;
}

static void put_model(const DesignProblem *problem, FILE *file)
{
    const Network *network = problem->network;
    CompactModel model = {problem, .unit = choose_unit(problem),
                          .uncovered = design_most_uncovered(&problem->rules, problem->series->count)};
    lpfile_comment(file, "Network design from busyhour; nd-branchcut(1) explains the names.");
    lpfile_comment(file, "One unit of traffic or capacity here is %s in the stream.",
                   number_exact(model.unit).text);
    for (int e = 0; e < network->links.count; e++)
        lpfile_comment(file, "link %d: %s", e, network->links.at[e].id);
    model.lp = lpfile_start(file);
    put_objective(&model);
    for (int e = 0; e < network->links.count; e++)
        put_link(&model, e);
    for (int v = 0; problem->rules.catalogue && v < network->nodes.count; v++)
        put_hardware(&model, v);
    put_coverage(&model);
    compact_put_flows(&model);
    lpfile_finish(&model.lp);
}

bool design_write_lp(const Network *network, const Series *series, const DesignRules *rules, FILE *file,
                     Error *error)
{
    DesignProblem problem;
    bool ok = problem_make(&problem, network, series, rules, error) && has_compact_form(&problem, error);
    if (ok)
        put_model(&problem, file);
    problem_free(&problem);
    return ok;
}

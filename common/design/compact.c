/*
 * The compact arc-flow model, for other solvers. It uses every module as given, and none of the search's
 * reductions, so it is a check on those too.
 *
 *     x<link>_<module>   modules bought          y<link>   usable capacity        s<link>   set up
 *     n<node>_<design>   node design             c<node>_<card>   cards
 *     f<block>_<commodity>_<arc>_<hop>           flow
 *
 * A block is the one routing, or a matrix in a state. A commodity is a pair, whose flow is a share; where no
 * rule tells pairs apart, it is a source, whose flow is a volume. A splittable pair with a hop limit has a
 * layer of flows for each hop.
 */
#include "design/problem.h"

#include "base/vector.h"
#include "lp/lpfile.h"

typedef struct {
    const DesignProblem *problem;
    const Graph *graph;
    LpFile lp;
    bool by_source;
    /* The block being written. */
    long block;
    const Demands *demands;
    const double *volumes;
    bool *down; /* by link */
} Writer;

static double usable(const DesignProblem *problem, double capacity)
{
    return isinf(capacity) ? problem->total : capacity * problem->states.at[0].utilization;
}

static void put_objective(Writer *writer)
{
    const DesignProblem *problem = writer->problem;
    const Catalogue *catalogue = problem->rules.catalogue;
    for (int e = 0; e < writer->graph->link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        double price = INFINITY;
        for (int m = 0; m < link->modules.count; m++) {
            price = lesser(price, link->modules.at[m].cost / link->modules.at[m].capacity);
            if (!problem->linear)
                lpfile_term(&writer->lp, link->modules.at[m].cost, "x%d_%d", e, m);
        }
        if (problem->linear && link->modules.count)
            lpfile_term(&writer->lp, price, "x%d_0", e);
        lpfile_term(&writer->lp, link->modules.count ? problem->links[e].setup : 0, "s%d", e);
    }
    for (int v = 0; catalogue && v < writer->graph->node_count; v++)
        for (int kind = ITEM_NODE; kind <= ITEM_CARD; kind++)
            for (int i = 0; i < catalogue->items[kind].count; i++)
                lpfile_term(&writer->lp, catalogue->items[kind].at[i].cost, "%c%d_%d",
                            kind == ITEM_NODE ? 'n' : 'c', v, i);
    lpfile_rows(&writer->lp, problem->sunk_cost);
}

static void put_link(Writer *writer, int e)
{
    const DesignProblem *problem = writer->problem;
    const Link *link = &problem->network->links.at[e];
    LpFile *lp = &writer->lp;
    int count = problem->linear ? link->modules.count > 0 : link->modules.count;
    lpfile_term(lp, 1, "y%d", e);
    for (int m = 0; m < count; m++) {
        lpfile_term(lp, -usable(problem, problem->linear ? 1 : link->modules.at[m].capacity), "x%d_%d", e, m);
        if (!problem->linear)
            lpfile_declare(lp, problem->single_module ? LPFILE_BINARY : LPFILE_INTEGER, "x%d_%d", e, m);
    }
    lpfile_end_row(lp, '=', usable(problem, link->capacity));
    for (int m = 0; m < count && problem->single_module; m++)
        lpfile_term(lp, 1, "x%d_%d", e, m);
    lpfile_end_row(lp, '<', 1);
    for (int m = 0; m < count && problem->links[e].setup > 0; m++) {
        double most = problem->total / usable(problem, problem->linear ? 1 : link->modules.at[m].capacity);
        lpfile_term(lp, 1, "x%d_%d", e, m);
        lpfile_term(lp, problem->single_module ? -1 : problem->linear ? -most : -ceil(most), "s%d", e);
        lpfile_end_row(lp, '<', 0);
    }
    if (count && problem->links[e].setup > 0)
        lpfile_declare(lp, LPFILE_BINARY, "s%d", e);
}

/*
 * The modules that end at the node: their capacity, or with an interface their ports.
 * Returns the most it can be.
 */
static double put_modules_at(Writer *writer, int v, int interface)
{
    const DesignProblem *problem = writer->problem;
    double most = 0;
    for (int e = 0; e < writer->graph->link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        for (int m = 0; m < link->modules.count && (link->a == v || link->b == v); m++) {
            const Item *design = offer_design(problem, &(Offer){.link = e, .module = m});
            double value = interface < 0 ? link->modules.at[m].capacity
                           : design      ? item_quantity(&design->ports, interface)
                                         : 0;
            lpfile_term(&writer->lp, value, "x%d_%d", e, m);
            most += value * ceil(problem->total / usable(problem, link->modules.at[m].capacity));
        }
    }
    return most;
}

static void put_hardware(Writer *writer, int v)
{
    const Catalogue *catalogue = writer->problem->rules.catalogue;
    const Item *designs = catalogue->items[ITEM_NODE].at, *cards = catalogue->items[ITEM_CARD].at;
    int design_count = catalogue->items[ITEM_NODE].count, card_count = catalogue->items[ITEM_CARD].count;
    LpFile *lp = &writer->lp;
    for (int n = 0; n < design_count; n++) {
        lpfile_term(lp, item_allowed_at(&designs[n], v) ? 1 : 2, "n%d_%d", v, n);
        lpfile_declare(lp, LPFILE_BINARY, "n%d_%d", v, n);
    }
    lpfile_end_row(lp, '<', 1);
    double most = put_modules_at(writer, v, -1);
    for (int n = 0; n < design_count; n++)
        lpfile_term(lp, -lesser(most, designs[n].capacity), "n%d_%d", v, n);
    lpfile_end_row(lp, '<', 0);
    for (int m = 0; m < card_count; m++)
        lpfile_term(lp, cards[m].slots, "c%d_%d", v, m);
    for (int n = 0; n < design_count; n++)
        lpfile_term(lp, -designs[n].slots, "n%d_%d", v, n);
    lpfile_end_row(lp, '<', 0);
    for (int i = 0; i < catalogue->interfaces.count; i++) {
        put_modules_at(writer, v, i);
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

static int layers_of(const Writer *writer, int k)
{
    int hops =
        writer->by_source || writer->problem->rules.unsplittable ? 0 : writer->demands->commodities[k].hops;
    return hops && hops < writer->graph->node_count - 1 ? hops : 0;
}

static bool can_use(const Writer *writer, int k, int a, int hop)
{
    const Arc *arc = &writer->graph->arcs[a];
    if (writer->down[arc->link] || writer->by_source)
        return !writer->down[arc->link] && arc->head != k;
    const Commodity *pair = &writer->demands->commodities[k];
    int layers = layers_of(writer, k);
    return arc->head != pair->source && arc->tail != pair->target &&
           (!layers ||
            ((hop == 0) == (arc->tail == pair->source) && (hop < layers - 1 || arc->head == pair->target)));
}

/* The commodity's flow on an arc: in one layer, or with `hop` -1 in all. */
static void put_flow(Writer *writer, double coefficient, int k, int a, int hop)
{
    for (int h = hop < 0 ? 0 : hop; h <= (hop < 0 ? (int)greater(0, layers_of(writer, k) - 1) : hop); h++)
        if (can_use(writer, k, a, h))
            lpfile_term(&writer->lp, coefficient, "f%ld_%d_%d_%d", writer->block, k, a, h);
}

static void put_at_node(Writer *writer, double coefficient, int k, int v, bool into, int hop)
{
    for (int a = 0; a < writer->graph->arc_count; a++)
        if ((into ? writer->graph->arcs[a].head : writer->graph->arcs[a].tail) == v)
            put_flow(writer, coefficient, k, a, hop);
}

static void put_pair(Writer *writer, int k)
{
    const Commodity *pair = &writer->demands->commodities[k];
    const Graph *graph = writer->graph;
    int layers = layers_of(writer, k);
    put_at_node(writer, 1, k, pair->source, false, -1);
    lpfile_end_row(&writer->lp, '=', 1);
    for (int v = 0; v < graph->node_count; v++) {
        for (int hop = 0; v != pair->source && v != pair->target && hop < (layers ? layers - 1 : 1); hop++) {
            put_at_node(writer, 1, k, v, true, hop);
            put_at_node(writer, -1, k, v, false, layers ? hop + 1 : 0);
            lpfile_end_row(&writer->lp, '=', 0);
        }
        if (commodity_is_diversified(pair) && v != pair->target)
            put_at_node(writer, 1, k, v, true, -1);
        lpfile_end_row(&writer->lp, '<', pair->diversification);
    }
    /* The nodes' limits leave only the direct links free. */
    for (int a = 0; a < graph->arc_count && commodity_is_diversified(pair); a++) {
        if (graph->arcs[a].tail == pair->source && graph->arcs[a].head == pair->target)
            put_flow(writer, 1, k, a, -1);
        lpfile_end_row(&writer->lp, '<', pair->diversification);
    }
    for (int a = 0; a < graph->arc_count && writer->problem->rules.unsplittable; a++) {
        put_flow(writer, pair->hops > 0, k, a, 0);
        if (can_use(writer, k, a, 0))
            lpfile_declare(&writer->lp, LPFILE_BINARY, "f%ld_%d_%d_0", writer->block, k, a);
    }
    lpfile_end_row(&writer->lp, '<', pair->hops);
}

/* Returns whether the source has traffic. */
static bool put_source(Writer *writer, int source)
{
    double *received = NEW(double, writer->graph->node_count);
    for (int k = 0; k < writer->demands->count; k++)
        if (writer->demands->commodities[k].source == source)
            received[writer->demands->commodities[k].target] = writer->volumes[k];
    bool sends = vector_max(received, writer->graph->node_count) > 0;
    for (int v = 0; v < writer->graph->node_count && sends; v++)
        if (v != source) {
            put_at_node(writer, 1, source, v, true, 0);
            put_at_node(writer, -1, source, v, false, 0);
            lpfile_end_row(&writer->lp, '=', received[v]);
        }
    free(received);
    return sends;
}

static void put_loads(Writer *writer, const double *weights, int count)
{
    const Graph *graph = writer->graph;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        const GraphLink *link = &graph->links[graph->lane_link[lane]];
        for (int a = link->arc; a <= link->arc + (link->model != LINKS_DIRECTED); a++)
            for (int k = 0; k < count && graph->arcs[a].lane == lane; k++)
                put_flow(writer, weights[k], k, a, -1);
        lpfile_term(&writer->lp, -1, "y%d", graph->lane_link[lane]);
        lpfile_end_row(&writer->lp, '<', 0);
    }
}

static void put_block(Writer *writer, const double *volumes, int state)
{
    const DesignProblem *problem = writer->problem;
    int own, count, nodes = writer->graph->node_count;
    const int *failed = problem_failed_links(problem, state, &own, &count);
    CLEAR(writer->down, writer->graph->link_count);
    for (int i = 0; i < count; i++)
        writer->down[failed[i]] = true;
    writer->volumes = volumes;
    writer->demands = state ? &problem->survivors : &problem->demands;
    writer->by_source = !problem->one_routing && !problem->rules.unsplittable;
    for (int k = 0; k < problem->demands.count; k++)
        writer->by_source &= !writer->demands->commodities[k].hops &&
                             !commodity_is_diversified(&writer->demands->commodities[k]);
    if (writer->by_source) {
        double *sends = NEW(double, nodes);
        for (int v = 0; v < nodes; v++)
            sends[v] = put_source(writer, v);
        put_loads(writer, sends, nodes);
        free(sends);
    } else {
        for (int k = 0; k < problem->demands.count; k++)
            if (volumes[k] > 0)
                put_pair(writer, k);
        for (int t = 0; t < (problem->one_routing ? problem->series->count : 1); t++)
            put_loads(writer, problem->one_routing ? series_row(problem->series, t) : volumes,
                      problem->demands.count);
    }
    writer->block++;
}

static bool has_compact_form(const DesignProblem *problem, Error *error)
{
    const Groups *groups = problem->rules.restoration.groups;
    for (int k = 0; groups && k < problem->demands.count; k++)
        for (int g = 0; g < groups->count && commodity_is_diversified(&problem->demands.commodities[k]); g++)
            if (groups->at[g].links.count > 1)
                return fail(error,
                            "--write-lp cannot express --diversification over the groups of --failures: a "
                            "path counts once "
                            "in group %s however many of its links it takes, and that has no compact form",
                            groups->at[g].name);
    return true;
}

static void put_model(const DesignProblem *problem, FILE *file)
{
    const Network *network = problem->network;
    lpfile_comment(file, "Network design from busyhour; nd-branchcut(1) explains the names.");
    for (int e = 0; e < network->links.count; e++)
        lpfile_comment(file, "link %d: %.200s", e, network->links.at[e].id);
    Writer writer = {problem, &problem->graph, lpfile_start(file), .down = NEW(bool, network->links.count)};
    put_objective(&writer);
    for (int e = 0; e < network->links.count; e++)
        put_link(&writer, e);
    for (int v = 0; problem->rules.catalogue && v < network->nodes.count; v++)
        put_hardware(&writer, v);
    for (int t = 0; t < (problem->one_routing ? 1 : problem->series->count); t++)
        for (int state = 0; state < problem->states.count; state++)
            put_block(&writer, problem->one_routing ? problem->peak : series_row(problem->series, t), state);
    lpfile_finish(&writer.lp);
    free(writer.down);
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

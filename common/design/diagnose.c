#include "design/diagnose.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cut_sets.h"
#include "graph/shortest.h"

enum { NAMES_SHOWN = 12 };

/* "matrix 3 (Mon 02:00)", and the failure if there is one. The caller frees it. */
static char *describe_case(const Problem *problem, int matrix, int state)
{
    int link = state - 1, group = link - problem->graph.link_count;
    return text_format("matrix %d (%s)%s%s", matrix + 1, problem->series->labels[matrix],
                       state == 0  ? ""
                       : group < 0 ? ", after the failure of link "
                                   : ", after the failure of group ",
                       state == 0  ? ""
                       : group < 0 ? problem->network->links.at[link].id
                                   : problem->rules.groups->at[group].name);
}

static void add_name(Buffer *list, int position, const char *name)
{
    if (position <= NAMES_SHOWN)
        buffer_format(list, "%s%.60s", position ? ", " : "", position < NAMES_SHOWN ? name : "...");
}

static char *describe_links(const Problem *problem, const Terms *links)
{
    Buffer list = {0};
    buffer_clear(&list);
    for (int i = 0; i < links->count; i++)
        add_name(&list, i, problem->network->links.at[links->at[i].index].id);
    return list.bytes;
}

/* The lanes that can have capacity in this state have length 1. */
static double *open_lengths(const Problem *problem, int state)
{
    const Graph *graph = &problem->graph;
    int own, count;
    const int *failed = problem_failed_links(problem, state, &own, &count);
    Damage damage = {-1, failed, count, 1};
    double *lengths = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++) {
        int e = graph->lane_link[lane];
        lengths[lane] =
            offers_most_capacity(problem, e) > 0 && !damage_hits(&damage, graph, e) ? 1 : INFINITY;
    }
    return lengths;
}

static double price_alone(const Problem *problem, const double *lengths, Commodity commodity,
                          const Groups *groups)
{
    Demands alone = {&problem->graph, &commodity, 1, groups};
    Pricer *pricer = pricer_new(&alone);
    double price;
    pricer_all(pricer, lengths, &price);
    pricer_free(pricer);
    return price;
}

static char *describe_disconnection(const Problem *problem, const Commodity *pair)
{
    const Graph *graph = &problem->graph;
    bool unpriced = false;
    for (int end = 0; end < 2; end++) {
        int v = end ? pair->target : pair->source, links = 0;
        for (int e = 0; e < graph->link_count; e++) {
            links += graph->links[e].a == v || graph->links[e].b == v;
            unpriced |= offers_most_capacity(problem, e) <= 0;
        }
        if (links == 0)
            return text_format("is disconnected: node %s has no links", problem->network->nodes.at[v].name);
    }
    return text_format(
        "is disconnected%s",
        unpriced ? " (links with no capacity and no module to buy do not count; see tm-import --module)"
                 : "");
}

/* Adds the rules one at a time, to find the first that leaves the pair without a route. */
static char *describe_obstacle(const Problem *problem, int k, int state)
{
    const Commodity *pair = &problem->demands.commodities[k];
    Commodity trial = {.source = pair->source, .target = pair->target};
    double *lengths = open_lengths(problem, state), fewest = price_alone(problem, lengths, trial, NULL);
    int paths = commodity_is_diversified(pair)
                    ? (int)lesser(ceil(1 / pair->diversification - TOLERANCE_LOAD), 1e6)
                    : 1;
    char *count = paths == 2 ? text_copy("two") : text_format("%d", paths), *reason;
    trial.diversification = pair->diversification;
    bool disjoint = price_alone(problem, lengths, trial, NULL) < INFINITY;
    trial.hops = pair->hops;
    if (isinf(fewest))
        reason = describe_disconnection(problem, pair);
    else if (pair->hops && fewest > pair->hops)
        reason = text_format("has no path within the hop limit of %d: its shortest has %.0f links",
                             pair->hops, fewest);
    else if (!disjoint)
        reason = text_format("has no %s disjoint paths, which a diversification of %g needs", count,
                             pair->diversification);
    else if (isinf(price_alone(problem, lengths, trial, NULL)))
        reason = text_format(
            "has no %s disjoint paths within the hop limit of %d, which a diversification of %g needs", count,
            pair->hops, pair->diversification);
    else
        reason = text_format("has no %s disjoint paths that avoid each other's shared-risk groups, which a "
                             "diversification of %g needs",
                             count, pair->diversification);
    free(lengths);
    free(count);
    return reason;
}

static int peak_matrix(const Problem *problem, int k)
{
    int matrix = 0;
    for (int t = 1; t < problem->series->count; t++)
        if (series_row(problem->series, t)[k] > series_row(problem->series, matrix)[k])
            matrix = t;
    return matrix;
}

/* The most that one path within the pair's hop limit can carry, or any amount from `enough` up. */
static double widest_path(const Problem *problem, const Commodity *pair, double enough)
{
    const Graph *graph = &problem->graph;
    double *width = NEW(double, 2 * graph->node_count), *before = width + graph->node_count;
    width[pair->source] = INFINITY;
    bool grew = true;
    for (int hops = 0; grew && width[pair->target] < enough && (!pair->hops || hops < pair->hops); hops++) {
        COPY(before, width, graph->node_count);
        grew = false;
        for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++) {
            double through = lesser(before[arc->tail], offers_most_capacity(problem, arc->link));
            grew |= through > width[arc->head];
            width[arc->head] = greater(width[arc->head], through);
        }
    }
    double widest = width[pair->target];
    free(width);
    return widest;
}

bool diagnose_single_paths(const Problem *problem, Error *error)
{
    if (!problem->rules.unsplittable)
        return true;
    double narrowest = INFINITY;
    for (int e = 0; e < problem->graph.link_count; e++)
        narrowest = lesser(narrowest, offers_most_capacity(problem, e));
    for (int k = 0; k < problem->demands.count; k++) {
        double peak = problem->peak[k], enough = peak / (1 + TOLERANCE_LOAD);
        double widest =
            enough <= narrowest ? INFINITY : widest_path(problem, &problem->demands.commodities[k], enough);
        if (widest >= enough)
            continue;
        char *where = describe_case(problem, peak_matrix(problem, k), 0);
        error_set(
            error, STATUS_NO, NULL, 0,
            "infeasible: in %s, pair %s has %s, and no single path can carry more than %s; a shortfall of %s",
            where, pair_text(problem->network, k).text, number_brief(peak).text, number_brief(widest).text,
            number_brief(peak - widest).text);
        free(where);
        return false;
    }
    return true;
}

static bool diagnose_pair(const Carrier *carrier, Error *error)
{
    const Problem *problem = carrier->problem;
    int k = carrier->refused_pair, matrix = peak_matrix(problem, k);
    char *where = describe_case(problem, matrix, carrier->refused_state),
         *why = describe_obstacle(problem, k, carrier->refused_state);
    error_set(error, STATUS_NO, NULL, 0, "infeasible: in %s, pair %s %s; a shortfall of %s", where,
              pair_text(problem->network, k).text, why,
              number_brief(series_row(problem->series, matrix)[k]).text);
    free(where);
    free(why);
    return false;
}

/* A set of nodes, with the matrix in which most is missing on the way out of it. */
typedef struct {
    bool *inside;
    int matrix;
    double need, have;
} Bottleneck;

static void weigh_set(Search *search, const bool *inside, const double *capacity, Damage damage,
                      Bottleneck *worst)
{
    const Problem *problem = search->problem;
    Metric metric = cut_set_metric(search, inside, damage);
    double have = 0;
    for (int i = 0; i < metric.links.count; i++)
        have += capacity[metric.links.at[i].index];
    free(metric.links.at);
    for (int i = 0; i < search->carrier.working.count && metric.need > have; i++) {
        int t = search->carrier.working.at[i];
        double need = 0;
        for (int k = 0; k < problem->demands.count; k++) {
            const Commodity *pair = &problem->demands.commodities[k];
            if (inside[pair->source] != inside[pair->target] &&
                (inside[pair->source] || problem->network->link_model == LINKS_UNDIRECTED))
                need += series_row(problem->series, t)[k];
        }
        if (need - have > (worst->need - worst->have) * (1 + TOLERANCE_LOAD)) {
            COPY(worst->inside, inside, problem->graph.node_count);
            *worst = (Bottleneck){worst->inside, t, need, have};
        }
    }
}

/* Tries each node, and around each the balls of the metric that the carrier found; and their complements. */
static void find_bottleneck(Search *search, const double *capacity, Damage damage, Bottleneck *worst)
{
    const Graph *graph = &search->problem->graph;
    const Terms *weights = &search->carrier.metrics.at[0].links;
    double *length = NEW(double, graph->arc_count);
    bool *inside = NEW(bool, graph->node_count);
    Shortest shortest = shortest_new(graph);
    for (int a = 0; a < graph->arc_count; a++) {
        int e = graph->arcs[a].link;
        for (int i = 0; i < weights->count; i++)
            length[a] += weights->at[i].index == e ? weights->at[i].value : 0;
        if (capacity[e] <= 0 || damage_hits(&damage, graph, e))
            length[a] = INFINITY;
    }
    for (int v = 0; v < graph->node_count && !deadline_passed(search->deadline); v++) {
        shortest_tree(&shortest, length, v, -1);
        CLEAR(inside, graph->node_count);
        for (int i = 0; i + 1 < shortest.reached; i++) {
            inside[shortest.order[i]] = true;
            if (i > 0 && shortest.distance[shortest.order[i + 1]] <=
                             shortest.distance[shortest.order[i]] + TOLERANCE_LOAD)
                continue;
            for (int side = 0; side < 2; side++) {
                weigh_set(search, inside, capacity, damage, worst);
                for (int u = 0; u < graph->node_count; u++)
                    inside[u] = !inside[u];
            }
        }
    }
    shortest_free(&shortest);
    free(length);
    free(inside);
}

static void diagnose_cut(Search *search, const Bottleneck *worst, Damage damage, Error *error)
{
    const Problem *problem = search->problem;
    int nodes = problem->graph.node_count, size = 0, listed = 0;
    for (int v = 0; v < nodes; v++)
        size += worst->inside[v];
    bool outward = 2 * size <= nodes;
    Buffer names = {0};
    for (int v = 0; v < nodes; v++)
        if (worst->inside[v] == outward)
            add_name(&names, listed++, problem->network->nodes.at[v].name);
    Metric metric = cut_set_metric(search, worst->inside, damage);
    char *where = describe_case(problem, worst->matrix, search->carrier.refused_state),
         *links = describe_links(problem, &metric.links);
    error_set(error, STATUS_NO, NULL, 0,
              "infeasible: in %s, the cut %s {%s} is too small: %s must cross it, and its %s %s can carry at "
              "most %s; a shortfall of %s",
              where,
              problem->network->link_model == LINKS_UNDIRECTED ? "around"
              : outward                                        ? "out of"
                                                               : "into",
              names.bytes, number_brief(worst->need).text, plural(metric.links.count, "link", "links"), links,
              number_brief(worst->have).text, number_brief(worst->need - worst->have).text);
    free(where);
    free(links);
    free(names.bytes);
    free(metric.links.at);
}

/* No one cut is too small, but some links together are. */
static void diagnose_metric(const Carrier *carrier, const double *capacity, Error *error)
{
    const Problem *problem = carrier->problem;
    const Metric *metric = &carrier->metrics.at[0];
    double have = 0, weights = 0;
    for (int i = 0; i < metric->links.count; i++) {
        Term term = metric->links.at[i];
        have += isinf(term.value) ? 0 : term.value * capacity[term.index];
        weights += isinf(term.value) ? 0 : term.value;
    }
    char *links = describe_links(problem, &metric->links);
    char *where = carrier->refused_matrix < 0
                      ? text_copy("one routing for all matrices (try --routing dynamic)")
                      : describe_case(problem, carrier->refused_matrix, carrier->refused_state);
    error_set(error, STATUS_NO, NULL, 0,
              "infeasible: for %s, the %s %s cannot be large enough on any routes allowed; a shortfall of at "
              "least %s on each",
              where, plural(metric->links.count, "link", "links"), links,
              number_brief((metric->need - have) / weights).text);
    free(where);
    free(links);
}

bool diagnose_refusal(Search *search, const double *capacity, Error *error)
{
    const Problem *problem = search->problem;
    if (search->carrier.refused_pair >= 0)
        return diagnose_pair(&search->carrier, error);
    int own;
    Damage damage = NO_DAMAGE;
    damage.links = problem_failed_links(problem, search->carrier.refused_state, &own, &damage.link_count);
    Bottleneck worst = {.inside = NEW(bool, problem->graph.node_count)};
    find_bottleneck(search, capacity, damage, &worst);
    if (worst.need > 0)
        diagnose_cut(search, &worst, damage, error);
    else
        diagnose_metric(&search->carrier, capacity, error);
    free(worst.inside);
    return false;
}

/* The most capacity that the node design could end, were it filled with the best card for that. */
static double design_reach(const Problem *problem, const Item *design, int v)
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

static bool diagnose_node(const Problem *problem, int v, double need, int matrix, Error *error)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    double most = 0;
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->graph.links[e].a == v || problem->graph.links[e].b == v)
            need -= problem->links[e].installed;
    for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++)
        most = greater(most, design_reach(problem, &catalogue->items[ITEM_NODE].at[n], v) *
                                 problem->rules.max_utilization);
    return need <= most + TOLERANCE_LOAD * problem->total ||
           fail_with(error, STATUS_NO,
                     "infeasible: no node design can serve node %s: in matrix %d (%s) its own traffic needs "
                     "%s of new link capacity, "
                     "and the designs allowed there can switch and connect at most %s; a shortfall of %s",
                     problem->network->nodes.at[v].name, matrix + 1, problem->series->labels[matrix],
                     number_brief(need).text, number_brief(most).text, number_brief(need - most).text);
}

bool diagnose_nodes(const Problem *problem, Error *error)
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

bool diagnose_exhaustion(const Problem *problem, Error *error)
{
    return fail_with(error, STATUS_NO, "infeasible: the links could be large enough, but no design %s%s%s",
                     problem->rules.unsplittable ? "carries every pair on a single path" : "",
                     problem->rules.unsplittable && problem->rules.catalogue ? " and " : "",
                     problem->rules.catalogue      ? "finds hardware for every node"
                     : problem->rules.unsplittable ? ""
                                                   : "works");
}

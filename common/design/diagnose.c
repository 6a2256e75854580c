#include "design/diagnose.h"

#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/pricer.h"

enum { NAMES_SHOWN = 12, MATRICES_TRIED = 32 };

/* "matrix 3 (Mon 02:00)", and the failure if there is one. The caller frees it. */
static char *describe_case(const DesignProblem *problem, int matrix, int state)
{
    Failure failure = problem->states.at[state].failure;
    const char *label = problem->series->labels[matrix];
    if (failure.kind == FAILURE_NONE)
        return text_format("matrix %d (%s)", matrix + 1, label);
    return text_format("matrix %d (%s), after the failure of %s %s", matrix + 1, label,
                       failure_kind_names[failure.kind],
                       failure_name(failure, problem->network, problem->rules.restoration.groups));
}

/* The most that the link can carry in the state, whatever is bought. */
static double most_load(const DesignProblem *problem, int link, int state)
{
    const FailureState *own = &problem->states.at[state];
    return failure_state_has_link_down(own, link) ? 0
                                                  : offers_most_capacity(problem, link) * own->utilization;
}

static void add_name(Buffer *list, int position, const char *name)
{
    if (position <= NAMES_SHOWN)
        buffer_format(list, "%s%.60s", position ? ", " : "", position < NAMES_SHOWN ? name : "...");
}

static char *describe_links(const DesignProblem *problem, const Terms *links)
{
    Buffer list = {0};
    buffer_clear(&list);
    for (int i = 0; i < links->count; i++)
        add_name(&list, i, problem->network->links.at[links->at[i].index].id);
    return list.bytes;
}

/* The lanes that can have capacity in this state have length 1. */
static double *open_lengths(const DesignProblem *problem, int state)
{
    const Graph *graph = &problem->graph;
    double *lengths = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        lengths[lane] = most_load(problem, graph->lane_link[lane], state) > 0 ? 1 : INFINITY;
    return lengths;
}

static double price_alone(const DesignProblem *problem, const double *lengths, Commodity commodity,
                          const Groups *groups)
{
    Demands alone = {&problem->graph, &commodity, 1, groups};
    Pricer *pricer = pricer_new(&alone);
    double price;
    pricer_all(pricer, lengths, &price);
    pricer_free(pricer);
    return price;
}

static char *describe_disconnection(const DesignProblem *problem, const Commodity *pair)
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
static char *describe_obstacle(const DesignProblem *problem, int k, int state)
{
    const Commodity *pair = &(state ? &problem->survivors : &problem->demands)->commodities[k];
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

static int peak_matrix(const DesignProblem *problem, int k)
{
    int matrix = 0;
    for (int t = 1; t < problem->series->count; t++)
        if (series_row(problem->series, t)[k] > series_row(problem->series, matrix)[k])
            matrix = t;
    return matrix;
}

/* The most that one path within the pair's hop limit can carry, or any amount from `enough` up. */
static double widest_path(const DesignProblem *problem, const Commodity *pair, int state, double enough)
{
    const Graph *graph = &problem->graph;
    double *width = NEW(double, 2 * graph->node_count), *before = width + graph->node_count;
    width[pair->source] = INFINITY;
    bool grew = true;
    for (int hops = 0; grew && width[pair->target] < enough && (!pair->hops || hops < pair->hops); hops++) {
        COPY(before, width, graph->node_count);
        grew = false;
        for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++) {
            double through = lesser(before[arc->tail], most_load(problem, arc->link, state));
            grew |= through > width[arc->head];
            width[arc->head] = greater(width[arc->head], through);
        }
    }
    double widest = width[pair->target];
    free(width);
    return widest;
}

static bool diagnose_single_paths_in(const DesignProblem *problem, int state, Error *error)
{
    double narrowest = INFINITY;
    for (int e = 0; e < problem->graph.link_count; e++)
        if (most_load(problem, e, state) > 0)
            narrowest = lesser(narrowest, most_load(problem, e, state));
    for (int k = 0; k < problem->demands.count; k++) {
        double peak = problem->peak[k], enough = peak / (1 + TOLERANCE_LOAD);
        if (enough <= narrowest || failure_state_excuses(&problem->states.at[state], k))
            continue;
        double widest = widest_path(problem, &problem->demands.commodities[k], state, enough);
        if (widest >= enough)
            continue;
        char *where = describe_case(problem, peak_matrix(problem, k), state);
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

bool diagnose_single_paths(const DesignProblem *problem, Error *error)
{
    for (int state = 0; state < problem->states.count && problem->rules.unsplittable; state++)
        if (!diagnose_single_paths_in(problem, state, error))
            return false;
    return true;
}

static bool is_connected(const DesignProblem *problem, int k, int state)
{
    const Commodity *pair = &problem->demands.commodities[k];
    double *lengths = open_lengths(problem, state);
    double price =
        price_alone(problem, lengths, (Commodity){.source = pair->source, .target = pair->target}, NULL);
    free(lengths);
    return price < INFINITY;
}

static bool diagnose_pair(const DesignProblem *problem, int k, int state, Error *error)
{
    if (!is_connected(problem, k, 0))
        state = 0;
    int matrix = peak_matrix(problem, k);
    char *where = describe_case(problem, matrix, state), *why = describe_obstacle(problem, k, state);
    error_set(error, STATUS_NO, NULL, 0, "infeasible: in %s, pair %s %s; a shortfall of %s%s", where,
              pair_text(problem->network, k).text, why,
              number_brief(series_row(problem->series, matrix)[k]).text,
              state > 0 && !is_connected(problem, k, state) ? " (--allow-cut-off excuses such traffic)" : "");
    free(where);
    free(why);
    return false;
}

/* A set of nodes, and what must and can leave it in one matrix and state. */
typedef struct {
    bool *inside;
    int matrix, state;
    double need, have;
} Bottleneck;

static bool leaves(const DesignProblem *problem, const bool *inside, int from, int to, bool either_way)
{
    return inside[from] != inside[to] &&
           (inside[from] || either_way || problem->network->link_model == LINKS_UNDIRECTED);
}

/* The links out of the set, each with the most that it can carry. The caller frees them. */
static Terms links_leaving(const DesignProblem *problem, const bool *inside, int state)
{
    Terms links = {0};
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        if (leaves(problem, inside, link->a, link->b, link->model != LINKS_DIRECTED) &&
            most_load(problem, e, state) > 0)
            PUSH(links, (Term){e, most_load(problem, e, state)});
    }
    return links;
}

/* Makes the set the worst one if more is missing on the way out of it. */
static void weigh_set(const DesignProblem *problem, const bool *inside, int matrix, Bottleneck *worst)
{
    Terms links = links_leaving(problem, inside, worst->state);
    double have = 0, need = 0;
    for (int i = 0; i < links.count; i++)
        have += links.at[i].value;
    free(links.at);
    for (int k = 0; k < problem->demands.count && have < problem->total; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (leaves(problem, inside, pair->source, pair->target, false) &&
            !failure_state_excuses(&problem->states.at[worst->state], k))
            need += series_row(problem->series, matrix)[k];
    }
    if (need > have * (1 + TOLERANCE_LOAD) &&
        need - have > (worst->need - worst->have) * (1 + TOLERANCE_LOAD)) {
        COPY(worst->inside, inside, problem->graph.node_count);
        *worst = (Bottleneck){worst->inside, matrix, worst->state, need, have};
    }
}

/* The refused matrix. Where there is none, those with the most traffic. */
static Ints suspect_matrices(const DesignProblem *problem, const DesignRefusal *refusal)
{
    Ints matrices = {0};
    int *order = NEW(int, problem->series->count);
    sort_descending(problem->totals, problem->series->count, order);
    if (refusal->matrix >= 0)
        PUSH(matrices, refusal->matrix);
    for (int i = 0; refusal->matrix < 0 && i < problem->series->count && i < MATRICES_TRIED; i++)
        PUSH(matrices, order[i]);
    free(order);
    return matrices;
}

/* The weights of the metric inequality, by arc. */
static double *refusal_lengths(const DesignProblem *problem, const DesignRefusal *refusal)
{
    const Graph *graph = &problem->graph;
    double *length = NEW(double, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        length[a] = most_load(problem, graph->arcs[a].link, refusal->state) > 0
                        ? item_quantity(&refusal->weights, graph->arcs[a].link)
                        : INFINITY;
    return length;
}

/* Tries each node, the balls around it under the inequality's weights, and their complements. */
static void find_bottleneck(const DesignProblem *problem, const DesignRefusal *refusal, Deadline deadline,
                            Bottleneck *worst)
{
    const Graph *graph = &problem->graph;
    double *length = refusal_lengths(problem, refusal);
    bool *inside = NEW(bool, graph->node_count);
    Ints matrices = suspect_matrices(problem, refusal);
    Shortest shortest = shortest_new(graph);
    for (int v = 0; v < graph->node_count; v++) {
        shortest_tree(&shortest, length, v, -1);
        CLEAR(inside, graph->node_count);
        for (int i = 0; i + 1 < shortest.reached && !deadline_passed(deadline); i++) {
            inside[shortest.order[i]] = true;
            if (i > 0 && shortest.distance[shortest.order[i + 1]] <=
                             shortest.distance[shortest.order[i]] * (1 + TOLERANCE_LOAD))
                continue;
            for (int side = 0; side < 2; side++) {
                for (int m = 0; m < matrices.count; m++)
                    weigh_set(problem, inside, matrices.at[m], worst);
                for (int u = 0; u < graph->node_count; u++)
                    inside[u] = !inside[u];
            }
        }
    }
    shortest_free(&shortest);
    free(matrices.at);
    free(length);
    free(inside);
}

static void diagnose_cut(const DesignProblem *problem, const Bottleneck *worst, Error *error)
{
    int nodes = problem->graph.node_count, size = 0, listed = 0;
    for (int v = 0; v < nodes; v++)
        size += worst->inside[v];
    bool outward = 2 * size <= nodes;
    Buffer names = {0};
    for (int v = 0; v < nodes; v++)
        if (worst->inside[v] == outward)
            add_name(&names, listed++, problem->network->nodes.at[v].name);
    Terms crossing = links_leaving(problem, worst->inside, worst->state);
    char *where = describe_case(problem, worst->matrix, worst->state),
         *links = describe_links(problem, &crossing);
    error_set(error, STATUS_NO, NULL, 0,
              "infeasible: in %s, the cut %s {%s} is too small: %s must cross it, and its %s %s can carry at "
              "most %s; a shortfall of %s",
              where,
              problem->network->link_model == LINKS_UNDIRECTED ? "around"
              : outward                                        ? "out of"
                                                               : "into",
              names.bytes, number_brief(worst->need).text, plural(crossing.count, "link", "links"), links,
              number_brief(worst->have).text, number_brief(worst->need - worst->have).text);
    free(where);
    free(links);
    free(names.bytes);
    free(crossing.at);
}

static char *describe_static_case(const DesignProblem *problem, int state)
{
    Failure failure = problem->states.at[state].failure;
    if (failure.kind == FAILURE_NONE)
        return text_copy("one routing for all matrices (try --routing dynamic)");
    return text_format("one routing for all matrices after the failure of %s %s (try --routing dynamic)",
                       failure_kind_names[failure.kind],
                       failure_name(failure, problem->network, problem->rules.restoration.groups));
}

/* No one cut is too small, but some links together are. */
static void diagnose_metric(const DesignProblem *problem, const DesignRefusal *refusal, Error *error)
{
    double have = 0, weights = 0;
    for (int i = 0; i < refusal->weights.count; i++) {
        Term term = refusal->weights.at[i];
        if (isinf(term.value) || term.value == 0)
            continue;
        have += term.value * lesser(problem->ample, offers_most_capacity(problem, term.index));
        weights += term.value;
    }
    char *links = describe_links(problem, &refusal->weights);
    char *where = refusal->matrix < 0 ? describe_static_case(problem, refusal->state)
                                      : describe_case(problem, refusal->matrix, refusal->state);
    error_set(error, STATUS_NO, NULL, 0,
              "infeasible: for %s, the %s %s cannot be large enough on any routes allowed; a shortfall of at "
              "least %s on each",
              where, plural(refusal->weights.count, "link", "links"), links,
              number_brief((refusal->need - have) / weights).text);
    free(where);
    free(links);
}

bool diagnose_refusal(const DesignProblem *problem, const DesignRefusal *refusal, Deadline deadline,
                      Error *error)
{
    if (refusal->pair >= 0)
        return diagnose_pair(problem, refusal->pair, refusal->state, error);
    Bottleneck worst = {.inside = NEW(bool, problem->graph.node_count), .state = refusal->state};
    find_bottleneck(problem, refusal, deadline, &worst);
    if (worst.need > 0)
        diagnose_cut(problem, &worst, error);
    else
        diagnose_metric(problem, refusal, error);
    free(worst.inside);
    return false;
}

bool diagnose_exhaustion(const DesignProblem *problem, Error *error)
{
    return fail_with(error, STATUS_NO, "infeasible: the links could be large enough, but no design %s%s%s",
                     problem->rules.unsplittable ? "carries every pair on a single path" : "",
                     problem->rules.unsplittable && problem->rules.catalogue ? " and " : "",
                     problem->rules.catalogue      ? "finds hardware for every node"
                     : problem->rules.unsplittable ? ""
                                                   : "works");
}

#include "volume/records.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"
#include "routing/route_records.h"

#define FIELDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#define MOST_WORST_VALUES 2e6 /* in all `worst` records */
#define BINDING (1 - 1e-6)    /* of the greatest utilisation, or of the capacity */

void record_purchases(Plan *plan, Plan *earlier)
{
    const char *kind = property_get(&earlier->results, "kind");
    bool is_design = !kind || text_equal(kind, "capacity") || text_equal(kind, "lightpaths");
    const char *const *kept = FIELDS("capacities", "hardware", "setup-costs", "max-utilization");
    for (int i = 0; kept[i]; i++)
        property_set(&plan->results, kept[i], property_get(&earlier->results, kept[i]));
    property_set(&plan->results, "design-cost",
                 property_get(&earlier->results, is_design ? "cost" : "design-cost"));
    for (int i = 0; i < earlier->installs.count; i++)
        PUSH(plan->installs, earlier->installs.at[i]);
    earlier->installs.count = 0;
    for (int i = 0; i < earlier->records.count; i++) {
        Record *record = &earlier->records.at[i];
        if (text_index(FIELDS("threshold", "range", "bounds", "hose", "inequality", "worst", "metric",
                              "segments", "uncovered"),
                       record->kind) < 0)
            PUSH(plan->records, *record);
        else
            record_free(record);
    }
    earlier->records.count = 0;
}

static void add_ends(Record *record, const Network *network, int pair)
{
    PUSH(record->fields, text_copy(network->nodes.at[network->pairs.at[pair].source].name));
    PUSH(record->fields, text_copy(network->nodes.at[network->pairs.at[pair].target].name));
}

static void add_number(Record *record, double value)
{
    PUSH(record->fields, text_copy(number_exact(value).text));
}

/* A record for each pair, with one value or two. */
static void record_pairs(Plan *plan, const Network *network, const char *kind, const double *first,
                         const double *second)
{
    for (int d = 0; d < network->pairs.count; d++) {
        Record *record = plan_add_record(plan, kind, (const char *const[]){NULL});
        add_ends(record, network, d);
        add_number(record, first[d]);
        if (second)
            add_number(record, second[d]);
    }
}

void record_polytope(Plan *plan, const Polytope *polytope)
{
    const Network *network = polytope->network;
    property_set(&plan->results, "polytope", polytope_names[polytope->kind]);
    if (polytope->kind == POLYTOPE_BUDGET)
        property_set_number(&plan->results, "budget", polytope->budget);
    if (polytope_has_bounds(polytope))
        record_pairs(plan, network, "bounds", polytope->least, polytope->greatest);
    for (int v = 0; polytope_has_hoses(polytope) && v < network->nodes.count; v++) {
        Record *record = plan_add_record(plan, "hose", FIELDS(network->nodes.at[v].name));
        add_number(record, polytope->out[v]);
        add_number(record, polytope->in[v]);
    }
    for (int i = 0; i < polytope->cuts.count; i++) {
        const Inequality *cut = &polytope->cuts.at[i];
        Record *record = plan_add_record(plan, "inequality", FIELDS(cut->name));
        add_number(record, cut->limit);
        for (int j = 0; j < cut->terms.count; j++) {
            add_ends(record, network, cut->terms.at[j].index);
            add_number(record, cut->terms.at[j].value);
        }
    }
}

/* The plan being filled in. */
typedef struct {
    Plan *plan;
    const Lanes *lanes;
    double *reserved; /* by lane, as written */
    int *rented;      /* by lane: an overflow arc's place in the plan, plus one */
    int *links;
} VolumeWriter;

/* Writes the reservations of the links. One that passes its capacity by a hair is cut back. */
static VolumeWriter writer_start(Plan *plan, const Lanes *lanes, const double *reserved)
{
    const Graph *graph = &lanes->graph;
    VolumeWriter writer = {plan, lanes, CLONE(reserved, graph->lane_count), NEW(int, graph->lane_count),
                           NEW(int, graph->node_count)};
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        if (reserved[lane] <= lanes->capacity[lane] * (1 + TOLERANCE_RESERVATION))
            writer.reserved[lane] = lesser(reserved[lane], lanes->capacity[lane]);
    for (int e = 0; e < lanes->network->links.count; e++) {
        const double *own = writer.reserved + graph->links[e].lane;
        bool both = graph->links[e].model == LINKS_BIDIRECTED;
        PUSH(plan->reserves, (Reserve){e, 1 + both, own[0], both ? own[1] : 0});
    }
    return writer;
}

/* Returns the objective. */
static double writer_end(VolumeWriter *writer, Objective objective)
{
    double cost = lanes_cost(writer->lanes, writer->reserved);
    double congestion = writer->lanes->utilization * lanes_congestion(writer->lanes, writer->reserved);
    property_set_number(&writer->plan->results, "reservation-cost", cost);
    if (writer->lanes->capacitated)
        property_set_number(&writer->plan->results, "congestion", congestion);
    free(writer->reserved);
    free(writer->rented);
    free(writer->links);
    return objective == OBJECTIVE_COST ? cost : congestion;
}

/* The arc's link as a route names it. An overflow arc is declared on its first use. */
static int route_entry(VolumeWriter *writer, const Arc *arc)
{
    const Network *network = writer->lanes->network;
    Plan *plan = writer->plan;
    if (arc->link < network->links.count)
        return arc->link;
    if (!writer->rented[arc->lane]) {
        int pair = network_find_pair(network, arc->tail, arc->head);
        char *id = text_format("overflow-%d", pair + 1);
        for (int again = 2; network_find_link(network, id) >= 0; again++) {
            free(id);
            id = text_format("overflow-%d-%d", pair + 1, again);
        }
        PUSH(plan->overflows,
             (Overflow){id, pair, writer->lanes->price[arc->lane], writer->reserved[arc->lane]});
        writer->rented[arc->lane] = plan->overflows.count;
    }
    return network->links.count + writer->rented[arc->lane] - 1;
}

static void write_path(VolumeWriter *writer, const Paths *paths, const Path *path, int scope, int pair)
{
    for (int h = 0; h < path->hops; h++)
        writer->links[h] = route_entry(writer, &writer->lanes->graph.arcs[path_arcs(paths, path)[h]]);
    Route route = {.scope = scope, .pair = pair, .hops = path->hops, .fraction = path->fraction};
    plan_add_route(writer->plan, route, writer->links);
}

/* The links' lanes that get a `worst` record: those that bind, the largest first where not all can have one.
 */
static bool *choose_worst_lanes(const VolumeWriter *writer)
{
    const Lanes *lanes = writer->lanes;
    double congestion = lanes_congestion(lanes, writer->reserved), values = 0;
    bool *chosen = NEW(bool, lanes->graph.lane_count);
    int *order = NEW(int, lanes->link_lanes);
    sort_descending(writer->reserved, lanes->link_lanes, order);
    for (int i = 0; i < lanes->link_lanes && values < MOST_WORST_VALUES; i++) {
        int lane = order[i];
        chosen[lane] =
            writer->reserved[lane] > 0 &&
            (!lanes->capacitated || writer->reserved[lane] >= BINDING * congestion * lanes->capacity[lane]);
        values += chosen[lane] ? lanes->network->pairs.count : 0;
    }
    free(order);
    return chosen;
}

static void write_worst(VolumeWriter *writer, int lane, double load, const double *matrix)
{
    const Network *network = writer->lanes->network;
    const char *id = network->links.at[writer->lanes->graph.lane_link[lane]].id;
    Record *record = plan_add_record(writer->plan, "worst", FIELDS(id, lane_direction(writer->lanes, lane)));
    add_number(record, load);
    for (int d = 0; d < network->pairs.count; d++)
        add_number(record, greater(matrix[d], 0));
}

static void write_worst_matrices(VolumeWriter *writer, const RobustProblem *problem, const Paths *paths)
{
    const Lanes *lanes = problem->lanes;
    Ramps *ramps = NEW(Ramps, lanes->graph.lane_count);
    WorstSearch *search = worst_search_new(problem->polytope);
    bool *chosen = choose_worst_lanes(writer);
    split_ramps(&problem->split, &lanes->graph, paths, ramps);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        const Worst *worst = chosen[lane] ? worst_find(search, &ramps[lane], worst_effort(problem)) : NULL;
        if (worst)
            write_worst(writer, lane, worst->load, worst->matrix);
        free(ramps[lane].at);
    }
    free(chosen);
    free(ramps);
    worst_search_free(search);
}

/*
 * A set that carries nothing in the polytope takes the other's paths, and a pair without traffic the
 * cheapest.
 */
static void write_sets(VolumeWriter *writer, const RobustProblem *problem, const Paths *paths)
{
    const Lanes *lanes = problem->lanes;
    int sets = problem->split.sets, width = problem->polytope->width, *first = NEW(int, width *sets + 1);
    for (int i = 0; i < paths->list.count; i++)
        first[paths->list.at[i].commodity + 1]++;
    for (int k = 0; k < width * sets; k++)
        first[k + 1] += first[k];
    Demands demands = split_demands(&problem->split, &lanes->graph, lanes->network);
    Pricer *pricer = pricer_new(&demands);
    double *lengths = CLONE(lanes->price, lanes->graph.lane_count), at_low[2], at_high[2];
    for (int lane = 0; lane < lanes->graph.lane_count; lane++)
        lengths[lane] = lanes->capacity[lane] > 0 ? lengths[lane] : INFINITY;
    pricer_set_lengths(pricer, lengths);
    Paths cheapest = {0};
    for (int k = 0; k < width * sets; k++) {
        int d = k / sets, s = k % sets, scope = sets == 1 ? SCOPE_EVERY : SCOPE_FIRST - s;
        split_volume(&problem->split, d, problem->polytope->low[d], at_low);
        split_volume(&problem->split, d, problem->polytope->high[d], at_high);
        int from = at_low[s] > 0 || at_high[s] > 0 ? k : k ^ 1;
        if (problem->polytope->high[d] > 0)
            for (int i = first[from]; i < first[from + 1]; i++)
                write_path(writer, paths, &paths->list.at[i], scope, d);
        else if (isfinite(pricer_route(pricer, k, &cheapest)))
            for (int i = 0; i < cheapest.list.count; i++)
                write_path(writer, &cheapest, &cheapest.list.at[i], scope, d);
    }
    paths_free(&cheapest);
    pricer_free(pricer);
    demands_free(&demands);
    free(lengths);
    free(first);
}

double record_routing(Plan *plan, const RobustProblem *problem, const RobustRouting *routing)
{
    const Split *split = &problem->split;
    if (split->sets == 2)
        record_pairs(plan, problem->lanes->network, split->top ? "range" : "threshold", split->knee,
                     split->top);
    VolumeWriter writer = writer_start(plan, problem->lanes, routing->reserved);
    write_sets(&writer, problem, &routing->paths);
    write_worst_matrices(&writer, problem, &routing->paths);
    return writer_end(&writer, problem->objective);
}

/* Sets each lane's greatest load, and the matrix that puts it there. */
static void replay_schedule(const Graph *graph, const Series *series, const DynamicRouting *schedule,
                            double *peak, int *worst)
{
    double *load = NEW(double, graph->lane_count);
    for (int t = 0; t < series->count; t++) {
        paths_load(&routing_table_row(&schedule->routings, t)[0]->paths, graph, series_row(series, t), load);
        for (int lane = 0; lane < graph->lane_count; lane++)
            worst[lane] = load[lane] > peak[lane] ? t : worst[lane];
        vector_raise(peak, load, graph->lane_count);
    }
    free(load);
}

double record_schedule(Plan *plan, const Lanes *lanes, const Series *series, Objective objective,
                       const DynamicRouting *schedule)
{
    const Graph *graph = &lanes->graph;
    double *peak = NEW(double, graph->lane_count);
    int *worst = NEW(int, graph->lane_count);
    replay_schedule(graph, series, schedule, peak, worst);
    VolumeWriter writer = writer_start(plan, lanes, peak);
    Demands demands = split_demands(&(Split){.sets = 1}, graph, lanes->network);
    routing_table_to_plan(&schedule->routings, &demands, series, &(FailureState){.utilization = 1}, plan);
    for (int *link = plan->route_links.at; link < plan->route_links.at + plan->route_links.count; link++)
        *link = route_entry(&writer, &graph->arcs[graph->links[*link].arc]);
    bool *chosen = choose_worst_lanes(&writer);
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        if (chosen[lane])
            write_worst(&writer, lane, peak[lane], series_row(series, worst[lane]));
    demands_free(&demands);
    free(chosen);
    free(worst);
    free(peak);
    return writer_end(&writer, objective);
}

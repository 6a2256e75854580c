#include "igp/compare.h"

#include "base/memory_watch.h"
#include "base/message.h"
#include "base/vector.h"
#include "igp/simulate.h"

static void add_results(Stream *stream, const Series *series, const Graph *graph, const IgpRouting *routing,
                        const char *normal, const char *failed)
{
    Restoration restoration;
    Error ignored;
    if (!restoration_of_plan(&stream->plan, &restoration, &ignored))
        return;
    Demands demands = demands_of_pairs(graph, &stream->network);
    restoration.allow_cut_off = false; /* traffic without a path loads nothing, excused or not */
    FailureStates states = failure_states_new(&restoration, &stream->network, &demands, NULL);
    Adjacency adjacency = adjacency_new(graph);
    double *capacity = igp_link_capacities(&stream->network, &stream->plan);
    IgpProblem problem = {&stream->network, graph, &adjacency, series, &states, capacity};
    Simulation simulation;
    igp_simulate(&problem, routing, (SimulationRequest){.ignores_stranded = true}, NO_DEADLINE, &simulation);
    property_set_number(&stream->plan.results, normal, simulation.congestion);
    if (states.count > 1)
        property_set_number(&stream->plan.results, failed, simulation.failure_congestion);
    simulation_free(&simulation);
    adjacency_free(&adjacency);
    failure_states_free(&states);
    demands_free(&demands);
    free(capacity);
}

static bool has_capacity(const Stream *stream)
{
    double *capacity = igp_link_capacities(&stream->network, &stream->plan);
    bool any = vector_max(capacity, stream->network.links.count) > 0;
    free(capacity);
    return any;
}

void igp_compare(Stream *stream, const Series *series)
{
    bool by_metrics = plan_routes_by_metrics(&stream->plan);
    if (!by_metrics && (!network_has_metrics(&stream->network) || !has_capacity(stream)))
        return;
    Graph graph = graph_of_links(&stream->network);
    IgpRouting routing;
    Series own = {0};
    Error ignored;
    if (!igp_routing_read(&routing, &stream->network, &stream->plan, &graph, &ignored))
        note("the loads under the stream's own metrics are not given, because not every link with capacity "
             "has a "
             "usable metric");
    else if (memory_has_room(tracker_bytes(&graph, graph.node_count, 1)) &&
             (series || stream_load(stream, &own, &ignored)))
        add_results(stream, series ? series : &own, &graph, &routing,
                    by_metrics ? "congestion" : "igp-congestion",
                    by_metrics ? "failure-congestion" : "igp-failure-congestion");
    series_free(&own);
    igp_routing_free(&routing);
    graph_free(&graph);
}

void igp_compare_tell(const Plan *plan)
{
    const Properties *results = &plan->results;
    double normal = property_number(results, "igp-congestion", NAN);
    double failed = property_number(results, "igp-failure-congestion", NAN);
    double limit = property_number(results, "max-utilization", 1);
    double failure_limit = property_number(results, "failure-utilization", limit);
    if (isnan(normal))
        return;
    Buffer text = {0};
    buffer_format(&text, "on shortest paths by the stream's own metrics, the fullest link would be at %.0f%%",
                  100 * normal);
    if (!isnan(failed))
        buffer_format(&text, ", and at %.0f%% after a failure", 100 * failed);
    if (normal > limit * (1 + TOLERANCE_CHECK) || failed > failure_limit * (1 + TOLERANCE_CHECK))
        warning("the plan needs its own routes: %s (route-igp and nd-branchcut --routing igp plan for "
                "shortest paths)",
                text.bytes);
    else
        note("%s", text.bytes);
    free(text.bytes);
}

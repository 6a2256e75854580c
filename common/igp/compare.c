#include "igp/compare.h"

#include "base/memory_watch.h"
#include "base/message.h"
#include "base/vector.h"
#include "igp/simulate.h"

static void add_results(Stream *stream, const Series *series, const Graph *graph, const double *capacity,
                        const IgpRouting *routing, Restoration restoration)
{
    Demands demands = demands_of_pairs(graph, &stream->network);
    restoration.allow_cut_off = false; /* traffic without a path loads nothing, excused or not */
    FailureStates states = failure_states_new(&restoration, &stream->network, &demands, NULL);
    Adjacency adjacency = adjacency_new(graph);
    IgpProblem problem = {&stream->network, graph, &adjacency, series, &states, capacity};
    Simulation simulation;
    igp_simulate(&problem, routing, (SimulationRequest){0}, NO_DEADLINE, &simulation);
    if (simulation.stranded_pair < 0 || simulation.stranded_in.state > 0) {
        property_set_number(&stream->plan.results, "igp-congestion", simulation.congestion);
        if (states.count > 1)
            property_set_number(&stream->plan.results, "igp-failure-congestion",
                                simulation.failure_congestion);
    }
    simulation_free(&simulation);
    adjacency_free(&adjacency);
    failure_states_free(&states);
    demands_free(&demands);
}

void igp_compare(Stream *stream, const Series *series)
{
    const Network *network = &stream->network;
    if (!network_has_metrics(network) || plan_routes_by_metrics(&stream->plan))
        return;
    Graph graph = graph_of_links(network);
    double *capacity = igp_link_capacities(network, &stream->plan);
    IgpRouting routing = {.metric = NEW(double, graph.arc_count)};
    Restoration restoration;
    Series own = {0};
    Error cause = {0};
    if (!igp_metrics_from(METRICS_GIVEN, network, &graph, capacity, routing.metric, &cause))
        note("the loads under the stream's own metrics are not given, because not every link with capacity "
             "has a "
             "usable metric");
    else if (vector_max(capacity, graph.link_count) > 0 &&
             memory_has_room(tracker_bytes(&graph, graph.node_count, 1)) &&
             restoration_of_plan(&stream->plan, &restoration, &cause) &&
             (series || stream_load(stream, &own, &cause)))
        add_results(stream, series ? series : &own, &graph, capacity, &routing, restoration);
    series_free(&own);
    igp_routing_free(&routing);
    free(capacity);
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

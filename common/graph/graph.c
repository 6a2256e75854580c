#include "graph/graph.h"

static void index_arcs(Graph *graph)
{
    graph->out_start = NEW(int, graph->node_count + 2);
    graph->out = NEW(int, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        graph->out_start[graph->arcs[a].tail + 2]++;
    for (int v = 0; v < graph->node_count; v++)
        graph->out_start[v + 2] += graph->out_start[v + 1];
    for (int a = 0; a < graph->arc_count; a++)
        graph->out[graph->out_start[graph->arcs[a].tail + 1]++] = a;
}

Graph graph_new(int node_count, const GraphLink *links, int link_count)
{
    Graph graph = {.node_count = node_count, .link_count = link_count, .links = CLONE(links, link_count)};
    graph.arcs = NEW(Arc, 2 * link_count);
    graph.lane_link = NEW(int, 2 * link_count);
    for (int e = 0; e < link_count; e++) {
        GraphLink *link = &graph.links[e];
        link->arc = graph.arc_count;
        link->lane = graph.lane_count;
        graph.arcs[graph.arc_count++] = (Arc){link->a, link->b, e, link->lane};
        graph.lane_link[graph.lane_count++] = e;
        if (link->model == LINKS_BIDIRECTED)
            graph.lane_link[graph.lane_count++] = e;
        if (link->model != LINKS_DIRECTED)
            graph.arcs[graph.arc_count++] = (Arc){link->b, link->a, e, graph.lane_count - 1};
    }
    index_arcs(&graph);
    return graph;
}

Graph graph_of_links(const Network *network)
{
    GraphLink *links = NEW(GraphLink, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        links[e] = (GraphLink){
            .a = network->links.at[e].a, .b = network->links.at[e].b, .model = network->link_model};
    Graph graph = graph_new(network->nodes.count, links, network->links.count);
    free(links);
    return graph;
}

Graph graph_of_pairs(const Network *network)
{
    LinkModel model = network->undirected_demands ? LINKS_UNDIRECTED : LINKS_DIRECTED;
    GraphLink *links = NEW(GraphLink, network->pairs.count);
    for (int d = 0; d < network->pairs.count; d++)
        links[d] =
            (GraphLink){.a = network->pairs.at[d].source, .b = network->pairs.at[d].target, .model = model};
    Graph graph = graph_new(network->nodes.count, links, network->pairs.count);
    free(links);
    return graph;
}

void graph_free(Graph *graph)
{
    free(graph->links);
    free(graph->arcs);
    free(graph->lane_link);
    free(graph->out_start);
    free(graph->out);
    *graph = (Graph){0};
}

int graph_arc_from(const Graph *graph, int link, int tail)
{
    const GraphLink *ends = &graph->links[link];
    if (ends->a == tail)
        return ends->arc;
    return ends->b == tail && ends->model != LINKS_DIRECTED ? ends->arc + 1 : -1;
}

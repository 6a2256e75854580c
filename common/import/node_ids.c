#include "import/node_ids.h"

#include "base/message.h"
#include "base/number.h"

void node_ids_add(NodeIds *ids, const char *id, const char *name)
{
    if (index_add_text(&ids->ids, id, ids->names.count) == ids->names.count)
        PUSH(ids->names, text_copy(name));
}

void node_ids_free(NodeIds *ids)
{
    index_free(&ids->ids);
    texts_free(&ids->names);
}

void network_index_nodes(Network *network)
{
    index_free(&network->node_index);
    for (int v = 0; v < network->nodes.count; v++)
        index_add_text(&network->node_index, network->nodes.at[v].name, v);
}

/* The first of the traffic's nodes that the index lacks, or -1. *found counts those that it has. */
static int first_missing(const Network *traffic, const Index *index, int *found)
{
    int missing = -1;
    *found = 0;
    for (int v = traffic->nodes.count - 1; v >= 0; v--) {
        bool is_there = index_find_text(index, traffic->nodes.at[v].name) >= 0;
        *found += is_there;
        missing = is_there ? missing : v;
    }
    return missing;
}

/* Whether the network has a node 0, and none as high as the matrix's last. */
static bool counts_from_zero(const Index *numbers, int count)
{
    return index_find_text(numbers, "0") >= 0 && index_find_text(numbers, number_exact(count).text) < 0;
}

static void count_from_zero(Network *traffic)
{
    note("the network counts its nodes from 0, so the rows of the matrices do too");
    for (int v = 0, number; v < traffic->nodes.count; v++)
        if (number_parse_int(traffic->nodes.at[v].name, &number))
            text_replace(&traffic->nodes.at[v].name, number_exact(number - 1).text);
    network_index_nodes(traffic);
}

static void rename_by_ids(const NodeIds *ids, Network *traffic)
{
    for (int v = 0; v < traffic->nodes.count; v++) {
        char **name = &traffic->nodes.at[v].name;
        text_replace(name, ids->names.at[index_find_text(&ids->ids, *name)]);
    }
    network_index_nodes(traffic);
}

bool node_ids_resolve(NodeIds *ids, Network *traffic, const Stream *layout, Error *error)
{
    const Network *network = &layout->network;
    int named, numbered;
    bool all_named = first_missing(traffic, &network->node_index, &named) < 0;
    if (ids->traffic == NODES_UNNAMED &&
        counts_from_zero(named ? &network->node_index : &ids->ids, traffic->nodes.count)) {
        count_from_zero(traffic);
        all_named = first_missing(traffic, &network->node_index, &named) < 0;
    }
    bool by_id = ids->traffic == NODES_BY_ID;
    if (by_id && !ids->names.count && !all_named && layout->steps.count) /* a stream keeps its nodes' order */
        for (int v = 0; v < network->nodes.count; v++)
            node_ids_add(ids, number_exact(v).text, network->nodes.at[v].name);
    int missing = first_missing(traffic, &ids->ids, &numbered);
    if (missing < 0 && numbered && (by_id || !named)) {
        if (!by_id)
            note("the traffic's nodes are taken as the ids of the network's nodes");
        rename_by_ids(ids, traffic);
    } else if (by_id && missing >= 0 && (ids->names.count || !all_named)) {
        return fail(error, "the demands refer to the node number %s, which the network does not have",
                    traffic->nodes.at[missing].name);
    }
    return true;
}

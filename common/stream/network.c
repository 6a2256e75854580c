#include "stream/network.h"

#include <math.h>
#include <stdio.h>

#include "base/limits.h"

const char *const link_model_names[] = {"bidirected", "directed", "undirected", NULL};
const char *const demand_model_names[] = {"directed", "undirected", NULL};

typedef struct {
    int first, second;
} PairKey;

static PairKey pair_key(const Network *network, int source, int target)
{
    return network->undirected_demands && source > target ? (PairKey){target, source}
                                                          : (PairKey){source, target};
}

int network_find_node(const Network *network, const char *name)
{
    return index_find_text(&network->node_index, name);
}

int network_find_link(const Network *network, const char *id)
{
    return index_find_text(&network->link_index, id);
}

int network_find_pair(const Network *network, int source, int target)
{
    PairKey key = pair_key(network, source, target);
    return index_find(&network->pair_index, &key, sizeof key);
}

static bool has_room(int count, int limit, const char *things, Error *error)
{
    return count < limit || fail(error, "more %s than the limit of %d", things, limit);
}

static bool is_name(const char *name, const char *kind, Error *error)
{
    const char *fault = text_name_fault(name);
    return !fault || fail(error, "the %s '%.60s' %s", kind, name, fault);
}

static bool ends_differ(const Network *network, int a, int b, const char *kind, Error *error)
{
    return a != b || fail(error, "a %s from %s to itself", kind, network->nodes.at[a].name);
}

int network_add_node(Network *network, const char *name, Error *error)
{
    int node = network_find_node(network, name);
    if (node >= 0)
        return node;
    if (!is_name(name, "node name", error) || !has_room(network->nodes.count, MAX_NODES, "nodes", error))
        return -1;
    PUSH(network->nodes, (Node){.name = text_copy(name), .x = NAN, .y = NAN});
    return index_add_text(&network->node_index, name, network->nodes.count - 1);
}

int network_add_pair(Network *network, int source, int target, Error *error)
{
    int pair = network_find_pair(network, source, target);
    if (pair >= 0)
        return pair;
    if (!ends_differ(network, source, target, "pair", error) ||
        !has_room(network->pairs.count, MAX_PAIRS, "pairs", error))
        return -1;
    PUSH(network->pairs, (Pair){.source = source, .target = target, .peak = NAN});
    PairKey key = pair_key(network, source, target);
    return index_add(&network->pair_index, &key, sizeof key, network->pairs.count - 1);
}

int network_add_link(Network *network, const char *id, int a, int b, Error *error)
{
    bool is_new = network_find_link(network, id) < 0 || fail(error, "two links have the id '%s'", id);
    if (!is_new || !is_name(id, "link id", error) || !ends_differ(network, a, b, "link", error) ||
        !has_room(network->links.count, MAX_LINKS, "links", error))
        return -1;
    PUSH(network->links, (Link){.id = text_copy(id), .a = a, .b = b});
    return index_add_text(&network->link_index, id, network->links.count - 1);
}

bool network_take_link(Network *network, Link *link, Error *error)
{
    int e = network_add_link(network, link->id, link->a, link->b, error);
    if (e < 0)
        return false;
    Link blank = network->links.at[e];
    network->links.at[e] = *link;
    *link = blank;
    return true;
}

bool network_add_all_pairs(Network *network, Error *error)
{
    int nodes = network->nodes.count;
    if (nodes * (nodes - 1) / (1 + network->undirected_demands) > MAX_PAIRS)
        return fail(error, "%d nodes have more pairs than the limit of %d", nodes, MAX_PAIRS);
    for (int source = 0; source < nodes; source++)
        for (int target = 0; target < nodes; target++)
            if (source != target && network_add_pair(network, source, target, error) < 0)
                return false;
    return true;
}

bool node_is_junction(const Node *node)
{
    return text_equal(property_get(&node->extra, "junction"), "yes");
}

bool link_add_module(Link *link, double capacity, double cost, const char *name, Error *error)
{
    if (!(capacity > 0))
        return fail(error, "a module of link %s has no capacity", link->id);
    if (!has_room(link->modules.count, MAX_MODULES, "modules on a link", error) ||
        (name && !is_name(name, "module name", error)))
        return false;
    PUSH(link->modules, (Module){.capacity = capacity, .cost = cost, .name = text_copy(name)});
    return true;
}

void link_free(Link *link)
{
    for (int m = 0; m < link->modules.count; m++) {
        free(link->modules.at[m].name);
        properties_free(&link->modules.at[m].extra);
    }
    free(link->modules.at);
    free(link->id);
    properties_free(&link->extra);
}

void network_clear_links(Network *network)
{
    while (network->links.count)
        link_free(&network->links.at[--network->links.count]);
    index_free(&network->link_index);
}

void network_clear_pairs(Network *network)
{
    while (network->pairs.count)
        properties_free(&network->pairs.at[--network->pairs.count].extra);
    index_free(&network->pair_index);
}

void network_free(Network *network)
{
    network_clear_links(network);
    network_clear_pairs(network);
    for (int v = 0; v < network->nodes.count; v++) {
        free(network->nodes.at[v].name);
        properties_free(&network->nodes.at[v].extra);
    }
    free(network->nodes.at);
    free(network->links.at);
    free(network->pairs.at);
    index_free(&network->node_index);
    *network = (Network){0};
}

PairText pair_text(const Network *network, int pair)
{
    const Pair *ends = &network->pairs.at[pair];
    PairText name;
    snprintf(name.text, sizeof name.text, "%.120s%c%.120s", network->nodes.at[ends->source].name,
             network->undirected_demands ? '-' : '>', network->nodes.at[ends->target].name);
    return name;
}

#include "import/attach.h"

#include <math.h>

#include "base/message.h"
#include "base/number.h"
#include "import/amounts.h"
#include "import/link_model.h"
#include "series/aggregate.h"

enum { NAMES_SHOWN = 8 };

/* Where the traffic spells one node in two ways, the two become one. */
static bool respell_nodes(Stream *stream, Names *names, Error *error)
{
    Network *network = &stream->network;
    Texts merges = {0};
    for (int v = 0; v < network->nodes.count; v++) {
        const char *name = network->nodes.at[v].name;
        if (names_find(names, name) < 0)
            continue;
        const char *spelling = names->names.at[names_match(names, name, "network's node", error)];
        if (index_add_text(&network->node_index, spelling, v) == v)
            text_replace(&network->nodes.at[v].name, spelling);
        else
            PUSH(merges, text_format("%s=%s", name, spelling));
    }
    network_index_nodes(network);
    bool ok = !merges.count || aggregate_pairs(stream, &merges, false, error);
    texts_free(&merges);
    return ok;
}

static void warn_of_strangers(const Network *network, const Names *names)
{
    bool *is_end = NEW(bool, network->nodes.count);
    for (int d = 0; d < network->pairs.count; d++)
        is_end[network->pairs.at[d].source] = is_end[network->pairs.at[d].target] = true;
    int count = 0;
    for (int v = 0; v < network->nodes.count; v++) {
        const char *name = network->nodes.at[v].name;
        if (is_end[v] && names_find(names, name) < 0 && ++count <= NAMES_SHOWN)
            warning("the network has no node '%s'%s, so its traffic has no links", name,
                    names_near(names, name).text);
    }
    if (count > NAMES_SHOWN)
        warning("the network lacks %d more of the traffic's nodes", count - NAMES_SHOWN);
    free(is_end);
}

static bool copy_nodes(Network *network, const Network *layout, int *nodes, Error *error)
{
    for (int v = 0; v < layout->nodes.count; v++) {
        const Node *from = &layout->nodes.at[v];
        nodes[v] = network_add_node(network, from->name, error);
        if (nodes[v] < 0)
            return false;
        Node *node = &network->nodes.at[nodes[v]];
        if (!isnan(from->x) && !isnan(from->y)) {
            node->x = from->x;
            node->y = from->y;
        }
        for (int i = 0; i < from->extra.count; i++)
            property_set(&node->extra, from->extra.at[i].key, from->extra.at[i].value);
    }
    return true;
}

bool attach_network(Stream *stream, Stream *layout, Error *error)
{
    Network *network = &stream->network, *from = &layout->network;
    Names names = names_of_nodes(from);
    int *nodes = NEW(int, from->nodes.count);
    stream_drop_plan(stream, "the network has changed");
    if (from->links.count) {
        if (network->links.count)
            note("the network replaces the input's own %d %s", network->links.count,
                 plural(network->links.count, "link", "links"));
        network_clear_links(network);
        network->link_model = from->link_model;
    }
    bool ok = respell_nodes(stream, &names, error) && copy_nodes(network, from, nodes, error);
    for (int v = 0; v < from->nodes.count; v++)
        if (!isnan(from->nodes.at[v].x))
            property_set(&stream->meta, "coordinates", property_get(&layout->meta, "coordinates"));
    if (ok && from->links.count)
        warn_of_strangers(network, &names);
    for (int e = 0; ok && e < from->links.count; e++) {
        Link *link = &from->links.at[e];
        link->a = nodes[link->a];
        link->b = nodes[link->b];
        ok = network_take_link(network, link, error);
    }
    free(nodes);
    names_free(&names);
    return ok;
}

static bool parse_module(Stream *stream, const char *text, double *capacity, double *cost, Error *error)
{
    const char *colon = strchr(text, ':');
    if (!colon)
        return fail(error, "--module: '%.60s' is not of the form CAPACITY:COST", text);
    char *size = text_format("%.*s", (int)(colon - text), text);
    const char *fault = amounts_read_module(stream, size, capacity);
    free(size);
    if (fault || *capacity == 0)
        return fail(error, "--module %.60s: the capacity %s", text, fault ? fault : "is zero");
    fault = number_parse_amount(colon + 1, cost);
    return !fault || fail(error, "--module %.60s: the cost %s", text, fault);
}

bool attach_module(Stream *stream, const char *module, Error *error)
{
    double capacity, cost;
    if (!parse_module(stream, module, &capacity, &cost, error))
        return false;
    if (!stream->network.links.count)
        return fail(error, "--module needs links to go on: give --network");
    stream_drop_plan(stream, "the modules have changed");
    for (int e = 0; e < stream->network.links.count; e++) {
        Link *link = &stream->network.links.at[e];
        bool offered = false;
        property_set(&link->extra, NOTHING_INSTALLED, NULL);
        for (int m = 0; m < link->modules.count; m++)
            if (link->modules.at[m].capacity == capacity) {
                link->modules.at[m].cost = cost;
                offered = true;
            }
        if (!offered && !link_add_module(link, capacity, cost, NULL, error))
            return false;
    }
    return true;
}

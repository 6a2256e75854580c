/* The records before the matrices. Known key=value fields move out of `extra` into their own members. */
#include "stream/reader.h"

#include "base/number.h"
#include "base/unit.h"

static bool choose(const char *const *names, const char *key, const char *value, int *choice, Error *error)
{
    *choice = text_index(names, value);
    return *choice >= 0 || fail(error, "'%.60s' is no value of meta %s (see tms(5))", value, key);
}

bool read_meta(Reader *reader, Error *error)
{
    Stream *stream = &reader->stream;
    const char *key = reader->fields.at[0], *value = reader->fields.at[1];
    if (strcmp(key, "unit") == 0)
        value = unit_spelling(value);
    bool ok = field_settle(&reader->settled, key, value, error);
    int choice = 0;
    if (strcmp(key, "demands") == 0) {
        ok = ok && choose(demand_model_names, key, value, &choice, error);
        if (ok && stream->network.pairs.count && stream->network.undirected_demands != (choice == 1))
            return fail(error, "meta demands must come before the pairs");
        stream->network.undirected_demands = choice == 1;
    } else if (strcmp(key, "links") == 0) {
        ok = ok && choose(link_model_names, key, value, &choice, error);
        stream->network.link_model = (LinkModel)choice;
    } else if (strcmp(key, "relation") == 0) {
        ok = ok && choose(relation_names, key, value, &choice, error);
        stream->claim.relation = (Relation)choice;
    } else if (strcmp(key, "domination") == 0) {
        ok = ok && choose(domination_names, key, value, &choice, error);
        stream->claim.domination = (Domination)choice;
    } else if (strcmp(key, "shortfall") == 0) {
        ok = ok && field_amount(value, "shortfall", &stream->claim.shortfall, error);
    } else if (strcmp(key, "median-total") == 0) {
        ok = ok && ((number_parse(value, &stream->median_total) && stream->median_total >= 0) ||
                    fail(error, "the median total '%.60s' is not a number of at least 0", value));
    } else if (strcmp(key, "digest") == 0) {
        text_replace(&reader->digest, value);
    } else if (ok) {
        property_set(&stream->meta, key, value);
    }
    return ok;
}

bool read_step(Reader *reader, Error *error)
{
    (void)error;
    PUSH(reader->stream.steps, text_copy(reader->fields.at[0]));
    return true;
}

static bool take_amount(Properties *extra, const char *key, double *value, Error *error)
{
    const char *text = property_get(extra, key);
    bool ok = !text || (strcmp(key, "capacity") == 0 ? field_capacity(text, value, error)
                                                     : field_amount(text, key, value, error));
    property_set(extra, key, NULL);
    return ok;
}

static bool take_coordinate(Properties *extra, const char *key, double *value, Error *error)
{
    const char *text = property_get(extra, key);
    bool ok = !text || number_parse(text, value) || fail(error, "the %s '%.60s' is not a number", key, text);
    property_set(extra, key, NULL);
    return ok;
}

bool read_node(Reader *reader, Error *error)
{
    Network *network = &reader->stream.network;
    if (network_find_node(network, reader->fields.at[0]) >= 0)
        return fail(error, "the node '%s' is declared twice", reader->fields.at[0]);
    int v = network_add_node(network, reader->fields.at[0], error);
    if (v < 0)
        return false;
    Node *node = &network->nodes.at[v];
    return field_attributes(reader, 1, &node->extra, error) &&
           take_coordinate(&node->extra, "x", &node->x, error) &&
           take_coordinate(&node->extra, "y", &node->y, error);
}

bool read_link(Reader *reader, Error *error)
{
    char **fields = reader->fields.at;
    int a, b;
    if (!field_node(reader, fields[1], &a, error) || !field_node(reader, fields[2], &b, error))
        return false;
    int e = network_add_link(&reader->stream.network, fields[0], a, b, error);
    if (e < 0)
        return false;
    Link *link = &reader->stream.network.links.at[e];
    return field_attributes(reader, 3, &link->extra, error) &&
           take_amount(&link->extra, "capacity", &link->capacity, error) &&
           take_amount(&link->extra, "capacity-cost", &link->capacity_cost, error) &&
           take_amount(&link->extra, "routing-cost", &link->routing_cost, error) &&
           take_amount(&link->extra, "setup-cost", &link->setup_cost, error);
}

bool read_module(Reader *reader, Error *error)
{
    char **fields = reader->fields.at;
    int e;
    double capacity, cost;
    Properties extra = {0};
    if (!field_link(reader, fields[0], &e, error) || !field_capacity(fields[1], &capacity, error) ||
        !field_amount(fields[2], "cost", &cost, error))
        return false;
    Link *link = &reader->stream.network.links.at[e];
    if (!field_attributes(reader, 3, &extra, error) ||
        !link_add_module(link, capacity, cost, property_get(&extra, "name"), error)) {
        properties_free(&extra);
        return false;
    }
    property_set(&extra, "name", NULL);
    link->modules.at[link->modules.count - 1].extra = extra;
    return true;
}

bool read_pair(Reader *reader, Error *error)
{
    Network *network = &reader->stream.network;
    int source, target;
    if (!field_node(reader, reader->fields.at[0], &source, error) ||
        !field_node(reader, reader->fields.at[1], &target, error))
        return false;
    int d = network_find_pair(network, source, target);
    if (d >= 0)
        return fail(error, "the pair %s is declared twice", pair_text(network, d).text);
    d = network_add_pair(network, source, target, error);
    if (d < 0)
        return false;
    Pair *pair = &network->pairs.at[d];
    if (!field_attributes(reader, 2, &pair->extra, error))
        return false;
    const char *hops = property_get(&pair->extra, "hops");
    if (hops && !field_count(hops, "hop limit", &pair->hops, error))
        return false;
    property_set(&pair->extra, "hops", NULL);
    bool diversified = property_get(&pair->extra, "diversification") != NULL;
    if (!take_amount(&pair->extra, "diversification", &pair->diversification, error))
        return false;
    if (diversified && (pair->diversification <= 0 || pair->diversification > 1))
        return fail(error, "a diversification must be above 0 and at most 1");
    return take_amount(&pair->extra, "peak", &pair->peak, error);
}

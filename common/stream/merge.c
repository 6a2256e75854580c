/* Two streams side by side: concatenating them, and matching their columns by node name. */
#include "stream/stream.h"

#include "base/message.h"
#include "base/vector.h"

/* Adds the keys that `into` lacks. Returns the first key on which the two differ, or NULL. */
static const char *merge_properties(Properties *into, const Properties *from)
{
    for (int i = 0; i < from->count; i++) {
        const char *value = property_get(into, from->at[i].key);
        if (value && strcmp(value, from->at[i].value) != 0)
            return from->at[i].key;
        property_set(into, from->at[i].key, from->at[i].value);
    }
    return NULL;
}

/* Adds the lines that `into` did not have before. */
static void merge_texts(Texts *into, const Texts *from)
{
    Index known = {0};
    for (int i = 0; i < into->count && from->count; i++)
        index_add_text(&known, into->at[i], i);
    for (int i = 0; i < from->count; i++)
        if (index_find_text(&known, from->at[i]) < 0)
            PUSH(*into, text_copy(from->at[i]));
    index_free(&known);
}

static bool same_demands(const Network *a, const Network *b, Error *error)
{
    return !a->pairs.count || !b->pairs.count || a->undirected_demands == b->undirected_demands ||
           fail(error, "the streams disagree: demands are directed in one and undirected in the other");
}

static bool same_unit(const Stream *a, const Stream *b, Error *error)
{
    const char *first = property_get(&a->meta, "unit"), *second = property_get(&b->meta, "unit");
    return !first || !second || strcmp(first, second) == 0 ||
           fail(error,
                "the streams disagree: the unit is %s in one and %s in the other (see tm-normalize --unit)",
                first, second);
}

static void merge_descriptions(Stream *whole, Stream *part, const char *key)
{
    const char *own = property_get(&whole->meta, key), *other = property_get(&part->meta, key);
    if (own && other && !strstr(own, other)) {
        char *both = text_format("%s; and %s", own, other);
        property_set(&whole->meta, key, both);
        free(both);
    }
    if (own)
        property_set(&part->meta, key, NULL);
}

static bool merge_meta(Stream *whole, Stream *part, Error *error)
{
    Network *own = &whole->network;
    const Network *other = &part->network;
    if (!same_demands(own, other, error) || !same_unit(whole, part, error))
        return false;
    if (own->links.count && other->links.count && own->link_model != other->link_model)
        return fail(error, "the streams disagree: links are %s in one and %s in the other",
                    link_model_names[own->link_model], link_model_names[other->link_model]);
    if (!own->pairs.count && (other->pairs.count || other->undirected_demands))
        own->undirected_demands = other->undirected_demands;
    if (!own->links.count && (other->links.count || other->link_model != LINKS_BIDIRECTED))
        own->link_model = other->link_model;
    const char *unit = property_get(&whole->meta, "unit"), *other_unit = property_get(&part->meta, "unit");
    if (!unit != !other_unit && (unit ? part : whole)->matrices.count)
        note("matrices that name no unit are taken to be in %s, like the rest", unit ? unit : other_unit);
    merge_descriptions(whole, part, "baseline");
    merge_descriptions(whole, part, "estimated");
    const char *key = merge_properties(&whole->meta, &part->meta);
    return !key || fail(error, "the streams disagree on meta %s", key);
}

/* Takes `value` where *into is `unset` or NaN. False if both are set and differ. */
static bool merge_value(double *into, double value, double unset)
{
    if (isnan(*into) || *into == unset)
        *into = value;
    return isnan(value) || value == unset || *into == value;
}

static bool merge_nodes(Network *own, const Network *other, int *nodes, Error *error)
{
    for (int v = 0; v < other->nodes.count; v++) {
        const Node *from = &other->nodes.at[v];
        nodes[v] = network_add_node(own, from->name, error);
        if (nodes[v] < 0)
            return false;
        Node *node = &own->nodes.at[nodes[v]];
        if (!merge_value(&node->x, from->x, NAN) || !merge_value(&node->y, from->y, NAN) ||
            merge_properties(&node->extra, &from->extra))
            return fail(error, "the streams disagree on node %s", from->name);
    }
    return true;
}

static bool same_module(Module *a, const Module *b)
{
    return a->capacity == b->capacity && a->cost == b->cost && text_equal(a->name, b->name) &&
           !merge_properties(&a->extra, &b->extra);
}

static bool same_link(Link *a, const Link *b)
{
    if (a->a != b->a || a->b != b->b || a->capacity != b->capacity || a->capacity_cost != b->capacity_cost ||
        a->routing_cost != b->routing_cost || a->setup_cost != b->setup_cost ||
        a->modules.count != b->modules.count || merge_properties(&a->extra, &b->extra))
        return false;
    for (int m = 0; m < a->modules.count; m++)
        if (!same_module(&a->modules.at[m], &b->modules.at[m]))
            return false;
    return true;
}

static bool merge_links(Network *own, Network *other, const int *nodes, Error *error)
{
    for (int i = 0; i < other->links.count; i++) {
        Link *from = &other->links.at[i];
        from->a = nodes[from->a];
        from->b = nodes[from->b];
        int e = network_find_link(own, from->id);
        if (e >= 0 && !same_link(&own->links.at[e], from))
            return fail(error, "the streams disagree on link %s or its modules", from->id);
        if (e < 0 && !network_take_link(own, from, error))
            return false;
    }
    return true;
}

static bool merge_pairs(Network *own, const Network *other, const int *nodes, int *columns, Error *error)
{
    for (int d = 0; d < other->pairs.count; d++) {
        const Pair *from = &other->pairs.at[d];
        columns[d] = network_add_pair(own, nodes[from->source], nodes[from->target], error);
        if (columns[d] < 0)
            return false;
        Pair *pair = &own->pairs.at[columns[d]];
        if (!pair->hops)
            pair->hops = from->hops;
        if ((from->hops && from->hops != pair->hops) ||
            !merge_value(&pair->diversification, from->diversification, 0) ||
            merge_properties(&pair->extra, &from->extra))
            return fail(error, "the streams disagree on pair %s", pair_text(own, columns[d]).text);
    }
    return true;
}

static bool has_peaks(const Network *network)
{
    for (int d = 0; d < network->pairs.count; d++)
        if (!isnan(network->pairs.at[d].peak))
            return true;
    return false;
}

/* Once either side has recorded peaks, every pair needs one: the greater of the two sides'. */
static bool merge_peaks(Stream *whole, const Stream *part, const int *columns, Error *error)
{
    if (!has_peaks(&whole->network) && !has_peaks(&part->network))
        return true;
    double *own = NULL, *other = NULL;
    bool ok = stream_peaks(whole, &own, error) && stream_peaks(part, &other, error);
    for (int d = 0; ok && d < part->network.pairs.count; d++)
        own[columns[d]] = greater(own[columns[d]], other[d]);
    for (int d = 0; ok && d < whole->network.pairs.count; d++)
        whole->network.pairs.at[d].peak = own[d];
    free(own);
    free(other);
    return ok;
}

/* Adds the matrices of `from` to `into`, without their clusters, with value d in column columns[d]. */
static bool copy_matrices(Store *into, int width, const Stream *from, const int *columns, Error *error)
{
    Matrix moved = {.width = width, .values = NEW(double, width)};
    Cursor cursor = stream_cursor(from);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        moved.label = cursor.matrix.label;
        for (int d = 0; d < cursor.matrix.width; d++)
            moved.values[columns ? columns[d] : d] = cursor.matrix.values[d];
        ok = store_add(into, &moved, error);
    }
    free(moved.values);
    return cursor_close(&cursor, error) && ok;
}

static bool drop_clusters(Stream *whole, const Stream *part, Error *error)
{
    if (whole->matrices.clustered || part->matrices.clustered)
        note("the clusters are dropped, because streams were concatenated");
    if (!whole->matrices.clustered)
        return true;
    Store plain = {0};
    bool ok = copy_matrices(&plain, whole->network.pairs.count, whole, NULL, error);
    stream_replace(whole, &plain);
    return ok;
}

/* The median of the union is unknown, but no greater than the greater of the two. */
static void merge_claims(Stream *whole, const Stream *part)
{
    if (!whole->matrices.count) {
        whole->claim = part->claim;
        whole->median_total = part->median_total;
    } else if (part->matrices.count) {
        whole->claim = claim_join(whole->claim, part->claim);
        whole->median_total = whole->median_total > 0 && part->median_total > 0
                                  ? greater(whole->median_total, part->median_total)
                                  : 0;
    }
}

static bool is_empty(const Stream *stream)
{
    return !stream->meta.count && !stream->steps.count && !stream->network.nodes.count &&
           !stream->matrices.count && !stream->users_before.count && !stream->users_after.count;
}

bool stream_append(Stream *whole, Stream *part, Error *error)
{
    if (is_empty(whole)) {
        stream_free(whole);
        *whole = *part;
        *part = (Stream){0};
        return true;
    }
    stream_drop_plan(whole, "streams were concatenated");
    stream_drop_plan(part, "streams were concatenated");
    merge_claims(whole, part);
    merge_texts(&whole->steps, &part->steps);
    merge_texts(&whole->users_before, &part->users_before);
    for (int i = 0; i < part->users_after.count; i++)
        PUSH(whole->users_after, text_copy(part->users_after.at[i]));
    int *nodes = NEW(int, part->network.nodes.count), *columns = NEW(int, part->network.pairs.count);
    bool ok = merge_meta(whole, part, error) && merge_nodes(&whole->network, &part->network, nodes, error) &&
              merge_links(&whole->network, &part->network, nodes, error) &&
              merge_pairs(&whole->network, &part->network, nodes, columns, error) &&
              merge_peaks(whole, part, columns, error) && drop_clusters(whole, part, error) &&
              copy_matrices(&whole->matrices, whole->network.pairs.count, part, columns, error);
    free(nodes);
    free(columns);
    stream_free(part);
    return ok;
}

static bool match_columns(Network *own, const Network *other, int *columns, Error *error)
{
    for (int d = 0; d < other->pairs.count; d++) {
        const char *names[] = {other->nodes.at[other->pairs.at[d].source].name,
                               other->nodes.at[other->pairs.at[d].target].name};
        int source = network_find_node(own, names[0]), target = network_find_node(own, names[1]);
        if (source < 0 || target < 0)
            return fail(error, "the streams disagree: only this one has the node %s", names[source >= 0]);
        columns[d] = network_add_pair(own, source, target, error);
        if (columns[d] < 0)
            return false;
    }
    return true;
}

bool stream_align(Stream *stream, const Stream *other, const char *other_name, Series *own, Series *others,
                  Error *error)
{
    *others = (Series){0};
    if (own)
        *own = (Series){0};
    Network *network = &stream->network;
    int *columns = NEW(int, other->network.pairs.count);
    Store moved = {0};
    bool ok = (other->matrices.count || fail(error, "the stream has no matrices")) &&
              same_demands(network, &other->network, error) && same_unit(stream, other, error) &&
              match_columns(network, &other->network, columns, error) &&
              copy_matrices(&moved, network->pairs.count, other, columns, error) &&
              series_load(others, &moved, network->pairs.count, error);
    store_free(&moved);
    free(columns);
    if (!ok)
        return error_locate(error, other_name, 0);
    return !own || stream_load(stream, own, error);
}

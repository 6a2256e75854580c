#include "series/aggregate.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"

/* Names may hold "=", so the text splits where the part before it is a node. Returns that node, or -1. */
static int split_merge(const Network *network, const char *merge, const char **new_name, Error *error)
{
    char *old_name = text_copy(merge);
    int node = -1;
    for (const char *equals = strchr(merge, '='); equals && node < 0; equals = strchr(equals + 1, '=')) {
        old_name[equals - merge] = '\0';
        node = network_find_node(network, old_name);
        old_name[equals - merge] = '=';
        *new_name = equals + 1;
    }
    free(old_name);
    if (node < 0 && strchr(merge, '='))
        error_set(error, STATUS_BAD, NULL, 0, "--merge %s: the stream has no node '%.*s'", merge,
                  (int)strcspn(merge, "="), merge);
    else if (node < 0)
        error_set(error, STATUS_BAD, NULL, 0, "--merge: '%s' is not of the form OLD=NEW", merge);
    return node;
}

/* Fills `into` with the name that each node is merged into, or NULL. */
static bool read_merges(const Network *network, const Texts *merges, const char **into, Error *error)
{
    for (int i = 0; i < merges->count; i++) {
        const char *name = NULL;
        int v = split_merge(network, merges->at[i], &name, error);
        if (v < 0)
            return false;
        if (into[v] && !text_equal(into[v], name))
            return fail(error, "--merge: %s cannot join both %s and %s", network->nodes.at[v].name, into[v],
                        name);
        if (!text_equal(name, network->nodes.at[v].name))
            into[v] = name;
    }
    return true;
}

/* Follows the merges to their end. NULL where they run in a circle. */
static const char *final_name(const Network *network, const char **into, int node)
{
    const char *name = network->nodes.at[node].name;
    for (int steps = 0; node >= 0 && into[node]; node = network_find_node(network, name)) {
        if (++steps > network->nodes.count)
            return NULL;
        name = into[node];
    }
    return name;
}

/* A joined node stands where its namesake stood, or else where its first part did. */
static bool join_nodes(const Network *old, const char **into, Network *joined, int *nodes, Error *error)
{
    for (int v = 0; v < old->nodes.count; v++) {
        const char *name = final_name(old, into, v);
        if (!name)
            return fail(error, "--merge: the merges of %s run in a circle", old->nodes.at[v].name);
        int known = joined->nodes.count, namesake = network_find_node(old, name);
        nodes[v] = network_add_node(joined, name, error);
        if (nodes[v] < 0)
            return false;
        if (nodes[v] < known)
            continue;
        if (namesake < 0)
            note("the stream has no node %s, so %s takes that name", name, old->nodes.at[v].name);
        const Node *from = &old->nodes.at[namesake >= 0 ? namesake : v];
        Node *node = &joined->nodes.at[nodes[v]];
        *node = (Node){node->name, from->x, from->y, properties_copy(&from->extra)};
    }
    return true;
}

static bool move_links(Network *old, const int *nodes, Network *joined, Error *error)
{
    for (int i = 0; i < old->links.count; i++) {
        Link *link = &old->links.at[i];
        link->a = nodes[link->a];
        link->b = nodes[link->b];
        if (link->a != link->b && !network_take_link(joined, link, error))
            return false;
    }
    int dropped = old->links.count - joined->links.count;
    if (dropped)
        note("%d %s within a merged node %s dropped", dropped, plural(dropped, "link", "links"),
             plural(dropped, "is", "are"));
    return true;
}

/* Of two limits, where 0 is none. */
static double stricter(double a, double b)
{
    return a == 0 || b == 0 ? a + b : lesser(a, b);
}

/* Fills `columns` with each old pair's new place, or -1. *summed tells whether any two share one. */
static bool join_pairs(const Network *old, const int *nodes, Network *joined, int *columns, bool *summed,
                       Error *error)
{
    bool peak_lost = false;
    for (int d = 0; d < old->pairs.count; d++) {
        const Pair *from = &old->pairs.at[d];
        int source = nodes[from->source], target = nodes[from->target], known = joined->pairs.count;
        columns[d] = source == target ? -1 : network_add_pair(joined, source, target, error);
        if (source == target)
            continue;
        if (columns[d] < 0)
            return false;
        Pair *pair = &joined->pairs.at[columns[d]];
        pair->hops = (int)stricter(pair->hops, from->hops);
        pair->diversification = stricter(pair->diversification, from->diversification);
        pair->peak = columns[d] == known ? from->peak : (double)NAN;
        if (columns[d] == known)
            pair->extra = properties_copy(&from->extra);
        *summed |= columns[d] < known;
        peak_lost |= columns[d] < known && !isnan(from->peak);
    }
    if (peak_lost)
        note("the joined pairs' peaks before reduction are unknown; the matrices at hand now give them");
    return true;
}

static bool add_up(Stream *stream, const int *columns, int width, Error *error)
{
    Store sums = {0};
    double *values = NEW(double, width), inner = 0;
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        const Matrix *matrix = &cursor.matrix;
        CLEAR(values, width);
        for (int d = 0; d < matrix->width; d++)
            *(columns[d] < 0 ? &inner : &values[columns[d]]) += matrix->values[d];
        ok = store_add(&sums, &(Matrix){matrix->label, matrix->cluster, width, values}, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    if (ok && inner > 0)
        note("traffic within a merged node is dropped: %s a matrix on average",
             number_brief(inner / sums.count).text);
    if (ok)
        stream_replace(stream, &sums);
    store_free(&sums);
    free(values);
    return ok;
}

bool aggregate_pairs(Stream *stream, const Texts *merges, bool undirected, Error *error)
{
    Network *old = &stream->network;
    if (undirected && old->links.count && old->link_model != LINKS_UNDIRECTED)
        return fail(error,
                    "undirected demands need undirected links, but these are %s (import the network with "
                    "--links undirected)",
                    link_model_names[old->link_model]);
    if (!merges->count && (!undirected || old->undirected_demands))
        return true;
    Network joined = {.link_model = old->link_model,
                      .undirected_demands = undirected || old->undirected_demands};
    const char **into = NEW(const char *, old->nodes.count);
    int *nodes = NEW(int, old->nodes.count), *columns = NEW(int, old->pairs.count);
    bool summed = false;
    bool ok = read_merges(old, merges, into, error) && join_nodes(old, into, &joined, nodes, error) &&
              move_links(old, nodes, &joined, error) &&
              join_pairs(old, nodes, &joined, columns, &summed, error) &&
              add_up(stream, columns, joined.pairs.count, error);
    /* Sums of entries keep every domination, but two demands on a path each make one demand on two. */
    if (ok && summed && stream->claim.domination == DOMINATION_UNSPLITTABLE) {
        warning("demands were added up, so the guarantee now holds for splittable dynamic routing only");
        stream->claim.domination = DOMINATION_DYNAMIC;
    }
    network_free(old);
    stream->network = joined;
    free(into);
    free(nodes);
    free(columns);
    return ok;
}

/* Cutting off keeps the order of any two values, but not that of sums or multiples. */
static void rebase_cut_off(Stream *stream, double cutoff)
{
    Claim *claim = &stream->claim;
    char *change = text_format("demands below %s cut off", number_exact(cutoff).text);
    stream_rebase(stream, change,
                  claim->domination == DOMINATION_ENTRYWISE && claim->relation != RELATION_EXCESS);
    free(change);
    claim->shortfall = 0;
    for (int d = 0; d < stream->network.pairs.count; d++)
        if (stream->network.pairs.at[d].peak < cutoff)
            stream->network.pairs.at[d].peak = 0;
}

bool aggregate_cut_off(Stream *stream, double cutoff, Error *error)
{
    Store kept = {0};
    double lost = 0, total = 0;
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        double *values = cursor.matrix.values;
        total += vector_sum(values, cursor.matrix.width);
        for (int d = 0; d < cursor.matrix.width; d++) {
            double cut = values[d] < cutoff ? values[d] : 0;
            lost += cut;
            values[d] -= cut;
        }
        ok = store_add(&kept, &cursor.matrix, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    if (ok && lost > 0) {
        note("the cutoff removes %.3g%% of the traffic", 100 * lost / total);
        rebase_cut_off(stream, cutoff);
        stream_replace(stream, &kept);
    }
    store_free(&kept);
    return ok;
}

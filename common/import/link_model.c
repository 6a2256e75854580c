#include "import/link_model.h"

#include <math.h>

#include "base/limits.h"

static bool is_taken(const Network *network, const char *stem, int number, Buffer *id)
{
    buffer_clear(id);
    buffer_format(id, number > 1 ? "%s_%d" : "%s", stem, number);
    return network_find_link(network, id->bytes) >= 0;
}

int network_add_unnamed_link(Network *network, int a, int b, Error *error)
{
    const char *from = network->nodes.at[a].name, *to = network->nodes.at[b].name;
    bool fits = strlen(from) + strlen(to) < 500;
    char *stem = fits ? text_format("%s_%s", from, to) : text_format("%d_%d", a + 1, b + 1);
    Buffer id = {0};
    int taken = 0, free_number = 1;
    for (; is_taken(network, stem, free_number, &id); free_number *= 2)
        taken = free_number;
    while (free_number - taken > 1) {
        int middle = (taken + free_number) / 2;
        *(is_taken(network, stem, middle, &id) ? &taken : &free_number) = middle;
    }
    is_taken(network, stem, free_number, &id);
    int link = network_add_link(network, id.bytes, a, b, error);
    free(id.bytes);
    free(stem);
    return link;
}

/* Whether the routing cost is just the metric again. */
static bool costs_its_metric(const Link *link)
{
    return link->routing_cost == property_number(&link->extra, "metric", 0);
}

static bool same_offer(const Link *a, const Link *b)
{
    bool same = a->capacity == b->capacity && a->capacity_cost == b->capacity_cost &&
                (a->routing_cost == b->routing_cost || (costs_its_metric(a) && costs_its_metric(b))) &&
                a->setup_cost == b->setup_cost && a->modules.count == b->modules.count;
    for (int m = 0; same && m < a->modules.count; m++)
        same = a->modules.at[m].capacity == b->modules.at[m].capacity &&
               a->modules.at[m].cost == b->modules.at[m].cost;
    return same;
}

static double module_capacity(const Link *link)
{
    return link->modules.count ? link->modules.at[0].capacity : 0;
}

/* Among the links that have no opposite yet and agree in `likeness` traits, the k-th from A to B gets the
 * k-th from B to A. */
static void match_opposites(const Network *network, int likeness, int *opposites)
{
    Index ends = {0}, ranked = {0};
    int *counts = NEW(int, network->links.count);
    for (int e = 0; e < network->links.count; e++) {
        if (opposites[e] >= 0)
            continue;
        const Link *link = &network->links.at[e];
        double key[] = {link->a,
                        link->b,
                        0,
                        link->capacity,
                        module_capacity(link),
                        property_number(&link->extra, "metric", 0)};
        size_t size = (size_t)(3 + likeness) * sizeof *key;
        key[2] = counts[index_add(&ends, key, size, e)]++;
        index_add(&ranked, key, size, e);
        key[0] = link->b;
        key[1] = link->a;
        opposites[e] = index_find(&ranked, key, size);
        if (opposites[e] >= 0)
            opposites[opposites[e]] = e;
    }
    free(counts);
    index_free(&ends);
    index_free(&ranked);
}

/* Each link's opposite, or -1. Of parallel links, those most alike go together. The caller frees it. */
static int *find_opposites(const Network *network)
{
    int *opposites = NEW(int, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        opposites[e] = -1;
    for (int likeness = 3; likeness >= 0; likeness--)
        match_opposites(network, likeness, opposites);
    return opposites;
}

/* How the links pair up with links that run against them. */
typedef struct {
    int couples;
    int unequal; /* couples whose two capacities differ */
} Mirrors;

static Mirrors count_mirrors(const Network *network)
{
    Mirrors mirrors = {0};
    int *opposites = find_opposites(network);
    for (int e = 0; e < network->links.count; e++) {
        if (opposites[e] < e)
            continue;
        const Link *link = &network->links.at[e], *back = &network->links.at[opposites[e]];
        mirrors.couples++;
        mirrors.unequal += link->capacity != back->capacity || module_capacity(link) != module_capacity(back);
    }
    free(opposites);
    return mirrors;
}

bool network_is_mirrored(const Network *network)
{
    Mirrors mirrors = count_mirrors(network);
    return 2 * mirrors.couples == network->links.count && !mirrors.unequal;
}

static bool join(Link *link, const Link *back, Error *error)
{
    const char *metric = property_get(&link->extra, "metric"), *other = property_get(&back->extra, "metric");
    if (!same_offer(link, back) || !metric != !other)
        return fail(error,
                    "the one-way links %s and %s differ, and cannot be one link: give --links directed",
                    link->id, back->id);
    if (!text_equal(metric, other))
        property_set(&link->extra, "metric-back", other);
    return true;
}

/* Makes one link of each two that run against each other. Fails where such two differ in more than metric. */
static bool join_opposites(Network *network, Error *error)
{
    int count = network->links.count, *opposites = find_opposites(network);
    bool ok = true;
    for (int e = 0; ok && e < count; e++)
        ok = opposites[e] < e || join(&network->links.at[e], &network->links.at[opposites[e]], error);
    Link *old = network->links.at;
    network->links.at = NULL;
    network->links.count = network->links.room = 0;
    index_free(&network->link_index);
    for (int e = 0; e < count; e++) {
        ok = ok && ((opposites[e] >= 0 && opposites[e] < e) || network_take_link(network, &old[e], error));
        link_free(&old[e]);
    }
    if (ok && count)
        note("the file's %d one-way links make %d two-way links", count, network->links.count);
    free(old);
    free(opposites);
    return ok;
}

/* Gives a two-way link a twin that runs the other way. */
static bool add_opposite(Network *network, int e, double capacity_back, Error *error)
{
    int added = network_add_unnamed_link(network, network->links.at[e].b, network->links.at[e].a, error);
    if (added < 0)
        return false;
    Link *link = &network->links.at[e], *twin = &network->links.at[added];
    twin->capacity = isnan(capacity_back) ? link->capacity : capacity_back;
    twin->routing_cost = link->routing_cost;
    twin->setup_cost = link->setup_cost;
    const char *back = property_get(&link->extra, "metric-back");
    property_set(&twin->extra, "metric", back ? back : property_get(&link->extra, "metric"));
    if (back && costs_its_metric(link))
        twin->routing_cost = fmax(0, fmin(property_number(&twin->extra, "metric", 0), MAX_VALUE));
    property_set(&link->extra, "metric-back", NULL);
    bool ok = true;
    for (int m = 0; ok && m < link->modules.count; m++)
        ok = link_add_module(twin, link->modules.at[m].capacity, link->modules.at[m].cost,
                             link->modules.at[m].name, error);
    return ok;
}

static bool runs_both_ways(const Draft *draft, int link, bool by_default)
{
    Ways own = link < draft->link_ways.count ? draft->link_ways.at[link].ways : WAYS_UNSAID;
    return own == WAYS_UNSAID ? by_default : own == WAYS_BOTH;
}

static bool add_opposites(Draft *draft, bool by_default, Error *error)
{
    Network *network = &draft->stream.network;
    int count = network->links.count;
    bool ok = true;
    for (int e = 0; ok && e < count; e++)
        ok = !runs_both_ways(draft, e, by_default) ||
             add_opposite(network, e,
                          e < draft->link_ways.count ? draft->link_ways.at[e].capacity_back : (double)NAN,
                          error);
    if (ok && network->links.count > count)
        note("each of the file's %d two-way links makes two one-way links", network->links.count - count);
    return ok;
}

/* A table that has a row for each direction would double every capacity if each row were a two-way link. */
static bool settle_mirrored_rows(Draft *draft, Error *error)
{
    Network *network = &draft->stream.network;
    Mirrors mirrors = count_mirrors(network);
    const char *file = input_name(draft->input);
    if (!mirrors.couples)
        return true;
    if (draft->ways == WAYS_ROWS && draft->options->links == AS_IN_FILE && network_is_mirrored(network)) {
        warning("%s: every row has its mirror, so each couple is taken as one two-way link (--links directed "
                "makes each row a one-way link, --links bidirected a two-way link of its own)",
                file);
        return join_opposites(network, error);
    }
    warning("%s: %d of the %d rows mirror another, and each stays a two-way link of its own, so that their "
            "capacities add up (if a row is one direction, give --links directed)",
            file, 2 * mirrors.couples, network->links.count);
    return true;
}

/*
 * Where links say their own directions, the file's follows from them. One link that runs one way, or differs
 * in its two, makes them all one-way links.
 */
static bool take_own_ways(Draft *draft, Error *error)
{
    bool by_default = draft->ways != WAYS_ONE, is_said = false, needs_one_way = false;
    for (int e = 0; e < draft->link_ways.count; e++) {
        is_said |= draft->link_ways.at[e].ways != WAYS_UNSAID;
        needs_one_way |=
            !runs_both_ways(draft, e, by_default) || !isnan(draft->link_ways.at[e].capacity_back);
    }
    if (!is_said)
        return true;
    bool keeps_rows = draft->ways >= WAYS_ROWS && draft->options->links != LINKS_DIRECTED;
    draft->ways = needs_one_way ? WAYS_ONE : keeps_rows ? WAYS_NAMED_ROWS : WAYS_BOTH;
    return !needs_one_way || add_opposites(draft, by_default, error);
}

/* Returns why. */
static const char *choose_model(Draft *draft)
{
    Network *network = &draft->stream.network;
    const ImportOptions *options = draft->options;
    if (options->links != AS_IN_FILE) {
        network->link_model = (LinkModel)options->links;
        return "by --links";
    }
    if (options->undirected == 1 || draft->import->stream->network.undirected_demands) {
        network->link_model = LINKS_UNDIRECTED;
        if (network->links.count && draft_first(draft, "undirected"))
            note("the links are taken as undirected, like the demands");
        return "like the demands";
    }
    if (!draft->has_link_model)
        network->link_model = draft->ways == WAYS_ONE ? LINKS_DIRECTED : LINKS_BIDIRECTED;
    return draft->has_link_model || draft->ways == WAYS_ONE || draft->ways == WAYS_BOTH
               ? "as the file says"
               : "as neither the file nor --links says otherwise";
}

static void mark_nothing_installed(Network *network)
{
    for (int e = 0; e < network->links.count; e++)
        if (network->links.at[e].capacity > 0 || network->links.at[e].modules.count)
            return;
    for (int e = 0; e < network->links.count; e++)
        property_set(&network->links.at[e].extra, NOTHING_INSTALLED, "none");
}

bool link_model_settle(Draft *draft, Error *error)
{
    Network *network = &draft->stream.network;
    if (!take_own_ways(draft, error))
        return false;
    const char *reason = choose_model(draft);
    if (network->links.count)
        draft_explain(draft, "link model: %s, %s", link_model_names[network->link_model], reason);
    bool ok = true;
    if (network->link_model == LINKS_DIRECTED)
        ok = draft->ways != WAYS_BOTH || add_opposites(draft, true, error);
    else if (draft->ways >= WAYS_ROWS)
        ok = settle_mirrored_rows(draft, error);
    else if (draft->ways == WAYS_ONE)
        ok = join_opposites(network, error);
    if (draft->states_capacity)
        mark_nothing_installed(network);
    return ok;
}

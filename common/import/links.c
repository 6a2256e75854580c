/* Names for links that have none, and the change between one-way and two-way links. */
#include "import/attach.h"

#include "base/message.h"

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

Mirrors network_mirrors(const Network *network)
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

bool network_join_opposites(Network *network, Error *error)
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

bool network_add_opposites(Network *network, Error *error)
{
    int count = network->links.count;
    for (int e = 0; e < count; e++) {
        int twin = network_add_unnamed_link(network, network->links.at[e].b, network->links.at[e].a, error);
        if (twin < 0)
            return false;
        network->links.at[twin].capacity = network->links.at[e].capacity;
        network->links.at[twin].routing_cost = network->links.at[e].routing_cost;
        network->links.at[twin].setup_cost = network->links.at[e].setup_cost;
        Properties *extra = &network->links.at[e].extra;
        const char *back = property_get(extra, "metric-back");
        property_set(&network->links.at[twin].extra, "metric", back ? back : property_get(extra, "metric"));
        property_set(extra, "metric-back", NULL);
    }
    if (count)
        note("each of the file's %d two-way links makes two one-way links", count);
    return true;
}

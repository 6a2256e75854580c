/* Names for links that have none, and the change between one-way and two-way links. */
#include "foreign/attach.h"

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

static bool same_offer(const Link *a, const Link *b)
{
    bool same = a->capacity == b->capacity && a->capacity_cost == b->capacity_cost &&
                a->routing_cost == b->routing_cost && a->setup_cost == b->setup_cost &&
                a->modules.count == b->modules.count;
    for (int m = 0; same && m < a->modules.count; m++)
        same = a->modules.at[m].capacity == b->modules.at[m].capacity &&
               a->modules.at[m].cost == b->modules.at[m].cost;
    return same;
}

/* The k-th link from A to B goes with the k-th from B to A. Fills `earlier` with that link, or -1. */
static void find_opposites(const Network *network, int *earlier)
{
    Index ends = {0}, ranked = {0};
    int *counts = NEW(int, network->links.count);
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        int key[] = {link->a, link->b, 0};
        key[2] = counts[index_add(&ends, key, sizeof key, e)]++;
        index_add(&ranked, key, sizeof key, e);
        earlier[e] = index_find(&ranked, (int[]){link->b, link->a, key[2]}, sizeof key);
    }
    free(counts);
    index_free(&ends);
    index_free(&ranked);
}

bool network_join_opposites(Network *network, Error *error)
{
    int count = network->links.count, *earlier = NEW(int, count);
    find_opposites(network, earlier);
    bool ok = true;
    for (int e = 0; ok && e < count; e++)
        if (earlier[e] >= 0 && !same_offer(&network->links.at[e], &network->links.at[earlier[e]]))
            ok = fail(error,
                      "the one-way links %s and %s differ, and cannot be one link: give --links directed",
                      network->links.at[earlier[e]].id, network->links.at[e].id);
    Link *old = network->links.at;
    network->links.at = NULL;
    network->links.count = network->links.room = 0;
    index_free(&network->link_index);
    for (int e = 0; e < count; e++) {
        ok = ok && (earlier[e] >= 0 || network_take_link(network, &old[e], error));
        link_free(&old[e]);
    }
    if (ok && count)
        note("the file's %d one-way links make %d two-way links", count, network->links.count);
    free(old);
    free(earlier);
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
    }
    if (count)
        note("each of the file's %d two-way links makes two one-way links", count);
    return true;
}

#include "rules/catalogue.h"

#include "base/number.h"

#define EARTH_RADIUS_KM 6371.0

const char *const item_kind_names[] = {"node", "card", "link", NULL};

void catalogue_free(Catalogue *catalogue)
{
    for (int kind = 0; kind < ITEM_KINDS; kind++) {
        for (int i = 0; i < catalogue->items[kind].count; i++) {
            Item *item = &catalogue->items[kind].at[i];
            free(item->name);
            free(item->cards.at);
            free(item->ports.at);
            free(item->sites.at);
        }
        free(catalogue->items[kind].at);
    }
    texts_free(&catalogue->interfaces);
    *catalogue = (Catalogue){0};
}

int catalogue_find(const Catalogue *catalogue, ItemKind kind, const char *name)
{
    for (int i = 0; i < catalogue->items[kind].count; i++)
        if (text_equal(catalogue->items[kind].at[i].name, name))
            return i;
    return -1;
}

bool item_allowed_at(const Item *item, int site)
{
    for (int i = 0; i < item->sites.count; i++)
        if (item->sites.at[i] == site)
            return true;
    return item->sites.count == 0;
}

double item_quantity(const Terms *list, int index)
{
    for (int i = 0; i < list->count; i++)
        if (list->at[i].index == index)
            return list->at[i].value;
    return 0;
}

/* Along the great circle, to the nearest kilometre. */
static bool link_kilometres(const Network *network, const Link *link, double *kilometres, Error *error)
{
    const Node *a = &network->nodes.at[link->a], *b = &network->nodes.at[link->b];
    for (int end = 0; end < 2; end++) {
        const Node *node = end ? b : a;
        if (!(fabs(node->x) <= 180 && fabs(node->y) <= 90))
            return fail(error, "a cost per km needs the longitude and latitude of node %s", node->name);
    }
    double degree = M_PI / 180, north = sin((b->y - a->y) * degree / 2),
           east = sin((b->x - a->x) * degree / 2);
    double haversine = north * north + cos(a->y * degree) * cos(b->y * degree) * east * east;
    *kilometres = round(2 * EARTH_RADIUS_KM * asin(sqrt(fmin(1, haversine))));
    return true;
}

/* NAN where the design takes the price of one of the link's own modules, and the link has none such. */
static bool price_design(const Item *design, const Network *network, const Link *link, double *cost,
                         Error *error)
{
    double kilometres = 0;
    if (design->cost_per_km > 0 && !link_kilometres(network, link, &kilometres, error))
        return false;
    *cost = design->cost + design->cost_per_km * kilometres;
    for (int m = 0; m < link->modules.count && isnan(design->cost); m++)
        if (link->modules.at[m].capacity == design->capacity)
            *cost = fmin(*cost, link->modules.at[m].cost);
    return true;
}

bool catalogue_offer_links(const Catalogue *catalogue, Network *network, Error *error)
{
    bool ok = true;
    for (int e = 0; ok && e < network->links.count && catalogue->items[ITEM_LINK].count; e++) {
        Link *link = &network->links.at[e], other = {.id = text_copy(link->id)};
        for (int i = 0; ok && i < catalogue->items[ITEM_LINK].count; i++) {
            const Item *design = &catalogue->items[ITEM_LINK].at[i];
            double cost = NAN;
            if (item_allowed_at(design, e))
                ok = price_design(design, network, link, &cost, error) &&
                     (isnan(cost) || link_add_module(&other, design->capacity, cost, design->name, error));
        }
        Link offered = other;
        other.modules = link->modules;
        link->modules = offered.modules;
        link_free(&other);
    }
    return ok;
}

static void add_item(const Catalogue *catalogue, ItemKind kind, const Item *item, const Network *network,
                     Plan *plan)
{
    const char *kind_name = item_kind_names[kind];
    Record *record = plan_add_record(plan, "catalogue", (const char *[]){kind_name, item->name, NULL});
    if (kind != ITEM_LINK)
        property_set_number(&record->extra, "cost", item->cost);
    if (kind != ITEM_CARD && isfinite(item->capacity))
        property_set_number(&record->extra, "capacity", item->capacity);
    if (kind != ITEM_LINK)
        property_set_number(&record->extra, "slots", item->slots);
    for (int i = 0; i < item->cards.count; i++)
        plan_add_record(plan, "fits",
                        (const char *[]){item->name,
                                         catalogue->items[ITEM_CARD].at[item->cards.at[i].index].name,
                                         number_exact(item->cards.at[i].value).text, NULL});
    for (int i = 0; i < item->ports.count; i++)
        plan_add_record(plan, "ports",
                        (const char *[]){kind_name, item->name,
                                         catalogue->interfaces.at[item->ports.at[i].index],
                                         number_exact(item->ports.at[i].value).text, NULL});
    for (int i = 0; kind == ITEM_NODE && i < item->sites.count; i++)
        plan_add_record(plan, "site",
                        (const char *[]){item->name, network->nodes.at[item->sites.at[i]].name, NULL});
}

void catalogue_to_plan(const Catalogue *catalogue, const Network *network, Plan *plan)
{
    for (int kind = 0; kind < ITEM_KINDS; kind++)
        for (int i = 0; i < catalogue->items[kind].count; i++)
            add_item(catalogue, (ItemKind)kind, &catalogue->items[kind].at[i], network, plan);
}

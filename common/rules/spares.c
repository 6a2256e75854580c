#include "rules/spares.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

#define SPARE_CARD "spare ports at %s"

static bool starts(const Record *record, const char *kind, const char *first)
{
    return text_equal(record->kind, kind) && text_equal(record->fields.at[0], first);
}

const Record *plan_catalogue_item(const Plan *plan, const char *kind, const char *name)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (starts(record, "catalogue", kind) && (!name || text_equal(record->fields.at[1], name)))
            return record;
    }
    return NULL;
}

static void add_to(Properties *totals, const char *key, double amount)
{
    property_set_number(totals, key, property_number(totals, key, 0) + amount);
}

static void add_ports(const Plan *plan, const char *kind, const char *name, double count, Properties *ports)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (starts(record, "ports", kind) && text_equal(record->fields.at[1], name))
            add_to(ports, record->fields.at[2], count * record_number(record, 3));
    }
}

static bool ends_at(const Network *network, const Install *install, int node)
{
    const Link *link = &network->links.at[install->link];
    return install->count > 0 && (link->a == node || link->b == node);
}

void plan_spare_ports(const Plan *plan, const Network *network, int node, Properties *ports)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (starts(record, "equipment", network->nodes.at[node].name) &&
            text_equal(record->fields.at[1], "card"))
            add_ports(plan, "card", record->fields.at[2], record_number(record, 3), ports);
    }
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        if (ends_at(network, install, node))
            add_ports(plan, "link", property_get(&install->extra, "name"), -install->count, ports);
    }
}

/* As NAME:COUNT|NAME:COUNT, without the counts of 0. */
static void set_list(Node *node, const char *key, const Properties *counts)
{
    Buffer list = {0};
    buffer_clear(&list);
    for (int i = 0; i < counts->count; i++)
        if (property_number(counts, counts->at[i].key, 0) > 0 && !strchr(counts->at[i].key, '|'))
            buffer_format(&list, "%s%s:%s", list.length ? "|" : "", counts->at[i].key, counts->at[i].value);
    property_set(&node->extra, key, list.length ? list.bytes : "none");
    free(list.bytes);
}

static const Record *design_at(const Plan *plan, const char *node)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (starts(record, "equipment", node) && text_equal(record->fields.at[1], "node") &&
            record_number(record, 3) > 0)
            return plan_catalogue_item(plan, "node", record->fields.at[2]);
    }
    return NULL;
}

static void record_node(Network *network, int v, const Record *design, const Plan *plan)
{
    Node *node = &network->nodes.at[v];
    double capacity = property_number(&design->extra, "capacity", INFINITY);
    double slots = property_number(&design->extra, "slots", 0);
    Properties cards = {0}, ports = {0};
    for (int i = 0; i < plan->installs.count && isfinite(capacity); i++)
        if (ends_at(network, &plan->installs.at[i], v))
            capacity -= plan->installs.at[i].count * plan->installs.at[i].capacity;
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (starts(record, "fits", design->fields.at[1]))
            add_to(&cards, record->fields.at[1], record_number(record, 2));
        if (!starts(record, "equipment", node->name) || !text_equal(record->fields.at[1], "card"))
            continue;
        const Record *card = plan_catalogue_item(plan, "card", record->fields.at[2]);
        add_to(&cards, record->fields.at[2], -record_number(record, 3));
        slots -= card ? record_number(record, 3) * property_number(&card->extra, "slots", 0) : 0;
    }
    plan_spare_ports(plan, network, v, &ports);
    char *spare_card = text_format(SPARE_CARD, node->name); /* its ports are there, used or not */
    add_ports(plan, "card", spare_card, property_number(&cards, spare_card, 0), &ports);
    property_set(&cards, spare_card, NULL);
    free(spare_card);
    property_set(&node->extra, "spare-capacity",
                 capacity == INFINITY ? "unlimited" : number_exact(greater(capacity, 0)).text);
    property_set_number(&node->extra, "spare-slots", greater(slots, 0));
    set_list(node, "spare-cards", &cards);
    set_list(node, "spare-ports", &ports);
    properties_free(&cards);
    properties_free(&ports);
}

void spares_record(Network *network, const Plan *plan)
{
    for (int v = 0; v < network->nodes.count; v++) {
        const Record *design = design_at(plan, network->nodes.at[v].name);
        if (design)
            record_node(network, v, design, plan);
    }
}

static bool read_amount(const Node *node, const char *key, const char *text, double *amount, Error *error)
{
    const char *fault = text ? number_parse_amount(text, amount) : "is missing";
    return !fault || fail(error, "node %s: a number in %s %s", node->name, key, fault);
}

static int find_interface(const Catalogue *catalogue, const char *name)
{
    for (int i = 0; i < catalogue->interfaces.count; i++)
        if (text_equal(catalogue->interfaces.at[i], name))
            return i;
    return -1;
}

/* A card or an interface that this catalogue lacks is of no use, and is skipped. */
static bool read_list(const Catalogue *catalogue, const Node *node, const char *key, bool of_cards,
                      Terms *terms, Error *error)
{
    const char *text = property_get(&node->extra, key);
    char *list = text_copy(text && !text_equal(text, "none") ? text : ""), *rest = NULL;
    bool ok = true;
    for (char *entry = strtok_r(list, "|", &rest); ok && entry; entry = strtok_r(NULL, "|", &rest)) {
        char *colon = strrchr(entry, ':');
        double count = 0;
        if (colon)
            *colon = '\0';
        ok = read_amount(node, key, colon ? colon + 1 : NULL, &count, error);
        int index = of_cards ? catalogue_find(catalogue, ITEM_CARD, entry) : find_interface(catalogue, entry);
        if (ok && index >= 0 && count >= 1 && item_quantity(terms, index) == 0)
            PUSH(*terms, (Term){index, floor(count)});
    }
    free(list);
    return ok;
}

static bool offer_node(Catalogue *catalogue, const Node *node, int v, Error *error)
{
    const char *capacity = property_get(&node->extra, "spare-capacity");
    Item design = {.name = text_format("room at %s", node->name), .capacity = INFINITY}, card = {0};
    PUSH(design.sites, v);
    bool ok =
        (text_equal(capacity, "unlimited") ||
         read_amount(node, "spare-capacity", capacity, &design.capacity, error)) &&
        read_amount(node, "spare-slots", property_get(&node->extra, "spare-slots"), &design.slots, error) &&
        read_list(catalogue, node, "spare-cards", true, &design.cards, error) &&
        read_list(catalogue, node, "spare-ports", false, &card.ports, error);
    int kept = 0;
    for (int i = 0; i < design.cards.count; i++) {
        Term fits = design.cards.at[i];
        double slots = catalogue->items[ITEM_CARD].at[fits.index].slots;
        fits.value =
            slots > 0 ? lesser(fits.value, floor(design.slots / slots + TOLERANCE_LOAD)) : fits.value;
        if (fits.value > 0)
            design.cards.at[kept++] = fits;
    }
    design.cards.count = kept;
    if (card.ports.count) {
        card.name = text_format(SPARE_CARD, node->name);
        PUSH(design.cards, (Term){catalogue->items[ITEM_CARD].count, 1});
        PUSH(catalogue->items[ITEM_CARD], card);
    }
    PUSH(catalogue->items[ITEM_NODE], design);
    return ok;
}

bool spares_offer(Catalogue *catalogue, const Network *network, Error *error)
{
    for (int v = 0; v < network->nodes.count; v++) {
        const char *capacity = property_get(&network->nodes.at[v].extra, "spare-capacity");
        if (capacity && !text_equal(capacity, "0") && !offer_node(catalogue, &network->nodes.at[v], v, error))
            return false;
    }
    return true;
}

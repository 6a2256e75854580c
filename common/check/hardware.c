/* Each node's equipment against the catalogue in the plan, and against the modules that end at the node. */
#include "check/steps.h"

#include "base/number.h"
#include "base/tolerance.h"

typedef struct {
    Check *check;
    const Plan *plan;
    const char *node;
    Properties ports; /* by interface: those on the cards, less those that the links take */
    Properties cards; /* how many of each */
    const Record *design;
    double designs, slots, switching;
} Site;

static bool is(const Record *record, const char *kind, const char *first, const char *second)
{
    return strcmp(record->kind, kind) == 0 && text_equal(record->fields.at[0], first) &&
           (!second || text_equal(record->fields.at[1], second));
}

static const Record *find(const Plan *plan, const char *kind, const char *first, const char *second)
{
    for (int i = 0; i < plan->records.count; i++)
        if (is(&plan->records.at[i], kind, first, second))
            return &plan->records.at[i];
    return NULL;
}

/* The reader has seen to it that the field is an amount. */
static double last_field(const Record *record)
{
    return record_number(record, record->fields.count - 1);
}

static double attribute(Site *site, const Record *item, const char *key, double fallback)
{
    const char *text = property_get(&item->extra, key);
    const char *fault = text ? number_parse_amount(text, &fallback) : isnan(fallback) ? "is missing" : NULL;
    if (fault)
        check_fault(site->check, "the %s of %s in the catalogue %s", key, item->fields.at[1], fault);
    return fault ? 0 : fallback;
}

static void add_to(Properties *totals, const char *key, double amount)
{
    property_set_number(totals, key, property_number(totals, key, 0) + amount);
}

static void add_ports(Site *site, const char *kind, const char *name, double count)
{
    for (int i = 0; i < site->plan->records.count; i++) {
        const Record *record = &site->plan->records.at[i];
        if (is(record, "ports", kind, name))
            add_to(&site->ports, record->fields.at[2], count * last_field(record));
    }
}

static void add_equipment(Site *site, const Record *record)
{
    const char *kind = record->fields.at[1], *name = record->fields.at[2];
    const Record *item = find(site->plan, "catalogue", kind, name);
    double count = last_field(record);
    bool is_design = strcmp(kind, "node") == 0;
    if (!item || (!is_design && strcmp(kind, "card") != 0) || count != floor(count)) {
        check_fault(site->check, "node %s has %s of the %s %s, which the catalogue does not offer",
                    site->node, number_brief(count).text, kind, name);
        return;
    }
    site->check->parts.equipment += count * attribute(site, item, "cost", NAN);
    if (is_design) {
        site->design = count > 0 ? item : site->design;
        site->designs += count;
    } else {
        site->slots += count * attribute(site, item, "slots", NAN);
        add_to(&site->cards, name, count);
        add_ports(site, "card", name, count);
    }
}

/* Where the catalogue has link designs, an install that names none would need no ports. */
static void add_modules(Site *site, int v)
{
    const Network *network = &site->check->stream->network;
    bool has_designs = find(site->plan, "catalogue", "link", NULL) != NULL;
    for (int i = 0; i < site->plan->installs.count; i++) {
        const Install *install = &site->plan->installs.at[i];
        const Link *link = &network->links.at[install->link];
        const char *name = property_get(&install->extra, "name");
        if ((link->a != v && link->b != v) || install->count == 0)
            continue;
        site->switching += install->count * install->capacity;
        if (name && find(site->plan, "catalogue", "link", name))
            add_ports(site, "link", name, -install->count);
        else if (has_designs && link->a == v)
            check_fault(site->check, "link %s gets a module that is none of the catalogue's link designs",
                        link->id);
    }
}

static void check_design(Site *site)
{
    const char *name = site->design->fields.at[1];
    double capacity = attribute(site, site->design, "capacity", INFINITY),
           slots = attribute(site, site->design, "slots", NAN);
    if (find(site->plan, "site", name, NULL) && !find(site->plan, "site", name, site->node))
        check_fault(site->check, "the node design %s is not allowed at node %s", name, site->node);
    if (site->switching > capacity * (1 + TOLERANCE_CHECK))
        check_fault(site->check, "node %s must switch %s, but its design %s can switch %s", site->node,
                    number_brief(site->switching).text, name, number_brief(capacity).text);
    if (site->slots > slots * (1 + TOLERANCE_CHECK))
        check_fault(site->check, "the cards at node %s take %s slots, but its design %s has %s", site->node,
                    number_brief(site->slots).text, name, number_brief(slots).text);
    for (int i = 0; i < site->cards.count; i++) {
        const Property *card = &site->cards.at[i];
        const Record *fits = find(site->plan, "fits", name, card->key);
        double most = fits ? last_field(fits) : 0;
        if (property_number(&site->cards, card->key, 0) > most)
            check_fault(site->check, "node %s has %s of the card %s, but its design %s takes at most %s",
                        site->node, card->value, card->key, name, number_brief(most).text);
    }
}

static void check_site(Check *check, int v)
{
    const Plan *plan = &check->stream->plan;
    Site site = {.check = check, .plan = plan, .node = check->stream->network.nodes.at[v].name};
    for (int i = 0; i < plan->records.count; i++)
        if (is(&plan->records.at[i], "equipment", site.node, NULL))
            add_equipment(&site, &plan->records.at[i]);
    add_modules(&site, v);
    if (site.designs > 1)
        check_fault(check, "node %s has more than one node design", site.node);
    else if (site.design)
        check_design(&site);
    else if (site.switching > 0 || site.cards.count)
        check_fault(check, "node %s has links or cards, but no node design", site.node);
    for (int i = 0; i < site.ports.count; i++) {
        double spare = property_number(&site.ports, site.ports.at[i].key, 0);
        if (spare < 0)
            check_fault(check, "node %s lacks %s of the %s ports that its links need", site.node,
                        number_brief(-spare).text, site.ports.at[i].key);
    }
    properties_free(&site.ports);
    properties_free(&site.cards);
}

bool check_hardware(Check *check, Error *error)
{
    (void)error;
    const Plan *plan = &check->stream->plan;
    bool listed = check->rules.hardware;
    for (int i = 0; i < plan->records.count; i++)
        listed |= strcmp(plan->records.at[i].kind, "catalogue") == 0 ||
                  strcmp(plan->records.at[i].kind, "equipment") == 0;
    for (int v = 0; listed && v < check->stream->network.nodes.count; v++)
        check_site(check, v);
    return true;
}

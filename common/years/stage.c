#include "years/stage.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/vector.h"
#include "rules/spares.h"
#include "stream/price.h"

/* A link's purchase is divided into at most this many parts, and a linear amount into this many steps. */
enum { MOST_PARTS = 48, LINEAR_STEPS = 16 };

/* One of a link's later installs, of which a part takes from 0 to `steps` steps. */
typedef struct {
    const Install *install;
    int steps;
} Portion;

/* A link's later purchase. Its parts are numbered from 1, in a mixed radix with a digit for each portion. */
typedef struct {
    LIST(Portion) portions;
    int parts;
    bool linear;
} LaterPurchase;

static double count_parts(const LaterPurchase *purchase)
{
    double choices = 1;
    for (int i = 0; i < purchase->portions.count; i++)
        choices *= purchase->portions.at[i].steps + 1;
    return choices - 1;
}

static bool find_purchase(const Stream *later, int link, LaterPurchase *purchase, Error *error)
{
    const Plan *plan = &later->plan;
    *purchase = (LaterPurchase){.linear = text_equal(property_get(&plan->results, "capacities"), "linear")};
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        if (install->link != link || install->count == 0 || install->capacity == 0)
            continue;
        if (!isfinite(install_price(&later->network.links.at[link], install, purchase->linear)))
            return fail(error, "link %s: the later plan buys a module that is not on offer",
                        later->network.links.at[link].id);
        PUSH(purchase->portions,
             (Portion){install, purchase->linear ? LINEAR_STEPS : (int)lesser(install->count, MOST_PARTS)});
    }
    while (purchase->portions.count && count_parts(purchase) > MOST_PARTS) {
        Portion *finest = purchase->portions.at;
        for (int i = 1; i < purchase->portions.count; i++)
            finest = purchase->portions.at[i].steps > finest->steps ? &purchase->portions.at[i] : finest;
        finest->steps--;
    }
    purchase->parts = (int)count_parts(purchase);
    return true;
}

/* What a part takes of one portion. A portion without steps is in every part. */
static Install share_of(const LaterPurchase *purchase, int part, int portion)
{
    for (int i = 0; i < portion; i++)
        part /= purchase->portions.at[i].steps + 1;
    int steps = purchase->portions.at[portion].steps, taken = part % (steps + 1);
    Install share = *purchase->portions.at[portion].install;
    if (taken < steps && purchase->linear && taken > 0)
        share.capacity = share.capacity * taken / steps;
    else if (taken < steps)
        share.count = ceil(share.count * taken / steps);
    return share;
}

static Module module_of(const LaterPurchase *purchase, const Link *link, int part)
{
    Module module = {0};
    for (int i = 0; i < purchase->portions.count; i++) {
        Install share = share_of(purchase, part, i);
        module.capacity += share.count > 0 ? share.count * share.capacity : 0;
        module.cost += share.count * install_price(link, &share, purchase->linear);
    }
    return module;
}

static void clear_modules(Link *link)
{
    for (int m = 0; m < link->modules.count; m++) {
        free(link->modules.at[m].name);
        properties_free(&link->modules.at[m].extra);
    }
    link->modules.count = 0;
}

static bool check_same_network(const Network *network, const Stream *later, Error *error)
{
    if (!plan_exists(&later->plan))
        return fail(error, "the later stream has no plan");
    if (network->links.count != later->network.links.count)
        return fail(error, "the later plan is for another network: it has %d links, not %d",
                    later->network.links.count, network->links.count);
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e], *other = &later->network.links.at[e];
        if (!text_equal(link->id, other->id) || link->capacity != other->capacity)
            return fail(error, "the later plan is for another network: link %s is not the same there",
                        link->id);
    }
    return true;
}

bool stage_offer(Stream *stream, const Stream *later, int *offered, Error *error)
{
    bool ok = check_same_network(&stream->network, later, error);
    stream_drop_plan(stream, "the modules have changed");
    *offered = 0;
    for (int e = 0; ok && e < stream->network.links.count; e++) {
        Link *link = &stream->network.links.at[e];
        LaterPurchase purchase;
        ok = find_purchase(later, e, &purchase, error);
        clear_modules(link);
        for (int part = 1; ok && part <= purchase.parts; part++, ++*offered) {
            Module module = module_of(&purchase, &later->network.links.at[e], part);
            char *name = text_format("part %d", part);
            ok = link_add_module(link, module.capacity, module.cost, name, error);
            free(name);
        }
        free(purchase.portions.at);
    }
    return ok;
}

/* Adds the later plan's modules that make up one part. */
static bool restate_install(const Install *bought, const Stream *later, Plan *restated, Error *error)
{
    const Link *link = &later->network.links.at[bought->link];
    const char *name = property_get(&bought->extra, "name");
    LaterPurchase purchase;
    int part = 0;
    bool ok = find_purchase(later, bought->link, &purchase, error);
    if (ok && !(name && strncmp(name, "part ", 5) == 0 && number_parse_int(name + 5, &part) && part >= 1 &&
                part <= purchase.parts && bought->count == 1 &&
                module_of(&purchase, link, part).capacity == bought->capacity))
        ok = fail(error,
                  "link %s: the plan does not buy one part of the later purchase (design it with nd-stage | "
                  "nd-branchcut --capacities explicit)",
                  link->id);
    for (int i = 0; ok && i < purchase.portions.count; i++) {
        Install share = share_of(&purchase, part, i);
        if (share.count == 0)
            continue;
        share.extra = properties_copy(&share.extra);
        PUSH(restated->installs, share);
    }
    free(purchase.portions.at);
    return ok;
}

static bool restore_modules(Network *network, const Network *later, Error *error)
{
    for (int e = 0; e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        clear_modules(link);
        for (int m = 0; m < later->links.at[e].modules.count; m++) {
            const Module *module = &later->links.at[e].modules.at[m];
            if (!link_add_module(link, module->capacity, module->cost, module->name, error))
                return false;
            link->modules.at[m].extra = properties_copy(&module->extra);
        }
    }
    return true;
}

static bool has_enough_ports(const Stream *stream, int node)
{
    Properties ports = {0};
    bool enough = true;
    plan_spare_ports(&stream->plan, &stream->network, node, &ports);
    for (int i = 0; i < ports.count; i++)
        enough &= property_number(&ports, ports.at[i].key, 0) >= 0;
    properties_free(&ports);
    return enough;
}

static bool buys_at(const Stream *stream, int node)
{
    for (int i = 0; i < stream->plan.installs.count; i++) {
        const Link *link = &stream->network.links.at[stream->plan.installs.at[i].link];
        if (link->a == node || link->b == node)
            return true;
    }
    return false;
}

static void copy_hardware(Stream *stream, const Plan *later)
{
    static const char *const kinds[] = {"catalogue", "fits", "ports", "site", "equipment", NULL};
    for (int i = 0; i < later->records.count; i++) {
        const Record *record = &later->records.at[i];
        if (text_index(kinds, record->kind) < 0 ||
            (text_equal(record->kind, "equipment") &&
             !buys_at(stream, network_find_node(&stream->network, record->fields.at[0]))))
            continue;
        Record *copy = plan_add_record(&stream->plan, record->kind, (const char *[]){NULL});
        for (int f = 0; f < record->fields.count; f++)
            PUSH(copy->fields, text_copy(record->fields.at[f]));
        copy->extra = properties_copy(&record->extra);
    }
}

/* Leaves out as many of these cards as the node's modules allow. Returns how many stay. */
static double trim_cards(Stream *stream, Record *cards)
{
    int node = network_find_node(&stream->network, cards->fields.at[0]);
    double enough = record_number(cards, 3), too_few = -1;
    while (too_few + 1 < enough) {
        double middle = floor((too_few + enough) / 2);
        text_replace(&cards->fields.at[3], number_exact(middle).text);
        *(has_enough_ports(stream, node) ? &enough : &too_few) = middle;
    }
    text_replace(&cards->fields.at[3], number_exact(enough).text);
    return enough;
}

/* Puts off the dearest cards first. Returns the cost of the equipment that stays. */
static double trim_equipment(Stream *stream)
{
    Plan *plan = &stream->plan;
    int count = plan->records.count, *order = NEW(int, count), kept = 0;
    double *prices = NEW(double, count), cost = 0;
    for (int i = 0; i < count; i++) {
        char *const *fields = plan->records.at[i].fields.at;
        const Record *item = text_equal(plan->records.at[i].kind, "equipment")
                                 ? plan_catalogue_item(plan, fields[1], fields[2])
                                 : NULL;
        prices[i] = item ? property_number(&item->extra, "cost", 0) : -1;
    }
    sort_descending(prices, count, order);
    for (int i = 0; i < count && prices[order[i]] >= 0; i++) {
        Record *record = &plan->records.at[order[i]];
        cost += prices[order[i]] * (text_equal(record->fields.at[1], "card") ? trim_cards(stream, record)
                                                                             : record_number(record, 3));
    }
    for (int i = 0; i < count; i++)
        if (prices[i] >= 0 && record_number(&plan->records.at[i], 3) == 0)
            record_free(&plan->records.at[i]);
        else
            plan->records.at[kept++] = plan->records.at[i];
    plan->records.count = kept;
    free(order);
    free(prices);
    return cost;
}

bool stage_restate(Stream *stream, const Stream *later, Error *error)
{
    static const char *const inherited[] = {"capacities", "hardware"};
    static const char *const outdated[] = {"peak-cost", "peak-bound", "shortest-path-cost"};
    Plan *plan = &stream->plan, parts = {0};
    bool ok = (plan_exists(plan) || fail(error, "the stream has no plan to restate")) &&
              check_same_network(&stream->network, later, error);
    for (int i = 0; ok && i < plan->installs.count; i++)
        ok = restate_install(&plan->installs.at[i], later, &parts, error);
    Plan bought = {.installs = plan->installs};
    plan->installs = parts.installs;
    plan_free(&bought);
    if (!ok || !restore_modules(&stream->network, &later->network, error))
        return false;
    copy_hardware(stream, &later->plan);
    plan_set_outcome(plan, property_number(&plan->results, "cost", 0) + trim_equipment(stream), 0);
    for (int i = 0; i < LENGTH(inherited); i++)
        property_set(&plan->results, inherited[i], property_get(&later->plan.results, inherited[i]));
    for (int i = 0; i < LENGTH(outdated); i++)
        property_set(&plan->results, outdated[i], NULL);
    return true;
}

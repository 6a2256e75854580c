/* The catalogue as a planner keeps it: one row an item. */
#include "rules/catalogue.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "foreign/table.h"
#include "rules/spares.h"

enum { KIND, NAME, COST, CAPACITY, SLOTS, CARDS, PORTS, PER_KM, AT, COLUMNS };
enum { MOST_ITEMS = 1000, MOST_COUNT = 100000 };

/* A node design's cards are looked up at the end, so that the rows may come in any order. */
typedef struct {
    char *cards;
    size_t line;
} Pending;

typedef struct {
    Catalogue *catalogue;
    Table table;
    Column columns[COLUMNS];
    Names nodes, links, interfaces, cards;
    LIST(Pending) pending;
    const char *unit;
} CatalogueReader;

static const char *cell(const CatalogueReader *reading, int column)
{
    return table_text(&reading->table, reading->columns[column].at);
}

static bool read_amount(CatalogueReader *reading, int column, double fallback, double *value, Error *error)
{
    *value = fallback;
    return !*cell(reading, column) ||
           table_amount(&reading->table, reading->columns[column].at, value, error);
}

static char *trimmed(char *text)
{
    text += strspn(text, " ");
    for (size_t length = strlen(text); length && text[length - 1] == ' ';)
        text[--length] = '\0';
    return text;
}

/* Cuts the next entry off a list such as "A, B; C". NULL at its end. */
static char *next_entry(char **list)
{
    char *entry = *list + strspn(*list, ",;| ");
    size_t length = strcspn(entry, ",;|");
    *list = entry + length + (entry[length] != '\0');
    entry[length] = '\0';
    return length ? trimmed(entry) : NULL;
}

/* Splits NAME:COUNT, and leaves *count alone where there is only a name. */
static bool split_count(char *entry, double *count, Error *error)
{
    char *colon = strrchr(entry, ':');
    int whole = 0;
    if (!colon)
        return true;
    if (!number_parse_int(trimmed(colon + 1), &whole) || whole < 1 || whole > MOST_COUNT)
        return fail(error, "in '%.60s', the count after the colon is not a whole number from 1 to %d", entry,
                    MOST_COUNT);
    *colon = '\0';
    *count = whole;
    trimmed(entry);
    return true;
}

static bool add_quantity(Terms *list, int index, double count, const char *name, Error *error)
{
    if (item_quantity(list, index) > 0)
        return fail(error, "'%.60s' stands twice in one list", name);
    PUSH(*list, (Term){index, count});
    return true;
}

static bool read_ports(CatalogueReader *reading, Item *item, char *list, Error *error)
{
    for (char *entry; (entry = next_entry(&list));) {
        double count = 1;
        if (!split_count(entry, &count, error))
            return false;
        const char *fault = text_name_fault(entry);
        if (fault)
            return fail(error, "the interface '%.60s' %s", entry, fault);
        if (names_find(&reading->interfaces, entry) < 0) {
            names_add(&reading->interfaces, entry);
            PUSH(reading->catalogue->interfaces, text_copy(entry));
        }
        if (!add_quantity(&item->ports, names_find(&reading->interfaces, entry), count, entry, error))
            return false;
    }
    return true;
}

static bool read_sites(CatalogueReader *reading, ItemKind kind, Item *item, char *list, Error *error)
{
    for (char *entry; (entry = next_entry(&list));) {
        int site = names_match(kind == ITEM_NODE ? &reading->nodes : &reading->links, entry,
                               item_kind_names[kind], error);
        if (site < 0)
            return false;
        PUSH(item->sites, site);
    }
    return true;
}

/* A cell that means nothing for this kind is more likely a slip than a remark. */
static bool check_cells(const CatalogueReader *reading, ItemKind kind, Error *error)
{
    static const unsigned unused[] = {[ITEM_NODE] = 1 << PORTS | 1 << PER_KM,
                                      [ITEM_CARD] = 1 << CAPACITY | 1 << CARDS | 1 << PER_KM | 1 << AT,
                                      [ITEM_LINK] = 1 << SLOTS | 1 << CARDS};
    static const unsigned needed[] = {
        [ITEM_NODE] = 1 << COST, [ITEM_CARD] = 1 << COST | 1 << PORTS, [ITEM_LINK] = 1 << CAPACITY};
    for (int column = COST; column < COLUMNS; column++) {
        const char *names = reading->columns[column].names;
        if (*cell(reading, column) ? unused[kind] >> column & 1 : needed[kind] >> column & 1)
            return fail(error, "a %s row %s '%.*s'", item_kind_names[kind],
                        *cell(reading, column) ? "takes no" : "needs its", (int)strcspn(names, "|"), names);
    }
    return true;
}

static bool read_kind(const CatalogueReader *reading, ItemKind *kind, Error *error)
{
    static const char *const spellings[] = {"node|nodedesign|chassis|router", "card|module|linecard",
                                            "link|linkdesign"};
    for (*kind = ITEM_NODE; *kind < ITEM_KINDS; ++*kind)
        if (heading_is(cell(reading, KIND), spellings[*kind]))
            return true;
    return fail(error, "the kind '%.60s' is not node, card or link", cell(reading, KIND));
}

static bool start_item(CatalogueReader *reading, ItemKind *kind, Error *error)
{
    Catalogue *catalogue = reading->catalogue;
    const char *name = cell(reading, NAME), *fault = text_name_fault(name);
    if (!read_kind(reading, kind, error) || !check_cells(reading, *kind, error))
        return false;
    if (fault || catalogue_find(catalogue, *kind, name) >= 0)
        return fail(error, "the name '%.60s' %s", name, fault ? fault : "is used twice");
    if (catalogue->items[*kind].count == MOST_ITEMS)
        return fail(error, "more %s rows than the limit of %d", item_kind_names[*kind], MOST_ITEMS);
    PUSH(catalogue->items[*kind], (Item){.name = text_copy(name)});
    if (*kind == ITEM_CARD)
        names_add(&reading->cards, name);
    if (*kind == ITEM_NODE)
        PUSH(reading->pending, (Pending){text_copy(cell(reading, CARDS)), reading->table.line});
    return true;
}

static bool read_item(CatalogueReader *reading, Error *error)
{
    const Table *table = &reading->table;
    ItemKind kind;
    if (!start_item(reading, &kind, error))
        return error_locate(error, table->name, table->line);
    Item *item = &reading->catalogue->items[kind].at[reading->catalogue->items[kind].count - 1];
    double unpriced = *cell(reading, COST) || *cell(reading, PER_KM) ? 0 : NAN;
    if (!read_amount(reading, COST, unpriced, &item->cost, error) ||
        !read_amount(reading, PER_KM, unpriced, &item->cost_per_km, error) ||
        !read_amount(reading, SLOTS, kind == ITEM_CARD ? 1 : NAN, &item->slots, error))
        return false;
    item->capacity = INFINITY;
    if (*cell(reading, CAPACITY) &&
        !table_rate(&reading->table, reading->columns[CAPACITY].at, reading->unit, &item->capacity, error))
        return false;
    char *ports = text_copy(cell(reading, PORTS)), *sites = text_copy(cell(reading, AT));
    bool ok = (item->capacity > 0 || fail(error, "the capacity is 0")) &&
              read_ports(reading, item, ports, error) && read_sites(reading, kind, item, sites, error);
    free(ports);
    free(sites);
    return ok || error_locate(error, table->name, table->line);
}

/* Without a list every card fits, and without a limit as often as the slots allow. */
static bool fit_cards(CatalogueReader *reading, Item *design, char *list, Error *error)
{
    const Item *cards = reading->catalogue->items[ITEM_CARD].at;
    int count = reading->catalogue->items[ITEM_CARD].count;
    if (isnan(design->slots) && count)
        return fail(error, "a node row needs its 'slots'");
    design->slots = count ? design->slots : 0;
    for (int m = 0; m < count && !*list; m++)
        PUSH(design->cards, (Term){m, MOST_COUNT});
    for (char *entry; (entry = next_entry(&list));) {
        double limit = MOST_COUNT;
        int card =
            split_count(entry, &limit, error) ? names_match(&reading->cards, entry, "card", error) : -1;
        if (card < 0 || !add_quantity(&design->cards, card, limit, entry, error))
            return false;
    }
    for (int i = 0; i < design->cards.count; i++) {
        Term *fits = &design->cards.at[i];
        if (cards[fits->index].slots > 0)
            fits->value =
                lesser(fits->value, floor(design->slots / cards[fits->index].slots + TOLERANCE_LOAD));
    }
    return true;
}

static bool check_whole(const Catalogue *catalogue, Error *error)
{
    if (catalogue->items[ITEM_NODE].count == 0)
        return fail(error, "the catalogue has no row of kind node");
    for (int l = 0; l < catalogue->items[ITEM_LINK].count; l++) {
        const Item *link = &catalogue->items[ITEM_LINK].at[l];
        for (int p = 0; p < link->ports.count; p++) {
            double offered = 0;
            for (int m = 0; m < catalogue->items[ITEM_CARD].count; m++)
                offered += item_quantity(&catalogue->items[ITEM_CARD].at[m].ports, link->ports.at[p].index);
            if (offered == 0)
                warning("no card has the interface %s, so the link design %s cannot be used",
                        catalogue->interfaces.at[link->ports.at[p].index], link->name);
        }
    }
    return true;
}

bool catalogue_read(Catalogue *catalogue, const char *path, const Network *network, const char *unit,
                    Error *error)
{
    CatalogueReader reading = {catalogue, .nodes = names_of_nodes(network), .links = names_of_links(network),
                               .unit = unit,
                               .columns = {[KIND] = {.names = "kind|type|category", .required = true},
                                           [NAME] = {.names = "name|item|model", .required = true},
                                           [COST] = {.names = "cost|price"},
                                           [CAPACITY] = {.names = "capacity|switching|switchingcapacity"},
                                           [SLOTS] = {.names = "slots|slot"},
                                           [CARDS] = {.names = "cards|modules"},
                                           [PORTS] = {.names = "ports|interfaces"},
                                           [PER_KM] = {.names = "cost-per-km|priceperkm|perkm"},
                                           [AT] = {.names = "at|sites|where"}}};
    Table *table = &reading.table;
    bool ok = table_open(table, path, error) && table_header(table, reading.columns, COLUMNS, error);
    if (ok)
        table_note_unused(table, reading.columns, COLUMNS);
    while (ok && table_next(table, &ok, error))
        ok = read_item(&reading, error);
    for (int n = 0; n < reading.pending.count; n++) {
        Pending *pending = &reading.pending.at[n];
        ok = ok && (fit_cards(&reading, &catalogue->items[ITEM_NODE].at[n], pending->cards, error) ||
                    error_locate(error, table->name, pending->line));
        free(pending->cards);
    }
    ok = ok && (check_whole(catalogue, error) || error_locate(error, table->name, 0));
    ok = ok && spares_offer(catalogue, network, error);
    table_close(table);
    free(reading.pending.at);
    names_free(&reading.nodes);
    names_free(&reading.links);
    names_free(&reading.interfaces);
    names_free(&reading.cards);
    return ok;
}

/*
 * A CSV list of links. A capacity with a price is a module that can be bought, and one without is installed.
 * Rows with the same id are one link with several modules; without ids, each row is a link.
 */
#include "import/formats.h"

#include <math.h>
#include <strings.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/unit.h"
#include "import/labels.h"

enum {
    SOURCE,
    TARGET,
    CAPACITY,
    PRICE,
    ID,
    INSTALLED,
    MODULE,
    NAME,
    CAPACITY_COST,
    ROUTING_COST,
    SETUP_COST,
    BOUGHT,
    METRIC,
    METRIC_BACK,
    COLUMNS
};

static void link_columns(Column *columns)
{
    static const char *const headings[] = {
        (SOURCE_HEADINGS),
        (TARGET_HEADINGS),
        "capacity|cap|bandwidth|bw|speed|link capacity|link speed|rate",
        "module cost|module price|cost|price|unit price|link cost|monthly cost|monthly price",
        "link|id|link id|name|link name|circuit|circuit id|edge|link index",
        "installed|installed capacity|existing|existing capacity|pre installed capacity|current capacity",
        "module|module capacity|module size",
        "module name",
        "capacity cost|installed cost|pre installed capacity cost",
        "routing cost",
        "setup cost|fixed cost",
        "bought",
        (METRIC_HEADINGS),
        (METRIC_BACK_HEADINGS),
    };
    for (int i = 0; i < COLUMNS; i++)
        columns[i] = (Column){headings[i], i <= TARGET, -1};
}

static bool is_header(const Table *row, Column *columns)
{
    link_columns(columns);
    bool short_names =
        row->cells.count == 2 && strlen(row->cells.at[0]) == 1 && strcmp(row->cells.at[0], "u") != 0;
    return !short_names && !cell_is_number(row->cells.at[row->cells.count - 1]) &&
           table_find_columns(row, columns, COLUMNS);
}

/*
 * A weight or a bandwidth between two nodes could as well be their traffic, and so could an unknown column.
 */
static Fit fit(const Table *row)
{
    Column columns[COLUMNS];
    int count = row->cells.count;
    if (!is_header(row, columns))
        return count == 2 || (count >= 3 && count <= 4 && cell_is_number(row->cells.at[count - 1]))
                   ? FIT_IF_TOLD
                   : FIT_NONE;
    for (int i = CAPACITY; i < COLUMNS; i++)
        if (columns[i].at >= 0 &&
            !heading_is(row->cells.at[columns[i].at], "bandwidth|bw|rate|weight|id|name"))
            return FIT_HEADER;
    return count == 2 + (columns[ID].at >= 0) ? FIT_HEADER : FIT_HEADER_IF_TOLD;
}

typedef struct {
    Draft *draft;
    Table *table;
    Column columns[COLUMNS];
    bool has_bare_rate, has_own_rate; /* some capacity came without a unit, or with one */
} Reader;

/* Bits a second in a cell like "10G" or "2.5 Gbit/s", or 0. */
static double rate_in_cell(const char *text)
{
    double amount;
    const char *unit = number_scan(text, &amount);
    if (!unit || !*(unit += strspn(unit, " ")) || !(amount > 0 && amount < 1e50))
        return 0;
    bool is_prefix = !unit[1] || strcmp(unit + 1, "E") == 0 || strcmp(unit + 1, "bE") == 0;
    return amount * unit_rate(is_prefix ? (char[]){*unit, 'b', 'p', 's', '\0'} : unit);
}

/* Leaves *value alone where the cell is empty. */
static bool read_cost(Reader *reader, int column, double *value, Error *error)
{
    int at = reader->columns[column].at;
    return !*table_text(reader->table, at) || table_amount(reader->table, at, value, error);
}

static bool read_capacity(Reader *reader, int column, double *value, Error *error)
{
    Table *table = reader->table;
    int at = reader->columns[column].at;
    const char *text = table_text(table, at), *unit = property_get(&reader->draft->stream.meta, "unit");
    double rate = rate_in_cell(text);
    if (strcasecmp(text, "unlimited") == 0) {
        *value = INFINITY;
    } else if (rate > 0) {
        if (!unit && !draft_unit(reader->draft, unit = "Mbit/s", error))
            return false;
        *value = rate / unit_rate(unit);
        reader->has_own_rate = true;
    } else if (*text) {
        if (!table_amount(table, at, value, error))
            return false;
        reader->has_bare_rate |= *value > 0 && !heading_unit(table->header.at[at], NULL);
    }
    return !reader->has_own_rate || !reader->has_bare_rate ||
           table_fail(table, error, "some capacities have a unit and some have none: name it in the header");
}

static bool read_module(Reader *reader, Link *link, Error *error)
{
    Table *table = reader->table;
    double capacity = NAN, price = NAN;
    if (!read_capacity(reader, MODULE, &capacity, error) || !read_cost(reader, PRICE, &price, error))
        return false;
    if (isnan(capacity) != isnan(price))
        return table_fail(table, error,
                          "a module needs both a capacity and a price (what is there already goes in "
                          "a column headed installed)");
    const char *name = table_text(table, reader->columns[NAME].at);
    return isnan(price) || link_add_module(link, capacity, price, *name ? name : NULL, error) ||
           draft_locate(reader->draft, error);
}

/* The metric is the routing cost too, where the file has no other. */
static bool read_metric(Reader *reader, Link *link, Error *error)
{
    double metrics[] = {NAN, NAN};
    for (int way = 0; way < 2; way++) {
        int at = reader->columns[METRIC + way].at;
        if (!cell_is_missing(table_text(reader->table, at)) &&
            !table_number(reader->table, at, &metrics[way], error))
            return false;
    }
    draft_metric(link, metrics[0], metrics[1]);
    if (reader->columns[ROUTING_COST].at < 0 && metrics[0] >= 0 && metrics[0] <= MAX_VALUE)
        link->routing_cost = metrics[0];
    return true;
}

static bool read_row(Reader *reader, Error *error)
{
    Draft *draft = reader->draft;
    Network *network = &draft->stream.network;
    const char *id = table_text(reader->table, reader->columns[ID].at);
    int a, b, known = network_find_link(network, id);
    if (!draft_node(draft, table_text(reader->table, reader->columns[SOURCE].at), &a, error) ||
        !draft_node(draft, table_text(reader->table, reader->columns[TARGET].at), &b, error))
        return false;
    Link *link = known >= 0 ? &network->links.at[known] : draft_link(draft, *id ? id : NULL, a, b, error);
    if (!link)
        return false;
    if (*id)
        draft->ways = WAYS_NAMED_ROWS;
    Link before = *link;
    if (!read_capacity(reader, INSTALLED, &link->capacity, error) ||
        !read_cost(reader, CAPACITY_COST, &link->capacity_cost, error) ||
        !read_cost(reader, ROUTING_COST, &link->routing_cost, error) ||
        !read_cost(reader, SETUP_COST, &link->setup_cost, error) || !read_metric(reader, link, error) ||
        !read_module(reader, link, error))
        return false;
    bool adds_module = a == link->a && b == link->b && before.capacity == link->capacity &&
                       before.capacity_cost == link->capacity_cost &&
                       before.routing_cost == link->routing_cost && before.setup_cost == link->setup_cost &&
                       link->modules.count > before.modules.count;
    return known < 0 || adds_module ||
           table_fail(reader->table, error, "the link %s comes again, but not just with another module", id);
}

/* Decides whether the capacity column is a module's or the installed one. */
static bool assign_capacity(Reader *reader, Error *error)
{
    Column *columns = reader->columns;
    bool first = draft_first(reader->draft, "links");
    if (columns[BOUGHT].at >= 0 && columns[CAPACITY].at >= 0) {
        if (first)
            note("%s lists the links of a plan: all their capacity is taken as installed",
                 reader->table->name);
        columns[INSTALLED].at = columns[PRICE].at = columns[MODULE].at = -1;
    }
    int role = columns[PRICE].at >= 0 && columns[MODULE].at < 0 ? MODULE : INSTALLED;
    if (columns[role].at < 0)
        columns[role].at = columns[CAPACITY].at;
    columns[CAPACITY].at = -1;
    if (first)
        table_note_unused(reader->table, columns, COLUMNS);
    if (columns[PRICE].at >= 0 && columns[MODULE].at < 0)
        return table_fail(
            reader->table, error,
            "the column '%.60s' has no capacity to be the price of: add a capacity column, or head it "
            "routing-cost or setup-cost",
            reader->table->header.at[columns[PRICE].at]);
    for (int i = INSTALLED; i <= MODULE; i++)
        if (columns[i].at >= 0 &&
            !draft_unit(reader->draft, heading_unit(reader->table->header.at[columns[i].at], NULL), error))
            return false;
    return true;
}

static bool read_links(Draft *draft, Table *table, Error *error)
{
    Reader reader = {.draft = draft, .table = table};
    draft->ways = WAYS_ROWS;
    bool headed = is_header(table, reader.columns);
    for (int i = 0; !headed && i < COLUMNS; i++)
        reader.columns[i].at = i < table->cells.count ? i : -1;
    if (!headed)
        table_number_columns(table, table->cells.count);
    bool ok = (!headed || table_take_header(table, reader.columns, COLUMNS, error)) &&
              assign_capacity(&reader, error) && (headed || read_row(&reader, error));
    while (ok && table_next(table, &ok, error))
        ok = (!*table_text(table, reader.columns[TARGET].at) && row_is_total(draft, table)) ||
             read_row(&reader, error);
    return ok && (draft->stream.network.nodes.count ||
                  table_fail(table, error, "there is a header, but no link below it"));
}

const Format format_links = {"links", true, .fit = fit, .read_table = read_links};

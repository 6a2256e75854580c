#include "import/link_table.h"

#include <math.h>

#include "base/limits.h"
#include "import/amounts.h"

static const char *cell(const LinkTable *links, int role)
{
    return table_text(links->table, links->columns[role].at);
}

static const char *heading(const LinkTable *links, int role)
{
    return links->table->header.at[links->columns[role].at];
}

bool link_table_start(LinkTable *links, Error *error)
{
    Draft *draft = links->draft;
    Table *table = links->table;
    Column *columns = links->columns;
    table->unit_column = columns[LINK_UNIT].at;
    if (columns[LINK_BOUGHT].at >= 0 && columns[LINK_CAPACITY].at >= 0) {
        if (draft_first(draft, "plan"))
            note("%s lists the links of a plan: all their capacity is taken as installed", table->name);
        for (int c = 0; c < table->header.count; c++)
            if (c == columns[LINK_INSTALLED].at || c == columns[LINK_PRICE].at ||
                c == columns[LINK_MODULE].at)
                *table->header.at[c] = '\0'; /* so that it is not reported as unread */
        columns[LINK_INSTALLED].at = columns[LINK_PRICE].at = columns[LINK_MODULE].at = -1;
    }
    int role = columns[LINK_PRICE].at >= 0 && columns[LINK_MODULE].at < 0 ? LINK_MODULE : LINK_INSTALLED;
    bool is_module = role == LINK_MODULE && columns[LINK_CAPACITY].at >= 0;
    if (columns[role].at < 0)
        columns[role].at = columns[LINK_CAPACITY].at;
    columns[LINK_CAPACITY].at = -1;
    draft_report_columns(draft, table, columns, LINK_COLUMNS);
    if (columns[LINK_PRICE].at >= 0 && columns[LINK_MODULE].at < 0)
        return table_fail(
            table, error,
            "the column '%.60s' has no capacity to be the price of: add a capacity column, or give "
            "it the role metric, routing-cost or setup-cost with --columns",
            heading(links, LINK_PRICE));
    if (is_module && columns[LINK_INSTALLED].at < 0 && draft_first(draft, "module"))
        note("%s: a capacity with a cost is a module that can be bought, and nothing is installed (if the "
             "cost "
             "is the IGP's, give --columns 'metric=%s')",
             table->name, *heading(links, LINK_PRICE) ? heading(links, LINK_PRICE) : "4");
    return true;
}

/* These two leave *value alone where the cell is empty. */
static bool read_cost(LinkTable *links, int role, double *value, Error *error)
{
    return !*cell(links, role) || table_amount(links->table, links->columns[role].at, value, error);
}

static bool read_capacity(LinkTable *links, int role, double *value, Error *error)
{
    return draft_capacity_cell(links->draft, links->table, links->columns[role].at, value, error);
}

static bool read_module(LinkTable *links, Link *link, Error *error)
{
    double capacity = NAN, price = NAN;
    if (!read_capacity(links, LINK_MODULE, &capacity, error) || !read_cost(links, LINK_PRICE, &price, error))
        return false;
    if (isnan(capacity) != isnan(price))
        return table_fail(links->table, error,
                          "a module needs both a capacity and a price (what is there already goes in "
                          "a column headed installed)");
    const char *name = cell(links, LINK_MODULE_NAME);
    return isnan(price) || link_add_module(link, capacity, price, *name ? name : NULL, error) ||
           draft_locate(links->draft, error);
}

/* Metrics that are not positive stay, for the tools that route by them to refuse. */
static bool read_metric(LinkTable *links, Link *link, Error *error)
{
    double metrics[] = {NAN, NAN};
    for (int way = 0; way < 2; way++) {
        const char *text = cell(links, LINK_METRIC + way);
        if (!links->table->input && !cell_is_number(text)) /* a graph's weight may be anything */
            continue;
        if (!cell_is_missing(text) &&
            !table_number(links->table, links->columns[LINK_METRIC + way].at, &metrics[way], error))
            return false;
    }
    if (isnan(metrics[0]))
        return true;
    property_set_number(&link->extra, "metric", metrics[0]);
    if (!isnan(metrics[1]) && metrics[1] != metrics[0])
        property_set_number(&link->extra, "metric-back", metrics[1]);
    if (links->metric_is_cost && links->columns[LINK_ROUTING_COST].at < 0 && metrics[0] >= 0 &&
        metrics[0] <= MAX_VALUE)
        link->routing_cost = metrics[0];
    return true;
}

static bool is_down(LinkTable *links)
{
    bool down = false;
    for (int role = LINK_STATUS; role <= LINK_DOWN; role++) {
        const char *text = cell(links, role);
        if (cell_is_missing(text))
            continue;
        int up = status_is_up(text);
        if (role == LINK_DOWN && heading_is(text, "true|yes|y|1|false|no|n|0"))
            up = !up;
        down |= up == 0;
        char *topic = up < 0 ? text_format("status %s", text) : NULL;
        if (topic && draft_first(links->draft, topic))
            warning("%s:%zu: '%.60s' under '%.60s' is neither up nor down, and such links are taken to be in "
                    "service",
                    links->table->name, links->table->line, text, heading(links, role));
        free(topic);
    }
    return down;
}

/* *backward is set where the link runs from its target to its source. */
static bool read_ways(LinkTable *links, Ways *ways, bool *backward, Error *error)
{
    int role = *cell(links, LINK_ONE_WAY) ? LINK_ONE_WAY : LINK_TWO_WAY;
    const char *text = cell(links, role);
    *backward = heading_is(text, "reverse|backward|back|ba|za|←") || strcmp(text, "<-") == 0;
    if (!*text)
        *ways = WAYS_UNSAID;
    else if (heading_is(text, "true|yes|y|1|false|no|n|0"))
        *ways = status_is_up(text) == (role == LINK_ONE_WAY) ? WAYS_ONE : WAYS_BOTH;
    else if (heading_is(text,
                        "both|both ways|two way|bidirectional|bidirected|bidir|bi|duplex|undirected|↔") ||
             strcmp(text, "<->") == 0)
        *ways = WAYS_BOTH;
    else if (*backward || strcmp(text, "->") == 0 ||
             heading_is(text, "one way|unidirectional|uni|simplex|directed|forward|fwd|ab|az|→"))
        *ways = WAYS_ONE;
    else
        return table_fail(
            links->table, error,
            "'%.60s' under '%.60s' is neither one-way nor two-way (--columns %.*s= leaves the column unread)",
            text, heading(links, role), column_name_length(&links->columns[role]),
            links->columns[role].names);
    return true;
}

static bool read_capacity_back(LinkTable *links, const Link *link, LinkWays *ways, Error *error)
{
    double back = NAN;
    if (!read_capacity(links, LINK_CAPACITY_BACK, &back, error))
        return false;
    if (isnan(back) || (ways->ways == WAYS_ONE && back == 0))
        return true;
    ways->ways = WAYS_BOTH;
    if (links->columns[LINK_INSTALLED].at >= 0) {
        ways->capacity_back = back == link->capacity ? (double)NAN : back;
        return true;
    }
    return (link->modules.count && back == link->modules.at[link->modules.count - 1].capacity) ||
           table_fail(links->table, error,
                      "a reverse capacity needs an installed capacity beside it: give each direction a row, "
                      "and --links directed");
}

static bool read_fields(LinkTable *links, Link *link, LinkWays *ways, Error *error)
{
    links->draft->states_capacity |= !cell_is_missing(cell(links, LINK_INSTALLED)) &&
                                     links->columns[LINK_MODULE].at < 0 && links->columns[LINK_BOUGHT].at < 0;
    return read_capacity(links, LINK_INSTALLED, &link->capacity, error) &&
           read_cost(links, LINK_CAPACITY_COST, &link->capacity_cost, error) &&
           read_cost(links, LINK_ROUTING_COST, &link->routing_cost, error) &&
           read_cost(links, LINK_SETUP_COST, &link->setup_cost, error) && read_metric(links, link, error) &&
           read_module(links, link, error) && read_capacity_back(links, link, ways, error);
}

static bool add_module(LinkTable *links, Link *link, int a, int b, Error *error)
{
    Link before = *link;
    if (!read_fields(links, link, &(LinkWays){0}, error))
        return false;
    bool adds_module = a == link->a && b == link->b && before.capacity == link->capacity &&
                       before.capacity_cost == link->capacity_cost &&
                       before.routing_cost == link->routing_cost && before.setup_cost == link->setup_cost &&
                       link->modules.count > before.modules.count;
    return adds_module ||
           table_fail(links->table, error,
                      "the link %s comes again, but not just with another module (--columns link= "
                      "leaves the ids unread)",
                      link->id);
}

static bool read_row(LinkTable *links, const char *id, int a, int b, Error *error)
{
    Draft *draft = links->draft;
    Network *network = &draft->stream.network;
    if (is_down(links)) {
        draft->import->down_links++;
        return true;
    }
    LinkWays ways = {WAYS_UNSAID, NAN};
    bool backward;
    if (!read_ways(links, &ways.ways, &backward, error))
        return false;
    int from = backward ? b : a, to = backward ? a : b, known = id ? network_find_link(network, id) : -1;
    if (known >= 0)
        return add_module(links, &network->links.at[known], from, to, error);
    Link *link = draft_link(draft, id, from, to, error);
    if (!link || !read_fields(links, link, &ways, error))
        return false;
    if (a != b)
        draft->link_ways.at[draft->link_ways.count - 1] = ways;
    return true;
}

bool link_table_row(LinkTable *links, const char *id, int a, int b, Error *error)
{
    char *composed = id ? name_composed(id) : NULL;
    bool ok = read_row(links, composed, a, b, error);
    free(composed);
    return ok;
}

/* The bill of materials: what to order, and what goes where. */
#include "report/heatmap.h"
#include "report/sections.h"

#include "base/index.h"
#include "base/message.h"
#include "base/sort.h"

/* An order must be whole, so its table may be longer than the others. */
enum { ORDER_ROWS = 5000 };

typedef struct {
    char *name;
    double count, cost;
    int places; /* links or nodes */
    const char *place, *places_name;
} BillItem;

/* Items with equal names are one. */
typedef struct {
    LIST(BillItem) items;
    Index index;
} Bill;

/* Takes over `name`. */
static void bill_add(Bill *bill, char *name, double count, double cost, bool on_link)
{
    int position = index_add_text(&bill->index, name, bill->items.count);
    if (position == bill->items.count)
        PUSH(bill->items, (BillItem){.name = text_copy(name),
                                     .place = on_link ? "link" : "node",
                                     .places_name = on_link ? "links" : "nodes"});
    bill->items.at[position].count += count;
    bill->items.at[position].cost += cost;
    bill->items.at[position].places++;
    free(name);
}

static char *module_name(const Check *check, const Install *install)
{
    const char *unit = property_get(&check->stream->meta, "unit"),
               *name = property_get(&install->extra, "name");
    Scale scale = scale_of_links(check);
    if (check->rules.buying == BUY_LINEAR && isfinite(install->capacity))
        return text_format("Capacity%s%s", *scale.unit ? ", in " : "", scale.unit);
    return text_format("%s of %s%s%s%s%s", check->rules.kind == PLAN_LIGHTPATHS ? "Lightpath" : "Module",
                       amount_text(unit, install->capacity).text, isinf(install->capacity) ? " capacity" : "",
                       name ? " (" : "", name ? name : "", name ? ")" : "");
}

/* Of one piece of an `equipment` record. */
static double catalogue_price(const Plan *plan, const Record *equipment)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (strcmp(record->kind, "catalogue") == 0 &&
            strcmp(record->fields.at[0], equipment->fields.at[1]) == 0 &&
            strcmp(record->fields.at[1], equipment->fields.at[2]) == 0)
            return property_number(&record->extra, "cost", 0);
    }
    return 0;
}

static void bill_modules(Bill *bill, const Check *check)
{
    const Plan *plan = &check->stream->plan;
    double *capacities = NEW(double, plan->installs.count), factor = scale_of_links(check).factor;
    int *order = NEW(int, plan->installs.count);
    for (int i = 0; i < plan->installs.count; i++)
        capacities[i] = plan->installs.at[i].capacity;
    sort_descending(capacities, plan->installs.count, order);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[order[i]];
        bool by_amount = check->rules.buying == BUY_LINEAR && isfinite(install->capacity);
        if (install->count > 0)
            bill_add(bill, module_name(check, install),
                     install->count * (by_amount ? install->capacity * factor : 1),
                     check->install_cost[order[i]], true);
    }
    free(capacities);
    free(order);
}

static void bill_equipment(Bill *bill, const Plan *plan)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < plan->records.count; i++) {
            const Record *record = &plan->records.at[i];
            if (strcmp(record->kind, "equipment") != 0 || (strcmp(record->fields.at[1], "card") == 0) != pass)
                continue;
            double count = record_number(record, 3);
            bill_add(bill, text_format("%s %s", pass ? "Card" : "Node design", record->fields.at[2]), count,
                     count * catalogue_price(plan, record), false);
        }
}

static void add_lump(Buffer *page, const char *name, double cost)
{
    if (cost > 0)
        html(page, "<tr><td colspan='3'>%s</td><td class='n'>%s</td></tr>\n", name,
             figure_text(cost, 6).text);
}

static double total_of(const CostParts *parts)
{
    return parts->modules + parts->equipment + parts->setup + parts->routing + parts->installed;
}

static void add_bill(Buffer *page, const Check *check)
{
    Bill bill = {0};
    bill_modules(&bill, check);
    bill_equipment(&bill, &check->stream->plan);
    html_table(page, "Item|Where|>Quantity|>Cost");
    for (int i = 0; i < bill.items.count; i++) {
        BillItem *item = &bill.items.at[i];
        if (i < TABLE_ROWS)
            html(page, "<tr><td>%s</td><td>%d %s</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
                 item->name, item->places, plural(item->places, item->place, item->places_name),
                 figure_text(item->count, 4).text, figure_text(item->cost, 6).text);
        free(item->name);
    }
    add_lump(page, "Setting up links", check->parts.setup);
    add_lump(page, "Routing the traffic", check->parts.routing);
    add_lump(page, "Capacity that is already installed", check->parts.installed);
    html(page, "<tr class='total'><td colspan='3'>Total</td><td class='n'>%s</td></tr>\n",
         figure_text(total_of(&check->parts), 6).text);
    html_table_end(page, bill.items.count, "first");
    free(bill.items.at);
    index_free(&bill.index);
}

/* Each link for which something is bought, in the order of the network. */
static void add_links(Buffer *page, const Check *check)
{
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    const char *unit = property_get(&check->stream->meta, "unit");
    Buffer *orders = NEW(Buffer, network->links.count);
    double *costs = NEW(double, network->links.count);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        const char *name = property_get(&install->extra, "name");
        Buffer *order = &orders[install->link];
        if (install->count <= 0)
            continue;
        buffer_text(order, order->length ? " + " : "");
        if (check->rules.buying != BUY_LINEAR || install->count > 1)
            buffer_format(order, "%s × ", figure_text(install->count, 1).text);
        buffer_format(order, "%s%s%s%s", amount_text(unit, install->capacity).text, name ? " (" : "",
                      name ? name : "", name ? ")" : "");
        costs[install->link] += check->install_cost[i];
    }
    int rows = 0;
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        if (!orders[e].length)
            continue;
        if (rows++ == 0) {
            html(page, "<h3>What to order for each link</h3>\n");
            html_table(page, check->rules.setup_costs
                                 ? "Link|Order|>Capacity before|>After|>Cost, with set-up"
                                 : "Link|Order|>Capacity before|>After|>Cost");
        }
        if (rows <= ORDER_ROWS) {
            html(page, "<tr>");
            cell_link(page, network, e);
            html(page, "<td>%s</td><td class='n'>%s</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
                 orders[e].bytes, link->capacity > 0 ? amount_text(unit, link->capacity).text : "–",
                 amount_text(unit, check->capacity[e]).text,
                 figure_text(costs[e] + (check->rules.setup_costs ? link->setup_cost : 0), 6).text);
        }
        free(orders[e].bytes);
    }
    if (rows)
        html_table_end(page, 0, "");
    if (rows > ORDER_ROWS)
        html(page, "<p class='quiet note'>%d more links follow; tm-export lists them all.</p>\n",
             rows - ORDER_ROWS);
    free(orders);
    free(costs);
}

static void add_equipment(Buffer *page, const Stream *stream)
{
    int nodes = stream->network.nodes.count, rows = 0;
    Buffer *lists = NEW(Buffer, 2 * nodes); /* for each node its design, then its cards */
    double *costs = NEW(double, nodes);
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (strcmp(record->kind, "equipment") != 0)
            continue;
        int v = network_find_node(&stream->network, record->fields.at[0]);
        bool card = strcmp(record->fields.at[1], "card") == 0,
             counted = card || record_number(record, 3) != 1;
        Buffer *list = &lists[2 * v + card];
        buffer_format(list, "%s%s%s%s", list->length ? ", " : "", counted ? record->fields.at[3] : "",
                      counted ? " × " : "", record->fields.at[2]);
        costs[v] += record_number(record, 3) * catalogue_price(&stream->plan, record);
    }
    for (int v = 0; v < nodes; v++) {
        const char *design = lists[2 * v].bytes, *cards = lists[2 * v + 1].bytes;
        if ((design || cards) && rows++ == 0) {
            html(page, "<h3>Equipment at each node</h3>\n");
            html_table(page, "Node|Design|Cards|>Cost");
        }
        if ((design || cards) && rows <= TABLE_ROWS)
            html(page, "<tr><td>%s</td><td>%s</td><td>%s</td><td class='n'>%s</td></tr>\n",
                 stream->network.nodes.at[v].name, design ? design : "", cards ? cards : "",
                 figure_text(costs[v], 6).text);
        free(lists[2 * v].bytes);
        free(lists[2 * v + 1].bytes);
    }
    if (rows)
        html_table_end(page, rows, "first");
    free(lists);
    free(costs);
}

static void add_lightpaths(Buffer *page, const Stream *stream)
{
    Heatmap heatmap = {.network = &stream->network, .counts = true, .what = "Lightpaths"};
    for (int i = 0; i < stream->plan.installs.count; i++) {
        const Install *install = &stream->plan.installs.at[i];
        const Link *link = &stream->network.links.at[install->link];
        PUSH(heatmap.cells, (Cell){link->a, link->b, install->count});
    }
    html(page, "<h3>Lightpaths and transceivers</h3>\n<div class='side'>\n");
    heatmap_draw(page, &heatmap);
    free(heatmap.cells.at);
    html(page, "<div>\n");
    html_table(page, "Node|>Transmitters|>Receivers");
    int rows = 0;
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (strcmp(record->kind, "transceivers") == 0 && rows++ < TABLE_ROWS)
            html(page, "<tr><td>%s</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
                 record->fields.at[0], figure_text(record_number(record, 1), 6).text,
                 figure_text(record_number(record, 2), 6).text);
    }
    html_table_end(page, rows, "first");
    html(page, "</div></div>\n");
}

void section_materials(Buffer *page, const Check *check)
{
    if (!check->stream->plan.installs.count && total_of(&check->parts) <= 0)
        return;
    html(page, "<h2>Bill of materials</h2>\n");
    add_bill(page, check);
    add_links(page, check);
    add_equipment(page, check->stream);
    if (check->rules.kind == PLAN_LIGHTPATHS)
        add_lightpaths(page, check->stream);
}

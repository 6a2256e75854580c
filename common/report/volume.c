/*
 * What an operator configures from a volume plan:
 * each link's reservation, and each pair's threshold and paths.
 */
#include "report/sections.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { PATHS_LISTED = 4, HOPS_LISTED = 12 };

/* Where the network has no capacity at all, the check takes every link for unlimited. */
static bool is_bounded(const Check *check)
{
    for (int e = 0; e < check->graph.link_count; e++)
        if (isfinite(check->capacity[e]))
            return true;
    return false;
}

static bool is_over(const Check *check, int lane)
{
    double capacity = check->capacity[check->graph.lane_link[lane]];
    return check->fault_count &&
           (check->loads.lanes[lane].normal.load > check->reserved[lane] * (1 + TOLERANCE_CHECK) ||
            check_exceeds(check, NORMAL_STATE, utilisation_of(check->reserved[lane], capacity)));
}

Map map_of_reservations(const Check *check)
{
    Map map = {&check->stream->network, NEW(MapLink, check->graph.link_count), "Reserved",
               "Reserved share of capacity", property_get(&check->stream->meta, "unit")};
    bool bounded = is_bounded(check);
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        int e = check->graph.lane_link[lane];
        MapLink *link = &map.links[e];
        link->size = greater(link->size, check->reserved[lane]);
        link->use = bounded ? utilisation_of(link->size, check->capacity[e]) : NAN;
        link->over |= is_over(check, lane);
    }
    return map;
}

static void add_reservation(Buffer *page, const Check *check, int lane, Scale scale)
{
    int e = check->graph.lane_link[lane];
    bool over = is_over(check, lane);
    buffer_text(page, over ? "<tr class='over'>" : "<tr>");
    cell_lane(page, check, lane);
    html(page, "<td class='n'>%s</td>", scaled_text(scale, check->reserved[lane]).text);
    if (is_bounded(check)) {
        html(page, "<td class='n'>%s</td>", scaled_text(scale, check->capacity[e]).text);
        cell_use(page, utilisation_of(check->reserved[lane], check->capacity[e]), over);
    }
    html(page, "<td class='n'>%s</td>", scaled_text(scale, check->loads.lanes[lane].normal.load).text);
    cell_matrix(page, check, &check->loads.lanes[lane].normal);
    html(page, "</tr>\n");
}

static void add_overflows(Buffer *page, const Check *check)
{
    const Plan *plan = &check->stream->plan;
    if (!plan->overflows.count)
        return;
    html(page, "<h3>Rented overflow capacity</h3>\n");
    html_table(page, "Arc|Pair|>Reserved|>Price a unit|>Cost");
    for (int i = 0; i < plan->overflows.count && i < TABLE_ROWS; i++) {
        const Overflow *arc = &plan->overflows.at[i];
        html(page, "<tr><td>%s</td>", arc->id);
        cell_pair(page, &check->stream->network, arc->pair);
        html(page, "<td class='n'>%s</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
             amount_text(property_get(&check->stream->meta, "unit"), arc->reserved).text,
             figure_text(arc->price, 5).text, figure_text(arc->reserved * arc->price, 5).text);
    }
    html_table_end(page, plan->overflows.count, "first");
}

void section_reservations(Buffer *page, const Check *check)
{
    if (!check->reserved)
        return;
    Scale scale = scale_of_links(check);
    int lanes = check->graph.lane_count, rows = 0;
    bool bounded = is_bounded(check);
    double *keys = CLONE(check->reserved, lanes);
    for (int lane = 0; bounded && lane < lanes; lane++)
        keys[lane] =
            round(1e6 * utilisation_of(check->reserved[lane], check->capacity[check->graph.lane_link[lane]]));
    int *order = NEW(int, lanes);
    sort_descending(keys, lanes, order);
    html(page,
         "<h2>Reservations</h2>\n<p class='quiet note'>A reservation is for the whole polytope. The worst "
         "load is that of the matrices that were checked.");
    html_unit_note(page, scale);
    html(page, "</p>\n");
    html_table(page, bounded ? "Link|>Reserved|>Capacity|>Share|>Worst load|In matrix"
                             : "Link|>Reserved|>Worst load|In matrix");
    for (int i = 0; i < lanes; i++)
        if ((check->reserved[order[i]] > 0 || check->loads.lanes[order[i]].normal.load > 0) &&
            rows++ < TABLE_ROWS)
            add_reservation(page, check, order[i], scale);
    html_table_end(page, rows, bounded ? "fullest" : "largest");
    add_overflows(page, check);
    free(keys);
    free(order);
}

/* What the plan says of one pair. */
typedef struct {
    const Record *limits; /* its threshold or range */
    Ints routes[2];       /* the first and the second set */
} PairPlan;

static PairPlan *gather_pairs(const Stream *stream)
{
    const Network *network = &stream->network;
    const Plan *plan = &stream->plan;
    PairPlan *pairs = NEW(PairPlan, network->pairs.count);
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (strcmp(record->kind, "threshold") != 0 && strcmp(record->kind, "range") != 0)
            continue;
        int d = network_find_pair(network, network_find_node(network, record->fields.at[0]),
                                  network_find_node(network, record->fields.at[1]));
        if (d >= 0)
            pairs[d].limits = record;
    }
    for (int i = 0; i < plan->routes.count; i++)
        if (plan->routes.at[i].scope < 0)
            PUSH(pairs[plan->routes.at[i].pair].routes[plan->routes.at[i].scope == SCOPE_SECOND], i);
    return pairs;
}

/* The nodes on the way. Of a route that breaks off, the check has said so. */
static void add_path(Buffer *page, const Stream *stream, const Route *route)
{
    const Network *network = &stream->network;
    int node = network->pairs.at[route->pair].source;
    bool rented = false;
    buffer_text(page, route->hops > 1 ? "via " : "direct");
    for (int h = 0; h < route->hops; h++) {
        int e = route_links(&stream->plan, route)[h], arc = e - network->links.count;
        const Pair *pair = arc >= 0 ? &network->pairs.at[stream->plan.overflows.at[arc].pair] : NULL;
        int a = pair ? pair->source : network->links.at[e].a,
            b = pair ? pair->target : network->links.at[e].b;
        node = node == a ? b : a;
        rented |= arc >= 0;
        if (h + 1 < route->hops && h <= HOPS_LISTED)
            html(page, "%s%s", h ? ", " : "", h < HOPS_LISTED ? network->nodes.at[node].name : "…");
    }
    buffer_text(page, rented ? " (on rented capacity)<br>" : "<br>");
}

static void cell_paths(Buffer *page, const Stream *stream, const Ints *routes)
{
    html(page, "<td>");
    for (int i = 0; i < routes->count && i < PATHS_LISTED; i++) {
        const Route *route = &stream->plan.routes.at[routes->at[i]];
        if (routes->count > 1)
            html(page, "<b>%s%%</b> ", figure_text(100 * route->fraction, 3).text);
        add_path(page, stream, route);
    }
    if (routes->count > PATHS_LISTED)
        html(page, "and %d more", routes->count - PATHS_LISTED);
    html(page, "</td>");
}

static void cell_limits(Buffer *page, const Record *limits, const char *unit)
{
    html(page, "<td class='n'>");
    double value;
    for (int i = 2; limits && i < limits->fields.count && number_parse(limits->fields.at[i], &value); i++)
        html(page, "%s%s", i > 2 ? " to " : "", amount_text(unit, value).text);
    html(page, "</td>");
}

static void add_pairs_head(Buffer *page, const char *scheme)
{
    bool ranges = text_equal(scheme, "gvo");
    if (text_equal(scheme, "robust")) {
        html(page, "<h2>Paths</h2>\n");
        html_table(page, "Pair|Paths");
        return;
    }
    html(
        page, "<h2>%s and paths</h2>\n<p class='quiet note'>%s</p>\n", ranges ? "Ranges" : "Thresholds",
        ranges
            ? "A pair moves from its first paths to its second as its traffic rises through the range."
            : "A pair sends its traffic up to the threshold on its first paths, and the rest on its second.");
    html_table(page,
               ranges ? "Pair|>Range|First paths|Second paths" : "Pair|>Threshold|First paths|Second paths");
}

void section_thresholds(Buffer *page, const Check *check)
{
    const Stream *stream = check->stream;
    const char *scheme = property_get(&stream->plan.results, "scheme");
    PairPlan *pairs = gather_pairs(stream);
    int rows = 0;
    for (int d = 0; d < stream->network.pairs.count; d++) {
        if (pairs[d].routes[0].count + pairs[d].routes[1].count > 0 && rows++ < TABLE_ROWS) {
            if (rows == 1)
                add_pairs_head(page, scheme);
            html(page, "<tr>");
            cell_pair(page, &stream->network, d);
            if (!text_equal(scheme, "robust"))
                cell_limits(page, pairs[d].limits, property_get(&stream->meta, "unit"));
            for (int set = 0; set < (text_equal(scheme, "robust") ? 1 : 2); set++)
                cell_paths(page, stream, &pairs[d].routes[set]);
            html(page, "</tr>\n");
        }
        free(pairs[d].routes[0].at);
        free(pairs[d].routes[1].at);
    }
    if (rows)
        html_table_end(page, rows, "first");
    free(pairs);
}

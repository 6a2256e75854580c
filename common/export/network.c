/* The tables of the network. */
#include "export/tables.h"

#include <math.h>

#include "stream/metrics.h"
#include "stream/price.h"

void put_ends(Sheet *sheet, const Network *network, int a, int b)
{
    sheet_text(sheet, network->nodes.at[a].name);
    sheet_text(sheet, network->nodes.at[b].name);
}

void columns_with_extra(Sheet *sheet, const char *headings)
{
    sheet_columns(sheet, headings);
    sheet_columns(sheet, sheet->json ? "attributes" : "");
}

void put_extra(Sheet *sheet, const Properties *extra)
{
    if (sheet->json)
        sheet_properties(sheet, extra);
}

bool put_nodes(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    columns_with_extra(sheet, "node,x,y");
    for (int v = 0; v < stream->network.nodes.count; v++) {
        const Node *node = &stream->network.nodes.at[v];
        sheet_text(sheet, node->name);
        sheet_number(sheet, node->x);
        sheet_number(sheet, node->y);
        put_extra(sheet, &node->extra);
    }
    return true;
}

/* What a plan buys for one link. */
typedef struct {
    double capacity, cost;
} LinkPurchase;

static LinkPurchase *sum_purchases(const Stream *stream)
{
    const Plan *plan = &stream->plan;
    LinkPurchase *purchases = NEW(LinkPurchase, stream->network.links.count);
    bool linear = text_equal(property_get(&plan->results, "capacities"), "linear");
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        if (install->count == 0)
            continue;
        double price = install_price(&stream->network.links.at[install->link], install, linear);
        purchases[install->link].capacity += install->count * install->capacity;
        purchases[install->link].cost += isinf(price) ? (double)NAN : install->count * price;
    }
    return purchases;
}

/* The count of columns for metrics that a CSV table needs. JSON has them among the attributes. */
static int add_metric_columns(Sheet *sheet, const Network *network, const LinkMetric *planned)
{
    int count = 0;
    for (int e = 0; !sheet->json && e < network->links.count && count < 2; e++) {
        const Properties *extra = &network->links.at[e].extra;
        if (planned && planned[e].forward > 0 ? planned[e].backward != planned[e].forward
                                              : property_get(extra, "metric-back") != NULL)
            count = 2;
        else if ((planned && planned[e].forward > 0) || property_get(extra, "metric"))
            count = 1;
    }
    sheet_columns(sheet, (const char *[]){"", "metric", "metric,metric-back"}[count]);
    return count;
}

/* The plan's metric where it gives one, otherwise the link's own. */
static void put_link_metric(Sheet *sheet, const Link *link, const LinkMetric *planned, int columns)
{
    double forward = property_number(&link->extra, "metric", NAN);
    LinkMetric metric = planned && planned->forward > 0
                            ? *planned
                            : (LinkMetric){forward, property_number(&link->extra, "metric-back", forward)};
    for (int i = 0; i < columns; i++)
        sheet_number(sheet, i ? metric.backward : metric.forward);
}

bool put_links(const Stream *stream, Sheet *sheet, Error *error)
{
    const Network *network = &stream->network;
    LinkMetric *planned = NEW(LinkMetric, network->links.count);
    if (!sheet->json && !plan_metrics(&stream->plan, network, planned, error)) {
        free(planned);
        return false;
    }
    LinkPurchase *purchases = sum_purchases(stream);
    bool setup_costs = text_equal(property_get(&stream->plan.results, "setup-costs"), "yes");
    columns_with_extra(
        sheet, "link,source,target,installed,bought,capacity,cost,capacity-cost,routing-cost,setup-cost");
    int metric_columns = add_metric_columns(sheet, network, planned);
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        double setup = setup_costs && purchases[e].capacity > 0 ? link->setup_cost : 0;
        double cells[] = {link->capacity,
                          purchases[e].capacity,
                          link->capacity + purchases[e].capacity,
                          purchases[e].cost + link->capacity_cost + setup,
                          link->capacity_cost,
                          link->routing_cost,
                          link->setup_cost};
        sheet_text(sheet, link->id);
        put_ends(sheet, network, link->a, link->b);
        for (int i = 0; i < LENGTH(cells); i++)
            sheet_number(sheet, cells[i]);
        put_link_metric(sheet, link, &planned[e], metric_columns);
        put_extra(sheet, &link->extra);
    }
    free(planned);
    free(purchases);
    return true;
}

/* In CSV this is the whole list of links as tm-import reads it, so a link without modules has a row too. */
bool put_modules(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    const Network *network = &stream->network;
    sheet_columns(sheet, sheet->json ? "link"
                                     : "link,source,target,installed,capacity-cost,routing-cost,setup-cost");
    columns_with_extra(sheet, "module,module-cost,module-name");
    int metric_columns = add_metric_columns(sheet, network, NULL);
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        for (int m = 0; m < link->modules.count || (m == 0 && !sheet->json); m++) {
            Module module =
                m < link->modules.count ? link->modules.at[m] : (Module){.capacity = NAN, .cost = NAN};
            double own[] = {link->capacity, link->capacity_cost, link->routing_cost, link->setup_cost};
            sheet_text(sheet, link->id);
            if (!sheet->json)
                put_ends(sheet, network, link->a, link->b);
            for (int i = 0; !sheet->json && i < LENGTH(own); i++)
                sheet_number(sheet, own[i]);
            sheet_number(sheet, module.capacity);
            sheet_number(sheet, module.cost);
            sheet_text(sheet, module.name);
            put_link_metric(sheet, link, NULL, metric_columns);
            put_extra(sheet, &module.extra);
        }
    }
    return true;
}

bool put_pairs(const Stream *stream, Sheet *sheet, Error *error)
{
    double *peaks;
    bool ok = stream_peaks(stream, &peaks, error);
    columns_with_extra(sheet, "source,target,hops,diversification,peak");
    for (int d = 0; ok && d < stream->network.pairs.count; d++) {
        const Pair *pair = &stream->network.pairs.at[d];
        put_ends(sheet, &stream->network, pair->source, pair->target);
        sheet_number(sheet, pair->hops ? pair->hops : (double)NAN);
        sheet_number(sheet, pair->diversification > 0 ? pair->diversification : (double)NAN);
        sheet_number(sheet, peaks[d]);
        put_extra(sheet, &pair->extra);
    }
    free(peaks);
    return ok;
}

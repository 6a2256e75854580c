#include "stream/metrics.h"

#include "base/limits.h"
#include "base/number.h"

bool network_has_metrics(const Network *network)
{
    for (int e = 0; e < network->links.count; e++)
        if (property_get(&network->links.at[e].extra, "metric"))
            return true;
    return false;
}

static bool parse_metric(const Link *link, const char *key, const char *text, double *value, Error *error)
{
    if (!number_parse(text, value))
        return fail(error, "link %s: the %s '%.60s' is not a number", link->id, key, text);
    if (*value <= 0)
        return fail(error, "link %s: the %s is %s, and a metric must be positive", link->id, key,
                    *value == 0 ? "zero" : "negative");
    return *value <= MAX_VALUE || fail(error, "link %s: the %s is above the limit of 1e100", link->id, key);
}

static bool parse_metrics(const Link *link, const char *forward, const char *backward, LinkMetric *metric,
                          Error *error)
{
    return parse_metric(link, "metric", forward, &metric->forward, error) &&
           parse_metric(link, "backward metric", backward ? backward : forward, &metric->backward, error);
}

bool link_metric(const Link *link, LinkMetric *metric, Error *error)
{
    const char *forward = property_get(&link->extra, "metric");
    if (!forward)
        return fail(error,
                    "link %s: the metric is missing (import the links with a column 'metric', or use "
                    "--metrics hops)",
                    link->id);
    return parse_metrics(link, forward, property_get(&link->extra, "metric-back"), metric, error);
}

bool network_metrics(const Network *network, LinkMetric *metrics, Error *error)
{
    for (int e = 0; e < network->links.count; e++)
        if (!link_metric(&network->links.at[e], &metrics[e], error))
            return false;
    return true;
}

void link_set_metric(Link *link, LinkMetric metric)
{
    bool in_igp = metric.forward != 0, differs = in_igp && metric.backward != metric.forward;
    property_set(&link->extra, "metric", in_igp ? number_exact(metric.forward).text : NULL);
    property_set(&link->extra, "metric-back", differs ? number_exact(metric.backward).text : NULL);
}

bool plan_routes_by_metrics(const Plan *plan)
{
    const char *routing = property_get(&plan->results, "routing");
    return text_equal(routing, "igp") || text_equal(routing, "sr");
}

bool plan_metrics(const Plan *plan, const Network *network, LinkMetric *metrics, Error *error)
{
    CLEAR(metrics, network->links.count);
    for (int i = 0; i < plan->records.count; i++) {
        const Texts *fields = &plan->records.at[i].fields;
        if (!text_equal(plan->records.at[i].kind, "metric"))
            continue;
        int e = network_find_link(network, fields->at[0]);
        if (e < 0 || fields->count > 3)
            return fail(error, "link %s: a metric record has the fields LINK FORWARD [BACKWARD]",
                        fields->at[0]);
        if (metrics[e].forward > 0)
            return fail(error, "link %s: the plan gives its metric twice", fields->at[0]);
        if (!parse_metrics(&network->links.at[e], fields->at[1], fields->count == 3 ? fields->at[2] : NULL,
                           &metrics[e], error))
            return false;
    }
    return true;
}

void plan_add_metrics(Plan *plan, const Network *network, const LinkMetric *metrics)
{
    for (int e = 0; e < network->links.count; e++) {
        if (metrics[e].forward == 0)
            continue;
        NumberText forward = number_exact(metrics[e].forward), backward = number_exact(metrics[e].backward);
        bool differs = network->link_model != LINKS_DIRECTED && metrics[e].backward != metrics[e].forward;
        plan_add_record(
            plan, "metric",
            (const char *[]){network->links.at[e].id, forward.text, differs ? backward.text : NULL, NULL});
    }
}

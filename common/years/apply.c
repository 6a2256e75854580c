#include "years/apply.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "rules/spares.h"
#include "series/rounding.h"
#include "stream/metrics.h"

#define UPGRADE "upgrade to "

/* A link has one module at most, so a larger one replaces it: at the full price, for the difference. */
static void offer_upgrades(Link *link, double bought)
{
    int kept = 0;
    for (int m = 0; m < link->modules.count; m++) {
        Module module = link->modules.at[m];
        if (module.capacity <= bought) {
            free(module.name);
            properties_free(&module.extra);
            continue;
        }
        if (!module.name || strncmp(module.name, UPGRADE, strlen(UPGRADE)) != 0) {
            NumberText size = number_brief(module.capacity);
            char *name = text_format(UPGRADE "%.900s", module.name              ? module.name
                                                       : isinf(module.capacity) ? "unlimited"
                                                                                : size.text);
            free(module.name);
            module.name = name;
        }
        module.capacity = round_off_noise(module.capacity - bought);
        link->modules.at[kept++] = module;
    }
    link->modules.count = kept;
}

static bool install_purchases(Network *network, const Plan *plan, int *enlarged, Error *error)
{
    /* A catalogue's link designs replace the modules in every design, so upgrades would not last. */
    bool upgrades = text_equal(property_get(&plan->results, "capacities"), "explicit") &&
                    !plan_catalogue_item(plan, "link", NULL);
    double *bought = NEW(double, network->links.count);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        bought[install->link] += install->count > 0 ? install->count * install->capacity : 0;
    }
    bool ok = true;
    for (int e = 0; ok && e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        if (bought[e] == 0)
            continue;
        ++*enlarged;
        link->capacity += bought[e];
        link->setup_cost = 0;
        if (upgrades)
            offer_upgrades(link, bought[e]);
        ok = link->capacity <= MAX_VALUE || isinf(link->capacity) ||
             fail(error, "link %s: the capacity would pass the limit of 1e100", link->id);
    }
    free(bought);
    return ok;
}

/*
 * A link that the plan leaves out of the IGP keeps its metric while it has no capacity: that is the metric it
 * would get once built. With capacity it would draw traffic, so it is costed out, as operators do.
 */
static bool set_metrics(Network *network, const Plan *plan, int *changed, Error *error)
{
    LinkMetric *metrics = NEW(LinkMetric, network->links.count);
    bool ok = plan_metrics(plan, network, metrics, error);
    double longest_path = 0;
    for (int e = 0; e < network->links.count; e++)
        longest_path += greater(metrics[e].forward, metrics[e].backward);
    double costed_out = greater(MAX_CHOSEN_METRIC, floor(longest_path) + 1);
    for (int e = 0; ok && e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        LinkMetric metric = metrics[e], today = {0};
        if (metric.forward == 0 && link->capacity == 0)
            continue;
        if (metric.forward == 0) {
            metric = (LinkMetric){costed_out, costed_out};
            warning(
                "the plan leaves link %s out of the IGP, so it gets the metric %s: it then carries traffic "
                "only where no other path is left",
                link->id, number_brief(costed_out).text);
        }
        *changed += !link_metric(link, &today, &(Error){0}) || today.forward != metric.forward ||
                    (today.backward != metric.backward && network->link_model != LINKS_DIRECTED);
        link_set_metric(link, metric);
    }
    free(metrics);
    return ok;
}

static void warn_of_losses(const Plan *plan)
{
    int waypoints = 0;
    for (int i = 0; i < plan->records.count; i++)
        waypoints += text_equal(plan->records.at[i].kind, "segments");
    if (waypoints)
        warning(
            "a network holds no waypoints, so the plan's %d segment %s dropped (route-sr makes them again)",
            waypoints, plural(waypoints, "list is", "lists are"));
    if (plan->reserves.count || plan->overflows.count)
        note("reservations and overflow arcs are rented, not bought, so they are not installed");
    if (text_equal(property_get(&plan->results, "build"), "no"))
        warning("the plan is marked as not one to build, so the network may still not carry the traffic");
}

bool apply_plan(Stream *stream, Applied *applied, Error *error)
{
    Plan *plan = &stream->plan;
    *applied = (Applied){0};
    if (!plan_exists(plan))
        return fail(error, "the stream has no plan to apply (make one with nd-branchcut or route-igp)");
    if (!install_purchases(&stream->network, plan, &applied->enlarged, error) ||
        (plan_routes_by_metrics(plan) &&
         !set_metrics(&stream->network, plan, &applied->metrics_changed, error)))
        return false;
    spares_record(&stream->network, plan);
    warn_of_losses(plan);
    plan_free(plan);
    return true;
}

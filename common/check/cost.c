/* What a plan buys, what that costs, and what the plan says of its cost. */
#include "check/steps.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "stream/price.h"

bool check_capacities(Check *check, Error *error)
{
    (void)error;
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    check->capacity = NEW(double, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        check->capacity[e] = network->links.at[e].capacity;
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        if (install->count > 0)
            check->capacity[install->link] += install->count * install->capacity;
    }
    return true;
}

static double price_install(Check *check, const Install *install)
{
    const Link *link = &check->stream->network.links.at[install->link];
    double price = install_price(link, install, check->rules.buying == BUY_LINEAR);
    if (isfinite(price))
        return install->count * price;
    const char *name = property_get(&install->extra, "name");
    check_fault(check, "link %s offers no module of capacity %s%s%s", link->id,
                isinf(install->capacity) ? "unlimited" : number_exact(install->capacity).text,
                name ? " named " : "", name ? name : "");
    return 0;
}

bool check_purchases(Check *check, Error *error)
{
    (void)error;
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    double *bought = NEW(double, network->links.count);
    check->install_cost = NEW(double, plan->installs.count);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        check->install_cost[i] = price_install(check, install);
        check->parts.modules += check->install_cost[i];
        bought[install->link] += install->capacity > 0 ? install->count : 0;
    }
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        check->parts.installed += link->capacity_cost;
        if (check->rules.setup_costs && bought[e] > 0)
            check->parts.setup += link->setup_cost;
        if (check->rules.buying == BUY_EXPLICIT && bought[e] > 1)
            check_fault(check, "link %s gets %s modules, but explicit capacities allow one", link->id,
                        number_brief(bought[e]).text);
    }
    free(bought);
    return true;
}

/* NAN where the plan does not say. */
static double stated(Check *check, const char *key)
{
    const char *text = property_get(&check->stream->plan.results, key);
    double value = NAN;
    const char *fault = text ? number_parse_amount(text, &value) : NULL;
    if (fault)
        check_fault(check, "the result %s '%.60s' %s", key, text, fault);
    return fault ? NAN : value;
}

void check_outcome(Check *check)
{
    double cost = stated(check, "cost"), bound = stated(check, "bound"), gap = stated(check, "gap");
    const char *status = property_get(&check->stream->plan.results, "status");
    /* Metrics and waypoints for given capacities are optimal by their congestion, and have no bound on cost.
     */
    bool of_congestion = check->rules.forwarding != FORWARD_BY_ROUTES && isnan(bound);
    if (!isnan(cost) && !check_agree(cost, check->cost))
        check_fault(check, "the plan says that it costs %s, but its records add up to %s",
                    number_exact(cost).text, number_exact(check->cost).text);
    cost = isnan(cost) ? check->cost : cost;
    bound = isnan(bound) ? 0 : bound;
    double true_gap = cost > 0 ? (cost - bound) / cost : 0;
    if (bound > cost && !check_agree(bound, cost))
        check_fault(check, "the bound %s is above the cost %s", number_exact(bound).text,
                    number_exact(cost).text);
    else if (fabs(gap - true_gap) > TOLERANCE_CHECK)
        check_fault(check, "the plan says that its gap is %s, but its cost and bound give %s",
                    number_brief(gap).text, number_brief(true_gap).text);
    if (text_equal(status, "optimal") && !of_congestion && true_gap > TOLERANCE_OPTIMAL)
        check_fault(check, "the plan calls itself optimal, but its bound %s is below its cost %s",
                    number_exact(bound).text, number_exact(cost).text);
    else if (status && !text_equal(status, "optimal") && !text_equal(status, "feasible"))
        check_fault(check, "the status '%.60s' is neither optimal nor feasible", status);
}

/* Loads after a failure cost nothing. */
static double cost_of_routing(const Check *check)
{
    double cost = 0;
    for (int e = 0; e < check->graph.link_count; e++) {
        double greatest = 0;
        for (int lane = check->graph.links[e].lane;
             lane < check->graph.lane_count && check->graph.lane_link[lane] == e; lane++)
            greatest = greater(greatest, check->loads.lanes[lane].normal.load);
        cost += check->stream->network.links.at[e].routing_cost * greatest;
    }
    return cost;
}

/* Routing costs are those of the plan's own routes, under its own traffic. */
static bool price_routing(Check *check, double purchases, Error *error)
{
    const Plan *plan = &check->stream->plan;
    if (!plan->routes.count && check->rules.forwarding == FORWARD_BY_ROUTES) {
        check->parts.routing = greater(property_number(&plan->results, "cost", 0) - purchases, 0);
        if (check->parts.routing > 0)
            PUSH(check->remarks,
                 text_copy("Without the plan's routes, its routing costs are taken as stated"));
        return true;
    }
    if (check->traffic == check->stream) {
        check->parts.routing = cost_of_routing(check);
        return true;
    }
    Check own;
    Error verdict = {0};
    check_plan(check->stream, &(CheckSettings){.limits = check->settings.limits, .quick = true}, &own,
               &verdict);
    check->parts.routing = own.parts.routing;
    check_free(&own);
    return verdict.status != STATUS_BAD || fail(error, "%s", verdict.message);
}

bool check_cost(Check *check, Error *error)
{
    const CostParts *parts = &check->parts;
    double purchases = parts->modules + parts->installed + parts->setup + parts->equipment;
    if (check->rules.routing_costs && !price_routing(check, purchases, error))
        return false;
    check->cost = purchases + parts->routing;
    if (check->rules.least_congestion)
        check->cost = greater(check->loads.normal.utilisation, check->loads.failed.utilisation);
    if (!check->rules.least_congestion || check->traffic == check->stream)
        check_outcome(check);
    return true;
}

/*
 * Benders optimality cuts against a fractional point. The dual values of the cheapest routing within its
 * capacities give the metric inequality on the loads that raises their cost most.
 */
#include "design/plugins.h"
#include "design/worker.h"

#include "base/vector.h"

/* The point's capacities seldom carry the traffic to the last unit, so they count this much larger. */
#define ALLOWANCE 0.02

/* The routing need only come this near the cheapest. */
#define ROUTING_GAP 1e-3

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count, known = mip->violated;
    double *least = NEW(double, 3 * links), *most = least + links, *price = most + links;
    double slack = ALLOWANCE * vector_sum(worker->loads, links) / links;
    for (int e = 0; e < links; e++) {
        most[e] = offers_most_capacity(problem, e) > 0 ? worker->capacity[e] + slack : 0;
        price[e] = problem->links[e].routing_cost;
    }
    if (problem->one_routing || problem->series->count == 1)
        oracle_dimension(worker->load_oracle, least, most, price, ROUTING_GAP);
    design_take_cuts(worker);
    if (mip->violated == known)
        oracle_check(worker->load_oracle, worker->loads, (OracleQuery){.slack = slack / 10});
    design_take_cuts(worker);
    free(least);
}

static bool applies(const MipWorker *mip)
{
    return design_of(mip)->load_oracle != NULL;
}

const Separator sepa_routing_cost = {
    {"routing cost", .applies = applies}, separate, .share = 0.2, .root_share = 0.2};

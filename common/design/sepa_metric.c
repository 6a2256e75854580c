/*
 * Metric inequalities (Iri; Onaga and Kakusho) against a fractional point, from the oracle's LP, with their
 * roundings.
 */
#include "design/cuts.h"
#include "design/plugins.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { METRICS_A_ROUND = 3 };

/* Whole modules hide an overload this small, relative to the mean traffic of a node. */
#define IGNORED_OVERLOAD 1e-3

/* How far from the solution towards capacities that work the first probe lies. */
#define INWARD 0.7

typedef struct {
    double *inner; /* by link: capacities that carry the active scenarios, or nearly */
} MetricState;

static OracleStatus probe(DesignWorker *worker, const double *capacity)
{
    const DesignProblem *problem = worker->problem;
    int metrics = problem->rules.cuts_per_round ? problem->rules.cuts_per_round
                  : worker->mip->at_root        ? METRICS_A_ROUND
                                                : 1;
    double slack =
        (problem->linear ? TOLERANCE_LOAD : IGNORED_OVERLOAD) * problem->total / problem->graph.node_count;
    OracleStatus status =
        oracle_check(worker->oracle, capacity, (OracleQuery){.slack = slack, .cuts = metrics});
    if (status == ORACLE_INFEASIBLE)
        cut_rounded_lengths(worker);
    design_take_cuts(worker);
    return status;
}

/*
 * A cut found at the solution itself is often barely useful at the next one. One found between the solution
 * and capacities that work lies deeper (in-out separation, after Ben-Ameur and Neto).
 */
static bool probe_inward(DesignWorker *worker, double *inner)
{
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count, before = worker->mip->violated;
    double *between = NEW(double, links);
    if (vector_max(inner, links) == 0 || problem->linear)
        design_capacities(worker->problem, worker->incumbent.counts, inner);
    for (int tries = 0; tries < 2 && worker->mip->violated == before; tries++) {
        vector_fill(between, 0, links);
        vector_add(between, 1 - INWARD, worker->capacity, links);
        vector_add(between, INWARD, inner, links);
        if (probe(worker, between) != ORACLE_FEASIBLE)
            break;
        COPY(inner, between, links);
        if (problem->linear)
            design_try_required(worker);
    }
    free(between);
    return worker->mip->violated > before;
}

static void separate(MipWorker *mip, void *own)
{
    DesignWorker *worker = mip->context;
    MetricState *state = own;
    if (!state->inner)
        state->inner = NEW(double, worker->problem->graph.link_count);
    bool inward = worker->mip->at_root && worker->incumbent.cost < INFINITY;
    if (!inward || !probe_inward(worker, state->inner))
        probe(worker, worker->capacity);
}

static void release(void *own)
{
    free(((MetricState *)own)->inner);
}

/* With linear capacities nothing else raises the bound. */
static bool is_needed(const MipWorker *mip)
{
    return design_of(mip)->problem->linear;
}

const Separator sepa_metric = {{"metric", sizeof(MetricState), release, NULL},
                               separate,
                               .share = 0.1,
                               .root_share = 0.1,
                               .is_needed = is_needed};

/*
 * Metric inequalities with small whole lengths. The LP's lengths are often a blend of several such metrics.
 * Rounded to a few steps they ask a little less, but their right-hand side can then be rounded up by far more
 * (Avella, Mattia and Sassano, 2007). With one step they give the inequality of a partition into any number
 * of parts, in which each pair pays for every border that it must cross.
 */
#include "design/cuts.h"

#include "base/vector.h"

enum { MOST_STEPS = 3 };

/* Lanes that the LP had closed have no length of their own. The cut has one for their links. */
static double *lengths_of_refusal(const Graph *graph, const Oracle *oracle, double *longest)
{
    double *lengths = NEW(double, graph->lane_count),
           usable = oracle->setup.states->at[oracle->refusal.state].utilization;
    for (int i = 0; i < oracle->refusal.lengths.count; i++)
        lengths[oracle->refusal.lengths.at[i].lane] += oracle->refusal.lengths.at[i].length;
    *longest = vector_max(lengths, graph->lane_count);
    for (int i = 0; i < oracle->cuts.at[0].links.count; i++) {
        Term term = oracle->cuts.at[0].links.at[i];
        int first = graph->links[term.index].lane,
            lanes = 1 + (graph->links[term.index].model == LINKS_BIDIRECTED);
        if (vector_max(lengths + first, lanes) == 0)
            vector_fill(lengths + first, lesser(term.value / usable / lanes, MOST_STEPS * *longest), lanes);
    }
    return lengths;
}

void cut_rounded_lengths(DesignWorker *worker)
{
    const Graph *graph = &worker->problem->graph;
    Oracle *oracle = worker->oracle;
    if (worker->problem->linear || !oracle->cuts.count || !oracle->refusal.lengths.count ||
        !family_is_on(worker, FAMILY_MIR))
        return;
    double longest, *lengths = lengths_of_refusal(graph, oracle, &longest),
                    *rounded = NEW(double, graph->lane_count);
    for (int steps = 1, state = oracle->refusal.state; steps <= MOST_STEPS && longest > 0; steps++) {
        double error = 0;
        for (int lane = 0; lane < graph->lane_count; lane++) {
            rounded[lane] = round(steps * lengths[lane] / longest);
            error = greater(error, fraction_of(steps * lengths[lane] / longest));
        }
        if (error < 1e-6) /* the cut itself */
            break;
        MetricInequality metric = oracle_inequality(oracle, state, rounded, false);
        cut_metric(worker, &metric, false);
        free(metric.links.at);
    }
    free(lengths);
    free(rounded);
}

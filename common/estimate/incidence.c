#include "estimate/incidence.h"

/* Stands for an infinite variance. Readings are scaled to about 1. */
#define HUGE_VARIANCE 1e100

/* Fills in the counters that see each arc, then those of the traffic from each node, and to it. */
static void assign_counters(const Graph *graph, const Counters *counters, Ints *seen_by)
{
    for (int c = 0; c < counters->list.count; c++) {
        Counter counter = counters->list.at[c];
        if (counter.source == ALL_NODES || counter.target == ALL_NODES) {
            int node = counter.target == ALL_NODES ? counter.source : graph->node_count + counter.target;
            PUSH(seen_by[graph->arc_count + node], c);
            continue;
        }
        for (int way = 0; way <= counter.both_ways; way++) {
            int tail = way ? counter.target : counter.source, head = way ? counter.source : counter.target;
            for (int out = graph->out_start[tail]; out < graph->out_start[tail + 1]; out++) {
                const Arc *arc = &graph->arcs[graph->out[out]];
                if (arc->head == head && (counter.link == ALL_LINKS || counter.link == arc->link))
                    PUSH(seen_by[graph->out[out]], c);
            }
        }
    }
}

/* Adds to the terms from `first` on, and keeps them in order. */
static void add_share(Terms *terms, int first, const Ints *counters, double share)
{
    for (int i = 0; i < counters->count; i++) {
        int at = terms->count, counter = counters->at[i];
        RESERVE(*terms, at + 1);
        while (at > first && terms->at[at - 1].index >= counter)
            at--;
        if (at == terms->count || terms->at[at].index != counter) {
            memmove(terms->at + at + 1, terms->at + at, (size_t)(terms->count++ - at) * sizeof(Term));
            terms->at[at] = (Term){counter, 0};
        }
        terms->at[at].value += share;
    }
}

Incidence incidence_new(const Network *network, const Graph *graph, const RoutingMatrix *routing,
                        const Counters *counters)
{
    int pairs = network->pairs.count, places = graph->arc_count + 2 * graph->node_count;
    Incidence incidence = {pairs, counters->list.count, .start = NEW(int, pairs + 1)};
    Ints *seen_by = NEW(Ints, places), *sent = seen_by + graph->arc_count,
         *received = sent + graph->node_count;
    assign_counters(graph, counters, seen_by);
    for (int k = 0; k < pairs; k++) {
        const Pair *pair = &network->pairs.at[k];
        int first = incidence.start[k];
        if (routing->start[k] < routing->start[k + 1] &&
            !node_is_junction(&network->nodes.at[pair->source]) &&
            !node_is_junction(&network->nodes.at[pair->target])) {
            for (int i = routing->start[k]; i < routing->start[k + 1]; i++)
                add_share(&incidence.terms, first, &seen_by[routing->shares.at[i].index],
                          routing->shares.at[i].value);
            add_share(&incidence.terms, first, &sent[pair->source], 1);
            add_share(&incidence.terms, first, &received[pair->target], 1);
        }
        incidence.start[k + 1] = incidence.terms.count;
    }
    for (int i = 0; i < places; i++)
        free(seen_by[i].at);
    free(seen_by);
    return incidence;
}

void incidence_free(Incidence *incidence)
{
    free(incidence->start);
    free(incidence->terms.at);
    *incidence = (Incidence){0};
}

void incidence_apply(const Incidence *incidence, const double *values, double *readings)
{
    CLEAR(readings, incidence->counter_count);
    for (int k = 0; k < incidence->pair_count; k++)
        for (int i = incidence->start[k]; i < incidence->start[k + 1]; i++)
            readings[incidence->terms.at[i].index] += incidence->terms.at[i].value * values[k];
}

/* Paths join most counters to most others, so the matrix is treated as dense. */
NormalEquations normal_equations_new(const Incidence *incidence)
{
    int size = incidence->counter_count, *block = NEW(int, size);
    Cliques all = {0};
    PUSH(all.starts, 0);
    PUSH(all.starts, size);
    for (int c = 0; c < size; c++)
        PUSH(all.members, c);
    NormalEquations equations = {incidence, cholesky_new(size, block, &all), NEW(size_t, size),
                                 NEW(bool, size)};
    for (int c = 0; c < size; c++)
        equations.diagonal_places[c] = cholesky_place(equations.cholesky, c, c);
    free(all.starts.at);
    free(all.members.at);
    free(block);
    return equations;
}

void normal_equations_free(NormalEquations *equations)
{
    cholesky_free(equations->cholesky);
    free(equations->diagonal_places);
    free(equations->negative);
}

void normal_equations_factor(NormalEquations *equations, const double *weights, const double *variances)
{
    const Incidence *incidence = equations->incidence;
    double *values = cholesky_clear(equations->cholesky);
    for (int k = 0; k < incidence->pair_count; k++) {
        const Term *end = incidence->terms.at + incidence->start[k + 1];
        for (const Term *one = incidence->terms.at + incidence->start[k]; one < end; one++) {
            double *column = values + equations->diagonal_places[one->index],
                   weight = weights[k] * one->value;
            for (const Term *other = one; other < end; other++)
                column[other->index - one->index] += weight * other->value;
        }
    }
    for (int c = 0; c < incidence->counter_count; c++)
        values[equations->diagonal_places[c]] += isinf(variances[c]) ? HUGE_VARIANCE : variances[c];
    cholesky_factor(equations->cholesky, equations->negative, NO_DEADLINE);
}

/*
 * The dynamic test for small networks, as an LP over metrics y on the pairs (Onaga and Kakusho):
 *
 *     maximise    sum over pairs d of h(d) y(d)
 *     subject to  sum over d of g(d) y(d) <= 1,   for each candidate g
 *                 y(s, t) <= y(s, v) + y(v, t),   for each pair and node v
 *
 * Rows join as they are found violated. The dual values are the weights of a mix, and the amounts that move
 * from a pair onto a detour of two. Each y counts in units of its pair's size, so errors are relative.
 */
#include "dominate/domination_state.h"

#include <limits.h>

#include "base/sort.h"
#include "base/vector.h"

enum { ROWS_A_ROUND = 12, MOST_ROUNDS = 1000 };
#define LEAST_SIZE 1e-3 /* of a pair, as a share of the mean */
#define BOX 1e3         /* a first row that keeps the LP bounded: the mean of the scaled y is at most this */
#define VIOLATED 1e-10

/* A row's name is a slot, or else ~(pair x nodes + middle node), or BOX_ROW. */
enum { BOX_ROW = INT_MIN };

typedef struct {
    DominationTest *test;
    const Balance *balance; /* for the pairs at each node, and the first detours */
    int nodes, pairs;
    double *per_size, *row; /* by pair */
    double *length;         /* by pair, and then INFINITY for one that is not declared */
    Packing *lp;
} TriangleLp;

static bool add_candidate(TriangleLp *model, int slot)
{
    const double *values = candidates_row(model->test->candidates, slot);
    for (int d = 0; d < model->pairs; d++)
        model->row[d] = values[d] * model->per_size[d];
    return packing_add_row(model->lp, slot, model->row, 1);
}

/* The pair and the two of its detour. Returns the amount that the row counts as 1: the least size. */
static double triangle(const TriangleLp *model, int d, int middle, int *sides)
{
    const Pair *pair = &model->test->candidates->network->pairs.at[d];
    sides[0] = d;
    sides[1] = model->balance->from[pair->source * model->nodes + middle];
    sides[2] = model->balance->to[pair->target * model->nodes + middle];
    return 1 / greater(model->per_size[d], greater(model->per_size[sides[1]], model->per_size[sides[2]]));
}

/* The middle node of the pair's shortest detour, and by how much the row is violated. */
static Term shortest_detour(const TriangleLp *model, int d)
{
    const Pair *pair = &model->test->candidates->network->pairs.at[d];
    const int *from = model->balance->from + pair->source * model->nodes;
    const int *to = model->balance->to + pair->target * model->nodes;
    const double *length = model->length, *per_size = model->per_size;
    Term best = {-1, 0};
    for (int v = 0; v < model->nodes; v++) {
        double excess = length[d] * (1 - VIOLATED) - length[from[v]] - length[to[v]];
        if (excess > 0 && excess > best.value * (per_size[d] + per_size[from[v]] + per_size[to[v]]))
            best = (Term){v, excess / (per_size[d] + per_size[from[v]] + per_size[to[v]])};
    }
    return best;
}

static bool add_triangle(TriangleLp *model, int d, int middle)
{
    int sides[3];
    double unit = triangle(model, d, middle, sides);
    CLEAR(model->row, model->pairs);
    for (int i = 0; i < 3; i++)
        model->row[sides[i]] = (i ? -unit : unit) * model->per_size[sides[i]];
    return packing_add_row(model->lp, ~(d * model->nodes + middle), model->row, 0);
}

/* Adds the most violated ones. Returns how many. */
static int add_triangles(TriangleLp *model)
{
    Term found[TRIANGLES_MOST_PAIRS];
    double violation[TRIANGLES_MOST_PAIRS] = {0};
    int count = 0, added = 0, order[TRIANGLES_MOST_PAIRS];
    for (int d = 0; d < model->pairs; d++) {
        Term detour = model->length[d] > 0 ? shortest_detour(model, d) : (Term){-1, 0};
        if (detour.index >= 0) {
            violation[count] = detour.value;
            found[count++] = (Term){d, detour.index};
        }
    }
    sort_descending(violation, count, order);
    for (int i = 0; i < count && added < ROWS_A_ROUND; i++)
        added += add_triangle(model, found[order[i]].index, (int)found[order[i]].value);
    return added;
}

/* From the mix, and each pair's greatest detour in the balanced routing. */
static void start(TriangleLp *model, const Terms *mix)
{
    const double *matrix = model->test->matrix;
    double *size = model->per_size, least = LEAST_SIZE * vector_sum(matrix, model->pairs) / model->pairs;
    COPY(size, matrix, model->pairs);
    for (int i = 0; i < mix->count; i++)
        vector_add(size, mix->at[i].value, candidates_row(model->test->candidates, mix->at[i].index),
                   model->pairs);
    for (int d = 0; d < model->pairs; d++) {
        model->per_size[d] = 1 / (size[d] + least);
        model->row[d] = matrix[d] * model->per_size[d];
    }
    packing_reset(model->lp, model->pairs, model->row);
    vector_fill(model->row, 1 / (BOX * model->pairs), model->pairs);
    packing_add_row(model->lp, BOX_ROW, model->row, 1);
    for (int i = 0; i < mix->count; i++)
        if (mix->at[i].value > 0)
            add_candidate(model, mix->at[i].index);
    for (int d = 0; d < model->pairs; d++) {
        const double *detours = model->balance->detours + d * model->nodes;
        int best = 0;
        for (int v = 1; v < model->nodes; v++)
            best = detours[v] > detours[best] ? v : best;
        if (detours[best] > 0)
            add_triangle(model, d, best);
    }
}

static void take_mix(TriangleLp *model, DominationProof *proof)
{
    DominationTest *test = model->test;
    double *moved = model->row;
    Terms mix = {0};
    CLEAR(moved, model->pairs);
    COPY(test->load, test->matrix, model->pairs);
    for (int i = 0; i < model->lp->prices.count; i++) {
        Term price = model->lp->prices.at[i];
        if (price.index >= 0) {
            PUSH(mix, price);
        } else if (price.index != BOX_ROW) {
            int sides[3];
            double amount = price.value *
                            triangle(model, ~price.index / model->nodes, ~price.index % model->nodes, sides);
            moved[sides[0]] += amount;
            test->load[sides[1]] += amount;
            test->load[sides[2]] += amount;
        }
    }
    domination_take_detours(test, &mix, moved, proof);
    free(mix.at);
}

/* The greatest score, under the metric, of a candidate that the LP's mix uses. */
static double best_in_mix(const TriangleLp *model)
{
    const Terms *prices = &model->lp->prices;
    double best = 0;
    for (int i = 0; i < prices->count; i++)
        if (prices->at[i].index >= 0)
            best = greater(best, vector_dot(model->test->prices,
                                            candidates_row(model->test->candidates, prices->at[i].index),
                                            model->pairs));
    return best;
}

/* Takes what the LP's solution proves. Returns how many rows it added. */
static int extend(TriangleLp *model, SlotRange among, DominationQuery query, DominationProof *proof)
{
    CLEAR(model->length, model->pairs);
    for (int i = 0; i < model->lp->values.count; i++) {
        Term value = model->lp->values.at[i];
        model->length[value.index] = value.value * model->per_size[value.index];
    }
    if (packing_objective(model->lp) <= query.cutoff)
        take_mix(model, proof);
    if (query_is_answered(query, proof))
        return 0;
    int added = add_triangles(model);
    if (added == ROWS_A_ROUND)
        return added;
    /* Other candidates matter only once the metric shows that those in the mix will not do. */
    double own = domination_set_metric(model->test, model->length), best = best_in_mix(model);
    if (added && own <= best * query.target)
        return added;
    TopCandidates top =
        domination_price(model->test, among, own, best * (1 + 10 * TOLERANCE_ROUNDING), query, proof);
    for (int i = 0; i < top.count; i++)
        added += add_candidate(model, top.at[i].index);
    return added;
}

void domination_triangles(DominationTest *test, SlotRange among, const Terms *mix, DominationQuery query,
                          DominationProof *proof)
{
    int pairs = test->balance->pairs;
    TriangleLp model = {test,
                        test->balance,
                        test->balance->nodes,
                        pairs,
                        NEW(double, pairs),
                        NEW(double, pairs),
                        NEW(double, pairs + 1),
                        &test->packing};
    model.length[pairs] = INFINITY;
    start(&model, mix);
    for (int round = 0; round < MOST_ROUNDS && !query_is_answered(query, proof); round++) {
        if (packing_solve(model.lp, query.deadline) != LP_OPTIMAL || !extend(&model, among, query, proof))
            break;
        model.lp->target = query.target / DOMINATED * (1 - TOLERANCE_PRICING);
    }
    free(model.per_size);
    free(model.row);
    free(model.length);
}

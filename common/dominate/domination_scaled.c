/*
 * The dynamic test where some node's traffic is too small for column generation to see, and a second opinion
 * wherever that leaves a matrix undecided. A detour moves an amount of one pair's load onto a path:
 *
 *     minimise    sum over candidates g of weight(g)
 *     subject to  h(d) - detours of d + detours over d <= sum over g of weight(g) g(d),   for each pair d
 *
 * Each row counts in its pair's size, and each detour in that of its smallest pair, so every error is
 * relative.
 */
#include "dominate/domination_state.h"

#include "base/sort.h"
#include "base/vector.h"

#define WIDE_RANGE 1e-6   /* of the least node sum to the greatest */
#define SHORTAGE_COST 1e4 /* of covering a row with no candidate at all */
#define NEGLIGIBLE 1e-7   /* GLPK stalls on smaller coefficients; take_mix counts them all the same */
#define GAINFUL (2 * TOLERANCE_PRICING)
enum { MOST_ROUNDS = 500 };

typedef struct {
    DominationTest *test;
    int pairs;
    Lp *lp;
    double *size, *length; /* by pair */
    Ints slots, slot_columns;
    Paths detours; /* `fraction` is the amount that counts as 1 */
    Ints detour_columns;
    Terms terms;
} ScaledLp;

bool domination_range_is_wide(const DominationTest *test)
{
    double most = vector_max(test->features, test->candidates->feature_count);
    for (int f = 0; f < test->candidates->feature_count; f++)
        if (test->features[f] > 0 && test->features[f] < WIDE_RANGE * most)
            return true;
    return false;
}

/* Adds a term to the next column. Returns its score under the present lengths. */
static double add_term(ScaledLp *model, int d, double amount)
{
    if (fabs(amount) < NEGLIGIBLE * model->size[d])
        return 0;
    PUSH(model->terms, (Term){d, amount / model->size[d]});
    return amount * model->length[d];
}

static bool add_candidate(ScaledLp *model, int slot)
{
    for (int i = 0; i < model->slots.count; i++)
        if (model->slots.at[i] == slot)
            return false;
    const double *row = candidates_row(model->test->candidates, slot);
    model->terms.count = 0;
    for (int d = 0; d < model->pairs; d++)
        add_term(model, d, row[d]);
    PUSH(model->slots, slot);
    PUSH(model->slot_columns, lp_add_column(model->lp, 1, 0, INFINITY, &model->terms));
    return true;
}

static void start(ScaledLp *model, const Terms *mix)
{
    const double *matrix = model->test->matrix;
    double least = INFINITY;
    COPY(model->size, matrix, model->pairs);
    for (int i = 0; i < mix->count; i++)
        vector_add(model->size, mix->at[i].value, candidates_row(model->test->candidates, mix->at[i].index),
                   model->pairs);
    for (int d = 0; d < model->pairs; d++)
        least = model->size[d] > 0 ? lesser(least, model->size[d]) : least;
    for (int d = 0; d < model->pairs; d++) {
        model->size[d] = greater(model->size[d], least);
        lp_add_row(model->lp, matrix[d] / model->size[d], INFINITY, NULL);
        lp_add_column(model->lp, SHORTAGE_COST, 0, INFINITY, &(Terms){&(Term){d, 1}, 1, 1});
    }
    for (int i = 0; i < mix->count; i++)
        add_candidate(model, mix->at[i].index);
}

/* Adds the pair's cheapest detour, if it gains. */
static bool add_detour(ScaledLp *model, int d)
{
    DominationTest *test = model->test;
    const Arc *arcs = test->candidates->graph.arcs;
    const Ints *path = &test->trial.arcs;
    double unit = model->size[d];
    pricer_route(test->pricer, d, &test->trial);
    for (int h = 0; h < path->count; h++)
        unit = lesser(unit, model->size[arcs[path->at[h]].lane]);
    model->terms.count = 0;
    double gain = add_term(model, d, unit);
    for (int h = 0; h < path->count; h++)
        gain += add_term(model, arcs[path->at[h]].lane, -unit);
    if (gain <= GAINFUL)
        return false;
    int known = model->detours.list.count;
    paths_add(&model->detours, d, 0, path->at, path->count);
    if (model->detours.list.count == known)
        return false;
    model->detours.list.at[known].fraction = unit;
    PUSH(model->detour_columns, lp_add_column(model->lp, 0, 0, INFINITY, &model->terms));
    return true;
}

/* Adds the loads up afresh, and takes the factor that they prove. */
static void take_mix(ScaledLp *model, DominationProof *proof)
{
    DominationTest *test = model->test;
    double *moved = NEW(double, model->pairs);
    COPY(test->load, test->matrix, model->pairs);
    for (int j = 0; j < model->detours.list.count; j++) {
        const Path *path = &model->detours.list.at[j];
        double amount = greater(0, lp_value(model->lp, model->detour_columns.at[j])) * path->fraction;
        moved[path->commodity] += amount;
        for (int h = 0; h < path->hops; h++)
            test->load[test->candidates->graph.arcs[path_arcs(&model->detours, path)[h]].lane] += amount;
    }
    model->terms.count = 0;
    for (int i = 0; i < model->slots.count; i++) {
        Term term = {model->slots.at[i], lp_value(model->lp, model->slot_columns.at[i])};
        if (term.value > 0)
            PUSH(model->terms, term);
    }
    domination_take_detours(test, &model->terms, moved, proof);
    free(moved);
}

/*
 * The LP cannot see a pair's detours over far smaller pairs, which could carry next to nothing. Those pairs
 * become as long as the large one, so that the metric takes no such shortcut; that costs the bound as little.
 */
static double *without_shortcuts(const ScaledLp *model)
{
    double *lengths = CLONE(model->length, model->pairs), longest = 0;
    int *order = NEW(int, model->pairs);
    sort_descending(model->size, model->pairs, order);
    for (int i = 0, large = 0; i < model->pairs; i++) {
        for (; model->size[order[i]] < NEGLIGIBLE * model->size[order[large]]; large++)
            longest = greater(longest, lengths[order[large]]);
        lengths[order[i]] = greater(lengths[order[i]], longest);
    }
    free(order);
    return lengths;
}

/* Takes what the LP's solution proves. Returns how many columns it added. */
static int extend(ScaledLp *model, SlotRange among, DominationQuery query, DominationProof *proof)
{
    DominationTest *test = model->test;
    take_mix(model, proof);
    if (query_is_answered(query, proof))
        return 0;
    for (int d = 0; d < model->pairs; d++)
        model->length[d] = greater(0, lp_dual(model->lp, d)) / model->size[d];
    double *lengths = without_shortcuts(model), own = domination_set_metric(test, lengths);
    pricer_set_lengths(test->pricer, lengths);
    free(lengths);
    TopCandidates top = domination_price(test, among, own, 1 + GAINFUL, query, proof);
    int added = 0;
    for (int d = 0; d < model->pairs; d++)
        if (test->prices[d] < model->length[d])
            added += add_detour(model, d);
    for (int i = 0; i < top.count; i++)
        added += add_candidate(model, top.at[i].index);
    return added;
}

void domination_scaled(DominationTest *test, SlotRange among, const Terms *mix, DominationQuery query,
                       DominationProof *proof)
{
    int pairs = test->candidates->series->width;
    ScaledLp model = {test, pairs, lp_new(), .size = NEW(double, pairs), .length = NEW(double, pairs)};
    start(&model, mix);
    for (int round = 0; round < MOST_ROUNDS && !query_is_answered(query, proof); round++)
        if (lp_solve(model.lp, query.deadline) != LP_OPTIMAL || !extend(&model, among, query, proof))
            break;
    void *arrays[] = {
        model.size,    model.length, model.slots.at, model.slot_columns.at, model.detour_columns.at,
        model.terms.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&model.detours);
    lp_free(model.lp);
}

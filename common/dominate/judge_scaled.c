/*
 * The dynamic test where some node's traffic is too small for the routing engine to see, and a second opinion
 * wherever that leaves a matrix undecided. A detour moves an amount of one pair's load onto a path:
 *
 *     minimise    sum over rivals g of weight(g)
 *     subject to  h(d) - detours of d + detours over d <= sum over g of weight(g) g(d),   for each pair d
 *
 * Each row counts in its pair's size, and each detour in that of its smallest pair, so every error is
 * relative.
 */
#include "dominate/judge_state.h"

#include "base/sort.h"
#include "base/vector.h"

#define WIDE_RANGE 1e-6   /* of the least node sum to the greatest */
#define SHORTAGE_COST 1e4 /* of covering a row with no rival at all */
#define NEGLIGIBLE 1e-7   /* GLPK stalls on smaller coefficients; take_mix counts them all the same */
#define GAINFUL (2 * TOLERANCE_PRICING)
enum { MOST_ROUNDS = 500 };

typedef struct {
    Judge *judge;
    int pairs;
    Lp *lp;
    double *size, *length; /* by pair */
    Ints slots, slot_columns;
    Paths detours; /* `fraction` is the amount that counts as 1 */
    Ints detour_columns;
    Terms terms;
} Model;

bool judge_range_is_wide(const Judge *judge)
{
    double most = vector_max(judge->features, judge->rivals->feature_count);
    for (int f = 0; f < judge->rivals->feature_count; f++)
        if (judge->features[f] > 0 && judge->features[f] < WIDE_RANGE * most)
            return true;
    return false;
}

/* Adds a term to the next column. Returns its worth under the present lengths. */
static double add_term(Model *model, int d, double amount)
{
    if (fabs(amount) < NEGLIGIBLE * model->size[d])
        return 0;
    PUSH(model->terms, (Term){d, amount / model->size[d]});
    return amount * model->length[d];
}

static bool add_rival(Model *model, int slot)
{
    for (int i = 0; i < model->slots.count; i++)
        if (model->slots.at[i] == slot)
            return false;
    const double *row = rivals_row(model->judge->rivals, slot);
    model->terms.count = 0;
    for (int d = 0; d < model->pairs; d++)
        add_term(model, d, row[d]);
    PUSH(model->slots, slot);
    PUSH(model->slot_columns, lp_add_column(model->lp, 1, 0, INFINITY, &model->terms));
    return true;
}

static void start(Model *model, const Terms *mix)
{
    const double *matrix = model->judge->matrix;
    double least = INFINITY;
    COPY(model->size, matrix, model->pairs);
    for (int i = 0; i < mix->count; i++)
        vector_add(model->size, mix->at[i].value, rivals_row(model->judge->rivals, mix->at[i].index),
                   model->pairs);
    for (int d = 0; d < model->pairs; d++)
        least = model->size[d] > 0 ? lesser(least, model->size[d]) : least;
    for (int d = 0; d < model->pairs; d++) {
        model->size[d] = greater(model->size[d], least);
        lp_add_row(model->lp, matrix[d] / model->size[d], INFINITY, NULL);
        lp_add_column(model->lp, SHORTAGE_COST, 0, INFINITY, &(Terms){&(Term){d, 1}, 1, 1});
    }
    for (int i = 0; i < mix->count; i++)
        add_rival(model, mix->at[i].index);
}

/* Adds the pair's cheapest detour, if it gains. */
static bool add_detour(Model *model, int d)
{
    Judge *judge = model->judge;
    const Arc *arcs = judge->rivals->graph->arcs;
    const Ints *path = &judge->trial.arcs;
    double unit = model->size[d];
    pricer_route(judge->pricer, d, &judge->trial);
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
static void take_mix(Model *model, Proof *proof)
{
    Judge *judge = model->judge;
    double *moved = NEW(double, model->pairs), weight = 0;
    COPY(judge->load, judge->matrix, model->pairs);
    for (int j = 0; j < model->detours.list.count; j++) {
        const Path *path = &model->detours.list.at[j];
        double amount = greater(0, lp_value(model->lp, model->detour_columns.at[j])) * path->fraction;
        moved[path->commodity] += amount;
        for (int h = 0; h < path->hops; h++)
            judge->load[judge->rivals->graph->arcs[path_arcs(&model->detours, path)[h]].lane] += amount;
    }
    vector_add(judge->load, -1 - TOLERANCE_ROUNDING, moved, model->pairs);
    free(moved);
    CLEAR(judge->capacity, model->pairs);
    model->terms.count = 0;
    for (int i = 0; i < model->slots.count; i++) {
        Term term = {model->slots.at[i], lp_value(model->lp, model->slot_columns.at[i])};
        if (term.value <= 0)
            continue;
        PUSH(model->terms, term);
        weight += term.value;
        vector_add(judge->capacity, term.value, rivals_row(judge->rivals, term.index), model->pairs);
    }
    double upper = weight * worst_ratio(judge->load, judge->capacity, model->pairs);
    if (upper < proof->upper) {
        proof_set_mix(proof, judge->rivals, &model->terms, upper);
        paths_clear(&judge->paths);
    }
}

/*
 * The LP cannot see a pair's detours over far smaller pairs, which could carry next to nothing. Those pairs
 * become as long as the large one, so that the metric takes no such shortcut; that costs the bound as little.
 */
static double *without_shortcuts(const Model *model)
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
static int extend(Model *model, Among among, Question question, Proof *proof)
{
    Judge *judge = model->judge;
    take_mix(model, proof);
    if (question_is_answered(question, proof))
        return 0;
    for (int d = 0; d < model->pairs; d++)
        model->length[d] = greater(0, lp_dual(model->lp, d)) / model->size[d];
    double *lengths = without_shortcuts(model), own = judge_set_metric(judge, lengths);
    pricer_set_lengths(judge->pricer, lengths);
    free(lengths);
    Leaders leaders = judge_weigh(judge, among, own, 1 + GAINFUL, question, proof);
    int added = 0;
    for (int d = 0; d < model->pairs; d++)
        if (judge->prices[d] < model->length[d])
            added += add_detour(model, d);
    for (int i = 0; i < leaders.count; i++)
        added += add_rival(model, leaders.at[i].index);
    return added;
}

void judge_scaled(Judge *judge, Among among, const Terms *mix, Question question, Proof *proof)
{
    int pairs = judge->rivals->series->width;
    Model model = {judge, pairs, lp_new(), .size = NEW(double, pairs), .length = NEW(double, pairs)};
    start(&model, mix);
    for (int round = 0; round < MOST_ROUNDS && !question_is_answered(question, proof); round++)
        if (lp_solve(model.lp, question.deadline) != LP_OPTIMAL || !extend(&model, among, question, proof))
            break;
    void *arrays[] = {
        model.size,    model.length, model.slots.at, model.slot_columns.at, model.detour_columns.at,
        model.terms.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&model.detours);
    lp_free(model.lp);
}

/*
 * The lightest mix that matches every feature h(f) of the matrix:
 *
 *     minimise    sum over rivals g of weight(g)
 *     subject to  sum over g of weight(g) g(f) / h(f) >= 1,   for each feature with h(f) > 0
 *
 * Its dual is a packing LP with a row a rival. Rivals join as the dual's weights call for them, and weights
 * under which no rival reaches the matrix end the test early. Dividing by h(f) makes every error relative.
 */
#include "dominate/judge_state.h"

#include "base/vector.h"

typedef struct {
    Judge *judge;
    const Rivals *rivals;
    Among among;
    Question question;
    double unit; /* the factor that counts as 1 in the LP */
} Test;

/* Stops, once it has leaders, at a block with a rival worth `decisive`. */
static Leaders scan(const Test *test, double least, double decisive)
{
    const Terms *weights = &test->judge->feature_weights;
    Leaders leaders = {0};
    double worths[SCAN_BLOCK];
    for (int slot = among_from(test->among, 0), end; slot < test->among.end;
         slot = among_from(test->among, end)) {
        if (leaders.count && leaders.most >= decisive)
            return leaders;
        end = among_block_end(test->among, slot, SCAN_BLOCK);
        CLEAR(worths, end - slot);
        for (int i = 0; i < weights->count; i++)
            vector_add(worths, weights->at[i].value,
                       rivals_feature(test->rivals, weights->at[i].index) + slot, end - slot);
        leaders_add(&leaders, worths, slot, end - slot, least);
    }
    leaders.complete = true;
    return leaders;
}

/* Turns the weights on features into weights on pairs. Those from node sums are a metric. */
static void keep_weights(const Test *test, double scale)
{
    Judge *judge = test->judge;
    const Network *network = test->rivals->network;
    bool entries = test->rivals->rule.routing == ROUTING_STATIC;
    double *dense = entries ? judge->weights : judge->covered;
    CLEAR(dense, test->rivals->feature_count);
    for (int i = 0; i < judge->feature_weights.count; i++)
        dense[judge->feature_weights.at[i].index] = scale * judge->feature_weights.at[i].value;
    int inward = network->undirected_demands ? 0 : network->nodes.count;
    for (int d = 0; d < network->pairs.count && !entries; d++)
        judge->weights[d] = dense[network->pairs.at[d].source] + dense[inward + network->pairs.at[d].target];
}

/* Finds the rivals that the weights call for, and takes the bound that the weights prove. */
static Leaders weigh(const Test *test, double least)
{
    Judge *judge = test->judge;
    double own = 0;
    for (int i = 0; i < judge->feature_weights.count; i++)
        own += judge->feature_weights.at[i].value * judge->features[judge->feature_weights.at[i].index];
    Leaders leaders = scan(test, least, least > 0 ? own / test->question.hopeless : INFINITY);
    if (leaders.complete && own > judge->on_features.lower * leaders.most) {
        judge->on_features.lower = own / leaders.most;
        keep_weights(test, leaders.most > 0 ? 1 / leaders.most : 1);
    }
    return leaders;
}

static Leaders weigh_one(const Test *test, int feature)
{
    test->judge->feature_weights.count = 0;
    PUSH(test->judge->feature_weights, (Term){feature, 1});
    return weigh(test, 0);
}

/* Leaves the rival's coefficients in judge->row. */
static bool add_rival(const Test *test, int slot)
{
    Judge *judge = test->judge;
    const double *entries = rivals_row(test->rivals, slot);
    bool by_entry = test->rivals->rule.routing == ROUTING_STATIC;
    for (int j = 0; j < judge->active.count; j++) {
        int f = judge->active.at[j];
        double value = by_entry ? entries[f] : rivals_feature(test->rivals, f)[slot];
        judge->row[j] = lesser(test->unit * value / judge->features[f], 1e30);
    }
    return packing_add_row(&judge->packing, slot, judge->row);
}

/* Starts from the matrix's most unusual feature, and goes on until some rival has each. */
static void start(Test *test)
{
    Judge *judge = test->judge;
    const double *own = judge->features, *peak = test->rivals->peak;
    int next = 0;
    judge->active.count = 0;
    for (int f = 0; f < test->rivals->feature_count; f++) {
        if (own[f] <= 0)
            continue;
        int best = judge->active.count ? judge->active.at[next] : f;
        if (own[f] * peak[best] > own[best] * peak[f])
            next = judge->active.count;
        PUSH(judge->active, f);
    }
    int count = judge->active.count;
    packing_reset(&judge->packing, count);
    double *reached = NEW(double, count);
    for (int unmet = 0; unmet < count && !deadline_passed(test->question.deadline); next = unmet) {
        Leaders leaders = weigh_one(test, judge->active.at[next]);
        if (!leaders.count || judge->on_features.lower > test->question.hopeless)
            break;
        if (test->unit == 0)
            test->unit = judge->on_features.lower;
        add_rival(test, leaders.at[0].index);
        vector_raise(reached, judge->row, count);
        reached[next] = 1;
        while (unmet < count && reached[unmet] > 1e-4)
            unmet++;
    }
    free(reached);
}

/* Checks the LP's mix against the features themselves. */
static void take_mix(const Test *test)
{
    Judge *judge = test->judge;
    const Terms *mix = &judge->packing.prices;
    int features = test->rivals->feature_count;
    double sum = 0;
    CLEAR(judge->covered, features);
    for (int i = 0; i < mix->count; i++) {
        Term term = mix->at[i];
        sum += term.value;
        if (test->rivals->rule.routing == ROUTING_STATIC)
            vector_add(judge->covered, term.value, rivals_row(test->rivals, term.index), features);
        else
            for (int f = 0; f < features; f++)
                judge->covered[f] += term.value * rivals_feature(test->rivals, f)[term.index];
    }
    double upper = sum * worst_ratio(judge->features, judge->covered, features);
    if (!(upper < judge->on_features.upper))
        return;
    judge->on_features.upper = upper;
    judge->on_features.mix.count = 0;
    for (int i = 0; i < mix->count; i++)
        PUSH(judge->on_features.mix, mix->at[i]);
}

/* Takes what the LP's solution proves. Returns how many rivals it added. */
static int extend(const Test *test)
{
    Judge *judge = test->judge;
    double objective = 0;
    judge->feature_weights.count = 0;
    for (int i = 0; i < judge->packing.values.count; i++) {
        Term value = judge->packing.values.at[i];
        int f = judge->active.at[value.index];
        PUSH(judge->feature_weights, (Term){f, test->unit * value.value / judge->features[f]});
        objective += test->unit * value.value;
    }
    if (objective <= test->question.hopeless)
        take_mix(test);
    if (question_is_answered(test->question, &judge->on_features))
        return 0;
    Leaders leaders = weigh(test, 1 + 10 * TOLERANCE_ROUNDING);
    int added = 0;
    for (int i = 0; i < leaders.count; i++)
        added += add_rival(test, leaders.at[i].index);
    if (!added && !leaders.complete) { /* rounding made a row of the LP look violated */
        weigh(test, INFINITY);
        take_mix(test);
    }
    return added;
}

void judge_features(Judge *judge, Among among, Question question)
{
    static LpStatus (*const solvers[])(Packing *, Deadline) = {packing_solve, packing_solve_on_glpk};
    Test test = {judge, judge->rivals, among, question, 0};
    Proof *proof = &judge->on_features;
    proof->lower = 0;
    proof->upper = INFINITY;
    proof->mix.count = 0;
    start(&test);
    for (int s = 0; s < LENGTH(solvers); s++)
        for (int round = 0; round < 1000 + 10 * judge->active.count; round++)
            if (question_is_answered(question, proof) || deadline_passed(question.deadline) ||
                solvers[s](&judge->packing, question.deadline) != LP_OPTIMAL || !extend(&test))
                break;
}

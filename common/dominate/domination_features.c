/*
 * The lightest mix that matches every feature h(f) of the matrix:
 *
 *     minimise    sum over candidates g of weight(g)
 *     subject to  sum over g of weight(g) g(f) / h(f) >= 1,   for each feature with h(f) > 0
 *
 * Its dual is a packing LP with a row a candidate. Candidates join as the dual's weights call for them, and
 * weights under which no candidate reaches the matrix end the test early. Dividing by h(f) makes every error
 * relative.
 */
#include "dominate/domination_state.h"

#include <float.h>

#include "base/vector.h"

typedef struct {
    DominationTest *test;
    const Candidates *candidates;
    SlotRange among;
    DominationQuery query;
    double unit; /* the factor that counts as 1 in the LP */
} FeatureLp;

/* Turns the weights on features into weights on pairs. Those from node sums are a metric. */
static void keep_weights(const FeatureLp *lp, double scale)
{
    DominationTest *test = lp->test;
    const Network *network = lp->candidates->network;
    bool entries = lp->candidates->rule.routing == ROUTING_STATIC;
    const double *dense = test->feature_weights;
    int inward = network->undirected_demands ? 0 : network->nodes.count;
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        test->weights[d] = scale * (entries ? dense[d] : dense[pair->source] + dense[inward + pair->target]);
    }
}

/* Finds the candidates that the weights call for, and takes the bound that the weights prove. */
static TopCandidates weigh(const FeatureLp *lp, double least)
{
    DominationTest *test = lp->test;
    double own = vector_dot(test->feature_weights, test->features, lp->candidates->feature_count);
    PricingQuery pricing =
        pricing_query(test->feature_weights, lp->among, least,
                      isfinite(lp->query.cutoff) || least > 0 ? own / lp->query.cutoff : INFINITY);
    TopCandidates top = candidates_price(lp->candidates, pricing, &test->score_weights);
    if (top.complete && own > test->on_features.lower * top.most) {
        test->on_features.lower = own / top.most;
        keep_weights(lp, top.most > 0 ? 1 / top.most : 1);
    }
    return top;
}

static TopCandidates weigh_one(const FeatureLp *lp, int feature)
{
    CLEAR(lp->test->feature_weights, lp->candidates->feature_count);
    lp->test->feature_weights[feature] = 1;
    return weigh(lp, 0);
}

/* Leaves the candidate's coefficients in test->row. */
static bool add_candidate(const FeatureLp *lp, int slot)
{
    DominationTest *test = lp->test;
    const double *values = candidates_features(lp->candidates, slot);
    for (int j = 0; j < test->active.count; j++)
        test->row[j] = lesser(values[test->active.at[j]] * test->per_feature[j], 1e30);
    return packing_add_row(&test->packing, slot, test->row, 1);
}

static void set_unit(FeatureLp *lp, double unit)
{
    lp->unit = unit;
    for (int j = 0; j < lp->test->active.count; j++)
        lp->test->per_feature[j] = lesser(unit / lp->test->features[lp->test->active.at[j]], DBL_MAX);
}

/* Starts from the matrix's most unusual feature, and goes on until some candidate has each. */
static void start(FeatureLp *lp)
{
    DominationTest *test = lp->test;
    const double *own = test->features, *peak = lp->candidates->peak;
    int next = 0;
    test->active.count = 0;
    for (int f = 0; f < lp->candidates->feature_count; f++) {
        if (own[f] <= 0)
            continue;
        int best = test->active.count ? test->active.at[next] : f;
        if (own[f] * peak[best] > own[best] * peak[f])
            next = test->active.count;
        PUSH(test->active, f);
    }
    int count = test->active.count;
    packing_reset(&test->packing, count, NULL);
    test->packing.keeps_rows = true;
    double *reached = NEW(double, count);
    for (int unmet = 0; unmet < count && !deadline_passed(lp->query.deadline); next = unmet) {
        TopCandidates top = weigh_one(lp, test->active.at[next]);
        if (!top.count || test->on_features.lower > lp->query.cutoff)
            break;
        if (lp->unit == 0)
            set_unit(lp, test->features[test->active.at[next]] / top.most);
        add_candidate(lp, top.at[0].index);
        vector_raise(reached, test->row, count);
        reached[next] = 1;
        while (unmet < count && reached[unmet] > 1e-4)
            unmet++;
    }
    free(reached);
}

/* Checks the LP's mix against the features themselves. */
static void take_mix(const FeatureLp *lp)
{
    DominationTest *test = lp->test;
    const Terms *mix = &test->packing.prices;
    int features = lp->candidates->feature_count;
    double sum = 0;
    CLEAR(test->covered, features);
    for (int i = 0; i < mix->count; i++) {
        Term term = mix->at[i];
        sum += term.value;
        vector_add(test->covered, term.value, candidates_features(lp->candidates, term.index), features);
    }
    double upper = sum * worst_ratio(test->features, test->covered, features);
    if (!(upper < test->on_features.upper))
        return;
    test->on_features.upper = upper;
    test->on_features.mix.count = 0;
    for (int i = 0; i < mix->count; i++)
        PUSH(test->on_features.mix, mix->at[i]);
}

/* Takes what the LP's solution proves. Returns how many candidates it added. */
static int extend(const FeatureLp *lp)
{
    DominationTest *test = lp->test;
    double objective = 0;
    CLEAR(test->feature_weights, lp->candidates->feature_count);
    for (int i = 0; i < test->packing.values.count; i++) {
        Term value = test->packing.values.at[i];
        int f = test->active.at[value.index];
        test->feature_weights[f] = lp->unit * value.value / test->features[f];
        objective += lp->unit * value.value;
    }
    if (objective <= lp->query.cutoff)
        take_mix(lp);
    if (query_is_answered(lp->query, &test->on_features))
        return 0;
    test->packing.target = lp->query.target / DOMINATED / lp->unit * (1 - TOLERANCE_PRICING);
    TopCandidates top = weigh(lp, 1 + 10 * TOLERANCE_ROUNDING);
    int added = 0;
    for (int i = 0; i < top.count; i++)
        vector_prefetch(candidates_features(lp->candidates, top.at[i].index), lp->candidates->feature_count);
    for (int i = 0; i < top.count; i++)
        added += add_candidate(lp, top.at[i].index);
    if (!added && !top.complete) { /* rounding made a row of the LP look violated */
        weigh(lp, INFINITY);
        take_mix(lp);
    }
    return added;
}

void domination_features(DominationTest *test, SlotRange among, DominationQuery query)
{
    static LpStatus (*const solvers[])(Packing *, Deadline) = {packing_solve, packing_solve_on_glpk};
    FeatureLp lp = {test, test->candidates, among, query, 0};
    DominationProof *proof = &test->on_features;
    proof->lower = 0;
    proof->upper = INFINITY;
    proof->mix.count = 0;
    start(&lp);
    for (int s = 0; s < LENGTH(solvers); s++)
        for (int round = 0; round < 1000 + 10 * test->active.count; round++)
            if (query_is_answered(query, proof) || deadline_passed(query.deadline) ||
                solvers[s](&test->packing, query.deadline) != LP_OPTIMAL || !extend(&lp))
                break;
}

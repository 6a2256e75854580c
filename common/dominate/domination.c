#include "dominate/domination_state.h"

#include "base/vector.h"

DominationTest *domination_test_new(const Candidates *candidates)
{
    int pairs = candidates->series->width, features = candidates->feature_count;
    DominationTest *test = NEW(DominationTest, 1);
    *test = (DominationTest){.candidates = candidates,
                             .features = NEW(double, features),
                             .weights = NEW(double, pairs),
                             .feature_weights = NEW(double, features),
                             .row = NEW(double, features),
                             .per_feature = NEW(double, features),
                             .covered = NEW(double, features),
                             .capacity = NEW(double, pairs),
                             .load = NEW(double, pairs),
                             .prices = NEW(double, pairs)};
    if (candidates->rule.routing == ROUTING_DYNAMIC) {
        test->greedy = greedy_new(&candidates->demands);
        test->balance = rule_is_pairwise(candidates->rule) ? NULL : balance_new(candidates);
        test->shortest = shortest_new(&candidates->graph);
        test->arc_lengths = NEW(double, candidates->graph.arc_count);
        test->pricer = pricer_new(&candidates->demands);
        test->single = single_new(&candidates->demands);
    }
    return test;
}

void domination_test_free(DominationTest *test)
{
    if (!test)
        return;
    void *arrays[] = {test->features,          test->weights,         test->row,
                      test->covered,           test->capacity,        test->load,
                      test->active.at,         test->feature_weights, test->prices,
                      test->on_features.mix.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(test->per_feature);
    score_weights_free(&test->score_weights);
    packing_free(&test->packing);
    balance_free(test->balance);
    free(test->arc_lengths);
    shortest_free(&test->shortest);
    greedy_free(test->greedy);
    pricer_free(test->pricer);
    single_free(test->single);
    paths_free(&test->paths);
    paths_free(&test->trial);
    paths_free(&test->start);
    free(test);
}

bool query_is_answered(DominationQuery query, const DominationProof *proof)
{
    bool met = proof->upper <= proof->lower * (1 + 0.2 * TOLERANCE_DOMINATION);
    return proof->upper <= query.target || proof->lower > query.cutoff ||
           (met && (query.target < query.cutoff || isinf(proof->lower)));
}

void proof_set_mix(DominationProof *proof, const Candidates *candidates, const Terms *slots, double upper)
{
    double sum = 0;
    for (int i = 0; i < slots->count; i++)
        sum += slots->at[i].value;
    proof->upper = upper;
    proof->mix.count = 0;
    for (int i = 0; i < slots->count; i++)
        PUSH(proof->mix, (Term){candidates->matrix[slots->at[i].index], slots->at[i].value / sum * upper});
}

double worst_ratio(const double *load, const double *capacity, int count)
{
    double worst = 0;
    for (int i = 0; i < count && worst < INFINITY; i++)
        if (load[i] > worst * capacity[i])
            worst = load[i] / capacity[i];
    return worst;
}

void mix_values(const Terms *mix, const Series *series, double *values)
{
    CLEAR(values, series->width);
    for (int i = 0; i < mix->count; i++)
        vector_add(values, mix->at[i].value, series_row(series, mix->at[i].index), series->width);
}

void domination_run(DominationTest *test, const double *matrix, SlotRange among, DominationQuery query,
                    DominationProof *proof)
{
    const Candidates *candidates = test->candidates;
    test->matrix = matrix;
    candidates_describe(candidates, matrix, test->features);
    paths_clear(&test->paths);
    proof->mix.count = 0;
    proof->lower = 0;
    proof->upper = vector_max(matrix, candidates->series->width) > 0 ? INFINITY : 0;
    if (proof->upper == 0)
        return;
    if (rule_is_pairwise(candidates->rule)) {
        domination_pairwise(test, among, query, proof);
    } else if (candidates->rule.routing == ROUTING_DYNAMIC) {
        domination_dynamic(test, among, query, proof);
    } else {
        domination_features(test, among, query);
        proof->lower = test->on_features.lower;
        proof_set_mix(proof, candidates, &test->on_features.mix, test->on_features.upper);
    }
}

const double *domination_weights(const DominationTest *test)
{
    return test->weights;
}

const Paths *domination_paths(const DominationTest *test)
{
    return &test->paths;
}

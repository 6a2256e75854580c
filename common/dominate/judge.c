#include "dominate/judge_state.h"

#include "base/vector.h"

Judge *judge_new(const Rivals *rivals)
{
    int pairs = rivals->series->width, features = rivals->feature_count;
    Judge *judge = NEW(Judge, 1);
    *judge = (Judge){.rivals = rivals,
                     .features = NEW(double, features),
                     .weights = NEW(double, pairs),
                     .row = NEW(double, features),
                     .covered = NEW(double, features),
                     .capacity = NEW(double, pairs),
                     .load = NEW(double, pairs),
                     .prices = NEW(double, pairs)};
    if (rivals->rule.routing == ROUTING_DYNAMIC) {
        judge->greedy = greedy_new(&rivals->demands);
        judge->balance = rule_is_pairwise(rivals->rule) ? NULL : balance_new(rivals);
        judge->shortest = shortest_new(rivals->graph);
        judge->arc_lengths = NEW(double, rivals->graph->arc_count);
        judge->pricer = pricer_new(&rivals->demands);
        judge->single = single_new(&rivals->demands);
    }
    return judge;
}

void judge_free(Judge *judge)
{
    if (!judge)
        return;
    void *arrays[] = {judge->features,  judge->weights,
                      judge->row,       judge->covered,
                      judge->capacity,  judge->load,
                      judge->active.at, judge->feature_weights.at,
                      judge->prices,    judge->on_features.mix.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    packing_free(&judge->packing);
    balance_free(judge->balance);
    free(judge->arc_lengths);
    shortest_free(&judge->shortest);
    greedy_free(judge->greedy);
    pricer_free(judge->pricer);
    single_free(judge->single);
    paths_free(&judge->paths);
    paths_free(&judge->trial);
    paths_free(&judge->start);
    free(judge);
}

void leaders_add(Leaders *leaders, const double *worths, int first, int count, double least)
{
    double most = vector_max(worths, count);
    leaders->most = greater(leaders->most, most);
    double bar = leaders->count == LEADERS ? leaders->at[LEADERS - 1].value : least;
    for (int i = 0; i < count && most > bar; i++) {
        if (worths[i] <= bar)
            continue;
        int place = leaders->count < LEADERS ? leaders->count++ : LEADERS - 1;
        for (; place > 0 && leaders->at[place - 1].value < worths[i]; place--)
            leaders->at[place] = leaders->at[place - 1];
        leaders->at[place] = (Term){first + i, worths[i]};
        if (leaders->count == LEADERS)
            bar = leaders->at[LEADERS - 1].value;
    }
}

int among_block_end(Among among, int slot, int size)
{
    int end = slot < among.first ? among.first : among.end;
    if (among.skip > slot && among.skip < end)
        end = among.skip;
    return end - slot > size ? slot + size : end;
}

bool question_is_answered(Question question, const Proof *proof)
{
    bool met = proof->upper <= proof->lower * (1 + 0.2 * TOLERANCE_DOMINATION);
    return proof->upper <= question.enough || proof->lower > question.hopeless ||
           (met && (question.enough < question.hopeless || isinf(proof->lower)));
}

void proof_set_mix(Proof *proof, const Rivals *rivals, const Terms *slots, double upper)
{
    double sum = 0;
    for (int i = 0; i < slots->count; i++)
        sum += slots->at[i].value;
    proof->upper = upper;
    proof->mix.count = 0;
    for (int i = 0; i < slots->count; i++)
        PUSH(proof->mix, (Term){rivals->matrix[slots->at[i].index], slots->at[i].value / sum * upper});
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

void judge_matrix(Judge *judge, const double *matrix, Among among, Question question, Proof *proof)
{
    const Rivals *rivals = judge->rivals;
    judge->matrix = matrix;
    rivals_describe(rivals, matrix, judge->features);
    paths_clear(&judge->paths);
    proof->mix.count = 0;
    proof->lower = 0;
    proof->upper = vector_max(matrix, rivals->series->width) > 0 ? INFINITY : 0;
    if (proof->upper == 0)
        return;
    if (rule_is_pairwise(rivals->rule)) {
        judge_pairwise(judge, among, question, proof);
    } else if (rivals->rule.routing == ROUTING_DYNAMIC) {
        judge_carry(judge, among, question, proof);
    } else {
        judge_features(judge, among, question);
        proof->lower = judge->on_features.lower;
        proof_set_mix(proof, rivals, &judge->on_features.mix, judge->on_features.upper);
    }
}

const double *judge_weights(const Judge *judge)
{
    return judge->weights;
}

const Paths *judge_paths(const Judge *judge)
{
    return &judge->paths;
}

/* One rival at a time. Features screen most of them out; the rest are tried best first, cheap tests first. */
#include "dominate/judge_state.h"

#include "base/sort.h"
#include "base/vector.h"
#include "routing/congestion.h"

typedef struct {
    Judge *judge;
    Question question;
    Proof *proof;
    Ints slots;
    Reals lowers; /* of the factor with each of those */
} Test;

/* A rival whose factor is above this is of no use. */
static double bar(const Test *test)
{
    return lesser(test->question.hopeless, test->proof->upper);
}

static void accept(Test *test, int slot, double upper)
{
    Term only = {slot, 1};
    if (upper < test->proof->upper)
        proof_set_mix(test->proof, test->judge->rivals, &(Terms){&only, 1, 1}, upper);
}

/* The least factor that the features allow, or the first value found above the bar. */
static double screen(const Test *test, int slot, int *telling)
{
    const Rivals *rivals = test->judge->rivals;
    const double *own = test->judge->features, *entries = rivals_row(rivals, slot);
    double worst = 0, limit = bar(test);
    for (int f = 0; f < rivals->feature_count && worst <= limit; f++) {
        double other = rivals->rule.routing == ROUTING_STATIC ? entries[f] : rivals_feature(rivals, f)[slot];
        if (own[f] > worst * other) {
            worst = own[f] / other;
            *telling = worst > limit ? f : *telling;
        }
    }
    return worst;
}

/* Under static routing the features are the whole test. */
static void list_rivals(Test *test, Among among)
{
    const Rivals *rivals = test->judge->rivals;
    const double *own = test->judge->features;
    double total = vector_sum(test->judge->matrix, rivals->series->width);
    int telling = 0; /* the feature that last ruled a rival out */
    for (int slot = among_from(among, 0); slot < among.end; slot = among_from(among, slot + 1)) {
        double limit = bar(test);
        if (total > limit * rivals->total[slot] ||
            own[telling] > limit * rivals_feature(rivals, telling)[slot])
            continue;
        double lower = screen(test, slot, &telling);
        if (lower > limit || isinf(lower))
            continue;
        if (rivals->rule.routing == ROUTING_DYNAMIC) {
            PUSH(test->slots, slot);
            PUSH(test->lowers, lower);
        } else {
            accept(test, slot, lower);
        }
        if (test->proof->upper <= test->question.enough)
            return;
    }
}

static void try_single_paths(Test *test, int i, long effort)
{
    Judge *judge = test->judge;
    const double *rival = rivals_row(judge->rivals, test->slots.at[i]);
    int pairs = judge->rivals->series->width;
    COPY(judge->capacity, rival, pairs);
    vector_scale(judge->capacity, test->question.hopeless / (1 + TOLERANCE_LOAD), pairs);
    SingleAnswer answer = single_route(judge->single, judge->capacity, judge->matrix, NULL, effort,
                                       test->question.deadline, &judge->trial);
    if (answer == SINGLE_NO)
        test->lowers.at[i] = INFINITY;
    if (answer != SINGLE_YES)
        return;
    paths_load(&judge->trial, judge->rivals->graph, judge->matrix, judge->load);
    accept(test, test->slots.at[i], worst_ratio(judge->load, rival, pairs));
}

/* Lengths of 2 where the rival is too small and 1 elsewhere are a metric: a detour takes two links. */
static double detour_bound(const Test *test, const double *rival)
{
    const double *own = test->judge->matrix;
    double needed = 0, offered = 0, limit = bar(test);
    for (int d = 0; d < test->judge->rivals->series->width; d++) {
        double length = own[d] > limit * rival[d] ? 2 : 1;
        needed += length * own[d];
        offered += length * rival[d];
    }
    return needed / offered;
}

static void try_cheaply(Test *test, int i)
{
    Term only = {test->slots.at[i], 1};
    double *lower = &test->lowers.at[i];
    *lower = greater(*lower, detour_bound(test, rivals_row(test->judge->rivals, only.index)));
    if (*lower > bar(test))
        return;
    if (rule_is_unsplittable(test->judge->rivals->rule))
        try_single_paths(test, i, SINGLE_EFFORT_GREEDY);
    else
        judge_try_mix(test->judge, &(Terms){&only, 1, 1},
                      greater(*lower, test->question.enough / DOMINATED) * (1 + TOLERANCE_ROUNDING), NULL,
                      test->proof);
}

/* The factor with one rival and split routing. Leaves a metric in judge->prices. */
static Congestion solve_split(const Test *test, int slot)
{
    Judge *judge = test->judge;
    const Rivals *rivals = judge->rivals;
    Question question = {test->question.enough, bar(test), test->question.deadline};
    Proof proof = {0, INFINITY, {0}};
    CLEAR(judge->prices, rivals->series->width);
    if (!judge_range_is_wide(judge)) {
        RestrictedMaster *rmp = rmp_new(&rivals->demands);
        Congestion found = congestion_solve(rmp, rivals->graph, rivals_row(rivals, slot), judge->matrix,
                                            question.enough, question.hopeless, question.deadline);
        proof = (Proof){found.lower, found.upper, {0}};
        judge_set_metric(judge, rmp_bound_lengths(rmp));
        rmp_free(rmp);
    }
    if (!question_is_answered(question, &proof))
        judge_scaled(judge, (Among){0, slot, slot + 1, -1}, &(Terms){&(Term){slot, 1}, 1, 1}, question,
                     &proof);
    free(proof.mix.at);
    return (Congestion){proof.lower, proof.upper};
}

/* The metric that rules one rival out is tried on all the others. */
static void try_exactly(Test *test, int i)
{
    const Judge *judge = test->judge;
    int pairs = judge->rivals->series->width;
    Congestion found = solve_split(test, test->slots.at[i]);
    double own = vector_dot(judge->prices, judge->matrix, pairs), *lowers = test->lowers.at;
    lowers[i] = greater(lowers[i], found.lower);
    for (int j = 0; j < test->slots.count && own > 0; j++) {
        const double *rival = rivals_row(judge->rivals, test->slots.at[j]);
        if (lowers[j] <= bar(test))
            lowers[j] = greater(lowers[j], own / vector_dot(judge->prices, rival, pairs));
    }
    if (!rule_is_unsplittable(judge->rivals->rule))
        accept(test, test->slots.at[i], found.upper);
    else if (lowers[i] <= bar(test))
        try_single_paths(test, i, SINGLE_EFFORT_USUAL);
}

void judge_pairwise(Judge *judge, Among among, Question question, Proof *proof)
{
    static void (*const trials[])(Test *, int) = {try_cheaply, try_exactly};
    Test test = {.judge = judge, .question = question, .proof = proof};
    list_rivals(&test, among);
    int count = test.slots.count, *order = NEW(int, count);
    for (int trial = 0; trial < LENGTH(trials) && proof->upper > question.enough; trial++) {
        sort_ascending(test.lowers.at, count, order);
        for (int i = 0; i < count && proof->upper > question.enough; i++)
            if (test.lowers.at[order[i]] <= bar(&test) && !deadline_passed(question.deadline))
                trials[trial](&test, order[i]);
    }
    if (proof->upper > question.enough) {
        proof->lower = lesser(proof->upper, nextafter(question.hopeless, INFINITY));
        for (int i = 0; i < count; i++)
            proof->lower = lesser(proof->lower, test.lowers.at[i]);
    }
    free(order);
    free(test.slots.at);
    free(test.lowers.at);
}

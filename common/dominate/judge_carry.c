/*
 * The convex test under dynamic routing, cheapest proofs first. The lightest mix that matches the node sums
 * either weighs too much, or is tried with greedy routing. What is left goes to the routing engine, on the
 * graph of pairs, with a supply of cost 1 for each rival that the lengths call for.
 */
#include "dominate/judge_state.h"

#include "base/vector.h"
#include "flow/router.h"

typedef struct {
    Judge *judge;
    Among among;
    Question question;
    Proof *proof;
    Terms supplies; /* the slot and the weight of each */
} Test;

bool judge_try_mix(Judge *judge, const Terms *slots, double weight, const Paths *start, Proof *proof)
{
    const Rivals *rivals = judge->rivals;
    int pairs = rivals->series->width;
    double sum = 0;
    for (int i = 0; i < slots->count; i++)
        sum += slots->at[i].value;
    CLEAR(judge->capacity, pairs);
    for (int i = 0; i < slots->count; i++)
        vector_add(judge->capacity, slots->at[i].value / sum * weight, rivals_row(rivals, slots->at[i].index),
                   pairs);
    if (!greedy_route(judge->greedy, judge->capacity, judge->matrix, start, &judge->trial))
        return false;
    paths_load(&judge->trial, rivals->graph, judge->matrix, judge->load);
    double upper = weight * worst_ratio(judge->load, judge->capacity, pairs);
    if (upper < proof->upper) {
        proof_set_mix(proof, rivals, slots, upper);
        Paths spare = judge->paths;
        judge->paths = judge->trial;
        judge->trial = spare;
    }
    return true;
}

/* The weight to route on: what is enough, less its tolerance, so that chains of proofs stay within that. */
static double ample_weight(Question question)
{
    return question.enough / DOMINATED * (1 + TOLERANCE_ROUNDING);
}

/* Finds the rivals that judge->lengths call for, and takes the bound that they prove as a metric. */
static Leaders weigh(const Test *test, double least)
{
    Judge *judge = test->judge;
    int pairs = judge->rivals->series->width;
    pricer_all(judge->pricer, judge->lengths, judge->prices);
    double own = vector_dot(judge->prices, judge->matrix, pairs), worths[SCAN_BLOCK / 4];
    Leaders leaders = {0};
    for (int slot = among_from(test->among, 0), end; slot < test->among.end;
         slot = among_from(test->among, end)) {
        if (leaders.count && leaders.most >= own / test->question.hopeless)
            return leaders;
        end = among_block_end(test->among, slot, LENGTH(worths));
        for (int s = slot; s < end; s++)
            worths[s - slot] = vector_dot(judge->prices, rivals_row(judge->rivals, s), pairs);
        leaders_add(&leaders, worths, slot, end - slot, least);
    }
    if (own > test->proof->lower * leaders.most) {
        test->proof->lower = own / leaders.most;
        COPY(judge->weights, judge->prices, pairs);
        vector_scale(judge->weights, leaders.most > 0 ? 1 / leaders.most : 1, pairs);
    }
    return leaders;
}

static bool add_supply(Test *test, Router *router, int slot)
{
    for (int i = 0; i < test->supplies.count; i++)
        if (test->supplies.at[i].index == slot)
            return false;
    const double *row = rivals_row(test->judge->rivals, slot);
    Terms amounts = {0};
    for (int d = 0; d < test->judge->rivals->series->width; d++)
        PUSH(amounts, (Term){d, row[d]});
    router_add_supply(router, 1, INFINITY, &amounts);
    PUSH(test->supplies, (Term){slot, 0});
    free(amounts.at);
    return true;
}

/* Routes on the LP's mix, from the LP's paths. A little more weight makes up for its rounding. */
static void take_routing(Test *test, const Router *router, double weight)
{
    Terms mix = {0};
    for (int i = 0; i < test->supplies.count; i++)
        if (router_supply(router, i) > 0)
            PUSH(mix, (Term){test->supplies.at[i].index, router_supply(router, i)});
    router_paths(router, &test->judge->start);
    for (int step = 0; step < 4 && mix.count; step++)
        if (judge_try_mix(test->judge, &mix, weight * (1 + TOLERANCE_ROUNDING * pow(100, step)),
                          &test->judge->start, test->proof))
            break;
    free(mix.at);
}

static int extend(void *context, Router *router, bool *stop)
{
    Test *test = context;
    if (router_objective(router) <= test->question.enough)
        take_routing(test, router, greater(router_objective(router), ample_weight(test->question)));
    int added = 0;
    if (!question_is_answered(test->question, test->proof)) {
        COPY(test->judge->lengths, router_lengths(router), test->judge->rivals->series->width);
        Leaders leaders = weigh(test, 1 + 10 * TOLERANCE_ROUNDING);
        for (int i = 0; i < leaders.count; i++)
            added += add_supply(test, router, leaders.at[i].index);
    }
    *stop = question_is_answered(test->question, test->proof);
    return added;
}

static void solve(Test *test)
{
    Judge *judge = test->judge;
    Router *router = router_new(&judge->rivals->demands);
    router_add_matrix(router, judge->matrix);
    for (int i = 0; i < judge->on_features.mix.count; i++)
        add_supply(test, router, judge->on_features.mix.at[i].index);
    RouterGoal goal = router_goal(test->question.deadline);
    goal.extend = extend;
    goal.context = test;
    RouterStatus status = router_solve(router, &goal);
    if (status == ROUTER_INFEASIBLE && test->proof->lower > 1e9)
        test->proof->lower = INFINITY;
    if (router_has_solution(router) && !question_is_answered(test->question, test->proof)) {
        take_routing(test, router, router_objective(router));
        weigh(test, INFINITY);
    }
    free(test->supplies.at);
    router_free(router);
}

/* Tries the mix that suits the node sums best. */
static void try_node_sums(Test *test, Among among)
{
    Judge *judge = test->judge;
    const Proof *sums = &judge->on_features;
    judge_features(judge, among, (Question){0, test->question.hopeless, test->question.deadline});
    if (sums->upper <= test->question.hopeless && sums->mix.count)
        judge_try_mix(judge, &sums->mix,
                      greater(sums->upper * (1 + TOLERANCE_ROUNDING), ample_weight(test->question)), NULL,
                      test->proof);
}

void judge_carry(Judge *judge, Among among, Question question, Proof *proof)
{
    Test test = {judge, among, question, proof, {0}};
    if (among.first > 0 && among.resume < among.end)
        try_node_sums(&test, among_first(among.first));
    if (question_is_answered(question, proof))
        return;
    try_node_sums(&test, among);
    proof->lower = judge->on_features.lower;
    if (!question_is_answered(question, proof) && !deadline_passed(question.deadline))
        solve(&test);
}

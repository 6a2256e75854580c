/*
 * The convex test under dynamic routing, cheapest proofs first. The lightest mix that matches the node sums
 * either weighs too much, or is tried with greedy routing. Balancing then settles all but the close cases.
 * Those go to the routing engine, on the graph of pairs, with a supply of cost 1 for each rival that the
 * lengths call for.
 */
#include "dominate/judge_state.h"

#include "base/vector.h"
#include "routing/rmp.h"

/* Balancing first aims this far below the weight that is enough, and closes in as its bound allows. */
#define MARGIN 5e-3
#define CLOSING 0.7

/* Until the LP's bound is this share of its objective, new paths gain more than new rivals. */
#define NEARLY_ROUTED 0.99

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

double judge_set_metric(Judge *judge, const double *lengths)
{
    const Graph *graph = judge->rivals->graph;
    const int *order = pricer_order(judge->pricer);
    for (int a = 0; a < graph->arc_count; a++)
        judge->arc_lengths[a] = lengths[graph->arcs[a].lane];
    for (int i = 0; i < graph->link_count; i++) {
        const GraphLink *pair = &graph->links[order[i]];
        if (i == 0 || pair->a != graph->links[order[i - 1]].a)
            shortest_tree(&judge->shortest, judge->arc_lengths, pair->a, -1);
        judge->prices[order[i]] = judge->shortest.distance[pair->b];
    }
    return vector_dot(judge->prices, judge->matrix, judge->rivals->series->width);
}

Leaders judge_weigh(Judge *judge, Among among, double own, double least, Question question, Proof *proof)
{
    int pairs = judge->rivals->series->width;
    double worths[SCAN_BLOCK / 4];
    Leaders leaders = {0};
    for (int slot = among_from(among, 0), end; slot < among.end; slot = among_from(among, end)) {
        if (leaders.count && leaders.most >= own / question.hopeless)
            return leaders;
        end = among_block_end(among, slot, LENGTH(worths));
        for (int s = slot; s < end; s++)
            worths[s - slot] = vector_dot(judge->prices, rivals_row(judge->rivals, s), pairs);
        leaders_add(&leaders, worths, slot, end - slot, least);
    }
    if (own > proof->lower * leaders.most) {
        proof->lower = own / leaders.most;
        COPY(judge->weights, judge->prices, pairs);
        vector_scale(judge->weights, leaders.most > 0 ? 1 / leaders.most : 1, pairs);
    }
    return leaders;
}

static Leaders weigh(const Test *test, double own, double least)
{
    return judge_weigh(test->judge, test->among, own, least, test->question, test->proof);
}

static bool add_supply(Test *test, RestrictedMaster *rmp, int slot)
{
    for (int i = 0; i < test->supplies.count; i++)
        if (test->supplies.at[i].index == slot)
            return false;
    const double *row = rivals_row(test->judge->rivals, slot);
    Terms amounts = {0};
    for (int d = 0; d < test->judge->rivals->series->width; d++)
        PUSH(amounts, (Term){d, row[d]});
    rmp_add_supply(rmp, 1, INFINITY, &amounts);
    PUSH(test->supplies, (Term){slot, 0});
    free(amounts.at);
    return true;
}

/* Routes on the LP's mix, from the LP's paths. A little more weight makes up for its rounding. */
static void take_routing(Test *test, const RestrictedMaster *rmp, double weight)
{
    Terms mix = {0};
    for (int i = 0; i < test->supplies.count; i++)
        if (rmp_supply(rmp, i) > 0)
            PUSH(mix, (Term){test->supplies.at[i].index, rmp_supply(rmp, i)});
    rmp_paths(rmp, &test->judge->start);
    for (int step = 0; step < 4 && mix.count; step++)
        if (judge_try_mix(test->judge, &mix, weight * (1 + TOLERANCE_ROUNDING * pow(100, step)),
                          &test->judge->start, test->proof))
            break;
    free(mix.at);
}

static int extend(void *context, RestrictedMaster *rmp, bool *stop)
{
    Test *test = context;
    if (rmp_objective(rmp) <= test->question.enough)
        take_routing(test, rmp, greater(rmp_objective(rmp), ample_weight(test->question)));
    int added = 0;
    double own = judge_set_metric(test->judge, rmp_lengths(rmp));
    bool needs_rivals = own > test->question.hopeless || own > NEARLY_ROUTED * rmp_objective(rmp);
    if (needs_rivals && !question_is_answered(test->question, test->proof)) {
        Leaders leaders = weigh(test, own, 1 + 10 * TOLERANCE_ROUNDING);
        for (int i = 0; i < leaders.count; i++)
            added += add_supply(test, rmp, leaders.at[i].index);
    }
    *stop = question_is_answered(test->question, test->proof);
    return added;
}

/* The balanced routing as a whole, to start from, and then each of its paths. */
static void suggest_paths(Judge *judge, RestrictedMaster *rmp)
{
    balance_paths(judge->balance, &judge->start);
    rmp_suggest(rmp, &judge->start);
    for (int i = 0; i < judge->start.list.count; i++) {
        const Path *path = &judge->start.list.at[i];
        paths_clear(&judge->trial);
        paths_add(&judge->trial, path->commodity, 1, path_arcs(&judge->start, path), path->hops);
        rmp_suggest(rmp, &judge->trial);
    }
}

static void solve(Test *test, const Terms *mix)
{
    Judge *judge = test->judge;
    RestrictedMaster *rmp = rmp_new(&judge->rivals->demands);
    rmp_add_matrix(rmp, judge->matrix);
    for (int i = 0; i < mix->count; i++)
        if (mix->at[i].value > 0)
            add_supply(test, rmp, mix->at[i].index);
    if (judge->balance && mix == &judge->balance->mix)
        suggest_paths(judge, rmp);
    RmpGoal goal = rmp_goal(test->question.deadline);
    goal.extend = extend;
    goal.context = test;
    RmpStatus status = rmp_solve(rmp, &goal);
    if (status == RMP_INFEASIBLE && test->proof->lower > 1e9)
        test->proof->lower = INFINITY;
    if (rmp_has_solution(rmp) && !question_is_answered(test->question, test->proof)) {
        take_routing(test, rmp, rmp_objective(rmp));
        weigh(test, judge_set_metric(judge, rmp_lengths(rmp)), INFINITY);
    }
    free(test->supplies.at);
    rmp_free(rmp);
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

/* About as much work as the LP would be. */
static int most_sweeps(int pairs)
{
    return (int)lesser(300 + 0.01 * pairs * pairs, 20000);
}

/* Other rivals are looked at only once the lengths prove that those in the mix will not do. */
static void try_balancing(Test *test)
{
    Judge *judge = test->judge;
    Balance *balance = judge->balance;
    double enough = test->question.enough, weight = ample_weight(test->question), aim = weight * (1 - MARGIN);
    balance_start(balance, judge->matrix, &judge->on_features.mix, aim);
    for (int sweeps = 0, batch = 2; sweeps < most_sweeps(balance->pairs) && test->proof->upper > enough &&
                                    test->proof->lower <= enough &&
                                    !deadline_passed(test->question.deadline);) {
        for (int i = 0; i < batch; i++, sweeps++)
            balance_sweep(balance);
        double own = judge_set_metric(judge, balance->length),
               best = balance_best_worth(balance, judge->prices);
        if (own > best * enough) {
            Leaders leaders = weigh(test, own, best * (1 + TOLERANCE_ROUNDING));
            for (int i = 0; i < leaders.count; i++)
                balance_offer(balance, leaders.at[i].index);
            batch = 2 + (sweeps < 2000 ? sweeps / 32 : 62);
            continue;
        }
        balance_paths(balance, &judge->start);
        judge_try_mix(judge, &balance->mix, weight, &judge->start, test->proof);
        batch += batch < 8 + sweeps / 8 && batch < 64 ? 2 : 0;
        if (own > 0 && balance_has_settled(balance, aim, own / best)) {
            aim += CLOSING * (own / best - aim);
            balance_reweigh(balance, aim);
        }
    }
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
    const Terms *mix = &judge->on_features.mix;
    if (!question_is_answered(question, proof) && judge->balance && mix->count) {
        /* Where the factor itself is wanted, the bound from the node sums is often all of it. */
        double aim = proof->lower > question.enough ? proof->lower * DOMINATED : question.enough;
        try_balancing(&(Test){judge, among, question_whether(aim, question.deadline), proof, {0}});
        mix = &judge->balance->mix;
    }
    if (!question_is_answered(question, proof) && !judge_range_is_wide(judge) &&
        !deadline_passed(question.deadline))
        solve(&test, mix);
    if (!question_is_answered(question, proof) && !deadline_passed(question.deadline))
        judge_scaled(judge, among, mix, question, proof);
}

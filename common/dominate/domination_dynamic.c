/*
 * The convex test under dynamic routing, cheapest proofs first. The lightest mix that matches the node sums
 * either weighs too much, or is tried with greedy routing. Balancing then settles all but the close cases.
 * Those go to an LP over metrics if the network is small, and otherwise to column generation on the graph of
 * pairs, with a supply of cost 1 for each candidate that the lengths call for.
 */
#include "dominate/domination_state.h"

#include "base/vector.h"
#include "routing/rmp.h"

/* A mix that matches the node sums at this share of the target mostly leaves room for greedy routing. */
#define ROOMY 0.85

/* Balancing first aims this far below the target, and closes in as its bound allows. */
#define MARGIN 5e-3
#define CLOSING 0.7

/* Until the LP's bound is this share of its objective, new paths gain more than new candidates. */
#define NEARLY_ROUTED 0.99

typedef struct {
    DominationTest *test;
    SlotRange among;
    DominationQuery query;
    DominationProof *proof;
    Terms supplies; /* the slot and the weight of each */
} DynamicRun;

bool domination_try_mix(DominationTest *test, const Terms *slots, double weight, const Paths *start,
                        DominationProof *proof)
{
    const Candidates *candidates = test->candidates;
    int pairs = candidates->series->width;
    double sum = 0;
    for (int i = 0; i < slots->count; i++)
        sum += slots->at[i].value;
    CLEAR(test->capacity, pairs);
    for (int i = 0; i < slots->count; i++)
        vector_add(test->capacity, slots->at[i].value / sum * weight,
                   candidates_row(candidates, slots->at[i].index), pairs);
    if (!greedy_route(test->greedy, test->capacity, test->matrix, start, &test->trial))
        return false;
    paths_load(&test->trial, &candidates->graph, test->matrix, test->load);
    double upper = weight * worst_ratio(test->load, test->capacity, pairs);
    if (upper < proof->upper) {
        proof_set_mix(proof, candidates, slots, upper);
        Paths spare = test->paths;
        test->paths = test->trial;
        test->trial = spare;
    }
    return true;
}

void domination_take_detours(DominationTest *test, const Terms *slots, const double *moved,
                             DominationProof *proof)
{
    int pairs = test->candidates->series->width;
    double weight = 0;
    vector_add(test->load, -1 - TOLERANCE_ROUNDING, moved, pairs);
    CLEAR(test->capacity, pairs);
    for (int i = 0; i < slots->count; i++) {
        weight += slots->at[i].value;
        vector_add(test->capacity, slots->at[i].value, candidates_row(test->candidates, slots->at[i].index),
                   pairs);
    }
    double upper = weight * worst_ratio(test->load, test->capacity, pairs);
    if (upper < proof->upper) {
        proof_set_mix(proof, test->candidates, slots, upper);
        paths_clear(&test->paths);
    }
}

/* The weight to route on: the target, less its tolerance, so that chains of proofs stay within that. */
static double ample_weight(DominationQuery query)
{
    return query.target / DOMINATED * (1 + TOLERANCE_ROUNDING);
}

double domination_set_metric(DominationTest *test, const double *lengths)
{
    const Graph *graph = &test->candidates->graph;
    const int *order = pricer_order(test->pricer);
    for (int a = 0; a < graph->arc_count; a++)
        test->arc_lengths[a] = lengths[graph->arcs[a].lane];
    for (int i = 0; i < graph->link_count; i++) {
        const GraphLink *pair = &graph->links[order[i]];
        if (i == 0 || pair->a != graph->links[order[i - 1]].a)
            shortest_tree(&test->shortest, test->arc_lengths, pair->a, -1);
        test->prices[order[i]] = test->shortest.distance[pair->b];
    }
    return vector_dot(test->prices, test->matrix, test->candidates->series->width);
}

TopCandidates domination_price(DominationTest *test, SlotRange among, double own, double least,
                               DominationQuery query, DominationProof *proof)
{
    int pairs = test->candidates->series->width;
    PricingQuery pricing = pricing_query(test->prices, among, least, own / query.cutoff);
    pricing.on_pairs = true;
    TopCandidates top = candidates_price(test->candidates, pricing, &test->score_weights);
    if (top.complete && own > proof->lower * top.most) {
        proof->lower = own / top.most;
        COPY(test->weights, test->prices, pairs);
        vector_scale(test->weights, top.most > 0 ? 1 / top.most : 1, pairs);
    }
    return top;
}

static TopCandidates weigh(const DynamicRun *run, double own, double least)
{
    return domination_price(run->test, run->among, own, least, run->query, run->proof);
}

static bool add_supply(DynamicRun *run, RestrictedMaster *rmp, int slot)
{
    for (int i = 0; i < run->supplies.count; i++)
        if (run->supplies.at[i].index == slot)
            return false;
    const double *row = candidates_row(run->test->candidates, slot);
    Terms amounts = {0};
    for (int d = 0; d < run->test->candidates->series->width; d++)
        PUSH(amounts, (Term){d, row[d]});
    rmp_add_supply(rmp, 1, INFINITY, &amounts);
    PUSH(run->supplies, (Term){slot, 0});
    free(amounts.at);
    return true;
}

/* Routes on the LP's mix, from the LP's paths. A little more weight makes up for its rounding. */
static void take_routing(DynamicRun *run, const RestrictedMaster *rmp, double weight)
{
    Terms mix = {0};
    for (int i = 0; i < run->supplies.count; i++)
        if (rmp_supply(rmp, i) > 0)
            PUSH(mix, (Term){run->supplies.at[i].index, rmp_supply(rmp, i)});
    rmp_paths(rmp, &run->test->start);
    for (int step = 0; step < 4 && mix.count; step++)
        if (domination_try_mix(run->test, &mix, weight * (1 + TOLERANCE_ROUNDING * pow(100, step)),
                               &run->test->start, run->proof))
            break;
    free(mix.at);
}

static int extend(void *context, RestrictedMaster *rmp, bool *stop)
{
    DynamicRun *run = context;
    if (rmp_objective(rmp) <= run->query.target)
        take_routing(run, rmp, greater(rmp_objective(rmp), ample_weight(run->query)));
    int added = 0;
    double own = domination_set_metric(run->test, rmp_lengths(rmp));
    bool needs_candidates = own > run->query.cutoff || own > NEARLY_ROUTED * rmp_objective(rmp);
    if (needs_candidates && !query_is_answered(run->query, run->proof)) {
        TopCandidates top = weigh(run, own, 1 + 10 * TOLERANCE_ROUNDING);
        for (int i = 0; i < top.count; i++)
            added += add_supply(run, rmp, top.at[i].index);
    }
    *stop = query_is_answered(run->query, run->proof);
    return added;
}

/* The balanced routing as a whole, to start from, and then each of its paths. */
static void suggest_paths(DominationTest *test, RestrictedMaster *rmp)
{
    balance_paths(test->balance, &test->start);
    rmp_suggest(rmp, &test->start);
    for (int i = 0; i < test->start.list.count; i++) {
        const Path *path = &test->start.list.at[i];
        paths_clear(&test->trial);
        paths_add(&test->trial, path->commodity, 1, path_arcs(&test->start, path), path->hops);
        rmp_suggest(rmp, &test->trial);
    }
}

static void solve(DynamicRun *run, const Terms *mix)
{
    DominationTest *test = run->test;
    RestrictedMaster *rmp = rmp_new(&test->candidates->demands);
    rmp_add_matrix(rmp, test->matrix);
    for (int i = 0; i < mix->count; i++)
        if (mix->at[i].value > 0)
            add_supply(run, rmp, mix->at[i].index);
    if (test->balance && mix == &test->balance->mix)
        suggest_paths(test, rmp);
    RmpGoal goal = rmp_goal(run->query.deadline);
    goal.extend = extend;
    goal.context = run;
    RmpStatus status = rmp_solve(rmp, &goal);
    if (status == RMP_INFEASIBLE && run->proof->lower > 1e9)
        run->proof->lower = INFINITY;
    if (rmp_has_solution(rmp) && !query_is_answered(run->query, run->proof)) {
        take_routing(run, rmp, rmp_objective(rmp));
        weigh(run, domination_set_metric(test, rmp_lengths(rmp)), INFINITY);
    }
    free(run->supplies.at);
    rmp_free(rmp);
}

/* Tries the mix that suits the node sums best, or the first that is light enough. */
static void try_node_sums(DynamicRun *run, SlotRange among, double light_enough)
{
    DominationTest *test = run->test;
    const DominationProof *sums = &test->on_features;
    domination_features(test, among, (DominationQuery){light_enough, run->query.cutoff, run->query.deadline});
    if (sums->upper <= run->query.cutoff && sums->mix.count)
        domination_try_mix(test, &sums->mix,
                           greater(sums->upper * (1 + TOLERANCE_ROUNDING), ample_weight(run->query)), NULL,
                           run->proof);
}

/* Whoever asks for the factor itself may want its paths, which that LP does not give. */
static bool suits_triangles(const DominationTest *test, DominationQuery query)
{
    return test->balance && test->balance->pairs <= TRIANGLES_MOST_PAIRS && query.target > 0;
}

/* A part of the work that the LP would be. */
static int sweeps_before_lp(const DominationTest *test, DominationQuery query)
{
    double pairs = test->balance->pairs;
    return (int)(suits_triangles(test, query) ? 8 + 0.001 * pairs * pairs
                                              : lesser(300 + 0.01 * pairs * pairs, 20000));
}

/* Other candidates are looked at only once the lengths prove that those in the mix will not do. */
static void try_balancing(DynamicRun *run, int most_sweeps)
{
    DominationTest *test = run->test;
    Balance *balance = test->balance;
    double target = run->query.target, weight = ample_weight(run->query), aim = weight * (1 - MARGIN);
    balance_start(balance, test->matrix, &test->on_features.mix, aim);
    for (int sweeps = 0, batch = 2; sweeps < most_sweeps && run->proof->upper > target &&
                                    run->proof->lower <= target && !deadline_passed(run->query.deadline);) {
        for (int i = 0; i < batch; i++, sweeps++)
            balance_sweep(balance);
        double own = domination_set_metric(test, balance->length),
               best = balance_best_score(balance, test->prices);
        if (own > best * target) {
            TopCandidates top = weigh(run, own, best * (1 + TOLERANCE_ROUNDING));
            for (int i = 0; i < top.count; i++)
                balance_offer(balance, top.at[i].index);
            batch = 2 + (sweeps < 2000 ? sweeps / 32 : 62);
            continue;
        }
        balance_paths(balance, &test->start);
        domination_try_mix(test, &balance->mix, weight, &test->start, run->proof);
        batch += batch < 8 + sweeps / 8 && batch < 64 ? 2 : 0;
        if (own > 0 && balance_has_settled(balance, aim, own / best)) {
            aim += CLOSING * (own / best - aim);
            balance_reweigh(balance, aim);
        }
    }
}

void domination_dynamic(DominationTest *test, SlotRange among, DominationQuery query, DominationProof *proof)
{
    DynamicRun run = {test, among, query, proof, {0}};
    if (among.first > 0 && among.resume < among.end)
        try_node_sums(&run, slots_first(among.first), ROOMY * query.target);
    if (query_is_answered(query, proof))
        return;
    try_node_sums(&run, among, 0);
    proof->lower = test->on_features.lower;
    const Terms *mix = &test->on_features.mix;
    if (!query_is_answered(query, proof) && test->balance && mix->count) {
        /* Where the factor itself is wanted, the bound from the node sums is often all of it. */
        double aim = proof->lower > query.target ? proof->lower * DOMINATED : query.target;
        try_balancing(&(DynamicRun){test, among, query_whether(aim, query.deadline), proof, {0}},
                      sweeps_before_lp(test, query));
        mix = &test->balance->mix;
    }
    if (!query_is_answered(query, proof) && mix != &test->on_features.mix && suits_triangles(test, query))
        domination_triangles(test, among, mix, query, proof);
    if (!query_is_answered(query, proof) && !domination_range_is_wide(test) &&
        !deadline_passed(query.deadline))
        solve(&run, mix);
    if (!query_is_answered(query, proof) && !deadline_passed(query.deadline))
        domination_scaled(test, among, mix, query, proof);
}

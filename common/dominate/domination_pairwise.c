/* One candidate at a time. Features rule most out; the rest are tried best first, cheap tests first. */
#include "dominate/domination_state.h"

#include "base/sort.h"
#include "base/vector.h"
#include "routing/congestion.h"

typedef struct {
    DominationTest *test;
    DominationQuery query;
    DominationProof *proof;
    Ints slots;
    Reals lowers; /* of the factor with each of those */
} PairwiseRun;

/* A candidate whose factor is above this is of no use. */
static double bar(const PairwiseRun *run)
{
    return lesser(run->query.cutoff, run->proof->upper);
}

static void accept(PairwiseRun *run, int slot, double upper)
{
    Term only = {slot, 1};
    if (upper < run->proof->upper)
        proof_set_mix(run->proof, run->test->candidates, &(Terms){&only, 1, 1}, upper);
}

/* The least factor that the features allow, or the first value found above the bar. */
static double screen(const PairwiseRun *run, int slot, int *telling)
{
    const Candidates *candidates = run->test->candidates;
    const double *own = run->test->features, *other = candidates_features(candidates, slot);
    double worst = 0, limit = bar(run);
    for (int f = 0; f < candidates->feature_count && worst <= limit; f++) {
        if (own[f] > worst * other[f]) {
            worst = own[f] / other[f];
            *telling = worst > limit ? f : *telling;
        }
    }
    return worst;
}

/* Under static routing the features are the whole test. */
static void list_candidates(PairwiseRun *run, SlotRange among)
{
    const Candidates *candidates = run->test->candidates;
    const double *own = run->test->features;
    double total = vector_sum(run->test->matrix, candidates->series->width);
    int telling = 0; /* the feature that last ruled a candidate out */
    for (int slot = slots_from(among, 0); slot < among.end; slot = slots_from(among, slot + 1)) {
        double limit = bar(run);
        if (total > limit * candidates->total[slot] ||
            own[telling] > limit * score_table_at_most(&candidates->by_feature, slot, telling))
            continue;
        double lower = screen(run, slot, &telling);
        if (lower > limit || isinf(lower))
            continue;
        if (candidates->rule.routing == ROUTING_DYNAMIC) {
            PUSH(run->slots, slot);
            PUSH(run->lowers, lower);
        } else {
            accept(run, slot, lower);
        }
        if (run->proof->upper <= run->query.target)
            return;
    }
}

static void try_single_paths(PairwiseRun *run, int i, long effort)
{
    DominationTest *test = run->test;
    const double *candidate = candidates_row(test->candidates, run->slots.at[i]);
    int pairs = test->candidates->series->width;
    COPY(test->capacity, candidate, pairs);
    vector_scale(test->capacity, run->query.cutoff / (1 + TOLERANCE_LOAD), pairs);
    SingleAnswer answer = single_route(test->single, test->capacity, test->matrix, NULL, effort,
                                       run->query.deadline, &test->trial);
    if (answer == SINGLE_NO)
        run->lowers.at[i] = INFINITY;
    if (answer != SINGLE_YES)
        return;
    paths_load(&test->trial, &test->candidates->graph, test->matrix, test->load);
    accept(run, run->slots.at[i], worst_ratio(test->load, candidate, pairs));
}

/* Lengths of 2 where the candidate is too small and 1 elsewhere are a metric: a detour takes two links. */
static double detour_bound(const PairwiseRun *run, const double *candidate)
{
    const double *own = run->test->matrix;
    double needed = 0, offered = 0, limit = bar(run);
    for (int d = 0; d < run->test->candidates->series->width; d++) {
        double length = own[d] > limit * candidate[d] ? 2 : 1;
        needed += length * own[d];
        offered += length * candidate[d];
    }
    return needed / offered;
}

static void try_cheaply(PairwiseRun *run, int i)
{
    Term only = {run->slots.at[i], 1};
    double *lower = &run->lowers.at[i];
    *lower = greater(*lower, detour_bound(run, candidates_row(run->test->candidates, only.index)));
    if (*lower > bar(run))
        return;
    if (rule_is_unsplittable(run->test->candidates->rule))
        try_single_paths(run, i, SINGLE_EFFORT_GREEDY);
    else
        domination_try_mix(run->test, &(Terms){&only, 1, 1},
                           greater(*lower, run->query.target / DOMINATED) * (1 + TOLERANCE_ROUNDING), NULL,
                           run->proof);
}

/* The factor with one candidate and split routing. Leaves a metric in test->prices. */
static Congestion solve_split(const PairwiseRun *run, int slot)
{
    DominationTest *test = run->test;
    const Candidates *candidates = test->candidates;
    DominationQuery query = {run->query.target, bar(run), run->query.deadline};
    DominationProof proof = {0, INFINITY, {0}};
    CLEAR(test->prices, candidates->series->width);
    if (!domination_range_is_wide(test)) {
        RestrictedMaster *rmp = rmp_new(&candidates->demands);
        Congestion found = congestion_solve(rmp, &candidates->graph, candidates_row(candidates, slot),
                                            test->matrix, query.target, query.cutoff, query.deadline);
        proof = (DominationProof){found.lower, found.upper, {0}};
        domination_set_metric(test, rmp_bound_lengths(rmp));
        rmp_free(rmp);
    }
    if (!query_is_answered(query, &proof))
        domination_scaled(test, (SlotRange){0, slot, slot + 1, -1}, &(Terms){&(Term){slot, 1}, 1, 1}, query,
                          &proof);
    free(proof.mix.at);
    return (Congestion){proof.lower, proof.upper};
}

/* The metric that rules one candidate out is tried on all the others. */
static void try_exactly(PairwiseRun *run, int i)
{
    const DominationTest *test = run->test;
    int pairs = test->candidates->series->width;
    Congestion found = solve_split(run, run->slots.at[i]);
    double own = vector_dot(test->prices, test->matrix, pairs), *lowers = run->lowers.at;
    lowers[i] = greater(lowers[i], found.lower);
    for (int j = 0; j < run->slots.count && own > 0; j++) {
        const double *candidate = candidates_row(test->candidates, run->slots.at[j]);
        if (lowers[j] <= bar(run))
            lowers[j] = greater(lowers[j], own / vector_dot(test->prices, candidate, pairs));
    }
    if (!rule_is_unsplittable(test->candidates->rule))
        accept(run, run->slots.at[i], found.upper);
    else if (lowers[i] <= bar(run))
        try_single_paths(run, i, SINGLE_EFFORT_USUAL);
}

void domination_pairwise(DominationTest *test, SlotRange among, DominationQuery query, DominationProof *proof)
{
    static void (*const trials[])(PairwiseRun *, int) = {try_cheaply, try_exactly};
    PairwiseRun run = {.test = test, .query = query, .proof = proof};
    list_candidates(&run, among);
    int count = run.slots.count, *order = NEW(int, count);
    for (int trial = 0; trial < LENGTH(trials) && proof->upper > query.target; trial++) {
        sort_ascending(run.lowers.at, count, order);
        for (int i = 0; i < count && proof->upper > query.target; i++)
            if (run.lowers.at[order[i]] <= bar(&run) && !deadline_passed(query.deadline))
                trials[trial](&run, order[i]);
    }
    if (proof->upper > query.target) {
        proof->lower = lesser(proof->upper, nextafter(query.cutoff, INFINITY));
        for (int i = 0; i < count; i++)
            proof->lower = lesser(proof->lower, run.lowers.at[i]);
    }
    free(order);
    free(run.slots.at);
    free(run.lowers.at);
}

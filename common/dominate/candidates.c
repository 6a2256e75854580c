#include "dominate/candidates.h"

#include "base/vector.h"

/* A search that could end early still goes on for this many slots, since better candidates save rounds. */
enum { LEAST_SEEN_STATIC = 2048, LEAST_SEEN_DYNAMIC = 512 };

void candidates_describe(const Candidates *candidates, const double *values, double *features)
{
    const Network *network = candidates->network;
    if (candidates->rule.routing == ROUTING_STATIC) {
        COPY(features, values, candidates->feature_count);
        return;
    }
    int inward = network->undirected_demands ? 0 : network->nodes.count;
    CLEAR(features, candidates->feature_count);
    for (int d = 0; d < network->pairs.count; d++) {
        features[network->pairs.at[d].source] += values[d];
        features[inward + network->pairs.at[d].target] += values[d];
    }
}

static void describe_slot(Candidates *candidates, int slot, int matrix)
{
    const double *values = series_row(candidates->series, matrix);
    candidates->matrix[slot] = matrix;
    candidates->total[slot] = vector_sum(values, candidates->series->width);
    if (candidates->node_sums)
        candidates_describe(candidates, values,
                            candidates->node_sums + (size_t)slot * (size_t)candidates->feature_count);
    vector_raise(candidates->peak, candidates_features(candidates, slot), candidates->feature_count);
}

static bool tabulate_slot(Candidates *candidates, int slot)
{
    return score_table_put(&candidates->by_feature, slot, candidates_features(candidates, slot)) &&
           (!candidates->by_pair.codes ||
            score_table_put(&candidates->by_pair, slot, candidates_row(candidates, slot)));
}

static void tabulate(Candidates *candidates)
{
    score_table_free(&candidates->by_feature);
    score_table_free(&candidates->by_pair);
    candidates->by_feature = score_table_new(candidates->count, candidates->feature_count, candidates->peak);
    if (candidates->node_sums && !rule_is_pairwise(candidates->rule)) {
        double *envelope = series_envelope(candidates->series);
        candidates->by_pair = score_table_new(candidates->count, candidates->series->width, envelope);
        free(envelope);
    }
    for (int slot = 0; slot < candidates->count; slot++)
        tabulate_slot(candidates, slot);
}

void candidates_put(Candidates *candidates, int slot, int matrix)
{
    describe_slot(candidates, slot, matrix);
    if (!tabulate_slot(candidates, slot))
        tabulate(candidates);
}

Candidates *candidates_new(const Network *network, const Series *series, DominationRule rule,
                           const int *positions, int count)
{
    bool dynamic = rule.routing == ROUTING_DYNAMIC;
    int features = dynamic ? network->nodes.count * (network->undirected_demands ? 1 : 2) : series->width;
    size_t cells = (size_t)features * (size_t)count;
    Candidates *candidates = NEW(Candidates, 1);
    *candidates = (Candidates){.network = network,
                               .series = series,
                               .rule = rule,
                               .graph = graph_of_pairs(network),
                               .count = count,
                               .feature_count = features,
                               .matrix = NEW(int, count),
                               .total = NEW(double, count),
                               .node_sums = dynamic ? NEW(double, cells) : NULL,
                               .peak = NEW(double, features)};
    candidates->demands = demands_of_pairs(&candidates->graph, network);
    for (int slot = 0; slot < count; slot++)
        describe_slot(candidates, slot, positions ? positions[slot] : slot);
    tabulate(candidates);
    return candidates;
}

void candidates_free(Candidates *candidates)
{
    if (!candidates)
        return;
    score_table_free(&candidates->by_feature);
    score_table_free(&candidates->by_pair);
    demands_free(&candidates->demands);
    graph_free(&candidates->graph);
    free(candidates->matrix);
    free(candidates->total);
    free(candidates->node_sums);
    free(candidates->peak);
    free(candidates);
}

/* A candidate must score more than this to be listed. */
static double entry_score(const TopCandidates *top, double least)
{
    return top->count == TOP_COUNT ? top->at[TOP_COUNT - 1].value : least;
}

static void top_add(TopCandidates *top, Term scored, double least)
{
    top->most = greater(top->most, scored.value);
    if (scored.value <= entry_score(top, least))
        return;
    int place = top->count < TOP_COUNT ? top->count++ : TOP_COUNT - 1;
    for (; place > 0 && top->at[place - 1].value < scored.value; place--)
        top->at[place] = top->at[place - 1];
    top->at[place] = scored;
}

/* The table's bound stands in for a score that is surely high enough to be listed. */
static double score(const Candidates *candidates, const PricingQuery *query, const ScoreWeights *room,
                    int slot)
{
    if (!query->exact && score_at_least(room, slot) > query->least)
        return score_at_most(room, slot);
    if (query->on_pairs)
        return vector_dot(query->weights, candidates_row(candidates, slot), candidates->series->width);
    return vector_dot(query->weights, candidates_features(candidates, slot), candidates->feature_count);
}

static void price_slots(const Candidates *candidates, const PricingQuery *query, ScoreWeights *room,
                        int first, int end, TopCandidates *top)
{
    for (int block = first - first % SCORE_BLOCK; block < end; block += SCORE_BLOCK) {
        uint64_t found = score_search(room, entry_score(top, query->least), &block, end);
        for (; found; found &= found - 1) {
            int slot = block + __builtin_ctzll(found);
            if (slot >= first && slot < end && slot != query->among.skip)
                top_add(top, (Term){slot, score(candidates, query, room, slot)}, query->least);
        }
    }
}

TopCandidates candidates_price(const Candidates *candidates, PricingQuery query, ScoreWeights *room)
{
    TopCandidates top = {.most = query.least};
    SlotRange among = query.among;
    int least_seen = candidates->node_sums ? LEAST_SEEN_DYNAMIC : LEAST_SEEN_STATIC;
    score_weights_set(room, query.on_pairs ? &candidates->by_pair : &candidates->by_feature, query.weights);
    for (int slot = slots_from(among, 0), end; slot < among.end; slot = slots_from(among, end)) {
        if (top.count && top.most >= query.decisive)
            return top;
        end = slot < among.first ? among.first : among.end;
        end = end - slot > least_seen ? slot - slot % SCORE_BLOCK + least_seen : end;
        price_slots(candidates, &query, room, slot, end, &top);
    }
    top.complete = true;
    return top;
}

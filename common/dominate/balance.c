#include "dominate/balance.h"

#include "base/vector.h"

#define MOST_DETOURS 2e7
#define LEAST_SIZE 1e-4 /* of a pair, as a share of the mean */

Balance *balance_new(const Candidates *candidates)
{
    const Network *network = candidates->network;
    int nodes = network->nodes.count, pairs = network->pairs.count;
    if ((double)nodes * greater(nodes, pairs) > MOST_DETOURS)
        return NULL;
    Balance *balance = NEW(Balance, 1);
    *balance = (Balance){.length = NEW(double, pairs + 1),
                         .candidates = candidates,
                         .nodes = nodes,
                         .pairs = pairs,
                         .from = NEW(int, nodes *nodes),
                         .to = NEW(int, nodes *nodes),
                         .detours = NEW(double, pairs *nodes),
                         .earlier_detours = NEW(double, pairs *nodes),
                         .moved = NEW(double, pairs),
                         .over = NEW(double, pairs + 1),
                         .per_size = NEW(double, pairs),
                         .change = NEW(double, pairs)};
    balance->length[pairs] = INFINITY;
    for (int i = 0; i < nodes * nodes; i++)
        balance->from[i] = balance->to[i] = pairs;
    for (int a = 0; a < candidates->graph.arc_count; a++) {
        const Arc *arc = &candidates->graph.arcs[a];
        balance->from[arc->tail * nodes + arc->head] = balance->to[arc->head * nodes + arc->tail] = arc->lane;
    }
    return balance;
}

void balance_free(Balance *balance)
{
    if (!balance)
        return;
    void *arrays[] = {balance->mix.at,
                      balance->length,
                      balance->from,
                      balance->to,
                      balance->detours,
                      balance->moved,
                      balance->over,
                      balance->per_size,
                      balance->change,
                      balance->earlier_detours,
                      balance->earlier_weights.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(balance);
}

static inline void add_load(Balance *balance, int d, double amount)
{
    balance->over[d] += amount;
    balance->length[d] = greater(0, balance->over[d]) * balance->per_size[d];
}

static void add_weight(Balance *balance, Term *term, double weight)
{
    term->value += weight;
    vector_add(balance->over, -weight, candidates_row(balance->candidates, term->index), balance->pairs);
}

static void update_lengths(Balance *balance)
{
    for (int d = 0; d < balance->pairs; d++)
        add_load(balance, d, 0);
}

void balance_reweigh(Balance *balance, double weight)
{
    double sum = 0;
    for (int i = 0; i < balance->mix.count; i++)
        sum += balance->mix.at[i].value;
    for (int i = 0; i < balance->mix.count; i++)
        add_weight(balance, &balance->mix.at[i], balance->mix.at[i].value * (weight / sum - 1));
    update_lengths(balance);
    balance->streak = 0;
}

void balance_offer(Balance *balance, int slot)
{
    PUSH(balance->mix, (Term){slot, 0});
    PUSH(balance->earlier_weights, 0);
}

void balance_start(Balance *balance, const double *matrix, const Terms *mix, double weight)
{
    int pairs = balance->pairs;
    double least = LEAST_SIZE * vector_sum(matrix, pairs) / pairs;
    balance->matrix = matrix;
    balance->mix.count = balance->earlier_weights.count = 0;
    balance->squares = INFINITY;
    CLEAR(balance->detours, pairs * balance->nodes);
    CLEAR(balance->earlier_detours, pairs * balance->nodes);
    CLEAR(balance->moved, pairs);
    CLEAR(balance->over, pairs);
    for (int i = 0; i < mix->count; i++) {
        balance_offer(balance, mix->at[i].index);
        add_weight(balance, &balance->mix.at[i], mix->at[i].value);
    }
    balance_reweigh(balance, weight);
    for (int d = 0; d < pairs; d++) {
        balance->per_size[d] = 1 / (matrix[d] - balance->over[d] + least);
        add_load(balance, d, matrix[d]);
    }
}

static void coast_pair(Balance *balance, int d, double momentum)
{
    const Pair *pair = &balance->candidates->network->pairs.at[d];
    int nodes = balance->nodes;
    const int *from = balance->from + pair->source * nodes, *to = balance->to + pair->target * nodes;
    double *detours = balance->detours + d * nodes, *earlier = balance->earlier_detours + d * nodes, all = 0;
    for (int v = 0; v < nodes; v++) {
        double step = greater(momentum * (detours[v] - earlier[v]), -detours[v]);
        earlier[v] = detours[v];
        detours[v] += step;
        balance->over[from[v]] += step;
        balance->over[to[v]] += step;
        all += step;
    }
    balance->over[d] -= all;
}

static void coast(Balance *balance, Term *heaviest)
{
    double momentum = balance->streak / (balance->streak + 3.0), all = 0;
    for (int d = 0; d < balance->pairs; d++)
        if (balance->moved[d] > 0)
            coast_pair(balance, d, momentum);
    for (int i = 0; i < balance->mix.count; i++) {
        Term *term = &balance->mix.at[i];
        double step = greater(momentum * (term->value - balance->earlier_weights.at[i]), -term->value);
        balance->earlier_weights.at[i] = term->value;
        if (term != heaviest && step != 0 && all + step <= heaviest->value) {
            add_weight(balance, term, step);
            all += step;
        }
    }
    add_weight(balance, heaviest, -all);
    update_lengths(balance);
}

static void sweep_pair(Balance *balance, int d)
{
    const Pair *pair = &balance->candidates->network->pairs.at[d];
    int nodes = balance->nodes;
    const int *from = balance->from + pair->source * nodes, *to = balance->to + pair->target * nodes;
    const double *length = balance->length, *per_size = balance->per_size;
    double *detours = balance->detours + d * nodes, moved = 0;
    for (int v = 0; v < nodes; v++) {
        double gain = length[d] - length[from[v]] - length[to[v]];
        if (gain <= 0 && detours[v] == 0)
            continue;
        double step = gain / (per_size[d] + per_size[from[v]] + per_size[to[v]]);
        step = greater(step, -detours[v]);
        moved += detours[v] += step;
        add_load(balance, d, -step);
        add_load(balance, from[v], step);
        add_load(balance, to[v], step);
    }
    balance->moved[d] = moved;
}

/* Moves weight between two candidates by a step of Newton's, in which pairs with room count a little too. */
static void shift_weight(Balance *balance, Term *to, Term *from)
{
    int pairs = balance->pairs;
    double *change = balance->change, curvature = 0;
    COPY(change, candidates_row(balance->candidates, to->index), pairs);
    vector_add(change, -1, candidates_row(balance->candidates, from->index), pairs);
    double slope = vector_dot(change, balance->length, pairs);
    if (slope == 0 || (slope > 0 ? from : to)->value == 0)
        return;
    for (int d = 0; d < pairs; d++)
        curvature += change[d] * change[d] * balance->per_size[d] * (0.1 + (balance->over[d] > 0));
    double step = greater(-to->value, lesser(from->value, slope / curvature));
    to->value += step;
    from->value -= step;
    for (int d = 0; d < pairs; d++)
        add_load(balance, d, -step * change[d]);
}

void balance_sweep(Balance *balance)
{
    Term *mix = balance->mix.at, *heaviest = mix;
    for (int i = 1; i < balance->mix.count; i++)
        heaviest = mix[i].value > heaviest->value ? &mix[i] : heaviest;
    coast(balance, heaviest);
    for (int i = balance->mix.count - 1; i >= 0; i--) {
        if (&mix[i] != heaviest)
            shift_weight(balance, &mix[i], heaviest);
        heaviest = mix[i].value > heaviest->value ? &mix[i] : heaviest;
    }
    for (int d = 0; d < balance->pairs; d++)
        if (balance->length[d] > 0 || balance->moved[d] > 0)
            sweep_pair(balance, d);
    double squares = vector_dot(balance->length, balance->over, balance->pairs);
    balance->streak = squares < balance->squares ? balance->streak + 1 : 0;
    balance->squares = squares;
}

bool balance_has_settled(const Balance *balance, double weight, double bound)
{
    return bound > weight + 0.5 * balance->squares / balance_best_score(balance, balance->length);
}

double balance_best_score(const Balance *balance, const double *lengths)
{
    double best = 0;
    for (int i = 0; i < balance->mix.count; i++)
        best =
            greater(best, vector_dot(lengths, candidates_row(balance->candidates, balance->mix.at[i].index),
                                     balance->pairs));
    return best;
}

void balance_paths(const Balance *balance, Paths *paths)
{
    const Graph *graph = &balance->candidates->graph;
    int nodes = balance->nodes;
    paths_clear(paths);
    for (int d = 0; d < balance->pairs; d++) {
        const GraphLink *link = &graph->links[d];
        double all = greater(balance->matrix[d], balance->moved[d]);
        if (balance->matrix[d] == 0)
            continue;
        if (balance->moved[d] < all)
            paths_add(paths, d, 1 - balance->moved[d] / all, &link->arc, 1);
        for (int v = 0; v < nodes && balance->moved[d] > 0; v++) {
            if (balance->detours[d * nodes + v] == 0)
                continue;
            int arcs[] = {graph_arc_from(graph, balance->from[link->a * nodes + v], link->a),
                          graph_arc_from(graph, balance->to[link->b * nodes + v], v)};
            paths_add(paths, d, balance->detours[d * nodes + v] / all, arcs, 2);
        }
    }
}

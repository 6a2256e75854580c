/* What the links of sink trees cost, and the pivots that change them. */
#include "design/sink_trees.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* An empty step's energy is below its cost by this share of the way to the step before. */
#define CREDIT 0.4

enum { MOST_STEPS = 4096 };

static void add_step(SinkTrees *trees, int e)
{
    const DesignProblem *problem = trees->problem;
    TreeLink *link = &trees->links[e];
    double per_load = 1 / (trees->scale * problem->states.at[0].utilization);
    CostStep last = link->steps.at[link->steps.count - 1];
    double cost =
        offers_cover(problem, e, (last.load + 1) * per_load * (1 + 4 * TOLERANCE_LOAD), trees->counts);
    link->complete = isinf(cost) || link->steps.count == MOST_STEPS;
    if (link->complete)
        return;
    double load = offers_capacity(problem, e, trees->counts) / per_load * (1 + TOLERANCE_LOAD / 2);
    if (cost <= last.cost && link->steps.count > 1)
        last = link->steps.at[--link->steps.count - 1];
    PUSH(link->steps, (CostStep){load, cost, CREDIT * (cost - last.cost) / (load - last.load)});
    trees->work += 300;
}

int sink_trees_step(SinkTrees *trees, int e, double load)
{
    TreeLink *link = &trees->links[e];
    int step = link->step;
    while (step > 0 && load <= link->steps.at[step - 1].load)
        step--;
    while (load > link->steps.at[step].load && (step + 1 < link->steps.count || !link->complete)) {
        if (step + 1 == link->steps.count)
            add_step(trees, e);
        else
            step++;
    }
    return step;
}

/* Beyond the last step the cost rises steeply, so that the search finds its way back. */
static inline double cost_at(const SinkTrees *trees, const CostStep *step, double load)
{
    return load <= step->load ? step->cost
                              : step->cost + trees->overload * (1 + 20 * (load - step->load) / load);
}

/* With these greatest loads on its two lanes. */
static inline double energy_of(SinkTrees *trees, int e, double one, double other)
{
    const TreeLink *link = &trees->links[e];
    double load = greater(one, other), paid = greater(load, link->prepaid);
    int at = link->step;
    if (paid > link->steps.at[at].load || (at > 0 && paid <= link->steps.at[at - 1].load))
        at = sink_trees_step(trees, e, paid);
    const CostStep *step = &link->steps.at[at];
    return cost_at(trees, step, paid) - step->credit * greater(0, step->load - paid) + link->price * load;
}

static inline double other_peak(const SinkTrees *trees, const Arc *arc)
{
    const GraphLink *link = &trees->graph->links[arc->link];
    return link->model == LINKS_BIDIRECTED ? trees->peak[2 * link->lane + 1 - arc->lane] : 0;
}

double sink_trees_load(const SinkTrees *trees, int e)
{
    const Arc *arc = &trees->graph->arcs[trees->graph->links[e].arc];
    return greater(trees->peak[arc->lane], other_peak(trees, arc));
}

void sink_trees_reprice(SinkTrees *trees, int e)
{
    TreeLink *link = &trees->links[e];
    const Arc *arc = &trees->graph->arcs[trees->graph->links[e].arc];
    double load = sink_trees_load(trees, e);
    link->step = sink_trees_step(trees, e, load);
    double cost = cost_at(trees, &link->steps.at[link->step], load) + link->price * load;
    double energy = energy_of(trees, e, trees->peak[arc->lane], other_peak(trees, arc));
    trees->cost += cost - link->cost;
    trees->energy += energy - link->energy;
    link->cost = cost;
    link->energy = energy;
}

/* The greatest of the lane's loads, were this multiple of the row added. */
static inline double peak_with(const SinkTrees *trees, int lane, double factor, const double *row)
{
    const double *load = sink_trees_lane(trees, lane);
    double most = load[0] + factor * row[0], other = 0;
    for (int t = 1; t < trees->width - 1; t += 2) {
        most = greater(load[t] + factor * row[t], most);
        other = greater(load[t + 1] + factor * row[t + 1], other);
    }
    return greater(most, other);
}

/* The change in the link's charge and fine, were this multiple of the row added to the lane. */
static inline double penalty_with(const SinkTrees *trees, const Arc *arc, double factor, const double *row)
{
    const TreeLink *link = &trees->links[arc->link];
    const double *load = sink_trees_lane(trees, arc->lane);
    double excess = 0;
    for (int t = 0; link->fine > 0 && t < trees->matrices.count; t++)
        excess += greater(0, load[t] + factor * row[t] - link->limit) - greater(0, load[t] - link->limit);
    return link->charge * factor * row[trees->width - 1] + link->fine * excess;
}

static inline double change_with(SinkTrees *trees, int a, double factor, const double *row)
{
    const Arc *arc = &trees->graph->arcs[a];
    trees->work += 50 + 2 * trees->width;
    return energy_of(trees, arc->link, peak_with(trees, arc->lane, factor, row), other_peak(trees, arc)) -
           trees->links[arc->link].energy + penalty_with(trees, arc, factor, row);
}

/* The arc gives up `own`, and the one that runs the other way takes the rest of `all`. */
static double change_by_turning(SinkTrees *trees, int a, const double *own, const double *all)
{
    const Arc *arc = &trees->graph->arcs[a], *back = &trees->graph->arcs[trees->reverse[a]];
    double times = arc->lane == back->lane ? 2 : 1;
    for (int t = 0; t < trees->width; t++)
        trees->row[t] = all[t] - times * own[t];
    if (arc->lane == back->lane)
        return change_with(trees, a, 1, trees->row);
    if (arc->link != back->link)
        return change_with(trees, a, -1, own) + change_with(trees, trees->reverse[a], 1, trees->row);
    trees->work += 60 + 5 * trees->width;
    return energy_of(trees, arc->link, peak_with(trees, arc->lane, -1, own),
                     peak_with(trees, back->lane, 1, trees->row)) -
           trees->links[arc->link].energy + penalty_with(trees, arc, -1, own) +
           penalty_with(trees, back, 1, trees->row);
}

int sink_trees_subtree(SinkTrees *trees, const int *next, int root)
{
    int count = 0;
    trees->stamp++;
    trees->queue[count++] = root;
    for (int i = 0; i < count; i++) {
        int v = trees->queue[i];
        trees->inside[v] = trees->stamp;
        for (int j = trees->in_start[v]; j < trees->in_start[v + 1]; j++) {
            int tail = trees->graph->arcs[trees->in[j]].tail;
            if (next[tail] == trees->in[j])
                trees->queue[count++] = tail;
        }
    }
    trees->work += 80 * count;
    return count;
}

static inline bool is_exit(const SinkTrees *trees, int tree, int root, int a)
{
    const Arc *arc = &trees->graph->arcs[a];
    const int *next = sink_tree(trees, tree);
    return trees->inside[arc->head] != trees->stamp && a != next[root] && trees->links[arc->link].usable &&
           (next[arc->head] >= 0 || arc->head == trees->list.at[tree].sink);
}

void sink_trees_exits(SinkTrees *trees, int tree, int root, Ints *arcs)
{
    const Graph *graph = trees->graph;
    int count = sink_trees_subtree(trees, sink_tree(trees, tree), root);
    for (int i = 0; i < count; i++)
        for (int j = graph->out_start[trees->queue[i]]; j < graph->out_start[trees->queue[i] + 1]; j++)
            if (is_exit(trees, tree, root, graph->out[j]))
                PUSH(*arcs, graph->out[j]);
}

/* The change if the traffic joins the tree at this node. Those of the old path have been priced. */
static double change_from(SinkTrees *trees, const int *next, int node, const double *traffic)
{
    int depth = 0, v = node;
    for (; trees->priced[v] != trees->stamp; v = trees->graph->arcs[next[v]].head)
        trees->stack[depth++] = v;
    while (depth > 0) {
        int child = trees->stack[--depth];
        trees->change[child] = trees->change[v] + change_with(trees, next[child], 1, traffic);
        trees->priced[v = child] = trees->stamp;
    }
    return trees->change[node];
}

/* The same for turning the path from this node of the subtree to its root. */
static double change_to(SinkTrees *trees, int tree, int node, const double *traffic)
{
    const int *next = sink_tree(trees, tree);
    int depth = 0, v = node;
    for (; trees->priced[v] != trees->stamp; v = trees->graph->arcs[next[v]].head)
        trees->stack[depth++] = v;
    while (depth > 0) {
        int child = trees->stack[--depth];
        trees->change[child] =
            trees->reverse[next[child]] < 0
                ? INFINITY
                : trees->change[v] +
                      change_by_turning(trees, next[child], sink_tree_flow(trees, tree, child), traffic);
        trees->priced[v = child] = trees->stamp;
    }
    return trees->change[node];
}

Pivot sink_trees_best_pivot(SinkTrees *trees, int tree, int root)
{
    const Graph *graph = trees->graph;
    const int *next = sink_tree(trees, tree);
    const double *traffic = sink_tree_flow(trees, tree, root);
    Pivot best = {tree, root, -1, INFINITY};
    int count = sink_trees_subtree(trees, next, root);
    double saved = trees->change[root] = 0;
    trees->priced[root] = trees->stamp;
    for (int v = root; next[v] >= 0;) {
        saved += change_with(trees, next[v], -1, traffic);
        v = graph->arcs[next[v]].head;
        trees->change[v] = saved;
        trees->priced[v] = trees->stamp;
    }
    for (int i = 0; i < count; i++) {
        int v = trees->queue[i];
        for (int j = graph->out_start[v]; j < graph->out_start[v + 1]; j++) {
            int a = graph->out[j];
            if (!is_exit(trees, tree, root, a))
                continue;
            double change = change_with(trees, a, 1, traffic);
            if (change + saved >= best.change && i > 0) /* turning a path seldom makes up for that */
                continue;
            change +=
                change_from(trees, next, graph->arcs[a].head, traffic) + change_to(trees, tree, v, traffic);
            if (change < best.change)
                best = (Pivot){tree, root, a, change};
        }
    }
    return best;
}

static void shift(SinkTrees *trees, int a, double factor, const double *row)
{
    const Arc *arc = &trees->graph->arcs[a];
    double *load = sink_trees_lane(trees, arc->lane);
    trees->peak[arc->lane] = peak_with(trees, arc->lane, factor, row);
    for (int t = 0; t < trees->width; t++)
        load[t] += factor * row[t];
    sink_trees_reprice(trees, arc->link);
    trees->energy += trees->links[arc->link].charge * factor * row[trees->width - 1];
    trees->work += 100 + 6 * trees->width;
}

/* Adds a multiple of the traffic to the path from one node up to another. */
static void shift_path(SinkTrees *trees, int tree, int from, int to, double factor, const double *traffic)
{
    const int *next = sink_tree(trees, tree);
    for (int v = from; v != to; v = trees->graph->arcs[next[v]].head) {
        double *flow = sink_tree_flow(trees, tree, v);
        for (int t = 0; t < trees->width; t++)
            flow[t] += factor * traffic[t];
        shift(trees, next[v], factor, traffic);
    }
}

static Pivot apply(SinkTrees *trees, Pivot pivot)
{
    const Arc *arcs = trees->graph->arcs;
    int *next = sink_tree(trees, pivot.tree), width = trees->width;
    int old = next[pivot.root], join = arcs[pivot.arc].head;
    double *traffic = trees->row, *carried = traffic + width;
    COPY(traffic, sink_tree_flow(trees, pivot.tree, pivot.root), width);
    trees->stamp++;
    for (int v = pivot.root; next[v] >= 0; v = arcs[next[v]].head)
        trees->priced[arcs[next[v]].head] = trees->stamp;
    while (trees->priced[join] != trees->stamp)
        join = arcs[next[join]].head;
    shift_path(trees, pivot.tree, arcs[old].head, join, -1, traffic);
    shift_path(trees, pivot.tree, arcs[pivot.arc].head, join, 1, traffic);
    COPY(carried, traffic, width);
    for (int arc = pivot.arc;;) {
        int v = arcs[arc].tail, up = next[v];
        double *flow = sink_tree_flow(trees, pivot.tree, v);
        shift(trees, up, -1, flow);
        shift(trees, arc, 1, carried);
        next[v] = arc;
        for (int t = 0; t < width; t++) {
            double rest = traffic[t] - flow[t];
            flow[t] = carried[t];
            carried[t] = rest;
        }
        if (v == pivot.root)
            break;
        arc = trees->reverse[up];
    }
    return (Pivot){pivot.tree, arcs[pivot.arc].tail, old, -pivot.change};
}

void sink_trees_pivot(SinkTrees *trees, Pivot pivot)
{
    Pivot inverse = apply(trees, pivot);
    PUSH(trees->undo, inverse);
}

void sink_trees_undo(SinkTrees *trees, int kept)
{
    while (trees->undo.count > kept)
        apply(trees, trees->undo.at[--trees->undo.count]);
}

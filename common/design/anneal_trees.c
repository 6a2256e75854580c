#include "design/anneal_trees.h"

#include "base/vector.h"

/* The first and last temperatures, in the mean cost of the links' top steps. */
#define HOT 0.2
#define COLD 0.02

/* The chances that a move empties its link, and that it opens another. */
#define CLOSING 0.2
#define OPENING 0.7

/* A move's first pass fines the excess this many times what it costs, and a second pass far more. */
#define SOFT_FINE 2
#define HARD_FINE 1e3

/* The share of the work that goes into single pivots, and their part of the temperature. */
#define PIVOT_TEMPERATURE 0.02
#define PIVOT_SHARE 0.3

enum { MOST_REPAIRS = 3 };

typedef struct {
    SinkTrees *trees;
    Random *random;
    int *steps; /* by link, before the move */
    Ints users, exits;
} Mover;

static bool chance(Mover *mover, double probability)
{
    return random_real(mover->random) < probability;
}

static bool has_traffic(const SinkTrees *trees, int tree, int node)
{
    return sink_tree(trees, tree)[node] >= 0 && sink_tree_flow(trees, tree, node)[trees->width - 1] > 0;
}

/* The end at which the tree's traffic enters the link, on a lane above the limit; or -1. */
static int entry_of(const SinkTrees *trees, int tree, int e, double limit)
{
    const GraphLink *link = &trees->graph->links[e];
    for (int a = link->arc; a <= link->arc + (link->model != LINKS_DIRECTED); a++) {
        const Arc *arc = &trees->graph->arcs[a];
        if (sink_tree(trees, tree)[arc->tail] == a && trees->peak[arc->lane] > limit &&
            has_traffic(trees, tree, arc->tail))
            return arc->tail;
    }
    return -1;
}

static void find_users(Mover *mover, int e, double limit)
{
    mover->users.count = 0;
    for (int tree = 0; tree < mover->trees->list.count; tree++)
        if (entry_of(mover->trees, tree, e, limit) >= 0)
            PUSH(mover->users, tree);
    random_shuffle(mover->random, mover->users.at, mover->users.count);
    mover->trees->work += 40 * mover->trees->list.count;
}

static bool improve_at(SinkTrees *trees, int tree, int node, double allowed)
{
    Pivot pivot = sink_trees_best_pivot(trees, tree, node);
    if (pivot.change < allowed)
        sink_trees_pivot(trees, pivot);
    return pivot.change < allowed;
}

/* Moves traffic off the link wherever that costs less than the fine. Returns whether the rest is within the
 * limit. */
static bool drain(Mover *mover, int e, double limit, double fine, double most_energy)
{
    SinkTrees *trees = mover->trees;
    TreeLink *link = &trees->links[e];
    link->limit = limit;
    link->fine = fine;
    find_users(mover, e, limit);
    for (int i = 0; i < mover->users.count && sink_trees_load(trees, e) > limit &&
                    trees->energy - link->energy < most_energy;
         i++) {
        int node = entry_of(trees, mover->users.at[i], e, limit);
        if (node >= 0)
            improve_at(trees, mover->users.at[i], node, 0);
    }
    link->fine = 0;
    return sink_trees_load(trees, e) <= limit;
}

/* What each unit above a lower step costs. */
static double excess_price(const SinkTrees *trees, int e, int step)
{
    const TreeLink *link = &trees->links[e];
    double load = sink_trees_load(trees, e);
    return (link->cost - link->price * load - link->steps.at[step].cost) / (load - link->steps.at[step].load);
}

/* Pays in advance for more capacity on a link that closes a cycle with this one. Returns that link, or -1. */
static int open_alternative(Mover *mover, int e, double limit)
{
    SinkTrees *trees = mover->trees;
    find_users(mover, e, limit);
    mover->exits.count = 0;
    if (mover->users.count)
        sink_trees_exits(trees, mover->users.at[0], entry_of(trees, mover->users.at[0], e, limit),
                         &mover->exits);
    if (mover->exits.count == 0)
        return -1;
    int other = trees->graph->arcs[mover->exits.at[random_below(mover->random, mover->exits.count)]].link;
    TreeLink *link = &trees->links[other];
    double wanted =
        greater(link->steps.at[link->step].load + 1,
                chance(mover, 0.5) ? sink_trees_load(trees, other) + sink_trees_load(trees, e) - limit : 0);
    int step = sink_trees_step(trees, other, wanted);
    link->prepaid = link->steps.at[step].load;
    sink_trees_reprice(trees, other);
    return other;
}

/* Tries to take back the steps up that the move has caused. */
static void repair(Mover *mover, int opened)
{
    SinkTrees *trees = mover->trees;
    int links = trees->graph->link_count, first = random_below(mover->random, links);
    for (int i = 0, repairs = 0; i < links && repairs < MOST_REPAIRS; i++) {
        int e = (first + i) % links, step = trees->links[e].step - 1, kept = trees->undo.count;
        if (step < mover->steps[e] || e == opened)
            continue;
        double energy = trees->energy;
        drain(mover, e, trees->links[e].steps.at[step].load, SOFT_FINE * excess_price(trees, e, step),
              INFINITY);
        if (trees->energy > energy)
            sink_trees_undo(trees, kept);
        repairs++;
    }
    trees->work += 10 * links;
}

/* A link whose load takes something to be bought, or -1. */
static int pick_link(Mover *mover)
{
    const SinkTrees *trees = mover->trees;
    for (int tries = 0; tries < trees->graph->link_count; tries++) {
        int e = random_below(mover->random, trees->graph->link_count);
        if (sink_trees_load(trees, e) > trees->links[e].steps.at[0].load)
            return e;
    }
    return -1;
}

static void exchange(Mover *mover, double allowed)
{
    SinkTrees *trees = mover->trees;
    int e = pick_link(mover);
    trees->work += 1000;
    if (e < 0)
        return;
    const TreeLink *link = &trees->links[e];
    int step = link->step - (sink_trees_load(trees, e) <= link->steps.at[link->step].load);
    if (chance(mover, CLOSING))
        step = random_below(mover->random, 2) ? 0 : random_below(mover->random, step + 1);
    double limit = link->steps.at[step].load, price = excess_price(trees, e, step);
    /* The other links may get dearer by twice the saving before the move is given up: repairs may win some
     * back. */
    double most = trees->energy + allowed, hopeless = most + link->cost - 2 * link->steps.at[step].cost;
    for (int f = 0; f < trees->graph->link_count; f++)
        mover->steps[f] = trees->links[f].step;
    int opened = chance(mover, OPENING) ? open_alternative(mover, e, limit) : -1;
    bool drained = drain(mover, e, limit, SOFT_FINE * price, hopeless) ||
                   drain(mover, e, limit, HARD_FINE * price, hopeless);
    if (drained)
        repair(mover, opened);
    if (opened >= 0) {
        trees->links[opened].prepaid = 0;
        sink_trees_reprice(trees, opened);
    }
    if (trees->energy > most)
        sink_trees_undo(trees, 0);
    trees->undo.count = 0;
}

/* A node without traffic changes nothing by itself, so it takes any way out: others may then follow it. */
static void pivot_at_random(Mover *mover, double allowed)
{
    SinkTrees *trees = mover->trees;
    int tree = random_below(mover->random, trees->list.count);
    int node = random_below(mover->random, trees->graph->node_count);
    trees->work += 100;
    if (has_traffic(trees, tree, node)) {
        improve_at(trees, tree, node, allowed);
    } else if (sink_tree(trees, tree)[node] >= 0) {
        mover->exits.count = 0;
        sink_trees_exits(trees, tree, node, &mover->exits);
        int arc = mover->exits.count ? mover->exits.at[random_below(mover->random, mover->exits.count)] : -1;
        int link = arc < 0 ? -1 : trees->graph->arcs[arc].link;
        if (arc >= 0 && trees->graph->arcs[arc].tail == node &&
            (sink_trees_load(trees, link) > 0 || chance(mover, 0.1)))
            sink_trees_pivot(trees, (Pivot){tree, node, arc, 0});
    }
    trees->undo.count = 0;
}

static void keep_if_best(TreeCooling *cooling, SinkTrees *trees)
{
    size_t size = (size_t)trees->list.count * (size_t)trees->graph->node_count;
    if (trees->cost >= cooling->best_cost)
        return;
    cooling->best_cost = trees->cost;
    COPY(cooling->best, trees->next, size);
    trees->work += (double)size;
}

void tree_cooling_start(TreeCooling *cooling, const SinkTrees *trees, double length, double heat)
{
    double sum = 0;
    int count = 0;
    for (const TreeLink *link = trees->links; link < trees->links + trees->graph->link_count; link++)
        if (link->step > 0) {
            sum += link->steps.at[link->step].cost - link->steps.at[link->step - 1].cost;
            count++;
        }
    double unit = count ? sum / count : 0;
    free(cooling->best);
    *cooling =
        (TreeCooling){trees->work,
                      length,
                      unit * COLD * pow(HOT / COLD, heat),
                      unit * COLD,
                      trees->cost,
                      CLONE(trees->next, (size_t)trees->list.count * (size_t)trees->graph->node_count)};
}

void tree_cooling_free(TreeCooling *cooling)
{
    free(cooling->best);
    *cooling = (TreeCooling){0};
}

bool tree_cooling_run(TreeCooling *cooling, SinkTrees *trees, Random *random, double work, Deadline deadline)
{
    Mover mover = {trees, random, NEW(int, trees->graph->link_count), {0}, {0}};
    double end = cooling->start + cooling->length, until = lesser(end, trees->work + work);
    while (trees->work < until && !deadline_passed(deadline)) {
        double cooled = (trees->work - cooling->start) / cooling->length, before = trees->work;
        double temperature = cooling->hot > 0 ? cooling->hot * pow(cooling->cold / cooling->hot, cooled) : 0;
        exchange(&mover, -temperature * log(1 - random_real(random)));
        keep_if_best(cooling, trees);
        for (double stop = trees->work + (trees->work - before) * PIVOT_SHARE / (1 - PIVOT_SHARE);
             trees->work < stop;)
            pivot_at_random(&mover, -PIVOT_TEMPERATURE * temperature * log(1 - random_real(random)));
        keep_if_best(cooling, trees);
    }
    free(mover.steps);
    free(mover.users.at);
    free(mover.exits.at);
    return trees->work >= end;
}

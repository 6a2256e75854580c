#include "design/tree.h"

#include <float.h>

#include "base/message.h"
#include "base/number.h"
#include "base/pool.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { BRANCHES_DEALT = 2000, MOST_SEARCHERS = 16 };

/* Rounds grow with the search, between these amounts of work. */
#define SHORTEST_ROUND (0.001 * WORK_A_SECOND)
#define LONGEST_ROUND (0.5 * WORK_A_SECOND)

void tree_make(Tree *tree, const Model *model, const Limits *limits)
{
    int count = (int)greater(2, lesser(limits->threads, MOST_SEARCHERS));
    *tree = (Tree){.model = model,
                   .limits = *limits,
                   .searchers = NEW(Searcher, count),
                   .count = count,
                   .frontier = frontier_new()};
    Random seeds = {limits->seed};
    for (int i = 0; i < count; i++) {
        search_make(&tree->searchers[i].search, model, random_bits(&seeds), limits->deadline);
        tree->searchers[i].frontier = frontier_new();
    }
    frontier_push(&tree->frontier, search_branch_here(&tree->searchers[0].search, 0, 0));
}

void tree_free(Tree *tree)
{
    for (int i = 0; i < tree->count; i++)
        search_free(&tree->searchers[i].search);
    free(tree->searchers);
    frontier_free(&tree->frontier);
}

double tree_bound(const Tree *tree)
{
    const Search *first = &tree->searchers[0].search;
    double least = frontier_bound(&tree->frontier), grain = tree->model->problem->granularity;
    if (least >= first->cutoff)
        return first->best.cost;
    least *= tree->model->cost_unit;
    return grain > 0 ? greater(least, grain * ceil(least * (1 - TOLERANCE_LOAD) / grain - TOLERANCE_INTEGER))
                     : least;
}

static void share_with(Search *to, const Search *from)
{
    for (int i = 0; i < from->pool.fresh.count; i++)
        cutpool_add(&to->pool, from->pool.fresh.at[i], false);
    for (int i = 0; i < from->carrier.working.count; i++)
        carrier_add_working(&to->carrier, from->carrier.working.at[i]);
    search_adopt(to, &from->best);
}

static void meet(Tree *tree)
{
    Search *first = &tree->searchers[0].search;
    for (int i = 0; i < tree->count; i++) {
        Searcher *searcher = &tree->searchers[i];
        Rows *fresh = &searcher->search.pool.fresh;
        for (int j = 0; j < tree->count; j++)
            if (j != i)
                share_with(&tree->searchers[j].search, &searcher->search);
        while (fresh->count)
            free(fresh->at[--fresh->count]);
        for (int b = 0; b < searcher->frontier.heap.count; b++)
            frontier_push(&tree->frontier, searcher->frontier.heap.at[b]);
        tree->frontier.floor = lesser(tree->frontier.floor, searcher->frontier.floor);
        searcher->frontier.heap.count = 0;
        frontier_free(&searcher->frontier);
        COPY(searcher->search.guide, first->guide, tree->model->problem->offers.count);
    }
    if (tree->frontier.heap.count && tree->frontier.heap.at[0]->bound >= first->cutoff) {
        double floor = tree->frontier.floor;
        frontier_free(&tree->frontier);
        tree->frontier.floor = floor;
    }
    for (int i = 0; i < tree->count; i++)
        tree->searchers[i].search.proven = frontier_bound(&tree->frontier);
}

static double gap_of(const Tree *tree)
{
    double cost = tree->searchers[0].search.best.cost;
    return isinf(cost) ? 1
                       : (cost - tree_bound(tree)) / greater(cost + tree->model->problem->sunk_cost, DBL_MIN);
}

/* Half the team improves while it keeps finding designs. After that it does so in a share of the rounds. */
static bool wants_heuristics(const Tree *tree, double round)
{
    double recent = lesser(tree->clock, 3 * tree->improved_at);
    double share = gap_of(tree) > WIDE_GAP ? 0.6 : 0.12;
    return tree->improving + round / 2 < recent + share * (tree->clock - recent);
}

static void deal(Tree *tree, double round)
{
    int explorers = wants_heuristics(tree, round) ? (tree->count + 1) / 2 : tree->count;
    explorers = (int)lesser(explorers, tree->frontier.heap.count);
    for (int i = 0; i < explorers * BRANCHES_DEALT && tree->frontier.heap.count; i++)
        frontier_push(&tree->searchers[i % explorers].frontier, frontier_pop(&tree->frontier));
    for (int i = 0; i < tree->count; i++) {
        tree->searchers[i].improves = i >= explorers;
        tree->searchers[i].frontier.bytes += tree->frontier.bytes;
    }
    tree->improving += explorers < tree->count ? round : 0;
}

static void work(void *context, int item, int worker)
{
    (void)worker;
    const Tree *tree = context;
    Searcher *searcher = &tree->searchers[item];
    Search *search = &searcher->search;
    if (searcher->improves)
        search_improve(search, tree->clock);
    else
        search_explore(search, &searcher->frontier, tree->clock);
    search->work += greater(0, tree->clock - search_work(search)); /* idle time is not owed later */
}

static bool is_finished(const Tree *tree)
{
    double effort = tree->model->problem->rules.effort, gap = gap_of(tree);
    if (deadline_passed(tree->limits.deadline) || (effort > 0 && tree->clock >= effort * WORK_A_SECOND))
        return true;
    if (frontier_bound(&tree->frontier) >= tree->searchers[0].search.cutoff ||
        (gap <= tree->limits.gap && gap < 1))
        return true;
    /* With only a floor left, the bound cannot rise: stop once the heuristics have long found nothing. */
    return tree->frontier.heap.count == 0 && tree->clock > 4 * tree->improved_at + 0.5 * WORK_A_SECOND;
}

void tree_search(Tree *tree)
{
    Pool *pool = pool_new(lp_usable_threads((int)lesser(tree->limits.threads, tree->count)));
    const Search *first = &tree->searchers[0].search;
    double sunk = tree->model->problem->sunk_cost;
    Progress progress = progress_start();
    meet(tree);
    tree->clock = search_work(first);
    while (!is_finished(tree)) {
        double cost = first->best.cost,
               round = greater(SHORTEST_ROUND, lesser(tree->clock / 8, LONGEST_ROUND));
        tree->clock += round;
        deal(tree, round);
        pool_for(pool, tree->count, work, tree);
        meet(tree);
        if (first->best.cost < cost)
            tree->improved_at = tree->clock;
        progress_show(&progress, "cost %s, bound %s, gap %.2f%%, %d open branches",
                      number_brief(first->best.cost + sunk).text, number_brief(tree_bound(tree) + sunk).text,
                      100 * gap_of(tree), tree->frontier.heap.count);
    }
    pool_free(pool);
}

/*
 * Branch-and-bound on the matrices. A node's bound is that of the design for the matrices that it carries. If
 * it may leave out j more, then of the j + 1 hardest other matrices one must be carried: child i carries the
 * i-th, and leaves out those before it.
 */
#include "design/coverage_search.h"

#include "base/vector.h"

/* With more matrices to leave out, a node has too many children, and only the root is solved. */
enum { MOST_CHILDREN = 32 };

static Ints ints_copy(const Ints *from)
{
    return (Ints){CLONE(from->at, from->count), from->count, from->count};
}

static void node_free(CoverageNode *node)
{
    free(node->carried.at);
    free(node->left_out.at);
}

void coverage_tree_make(CoverageSearch *search)
{
    const Series *series = search->problem.series;
    const Term *dearest = search->separator.cuts.list.at[0].tail;
    CoverageTree *tree = &search->tree;
    /* One of any k + 1 matrices is carried, and with it their entrywise minimum. */
    *tree = (CoverageTree){.unresolved = INFINITY,
                           .floor = CLONE(series_row(series, dearest[0].index), series->width)};
    for (int i = 1; i <= search->uncovered; i++)
        for (int k = 0; k < series->width; k++)
            tree->floor[k] = lesser(tree->floor[k], series_row(series, dearest[i].index)[k]);
    PUSH(tree->open, (CoverageNode){.bound = search->problem.sunk_cost});
}

void coverage_tree_free(CoverageTree *tree)
{
    for (int i = 0; i < tree->open.count; i++)
        node_free(&tree->open.at[i]);
    free(tree->open.at);
    free(tree->floor);
}

static bool *mark(const CoverageSearch *search, const Ints *some, const Ints *others)
{
    bool *marks = NEW(bool, search->problem.series->count);
    for (int i = 0; i < some->count; i++)
        marks[some->at[i]] = true;
    for (int i = 0; others && i < others->count; i++)
        marks[others->at[i]] = true;
    return marks;
}

static bool is_leaf(const CoverageSearch *search, const CoverageNode *node)
{
    return node->left_out.count == search->uncovered;
}

/* A leaf carries all that it does not leave out. */
static Series series_of(const CoverageSearch *search, const CoverageNode *node)
{
    const Series *series = search->problem.series;
    if (is_leaf(search, node)) {
        bool *left_out = mark(search, &node->left_out, NULL);
        Series kept = coverage_kept_series(series, left_out);
        free(left_out);
        return kept;
    }
    Series subset = series_new(node->carried.count + 1, series->width);
    COPY(subset.values, search->tree.floor, series->width);
    for (int i = 0; i < node->carried.count; i++)
        COPY(series_row(&subset, i + 1), series_row(series, node->carried.at[i]), series->width);
    return subset;
}

/* False where the node may leave out all the others, so that there is nothing to choose. */
static bool branch(CoverageSearch *search, const CoverageNode *node, const MatrixRanking *ranking)
{
    int count = search->problem.series->count;
    if (count - node->carried.count <= search->uncovered)
        return false;
    bool *decided = mark(search, &node->carried, &node->left_out);
    Ints left_out = ints_copy(&node->left_out);
    for (int i = 0; i < count && left_out.count <= search->uncovered; i++) {
        int matrix = ranking->order[i];
        if (decided[matrix])
            continue;
        CoverageNode child = {ints_copy(&node->carried), ints_copy(&left_out), node->bound, 0};
        PUSH(child.carried, matrix);
        PUSH(search->tree.open, child);
        PUSH(left_out, matrix);
    }
    free(left_out.at);
    free(decided);
    return true;
}

/* Where the node decides every matrix, this tries its own choice. */
static void try_choice(CoverageSearch *search, const CoverageNode *node, double effort)
{
    int count = search->problem.series->count;
    bool leaf = is_leaf(search, node), *marks = mark(search, leaf ? &node->left_out : &node->carried, NULL);
    MatrixRanking choice = {.order = NEW(int, count)};
    for (int t = 0, placed = 0; t < count; t++)
        if (marks[t] == leaf)
            choice.order[placed++] = t;
    coverage_try_ranking(search, &choice, NULL, effort);
    matrix_ranking_free(&choice);
    free(marks);
}

/* Takes over the node. */
static void process(CoverageSearch *search, CoverageNode node, double effort)
{
    Series subset = series_of(search, &node);
    Plan plan = {0};
    SubsetOutcome outcome = coverage_solve_subset(search, &subset, NULL, effort, &plan);
    series_free(&subset);
    node.bound = greater(node.bound, outcome.bound);
    bool decided =
        is_leaf(search, &node) || search->problem.series->count - node.carried.count <= search->uncovered;
    bool branched = false;
    if (decided && outcome.cost < search->cost) {
        try_choice(search, &node, effort);
    } else if (outcome.cost < search->cost && search->uncovered < MOST_CHILDREN) {
        MatrixRanking ranking = coverage_try_plan(search, &plan, effort);
        branched = !coverage_is_cut_off(search, node.bound) && branch(search, &node, &ranking);
        matrix_ranking_free(&ranking);
    }
    plan_free(&plan);
    if (!branched && outcome.limited && !coverage_is_cut_off(search, node.bound)) {
        node.effort = effort;
        PUSH(search->tree.open, node);
        return;
    }
    if (!branched)
        search->tree.unresolved = lesser(search->tree.unresolved, node.bound);
    node_free(&node);
}

/* The open node with the least bound among those that have not had this effort yet, or -1. */
static int next_node(const CoverageSearch *search, double effort)
{
    const CoverageNode *open = search->tree.open.at;
    int next = -1;
    for (int i = 0; i < search->tree.open.count; i++)
        if (open[i].effort < effort && !coverage_is_cut_off(search, open[i].bound) &&
            (next < 0 || open[i].bound < open[next].bound))
            next = i;
    return next;
}

void coverage_tree_explore(CoverageSearch *search, double effort)
{
    CoverageTree *tree = &search->tree;
    double until = search->report.effort + effort;
    double each = effort / (search->uncovered < MOST_CHILDREN ? search->uncovered + 1 : MOST_CHILDREN);
    for (int next = next_node(search, each);
         next >= 0 && !deadline_passed(search->limits.deadline) && !search->error.status;
         next = next_node(search, each)) {
        if (search->report.effort >= until) {
            search->limited = true;
            break;
        }
        CoverageNode node = tree->open.at[next];
        tree->open.at[next] = tree->open.at[--tree->open.count];
        process(search, node, each);
    }
    double least = tree->unresolved;
    for (int i = 0; i < tree->open.count; i++)
        least = lesser(least, tree->open.at[i].bound);
    search->bound = greater(search->bound, lesser(least, search->cost));
}

/* Branch-and-cut proper: bounding one branch, splitting it, and choosing the next. */
#include "design/search.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cuts.h"

/* Past this much in open branches, the search goes depth first. */
#define FRONTIER_BYTES 100000000U

enum {
    ROOT_STALLS = 8,   /* rounds of cuts in a row that may hardly raise the root's bound */
    BRANCH_ROUNDS = 3, /* rounds of cuts below the root */
    SUBTREE = 100      /* branches worked off in one part of the tree before going back to the least bound */
};

/* How the bounding of a branch ended. */
typedef struct {
    enum { SETTLED, SPLIT, STUCK, PAUSED } kind;
    double bound;
    int column; /* to split at `value`, which is not whole */
    double value, bounds[2];
} Outcome;

Branch *search_branch_here(const Search *search, double bound, int depth)
{
    const Model *model = search->model;
    Branch *branch =
        memory_resize(NULL, 1, sizeof *branch + (size_t)model->width * (sizeof(Change) + sizeof(CutKey)));
    *branch = (Branch){.bound = bound, .depth = depth, .column = -1};
    for (int j = 0; j < model->width; j++) {
        const Variable *column = tableau_column(&search->lp, j);
        if (model_is_integer(model, j) && (column->lower > 0 || column->upper < model->upper.at[j]))
            branch->changes[branch->count++] = (Change){j, (int)column->lower, (int)column->upper};
    }
    branch->cuts = cutpool_binding(&search->pool, &search->lp, (CutKey *)(branch->changes + branch->count));
    return memory_resize(branch, 1, branch_bytes(branch));
}

void search_enter(Search *search, const Branch *branch)
{
    for (int j = 0; j < search->model->width; j++)
        tableau_set_bounds(&search->lp, j, 0, search->model->upper.at[j]);
    for (int i = 0; branch && i < branch->count; i++)
        tableau_set_bounds(&search->lp, branch->changes[i].column, branch->changes[i].lower,
                           branch->changes[i].upper);
    search->at_root = !branch || branch->count == 0;
}

/* A column cannot move further from its bound than its reduced cost leaves room for. */
static void fix_by_reduced_costs(Search *search)
{
    Tableau *lp = &search->lp;
    double room = search->cutoff - lp->bound;
    for (int j = 0; j < lp->width; j++) {
        Variable *column = tableau_column(lp, j);
        double reduced = lp->reduced[j];
        if (!model_is_integer(search->model, j) || fabs(reduced) * (column->upper - column->lower) <= room)
            continue;
        double steps = floor(room / fabs(reduced));
        if (reduced > 0)
            column->upper = column->lower + steps;
        else
            column->lower = column->upper - steps;
    }
    search->at_root = false;
}

static bool is_whole(const Search *search, int first, int end)
{
    for (int j = first; j < end; j++)
        if (model_is_integer(search->model, j) && fraction_of(search->lp.x[j]) > TOLERANCE_INTEGER)
            return false;
    return true;
}

/* Puts the design that the LP's whole numbers stand for to the carrier. */
static Verdict try_solution(Search *search)
{
    const DesignProblem *problem = search->problem;
    const Model *model = search->model;
    for (int j = 0; j < problem->offers.count; j++) {
        int open = model->open[problem->offers.at[j].link];
        if (!problem->linear)
            search->counts[j] = round(search->counts[j]);
        else if (open >= 0 && search->lp.x[open] < 0.5)
            search->counts[j] = 0;
    }
    if (model->routed.count && problem->one_routing)
        suggest_lp_paths(search);
    return search_try(search, search->counts);
}

/*
 * The solution is whole, yet neither accepted nor cut off. Any design that is no larger fails too, so split
 * on a column that can still grow. Returns -1 where none can.
 */
static int column_to_raise(const Search *search, double *value)
{
    int best = -1;
    for (int j = 0; j < search->model->first_hardware; j++) {
        if (!model_is_integer(search->model, j) ||
            round(search->lp.x[j]) >= tableau_column(&search->lp, j)->upper)
            continue;
        if (best < 0 || search->lp.reduced[j] < search->lp.reduced[best])
            best = j;
    }
    *value = best < 0 ? 0 : round(search->lp.x[best]) + 0.5;
    return best;
}

/* A large coefficient can make a speck of a column count. Returns -1 where all are exactly whole. */
static int column_with_speck(const Search *search)
{
    for (int j = 0; j < search->model->width; j++)
        if (model_is_integer(search->model, j) &&
            fraction_of(search->lp.x[j]) > 2 * TOLERANCE_LOAD * greater(1, search->lp.x[j]))
            return j;
    return -1;
}

/* For a solution with no fractional column. */
static Outcome split_whole(const Search *search, Verdict verdict, double bound)
{
    const DesignProblem *problem = search->problem;
    Outcome outcome = {SPLIT, bound, column_with_speck(search), 0, {bound, bound}};
    bool searchable = !problem->linear && verdict != VERDICT_CARRIED &&
                      (verdict == VERDICT_REFUSED || !problem->one_routing);
    if (outcome.column >= 0)
        outcome.value = search->lp.x[outcome.column];
    else if (searchable)
        outcome.column = column_to_raise(search, &outcome.value);
    if (outcome.column < 0)
        outcome.kind = searchable && verdict == VERDICT_REFUSED ? SETTLED : STUCK;
    return outcome;
}

/* Whether more cuts are likely to pay. `stalled` counts the rounds that hardly raised the bound. */
static bool keeps_cutting(const Search *search, int depth, int round, int stalled)
{
    if (search->problem->linear && is_whole(search, 0, search->model->width))
        return true;
    if (depth == 0 && !search->in_trial)
        return stalled < ROOT_STALLS;
    return round < BRANCH_ROUNDS && stalled < 1;
}

static Outcome bound_branch(Search *search, const Branch *branch, double until)
{
    const Model *model = search->model;
    double bound = branch->bound, before = -INFINITY;
    bool resumed = search->at_root && search->root.work > 0; /* the root takes many rounds of the team */
    int stalled = resumed ? search->root.stalls : 0, round = 0;
    before = resumed ? search->root.bound : before;
    bool cutting = true;
    search->nodes++;
    for (int pass = 0;; pass++) {
        TableauStatus status = search_relax(search);
        bound = greater(bound, search->lp.bound);
        if (pass == 0 && branch->column >= 0)
            search_learn(search, branch->column, branch->distance,
                         lesser(bound, search->cutoff) - branch->bound);
        if (status == TABLEAU_CUT_OFF || bound >= search->cutoff)
            return (Outcome){.kind = SETTLED};
        if (status == TABLEAU_UNFINISHED || deadline_passed(search->deadline))
            return (Outcome){.kind = deadline_passed(search->deadline) ? PAUSED : STUCK, .bound = bound};
        if (search->at_root)
            COPY(search->guide, search->counts, search->problem->offers.count);
        double headroom = lesser(search->cutoff - bound, 0.2 * bound);
        stalled = bound - before > (branch->depth ? 0.02 : 0.002) * headroom ? 0 : stalled + 1;
        if (search->at_root) {
            search->root.stalls = stalled - 1;
            search->root.bound = before;
        }
        before = bound;
        if (pass > 0 && search_work(search) > until && (search->at_root || search->in_trial))
            return (Outcome){.kind = PAUSED, .bound = bound};
        if (cut_loads(search) > 0 && (stalled < 20 || is_whole(search, 0, model->width)))
            continue;
        cutting = cutting && keeps_cutting(search, branch->depth, round++, stalled);
        if (cutting && search_separate(search, stalled > 0) > 0 && stalled < 200)
            continue;
        Verdict verdict = VERDICT_UNKNOWN;
        if (is_whole(search, 0,
                     model->routed.count && search->problem->one_routing ? model->width
                                                                         : model->first_hardware)) {
            search->violated = 0;
            verdict = try_solution(search);
            if (bound >= search->cutoff)
                return (Outcome){.kind = SETTLED};
            if (search->violated > 0 && stalled < 1000)
                continue;
            if (deadline_passed(search->deadline))
                return (Outcome){.kind = PAUSED, .bound = bound};
        }
        fix_by_reduced_costs(search);
        Outcome outcome = {.kind = SPLIT, .bound = bound};
        bool narrowed;
        outcome.column = search_choose_column(search, outcome.bounds, &narrowed);
        if (narrowed)
            continue;
        if (outcome.column < 0)
            return split_whole(search, verdict, bound);
        outcome.value = search->lp.x[outcome.column];
        return outcome;
    }
}

static Branch *make_child(Search *search, const Branch *parent, const Outcome *outcome, int side)
{
    Variable *column = tableau_column(&search->lp, outcome->column), before = *column;
    double end = side ? ceil(outcome->value) : floor(outcome->value);
    *(side ? &column->lower : &column->upper) = end;
    Branch *child =
        search_branch_here(search, greater(outcome->bound, outcome->bounds[side]), parent->depth + 1);
    /* A side that was tried out has taught its lesson already. */
    child->column = child->bound > outcome->bound ? -1 : outcome->column;
    child->distance = end - search->lp.x[outcome->column];
    *column = before;
    return child;
}

/* Going on downward is cheap and finds designs, but only near the least bound does it raise that. */
static double diving_limit(const Search *search, const Frontier *frontier, const Branch *top)
{
    if (isinf(search->cutoff) || frontier->bytes > FRONTIER_BYTES)
        return INFINITY;
    double room = search->cutoff - top->bound;
    return top->bound + room * (search->in_trial ? 0.8 : room > WIDE_GAP * search->cutoff ? 0.2 : 1);
}

typedef LIST(Branch *) Stack;

static void work_off(Search *search, Frontier *frontier, const Branch *branch, Stack *stack, double until)
{
    cutpool_recall(&search->pool, &search->lp, (const CutKey *)(branch->changes + branch->count),
                   branch->cuts);
    search_enter(search, branch);
    Outcome outcome = bound_branch(search, branch, until);
    if (outcome.kind == PAUSED) {
        frontier_push(frontier, search_branch_here(search, outcome.bound, branch->depth));
    } else if (outcome.kind == STUCK) {
        frontier->floor = lesser(frontier->floor, outcome.bound);
    } else if (outcome.kind == SPLIT) {
        int side = outcome.value - floor(outcome.value) > 0.3; /* more capacity is the safer way */
        PUSH(*stack, make_child(search, branch, &outcome, !side));
        PUSH(*stack, make_child(search, branch, &outcome, side));
    }
}

/* For a jump to another part of the tree: the rows of the last would only be in the way. */
static void settle_in(Search *search, const Branch *branch)
{
    if (branch->bound >= search->cutoff)
        return;
    search_enter(search, branch);
    tableau_release_rows(&search->lp);
    cutpool_shed(&search->pool, &search->lp, 0);
    for (int j = 0; j < search->model->width; j++)
        search->lp.x[j] = tableau_column(&search->lp, j)->lower;
    cutpool_centre(&search->pool, search->lp.x);
}

static bool may_go_on(const Search *search, double until)
{
    return search_work(search) < until && !deadline_passed(search->deadline);
}

void search_explore(Search *search, Frontier *frontier, double until)
{
    Stack stack = {0};
    while (frontier->heap.count && may_go_on(search, until)) {
        PUSH(stack, frontier_pop(frontier));
        settle_in(search, stack.at[0]);
        double limit = diving_limit(search, frontier, stack.at[0]);
        for (int done = 0, depth = -1; stack.count;) {
            Branch *branch = stack.at[--stack.count];
            bool fresh = branch->depth > depth || done < SUBTREE || frontier->bytes > FRONTIER_BYTES;
            if (branch->bound < search->cutoff &&
                (branch->bound > limit || !fresh || !may_go_on(search, until))) {
                frontier_push(frontier, branch);
                continue;
            }
            if (branch->bound < search->cutoff)
                work_off(search, frontier, branch, &stack, until);
            depth = branch->depth;
            done++;
            free(branch);
        }
    }
    free(stack.at);
}

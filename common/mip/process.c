/* The processing of one node: solve its LP, cut, check a whole solution, fix columns, and branch. */
#include "mip/search.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* A round stalls if it raises the bound by less than this share of the way to the cutoff. */
#define ROOT_PROGRESS 0.002
#define NODE_PROGRESS 0.02

/* A gap under this share of the bound is left to branching, however fast cuts shrink it. */
#define SHORTEST_WAY 0.01

/* A root that has taken less work than this is not reviewed. */
#define SHORT_ROOT (0.01 * WORK_A_SECOND)

enum {
    NODE_ROUNDS = 1,     /* of separation below the root */
    HANDLER_STALLS = 20, /* stalled rounds after which a fractional point's violated constraints can wait */
    SEPARATOR_STALLS = 200, /* and after which separators stop, even at a whole point */
    CHECK_STALLS = 1000     /* and after which cuts against a whole point are given up as numerical noise */
};

typedef struct {
    double bound, before; /* now, and a round ago */
    int stalls, rounds;
    bool cutting;
} CutLoop;

/* A column cannot move further from its bound than its reduced cost leaves room for. */
static void fix_by_reduced_costs(MipWorker *worker)
{
    Tableau *lp = &worker->lp;
    double room = worker->cutoff - lp->bound;
    bool inside = debug_is_inside(worker);
    for (int j = 0; j < lp->width; j++) {
        Variable *column = tableau_column(lp, j);
        double reduced = lp->reduced[j];
        if (!mip_is_integer(worker->model, j) || fabs(reduced) * (column->upper - column->lower) <= room)
            continue;
        double steps = floor(room / fabs(reduced));
        if (reduced > 0)
            column->upper = column->lower + steps;
        else
            column->lower = column->upper - steps;
    }
    debug_check_kept(worker, inside, "reduced-cost fixing");
}

/* Takes the rounded LP solution as the incumbent, if it satisfies the model's rows. */
static void accept_solution(MipWorker *worker)
{
    const MipModel *model = worker->model;
    double *x = CLONE(worker->lp.x, model->width);
    for (int j = 0; j < model->width; j++)
        x[j] = mip_is_integer(model, j) ? round(x[j]) : x[j];
    bool feasible = true;
    for (int i = 0; i < model->rows.count && feasible; i++) {
        const Row *row = model->rows.at[i];
        double activity = row_activity(row, x), slack = TOLERANCE_CHECK * greater(1, fabs(activity));
        feasible = activity >= row->lower - slack && activity <= row->upper + slack;
    }
    if (feasible)
        mip_set_incumbent(worker, vector_dot(model->cost.at, x, model->width) * model->cost_unit, x);
    free(x);
}

/* A large coefficient can make even an integrality residue count. Returns -1 where there is none. */
static int column_with_residue(const MipWorker *worker)
{
    for (int j = 0; j < worker->model->width; j++)
        if (mip_is_integer(worker->model, j) &&
            fraction_of(worker->lp.x[j]) > 2 * TOLERANCE_LOAD * greater(1, worker->lp.x[j]))
            return j;
    return -1;
}

/* Asks the handler that did not accept the solution. */
static NodeResult branch_by_handler(MipWorker *worker, int objector, double bound)
{
    NodeResult result = {NODE_BRANCHED, bound, {.column = -1, .bounds = {bound, bound}, .up_first = true}};
    const ConstraintHandler *handler = objector < 0 ? NULL : worker->application->handlers[objector];
    bool infeasible = handler && handler->branch &&
                      handler->branch(worker, worker->search->handlers.at[objector].state, &result.branching);
    if (result.branching.column < 0)
        result.kind = infeasible ? NODE_PRUNED : NODE_UNRESOLVED;
    return result;
}

/* False where the LP has to be solved again first. `objector` is -1 unless a handler refused the solution. */
static bool branch(MipWorker *worker, const TreeSettings *settings, int objector, double bound,
                   NodeResult *result)
{
    int residue = mip_is_whole(worker, worker->model->width) ? column_with_residue(worker) : -1;
    if (residue >= 0) {
        *result = (NodeResult){NODE_BRANCHED, bound, branching_at(residue, worker->lp.x[residue], bound)};
        return true;
    }
    *result = branch_by_handler(worker, objector, bound);
    for (int h = 0; h < worker->search->handlers.count && objector < 0 && result->kind == NODE_UNRESOLVED;
         h++)
        if (worker->application->handlers[h]->wants_branch &&
            worker->application->handlers[h]->wants_branch(worker, worker->search->handlers.at[h].state))
            *result = branch_by_handler(worker, h, bound);
    if (result->kind != NODE_UNRESOLVED)
        return true;
    bool chosen = choose_branching(worker, settings, &result->branching);
    result->kind = result->branching.column < 0 ? NODE_UNRESOLVED : NODE_BRANCHED;
    return chosen;
}

/* Reviews the root's bound each time that its work has grown by half. */
static bool root_still_gains(MipWorker *worker, const TreeSettings *settings, double bound)
{
    MipSearch *search = worker->search;
    if (search->root.work < search->root.review_at)
        return true;
    double way =
        greater(SHORTEST_WAY * fabs(bound), lesser(worker->cutoff - bound, LONGEST_WAY * fabs(bound)));
    bool gains =
        search->root.work < SHORT_ROOT || bound - search->root.reviewed_bound >= settings->root_gain * way;
    search->root.review_at = 1.5 * search->root.work;
    search->root.reviewed_bound = bound;
    return gains;
}

/* A degenerate LP has many optima, and its bound does not move at all until the last of them is cut off. */
static bool is_on_plateau(MipWorker *worker, CutLoop *loop)
{
    MipSearch *search = worker->search;
    if (search->root.work >= search->root.plateau_until ||
        loop->bound > search->root.plateau + TOLERANCE_CUT * fabs(loop->bound))
        return false;
    loop->stalls = 0;
    search->root.review_at = greater(search->root.review_at, 1.5 * search->root.work);
    return true;
}

/* Whether more cuts are likely to pay. */
static bool keeps_cutting(MipWorker *worker, const TreeSettings *settings, CutLoop *loop)
{
    if (worker->model->precise && mip_is_whole(worker, worker->model->width))
        return true;
    if (worker->at_root && is_on_plateau(worker, loop))
        return true;
    if (worker->at_root && settings->root_stalls)
        return loop->stalls < settings->root_stalls && root_still_gains(worker, settings, loop->bound);
    return loop->rounds < NODE_ROUNDS && loop->stalls < 1;
}

/* The root's cutting outlasts many synchronisations, so it picks up where it paused. */
static CutLoop start_loop(const MipWorker *worker, const TreeNode *node)
{
    const MipSearch *search = worker->search;
    bool resumed = worker->at_root && search->root.work > 0;
    return (CutLoop){.bound = node->bound,
                     .before = resumed ? search->root.bound : -INFINITY,
                     .stalls = resumed ? search->root.stalls : 0,
                     .cutting = true};
}

static void note_progress(MipWorker *worker, CutLoop *loop)
{
    double way = lesser(worker->cutoff - loop->bound, LONGEST_WAY * fabs(loop->bound));
    bool rose = loop->bound - loop->before > (worker->at_root ? ROOT_PROGRESS : NODE_PROGRESS) * way;
    loop->stalls = rose ? 0 : loop->stalls + 1;
    if (worker->at_root) {
        COPY(worker->root_x, worker->lp.x, worker->model->width);
        worker->search->root.stalls = loop->stalls - 1;
        worker->search->root.bound = loop->before;
    }
    loop->before = loop->bound;
}

/* Returns whether it found cuts that are worth another LP. */
static bool separate(MipWorker *worker, const TreeSettings *settings, CutLoop *loop)
{
    if (run_handler_separation(worker) > 0 &&
        (loop->stalls < HANDLER_STALLS || mip_is_whole(worker, worker->model->width)))
        return loop->stalls < CHECK_STALLS;
    loop->cutting = loop->cutting && keeps_cutting(worker, settings, loop);
    loop->rounds++;
    return loop->cutting && run_separators(worker, loop->stalls > 0) > 0 && loop->stalls < SEPARATOR_STALLS;
}

/* Returns the handler that does not accept the solution, or -1. */
static int check_solution(MipWorker *worker)
{
    int objector = -1;
    if (run_checks(worker, &objector) != CHECK_FEASIBLE)
        return objector;
    if (!worker->application->sets_incumbent && mip_is_whole(worker, worker->model->width))
        accept_solution(worker);
    return -1;
}

NodeResult process_node(MipWorker *worker, const TreeSettings *settings, const TreeNode *node, double until)
{
    CutLoop loop = start_loop(worker, node);
    double work = mip_work(worker);
    for (int pass = 0;; pass++) {
        worker->search->root.work += worker->at_root ? mip_work(worker) - work : 0;
        work = mip_work(worker);
        TableauStatus status = worker_solve_lp(worker);
        double bound = loop.bound = greater(loop.bound, worker->lp.bound);
        if (worker->at_root)
            worker->search->root_bound = bound;
        if (pass == 0 && node->column >= 0)
            update_pseudocost(worker, node->column, node->distance,
                              lesser(bound, worker->cutoff) - node->bound);
        if (status == TABLEAU_CUT_OFF || bound >= worker->cutoff)
            return (NodeResult){.kind = NODE_PRUNED};
        if (deadline_passed(worker->deadline))
            return (NodeResult){.kind = NODE_PAUSED, .bound = bound};
        if (status == TABLEAU_UNFINISHED)
            return (NodeResult){.kind = NODE_UNRESOLVED, .bound = bound};
        note_progress(worker, &loop);
        if (pass > 0 && mip_work(worker) > until && (worker->at_root || settings->pauses))
            return (NodeResult){.kind = NODE_PAUSED, .bound = bound};
        if (separate(worker, settings, &loop))
            continue;
        int objector = -1;
        if (mip_is_whole(worker, worker->model->checked_width)) {
            objector = check_solution(worker);
            if (bound >= worker->cutoff)
                return (NodeResult){.kind = NODE_PRUNED};
            if (worker->violated > 0 && loop.stalls < CHECK_STALLS)
                continue;
            if (deadline_passed(worker->deadline))
                return (NodeResult){.kind = NODE_PAUSED, .bound = bound};
        }
        fix_by_reduced_costs(worker);
        worker->at_root = false;
        NodeResult result;
        if (branch(worker, settings, objector, bound, &result))
            return result;
    }
}

#include "mip/team.h"

#include <float.h>

#include "base/message.h"
#include "base/number.h"
#include "base/pool.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum {
    NODES_DISTRIBUTED = 2000,
    PATIENT_STALLS = 25,
    FEWEST_TO_RESTART = 10,
    FEWEST_WORKERS = 2,
    MOST_WORKERS = 16
};

/* Rounds grow with the search, between these amounts of work. */
#define SHORTEST_ROUND (0.001 * WORK_A_SECOND)
#define LONGEST_ROUND (0.5 * WORK_A_SECOND)

/* The share of the rounds in which half the team runs heuristics, once those have stopped finding. */
#define HEURISTIC_SHARE 0.12
#define WIDE_HEURISTIC_SHARE 0.6

/* An incumbent below this share of the cost unit, or of a hundredth of the dearest column, needs a new unit.
 */
#define SMALLEST_COST 0.25
#define DEAREST_COLUMN 100

/*
 * A tree starts again after this many nodes in all, unless it has closed enough of the root's gap, or less
 * than a share of its nodes is still open.
 */
static const double restart_nodes[] = {40, 1500};
#define CLOSED_ENOUGH 0.45
#define STILL_OPEN 0.3

/* The new tree's root_gain and probing. */
#define PATIENT_GAIN 0.04
#define PROBING_SHARE 0.35

/* Its root may take this many times the work so far to leave the old bound. */
#define PLATEAU_WORK 3

static const TreeSettings main_settings = {.root_stalls = 8,
                                           .root_gain = 0.1,
                                           .reliability = 8,
                                           .lookahead = 8,
                                           .always_tried = 3,
                                           .plunge = 1,
                                           .wide_plunge = 0.2};

MipSolver *mip_solver_new(const MipModel *model, const MipApplication *application, const MipOptions *options)
{
    int count = (int)greater(FEWEST_WORKERS, lesser(options->limits.threads, MOST_WORKERS));
    MipSolver *solver = NEW(MipSolver, 1);
    *solver = (MipSolver){.model = model,
                          .options = *options,
                          .members = NEW(TeamMember, count),
                          .count = count,
                          .settings = main_settings,
                          .queue = node_queue_new(),
                          .earlier_bound = -INFINITY};
    Random seeds = {options->limits.seed};
    for (int i = 0; i < count; i++) {
        worker_make(&solver->members[i].worker, model, application, random_bits(&seeds),
                    options->limits.deadline);
        solver->members[i].tree = (SearchTree){&solver->settings, node_queue_new(), 0};
    }
    double least = 0;
    for (int j = 0; j < model->width; j++)
        least += lesser(0, model->cost.at[j]) * model->upper.at[j];
    const MipWorker *first = mip_first_worker(solver);
    node_queue_push(&solver->queue, tree_node_new(&first->pool, &first->lp,
                                                  greater(least, options->least_cost / model->cost_unit), 0));
    return solver;
}

void mip_solver_free(MipSolver *solver)
{
    for (int i = 0; i < solver->count; i++)
        worker_free(&solver->members[i].worker);
    free(solver->members);
    node_queue_free(&solver->queue);
    free(solver);
}

MipWorker *mip_first_worker(MipSolver *solver)
{
    return &solver->members[0].worker;
}

double mip_dual_bound(const MipSolver *solver)
{
    const MipWorker *first = &solver->members[0].worker;
    double least = greater(solver->earlier_bound, node_queue_bound(&solver->queue)),
           step = solver->model->granularity;
    if (least >= first->cutoff)
        return first->incumbent.cost;
    least *= solver->model->cost_unit;
    if (step == 0)
        return least;
    return greater(least, step * ceil((least - TOLERANCE_LOAD * fabs(least)) / step - TOLERANCE_INTEGER));
}

static void share_with(MipWorker *to, const MipWorker *from)
{
    for (int i = 0; i < from->pool.fresh.count; i++)
        cutpool_add(&to->pool, from->pool.fresh.at[i], CUT_IMPORTED);
    if (to->application->share)
        to->application->share(to, from);
    mip_set_incumbent(to, from->incumbent.cost, from->incumbent.x);
}

static void collect_nodes(NodeQueue *all, NodeQueue *own)
{
    for (int i = 0; i < own->heap.count; i++)
        node_queue_push(all, own->heap.at[i]);
    all->unresolved = lesser(all->unresolved, own->unresolved);
    own->heap.count = 0;
    node_queue_free(own);
}

static void synchronise(MipSolver *solver)
{
    const MipWorker *first = mip_first_worker(solver);
    for (int i = 0; i < solver->count; i++) {
        MipWorker *worker = &solver->members[i].worker;
        Rows *fresh = &worker->pool.fresh;
        for (int j = 0; j < solver->count; j++)
            if (j != i)
                share_with(&solver->members[j].worker, worker);
        while (fresh->count)
            free(fresh->at[--fresh->count]);
        collect_nodes(&solver->queue, &solver->members[i].tree.queue);
        COPY(worker->root_x, first->root_x, solver->model->width);
    }
    if (solver->queue.heap.count && solver->queue.heap.at[0]->bound >= first->cutoff) {
        double unresolved = solver->queue.unresolved;
        node_queue_free(&solver->queue);
        solver->queue.unresolved = unresolved;
    }
    for (int i = 0; i < solver->count; i++)
        solver->members[i].worker.dual_bound = node_queue_bound(&solver->queue);
}

static double gap_of(const MipSolver *solver)
{
    double cost = solver->members[0].worker.incumbent.cost;
    if (isinf(cost))
        return 1;
    return (cost - mip_dual_bound(solver)) / greater(fabs(cost + solver->options.fixed_cost), DBL_MIN);
}

/* Half the team runs heuristics while they keep finding. After that it does so in a share of the rounds. */
static bool wants_heuristics(const MipSolver *solver, double round)
{
    double recent = lesser(solver->clock, 3 * solver->improved_at);
    double share = gap_of(solver) > WIDE_GAP ? WIDE_HEURISTIC_SHARE : HEURISTIC_SHARE;
    return solver->members[0].worker.search->heuristics.count > 0 &&
           solver->heuristic_clock + round / 2 < recent + share * (solver->clock - recent);
}

static void distribute(MipSolver *solver, double round)
{
    int explorers = wants_heuristics(solver, round) ? (solver->count + 1) / 2 : solver->count;
    explorers = (int)lesser(explorers, solver->queue.heap.count);
    for (int i = 0; i < explorers * NODES_DISTRIBUTED && solver->queue.heap.count; i++)
        node_queue_push(&solver->members[i % explorers].tree.queue, node_queue_pop(&solver->queue));
    for (int i = 0; i < solver->count; i++) {
        solver->members[i].runs_heuristics = i >= explorers;
        solver->members[i].tree.queue.bytes += solver->queue.bytes;
    }
    solver->heuristic_clock += explorers < solver->count ? round : 0;
}

static void run_round(void *context, int item, int thread)
{
    (void)thread;
    const MipSolver *solver = context;
    TeamMember *member = &solver->members[item];
    if (member->runs_heuristics)
        run_heuristics(&member->worker, solver->clock);
    else
        tree_explore(&member->worker, &member->tree, solver->clock);
    member->worker.work += greater(0, solver->clock - mip_work(&member->worker)); /* idle time is not owed */
}

static bool is_finished(const MipSolver *solver)
{
    const MipOptions *options = &solver->options;
    double gap = gap_of(solver);
    if (deadline_passed(options->limits.deadline) || mip_debug_fault(solver) ||
        (options->effort > 0 && solver->clock >= options->effort * WORK_A_SECOND))
        return true;
    if (node_queue_bound(&solver->queue) >= solver->members[0].worker.cutoff ||
        (gap <= options->limits.gap && gap < 1))
        return true;
    /* With only unresolved nodes left the bound cannot rise: stop once heuristics have long found nothing. */
    return solver->queue.heap.count == 0 && solver->clock > 4 * solver->improved_at + 0.5 * WORK_A_SECOND;
}

/*
 * The first branchings are made knowing least. So a tree that turns out large is given up early, and a new
 * one starts with its cuts, pseudocosts and incumbent, and with more care at the root and near it.
 */
static void consider_new_tree(MipSolver *solver)
{
    MipWorker *first = mip_first_worker(solver);
    long nodes = mip_totals(solver).nodes;
    double bound = node_queue_bound(&solver->queue), root = first->search->root_bound;
    if (solver->restarts == LENGTH(restart_nodes) || (double)nodes < restart_nodes[solver->restarts] ||
        isinf(first->cutoff) || solver->queue.heap.count < FEWEST_TO_RESTART)
        return;
    solver->restarts++;
    if (bound - root > CLOSED_ENOUGH * (first->cutoff - root) ||
        solver->queue.heap.count < STILL_OPEN * (double)(nodes - solver->earlier_nodes))
        return;
    solver->earlier_bound = greater(solver->earlier_bound, bound);
    solver->settings.probing = PROBING_SHARE;
    solver->settings.root_stalls = PATIENT_STALLS;
    solver->settings.root_gain = PATIENT_GAIN;
    node_queue_free(&solver->queue);
    worker_set_bounds(first, NULL);
    node_queue_push(&solver->queue, tree_node_new(&first->pool, &first->lp, root, 0));
    solver->earlier_nodes = nodes;
    first->search->root.stalls = 0;
    first->search->root.review_at = first->search->root.work + solver->clock / 2;
    first->search->root.reviewed_bound = first->search->root.plateau = root;
    first->search->root.plateau_until = first->search->root.work + PLATEAU_WORK * solver->clock;
    synchronise(solver);
}

static bool needs_new_unit(const MipSolver *solver)
{
    double cost = solver->members[0].worker.incumbent.cost;
    const MipModel *model = solver->model;
    double unit = greater(1, vector_max(model->cost.at, model->width) / DEAREST_COLUMN) * model->cost_unit;
    return solver->options.rescales && cost > 0 && cost < unit * SMALLEST_COST;
}

MipEnd mip_solve(MipSolver *solver)
{
    Pool *pool = pool_new(lp_usable_threads((int)lesser(solver->options.limits.threads, solver->count)));
    const MipWorker *first = mip_first_worker(solver);
    double fixed = solver->options.fixed_cost;
    Progress progress = progress_start();
    synchronise(solver);
    solver->clock = mip_work(first);
    while (!is_finished(solver) && !needs_new_unit(solver)) {
        double cost = first->incumbent.cost;
        double round = greater(SHORTEST_ROUND, lesser(solver->clock / 8, LONGEST_ROUND));
        solver->clock += round;
        distribute(solver, round);
        pool_for(pool, solver->count, run_round, solver);
        synchronise(solver);
        if (first->incumbent.cost < cost)
            solver->improved_at = solver->clock;
        consider_new_tree(solver);
        progress_show(&progress, "cost %s, bound %s, gap %.2f%%, %d open nodes",
                      number_brief(first->incumbent.cost + fixed).text,
                      number_brief(mip_dual_bound(solver) + fixed).text, 100 * gap_of(solver),
                      solver->queue.heap.count);
    }
    pool_free(pool);
    return is_finished(solver) ? MIP_FINISHED : MIP_RESCALE;
}

void mip_set_debug_solution(MipSolver *solver, const double *x, double cost)
{
    for (int i = 0; i < solver->count; i++) {
        MipWorker *worker = &solver->members[i].worker;
        worker->search->debug = (DebugSolution){.x = x, .cost = cost};
        debug_check_model(worker);
    }
}

const char *mip_debug_fault(const MipSolver *solver)
{
    for (int i = 0; i < solver->count; i++)
        if (solver->members[i].worker.search->debug.fault[0])
            return solver->members[i].worker.search->debug.fault;
    return NULL;
}

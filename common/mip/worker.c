#include "mip/search.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { CUTS_A_PASS = 25 };

/* Below the root, pool separation ends when two passes raise the bound by less than this share of the way. */
#define TAILING_OFF 0.08
#define LEAST_EFFICACY 0.02

/* A coefficient below this share of the largest is rounded away, in the direction that keeps the cut true. */
#define SMALLEST_COEFFICIENT 1e-7

void worker_make(MipWorker *worker, const MipModel *model, const MipApplication *application, uint64_t seed,
                 Deadline deadline)
{
    *worker = (MipWorker){.model = model,
                          .application = application,
                          .deadline = deadline,
                          .random = {seed},
                          .lp = tableau_new(model->width, model->cost.at),
                          .incumbent = {INFINITY, NEW(double, model->width)},
                          .cutoff = INFINITY,
                          .dual_bound = -INFINITY,
                          .root_x = NEW(double, model->width),
                          .cut = NEW(double, model->width),
                          .search = NEW(MipSearch, 1)};
    worker->x = worker->lp.x;
    worker->search->strong_lp = tableau_new(model->width, model->cost.at);
    worker->search->pseudocosts = NEW(Pseudocost, model->width);
    worker->search->root_bound = -INFINITY;
    cutpool_make(&worker->pool, model);
    worker_set_bounds(worker, NULL);
    plugins_make(worker);
    if (application->create)
        worker->context = application->create(worker, application->problem);
}

void worker_free(MipWorker *worker)
{
    plugins_free(worker);
    if (worker->application->destroy)
        worker->application->destroy(worker->context);
    tableau_free(&worker->lp);
    tableau_free(&worker->search->strong_lp);
    cutpool_free(&worker->pool);
    free(worker->search->pseudocosts);
    free(worker->search);
    free(worker->incumbent.x);
    free(worker->root_x);
    free(worker->cut);
}

double mip_work(const MipWorker *worker)
{
    return worker->work + worker->lp.work + worker->search->strong_lp.work + worker->pool.work +
           (worker->application->work ? worker->application->work(worker->context) : 0);
}

bool mip_may_continue(const MipWorker *worker, double until)
{
    return mip_work(worker) < until && !deadline_passed(worker->deadline);
}

void worker_set_bounds(MipWorker *worker, const TreeNode *node)
{
    for (int j = 0; j < worker->model->width; j++)
        tableau_set_bounds(&worker->lp, j, 0, worker->model->upper.at[j]);
    for (int i = 0; node && i < node->count; i++) {
        Variable *column = tableau_column(&worker->lp, node->changes[i].column);
        *(node->changes[i].upper ? &column->upper : &column->lower) = node->changes[i].value;
    }
    worker->at_root = !node || node->depth == 0;
}

/* A whole point must satisfy all of the pool. A fractional one need not, once the bound has stopped rising.
 */
static double least_efficacy(const MipWorker *worker, double rise)
{
    if (worker->at_root || mip_is_whole(worker, worker->model->checked_width))
        return 0;
    double way = lesser(worker->cutoff - worker->lp.bound, LONGEST_WAY * fabs(worker->lp.bound));
    return rise < TAILING_OFF * way ? INFINITY : LEAST_EFFICACY;
}

TableauStatus worker_solve_lp(MipWorker *worker)
{
    double before[2] = {-INFINITY, -INFINITY}; /* the bound in the last two passes */
    for (int pass = 1;; pass++) {
        TableauStatus status = tableau_solve(&worker->lp, worker->cutoff, 0, worker->deadline);
        debug_check_bound(worker, worker->lp.bound, "an LP");
        if (status != TABLEAU_OPTIMAL)
            return status;
        /* The longer this takes, the longer rows stay, so that the same ones cannot come and go for ever. */
        cutpool_age(&worker->pool, &worker->lp, 1 + pass / 4);
        double efficacy = least_efficacy(worker, worker->lp.bound - before[pass % 2]);
        before[pass % 2] = worker->lp.bound;
        if (cutpool_separate(&worker->pool, &worker->lp, CUTS_A_PASS + worker->model->width / 16, efficacy) ==
            0)
            break;
        if (deadline_passed(worker->deadline))
            return TABLEAU_UNFINISHED;
    }
    worker->violated = 0;
    worker->work += 30 * worker->model->width;
    if (worker->application->read_solution)
        worker->application->read_solution(worker);
    return TABLEAU_OPTIMAL;
}

bool mip_is_whole(const MipWorker *worker, int width)
{
    for (int j = 0; j < width; j++)
        if (mip_is_integer(worker->model, j) && fraction_of(worker->lp.x[j]) > TOLERANCE_INTEGER)
            return false;
    return true;
}

static void drop_small_coefficients(const MipModel *model, double *cut, double *lower)
{
    for (int j = 0; j < model->width; j++) {
        if (cut[j] == 0 || fabs(cut[j]) >= SMALLEST_COEFFICIENT ||
            (!mip_is_integer(model, j) && fabs(cut[j]) > TOLERANCE_ROUNDING))
            continue;
        double most = greater(0, cut[j]) * model->upper.at[j];
        cut[j] = most > TOLERANCE_ROUNDING ? greater(cut[j], SMALLEST_COEFFICIENT) : 0;
        *lower -= most > TOLERANCE_ROUNDING ? 0 : most;
    }
}

bool mip_submit_cut(MipWorker *worker, double lower, bool always)
{
    const MipModel *model = worker->model;
    MipSearch *search = worker->search;
    double *cut = worker->cut, largest = 0;
    for (int j = 0; j < model->width; j++)
        largest = greater(largest, fabs(cut[j]));
    double scale = largest > 0 ? 1 / largest : 1 / greater(fabs(lower), TOLERANCE_ROUNDING);
    vector_scale(cut, scale, model->width);
    lower *= scale;
    drop_small_coefficients(model, cut, &lower);
    double missing = lower - vector_dot(cut, worker->x, model->width);
    double enough = model->precise ? 5 * TOLERANCE_LOAD * greater(1, lower)
                    : always       ? TOLERANCE_INTEGER
                                   : 100 * TOLERANCE_CUT;
    bool violated = missing > enough;
    if (violated || always || search->debug.x) {
        Row *row = row_new(cut, model->width, lower, INFINITY);
        row->origin = search->running ? 1 + (int)(search->running - search->plugins.at) : 0;
        debug_check_row(worker, row);
        if ((violated || always) && cutpool_add(&worker->pool, row, always ? CUT_SHARED : CUT_IF_USEFUL) &&
            search->running)
            search->running->cuts++;
        free(row);
    }
    worker->violated += violated;
    worker->work += 12 * model->width;
    CLEAR(cut, model->width);
    return violated;
}

bool mip_pool_refutes(MipWorker *worker, const double *x, int width)
{
    return cutpool_refutes(&worker->pool, x, width);
}

bool mip_set_incumbent(MipWorker *worker, double cost, const double *x)
{
    const MipModel *model = worker->model;
    if (cost >= worker->incumbent.cost)
        return false;
    worker->incumbent.cost = cost;
    COPY(worker->incumbent.x, x, model->width);
    double better = cost - 0.9 * TOLERANCE_OPTIMAL * fabs(cost);
    if (model->granularity > 0)
        better =
            lesser(better, cost + TOLERANCE_LOAD * fabs(cost) - model->granularity * (1 - TOLERANCE_INTEGER));
    worker->cutoff = lesser(worker->cutoff, better / model->cost_unit);
    debug_check_incumbent(worker);
    return true;
}

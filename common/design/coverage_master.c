/*
 * The relaxation for coverage. It adds to the purchases of master.h, for each quantile cut with weighted
 * purchases y, quantile q(0) and levels q(1) < ... < q(m), a binary u(l) that is 1 where y may be below q(l):
 *
 *     y + sum over l of (q(l) - q(l - 1)) u(l) >= q(m),      u(1) <= ... <= u(m)                      (1)
 *     sum over matrices t of the greatest u(l), in any cut, whose level t needs  <=  k                (2)
 *
 * The rows (1) are the mixing inequalities of Luedtke, Ahmed and Nemhauser, in their extended form. The
 * constraint (2) is convex, and a handler adds its supporting planes: so no matrix has a column.
 */
#include "design/coverage_cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/master.h"
#include "mip/solver.h"

/* What building and starting a master counts for, as an effort. */
#define START_EFFORT 0.0005

typedef struct {
    const QuantileCuts *cuts;
    Master master;
    int first_level;      /* the first column u */
    LIST(Ints) failed_by; /* for each matrix that has any: the columns u that fail it, one a cut */
} CoverageMaster;

static void add_level_columns(CoverageMaster *model, int *first)
{
    const QuantileCuts *cuts = model->cuts;
    int *place = NEW(int, cuts->problem->series->count); /* in failed_by, from 1 */
    model->first_level = model->master.mip.width;
    for (int c = 0; c < cuts->list.count; c++) {
        const QuantileCut *cut = &cuts->list.at[c];
        first[c] = model->master.mip.width;
        for (int l = 0; l < cut->levels.count; l++)
            master_add_integer(&model->master, 0, 1);
        for (int i = 0, l = cut->levels.count - 1; i < cuts->uncovered; i++) {
            while (l >= 0 && cut->levels.at[l] > quantile_cut_purchase(cut, i))
                l--;
            if (l < 0)
                break;
            int *own = &place[cut->tail[i].index];
            if (*own == 0) {
                PUSH(model->failed_by, (Ints){0});
                *own = model->failed_by.count;
            }
            PUSH(model->failed_by.at[*own - 1], first[c] + l);
        }
    }
    free(place);
}

static void add_mixing_rows(CoverageMaster *model, const QuantileCut *cut, int first, double *row)
{
    const DesignProblem *problem = model->cuts->problem;
    MipModel *mip = &model->master.mip;
    double below = quantile_cut_purchase(cut, model->cuts->uncovered);
    double top = cut->levels.count ? cut->levels.at[cut->levels.count - 1] : below;
    if (top == 0)
        return;
    for (int i = 0; i < cut->weights.count; i++) {
        const LinkOffers *link = &problem->links[cut->weights.at[i].index];
        for (int j = link->first; j < link->end; j++) {
            double gain = cut->weights.at[i].value * problem->offers.at[j].capacity;
            master_add_count(&model->master, row, j, problem->linear ? gain : lesser(gain, top));
        }
    }
    for (int l = 0; l < cut->levels.count; below = cut->levels.at[l++])
        row[first + l] = cut->levels.at[l] - below;
    mip_add_row(mip, row, top, INFINITY);
    for (int l = 1; l < cut->levels.count; l++) {
        row[first + l] = 1;
        row[first + l - 1] = -1;
        mip_add_row(mip, row, 0, INFINITY);
    }
}

static void build(CoverageMaster *model, const QuantileCuts *cuts, CoverageQuery query)
{
    MipModel *mip = &model->master.mip;
    int *first = NEW(int, cuts->list.count);
    *model = (CoverageMaster){.cuts = cuts};
    master_make(&model->master, cuts->problem, isinf(query.cutoff) ? 0 : query.cutoff);
    add_level_columns(model, first);
    double *row = NEW(double, mip->width);
    for (int c = 0; c < cuts->list.count; c++)
        add_mixing_rows(model, &cuts->list.at[c], first[c], row);
    mip->checked_width = mip->width;
    if (!query.whole) {
        CLEAR(mip->integer.at, mip->width);
        mip->granularity = 0;
    }
    free(row);
    free(first);
}

/* Submits the plane of (2) at the point, and returns how many matrices the point fails. */
static double support_count(MipWorker *worker, Reals *recent)
{
    const CoverageMaster *model = worker->application->problem;
    int width = worker->model->width, uncovered = model->cuts->uncovered;
    double *preference = NEW(double, width), failed = 0;
    for (int j = recent->count; j < width; j++)
        PUSH(*recent, 0);
    /* Among equal columns, one that has often been used gives the more lasting plane. */
    for (int j = model->first_level; j < width; j++) {
        recent->at[j] += (worker->x[j] - recent->at[j]) / 32;
        preference[j] = worker->x[j] + TOLERANCE_INTEGER * recent->at[j];
    }
    for (const Ints *columns = model->failed_by.at; columns < model->failed_by.at + model->failed_by.count;
         columns++) {
        int best = columns->at[0];
        for (int i = 1; i < columns->count; i++)
            best = preference[columns->at[i]] > preference[best] ? columns->at[i] : best;
        worker->cut[best]--;
        failed += worker->x[best];
        worker->work += 8 * columns->count;
    }
    mip_submit_cut(worker, -uncovered, failed > uncovered + 0.5);
    free(preference);
    return failed;
}

static void separate_count(MipWorker *worker, void *state)
{
    support_count(worker, state);
}

static CheckResult check_count(MipWorker *worker, void *state)
{
    const CoverageMaster *model = worker->application->problem;
    return support_count(worker, state) > model->cuts->uncovered + 0.5 ? CHECK_INFEASIBLE : CHECK_FEASIBLE;
}

static void release_count(void *state)
{
    free(((Reals *)state)->at);
}

static const ConstraintHandler cons_count = {
    {"coverage", sizeof(Reals), release_count, NULL}, separate_count, check_count, NULL, NULL};

static double *capacities_of(const CoverageMaster *model, const double *x)
{
    const DesignProblem *problem = model->cuts->problem;
    double *counts = NEW(double, problem->offers.count), *capacity = NEW(double, problem->graph.link_count);
    master_counts(&model->master, x, counts);
    for (int e = 0; e < problem->graph.link_count; e++)
        capacity[e] = offers_capacity(problem, e, counts);
    free(counts);
    return capacity;
}

CoverageAnswer coverage_master_solve(const QuantileCuts *cuts, CoverageQuery query, const Limits *limits,
                                     DesignReport *report)
{
    CoverageMaster model;
    build(&model, cuts, query);
    const MipModel *mip = &model.master.mip;
    MipApplication application = {.handlers = (const ConstraintHandler *const[]){&cons_count, NULL},
                                  .separators = (const Separator *const[]){&sepa_gomory, NULL},
                                  .problem = &model};
    MipOptions options = {.limits = *limits, .effort = query.effort, .least_cost = query.least};
    options.limits.gap = 0;
    MipSolver *solver = mip_solver_new(mip, &application, &options);
    const Incumbent *best = &mip_first_worker(solver)->incumbent;
    double *nothing = NEW(double, mip->width);
    mip_set_incumbent(mip_first_worker(solver), query.cutoff, nothing);
    mip_solve(solver);
    double bound = mip_dual_bound(solver);
    CoverageAnswer answer = {bound, best->cost < query.cutoff ? capacities_of(&model, best->x) : NULL,
                             bound >= best->cost};
    MipTotals totals = mip_totals(solver);
    report->nodes += totals.nodes;
    report->cuts += totals.cuts;
    report->effort += totals.effort + START_EFFORT;
    mip_solver_free(solver);
    for (int i = 0; i < model.failed_by.count; i++)
        free(model.failed_by.at[i].at);
    free(model.failed_by.at);
    master_free(&model.master);
    free(nothing);
    return answer;
}

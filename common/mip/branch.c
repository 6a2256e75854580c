/*
 * Reliability branching (Achterberg, Koch and Martin, 2005): a column gets strong branching until its
 * pseudocosts can be trusted.
 */
#include "mip/search.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum {
    STRONG_PIVOTS = 25,
    PSEUDOCOST_MEMORY = 32 /* updates, after which the old ones count half */
};

/* The up child comes first from this fraction on: in a covering problem it is the likelier to be feasible. */
#define UP_FIRST_FROM 0.3

void update_pseudocost(MipWorker *worker, int column, double distance, double rise)
{
    if (fabs(distance) < 1e-3 || !isfinite(rise))
        return;
    Pseudocost *cost = &worker->search->pseudocosts[column];
    int side = distance > 0;
    if (cost->count[side] >= PSEUDOCOST_MEMORY) {
        cost->sum[side] /= 2;
        cost->count[side] /= 2;
    }
    cost->sum[side] += greater(0, rise) / fabs(distance);
    cost->count[side]++;
}

Branching branching_at(int column, double value, double bound)
{
    return (Branching){
        column, floor(value), ceil(value), {bound, bound}, value - floor(value) > UP_FIRST_FROM};
}

static double product_score(double down, double up)
{
    return greater(down, 1e-3 * up + 1e-9) * greater(up, 1e-3 * down + 1e-9);
}

static double expected_score(const MipWorker *worker, int j)
{
    const Pseudocost *cost = &worker->search->pseudocosts[j];
    double above = worker->lp.x[j] - floor(worker->lp.x[j]), rise[2];
    for (int side = 0; side < 2; side++)
        rise[side] =
            cost->count[side] ? cost->sum[side] / cost->count[side] : fabs(worker->model->cost.at[j]) + 0.01;
    return product_score(above * rise[0], (1 - above) * rise[1]);
}

static void tighten(Tableau *lp, const Branching *branching, int side)
{
    Variable *column = tableau_column(lp, branching->column);
    *(side ? &column->lower : &column->upper) = side ? branching->up : branching->down;
}

static double strong_branch(MipWorker *worker, const Branching *branching, int side)
{
    Tableau *lp = &worker->search->strong_lp;
    tableau_copy(lp, &worker->lp);
    tighten(lp, branching, side);
    tableau_solve(lp, worker->cutoff, STRONG_PIVOTS, NO_DEADLINE);
    double bound = greater(lp->bound, worker->lp.bound);
    update_pseudocost(worker, branching->column,
                      (side ? branching->up : branching->down) - worker->lp.x[branching->column],
                      lesser(bound, worker->cutoff) - worker->lp.bound);
    worker->search->strong_branchings++;
    return bound;
}

/* Sets both bounds. False where one side is hopeless, and the LP has been moved to the other. */
static bool evaluate(MipWorker *worker, Branching *branching)
{
    for (int side = 0; side < 2; side++) {
        branching->bounds[side] = strong_branch(worker, branching, side);
        if (branching->bounds[side] >= worker->cutoff) {
            bool inside = debug_is_inside(worker);
            tighten(&worker->lp, branching, !side);
            debug_check_kept(worker, inside, "strong branching");
            return false;
        }
    }
    return true;
}

bool choose_branching(MipWorker *worker, const TreeSettings *settings, Branching *branching)
{
    Ints columns = {0};
    Reals scores = {0};
    for (int j = 0; j < worker->model->width; j++)
        if (mip_is_integer(worker->model, j) && fraction_of(worker->lp.x[j]) > TOLERANCE_INTEGER) {
            PUSH(columns, j);
            PUSH(scores, expected_score(worker, j));
        }
    int *order = NEW(int, columns.count);
    sort_descending(scores.at, columns.count, order);
    double best_score = -1, base = worker->lp.bound;
    bool chosen = true;
    branching->column = -1;
    for (int i = 0, fruitless = 0; i < columns.count && fruitless < settings->lookahead && chosen; i++) {
        int j = columns.at[order[i]];
        const Pseudocost *cost = &worker->search->pseudocosts[j];
        Branching candidate = branching_at(j, worker->lp.x[j], base);
        double score = scores.at[order[i]];
        bool reliable = cost->count[0] >= settings->reliability && cost->count[1] >= settings->reliability;
        if ((!reliable || i < settings->always_tried) && !deadline_passed(worker->deadline)) {
            chosen = evaluate(worker, &candidate);
            score = product_score(candidate.bounds[0] - base, candidate.bounds[1] - base);
        }
        fruitless++;
        if (score > best_score) {
            best_score = score;
            *branching = candidate;
            fruitless = 0;
        }
    }
    free(columns.at);
    free(scores.at);
    free(order);
    return chosen;
}

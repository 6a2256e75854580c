/*
 * Reliability branching (Achterberg, Koch and Martin, 2005): a column gets strong branching until its
 * pseudocosts can be trusted.
 *
 * Strong branching sees only the rows that are in the LP, while most of what a child gains comes from other
 * cuts. So near the top of a large tree, where a poor choice doubles the work, the best few candidates are
 * probed: each child is solved and cut as a node would be.
 */
#include "mip/search.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum {
    STRONG_PIVOTS = 25,
    PROBED_CANDIDATES = 5,
    PSEUDOCOST_MEMORY = 32 /* updates, after which the old ones count half */
};

/* A node is probed if its gap is at least this share of the whole tree's. */
#define PROBING_GAP 0.75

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
static bool evaluate(MipWorker *worker, Branching *branching,
                     double (*bound_child)(MipWorker *, const Branching *, int side))
{
    for (int side = 0; side < 2; side++) {
        branching->bounds[side] = bound_child(worker, branching, side);
        if (branching->bounds[side] >= worker->cutoff) {
            bool inside = debug_is_inside(worker);
            tighten(&worker->lp, branching, !side);
            debug_check_kept(worker, inside, "strong branching");
            return false;
        }
    }
    return true;
}

typedef struct {
    Branching branching;
    double score;
} BranchCandidate;

typedef LIST(BranchCandidate) BranchCandidates;

static void sort_candidates(BranchCandidates *candidates)
{
    for (int i = 1; i < candidates->count; i++) {
        BranchCandidate moved = candidates->at[i];
        int at = i;
        for (; at > 0 && candidates->at[at - 1].score < moved.score; at--)
            candidates->at[at] = candidates->at[at - 1];
        candidates->at[at] = moved;
    }
}

static BranchCandidates list_candidates(const MipWorker *worker)
{
    BranchCandidates candidates = {0};
    for (int j = 0; j < worker->model->width; j++)
        if (mip_is_integer(worker->model, j) && fraction_of(worker->lp.x[j]) > TOLERANCE_INTEGER)
            PUSH(candidates, (BranchCandidate){branching_at(j, worker->lp.x[j], worker->lp.bound),
                                               expected_score(worker, j)});
    sort_candidates(&candidates);
    return candidates;
}

/* Keeps only the candidates that it looked at, best first. False where it has tightened a bound instead. */
static bool rate_candidates(MipWorker *worker, const TreeSettings *settings, BranchCandidates *candidates,
                            bool thorough)
{
    double best_score = -1, base = worker->lp.bound;
    int seen = 0, lookahead = thorough ? 2 * settings->lookahead : settings->lookahead;
    for (int fruitless = 0; seen < candidates->count && fruitless < lookahead; seen++) {
        BranchCandidate *candidate = &candidates->at[seen];
        const Pseudocost *cost = &worker->search->pseudocosts[candidate->branching.column];
        bool reliable = cost->count[0] >= settings->reliability && cost->count[1] >= settings->reliability;
        if ((!reliable || thorough || seen < settings->always_tried) && !deadline_passed(worker->deadline)) {
            if (!evaluate(worker, &candidate->branching, strong_branch))
                return false;
            candidate->score =
                product_score(candidate->branching.bounds[0] - base, candidate->branching.bounds[1] - base);
        }
        fruitless = candidate->score > best_score ? 0 : fruitless + 1;
        best_score = greater(best_score, candidate->score);
    }
    candidates->count = seen;
    sort_candidates(candidates);
    return true;
}

/* The child's bound with all of the pool, and a round of new cuts. Those stay, so little of this is lost. */
static double probe(MipWorker *worker, const Branching *branching, int side)
{
    Variable before = *tableau_column(&worker->lp, branching->column);
    tighten(&worker->lp, branching, side);
    if (worker_solve_lp(worker) == TABLEAU_OPTIMAL &&
        run_handler_separation(worker) + run_separators(worker, false) > 0)
        worker_solve_lp(worker);
    tableau_set_bounds(&worker->lp, branching->column, before.lower, before.upper);
    worker->search->probings++;
    return greater(branching->bounds[side], worker->lp.bound);
}

/* The nodes with the least bounds have the largest subtrees. */
static bool is_worth_probing(const MipWorker *worker, const TreeSettings *settings)
{
    const MipSearch *search = worker->search;
    return search->probing_work < settings->probing * mip_work(worker) && worker->cutoff < INFINITY &&
           worker->cutoff - worker->lp.bound > PROBING_GAP * (worker->cutoff - worker->dual_bound);
}

static bool probe_candidates(MipWorker *worker, BranchCandidates *candidates)
{
    double base = worker->lp.bound;
    candidates->count = (int)lesser(candidates->count, PROBED_CANDIDATES);
    for (int i = 0; i < candidates->count; i++) {
        BranchCandidate *candidate = &candidates->at[i];
        if (!evaluate(worker, &candidate->branching, probe))
            return false;
        candidate->score =
            product_score(candidate->branching.bounds[0] - base, candidate->branching.bounds[1] - base);
    }
    sort_candidates(candidates);
    return worker_solve_lp(worker) == TABLEAU_OPTIMAL;
}

bool choose_branching(MipWorker *worker, const TreeSettings *settings, Branching *branching)
{
    BranchCandidates candidates = list_candidates(worker);
    bool probes = candidates.count > 1 && is_worth_probing(worker, settings);
    double before = mip_work(worker);
    bool chosen = rate_candidates(worker, settings, &candidates, probes) &&
                  (!probes || probe_candidates(worker, &candidates));
    worker->search->probing_work += probes ? mip_work(worker) - before : 0;
    *branching = candidates.count ? candidates.at[0].branching : (Branching){.column = -1};
    free(candidates.at);
    return chosen;
}

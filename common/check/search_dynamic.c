/*
 * A fixed number of searches share each block: by state where there are failures, and otherwise by matrix.
 * They compare notes only between blocks, so the findings do not depend on the number of threads.
 */
#include "check/search.h"

#include "base/message.h"
#include "base/pool.h"

enum { SHARES = 4, STORED_LOADS = 1 << 22 };

typedef struct {
    MatrixSearch *search;
    double *least;      /* by state: no routing of the matrices so far has a lower utilisation */
    Refutation refuted; /* of the worst matrix that does not fit */
} SearchShare;

/* What was found for one matrix of the block in one state. */
typedef struct {
    MatrixOutcome outcome;
    const Ints *stranded;
} SettledCase;

typedef struct {
    Check *check;
    SearchShare shares[SHARES];
    Pool *pool;
    Deadline narrowing;
    Progress progress;
    const MatrixBlock *block;
    double *loads;      /* by state, lane and matrix of the block */
    SettledCase *cases; /* by state and matrix of the block */
} DynamicSearch;

static bool is_worse(const Refutation *a, const Refutation *b)
{
    if (a->least != b->least)
        return a->least > b->least;
    return a->matrix != b->matrix ? a->matrix < b->matrix : a->state < b->state;
}

static void settle_case(DynamicSearch *search, SearchShare *share, int i, int state)
{
    const Check *check = search->check;
    const MatrixBlock *block = search->block;
    int matrix = block->first + i;
    size_t lanes = (size_t)check->graph.lane_count, stride = (size_t)block->stride;
    MatrixVerdict verdict = matrix_search_settle(
        share->search, matrix, block->rows + (size_t)i * (size_t)check->demands.count, state,
        share->least[state], check->left_out[matrix] ? (Deadline){0} : search->narrowing);
    search->cases[(size_t)state * stride + (size_t)i] = (SettledCase){verdict.outcome, verdict.stranded};
    for (size_t lane = 0; lane < lanes; lane++)
        search->loads[((size_t)state * lanes + lane) * stride + (size_t)i] = verdict.load[lane];
    if (check->left_out[matrix])
        return;
    share->least[state] = greater(share->least[state], verdict.least);
    Refutation refuted = {greater(verdict.least, check_limit(check, state)), matrix, state, verdict.unsplit,
                          *verdict.bottleneck};
    if (verdict.outcome == MATRIX_OVERLOADED && is_worse(&refuted, &share->refuted)) {
        free(share->refuted.bottleneck.at);
        share->refuted = refuted;
        share->refuted.bottleneck.at = CLONE(refuted.bottleneck.at, refuted.bottleneck.count);
    }
}

static void settle_share(void *context, int item, int worker)
{
    (void)worker;
    DynamicSearch *search = context;
    int states = search->check->states.count, count = search->block->count;
    for (int i = item * count / SHARES; states == 1 && i < (item + 1) * count / SHARES; i++)
        settle_case(search, &search->shares[item], i, NORMAL_STATE);
    for (int i = 0; states > 1 && i < count; i++)
        for (int state = item; state < states; state += SHARES)
            settle_case(search, &search->shares[item], i, state);
}

static void settle_block(void *context, const MatrixBlock *block)
{
    DynamicSearch *search = context;
    Check *check = search->check;
    size_t cases = (size_t)check->states.count * (size_t)block->stride;
    if (!search->cases) {
        search->cases = NEW(SettledCase, cases);
        search->loads = NEW(double, cases *(size_t)check->graph.lane_count);
    }
    search->block = block;
    progress_show(&search->progress, "routing matrix %d of %d", block->first + 1,
                  check->traffic->matrices.count);
    pool_for(search->pool, SHARES, settle_share, search);
    for (int state = 0; state < check->states.count; state++) {
        double least = 0;
        for (int i = 0; i < SHARES; i++)
            least = greater(least, search->shares[i].least[state]);
        for (int i = 0; i < SHARES; i++)
            search->shares[i].least[state] = least;
        check->least = greater(check->least, least);
    }
}

static void copy_loads(void *context, int worker, BlockLoads *loads)
{
    (void)worker;
    const DynamicSearch *search = context;
    size_t stride = (size_t)loads->block->stride, cells = (size_t)search->check->graph.lane_count * stride;
    COPY(loads->load, search->loads + (size_t)loads->state * cells, cells);
    for (int i = 0; i < loads->block->count; i++) {
        const SettledCase *settled = &search->cases[(size_t)loads->state * stride + (size_t)i];
        loads->outcome[i] = settled->outcome;
        for (int j = 0; j < settled->stranded->count; j++)
            block_loads_lose(loads, settled->stranded->at[j], i, i + 1,
                             stranded_cause(search->check, settled->stranded->at[j], loads->state));
    }
}

bool search_dynamic(Check *check, const RouteBook *book, Error *error)
{
    double *capacity = lane_capacities(check);
    DynamicSearch search = {
        .check = check,
        .pool = pool_new(lp_usable_threads((int)lesser(check->settings.limits.threads, SHARES))),
        .narrowing = search_narrowing_ends(check),
        .progress = progress_start()};
    for (int i = 0; i < SHARES; i++)
        search.shares[i] = (SearchShare){.search = matrix_search_new(check, &check->graph, capacity, book),
                                         .least = NEW(double, check->states.count)};
    LoadModel model = {.begin = settle_block,
                       .route = copy_loads,
                       .context = &search,
                       .workers = 1,
                       .most_matrices =
                           1 + STORED_LOADS / check->states.count / (check->graph.lane_count + 1),
                       .judges = true};
    LostTraffic *losses = NEW(LostTraffic, check->demands.count);
    bool ok = loads_gather(check, &model, &check->loads, losses, error);
    count_outcomes(check);
    const Refutation *refuted = &search.shares[0].refuted;
    for (int i = 1; i < SHARES; i++)
        refuted = is_worse(&search.shares[i].refuted, refuted) ? &search.shares[i].refuted : refuted;
    if (check->falls_short)
        blame_losses(check, losses);
    if (check->falls_short && refuted->least > 0)
        refutation_report(refuted, check);
    for (int i = 0; i < SHARES; i++) {
        matrix_search_free(search.shares[i].search);
        free(search.shares[i].least);
        free(search.shares[i].refuted.bottleneck.at);
    }
    pool_free(search.pool);
    free(search.loads);
    free(search.cases);
    free(losses);
    free(capacity);
    return ok;
}

/*
 * Zero-half cuts (Caprara and Fischetti, 1996): add rows with whole coefficients so that every coefficient is
 * even and the right-hand side odd; then halve the sum and round up. A bound of a column mends an odd
 * coefficient. The sums come from Gaussian elimination modulo 2 over the pool's nearly tight rows, as in
 * Koster, Zymolka and Kutschka (2009).
 */
#include "mip/worker.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_ROWS = 448, ROW_WORDS = MOST_ROWS / 64, ROOT_CUTS = 40, NODE_CUTS = 10 };

/* The slacks in a sum must add up to less than this. Its cut is violated by half of what they leave of 1. */
#define MOST_SLACK 0.9
#define MOST_ROW_SLACK 0.4

/* A sum of rows, modulo 2. */
typedef struct {
    uint64_t rows[ROW_WORDS];
    uint64_t *odd; /* a bit for each column that is not at a bound */
    bool odd_side, used;
    double slack;
} RowSum;

typedef struct {
    MipWorker *worker;
    const Row *rows[MOST_ROWS];
    int factors[MOST_ROWS]; /* that make them whole */
    RowSum sums[MOST_ROWS];
    int count;
    int *bit;         /* by column, or -1 */
    double *distance; /* by bit, falling: from the column's nearer bound */
    int bits, words;
    LIST(RowSum) found; /* their slacks include the bounds' */
} ParitySystem;

static bool is_near_upper(const MipWorker *worker, int j)
{
    return 2 * worker->x[j] > worker->model->upper.at[j];
}

static double whole_side(const Row *row, int factor)
{
    return ceil(factor * row->lower - TOLERANCE_INTEGER);
}

static bool is_odd(double whole)
{
    return (int64_t)(fabs(whole) + 0.5) & 1;
}

static void number_columns(ParitySystem *system)
{
    const MipWorker *worker = system->worker;
    int width = worker->model->width, *order = NEW(int, width);
    double *distance = NEW(double, width);
    for (int j = 0; j < width; j++)
        if (mip_is_integer(worker->model, j))
            distance[j] = lesser(worker->x[j], worker->model->upper.at[j] - worker->x[j]);
    sort_descending(distance, width, order);
    for (int i = 0; i < width; i++) {
        system->bit[order[i]] = distance[order[i]] > TOLERANCE_INTEGER ? system->bits++ : -1;
        system->distance[i] = distance[order[i]];
    }
    system->words = system->bits / 64 + 1;
    free(order);
    free(distance);
}

static void add_row(ParitySystem *system, const PoolRow *entry, double slack, uint64_t *odd)
{
    const Row *row = system->rows[system->count] = entry->row;
    RowSum *sum = &system->sums[system->count];
    system->factors[system->count] = entry->denominator;
    *sum = (RowSum){.odd = odd, .odd_side = is_odd(whole_side(row, entry->denominator)), .slack = slack};
    sum->rows[system->count / 64] = 1ULL << system->count % 64;
    system->count++;
    for (int i = 0; i < row->count; i++) {
        int j = row->terms[i].index, bit = system->bit[j];
        if (!is_odd(entry->denominator * row->terms[i].value))
            continue;
        if (bit >= 0)
            odd[bit / 64] ^= 1ULL << bit % 64;
        if (is_near_upper(system->worker, j))
            sum->odd_side ^= is_odd(system->worker->model->upper.at[j]);
    }
    system->worker->work += 30 * row->count;
}

/* The tightest first, and of those the shortest. `bits` has room for them all. */
static void choose_rows(ParitySystem *system, uint64_t *bits)
{
    MipWorker *worker = system->worker;
    CutPool *pool = &worker->pool;
    cutpool_list_tight(pool, worker->x, MOST_ROW_SLACK / 2);
    Ints rows = {0};
    Reals slacks = {0}, keys = {0};
    for (int i = 0; i < pool->candidates.count; i++) {
        int r = pool->candidates.at[i];
        const PoolRow *entry = &pool->cuts.at[r];
        if (!entry->denominator)
            continue;
        double slack = entry->denominator * row_activity(entry->row, worker->x) -
                       whole_side(entry->row, entry->denominator);
        worker->work += 6 * entry->row->count + 300;
        if (slack < MOST_ROW_SLACK) {
            PUSH(rows, r);
            PUSH(slacks, greater(0, slack));
            PUSH(keys, greater(0, slack) +
                           1e-4 * entry->denominator * entry->norm * (1 + random_real(&worker->random)));
        }
    }
    int *order = NEW(int, rows.count);
    sort_ascending(keys.at, rows.count, order);
    for (int i = 0; i < rows.count && i < MOST_ROWS; i++)
        add_row(system, &pool->cuts.at[rows.at[order[i]]], slacks.at[order[i]],
                bits + (size_t)i * (size_t)system->words);
    free(order);
    free(rows.at);
    free(slacks.at);
    free(keys.at);
}

static void note_if_violated(ParitySystem *system, const RowSum *sum)
{
    RowSum found = *sum;
    for (int w = 0; w < system->words && sum->odd_side && found.slack < MOST_SLACK; w++)
        for (uint64_t left = sum->odd[w]; left && found.slack < MOST_SLACK; left &= left - 1)
            found.slack += system->distance[64 * w + __builtin_ctzll(left)];
    if (sum->odd_side && found.slack < MOST_SLACK)
        PUSH(system->found, found);
}

static void eliminate(ParitySystem *system, int bit)
{
    const RowSum *pivot = NULL;
    for (int i = 0; i < system->count; i++) {
        RowSum *sum = &system->sums[i];
        if (sum->used || !(sum->odd[bit / 64] >> bit % 64 & 1))
            continue;
        if (!pivot) {
            sum->used = true;
            pivot = sum;
            continue;
        }
        for (int w = 0; w < system->words; w++)
            sum->odd[w] ^= pivot->odd[w];
        for (int w = 0; w < ROW_WORDS; w++)
            sum->rows[w] ^= pivot->rows[w];
        sum->odd_side ^= pivot->odd_side;
        sum->slack += pivot->slack;
        sum->used = sum->slack >= MOST_SLACK;
        note_if_violated(system, sum);
        system->worker->work += 100;
    }
    system->worker->work += 8 * system->count;
}

static void submit(const ParitySystem *system, const RowSum *sum)
{
    MipWorker *worker = system->worker;
    double side = 0;
    for (int r = 0; r < system->count; r++) {
        const Row *row = system->rows[r];
        if (!(sum->rows[r / 64] >> r % 64 & 1))
            continue;
        for (int i = 0; i < row->count; i++)
            worker->cut[row->terms[i].index] += round(system->factors[r] * row->terms[i].value);
        side += whole_side(row, system->factors[r]);
        worker->work += 10 * row->count;
    }
    for (int j = 0; j < worker->model->width; j++) {
        bool down = is_odd(worker->cut[j]) && is_near_upper(worker, j);
        side -= down ? worker->model->upper.at[j] : 0;
        worker->cut[j] = down ? floor(worker->cut[j] / 2) : ceil(worker->cut[j] / 2);
    }
    mip_submit_cut(worker, ceil(side / 2), false);
}

/* Sums of few rows make sparse cuts. */
static void submit_best(ParitySystem *system)
{
    int count = system->found.count, *order = NEW(int, count);
    double *merit = NEW(double, count);
    for (int i = 0; i < count; i++) {
        int rows = 0;
        for (int w = 0; w < ROW_WORDS; w++)
            rows += __builtin_popcountll(system->found.at[i].rows[w]);
        merit[i] = (1 - system->found.at[i].slack) / sqrt(rows);
    }
    sort_descending(merit, count, order);
    /* Submitting may evict rows from the pool. */
    for (int r = 0; r < system->count && count; r++)
        system->rows[r] = row_clone(system->rows[r]);
    for (int i = 0; i < count && i < (system->worker->at_root ? ROOT_CUTS : NODE_CUTS); i++)
        submit(system, &system->found.at[order[i]]);
    for (int r = 0; r < system->count && count; r++)
        free((Row *)system->rows[r]);
    free(order);
    free(merit);
}

static void separate(MipWorker *worker, void *state)
{
    (void)state;
    ParitySystem *system = NEW(ParitySystem, 1);
    system->worker = worker;
    system->bit = NEW(int, worker->model->width);
    system->distance = NEW(double, worker->model->width);
    number_columns(system);
    uint64_t *bits = NEW(uint64_t, MOST_ROWS * system->words);
    choose_rows(system, bits);
    for (int bit = 0; bit < system->bits; bit++)
        eliminate(system, bit);
    submit_best(system);
    free(bits);
    free(system->bit);
    free(system->distance);
    free(system->found.at);
    free(system);
}

const Separator sepa_zerohalf = {
    .plugin = {.name = "zero-half"}, .separate = separate, .share = 0.02, .root_share = 0.1};

#include "mip/cutpool.h"

#include "base/random.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/wide.h"

enum {
    FEWEST_CUTS = 2000,
    MOST_CUTS = 6000,
    CUTS_A_COLUMN = 25,
    MOST_ENTRIES = 8000000,
    TABLE_SIZE = 1 << 16,
    LANES = 8,
    MOST_DENOMINATOR = 24
};

/* Single precision only screens: a row this near to being violated is checked in full. */
#define SCREEN 1e-5

/* A row whose direction is this close to that of one just taken waits for the next round. */
#define PARALLEL 0.97

static double row_norm(const Row *row)
{
    double sum = 0;
    for (int i = 0; i < row->count; i++)
        sum += row->terms[i].value * row->terms[i].value;
    return sum > 0 ? sqrt(sum) : 1;
}

/* The least factor that makes the row's activity a whole number, or 0. */
static int denominator_of(const MipModel *model, const Row *row)
{
    for (int factor = 1; factor <= MOST_DENOMINATOR; factor++) {
        int i = 0;
        while (i < row->count && mip_is_integer(model, row->terms[i].index) &&
               fraction_of(factor * row->terms[i].value) < 0.01 * TOLERANCE_ROUNDING)
            i++;
        if (i == row->count)
            return factor;
    }
    return 0;
}

void cutpool_make(CutPool *pool, const MipModel *model)
{
    int room =
        (int)greater(1024, lesser(greater(FEWEST_CUTS, lesser(MOST_CUTS, CUTS_A_COLUMN * model->width)),
                                  (double)MOST_ENTRIES / (model->width + 1))) /
        LANES * LANES;
    *pool = (CutPool){.model = model,
                      .room = room,
                      .sparse = NEW(Terms, model->width),
                      .dense = NEW(float *, model->width),
                      .sums = NEW(float, room),
                      .needs = NEW(float, room),
                      .origin = NEW(double, model->width),
                      .activity = NEW(double, model->rows.count),
                      .table = NEW(int, TABLE_SIZE)};
    memset(pool->table, -1, TABLE_SIZE * sizeof *pool->table);
    for (int r = 0; r < model->rows.count; r++) {
        Row *row = row_clone(model->rows.at[r]);
        row->slot = r;
        PUSH(pool->cuts,
             (PoolRow){.row = row, .norm = row_norm(row), .denominator = denominator_of(model, row)});
        for (int i = 0; i < row->count; i++)
            PUSH(pool->sparse[row->terms[i].index], (Term){r, row->terms[i].value});
    }
}

void cutpool_free(CutPool *pool)
{
    for (int r = 0; r < pool->cuts.count; r++)
        free(pool->cuts.at[r].row);
    for (int r = 0; r < pool->fresh.count; r++)
        free(pool->fresh.at[r]);
    for (int j = 0; j < pool->model->width; j++) {
        free(pool->sparse[j].at);
        free(pool->dense[j]);
    }
    void *arrays[] = {pool->cuts.at, pool->sparse,    pool->dense,         pool->sums,
                      pool->origin,  pool->needs,     pool->candidates.at, pool->activity,
                      pool->table,   pool->vacant.at, pool->fresh.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

/* Of the left-hand side alone, so that a stronger right-hand side can take the place of a weaker. */
static uint64_t row_hash(const Row *row)
{
    uint64_t hash = 0;
    for (int i = 0; i < row->count; i++) {
        Random mixer = {(uint64_t)row->terms[i].index << 40 ^
                        (uint64_t)(int64_t)(row->terms[i].value * 0x1p32)};
        hash += random_bits(&mixer);
    }
    return hash;
}

static void vacate(CutPool *pool, int slot)
{
    PoolRow *cut = &pool->cuts.at[slot];
    for (int i = 0; i < cut->row->count; i++)
        pool->dense[cut->row->terms[i].index][slot - pool->model->rows.count] = 0;
    pool->needs[slot - pool->model->rows.count] = -1;
    free(cut->row);
    *cut = (PoolRow){0};
    PUSH(pool->vacant, slot);
}

/* Evicts the eighth of the cuts that has been out of the LP longest. */
static void make_room(CutPool *pool)
{
    int first = pool->model->rows.count, *order = NEW(int, pool->room);
    double *used = NEW(double, pool->room);
    for (int i = 0; i < pool->room; i++)
        used[i] = pool->cuts.at[first + i].in_lp ? INFINITY : (double)pool->cuts.at[first + i].used;
    sort_ascending(used, pool->room, order);
    for (int i = 0; i < pool->room / 8 && used[order[i]] < INFINITY; i++)
        vacate(pool, first + order[i]);
    free(order);
    free(used);
}

bool cutpool_add(CutPool *pool, const Row *row, CutSharing sharing)
{
    int first = pool->model->rows.count;
    uint64_t hash = row_hash(row);
    int *known = &pool->table[hash % TABLE_SIZE];
    if (*known >= 0 && pool->cuts.at[*known].row && pool->cuts.at[*known].hash == hash) {
        pool->cuts.at[*known].due |= sharing == CUT_SHARED && !pool->cuts.at[*known].in_lp;
        if (row->lower <= pool->cuts.at[*known].row->lower)
            return false;
        if (!pool->cuts.at[*known].in_lp)
            vacate(pool, *known);
    }
    if (!pool->vacant.count && pool->cuts.count == first + pool->room)
        make_room(pool);
    if (!pool->vacant.count && pool->cuts.count == first + pool->room)
        return false;
    if (!pool->vacant.count)
        PUSH(pool->cuts, (PoolRow){0});
    int slot = *known = pool->vacant.count ? pool->vacant.at[--pool->vacant.count] : pool->cuts.count - 1;
    pool->cuts.at[slot] = (PoolRow){row_clone(row),
                                    hash,
                                    row_norm(row),
                                    pool->clock,
                                    denominator_of(pool->model, row),
                                    false,
                                    sharing == CUT_SHARED,
                                    sharing == CUT_IF_USEFUL};
    pool->cuts.at[slot].row->slot = slot;
    pool->needs[slot - first] = (float)(row->lower - row_activity(row, pool->origin));
    for (int i = 0; i < row->count; i++) {
        float **column = &pool->dense[row->terms[i].index];
        if (!*column)
            *column = NEW(float, pool->room);
        (*column)[slot - first] = (float)row->terms[i].value;
    }
    pool->work += 100 * row->count;
    pool->found += sharing != CUT_IMPORTED;
    if (sharing == CUT_SHARED)
        PUSH(pool->fresh, row_clone(row));
    return true;
}

/* Written in fixed blocks, which compilers turn into vector code. */
static ALWAYS_INLINE void add_blocks(float *restrict to, const float *factors, const float *const *columns,
                                     int count)
{
    const float *restrict a = columns[0], *restrict b = columns[1], *restrict c = columns[2],
                          *restrict d = columns[3];
    float fa = factors[0], fb = factors[1], fc = factors[2], fd = factors[3];
    for (int i = 0; i < count; i += LANES)
        for (int j = 0; j < LANES; j++)
            to[i + j] += (fa * a[i + j] + fb * b[i + j]) + (fc * c[i + j] + fd * d[i + j]);
}

WIDE_VECTORS static void add_blocks_wide(float *restrict to, const float *factors,
                                         const float *const *columns, int count)
{
    add_blocks(to, factors, columns, count);
}

static void add_floats(float *restrict to, const float *factors, const float *const *columns, int count)
{
    if (has_wide_vectors())
        add_blocks_wide(to, factors, columns, count);
    else
        add_blocks(to, factors, columns, count);
}

/* Sets `activity` for the model's rows, and `sums` for the rest. */
static void sum_up(CutPool *pool, const double *x, int count)
{
    int first = pool->model->rows.count, taken = 0;
    float factors[4] = {0};
    const float *columns[4] = {pool->needs, pool->needs, pool->needs, pool->needs};
    CLEAR(pool->activity, first);
    COPY(pool->sums, pool->needs, (count + LANES - 1) / LANES * LANES);
    for (int j = 0; j < pool->model->width; j++) {
        for (int i = 0; i < pool->sparse[j].count && x[j] != 0; i++)
            pool->activity[pool->sparse[j].at[i].index] += x[j] * pool->sparse[j].at[i].value;
        if (x[j] == pool->origin[j] || !pool->dense[j])
            continue;
        columns[taken] = pool->dense[j];
        factors[taken] = (float)(pool->origin[j] - x[j]);
        if (++taken == 4) {
            add_floats(pool->sums, factors, columns, count);
            CLEAR(factors, taken);
            taken = 0;
            pool->work += count;
        }
    }
    add_floats(pool->sums, factors, columns, count);
}

/* Lists the rows that the point may violate. */
static void list_candidates(CutPool *pool, const double *x, bool with_cuts)
{
    int first = pool->model->rows.count, count = with_cuts ? pool->cuts.count - first : 0;
    float size = (float)greater(
        1, greater(vector_max(x, pool->model->width), vector_max(pool->origin, pool->model->width)));
    sum_up(pool, x, count);
    RESERVE(pool->candidates, pool->cuts.count + 1);
    int found = 0;
    for (int r = 0; r < first; r++) {
        const Row *row = pool->cuts.at[r].row;
        pool->candidates.at[found] = r;
        found += pool->activity[r] < row->lower - TOLERANCE_LOAD ||
                 pool->activity[r] > row->upper + TOLERANCE_LOAD;
    }
    for (int i = 0; i < count; i++) {
        pool->candidates.at[found] = first + i;
        found += pool->sums[i] > -(float)SCREEN * size;
    }
    pool->candidates.count = found;
    pool->work += 4 * (first + count);
}

static double violation(CutPool *pool, const Row *row, const double *x)
{
    bool precise = pool->model->precise;
    double activity = row_activity(row, x), missing = greater(row->lower - activity, activity - row->upper);
    pool->work += 4 * row->count + 20;
    return missing > (precise ? 4 * TOLERANCE_LOAD * greater(1, fabs(row->lower)) : 0.1 * TOLERANCE_INTEGER)
               ? missing
               : 0;
}

static bool is_parallel(const CutPool *pool, const PoolRow *cut, const Ints *taken, double *scratch)
{
    bool parallel = false;
    for (int i = 0; i < cut->row->count; i++)
        scratch[cut->row->terms[i].index] = cut->row->terms[i].value;
    for (int i = 0; i < taken->count && !parallel; i++) {
        const PoolRow *other = &pool->cuts.at[taken->at[i]];
        parallel = row_activity(other->row, scratch) > PARALLEL * cut->norm * other->norm;
    }
    for (int i = 0; i < cut->row->count; i++)
        scratch[cut->row->terms[i].index] = 0;
    return parallel;
}

static void move_to_lp(CutPool *pool, PoolRow *cut, Tableau *lp)
{
    if (cut->unshared)
        PUSH(pool->fresh, row_clone(cut->row));
    cut->unshared = cut->due = false;
    tableau_add_row(lp, cut->row);
    cut->in_lp = true;
}

/* Keeps, of the candidates, those outside the LP that are violated, and lists their efficacies. */
static void keep_violated(CutPool *pool, const double *x, double least_efficacy, Reals *efficacies)
{
    int first = pool->model->rows.count;
    for (int i = 0; i < pool->candidates.count; i++) {
        int r = pool->candidates.at[i];
        const PoolRow *cut = &pool->cuts.at[r];
        if (!cut->row || cut->in_lp)
            continue;
        bool plain = r >= first && pool->sums[r - first] > 0.001 * greater(1, cut->row->lower);
        double missing = plain ? pool->sums[r - first] : violation(pool, cut->row, x);
        if (missing > (r < first || cut->due ? 0 : least_efficacy * cut->norm)) {
            pool->candidates.at[efficacies->count] = r;
            PUSH(*efficacies, r < first ? INFINITY : missing / cut->norm);
        }
    }
    pool->candidates.count = efficacies->count;
}

int cutpool_separate(CutPool *pool, Tableau *lp, int most, double least_efficacy)
{
    Reals efficacies = {0};
    Ints taken = {0};
    list_candidates(pool, lp->x, least_efficacy < INFINITY);
    keep_violated(pool, lp->x, least_efficacy, &efficacies);
    pool->clock++;
    int *order = NEW(int, efficacies.count), added = 0;
    double *scratch = NEW(double, pool->model->width);
    sort_descending(efficacies.at, efficacies.count, order);
    for (int i = 0; i < efficacies.count && taken.count < most && i < added + 2 * most; i++) {
        PoolRow *cut = &pool->cuts.at[pool->candidates.at[order[i]]];
        if (efficacies.at[order[i]] < INFINITY) {
            pool->work += 3 * taken.count * cut->row->count;
            if (violation(pool, cut->row, lp->x) == 0 || is_parallel(pool, cut, &taken, scratch))
                continue;
            PUSH(taken, cut->row->slot);
        }
        move_to_lp(pool, cut, lp);
        added++;
    }
    pool->work += 100 * efficacies.count;
    void *arrays[] = {taken.at, efficacies.at, order, scratch};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return added;
}

int cutpool_binding(const CutPool *pool, const Tableau *lp, CutKey *keys)
{
    int count = 0;
    for (int j = 0; j < lp->width; j++)
        if (lp->nonbasic[j].row && lp->nonbasic[j].row->slot >= pool->model->rows.count)
            keys[count++] = (CutKey)(pool->cuts.at[lp->nonbasic[j].row->slot].hash % TABLE_SIZE);
    return count;
}

void cutpool_recall(CutPool *pool, Tableau *lp, const CutKey *keys, int count)
{
    for (int i = 0; i < count; i++) {
        PoolRow *cut = pool->table[keys[i]] < 0 ? NULL : &pool->cuts.at[pool->table[keys[i]]];
        if (cut && cut->row && !cut->in_lp)
            move_to_lp(pool, cut, lp);
    }
}

void cutpool_age(CutPool *pool, Tableau *lp, int idle)
{
    int next = 0;
    for (const Row *row; (row = tableau_drop_row(lp, idle, &next));) {
        pool->cuts.at[row->slot].in_lp = false;
        pool->cuts.at[row->slot].used = pool->clock;
    }
}

void cutpool_centre(CutPool *pool, const double *origin)
{
    int first = pool->model->rows.count, count = pool->cuts.count - first;
    for (int i = 0; i < count; i++)
        pool->needs[i] = pool->cuts.at[first + i].row ? (float)pool->cuts.at[first + i].row->lower : -1;
    CLEAR(pool->origin, pool->model->width);
    sum_up(pool, origin, count);
    COPY(pool->needs, pool->sums, count);
    COPY(pool->origin, origin, pool->model->width);
    pool->work += 8 * count;
}

bool cutpool_refutes(CutPool *pool, const double *x, int width)
{
    list_candidates(pool, x, true);
    for (int i = 0; i < pool->candidates.count; i++) {
        const Row *row = pool->candidates.at[i] < pool->model->rows.count
                             ? NULL
                             : pool->cuts.at[pool->candidates.at[i]].row;
        if (row && (!row->count || row->terms[row->count - 1].index < width) && violation(pool, row, x) > 0)
            return true;
    }
    return false;
}

void cutpool_list_tight(CutPool *pool, const double *x, double slack)
{
    int first = pool->model->rows.count;
    sum_up(pool, x, pool->cuts.count - first);
    pool->candidates.count = 0;
    for (int r = 0; r < pool->cuts.count; r++)
        if (r < first || (pool->sums[r - first] > -slack && pool->cuts.at[r].row))
            PUSH(pool->candidates, r);
    pool->work += 6 * pool->cuts.count;
}

#include "design/cutpool.h"

#include "base/random.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_CUTS = 6000, MOST_ENTRIES = 8000000, TABLE_SIZE = 1 << 16, LANES = 8 };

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

void cutpool_make(CutPool *pool, const Model *model)
{
    int room =
        (int)greater(1024, lesser(MOST_CUTS, (double)MOST_ENTRIES / (model->width + 1))) / LANES * LANES;
    *pool = (CutPool){.model = model,
                      .room = room,
                      .sparse = NEW(Terms, model->width),
                      .dense = NEW(float *, model->width),
                      .sums = NEW(float, room),
                      .activity = NEW(double, model->rows.count + room),
                      .table = NEW(int, TABLE_SIZE)};
    memset(pool->table, -1, TABLE_SIZE * sizeof *pool->table);
    for (int r = 0; r < model->rows.count; r++) {
        Row *row = row_clone(model->rows.at[r]);
        row->slot = r;
        PUSH(pool->cuts, (Cut){.row = row, .norm = row_norm(row)});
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
    void *arrays[] = {pool->cuts.at,  pool->sparse, pool->dense,     pool->sums,
                      pool->activity, pool->table,  pool->vacant.at, pool->fresh.at};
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
    Cut *cut = &pool->cuts.at[slot];
    for (int i = 0; i < cut->row->count; i++)
        pool->dense[cut->row->terms[i].index][slot - pool->model->rows.count] = 0;
    free(cut->row);
    *cut = (Cut){0};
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

void cutpool_add(CutPool *pool, const Row *row, bool share)
{
    int first = pool->model->rows.count;
    uint64_t hash = row_hash(row);
    int *known = &pool->table[hash % TABLE_SIZE];
    if (*known >= 0 && pool->cuts.at[*known].row && pool->cuts.at[*known].hash == hash) {
        if (row->lower <= pool->cuts.at[*known].row->lower)
            return;
        if (!pool->cuts.at[*known].in_lp)
            vacate(pool, *known);
    }
    if (!pool->vacant.count && pool->cuts.count == first + pool->room)
        make_room(pool);
    if (!pool->vacant.count && pool->cuts.count == first + pool->room)
        return;
    if (!pool->vacant.count)
        PUSH(pool->cuts, (Cut){0});
    int slot = *known = pool->vacant.count ? pool->vacant.at[--pool->vacant.count] : pool->cuts.count - 1;
    pool->cuts.at[slot] = (Cut){row_clone(row), hash, row_norm(row), pool->clock, false};
    pool->cuts.at[slot].row->slot = slot;
    for (int i = 0; i < row->count; i++) {
        float **column = &pool->dense[row->terms[i].index];
        if (!*column)
            *column = NEW(float, pool->room);
        (*column)[slot - first] = (float)row->terms[i].value;
    }
    pool->work += 100 * row->count;
    pool->found += share;
    if (share)
        PUSH(pool->fresh, row_clone(row));
}

/* Written in fixed blocks, which compilers turn into vector code. */
static void add_floats(float *restrict to, float factor, const float *restrict from, int count)
{
    for (int i = 0; i < count; i += LANES)
        for (int j = 0; j < LANES; j++)
            to[i + j] += factor * from[i + j];
}

/* Sets `activity` to each row's, exactly where the row may be violated and to its lower bound elsewhere. */
static void find_activities(CutPool *pool, const double *x)
{
    int first = pool->model->rows.count, count = pool->cuts.count - first;
    double size = 1;
    CLEAR(pool->activity, first);
    CLEAR(pool->sums, count);
    for (int j = 0; j < pool->model->width; j++) {
        if (x[j] == 0)
            continue;
        for (int i = 0; i < pool->sparse[j].count; i++)
            pool->activity[pool->sparse[j].at[i].index] += x[j] * pool->sparse[j].at[i].value;
        if (pool->dense[j])
            add_floats(pool->sums, (float)x[j], pool->dense[j], count);
        size = greater(size, x[j]);
        pool->work += 0.7 * count;
    }
    for (int i = 0; i < count; i++) {
        const Cut *cut = &pool->cuts.at[first + i];
        if (cut->row) {
            bool near = !cut->in_lp && pool->sums[i] < cut->row->lower + SCREEN * size;
            pool->activity[first + i] = near ? row_activity(cut->row, x) : cut->row->lower;
        }
    }
    pool->work += 10 * pool->cuts.count;
}

static double violation(const CutPool *pool, int slot)
{
    const Row *row = pool->cuts.at[slot].row;
    if (!row)
        return 0;
    double missing = greater(row->lower - pool->activity[slot], pool->activity[slot] - row->upper);
    double tolerance = pool->model->problem->linear ? 4 * TOLERANCE_LOAD : 0.1 * TOLERANCE_INTEGER;
    return missing > tolerance * greater(1, pool->model->problem->linear ? fabs(row->lower) : 1) ? missing
                                                                                                 : 0;
}

static bool is_parallel(const CutPool *pool, const Cut *cut, const Ints *taken, double *scratch)
{
    bool parallel = false;
    for (int i = 0; i < cut->row->count; i++)
        scratch[cut->row->terms[i].index] = cut->row->terms[i].value;
    for (int i = 0; i < taken->count && !parallel; i++) {
        const Cut *other = &pool->cuts.at[taken->at[i]];
        parallel = row_activity(other->row, scratch) > PARALLEL * cut->norm * other->norm;
    }
    for (int i = 0; i < cut->row->count; i++)
        scratch[cut->row->terms[i].index] = 0;
    return parallel;
}

int cutpool_feed(CutPool *pool, Tableau *lp, int most)
{
    find_activities(pool, lp->x);
    pool->clock++;
    Ints slots = {0}, taken = {0};
    Reals depths = {0};
    for (int r = 0; r < pool->cuts.count; r++) {
        double missing = pool->cuts.at[r].in_lp ? 0 : violation(pool, r);
        if (missing > 0) {
            PUSH(slots, r);
            PUSH(depths, r < pool->model->rows.count ? INFINITY : missing / pool->cuts.at[r].norm);
        }
    }
    int *order = NEW(int, slots.count), added = 0;
    double *scratch = NEW(double, pool->model->width);
    sort_descending(depths.at, slots.count, order);
    for (int i = 0; i < slots.count && taken.count < most && i < added + 3 * most; i++) {
        Cut *cut = &pool->cuts.at[slots.at[order[i]]];
        if (depths.at[order[i]] < INFINITY) {
            pool->work += 3 * taken.count * cut->row->count;
            if (is_parallel(pool, cut, &taken, scratch))
                continue;
            PUSH(taken, cut->row->slot);
        }
        tableau_add_row(lp, cut->row);
        cut->in_lp = true;
        added++;
    }
    pool->work += 100 * slots.count;
    void *arrays[] = {slots.at, taken.at, depths.at, order, scratch};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return added;
}

void cutpool_shed(CutPool *pool, Tableau *lp, int idle)
{
    int next = 0;
    for (const Row *row; (row = tableau_drop_row(lp, idle, &next));) {
        pool->cuts.at[row->slot].in_lp = false;
        pool->cuts.at[row->slot].used = pool->clock;
    }
}

bool cutpool_refutes(CutPool *pool, const double *x)
{
    find_activities(pool, x);
    for (int r = pool->model->rows.count; r < pool->cuts.count; r++) {
        const Cut *cut = &pool->cuts.at[r];
        if (!cut->row ||
            (cut->row->count && cut->row->terms[cut->row->count - 1].index >= pool->model->first_hardware))
            continue;
        if (cut->in_lp)
            pool->activity[r] = row_activity(cut->row, x);
        if (violation(pool, r) > 0)
            return true;
    }
    return false;
}

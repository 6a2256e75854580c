#include "lp/packing.h"

#include <stdint.h>

#include "base/simd.h"
#include "base/vector.h"

#define OVER 1e-12     /* a slack below minus this is violated */
#define NEGATIVE 1e-15 /* the same of an x, whose coefficients may be huge */
#define GAINFUL 1e-13  /* a reduced cost */
#define NOISE 1e-16    /* an entry that rounding has left of a zero */
#define PIVOT 1e-11

/* Lines are padded with zeros to whole vectors, and start at a cache line. */
enum { LANES = 4, CACHE_LINE = 64, SPARE_ROWS = 6 };

static double *line(const Packing *lp, int i)
{
    return lp->tableau + (size_t)(i + 1) * (size_t)lp->stride;
}

/* Adds an empty line after the first `used`, of which the objective is one. */
static double *append_line(Packing *lp, int used)
{
    size_t cells = (size_t)used * (size_t)lp->stride, wanted = cells + (size_t)lp->stride;
    if (wanted > lp->room) {
        char *block = NEW(char, 2 * wanted * sizeof(double) + CACHE_LINE);
        double *tableau = (void *)(block + CACHE_LINE - (uintptr_t)block % CACHE_LINE);
        if (cells)
            COPY(tableau, lp->tableau, cells);
        free(lp->block);
        lp->block = block;
        lp->tableau = tableau;
        lp->room = 2 * wanted;
    }
    CLEAR(lp->tableau + cells, lp->stride);
    return lp->tableau + cells;
}

void packing_reset(Packing *lp, int width, const double *objective)
{
    lp->width = width;
    lp->stride = (width / LANES + 1) * LANES;
    lp->keeps_rows = false;
    lp->in_force.count = lp->names.count = lp->rows.count = lp->basic.count = 0;
    RESERVE(lp->outside, width);
    RESERVE(lp->objective, width);
    lp->target = 0;
    double *cost = append_line(lp, 0);
    for (int j = 0; j < width; j++) {
        lp->objective.at[j] = objective ? objective[j] : 1;
        cost[j] = -lp->objective.at[j];
        lp->outside.at[j] = j;
    }
}

bool packing_add_row(Packing *lp, int name, const double *row, double limit)
{
    int width = lp->width, number = lp->names.count;
    for (int i = 0; i < lp->in_force.count; i++)
        if (lp->in_force.at[i] == name)
            return false;
    PUSH(lp->in_force, name);
    PUSH(lp->names, name);
    if (lp->keeps_rows) {
        RESERVE(lp->rows, lp->rows.count + width + 1);
        COPY(lp->rows.at + lp->rows.count, row, width);
        lp->rows.count += width;
        lp->rows.at[lp->rows.count++] = limit;
    }
    double *added = append_line(lp, lp->basic.count + 1);
    for (int j = 0; j < width; j++)
        added[j] = lp->outside.at[j] >= 0 ? row[lp->outside.at[j]] : 0;
    added[width] = limit;
    for (int i = 0; i < lp->basic.count; i++)
        if (lp->basic.at[i] >= 0 && row[lp->basic.at[i]] != 0)
            vector_add(added, -row[lp->basic.at[i]], line(lp, i), lp->stride);
    PUSH(lp->basic, ~number);
    return true;
}

/* Takes multiples of the pivot's line from the others. Inlined twice, so that one copy has the vector path.
 */
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));
static inline __attribute__((always_inline)) void eliminate(const Packing *lp, const double *own, int j)
{
    const Lanes *from = (const void *)own;
    int stride = lp->stride;
    for (double *row = line(lp, -1), *end = line(lp, lp->basic.count); row < end; row += stride) {
        double factor = row[j];
        if (row == own)
            continue;
        if (fabs(factor) > NOISE) {
            Lanes *to = (void *)row;
#pragma GCC unroll 4
            for (int k = 0; k < stride / LANES; k++)
                to[k] -= factor * from[k];
        }
        row[j] = fabs(factor) > NOISE ? -factor * own[j] : 0;
    }
}

#ifdef HAVE_AVX2
AVX2 static void eliminate_avx2(const Packing *lp, const double *own, int j)
{
    eliminate(lp, own, j);
}
#endif

static void pivot(Packing *lp, int i, int j)
{
    double *own = line(lp, i), inverse = 1 / own[j];
    own[j] = 1;
    vector_scale(own, inverse, lp->stride);
#ifdef HAVE_AVX2
    if (vector_has_avx2())
        eliminate_avx2(lp, own, j);
    else
#endif
        eliminate(lp, own, j);
    int leaving = lp->basic.at[i];
    lp->basic.at[i] = lp->outside.at[j];
    lp->outside.at[j] = leaving;
}

/* The violated line with the steepest edge, or -1. */
static int choose_line(const Packing *lp)
{
    int best = -1;
    double steepest = -1;
    for (int i = 0; i < lp->basic.count; i++) {
        const double *row = line(lp, i), value = row[lp->width];
        if (value >= -(lp->basic.at[i] < 0 ? OVER : NEGATIVE))
            continue;
        double steepness = value * value / (1 + vector_dot(row, row, lp->width));
        if (steepness > steepest) {
            steepest = steepness;
            best = i;
        }
    }
    return best;
}

/* The step at which a column ends the dual ratio test. The small addition favours large pivots among ties. */
#define TIE_BREAK (0.1 * GAINFUL)
static double dual_step(double cost, double entry)
{
    return entry < -PIVOT ? (greater(cost, 0) + TIE_BREAK) / -entry : INFINITY;
}

#ifdef HAVE_AVX2
/* The first column with the least step among the whole groups of four, or -1. */
AVX2 static int least_step_avx2(const double *cost, const double *row, int count)
{
    __m256d zero = _mm256_setzero_pd(), least = _mm256_set1_pd(INFINITY), best = _mm256_set1_pd(-1);
    __m256d column = _mm256_setr_pd(0, 1, 2, 3);
    for (int j = 0; j + LANES <= count; j += LANES, column += LANES) {
        __m256d entry = zero - _mm256_loadu_pd(row + j),
                usable = _mm256_cmp_pd(entry, zero + PIVOT, _CMP_GT_OQ);
        __m256d step = (_mm256_max_pd(_mm256_loadu_pd(cost + j), zero) + TIE_BREAK) / entry;
        __m256d better = _mm256_and_pd(usable, _mm256_cmp_pd(step, least, _CMP_LT_OQ));
        least = _mm256_blendv_pd(least, step, better);
        best = _mm256_blendv_pd(best, column, better);
    }
    int lane = 0;
    for (int i = 1; i < LANES; i++)
        if (least[i] < least[lane] || (least[i] == least[lane] && best[i] < best[lane]))
            lane = i;
    return (int)best[lane];
}
#endif

static int choose_entering(const Packing *lp, int i)
{
    const double *row = line(lp, i), *cost = line(lp, -1);
    int best = -1, j = 0;
#ifdef HAVE_AVX2
    if (vector_has_avx2()) {
        best = least_step_avx2(cost, row, lp->width);
        j = lp->width - lp->width % LANES;
    }
#endif
    for (double least = best < 0 ? INFINITY : dual_step(cost[best], row[best]); j < lp->width; j++) {
        double step = dual_step(cost[j], row[j]);
        if (step < least) {
            least = step;
            best = j;
        }
    }
    return best;
}

static int choose_column(const Packing *lp)
{
    const double *cost = line(lp, -1);
    int best = -1;
    double least = -GAINFUL;
    for (int j = 0; j < lp->width; j++)
        if (cost[j] < least)
            least = cost[best = j];
    return best;
}

static int choose_leaving(const Packing *lp, int j)
{
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < lp->basic.count; i++) {
        const double *row = line(lp, i), room = greater(row[lp->width], 0) + NEGATIVE;
        if (row[j] > PIVOT && room / row[j] < least) {
            least = room / row[j];
            best = i;
        }
    }
    return best;
}

static void forget_slack_rows(Packing *lp)
{
    int slack = 0;
    for (int i = 0; i < lp->basic.count; i++)
        slack += lp->basic.at[i] < 0;
    while (slack-- > SPARE_ROWS + lp->values.count / 5) {
        int loosest = -1;
        for (int i = 0; i < lp->basic.count; i++)
            if (lp->basic.at[i] < 0 && (loosest < 0 || line(lp, i)[lp->width] > line(lp, loosest)[lp->width]))
                loosest = i;
        if (line(lp, loosest)[lp->width] < 1e-6)
            return;
        int place = 0;
        while (lp->in_force.at[place] != lp->names.at[~lp->basic.at[loosest]])
            place++;
        lp->in_force.at[place] = lp->in_force.at[--lp->in_force.count];
        lp->basic.at[loosest] = lp->basic.at[--lp->basic.count];
        COPY(line(lp, loosest), line(lp, lp->basic.count), lp->width + 1);
    }
}

static void read_tableau(Packing *lp)
{
    lp->values.count = lp->prices.count = 0;
    for (int i = 0; i < lp->basic.count; i++)
        if (lp->basic.at[i] >= 0 && line(lp, i)[lp->width] > 0)
            PUSH(lp->values, (Term){lp->basic.at[i], line(lp, i)[lp->width]});
    for (int j = 0; j < lp->width; j++)
        if (lp->outside.at[j] < 0 && line(lp, -1)[j] > 0)
            PUSH(lp->prices, (Term){lp->names.at[~lp->outside.at[j]], line(lp, -1)[j]});
}

double packing_objective(const Packing *lp)
{
    return line(lp, -1)[lp->width];
}

LpStatus packing_solve(Packing *lp, Deadline deadline)
{
    for (int step = 1; step < 200 + lp->width + 20 * lp->basic.count; step++) {
        if (packing_objective(lp) < lp->target) {
            lp->target = 0;
            read_tableau(lp);
            return LP_OPTIMAL;
        }
        int i = choose_line(lp), j = i < 0 ? choose_column(lp) : choose_entering(lp, i);
        if (i < 0 && j < 0) {
            read_tableau(lp);
            forget_slack_rows(lp);
            return LP_OPTIMAL;
        }
        if (j < 0 || (i < 0 && (i = choose_leaving(lp, j)) < 0))
            break;
        pivot(lp, i, j);
        if (step % 64 == 0 && deadline_passed(deadline))
            return LP_STOPPED;
    }
    return LP_FAILED;
}

/* GLPK's tolerances are absolute, so a large right-hand side and objective make them finer. */
LpStatus packing_solve_on_glpk(Packing *lp, Deadline deadline)
{
    const double magnified = 1e3;
    Lp *glpk = lp_new();
    Terms terms = {0};
    for (int j = 0; j < lp->width; j++)
        lp_add_row(glpk, magnified * lp->objective.at[j], INFINITY, NULL);
    for (int i = 0; i < lp->names.count; i++) {
        const double *row = lp->rows.at + (size_t)i * (size_t)(lp->width + 1);
        terms.count = 0;
        for (int j = 0; j < lp->width; j++)
            PUSH(terms, (Term){j, lesser(row[j], 1e10)});
        lp_add_column(glpk, magnified * row[lp->width], 0, INFINITY, &terms);
    }
    LpStatus status = lp_solve(glpk, deadline);
    lp->values.count = lp->prices.count = 0;
    for (int j = 0; j < lp->width && status == LP_OPTIMAL; j++)
        if (lp_dual(glpk, j) > 0)
            PUSH(lp->values, (Term){j, lp_dual(glpk, j) / magnified});
    for (int i = 0; i < lp->names.count && status == LP_OPTIMAL; i++)
        if (lp_value(glpk, i) > 0)
            PUSH(lp->prices, (Term){lp->names.at[i], lp_value(glpk, i) / magnified});
    free(terms.at);
    lp_free(glpk);
    return status;
}

void packing_free(Packing *lp)
{
    void *arrays[] = {lp->values.at,   lp->prices.at,    lp->names.at, lp->rows.at,   lp->block,
                      lp->in_force.at, lp->objective.at, lp->basic.at, lp->outside.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *lp = (Packing){0};
}

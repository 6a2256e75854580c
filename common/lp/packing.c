#include "lp/packing.h"

#include "base/vector.h"

#define OVER 1e-12     /* a slack below minus this is violated */
#define NEGATIVE 1e-15 /* the same of an x, whose coefficients may be huge */
#define GAINFUL 1e-13  /* a reduced cost */
#define PIVOT 1e-11

static double *line(const Packing *lp, int i)
{
    return lp->tableau.at + (size_t)(i + 1) * (size_t)(lp->width + 1);
}

void packing_reset(Packing *lp, int width)
{
    lp->width = width;
    lp->names.count = lp->rows.count = lp->basic.count = 0;
    RESERVE(lp->tableau, width + 1);
    RESERVE(lp->outside, width);
    vector_fill(line(lp, -1), -1, width);
    line(lp, -1)[width] = 0;
    for (int j = 0; j < width; j++)
        lp->outside.at[j] = j;
}

static bool in_force(const Packing *lp, int variable)
{
    for (int i = 0; i < lp->basic.count; i++)
        if (lp->basic.at[i] == variable)
            return true;
    for (int j = 0; j < lp->width; j++)
        if (lp->outside.at[j] == variable)
            return true;
    return false;
}

bool packing_add_row(Packing *lp, int name, const double *row)
{
    int width = lp->width, number = 0;
    while (number < lp->names.count && lp->names.at[number] != name)
        number++;
    if (number == lp->names.count) {
        PUSH(lp->names, name);
        RESERVE(lp->rows, lp->rows.count + width);
        COPY(lp->rows.at + lp->rows.count, row, width);
        lp->rows.count += width;
    } else if (in_force(lp, ~number)) {
        return false;
    }
    RESERVE(lp->tableau, (lp->basic.count + 2) * (width + 1));
    double *added = line(lp, lp->basic.count);
    for (int j = 0; j < width; j++)
        added[j] = lp->outside.at[j] >= 0 ? row[lp->outside.at[j]] : 0;
    added[width] = 1;
    for (int i = 0; i < lp->basic.count; i++)
        if (lp->basic.at[i] >= 0)
            vector_add(added, -row[lp->basic.at[i]], line(lp, i), width + 1);
    PUSH(lp->basic, ~number);
    return true;
}

static void pivot(Packing *lp, int i, int j)
{
    double *own = line(lp, i), inverse = 1 / own[j];
    own[j] = 1;
    vector_scale(own, inverse, lp->width + 1);
    for (int other = -1; other < lp->basic.count; other++) {
        double *row = line(lp, other), factor = row[j];
        if (other == i || factor == 0)
            continue;
        row[j] = 0;
        vector_add(row, -factor, own, lp->width + 1);
    }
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

/* The dual ratio test. The small addition favours large pivots among ties. */
static int choose_entering(const Packing *lp, int i)
{
    const double *row = line(lp, i), *cost = line(lp, -1);
    int best = -1;
    double least = 1e200;
    for (int j = 0; j < lp->width; j++) {
        double room = greater(cost[j], 0) + 0.1 * GAINFUL;
        if (room < -row[j] * least && row[j] < -PIVOT) {
            least = room / -row[j];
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
    while (slack-- > 8 + lp->values.count) {
        int loosest = -1;
        for (int i = 0; i < lp->basic.count; i++)
            if (lp->basic.at[i] < 0 && (loosest < 0 || line(lp, i)[lp->width] > line(lp, loosest)[lp->width]))
                loosest = i;
        if (line(lp, loosest)[lp->width] < 1e-6)
            return;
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

LpStatus packing_solve(Packing *lp, Deadline deadline)
{
    for (int step = 1; step < 200 + 20 * lp->basic.count; step++) {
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
        lp_add_row(glpk, magnified, INFINITY, NULL);
    for (int i = 0; i < lp->names.count; i++) {
        terms.count = 0;
        for (int j = 0; j < lp->width; j++)
            PUSH(terms, (Term){j, lesser(lp->rows.at[i * lp->width + j], 1e10)});
        lp_add_column(glpk, magnified, 0, INFINITY, &terms);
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
    void *arrays[] = {lp->values.at,  lp->prices.at, lp->names.at,  lp->rows.at,
                      lp->tableau.at, lp->basic.at,  lp->outside.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *lp = (Packing){0};
}

/* Right-looking, by panels: once a panel is factored, its product with itself leaves the later panels. */
#include "lp/cholesky.h"

#include "base/vector.h"
#include "lp/tile.h"

enum { WIDEST = 48 };

/* Each pivot gains this share of its diagonal entry, more than cancellation leaves. */
#define ROUNDING 1e-14

/*
 * Consecutive unknowns, stored as a dense matrix by columns: their own rows, then the later rows they touch.
 */
typedef struct {
    int first, width, later_count;
    size_t later;  /* its place in Cholesky.later */
    size_t places; /* its place in Cholesky.places */
    size_t values;
} CholeskyPanel;

struct Cholesky {
    int size, tallest;
    LIST(CholeskyPanel) panels;
    int *panel_of; /* by unknown */
    Ints later;
    Ints
        places; /* for each panel that a panel updates: where its later rows, from that one's on, lie there */
    size_t value_count;
    double *values, *diagonal;
    double *lower, *scaled, *triangle; /* of the current panel: L and L D by strips, and its own rows */
    double **targets;                  /* by later row: the column that it updates */
    const int **target_rows;           /* by later row: the places in that column, by later row */
    Tiles tiles;
};

static int height(const CholeskyPanel *panel)
{
    return panel->width + panel->later_count;
}

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static int row_in_panel(const Cholesky *cholesky, const CholeskyPanel *panel, int unknown)
{
    if (unknown < panel->first + panel->width)
        return unknown - panel->first;
    const int *later = cholesky->later.at + panel->later;
    int low = 0;
    for (int count = panel->later_count; count > 1; count -= count / 2)
        low += later[low + count / 2] <= unknown ? count / 2 : 0;
    return panel->width + low;
}

static void cut_panels(Cholesky *cholesky, const int *block)
{
    for (int first = 0, end = 0; first < cholesky->size; first = end) {
        while (end < cholesky->size && block[end] == block[first])
            end++;
        for (int pieces = (end - first + WIDEST - 1) / WIDEST; pieces > 0; pieces--) {
            int width = (end - first) / pieces;
            for (int i = 0; i < width; i++)
                cholesky->panel_of[first + i] = cholesky->panels.count;
            PUSH(cholesky->panels, (CholeskyPanel){.first = first, .width = width});
            first += width;
        }
    }
}

/* Adds those of the unknowns that come after the panel, unless `mark` shows that it has them. */
static void touch(Cholesky *cholesky, int p, int *mark, const Ints *list, size_t from, int count)
{
    CholeskyPanel *panel = &cholesky->panels.at[p];
    for (int i = 0; i < count; i++) {
        int unknown = list->at[from + (size_t)i];
        if (unknown >= panel->first + panel->width && mark[unknown] != p + 1) {
            mark[unknown] = p + 1;
            PUSH(cholesky->later, unknown);
            panel->later_count++;
        }
    }
}

/* A clique belongs to the panel of its first member, and a panel's later rows to the panel of their first. */
static void find_fill(Cholesky *cholesky, const Cliques *cliques)
{
    int panels = cholesky->panels.count, count = cliques->starts.count - 1;
    int *mark = NEW(int, cholesky->size);
    int *head = NEW(int, panels),
        *next = NEW(int, count + panels); /* lists of cliques and panels, plus one */
    for (int i = 0; i < count; i++) {
        int first = cholesky->size - 1;
        for (int m = cliques->starts.at[i]; m < cliques->starts.at[i + 1]; m++)
            first = cliques->members.at[m] < first ? cliques->members.at[m] : first;
        next[i] = head[cholesky->panel_of[first]];
        head[cholesky->panel_of[first]] = i + 1;
    }
    for (int p = 0; p < panels; p++) {
        CholeskyPanel *panel = &cholesky->panels.at[p];
        panel->later = (size_t)cholesky->later.count;
        for (int i = head[p] - 1; i >= 0; i = next[i] - 1)
            if (i < count)
                touch(cholesky, p, mark, &cliques->members, (size_t)cliques->starts.at[i],
                      cliques->starts.at[i + 1] - cliques->starts.at[i]);
            else
                touch(cholesky, p, mark, &cholesky->later, cholesky->panels.at[i - count].later,
                      cholesky->panels.at[i - count].later_count);
        if (!panel->later_count)
            continue;
        qsort(cholesky->later.at + panel->later, (size_t)panel->later_count, sizeof(int), compare_ints);
        int parent = cholesky->panel_of[cholesky->later.at[panel->later]];
        next[count + p] = head[parent];
        head[parent] = count + p + 1;
    }
    free(mark);
    free(head);
    free(next);
}

static void lay_out(Cholesky *cholesky)
{
    for (int p = 0; p < cholesky->panels.count; p++) {
        CholeskyPanel *panel = &cholesky->panels.at[p];
        const int *later = cholesky->later.at + panel->later;
        panel->values = cholesky->value_count;
        panel->places = (size_t)cholesky->places.count;
        cholesky->value_count += (size_t)panel->width * (size_t)height(panel);
        cholesky->tallest = height(panel) > cholesky->tallest ? height(panel) : cholesky->tallest;
        for (int j = 0; j < panel->later_count; j++) {
            if (j && cholesky->panel_of[later[j]] == cholesky->panel_of[later[j - 1]])
                continue;
            const CholeskyPanel *target = &cholesky->panels.at[cholesky->panel_of[later[j]]];
            RESERVE(cholesky->places, cholesky->places.count + panel->later_count);
            for (int i = j; i < panel->later_count; i++)
                cholesky->places.at[cholesky->places.count++] = row_in_panel(cholesky, target, later[i]);
        }
    }
}

Cholesky *cholesky_new(int size, const int *block, const Cliques *cliques)
{
    Cholesky *cholesky = NEW(Cholesky, 1);
    *cholesky = (Cholesky){.size = size, .panel_of = NEW(int, size), .tiles = tiles_for_this_processor()};
    RESERVE(cholesky->later, 1);
    RESERVE(cholesky->places, 1);
    cut_panels(cholesky, block);
    find_fill(cholesky, cliques);
    lay_out(cholesky);
    cholesky->values = NEW(double, cholesky->value_count);
    cholesky->diagonal = NEW(double, size);
    cholesky->lower = NEW(double, (cholesky->tallest + 2 * TILE) * WIDEST);
    cholesky->scaled = NEW(double, (cholesky->tallest + 2 * TILE) * WIDEST);
    cholesky->triangle = NEW(double, WIDEST *WIDEST);
    cholesky->targets = NEW(double *, cholesky->tallest);
    cholesky->target_rows = NEW(const int *, cholesky->tallest);
    return cholesky;
}

void cholesky_free(Cholesky *cholesky)
{
    if (!cholesky)
        return;
    void *arrays[] = {cholesky->panels.at, cholesky->panel_of, cholesky->later.at,   cholesky->places.at,
                      cholesky->values,    cholesky->diagonal, cholesky->lower,      cholesky->scaled,
                      cholesky->triangle,  cholesky->targets,  cholesky->target_rows};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(cholesky);
}

size_t cholesky_place(const Cholesky *cholesky, int one, int other)
{
    int column = one < other ? one : other, row = one < other ? other : one;
    const CholeskyPanel *panel = &cholesky->panels.at[cholesky->panel_of[column]];
    return panel->values +
           (size_t)((column - panel->first) * height(panel) + row_in_panel(cholesky, panel, row));
}

double *cholesky_clear(Cholesky *cholesky)
{
    CLEAR(cholesky->values, cholesky->value_count);
    return cholesky->values;
}

/* Factors the panel's own rows. Leaves 1 / D in `diagonal`, where the matrix's diagonal was. */
static void factor_triangle(Cholesky *cholesky, const CholeskyPanel *panel, const bool *negative)
{
    int width = panel->width, rows = height(panel);
    double *values = cholesky->values + panel->values, *diagonal = cholesky->diagonal + panel->first;
    for (int c = 0; c < width; c++) {
        double *column = values + c * rows, sign = negative[panel->first + c] ? -1 : 1;
        diagonal[c] = sign / (fabs(column[c]) + ROUNDING * fabs(diagonal[c]));
        for (int j = c + 1; j < width; j++) {
            double factor = column[j] * diagonal[c];
            for (int i = j; factor != 0 && i < width; i++)
                values[j * rows + i] -= factor * column[i];
            cholesky->triangle[(j - j % TILE) * width + c * TILE + j % TILE] = column[j] = factor;
        }
    }
}

static void factor_later_rows(Cholesky *cholesky, const CholeskyPanel *panel)
{
    int width = panel->width, rows = height(panel);
    for (int top = 0; top < panel->later_count; top += TILE) {
        int count = panel->later_count - top < TILE ? panel->later_count - top : TILE;
        double *values = cholesky->values + panel->values + width + top;
        double *scaled = cholesky->scaled + top * width, *lower = cholesky->lower + top * width;
        for (int c = 0; c < width; c++)
            if (count == TILE)
                memcpy(scaled + c * TILE, values + c * rows, TILE * sizeof *values);
            else
                for (int i = 0; i < TILE; i++)
                    scaled[c * TILE + i] = i < count ? values[c * rows + i] : 0;
        cholesky->tiles.divide(scaled, cholesky->triangle, width);
        for (int c = 0; c < width; c++) {
            double column[TILE], inverse = cholesky->diagonal[panel->first + c];
            for (int i = 0; i < TILE; i++)
                column[i] = scaled[c * TILE + i] * inverse;
            memcpy(lower + c * TILE, column, sizeof column);
            if (count == TILE)
                memcpy(values + c * rows, column, sizeof column);
            else
                for (int i = 0; i < count; i++)
                    values[c * rows + i] = column[i];
        }
    }
}

static void find_targets(Cholesky *cholesky, const CholeskyPanel *panel)
{
    const int *later = cholesky->later.at + panel->later, *places = cholesky->places.at + panel->places;
    for (int j = 0; j < panel->later_count; j++) {
        const CholeskyPanel *target = &cholesky->panels.at[cholesky->panel_of[later[j]]];
        if (j && later[j - 1] < target->first) /* this list starts at row j, the last one ended at the end */
            places += panel->later_count - j;
        cholesky->targets[j] =
            cholesky->values + target->values + (later[j] - target->first) * height(target);
        cholesky->target_rows[j] = places;
    }
}

/* Subtracts the product of the strips of later rows that start at `top` and at `left`. */
static void update_tile(Cholesky *cholesky, const CholeskyPanel *panel, int top, int left)
{
    int rows = panel->later_count - top < TILE ? panel->later_count - top : TILE;
    const double *strip = cholesky->lower + top * panel->width,
                 *other = cholesky->scaled + left * panel->width;
    const int *places = cholesky->target_rows[left] + top;
    double *to[TILE];
    if (left < top && rows == TILE && cholesky->target_rows[left + TILE - 1] + top == places &&
        places[TILE - 1] - places[0] == TILE - 1) {
        for (int c = 0; c < TILE; c++)
            to[c] = cholesky->targets[left + c] + places[0];
        cholesky->tiles.subtract(strip, other, panel->width, to);
        return;
    }
    double spill[TILE][TILE] = {{0}};
    for (int c = 0; c < TILE; c++)
        to[c] = spill[c];
    cholesky->tiles.subtract(strip, other, panel->width, to);
    for (int c = 0; c < (left < top ? TILE : rows); c++) {
        double *target = cholesky->targets[left + c];
        places = cholesky->target_rows[left + c] + top;
        for (int i = left < top ? 0 : c; i < rows; i++)
            target[places[i]] += spill[c][i];
    }
}

static void eliminate_single(Cholesky *cholesky, const CholeskyPanel *panel)
{
    double *column = cholesky->values + panel->values + 1;
    for (int j = 0; j < panel->later_count; j++) {
        double factor = column[j] * cholesky->diagonal[panel->first];
        for (int i = j; i < panel->later_count; i++)
            cholesky->targets[j][cholesky->target_rows[j][i]] -= factor * column[i];
        column[j] = factor;
    }
}

bool cholesky_factor(Cholesky *cholesky, const bool *negative, Deadline deadline)
{
    for (int i = 0; i < cholesky->size; i++)
        cholesky->diagonal[i] = cholesky->values[cholesky_place(cholesky, i, i)];
    for (int p = 0; p < cholesky->panels.count; p++) {
        const CholeskyPanel *panel = &cholesky->panels.at[p];
        factor_triangle(cholesky, panel, negative);
        find_targets(cholesky, panel);
        if (panel->width == 1) {
            eliminate_single(cholesky, panel);
            continue;
        }
        factor_later_rows(cholesky, panel);
        for (int left = 0; left < panel->later_count; left += TILE)
            for (int top = left; top < panel->later_count; top += TILE)
                update_tile(cholesky, panel, top, left);
        if (deadline_passed(deadline))
            return false;
    }
    return true;
}

static void solve_forward(const Cholesky *cholesky, const CholeskyPanel *panel, double *values)
{
    const int *later = cholesky->later.at + panel->later;
    const double *column = cholesky->values + panel->values;
    double *own = values + panel->first, *sum = cholesky->lower;
    if (panel->width == 1) {
        for (int i = 0; i < panel->later_count; i++)
            values[later[i]] -= own[0] * column[1 + i];
        return;
    }
    int rows = height(panel);
    CLEAR(sum, rows);
    for (int c = 0; c < panel->width; c++, column += rows) {
        own[c] -= sum[c];
        vector_add(sum + c + 1, own[c], column + c + 1, rows - c - 1);
    }
    for (int i = 0; i < panel->later_count; i++)
        values[later[i]] -= sum[panel->width + i];
}

static void solve_backward(const Cholesky *cholesky, const CholeskyPanel *panel, double *values)
{
    const int *later = cholesky->later.at + panel->later;
    const double *columns = cholesky->values + panel->values, *diagonal = cholesky->diagonal + panel->first;
    double *own = values + panel->first, *known = cholesky->lower;
    if (panel->width == 1) {
        double value = own[0] * diagonal[0];
        for (int i = 0; i < panel->later_count; i++)
            value -= values[later[i]] * columns[1 + i];
        own[0] = value;
        return;
    }
    int rows = height(panel);
    for (int i = 0; i < panel->later_count; i++)
        known[panel->width + i] = values[later[i]];
    for (int c = panel->width - 1; c >= 0; c--)
        own[c] = known[c] =
            own[c] * diagonal[c] - vector_dot(known + c + 1, columns + c * rows + c + 1, rows - c - 1);
}

void cholesky_solve(Cholesky *cholesky, double *values)
{
    for (int p = 0; p < cholesky->panels.count; p++)
        solve_forward(cholesky, &cholesky->panels.at[p], values);
    for (int p = cholesky->panels.count - 1; p >= 0; p--)
        solve_backward(cholesky, &cholesky->panels.at[p], values);
}

#include "report/heatmap.h"

#include "base/sort.h"
#include "base/vector.h"

enum { MOST_NODES = 64, NAME_LENGTH = 16, SHADES = 7, LARGEST_CELL = 34, TIPS_UP_TO = 32 };

static const char *const shades[SHADES] = {"#e3eefa", "#c3dbf2", "#96bfe5", "#629ed3",
                                           "#3679ba", "#1b559a", "#0b3268"};

typedef struct {
    const Heatmap *heatmap;
    int size, busy; /* the nodes shown, and those with any value */
    int nodes[MOST_NODES];
    double values[MOST_NODES][MOST_NODES];
    double from[SHADES]; /* the least value of each shade */
    int palest;          /* the first shade in use */
    double margin, cell, font;
} Grid;

static void choose_nodes(Grid *grid)
{
    const Heatmap *heatmap = grid->heatmap;
    int count = heatmap->network->nodes.count;
    double *sums = NEW(double, count);
    int *order = NEW(int, count), *slot = NEW(int, count);
    for (int i = 0; i < heatmap->cells.count; i++) {
        sums[heatmap->cells.at[i].source] += heatmap->cells.at[i].value;
        sums[heatmap->cells.at[i].target] += heatmap->cells.at[i].value;
    }
    sort_descending(sums, count, order);
    for (; grid->busy < count && sums[order[grid->busy]] > 0; grid->busy++)
        if (grid->size < MOST_NODES) {
            grid->nodes[grid->size] = order[grid->busy];
            slot[order[grid->busy]] = ++grid->size;
        }
    for (int i = 0; i < heatmap->cells.count; i++) {
        Cell cell = heatmap->cells.at[i];
        if (slot[cell.source] && slot[cell.target])
            grid->values[slot[cell.source] - 1][slot[cell.target] - 1] += cell.value;
    }
    free(sums);
    free(order);
    free(slot);
}

/* The greatest of 1, 2 and 5 (or, if `coarse`, 1 and 3) times a power of ten that is below the value. */
static double round_below(double value, bool coarse)
{
    double power = pow(10, floor(log10(value * 0.999))), digit = value * 0.999 / power;
    return power * (coarse ? (digit >= 3 ? 3 : 1) : digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

static void choose_shades(Grid *grid)
{
    double least = INFINITY, greatest = 0;
    for (int i = 0; i < grid->size; i++)
        for (int j = 0; j < grid->size; j++) {
            greatest = greater(greatest, grid->values[i][j]);
            least = grid->values[i][j] > 0 ? lesser(least, grid->values[i][j]) : least;
        }
    double edge = greatest * 1.002;
    for (grid->palest = SHADES; grid->palest > 0 && edge > least * 1.0001;) {
        edge = round_below(edge, greatest > 1000 * least);
        grid->from[--grid->palest] = edge;
    }
}

static int shade_of(const Grid *grid, double value)
{
    int shade = SHADES - 1;
    while (shade > grid->palest && value < grid->from[shade] * 0.9999)
        shade--;
    return shade;
}

/* With few shades in use, the darkest are left out, so that numbers on them can be read. */
static const char *colour_of(const Grid *grid, int shade)
{
    return shades[shade - grid->palest / 2];
}

static const char *name_of(const Grid *grid, int slot)
{
    return grid->heatmap->network->nodes.at[grid->nodes[slot]].name;
}

static void draw_cell(Buffer *page, const Grid *grid, int i, int j)
{
    double value = grid->values[i][j], x = grid->margin + j * grid->cell, y = grid->margin + i * grid->cell;
    int shade = shade_of(grid, value);
    html(page, "<rect x='%.0f' y='%.0f' width='%.0f' height='%.0f' fill='%s'", x, y, grid->cell - 1,
         grid->cell - 1, colour_of(grid, shade));
    if (grid->size <= TIPS_UP_TO)
        html(page, "><title>%s to %s: %s</title></rect>\n", caption_of(name_of(grid, i), 40).text,
             caption_of(name_of(grid, j), 40).text, figure_text(value, 4).text);
    else
        html(page, "/>\n");
    Caption number = caption_of(figure_text(value, 1).text, 9);
    if (grid->heatmap->counts && number.width * grid->font < grid->cell - 2 && grid->size <= TIPS_UP_TO)
        html(page, "<text x='%.1f' y='%.1f' text-anchor='middle' fill='%s'>%s</text>\n",
             x + grid->cell / 2 - 0.5, y + grid->cell / 2 + 0.33 * grid->font,
             shade - grid->palest / 2 >= 4 ? "#fff" : "#1c2733", number.text);
}

static void draw_grid(Buffer *page, const Grid *grid)
{
    double side = grid->margin + grid->size * grid->cell;
    html(page,
         "<figure style='flex:0 1 %.0fpx'><svg viewBox='0 0 %.0f %.0f' role='img' aria-label='%s' "
         "style='max-width:%.0fpx;font-size:%.1fpx'>\n",
         greater(side, 300), side, side, grid->heatmap->what, side, grid->font);
    for (int i = 0; i < grid->size; i++) {
        Caption name = caption_of(name_of(grid, i), NAME_LENGTH);
        double middle = grid->margin + (i + 0.5) * grid->cell + 0.33 * grid->font;
        html(page, "<text x='%.1f' y='%.1f' text-anchor='end'>%s</text>", grid->margin - 6, middle,
             name.text);
        html(page, "<text transform='translate(%.1f %.1f)rotate(-90)'>%s</text>\n", middle, grid->margin - 6,
             name.text);
        for (int j = 0; j < grid->size; j++)
            if (grid->values[i][j] > 0)
                draw_cell(page, grid, i, j);
    }
    html(page, "<rect x='%.1f' y='%.1f' width='%.0f' height='%.0f' fill='none' stroke='#d9dfe6'/>\n",
         grid->margin - 1, grid->margin - 1, side - grid->margin + 0.5, side - grid->margin + 0.5);
}

static void draw_key(Buffer *page, const Grid *grid)
{
    const Heatmap *heatmap = grid->heatmap;
    html(page, "<div class='key'>");
    for (int shade = grid->palest; shade < SHADES; shade++) {
        bool below = shade == 0;
        char *text = text_format(below ? "under %s" : "%s+", figure_text(grid->from[shade + below], 2).text);
        chart_key(page, colour_of(grid, shade), 10, text);
        free(text);
    }
    html(page, "</div>%s%s%s, from the row's node to the column's. White is none.", heatmap->what,
         heatmap->unit ? " in " : "", heatmap->unit ? heatmap->unit : "");
    if (grid->busy > grid->size)
        html(page, " These are the %d busiest of %d nodes.", grid->size, grid->busy);
}

void heatmap_draw(Buffer *page, const Heatmap *heatmap)
{
    Grid *grid = NEW(Grid, 1);
    grid->heatmap = heatmap;
    choose_nodes(grid);
    if (grid->size) {
        choose_shades(grid);
        grid->cell = floor(lesser(LARGEST_CELL, (grid->size <= TIPS_UP_TO ? 420.0 : 760.0) / grid->size));
        grid->font = lesser(12, 0.8 * grid->cell);
        for (int i = 0; i < grid->size; i++)
            grid->margin =
                greater(grid->margin, ceil(8 + grid->font * caption_of(name_of(grid, i), NAME_LENGTH).width));
        draw_grid(page, grid);
        chart_caption(page);
        draw_key(page, grid);
        chart_end(page);
    }
    free(grid);
}

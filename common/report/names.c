/*
 * Each name takes the best of some places round its node.
 * Later rounds let it move, now that it sees the rest.
 */
#include "report/layout.h"

#include "base/vector.h"

enum { DIRECTIONS = 16, RINGS = 2, ROUNDS = 3, CELL = 4 };

typedef struct {
    Layout *layout;
    Spot *halves; /* by node: half the width and height of its name */
    int columns, rows;
    int *ink; /* by row and column of cells: the spots of links above and to the left */
} Placer;

static int cell_of(double at, int cells)
{
    return (int)lesser(greater(at / CELL, 0), cells - 1);
}

static void sum_ink(Placer *placer, const Spot *busy, int busy_count)
{
    int columns = placer->columns, *ink = placer->ink;
    for (int i = 0; i < busy_count; i++)
        ink[cell_of(busy[i].y, placer->rows) * columns + cell_of(busy[i].x, columns)] = 1;
    for (int row = 0; row < placer->rows; row++)
        for (int column = 0, sum = 0; column < columns; column++) {
            sum += ink[row * columns + column];
            ink[row * columns + column] = sum + (row ? ink[(row - 1) * columns + column] : 0);
        }
}

static int ink_under(const Placer *placer, Spot at, Spot half)
{
    int left = cell_of(at.x - half.x - CELL, placer->columns),
        right = cell_of(at.x + half.x, placer->columns);
    const int *top = placer->ink + cell_of(at.y - half.y - CELL, placer->rows) * placer->columns;
    const int *bottom = placer->ink + cell_of(at.y + half.y, placer->rows) * placer->columns;
    return bottom[right] - bottom[left] - top[right] + top[left];
}

/* Between the edge of a box and a spot. */
static double clearance(Spot at, Spot half, Spot spot)
{
    double dx = greater(fabs(spot.x - at.x) - half.x, 0), dy = greater(fabs(spot.y - at.y) - half.y, 0);
    return sqrt(dx * dx + dy * dy);
}

/* INFINITY where the name would cover another, or a node, or leave the drawing. */
static double cost_of(const Placer *placer, int v, Spot at)
{
    const Layout *layout = placer->layout;
    Spot half = placer->halves[v];
    if (at.x < half.x || at.x > DRAWING_WIDTH - half.x || at.y < half.y || at.y > layout->height - half.y)
        return INFINITY;
    double own = clearance(at, half, layout->nodes[v]), cost = ink_under(placer, at, half) + own / 2;
    for (int w = 0; w < layout->count; w++) {
        if (w == v)
            continue;
        double other = clearance(at, half, layout->nodes[w]);
        if (other < layout->radius + 1 ||
            (fabs(at.x - layout->names[w].x) < half.x + placer->halves[w].x + 3 &&
             fabs(at.y - layout->names[w].y) < half.y + placer->halves[w].y))
            return INFINITY;
        cost += 3 * greater(own + 6 - other, 0); /* it could be taken for the other node's name */
    }
    return cost;
}

static void place_name(Placer *placer, int v)
{
    Layout *layout = placer->layout;
    Spot half = placer->halves[v], best = {NAN, NAN};
    double least = INFINITY;
    for (int ring = 0; ring < RINGS; ring++)
        for (int i = 0; i < DIRECTIONS; i++) {
            double c = cos(2 * M_PI * i / DIRECTIONS), s = sin(2 * M_PI * i / DIRECTIONS);
            double reach = layout->radius + 3 + 5 * ring, square = greater(fabs(c), fabs(s));
            Spot at = {layout->nodes[v].x + reach * c + half.x * c / square,
                       layout->nodes[v].y + reach * s + half.y * s / square};
            double cost = cost_of(placer, v, at) + (i % (DIRECTIONS / 4) ? 1.5 : 0);
            if (cost < least)
                best = at;
            least = lesser(least, cost);
        }
    layout->names[v] = best;
}

void layout_names(Layout *layout, const Network *network, const Spot *busy, int busy_count)
{
    Placer placer = {layout, NEW(Spot, layout->count), DRAWING_WIDTH / CELL + 1,
                     (int)layout->height / CELL + 1, NULL};
    placer.ink = NEW(int, placer.columns *placer.rows);
    sum_ink(&placer, busy, busy_count);
    for (int v = 0; v < layout->count; v++) {
        double width = caption_of(network->nodes.at[v].name, MAP_NAME_LENGTH).width;
        placer.halves[v] = (Spot){layout->font * width / 2, layout->font * 0.6};
        layout->names[v] = (Spot){NAN, NAN};
    }
    for (int round = 0; round < ROUNDS; round++)
        for (int v = 0; v < layout->count; v++)
            place_name(&placer, v);
    free(placer.halves);
    free(placer.ink);
}

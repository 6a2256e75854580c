#include "report/layout.h"

#include "base/vector.h"

enum { SIDE_MARGIN = 70, TOP_MARGIN = 30, ROUNDS = 200, DENSE_DEGREE = 8 };

#define GOLDEN_ANGLE 2.399963229728653

static bool is_located(const Node *node)
{
    return !isnan(node->x) && !isnan(node->y);
}

/*
 * Degrees are drawn to scale at their mean latitude. Returns how many nodes have a place, or 0 if it is one.
 */
static int project(const Network *network, Spot *spots)
{
    int located = 0;
    bool degrees = true, differ = false;
    double latitude = 0;
    const Node *first = NULL;
    for (int v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        if (!is_located(node))
            continue;
        first = first ? first : node;
        differ |= node->x != first->x || node->y != first->y;
        degrees &= fabs(node->x) <= 180 && fabs(node->y) <= 75;
        latitude += node->y;
        located++;
        if (fabs(node->x) > 1e100 || fabs(node->y) > 1e100)
            return 0;
    }
    double stretch = degrees && located ? cos(latitude / located * M_PI / 180) : 1;
    for (int v = 0; v < network->nodes.count; v++)
        spots[v] = is_located(&network->nodes.at[v])
                       ? (Spot){stretch * network->nodes.at[v].x, -network->nodes.at[v].y}
                   : first ? (Spot){stretch * first->x, -first->y}
                           : (Spot){0, 0};
    return differ ? located : 0;
}

/* Moves each node without coordinates to the middle of its neighbours. */
static void settle_unlocated(const Network *network, Spot *spots)
{
    int count = network->nodes.count;
    Spot *sums = NEW(Spot, count);
    int *degree = NEW(int, count);
    for (int round = 0; round < ROUNDS; round++) {
        for (int v = 0; v < count; v++) {
            sums[v] = spots[v];
            degree[v] = 1;
        }
        for (int e = 0; e < 2 * network->links.count; e++) {
            const Link *link = &network->links.at[e / 2];
            int v = e % 2 ? link->a : link->b, w = e % 2 ? link->b : link->a;
            sums[v] = (Spot){sums[v].x + spots[w].x, sums[v].y + spots[w].y};
            degree[v]++;
        }
        for (int v = 0; v < count; v++)
            if (!is_located(&network->nodes.at[v]))
                spots[v] = (Spot){sums[v].x / degree[v], sums[v].y / degree[v]};
    }
    free(sums);
    free(degree);
}

/* Hops between all nodes, where a link that is not shown counts as two. The caller frees the table. */
static double *hop_table(const Network *network, const bool *shown)
{
    int count = network->nodes.count;
    double *hops = NEW(double, count *count), longest = 1;
    vector_fill(hops, INFINITY, count * count);
    for (int e = 0; e < network->links.count; e++) {
        int a = network->links.at[e].a, b = network->links.at[e].b;
        hops[a * count + b] = hops[b * count + a] = lesser(hops[a * count + b], shown[e] ? 1 : 2);
    }
    for (int via = 0; via < count; via++)
        for (int v = 0; v < count; v++)
            for (int w = 0; w < count; w++)
                hops[v * count + w] =
                    lesser(hops[v * count + w], hops[v * count + via] + hops[via * count + w]);
    for (int i = 0; i < count * count; i++)
        longest = isfinite(hops[i]) ? greater(longest, hops[i]) : longest;
    for (int i = 0; i < count * count; i++)
        hops[i] = lesser(hops[i], longest);
    return hops;
}

/*
 * One round of stress majorisation: each node goes where its distances best match its hops.
 * Returns the stress.
 */
static double relax(Spot *spots, int count, const double *hops, bool local)
{
    double stress = 0;
    for (int v = 0; v < count; v++) {
        Spot sum = {0, 0};
        double weights = 0;
        for (int w = 0; w < count; w++) {
            if (w == v)
                continue;
            double dx = spots[v].x - spots[w].x, dy = spots[v].y - spots[w].y, wanted = hops[v * count + w];
            double distance = sqrt(dx * dx + dy * dy) + 1e-9, weight = local ? 1 / (wanted * wanted) : 1;
            sum.x += weight * (spots[w].x + wanted * dx / distance);
            sum.y += weight * (spots[w].y + wanted * dy / distance);
            weights += weight;
            stress += weight * (distance - wanted) * (distance - wanted);
        }
        if (weights > 0)
            spots[v] = (Spot){sum.x / weights, sum.y / weights};
    }
    return stress;
}

/* Turns the drawing so that its long axis lies across the page. */
static void lay_flat(Spot *spots, int count)
{
    Spot mean = {0, 0};
    for (int v = 0; v < count; v++)
        mean = (Spot){mean.x + spots[v].x / count, mean.y + spots[v].y / count};
    double difference = 0, product = 0;
    for (int v = 0; v < count; v++) {
        double x = spots[v].x - mean.x, y = spots[v].y - mean.y;
        difference += x * x - y * y;
        product += 2 * x * y;
    }
    double angle = atan2(product, difference) / 2, c = cos(angle), s = sin(angle);
    for (int v = 0; v < count; v++)
        spots[v] = (Spot){1.25 * (c * spots[v].x + s * spots[v].y), c * spots[v].y - s * spots[v].x};
}

/* The best of a few starts. */
static void arrange_by_links(const Network *network, const bool *shown, Spot *spots)
{
    int count = network->nodes.count;
    double *hops = hop_table(network, shown), least = INFINITY;
    Spot *trial = NEW(Spot, count);
    for (int start = 1; start <= (count <= 120 ? 6 : 1); start++) {
        for (int v = 0; v < count; v++)
            trial[v] = (Spot){cos(start * GOLDEN_ANGLE * v), sin(start * GOLDEN_ANGLE * v)};
        double stress = 0;
        for (int round = 0; round < ROUNDS; round++)
            stress = relax(trial, count, hops, round >= ROUNDS / 4);
        if (stress < least)
            COPY(spots, trial, count);
        least = lesser(least, stress);
    }
    lay_flat(spots, count);
    free(trial);
    free(hops);
}

static void arrange_without_coordinates(const Network *network, const bool *shown, Spot *spots)
{
    int count = network->nodes.count, links = 0;
    for (int e = 0; e < network->links.count; e++)
        links += shown[e];
    double degree = (network->link_model == LINKS_DIRECTED ? 1.0 : 2.0) * links / count;
    if (degree < lesser(DENSE_DEGREE, greater(2.5, 0.5 * count))) {
        arrange_by_links(network, shown, spots);
        return;
    }
    for (int v = 0; v < count; v++)
        spots[v] = (Spot){1.25 * sin(2 * M_PI * v / count), -cos(2 * M_PI * v / count)};
}

/* Scales and centres the nodes, and sets the height. */
static void fit(Layout *layout)
{
    Range x = {INFINITY, -INFINITY}, y = x;
    for (int v = 0; v < layout->count; v++) {
        x = (Range){lesser(x.low, layout->nodes[v].x), greater(x.high, layout->nodes[v].x)};
        y = (Range){lesser(y.low, layout->nodes[v].y), greater(y.high, layout->nodes[v].y)};
    }
    double room = lesser(780, 330 + 10.0 * layout->count);
    double unit = greater(
        greater((x.high - x.low) / (DRAWING_WIDTH - 2 * SIDE_MARGIN), (y.high - y.low) / room), 1e-300);
    for (int v = 0; v < layout->count; v++)
        layout->nodes[v] = (Spot){DRAWING_WIDTH / 2.0 + (layout->nodes[v].x - (x.low + x.high) / 2) / unit,
                                  TOP_MARGIN + (layout->nodes[v].y - y.low) / unit};
    layout->height = ceil(2 * TOP_MARGIN + (y.high - y.low) / unit);
}

/* Pushes apart the nodes that lie nearer than `gap`. False if there are none. */
static bool separate(Layout *layout, double gap)
{
    bool moved = false;
    for (int v = 0; v < layout->count; v++)
        for (int w = 0; w < v; w++) {
            Spot *a = &layout->nodes[v], *b = &layout->nodes[w];
            double dx = a->x - b->x, dy = a->y - b->y, distance = sqrt(dx * dx + dy * dy);
            if (distance >= gap - 1)
                continue;
            double angle = distance > 0.5 ? atan2(dy, dx) : GOLDEN_ANGLE * (v + w),
                   push = (gap - distance) / 3;
            *a = (Spot){a->x + push * cos(angle), a->y + push * sin(angle)};
            *b = (Spot){b->x - push * cos(angle), b->y - push * sin(angle)};
            moved = true;
        }
    return moved;
}

Layout layout_nodes(const Network *network, const bool *shown)
{
    int count = network->nodes.count;
    Layout layout = {.count = count,
                     .nodes = NEW(Spot, count),
                     .names = NEW(Spot, count),
                     .radius = count <= 30    ? 6
                               : count <= 120 ? 4.5
                                              : 3,
                     .font = count <= 30   ? 13
                             : count <= 70 ? 11
                                           : 9.5};
    layout.located = project(network, layout.nodes);
    if (2 * layout.located <= count) {
        layout.located = 0;
        arrange_without_coordinates(network, shown, layout.nodes);
    } else if (layout.located < count) {
        settle_unlocated(network, layout.nodes);
    }
    fit(&layout);
    for (int round = 0; round < ROUNDS / 4 && separate(&layout, 7 * layout.radius); round++)
        continue;
    fit(&layout);
    return layout;
}

void layout_free(Layout *layout)
{
    free(layout->nodes);
    free(layout->names);
}

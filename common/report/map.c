/* The network as a drawing: a link's width shows its size, and its colour how full it gets.
 * A link for which something is bought has a dark edge, and where there is room a tag with the amount. */
#include "report/layout.h"
#include "report/sections.h"

#include "base/index.h"
#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

enum { MOST_NODES = 500, MOST_LINKS = 2500, DETAILED_UP_TO = 160, UNUSED_UP_TO = 300, TAGS_UP_TO = 80 };

static const struct {
    double below;
    const char *colour, *name;
} classes[] = {
    {0.5, "#8fb8de", "under 50%"},  {0.7, "#2f6fb5", "50 to 70%"},        {0.85, "#27a07a", "70 to 85%"},
    {0.95, "#e6b800", "85 to 95%"}, {INFINITY, "#ee7a1c", "95% or more"},
};

/* A link as a parabola, so that it can pass its twins and the nodes in its way. */
typedef struct {
    int link;
    Spot from, control, to;
    double width;
    Spot tag; /* the middle of it; x is NAN where it has none */
} Curve;

typedef struct {
    const Map *map;
    Layout layout;
    LIST(Curve) curves; /* the widest first */
    int used, unused;   /* links */
    int bought;
    double largest, smallest, widest, most_bought;
} Drawing;

static const char *colour_of(double use, bool over)
{
    if (over || isnan(use))
        return over ? COLOUR_ALARM : COLOUR_MAIN;
    int i = 0;
    while (i < LENGTH(classes) - 1 && use >= classes[i].below)
        i++;
    return classes[i].colour;
}

void cell_use(Buffer *page, double use, bool over)
{
    html(page, "<td class='n'>%s<span class='meter'><i style='width:%.0f%%;background:%s'></i></span></td>",
         percent_phrase(use).text, 100 * lesser(use, 1), colour_of(use, over));
}

static bool is_used(const MapLink *link)
{
    return link->size > 0 || link->over;
}

static double width_of(const Drawing *drawing, double size)
{
    double share = drawing->largest > 0 ? lesser(size / drawing->largest, 1) : 1;
    double widest = drawing->smallest < drawing->largest ? drawing->widest : drawing->widest / 2;
    return greater(drawing->widest / 4.5, widest * pow(share, 0.7));
}

static Spot spot_on(const Curve *curve, double t)
{
    double a = (1 - t) * (1 - t), b = 2 * t * (1 - t), c = t * t;
    return (Spot){a * curve->from.x + b * curve->control.x + c * curve->to.x,
                  a * curve->from.y + b * curve->control.y + c * curve->to.y};
}

/* How far the middle of the link from a to b should swing to its left, to miss the node nearest its line. */
static double detour(const Layout *layout, int a, int b)
{
    Spot from = layout->nodes[a], to = layout->nodes[b];
    double dx = to.x - from.x, dy = to.y - from.y, length = hypot(dx, dy) + 1e-9;
    double wanted = layout->radius + 8, nearest = wanted, swing = 0;
    for (int v = 0; v < layout->count; v++) {
        double x = layout->nodes[v].x - from.x, y = layout->nodes[v].y - from.y;
        double t = (x * dx + y * dy) / (length * length), side = (x * dy - y * dx) / length;
        if (v == a || v == b || t < 0.05 || t > 0.95 || fabs(side) >= nearest)
            continue;
        nearest = fabs(side);
        swing = (side > 0 ? side - wanted : side + wanted) / greater(4 * t * (1 - t), 0.5);
    }
    return swing;
}

/* Links between the same two nodes lie side by side. */
static void bend_curves(Drawing *drawing)
{
    const Link *links = drawing->map->network->links.at;
    int count = drawing->layout.count;
    double *total = NEW(double, count *count), *laid = NEW(double, count *count);
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < drawing->curves.count; i++) {
            Curve *curve = &drawing->curves.at[i];
            const Link *link = &links[curve->link];
            int a = link->a < link->b ? link->a : link->b, b = link->a + link->b - a, twins = a * count + b;
            double room = curve->width + 5;
            (pass ? laid : total)[twins] += room;
            if (!pass)
                continue;
            double swing = laid[twins] - room / 2 - total[twins] / 2 + detour(&drawing->layout, a, b);
            Spot from = drawing->layout.nodes[a], to = drawing->layout.nodes[b];
            double dx = to.x - from.x, dy = to.y - from.y, reach = 2 * swing / (hypot(dx, dy) + 1e-9);
            curve->from = drawing->layout.nodes[link->a];
            curve->to = drawing->layout.nodes[link->b];
            curve->control = (Spot){(from.x + to.x) / 2 + reach * dy, (from.y + to.y) / 2 - reach * dx};
        }
    free(total);
    free(laid);
}

static void choose_curves(Drawing *drawing)
{
    const Map *map = drawing->map;
    int count = map->network->links.count;
    double *keys = NEW(double, count);
    int *order = NEW(int, count);
    for (int e = 0; e < count; e++)
        keys[e] = map->links[e].over ? INFINITY : map->links[e].size;
    sort_descending(keys, count, order);
    int drawn = drawing->unused <= UNUSED_UP_TO ? count : drawing->used;
    for (int i = 0; i < drawn && i < MOST_LINKS; i++) {
        const MapLink *link = &map->links[order[i]];
        PUSH(drawing->curves,
             (Curve){.link = order[i], .width = is_used(link) ? width_of(drawing, link->size) : 1});
    }
    free(keys);
    free(order);
    bend_curves(drawing);
}

enum { TAG_HEIGHT = 16, TAG_FONT = 11 };

static Caption tag_of(const Drawing *drawing, const Curve *curve)
{
    double bought = drawing->map->links[curve->link].bought;
    char *text = text_format(
        "+%s",
        isinf(bought)
            ? "∞"
            : figure_text(bought * scale_for(drawing->map->unit, drawing->most_bought).factor, 3).text);
    Caption caption = caption_of(text, 12);
    free(text);
    return caption;
}

static double tag_width(const Drawing *drawing, const Curve *curve)
{
    return 8 + TAG_FONT * tag_of(drawing, curve).width;
}

/* Whether the curve's tag would be clear of the nodes, and of the tags of the curves before it. */
static bool has_room(const Drawing *drawing, const Curve *curve, Spot at)
{
    double half = tag_width(drawing, curve) / 2, radius = drawing->layout.radius;
    for (int v = 0; v < drawing->layout.count; v++)
        if (fabs(drawing->layout.nodes[v].x - at.x) < half + radius &&
            fabs(drawing->layout.nodes[v].y - at.y) < TAG_HEIGHT / 2.0 + radius)
            return false;
    for (const Curve *other = drawing->curves.at; other < curve; other++)
        if (fabs(other->tag.x - at.x) < half + tag_width(drawing, other) / 2 + 1 &&
            fabs(other->tag.y - at.y) < TAG_HEIGHT + 1)
            return false;
    return true;
}

static void place_tags(Drawing *drawing)
{
    static const double places[] = {0.5, 0.4, 0.6, 0.3, 0.7};
    for (Curve *curve = drawing->curves.at; curve < drawing->curves.at + drawing->curves.count; curve++) {
        bool wanted = drawing->map->links[curve->link].bought > 0 && drawing->bought <= TAGS_UP_TO;
        curve->tag = (Spot){NAN, NAN};
        for (int i = 0; wanted && i < LENGTH(places) && isnan(curve->tag.x); i++)
            if (has_room(drawing, curve, spot_on(curve, places[i])))
                curve->tag = spot_on(curve, places[i]);
    }
}

static void draw_tag(Buffer *page, const Drawing *drawing, const Curve *curve)
{
    double width = tag_width(drawing, curve);
    html(page,
         "<rect x='%.1f' y='%.1f' width='%.1f' height='%d' rx='8' fill='#fff' stroke='#1c2733'/>"
         "<text class='bought' x='%.1f' y='%.1f' text-anchor='middle' fill='#1c2733' font-size='%d' "
         "font-weight='700'>%s</text>\n",
         curve->tag.x - width / 2, curve->tag.y - TAG_HEIGHT / 2.0, width, TAG_HEIGHT, curve->tag.x,
         curve->tag.y + 4, TAG_FONT, tag_of(drawing, curve).text);
}

static void place_names(Drawing *drawing)
{
    LIST(Spot) busy = {0};
    for (int i = 0; i < drawing->curves.count; i++) {
        const Curve *curve = &drawing->curves.at[i];
        int spots = 1 + (int)(hypot(curve->to.x - curve->from.x, curve->to.y - curve->from.y) /
                              (is_used(&drawing->map->links[curve->link]) ? 3 : 12));
        for (int j = 0; j < spots; j++)
            PUSH(busy, spot_on(curve, (j + 0.5) / spots));
        for (int j = 0; j < 30 && !isnan(curve->tag.x); j++)
            PUSH(busy, (Spot){curve->tag.x + tag_width(drawing, curve) * (j % 10 - 4.5) / 9,
                              curve->tag.y + 7.0 * (j % 3 - 1)});
    }
    layout_names(&drawing->layout, drawing->map->network, busy.at, busy.count);
    free(busy.at);
}

static void draw_arrow(Buffer *page, const Curve *curve, const char *colour)
{
    Spot at = spot_on(curve, 0.76), ahead = spot_on(curve, 0.77);
    double size = 2.5 + 0.7 * curve->width;
    html(page, "<path transform='translate(%.1f %.1f)rotate(%.0f)' d='M%.1f 0L%.1f %.1fV%.1fz' fill='%s'/>\n",
         at.x, at.y, atan2(ahead.y - at.y, ahead.x - at.x) * 180 / M_PI, 1.3 * size, -size, size, -size,
         colour);
}

static void draw_curve(Buffer *page, const Drawing *drawing, const Curve *curve)
{
    const Map *map = drawing->map;
    const MapLink *link = &map->links[curve->link];
    const char *colour = is_used(link) ? colour_of(link->use, link->over) : COLOUR_GREY;
    if (link->bought > 0)
        html(page,
             "<path d='M%.1f %.1fQ%.1f %.1f %.1f %.1f' fill='none' stroke='#1c2733' stroke-width='%.1f'/>",
             curve->from.x, curve->from.y, curve->control.x, curve->control.y, curve->to.x, curve->to.y,
             curve->width + (drawing->used > DETAILED_UP_TO ? 0.8 : 2.2));
    html(page, "<path d='M%.1f %.1fQ%.1f %.1f %.1f %.1f' fill='none' stroke='%s' stroke-width='%.1f'",
         curve->from.x, curve->from.y, curve->control.x, curve->control.y, curve->to.x, curve->to.y, colour,
         link->over ? greater(curve->width, 2.5) : curve->width);
    if (!is_used(link) || drawing->used > DETAILED_UP_TO) {
        buffer_text(page, is_used(link) ? "/>\n" : " opacity='.7' stroke-dasharray='4 4'/>\n");
        return;
    }
    html(page, "><title>%s: %s%s%s</title></path>\n", map->network->links.at[curve->link].id,
         amount_text(map->unit, link->size).text, isnan(link->use) ? "" : ", ",
         isnan(link->use) ? "" : percent_phrase(link->use).text);
    if (map->network->link_model == LINKS_DIRECTED)
        draw_arrow(page, curve, colour);
}

/* Returns how many names found no room. */
static int draw_nodes(Buffer *page, const Drawing *drawing)
{
    const Layout *layout = &drawing->layout;
    const Node *nodes = drawing->map->network->nodes.at;
    int unnamed = 0;
    for (int v = 0; v < layout->count; v++)
        html(page,
             "<circle cx='%.1f' cy='%.1f' r='%.1f' fill='#fff' stroke='#1c2733' stroke-width='1.8'>"
             "<title>%s</title></circle>\n",
             layout->nodes[v].x, layout->nodes[v].y, layout->radius, nodes[v].name);
    for (int v = 0; v < layout->count; v++) {
        if (isnan(layout->names[v].x))
            unnamed++;
        else
            html(page, "<text class='name' x='%.1f' y='%.1f' text-anchor='middle'>%s</text>\n",
                 layout->names[v].x, layout->names[v].y + 0.35 * layout->font,
                 caption_of(nodes[v].name, MAP_NAME_LENGTH).text);
    }
    return unnamed;
}

static void draw_size_key(Buffer *page, const Drawing *drawing, double size)
{
    chart_key(page, "#566575", width_of(drawing, size), amount_text(drawing->map->unit, size).text);
}

static void draw_key(Buffer *page, const Drawing *drawing)
{
    const Map *map = drawing->map;
    bool known = false, over = false;
    for (int e = 0; e < map->network->links.count; e++) {
        known |= is_used(&map->links[e]) && !isnan(map->links[e].use);
        over |= map->links[e].over;
    }
    html(page, "<div class='key'>");
    if (known)
        html(page, "<span class='quiet'>%s:</span>", map->use_name);
    for (int i = 0; known && i < LENGTH(classes); i++)
        chart_key(page, classes[i].colour, 5, classes[i].name);
    if (over)
        chart_key(page, COLOUR_ALARM, 5, "overloaded");
    html(page, "</div><div class='key'>");
    if (drawing->largest > 0) {
        html(page, "<span class='quiet'>%s:</span>", map->size_name);
        if (drawing->smallest < drawing->largest)
            draw_size_key(page, drawing, drawing->smallest);
        draw_size_key(page, drawing, drawing->largest);
    }
    const char *unit = scale_for(map->unit, drawing->most_bought).unit;
    if (drawing->bought)
        html(page, "<span><i style='height:7px;border:solid #1c2733;border-width:1px 0'></i>bought</span>");
    if (drawing->bought && drawing->bought <= TAGS_UP_TO)
        html(page, "<span><span class='tag'>+</span> how much%s%s</span>", *unit ? ", in " : "", unit);
    if (drawing->curves.count > drawing->used)
        html(page, "<span><i style='height:0;border-top:1px dashed #9aa7b4'></i>%s</span>",
             drawing->used ? "not in use" : "link that could be built");
    html(page, "</div>");
}

static void describe(Buffer *page, const Drawing *drawing, int unnamed)
{
    int unlocated = drawing->layout.count - drawing->layout.located;
    if (!drawing->layout.located)
        html(page, "The positions are schematic, for want of coordinates. ");
    else if (unlocated)
        html(page, "%d %s no coordinates, and %s put among the neighbours. ", unlocated,
             plural(unlocated, "node has", "nodes have"), plural(unlocated, "is", "are"));
    if (unnamed)
        html(page, "%d %s no room; point at a node to see its name. ", unnamed,
             plural(unnamed, "name has", "names have"));
    if (drawing->used > MOST_LINKS)
        html(page, "Only the %d largest of %d links are drawn.", MOST_LINKS, drawing->used);
}

static void drawing_init(Drawing *drawing, const Map *map)
{
    *drawing = (Drawing){.map = map, .smallest = INFINITY};
    bool *shown = NEW(bool, map->network->links.count);
    for (int e = 0; e < map->network->links.count; e++) {
        double size = map->links[e].size;
        shown[e] = is_used(&map->links[e]);
        drawing->used += shown[e];
        drawing->bought += map->links[e].bought > 0;
        if (isfinite(map->links[e].bought))
            drawing->most_bought = greater(drawing->most_bought, map->links[e].bought);
        if (size > 0 && isfinite(size)) {
            drawing->largest = greater(drawing->largest, size);
            drawing->smallest = lesser(drawing->smallest, size);
        }
    }
    drawing->unused = map->network->links.count - drawing->used;
    for (int e = 0; !drawing->used && e < map->network->links.count; e++)
        shown[e] = true;
    drawing->widest = drawing->used <= 40 ? 9 : drawing->used <= DETAILED_UP_TO ? 6.5 : 3;
    drawing->layout = layout_nodes(map->network, shown);
    free(shown);
    choose_curves(drawing);
    place_tags(drawing);
    place_names(drawing);
}

void section_map(Buffer *page, const Map *map)
{
    if (!map->network->links.count)
        return;
    html(page, "<h2>Network</h2>\n");
    if (map->network->nodes.count > MOST_NODES) {
        html(page, "<p>With %d nodes the network is too large for a map.</p>\n", map->network->nodes.count);
        return;
    }
    Drawing drawing;
    drawing_init(&drawing, map);
    html(page, "<figure><svg viewBox='0 0 %d %.0f' role='img' aria-label='Map' style='font-size:%.1fpx'>\n",
         DRAWING_WIDTH, drawing.layout.height, drawing.layout.font);
    for (int i = drawing.curves.count - 1; i >= 0; i--)
        draw_curve(page, &drawing, &drawing.curves.at[i]);
    for (int i = 0; i < drawing.curves.count; i++)
        if (!isnan(drawing.curves.at[i].tag.x))
            draw_tag(page, &drawing, &drawing.curves.at[i]);
    int unnamed = draw_nodes(page, &drawing);
    chart_caption(page);
    draw_key(page, &drawing);
    describe(page, &drawing, unnamed);
    chart_end(page);
    layout_free(&drawing.layout);
    free(drawing.curves.at);
}

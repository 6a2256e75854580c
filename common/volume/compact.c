/*
 * Each commodity k is a unit flow, whose share on a lane is x(k); those of one source whose volume never
 * changes are one flow together. For a hull, each lane has a row for each point t:
 *
 *     sum over k of volume(k, t) x(k) <= reserved
 *
 * For any other polytope the lane's worst matrix is an LP, and its dual takes the place of those rows:
 *
 *     sum over k of volume(k, low) x(k) + sum over facets of room x dual + sum over pairs of peak <= reserved
 *     sum over the pair's k of (volume(k, t) - volume(k, low)) x(k)
 *         <= sum over facets of coefficient x (t - low) x dual + peak,
 *         for each pair, at t = high and at its knee
 */
#include "volume/compact.h"

#include "base/tolerance.h"
#include "base/vector.h"

ModelUnits solver_units(const Lanes *lanes, Objective objective, double volume, double congestion)
{
    double price = vector_sum(lanes->price, lanes->link_lanes) / lanes->link_lanes;
    ModelUnits units = {volume > 0 ? volume : 1, price > 0 ? price : 1, 1, 0.1 * TOLERANCE_LOAD};
    if (objective == OBJECTIVE_CONGESTION)
        units.capacity = 1 / congestion;
    else if (congestion > 1 - 0.2 * TOLERANCE_RESERVATION) /* the method needs some room inside */
        units.capacity = 1 / (congestion + 0.2 * TOLERANCE_RESERVATION);
    return units;
}

ModelUnits file_units(const double *volumes, int count)
{
    double most = vector_max(volumes, count), volume = most > 0 ? pow(10, floor(log10(most)) - 1) : 1;
    return (ModelUnits){volume, 1 / volume, 1, 0};
}

void add_reservations(Program *model, const Lanes *lanes, Objective objective, ModelUnits units)
{
    int count = lanes->graph.lane_count;
    bool by_cost = objective == OBJECTIVE_COST;
    for (int lane = 0; lane < count; lane++)
        program_add_column(model, (Tag){TAG_RESERVED, 0, lane},
                           greater(by_cost ? lanes->price[lane] / units.price : 0, units.least_price));
    double weight = units.least_price > 0 ? lanes->link_lanes : 1; /* for dual values near 1 */
    int congestion = by_cost ? -1 : program_add_column(model, (Tag){TAG_CONGESTION, 0, 0}, weight);
    for (int lane = 0; lane < count; lane++) {
        double capacity = lanes->capacity[lane] / (units.capacity * units.volume);
        if (isinf(capacity) || capacity <= 0)
            continue;
        double scale = units.least_price > 0 ? 1 / capacity : 1;
        int row = program_add_row(model, (Tag){TAG_CAPACITY, 0, lane}, '<', by_cost ? scale * capacity : 0);
        program_add_entry(model, row, lane, scale);
        if (!by_cost)
            program_add_entry(model, row, congestion, -scale * capacity);
    }
}

typedef struct {
    int flow, column;
} FlowColumn;

typedef LIST(FlowColumn) FlowColumns;

typedef struct {
    const RobustProblem *problem;
    ModelUnits units;
    VolumeModel compact;
    int *flow_of;             /* by commodity, or -1 where it has no volume or shares a flow */
    double *low, *high;       /* by commodity: its volume at either end of the pair's range */
    FlowColumns *on_lane;     /* by lane, in order of flow; a flow is there twice where it may go both ways */
    double *room, *dual_unit; /* by facet; the room is INFINITY where the pairs' ranges imply it */
    bool *has_peak;           /* by pair: false where a facet implies its range */
    int *dual_column;         /* by facet, on the current lane */
} CompactBuilder;

/* With `apart`, every commodity has a flow of its own. */
static void list_flows(CompactBuilder *builder, bool apart)
{
    const RobustProblem *problem = builder->problem;
    const Network *network = problem->lanes->network;
    int sets = problem->split.sets, count = network->pairs.count * sets,
        *steady = NEW(int, network->nodes.count);
    builder->low = NEW(double, count);
    builder->high = NEW(double, count);
    builder->flow_of = NEW(int, count);
    split_matrix(&problem->split, problem->polytope->low, network->pairs.count, builder->low);
    split_matrix(&problem->split, problem->polytope->high, network->pairs.count, builder->high);
    for (int v = 0; v < network->nodes.count; v++)
        steady[v] = -1;
    for (int k = 0; k < count; k++) {
        const Pair *pair = &network->pairs.at[k / sets];
        double volume = greater(builder->low[k], builder->high[k]);
        builder->flow_of[k] = -1;
        if (volume > 0)
            flows_deliver(&builder->compact.flows,
                          builder->low[k] == builder->high[k] && !apart ? &steady[pair->source]
                                                                        : &builder->flow_of[k],
                          pair->source, (Delivery){k, pair->target, volume});
    }
    free(steady);
}

/* The flow's one commodity, or -1 where its volume never changes. */
static int varying_commodity(const CompactBuilder *builder, int flow)
{
    int k = builder->compact.flows.at[flow].deliveries.at[0].commodity;
    return builder->flow_of[k] == flow ? k : -1;
}

/* Adds the lane's row for these volumes, by commodity. */
static int add_load_row(CompactBuilder *builder, int lane, int matrix, const double *volumes)
{
    Program *model = &builder->compact.model;
    int row = program_add_row(model, (Tag){TAG_LOAD, matrix, lane}, '<', 0);
    program_add_entry(model, row, lane, -1);
    for (int i = 0; i < builder->on_lane[lane].count; i++) {
        FlowColumn share = builder->on_lane[lane].at[i];
        int k = varying_commodity(builder, share.flow);
        double volume = k < 0 ? builder->compact.flows.at[share.flow].volume : volumes[k];
        program_add_entry(model, row, share.column, volume / builder->units.volume);
    }
    return row;
}

static void add_hull_rows(CompactBuilder *builder, const Ints *points)
{
    const RobustProblem *problem = builder->problem;
    const Series *series = problem->polytope->points;
    double *volumes = NEW(double, series->width * problem->split.sets);
    for (int lane = 0; lane < problem->lanes->graph.lane_count; lane++)
        for (int i = 0; builder->on_lane[lane].count && i < (points ? points[lane].count : series->count);
             i++) {
            int t = points ? points[lane].at[i] : i;
            split_matrix(&problem->split, series_row(series, t), series->width, volumes);
            add_load_row(builder, lane, t, volumes);
        }
    free(volumes);
}

static void weigh_facets(CompactBuilder *builder)
{
    const Polytope *polytope = builder->problem->polytope;
    polytope_room(polytope, polytope->low, builder->room);
    for (int d = 0; d < polytope->width; d++)
        builder->has_peak[d] = true;
    for (int r = 0; r < polytope->facets.count; r++) {
        const Terms *terms = &polytope->facets.at[r].terms;
        if (fabs(builder->room[r]) <= TOLERANCE_ROUNDING * polytope->facets.at[r].size)
            builder->room[r] = 0; /* so small a coefficient misleads solvers that scale */
        double spans = 0, rising = 0, falling = 0;
        for (int i = 0; i < terms->count; i++) {
            double span = polytope->high[terms->at[i].index] - polytope->low[terms->at[i].index];
            spans += span;
            *(terms->at[i].value > 0 ? &rising : &falling) += fabs(terms->at[i].value) * span;
        }
        if (rising + falling == 0 || rising <= builder->room[r] * (1 + TOLERANCE_ROUNDING)) {
            builder->room[r] = INFINITY;
            continue;
        }
        builder->dual_unit[r] = spans / (rising + falling);
        for (int i = 0; i < terms->count && falling == 0; i++) {
            int d = terms->at[i].index;
            if (terms->at[i].value * (polytope->high[d] - polytope->low[d]) >= builder->room[r])
                builder->has_peak[d] = has_inner_knee(builder->problem, d);
        }
    }
}

/* The row, counted in the pair's greatest volume, for its rise to `volume`. `shares` are its flows' there. */
static void add_rise_row(CompactBuilder *builder, Tag tag, double volume, FlowColumns shares, int load_row,
                         int peak)
{
    const Polytope *polytope = builder->problem->polytope;
    Program *model = &builder->compact.model;
    int d = tag.first, sets = builder->problem->split.sets, row = program_add_row(model, tag, '<', 0);
    double parts[2];
    split_volume(&builder->problem->split, d, volume, parts);
    for (int i = 0; i < shares.count; i++) {
        int k = varying_commodity(builder, shares.at[i].flow);
        program_add_entry(model, row, shares.at[i].column,
                          (parts[k % sets] - builder->low[k]) / polytope->high[d]);
    }
    for (int i = 0; i < polytope->columns[d].count; i++) {
        int r = polytope->columns[d].at[i].index;
        if (isinf(builder->room[r]))
            continue;
        if (builder->dual_column[r] < 0) {
            builder->dual_column[r] = program_add_column(model, (Tag){TAG_DUAL, r, tag.second}, 0);
            program_add_entry(model, load_row, builder->dual_column[r],
                              builder->room[r] * builder->dual_unit[r] / builder->units.volume);
        }
        program_add_entry(model, row, builder->dual_column[r],
                          -polytope->columns[d].at[i].value * builder->dual_unit[r] *
                              (volume - polytope->low[d]) / polytope->high[d]);
    }
    program_add_entry(model, row, peak, peak < 0 ? 0 : -1);
}

static bool frees_room(const Polytope *polytope, int pair)
{
    for (int i = 0; i < polytope->columns[pair].count; i++)
        if (polytope->columns[pair].at[i].value < 0)
            return true;
    return false;
}

static void add_dual_rows(CompactBuilder *builder, int lane)
{
    const RobustProblem *problem = builder->problem;
    const Polytope *polytope = problem->polytope;
    Program *model = &builder->compact.model;
    int load_row = add_load_row(builder, lane, 0, builder->low);
    for (int r = 0; r < polytope->facets.count; r++)
        builder->dual_column[r] = -1;
    const FlowColumns *all = &builder->on_lane[lane];
    FlowColumns own = {0};
    for (int d = 0, next = 0; d < polytope->width; d++) {
        own.count = 0;
        for (int k; next < all->count &&
                    (k = varying_commodity(builder, all->at[next].flow)) < (d + 1) * problem->split.sets;
             next++)
            if (k >= 0)
                PUSH(own, all->at[next]);
        if (polytope->high[d] <= polytope->low[d] || (!own.count && !frees_room(polytope, d)))
            continue;
        int peak = builder->has_peak[d] ? program_add_column(model, (Tag){TAG_PEAK, d, lane}, 0) : -1;
        program_add_entry(model, load_row, peak, peak < 0 ? 0 : polytope->high[d] / builder->units.volume);
        add_rise_row(builder, (Tag){TAG_TO_HIGH, d, lane}, polytope->high[d], own, load_row, peak);
        if (has_inner_knee(problem, d))
            add_rise_row(builder, (Tag){TAG_TO_KNEE, d, lane}, problem->split.knee[d], own, load_row, peak);
    }
    free(own.at);
}

static void builder_free(CompactBuilder *builder)
{
    for (int lane = 0; builder->on_lane && lane < builder->problem->lanes->graph.lane_count; lane++)
        free(builder->on_lane[lane].at);
    void *arrays[] = {builder->flow_of, builder->low,       builder->high,     builder->on_lane,
                      builder->room,    builder->dual_unit, builder->has_peak, builder->dual_column};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

static void add_arc_flows(CompactBuilder *builder, const int *rank)
{
    VolumeModel *compact = &builder->compact;
    const Lanes *lanes = builder->problem->lanes;
    for (int f = 0; f < compact->flows.count; f++) {
        flow_add(&compact->model, &compact->flows, f, lanes, rank);
        const ArcFlow *flow = &compact->flows.at[f];
        for (int i = 0; i < flow->arcs.count; i++)
            PUSH(builder->on_lane[lanes->graph.arcs[flow->arcs.at[i]].lane],
                 (FlowColumn){f, flow->first_column + i});
    }
}

/* A column for each path, and a row that makes each commodity's sum to 1. */
static void add_path_flows(CompactBuilder *builder, const Paths *paths)
{
    VolumeModel *compact = &builder->compact;
    const Graph *graph = &builder->problem->lanes->graph;
    for (int i = 0, row = -1; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        int f = builder->flow_of[path->commodity];
        int column = f < 0 ? -1 : program_add_column(&compact->model, (Tag){TAG_SHARE, f, i}, 0);
        PUSH(compact->path_columns, column);
        if (f < 0)
            continue;
        if (i == 0 || path[-1].commodity != path->commodity)
            row = program_add_row(&compact->model, (Tag){TAG_NODE, f, compact->flows.at[f].source}, '=', 1);
        program_add_entry(&compact->model, row, column, 1);
        for (int h = 0; h < path->hops; h++)
            PUSH(builder->on_lane[graph->arcs[path_arcs(paths, path)[h]].lane], (FlowColumn){f, column});
    }
}

int compact_flow_count(const RobustProblem *problem)
{
    CompactBuilder builder = {.problem = problem};
    list_flows(&builder, false);
    int count = builder.compact.flows.count;
    builder_free(&builder);
    volume_model_free(&builder.compact);
    return count;
}

VolumeModel volume_model_build(const RobustProblem *problem, ModelUnits units, const Ints *points,
                               const int *rank, const Paths *support)
{
    const Polytope *polytope = problem->polytope;
    const Graph *graph = &problem->lanes->graph;
    CompactBuilder builder = {.problem = problem,
                              .units = units,
                              .on_lane = NEW(FlowColumns, graph->lane_count),
                              .room = NEW(double, polytope->facets.count),
                              .dual_unit = NEW(double, polytope->facets.count),
                              .has_peak = NEW(bool, polytope->width),
                              .dual_column = NEW(int, polytope->facets.count)};
    VolumeModel *compact = &builder.compact;
    add_reservations(&compact->model, problem->lanes, problem->objective, units);
    list_flows(&builder, support != NULL);
    if (support)
        add_path_flows(&builder, support);
    else
        add_arc_flows(&builder, rank);
    if (polytope->kind == POLYTOPE_HULL) {
        add_hull_rows(&builder, points);
    } else {
        weigh_facets(&builder);
        for (int lane = 0; lane < graph->lane_count; lane++)
            if (builder.on_lane[lane].count)
                add_dual_rows(&builder, lane);
    }
    builder_free(&builder);
    return builder.compact;
}

void volume_model_free(VolumeModel *compact)
{
    program_free(&compact->model);
    flows_free(&compact->flows);
    free(compact->path_columns.at);
    compact->path_columns = (Ints){0};
}

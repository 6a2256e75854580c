/*
 * Dynamic routing of a few matrices as one LP:
 *
 *     minimise    sum over lanes of price x reserved
 *     subject to  sum over sources of volume(t, source) x(t, source) <= reserved,   for each lane and t
 *                 reserved <= capacity,                                             for each lane
 *
 * where x(t, source) is a unit flow from the source to its targets in matrix t.
 */
#include "lp/interior.h"
#include "routing/pricer.h"
#include "volume/dynamic.h"

#include "base/tolerance.h"
#include "base/vector.h"

static void add_matrix(VolumeModel *compact, const Lanes *lanes, const double *matrix, int t, double unit)
{
    const Network *network = lanes->network;
    int *position = NEW(int, network->nodes.count), first = compact->flows.count,
        rows = compact->model.rows.count;
    for (int v = 0; v < network->nodes.count; v++)
        position[v] = -1;
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        if (matrix[d] > 0)
            flows_deliver(&compact->flows, &position[pair->source], pair->source,
                          (Delivery){d, pair->target, matrix[d]});
    }
    for (int lane = 0; lane < lanes->graph.lane_count; lane++)
        program_add_entry(&compact->model, program_add_row(&compact->model, (Tag){TAG_LOAD, t, lane}, '<', 0),
                          lane, -1);
    for (int f = first; f < compact->flows.count; f++) {
        flow_add(&compact->model, &compact->flows, f, lanes, NULL);
        const ArcFlow *flow = &compact->flows.at[f];
        for (int i = 0; i < flow->arcs.count; i++)
            program_add_entry(&compact->model, rows + lanes->graph.arcs[flow->arcs.at[i]].lane,
                              flow->first_column + i, flow->volume / unit);
    }
    free(position);
}

VolumeModel joint_build(const Lanes *lanes, const Series *series, Objective objective, ModelUnits units)
{
    VolumeModel compact = {0};
    add_reservations(&compact.model, lanes, objective, units);
    for (int t = 0; t < series->count; t++)
        add_matrix(&compact, lanes, series_row(series, t), t, units.volume);
    return compact;
}

/* Each flow, then each matrix's lanes, then the reservations, which are all that the matrices share. */
static int stage_of(const void *context, Tag tag)
{
    int flows = ((const VolumeModel *)context)->flows.count;
    return tag.letter == TAG_NODE       ? tag.first
           : tag.letter == TAG_LOAD     ? flows + tag.first
           : tag.letter == TAG_RESERVED ? INT32_MAX
                                        : STAGE_EARLY;
}

/*
 * The bound from lengths for each matrix and lane, which on an unbounded lane are made to sum to its price.
 */
static double prove(const Lanes *lanes, const Series *series, double *lengths, double *weight)
{
    int count = lanes->graph.lane_count;
    double bound = 0;
    for (int lane = 0; lane < count; lane++) {
        double sum = 0, price = lanes->price[lane], capacity = lanes->capacity[lane];
        for (int t = 0; t < series->count; t++)
            sum += lengths[t * count + lane];
        double factor = sum > 0 && (sum < price || isinf(capacity)) ? price / sum : 1;
        for (int t = 0; t < series->count; t++)
            lengths[t * count + lane] = capacity > 0 ? factor * lengths[t * count + lane] : INFINITY;
        bound -= isinf(capacity) ? 0 : greater(sum - price, 0) * capacity;
    }
    Demands demands = split_demands(&(Split){.sets = 1}, &lanes->graph, lanes->network);
    Pricer *pricer = pricer_new(&demands);
    double *prices = NEW(double, series->width);
    for (int t = 0; t < series->count; t++) {
        pricer_all(pricer, lengths + t * count, prices);
        weight[t] = 0;
        for (int d = 0; d < series->width; d++)
            weight[t] += isinf(prices[d]) ? 0 : prices[d] * series_row(series, t)[d];
        bound += weight[t];
    }
    free(prices);
    pricer_free(pricer);
    demands_free(&demands);
    return bound;
}

static double joint_by_interior_point(const Lanes *lanes, const Series *series, Deadline deadline,
                                      double *reserved, double *weight)
{
    int count = lanes->graph.lane_count, cells = series->count * series->width;
    double volume = vector_sum(series->values, cells) / series->count / lanes->network->nodes.count;
    ModelUnits units = solver_units(lanes, OBJECTIVE_COST, volume, 1);
    VolumeModel compact = joint_build(lanes, series, OBJECTIVE_COST, units);
    Interior *interior = interior_new(&compact.model, (Staging){stage_of, &compact});
    while (interior_error(interior) > TOLERANCE_LOAD && interior_step(interior, deadline))
        continue;
    const double *values = interior_values(interior), *noise = interior_reduced_costs(interior);
    for (int lane = 0; lane < count; lane++)
        reserved[lane] =
            values[lane] < noise[lane] ? 0 : lesser(values[lane] * units.volume, lanes->capacity[lane]);
    double *lengths = NEW(double, series->count *count);
    for (int r = 0; r < compact.model.rows.count; r++) {
        Tag tag = compact.model.rows.at[r].tag;
        if (tag.letter == TAG_LOAD)
            lengths[tag.first * count + tag.second] = greater(-interior_duals(interior)[r], 0) * units.price;
    }
    interior_free(interior);
    volume_model_free(&compact);
    double bound = prove(lanes, series, lengths, weight);
    free(lengths);
    return bound;
}

/* The same on the routing engine, with a commodity for each matrix and pair, under the pairs' own rules. */
static double joint_on_rmp(const Lanes *lanes, const Series *series, Deadline deadline, double *reserved,
                           double *weight)
{
    int count = series->count;
    Demands demands = split_demands(&(Split){.sets = count}, &lanes->graph, lanes->network);
    RestrictedMaster *rmp = rmp_new(&demands);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        if (lanes->capacity[lane] <= 0)
            rmp_close_lane(rmp, lane);
        rmp_add_supply(rmp, lanes->price[lane], lanes->capacity[lane], &(Terms){&(Term){lane, 1}, 1, 1});
    }
    double *volumes = NEW(double, demands.count);
    for (int t = 0; t < count; t++) {
        for (int k = 0; k < demands.count; k++)
            volumes[k] = k % count == t ? series_row(series, t)[k / count] : 0;
        rmp_add_matrix(rmp, volumes);
    }
    RmpGoal goal = rmp_goal(deadline);
    rmp_solve(rmp, &goal);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++)
        reserved[lane] = rmp_supply(rmp, lane);
    CLEAR(weight, count);
    for (int k = 0; k < demands.count; k++)
        weight[k % count] += rmp_bound_prices(rmp)[k];
    double bound = rmp_bound(rmp);
    free(volumes);
    rmp_free(rmp);
    demands_free(&demands);
    return bound;
}

/* About the arithmetic of an interior-point step: each flow is eliminated into its matrix's block of lanes.
 */
static double step_work(const Lanes *lanes, const Series *series)
{
    double nodes = lanes->graph.node_count, count = lanes->graph.lane_count;
    return series->count * (nodes * nodes + count) * count * count;
}

double joint_solve(const MatrixLp *lp, const Series *series, Deadline deadline, double *reserved,
                   double *weight)
{
    Lanes lanes = *lp->lanes;
    lanes.capacity = CLONE(lanes.capacity, lanes.graph.lane_count);
    vector_scale(lanes.capacity, lp->allowance, lanes.link_lanes);
    bool on_rmp = series->count == 1 || restricted_pair(lanes.network) >= 0 ||
                  step_work(&lanes, series) > MOST_STEP_WORK;
    double bound =
        (on_rmp ? joint_on_rmp : joint_by_interior_point)(&lanes, series, deadline, reserved, weight);
    free(lanes.capacity);
    return bound;
}

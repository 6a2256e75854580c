/*
 * Column generation, after Jadin, Aubry, Schaus and Bonaventure (2019). A column is a pair and a list of
 * waypoints, and x is the fraction of the pair that leaves the IGP's route for it.
 *
 *     minimise    z
 *     subject to  fill(c) + sum over columns j of x(j) change(j, c) <= z,   for each cell c
 *                 sum over the pair's columns j of x(j) <= 1,               for each pair
 *
 * fill(c) is that without waypoints. A cell gets its row once it is too full, and a scenario its cells once a
 * replay finds it so. At the end z is fixed and the sum of all x is minimised, which leaves few pairs
 * steered.
 */
#include "igp/waypoint_split.h"

#include "base/sort.h"
#include "base/vector.h"
#include "igp/steering.h"

#define LEAST_FRACTION 1e-9
#define LEAST_GAIN 1e-9 /* of a column, as a share of the fill */
#define LP_SLACK 1e-8   /* of a row, likewise */

enum { COLUMNS_A_ROUND = 200, ROWS_A_ROUND = 50, SCENARIOS_A_REPLAY = 8, ROUNDS_BETWEEN_REPLAYS = 16 };

typedef struct {
    int state, lane, column; /* the last is the matrix's place in the working state */
    int row;
    double dual;
} CellRow;

typedef struct {
    WaypointSpace *space;
    Deadline deadline;
    double unit; /* the LP's fills are shares of this */
    Lp *lp;      /* column 0 is z */
    LIST(PairWaypoints) columns;
    Index known_columns, known_cells;
    LIST(CellRow) cells;
    int *pair_row; /* by pair, or -1 */
    int pairs_in_use;
    double *fill; /* by cell, of the last solution */

    double *lengths; /* by working state and lane: the duals, times one pair's volumes */
    Ints priced_states;
    double *price; /* by count of waypoints and node */
    int *before;
} Splitter;

/* Adds factor x the pair's fills on this route to an array by cell. */
static void add_route(const WaypointSpace *space, int k, const Waypoints *waypoints, double factor,
                      double *fill)
{
    for (int s = 0; s < space->states.count; s++) {
        const SegmentState *state = &space->states.at[s];
        SegmentShares segments[MOST_WAYPOINTS + 1];
        int count = segments_of(state, &space->problem->network->pairs.at[k], waypoints, segments);
        for (int i = 0; i < count; i++)
            for (const Term *share = segments[i].at; share < segments[i].end; share++)
                vector_add(fill + state->first_cell + share->index * state->width,
                           factor * share->value * state->scale[share->index],
                           state->volumes + (size_t)k * (size_t)state->width, state->width);
    }
}

static double share_on(const WaypointSpace *space, const CellRow *cell, int k, const Waypoints *waypoints)
{
    SegmentShares segments[MOST_WAYPOINTS + 1];
    int count = segments_of(&space->states.at[cell->state], &space->problem->network->pairs.at[k], waypoints,
                            segments);
    double sum = 0;
    for (int i = 0; i < count; i++)
        for (const Term *share = segments[i].at; share < segments[i].end; share++)
            sum += share->index == cell->lane ? share->value : 0;
    return sum;
}

static double coefficient(const Splitter *splitter, const CellRow *cell, const PairWaypoints *column)
{
    const WaypointSpace *space = splitter->space;
    const SegmentState *state = &space->states.at[cell->state];
    double share = share_on(space, cell, column->pair, &column->waypoints) -
                   share_on(space, cell, column->pair, &(Waypoints){0});
    return fabs(share) < TOLERANCE_ROUNDING
               ? 0
               : share * state->scale[cell->lane] / splitter->unit *
                     state->volumes[(size_t)column->pair * (size_t)state->width + (size_t)cell->column];
}

static bool add_column(Splitter *splitter, PairWaypoints column)
{
    size_t bytes = (size_t)(2 + column.waypoints.count) * sizeof(int);
    if (index_add(&splitter->known_columns, &column, bytes, splitter->columns.count) !=
        splitter->columns.count)
        return false;
    if (splitter->pair_row[column.pair] < 0) {
        splitter->pair_row[column.pair] = lp_add_row(splitter->lp, -INFINITY, 1, NULL);
        splitter->pairs_in_use++;
    }
    Terms terms = {0};
    PUSH(terms, (Term){splitter->pair_row[column.pair], 1});
    for (int i = 0; i < splitter->cells.count; i++) {
        double value = coefficient(splitter, &splitter->cells.at[i], &column);
        if (value != 0)
            PUSH(terms, (Term){splitter->cells.at[i].row, value});
    }
    lp_add_column(splitter->lp, 0, 0, INFINITY, &terms);
    PUSH(splitter->columns, column);
    free(terms.at);
    return true;
}

static bool add_cell(Splitter *splitter, int number)
{
    const WaypointSpace *space = splitter->space;
    int s = space->states.count - 1;
    while (space->states.at[s].first_cell > number)
        s--;
    const SegmentState *state = &space->states.at[s];
    int own = number - state->first_cell;
    CellRow cell = {s, own / state->width, own % state->width, 0, 0};
    if (index_add(&splitter->known_cells, &cell, 3 * sizeof(int), splitter->cells.count) !=
        splitter->cells.count)
        return false;
    Terms terms = {0};
    PUSH(terms, (Term){0, -1});
    for (int j = 0; j < splitter->columns.count; j++) {
        double value = coefficient(splitter, &cell, &splitter->columns.at[j]);
        if (value != 0)
            PUSH(terms, (Term){j + 1, value});
    }
    cell.row = lp_add_row(splitter->lp, -INFINITY, -state->fill[own] / splitter->unit, &terms);
    PUSH(splitter->cells, cell);
    free(terms.at);
    return true;
}

/* Adds rows for the cells that the solution fills beyond z. Returns their count. */
static int add_full_cells(Splitter *splitter)
{
    const WaypointSpace *space = splitter->space;
    int *order = NEW(int, space->cells), added = 0;
    RESIZE(splitter->fill, space->cells);
    for (int s = 0; s < space->states.count; s++)
        COPY(splitter->fill + space->states.at[s].first_cell, space->states.at[s].fill,
             space->problem->graph->lane_count * space->states.at[s].width);
    for (int j = 0; j < splitter->columns.count; j++) {
        double x = lp_value(splitter->lp, j + 1);
        if (x <= 0)
            continue;
        add_route(space, splitter->columns.at[j].pair, &(Waypoints){0}, -x, splitter->fill);
        add_route(space, splitter->columns.at[j].pair, &splitter->columns.at[j].waypoints, x, splitter->fill);
    }
    sort_descending(splitter->fill, space->cells, order);
    double limit = (lp_value(splitter->lp, 0) + LP_SLACK) * splitter->unit;
    for (int i = 0; i < space->cells && added < ROWS_A_ROUND && splitter->fill[order[i]] > limit; i++)
        added += add_cell(splitter, order[i]);
    free(order);
    return added;
}

/* ---- Pricing ---- */

static void set_lengths(Splitter *splitter, const Ints *priced, int k)
{
    const WaypointSpace *space = splitter->space;
    int lanes = space->problem->graph->lane_count;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < priced->count; i++) {
            const CellRow *cell = &splitter->cells.at[priced->at[i]];
            const SegmentState *state = &space->states.at[cell->state];
            double *length = &splitter->lengths[cell->state * lanes + cell->lane];
            *length =
                pass == 0
                    ? 0
                    : *length + cell->dual * state->scale[cell->lane] / splitter->unit *
                                    state->volumes[(size_t)k * (size_t)state->width + (size_t)cell->column];
        }
}

static double shares_price(const Splitter *splitter, int s, SegmentShares shares)
{
    const double *lengths = splitter->lengths + s * splitter->space->problem->graph->lane_count;
    double price = 0;
    for (; shares.at < shares.end; shares.at++)
        price += shares.at->value * lengths[shares.at->index];
    return price;
}

static double route_price(const Splitter *splitter, int k, const Waypoints *waypoints)
{
    double price = 0;
    for (int i = 0; i < splitter->priced_states.count; i++) {
        int s = splitter->priced_states.at[i];
        SegmentShares segments[MOST_WAYPOINTS + 1];
        int count = segments_of(&splitter->space->states.at[s],
                                &splitter->space->problem->network->pairs.at[k], waypoints, segments);
        for (int j = 0; j < count; j++)
            price += shares_price(splitter, s, segments[j]);
    }
    return price;
}

/* INFINITY where a state in which the pair has a path would skip the segment. */
static double segment_price(const Splitter *splitter, const Pair *pair, int from, int to)
{
    double price = 0;
    for (int i = 0; i < splitter->priced_states.count; i++) {
        const SegmentState *state = &splitter->space->states.at[splitter->priced_states.at[i]];
        if (isinf(state->to[to].distance[from]) && state->to[pair->target].distance[pair->source] < INFINITY)
            return INFINITY;
        price += shares_price(splitter, splitter->priced_states.at[i], segment_shares(state, from, to));
    }
    return price;
}

/* The cheapest list with a price below *least, which it lowers. By Bellman and Ford, on the graph of
 * segments. */
static bool cheapest_list(Splitter *splitter, int k, int most, double *least, Waypoints *best)
{
    const Pair *pair = &splitter->space->problem->network->pairs.at[k];
    int nodes = splitter->space->problem->graph->node_count;
    double start = *least;
    for (int v = 0; v < nodes; v++) {
        bool is_end = v == pair->source || v == pair->target;
        Waypoints one = {1, {v}};
        double price = is_end ? (double)INFINITY : route_price(splitter, k, &one);
        if (price < *least) {
            *least = price - LEAST_GAIN;
            *best = one;
        }
        splitter->price[v] =
            is_end || most == 1 ? (double)INFINITY : segment_price(splitter, pair, pair->source, v);
    }
    for (int w = 1; w<most && * least> 0; w++) {
        const double *earlier = splitter->price + (w - 1) * nodes;
        for (int v = 0; v < nodes; v++) {
            double *price = &splitter->price[w * nodes + v],
                   rest = segment_price(splitter, pair, v, pair->target);
            *price = INFINITY;
            for (int u = 0;
                 u < nodes && v != pair->source && v != pair->target && (w + 1 < most || rest < *least);
                 u++) {
                if (u == v || earlier[u] >= lesser(*price, *least))
                    continue;
                double through = earlier[u] + segment_price(splitter, pair, u, v);
                if (through < *price) {
                    *price = through;
                    splitter->before[w * nodes + v] = u;
                }
            }
            if (*price + rest >= *least)
                continue;
            *least = *price + rest - LEAST_GAIN;
            best->count = w + 1;
            for (int i = w, at = v; i >= 0; at = splitter->before[i-- * nodes + at])
                best->at[i] = at;
        }
    }
    return *least < start;
}

/* Adds the columns of at most so many waypoints that would lower z, for the largest pairs. Returns their
 * count. */
static int add_columns(Splitter *splitter, int most)
{
    const WaypointSpace *space = splitter->space;
    Ints priced = {0};
    LIST(PairWaypoints) found = {0};
    bool *is_priced = NEW(bool, space->states.count);
    splitter->priced_states.count = 0;
    splitter->lengths = NEW(double, space->states.count * space->problem->graph->lane_count);
    for (int i = 0; i < splitter->cells.count; i++) {
        CellRow *cell = &splitter->cells.at[i];
        cell->dual = -lp_dual(splitter->lp, cell->row);
        if (cell->dual <= TOLERANCE_ROUNDING)
            continue;
        PUSH(priced, i);
        if (!is_priced[cell->state])
            PUSH(splitter->priced_states, cell->state);
        is_priced[cell->state] = true;
    }
    int room = space->rules.changes < 0 ? COLUMNS_A_ROUND : space->rules.changes - splitter->pairs_in_use,
        added = 0;
    for (int i = 0; i < space->problem->series->width && found.count < COLUMNS_A_ROUND; i++) {
        PairWaypoints column = {.pair = space->by_size[i]};
        int row = splitter->pair_row[column.pair];
        if (row < 0 && room <= 0)
            continue;
        set_lengths(splitter, &priced, column.pair);
        double least = route_price(splitter, column.pair, &column.waypoints) +
                       (row < 0 ? 0 : lp_dual(splitter->lp, row)) - LEAST_GAIN;
        if (least <= 0)
            continue;
        if (deadline_passed(splitter->deadline))
            break;
        if (cheapest_list(splitter, column.pair, most, &least, &column.waypoints)) {
            PUSH(found, column);
            room -= row < 0;
        }
    }
    for (int i = 0; i < found.count; i++)
        added += add_column(splitter, found.at[i]);
    free(priced.at);
    free(found.at);
    free(is_priced);
    free(splitter->lengths);
    return added;
}

/* ---- Solving ---- */

static void read_solution(const Splitter *splitter, IgpRouting *routing)
{
    int count = splitter->columns.count, *order = NEW(int, count);
    double *pairs = NEW(double, count);
    for (int j = 0; j < count; j++)
        pairs[j] = splitter->columns.at[j].pair;
    sort_ascending(pairs, count, order);
    igp_routing_clear_lists(routing);
    for (int i = 0; i < count;) {
        int k = splitter->columns.at[order[i]].pair, first = routing->lists.count;
        double sum = 0;
        for (; i < count && splitter->columns.at[order[i]].pair == k; i++) {
            const Waypoints *waypoints = &splitter->columns.at[order[i]].waypoints;
            double x = lp_value(splitter->lp, order[i] + 1);
            if (x > LEAST_FRACTION) {
                igp_routing_add_list(routing, k, x, waypoints->at, waypoints->count);
                sum += x;
            }
        }
        for (int j = first; j < routing->lists.count && sum >= 1 - LEAST_FRACTION; j++)
            routing->lists.at[j].fraction /= sum;
        if (sum > 0 && sum < 1 - LEAST_FRACTION)
            igp_routing_add_list(routing, k, 1 - sum, NULL, 0);
    }
    free(order);
    free(pairs);
}

/* Replays the solution and keeps it if it is better. Returns the count of scenarios that it adds. */
static int replay(Splitter *splitter, IgpRouting *best, Simulation *best_simulation)
{
    WaypointSpace *space = splitter->space;
    IgpRouting routing = {.metric = CLONE(space->metric, space->problem->graph->arc_count)};
    Simulation simulation;
    read_solution(splitter, &routing);
    igp_simulate(space->problem, &routing, (SimulationRequest){0}, NO_DEADLINE, &simulation);
    int added = waypoint_space_extend(space, &simulation, lp_value(splitter->lp, 0) * splitter->unit,
                                      SCENARIOS_A_REPLAY);
    double slack = igp_steered_pairs(&routing) < igp_steered_pairs(best) ? 3 * LP_SLACK : -3 * LP_SLACK;
    if (greater(simulation.fill, space->rules.enough) <
            greater(best_simulation->fill, space->rules.enough) * (1 + slack) ||
        (simulation.fill <= space->rules.enough && best_simulation->fill > space->rules.enough)) {
        igp_routing_free(best);
        simulation_free(best_simulation);
        *best = routing;
        *best_simulation = simulation;
    } else {
        igp_routing_free(&routing);
        simulation_free(&simulation);
    }
    return added;
}

/* To the optimum, with new columns where `pricing`. False where it had to stop. */
static bool solve(Splitter *splitter, bool pricing, IgpRouting *best, Simulation *simulation)
{
    const WaypointRules *rules = &splitter->space->rules;
    for (int round = 1;; round++) {
        if (lp_solve(splitter->lp, splitter->deadline) != LP_OPTIMAL)
            return false;
        if (add_full_cells(splitter))
            continue;
        bool replayed = round % ROUNDS_BETWEEN_REPLAYS == 0 || deadline_left(splitter->deadline) < 1;
        if (replayed && replay(splitter, best, simulation))
            continue;
        if (pricing && lp_value(splitter->lp, 0) * splitter->unit > rules->enough &&
            (add_columns(splitter, 1) || (rules->waypoints > 1 && add_columns(splitter, rules->waypoints))))
            continue;
        if (replayed || !replay(splitter, best, simulation))
            return !deadline_passed(splitter->deadline);
    }
}

void waypoints_split(WaypointSpace *space, Deadline deadline, IgpRouting *routing, Simulation *simulation)
{
    int pairs = space->problem->series->width, labels = MOST_WAYPOINTS * space->problem->graph->node_count;
    Splitter splitter = {space,
                         deadline,
                         simulation->fill,
                         lp_new(),
                         .pair_row = NEW(int, pairs),
                         .price = NEW(double, labels),
                         .before = NEW(int, labels)};
    for (int k = 0; k < pairs; k++)
        splitter.pair_row[k] = -1;
    lp_add_column(splitter.lp, 1, 0, INFINITY, NULL);
    add_cell(&splitter, 0);
    for (int i = 0; i < routing->lists.count; i++)
        if (routing->lists.at[i].count)
            add_column(&splitter, (PairWaypoints){routing->lists.at[i].pair,
                                                  waypoints_of_list(routing, &routing->lists.at[i])});
    if (solve(&splitter, true, routing, simulation)) {
        double z =
            greater(lp_value(splitter.lp, 0), space->rules.enough / splitter.unit * (1 - 3 * LP_SLACK));
        lp_set_column_bounds(splitter.lp, 0, z, z);
        for (int j = 0; j < splitter.columns.count; j++)
            lp_set_cost(splitter.lp, j + 1, 1);
        solve(&splitter, false, routing, simulation);
    }
    lp_free(splitter.lp);
    index_free(&splitter.known_columns);
    index_free(&splitter.known_cells);
    void *arrays[] = {splitter.columns.at, splitter.cells.at, splitter.pair_row,        splitter.fill,
                      splitter.price,      splitter.before,   splitter.priced_states.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

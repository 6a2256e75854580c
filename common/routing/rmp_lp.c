/* Between the restricted master's problem, in the caller's units, and its LP, whose values are near 1. */
#include "routing/rmp_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Rounds that a column or a lazy load may idle. The allowance grows, so that nothing returns for ever. */
static int patience(const RestrictedMaster *rmp)
{
    return 12 + rmp->round / 8;
}

static void drop_idle_loads(RestrictedMaster *rmp)
{
    int kept = 0;
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        rmp->lane_loads[lane].count = 0;
    for (int r = 0; r < rmp->loads.count; r++) {
        Load load = rmp->loads.at[r];
        if (load.idle > patience(rmp) || isinf(rmp->capacity[load.lane]) || rmp->closed[load.lane])
            continue;
        PUSH(rmp->lane_loads[load.lane], kept);
        rmp->loads.at[kept++] = load;
    }
    rmp->loads.count = kept;
}

/*
 * Sets lane_work to the least cost of a unit more on each lane, from any supply or only from unbounded ones.
 */
static void find_unit_costs(RestrictedMaster *rmp, bool unbounded)
{
    vector_fill(rmp->lane_work, INFINITY, rmp->graph->lane_count);
    for (int j = 0; j < rmp->supplies.count; j++) {
        const Supply *supply = &rmp->supplies.at[j];
        for (int i = 0; i < supply->count && (!unbounded || isinf(supply->upper)); i++) {
            Term amount = rmp->amounts.at[supply->first + i];
            rmp->lane_work[amount.index] = lesser(rmp->lane_work[amount.index], supply->cost / amount.value);
        }
    }
}

/* First routings follow what a unit costs on each lane. */
static void set_first_lengths(RestrictedMaster *rmp)
{
    double *length = rmp->lane_work, dearest = 0;
    find_unit_costs(rmp, false);
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        dearest = isinf(length[lane]) ? dearest : greater(dearest, length[lane]);
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        if (rmp->closed[lane] || isinf(length[lane]))
            length[lane] = rmp->closed[lane] ? INFINITY : dearest;
    pricer_set_lengths(rmp->pricer, length);
}

/* Drops the commodity's idle columns, and sees that it has a key where it has an open column at all. */
static bool settle_columns(RestrictedMaster *rmp, int k)
{
    PathColumns *columns = &rmp->columns[k];
    PathColumn *best = NULL;
    bool has_key = false;
    int kept = 0;
    for (int i = 0; i < columns->count; i++) {
        PathColumn *column = columns->at[i];
        if (column->idle > patience(rmp) && column->state == AT_ZERO) {
            free(column);
            continue;
        }
        columns->at[kept++] = column;
        bool open = column_is_open(rmp, column);
        if (!open || !rmp->solved)
            column->state = AT_ZERO;
        if (!open) {
            column->value = 0;
            column->idle++;
        } else if (!best || column->value > best->value) {
            best = column;
        }
        has_key |= column->state == KEY;
    }
    columns->count = kept;
    if (best && !has_key)
        best->state = KEY;
    return best != NULL;
}

static bool assign_groups(RestrictedMaster *rmp)
{
    const int *order = pricer_order(rmp->pricer);
    bool lengths_set = false;
    rmp->lp.group_count = 0;
    for (int i = 0; i < rmp->demands->count; i++) {
        int k = order[i];
        bool routed = settle_columns(rmp, k);
        if (!routed) {
            if (!lengths_set)
                set_first_lengths(rmp);
            lengths_set = true;
            if (pricer_route(rmp->pricer, k, &rmp->found) < INFINITY)
                rmp_add_column(rmp, &rmp->found);
            routed = settle_columns(rmp, k);
        }
        rmp->group[k] = routed ? rmp->lp.group_count++ : NO_GROUP;
        if (!routed && rmp->peak[k] > 0) {
            rmp->unroutable = k;
            return false;
        }
    }
    return true;
}

/* Volumes count in their mean. Costs count in those of the cheapest supply of that much. */
static void choose_units(RestrictedMaster *rmp)
{
    int positive = 0;
    for (int k = 0; k < rmp->demands->count; k++)
        positive += rmp->peak[k] > 0;
    rmp->volume_unit = positive ? vector_sum(rmp->peak, rmp->demands->count) / positive : 1;
    double cheapest = INFINITY, dearest = 0;
    for (int j = 0; j < rmp->supplies.count; j++) {
        Supply *supply = &rmp->supplies.at[j];
        double most = 0;
        for (int i = 0; i < supply->count; i++)
            most = greater(most, rmp->amounts.at[supply->first + i].value);
        supply->scale = most > 0 ? most / rmp->volume_unit : 1;
        if (supply->cost > 0) {
            cheapest = lesser(cheapest, supply->cost / supply->scale);
            dearest = greater(dearest, supply->cost / supply->scale);
        }
    }
    rmp->cost_unit = dearest > 0 ? greater(cheapest, 1e-6 * dearest) : 1;
    if (rmp->path_cost && rmp->graph->lane_count)
        rmp->cost_unit =
            rmp->volume_unit * vector_sum(rmp->path_cost, rmp->graph->lane_count) / rmp->graph->lane_count;
}

/* An excess must cost more than supplying it would. Where no supply is unbounded that takes a guess. */
static void add_rows(RestrictedMaster *rmp)
{
    double dearest = 1;
    for (int j = 0; j < rmp->supplies.count; j++)
        dearest = greater(dearest, rmp->supplies.at[j].cost / rmp->supplies.at[j].scale / rmp->cost_unit);
    find_unit_costs(rmp, true);
    rmp->lp.rows.count = 0;
    for (int r = 0; r < rmp->loads.count; r++) {
        const Load *load = &rmp->loads.at[r];
        double cost = rmp->lane_work[load->lane] * rmp->volume_unit / rmp->cost_unit;
        double penalty = rmp->penalty_factor * lesser(2 * cost + 1e-3, 30 * dearest);
        PUSH(rmp->lp.rows, (GubRow){.limit = rmp->capacity[load->lane] / rmp->volume_unit,
                                    .penalty = penalty,
                                    .binding = load->binding});
    }
    if (rmp->path_cost)
        PUSH(rmp->lp.rows, (GubRow){.limit = -1, .penalty = 1});
}

static void add_supply_column(RestrictedMaster *rmp, const Supply *supply)
{
    GubLp *lp = &rmp->lp;
    int first = lp->terms.count;
    for (int i = 0; i < supply->count; i++) {
        Term amount = rmp->amounts.at[supply->first + i];
        const Ints *loads = &rmp->lane_loads[amount.index];
        for (int r = 0; r < loads->count; r++)
            PUSH(lp->terms, (Term){loads->at[r], -amount.value / (supply->scale * rmp->volume_unit)});
    }
    PUSH(lp->columns, (GubColumn){.group = NO_GROUP,
                                  .first = first,
                                  .count = lp->terms.count - first,
                                  .state = supply->state,
                                  .cost = supply->cost / supply->scale / rmp->cost_unit,
                                  .upper = supply->upper * supply->scale});
}

static double path_cost(const RestrictedMaster *rmp, const PathColumn *column)
{
    double length = 0;
    for (int i = 0; i < column->lane_count; i++)
        length += column->lanes[i].value * rmp->path_cost[column->lanes[i].index];
    return length * rmp->scenarios.at[rmp->cost_scenario][column->commodity];
}

void rmp_enter_column(RestrictedMaster *rmp, PathColumn *column)
{
    GubLp *lp = &rmp->lp;
    int first = lp->terms.count, k = column->commodity;
    double per_unit = 1 / rmp->volume_unit;
    for (int i = 0; i < column->lane_count; i++) {
        const Ints *loads = &rmp->lane_loads[column->lanes[i].index];
        if (lp->terms.count + loads->count > lp->terms.room)
            RESERVE(lp->terms, lp->terms.count + loads->count);
        for (int r = 0; r < loads->count; r++) {
            double volume = rmp->scenarios.at[rmp->loads.at[loads->at[r]].scenario][k];
            if (volume > 0)
                lp->terms.at[lp->terms.count++] =
                    (Term){loads->at[r], column->lanes[i].value * volume * per_unit};
        }
    }
    if (rmp->path_cost)
        PUSH(lp->terms, (Term){rmp->loads.count, path_cost(rmp, column) / rmp->cost_unit});
    PUSH(lp->columns, (GubColumn){.group = rmp->group[k],
                                  .first = first,
                                  .count = lp->terms.count - first,
                                  .state = column->state,
                                  .upper = INFINITY});
    PUSH(rmp->lp_columns, column);
}

bool rmp_build_lp(RestrictedMaster *rmp)
{
    GubLp *lp = &rmp->lp;
    drop_idle_loads(rmp);
    if (!assign_groups(rmp)) {
        rmp->solved = false;
        return false;
    }
    choose_units(rmp);
    add_rows(rmp);
    lp->columns.count = lp->terms.count = rmp->lp_columns.count = 0;
    RESERVE(lp->terms, 1);
    for (int j = 0; j < rmp->supplies.count; j++)
        add_supply_column(rmp, &rmp->supplies.at[j]);
    for (int k = 0; k < rmp->demands->count; k++)
        for (int i = 0; i < rmp->columns[k].count; i++)
            if (column_is_open(rmp, rmp->columns[k].at[i]))
                rmp_enter_column(rmp, rmp->columns[k].at[i]);
    lp->same_basis = rmp->stale = false;
    return true;
}

/* Rounding leaves tiny shares, and sums that are not quite 1. */
static void read_columns(RestrictedMaster *rmp)
{
    double *total = rmp->prices;
    CLEAR(total, rmp->demands->count);
    for (int j = 0; j < rmp->lp_columns.count; j++) {
        const GubColumn *solved = &rmp->lp.columns.at[rmp->supplies.count + j];
        PathColumn *column = rmp->lp_columns.at[j];
        column->state = solved->state;
        column->value = solved->value > 0.01 * TOLERANCE_ROUNDING ? solved->value : 0;
        column->idle = solved->state == AT_ZERO ? column->idle + 1 : 0;
        total[column->commodity] += column->value;
    }
    for (int j = 0; j < rmp->lp_columns.count; j++)
        rmp->lp_columns.at[j]->value /= total[rmp->lp_columns.at[j]->commodity];
}

void rmp_read_lp(RestrictedMaster *rmp)
{
    const GubLp *lp = &rmp->lp;
    read_columns(rmp);
    rmp->lp.work += 200.0 * lp->columns.count + 20.0 * lp->terms.count;
    rmp->objective = 0;
    for (int j = 0; j < rmp->supplies.count; j++) {
        Supply *supply = &rmp->supplies.at[j];
        supply->state = lp->columns.at[j].state;
        supply->value = lp->columns.at[j].value / supply->scale;
        rmp->objective += supply->cost * supply->value;
    }
    for (int j = 0; rmp->path_cost && j < rmp->lp_columns.count; j++)
        if (rmp->lp_columns.at[j]->value > 0)
            rmp->objective += rmp->lp_columns.at[j]->value * path_cost(rmp, rmp->lp_columns.at[j]);
    double highest = 0;
    for (int r = 0; r < lp->rows.count; r++)
        highest = greater(highest, lp->rows.at[r].price);
    CLEAR(rmp->lengths, rmp->graph->lane_count);
    rmp->overloaded = false;
    for (int r = 0; r < rmp->loads.count; r++) {
        const GubRow *row = &lp->rows.at[r];
        Load *load = &rmp->loads.at[r];
        load->binding = row->binding;
        load->price =
            row->price > TOLERANCE_ROUNDING * highest ? row->price * rmp->cost_unit / rmp->volume_unit : 0;
        if (load->idle >= 0)
            load->idle = row->binding || row->excess > 0 ? 0 : load->idle + 1;
        rmp->lengths[load->lane] += load->price;
        rmp->overloaded |= row->excess > 0.2 * TOLERANCE_LOAD * greater(1, row->limit);
    }
    rmp->solved = true;
    rmp->shares_ready = false;
}

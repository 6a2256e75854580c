/* Between the router's problem, in the caller's units, and its LP, whose values are near 1. */
#include "flow/router_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Rounds that a pattern or a lazy load may idle. The allowance grows, so that nothing returns for ever. */
static int patience(const Router *router)
{
    return 12 + router->round / 8;
}

static void drop_idle_loads(Router *router)
{
    int kept = 0;
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        router->lane_loads[lane].count = 0;
    for (int r = 0; r < router->loads.count; r++) {
        Load load = router->loads.at[r];
        if (load.idle > patience(router) || isinf(router->capacity[load.lane]) || router->closed[load.lane])
            continue;
        PUSH(router->lane_loads[load.lane], kept);
        router->loads.at[kept++] = load;
    }
    router->loads.count = kept;
}

/*
 * Sets lane_work to the least cost of a unit more on each lane, from any supply or only from unbounded ones.
 */
static void find_unit_costs(Router *router, bool unbounded)
{
    vector_fill(router->lane_work, INFINITY, router->graph->lane_count);
    for (int j = 0; j < router->supplies.count; j++) {
        const Supply *supply = &router->supplies.at[j];
        for (int i = 0; i < supply->count && (!unbounded || isinf(supply->upper)); i++) {
            Term amount = router->amounts.at[supply->first + i];
            router->lane_work[amount.index] =
                lesser(router->lane_work[amount.index], supply->cost / amount.value);
        }
    }
}

/* First routings follow what a unit costs on each lane. */
static void set_first_lengths(Router *router)
{
    double *length = router->lane_work, dearest = 0;
    find_unit_costs(router, false);
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        dearest = isinf(length[lane]) ? dearest : greater(dearest, length[lane]);
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        if (router->closed[lane] || isinf(length[lane]))
            length[lane] = router->closed[lane] ? INFINITY : dearest;
    pricer_set_lengths(router->pricer, length);
}

/* Drops the commodity's idle patterns, and sees that it has a key where it has an open pattern at all. */
static bool settle_patterns(Router *router, int k)
{
    Patterns *patterns = &router->patterns[k];
    Pattern *best = NULL;
    bool has_key = false;
    int kept = 0;
    for (int i = 0; i < patterns->count; i++) {
        Pattern *pattern = patterns->at[i];
        if (pattern->idle > patience(router) && pattern->state == AT_ZERO) {
            free(pattern);
            continue;
        }
        patterns->at[kept++] = pattern;
        bool open = pattern_is_open(router, pattern);
        if (!open || !router->solved)
            pattern->state = AT_ZERO;
        if (!open) {
            pattern->value = 0;
            pattern->idle++;
        } else if (!best || pattern->value > best->value) {
            best = pattern;
        }
        has_key |= pattern->state == KEY;
    }
    patterns->count = kept;
    if (best && !has_key)
        best->state = KEY;
    return best != NULL;
}

static bool assign_groups(Router *router)
{
    const int *order = pricer_order(router->pricer);
    bool lengths_set = false;
    router->lp.group_count = 0;
    for (int i = 0; i < router->demands->count; i++) {
        int k = order[i];
        bool routed = settle_patterns(router, k);
        if (!routed) {
            if (!lengths_set)
                set_first_lengths(router);
            lengths_set = true;
            if (pricer_route(router->pricer, k, &router->found) < INFINITY)
                router_add_pattern(router, &router->found);
            routed = settle_patterns(router, k);
        }
        router->group[k] = routed ? router->lp.group_count++ : NO_GROUP;
        if (!routed && router->peak[k] > 0) {
            router->unroutable = k;
            return false;
        }
    }
    return true;
}

/* Volumes count in their mean. Costs count in those of the cheapest supply of that much. */
static void choose_units(Router *router)
{
    int positive = 0;
    for (int k = 0; k < router->demands->count; k++)
        positive += router->peak[k] > 0;
    router->volume_unit = positive ? vector_sum(router->peak, router->demands->count) / positive : 1;
    double cheapest = INFINITY, dearest = 0;
    for (int j = 0; j < router->supplies.count; j++) {
        Supply *supply = &router->supplies.at[j];
        double most = 0;
        for (int i = 0; i < supply->count; i++)
            most = greater(most, router->amounts.at[supply->first + i].value);
        supply->scale = most > 0 ? most / router->volume_unit : 1;
        if (supply->cost > 0) {
            cheapest = lesser(cheapest, supply->cost / supply->scale);
            dearest = greater(dearest, supply->cost / supply->scale);
        }
    }
    router->cost_unit = dearest > 0 ? greater(cheapest, 1e-6 * dearest) : 1;
}

/* An excess must cost more than supplying it would. Where no supply is unbounded that takes a guess. */
static void add_rows(Router *router)
{
    double dearest = 1;
    for (int j = 0; j < router->supplies.count; j++)
        dearest =
            greater(dearest, router->supplies.at[j].cost / router->supplies.at[j].scale / router->cost_unit);
    find_unit_costs(router, true);
    router->lp.rows.count = 0;
    for (int r = 0; r < router->loads.count; r++) {
        const Load *load = &router->loads.at[r];
        double cost = router->lane_work[load->lane] * router->volume_unit / router->cost_unit;
        double penalty = router->penalty_factor * lesser(2 * cost + 1e-3, 30 * dearest);
        PUSH(router->lp.rows, (GroupedRow){.limit = router->capacity[load->lane] / router->volume_unit,
                                           .penalty = penalty,
                                           .binding = load->binding});
    }
}

static void add_supply_column(Router *router, const Supply *supply)
{
    Grouped *lp = &router->lp;
    int first = lp->terms.count;
    for (int i = 0; i < supply->count; i++) {
        Term amount = router->amounts.at[supply->first + i];
        const Ints *loads = &router->lane_loads[amount.index];
        for (int r = 0; r < loads->count; r++)
            PUSH(lp->terms, (Term){loads->at[r], -amount.value / (supply->scale * router->volume_unit)});
    }
    PUSH(lp->columns, (GroupedColumn){.group = NO_GROUP,
                                      .first = first,
                                      .count = lp->terms.count - first,
                                      .state = supply->state,
                                      .cost = supply->cost / supply->scale / router->cost_unit,
                                      .upper = supply->upper * supply->scale});
}

void router_add_column(Router *router, Pattern *pattern)
{
    Grouped *lp = &router->lp;
    int first = lp->terms.count, k = pattern->commodity;
    double per_unit = 1 / router->volume_unit;
    for (int i = 0; i < pattern->lane_count; i++) {
        const Ints *loads = &router->lane_loads[pattern->lanes[i].index];
        if (lp->terms.count + loads->count > lp->terms.room)
            RESERVE(lp->terms, lp->terms.count + loads->count);
        for (int r = 0; r < loads->count; r++) {
            double volume = router->scenarios.at[router->loads.at[loads->at[r]].scenario][k];
            if (volume > 0)
                lp->terms.at[lp->terms.count++] =
                    (Term){loads->at[r], pattern->lanes[i].value * volume * per_unit};
        }
    }
    PUSH(lp->columns, (GroupedColumn){.group = router->group[k],
                                      .first = first,
                                      .count = lp->terms.count - first,
                                      .state = pattern->state,
                                      .upper = INFINITY});
    PUSH(router->columns, pattern);
}

bool router_build_lp(Router *router)
{
    Grouped *lp = &router->lp;
    drop_idle_loads(router);
    if (!assign_groups(router)) {
        router->solved = false;
        return false;
    }
    choose_units(router);
    add_rows(router);
    lp->columns.count = lp->terms.count = router->columns.count = 0;
    RESERVE(lp->terms, 1);
    for (int j = 0; j < router->supplies.count; j++)
        add_supply_column(router, &router->supplies.at[j]);
    for (int k = 0; k < router->demands->count; k++)
        for (int i = 0; i < router->patterns[k].count; i++)
            if (pattern_is_open(router, router->patterns[k].at[i]))
                router_add_column(router, router->patterns[k].at[i]);
    lp->same_basis = router->stale = false;
    return true;
}

/* Rounding leaves specks of a share, and sums a hair off 1. */
static void read_patterns(Router *router)
{
    double *total = router->prices;
    CLEAR(total, router->demands->count);
    for (int j = 0; j < router->columns.count; j++) {
        const GroupedColumn *column = &router->lp.columns.at[router->supplies.count + j];
        Pattern *pattern = router->columns.at[j];
        pattern->state = column->state;
        pattern->value = column->value > 0.01 * TOLERANCE_ROUNDING ? column->value : 0;
        pattern->idle = column->state == AT_ZERO ? pattern->idle + 1 : 0;
        total[pattern->commodity] += pattern->value;
    }
    for (int j = 0; j < router->columns.count; j++)
        router->columns.at[j]->value /= total[router->columns.at[j]->commodity];
}

void router_read_lp(Router *router)
{
    const Grouped *lp = &router->lp;
    read_patterns(router);
    router->lp.work += 200.0 * lp->columns.count + 20.0 * lp->terms.count;
    router->objective = 0;
    for (int j = 0; j < router->supplies.count; j++) {
        Supply *supply = &router->supplies.at[j];
        supply->state = lp->columns.at[j].state;
        supply->value = lp->columns.at[j].value / supply->scale;
        router->objective += supply->cost * supply->value;
    }
    double highest = 0;
    for (int r = 0; r < lp->rows.count; r++)
        highest = greater(highest, lp->rows.at[r].price);
    CLEAR(router->lengths, router->graph->lane_count);
    router->overloaded = false;
    for (int r = 0; r < lp->rows.count; r++) {
        const GroupedRow *row = &lp->rows.at[r];
        Load *load = &router->loads.at[r];
        load->binding = row->binding;
        load->price = row->price > TOLERANCE_ROUNDING * highest
                          ? row->price * router->cost_unit / router->volume_unit
                          : 0;
        if (load->idle >= 0)
            load->idle = row->binding || row->excess > 0 ? 0 : load->idle + 1;
        router->lengths[load->lane] += load->price;
        router->overloaded |= row->excess > 0.2 * TOLERANCE_LOAD * greater(1, row->limit);
    }
    router->solved = true;
    router->shares_ready = false;
}

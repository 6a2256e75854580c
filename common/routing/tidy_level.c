/*
 * The least level that carries the series. Each refusal's metric inequality gives a lower bound, which is the
 * next level to try (Dinkelbach's method). For single paths and on large networks, it bisects.
 */
#include "routing/tidy_state.h"

#include "base/vector.h"

/* A level this low is as good as any. */
#define LEAST_LEVEL 1e-9

/* While the failures' level is sought, the normal state may fill its links this many times over. */
#define NO_LIMIT 1e12

void stage_allow(TidyStage *stage, double level)
{
    for (int s = 0; s < stage->states.count; s++)
        stage->states.at[s].utilization =
            stage->failures && s == 0 ? NO_LIMIT : stage->given[s].utilization * lesser(level, 1);
}

/* The level under which the last refusal's inequality is violated. */
static double refused_level(const TidyStage *stage)
{
    const Oracle *oracle = stage->oracle;
    const LaneLengths *lengths = &oracle->refusal.lengths;
    const double *most = oracle->work->load_limit;
    double low = 0, high = 1, utilization = stage->given[oracle->refusal.state].utilization;
    for (int halvings = 0; halvings < 50 && lengths->count && oracle->cuts.count; halvings++) {
        double level = (low + high) / 2, supply = 0;
        for (const LaneLength *at = lengths->at; at < lengths->at + lengths->count; at++) {
            double capacity = stage->setup->capacity[stage->demands->graph->lane_link[at->lane]];
            supply += at->length * lesser(level * utilization * capacity, most ? most[at->lane] : INFINITY);
        }
        *(supply < oracle->cuts.at[0].need ? &low : &high) = level;
    }
    return low;
}

static OracleStatus try_level(TidyStage *stage, double level, OracleQuery query)
{
    stage_allow(stage, level);
    OracleStatus status = oracle_check(stage->oracle, stage->setup->capacity, query);
    if (status == ORACLE_FEASIBLE && query.all && (query.single || !stage->oracle->setup.unsplittable)) {
        routing_table_free(&stage->fallback);
        stage->fallback = routing_table_copy(&stage->oracle->routings);
        stage->level = level;
    }
    return status;
}

/* The level of the fallback in the active scenarios. */
static double measure_fallback(TidyStage *stage)
{
    Oracle *oracle = stage->oracle;
    const Graph *graph = stage->demands->graph;
    double level = LEAST_LEVEL;
    stage_allow(stage, 1);
    oracle_adopt(oracle, &stage->fallback);
    if (oracle_check(oracle, stage->setup->capacity, (OracleQuery){.single = true, .effort = EFFORT_NO_LP}) !=
        ORACLE_FEASIBLE)
        return 1;
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (oracle->required[lane] > 0)
            level = greater(level, oracle->required[lane] / stage->setup->capacity[graph->lane_link[lane]]);
    return lesser(level, 1);
}

/* Returns a lower bound on the level. */
static double raise_from_below(TidyStage *stage)
{
    bool split = !stage->oracle->setup.unsplittable;
    double low = LEAST_LEVEL;
    while (!deadline_passed(stage->oracle->setup.deadline)) {
        double level = lesser(1, low * (1 + 0.9 * LEVEL_GAP));
        if (level == 1 || try_level(stage, level, (OracleQuery){.all = split, .measure = EXCESS_RELATIVE}) !=
                              ORACLE_INFEASIBLE)
            break;
        low = greater(level, refused_level(stage));
    }
    return low;
}

void stage_find_level(TidyStage *stage, Deadline deadline)
{
    Oracle *oracle = stage->oracle;
    bool large = stage->large;
    oracle->setup.deadline = deadline;
    stage->level = measure_fallback(stage);
    double low = large ? LEAST_LEVEL : raise_from_below(stage);
    OracleQuery query = {.all = true, .single = true, .effort = large ? EFFORT_NO_LP : EFFORT_USUAL};
    for (double high = stage->level; high > low * (1 + LEVEL_GAP) && !deadline_passed(deadline);) {
        double level = (low + high) / 2;
        OracleStatus status = try_level(stage, level, query);
        if (status == ORACLE_FEASIBLE)
            high = level;
        else
            low = status == ORACLE_INFEASIBLE ? greater(level, refused_level(stage)) : level;
    }
    stage->level = lesser(1, greater(stage->level, low * (1 + 0.5 * LEVEL_GAP)));
}

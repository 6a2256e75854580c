#include "routing/load_rows.h"

#include "base/tolerance.h"
#include "base/vector.h"

LoadRows load_rows_new(const Demands *demands, VolumeBlock volumes)
{
    LoadRows rows = {.demands = demands,
                     .volumes = volumes,
                     .scenario = NEW(int, volumes.width),
                     .loads = NEW(double, volumes.width),
                     .limit = NEW(double, demands->graph->lane_count)};
    for (int column = 0; column < volumes.width; column++)
        rows.scenario[column] = -1;
    return rows;
}

void load_rows_free(LoadRows *rows)
{
    free(rows->scenario);
    free(rows->loads);
    free(rows->limit);
    *rows = (LoadRows){0};
}

bool load_rows_add(LoadRows *rows, RestrictedMaster *rmp, int lane, int column)
{
    if (rows->scenario[column] < 0) {
        double *volumes = NEW(double, rows->demands->count);
        for (int k = 0; k < rows->demands->count; k++)
            volumes[k] = volume_block_row(rows->volumes, k)[column];
        rows->scenario[column] = rmp_add_scenario(rmp, volumes);
        free(volumes);
    }
    return rmp_add_load(rmp, lane, rows->scenario[column], true);
}

/* Fills in `loads`, and returns the column of the greatest. */
static int worst_column(LoadRows *rows, RestrictedMaster *rmp, int lane)
{
    const Terms *shares = rmp_shares(rmp, lane);
    int width = rows->volumes.width, worst = 0;
    CLEAR(rows->loads, width);
    for (int i = 0; i < shares->count; i++)
        vector_add(rows->loads, shares->at[i].value, volume_block_row(rows->volumes, shares->at[i].index),
                   width);
    rows->work += shares->count * (width + 30.0);
    for (int column = 1; column < width; column++)
        worst = rows->loads[column] > rows->loads[worst] ? column : worst;
    return worst;
}

int load_rows_separate(void *context, RestrictedMaster *rmp, bool *stop)
{
    LoadRows *rows = context;
    int added = 0;
    *stop = false;
    rmp_lane_limits(rmp, rows->limit);
    for (int lane = 0; lane < rows->demands->graph->lane_count; lane++) {
        if (isinf(rows->limit[lane]))
            continue;
        int worst = worst_column(rows, rmp, lane);
        if (rows->loads[worst] > rows->limit[lane] * (1 + 0.25 * TOLERANCE_LOAD))
            added += load_rows_add(rows, rmp, lane, worst);
    }
    return added;
}

void load_rows_binding(LoadRows *rows, RestrictedMaster *rmp, Terms *binding)
{
    binding->count = 0;
    for (int lane = 0; lane < rows->demands->graph->lane_count; lane++) {
        int worst = worst_column(rows, rmp, lane);
        double near = rows->loads[worst] * (1 - TOLERANCE_CUT);
        for (int column = 0; column < rows->volumes.width; column++)
            if (column == worst || (rows->scenario[column] >= 0 && rows->loads[column] > near))
                PUSH(*binding, (Term){lane, column});
    }
}

int load_rows_column(const LoadRows *rows, int scenario)
{
    for (int column = 0; column < rows->volumes.width; column++)
        if (rows->scenario[column] == scenario)
            return column;
    return -1;
}

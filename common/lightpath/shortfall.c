#include "lightpath/shortfall.h"

#include "base/tolerance.h"
#include "base/vector.h"

typedef struct {
    const Mesh *mesh;
    const double *lightpaths;
    const int *matrices;
    int count;
    int rows;
    double work;
} Shortfall;

/* Gives each lane that some matrix still overloads the load of its worst one. */
static int add_loads(void *context, RestrictedMaster *rmp, bool *stop)
{
    Shortfall *shortfall = context;
    const Mesh *mesh = shortfall->mesh;
    int added = 0;
    *stop = false;
    for (int lane = 0; lane < mesh->lanes && shortfall->count > 1; lane++) {
        const Terms *shares = rmp_shares(rmp, lane);
        double most = (shortfall->lightpaths[lane] + rmp_supply(rmp, lane)) * (1 + 0.1 * TOLERANCE_LOAD);
        int worst = -1;
        for (int s = 0; s < shortfall->count && shares->count; s++) {
            const double *volumes = series_row(&mesh->series, shortfall->matrices[s]);
            double load = 0;
            for (int i = 0; i < shares->count; i++)
                load += shares->at[i].value * volumes[shares->at[i].index];
            worst = load > most ? s : worst;
            most = greater(most, load);
        }
        added += worst >= 0 && rmp_add_load(rmp, lane, worst, true);
    }
    shortfall->rows += added;
    double rows = shortfall->rows;
    shortfall->work += 5000 + rows * (1000 + rows * (shortfall->count > 1 ? 40 : 15));
    return added;
}

static void add_first_loads(RestrictedMaster *rmp, const Shortfall *shortfall, const Paths *routing)
{
    const Mesh *mesh = shortfall->mesh;
    double *load = NEW(double, mesh->lanes), *peak = NEW(double, mesh->lanes);
    int *worst = NEW(int, mesh->lanes);
    for (int s = 0; s < shortfall->count; s++) {
        const double *volumes = series_row(&mesh->series, shortfall->matrices[s]);
        rmp_add_scenario(rmp, volumes);
        paths_load(routing, &mesh->graph, volumes, load);
        for (int lane = 0; lane < mesh->lanes; lane++)
            worst[lane] = load[lane] > peak[lane] ? s : worst[lane];
        vector_raise(peak, load, mesh->lanes);
    }
    for (int lane = 0; lane < mesh->lanes; lane++)
        rmp_add_load(rmp, lane, worst[lane], false);
    free(load);
    free(peak);
    free(worst);
}

double shortfall_solve(RestrictedMaster *rmp, const Mesh *mesh, const double *lightpaths, const int *matrices,
                       int count, Paths *routing, Deadline deadline, double *work)
{
    Shortfall shortfall = {mesh, lightpaths, matrices, count, mesh->lanes, 0};
    rmp_reset(rmp);
    for (int lane = 0; lane < mesh->lanes; lane++) {
        rmp_set_capacity(rmp, lane, lightpaths[lane]);
        rmp_add_supply(rmp, 1, INFINITY, &(Terms){&(Term){lane, 1}, 1, 1});
    }
    /* The simplex gets there sooner from direct paths than from a routing that a repair has worked over. */
    mesh_direct_routing(mesh, routing);
    add_first_loads(rmp, &shortfall, routing);
    rmp_suggest(rmp, routing);
    RmpGoal goal = rmp_goal(deadline);
    goal.extend = add_loads;
    goal.context = &shortfall;
    goal.enough = TOLERANCE_ROUNDING;
    rmp_solve(rmp, &goal);
    if (rmp_has_solution(rmp))
        rmp_paths(rmp, routing);
    *work += shortfall.work;
    return rmp_bound(rmp);
}

#include "lightpath/repair.h"

#include "base/random.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include <stdio.h>

#define HOP 0.1    /* the length of a lane with room, where a full one starts at 1 */
#define SPECK 1e-7 /* room on a lane, or a share of a pair, too small to be worth a path */

struct Repair {
    const Mesh *mesh;
    bool unsplittable;
    Random random;
    RepairJob job;

    Paths flows; /* in no order; those of fraction 0 are dead */
    Ints *users; /* by lane: flows */
    Ints *owned; /* by pair: flows */
    Reals loads; /* a row for each lane */
    double *peak, *pressure, *length;
    Ints open, queue; /* lanes: with lightpaths, and perhaps overloaded */
    bool *queued;
    double excess; /* the sum of the overloads */

    Shortest shortest;
    int *arcs;
    int searches;
    double work;
};

Repair *repair_new(const Mesh *mesh, bool unsplittable, uint64_t seed)
{
    Repair *repair = NEW(Repair, 1);
    *repair = (Repair){.mesh = mesh,
                       .unsplittable = unsplittable,
                       .random = {seed},
                       .users = NEW(Ints, mesh->lanes),
                       .owned = NEW(Ints, mesh->demands.count),
                       .peak = NEW(double, mesh->lanes),
                       .pressure = NEW(double, mesh->lanes),
                       .length = NEW(double, mesh->lanes),
                       .queued = NEW(bool, mesh->lanes),
                       .shortest = shortest_new(&mesh->graph),
                       .arcs = NEW(int, mesh->nodes)};
    return repair;
}

void repair_free(Repair *repair)
{
    for (int lane = 0; lane < repair->mesh->lanes; lane++)
        free(repair->users[lane].at);
    for (int d = 0; d < repair->mesh->demands.count; d++)
        free(repair->owned[d].at);
    void *arrays[] = {repair->users,  repair->owned,   repair->loads.at, repair->peak,   repair->pressure,
                      repair->length, repair->open.at, repair->queue.at, repair->queued, repair->arcs};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&repair->flows);
    shortest_free(&repair->shortest);
    free(repair);
}

static const double *volumes_of(const Repair *repair, int pair)
{
    return repair->job.volumes + (size_t)pair * (size_t)repair->job.width;
}

static double *loads_of(const Repair *repair, int lane)
{
    return repair->loads.at + (size_t)lane * (size_t)repair->job.width;
}

static double overload(const Repair *repair, int lane)
{
    double lightpaths = repair->job.lightpaths[lane], over = repair->peak[lane] - lightpaths;
    if (lightpaths == 0)
        return repair->users[lane].count ? greater(over, SPECK) : 0;
    return over > 0.5 * TOLERANCE_LOAD * lightpaths ? over : 0;
}

static void watch(Repair *repair, int lane)
{
    double over = overload(repair, lane);
    repair->excess += over;
    if (over > 0 && !repair->queued[lane]) {
        repair->queued[lane] = true;
        PUSH(repair->queue, lane);
    }
}

static void drop_item(Ints *items, int item)
{
    int i = items->count - 1;
    while (items->at[i] != item)
        i--;
    items->at[i] = items->at[--items->count];
}

/* Changes the flow's fraction by `share`. */
static void shift(Repair *repair, int flow, double share)
{
    Path *path = &repair->flows.list.at[flow];
    bool was_dead = path->fraction == 0;
    path->fraction += share;
    for (int h = 0; h < path->hops; h++) {
        int lane = path_arcs(&repair->flows, path)[h];
        repair->excess -= overload(repair, lane);
        if (was_dead)
            PUSH(repair->users[lane], flow);
        else if (path->fraction == 0)
            drop_item(&repair->users[lane], flow);
        vector_add(loads_of(repair, lane), share, volumes_of(repair, path->commodity), repair->job.width);
        repair->peak[lane] = vector_max(loads_of(repair, lane), repair->job.width);
        watch(repair, lane);
    }
    repair->work += path->hops * (30 + 1.5 * repair->job.width);
}

/* The pair's flow on this path, which is added, dead, if new. */
static int find_flow(Repair *repair, int pair, const int *arcs, int hops)
{
    Paths *flows = &repair->flows;
    for (int i = 0; i < repair->owned[pair].count; i++) {
        const Path *path = &flows->list.at[repair->owned[pair].at[i]];
        if (path->hops == hops && memcmp(path_arcs(flows, path), arcs, (size_t)hops * sizeof *arcs) == 0)
            return repair->owned[pair].at[i];
    }
    PUSH(repair->owned[pair], flows->list.count);
    Path path = {pair, flows->arcs.count, hops, 0};
    PUSH(flows->list, path);
    for (int h = 0; h < hops; h++)
        PUSH(flows->arcs, arcs[h]);
    return flows->list.count - 1;
}

/* A split pays for each full lane. A whole demand pays for what it would overload a lane by. */
static double lane_length(const Repair *repair, int lane, double volume)
{
    double room = repair->job.lightpaths[lane] - repair->peak[lane];
    if (!repair->unsplittable)
        return room > SPECK ? HOP : HOP + 1 + repair->pressure[lane];
    if (volume <= room + 0.5 * TOLERANCE_LOAD * repair->job.lightpaths[lane])
        return HOP;
    return HOP + (1 + repair->pressure[lane]) * (0.3 + (1 - greater(room, 0) / volume));
}

/* The pair's flow on the best path for it. Where the lightpaths leave it none, that is its direct lane. */
static int best_flow(Repair *repair, int pair)
{
    const Commodity *ends = &repair->mesh->demands.commodities[pair];
    double volume = volumes_of(repair, pair)[0];
    for (int i = 0; i < repair->open.count; i++)
        repair->length[repair->open.at[i]] = lane_length(repair, repair->open.at[i], volume);
    int hops;
    shortest_path(&repair->shortest, repair->length, ends->source, ends->target, ends->hops, repair->arcs,
                  &hops);
    repair->work += 100 + 2.0 * repair->open.count + repair->shortest.reached * (30.0 + repair->mesh->nodes);
    repair->searches++;
    if (hops == 0)
        repair->arcs[hops++] = mesh_lane(repair->mesh, ends->source, ends->target);
    return find_flow(repair, pair, repair->arcs, hops);
}

/* The least share of the pair whose going ends the lane's overload, as far as the pair can. */
static double share_over(const Repair *repair, int pair, int lane)
{
    const double *volume = volumes_of(repair, pair), *load = loads_of(repair, lane);
    double share = 0, lightpaths = repair->job.lightpaths[lane];
    for (int t = 0; t < repair->job.width; t++)
        if (load[t] - lightpaths > share * volume[t] && volume[t] > 0)
            share = (load[t] - lightpaths) / volume[t];
    return share;
}

/* How much of `share` the flow can take before a lane that still has room is full. */
static double share_fitting(const Repair *repair, int flow, double share)
{
    const Path *path = &repair->flows.list.at[flow];
    const double *volume = volumes_of(repair, path->commodity);
    for (int h = 0; h < path->hops; h++) {
        int lane = path_arcs(&repair->flows, path)[h];
        const double *load = loads_of(repair, lane);
        double lightpaths = repair->job.lightpaths[lane];
        for (int t = 0; t < repair->job.width && lightpaths - repair->peak[lane] > SPECK; t++)
            if (lightpaths - load[t] < share * volume[t])
                share = (lightpaths - load[t]) / volume[t];
    }
    return share;
}

/* Takes as much of the flow off the overloaded lane as it should, and offers that the best path. */
static void divert(Repair *repair, int flow, int lane)
{
    Path path = repair->flows.list.at[flow];
    bool whole = repair->unsplittable || repair->job.lightpaths[lane] == 0;
    double share = whole ? path.fraction : share_over(repair, path.commodity, lane);
    if (share == 0)
        return;
    share = share > path.fraction - SPECK ? path.fraction : greater(share, SPECK * SPECK);
    shift(repair, flow, -share);
    int other = best_flow(repair, path.commodity);
    double moved = repair->unsplittable || other == flow ? share : share_fitting(repair, other, share);
    shift(repair, other, moved);
    if (moved < share)
        shift(repair, flow, share - moved);
}

static void relieve(Repair *repair, int lane)
{
    const Ints *users = &repair->users[lane];
    int tries = users->count, first = random_below(&repair->random, tries);
    for (int i = 0; i < tries && i < 24 && overload(repair, lane) > 0; i++)
        divert(repair, users->at[(first + i) % users->count], lane);
    if (overload(repair, lane) > 0)
        repair->pressure[lane] += 1;
    repair->searches++;
}

static void load_start(Repair *repair)
{
    const Mesh *mesh = repair->mesh;
    const Paths *start = repair->job.start;
    int width = repair->job.width;
    RESERVE(repair->loads, mesh->lanes * width);
    CLEAR(repair->loads.at, mesh->lanes * width);
    for (int lane = 0; lane < mesh->lanes; lane++)
        repair->users[lane].count = 0;
    for (int d = 0; d < mesh->demands.count; d++)
        repair->owned[d].count = 0;
    paths_clear(&repair->flows);
    for (int i = 0; i < start->list.count; i++) {
        const Path *path = &start->list.at[i];
        const double *volume = volumes_of(repair, path->commodity);
        if (volume[0] <= 0 && vector_max(volume, width) <= 0)
            continue;
        int flow = find_flow(repair, path->commodity, path_arcs(start, path), path->hops);
        for (int h = 0; h < path->hops; h++) {
            int lane = path_arcs(start, path)[h];
            if (repair->flows.list.at[flow].fraction == 0)
                PUSH(repair->users[lane], flow);
            if (width == 1)
                repair->loads.at[lane] += path->fraction * volume[0];
            else
                vector_add(loads_of(repair, lane), path->fraction, volume, width);
        }
        repair->flows.list.at[flow].fraction += path->fraction;
    }
    repair->work += (start->arcs.count + mesh->lanes) * (10 + 0.6 * width);
}

static void survey_lanes(Repair *repair)
{
    repair->open.count = repair->queue.count = 0;
    repair->excess = 0;
    for (int lane = 0; lane < repair->mesh->lanes; lane++) {
        repair->peak[lane] =
            repair->users[lane].count ? vector_max(loads_of(repair, lane), repair->job.width) : 0;
        repair->pressure[lane] = 0;
        repair->length[lane] = INFINITY;
        repair->queued[lane] = false;
        if (repair->job.lightpaths[lane] > 0)
            PUSH(repair->open, lane);
        watch(repair, lane);
    }
}

RepairOutcome repair_run(Repair *repair, const RepairJob *job, double *work)
{
    repair->job = *job;
    repair->work = repair->searches = 0;
    load_start(repair);
    survey_lanes(repair);
    for (int d = 0; d < repair->mesh->demands.count; d++)
        if (!repair->owned[d].count && vector_max(volumes_of(repair, d), job->width) > 0)
            shift(repair, best_flow(repair, d), 1);
    double least = repair->excess;
    int progress = repair->searches;
    while (repair->queue.count && repair->searches - progress < job->patience) {
        int place = random_below(&repair->random, repair->queue.count), lane = repair->queue.at[place];
        if (overload(repair, lane) > 0) {
            relieve(repair, lane);
        } else {
            repair->queued[lane] = false;
            repair->queue.at[place] = repair->queue.at[--repair->queue.count];
        }
        if (repair->excess < 0.95 * least && least > SPECK * SPECK) {
            least = repair->excess;
            progress = repair->searches;
        }
    }
    *work += repair->work;
    for (int i = 0; i < repair->queue.count; i++)
        if (overload(repair, repair->queue.at[i]) > 0)
            return REPAIR_STUCK;
    return repair->searches ? REPAIR_DONE : REPAIR_NEEDLESS;
}

void repair_routing(const Repair *repair, Paths *routing)
{
    paths_clear(routing);
    for (int d = 0; d < repair->mesh->demands.count; d++)
        for (int i = 0; i < repair->owned[d].count; i++) {
            const Path *path = &repair->flows.list.at[repair->owned[d].at[i]];
            if (path->fraction > 0)
                paths_add(routing, d, path->fraction, path_arcs(&repair->flows, path), path->hops);
        }
}

const double *repair_peaks(const Repair *repair)
{
    return repair->peak;
}

const double *repair_pressures(const Repair *repair)
{
    return repair->pressure;
}

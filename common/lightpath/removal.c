#include "lightpath/removal.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/mincost.h"
#include "graph/shortest.h"
#include "routing/decompose.h"

typedef struct {
    const Mesh *mesh;
    const Demands *demands;
    const double *volumes;
    bool unsplittable;
    double *lightpaths;
    double *load, *burden; /* by lane; the burden is the traffic that must move to free a lightpath */
    bool *stale;           /* by lane: its burden must be found again */
    Paths flows;           /* in no order; those of fraction 0 are dead */
    Ints *users;           /* by lane: flows, dead ones too */
    Ints leaving;          /* the flows that would move, smallest first */
    double *work;          /* by lane */
    int *arcs;
    Shortest shortest;
    MinCost mincost;
    Decomposer decomposer;
    double *hop; /* by lane: 1 */
} Removal;

static double amount_of(const Removal *removal, int flow)
{
    const Path *path = &removal->flows.list.at[flow];
    return path->fraction * removal->volumes[path->commodity];
}

static void shift(Removal *removal, int flow, double share)
{
    Path *path = &removal->flows.list.at[flow];
    path->fraction += share;
    for (int h = 0; h < path->hops; h++) {
        int lane = path_arcs(&removal->flows, path)[h];
        removal->load[lane] += share * removal->volumes[path->commodity];
        removal->stale[lane] = true;
    }
}

static void add_flow(Removal *removal, int pair, double fraction, const int *arcs, int hops)
{
    int flow = removal->flows.list.count;
    Path path = {pair, removal->flows.arcs.count, hops, 0};
    PUSH(removal->flows.list, path);
    for (int h = 0; h < hops; h++) {
        PUSH(removal->flows.arcs, arcs[h]);
        PUSH(removal->users[arcs[h]], flow);
    }
    shift(removal, flow, fraction);
}

/*
 * Lists the flows that free the lane's last lightpath, and returns how much moves. Single paths move whole.
 */
static double choose_leaving(Removal *removal, int lane)
{
    const Ints *users = &removal->users[lane];
    double *amounts = NEW(double, users->count), kept = removal->lightpaths[lane] - 1, moved = 0;
    double over = greater(0, removal->load[lane] - kept);
    int *order = NEW(int, users->count);
    for (int i = 0; i < users->count; i++)
        amounts[i] = amount_of(removal, users->at[i]);
    sort_ascending(amounts, users->count, order);
    removal->leaving.count = 0;
    for (int i = 0; i < users->count && (kept == 0 || moved < over - 0.5 * TOLERANCE_LOAD * kept); i++)
        if (amounts[order[i]] > 0) {
            PUSH(removal->leaving, users->at[order[i]]);
            moved += amounts[order[i]];
        }
    free(amounts);
    free(order);
    return removal->unsplittable || kept == 0 ? moved : lesser(moved, over);
}

static int least_loaded(Removal *removal)
{
    int best = -1;
    for (int lane = 0; lane < removal->mesh->lanes; lane++) {
        if (removal->lightpaths[lane] == 0)
            continue;
        if (removal->stale[lane])
            removal->burden[lane] = choose_leaving(removal, lane);
        removal->stale[lane] = false;
        best = best < 0 || removal->burden[lane] < removal->burden[best] ? lane : best;
    }
    return best;
}

/* Gives a whole demand the path of fewest hops that has room for it. */
static bool move_whole(Removal *removal, int flow, int closing)
{
    int pair = removal->flows.list.at[flow].commodity, hops;
    const Commodity *ends = &removal->demands->commodities[pair];
    shift(removal, flow, -1);
    for (int lane = 0; lane < removal->mesh->lanes; lane++) {
        double room = removal->lightpaths[lane] * (1 + 0.5 * TOLERANCE_LOAD) - removal->load[lane];
        bool open = lane != closing && removal->lightpaths[lane] > 0 && removal->volumes[pair] <= room;
        removal->work[lane] = open ? 1 : INFINITY;
    }
    if (isinf(shortest_path(&removal->shortest, removal->work, ends->source, ends->target, ends->hops,
                            removal->arcs, &hops)))
        return false;
    add_flow(removal, pair, 1, removal->arcs, hops);
    return true;
}

/* Appends the arc to a path, or cuts off the loop that it would close. Returns the new number of hops. */
static int extend_path(const Graph *graph, int *arcs, int hops, int arc)
{
    for (int h = 0; h < hops; h++)
        if (graph->arcs[arcs[h]].tail == graph->arcs[arc].head)
            return h;
    arcs[hops] = arc;
    return hops + 1;
}

/* Sends a share of the flow's pair round the lane by the detour. False where that breaks its hop limit. */
static bool move_part(Removal *removal, int flow, double share, int lane, const int *detour, int detour_hops)
{
    const Graph *graph = &removal->mesh->graph;
    Path path = removal->flows.list.at[flow];
    int hops = 0, limit = removal->demands->commodities[path.commodity].hops;
    for (int h = 0; h < path.hops; h++) {
        int arc = path_arcs(&removal->flows, &path)[h];
        for (int i = 0; i < (arc == lane ? detour_hops : 1); i++)
            hops = extend_path(graph, removal->arcs, hops, arc == lane ? detour[i] : arc);
    }
    shift(removal, flow, -share);
    add_flow(removal, path.commodity, share, removal->arcs, hops);
    return !limit || hops <= limit;
}

/* Deals the leaving flows out over the detours, whose fractions are amounts. The last takes what is left. */
static bool move_split(Removal *removal, int lane, Paths *detours)
{
    bool all = removal->lightpaths[lane] == 1;
    int d = 0, last = detours->list.count - 1;
    for (int i = 0; i < removal->leaving.count && d <= last;) {
        int flow = removal->leaving.at[i];
        Path *detour = &detours->list.at[d], path = removal->flows.list.at[flow];
        double amount = amount_of(removal, flow);
        bool whole = amount <= detour->fraction || (all && d == last);
        double share = whole ? path.fraction : path.fraction * detour->fraction / amount;
        if (share > 0 && !move_part(removal, flow, share, lane, path_arcs(detours, detour), detour->hops))
            return false;
        detour->fraction -= amount;
        i += whole;
        d += !whole;
    }
    return true;
}

/* The way round the lane with the fewest hops in all, on spare capacity. Each detour has its amount for a
 * fraction. */
static bool find_detours(Removal *removal, int lane, double amount, Paths *detours)
{
    const Arc *arc = &removal->mesh->graph.arcs[lane];
    for (int other = 0; other < removal->mesh->lanes; other++)
        removal->work[other] =
            other == lane || removal->lightpaths[other] == 0
                ? 0
                : lesser(greater(0, removal->lightpaths[other] - removal->load[other]) / amount, 1);
    if (mincost_flow(&removal->mincost, removal->hop, removal->work, 1, arc->tail, arc->head) <
        1 - TOLERANCE_ROUNDING)
        return false;
    decompose_flow(&removal->decomposer, removal->mincost.flow,
                   (FlowPart){0, arc->tail, arc->head, 1, TOLERANCE_ROUNDING}, detours);
    for (int i = 0; i < detours->list.count; i++)
        detours->list.at[i].fraction *= amount;
    return true;
}

static bool reroute(Removal *removal, int lane)
{
    double amount = choose_leaving(removal, lane);
    bool ok = true;
    for (int i = 0; removal->unsplittable && ok && i < removal->leaving.count; i++)
        ok = move_whole(removal, removal->leaving.at[i], lane);
    if (removal->unsplittable || !removal->leaving.count)
        return ok;
    Paths detours = {0};
    ok = find_detours(removal, lane, amount, &detours) && move_split(removal, lane, &detours);
    paths_free(&detours);
    return ok;
}

/* Lists the first `count` flows pair by pair, with these fractions. */
static void list_flows(const Removal *removal, const double *fractions, int count, Paths *routing)
{
    double *pairs = NEW(double, count);
    int *order = NEW(int, count);
    for (int i = 0; i < count; i++)
        pairs[i] = removal->flows.list.at[i].commodity;
    sort_ascending(pairs, count, order);
    for (int i = 0; i < count; i++) {
        const Path *path = &removal->flows.list.at[order[i]];
        if (fractions[order[i]] > 0)
            paths_add(routing, path->commodity, fractions[order[i]], path_arcs(&removal->flows, path),
                      path->hops);
    }
    free(pairs);
    free(order);
}

static void removal_free(Removal *removal)
{
    for (int lane = 0; lane < removal->mesh->lanes; lane++)
        free(removal->users[lane].at);
    void *arrays[] = {removal->load,       removal->burden, removal->stale, removal->users,
                      removal->leaving.at, removal->work,   removal->arcs,  removal->hop};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&removal->flows);
    shortest_free(&removal->shortest);
    mincost_free(&removal->mincost);
    decomposer_free(&removal->decomposer);
}

void removal_design(const Mesh *mesh, const Demands *demands, const double *volumes, bool unsplittable,
                    Deadline deadline, double *lightpaths, Paths *routing)
{
    Removal removal = {.mesh = mesh,
                       .demands = demands,
                       .volumes = volumes,
                       .unsplittable = unsplittable,
                       .lightpaths = lightpaths,
                       .load = NEW(double, mesh->lanes),
                       .burden = NEW(double, mesh->lanes),
                       .stale = NEW(bool, mesh->lanes),
                       .users = NEW(Ints, mesh->lanes),
                       .work = NEW(double, mesh->lanes),
                       .arcs = NEW(int, mesh->nodes),
                       .shortest = shortest_new(&mesh->graph),
                       .mincost = mincost_new(&mesh->graph),
                       .decomposer = decomposer_new(&mesh->graph),
                       .hop = NEW(double, mesh->lanes)};
    vector_fill(removal.hop, 1, mesh->lanes);
    RESERVE(removal.flows.list, demands->count + 1);
    for (int d = 0; d < demands->count; d++)
        if (volumes[d] > 0)
            add_flow(&removal, d, 1,
                     (int[]){mesh_lane(mesh, demands->commodities[d].source, demands->commodities[d].target)},
                     1);
    for (int lane = 0; lane < mesh->lanes; lane++)
        lightpaths[lane] = lightpaths_for(removal.load[lane]);
    Reals fractions = {0}; /* as they were before the last attempt */
    for (;;) {
        fractions.count = 0;
        for (int i = 0; i < removal.flows.list.count; i++)
            PUSH(fractions, removal.flows.list.at[i].fraction);
        int lane = least_loaded(&removal);
        if (lane < 0 || deadline_passed(deadline) || !reroute(&removal, lane))
            break;
        lightpaths[lane]--;
        removal.stale[lane] = true;
    }
    list_flows(&removal, fractions.at, fractions.count, routing);
    free(fractions.at);
    removal_free(&removal);
}

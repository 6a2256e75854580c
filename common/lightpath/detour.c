#include "lightpath/detour.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

typedef struct {
    const Mesh *mesh;
    const double *spare;
    int source, target;
    double speck;          /* an amount that counts for nothing */
    double *flow, *length; /* by lane */
    double *potential;     /* by node; it keeps the lengths from being negative */
    int *arcs;
    Shortest shortest;
} Detour;

static int opposite(const Mesh *mesh, int lane)
{
    return mesh_lane(mesh, mesh->graph.arcs[lane].head, mesh->graph.arcs[lane].tail);
}

/* Going along a lane first cancels any flow the other way, which saves a hop. */
static bool cancels(const Detour *detour, int lane)
{
    return detour->flow[opposite(detour->mesh, lane)] > detour->speck;
}

static double room(const Detour *detour, int lane)
{
    return cancels(detour, lane) ? detour->flow[opposite(detour->mesh, lane)]
                                 : detour->spare[lane] - detour->flow[lane];
}

/* Sends up to `amount` on a shortest path of the residual network, and returns how much that was. */
static double augment(Detour *detour, double amount)
{
    const Mesh *mesh = detour->mesh;
    for (int lane = 0; lane < mesh->lanes; lane++) {
        const Arc *arc = &mesh->graph.arcs[lane];
        double reduced = detour->potential[arc->tail] - detour->potential[arc->head];
        detour->length[lane] = room(detour, lane) > detour->speck
                                   ? greater(0, (cancels(detour, lane) ? -1 : 1) + reduced)
                                   : INFINITY;
    }
    shortest_tree(&detour->shortest, detour->length, detour->source, detour->target);
    double reach = detour->shortest.distance[detour->target];
    if (isinf(reach))
        return 0;
    for (int v = 0; v < mesh->nodes; v++)
        detour->potential[v] += lesser(detour->shortest.distance[v], reach);
    int hops = shortest_trace(&detour->shortest, detour->target, detour->arcs);
    for (int h = 0; h < hops; h++)
        amount = lesser(amount, room(detour, detour->arcs[h]));
    for (int h = 0; h < hops; h++)
        if (cancels(detour, detour->arcs[h]))
            detour->flow[opposite(mesh, detour->arcs[h])] -= amount;
        else
            detour->flow[detour->arcs[h]] += amount;
    return amount;
}

/* Takes one path out of the flow. False where none is left. */
static bool peel(Detour *detour, Paths *detours)
{
    for (int lane = 0; lane < detour->mesh->lanes; lane++)
        detour->length[lane] = detour->flow[lane] > detour->speck ? 1 : INFINITY;
    int hops;
    if (isinf(shortest_path(&detour->shortest, detour->length, detour->source, detour->target, 0,
                            detour->arcs, &hops)))
        return false;
    double amount = INFINITY;
    for (int h = 0; h < hops; h++)
        amount = lesser(amount, detour->flow[detour->arcs[h]]);
    for (int h = 0; h < hops; h++)
        detour->flow[detour->arcs[h]] -= amount;
    paths_add(detours, 0, amount, detour->arcs, hops);
    return true;
}

bool detour_find(const Mesh *mesh, int lane, double amount, const double *spare, Paths *detours)
{
    Detour detour = {.mesh = mesh,
                     .spare = spare,
                     .source = mesh->graph.arcs[lane].tail,
                     .target = mesh->graph.arcs[lane].head,
                     .speck = TOLERANCE_ROUNDING * amount,
                     .flow = NEW(double, mesh->lanes),
                     .length = NEW(double, mesh->lanes),
                     .potential = NEW(double, mesh->nodes),
                     .arcs = NEW(int, mesh->nodes),
                     .shortest = shortest_new(&mesh->graph)};
    for (double sent = 1; sent > 0 && amount > detour.speck; amount -= sent)
        sent = augment(&detour, amount);
    bool fits = amount <= detour.speck;
    while (fits && peel(&detour, detours))
        continue;
    free(detour.flow);
    free(detour.length);
    free(detour.potential);
    free(detour.arcs);
    shortest_free(&detour.shortest);
    return fits;
}

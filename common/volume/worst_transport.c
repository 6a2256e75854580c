/*
 * The worst matrix of a hose: a transportation problem, solved by successive shortest paths. Each sender in
 * turn places all that its limit allows, along the path of least reduced cost that ends at a receiver with
 * room or in sending less. With undirected demands a pair is sent both ways, and takes the mean of the two.
 * It is kept beside graph/mincost.h for speed: on 50 nodes it is five times as fast.
 */
#include "volume/worst_state.h"

#include "base/vector.h"
#include "graph/heap.h"

typedef struct {
    int sender, receiver; /* receivers are numbered after the senders */
    int pair;
    double slope, left, flow;
} Shipment;

typedef struct Transport {
    int nodes;
    LIST(Shipment) shipments;
    Ints *touching; /* by sender or receiver, like the next four */
    double *room, *dual, *distance;
    int *via;
    Ints settled, seen;
    LIST(HeapEntry) queue;
} Transport;

static Transport *transport_new(int nodes)
{
    Transport *transport = NEW(Transport, 1);
    *transport = (Transport){.nodes = nodes,
                             .touching = NEW(Ints, 2 * nodes),
                             .room = NEW(double, 2 * nodes),
                             .dual = NEW(double, 2 * nodes),
                             .distance = NEW(double, 2 * nodes),
                             .via = NEW(int, 2 * nodes)};
    vector_fill(transport->distance, INFINITY, 2 * nodes);
    return transport;
}

void transport_free(Transport *transport)
{
    if (!transport)
        return;
    for (int v = 0; v < 2 * transport->nodes; v++)
        free(transport->touching[v].at);
    void *arrays[] = {transport->shipments.at, transport->touching, transport->room,
                      transport->dual,         transport->distance, transport->via,
                      transport->settled.at,   transport->seen.at,  transport->queue.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(transport);
}

static void add_shipment(Transport *transport, int sender, int receiver, const Stretch *stretch)
{
    receiver += transport->nodes;
    PUSH(transport->touching[sender], transport->shipments.count);
    PUSH(transport->touching[receiver], transport->shipments.count);
    PUSH(transport->shipments,
         (Shipment){sender, receiver, stretch->pair, stretch->slope, stretch->width, 0});
    transport->dual[sender] = greater(transport->dual[sender], stretch->slope);
}

static void relax_neighbours(Transport *transport, Heap *heap, int v, double reach)
{
    bool sends = v < transport->nodes;
    for (int i = 0; i < transport->touching[v].count; i++) {
        const Shipment *shipment = &transport->shipments.at[transport->touching[v].at[i]];
        if ((sends ? shipment->left : shipment->flow) <= 0)
            continue;
        double cost =
            transport->dual[shipment->sender] + transport->dual[shipment->receiver] - shipment->slope;
        double distance = transport->distance[v] + greater(sends ? cost : -cost, 0);
        int w = sends ? shipment->receiver : shipment->sender;
        if (distance >= transport->distance[w] || distance >= reach)
            continue;
        if (isinf(transport->distance[w]))
            PUSH(transport->seen, w);
        transport->distance[w] = distance;
        transport->via[w] = transport->touching[v].at[i];
        heap_push(heap, distance, w);
    }
}

/* Dijkstra's algorithm. Moves the dual values, and returns where the path ends. */
static int find_path(Transport *transport, int sender)
{
    Heap heap = {transport->queue.at, 0};
    double reach = INFINITY;
    int end = sender;
    transport->settled.count = transport->seen.count = 0;
    PUSH(transport->seen, sender);
    transport->distance[sender] = 0;
    heap_push(&heap, 0, sender);
    while (heap.count && heap.at[0].key < reach) {
        HeapEntry top = heap_pop(&heap);
        int v = top.item;
        if (top.key > transport->distance[v])
            continue;
        PUSH(transport->settled, v);
        double total = v < transport->nodes     ? top.key + transport->dual[v]
                       : transport->room[v] > 0 ? top.key
                                                : INFINITY;
        if (total < reach) {
            reach = total;
            end = v;
        }
        if (top.key < reach)
            relax_neighbours(transport, &heap, v, reach);
    }
    for (int i = 0; i < transport->settled.count; i++) {
        int v = transport->settled.at[i];
        double shift = reach - transport->distance[v];
        transport->dual[v] = greater(transport->dual[v] + (v < transport->nodes ? -shift : shift), 0);
    }
    for (int i = 0; i < transport->seen.count; i++)
        transport->distance[transport->seen.at[i]] = INFINITY;
    return end;
}

static void augment(Transport *transport, int sender, int end)
{
    int nodes = transport->nodes;
    double amount = lesser(transport->room[sender], end < nodes ? INFINITY : transport->room[end]);
    for (int pass = 0; pass < 2; pass++)
        for (int v = end; v != sender;) {
            Shipment *shipment = &transport->shipments.at[transport->via[v]];
            double *spent = v < nodes ? &shipment->flow : &shipment->left;
            if (pass == 0) {
                amount = lesser(amount, *spent);
            } else {
                *spent -= amount;
                *(v < nodes ? &shipment->left : &shipment->flow) += amount;
            }
            v = v < nodes ? shipment->receiver : shipment->sender;
        }
    transport->room[sender] -= amount;
    if (end >= nodes)
        transport->room[end] -= amount;
}

static void state_problem(const WorstSearch *search, Transport *transport)
{
    const Network *network = search->polytope->network;
    transport->shipments.count = 0;
    for (int v = 0; v < 2 * transport->nodes; v++) {
        transport->touching[v].count = 0;
        transport->dual[v] = 0;
        transport->room[v] = search->room[network->undirected_demands ? v % transport->nodes : v];
    }
    for (int i = 0; i < search->stretches.count; i++) {
        const Stretch *stretch = &search->stretches.at[i];
        const Pair *pair = &network->pairs.at[stretch->pair];
        if (stretch->slope > 0)
            add_shipment(transport, pair->source, pair->target, stretch);
        if (stretch->slope > 0 && network->undirected_demands)
            add_shipment(transport, pair->target, pair->source, stretch);
    }
    RESERVE(transport->queue, 2 * transport->shipments.count + 2);
}

bool worst_by_transport(WorstSearch *search)
{
    const Network *network = search->polytope->network;
    int nodes = network->nodes.count;
    if (!search->transport)
        search->transport = transport_new(nodes);
    Transport *transport = search->transport;
    state_problem(search, transport);
    for (int sender = 0; sender < nodes; sender++)
        while (transport->room[sender] > 0 && transport->touching[sender].count)
            augment(transport, sender, find_path(transport, sender));
    double weight = network->undirected_demands ? 0.5 : 1;
    for (int i = 0; i < transport->shipments.count; i++)
        search->matrix[transport->shipments.at[i].pair] += weight * transport->shipments.at[i].flow;
    for (int v = 0; v < 2 * nodes; v++)
        search->duals[network->undirected_demands ? v % nodes : v] += weight * transport->dual[v];
    return true;
}

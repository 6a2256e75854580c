/* All that a routing heuristic learns of modules and prices, from a function of its caller's. */
#ifndef ROUTING_PURCHASE_H
#define ROUTING_PURCHASE_H

/* The cheapest way to give a link some capacity: its cost, and all the capacity that comes with it. */
typedef struct {
    double cost, capacity;
} Purchase;

#endif

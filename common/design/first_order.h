/*
 * A first design and a first bound that see every failure, for networks on which the oracle's LPs would take
 * too long. They come from the linear relaxation, solved by the first-order method of
 * oracle_dimension_states, and its rounding.
 */
#ifndef DESIGN_FIRST_ORDER_H
#define DESIGN_FIRST_ORDER_H

#include "design/worker.h"

/* Does nothing on a small problem. Leaves its cuts in the worker's pool, and returns a bound on the cost. */
double first_order_start(DesignWorker *worker, const Limits *limits);

#endif

/* A routing of every pair, ready to replay. It never changes, and is shared by counting its users. */
#ifndef DESIGN_ROUTES_H
#define DESIGN_ROUTES_H

#include <stdatomic.h>

#include "lp/lp.h"
#include "routing/paths.h"

typedef struct {
    atomic_int users;
    Paths paths;
    bool single;   /* each pair has one path */
    Ints unrouted; /* pairs without a path, which must then have no traffic */
    int lane_count;
    int *start; /* lane l carries shares[start[l] .. start[l + 1]), each a pair and its share */
    Term *shares;
} Routes;

/* Takes over the paths. The caller is the first user. */
Routes *routes_new(const Demands *demands, Paths *paths);

/* Makes *slot a user of `routes` in place of what it held. Either may be NULL. */
void routes_keep(Routes **slot, Routes *routes);

/* Fills in each lane's load, but stops with false at one above its limit. `limit` may be NULL. */
bool routes_fit(const Routes *routes, const double *volumes, const double *limit, double *load);

/* Why a design works: a routing for each matrix and state, or a single one for all. */
typedef struct {
    size_t count;
    Routes **routes; /* matrix by matrix, and within each by state */
} Proof;

Proof proof_copy(const Proof *proof);
void proof_free(Proof *proof);

#endif

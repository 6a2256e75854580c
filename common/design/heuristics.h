/* What the primal heuristics, heur_*.c, share. Each hands what it finds to design_try. */
#ifndef DESIGN_HEURISTICS_H
#define DESIGN_HEURISTICS_H

#include "design/plugins.h"
#include "design/worker.h"
#include "mip/node.h"

/* ---- trim.c ---- */

/*
 * Whether a heuristic can afford many routing LPs by now. On a large network each takes seconds, and the work
 * is better spent on link exchange, or with failures on heur_restoration.c.
 */
bool oracle_is_quick(const MipWorker *mip);

/* Whether the oracle can judge a design with one module less. */
bool can_trim(const MipWorker *mip);

/*
 * Takes capacity, dearest first, off all links but `spared` (or -1), while the active scenarios are carried.
 * Then it tries the result.
 */
void trim_design(DesignWorker *worker, double *counts, int spared, double until);

/* Buys what the oracle's last routings require, and trims that. */
void trim_required(DesignWorker *worker, double until);

/* ---- neighbourhood.c ---- */

bool has_neighbourhoods(const MipWorker *mip);

typedef struct {
    const double *distance;    /* by link: the nearest may change */
    const double *mate;        /* by column, or NULL: links may change only towards this other design */
    const BoundChange *forced; /* or NULL: one bound that the incumbent need not meet */
    double work;               /* that the sub-MIP gets; with 0, a share of the work so far */
} Neighbourhood;

/*
 * Solves a sub-MIP in which only some links may differ from the incumbent. *size is their share of all links.
 * It starts at 0, grows after an easy sub-MIP and shrinks after a hard one.
 */
void search_neighbourhood(DesignWorker *worker, Neighbourhood neighbourhood, double *size);

/* Random distances for it, from heur_region.c and heur_rins.c. The caller frees them. */
double *distances_from_centres(DesignWorker *worker, int link); /* the centre is that link, unless it is -1 */
double *distances_from_root(DesignWorker *worker);

/* ---- heur_link_exchange.c ---- */

bool suits_link_exchange(const DesignProblem *problem);

#endif

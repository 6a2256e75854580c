/* What the primal heuristics, heur_*.c, share. Each hands what it finds to design_try. */
#ifndef DESIGN_HEURISTICS_H
#define DESIGN_HEURISTICS_H

#include "design/plugins.h"
#include "design/worker.h"

/* ---- trim.c ---- */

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

/*
 * Solves a sub-MIP in which only the links of least distance may differ from the incumbent. *size is their
 * share of all links. It starts at 0, grows after an easy sub-MIP and shrinks after a hard one.
 */
void search_neighbourhood(DesignWorker *worker, const double *distance, double *size);

#endif

/* The primal heuristics. Each does one round, and hands what it finds to search_try. */
#ifndef DESIGN_HEURISTICS_H
#define DESIGN_HEURISTICS_H

#include "design/search.h"

/* `reach` is the heuristic's own to adapt between rounds, and starts at 0. */
void improve_by_slopes(Search *search, double *reach, double until);
void improve_by_rounding(Search *search, double *reach, double until);
void improve_by_dropping(Search *search, double *reach, double until);
void improve_region(Search *search, double *reach, double until);
void improve_disagreement(Search *search, double *reach, double until);
void improve_paths(Search *search, double *reach, double until);

/* ---- improve_trim.c ---- */

/* Buys what the carrier's last routings need, takes away what can be spared, and tries the result. */
void trim_loads(Search *search, double until);

#endif

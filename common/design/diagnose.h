/*
 * Why no design exists, in the planner's terms. Each sets STATUS_NO and returns false, unless said otherwise.
 */
#ifndef DESIGN_DIAGNOSE_H
#define DESIGN_DIAGNOSE_H

#include "design/search.h"

/* After the carrier has refused these capacities, the most that each link can have. */
bool diagnose_refusal(Search *search, const double *capacity, Error *error);

/* True where every node has some hardware that could serve its own traffic. */
bool diagnose_nodes(const Problem *problem, Error *error);

/* True unless some pair alone is too large for any single path that it may take. */
bool diagnose_single_paths(const Problem *problem, Error *error);

/* After the whole tree has been searched in vain. */
bool diagnose_exhaustion(const Problem *problem, Error *error);

#endif

/* The CSV files that go with a volume plan. route-vo(1) describes them. Amounts are converted to `unit`,
 * which is the stream's and may be NULL. */
#ifndef RULES_POLYTOPE_FILES_H
#define RULES_POLYTOPE_FILES_H

#include "rules/polytope.h"

/* Replaces the limits of the nodes that the file lists. */
bool read_hose_file(const char *path, const char *unit, Polytope *polytope, Error *error);

/* Adds to the polytope's cuts. An equation becomes two. */
bool read_constraints_file(const char *path, const char *unit, Polytope *polytope, Error *error);

/* Replaces the thresholds, one a pair, of the pairs that the file lists. */
bool read_thresholds_file(const char *path, const char *unit, const Network *network, double *thresholds,
                          Error *error);

#endif

/* Shared-risk groups from a CSV file with the columns group, and link or node or both. */
#ifndef RULES_FAILURES_H
#define RULES_FAILURES_H

#include "stream/network.h"
#include "stream/plan.h"

/* Fills the zeroed groups, which the caller frees even after a failure. */
bool failures_read(Groups *groups, const char *path, const Network *network, Error *error);

#endif

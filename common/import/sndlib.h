/* What SNDlib's two formats share. */
#ifndef IMPORT_SNDLIB_H
#define IMPORT_SNDLIB_H

#include "import/draft.h"

typedef struct {
    int source, target;
    double routing_unit, value; /* the traffic is their product */
    int hops;                   /* 0 for no limit */
} SndlibDemand;

/* A hop limit, or UNLIMITED. */
bool sndlib_hops(const Draft *draft, const char *text, int *hops, Error *error);
bool sndlib_demand(Draft *draft, SndlibDemand demand, Error *error);

/* Says once that admissible paths are not read. */
void sndlib_skip_paths(Draft *draft);

/* Takes a META entry. A time becomes *label, which the caller frees. */
bool sndlib_meta(Draft *draft, const char *key, const char *value, char **label, Error *error);

/* Ends one network. Its demands, if it has any, are a matrix. */
bool sndlib_end(Draft *draft, const char *label, Error *error);

#endif

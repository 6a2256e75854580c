/* Bound sets: K matrices that dominate a series, or that it dominates. */
#ifndef REDUCE_BOUND_H
#define REDUCE_BOUND_H

#include "dominate/rule.h"
#include "stream/stream.h"

typedef enum { BOUND_UPPER, BOUND_LOWER } BoundSide;
typedef enum { BOUND_BEST, BOUND_PUBLISHED } BoundMethod;

extern const char *const bound_method_names[]; /* NULL-terminated, by BoundMethod */

typedef struct {
    BoundSide side;
    BoundMethod method;
    int count; /* K; 0 for one matrix for each of the series' clusters */
    DominationRule rule;
    bool hierarchical; /* of an upper set: see ReplacementRules */
} BoundRules;

/*
 * Fills `set`, which the caller frees even after a failure. It is the dominant set itself, and *exact is
 * true, where that has at most K matrices. An upper set for dynamic routing may add pairs to the network. The
 * set holds however early the deadline comes.
 */
bool bound_set(Network *network, const Series *series, BoundRules rules, const Limits *limits, Series *set,
               bool *exact, Error *error);

/* bound_tool.c: all that tm-ubtd and tm-lbtd do once they have their options. */
void bound_tool_run(const Tool *tool, BoundRules rules, Error *error);

#endif

/* A plan's routes as paths in the graph, and the rules that any routing must keep to. */
#ifndef CHECK_ROUTES_H
#define CHECK_ROUTES_H

#include "check/steps.h"
#include "routing/paths.h"

/* Working space for one thread. Borrows the check. */
typedef struct {
    const Check *check;
    bool unsplittable;
    double *share;      /* by link, then node, then group */
    long long *visitor; /* likewise: the last path that was there */
    long long paths_seen;
    Ints touched;
    Ints *link_groups;
} Inspector;

Inspector inspector_new(const Check *check);
void inspector_free(Inspector *inspector);

/*
 * Whether paths [first, first + count), all of one commodity, are a routing of it while `failure` lasts:
 * connected, simple, whole, and within every rule. Otherwise STATUS_NO, with what is wrong (inspect.c).
 */
bool inspect_paths(Inspector *inspector, const Paths *paths, int first, int count, int failure, Error *error);

/* The same for each commodity's run of paths. */
bool inspect_routing(Inspector *inspector, const Paths *paths, int failure, Error *error);

/* The routes of one pair, in one scope and failure. */
typedef struct {
    int scope, failure, pair;
    int first, count; /* their place in RouteBook.paths */
} Bundle;

/* Empty when zeroed. */
typedef struct {
    Paths paths;
    LIST(Bundle) bundles; /* by scope, failure and pair */
} RouteBook;

/* Reads and inspects the plan's routes. False where one is no path, so that loads would mean nothing. */
bool routes_read(Check *check, RouteBook *book);
void routes_free(RouteBook *book);

/* Sets each commodity's entry of `chosen` to the bundle that serves it then, or to NULL. */
void routes_choose(const Check *check, const RouteBook *book, int matrix, int failure, const Bundle **chosen);

/* Puts the plan's routes under the traffic (replay.c). */
bool routes_replay(Check *check, const RouteBook *book, Error *error);

#endif

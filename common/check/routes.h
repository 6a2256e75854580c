/* A plan's routes as paths in the graph, and the rules that any routing must keep to. */
#ifndef CHECK_ROUTES_H
#define CHECK_ROUTES_H

#include "check/steps.h"
#include "routing/paths.h"

/* Working space for one thread. Borrows the check. */
typedef struct {
    const Check *check;
    const Graph *graph;  /* the check's, or a volume plan's with its overflow arcs */
    bool ignores_spread; /* diversification does not count, even in the normal state */
    double *share;       /* by link, then node, then group */
    long long *visitor;  /* likewise: the last path that was there */
    long long paths_seen;
    Ints touched;
    Ints *groups; /* by link: the groups that hold it */
} Inspector;

Inspector inspector_new(const Check *check, const Graph *graph);
void inspector_free(Inspector *inspector);

/*
 * Whether paths [first, first + count), all of one commodity, are a routing of it in the state:
 * connected, simple, whole, and within every rule. Otherwise STATUS_NO, with what is wrong (inspect.c).
 */
bool inspect_paths(Inspector *inspector, const Paths *paths, int first, int count, int state, Error *error);

/* The same for paths in order of commodity. Adds the commodities that have none to `unrouted`, if given. */
bool inspect_routing(Inspector *inspector, const Paths *paths, int state, Ints *unrouted, Error *error);

/* The routes of one pair, in one scope and state. */
typedef struct {
    int scope, state, pair;
    int first, count; /* their place in RouteBook.paths */
} Bundle;

/* Empty when zeroed. */
typedef struct {
    Paths paths;
    LIST(Bundle) bundles; /* by scope, state and pair */
} RouteBook;

/* Reads and inspects the plan's routes. False where one is no path, so that loads would mean nothing. */
bool routes_read(Check *check, const Graph *graph, RouteBook *book);
void routes_free(RouteBook *book);

/* Sets each commodity's entry of `chosen` to the bundle that serves it then, or to NULL. */
void routes_choose(const Check *check, const RouteBook *book, int matrix, int state, const Bundle **chosen);

#endif

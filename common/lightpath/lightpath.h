/* Virtual topology design: the fewest lightpaths that carry every matrix. This is the way in for tools. */
#ifndef LIGHTPATH_LIGHTPATH_H
#define LIGHTPATH_LIGHTPATH_H

#include "stream/stream.h"

typedef enum { LIGHTPATH_BEST, LIGHTPATH_THREE_STEP, LIGHTPATH_EXACT } LightpathMethod;

typedef struct {
    double capacity; /* of one lightpath, in the stream's unit */
    Routing routing;
    bool unsplittable;
    LightpathMethod method;
    double effort;  /* a factor on how long LIGHTPATH_BEST goes on without a gain */
    bool no_routes; /* the routes will only be verified, so they need no tidying */
    bool force;     /* design even where the stream's guarantee does not cover the routing */
} LightpathRules;

/*
 * Replaces the stream's links with lightpaths, and its plan with a new one. `series` holds the stream's
 * matrices. The first design takes no search, so there is a plan however soon the deadline comes.
 */
bool lightpath_plan(Stream *stream, const Series *series, const LightpathRules *rules, const Limits *limits,
                    Error *error);

#endif

/* The guarantee that travels with the data: how its matrices stand to the baseline, under which routing. */
#ifndef STREAM_CLAIM_H
#define STREAM_CLAIM_H

#include <stdbool.h>

typedef enum { ROUTING_STATIC, ROUTING_DYNAMIC } Routing;

/* For Option.choices, by Routing. They accept "fixed" and "variable" too. */
extern const char *const routing_choices[];
extern const char *const routing_names[];

typedef enum {
    RELATION_NONE, /* the matrices are the baseline */
    RELATION_EQUIVALENT,
    RELATION_UPPER,
    RELATION_LOWER,
    RELATION_EXCESS,
    RELATION_APPROXIMATE
} Relation;

/* From the strongest proof to the weakest. Neither of the middle two implies the other. */
typedef enum {
    DOMINATION_ENTRYWISE,
    DOMINATION_STATIC,
    DOMINATION_UNSPLITTABLE,
    DOMINATION_DYNAMIC
} Domination;

extern const char *const relation_names[];   /* NULL-terminated, by Relation */
extern const char *const domination_names[]; /* likewise */

/* No claim when zeroed. */
typedef struct {
    Relation relation;
    Domination domination;
    double shortfall; /* of a lower set: scaled by this, it dominates the baseline. 0 where that is unknown */
} Claim;

/* What holds after one step and then another. */
Claim claim_chain(Claim first, Claim second);

/* What holds for two streams put together. */
Claim claim_join(Claim a, Claim b);

/* The routing that a design is made for. */
typedef struct {
    Routing routing;
    bool unsplittable;
    bool restricted; /* by a hop limit or diversification */
    bool excuses;    /* some failure excuses traffic */
} RoutingModel;

bool domination_covers(Domination domination, RoutingModel model);

/* The weakest proof that covers the model. */
Domination domination_for(RoutingModel model);

/* Whether a design that carries these matrices carries the baseline. */
bool claim_is_buildable(Claim claim);

#endif

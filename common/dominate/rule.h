/* What it takes for some matrices to dominate another. */
#ifndef DOMINATE_RULE_H
#define DOMINATE_RULE_H

#include "stream/claim.h"

/* Zeroed, it asks for a convex mix that is at least as large in every entry. */
typedef struct {
    Routing routing;   /* dynamic: the mix, taken as capacities between the pairs, carries the matrix */
    bool unsplittable; /* on single paths, which implies pairwise. It makes no difference to static routing */
    bool pairwise;     /* one matrix, not a mix */
} DominationRule;

static inline bool rule_is_unsplittable(DominationRule rule)
{
    return rule.unsplittable && rule.routing == ROUTING_DYNAMIC;
}

static inline bool rule_is_pairwise(DominationRule rule)
{
    return rule.pairwise || rule_is_unsplittable(rule);
}

/* What a stream may claim after a step under this rule. */
static inline Domination rule_domination(DominationRule rule)
{
    if (rule.routing == ROUTING_STATIC)
        return rule.pairwise ? DOMINATION_ENTRYWISE : DOMINATION_STATIC;
    return rule.unsplittable ? DOMINATION_UNSPLITTABLE : DOMINATION_DYNAMIC;
}

#endif

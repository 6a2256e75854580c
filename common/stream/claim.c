#include "stream/claim.h"

#include <stddef.h>

#include "base/vector.h"

const char *const routing_choices[] = {"static|fixed", "dynamic|variable", NULL};
const char *const routing_names[] = {"static", "dynamic", NULL};
const char *const relation_names[] = {"none", "equivalent", "upper", "lower", "excess", "approximate", NULL};
const char *const domination_names[] = {"entrywise", "static", "dynamic-unsplittable", "dynamic", NULL};

static bool is_neutral(Relation relation)
{
    return relation == RELATION_NONE || relation == RELATION_EQUIVALENT;
}

static Claim combine(Claim a, Claim b)
{
    Claim both = {RELATION_APPROXIMATE, DOMINATION_DYNAMIC, 0};
    if (is_neutral(a.relation) || is_neutral(b.relation) || a.relation == b.relation)
        both.relation = a.relation > b.relation ? a.relation : b.relation;
    if (a.domination == DOMINATION_ENTRYWISE || a.domination == b.domination)
        both.domination = b.domination;
    else if (b.domination == DOMINATION_ENTRYWISE)
        both.domination = a.domination;
    return both;
}

static double shortfall(Claim claim)
{
    return is_neutral(claim.relation) ? 1 : claim.shortfall;
}

Claim claim_chain(Claim first, Claim second)
{
    Claim both = combine(first, second);
    if (both.relation == RELATION_LOWER)
        both.shortfall = shortfall(first) * shortfall(second);
    return both;
}

Claim claim_join(Claim a, Claim b)
{
    Claim both = combine(a, b);
    if (both.relation == RELATION_EXCESS && a.relation != b.relation)
        both.relation = RELATION_APPROXIMATE;
    if (both.relation == RELATION_LOWER && shortfall(a) > 0 && shortfall(b) > 0)
        both.shortfall = greater(shortfall(a), shortfall(b));
    return both;
}

Domination domination_for(RoutingModel model)
{
    if (model.routing == ROUTING_STATIC)
        return DOMINATION_STATIC;
    /* {A>C 10, C>B 10} dominates {A>B 10} under dynamic routing, but when C fails only the second is left. */
    bool restricted = model.restricted || model.excuses;
    if (model.unsplittable)
        return restricted ? DOMINATION_ENTRYWISE : DOMINATION_UNSPLITTABLE;
    return restricted ? DOMINATION_STATIC : DOMINATION_DYNAMIC;
}

bool domination_covers(Domination domination, RoutingModel model)
{
    Domination needed = domination_for(model);
    return domination == DOMINATION_ENTRYWISE || domination == needed || needed == DOMINATION_DYNAMIC;
}

bool claim_is_buildable(Claim claim)
{
    return is_neutral(claim.relation) || claim.relation == RELATION_UPPER;
}

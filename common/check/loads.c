/* Whether the traffic fits: by a replay where the plan's routes apply, and otherwise by a search. */
#include "check/search.h"

#include "base/tolerance.h"
#include "base/vector.h"

int failure_count(const Check *check)
{
    return check->rules.restore ? check->graph.link_count + check->stream->plan.groups.count : 0;
}

bool failure_hits(const Check *check, int failure, int link)
{
    if (failure < check->graph.link_count)
        return failure == link;
    const Ints *links = &check->stream->plan.groups.at[failure - check->graph.link_count].links;
    for (int i = 0; i < links->count; i++)
        if (links->at[i] == link)
            return true;
    return false;
}

double loads_record(const Check *check, WorstLoad *worst, const double *load, int matrix, int failure)
{
    double fullest = 0;
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        if (load[lane] > worst[lane].load * (1 + TOLERANCE_ROUNDING))
            worst[lane] = (WorstLoad){load[lane], matrix, failure};
        fullest = greater(fullest, utilisation_of(load[lane], check->capacity[check->graph.lane_link[lane]]));
    }
    return fullest;
}

bool check_loads(Check *check, Error *error)
{
    if (check->traffic->matrices.count == 0)
        return fail(error, "the plan has no matrices to be checked against (give some with --traffic)");
    bool dynamic = check->rules.routing == ROUTING_DYNAMIC, ok = true;
    RouteBook book = {0};
    if (routes_read(check, &book)) {
        if (book.bundles.count && (!dynamic || check->traffic == check->stream))
            ok = routes_replay(check, &book, error);
        else
            ok = dynamic ? search_dynamic(check, &book, error) : search_static(check, error);
    }
    routes_free(&book);
    return ok;
}

#include "import/sndlib.h"

#include <strings.h>

#include "base/limits.h"
#include "base/number.h"
#include "import/amounts.h"
#include "import/labels.h"

bool sndlib_hops(const Draft *draft, const char *text, int *hops, Error *error)
{
    *hops = 0;
    return strcasecmp(text, "unlimited") == 0 || (number_parse_int(text, hops) && *hops > 0) ||
           draft_fail(draft, error, "the path length '%.60s' is neither UNLIMITED nor a whole number from 1",
                      text);
}

bool sndlib_demand(Draft *draft, SndlibDemand demand, Error *error)
{
    int d;
    if (demand.routing_unit * demand.value > MAX_VALUE)
        return draft_fail(draft, error, "the demand is above the limit of 1e100");
    if (!draft_pair(draft, demand.source, demand.target, &d, error))
        return false;
    draft_demand(draft, d, demand.routing_unit * demand.value);
    if (d == SELF || !demand.hops)
        return true;
    Pair *pair = &draft->stream.network.pairs.at[d];
    draft->import->used[USED_HOP_LIMITS] |= !draft->import->for_layout;
    if (draft->options->hop_limits)
        pair->hops = pair->hops && pair->hops < demand.hops ? pair->hops : demand.hops;
    else if (!draft->import->for_layout && draft_first(draft, "hops"))
        note("%s: the demands' hop limits are left out (--hop-limits takes them)", input_name(draft->input));
    return true;
}

void sndlib_skip_paths(Draft *draft)
{
    if (!draft->import->for_layout && draft_first(draft, "paths"))
        note("%s: the admissible paths are left out, so that any path may be used", input_name(draft->input));
}

bool sndlib_meta(Draft *draft, const char *key, const char *value, char **label, Error *error)
{
    if (strcasecmp(key, "unit") == 0)
        return draft_unit(draft, value, error);
    if (strcasecmp(key, "time") == 0 && *value) {
        free(*label);
        *label = label_of_time(draft, value);
    }
    return true;
}

static void note_setup_costs(Draft *draft)
{
    for (int e = 0; e < draft->stream.network.links.count && !draft->options->greenfield; e++) {
        const Link *link = &draft->stream.network.links.at[e];
        if (link->capacity > 0 && link->setup_cost > 0 && draft_first(draft, "setup"))
            note("%s: the link %s has installed capacity and a setup cost. nd-branchcut --setup-costs "
                 "charges that "
                 "only where it buys more, whereas SNDlib's model always does",
                 input_name(draft->input), link->id);
    }
}

bool sndlib_end(Draft *draft, const char *label, Error *error)
{
    note_setup_costs(draft);
    if (!draft->stream.network.nodes.count)
        return draft_fail(draft, error, "the file declares no nodes");
    if (draft->has_demands)
        return draft_matrix(draft, label, error);
    if (label && !draft->stream.network.links.count) { /* a gap in a series, which is not a zero */
        draft->import->skipped++;
        stream_free(&draft->stream);
    }
    return true;
}

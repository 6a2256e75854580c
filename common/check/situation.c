#include "check/search.h"

#include "base/message.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"

enum { LANES_NAMED = 8 };

/* The share of the time that may go into finding how full the links must be, beyond whether traffic fits. */
#define POLISH_SHARE 0.25

bool failure_matters(const Check *check, int failure)
{
    for (int e = 0; e < check->graph.link_count; e++)
        if (check->capacity[e] > 0 && failure_hits(check, failure, e))
            return true;
    return failure == NO_FAILURE;
}

/* Shortest paths that prefer wide lanes. */
static void find_spare(Situation *situation)
{
    int lanes = situation->check->graph.lane_count;
    double *lengths = NEW(double, lanes);
    for (int lane = 0; lane < lanes; lane++)
        lengths[lane] = situation->capacity[lane] > 0 ? 1 / situation->capacity[lane] : INFINITY;
    Pricer *pricer = pricer_new(&situation->demands);
    pricer_set_lengths(pricer, lengths);
    Paths one = {0};
    for (int k = 0; k < situation->demands.count; k++) {
        bool must_split = commodity_is_diversified(&situation->demands.commodities[k]);
        if ((must_split && situation->unsplittable) || isinf(pricer_route(pricer, k, &one)))
            PUSH(situation->stranded, k);
        else
            paths_mix(&situation->spare, &one, 1);
    }
    paths_free(&one);
    pricer_free(pricer);
    free(lengths);
}

void situation_init(Situation *situation, const Check *check, int failure)
{
    const Graph *graph = &check->graph;
    *situation = (Situation){.check = check,
                             .failure = failure,
                             .unsplittable = check->rules.unsplittable,
                             .demands = check->demands};
    situation->demands.commodities = CLONE(check->demands.commodities, check->demands.count);
    for (int k = 0; failure != NO_FAILURE && k < check->demands.count; k++)
        situation->demands.commodities[k].diversification = 0;
    situation->capacity = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (!failure_hits(check, failure, graph->lane_link[lane]))
            situation->capacity[lane] = check->capacity[graph->lane_link[lane]];
    find_spare(situation);
}

void situation_free(Situation *situation)
{
    demands_free(&situation->demands);
    paths_free(&situation->spare);
    free(situation->capacity);
    free(situation->stranded.at);
}

int situation_stranded(const Situation *situation, const double *volumes)
{
    for (int i = 0; i < situation->stranded.count; i++)
        if (volumes[situation->stranded.at[i]] > 0)
            return situation->stranded.at[i];
    return -1;
}

/* Moves *next past the commodity's paths, and adds them to `into` if that is given. Returns how many. */
static int take_paths(const Paths *from, int *next, int commodity, Paths *into)
{
    int first = *next;
    for (; *next < from->list.count && from->list.at[*next].commodity == commodity; ++*next) {
        const Path *path = &from->list.at[*next];
        if (into)
            paths_add(into, commodity, path->fraction, path_arcs(from, path), path->hops);
    }
    return *next - first;
}

bool situation_complete(const Situation *situation, const Paths *found, Paths *whole)
{
    paths_clear(whole);
    for (int k = 0, next_found = 0, next_spare = 0; k < situation->demands.count; k++) {
        bool has_own = take_paths(found, &next_found, k, whole) > 0;
        take_paths(&situation->spare, &next_spare, k, has_own ? NULL : whole);
    }
    Inspector inspector = inspector_new(situation->check);
    inspector.unsplittable = situation->unsplittable;
    Error why;
    bool valid = inspect_routing(&inspector, whole, situation->failure, &why);
    inspector_free(&inspector);
    return valid;
}

double situation_load(const Situation *situation, const Paths *routing, const double *volumes, double *load)
{
    const Graph *graph = &situation->check->graph;
    paths_load(routing, graph, volumes, load);
    double fullest = 0;
    for (int lane = 0; lane < graph->lane_count; lane++)
        fullest = greater(fullest, utilisation_of(load[lane], situation->capacity[lane]));
    return fullest;
}

double *situation_allowed(const Situation *situation)
{
    int lanes = situation->check->graph.lane_count;
    double *allowed = CLONE(situation->capacity, lanes);
    vector_scale(allowed, search_target(situation->check), lanes);
    return allowed;
}

double search_target(const Check *check)
{
    return check->rules.max_utilization * (1 + TOLERANCE_CHECK / 2);
}

Deadline search_polish(const Check *check)
{
    return check->settings.quick ? (Deadline){0}
                                 : deadline_share(check->settings.limits.deadline, POLISH_SHARE);
}

void refutation_set_lanes(Refutation *refutation, const Check *check, const double *lengths)
{
    double longest = vector_max(lengths, check->graph.lane_count);
    refutation->narrow.count = 0;
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        if (lengths[lane] > TOLERANCE_PRICING * longest)
            PUSH(refutation->narrow, lane);
}

static void name_lanes(const Ints *lanes, const Check *check, Buffer *text)
{
    for (int i = 0; i < lanes->count && i < LANES_NAMED; i++)
        buffer_format(text, "%s%.40s (%.80s)", i ? ", " : "; the bottleneck is ",
                      check->stream->network.links.at[check->graph.lane_link[lanes->at[i]]].id,
                      lane_phrase(check, lanes->at[i]).text);
    if (lanes->count > LANES_NAMED)
        buffer_format(text, " and %d more", lanes->count - LANES_NAMED);
}

void refutation_report(const Refutation *refutation, Check *check)
{
    Phrase when = case_phrase(check, refutation->matrix, refutation->label, refutation->failure);
    Buffer text = {0};
    if (refutation->stranded >= 0) {
        const Commodity *commodity = &check->demands.commodities[refutation->stranded];
        bool restricted =
            commodity->hops || (commodity_is_diversified(commodity) && refutation->failure == NO_FAILURE);
        buffer_format(&text, "pair %s has traffic %s, but the links with capacity give it no %s",
                      commodity_phrase(check, refutation->stranded).text, when.text,
                      restricted ? "routing within its hop limit and diversification" : "path");
    } else {
        buffer_format(&text, "no %srouting%s carries the traffic%s%s",
                      refutation->matrix == SCOPE_EVERY ? "static " : "",
                      refutation->unsplit ? " on single paths" : "", *when.text ? " " : "", when.text);
        if (!refutation->unsplit)
            buffer_format(&text, ": some link is overloaded, at %s or more",
                          percent_phrase(refutation->least).text);
        name_lanes(&refutation->narrow, check, &text);
    }
    check_fault(check, "%s", text.bytes);
    free(text.bytes);
}

void refutation_free(Refutation *refutation)
{
    free(refutation->narrow.at);
    free(refutation->label);
}

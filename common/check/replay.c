/* The plan's own routes under each matrix and failure, by plain arithmetic. */
#include "check/routes.h"

#include "base/number.h"
#include "base/vector.h"

typedef struct {
    Check *check;
    const RouteBook *book;
    const Bundle **chosen;
    double *load;
    bool *down;   /* by lane */
    bool *blamed; /* by commodity, so that one missing route is one fault */
    WorstLoad excess;
    int excess_lane;
    double excess_utilisation;
    char *excess_label;
} Replay;

/* False where some of the volume meets a lane that is down. */
static bool add_load(Replay *replay, const Bundle *bundle, double volume)
{
    const Paths *paths = &replay->book->paths;
    const Arc *arcs = replay->check->graph.arcs;
    bool passes = true;
    for (int i = bundle->first; i < bundle->first + bundle->count; i++) {
        const Path *path = &paths->list.at[i];
        for (int h = 0; h < path->hops && path->fraction > 0; h++) {
            int lane = arcs[path_arcs(paths, path)[h]].lane;
            if (replay->down[lane])
                passes = false;
            else
                replay->load[lane] += path->fraction * volume;
        }
    }
    return passes;
}

/* Sets the loads. False where some traffic does not arrive. */
static bool route_matrix(Replay *replay, const Traffic *traffic, int failure)
{
    Check *check = replay->check;
    bool arrives = true;
    CLEAR(replay->load, check->graph.lane_count);
    for (int k = 0; k < check->demands.count; k++) {
        const Bundle *bundle = replay->chosen[k];
        if (traffic->volumes[k] <= 0 || (bundle && add_load(replay, bundle, traffic->volumes[k])))
            continue;
        arrives = false;
        if (!replay->blamed[k])
            check_fault(
                check, "pair %s has traffic of %s %s, but %s", commodity_phrase(check, k).text,
                number_brief(traffic->volumes[k]).text,
                case_phrase(check, traffic->cursor.position, traffic->cursor.matrix.label, failure).text,
                bundle ? "is not rerouted round the failure" : "no route");
        replay->blamed[k] = true;
    }
    return arrives;
}

static void keep_excess(Replay *replay, const Traffic *traffic, int failure)
{
    const Check *check = replay->check;
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        double utilisation =
            utilisation_of(replay->load[lane], check->capacity[check->graph.lane_link[lane]]);
        if (utilisation <= replay->excess_utilisation)
            continue;
        replay->excess = (WorstLoad){replay->load[lane], traffic->cursor.position, failure};
        replay->excess_lane = lane;
        replay->excess_utilisation = utilisation;
        text_replace(&replay->excess_label, traffic->cursor.matrix.label);
    }
}

static void blame_excess(const Replay *replay)
{
    Check *check = replay->check;
    int link = check->graph.lane_link[replay->excess_lane];
    double allowed = check->capacity[link] * check->rules.max_utilization;
    check_fault(check, "link %s (%s) is overloaded by %s: it carries %s %s, and may carry %s",
                check->stream->network.links.at[link].id, lane_phrase(check, replay->excess_lane).text,
                number_brief(replay->excess.load - allowed).text, number_brief(replay->excess.load).text,
                case_phrase(check, replay->excess.matrix, replay->excess_label, replay->excess.failure).text,
                number_brief(allowed).text);
}

static void replay_matrix(Replay *replay, const Traffic *traffic)
{
    Check *check = replay->check;
    int matrix = traffic->cursor.position, failures = failure_count(check);
    bool carried = true, same_routes = matrix > 0 && !failures && check->rules.routing == ROUTING_STATIC;
    for (int failure = NO_FAILURE; failure < failures; failure++) {
        if (!same_routes)
            routes_choose(check, replay->book, matrix, failure, replay->chosen);
        for (int lane = 0; failures && lane < check->graph.lane_count; lane++)
            replay->down[lane] = failure_hits(check, failure, check->graph.lane_link[lane]);
        carried &= route_matrix(replay, traffic, failure);
        double utilisation = loads_record(check, check->worst, replay->load, matrix, failure);
        check->fullest[matrix] = greater(check->fullest[matrix], utilisation);
        if (check_exceeds(check, utilisation)) {
            keep_excess(replay, traffic, failure);
            carried = false;
        }
    }
    check->overloaded += !carried;
}

bool routes_replay(Check *check, const RouteBook *book, Error *error)
{
    Replay replay = {.check = check,
                     .book = book,
                     .chosen = NEW(const Bundle *, check->demands.count),
                     .load = NEW(double, check->graph.lane_count),
                     .down = NEW(bool, check->graph.lane_count),
                     .blamed = NEW(bool, check->demands.count)};
    Traffic traffic = traffic_open(check);
    while (traffic_next(&traffic))
        replay_matrix(&replay, &traffic);
    if (replay.excess_label)
        blame_excess(&replay);
    check->source = LOADS_REPLAYED;
    free(replay.chosen);
    free(replay.load);
    free(replay.down);
    free(replay.blamed);
    free(replay.excess_label);
    return traffic_close(&traffic, error);
}

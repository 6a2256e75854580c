#include "routing/route_records.h"

/* One commodity's paths in some route set. */
typedef struct {
    const Paths *paths;
    int first, count;
} PathRange;

typedef struct {
    PathRange common; /* the winner of a majority vote (Boyer and Moore) */
    int lead;
    int listed, busy; /* matrices with traffic: those that list it in this state, and all */
} CommodityVote;

static bool same_paths(PathRange a, PathRange b)
{
    if (a.count != b.count || (a.paths == b.paths && a.first == b.first))
        return a.count == b.count;
    for (int i = 0; i < a.count; i++) {
        const Path *own = &a.paths->list.at[a.first + i];
        bool found = false;
        for (const Path *other = b.paths->list.at + b.first; other < b.paths->list.at + b.first + b.count;
             other++)
            found = found || (own->fraction == other->fraction &&
                              path_has_arcs(a.paths, own, path_arcs(b.paths, other), other->hops));
        if (!found)
            return false;
    }
    return true;
}

static void add_records(const Graph *graph, PathRange range, int scope, Failure failure, Plan *plan)
{
    Paths own = {{range.paths->list.at + range.first, range.count, 0}, range.paths->arcs};
    paths_to_plan(&own, graph, scope, failure, plan);
}

/* Moves on to the next commodity of the set that has traffic, and returns it, or -1. */
static int next_range(const RouteSet *set, const double *volumes, PathRange *range)
{
    for (int first = range->first + range->count, end; set && first < set->paths.list.count; first = end) {
        int k = set->paths.list.at[first].commodity;
        end = paths_commodity_end(&set->paths, first);
        *range = (PathRange){&set->paths, first, end - first};
        if (volumes[k] > 0)
            return k;
    }
    return -1;
}

static void vote(const RoutingTable *table, const Series *series, int state, CommodityVote *votes)
{
    for (int k = 0; k < series->width; k++)
        votes[k].lead = votes[k].listed = 0;
    for (int t = 0; t < series->count; t++) {
        RouteSet **row = routing_table_row(table, t);
        PathRange range = {0};
        for (int k; row[0] && (k = next_range(row[state], series_row(series, t), &range)) >= 0;) {
            if (votes[k].lead == 0)
                votes[k].common = range;
            votes[k].lead += same_paths(votes[k].common, range) ? 1 : -1;
            votes[k].listed++;
            votes[k].busy += state == 0;
        }
    }
}

/* A reroute of scope * would also move the pair in the matrices where it stays. */
static bool has_common(const CommodityVote *vote)
{
    return vote->listed > 0 && vote->listed == vote->busy;
}

void routing_table_to_plan(const RoutingTable *table, const Demands *demands, const Series *series,
                           const FailureState *states, Plan *plan)
{
    if (table->rows == 1) {
        for (int state = 0; state < table->states; state++)
            if (table->at[state])
                paths_to_plan(&table->at[state]->paths, demands->graph, SCOPE_EVERY, states[state].failure,
                              plan);
        return;
    }
    CommodityVote *votes = NEW(CommodityVote, demands->count);
    for (int state = 0; state < table->states; state++) {
        vote(table, series, state, votes);
        for (int k = 0; k < demands->count; k++)
            if (has_common(&votes[k]))
                add_records(demands->graph, votes[k].common, SCOPE_EVERY, states[state].failure, plan);
        for (int t = 0; t < series->count; t++) {
            RouteSet **row = routing_table_row(table, t);
            PathRange range = {0};
            for (int k; row[0] && (k = next_range(row[state], series_row(series, t), &range)) >= 0;)
                if (!has_common(&votes[k]) || !same_paths(votes[k].common, range))
                    add_records(demands->graph, range, t, states[state].failure, plan);
        }
    }
    free(votes);
}

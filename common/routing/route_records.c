#include "routing/route_records.h"

/* One commodity's paths in some route set. */
typedef struct {
    const Paths *paths;
    int first, count;
} PathRange;

typedef struct {
    PathRange common; /* the winner of a majority vote (Boyer and Moore) */
    int lead;
    bool listed; /* by some matrix with traffic */
    int saving;  /* the records that the scope * saves */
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

/* One state of a table, while it is being written. */
typedef struct {
    const RoutingTable *table;
    const Series *series;
    const Graph *graph;
    int state;
    Failure failure;
    CommodityVote *votes;
    Ints listed; /* commodities, in order */
} StateRecords;

static void vote(StateRecords *records)
{
    CommodityVote *votes = records->votes;
    CLEAR(votes, records->series->width);
    for (int t = 0; t < records->series->count; t++) {
        RouteSet **row = routing_table_row(records->table, t);
        PathRange range = {0};
        for (int k;
             row[0] && (k = next_range(row[records->state], series_row(records->series, t), &range)) >= 0;) {
            if (votes[k].lead == 0)
                votes[k].common = range;
            votes[k].lead += same_paths(votes[k].common, range) ? 1 : -1;
            votes[k].listed = true;
        }
    }
    records->listed.count = 0;
    for (int k = 0; k < records->series->width; k++)
        if (votes[k].listed) {
            votes[k].saving = -votes[k].common.count;
            PUSH(records->listed, k);
        }
}

/* Normal routes always get a record of scope *, which also serves traffic from outside the series. */
static bool has_common(const StateRecords *records, int k)
{
    return records->state == 0 || records->votes[k].saving >= 0;
}

/*
 * Adds the matrix's own records; without a plan it counts the savings. A reroute of scope * would also move a
 * pair in a matrix where it stays, so that matrix repeats its normal routes.
 */
static void visit_matrix(StateRecords *records, int matrix, Plan *plan)
{
    RouteSet **row = routing_table_row(records->table, matrix);
    const double *volumes = series_row(records->series, matrix);
    PathRange range = {0};
    int next = next_range(row[records->state], volumes, &range);
    for (int i = 0; i < records->listed.count; i++) {
        int k = records->listed.at[i], first = row[0]->first_path[k];
        if (volumes[k] <= 0)
            continue;
        bool listed = k == next;
        PathRange own =
            listed ? range : (PathRange){&row[0]->paths, first, row[0]->first_path[k + 1] - first};
        bool differs = !same_paths(records->votes[k].common, own);
        if (!plan)
            records->votes[k].saving += (listed - differs) * own.count;
        else if (has_common(records, k) ? differs : listed)
            add_records(records->graph, own, matrix, records->failure, plan);
        next = listed ? next_range(row[records->state], volumes, &range) : next;
    }
}

static void add_state(StateRecords *records, Plan *plan)
{
    vote(records);
    for (int t = 0; t < records->series->count && records->state > 0; t++)
        if (routing_table_row(records->table, t)[0])
            visit_matrix(records, t, NULL);
    for (const int *k = records->listed.at; k < records->listed.at + records->listed.count; k++)
        if (has_common(records, *k))
            add_records(records->graph, records->votes[*k].common, SCOPE_EVERY, records->failure, plan);
    for (int t = 0; t < records->series->count; t++)
        if (routing_table_row(records->table, t)[0])
            visit_matrix(records, t, plan);
}

void routing_table_to_plan(const RoutingTable *table, const Demands *demands, const Series *series,
                           const FailureState *states, Plan *plan)
{
    StateRecords records = {table, series, demands->graph, .votes = NEW(CommodityVote, demands->count)};
    for (; records.state < table->states; records.state++) {
        records.failure = states[records.state].failure;
        if (table->rows > 1)
            add_state(&records, plan);
        else if (table->at[records.state])
            paths_to_plan(&table->at[records.state]->paths, demands->graph, SCOPE_EVERY, records.failure,
                          plan);
    }
    free(records.votes);
    free(records.listed.at);
}

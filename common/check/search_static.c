/* One routing for all matrices, in each state. The routings that are found are replayed like a plan's own. */
#include "check/search.h"

enum { MOST_QUERIES = 40 }; /* for one state */

typedef struct {
    Check *check;
    Series series; /* without the matrices that are left out */
    double *capacity;
    Certifier certifier;
    Inspector inspector;
    RouteBook book;
    Paths normal; /* the routing of the normal state */
    Refutation refuted;
    Ints stranding; /* the states in which some commodity has no routing at all */
    Deadline narrowing;
} StaticSearch;

static bool load_traffic(StaticSearch *search, Error *error)
{
    const Check *check = search->check;
    search->series = series_new(check->traffic->matrices.count, check->demands.count);
    TrafficCursor traffic = traffic_open(check);
    while (traffic_next(&traffic))
        if (!check->left_out[traffic.cursor.position])
            COPY(series_row(&search->series, traffic.cursor.position), traffic.volumes, check->demands.count);
    return traffic_close(&traffic, error);
}

/* Adds the routes that differ from the normal ones, if all keep to the rules. Takes over the paths. */
static void add_to_book(StaticSearch *search, Paths *paths, int state)
{
    RouteBook *book = &search->book;
    const Paths *normal = &search->normal;
    Error why;
    if (!inspect_routing(&search->inspector, paths, state, NULL, &why))
        paths_clear(paths);
    for (int first = 0, end, usual = 0; first < paths->list.count; first = end) {
        const Path *own = paths->list.at + first;
        end = paths_commodity_end(paths, first);
        while (usual < normal->list.count && normal->list.at[usual].commodity < own->commodity)
            usual++;
        bool same = usual < normal->list.count && paths_commodity_end(normal, usual) - usual == end - first;
        for (int i = 0; same && i < end - first; i++) {
            const Path *other = &normal->list.at[usual + i];
            same = other->commodity == own->commodity && other->fraction == own[i].fraction &&
                   path_has_arcs(normal, other, path_arcs(paths, &own[i]), own[i].hops);
        }
        if (same)
            continue;
        PUSH(book->bundles,
             (Bundle){SCOPE_EVERY, state, own->commodity, book->paths.list.count, end - first});
        paths_append(&book->paths, paths, own, end - first);
    }
    if (state == NORMAL_STATE)
        search->normal = *paths;
    else
        paths_free(paths);
}

/* One state, put to the oracle as a network of its own in which nothing fails. */
typedef struct {
    int state;
    Oracle *oracle;
    double lower; /* of the least utilisation */
    Ints bottleneck;
    Paths paths;
} StateSearch;

/* A yes leaves the routing in `paths`, and a no may raise `lower`. */
static OracleStatus ask(StaticSearch *search, StateSearch *at, double aim, bool single)
{
    const Graph *graph = &search->check->graph;
    double *lanes = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        lanes[lane] = search->certifier.capacity[lane] > 0 ? aim * search->certifier.capacity[lane] : 0;
    OracleStatus status = oracle_check_lanes(
        at->oracle, lanes, (OracleQuery){.all = true, .single = single, .measure = EXCESS_RELATIVE});
    const LaneLengths *lengths = &at->oracle->refusal.lengths;
    if (status == ORACLE_FEASIBLE) {
        const Paths *found = &routing_table_row(&at->oracle->routings, 0)[0]->paths;
        paths_clear(&at->paths);
        paths_append(&at->paths, found, found->list.at, found->list.count);
    }
    double lower = status == ORACLE_INFEASIBLE
                       ? certifier_static_bound(&search->certifier, lengths, &search->series)
                       : 0;
    if (lower > at->lower) {
        CLEAR(lanes, graph->lane_count);
        for (int i = 0; i < lengths->count; i++)
            lanes[lengths->at[i].lane] += lengths->at[i].length;
        free(at->bottleneck.at);
        at->bottleneck = lanes_with_length(graph, lanes);
        at->lower = lower;
    }
    free(lanes);
    return status;
}

/* The bound of lengths that are the inverse of the capacities, as a first one to aim for. */
static double first_bound(StaticSearch *search)
{
    int lanes = search->check->graph.lane_count;
    double *lengths = NEW(double, lanes), *prices = NEW(double, search->series.width), bound = 0;
    for (int lane = 0; lane < lanes; lane++)
        lengths[lane] = search->certifier.capacity[lane] > 0 ? 1 / search->certifier.capacity[lane] : 0;
    certifier_prices(&search->certifier, lengths, prices);
    for (int t = 0; t < search->series.count; t++)
        bound = greater(bound, vector_dot(prices, series_row(&search->series, t), search->series.width));
    free(lengths);
    free(prices);
    return bound;
}

/* Aims just above the bound, which each refusal raises, until a routing fits. */
static bool narrow(StaticSearch *search, StateSearch *at)
{
    double target = search_target(search->check, at->state),
           least = deadline_passed(search->narrowing) ? 0 : first_bound(search);
    at->oracle->setup.deadline = search->narrowing;
    for (int i = 0; i < MOST_QUERIES && least > 0 && !deadline_passed(search->narrowing); i++) {
        double aim = least * (1 + TOLERANCE_HEADROOM);
        if (ask(search, at, check_exceeds(search->check, at->state, at->lower) ? aim : lesser(aim, target),
                false) == ORACLE_FEASIBLE) {
            at->lower = greater(at->lower, least);
            return true;
        }
        least = at->lower > least || check_exceeds(search->check, at->state, least)
                    ? greater(at->lower, least)
                    : 0;
    }
    return false;
}

static void settle_state(StaticSearch *search, StateSearch *at)
{
    Check *check = search->check;
    Deadline deadline = check->settings.limits.deadline;
    bool single = check->rules.unsplittable, unsplit = false;
    bool fits = !single && narrow(search, at);
    at->oracle->setup.deadline = deadline;
    if (!fits && !check_exceeds(check, at->state, at->lower) && !deadline_passed(deadline))
        fits = ask(search, at, search_target(check, at->state), single) == ORACLE_FEASIBLE;
    if (!fits && single && !check_exceeds(check, at->state, at->lower))
        unsplit = search_unsplit(&search->certifier, &search->series, &at->paths) == MATRIX_OVERLOADED;
    check->least = greater(check->least, at->lower);
    if (!unsplit && !check_exceeds(check, at->state, at->lower))
        return;
    if (!fits) /* any routing, to have loads to show */
        ask(search, at, INFINITY, single);
    double least = greater(at->lower, check_limit(check, at->state));
    if (least > search->refuted.least) {
        free(search->refuted.bottleneck.at);
        search->refuted = (Refutation){least, SCOPE_EVERY, at->state, unsplit, at->bottleneck};
        at->bottleneck = (Ints){0};
    }
}

/* The oracle may leave a commodity without traffic on a link that is down. */
static void drop_dead_paths(const StaticSearch *search, Paths *paths)
{
    Paths live = {0};
    for (int first = 0, end; first < paths->list.count; first = end) {
        bool open = true;
        end = paths_commodity_end(paths, first);
        for (const Path *path = paths->list.at + first; path < paths->list.at + end; path++)
            for (int h = 0; h < path->hops; h++)
                open &=
                    search->certifier.capacity[search->check->graph.arcs[path_arcs(paths, path)[h]].lane] > 0;
        if (open)
            paths_append(&live, paths, paths->list.at + first, end - first);
    }
    paths_free(paths);
    *paths = live;
}

/* Exchanges these commodities' volumes with those in `room`, which has a row for each. */
static void swap_volumes(Series *series, const Ints *commodities, double *room)
{
    for (int i = 0; i < commodities->count; i++)
        for (int t = 0; t < series->count; t++, room++) {
            double volume = series_row(series, t)[commodities->at[i]];
            series_row(series, t)[commodities->at[i]] = *room;
            *room = volume;
        }
}

static void search_state(StaticSearch *search, int state)
{
    const Check *check = search->check;
    const Ints *excused = &check->states.at[state].excused;
    certifier_set_state(&search->certifier, state);
    Ints gone = certifier_stranded(&search->certifier, check->rules.unsplittable);
    if (gone.count)
        PUSH(search->stranding, state);
    for (int i = 0; i < excused->count; i++)
        PUSH(gone, excused->at[i]);
    double *room = NEW(double, (size_t)gone.count *(size_t)search->series.count);
    swap_volumes(&search->series, &gone, room);
    Demands demands = check->demands;
    demands.commodities = CLONE(demands.commodities, demands.count);
    for (int k = 0; (state != NORMAL_STATE || check->rules.unsplittable) && k < demands.count; k++)
        demands.commodities[k].diversification = 0;
    StateSearch at = {.state = state,
                      .oracle = oracle_new(&(OracleSetup){.demands = &demands,
                                                          .series = &search->series,
                                                          .one_routing = true,
                                                          .unsplittable = check->rules.unsplittable,
                                                          .seed = 1})};
    paths_append(&at.paths, &search->normal, search->normal.list.at, search->normal.list.count);
    if (at.paths.list.count)
        oracle_suggest(at.oracle, ANY_MATRIX, &at.paths);
    settle_state(search, &at);
    oracle_free(at.oracle);
    drop_dead_paths(search, &at.paths);
    add_to_book(search, &at.paths, state);
    swap_volumes(&search->series, &gone, room);
    demands_free(&demands);
    free(at.bottleneck.at);
    free(gone.at);
    free(room);
}

/* Keeps the losses of the commodities that have no routing at all. The others' are the search's own doing. */
static bool keep_proven_losses(StaticSearch *search, LostTraffic *losses)
{
    const Check *check = search->check;
    bool *proven = NEW(bool, check->demands.count), any = false;
    for (int j = 0; j < search->stranding.count; j++) {
        int s = search->stranding.at[j];
        certifier_set_state(&search->certifier, s);
        Ints stranded = certifier_stranded(&search->certifier, check->rules.unsplittable);
        for (int i = 0; i < stranded.count; i++) {
            int k = stranded.at[i];
            for (int t = 0; t < search->series.count && !proven[k]; t++) {
                losses[k] =
                    (LostTraffic){series_row(&search->series, t)[k], t, s, stranded_cause(check, k, s)};
                proven[k] = losses[k].volume > 0;
            }
        }
        free(stranded.at);
    }
    for (int k = 0; k < check->demands.count; k++) {
        losses[k].volume = proven[k] ? losses[k].volume : 0;
        any |= proven[k];
    }
    free(proven);
    return any;
}

/*
 * A refutation is of all the matrices together, so it decides nothing where any few of them may be left out.
 */
static void judge(StaticSearch *search, LostTraffic *losses)
{
    Check *check = search->check;
    int count = check->traffic->matrices.count, failing = 0;
    for (int t = 0; t < count; t++)
        failing += !check->left_out[t] && check->loads.matrices[t].outcome != MATRIX_CARRIED;
    bool fails = failing > coverage_allowance(check);
    check->refuted = fails && !coverage_allowance(check) &&
                     (keep_proven_losses(search, losses) || search->refuted.least > 0);
    for (int t = 0; fails && !check->refuted && t < count; t++)
        if (check->loads.matrices[t].outcome != MATRIX_CARRIED)
            check->loads.matrices[t].outcome = MATRIX_UNDECIDED;
    for (int s = 0; fails && !check->refuted && s < check->states.count; s++)
        check->loads.states[s].failing = 0;
    count_outcomes(check);
    if (check->refuted)
        blame_losses(check, losses);
    if (check->refuted && search->refuted.least > 0)
        refutation_report(&search->refuted, check);
}

bool search_static(Check *check, Error *error)
{
    StaticSearch search = {
        .check = check, .capacity = lane_capacities(check), .narrowing = search_narrowing_ends(check)};
    search.certifier = certifier_new(check, &check->graph, search.capacity);
    search.inspector = inspector_new(check, &check->graph);
    LostTraffic *losses = NEW(LostTraffic, check->demands.count);
    bool ok = load_traffic(&search, error);
    for (int s = 0; ok && s < check->states.count && !deadline_passed(check->settings.limits.deadline); s++)
        search_state(&search, s);
    ok = ok && loads_of_routes(check, &search.book, &check->loads, losses, error);
    if (ok)
        judge(&search, losses);
    certifier_free(&search.certifier);
    inspector_free(&search.inspector);
    paths_free(&search.normal);
    routes_free(&search.book);
    series_free(&search.series);
    free(search.refuted.bottleneck.at);
    free(search.stranding.at);
    free(search.capacity);
    free(losses);
    return ok;
}

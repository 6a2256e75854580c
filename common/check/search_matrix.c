#include "check/search.h"

#include "base/limits.h"
#include "check/candidate.h"

enum {
    MOST_KEPT = 12,        /* routings for each state, and as many inequalities */
    KEPT_VALUES = 1 << 21, /* commodities x states x those kept */
    MOST_QUERIES = 30,     /* for one matrix and state */
    THOROUGH_QUERIES = 8,
    PLAN_ROUTINGS_TRIED = 1000
};

typedef struct {
    double *prices; /* see certifier_prices */
    Ints bottleneck;
} KnownBound;

/* The most recently useful come first. */
typedef struct {
    LIST(VerifiedRouting) routings;
    LIST(KnownBound) bounds;
    Ints stranded;
    bool has_stranded; /* that list has been made */
} StateHistory;

struct MatrixSearch {
    const Check *check;
    const Graph *graph;
    const RouteBook *book;
    Certifier certifier;
    RoutingVerifier verifier;
    Oracle *oracle;       /* made when first needed */
    int oracle_matrix;    /* whose normal state it saw last */
    StateHistory *memory; /* by state */
    int kept;
    double *volumes;                /* by commodity */
    double *load, *trial, *lengths; /* by lane */
    Ints bottleneck;
};

/* One matrix in one state, while it is being settled. */
typedef struct {
    int matrix, state;
    const double *all_volumes; /* with those that are excused or stranded */
    StateHistory *memory;
    double enough;
    Deadline narrowing;
    double lower, upper; /* of the least utilisation; MatrixSearch.load is that of `upper` */
    bool unsplit;
} MatrixCase;

MatrixSearch *matrix_search_new(const Check *check, const Graph *graph, const double *capacity,
                                const RouteBook *book)
{
    MatrixSearch *search = NEW(MatrixSearch, 1);
    *search = (MatrixSearch){
        .check = check,
        .graph = graph,
        .book = book,
        .certifier = certifier_new(check, graph, capacity),
        .memory = NEW(StateHistory, check->states.count),
        .kept = (int)lesser(MOST_KEPT, KEPT_VALUES / (check->demands.count + 1.0) / check->states.count),
        .volumes = NEW(double, check->demands.count),
        .load = NEW(double, graph->lane_count),
        .trial = NEW(double, graph->lane_count),
        .lengths = NEW(double, graph->lane_count)};
    search->verifier = verifier_new(&search->certifier);
    return search;
}

static void forget(StateHistory *memory, int kept)
{
    while (memory->routings.count > kept)
        verified_routing_free(&memory->routings.at[--memory->routings.count]);
    while (memory->bounds.count > kept) {
        KnownBound *bound = &memory->bounds.at[--memory->bounds.count];
        free(bound->prices);
        free(bound->bottleneck.at);
    }
}

void matrix_search_free(MatrixSearch *search)
{
    if (!search)
        return;
    for (int s = 0; s < search->check->states.count; s++) {
        forget(&search->memory[s], 0);
        free(search->memory[s].routings.at);
        free(search->memory[s].bounds.at);
        free(search->memory[s].stranded.at);
    }
    verifier_free(&search->verifier);
    certifier_free(&search->certifier);
    oracle_free(search->oracle);
    void *arrays[] = {search->memory, search->volumes, search->load,
                      search->trial,  search->lengths, search->bottleneck.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(search);
}

static bool is_refuted(const MatrixSearch *search, const MatrixCase *at)
{
    return at->unsplit || check_exceeds(search->check, at->state, at->lower);
}

/* A routing that is no fuller needs no improving. */
static double aim_of(const MatrixSearch *search, const MatrixCase *at)
{
    double target = search_target(search->check, at->state), least = greater(at->enough, at->lower);
    double narrow =
        least > 0 && !deadline_passed(at->narrowing) ? least * (1 + TOLERANCE_HEADROOM) : INFINITY;
    return is_refuted(search, at) ? narrow : lesser(narrow, target);
}

/* A matrix that is refuted still gets some routing, to have loads to show. */
static bool is_open(const MatrixSearch *search, const MatrixCase *at)
{
    return isinf(at->upper) || at->upper > aim_of(search, at) * (1 + TOLERANCE_CHECK / 4);
}

static bool improves(MatrixSearch *search, MatrixCase *at, const VerifiedRouting *routing)
{
    double *load = search->trial;
    TrafficCase traffic = {at->matrix, at->all_volumes, &at->memory->stranded};
    double utilisation = verifier_load(&search->verifier, routing, &traffic, load);
    if (utilisation >= at->upper)
        return false;
    search->trial = search->load;
    search->load = load;
    at->upper = utilisation;
    return true;
}

static void promote_routing(StateHistory *memory, int position)
{
    VerifiedRouting routing = memory->routings.at[position];
    memmove(memory->routings.at + 1, memory->routings.at, (size_t)position * sizeof routing);
    memory->routings.at[0] = routing;
}

static void try_routings(MatrixSearch *search, MatrixCase *at)
{
    int best = -1;
    for (int i = 0; i < at->memory->routings.count && (i == 0 || is_open(search, at)); i++)
        if (improves(search, at, &at->memory->routings.at[i]))
            best = i;
    if (best > 0)
        promote_routing(at->memory, best);
}

/* It counts if it keeps to the rules, and is the best so far for this matrix. Releases both sets. */
static void offer_routing(MatrixSearch *search, MatrixCase *at, RouteSet *normal, RouteSet *reroutes)
{
    VerifiedRouting routing = {0};
    if (verifier_accept(&search->verifier, normal, reroutes, &routing) && improves(search, at, &routing)) {
        PUSH(at->memory->routings, routing);
        promote_routing(at->memory, at->memory->routings.count - 1);
    } else {
        verified_routing_free(&routing);
    }
    route_set_keep(&normal, NULL);
    route_set_keep(&reroutes, NULL);
}

static void try_bound(MatrixSearch *search, MatrixCase *at, int position)
{
    KnownBound *bounds = at->memory->bounds.at, bound = bounds[position];
    double lower = vector_dot(bound.prices, search->volumes, search->check->demands.count);
    if (lower <= at->lower)
        return;
    at->lower = lower;
    RESERVE(search->bottleneck, bound.bottleneck.count + 1);
    COPY(search->bottleneck.at, bound.bottleneck.at, bound.bottleneck.count);
    search->bottleneck.count = bound.bottleneck.count;
    memmove(bounds + 1, bounds, (size_t)position * sizeof bound);
    bounds[0] = bound;
}

/* Of MatrixSearch.lengths. */
static void offer_lengths(MatrixSearch *search, MatrixCase *at)
{
    KnownBound bound = {NEW(double, search->check->demands.count),
                        lanes_with_length(search->graph, search->lengths)};
    certifier_prices(&search->certifier, search->lengths, bound.prices);
    PUSH(at->memory->bounds, bound);
    try_bound(search, at, at->memory->bounds.count - 1);
}

/* The routings that the plan has for its own matrices, from the one at the same position on. */
static void try_book(MatrixSearch *search, MatrixCase *at)
{
    const Check *check = search->check;
    int count = search->book && search->book->bundles.count ? check->stream->matrices.count : 0;
    const Bundle **chosen = NEW(const Bundle *, check->demands.count);
    for (int i = 0; i < count && i < PLAN_ROUTINGS_TRIED && is_open(search, at) &&
                    !deadline_passed(check->settings.limits.deadline);
         i++) {
        const Paths *paths = &search->book->paths;
        Paths found = {0};
        routes_choose(check, search->book, (at->matrix + i) % count, at->state, chosen);
        for (int k = 0; k < check->demands.count; k++)
            for (int p = 0; search->volumes[k] > 0 && chosen[k] && p < chosen[k]->count; p++) {
                const Path *path = &paths->list.at[chosen[k]->first + p];
                paths_push(&found, k, path->fraction, path_arcs(paths, path), path->hops);
            }
        offer_routing(search, at, route_set_of_reroutes(&found), NULL);
    }
    free(chosen);
}

static void leave_out_stranded(MatrixSearch *search, const StateHistory *memory)
{
    for (int i = 0; i < memory->stranded.count; i++)
        search->volumes[memory->stranded.at[i]] = 0;
}

/* Asks for a routing on `aim` times the capacities. It is offered to the case, if that is in this state. */
static OracleStatus route(MatrixSearch *search, MatrixCase *at, int state, double aim, OracleEffort effort)
{
    OracleQuery query = {.single = true, .measure = EXCESS_RELATIVE, .effort = effort};
    COPY(search->trial, search->certifier.nominal, search->graph->lane_count);
    vector_scale(search->trial, lesser(aim, MAX_VALUE) / check_limit(search->check, state),
                 search->graph->lane_count);
    if (state != at->state)
        return oracle_route(search->oracle, search->trial, at->all_volumes, state, query, NULL);
    RouteSet *normal = NULL, *reroutes = NULL;
    const double *volumes = at->memory->stranded.count ? search->volumes : at->all_volumes;
    OracleStatus status =
        oracle_route_sets(search->oracle, search->trial, volumes, state, query, &normal, &reroutes);
    offer_routing(search, at, normal, reroutes);
    return status;
}

/* The oracle reroutes from the matrix's normal routing, so it needs one that is about right. */
static void prepare_oracle(MatrixSearch *search, MatrixCase *at)
{
    const Check *check = search->check;
    if (!search->oracle) {
        search->oracle = oracle_new(&(OracleSetup){.demands = &search->certifier.demands,
                                                   .states = &check->states,
                                                   .unsplittable = check->rules.unsplittable,
                                                   .seed = 1});
        search->oracle_matrix = -1;
    }
    search->oracle->setup.deadline = check->settings.limits.deadline;
    if (at->state != NORMAL_STATE && search->oracle_matrix != at->matrix)
        route(search, at, NORMAL_STATE, search_target(check, NORMAL_STATE), EFFORT_USUAL);
    search->oracle_matrix = at->matrix;
}

/* Asks the oracle, and verifies its answer. False where that settles nothing new. */
static bool ask(MatrixSearch *search, MatrixCase *at, OracleEffort effort)
{
    const Check *check = search->check;
    double lower = at->lower, upper = at->upper, aim = aim_of(search, at);
    prepare_oracle(search, at);
    if (aim != search_target(check, at->state) && isfinite(aim))
        search->oracle->setup.deadline = at->narrowing;
    if (route(search, at, at->state, aim, effort) != ORACLE_INFEASIBLE)
        return at->upper < upper;
    const OracleRefusal *refusal = &search->oracle->refusal;
    if (refusal->commodity >= 0 && !at->memory->has_stranded) {
        at->memory->stranded = certifier_stranded(&search->certifier, check->rules.unsplittable);
        at->memory->has_stranded = true;
        leave_out_stranded(search, at->memory);
        return true;
    }
    CLEAR(search->lengths, search->graph->lane_count);
    for (int i = 0; i < refusal->lengths.count; i++)
        search->lengths[refusal->lengths.at[i].lane] += refusal->lengths.at[i].length;
    if (refusal->lengths.count)
        offer_lengths(search, at);
    at->unsplit = check->rules.unsplittable && refusal->commodity < 0 && !refusal->lengths.count;
    return at->lower > lower || at->upper < upper;
}

static void solve(MatrixSearch *search, MatrixCase *at)
{
    const Check *check = search->check;
    Deadline deadline = check->settings.limits.deadline;
    if (at->lower <= 0 && at->enough <= 0 && !deadline_passed(at->narrowing)) { /* a first bound to aim for */
        for (int lane = 0; lane < search->graph->lane_count; lane++)
            search->lengths[lane] =
                search->certifier.capacity[lane] > 0 ? 1 / search->certifier.capacity[lane] : 0;
        offer_lengths(search, at);
    }
    for (int i = 0; i < MOST_QUERIES && is_open(search, at) && !deadline_passed(deadline); i++) {
        bool narrows = aim_of(search, at) < search_target(check, at->state);
        if (ask(search, at, EFFORT_USUAL) && i < MOST_QUERIES - 2)
            continue;
        if (!narrows)
            break;
        at->narrowing = (Deadline){0};
    }
    if (!check->rules.unsplittable || check->left_out[at->matrix])
        return;
    try_book(search, at);
    for (int i = 0; i < THOROUGH_QUERIES && is_open(search, at) && !deadline_passed(deadline); i++)
        ask(search, at, EFFORT_THOROUGH);
}

MatrixVerdict matrix_search_settle(MatrixSearch *search, int matrix, const double *volumes, int state,
                                   double enough, Deadline narrowing)
{
    const Check *check = search->check;
    MatrixCase at = {.matrix = matrix,
                     .state = state,
                     .all_volumes = volumes,
                     .memory = &search->memory[state],
                     .enough = enough,
                     .narrowing = check->rules.unsplittable ? (Deadline){0} : narrowing,
                     .upper = INFINITY};
    const Ints *excused = &check->states.at[state].excused;
    certifier_set_state(&search->certifier, state);
    COPY(search->volumes, volumes, check->demands.count);
    for (int i = 0; i < excused->count; i++)
        search->volumes[excused->at[i]] = 0;
    leave_out_stranded(search, at.memory);
    search->bottleneck.count = 0;
    CLEAR(search->load, search->graph->lane_count);
    if (vector_max(search->volumes, check->demands.count) <= 0)
        at.upper = 0;
    try_routings(search, &at);
    for (int i = 0; i < at.memory->bounds.count && is_open(search, &at); i++)
        try_bound(search, &at, i);
    if (is_open(search, &at))
        solve(search, &at);
    forget(at.memory, search->kept);
    MatrixOutcome outcome = !check_exceeds(check, state, at.upper) ? MATRIX_CARRIED
                            : is_refuted(search, &at)              ? MATRIX_OVERLOADED
                                                                   : MATRIX_UNDECIDED;
    bool unsplit = at.unsplit && !check_exceeds(check, state, at.lower);
    if (unsplit)
        search->bottleneck.count = 0;
    return (MatrixVerdict){outcome,  search->load, &at.memory->stranded,
                           at.lower, unsplit,      &search->bottleneck};
}

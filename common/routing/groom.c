/* The search: rounds of annealing, each move of which takes some commodities out and puts them back. */
#include "routing/groom_state.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* The temperatures at which a round starts and ends, in the usual price of a step up. */
#define HOT 0.15
#define COLD 0.015

/* A move sees each arc as longer by a random share, up to this. */
#define NOISE 0.3

/* A move aims to lift up to this many commodities. No link gives up more than the second figure. */
enum { MOST_LIFTED = 14, MOST_DRAINED = 60 };

typedef struct {
    Groomer groomer;
    Ints active; /* the commodities that have traffic */
    Ints lifted; /* those of the present move */
    bool *is_lifted;
    Ints biased;  /* the links whose bias the move has changed */
    Paths before; /* the lifted commodities' paths */
    double *keys;
    int *order;
    Paths *best, trial;
    double best_cost, gained_at;
} GroomSearch;

static int pick(GroomSearch *search, const Ints *items)
{
    return items->at[random_below(&search->groomer.random, items->count)];
}

static bool chance(GroomSearch *search, double probability)
{
    return random_real(&search->groomer.random) < probability;
}

static void set_path(Groomer *groomer, const Paths *paths, const Path *path)
{
    Ints *arcs = &groomer->path[path->commodity];
    RESERVE(*arcs, path->hops);
    COPY(arcs->at, path_arcs(paths, path), path->hops);
    arcs->count = path->hops;
}

static void lift(GroomSearch *search, int k)
{
    Groomer *groomer = &search->groomer;
    if (search->is_lifted[k])
        return;
    search->is_lifted[k] = true;
    PUSH(search->lifted, k);
    paths_add(&search->before, k, 1, groomer->path[k].at, groomer->path[k].count);
    groomer_lift(groomer, k);
}

static void set_bias(GroomSearch *search, int link, double bias)
{
    search->groomer.links[link].bias = bias;
    PUSH(search->biased, link);
}

/* Lifts users of the link until it gets cheaper, and then maybe more. */
static void drain(GroomSearch *search, int e)
{
    const GroomLink *link = &search->groomer.links[e];
    double cost = link->now.cost;
    bool all = chance(search, 0.3);
    for (int i = 0;
         link->users.count && i < MOST_DRAINED && (link->now.cost >= cost || (all && i < MOST_LIFTED)); i++)
        lift(search, pick(search, &link->users));
}

static int arc_at(GroomSearch *search, int node)
{
    const Graph *graph = search->groomer.graph;
    int degree = graph->out_start[node + 1] - graph->out_start[node];
    return degree ? graph->out[graph->out_start[node] + random_below(&search->groomer.random, degree)] : -1;
}

/* A link at the node, either way round. */
static int link_near(GroomSearch *search, int node, int otherwise)
{
    const Graph *graph = search->groomer.graph;
    int arc = arc_at(search, node);
    if (arc >= 0 && chance(search, 0.5)) {
        int other = graph->arcs[arc].head;
        for (int i = graph->out_start[other]; i < graph->out_start[other + 1]; i++)
            if (graph->arcs[graph->out[i]].head == node)
                arc = graph->out[i];
    }
    return arc < 0 ? otherwise : graph->arcs[arc].link;
}

/* Drains a link and some around it. Sometimes it may not grow back, or a neighbour may grow for nothing. */
static void ruin(GroomSearch *search)
{
    Groomer *groomer = &search->groomer;
    const Arc *arc = &groomer->graph->arcs[pick(search, &groomer->path[pick(search, &search->active)])];
    int wanted = 1 + random_below(&groomer->random, MOST_LIFTED), ends[] = {arc->tail, arc->head};
    if (chance(search, 0.8)) {
        drain(search, arc->link);
        if (chance(search, 0.5))
            set_bias(search, arc->link, 3);
    }
    if (chance(search, 0.3))
        set_bias(search, link_near(search, ends[chance(search, 0.5)], arc->link), 0);
    for (int tries = 0; search->lifted.count < wanted && tries < 3 * wanted; tries++) {
        int e = link_near(search, ends[chance(search, 0.5)], arc->link);
        if (chance(search, 0.3))
            drain(search, e);
        else if (groomer->links[e].users.count)
            lift(search, pick(search, &groomer->links[e].users));
    }
}

/* Places the commodities, mostly the large ones first. False where one has no path. */
static bool recreate(GroomSearch *search, const Ints *commodities, double noise)
{
    Groomer *groomer = &search->groomer;
    double blur = noise > 0 && chance(search, 0.5) ? 0 : 1;
    for (int i = 0; i < commodities->count; i++)
        search->keys[i] = groomer->peak[commodities->at[i]] * (blur + random_real(&groomer->random));
    sort_descending(search->keys, commodities->count, search->order);
    bool routed = true;
    for (int i = 0; i < commodities->count; i++) {
        routed &= groomer_find_path(groomer, commodities->at[search->order[i]], noise);
        groomer_place(groomer, commodities->at[search->order[i]]);
    }
    groomer->work += 300 + 100 * commodities->count;
    return routed;
}

static void undo(GroomSearch *search)
{
    Groomer *groomer = &search->groomer;
    for (int i = 0; i < search->before.list.count; i++) {
        const Path *path = &search->before.list.at[i];
        const Ints *now = &groomer->path[path->commodity];
        if (now->count == path->hops &&
            memcmp(now->at, path_arcs(&search->before, path), (size_t)now->count * sizeof *now->at) == 0)
            continue;
        groomer_lift(groomer, path->commodity);
        set_path(groomer, &search->before, path);
        groomer_place(groomer, path->commodity);
    }
}

static void move(GroomSearch *search, double temperature)
{
    Groomer *groomer = &search->groomer;
    double allowed = groomer->energy - temperature * log(1 - random_real(&groomer->random));
    ruin(search);
    recreate(search, &search->lifted, NOISE);
    if (groomer->energy > allowed)
        undo(search);
    while (search->lifted.count)
        search->is_lifted[search->lifted.at[--search->lifted.count]] = false;
    while (search->biased.count)
        groomer->links[search->biased.at[--search->biased.count]].bias = 1;
    paths_clear(&search->before);
}

static void keep_if_best(GroomSearch *search)
{
    Groomer *groomer = &search->groomer;
    double wanted = search->best_cost * (1 - TOLERANCE_OPTIMAL);
    if (groomer->cost >= wanted || groomer->overloaded)
        return;
    paths_clear(&search->trial);
    for (int i = 0; i < search->active.count; i++) {
        const Ints *path = &groomer->path[search->active.at[i]];
        paths_add(&search->trial, search->active.at[i], 1, path->at, path->count);
    }
    double cost = groomer_audit(groomer, &search->trial);
    if (cost >= wanted)
        return;
    Paths old = *search->best;
    *search->best = search->trial;
    search->trial = old;
    search->best_cost = cost;
    search->gained_at = groomer->work;
}

static bool is_over(const GroomSearch *search)
{
    const GroomGoal *goal = search->groomer.goal;
    return search->best_cost <= goal->enough || deadline_passed(goal->deadline);
}

static void anneal(GroomSearch *search, double work)
{
    Groomer *groomer = &search->groomer;
    double start = groomer->work;
    while (groomer->work < start + work && !is_over(search)) {
        double cooled = (groomer->work - start) / work;
        double temperature = groomer->step * HOT * pow(COLD / HOT, cooled);
        for (int i = 0; i < 16; i++) {
            move(search, temperature);
            keep_if_best(search);
        }
    }
}

/* Takes the paths that the caller gave, and finds the rest. */
static bool start(GroomSearch *search)
{
    Groomer *groomer = &search->groomer;
    for (int i = search->best->list.count - 1; i >= 0; i--) {
        const Path *path = &search->best->list.at[i];
        int limit = groomer->demands->commodities[path->commodity].hops;
        if (groomer->peak[path->commodity] > 0 && (!limit || path->hops <= limit))
            set_path(groomer, search->best, path);
    }
    paths_clear(search->best);
    groomer_rebuild(groomer);
    Ints missing = {0};
    for (int k = 0; k < groomer->demands->count; k++) {
        if (groomer->peak[k] > 0)
            PUSH(search->active, k);
        if (groomer->peak[k] > 0 && !groomer->path[k].count)
            PUSH(missing, k);
    }
    bool routed = recreate(search, &missing, 0);
    free(missing.at);
    return routed;
}

double groom(const Demands *demands, const Series *series, const GroomGoal *goal, Paths *paths)
{
    GroomSearch search = {.groomer = groomer_new(demands, series, goal),
                          .is_lifted = NEW(bool, demands->count),
                          .keys = NEW(double, demands->count),
                          .order = NEW(int, demands->count),
                          .best = paths,
                          .best_cost = INFINITY};
    Groomer *groomer = &search.groomer;
    if (start(&search)) {
        keep_if_best(&search);
        /* Rounds double in length, up to the patience. Few commodities need little of it. */
        double count = search.active.count;
        double patience = 1e9 * goal->effort * lesser(1, count * count * count / 1e6);
        for (double work = patience / 16; count > 0 && !is_over(&search) && groomer->work < 4 * patience &&
                                          groomer->work < search.gained_at + patience;
             work = lesser(2 * work, patience)) {
            anneal(&search, work);
            groomer_rebuild(groomer);
        }
    }
    void *arrays[] = {search.active.at, search.lifted.at, search.is_lifted,
                      search.biased.at, search.keys,      search.order};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&search.before);
    paths_free(&search.trial);
    groomer_free(groomer);
    return search.best_cost;
}

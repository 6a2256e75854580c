/*
 * What an application plugs into the branch-and-cut search: constraint handlers, separators and primal
 * heuristics. Each is one file that defines one of these structures, and one row in the application's lists.
 * Every worker keeps a state of its own for each plugin, which no other plugin sees.
 */
#ifndef MIP_PLUGIN_H
#define MIP_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>

typedef struct MipWorker MipWorker;

/* What all three kinds have. */
typedef struct {
    const char *name;                         /* in the statistics */
    size_t state_size;                        /* the state starts zeroed */
    void (*release)(void *state);             /* frees what the state points to; may be NULL */
    bool (*applies)(const MipWorker *worker); /* asked before each call; NULL for always */
} Plugin;

typedef enum {
    CHECK_FEASIBLE,
    CHECK_INFEASIBLE,
    CHECK_UNKNOWN /* out of time, of effort or of precision */
} CheckResult;

/* The two children of a node: column <= down, and column >= up. */
typedef struct {
    int column; /* -1 for none */
    double down, up;
    double bounds[2]; /* on the LP of each child */
    bool up_first;
} Branching;

/* Constraints that the model's rows leave out. Any of the functions may be NULL. */
typedef struct {
    Plugin plugin;

    /* Submits the constraints that the LP solution violates. It runs before every round of separators. */
    void (*separate)(MipWorker *worker, void *state);

    /* Judges an LP solution that is whole, and submits cuts against it if it can. */
    CheckResult (*check)(MipWorker *worker, void *state);

    /*
     * For a solution that `check` has neither accepted nor cut off, before any other branching. Either sets
     * the column, `down` and `up` so that the children keep every feasible point of the node, or leaves the
     * column at -1. Then it returns whether the node is proven to have no feasible point.
     */
    bool (*branch)(MipWorker *worker, void *state, Branching *branching);

    /* Whether `branch` should also be called for this solution, which `check` has not refused. */
    bool (*wants_branch)(MipWorker *worker, void *state);
} ConstraintHandler;

/* Submits cuts that the LP solution violates. Every cut must hold in the whole tree. */
typedef struct {
    Plugin plugin;
    void (*separate)(MipWorker *worker, void *state);

    /* Of the worker's work, below the root and at it. Both grow with what its cuts add to the bound. */
    double share, root_share;

    /* If given, and true, it runs whenever those before it have found nothing, whatever its share. */
    bool (*is_needed)(const MipWorker *worker);
} Separator;

/* Does one round of search for a better incumbent. It should end soon after the work has reached `until`. */
typedef struct {
    Plugin plugin;
    void (*run)(MipWorker *worker, void *state, double until);
    double weight; /* its share of the work, beside the others'; successes raise it */
} Heuristic;

/* The lists end with NULL, and separators come cheapest first. Any member may be zero. */
typedef struct {
    const ConstraintHandler *const *handlers;
    const Separator *const *separators;
    const Heuristic *const *heuristics;

    /* The handlers price what they accept and call mip_set_incumbent. Otherwise the search does that. */
    bool sets_incumbent;

    /* Makes and frees MipWorker.context. */
    void *(*create)(MipWorker *worker, const void *problem);
    void (*destroy)(void *context);
    const void *problem;

    /* Brings the context up to date after each LP solution. */
    void (*read_solution)(MipWorker *worker);

    /* Passes on what a context has learnt, when workers synchronise. It runs before the incumbent moves. */
    void (*share)(MipWorker *to, const MipWorker *from);

    /* The work that the context has counted by itself. */
    double (*work)(const void *context);
} MipApplication;

/* Separators that need nothing but the model. */
extern const Separator sepa_gomory, sepa_zerohalf;

#endif

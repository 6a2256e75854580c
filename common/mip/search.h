/* What the files of mip/ share among themselves. Applications include solver.h and worker.h instead. */
#ifndef MIP_SEARCH_H
#define MIP_SEARCH_H

#include "mip/node.h"
#include "mip/worker.h"

/* With a gap above this a proof is not in sight, so the work goes to heuristics and to the least bound. */
#define WIDE_GAP 0.08

/* Progress is judged against the way from the bound to the cutoff, or this share of the bound if less. */
#define LONGEST_WAY 0.2

/* How a tree is searched. The main tree and a sub-MIP differ in nothing else. */
typedef struct {
    int root_stalls; /* rounds of cuts in a row that may hardly raise the root's bound; 0: as in any node */
    double
        root_gain; /* half as much work again must close this share of the root's gap, or its cutting ends */
    int reliability;    /* strong branchings on each side before a column's pseudocosts are trusted */
    int lookahead;      /* candidates in a row that may be no better than the best */
    int always_tried;   /* the most promising candidates get strong branching, however reliable */
    double plunge;      /* a plunge goes this share of the way from the least bound to the cutoff */
    double wide_plunge; /* the same where the gap is wide */
    double probing;     /* the share of the work that may go to probing children in full; see branch.c */
    bool pauses;        /* any node may be put back half done, and not just the root */
} TreeSettings;

/* A tree, or one worker's share of it. */
typedef struct {
    const TreeSettings *settings;
    NodeQueue queue;
    long nodes; /* processed so far */
} SearchTree;

/* The mean rise of the bound for a unit step, down and up. */
typedef struct {
    double sum[2];
    int count[2];
} Pseudocost;

/* A plugin in one worker: its state, and what it has cost and brought. */
typedef struct {
    const Plugin *plugin;
    void *state;
    double work, seconds;
    long calls, successes, cuts;
    double root_work;    /* the part of its work that was at the root */
    double success_rate; /* of its recent calls */
    double credit;       /* of a separator: the share of recent bounds that its cuts gave */
} PluginSlot;

typedef struct {
    PluginSlot *at;
    int count;
} PluginSlots;

/* A feasible point that no cut, fixing or pruning may exclude while it is better than the incumbent. */
typedef struct {
    const double *x; /* NULL where there is none; NAN in a column whose value is not known */
    double cost;
    char fault[200]; /* the first one found, or empty */
} DebugSolution;

typedef struct MipSearch {
    Tableau strong_lp; /* for strong branching */
    Pseudocost *pseudocosts;
    PluginSlots plugins;                          /* all three kinds, in this order: */
    PluginSlots handlers, separators, heuristics; /* parts of `plugins` */
    PluginSlot *running;                          /* or NULL */
    struct {
        int stalls;
        double bound, work;
        double review_at,
            reviewed_bound; /* the work at the next review of its gain, and the bound at the last */
        double plateau,
            plateau_until; /* the bound at the last restart, and the work allowed for leaving it */
    } root;                /* how its cutting stood when it last paused */
    double root_bound, probing_work;
    long sub_mips, sub_mip_nodes, strong_branchings, probings;
    DebugSolution debug;
} MipSearch;

/* ---- worker.c ---- */

void worker_make(MipWorker *worker, const MipModel *model, const MipApplication *application, uint64_t seed,
                 Deadline deadline);
void worker_free(MipWorker *worker);

/* Back to the model's bounds, and then the node's, if one is given. */
void worker_set_bounds(MipWorker *worker, const TreeNode *node);

/* Solves the LP under its present bounds, with every row of the pool. */
TableauStatus worker_solve_lp(MipWorker *worker);

/* ---- plugin.c ---- */

void plugins_make(MipWorker *worker);
void plugins_free(MipWorker *worker);

/* Each runs those that are due, and returns how many violated cuts they found. */
int run_handler_separation(MipWorker *worker);
int run_separators(MipWorker *worker, bool stalling);

/* The result of the first handler that does not accept the LP solution; *objector is its position. */
CheckResult run_checks(MipWorker *worker, int *objector);

/* Until the work has reached `until`. */
void run_heuristics(MipWorker *worker, double until);

/* ---- process.c ---- */

typedef struct {
    enum { NODE_PRUNED, NODE_BRANCHED, NODE_UNRESOLVED, NODE_PAUSED } kind;
    double bound;
    Branching branching;
} NodeResult;

/* Bounds the node whose bounds the LP has. */
NodeResult process_node(MipWorker *worker, const TreeSettings *settings, const TreeNode *node, double until);

/* ---- branch.c ---- */

/*
 * Chooses a fractional column, or -1. Returns false where the LP has to be solved again instead, as after
 * finding that one side is hopeless and tightening the column's bounds.
 */
bool choose_branching(MipWorker *worker, const TreeSettings *settings, Branching *branching);

/* On a column whose value is not whole, with both children's bounds at `bound`. */
Branching branching_at(int column, double value, double bound);

void update_pseudocost(MipWorker *worker, int column, double distance, double rise);

/* ---- tree.c ---- */

/* Processes nodes, best first and then plunging, until none is left or the work has reached `until`. */
void tree_explore(MipWorker *worker, SearchTree *tree, double until);

/* ---- debug.c: these do nothing without a debug solution ---- */

/* Whether it lies within the LP's bounds, and would improve on the incumbent. */
bool debug_is_inside(const MipWorker *worker);

/* Notes a fault if it was inside before this step, and is not now. */
void debug_check_kept(MipWorker *worker, bool was_inside, const char *step);

/* Notes a fault if it lies within the LP's bounds, and costs less than this bound on them. */
void debug_check_bound(MipWorker *worker, double bound, const char *step);

/* Notes a fault if it is inside, but in neither child. NULL stands for a pruned node. */
void debug_check_branching(MipWorker *worker, const Branching *branching);

void debug_check_row(MipWorker *worker, const Row *row);

/* A new incumbent is feasible too, so it must satisfy every cut. */
void debug_check_incumbent(MipWorker *worker);

/* Notes a fault if it is outside the model. */
void debug_check_model(MipWorker *worker);

#endif

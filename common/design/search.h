/*
 * One searcher: an LP with its cuts, a carrier, and the best design it knows. Each belongs to one thread at a
 * time, and shares nothing but at the meetings in tree.c. Work is counted in operations, never read off the
 * clock, so that a run can be repeated.
 */
#ifndef DESIGN_SEARCH_H
#define DESIGN_SEARCH_H

#include "design/carrier.h"
#include "design/cutpool.h"

/* Roughly what one core does in a second. */
#define WORK_A_SECOND 4e9

/* With a gap above this a proof is not in sight, so the work goes to designs and to the least bound. */
#define WIDE_GAP 0.08

/* A design that is known to work. Costs here leave out the sunk cost. */
typedef struct {
    double cost; /* INFINITY until there is one */
    double *counts;
    Proof proof; /* empty for the caller's start plan, where that could not be routed again */
} Design;

typedef struct {
    int column, lower, upper;
} Change;

/* A node of the tree, in one allocation: the bounds in which it differs from the model. */
typedef struct {
    double bound; /* in the model's cost unit */
    int depth;
    int column;      /* that its parent branched on, or -1 */
    double distance; /* that this moved the column; negative for down */
    int count, cuts; /* the changes are followed by the keys of the cuts that bound in its parent */
    Change changes[];
} Branch;

/* A heap of open branches, which it owns, with the least bound on top. */
typedef struct {
    LIST(Branch *) heap;
    double floor; /* the least bound of those that could be neither solved nor split; starts at INFINITY */
    size_t bytes;
} Frontier;

/* The mean rise of the bound for a unit step, down and up. */
typedef struct {
    double sum[2];
    int count[2];
} Pseudocost;

/* What a separator or heuristic has cost and brought. */
typedef struct {
    double work, root_work;
    long calls, successes;
    double credit; /* of a separator: the share of recent bounds that its cuts gave */
} Ledger;

enum { MOST_METHODS = 12 };

typedef struct {
    const DesignProblem *problem;
    const Model *model;
    Deadline deadline;
    Random random;
    Tableau lp, trial;
    CutPool pool;
    Carrier carrier;
    Design best;
    double cutoff; /* a branch with this bound, in the model's cost unit, holds nothing better */
    double proven; /* the whole tree's bound, as of the last meeting */

    /* The LP's solution. */
    double *counts;          /* by offer */
    double *capacity, *open; /* by link; `open` is 1 where capacity is installed */
    double *guide;           /* the counts at the root */
    double *inner;           /* by link: capacities that carry the working matrices, or nearly */

    bool at_root;    /* the bounds are the model's own */
    bool open_first; /* for the carrier: set where its plain refusals would make weak cuts */
    bool in_trial;   /* the tree is a heuristic's */
    bool sloped;     /* improve_by_slopes has run */
    int separating;  /* the separator at work, from 1; or 0 */
    int violated;    /* cuts found for the present solution */
    double *row;     /* by column: zero between uses */
    double *refused; /* by link: the last capacities refused */
    Verdict refusal;
    LIST(Metric) metrics; /* recent ones, to be rounded anew at other points */
    int next_metric;
    struct {
        double *lengths; /* by lane: the last good ones */
        double *centre;  /* by offer: a running mean of the solutions */
        int matrix;      /* the working matrix to try next */
    } linking;           /* what cut_linking.c keeps between calls */
    struct CutSets *cut_sets;
    Pseudocost *pseudocosts;
    Ledger separators[MOST_METHODS], heuristics[MOST_METHODS];
    double reach[MOST_METHODS]; /* of each heuristic's neighbourhood, as a share of the links */
    long nodes;
    struct {
        int stalls;
        double bound, work;
    } root;             /* how its cutting stood when it last paused */
    double work;        /* besides that of the parts above */
    double improved_at; /* the work done when a searcher last found a better design */
} Search;

/* ---- search.c ---- */

void search_make(Search *search, const Model *model, uint64_t seed, Deadline deadline);
void search_free(Search *search);
double search_work(const Search *search);

/* Solves the LP under its present bounds, with every row of the pool, and fills in the solution. */
TableauStatus search_relax(Search *search);

void search_capacities(const Search *search, const double *counts, double *capacity);

/*
 * Asks the carrier about a design, and turns a refusal into cuts. One that is carried and cheaper than the
 * best becomes the best, less whatever its routings do not use.
 */
Verdict search_try(Search *search, const double *counts);

/* Tries the design that the loads of the carrier's last routings need. */
Verdict search_try_loads(Search *search);

/*
 * The same as search_try on the working matrices alone, to learn and not to adopt. The pool is asked first.
 */
bool search_carries(Search *search, const double *counts);

/* Takes a copy if it is cheaper than the best. */
void search_adopt(Search *search, const Design *design);

/* Turns the carrier's metrics into cuts for the present solution, and keeps them for later ones. */
void search_take_metrics(Search *search);

/* ---- frontier.c ---- */

size_t branch_bytes(const Branch *branch);

Frontier frontier_new(void);
void frontier_push(Frontier *frontier, Branch *branch);
Branch *frontier_pop(Frontier *frontier);

/* Over the open branches and the floor. */
double frontier_bound(const Frontier *frontier);
void frontier_free(Frontier *frontier);

/* ---- explore.c ---- */

/* The searcher's present bounds as a branch. */
Branch *search_branch_here(const Search *search, double bound, int depth);

/* Back to the model's bounds, and then the branch's, if one is given. */
void search_enter(Search *search, const Branch *branch);

/* Works off branches, best first and then downward, until none is left or the work has reached `until`. */
void search_explore(Search *search, Frontier *frontier, double until);

/* ---- branch.c ---- */

/*
 * The fractional column to branch on, or -1. It may instead find that one side is hopeless: then it narrows
 * the column's bounds and sets *narrowed. `bounds` gets a bound for the down and the up side.
 */
int search_choose_column(Search *search, double bounds[2], bool *narrowed);
void search_learn(Search *search, int column, double distance, double rise);

/* ---- separate.c ---- */

/* One round of the separators that are due. Returns how many violated cuts they found. */
int search_separate(Search *search, bool stalling);

/* ---- improve.c ---- */

/* Runs primal heuristics until the work has reached `until`. */
void search_improve(Search *search, double until);

static inline double fraction_of(double value)
{
    return fabs(value - floor(value + 0.5));
}

#endif

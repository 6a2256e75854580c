/*
 * The search for one routing that holds for a polytope:
 *
 *     minimise    sum over lanes of price x reserved,   or the greatest reserved / capacity
 *     subject to  the load of every matrix of the polytope <= reserved <= capacity,   for each lane
 *
 * A method (cuts.c, inside.c, averages.c) offers routings and proves bounds. Each routing is measured against
 * the whole polytope here, so the best one is safe whenever the search stops.
 */
#ifndef VOLUME_CONTEST_H
#define VOLUME_CONTEST_H

#include "base/message.h"
#include "volume/lanes.h"
#include "volume/scheme.h"

typedef enum { OBJECTIVE_COST, OBJECTIVE_CONGESTION } Objective;

extern const char *const objective_names[]; /* NULL-terminated, by Objective */

/* Borrows all that it points to. */
typedef struct {
    const Lanes *lanes;
    const Polytope *polytope;
    Split split;
    Objective objective;
} Task;

/* Whether the pair changes from one set to the other inside its range, so that loads are not linear there. */
bool task_has_inner_knee(const Task *task, int pair);

/* How far a solver searches for a worst matrix. */
Effort task_effort(const Task *task);

/* A routing with the reservations that make it safe. Empty when zeroed. */
typedef struct {
    Paths paths;      /* in order of commodity */
    double *reserved; /* by lane */
    double cost, congestion;
} Candidate;

void candidate_copy(Candidate *to, const Candidate *from, int lanes);
void candidate_free(Candidate *candidate);

typedef struct {
    Task task;
    Demands demands;
    Deadline deadline;  /* leaves time for the last measurements */
    bool is_restricted; /* by some pair's hop limit or diversification */
    double least_share; /* a blend may drop smaller paths; 0 where that could break a diversification */
    double gap;
    double enough;   /* stop once the objective is no higher */
    double hopeless; /* stop once the bound is higher */

    Candidate best;     /* within the capacities, unless the objective is congestion */
    Candidate nearest;  /* the best when an overload is charged for, not forbidden */
    Candidate roomiest; /* the least congested */
    Candidate last;     /* the routing last measured, whose ramps these are */
    double bound;
    double *lengths; /* by lane: the dual values behind the bound */

    double longest_offer; /* in seconds */
    Oracle *oracle;
    Ramps *ramps;
    Progress progress;
} Contest;

Contest contest_new(const Task *task, Deadline deadline, double gap);
void contest_free(Contest *contest);

/* Told each lane's worst matrix as a routing is measured, but for lanes that the routing does not use. */
typedef struct {
    void (*see)(void *context, int lane, const Ramps *ramps, const Worst *worst);
    void *context;
} Watcher;

/* Measures the routing into `last`, and keeps it where it is the best so far. `watcher` may be NULL. */
void contest_offer(Contest *contest, const Paths *paths, const Watcher *watcher);

/*
 * Takes the bound that these dual values prove: a length for each lane, paid on the volumes (by commodity) of
 * a matrix of the polytope, or a mix of such. `cheapest`, if given, gets the routing that pays least.
 */
void contest_prove(Contest *contest, const double *lengths, double *const *volumes, Paths *cheapest);

/* Takes a bound that is proven elsewhere, if it is higher. */
void contest_take_bound(Contest *contest, double bound, const double *lengths);

/* INFINITY until there is a best routing. */
double contest_objective(const Contest *contest);

/* Whether a goal has been met, or the time is up. Shows progress. */
bool contest_is_over(Contest *contest);

/* Makes the nearest routing fit the capacities, and offers that. */
void contest_repair(Contest *contest);

/*
 * The methods. Each goes on from `nearest`, which must exist, until the search is over, it can do no more, or
 * it has had its rounds.
 */
void solve_by_cuts(Contest *contest, int rounds);
void solve_by_averages(Contest *contest, int rounds);

/* False, having done nothing, where the model is too large or the pairs are restricted. */
bool solve_from_inside(Contest *contest);

/* Sets `mixed` to a share `weight` of one routing and the rest of another, without paths below `least`. */
void paths_blend(Paths *mixed, const Paths *one, double weight, const Paths *other, double least);

#endif

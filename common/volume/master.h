/*
 * The robust master problem: one routing that holds for a polytope.
 *
 *     minimise    sum over lanes of price x reserved,   or the greatest reserved / capacity
 *     subject to  the load of every matrix of the polytope <= reserved <= capacity,   for each lane
 *
 * A method (cutting_planes.c, interior_point.c, fictitious_play.c) proposes routings and proves bounds. Each
 * routing is measured against the whole polytope here, so the best one is safe whenever the search stops.
 */
#ifndef VOLUME_MASTER_H
#define VOLUME_MASTER_H

#include "base/message.h"
#include "base/tolerance.h"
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
} RobustProblem;

/* Whether the pair changes from one set to the other inside its range, so that loads are not linear there. */
bool has_inner_knee(const RobustProblem *problem, int pair);

/* How far a solver searches for a worst matrix. */
WorstEffort worst_effort(const RobustProblem *problem);

/* A routing with the reservations that make it safe. Empty when zeroed. */
typedef struct {
    Paths paths;      /* in order of commodity */
    double *reserved; /* by lane */
    double cost, congestion;
} RobustRouting;

void robust_routing_copy(RobustRouting *to, const RobustRouting *from, int lanes);
void robust_routing_free(RobustRouting *routing);

typedef struct {
    RobustProblem problem;
    Demands demands;
    Deadline deadline;  /* leaves time for the last measurements */
    Deadline end;       /* the caller's */
    bool is_restricted; /* by some pair's hop limit or diversification */
    double least_share; /* a blend may drop smaller paths; 0 where that could break a diversification */
    double gap;
    double enough;   /* stop once the objective is no higher */
    double hopeless; /* stop once the bound is higher */

    RobustRouting incumbent;       /* within the capacities, unless the objective is congestion */
    RobustRouting penalised;       /* the best when an overload is charged for, not forbidden */
    RobustRouting least_congested; /* the least congested */
    RobustRouting last;            /* the routing last measured, whose ramps these are */
    bool is_interior; /* the interior-point method has run, so the incumbent may be spread over all paths that
                         tie */
    double bound;
    double *lengths; /* by lane: the dual values behind the bound */

    double longest_evaluation; /* in seconds */
    WorstSearch *search;
    Ramps *ramps;
    Progress progress;
} RobustMaster;

RobustMaster robust_new(const RobustProblem *problem, Deadline deadline, double gap);
void robust_free(RobustMaster *master);

/* Told each lane's worst matrix as a routing is measured, but for lanes that the routing does not use. */
typedef struct {
    void (*found)(void *context, int lane, const Ramps *ramps, const Worst *worst);
    void *context;
} WorstCallback;

/* Measures the routing into `last`, and keeps it where it is the best so far. `callback` may be NULL. A long
 * evaluation that would leave no time to check its result is given up, and ends the search. */
void robust_evaluate(RobustMaster *master, const Paths *paths, const WorstCallback *callback);

/*
 * Takes the bound that these dual values prove: a length for each lane, paid on the volumes (by commodity) of
 * a matrix of the polytope, or a mix of such. `cheapest`, if given, gets the routing that pays least.
 * False where the deadline cut that short.
 */
bool robust_lagrangian_bound(RobustMaster *master, const double *lengths, double *const *volumes,
                             Paths *cheapest);

/* The same where every lane has the same matrix, the one that pays most. It needs only a tree for each
 * source. */
void robust_metric_bound(RobustMaster *master, const double *lengths, Paths *cheapest);

/*
 * The factor on the capacities under which a bound on the cost must hold. It is 1, unless the only routings
 * known exceed a capacity within the tolerance: a problem that is infeasible by a hair has any bound at all.
 */
double robust_allowance(const RobustMaster *master);

/* Takes a bound that is proven elsewhere, if it is higher. */
void robust_take_bound(RobustMaster *master, double bound, const double *lengths);

/* INFINITY until there is a best routing. */
double robust_objective(const RobustMaster *master);

/* Whether a goal has been met, or the time is up. Shows progress. */
bool robust_is_over(RobustMaster *master);

/* Makes the penalised routing fit the capacities, and evaluates that. */
void robust_repair(RobustMaster *master);

/*
 * The methods. Each goes on from `penalised`, which must exist, until the search is over, it can do no more,
 * or it has had its rounds.
 */
void solve_by_cutting_planes(RobustMaster *master, int rounds);
void solve_by_fictitious_play(RobustMaster *master, int rounds);

/* False, having done nothing, where the model is too large or the pairs are restricted. */
bool solve_by_interior_point(RobustMaster *master);

/* Of the cost: what each step of tidying may add, since an interior point leaves its last digits on the
 * smallest shares. */
#define TIDY_SLACK (0.2 * TOLERANCE_OPTIMAL)

/*
 * After the interior-point method, replaces the incumbent with an equally cheap routing on short and few
 * paths (vertex.c). It solves again on the paths in use, with a small cost on their lengths.
 */
void robust_move_to_vertex(RobustMaster *master);

/*
 * Gives the lane the points of the hull that the last routing loads most, or, where it is unused, that have
 * most traffic. Returns whether one of them exceeds all that it had.
 */
bool hull_add_points(const RobustMaster *master, int lane, Ints *points);

/* Sets `mixed` to a share `weight` of one routing and the rest of another, without paths below `least`. */
void paths_blend(Paths *mixed, const Paths *one, double weight, const Paths *other, double least);

#endif

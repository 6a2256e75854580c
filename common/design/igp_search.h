/*
 * What the searches for a design routed by the IGP share. A design is a metric for each arc, INFINITY where
 * the link is not bought; the loads follow from that, and the purchases from the loads. Costs leave out the
 * sunk cost.
 */
#ifndef DESIGN_IGP_SEARCH_H
#define DESIGN_IGP_SEARCH_H

#include "design/problem.h"
#include "igp/working_set.h"

/* The work of a tracker that takes about a second. */
#define IGP_WORK_A_SECOND 2e7

/* It must stay where igp_search_make filled it in. */
typedef struct {
    const DesignProblem *problem;
    DesignProblem
        with_ports; /* a shallow copy, in which a module's cost includes an estimate for its ports */
    Adjacency adjacency;
    IgpProblem igp;
    double *candidate; /* by arc: the metrics with every link open that has capacity or offers */
    bool *optional;    /* by link: it has offers and no capacity, so it may be left out */
    WorkingSet working;

    double *metric, *counts; /* of the best design */
    double cost;             /* INFINITY until there is one */
    double enough;           /* a cost that need not be beaten */
    bool inexact;            /* some choice of hardware was cut short */
    double work;
    long nodes;
} IgpSearch;

/* ---- igp_search.c ---- */

/* Fails where a given metric is unusable. Free it in either case. */
bool igp_search_make(IgpSearch *search, const DesignProblem *problem, MetricSource source, Error *error);
void igp_search_free(IgpSearch *search);

/*
 * Replays the metrics on the whole series, and keeps the design if it is the best. `known` has each link's
 * need in the working set, or is NULL; the scenarios that need more are added. Returns their count, or -1 at
 * the deadline.
 */
int igp_search_try(IgpSearch *search, const double *metric, const double *known, Deadline deadline);

/* Copies the metrics of both directions of a link, or with a NULL `from` closes it. */
void igp_set_link(const Graph *graph, int link, const double *from, double *metric);

/* ---- igp_hardware.c ---- */

/* Adds to the cost of each offer the least that its ports can cost. */
void igp_price_ports(const DesignProblem *problem, Offer *offers);

/*
 * The cheapest modules and hardware that give each link its need: their cost, with `counts` set. INFINITY
 * where there are none below `limit`. Sets `inexact` where it could not try every choice.
 */
double igp_equip(IgpSearch *search, const double *need, double limit, double *counts);

/* ---- igp_anneal.c ---- */

/* Opens and closes links, and with `chooses_metrics` changes their metrics. A `work` of 0 is no limit. */
void igp_anneal(IgpSearch *search, bool chooses_metrics, const Limits *limits, double work);

/* ---- igp_tree.c ---- */

/* Under the candidate metrics. True where it has proven that no design is cheaper than the best. */
bool igp_enumerate(IgpSearch *search, Deadline deadline, double work);

#endif

/*
 * From a way of routing to LoadFindings. The matrices come in blocks, and each block goes through every
 * state. The findings do not depend on the number of threads.
 */
#ifndef CHECK_LOADS_H
#define CHECK_LOADS_H

#include "base/vector.h"
#include "check/routes.h"
#include "stream/metrics.h"

/* Some matrices in a row, with a volume for each commodity. */
typedef struct {
    int first, count; /* the position of the first, and how many there are */
    int stride;       /* the most that a block holds */
    double *rows;     /* matrix i has rows[i x commodities + k] */
    double *columns;  /* commodity k has columns[k x stride + i] */
} MatrixBlock;

/* The first case in which some of a commodity's traffic does not arrive, though it must. */
typedef struct {
    double volume; /* 0 while there is none */
    int matrix, state;
    const char *cause; /* "no route" */
} LostTraffic;

/* One block in one state. It starts without load, with every matrix carried. */
typedef struct {
    const Check *check;
    const MatrixBlock *block;
    int state;
    double *load;           /* lane l has load[l x stride + i] */
    double *lost;           /* by matrix of the block: traffic that does not arrive, and is not excused */
    MatrixOutcome *outcome; /* likewise */
    LostTraffic *losses;    /* by commodity, over all blocks and states */
} BlockLoads;

/* Notes that the commodity does not arrive in matrices [from, to) of the block. Nothing if it is excused. */
void block_loads_lose(BlockLoads *loads, int commodity, int from, int to, const char *cause);

/* to += factor x from, where `count` may be small. */
static inline void add_scaled(double *to, double factor, const double *from, int count)
{
    if (count >= 8)
        vector_add(to, factor, from, count);
    else
        for (int i = 0; i < count; i++)
            to[i] += factor * from[i];
}

/* A way of routing. */
typedef struct {
    /* Comes first for each block. May be NULL. */
    void (*begin)(void *context, const MatrixBlock *block);

    /* Fills in the loads: of the normal state first, then of the others from several threads at once. */
    void (*route)(void *context, int worker, BlockLoads *loads);
    void *context;
    int workers;       /* the most threads that may call `route` */
    int most_matrices; /* in a block; 0 for any number */
    bool judges;       /* `route` sets the outcomes, so a load above the limit is not an overload by itself */
} LoadModel;

/* ---- tally.c ---- */

/* Findings without any load. */
LoadFindings load_findings_new(const Check *check);
void load_findings_free(LoadFindings *findings);

/* One pass over the traffic, into findings that it makes anew. `losses` is by commodity, and may be NULL. */
bool loads_gather(const Check *check, const LoadModel *model, LoadFindings *findings, LostTraffic *losses,
                  Error *error);

/* ---- The ways of routing. Each calls loads_gather. ---- */

/* replay.c */
bool loads_of_routes(const Check *check, const RouteBook *book, LoadFindings *findings, LostTraffic *losses,
                     Error *error);

/* A share of a commodity, and the waypoints that it visits. */
typedef struct {
    int commodity;
    double fraction;
    Ints nodes;
} WaypointList;

/* In order of commodity. */
typedef LIST(WaypointList) WaypointLists;

/* ecmp.c. The metrics are by link. */
bool loads_of_metrics(const Check *check, const LinkMetric *metrics, const WaypointLists *segments,
                      LoadFindings *findings, LostTraffic *losses, Error *error);

/* ecmp_rules.c: a fault for each pair whose paths break its hop limit or diversification, or must be single.
 */
void inspect_metrics(Check *check, const LinkMetric *metrics, const WaypointLists *segments);

/* ---- loads.c ---- */

/* Sets `overloaded`, `undecided` and `falls_short` from the outcomes in `loads`. */
void count_outcomes(Check *check);

/* A fault for each of the first few commodities that have lost traffic, and one for the rest. */
void blame_losses(Check *check, const LostTraffic *losses);

#endif

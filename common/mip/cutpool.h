/*
 * The inequalities that one worker knows. All hold everywhere in the tree. Only those that bind are in the
 * LP; the rest wait here, stored by column, so that a point with few nonzeros is checked against all at once.
 */
#ifndef MIP_CUTPOOL_H
#define MIP_CUTPOOL_H

#include "mip/model.h"

typedef struct {
    Row *row;
    uint64_t hash;
    double norm;
    long used;       /* the pool's clock when it was last in the LP */
    int denominator; /* the least factor that makes its activity a whole number, or 0 */
    bool in_lp;
    bool due;      /* a constraint just submitted, which enters the LP however little it is violated */
    bool unshared; /* found here, and not yet of any use */
} PoolRow;

typedef struct {
    const MipModel *model;
    LIST(PoolRow) cuts; /* the model's own rows come first, and never leave */
    int room;
    Terms *sparse; /* by column: the model's rows */
    float **dense; /* by column: the other rows, or NULL where they all have 0 */
    double *origin;
    float *needs; /* how far the origin falls short of each */
    float *sums;  /* and how far the last point fell short of each */
    Ints candidates;
    double *activity;
    int *table; /* by hash: a cut, or -1 */
    Ints vacant;
    Rows fresh; /* copies of cuts, for the other workers at the next synchronisation */
    long clock, found;
    double work;
} CutPool;

void cutpool_make(CutPool *pool, const MipModel *model);
void cutpool_free(CutPool *pool);

typedef enum {
    CUT_IMPORTED,  /* from another worker */
    CUT_IF_USEFUL, /* the others get it once it has entered the LP */
    CUT_SHARED     /* a constraint: the others get it in any case */
} CutSharing;

/* Keeps a copy of a row that is scaled to a greatest coefficient of 1, unless the pool has it. False then. */
bool cutpool_add(CutPool *pool, const Row *row, CutSharing sharing);

/*
 * Pool separation: moves up to `most` of the rows that the LP's solution violates most into it, and returns
 * how many. The model's own rows always count, and a cut only with more than this efficacy.
 */
int cutpool_separate(CutPool *pool, Tableau *lp, int most, double least_efficacy);

/* Names a cut in any worker's pool, though now and then the wrong one. */
typedef uint16_t CutKey;

/* Lists the cuts that bind in the LP, at most one a column, and returns how many. */
int cutpool_binding(const CutPool *pool, const Tableau *lp, CutKey *keys);

/* Puts those cuts back in the LP, as far as the pool still has them. */
void cutpool_recall(CutPool *pool, Tableau *lp, const CutKey *keys, int count);

/* Ageing: takes the rows that have been slack for more than `idle` solves out of the LP. */
void cutpool_age(CutPool *pool, Tableau *lp, int idle);

/* A check costs time only for the columns in which the point differs from this one. */
void cutpool_centre(CutPool *pool, const double *origin);

/* Lists in `candidates` the model's rows, and the cuts that the point satisfies with less than this slack. */
void cutpool_list_tight(CutPool *pool, const double *x, double slack);

/* Whether some row on the first `width` columns alone rules the point out. */
bool cutpool_refutes(CutPool *pool, const double *x, int width);

#endif

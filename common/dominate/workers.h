/* Domination tests on several threads. The answers are the same with any number. */
#ifndef DOMINATE_WORKERS_H
#define DOMINATE_WORKERS_H

#include "base/pool.h"
#include "dominate/domination.h"

/* Borrows the candidates. The caller's thread may use tests[0]. */
typedef struct {
    Pool *pool;
    DominationTest **tests; /* by worker */
} TestWorkers;

TestWorkers test_workers_new(const Candidates *candidates, int threads);
void test_workers_free(TestWorkers *workers);

/* One test, whose answer goes to `proof`. */
typedef struct {
    const double *matrix;
    SlotRange among;
    DominationProof *proof;
} DominationCase;

void test_workers_run(const TestWorkers *workers, const DominationCase *cases, int count,
                      DominationQuery query);

#endif

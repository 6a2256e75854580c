#include "dominate/workers.h"

TestWorkers test_workers_new(const Candidates *candidates, int threads)
{
    TestWorkers workers = {pool_new(lp_usable_threads(threads)), NULL};
    workers.tests = NEW(DominationTest *, pool_size(workers.pool));
    for (int worker = 0; worker < pool_size(workers.pool); worker++)
        workers.tests[worker] = domination_test_new(candidates);
    return workers;
}

void test_workers_free(TestWorkers *workers)
{
    for (int worker = 0; worker < pool_size(workers->pool); worker++)
        domination_test_free(workers->tests[worker]);
    free(workers->tests);
    pool_free(workers->pool);
    *workers = (TestWorkers){0};
}

typedef struct {
    const TestWorkers *workers;
    const DominationCase *cases;
    DominationQuery query;
} CaseBatch;

static void run_case(void *context, int item, int worker)
{
    const CaseBatch *batch = context;
    const DominationCase *one = &batch->cases[item];
    domination_run(batch->workers->tests[worker], one->matrix, one->among, batch->query, one->proof);
}

void test_workers_run(const TestWorkers *workers, const DominationCase *cases, int count,
                      DominationQuery query)
{
    pool_for(workers->pool, count, run_case, &(CaseBatch){workers, cases, query});
}

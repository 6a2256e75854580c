#include "base/pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/memory.h"

typedef struct {
    Pool *pool;
    pthread_t thread;
    int number;
} PoolWorker;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t started, finished;
    void (*task)(void *context, int worker); /* NULL tells the workers to leave */
    void *context;
    unsigned round;
    int size, busy;
    PoolWorker *workers;
};

static void *work(void *argument)
{
    PoolWorker *worker = argument;
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    for (unsigned done = 0;; done++) {
        while (pool->round == done)
            pthread_cond_wait(&pool->started, &pool->lock);
        if (!pool->task)
            break;
        pthread_mutex_unlock(&pool->lock);
        pool->task(pool->context, worker->number);
        pthread_mutex_lock(&pool->lock);
        if (--pool->busy == 0)
            pthread_cond_signal(&pool->finished);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

Pool *pool_new(int threads)
{
    Pool *pool = NEW(Pool, 1);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->started, NULL);
    pthread_cond_init(&pool->finished, NULL);
    pool->workers = NEW(PoolWorker, threads);
    for (pool->size = 1; pool->size < threads; pool->size++) {
        PoolWorker *worker = &pool->workers[pool->size];
        *worker = (PoolWorker){.pool = pool, .number = pool->size};
        if (pthread_create(&worker->thread, NULL, work, worker) != 0)
            break;
    }
    return pool;
}

int pool_size(const Pool *pool)
{
    return pool->size;
}

static void start_round(Pool *pool, void (*task)(void *context, int worker), void *context)
{
    pthread_mutex_lock(&pool->lock);
    pool->task = task;
    pool->context = context;
    pool->busy = pool->size - 1;
    pool->round++;
    pthread_cond_broadcast(&pool->started);
    pthread_mutex_unlock(&pool->lock);
}

/* Runs the task once on every worker, and waits for all. */
static void pool_each(Pool *pool, void (*task)(void *context, int worker), void *context)
{
    start_round(pool, task, context);
    task(context, 0);
    pthread_mutex_lock(&pool->lock);
    while (pool->busy)
        pthread_cond_wait(&pool->finished, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

typedef struct {
    void (*task)(void *context, int item, int worker);
    void *context;
    int count;
    atomic_int next;
} PoolLoop;

static void take_items(void *context, int worker)
{
    PoolLoop *loop = context;
    for (int item; (item = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->task(loop->context, item, worker);
}

void pool_for(Pool *pool, int count, void (*task)(void *context, int item, int worker), void *context)
{
    PoolLoop loop = {task, context, count, 0};
    if (count > 1)
        pool_each(pool, take_items, &loop);
    else
        take_items(&loop, 0);
}

void pool_free(Pool *pool)
{
    if (!pool)
        return;
    start_round(pool, NULL, NULL);
    for (int i = 1; i < pool->size; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->started);
    pthread_cond_destroy(&pool->finished);
    pthread_mutex_destroy(&pool->lock);
    free(pool->workers);
    free(pool);
}

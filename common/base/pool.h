/* A fixed team of threads. The caller is worker 0, and each worker stays the same thread. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

typedef struct Pool Pool;

/* Has fewer workers than asked for if the system gives no more. */
Pool *pool_new(int threads);
int pool_size(const Pool *pool);

/* Runs the task once for every item below `count`, on whichever worker is free, and waits for all. */
void pool_for(Pool *pool, int count, void (*task)(void *context, int item, int worker), void *context);

void pool_free(Pool *pool);

/* The processors that this process may run on. */
int processor_count(void);

#endif

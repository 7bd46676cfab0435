#include "decoder/input/pool.h"

#include <dciscope/dciscope.h>

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

#include "dsp/vector.h"

/* A cell decoder keeps its work arrays on the stack, and some C libraries give threads little. */
#define STACK_BYTES ((size_t)8 << 20)

struct dcs_pool {
    int most_workers;
    int n_workers;
    pthread_t workers[DCS_MAX_THREADS];

    pthread_mutex_t mutex; /* guards all below */
    pthread_cond_t offered;
    pthread_cond_t done;
    dcs_task_fn *task;
    void *context;
    int count;
    int next;
    int unfinished;
    bool closing;
};

static int usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

dcs_pool *dcs_pool_create(int threads)
{
    dcs_pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->most_workers = dcs_min(threads ? threads : usable_cores(), DCS_MAX_THREADS) - 1;
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->offered, NULL);
    pthread_cond_init(&pool->done, NULL);
    return pool;
}

void dcs_pool_destroy(dcs_pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->mutex);
    pool->closing = true;
    pthread_cond_broadcast(&pool->offered);
    pthread_mutex_unlock(&pool->mutex);
    for (int i = 0; i < pool->n_workers; i++)
        pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->done);
    pthread_cond_destroy(&pool->offered);
    pthread_mutex_destroy(&pool->mutex);
    free(pool);
}

int dcs_pool_threads(const dcs_pool *pool)
{
    return pool->n_workers + 1;
}

/* With the mutex held, which it gives up during each task. */
static void take_tasks(dcs_pool *pool)
{
    while (pool->next < pool->count) {
        const int index = pool->next++;
        pthread_mutex_unlock(&pool->mutex);
        pool->task(pool->context, index);
        pthread_mutex_lock(&pool->mutex);
        if (--pool->unfinished == 0)
            pthread_cond_signal(&pool->done);
    }
}

static void *work(void *context)
{
    dcs_pool *pool = context;
    pthread_mutex_lock(&pool->mutex);
    for (take_tasks(pool); !pool->closing; take_tasks(pool))
        pthread_cond_wait(&pool->offered, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

/* Workers block every signal: those are for the program's own threads. */
static void start_workers(dcs_pool *pool, int wanted)
{
    pthread_attr_t attributes;
    sigset_t all, before;
    sigfillset(&all);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (pool->n_workers < wanted &&
           pthread_create(&pool->workers[pool->n_workers], &attributes, work, pool) == 0)
        pool->n_workers++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (pool->n_workers < wanted)
        pool->most_workers = pool->n_workers;
}

void dcs_pool_run(dcs_pool *pool, dcs_task_fn *task, void *context, int count)
{
    const int wanted = dcs_min(count - 1, pool->most_workers);
    if (wanted <= 0) {
        for (int i = 0; i < count; i++)
            task(context, i);
        return;
    }
    if (pool->n_workers < wanted)
        start_workers(pool, wanted);
    pthread_mutex_lock(&pool->mutex);
    pool->task = task;
    pool->context = context;
    pool->count = pool->unfinished = count;
    pool->next = 0;
    pthread_cond_broadcast(&pool->offered);
    take_tasks(pool);
    while (pool->unfinished > 0)
        pthread_cond_wait(&pool->done, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
}

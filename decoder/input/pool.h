/* Threads that share out a list of tasks with their caller. */
#ifndef DCS_DECODER_INPUT_POOL_H
#define DCS_DECODER_INPUT_POOL_H

typedef struct dcs_pool dcs_pool;

/* `threads` counts the caller's; 0 is one for each core that the process may use. A thread starts
 * only once there is a task for it, and if it cannot, the others do its share. NULL without memory.
 */
dcs_pool *dcs_pool_create(int threads);
void dcs_pool_destroy(dcs_pool *pool);

/* The most threads that have had work. */
int dcs_pool_threads(const dcs_pool *pool);

typedef void dcs_task_fn(void *context, int index);

/* Runs the tasks from 0 to `count` - 1, starting them in that order, and waits for them all. Task 0
 * runs on the caller's thread. */
void dcs_pool_run(dcs_pool *pool, dcs_task_fn *task, void *context, int count);

#endif

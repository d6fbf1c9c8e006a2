#include "study/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "process.h"

enum {
    WINDOW = 4096,          /* how far the threads may run ahead of one slow piece */
    STACK_BYTES = 16 << 20, /* some systems give a thread far less than the main one */
};

typedef struct {
    job *run;
    const ordered_work *work;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    slong begun;
    slong taken;
    atomic_bool stopped;
    void *results[WINDOW];
} queue;

static int cancel_if_stopped(const char *stage, slong done, slong total, void *data)
{
    (void)stage, (void)done, (void)total;
    return ((queue *)data)->stopped;
}

static void *compute_piece(queue *q, slong index)
{
    mddim_context *ctx = mddim_context_new();
    mddim_context_set_progress(ctx, cancel_if_stopped, q);
    if (q->run->options.memory > 0)
        mddim_context_set_memory_limit(ctx, q->run->options.memory);
    void *result = q->work->compute(index, ctx, q->work->data);
    mddim_context_free(ctx);
    return result;
}

static void *worker(void *data)
{
    queue *q = data;
    pthread_mutex_lock(&q->lock);
    while (!q->stopped && q->begun < q->work->count) {
        if (q->begun - q->taken == WINDOW) {
            pthread_cond_wait(&q->changed, &q->lock);
            continue;
        }
        slong index = q->begun++;
        pthread_mutex_unlock(&q->lock);
        void *result = compute_piece(q, index);
        pthread_mutex_lock(&q->lock);
        q->results[index % WINDOW] = result;
        pthread_cond_broadcast(&q->changed);
    }
    pthread_mutex_unlock(&q->lock);
    flint_cleanup();
    return NULL;
}

/* Waits for the next result in order. NULL when there are no more. */
static void *next_result(queue *q)
{
    void *result = NULL;
    pthread_mutex_lock(&q->lock);
    if (q->taken < (q->stopped ? q->begun : q->work->count)) {
        void **slot = &q->results[q->taken % WINDOW];
        while (*slot == NULL)
            pthread_cond_wait(&q->changed, &q->lock);
        result = *slot;
        *slot = NULL;
        q->taken++;
    }
    pthread_cond_broadcast(&q->changed);
    pthread_mutex_unlock(&q->lock);
    return result;
}

static void take_results(queue *q)
{
    for (void *result = next_result(q); result != NULL; result = next_result(q)) {
        q->work->take(result, q->work->data);
        if (q->run->code != EXIT_DONE)
            q->stopped = true;
        else
            progress_show(q->work->stage, q->taken, q->work->count, &q->run->progress);
    }
    progress_clear(&q->run->progress);
}

/* Returns how many started. One is enough to finish the work. */
static slong start_workers(pthread_t *threads, slong wanted, queue *q)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    /* The workers inherit this mask, so no signal can end the program in the middle of a write. */
    sigset_t signals;
    process_hold_signals(&signals);
    slong started = 0;
    int error = 0;
    while (started < wanted &&
           (error = pthread_create(&threads[started], &attributes, worker, q)) == 0)
        started++;
    process_release_signals(&signals);
    pthread_attr_destroy(&attributes);
    if (started == 0)
        job_fail(q->run, EXIT_SYSTEM, "cannot start a thread: %s", strerror(error));
    return started;
}

bool run_in_order(job *run, const ordered_work *work)
{
    queue q = {.run = run, .work = work};
    pthread_mutex_init(&q.lock, NULL);
    pthread_cond_init(&q.changed, NULL);
    slong wanted = FLINT_MAX(1, FLINT_MIN(run->options.threads, work->count));
    pthread_t *threads = flint_malloc(wanted * sizeof *threads);

    slong started = start_workers(threads, wanted, &q);
    if (started > 0)
        take_results(&q);
    for (slong i = 0; i < started; i++)
        pthread_join(threads[i], NULL);

    flint_free(threads);
    pthread_cond_destroy(&q.changed);
    pthread_mutex_destroy(&q.lock);
    return run->code == EXIT_DONE;
}

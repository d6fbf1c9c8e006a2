/* Pieces of work on all threads, with their results taken in order. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>

#include "base/memory.h"
#include "base/parallel.h"

enum {
    WINDOW = 4096,                /* how far the threads may run ahead of one slow piece */
    POLL_NANOSECONDS = 100000000, /* between calls of the progress callback while waiting */
    SECOND_NANOSECONDS = 1000000000
};

typedef struct {
    const ordered_work *work;
    mddim_context *caller;
    pthread_mutex_t turn; /* held while a piece is begun; taken before `lock` */
    pthread_mutex_t lock; /* guards the counts and the results */
    pthread_cond_t changed;
    slong begun;
    slong taken;
    atomic_bool stopped;
    mddim_status status; /* only the calling thread touches it */
    void **results;
} queue;

static void stop_on_failure(queue *q, mddim_status status)
{
    if (status != MDDIM_OK && q->status == MDDIM_OK) {
        q->status = status;
        q->stopped = true;
    }
}

static int poll_on_helper(const char *stage, slong done, slong total, void *data)
{
    (void)stage, (void)done, (void)total;
    return ((queue *)data)->stopped;
}

static int poll_on_caller(const char *stage, slong done, slong total, void *data)
{
    (void)stage, (void)done, (void)total;
    queue *q = data;
    if (!q->stopped)
        stop_on_failure(q, context_progress(q->caller, q->work->stage, q->taken, q->work->count));
    return q->stopped;
}

/* Call with the lock held. */
static bool has_room(const queue *q)
{
    return !q->stopped && q->begun < FLINT_MIN(q->work->count, q->taken + WINDOW);
}

/* False if no piece can be begun now. */
static bool work_on_next(queue *q, mddim_progress poll)
{
    pthread_mutex_lock(&q->turn);
    pthread_mutex_lock(&q->lock);
    slong index = has_room(q) ? q->begun++ : -1;
    pthread_mutex_unlock(&q->lock);
    if (index < 0) {
        pthread_mutex_unlock(&q->turn);
        return false;
    }
    mddim_context *own = context_new();
    own->progress = poll;
    own->progress_data = q;
    own->memory_limit = q->caller->memory_limit;
    void *piece = q->work->begin(index, q->work->data, own);
    pthread_mutex_unlock(&q->turn);
    q->work->finish(piece, q->work->data, own);
    context_free(own);

    pthread_mutex_lock(&q->lock);
    q->results[index % WINDOW] = piece;
    pthread_cond_broadcast(&q->changed);
    pthread_mutex_unlock(&q->lock);
    return true;
}

static void help(void *data)
{
    queue *q = data;
    for (bool goes_on = true; goes_on;) {
        work_on_next(q, poll_on_helper);
        pthread_mutex_lock(&q->lock);
        while (!q->stopped && q->begun < q->work->count && !has_room(q))
            pthread_cond_wait(&q->changed, &q->lock);
        goes_on = has_room(q);
        pthread_mutex_unlock(&q->lock);
    }
}

/* The next result in order, or NULL if it is not ready, even after a short wait if `waits`. */
static void *next_result(queue *q, bool waits)
{
    pthread_mutex_lock(&q->lock);
    void **slot = &q->results[q->taken % WINDOW];
    if (*slot == NULL && waits) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / SECOND_NANOSECONDS;
        until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % SECOND_NANOSECONDS;
        pthread_cond_timedwait(&q->changed, &q->lock, &until);
    }
    void *piece = *slot;
    *slot = NULL;
    q->taken += piece != NULL;
    pthread_cond_broadcast(&q->changed);
    pthread_mutex_unlock(&q->lock);
    return piece;
}

/* The calling thread takes what is ready, and otherwise works like the rest. */
static void lead(void *data)
{
    queue *q = data;
    while (q->taken < q->work->count && !poll_on_caller(NULL, 0, 0, q)) {
        void *piece = next_result(q, false);
        if (piece == NULL && !work_on_next(q, poll_on_caller))
            piece = next_result(q, true);
        if (piece != NULL) {
            stop_on_failure(q, q->work->take(piece, q->work->data, q->caller));
            q->work->release(piece);
        }
    }
    pthread_mutex_lock(&q->lock);
    pthread_cond_broadcast(&q->changed);
    pthread_mutex_unlock(&q->lock);
}

mddim_status ordered_run(const ordered_work *work, mddim_context *ctx)
{
    queue q = {.work = work, .caller = ctx, .results = array_new(WINDOW, sizeof(void *))};
    pthread_mutex_init(&q.turn, NULL);
    pthread_mutex_init(&q.lock, NULL);
    pthread_cond_init(&q.changed, NULL);

    parallel_run(lead, help, &q, work->count);

    for (slong i = q.taken; i < q.begun; i++)
        work->release(q.results[i % WINDOW]);
    flint_free((void *)q.results);
    pthread_cond_destroy(&q.changed);
    pthread_mutex_destroy(&q.lock);
    pthread_mutex_destroy(&q.turn);
    return q.status;
}

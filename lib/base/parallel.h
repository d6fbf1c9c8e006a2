/* Work on several threads: those of FLINT's pool, unless the calling thread has its own. */
#ifndef MDDIM_BASE_PARALLEL_H
#define MDDIM_BASE_PARALLEL_H

#include "base/flint.h"

/* Calls task(data, i) for each i < count, in any order. Other threads join in if `nanoseconds`,
 * a guess at the whole time, is worth waking them for. */
void parallel_for(void (*task)(void *data, slong i), void *data, slong count, double nanoseconds);
/* Calls lead(data) on this thread, beside help(data) on each idle thread, up to `threads` in all.
 */
void parallel_run(void (*lead)(void *data), void (*help)(void *data), void *data, slong threads);
/* This is behind mddim_use_own_threads. */
void parallel_use_own_threads(slong threads);

#endif

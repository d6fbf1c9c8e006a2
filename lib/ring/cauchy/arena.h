/* Arrays of residues, all of one length, on huge pages where the system has them. On small pages,
 * the faults on a fresh cache can cost more than all the arithmetic. */
#ifndef MDDIM_RING_CAUCHY_ARENA_H
#define MDDIM_RING_CAUCHY_ARENA_H

#include <pthread.h>

#include "ring/cauchy/primes.h"

typedef struct {
    pthread_mutex_t lock;
    slong length;
    slong issued; /* arrays ever handed out, which is the most that were in use at once */
    slong peak;   /* the most that were in use at a call of arena_record_peak */
    void **chunks;
    slong chunk_count;
    residues *fresh; /* the untouched end of the last chunk */
    slong fresh_count;
    residues **returned;
    slong returned_count;
} arena;

void arena_init(arena *a, slong length);
/* Frees every array. */
void arena_clear(arena *a);
/* These two may be called from several threads. */
residues *arena_take(arena *a);
void arena_return(arena *a, residues *array);
/* Call it while no thread is at work. Arrays that come and go between two calls are not counted,
 * since their number depends on the threads. */
void arena_record_peak(arena *a);
size_t arena_bytes(const arena *a);

#endif

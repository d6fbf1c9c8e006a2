#define _DEFAULT_SOURCE /* for madvise */

#include "ring/cauchy/arena.h"

#include <sys/mman.h>

#include "base/memory.h"

enum {
    FIRST_CHUNK = 128 << 10, /* bytes; enough for a small problem */
    HUGE_PAGE = 2 << 20,
    LATER_CHUNK = 8 * HUGE_PAGE
};

void arena_init(arena *a, slong length)
{
    *a = (arena){.length = length};
    pthread_mutex_init(&a->lock, NULL);
}

void arena_clear(arena *a)
{
    for (slong i = 0; i < a->chunk_count; i++)
        flint_free(a->chunks[i]);
    flint_free(a->chunks);
    flint_free(a->returned);
    pthread_mutex_destroy(&a->lock);
}

static void add_chunk(arena *a)
{
    size_t array_bytes = a->length * sizeof(residues);
    size_t bytes = FLINT_MAX(array_bytes, a->chunk_count == 0 ? FIRST_CHUNK : LATER_CHUNK);
    size_t alignment = bytes < HUGE_PAGE ? sizeof(residues) : HUGE_PAGE;
    char *chunk = flint_malloc(bytes + alignment);
    a->chunks = array_grow(a->chunks, a->chunk_count, sizeof *a->chunks);
    a->chunks[a->chunk_count++] = chunk;
    a->fresh = (residues *)(chunk + alignment - (uintptr_t)chunk % alignment);
    a->fresh_count = (slong)(bytes / array_bytes);
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(a->fresh, bytes, MADV_HUGEPAGE);
#endif
}

residues *arena_take(arena *a)
{
    pthread_mutex_lock(&a->lock);
    residues *array;
    if (a->returned_count > 0) {
        array = a->returned[--a->returned_count];
    } else {
        if (a->fresh_count == 0)
            add_chunk(a);
        array = a->fresh;
        a->fresh += a->length;
        a->fresh_count--;
        a->returned = array_grow(a->returned, a->issued++, sizeof(residues *));
    }
    pthread_mutex_unlock(&a->lock);
    return array;
}

void arena_return(arena *a, residues *array)
{
    pthread_mutex_lock(&a->lock);
    a->returned[a->returned_count++] = array;
    pthread_mutex_unlock(&a->lock);
}

void arena_record_peak(arena *a)
{
    a->peak = FLINT_MAX(a->peak, a->issued - a->returned_count);
}

size_t arena_bytes(const arena *a)
{
    return a->peak * a->length * sizeof(residues);
}

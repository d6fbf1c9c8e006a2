#define _DEFAULT_SOURCE /* for madvise */

#include "ring/ball/pool.h"

#include <sys/mman.h>

#include "base/memory.h"

enum {
    FIRST_CHUNK = 128 << 10, /* bytes; enough for a small problem */
    HUGE_PAGE = 2 << 20,
    LATER_CHUNK = 8 * HUGE_PAGE
};

void pool_init(pool *p, slong length)
{
    *p = (pool){.length = length};
    pthread_mutex_init(&p->lock, NULL);
}

void pool_clear(pool *p)
{
    for (slong i = 0; i < p->chunk_count; i++)
        flint_free(p->chunks[i]);
    flint_free(p->chunks);
    flint_free(p->returned);
    pthread_mutex_destroy(&p->lock);
}

static void add_chunk(pool *p)
{
    size_t array_bytes = p->length * sizeof(residues);
    size_t bytes = FLINT_MAX(array_bytes, p->chunk_count == 0 ? FIRST_CHUNK : LATER_CHUNK);
    size_t alignment = bytes < HUGE_PAGE ? sizeof(residues) : HUGE_PAGE;
    char *chunk = flint_malloc(bytes + alignment);
    p->chunks = array_grow(p->chunks, p->chunk_count, sizeof *p->chunks);
    p->chunks[p->chunk_count++] = chunk;
    p->fresh = (residues *)(chunk + alignment - (uintptr_t)chunk % alignment);
    p->fresh_count = (slong)(bytes / array_bytes);
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(p->fresh, bytes, MADV_HUGEPAGE);
#endif
}

residues *pool_take(pool *p)
{
    pthread_mutex_lock(&p->lock);
    residues *array;
    if (p->returned_count > 0) {
        array = p->returned[--p->returned_count];
    } else {
        if (p->fresh_count == 0)
            add_chunk(p);
        array = p->fresh;
        p->fresh += p->length;
        p->fresh_count--;
        p->returned = array_grow(p->returned, p->issued++, sizeof(residues *));
    }
    pthread_mutex_unlock(&p->lock);
    return array;
}

void pool_return(pool *p, residues *array)
{
    pthread_mutex_lock(&p->lock);
    p->returned[p->returned_count++] = array;
    pthread_mutex_unlock(&p->lock);
}

size_t pool_bytes(const pool *p)
{
    return p->issued * p->length * sizeof(residues);
}

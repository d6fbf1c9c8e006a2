/* Arrays from FLINT's allocator, which fails on a size of zero. Free them with flint_free. */
#ifndef MDDIM_BASE_MEMORY_H
#define MDDIM_BASE_MEMORY_H

#include "base/flint.h"

/* `count` zeroed items. */
static inline void *array_new(slong count, size_t item_size)
{
    return flint_calloc(count > 0 ? count : 1, item_size);
}

/* Makes room for item number `count` in an array that is NULL or has only grown this way. */
static inline void *array_grow(void *items, slong count, size_t item_size)
{
    if (items != NULL && (count & (count - 1)) != 0)
        return items;
    return flint_realloc(items, (count > 0 ? 2 * count : 1) * item_size);
}

#endif

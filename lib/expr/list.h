/* A growing list of expressions. Start from {0}. */
#ifndef MDDIM_EXPR_LIST_H
#define MDDIM_EXPR_LIST_H

#include "base/memory.h"
#include "expr/expr.h"

typedef struct {
    const expr **items;
    slong count;
} expr_list;

static inline void list_append(expr_list *list, const expr *e)
{
    list->items = (const expr **)array_grow((void *)list->items, list->count, sizeof *list->items);
    list->items[list->count++] = e;
}

/* The position of e, or -1. */
static inline slong list_position(const expr_list *list, const expr *e)
{
    for (slong i = 0; i < list->count; i++)
        if (list->items[i] == e)
            return i;
    return -1;
}

/* The position of e, which is appended if it is new. */
static inline slong list_index(expr_list *list, const expr *e)
{
    slong position = list_position(list, e);
    if (position < 0)
        list_append(list, e);
    return position < 0 ? list->count - 1 : position;
}

static inline void list_clear(expr_list *list)
{
    flint_free((void *)list->items);
}

#endif

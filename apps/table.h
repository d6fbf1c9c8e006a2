/* Text in aligned columns. */
#ifndef MDDIM_APPS_TABLE_H
#define MDDIM_APPS_TABLE_H

#include "mddim.h"

/* Start from {.columns = n}. */
typedef struct {
    slong columns;
    slong count;
    char **cells;
} table;

/* Appends a cell, row by row, and takes over the string, which is from flint_malloc. */
void table_add(table *t, char *cell);
/* Prints on standard output, sanitised, with `indent` before each row. */
void table_print(const table *t, const char *indent);
void table_clear(table *t);

#endif

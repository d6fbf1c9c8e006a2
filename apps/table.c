#include "table.h"

#include "words.h"

enum {
    GAP = 2
};

void table_add(table *t, char *cell)
{
    if (t->count % t->columns == 0)
        t->cells = flint_realloc(t->cells, (t->count + t->columns) * sizeof *t->cells);
    t->cells[t->count++] = cell;
}

void table_print(const table *t, const char *indent)
{
    slong *widths = flint_calloc(t->columns, sizeof *widths);
    for (slong i = 0; i < t->count; i++)
        widths[i % t->columns] = FLINT_MAX(widths[i % t->columns], text_width(t->cells[i]));

    slong owed = 0; /* spaces wait for a cell, so that no line ends in them */
    for (slong i = 0; i < t->count; i++) {
        slong column = i % t->columns;
        if (column == 0) {
            fputs(indent, stdout);
            owed = 0;
        }
        if (t->cells[i][0] != '\0') {
            print_safely(stdout, "%*s%s", (int)owed, "", t->cells[i]);
            owed = 0;
        }
        owed += widths[column] + GAP - text_width(t->cells[i]);
        if (column == t->columns - 1 || i == t->count - 1)
            putchar('\n');
    }
    flint_free(widths);
}

void table_clear(table *t)
{
    for (slong i = 0; i < t->count; i++)
        flint_free(t->cells[i]);
    flint_free(t->cells);
    *t = (table){.columns = t->columns};
}

#include <stdio.h>
#include <string.h>

#include "support.h"

static const char *read_field(char *field, size_t size, const char *line)
{
    size_t length = strcspn(line, "\t\n");
    ck_assert_uint_lt(length, size);
    memcpy(field, line, length);
    field[length] = '\0';
    return line + length + (line[length] == '\t');
}

int reference_row(reference *row, slong i)
{
    FILE *file = fopen(SOURCE_ROOT "/tests/reference-values.tsv", "r");
    ck_assert_ptr_nonnull(file);
    char line[1024];
    int found = 1;
    for (slong read = 0; found && read <= i + 1; read++) /* the first line is the header */
        found = fgets(line, sizeof line, file) != NULL;
    ck_assert_int_eq(fclose(file), 0);
    if (found) {
        const char *rest = read_field(row->problem, sizeof row->problem, line);
        rest = read_field(row->settings, sizeof row->settings, rest);
        rest = read_field(row->order, sizeof row->order, rest);
        rest = read_field(row->quantity, sizeof row->quantity, rest);
        read_field(row->value, sizeof row->value, rest);
    }
    return found;
}

reference reference_true(const char *problem, const char *settings, const char *quantity)
{
    reference row = {0};
    for (slong i = 0; reference_row(&row, i); i++)
        if (strcmp(row.problem, problem) == 0 && strcmp(row.settings, settings) == 0 &&
            strcmp(row.order, "true") == 0 && strcmp(row.quantity, quantity) == 0)
            return row;
    ck_abort_msg("no true value for %s %s", problem, quantity);
    return row;
}

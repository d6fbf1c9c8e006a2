/* Comparing ASCII names, whatever the locale. */

#include <string.h>

#include "problem/read/scan.h"

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool same_word(const char *a, const char *b)
{
    for (; *a != '\0' && lower(*a) == lower(*b); a++)
        b++;
    return *a == '\0' && *b == '\0';
}

/* The fewest letters to add, drop, change or swap with a neighbour. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int rows[3][LIMIT_NAME_LENGTH + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3];
        for (int j = 0; j <= b_length; j++) {
            row[j] = i + j;
            if (i == 0 || j == 0)
                continue;
            int changed = above[j - 1] + (lower(a[i - 1]) != lower(b[j - 1]));
            row[j] = FLINT_MIN(changed, FLINT_MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = FLINT_MIN(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_consider(suggestion *s, const char *known)
{
    int typed_length = (int)strnlen(s->typed, LIMIT_NAME_LENGTH);
    int known_length = (int)strnlen(known, LIMIT_NAME_LENGTH);
    int distance = edit_distance(s->typed, typed_length, known, known_length);
    int allowed = FLINT_MIN(typed_length, known_length) > 1 ? 1 + typed_length / 6 : 0;
    if (distance <= allowed && (s->nearest == NULL || distance < s->distance)) {
        s->nearest = known;
        s->distance = distance;
    }
}

/* Gauss-Jordan elimination over any ring, with pivots that are proved not to be zero. */
#ifndef MDDIM_SERIES_MATRIX_H
#define MDDIM_SERIES_MATRIX_H

#include "ring/ring.h"

typedef struct {
    slong rows;
    slong columns;
    scalar *entries;
    slong rank;        /* the leading columns that have been eliminated */
    slong *pivot_rows; /* one for each of those */
    bool *is_pivot;    /* for each row */
    ring *ring;
} matrix;

void matrix_init(matrix *m, slong rows, slong columns, ring *r);
void matrix_clear(matrix *m);

static inline scalar *matrix_entry(const matrix *m, slong row, slong column)
{
    return m->entries + row * m->columns + column;
}

/* Eliminates the first `count` columns in turn, with pivots in the first `preferred` rows where it
 * can. IS_NONZERO if all had one; else what is known of the rest of column `rank`. */
zero_test matrix_eliminate(matrix *m, slong count, slong preferred);
/* Whether the column is zero outside the pivot rows. */
zero_test matrix_remainder(const matrix *m, slong column);

#endif

/* Dense linear algebra in double precision, from LAPACK. No bound rests on it. */
#ifndef MDDIM_BASE_DENSE_H
#define MDDIM_BASE_DENSE_H

#include <stdbool.h>

#include "base/flint.h"

typedef struct {
    slong rows;
    slong columns;
    double *entries; /* filled by rows; elimination moves them, and stores them by columns */
    double *scales;  /* the power of two that multiplied each row */
    int *pivots;
    slong eliminated; /* the columns that have a pivot */
} dense_matrix;

/* A matrix of zeros. */
void dense_matrix_init(dense_matrix *m, slong rows, slong columns);
void dense_matrix_clear(dense_matrix *m);

static inline double *dense_row(const dense_matrix *m, slong row)
{
    return m->entries + row * m->columns;
}

/* An entry after elimination. */
static inline double dense_reduced(const dense_matrix *m, slong row, slong column)
{
    return m->entries[column * m->rows + row];
}

/* Replaces a square matrix by its LU factors, with rows equilibrated and partial pivoting. False
 * if it is singular or not finite. */
bool dense_lu(dense_matrix *m);
/* Replaces a right side by the solution. */
void dense_lu_solve(const dense_matrix *m, double *vector);

/* The same in steps, for a block of a larger system. The first `count` columns are eliminated, and
 * the rows from `count` on are left with the Schur complement. */
bool dense_eliminate(dense_matrix *m, slong count);
/* The sign of the determinant of the block that was eliminated. */
int dense_determinant_sign(const dense_matrix *m);
/* Does to a right side what was done to the rows. */
void dense_forward(const dense_matrix *m, double *vector);
/* On entry the first `eliminated` entries are from dense_forward, and the others are the values of
 * their columns' unknowns. On return the first are values too. */
void dense_backward(const dense_matrix *m, double *vector);

/* out = a b, all stored by rows, where a has `inner` columns. No size may be 0. */
void dense_multiply(double *out, const double *a, const double *b, slong rows, slong inner,
                    slong columns);
/* Replaces a positive definite matrix by its unit eigenvectors, one a row. Small eigenvalues of a
 * graded matrix keep their relative accuracy. If it fails, the eigenvalues are NaN. */
void dense_positive_eigenvectors(double *a, double *eigenvalues, slong size);

/* The sum of a_i b_i. Most are so short that a call of the BLAS would cost more than the sum. */
static inline double dense_inner(const double *a, const double *b, slong length)
{
    double sums[4] = {0};
    slong i = 0;
    for (; i + 4 <= length; i += 4)
        for (slong k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < length; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

#endif

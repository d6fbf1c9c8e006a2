#include "proof/search/rectangle/rectangle.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
    MAX_KRYLOV = 150
};

/* Unrolled, so that a compiler can use vector instructions. */
static void add_multiple(double *restrict y, const double *restrict x, double factor, slong length)
{
    slong i = 0;
    for (; i + 4 <= length; i += 4)
        for (int k = 0; k < 4; k++)
            y[i + k] += factor * x[i + k];
    for (; i < length; i++)
        y[i] += factor * x[i];
}

static void scale(double *x, double factor, slong length)
{
    for (slong i = 0; i < length; i++)
        x[i] *= factor;
}

/* An orthonormal Krylov basis, and its least-squares problem made triangular by rotations. */
typedef struct {
    double *basis[MAX_KRYLOV + 1];
    double columns[MAX_KRYLOV][MAX_KRYLOV + 1];
    double cosines[MAX_KRYLOV];
    double sines[MAX_KRYLOV];
    double right[MAX_KRYLOV + 1];
} krylov;

/* Takes in basis[k + 1] = A basis[k]. */
static void krylov_extend(krylov *space, slong k, slong length)
{
    double *next = space->basis[k + 1], *h = space->columns[k];
    for (slong i = 0; i <= k; i++) {
        h[i] = dense_inner(next, space->basis[i], length);
        add_multiple(next, space->basis[i], -h[i], length);
    }
    h[k + 1] = sqrt(dense_inner(next, next, length));
    if (h[k + 1] > 0)
        scale(next, 1 / h[k + 1], length);
    for (slong i = 0; i < k; i++) {
        double kept = h[i];
        h[i] = space->cosines[i] * kept + space->sines[i] * h[i + 1];
        h[i + 1] = space->cosines[i] * h[i + 1] - space->sines[i] * kept;
    }
    double norm = hypot(h[k], h[k + 1]);
    norm = norm > 0 ? norm : NAN;
    space->cosines[k] = h[k] / norm;
    space->sines[k] = h[k + 1] / norm;
    h[k] = norm;
    space->right[k + 1] = -space->sines[k] * space->right[k];
    space->right[k] *= space->cosines[k];
}

bool iterative_solve(double *b, slong length, iterative_operator apply, const void *data,
                     double tolerance)
{
    double norm = sqrt(dense_inner(b, b, length));
    if (norm == 0)
        return true;
    krylov *space = array_new(1, sizeof *space);
    space->basis[0] = array_new(length, sizeof(double));
    add_multiple(space->basis[0], b, 1 / norm, length);
    space->right[0] = norm;
    slong size = 0;
    for (; size < MAX_KRYLOV && fabs(space->right[size]) > tolerance * norm; size++) {
        space->basis[size + 1] = array_new(length, sizeof(double));
        apply(space->basis[size + 1], space->basis[size], data);
        krylov_extend(space, size, length);
    }
    bool solved = isfinite(norm) && fabs(space->right[size]) <= tolerance * norm;
    memset(b, 0, length * sizeof *b);
    for (slong k = size - 1; k >= 0; k--) {
        double weight = space->right[k] / space->columns[k][k];
        add_multiple(space->right, space->columns[k], -weight, k);
        add_multiple(b, space->basis[k], weight, length);
    }
    for (slong k = 0; k <= size; k++)
        flint_free(space->basis[k]);
    flint_free(space);
    return solved;
}

/* docs/theory/proofs-rectangle.md, Lemma 3. */
#include "proof/check/rectangle/theorem.h"

#include <math.h>

#include "base/memory.h"
#include "expr/expr.h"

static const double PI = 3.141592653589793;

double cosine_modes_lowest(double stretch)
{
    return PI * PI * (stretch + 1 / stretch) / 4;
}

double cosine_modes_estimate(double stretch, double cutoff)
{
    return fmax(cutoff / (4 * PI), sqrt(cutoff * fmax(stretch, 1 / stretch)) / PI);
}

/* pi^2 (k (i + 1/2)^2 + (j + 1/2)^2 / k) */
static void eigenvalue(arb_t value, const arb_t stretch, slong i, slong j, slong prec)
{
    arb_t pi;
    arb_init(pi);
    arb_ui_div(value, (2 * j + 1) * (2 * j + 1), stretch, prec);
    arb_addmul_ui(value, stretch, (2 * i + 1) * (2 * i + 1), prec);
    arb_const_pi(pi, prec);
    arb_mul(value, value, pi, prec);
    arb_mul(value, value, pi, prec);
    arb_mul_2exp_si(value, value, -2);
    arb_clear(pi);
}

/* (1 / (k I^2) + k / J^2) / (8 pi^3) bounds the sum of 1 / eigenvalue^2 over i >= I or j >= J. */
static void bound_outside(mag_t sum, const slong extent[2], const arb_t stretch, slong prec)
{
    arb_t total, term;
    arb_init(total);
    arb_init(term);
    arb_mul_ui(total, stretch, extent[0] * extent[0], prec);
    arb_inv(total, total, prec);
    arb_div_ui(term, stretch, extent[1] * extent[1], prec);
    arb_add(total, total, term, prec);
    arb_const_pi(term, prec);
    arb_mul_2exp_si(term, term, 1);
    arb_pow_ui(term, term, 3, prec);
    arb_div(total, total, term, prec);
    arb_get_mag(sum, total);
    arb_clear(total);
    arb_clear(term);
}

static void add_to_tail(cosine_modes *modes, const arb_t value)
{
    mag_t inverse;
    mag_init(inverse);
    arb_get_mag_lower(inverse, value);
    mag_inv(inverse, inverse);
    mag_max(modes->tail_inverse, modes->tail_inverse, inverse);
    mag_addmul(modes->tail_maximum, inverse, inverse);
    mag_clear(inverse);
}

void cosine_modes_init(cosine_modes *modes, const arb_t stretch, double cutoff, slong prec)
{
    double k = approx_of_ball(stretch);
    slong rows = (slong)(sqrt(cutoff / k) / PI) + 2, columns = (slong)(sqrt(cutoff * k) / PI) + 2;
    *modes = (cosine_modes){.extent = {rows, columns},
                            .indices = array_new(rows * columns, sizeof *modes->indices),
                            .eigenvalues = _arb_vec_init(rows * columns)};
    mag_init(modes->tail_inverse);
    mag_init(modes->tail_maximum);
    bound_outside(modes->tail_maximum, modes->extent, stretch, prec);
    for (slong i = 0; i < rows; i++)
        for (slong j = 0; j < columns; j++) {
            arb_ptr value = modes->eigenvalues + modes->count;
            eigenvalue(value, stretch, i, j, prec);
            /* The last row and column are in the tail, so nothing beyond them is lower. */
            if (i == rows - 1 || j == columns - 1 || approx_of_ball(value) >= cutoff) {
                add_to_tail(modes, value);
            } else {
                modes->indices[modes->count][0] = i;
                modes->indices[modes->count++][1] = j;
            }
        }
    mag_sqrt(modes->tail_maximum, modes->tail_maximum);
}

void cosine_modes_clear(cosine_modes *modes)
{
    flint_free(modes->indices);
    _arb_vec_clear(modes->eigenvalues, modes->extent[0] * modes->extent[1]);
    mag_clear(modes->tail_inverse);
    mag_clear(modes->tail_maximum);
}

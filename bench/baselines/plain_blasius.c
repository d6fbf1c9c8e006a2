/* Baseline: the Blasius recurrence written directly on arb_poly, one product per Cauchy term.
 * Polynomials are in t = 1/(1+z). Usage: plain_blasius ORDER BITS */
#include <stdio.h>
#include <stdlib.h>

#include "base/flint.h"

/* d/dz = -t^2 d/dt */
static void derive(arb_poly_t out, const arb_poly_t in, slong prec)
{
    arb_poly_derivative(out, in, prec);
    arb_poly_shift_left(out, out, 2);
    arb_poly_neg(out, out);
}

static void scale(arb_poly_t p, slong num, slong den, slong prec)
{
    for (slong i = 0; i < p->length; i++) {
        arb_mul_si(p->coeffs + i, p->coeffs + i, num, prec);
        arb_div_si(p->coeffs + i, p->coeffs + i, den, prec);
    }
}

/* t^n -> t^n / (m^3 + (pi/3) m^2 + (pi/30) m + 1/(3 pi)), m = -n */
static void inverse_mapping(arb_poly_t p, slong prec)
{
    arb_t pi, a0, d;
    arb_init(pi), arb_init(a0), arb_init(d);
    arb_const_pi(pi, prec);
    arb_mul_si(a0, pi, 3, prec);
    arb_inv(a0, a0, prec);
    for (slong n = 2; n < p->length; n++) {
        arb_mul_si(d, pi, 10 * n * n - n, prec);
        arb_div_si(d, d, 30, prec);
        arb_sub_si(d, d, n * n * n, prec);
        arb_add(d, d, a0, prec);
        arb_div(p->coeffs + n, p->coeffs + n, d, prec);
    }
    arb_clear(pi), arb_clear(a0), arb_clear(d);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    slong order = strtol(argv[1], NULL, 10), prec = strtol(argv[2], NULL, 10);
    arb_poly_struct *f = malloc((order + 1) * sizeof *f), *f2 = malloc((order + 1) * sizeof *f2);
    arb_poly_t delta, tmp;
    arb_t one, value, slope, shear;
    arb_poly_init(delta), arb_poly_init(tmp);
    arb_init(one), arb_init(value), arb_init(slope), arb_init(shear);
    arb_one(one);

    for (slong m = 0; m <= order; m++) {
        arb_poly_init(f + m), arb_poly_init(f2 + m);
        if (m == 0) {
            arb_poly_set_coeff_si(f, 0, -3);
            arb_poly_set_coeff_si(f, 1, 3);
        } else {
            arb_poly_zero(delta);
            for (slong j = 0; j < m; j++) {
                arb_poly_mul(tmp, f + m - 1 - j, f2 + j, prec);
                arb_poly_add(delta, delta, tmp, prec);
            }
            scale(delta, 3, 2, prec);
            arb_poly_shift_right(tmp, f2 + m - 1, 1);
            arb_poly_sub(tmp, tmp, f2 + m - 1, prec);
            scale(tmp, 9, 2, prec);
            arb_poly_add(delta, delta, tmp, prec);
            derive(tmp, f2 + m - 1, prec);
            arb_poly_add(delta, delta, tmp, prec);
            inverse_mapping(delta, prec);
            scale(delta, -9, 5, prec);
            if (m > 1)
                arb_poly_add(delta, delta, f + m - 1, prec);
            arb_zero(delta->coeffs), arb_zero(delta->coeffs + 1);
            arb_poly_evaluate2(value, slope, delta, one, prec);
            arb_neg(delta->coeffs + 1, slope);
            arb_sub(delta->coeffs, slope, value, prec);
            arb_poly_swap(f + m, delta);
        }
        derive(tmp, f + m, prec);
        derive(f2 + m, tmp, prec);
        arb_poly_evaluate(value, f2 + m, one, prec);
        arb_add(shear, shear, value, prec);
    }
    arb_div_si(shear, shear, 9, prec);
    arb_printn(shear, 40, 0);
    printf("\nbits lost: %ld\n", prec - arb_rel_accuracy_bits(shear));
    free(f), free(f2);
    return 0;
}

/* Baseline: the recurrence of gelfand.mddim written directly on arb_poly, one product per Cauchy
 * term. With u = 1 + w and mu = e lambda, the equation is w_xx + w_yy + mu exp(w) = 0. Entry (i, j)
 * of a term is the coefficient of x^2i y^2j. Usage: plain_gelfand ORDER BITS */
#include <stdio.h>
#include <stdlib.h>

#include "base/flint.h"

#define AT arb_mat_entry

/* Kronecker substitution: x^2i y^2j becomes t^(i stride + j). */
static void pack(arb_poly_t p, const arb_mat_t term, slong stride)
{
    arb_poly_zero(p);
    for (slong i = arb_mat_nrows(term) - 1; i >= 0; i--)
        for (slong j = arb_mat_ncols(term) - 1; j >= 0; j--)
            arb_poly_set_coeff_arb(p, i * stride + j, AT(term, i, j));
}

/* Term k > 0 of exp(w): the sum of n w_n exp(w)_(k-n), over k. */
static void exponential(arb_mat_struct *growth, const arb_mat_struct *w, slong k, slong prec)
{
    arb_poly_t a, b, product;
    arb_poly_init(a), arb_poly_init(b), arb_poly_init(product);
    for (slong n = 1; n <= k; n++) {
        pack(a, w + n, k + 1);
        pack(b, growth + k - n, k + 1);
        arb_poly_mul(product, a, b, prec);
        for (slong t = 0; t < product->length; t++)
            arb_addmul_si(AT(growth + k, t / (k + 1), t % (k + 1)), product->coeffs + t, n, prec);
    }
    arb_mat_scalar_div_si(growth + k, growth + k, k, prec);
    arb_poly_clear(a), arb_poly_clear(b), arb_poly_clear(product);
}

/* Term k of the equation, but for mu_k. */
static void residual(arb_mat_t delta, const arb_mat_t w, const arb_mat_struct *growth,
                     arb_srcptr mu, slong k, slong prec)
{
    for (slong i = 1; i <= k; i++) {
        for (slong j = 0; j <= k; j++) {
            arb_addmul_si(AT(delta, i - 1, j), AT(w, i, j), 2 * i * (2 * i - 1), prec);
            arb_addmul_si(AT(delta, j, i - 1), AT(w, j, i), 2 * i * (2 * i - 1), prec);
        }
    }
    for (slong n = 1; n <= k; n++)
        for (slong i = 0; i <= n; i++)
            _arb_vec_scalar_addmul(AT(delta, i, 0), AT(growth + n, i, 0), n + 1, mu + k - n, prec);
}

/* Sets w[k + 1] to c0 J delta, less the blend of its edges, plus w[k] and the boundary's share.
 * Chooses mu_k so that the result vanishes at the origin. */
static void next_term(arb_mat_struct *w, arb_t mu, const arb_mat_t delta, arb_srcptr factors,
                      slong k, slong prec)
{
    arb_mat_struct *next = w + k + 1;
    arb_t t, origin;
    arb_init(t), arb_init(origin);
    /* With c1 = -3/4, the boundary values of the terms are 0, -3/4, -3/16, -3/64, ... */
    arb_set_si(origin, k == 0 ? -3 : 9);
    arb_mul_2exp_si(origin, origin, -2 * (k + 1));
    for (slong i = k; i >= 0; i--) {
        for (slong j = k; j >= 0; j--) {
            arb_ptr entry = AT(next, i + 1, j + 1);
            arb_mul(t, factors + i, factors + j, prec);
            if (i == 0 && j == 0) {
                arb_neg(entry, origin);
                arb_div(mu, entry, t, prec);
                arb_sub(mu, mu, AT(delta, 0, 0), prec);
            } else {
                arb_mul(entry, AT(delta, i, j), t, prec);
                arb_add(origin, origin, entry, prec);
            }
            arb_sub(AT(next, i + 1, 0), AT(next, i + 1, 0), entry, prec);
            arb_sub(AT(next, 0, j + 1), AT(next, 0, j + 1), entry, prec);
        }
    }
    for (slong i = 0; i <= k; i++)
        _arb_vec_add(AT(next, i, 0), AT(next, i, 0), AT(w + k, i, 0), k + 1, prec);
    arb_clear(t), arb_clear(origin);
}

/* sqrt(c0) / (m^2 + pi m + pi / 2) for m = 0, 2, 4, ..., with c0 = 3/4. */
static arb_ptr mapping_factors(slong count, slong prec)
{
    arb_ptr factors = _arb_vec_init(count);
    arb_t root;
    arb_init(root);
    arb_sqrt_ui(root, 3, prec);
    for (slong i = 0; i < count; i++) {
        arb_const_pi(factors + i, prec);
        arb_mul_si(factors + i, factors + i, 4 * i + 1, prec);
        arb_add_si(factors + i, factors + i, 8 * i * i, prec);
        arb_div(factors + i, root, factors + i, prec);
    }
    arb_clear(root);
    return factors;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    slong order = strtol(argv[1], NULL, 10), prec = strtol(argv[2], NULL, 10);
    arb_mat_struct *w = flint_malloc((order + 1) * sizeof *w);
    arb_mat_struct *growth = flint_malloc((order + 1) * sizeof *growth);
    arb_ptr mu = _arb_vec_init(order + 1), factors = mapping_factors(order + 1, prec);
    arb_t total, e;
    arb_init(total), arb_init(e);

    arb_mat_init(w, 1, 1);
    for (slong k = 0; k < order; k++) {
        arb_mat_t delta;
        arb_mat_init(delta, k + 1, k + 1);
        arb_mat_init(growth + k, k + 1, k + 1);
        arb_mat_init(w + k + 1, k + 2, k + 2);
        if (k == 0)
            arb_mat_one(growth);
        else
            exponential(growth, w, k, prec);
        residual(delta, w + k, growth, mu, k, prec);
        next_term(w, mu + k, delta, factors, k, prec);
        arb_add(total, total, mu + k, prec);
        arb_mat_clear(delta);
    }
    arb_const_e(e, prec);
    arb_div(total, total, e, prec);
    arb_printn(total, 40, 0);
    printf("\nbits lost: %ld\n", prec - arb_rel_accuracy_bits(total));
    return 0;
}

/* Baseline: the recurrence of eigen.mddim written directly on arb_poly, one product per Cauchy
 * term. With z = exp(i pi x), entry j of u[k] is the coefficient of z^(2j - 2k - 1) in 2i u_k, so
 * that entry k + 1 + j is that of sin((2j + 1) pi x). Usage: plain_eigen ORDER BITS */
#include <stdio.h>
#include <stdlib.h>

#include "base/flint.h"

enum {
    EPS = -50,
    ALPHA = 2
};

/* Term k of the product of two series. A square needs only half of the products. */
static void cauchy(arb_poly_t sum, const arb_poly_struct *a, const arb_poly_struct *b, slong k,
                   slong prec)
{
    arb_poly_t product;
    arb_poly_init(product);
    arb_poly_zero(sum);
    for (slong j = 0; j <= (a == b ? k / 2 : k); j++) {
        arb_poly_mul(product, a + j, b + k - j, prec);
        if (a == b && 2 * j < k)
            arb_poly_scalar_mul_2exp_si(product, product, 1);
        arb_poly_add(sum, sum, product, prec);
    }
    arb_poly_clear(product);
}

/* The k + 2 sine coefficients of term k of u'' + lambda u + eps u^3. Sets lambda[k] so that the
 * first, on which the inverse mapping has a pole, vanishes. */
static void residual(arb_ptr delta, arb_ptr lambda, const arb_poly_struct *u, const arb_poly_t cube,
                     slong k, const arb_t pi_squared, slong prec)
{
    arb_t t;
    arb_init(t);
    for (slong j = 0; j <= k + 1; j++) {
        arb_mul_si(delta + j, cube->coeffs + k + 2 + j, -EPS, prec);
        arb_mul_2exp_si(delta + j, delta + j, -2);
    }
    for (slong j = 0; j <= k; j++) {
        arb_mul_si(t, pi_squared, (2 * j + 1) * (2 * j + 1), prec);
        arb_submul(delta + j, t, u[k].coeffs + k + 1 + j, prec);
    }
    for (slong i = 1; i <= k; i++)
        _arb_vec_scalar_addmul(delta, u[i].coeffs + i + 1, i + 1, lambda + k - i, prec);
    arb_div(lambda + k, delta, u[0].coeffs + 1, prec);
    arb_neg(lambda + k, lambda + k);
    arb_clear(t);
}

/* Sets u[m] from the residual, and adds it to the partial sum, whose mean square it makes 1. */
static void next_term(arb_poly_struct *u, arb_ptr partial, arb_srcptr delta, slong m,
                      const arb_t pi_squared, slong prec)
{
    arb_t first, t;
    arb_init(first), arb_init(t);
    arb_poly_fit_length(u + m, 2 * m + 2);
    _arb_poly_set_length(u + m, 2 * m + 2);
    arb_ptr sines = u[m].coeffs + m + 1;
    arb_set_si(first, 2);
    for (slong j = 1; j <= m; j++) {
        /* c0 = -5/8 */
        arb_mul_si(t, pi_squared, 8 * (2 * j) * (2 * j + 1 + ALPHA), prec);
        arb_div(sines + j, delta + j, t, prec);
        arb_mul_si(sines + j, sines + j, 5, prec);
        if (j < m)
            arb_add(sines + j, sines + j, u[m - 1].coeffs + m + j, prec);
        arb_add(partial + j, partial + j, sines + j, prec);
        arb_submul(first, partial + j, partial + j, prec);
    }
    arb_sqrt(first, first, prec);
    arb_sub(sines, first, partial, prec);
    arb_set(partial, first);
    for (slong j = 0; j <= m; j++)
        arb_neg(sines - 1 - j, sines + j);
    arb_clear(first), arb_clear(t);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    slong order = strtol(argv[1], NULL, 10), prec = strtol(argv[2], NULL, 10);
    arb_poly_struct *u = flint_malloc((order + 1) * sizeof *u);
    arb_poly_struct *square = flint_malloc((order + 1) * sizeof *square);
    arb_ptr lambda = _arb_vec_init(order + 1), partial = _arb_vec_init(order + 1);
    arb_ptr delta = _arb_vec_init(order + 1);
    arb_poly_t cube;
    arb_t pi_squared, total;
    arb_poly_init(cube), arb_init(pi_squared), arb_init(total);
    arb_const_pi(pi_squared, prec);
    arb_sqr(pi_squared, pi_squared, prec);

    arb_poly_init(u);
    next_term(u, partial, delta, 0, pi_squared, prec);
    for (slong k = 0; k < order; k++) {
        arb_poly_init(square + k), arb_poly_init(u + k + 1);
        cauchy(square + k, u, u, k, prec);
        cauchy(cube, square, u, k, prec);
        residual(delta, lambda, u, cube, k, pi_squared, prec);
        next_term(u, partial, delta, k + 1, pi_squared, prec);
        arb_add(total, total, lambda + k, prec);
    }
    arb_printn(total, 40, 0);
    printf("\nbits lost: %ld\n", prec - arb_rel_accuracy_bits(total));
    return 0;
}

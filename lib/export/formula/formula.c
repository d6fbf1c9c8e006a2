#include "export/formula/formula.h"

#include "basis/chebyshev/chebyshev.h"

void short_formula_init(short_formula *g, const catalogue_map *map, slong degree, slong length)
{
    *g = (short_formula){*map, degree, _fmpq_vec_init(degree + 1), length, _fmpq_vec_init(length)};
}

void short_formula_clear(short_formula *g)
{
    _fmpq_vec_clear(g->growth, g->degree + 1);
    _fmpq_vec_clear(g->c, g->length);
}

/* The derivative by s, from b_(k-1) = b_(k+1) + 2k c_k, with b_0 then halved. */
static void derive_in_s(fmpq *b, const fmpq *c, slong length)
{
    fmpq_zero(b + length - 1);
    for (slong k = length - 1; k > 0; k--) {
        const fmpz twice = 2 * k;
        fmpq_mul_fmpz(b + k - 1, c + k, &twice);
        if (k + 1 < length)
            fmpq_add(b + k - 1, b + k - 1, b + k + 1);
    }
    fmpq_div_2exp(b, b, 1);
}

/* From s T_k = (T_(k+1) + T_|k-1|)/2. The last coefficient must be zero. */
static void multiply_by_s(fmpq *c, slong length)
{
    fmpq *product = _fmpq_vec_init(length);
    for (slong k = 0; k + 1 < length; k++) {
        fmpq_add(product + k + 1, product + k + 1, c + k);
        fmpq_add(product + FLINT_ABS(k - 1), product + FLINT_ABS(k - 1), c + k);
    }
    for (slong k = 0; k < length; k++)
        fmpq_div_2exp(c + k, product + k, 1);
    _fmpq_vec_clear(product, length);
}

void short_formula_derive(short_formula *result, const short_formula *g)
{
    slong length = g->length + g->degree; /* the slope is quadratic, so each order adds a term */
    short_formula_init(result, &g->map, 0, length);
    for (slong k = 0; k < g->length; k++)
        fmpq_set(result->c + k, g->c + k);
    if (g->degree == 0)
        return;
    fmpq *slope = _fmpq_vec_init(SLOPE_LENGTH + length);
    fmpq *in_s = slope + SLOPE_LENGTH;
    catalogue_map_slope(slope, &g->map);
    for (slong order = 0; order < g->degree; order++) {
        derive_in_s(in_s, result->c, length);
        for (slong k = 0; k < length; k++)
            fmpq_zero(result->c + k);
        for (slong i = SLOPE_LENGTH - 1; i >= 0; i--) { /* Horner's rule */
            multiply_by_s(result->c, length);
            for (slong k = 0; k < length; k++)
                fmpq_addmul(result->c + k, slope + i, in_s + k);
        }
    }
    fmpq_one(slope);
    fmpz_fac_ui(fmpq_numref(slope), g->degree);
    fmpq_addmul(result->c, slope, g->growth + g->degree);
    _fmpq_vec_clear(slope, SLOPE_LENGTH + length);
}

void short_formula_enclose(ball_function *f, const short_formula *g, expr_pool *pool, slong prec)
{
    arb_ptr c = _arb_vec_init(g->length + g->degree + 2);
    arb_ptr growth = c + g->length;
    arb_ptr shift = growth + g->degree + 1;
    for (slong k = 0; k < g->length; k++)
        arb_set_fmpq(c + k, g->c + k, prec);
    for (slong j = 1; j <= g->degree; j++)
        arb_set_fmpq(growth + j, g->growth + j, prec);
    expr_constant(shift, expr_neg(pool, catalogue_map_origin(pool, &g->map)), prec);
    _arb_poly_taylor_shift(growth, shift, g->degree + 1, prec);
    arb_add(c, c, growth, prec);
    mapped_sum sum = {c, g->length, growth + 1, g->degree};
    const problem_variable *x = g->map.extent.x;
    coordinate_map map;
    coordinate_map_init(&map, pool, catalogue_map_expr(pool, &g->map), expr_import(pool, x->node),
                        expr_import(pool, x->low), expr_import(pool, x->high));
    chebyshev_function_init(f, &sum, &map, prec);
    _arb_vec_clear(c, g->length + g->degree + 2);
}

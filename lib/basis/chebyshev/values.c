/* Point values, integrals and samples of sums of Chebyshev polynomials. */
#include "base/parallel.h"
#include "basis/chebyshev/chebyshev.h"
#include "spectral/coordinate_map.h"

/* A term without a value may be left out only if its coefficient may be zero. */
static ring_status leave_out(const scalar *coefficient, functional_cache *cache)
{
    zero_test test = scalar_is_zero(coefficient, cache->basis->ring);
    cache->has_doubt |= test == IS_UNDECIDED;
    return test == IS_NONZERO ? RING_UNDEFINED : RING_OK;
}

static mapped_sum in_balls(const chebyshev_sum *sum)
{
    return (mapped_sum){balls_of(sum->c), sum->count, balls_of(sum->growth) + 1, sum->degree};
}

static ring_status variable_value(scalar *x, const expr *leaf, ring *r, void *value)
{
    (void)leaf;
    scalar_set(x, value, r);
    return RING_OK;
}

/* Clenshaw's rule: b_n = c_n + 2 s b_(n+1) - b_(n+2). Destroys the coefficients. */
static ring_status exact_point(scalar *value, chebyshev_sum *sum, const expr *at, scalar *x,
                               basis *b)
{
    ring *r = b->ring;
    ring_status status = RING_OK;
    if (point_is_infinite(at))
        scalar_set_ratio(value, at == NULL ? 1 : -1, 1, r);
    else
        status = scalar_from_expr(value, b->shape.map.s, &(formula_leaves){variable_value, x}, r);
    for (slong n = sum->count - 2; n >= 0; n--) {
        for (int twice = 0; twice < (n > 0 ? 2 : 1); twice++)
            scalar_addmul(sum->c + n, value, sum->c + n + 1, r);
        if (n + 2 < sum->count)
            scalar_sub(sum->c + n, sum->c + n, sum->c + n + 2, r);
    }
    /* Horner's rule for the growth. At infinity x is 0 here, which leaves it out. */
    for (slong j = sum->degree; j > 0; j--)
        scalar_addmul(j > 1 ? sum->growth + j - 1 : sum->c, sum->growth + j, x, r);
    scalar_set(value, sum->c, r);
    return status;
}

static ring_status point_value(scalar *value, base_function *culprit, functional_cache *cache,
                               chebyshev_sum *sum, functional_step step)
{
    basis *b = cache->basis;
    ring_status status = RING_OK;
    for (slong j = step.derivative + 1; point_is_infinite(step.at) && j <= sum->degree; j++) {
        *culprit = (base_function){.power = j};
        if (leave_out(sum->growth + j, cache) != RING_OK)
            return RING_UNDEFINED;
    }
    scalar *x = scalars_new(1, b->ring);
    if (!point_is_infinite(step.at))
        status = basis_constant(x, step.at, b);
    if (status == RING_OK && b->ring->kind == RING_BALL) {
        mapped_sum f = in_balls(sum);
        mapped_sum_at(&value->ball, &f, &b->shape.map, step.at, step.derivative, b->ring->prec);
        status = arb_is_finite(&value->ball) ? RING_OK : RING_UNDEFINED;
    } else if (status == RING_OK) {
        status = exact_point(value, sum, step.at, x, b);
    }
    scalars_free(x, 1, b->ring);
    return status;
}

/* With a Moebius map dx = (p t - q r) ds/(p - r s)^2. On a half-line p = r, so P must have a double
 * root at 1. T_n has the integral 2/(1 - n^2) in s for even n. */
static ring_status integral(scalar *value, functional_cache *cache, chebyshev_sum *sum)
{
    basis *b = cache->basis;
    ring *r = b->ring;
    const coordinate_map *map = &b->shape.map;
    if (map->moebius[0] == NULL || (b->domain.high[0] != NULL && !map_is_linear(map)))
        return RING_OUTSIDE;
    ring_status status = RING_OK;
    for (slong j = 1; j <= sum->degree && status == RING_OK; j++)
        status = leave_out(sum->growth + j, cache);
    slong roots = map_is_linear(map) ? 0 : FLINT_MIN(2, sum->count);
    for (slong i = 0; i < roots && status == RING_OK; i++) {
        chebyshev_divide(sum->c + i, sum->count - i, r);
        status = leave_out(sum->c + i, cache);
    }
    scalar_set_ratio(value, 0, 1, r);
    for (slong n = 0; roots + n < sum->count; n += 2) {
        scalar *c = sum->c + roots + n;
        scalar_mul_ratio(c, c, n == 0 ? 2 : -2, n == 0 ? 1 : n * n - 1, r);
        scalar_add(value, value, c, r);
    }
    scalar *m = scalars_new(4, r);
    for (int i = 0; i < 4 && status == RING_OK; i++)
        status = basis_constant(m + i, map->moebius[i], b);
    scalar_mul(m + 3, m + 3, m, r);
    scalar_submul(m + 3, m + 1, m + 2, r);
    scalar_mul(value, value, m + 3, r);
    scalar_mul(m, m, m, r);
    if (status == RING_OK)
        status = scalar_div(value, value, m, r);
    scalars_free(m, 4, r);
    return status;
}

ring_status chebyshev_functional(scalar *value, base_function *culprit, functional_cache *cache,
                                 const functional_step steps[2], const poly *f)
{
    ring *r = cache->basis->ring;
    functional_step step = steps[0];
    base_function blamed = {.wave = step.is_integral ? 0 : 1};
    poly derived;
    poly_init(&derived, r);
    ring_status status = RING_OK;
    if (r->kind != RING_BALL && !step.is_integral) {
        status = basis_derive_by(&derived, f, (slong[]){step.derivative, 0}, cache->basis);
        step.derivative = 0;
        f = &derived;
    }
    if (status == RING_OK) {
        chebyshev_sum sum;
        chebyshev_sum_of(&sum, f, r);
        status = step.is_integral ? integral(value, cache, &sum)
                                  : point_value(value, &blamed, cache, &sum, step);
        chebyshev_sum_clear(&sum, r);
    }
    if (culprit != NULL)
        *culprit = blamed;
    poly_clear(&derived, r);
    return status;
}

/* A sum of c_(g B + i) T_(g B) T_i, in blocks g of B terms, needs few values of T. */
typedef struct {
    arb_ptr values;
    arb_srcptr x;
    const expr *map;
    arb_srcptr rows; /* those of chebyshev_derivatives, rewritten in blocks */
    slong count;
    slong block;
    slong length;
    slong prec;
} sampling;

/* T_(g B + i) = 2 T_(g B) T_i - T_(g B - i) */
static void rewrite_in_blocks(arb_ptr c, slong count, slong block, slong prec)
{
    for (slong n = count - 1; n > block; n--) {
        slong i = n % block;
        if (i > 0) {
            arb_sub(c + n - 2 * i, c + n - 2 * i, c + n, prec);
            arb_mul_2exp_si(c + n, c + n, 1);
        }
    }
}

static void sample_at(void *data, slong point)
{
    const sampling *in = data;
    slong prec = in->prec;
    slong blocks = (in->count + in->block - 1) / in->block;
    slong total = in->block + 1 + 2 * blocks + (2 + in->length) * in->length;
    arb_ptr small = _arb_vec_init(total);
    arb_ptr large = small + in->block + 1;
    arb_ptr parts = large + blocks;
    arb_ptr s = parts + blocks;
    arb_ptr outer = s + in->length;
    arb_ptr rule = outer + in->length;
    taylor_of_expr(s, in->map, in->x + point, in->length, prec);
    chebyshev_values(small, s, in->block + 1, prec);
    chebyshev_values(large, small + in->block, blocks, prec);
    map_chain_rule(rule, s, in->length, prec);
    arb_srcptr weights = rule + (in->length - 1) * in->length;
    for (slong k = 0; k < in->length; k++) {
        if (arb_is_zero(weights + k))
            continue;
        for (slong g = 0; g < blocks; g++)
            arb_dot(parts + g, NULL, 0, in->rows + k * in->count + g * in->block, 1, small, 1,
                    FLINT_MIN(in->block, in->count - g * in->block), prec);
        arb_dot(outer + k, NULL, 0, parts, 1, large, 1, blocks, prec);
    }
    arb_dot(in->values + point, NULL, 0, outer, 1, weights, 1, in->length, prec);
    if (!arb_is_finite(s))
        arb_indeterminate(in->values + point);
    _arb_vec_clear(small, total);
}

ring_status chebyshev_sample(arb_ptr values, const poly *f, const slong derivative[2],
                             const grid *g, basis *b)
{
    ring *r = b->ring;
    chebyshev_sum sum;
    chebyshev_sum_of(&sum, f, r);
    slong length = derivative[0] + 1;
    slong block = (slong)n_sqrt(sum.count) + 1;
    arb_ptr rows = chebyshev_derivatives(balls_of(sum.c), sum.count, length, r->prec);
    for (slong k = 0; k < length; k++)
        rewrite_in_blocks(rows + k * sum.count, sum.count, block, r->prec);
    sampling in = {values, g->points[0], b->shape.map.s, rows, sum.count, block, length, r->prec};
    parallel_for(sample_at, &in, g->counts[0],
                 (20 + (double)r->prec / 16) * (double)(g->counts[0] * sum.count * length));
    mapped_sum whole = in_balls(&sum);
    mapped_sum_finish(values, g->points[0], g->counts[0], &whole, derivative[0], r->prec);
    _arb_vec_clear(rows, length * sum.count);
    chebyshev_sum_clear(&sum, r);
    return RING_OK;
}

#include "basis/chebyshev/nodes.h"

#include "base/memory.h"
#include "basis/chebyshev/chebyshev.h"
#include "spectral/coordinate_map.h"
#include "spectral/polynomial.h"

enum {
    /* The node next to an end gives about 1/count^2 of a finite integral, and 1/log(count) or more
     * of an infinite one. Past 2^-this of the sum, it is taken for the latter. */
    END_SHARE_BITS = 4,
    FEWEST_NODES_TO_TELL = 16
};

ring_status nodal_grid_init(nodal_grid *c, slong count, basis *b)
{
    slong prec = b->ring->prec;
    *c = (nodal_grid){.basis = b, .count = count, .x = _arb_vec_init(count)};
    chebyshev_points_init(&c->points, count, prec);
    c->rules = (arb_ptr *)array_new(count, sizeof(arb_ptr));
    arb_ptr s = _arb_vec_init(count);
    for (slong j = 0; j < count; j++)
        arb_set(s + j, chebyshev_point(&c->points, j));
    ring_status status = map_invert(c->x, s, count, &b->shape.map, prec) ? RING_OK : RING_UNDEFINED;
    _arb_vec_clear(s, count);
    return status;
}

static void clear_rules(nodal_grid *c)
{
    for (slong j = 0; j < c->count && c->rule_length > 0; j++)
        _arb_vec_clear(c->rules[j], c->rule_length * c->rule_length);
}

void nodal_grid_clear(nodal_grid *c)
{
    clear_rules(c);
    flint_free((void *)c->rules);
    _arb_vec_clear(c->x, c->count);
    chebyshev_points_clear(&c->points);
    if (c->weights != NULL)
        _arb_vec_clear(c->weights, c->count);
}

void nodal_fit_rules(nodal_grid *c, slong length)
{
    if (length <= c->rule_length)
        return;
    clear_rules(c);
    c->rule_length = length;
    slong prec = c->basis->ring->prec;
    arb_ptr s = _arb_vec_init(length);
    for (slong j = 0; j < c->count; j++) {
        taylor_of_expr(s, c->basis->shape.map.s, c->x + j, length, prec);
        c->rules[j] = map_chain_rule(s, length, prec);
    }
    _arb_vec_clear(s, length);
}

/* w_j = (2/N) (1 - 2 (the sum of T_n/(n^2 - 1) over even n > 0)) dx/ds */
arb_srcptr nodal_weights(nodal_grid *c)
{
    if (c->weights != NULL)
        return c->weights;
    slong prec = c->basis->ring->prec;
    arb_ptr moments = _arb_vec_init(c->count);
    for (slong n = 0; n < c->count; n += 2) {
        arb_set_si(moments + n, n == 0 ? 2 : 4);
        arb_div_si(moments + n, moments + n, (1 - n * n) * c->count, prec);
    }
    c->weights = chebyshev_inverse_transform(moments, 1, c->count, &c->points);
    nodal_fit_rules(c, 2);
    for (slong j = 0; j < c->count; j++)
        arb_div(c->weights + j, c->weights + j, c->rules[j] + c->rule_length + 1, prec);
    _arb_vec_clear(moments, c->count);
    return c->weights;
}

void nodal_derivatives(arb_ptr values, slong length, const poly *f, nodal_grid *c)
{
    ring *r = c->basis->ring;
    chebyshev_sum sum;
    chebyshev_sum_of(&sum, f, r);
    nodal_fit_rules(c, length);
    arb_ptr rows = chebyshev_derivatives(balls_of(sum.c), sum.count, length, r->prec);
    arb_ptr outer = chebyshev_inverse_transform(rows, length, sum.count, &c->points);
    for (slong d = 0; d < length; d++) {
        arb_ptr row = values + d * c->count;
        for (slong j = 0; j < c->count; j++)
            arb_dot(row + j, NULL, 0, outer + j * length, 1, c->rules[j] + d * c->rule_length, 1,
                    d + 1, r->prec);
        chebyshev_finish_derivative(row, c->x, c->count, &sum, d, r);
    }
    _arb_vec_clear(outer, c->count * length);
    _arb_vec_clear(rows, length * sum.count);
    chebyshev_sum_clear(&sum, r);
}

void nodal_interpolate(poly *f, arb_srcptr values, const nodal_grid *c)
{
    ring *r = c->basis->ring;
    chebyshev_sum sum;
    chebyshev_sum_init(&sum, c->count, 0, r);
    _arb_vec_set(balls_of(sum.c), values, c->count);
    chebyshev_transform(balls_of(sum.c), 1, &c->points);
    chebyshev_sum_get(f, &sum, r);
    chebyshev_sum_clear(&sum, r);
}

ring_status chebyshev_project(poly *p, function_kind function, const scalar *exponent,
                              const poly *f, basis *b)
{
    ring *r = b->ring;
    nodal_grid nodes;
    ring_status status = nodal_grid_init(&nodes, b->truncation, b);
    scalar *values = scalars_new(nodes.count, r);
    if (status == RING_OK)
        nodal_derivatives(balls_of(values), 1, f, &nodes);
    for (slong j = 0; j < nodes.count && status == RING_OK; j++)
        status = function == FUNCTION_COUNT
                     ? r->methods->pow(values + j, values + j, exponent, r)
                     : r->methods->function(values + j, function, values + j, r);
    if (status == RING_OK)
        nodal_interpolate(p, balls_of(values), &nodes);
    scalars_free(values, nodes.count, r);
    nodal_grid_clear(&nodes);
    return status;
}

bool nodal_integral(arb_t integral, arb_srcptr values, nodal_grid *c)
{
    slong prec = c->basis->ring->prec;
    arb_srcptr weights = nodal_weights(c);
    arb_t part;
    arb_init(part);
    mag_ptr size = _mag_vec_init(3);
    mag_ptr total = size + 1;
    mag_ptr at_ends = size + 2;
    arb_dot(integral, NULL, 0, values, 1, weights, 1, c->count, prec);
    for (slong j = 0; j < c->count; j++) {
        arb_mul(part, values + j, weights + j, MAG_BITS);
        arb_get_mag(size, part);
        mag_add(total, total, size);
        if (j == 0 || j == c->count - 1)
            mag_max(at_ends, at_ends, size);
    }
    mag_mul_2exp_si(at_ends, at_ends, END_SHARE_BITS);
    bool is_finite = c->count < FEWEST_NODES_TO_TELL || mag_cmp(at_ends, total) <= 0;
    _mag_vec_clear(size, 3);
    arb_clear(part);
    return is_finite;
}

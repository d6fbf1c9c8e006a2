#include "basis/elementary/elementary.h"

static ring_status find_angle(basis_point *p, const expr *at)
{
    basis *b = p->basis;
    ring *exact = b->exact->ring;
    scalar *values = scalars_new(2, exact);
    ring_status status = basis_constant(values, at, b->exact);
    scalar_mul(values, values, &b->exact->frequency, exact);
    p->has_half_turns = exact->methods->pi(values + 1, exact) == RING_OK &&
                        scalar_div(values + 1, values, values + 1, exact) == RING_OK &&
                        exact->methods->get_fmpq(p->half_turns, values + 1, exact);
    if (status == RING_OK && !p->has_half_turns)
        status = scalar_convert(&p->angle, b->ring, values, exact);
    scalars_free(values, 2, exact);
    return status;
}

ring_status basis_point_init(basis_point *p, slong variable, const expr *at, basis *b)
{
    ring *r = b->ring;
    *p = (basis_point){.basis = b, .variable = variable, .is_infinite = at == NULL};
    scalar_init(&p->t, r);
    scalar_init(&p->decay, r);
    scalar_init(&p->angle, r);
    fmpq_init(p->half_turns);
    if (at == NULL)
        return RING_OK;
    if (variable != 0)
        return basis_constant(&p->t, at, b);

    ring_status status = elementary_t_at(&p->t, at, b);
    if (status == RING_OK && !expr_is_zero(b->shape.rate)) {
        status = basis_constant(&p->decay, at, b);
        scalar_mul(&p->decay, &p->decay, &b->rate, r);
        scalar_neg(&p->decay, &p->decay, r);
        if (status == RING_OK)
            status = r->methods->function(&p->decay, FUNCTION_EXP, &p->decay, r);
    }
    if (status == RING_OK && !expr_is_zero(b->shape.frequency))
        status = find_angle(p, at);
    return status;
}

void basis_point_clear(basis_point *p)
{
    ring *r = p->basis->ring;
    scalar_clear(&p->t, r);
    scalar_clear(&p->decay, r);
    scalar_clear(&p->angle, r);
    fmpq_clear(p->half_turns);
}

/* The derivative of t^power. */
static ring_status power_value(scalar *value, const basis_point *p, slong power, slong derivative)
{
    ring *r = p->basis->ring;
    if ((power >= 0 && derivative > power) || (p->is_infinite && power < derivative)) {
        scalar_set_ratio(value, 0, 1, r);
        return RING_OK;
    }
    ring_status status = RING_OK;
    if (power == derivative)
        scalar_set_ratio(value, 1, 1, r);
    else
        status =
            p->is_infinite ? RING_UNDEFINED : scalar_pow_si(value, &p->t, power - derivative, r);
    for (slong j = 0; j < derivative; j++) {
        scalar_mul_ratio(value, value, power - j, 1, r);
        if (p->variable == 0)
            scalar_mul(value, value, &p->basis->slope, r);
    }
    return status;
}

/* exp(i wave frequency x) */
static ring_status turn_value(complex_scalar *z, const basis_point *p, slong wave)
{
    ring *r = p->basis->ring;
    ring_status status;
    if (p->has_half_turns) {
        fmpq_t turns;
        fmpq_t half;
        fmpq_init(turns);
        fmpq_init(half);
        fmpq_set_si(half, 1, 2);
        fmpq_mul_si(turns, p->half_turns, wave);
        status = r->methods->sin_pi(&z->imaginary, turns, r);
        fmpq_add(turns, turns, half);
        if (status == RING_OK)
            status = r->methods->sin_pi(&z->real, turns, r);
        fmpq_clear(turns);
        fmpq_clear(half);
        return status;
    }
    scalar_mul_ratio(&z->real, &p->angle, wave, 1, r);
    status = r->methods->function(&z->imaginary, FUNCTION_SIN, &z->real, r);
    return status == RING_OK ? r->methods->function(&z->real, FUNCTION_COS, &z->real, r) : status;
}

/* The derivative of t^p exp(r x), by Leibniz's rule in Horner's form. */
static ring_status exponential_value(scalar *value, const basis_point *p, const base_function *base,
                                     slong derivative)
{
    ring *r = p->basis->ring;
    complex_scalar *z = complex_new(2, r);
    complex_scalar *sum = z + 1;
    complex_set_exponent(z, base, p->basis);
    ring_status status = RING_OK;
    for (slong j = 0; j <= derivative && status == RING_OK; j++) {
        status = power_value(value, p, base->power, j);
        for (slong i = 0; i < j; i++)
            scalar_mul_ratio(value, value, derivative - i, i + 1, r);
        complex_mul(sum, sum, z, r);
        scalar_add(&sum->real, &sum->real, value, r);
    }
    if (status == RING_OK && base->wave != 0) {
        status = turn_value(z, p, base->wave);
        complex_mul(sum, sum, z, r);
    }
    scalar_set(value, base->is_sine ? &sum->imaginary : &sum->real, r);
    if (status == RING_OK && base->decay != 0) {
        status = scalar_pow_si(&z->real, &p->decay, base->decay, r);
        scalar_mul(value, value, &z->real, r);
    }
    complex_free(z, 2, r);
    return status;
}

ring_status basis_point_value(scalar *value, const basis_point *p, const base_function *base,
                              slong derivative)
{
    if (p->variable != 0)
        return power_value(value, p, base->y_power, derivative);
    if (base->decay == 0 && base->wave == 0)
        return power_value(value, p, base->power, derivative);
    if (!p->is_infinite)
        return exponential_value(value, p, base, derivative);
    scalar_set_ratio(value, 0, 1, p->basis->ring);
    return base->decay > 0 || (base->decay == 0 && base->power < 0) ? RING_OK : RING_UNDEFINED;
}

ring_status axis_map_init(axis_map *m, base_rule rule, const void *owner, slong variable,
                          const expr *first, const expr *second, basis *b)
{
    linear_map_init(&m->map, rule, m, b);
    m->owner = owner;
    ring_status status = basis_point_init(m->points, variable, first, b);
    ring_status other = basis_point_init(m->points + 1, variable, second, b);
    return status != RING_OK ? status : other;
}

void axis_map_clear(axis_map *m)
{
    basis_point_clear(m->points);
    basis_point_clear(m->points + 1);
    linear_map_clear(&m->map);
}

ring_status axis_maps_rows(const map_row *rows[2], axis_map maps[2], const base_function *base)
{
    base_function in_x = *base, in_y = {.y_power = base->y_power};
    in_x.y_power = 0;
    ring_status status = linear_map_row(rows, &maps[0].map, &in_x);
    return status == RING_OK ? linear_map_row(rows + 1, &maps[1].map, &in_y) : status;
}

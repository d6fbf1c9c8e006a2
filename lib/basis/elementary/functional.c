/* Point values and integrals, each as a linear map that is worked out once. */
#include "base/memory.h"
#include "basis/elementary/elementary.h"

/* The integral of t^p exp(r x) goes through all lower powers. */
static const slong highest_power_by_parts = 20000;

struct functional {
    functional_step steps[2];
    axis_map along[2]; /* each from the point, or from the two ends */
    linear_map map;
    functional *next;
};

/* The change in a base function from one end to the other. */
static ring_status change_between(scalar *change, const basis_point ends[2],
                                  const base_function *base)
{
    ring *r = ends->basis->ring;
    scalar low;
    scalar_init(&low, r);
    ring_status status = basis_point_value(&low, ends, base, 0);
    if (status == RING_OK)
        status = basis_point_value(change, ends + 1, base, 0);
    scalar_sub(change, change, &low, r);
    scalar_clear(&low, r);
    return status;
}

static ring_status integrate_power(scalar *value, const basis_point ends[2], slong power)
{
    basis *b = ends->basis;
    ring *r = b->ring;
    const scalar *last = ends[1].is_infinite ? &b->slope : &ends[1].t;
    if (power < 0 && scalar_sign(&ends[0].t, r) * scalar_sign(last, r) < 0)
        return RING_UNDEFINED;

    ring_status status;
    if (power != -1) {
        status = change_between(value, ends, &(base_function){power + 1, power + 1, 0, 0, false});
        scalar_mul_ratio(value, value, power < 0 ? -1 : 1, FLINT_ABS(power + 1), r);
    } else {
        status = ends[1].is_infinite ? RING_UNDEFINED : scalar_div(value, last, &ends[0].t, r);
        if (status == RING_OK)
            status = r->methods->function(value, FUNCTION_LOG, value, r);
    }
    return status == RING_OK && ends->variable == 0 ? scalar_div(value, value, &b->slope, r)
                                                    : status;
}

/* Subtracts p slope times the integral of the base function with its power p lowered by one. */
static ring_status subtract_lower(scalar *sum, linear_map *map, base_function base)
{
    ring *r = map->basis->ring;
    slong power = base.power;
    const map_row *row = NULL;
    ring_status status = RING_OK;
    /* Rising through the powers keeps the recursion shallow. */
    base.power = FLINT_MAX(power - 1, 0);
    while (base.power > 0 && !linear_map_has_row(map, &base))
        base.power--;
    for (; base.power < power && status == RING_OK; base.power++)
        status = linear_map_row(&row, map, &base);
    if (status != RING_OK || row == NULL || row->image.length == 0)
        return status;

    scalar lower;
    scalar_init(&lower, r);
    scalar_mul_ratio(&lower, row->image.coefficients, power, base.wave != 0 ? 2 : 1, r);
    scalar_submul(sum, &lower, &map->basis->slope, r);
    scalar_clear(&lower, r);
    return RING_OK;
}

/* By parts: r I(p) = [t^p exp(r x)] - p slope I(p - 1). */
static ring_status integrate_exponential(scalar *value, axis_map *axis, const base_function *base)
{
    basis *b = axis->map.basis;
    ring *r = b->ring;
    if (base->power < 0 || base->power > highest_power_by_parts)
        return RING_OUTSIDE;

    complex_scalar *z = complex_new(2, r);
    complex_set_exponent(z + 1, base, b);
    ring_status status = complex_invert(z + 1, z + 1, r);
    for (int part = 0; part < (base->wave != 0 ? 2 : 1) && status == RING_OK; part++) {
        base_function component = *base;
        component.is_sine = part == 1;
        scalar *sum = part == 1 ? &z->imaginary : &z->real;
        status = change_between(sum, axis->points, &component);
        if (status == RING_OK)
            status = subtract_lower(sum, &axis->map, component);
    }
    complex_mul(z, z, z + 1, r);
    scalar_set(value, base->is_sine ? &z->imaginary : &z->real, r);
    complex_free(z, 2, r);
    return status;
}

static ring_status step_rule(term_list *image, term_fault *fault, const base_function *base,
                             void *data)
{
    axis_map *axis = data;
    functional_step step = ((const functional *)axis->owner)->steps[axis->points->variable];
    ring *r = axis->map.basis->ring;
    scalar value;
    scalar_init(&value, r);
    ring_status status;
    if (!step.is_integral)
        status = basis_point_value(&value, axis->points, base, step.derivative);
    else if (base->decay == 0 && base->wave == 0)
        status = integrate_power(&value, axis->points, base->power + base->y_power);
    else
        status = integrate_exponential(&value, axis, base);

    if (status == RING_OK)
        term_list_add(image, (base_function){0}, &value, r);
    scalar_clear(&value, r);
    if (status != RING_UNDEFINED && status != RING_OUTSIDE)
        return status;
    *fault = status == RING_UNDEFINED ? TERM_UNDEFINED : TERM_OUTSIDE;
    return RING_OK;
}

/* In two variables the value is the product of one along each. */
static ring_status product_rule(term_list *image, term_fault *fault, const base_function *base,
                                void *data)
{
    functional *f = data;
    ring *r = f->map.basis->ring;
    const map_row *rows[2];
    ring_status status = axis_maps_rows(rows, f->along, base);
    if (status != RING_OK)
        return status;
    *fault = rows[1]->fault != TERM_ACCEPTED ? rows[1]->fault : rows[0]->fault;
    if (rows[0]->image.length > 0 && rows[1]->image.length > 0) {
        term_list_add(image, (base_function){0}, rows[0]->image.coefficients, r);
        scalar *value = image->coefficients;
        scalar_mul(value, value, rows[1]->image.coefficients, r);
        if (base->wave != 0)
            scalar_mul_ratio(value, value, 1, 2, r);
    }
    return RING_OK;
}

static void functional_free(functional *f)
{
    axis_map_clear(f->along);
    axis_map_clear(f->along + 1);
    linear_map_clear(&f->map);
    flint_free(f);
}

static ring_status functional_new(functional **result, const functional_step steps[2], basis *b)
{
    functional *f = array_new(1, sizeof *f);
    linear_map_init(&f->map, product_rule, f, b);
    ring_status status = RING_OK;
    for (slong i = 0; i < 2; i++) {
        f->steps[i] = steps[i];
        const expr *points[2] = {steps[i].is_integral ? b->domain.low[i] : steps[i].at,
                                 steps[i].is_integral ? b->domain.high[i] : NULL};
        ring_status found = axis_map_init(f->along + i, step_rule, f, i, points[0], points[1], b);
        status = status == RING_OK ? found : status;
    }
    *result = f;
    return status;
}

void elementary_clear_cache(functional_cache *cache)
{
    while (cache->first != NULL) {
        functional *f = cache->first;
        cache->first = f->next;
        functional_free(f);
    }
}

static bool has_steps(const functional *f, const functional_step steps[2])
{
    for (int i = 0; i < 2; i++) {
        if (f->steps[i].is_integral != steps[i].is_integral || f->steps[i].at != steps[i].at ||
            f->steps[i].derivative != steps[i].derivative)
            return false;
    }
    return true;
}

static ring_status find_map(linear_map **map, functional_cache *cache,
                            const functional_step steps[2])
{
    functional *f = cache->first;
    while (f != NULL && !has_steps(f, steps))
        f = f->next;
    if (f == NULL) {
        ring_status status = functional_new(&f, steps, cache->basis);
        if (status != RING_OK) {
            functional_free(f);
            return status;
        }
        f->next = cache->first;
        cache->first = f;
    }
    *map = cache->basis->shape.variables[1] != NULL ? &f->map : &f->along[0].map;
    return RING_OK;
}

ring_status elementary_functional(scalar *value, base_function *culprit, functional_cache *cache,
                                  const functional_step steps[2], const poly *f)
{
    ring *r = cache->basis->ring;
    linear_map *map;
    ring_status status = find_map(&map, cache, steps);
    if (status != RING_OK)
        return status;

    term_list refused;
    poly constant;
    poly_init(&constant, r);
    status = linear_map_apply(&constant, &refused, map, f);
    poly_get_constant(value, &constant, r);
    for (slong i = 0; i < refused.length && status == RING_OK; i++) {
        const map_row *row;
        status = linear_map_row(&row, map, refused.bases + i);
        if (status == RING_OK && row->fault == TERM_OUTSIDE)
            status = RING_OUTSIDE;
        else if (scalar_is_zero(refused.coefficients + i, r) == IS_NONZERO)
            status = RING_UNDEFINED;
        else
            cache->has_doubt = true;
        if (culprit != NULL)
            *culprit = refused.bases[i];
    }
    term_list_clear(&refused, r);
    poly_clear(&constant, r);
    return status;
}

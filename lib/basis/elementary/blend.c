#include "basis/elementary/elementary.h"

static base_function power_along(slong variable, slong power)
{
    return variable == 0 ? (base_function){.power = power} : (base_function){.y_power = power};
}

static bool is_linear_in_x(const base_function *base)
{
    return (base->power == 0 || base->power == 1) && base->decay == 0 && base->wave == 0;
}

bool blend_holds(const base_function *base)
{
    return is_linear_in_x(base) || base->y_power == 0 || base->y_power == 1;
}

/* A function of one variable, less the line through its values at the ends. */
static ring_status less_chord(term_list *image, term_fault *fault, const base_function *base,
                              void *data)
{
    const axis_map *axis = data;
    const blend *b = axis->owner;
    const basis_point *ends = axis->points;
    slong variable = ends->variable;
    ring *r = b->map.basis->ring;
    *fault = TERM_ACCEPTED;
    scalar *values = scalars_new(3, r);
    scalar *constant = values;
    scalar *slope = values + 1;
    scalar *width = values + 2;
    ring_status status = basis_point_value(constant, ends, base, 0);
    if (status == RING_OK)
        status = basis_point_value(slope, ends + 1, base, 0);
    scalar_sub(slope, constant, slope, r);
    scalar_sub(width, &ends[1].t, &ends[0].t, r);
    if (status == RING_OK)
        status = scalar_div(slope, slope, width, r);
    scalar_addmul(constant, slope, &ends[0].t, r);
    scalar_neg(constant, constant, r);

    bool has_parity = b->is_symmetric[variable] && base->decay == 0 && base->wave == 0;
    bool is_even = (base->power + base->y_power) % 2 == 0;
    if (!has_parity || is_even)
        term_list_add(image, power_along(variable, 0), constant, r);
    if (!has_parity || !is_even)
        term_list_add(image, power_along(variable, 1), slope, r);
    scalars_free(values, 3, r);
    return status;
}

/* Subtracting the blend is subtracting the chord along one variable and then the other. */
static ring_status product_rule(term_list *image, term_fault *fault, const base_function *base,
                                void *data)
{
    blend *b = data;
    ring *r = b->map.basis->ring;
    *fault = TERM_ACCEPTED;
    if (blend_holds(base))
        return RING_OK;
    const map_row *rows[2];
    ring_status status = axis_maps_rows(rows, b->along, base);
    if (status != RING_OK)
        return status;

    const term_list *x_chord = &rows[0]->image;
    const term_list *y_chord = &rows[1]->image;
    scalar weight;
    scalar_init(&weight, r);
    for (slong i = -1; i < x_chord->length; i++) {
        for (slong j = -1; j < y_chord->length; j++) {
            base_function to = i < 0 ? *base : x_chord->bases[i];
            to.y_power = j < 0 ? base->y_power : y_chord->bases[j].y_power;
            scalar_set_ratio(&weight, 1, i >= 0 && base->wave != 0 ? 2 : 1, r);
            if (i >= 0)
                scalar_mul(&weight, &weight, x_chord->coefficients + i, r);
            if (j >= 0)
                scalar_mul(&weight, &weight, y_chord->coefficients + j, r);
            term_list_add(image, to, &weight, r);
        }
    }
    scalar_clear(&weight, r);
    return RING_OK;
}

/* The blend itself. Taking it term by term keeps the terms that it lacks exactly zero. */
static ring_status complement_rule(term_list *image, term_fault *fault, const base_function *base,
                                   void *data)
{
    ring *r = ((blend *)data)->map.basis->ring;
    ring_status status = product_rule(image, fault, base, data);
    for (slong i = 0; i < image->length; i++)
        scalar_neg(image->coefficients + i, image->coefficients + i, r);
    scalar one;
    scalar_init(&one, r);
    scalar_set_ratio(&one, 1, 1, r);
    term_list_add(image, *base, &one, r);
    scalar_clear(&one, r);
    return status;
}

static bool is_symmetric(slong variable, basis *exact)
{
    basis_point ends[2];
    bool is_known = basis_point_init(ends, variable, exact->domain.low[variable], exact) == RING_OK;
    is_known &=
        basis_point_init(ends + 1, variable, exact->domain.high[variable], exact) == RING_OK;
    scalar_add(&ends[0].t, &ends[0].t, &ends[1].t, exact->ring);
    bool symmetric = is_known && scalar_is_zero(&ends[0].t, exact->ring) == IS_ZERO;
    basis_point_clear(ends);
    basis_point_clear(ends + 1);
    return symmetric;
}

ring_status blend_init(blend *b, basis *functions)
{
    linear_map_init(&b->map, product_rule, b, functions);
    linear_map_init(&b->complement, complement_rule, b, functions);
    ring_status status = RING_OK;
    for (slong i = 0; i < 2; i++) {
        ring_status found = axis_map_init(b->along + i, less_chord, b, i, functions->domain.low[i],
                                          functions->domain.high[i], functions);
        status = status == RING_OK ? found : status;
        b->is_symmetric[i] = is_symmetric(i, functions->exact);
    }
    return status;
}

void blend_clear(blend *b)
{
    axis_map_clear(b->along);
    axis_map_clear(b->along + 1);
    linear_map_clear(&b->map);
    linear_map_clear(&b->complement);
}

ring_status blend_remove(poly *p, blend *b, const poly *f)
{
    return linear_map_apply(p, NULL, &b->map, f);
}

ring_status blend_of(poly *p, blend *b, const poly *f)
{
    return linear_map_apply(p, NULL, &b->complement, f);
}

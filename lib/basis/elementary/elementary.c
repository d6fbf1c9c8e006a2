#include "basis/elementary/elementary.h"

#include "base/memory.h"

ring_status elementary_t_at(scalar *t, const expr *x, basis *b)
{
    ring *exact = b->exact->ring;
    scalar value;
    scalar_init(&value, exact);
    ring_status status = basis_constant(&value, x, b->exact);
    scalar_mul(&value, &value, &b->exact->slope, exact);
    scalar_add(&value, &value, &b->exact->shift, exact);
    if (status == RING_OK)
        status = scalar_convert(t, b->ring, &value, exact);
    scalar_clear(&value, exact);
    return status;
}

/* Applies i^2 = -1. */
static ring_status reduce(poly *p, basis *b)
{
    const lattice *l = &p->lattice;
    if (l->size == 0 || (l->low[AXIS_I] == 0 && l->length[AXIS_I] == 1))
        return RING_OK;

    /* Only one half is read, so that the sine of no angle is an exact zero. */
    poly_entry *entries = array_new(2 * l->size, sizeof *entries);
    slong count = 0;
    for (slong i = 0; i < l->size; i++) {
        monomial m = lattice_monomial(l, i);
        base_function base;
        if (!monomial_base(&base, &m) || poly_is_exact_zero(p, i, b->ring))
            continue;
        slong end = count + base_entries(entries + count, &base, i, NULL);
        for (; count < end; count++)
            entries[count].multiplier *= m.power[AXIS_I] == 2 ? -1 : 1;
    }
    ring_status status = poly_transform(p, p, entries, count, b->ring);
    flint_free(entries);
    return status;
}

/* Writes the at most three entries of a monomial's derivative, and returns how many. */
static slong derivative_entries(poly_entry *entries, const monomial *m, slong from, slong variable,
                                const basis *b)
{
    slong count = 0;
    int axis = variable == 0 ? AXIS_POWER : AXIS_Y;
    if (m->power[axis] != 0) {
        slong slope;
        bool is_integer = expr_get_si(&slope, b->shape.slope);
        entries[count] = (poly_entry){*m, from, m->power[axis], NULL};
        entries[count].to.power[axis]--;
        if (variable == 0 && is_integer)
            entries[count].multiplier *= slope;
        else if (variable == 0)
            entries[count].weight = &b->slope;
        count++;
    }
    if (variable != 0)
        return count;
    if (m->power[AXIS_DECAY] != 0)
        entries[count++] = (poly_entry){*m, from, -m->power[AXIS_DECAY], &b->rate};
    if (m->power[AXIS_WAVE] != 0) {
        slong wave = m->power[AXIS_WAVE];
        entries[count] = (poly_entry){*m, from, m->power[AXIS_I] ? wave : -wave, &b->frequency};
        entries[count++].to.power[AXIS_I] ^= 1;
    }
    return count;
}

static ring_status derive(poly *p, const poly *f, slong variable, basis *b)
{
    poly_entry *entries = flint_malloc((3 * f->lattice.size + 1) * sizeof *entries);
    slong count = 0;
    for (slong i = 0; i < f->lattice.size; i++) {
        if (poly_is_exact_zero(f, i, b->ring))
            continue;
        monomial m = lattice_monomial(&f->lattice, i);
        count += derivative_entries(entries + count, &m, i, variable, b);
    }
    ring_status status = poly_transform(p, f, entries, count, b->ring);
    flint_free(entries);
    return status;
}

const basis_family elementary_family = {
    .base_expr = elementary_base_expr,
    .reduce = reduce,
    .derive = derive,
    .expand = elementary_expand,
    .function_of = elementary_function_of,
    .pow = elementary_pow,
    .project = elementary_project,
    .functional = elementary_functional,
    .clear_cache = elementary_clear_cache,
    .sample = elementary_sample,
    .taylor = elementary_taylor,
    .range = elementary_range,
    .complex_value = elementary_complex_value,
};

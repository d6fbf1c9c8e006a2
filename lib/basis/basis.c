#include "basis/basis.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"

/* A product that would fill more than this is refused before it is begun. */
static const double product_bytes_limit = 1e9;

ring_status basis_init(basis *b, const basis_shape *shape, const basis_domain *domain, ring *r,
                       basis *exact)
{
    b->shape = *shape;
    b->domain = *domain;
    b->ring = r;
    b->exact = exact != NULL ? exact : b;

    scalar *constants[] = {&b->shift, &b->slope, &b->rate, &b->frequency};
    const expr *sources[] = {shape->shift, shape->slope, shape->rate, shape->frequency};
    ring_status status = RING_OK;
    for (int i = 0; i < 4; i++) {
        scalar_init(constants[i], r);
        if (status == RING_OK)
            status = basis_constant(constants[i], sources[i], b);
    }
    return status;
}

void basis_clear(basis *b)
{
    scalar_clear(&b->shift, b->ring);
    scalar_clear(&b->slope, b->ring);
    scalar_clear(&b->rate, b->ring);
    scalar_clear(&b->frequency, b->ring);
}

ring_status basis_constant(scalar *x, const expr *e, basis *b)
{
    if (e->kind == EXPR_NUMBER) {
        scalar_set_fmpq(x, e->value, b->ring);
        return RING_OK;
    }
    formula f;
    formula_init(&f, e, b->ring);
    ring_status status = formula_settle(x, &f, NULL, b->exact->ring);
    formula_clear(&f);
    return status;
}

ring_status basis_t_at(scalar *t, const expr *x, basis *b)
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

int scalar_sign(const scalar *a, ring *r)
{
    arb_t ball;
    arb_init(ball);
    int sign = r->methods->get_arb(ball, a, 64, r) ? arb_sgn_nonzero(ball) : 0;
    arb_clear(ball);
    return sign;
}

monomial base_monomial(const base_function *base)
{
    return (monomial){{base->power, base->y_power, base->decay, base->wave, base->is_sine}};
}

bool monomial_base(base_function *base, const monomial *m)
{
    *base = (base_function){m->power[AXIS_POWER], m->power[AXIS_Y], m->power[AXIS_DECAY],
                            m->power[AXIS_WAVE], m->power[AXIS_I] % 2 != 0};
    return base->wave > 0 || (base->wave == 0 && !base->is_sine);
}

slong base_entries(poly_entry *entries, const base_function *to, slong from, const scalar *weight)
{
    entries[0] = (poly_entry){base_monomial(to), from, 1, weight};
    if (to->wave == 0)
        return 1;
    entries[1] = entries[0];
    entries[1].to.power[AXIS_WAVE] = -to->wave;
    entries[1].multiplier = to->is_sine ? -1 : 1;
    return 2;
}

static bool is_blank(const poly *f, slong position, ring *r)
{
    return r->methods->vector_is_blank(&f->coeffs, position, r);
}

ring_status basis_combine(poly *p, const poly_part *parts, slong count, basis *b)
{
    lattice sum = {0};
    for (slong i = 0; i < count; i++)
        sum = lattice_sum(&sum, &parts[i].poly->lattice);
    if (sum.size > LIMIT_TERM_LENGTH)
        return RING_TOO_LARGE;
    poly_combine(p, parts, count, b->ring);
    return RING_OK;
}

ring_status basis_add(poly *p, const poly *f, const poly *g, bool subtract, basis *b)
{
    return basis_combine(p, (poly_part[]){{.poly = f}, {.poly = g, .negate = subtract}}, 2, b);
}

ring_status basis_reduce(poly *p, basis *b)
{
    const lattice *l = &p->lattice;
    for (int axis = 0; axis < POLY_AXES && l->size > 0; axis++) {
        slong high = l->low[axis] + l->step[axis] * (l->length[axis] - 1);
        if (l->low[axis] < -LIMIT_BASE_POWER || high > LIMIT_BASE_POWER)
            return RING_TOO_LARGE;
    }
    if (l->size == 0 || (l->low[AXIS_I] == 0 && l->length[AXIS_I] == 1))
        return RING_OK;

    /* Only one half is read, so that the sine of no angle is an exact zero. */
    poly_entry *entries = array_new(2 * l->size, sizeof *entries);
    slong count = 0;
    for (slong i = 0; i < l->size; i++) {
        monomial m = lattice_monomial(l, i);
        base_function base;
        if (!monomial_base(&base, &m) || is_blank(p, i, b->ring))
            continue;
        slong end = count + base_entries(entries + count, &base, i, NULL);
        for (; count < end; count++)
            entries[count].multiplier *= m.power[AXIS_I] == 2 ? -1 : 1;
    }
    ring_status status = poly_transform(p, p, entries, count, b->ring);
    flint_free(entries);
    return status;
}

static double bytes_an_entry(const poly *f, ring *r)
{
    return (double)r->methods->vector_bytes(&f->coeffs, r) / (double)f->lattice.size;
}

ring_status basis_mul(poly *p, const poly *f, const poly *g, basis *b)
{
    ring *r = b->ring;
    if (f->lattice.size > 1 && g->lattice.size > 1) {
        double size = (double)lattice_product(&f->lattice, &g->lattice).size;
        if (size * (bytes_an_entry(f, r) + bytes_an_entry(g, r)) > product_bytes_limit)
            return RING_TOO_LARGE;
    }
    ring_status status = poly_mul(p, f, g, r);
    return status == RING_OK ? basis_reduce(p, b) : status;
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

ring_status basis_derive(poly *p, const poly *f, slong variable, basis *b)
{
    poly_entry *entries = flint_malloc((3 * f->lattice.size + 1) * sizeof *entries);
    slong count = 0;
    for (slong i = 0; i < f->lattice.size; i++) {
        if (is_blank(f, i, b->ring))
            continue;
        monomial m = lattice_monomial(&f->lattice, i);
        count += derivative_entries(entries + count, &m, i, variable, b);
    }
    ring_status status = poly_transform(p, f, entries, count, b->ring);
    flint_free(entries);
    return status;
}

void basis_coefficient(scalar *x, const poly *f, const base_function *base, basis *b)
{
    monomial m = base_monomial(base);
    poly_get(x, f, &m, b->ring);
    if (base->wave != 0)
        scalar_add(x, x, x, b->ring);
}

/* Orders base functions whose powers have all been made to grow with their complexity. */
static int compare_bases(const void *first, const void *second)
{
    const base_function *f = first;
    const base_function *g = second;
    slong differences[] = {
        labs(f->decay) - labs(g->decay), f->decay - g->decay,     f->wave - g->wave,
        f->is_sine - g->is_sine,         f->y_power - g->y_power, f->power - g->power};
    for (size_t i = 0; i < sizeof differences / sizeof *differences; i++) {
        if (differences[i] != 0)
            return differences[i] > 0 ? 1 : -1;
    }
    return 0;
}

void basis_to_terms(term_list *list, const poly *f, basis *b)
{
    const lattice *l = &f->lattice;
    slong direction = l->size > 0 && l->low[AXIS_POWER] < 0 ? -1 : 1;
    list->bases = array_new(l->size, sizeof *list->bases);
    list->length = 0;
    for (slong i = 0; i < l->size; i++) {
        monomial m = lattice_monomial(l, i);
        base_function *base = list->bases + list->length;
        if (monomial_base(base, &m) && !is_blank(f, i, b->ring)) {
            base->power *= direction;
            list->length++;
        }
    }
    qsort(list->bases, list->length, sizeof *list->bases, compare_bases);
    list->coefficients = scalars_new(list->length, b->ring);
    for (slong i = 0; i < list->length; i++) {
        list->bases[i].power *= direction;
        basis_coefficient(list->coefficients + i, f, list->bases + i, b);
    }
}

ring_status basis_from_terms(poly *p, const term_list *list, basis *b)
{
    ring *r = b->ring;
    scalar *stored = scalars_new(list->length + 1, r);
    poly_entry *entries = array_new(2 * list->length, sizeof *entries);
    slong count = 0;
    for (slong i = 0; i < list->length; i++) {
        scalar_mul_ratio(stored + i, list->coefficients + i, 1, list->bases[i].wave ? 2 : 1, r);
        count += base_entries(entries + count, list->bases + i, 0, stored + i);
    }
    scalar_set_ratio(stored + list->length, 1, 1, r);
    poly_set_scalar(p, stored + list->length, r);
    ring_status status = poly_transform(p, p, entries, count, r);
    flint_free(entries);
    scalars_free(stored, list->length + 1, r);
    return status;
}

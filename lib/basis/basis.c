#include "basis/basis.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"
#include "basis/family.h"

/* A product that would fill more than this is refused before it is begun. */
static const double product_bytes_limit = 1e9;

ring_status basis_init(basis *b, const basis_shape *shape, const basis_domain *domain, ring *r,
                       basis *exact)
{
    b->shape = *shape;
    b->domain = *domain;
    b->ring = r;
    b->truncation = 0;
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
    ring_status status = formula_value(x, &f, NULL, b->exact->ring);
    formula_clear(&f);
    return status;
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
    return b->shape.family->reduce(p, b);
}

static double bytes_an_entry(const poly *f, ring *r)
{
    return (double)r->vectors->bytes(&f->coeffs, r) / (double)f->lattice.size;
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

ring_status basis_derive(poly *p, const poly *f, slong variable, basis *b)
{
    return b->shape.family->derive(p, f, variable, b);
}

ring_status basis_derive_by(poly *p, const poly *f, const slong derivative[2], basis *b)
{
    poly_set(p, f, b->ring);
    ring_status status = RING_OK;
    for (slong variable = 0; variable < 2; variable++) {
        for (slong d = 0; d < derivative[variable] && status == RING_OK; d++)
            status = basis_derive(p, p, variable, b);
    }
    return status;
}

ring_status basis_sample(arb_ptr values, const poly *f, const slong derivative[2], const grid *g,
                         basis *b)
{
    return b->shape.family->sample(values, f, derivative, g, b);
}

ring_status functional_apply(scalar *value, base_function *culprit, functional_cache *cache,
                             const functional_step steps[2], const poly *f)
{
    return cache->basis->shape.family->functional(value, culprit, cache, steps, f);
}

void functional_cache_clear(functional_cache *cache)
{
    if (cache->first != NULL)
        cache->basis->shape.family->clear_cache(cache);
}

void functional_steps_of(functional_step steps[2], const expr *leaf)
{
    bool is_integral = leaf->kind == EXPR_INTEGRAL;
    steps[0] = (functional_step){is_integral, is_integral ? NULL : leaf->left, leaf->derivative[0]};
    steps[1] =
        (functional_step){is_integral, is_integral ? NULL : leaf->right, leaf->derivative[1]};
}

int basis_dimension(const poly *f)
{
    int axes = 0;
    for (int axis = 0; axis < AXIS_I; axis++)
        axes += f->lattice.length[axis] > 1;
    return axes;
}

void basis_coefficient(scalar *x, const poly *f, const base_function *base, basis *b)
{
    monomial m = base_monomial(base);
    poly_get(x, f, &m, b->ring);
    if (base->wave != 0)
        scalar_add(x, x, x, b->ring);
}

int base_function_compare(const void *first, const void *second)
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
        if (monomial_base(base, &m) && !poly_is_exact_zero(f, i, b->ring)) {
            base->power *= direction;
            list->length++;
        }
    }
    qsort(list->bases, list->length, sizeof *list->bases, base_function_compare);
    list->coefficients = scalars_new(list->length, b->ring);
    for (slong i = 0; i < list->length; i++) {
        list->bases[i].power *= direction;
        basis_coefficient(list->coefficients + i, f, list->bases + i, b);
    }
}

void basis_to_ball_function(ball_function *result, const poly *f, basis *b)
{
    term_list terms;
    basis_to_terms(&terms, f, b);
    ball_function_init(result, &terms, &b->shape, b->ring->prec);
    term_list_clear(&terms, b->ring);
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

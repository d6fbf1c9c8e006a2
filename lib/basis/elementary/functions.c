/* The functions and powers of a sum of base functions that are such sums again. */
#include "basis/basis.h"
#include "basis/elementary/elementary.h"

static ring_status finish_terms(poly *p, term_list *terms, ring_status status, basis *b)
{
    if (status == RING_OK)
        status = basis_from_terms(p, terms, b);
    term_list_clear(terms, b->ring);
    return status;
}

ring_status elementary_expand(poly *p, const expr *e, basis *b)
{
    if (e->kind != EXPR_VARIABLE)
        return RING_OUTSIDE;
    ring *r = b->ring;
    term_list terms = {0};
    scalar c;
    scalar_init(&c, r);
    scalar_set_ratio(&c, 1, 1, r);
    ring_status status = RING_OK;
    if (e->index == 0) {
        status = scalar_div(&c, &c, &b->slope, r);
        term_list_add(&terms, (base_function){.power = 1}, &c, r);
        scalar_mul(&c, &c, &b->shift, r);
        scalar_neg(&c, &c, r);
        term_list_add(&terms, (base_function){0}, &c, r);
    } else {
        term_list_add(&terms, (base_function){.y_power = 1}, &c, r);
    }
    scalar_clear(&c, r);
    return finish_terms(p, &terms, status, b);
}

/* Whether f = offset + multiple unit x, for an integer multiple. */
static bool split_multiple(scalar *offset, slong *multiple, const poly *f, const scalar *unit,
                           basis *b)
{
    ring *r = b->ring;
    monomial one = {{0}};
    monomial t = {{1}};
    slong present = (lattice_position(&f->lattice, &one) >= 0) + 1;
    if (lattice_position(&f->lattice, &t) < 0 || f->lattice.size != present)
        return false;

    scalar ratio;
    scalar_init(&ratio, r);
    poly_get(offset, f, &one, r);
    poly_get(&ratio, f, &t, r);
    scalar_addmul(offset, &ratio, &b->shift, r);
    scalar_mul(&ratio, &ratio, &b->slope, r);
    bool is_multiple =
        scalar_div(&ratio, &ratio, unit, r) == RING_OK && scalar_get_power(multiple, &ratio, r);
    scalar_clear(&ratio, r);
    return is_multiple;
}

/* Adds the term function(argument) halves/2 times base. */
static ring_status add_term(term_list *terms, base_function base, function_kind function,
                            const scalar *argument, slong halves, ring *r)
{
    scalar c;
    scalar_init(&c, r);
    ring_status status = r->methods->function(&c, function, argument, r);
    scalar_mul_ratio(&c, &c, halves, 2, r);
    term_list_add(terms, base, &c, r);
    scalar_clear(&c, r);
    return status;
}

static ring_status wave_terms(term_list *terms, bool is_sine, scalar *offset, slong wave, ring *r)
{
    base_function same = {.wave = wave, .is_sine = is_sine};
    base_function other = {.wave = wave, .is_sine = !is_sine};
    ring_status status = add_term(terms, same, FUNCTION_COS, offset, 2, r);
    if (status == RING_OK)
        status = add_term(terms, other, FUNCTION_SIN, offset, is_sine ? 2 : -2, r);
    return status;
}

static ring_status exponential_terms(term_list *terms, function_kind function, scalar *offset,
                                     slong growth, ring *r)
{
    ring_status status = add_term(terms, (base_function){.decay = -growth}, FUNCTION_EXP, offset,
                                  function == FUNCTION_EXP ? 2 : 1, r);
    if (status != RING_OK || function == FUNCTION_EXP)
        return status;
    scalar_neg(offset, offset, r);
    return add_term(terms, (base_function){.decay = growth}, FUNCTION_EXP, offset,
                    function == FUNCTION_COSH ? 1 : -1, r);
}

ring_status elementary_function_of(poly *p, function_kind function, const poly *f, basis *b)
{
    ring *r = b->ring;
    bool is_wave = function == FUNCTION_SIN || function == FUNCTION_COS;
    bool is_exponential =
        function == FUNCTION_EXP || function == FUNCTION_SINH || function == FUNCTION_COSH;
    term_list terms = {0};
    slong multiple;
    scalar c;
    scalar_init(&c, r);

    ring_status status = RING_OUTSIDE;
    if (is_wave && split_multiple(&c, &multiple, f, &b->frequency, b)) {
        status = wave_terms(&terms, function == FUNCTION_SIN, &c, multiple, r);
        status = finish_terms(p, &terms, status, b);
    } else if (is_exponential && split_multiple(&c, &multiple, f, &b->rate, b)) {
        status = exponential_terms(&terms, function, &c, multiple, r);
        status = finish_terms(p, &terms, status, b);
    }
    scalar_clear(&c, r);
    return status;
}

/* Whether t >= 0 on the whole domain, so that (t^m)^a is t^(m a). */
static bool t_is_never_negative(basis *b)
{
    basis *exact = b->exact;
    scalar t;
    scalar_init(&t, exact->ring);
    bool holds = elementary_t_at(&t, b->domain.low[0], exact) == RING_OK &&
                 scalar_sign(&exact->slope, exact->ring) > 0 &&
                 (scalar_is_zero(&t, exact->ring) == IS_ZERO || scalar_sign(&t, exact->ring) > 0);
    scalar_clear(&t, exact->ring);
    return holds;
}

/* Only a single monomial has a power of its own. */
ring_status elementary_pow(poly *p, const poly *f, const scalar *exponent, basis *b)
{
    ring *r = b->ring;
    if (f->lattice.size != 1)
        return RING_OUTSIDE;
    monomial m = lattice_monomial(&f->lattice, 0);
    slong integer;
    bool is_integer = scalar_get_power(&integer, exponent, r);
    if (!is_integer && (m.power[AXIS_Y] != 0 || (m.power[AXIS_POWER] && !t_is_never_negative(b))))
        return RING_OUTSIDE;

    scalar c;
    scalar product;
    scalar_init(&c, r);
    scalar_init(&product, r);
    poly_get(&c, f, &m, r);
    ring_status status =
        is_integer ? scalar_pow_si(&c, &c, integer, r) : r->methods->pow(&c, &c, exponent, r);
    for (int axis = 0; axis < POLY_AXES && status == RING_OK; axis++) {
        scalar_mul_ratio(&product, exponent, m.power[axis], 1, r);
        if (m.power[axis] != 0 && !scalar_get_power(m.power + axis, &product, r))
            status = is_integer ? RING_TOO_LARGE : RING_OUTSIDE;
    }
    if (status == RING_OK)
        poly_set_term(p, &c, &m, r);
    scalar_clear(&c, r);
    scalar_clear(&product, r);
    return status;
}

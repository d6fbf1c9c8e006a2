#include "basis/expand.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"

/* Whether a is known to be an integer small enough to be a power in a base function. */
static bool get_power(slong *power, const scalar *a, ring *r)
{
    fmpq_t value;
    fmpq_init(value);
    bool fits = r->methods->get_fmpq(value, a, r) && fmpz_is_one(fmpq_denref(value)) &&
                fmpz_cmp_si(fmpq_numref(value), LIMIT_BASE_POWER) <= 0 &&
                fmpz_cmp_si(fmpq_numref(value), -LIMIT_BASE_POWER) >= 0;
    if (fits)
        *power = fmpz_get_si(fmpq_numref(value));
    fmpq_clear(value);
    return fits;
}

static ring_status finish_terms(poly *p, term_list *terms, ring_status status, basis *b)
{
    if (status == RING_OK)
        status = basis_from_terms(p, terms, b);
    term_list_clear(terms, b->ring);
    return status;
}

ring_status basis_variable(poly *p, slong variable, basis *b)
{
    ring *r = b->ring;
    term_list terms = {0};
    scalar c;
    scalar_init(&c, r);
    scalar_set_ratio(&c, 1, 1, r);
    ring_status status = RING_OK;
    if (variable == 0) {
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
        scalar_div(&ratio, &ratio, unit, r) == RING_OK && get_power(multiple, &ratio, r);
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

ring_status basis_function_of(poly *p, function_kind function, const poly *f, basis *b)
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
    if (poly_get_scalar(&c, f, r)) {
        status = r->methods->function(&c, function, &c, r);
        poly_set_scalar(p, &c, r);
    } else if (function == FUNCTION_SQRT) {
        scalar_set_ratio(&c, 1, 2, r);
        status = basis_pow(p, f, &c, b);
    } else if (is_wave && split_multiple(&c, &multiple, f, &b->frequency, b)) {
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
    bool holds = basis_t_at(&t, b->domain.low[0], exact) == RING_OK &&
                 scalar_sign(&exact->slope, exact->ring) > 0 &&
                 (scalar_is_zero(&t, exact->ring) == IS_ZERO || scalar_sign(&t, exact->ring) > 0);
    scalar_clear(&t, exact->ring);
    return holds;
}

/* A power of zero or of a single monomial. */
static ring_status monomial_pow(poly *p, const poly *f, const scalar *exponent, basis *b)
{
    ring *r = b->ring;
    monomial m = {{0}};
    if (f->lattice.size == 1)
        m = lattice_monomial(&f->lattice, 0);
    slong integer;
    bool is_integer = get_power(&integer, exponent, r);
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
        if (m.power[axis] != 0 && !get_power(m.power + axis, &product, r))
            status = is_integer ? RING_TOO_LARGE : RING_OUTSIDE;
    }
    if (status == RING_OK)
        poly_set_term(p, &c, &m, r);
    scalar_clear(&c, r);
    scalar_clear(&product, r);
    return status;
}

static ring_status pow_by_squaring(poly *p, const poly *f, slong exponent, basis *b)
{
    poly power;
    poly_init(&power, b->ring);
    poly_set(&power, f, b->ring);
    ring_status status = RING_OK;
    for (slong bit = (slong)FLINT_BIT_COUNT(exponent) - 2; bit >= 0 && status == RING_OK; bit--) {
        status = basis_mul(&power, &power, &power, b);
        if (status == RING_OK && ((exponent >> bit) & 1))
            status = basis_mul(&power, &power, f, b);
    }
    poly_swap(p, &power);
    poly_clear(&power, b->ring);
    return status;
}

ring_status basis_pow(poly *p, const poly *f, const scalar *exponent, basis *b)
{
    slong integer;
    if (f->lattice.size <= 1)
        return monomial_pow(p, f, exponent, b);
    if (!get_power(&integer, exponent, b->ring) || integer < 0)
        return RING_OUTSIDE;
    if (integer > 0)
        return pow_by_squaring(p, f, integer, b);
    poly_zero(p, b->ring);
    return basis_function_of(p, FUNCTION_EXP, p, b);
}

ring_status basis_pow_si(poly *p, const poly *f, slong exponent, basis *b)
{
    scalar e;
    scalar_init(&e, b->ring);
    scalar_set_ratio(&e, exponent, 1, b->ring);
    ring_status status = basis_pow(p, f, &e, b);
    scalar_clear(&e, b->ring);
    return status;
}

static ring_status expand_power(poly *p, const poly *f, const poly *exponent, basis *b)
{
    scalar constant;
    scalar_init(&constant, b->ring);
    ring_status status;
    if (poly_get_scalar(&constant, exponent, b->ring)) {
        status = basis_pow(p, f, &constant, b);
    } else {
        status = basis_function_of(p, FUNCTION_LOG, f, b);
        if (status == RING_OK)
            status = basis_mul(p, p, exponent, b);
        if (status == RING_OK)
            status = basis_function_of(p, FUNCTION_EXP, p, b);
    }
    scalar_clear(&constant, b->ring);
    return status;
}

static ring_status expand_constant(poly *p, const expr *e, basis *b)
{
    scalar constant;
    scalar_init(&constant, b->ring);
    ring_status status = basis_constant(&constant, e, b);
    poly_set_scalar(p, &constant, b->ring);
    scalar_clear(&constant, b->ring);
    return status;
}

static ring_status expand_node(poly *p, const expr *e, const poly *left, const poly *right,
                               basis *b)
{
    ring_status status = RING_OK;
    switch (e->kind) {
    case EXPR_VARIABLE:
        return basis_variable(p, e->index, b);
    case EXPR_NEG:
        poly_scale_ratio(p, left, -1, 1, b->ring);
        return RING_OK;
    case EXPR_FUNCTION:
        return basis_function_of(p, e->function, left, b);
    case EXPR_ADD:
    case EXPR_SUB:
        return basis_add(p, left, right, e->kind == EXPR_SUB, b);
    case EXPR_MUL:
        return basis_mul(p, left, right, b);
    case EXPR_DIV:
        status = basis_pow_si(p, right, -1, b);
        return status == RING_OK ? basis_mul(p, p, left, b) : status;
    case EXPR_POW:
        return expand_power(p, left, right, b);
    default:
        return expand_constant(p, e, b);
    }
}

ring_status basis_expand(poly *p, const expr **culprit, const expr *e, basis *b)
{
    *culprit = e;
    if (!(e->uses & USES_VARIABLE))
        return expand_constant(p, e, b);

    ring *exact = b->exact->ring;
    node_list list = node_list_of(&e, 1, false);
    poly *values = array_new(list.count, sizeof *values);
    ring_status status = RING_OK;
    slong done = 0;
    for (; done < list.count && status == RING_OK; done++) {
        const expr *node = list.nodes[done];
        const poly *left = values + (node->left ? node_list_find(&list, node->left) : 0);
        const poly *right = values + (node->right ? node_list_find(&list, node->right) : 0);
        poly_init(values + done, exact);
        status = expand_node(values + done, node, left, right, b->exact);
        *culprit = node;
    }
    if (status == RING_OK)
        status = poly_convert(p, b->ring, values + list.count - 1, exact);
    for (slong i = 0; i < done; i++)
        poly_clear(values + i, exact);
    flint_free(values);
    flint_free(list.nodes);
    return status;
}

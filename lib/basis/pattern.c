#include "basis/pattern.h"

#include "base/memory.h"

enum {
    MOST_TERMS = 64,
    MOST_STEPS = 10000,
    LARGEST_EXPONENT = 65536
};

/* A term whose powers, rate and frequency are still expressions. */
typedef struct {
    const expr *factor;
    const expr *exponents[PATTERN_AXES];
    bool is_sine;
} symbolic_term;

typedef struct {
    symbolic_term *terms;
    slong count;
} symbolic_pattern;

typedef struct {
    expr_pool *pool;
    basis *exact;
    slong steps;
} reader;

static bool read_terms(symbolic_pattern *d, reader *in, const expr *e);

static symbolic_term *add_term(symbolic_pattern *d, reader *in, const expr *factor)
{
    const expr *zero = expr_integer(in->pool, 0);
    d->terms = array_grow(d->terms, d->count, sizeof *d->terms);
    d->terms[d->count] = (symbolic_term){factor, {zero, zero, zero, zero}, false};
    return d->terms + d->count++;
}

static bool has_wave(const symbolic_term *term)
{
    return !expr_is_zero(term->exponents[AXIS_WAVE]);
}

static bool is_exactly_zero(const expr *constant, basis *exact)
{
    scalar value;
    scalar_init(&value, exact->ring);
    bool is_zero = basis_constant(&value, constant, exact) == RING_OK &&
                   scalar_is_zero(&value, exact->ring) == IS_ZERO;
    scalar_clear(&value, exact->ring);
    return is_zero;
}

/* a + b x, in powers of t. */
static void add_affine(symbolic_pattern *d, reader *in, const expr *a, const expr *b)
{
    expr_pool *pool = in->pool;
    const expr *factor = expr_div(pool, b, in->exact->shape.slope);
    const expr *rest = expr_sub(pool, a, expr_mul(pool, factor, in->exact->shape.shift));
    add_term(d, in, factor)->exponents[AXIS_POWER] = expr_integer(pool, 1);
    if (!is_exactly_zero(rest, in->exact))
        add_term(d, in, rest);
}

static bool read_function(symbolic_pattern *d, reader *in, function_kind function,
                          const expr *argument)
{
    expr_pool *pool = in->pool;
    const expr *a;
    const expr *b;
    if (!expr_split_affine(&a, &b, pool, argument, in->exact->shape.variables[0]))
        return false;
    bool has_phase = !expr_is_zero(a);
    const expr *one = expr_integer(pool, 1);
    if (function == FUNCTION_EXP) {
        add_term(d, in, has_phase ? expr_function(pool, FUNCTION_EXP, a) : one)
            ->exponents[AXIS_DECAY] = expr_neg(pool, b);
        return true;
    }
    if (function != FUNCTION_SIN && function != FUNCTION_COS)
        return false;

    bool is_sine = function == FUNCTION_SIN;
    symbolic_term *term = add_term(d, in, has_phase ? expr_function(pool, FUNCTION_COS, a) : one);
    term->exponents[AXIS_WAVE] = b;
    term->is_sine = is_sine;
    if (has_phase) {
        term = add_term(d, in, expr_function(pool, FUNCTION_SIN, is_sine ? a : expr_neg(pool, a)));
        term->exponents[AXIS_WAVE] = b;
        term->is_sine = !is_sine;
    }
    return true;
}

static bool read_power(symbolic_pattern *d, reader *in, const expr *base, const expr *exponent)
{
    expr_pool *pool = in->pool;
    if (exponent->uses & USES_VARIABLE) {
        const expr *logarithm = expr_function(pool, FUNCTION_LOG, base);
        return read_function(d, in, FUNCTION_EXP, expr_mul(pool, logarithm, exponent));
    }
    slong first = d->count;
    if (!read_terms(d, in, base) || d->count != first + 1 || has_wave(d->terms + first))
        return false;
    symbolic_term *term = d->terms + first;
    term->factor = expr_pow(pool, term->factor, exponent);
    for (int axis = 0; axis < PATTERN_AXES; axis++)
        term->exponents[axis] = expr_mul(pool, term->exponents[axis], exponent);
    return true;
}

static bool read_product(symbolic_pattern *d, reader *in, const expr *e)
{
    expr_pool *pool = in->pool;
    symbolic_pattern left = {0};
    symbolic_pattern right = {0};
    bool is_read = read_terms(&left, in, e->left) &&
                   (e->kind == EXPR_MUL ? read_terms(&right, in, e->right)
                                        : read_power(&right, in, e->right, expr_integer(pool, -1)));
    for (slong i = 0; is_read && i < left.count * right.count; i++) {
        const symbolic_term *a = left.terms + i / right.count;
        const symbolic_term *b = right.terms + i % right.count;
        symbolic_term *term = add_term(d, in, expr_mul(pool, a->factor, b->factor));
        for (int axis = 0; axis < PATTERN_AXES; axis++)
            term->exponents[axis] = expr_add(pool, a->exponents[axis], b->exponents[axis]);
        term->is_sine = a->is_sine || b->is_sine;
        is_read = !(has_wave(a) && has_wave(b)) && d->count <= MOST_TERMS;
    }
    flint_free(left.terms);
    flint_free(right.terms);
    return is_read;
}

static bool read_negated(symbolic_pattern *d, reader *in, const expr *e)
{
    slong first = d->count;
    bool is_read = read_terms(d, in, e);
    for (slong i = first; i < d->count; i++)
        d->terms[i].factor = expr_neg(in->pool, d->terms[i].factor);
    return is_read;
}

/* Appends the terms of e. */
static bool read_terms(symbolic_pattern *d, reader *in, const expr *e)
{
    const expr *a;
    const expr *b;
    if (++in->steps > MOST_STEPS || d->count > MOST_TERMS)
        return false;
    if (!(e->uses & USES_VARIABLE)) {
        add_term(d, in, e);
        return true;
    }
    const expr *s = in->exact->shape.map.s;
    if (s != NULL && (e == s || (e->kind == EXPR_CHEBYSHEV && e->right == s))) {
        const expr *one = expr_integer(in->pool, 1);
        add_term(d, in, one)->exponents[AXIS_WAVE] = e == s ? one : e->left;
        return true;
    }
    if (s != NULL && (e->kind == EXPR_VARIABLE || e->kind == EXPR_FUNCTION))
        return false;
    if (s == NULL && !(e->uses & USES_INDEX) &&
        expr_split_affine(&a, &b, in->pool, e, in->exact->shape.variables[0])) {
        add_affine(d, in, a, b);
        return true;
    }
    switch (e->kind) {
    case EXPR_VARIABLE:
        add_term(d, in, expr_integer(in->pool, 1))->exponents[AXIS_Y] = expr_integer(in->pool, 1);
        return true;
    case EXPR_NEG:
        return read_negated(d, in, e->left);
    case EXPR_ADD:
        return read_terms(d, in, e->left) && read_terms(d, in, e->right);
    case EXPR_SUB:
        return read_terms(d, in, e->left) && read_negated(d, in, e->right);
    case EXPR_MUL:
    case EXPR_DIV:
        return read_product(d, in, e);
    case EXPR_POW:
        return read_power(d, in, e->left, e->right);
    case EXPR_FUNCTION:
        return read_function(d, in, e->function, e->left);
    default:
        return false;
    }
}

static bool read_integer(slong *integer, const expr *constant, basis *exact)
{
    ring *r = exact->ring;
    scalar value;
    fmpq_t rational;
    scalar_init(&value, r);
    fmpq_init(rational);
    bool is_read = basis_constant(&value, constant, exact) == RING_OK &&
                   r->methods->get_fmpq(rational, &value, r) &&
                   fmpz_is_one(fmpq_denref(rational)) &&
                   fmpz_bits(fmpq_numref(rational)) <= FLINT_BIT_COUNT(LARGEST_EXPONENT);
    *integer = is_read ? fmpz_get_si(fmpq_numref(rational)) : 0;
    scalar_clear(&value, r);
    fmpq_clear(rational);
    return is_read;
}

/* The integer coefficients of e/unit as an affine function of the indices. */
static bool read_exponent(slong coefficients[3], reader *in, const expr *e, const expr *unit)
{
    static const slong probes[3][2] = {{1, 0}, {0, 1}, {0, 0}};
    if (expr_is_zero(e))
        return true;
    slong degree = expr_degree(e, USES_INDEX);
    if (degree < 0 || degree > 1)
        return false;
    for (int i = 0; i < 3; i++) {
        const expr *value = expr_div(in->pool, expr_at_indices(in->pool, e, probes[i]), unit);
        if (!read_integer(coefficients + i, value, in->exact))
            return false;
    }
    coefficients[0] -= coefficients[2];
    coefficients[1] -= coefficients[2];
    return true;
}

bool pattern_read(pattern *p, expr_pool *pool, const expr *e, basis *exact)
{
    reader in = {pool, exact, 0};
    symbolic_pattern d = {0};
    const expr *one = expr_integer(pool, 1);
    const expr *wave = exact->shape.map.s != NULL ? one : exact->shape.frequency;
    const expr *units[PATTERN_AXES] = {one, one, exact->shape.rate, wave};
    bool is_read = read_terms(&d, &in, e);
    p->count = d.count;
    p->terms = array_new(d.count, sizeof *p->terms);
    for (slong i = 0; i < d.count && is_read; i++) {
        p->terms[i].factor = d.terms[i].factor;
        p->terms[i].is_sine = d.terms[i].is_sine;
        for (int axis = 0; axis < PATTERN_AXES && is_read; axis++)
            is_read = read_exponent(p->terms[i].exponents[axis], &in, d.terms[i].exponents[axis],
                                    units[axis]);
    }
    flint_free(d.terms);
    return is_read;
}

base_function pattern_base(const pattern_term *term, const slong indices[2])
{
    slong powers[PATTERN_AXES];
    for (int axis = 0; axis < PATTERN_AXES; axis++) {
        const slong *affine = term->exponents[axis];
        powers[axis] = affine[0] * indices[0] + affine[1] * indices[1] + affine[2];
    }
    return (base_function){powers[AXIS_POWER], powers[AXIS_Y], powers[AXIS_DECAY],
                           powers[AXIS_WAVE], term->is_sine};
}

/* Solves for the indices from the fewest powers that fix them, rounding, and returns the rank. */
static slong solve_indices(slong indices[2], const pattern_term *term, const slong *powers)
{
    slong rank = 0;
    indices[0] = indices[1] = 0;
    for (int i = 0; i < PATTERN_AXES; i++) {
        const slong *a = term->exponents[i];
        for (int j = 0; j < i; j++) {
            const slong *b = term->exponents[j];
            slong determinant = a[0] * b[1] - a[1] * b[0];
            if (determinant == 0)
                continue;
            indices[0] = ((powers[i] - a[2]) * b[1] - (powers[j] - b[2]) * a[1]) / determinant;
            indices[1] = ((powers[j] - b[2]) * a[0] - (powers[i] - a[2]) * b[0]) / determinant;
            return 2;
        }
        int index = a[0] != 0 ? 0 : 1;
        if (rank == 0 && a[index] != 0) {
            indices[index] = (powers[i] - a[2]) / a[index];
            rank = 1;
        }
    }
    return rank;
}

slong pattern_rank(const pattern_term *term)
{
    slong indices[2];
    return solve_indices(indices, term, (monomial){{0}}.power);
}

bool pattern_match(slong indices[2], const pattern_term *term, const base_function *base)
{
    base_function wanted = *base;
    for (int sign = 0; sign < 2; sign++) {
        monomial m = base_monomial(&wanted);
        solve_indices(indices, term, m.power);
        base_function found = pattern_base(term, indices);
        if (base_function_equal(&found, &wanted))
            return true;
        wanted.wave = -wanted.wave;
    }
    return false;
}

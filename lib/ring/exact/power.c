/* Roots, real powers, exponentials and logarithms of fractions. */
#include "base/limits.h"
#include "ring/exact/fraction.h"

/* exp(a + b) becomes exp(a) exp(b) for at most this many terms. */
enum {
    SPLIT_TERMS = 16
};

static bool is_function(const generator *g, function_kind function)
{
    return g->kind == GENERATOR_FUNCTION && g->function == function;
}

static bool has_tame_root(const fmpq_t exponent)
{
    const fmpz *root = fmpq_denref(exponent);
    return fmpz_cmp_si(root, TOWER_ROOTS) <= 0 && TOWER_ROOTS % fmpz_get_si(root) == 0;
}

/* x *= generator^exponent, for an exponent with a tame root. */
static ring_status mul_tame_power(fraction *x, slong index, const fmpq_t exponent, tower *t)
{
    fmpz_t whole;
    fmpz_t rest;
    fraction part;
    fmpz_init(whole);
    fmpz_init(rest);
    fraction_init(&part, t);
    fmpz_fdiv_qr(whole, rest, fmpq_numref(exponent), fmpq_denref(exponent));
    fraction_set_generator(&part, index, t);
    ring_status status = fraction_pow_fmpz(&part, &part, whole, t);
    if (status == RING_OK) {
        fraction_mul(x, x, &part, t);
        genvar root = {index, fmpz_get_si(fmpq_denref(exponent))};
        genpoly_set_power(&part.num, root, fmpz_get_ui(rest), &t->layouts);
        fraction_set_genpoly(&part, &part.num, t);
        fraction_mul(x, x, &part, t);
    }
    fraction_clear(&part, t);
    fmpz_clear(whole);
    fmpz_clear(rest);
    return status;
}

/* x *= exp(q unit), as a power of exp(unit) if q allows, and else of exp(unit/n) or itself. */
static ring_status mul_exponential(fraction *x, const fraction *unit, const fmpq_t q, tower *t)
{
    fmpq_t scale;
    fmpq_t exponent;
    fmpq_init(scale);
    fmpq_init(exponent);
    fmpz_set(fmpq_numref(exponent), fmpq_numref(q));
    fmpz_set_si(fmpq_denref(exponent), TOWER_ROOTS);
    fmpz_gcd(fmpq_denref(exponent), fmpq_denref(exponent), fmpq_denref(q));
    fmpq_abs(scale, exponent);
    if (fmpq_cmp_ui(scale, LIMIT_EXACT_DEGREE / 2) > 0)
        fmpq_set_si(exponent, fmpq_sgn(q), 1);
    fmpq_div(scale, q, exponent);

    fraction argument;
    fraction_init(&argument, t);
    fraction_mul_fmpq(&argument, unit, scale, t);
    ring_status status = mul_tame_power(x, tower_function(t, FUNCTION_EXP, &argument), exponent, t);
    fraction_clear(&argument, t);
    fmpq_clear(scale);
    fmpq_clear(exponent);
    return status;
}

static void log_generator(fraction *x, slong index, tower *t)
{
    if (is_function(t->generators[index], FUNCTION_EXP)) {
        fraction_set(x, &t->generators[index]->argument, t);
        return;
    }
    fraction_set_generator(x, index, t);
    fraction_set_generator(x, tower_function(t, FUNCTION_LOG, x), t);
}

static ring_status mul_power(fraction *x, slong index, const fmpq_t exponent, tower *t)
{
    if (has_tame_root(exponent))
        return mul_tame_power(x, index, exponent, t);
    fraction logarithm;
    fraction_init(&logarithm, t);
    log_generator(&logarithm, index, t);
    ring_status status = mul_exponential(x, &logarithm, exponent, t);
    fraction_clear(&logarithm, t);
    return status;
}

ring_status fraction_pow_fmpq(fraction *x, const fraction *a, const fmpq_t exponent, tower *t)
{
    if (fmpz_is_one(fmpq_denref(exponent)) || fraction_is_exact_zero(a))
        return fraction_pow_fmpz(x, a, fmpq_numref(exponent), t);
    factor_list list = {0};
    ring_status status = factors_of(&list, a, t);
    fraction_set_si(x, 1, t);
    for (slong i = 0; status == RING_OK && i < list.count; i++) {
        fmpq_mul(list.items[i].exponent, list.items[i].exponent, exponent);
        status = mul_power(x, list.items[i].generator, list.items[i].exponent, t);
    }
    factors_clear(&list);
    return status;
}

ring_status fraction_log(fraction *x, const fraction *a, tower *t)
{
    factor_list list = {0};
    ring_status status = factors_of(&list, a, t);
    fraction term;
    fraction_init(&term, t);
    fraction_set_si(x, 0, t);
    for (slong i = 0; status == RING_OK && i < list.count; i++) {
        log_generator(&term, list.items[i].generator, t);
        fraction_mul_fmpq(&term, &term, list.items[i].exponent, t);
        fraction_add(x, x, &term, t);
    }
    fraction_clear(&term, t);
    factors_clear(&list);
    return status;
}

/* Writes a nonzero a as q times a fraction of primitive polynomials, which replaces it. */
static void take_content(fmpq_t q, fraction *a, tower *t)
{
    _fmpz_vec_content(fmpq_numref(q), a->num.terms->coeffs, genpoly_length(&a->num));
    _fmpz_vec_content(fmpq_denref(q), a->den.terms->coeffs, genpoly_length(&a->den));
    if (fmpz_sgn(genpoly_coefficient(&a->num, 0)) < 0)
        fmpq_neg(q, q);
    fmpq_canonicalise(q);
    fmpq_inv(q, q);
    fraction_mul_fmpq(a, a, q, t);
    fmpq_inv(q, q);
}

/* x *= exp(term), which uses up the term. */
static ring_status mul_exp(fraction *x, fraction *term, tower *t)
{
    layouts *l = &t->layouts;
    fmpq_t q;
    fmpq_init(q);
    take_content(q, term, t);
    const generator *g = NULL;
    if (genpoly_is_one(&term->den, l) && genpoly_is_variable(&term->num, l) &&
        term->num.vars[0].root == 1)
        g = tower_generator(t, term->num.vars[0]);
    ring_status status = RING_OK;
    if (g != NULL && is_function(g, FUNCTION_LOG)) {
        status = fraction_pow_fmpq(term, &g->argument, q, t);
        fraction_mul(x, x, term, t);
    } else {
        status = mul_exponential(x, term, q, t);
    }
    fmpq_clear(q);
    return status;
}

ring_status fraction_exp(fraction *x, const fraction *a, tower *t)
{
    fraction product;
    fraction term;
    fraction_init(&product, t);
    fraction_init(&term, t);
    fraction_set_si(&product, 1, t);
    ring_status status = RING_OK;
    if (genpoly_length(&a->den) > 1 || genpoly_length(&a->num) > SPLIT_TERMS) {
        fraction_set(&term, a, t);
        status = mul_exp(&product, &term, t);
    } else {
        for (slong i = 0; status == RING_OK && i < genpoly_length(&a->num); i++) {
            genpoly_get_term(&term.num, &a->num, i, &t->layouts);
            fraction_set_quotient(&term, &term.num, &a->den, t);
            status = mul_exp(&product, &term, t);
        }
    }
    fraction_set(x, &product, t);
    fraction_clear(&product, t);
    fraction_clear(&term, t);
    return status;
}

static ring_status power_of_zero(fraction *x, const fraction *exponent, tower *t)
{
    int sign = tower_sign(&exponent->num, t) * tower_sign(&exponent->den, t);
    if (sign <= 0)
        return sign < 0 ? RING_UNDEFINED : RING_UNDECIDED;
    fraction_set_si(x, 0, t);
    return RING_OK;
}

static ring_status irrational_power(fraction *x, const fraction *a, const fraction *b, tower *t)
{
    fraction logarithm;
    fraction_init(&logarithm, t);
    ring_status status = fraction_log(&logarithm, a, t);
    if (status == RING_OK) {
        fraction_mul(&logarithm, &logarithm, b, t);
        status = fraction_exp(x, &logarithm, t);
    }
    fraction_clear(&logarithm, t);
    return status;
}

ring_status fraction_pow(fraction *x, const fraction *a, const fraction *b, tower *t)
{
    fmpq_t exponent;
    fmpq_init(exponent);
    ring_status status = RING_OK;
    if (fraction_get_fmpq(exponent, b))
        status = fraction_pow_fmpq(x, a, exponent, t);
    else
        status = fraction_is_exact_zero(a) ? power_of_zero(x, b, t) : irrational_power(x, a, b, t);
    fmpq_clear(exponent);
    return status;
}

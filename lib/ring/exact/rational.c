/* The rational ring. Whatever is irrational is RING_UNDECIDED. */
#include "ring/exact/rational.h"

#include "base/limits.h"
#include "base/number.h"

static void rational_init(scalar *x, ring *r)
{
    (void)r;
    fmpq_init(&x->rational);
}

static void rational_clear(scalar *x, ring *r)
{
    (void)r;
    fmpq_clear(&x->rational);
}

static void rational_set_fmpq(scalar *x, const fmpq_t a, ring *r)
{
    (void)r;
    fmpq_set(&x->rational, a);
}

static void rational_set(scalar *x, const scalar *a, ring *r)
{
    rational_set_fmpq(x, &a->rational, r);
}

static void rational_neg(scalar *x, const scalar *a, ring *r)
{
    (void)r;
    fmpq_neg(&x->rational, &a->rational);
}

static void rational_add(scalar *x, const scalar *a, const scalar *b, ring *r)
{
    (void)r;
    fmpq_add(&x->rational, &a->rational, &b->rational);
}

static void rational_sub(scalar *x, const scalar *a, const scalar *b, ring *r)
{
    (void)r;
    fmpq_sub(&x->rational, &a->rational, &b->rational);
}

static void rational_mul(scalar *x, const scalar *a, const scalar *b, ring *r)
{
    (void)r;
    fmpq_mul(&x->rational, &a->rational, &b->rational);
}

static ring_status rational_div(scalar *x, const scalar *a, const scalar *b, ring *r)
{
    (void)r;
    if (fmpq_is_zero(&b->rational))
        return RING_UNDEFINED;
    fmpq_div(&x->rational, &a->rational, &b->rational);
    return RING_OK;
}

/* Only 1 has a root of a degree past its bits. */
static bool exact_root(fmpz_t root, const fmpz_t n, const fmpz_t degree)
{
    slong bits = (slong)fmpz_bits(n);
    return fmpz_root(root, n, fmpz_cmp_si(degree, bits) > 0 ? bits + 1 : fmpz_get_si(degree));
}

static ring_status integer_power(fmpq_t x, const fmpq_t a, const fmpz_t exponent)
{
    if (fmpq_is_pm1(a)) {
        fmpq_pow_si(x, a, fmpz_is_odd(exponent));
        return RING_OK;
    }
    slong bits = FLINT_MAX((slong)fmpq_height_bits(a) - 1, 1);
    if (!fmpz_fits_si(exponent) || fmpz_cmp_si(exponent, LIMIT_EXACT_POWER_BITS / bits) > 0 ||
        fmpz_cmp_si(exponent, -LIMIT_EXACT_POWER_BITS / bits) < 0)
        return RING_TOO_LARGE;
    fmpq_pow_si(x, a, fmpz_get_si(exponent));
    return RING_OK;
}

ring_status rational_pow(fmpq_t x, const fmpq_t a, const fmpq_t b)
{
    if (fmpq_is_zero(a)) {
        if (fmpq_sgn(b) < 0)
            return RING_UNDEFINED;
        fmpq_set_si(x, fmpq_is_zero(b), 1);
        return RING_OK;
    }
    if (fmpq_sgn(a) < 0 && !fmpz_is_one(fmpq_denref(b)))
        return RING_UNDEFINED;
    fmpq_t root;
    fmpq_init(root);
    ring_status status = RING_UNDECIDED;
    if (exact_root(fmpq_numref(root), fmpq_numref(a), fmpq_denref(b)) &&
        exact_root(fmpq_denref(root), fmpq_denref(a), fmpq_denref(b)))
        status = integer_power(x, root, fmpq_numref(b));
    fmpq_clear(root);
    return status;
}

static ring_status rational_scalar_pow(scalar *x, const scalar *a, const scalar *b, ring *r)
{
    (void)r;
    return rational_pow(&x->rational, &a->rational, &b->rational);
}

static ring_status rational_function(scalar *x, function_kind function, const scalar *a, ring *r)
{
    (void)r;
    static const fmpq_t half = {{1, 2}};
    if (function == FUNCTION_SQRT)
        return rational_pow(&x->rational, &a->rational, half);
    if (function_fmpq(&x->rational, function, &a->rational))
        return RING_OK;
    return function == FUNCTION_LOG && fmpq_sgn(&a->rational) <= 0 ? RING_UNDEFINED
                                                                   : RING_UNDECIDED;
}

int rational_fold_angle(fmpq_t angle, const fmpq_t a)
{
    fmpz_t turns;
    fmpz_init(turns);
    fmpz_fdiv_q(turns, fmpq_numref(a), fmpq_denref(a));
    int sign = fmpz_is_odd(turns) ? -1 : 1;
    fmpq_sub_fmpz(angle, a, turns);
    const fmpq half = {1, 2};
    if (fmpq_cmp(angle, &half) > 0)
        fmpz_sub(fmpq_numref(angle), fmpq_denref(angle), fmpq_numref(angle));
    fmpz_clear(turns);
    return sign;
}

static ring_status rational_sin_pi(scalar *x, const fmpq_t a, ring *r)
{
    (void)r;
    fmpq_t angle;
    fmpq_init(angle);
    int sign = rational_fold_angle(angle, a);
    ring_status status = RING_OK;
    if (fmpq_is_zero(angle))
        fmpq_zero(&x->rational);
    else if (fmpz_equal_si(fmpq_denref(angle), 2))
        fmpq_set_si(&x->rational, sign, 1);
    else if (fmpz_equal_si(fmpq_denref(angle), 6))
        fmpq_set_si(&x->rational, sign, 2);
    else
        status = RING_UNDECIDED;
    fmpq_clear(angle);
    return status;
}

static ring_status rational_pi(scalar *x, ring *r)
{
    (void)x;
    (void)r;
    return RING_UNDECIDED;
}

static ring_status rational_symbol(scalar *x, const char *name, ring *r)
{
    (void)name;
    return rational_pi(x, r);
}

static zero_test rational_is_zero(const scalar *a, ring *r)
{
    (void)r;
    return fmpq_is_zero(&a->rational) ? IS_ZERO : IS_NONZERO;
}

static bool rational_get_fmpq(fmpq_t x, const scalar *a, ring *r)
{
    (void)r;
    fmpq_set(x, &a->rational);
    return true;
}

static bool rational_get_arb(arb_t x, const scalar *a, slong prec, ring *r)
{
    (void)r;
    arb_set_fmpq(x, &a->rational, prec);
    return true;
}

static mddim_number *rational_get_number(const scalar *a, slong prec, ring *r)
{
    (void)r;
    return number_from_fmpq(&a->rational, prec);
}

static const ring_methods rational_methods = {
    .init = rational_init,
    .clear = rational_clear,
    .set = rational_set,
    .set_fmpq = rational_set_fmpq,
    .neg = rational_neg,
    .add = rational_add,
    .sub = rational_sub,
    .mul = rational_mul,
    .div = rational_div,
    .pow = rational_scalar_pow,
    .function = rational_function,
    .sin_pi = rational_sin_pi,
    .pi = rational_pi,
    .symbol = rational_symbol,
    .is_zero = rational_is_zero,
    .get_fmpq = rational_get_fmpq,
    .get_arb = rational_get_arb,
    .get_number = rational_get_number,
};

ring *ring_new_rational(void)
{
    return ring_new(RING_RATIONAL, &rational_methods, &rational_vectors, NULL);
}

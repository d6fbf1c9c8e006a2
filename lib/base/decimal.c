/* Balls as decimal strings. Arb scales the ball to integers; all later rounding is exact integer
 * arithmetic whose error goes into the radius. */
#include <string.h>

#include "base/decimal.h"
#include "base/flint.h"
#include "base/limits.h"
#include "base/text.h"

enum {
    GUARD_DIGITS = 5,
    RADIUS_DIGITS = 2,
    MOST_LEADING_ZEROS = 3 /* 0.0001, but 1e-5 */
};

/* significand * 10^exponent */
typedef struct {
    fmpz_t significand;
    fmpz_t exponent;
} decimal;

static void decimal_init(decimal *x)
{
    fmpz_init(x->significand);
    fmpz_init(x->exponent);
}

static void decimal_clear(decimal *x)
{
    fmpz_clear(x->significand);
    fmpz_clear(x->exponent);
}

static void power_of_ten(fmpz_t power, slong exponent)
{
    fmpz_set_ui(power, 10);
    fmpz_pow_ui(power, power, exponent);
}

static slong digit_count(const fmpz_t n)
{
    /* FLINT's count may be one too many. */
    slong count = (slong)fmpz_sizeinbase(n, 10);
    fmpz_t least;
    fmpz_init(least);
    power_of_ten(least, count - 1);
    if (fmpz_cmpabs(n, least) < 0)
        count--;
    fmpz_clear(least);
    return count;
}

/* Drops at most `most` trailing zeros. */
static void drop_zeros(decimal *x, slong most)
{
    for (; most > 0 && !fmpz_is_zero(x->significand) && fmpz_divisible_si(x->significand, 10);
         most--) {
        fmpz_divexact_ui(x->significand, x->significand, 10);
        fmpz_add_ui(x->exponent, x->exponent, 1);
    }
}

/* Rounds off the last `count` digits, and adds the change to `error`, in the old units. */
static void round_to_nearest(decimal *x, fmpz_t error, slong count)
{
    fmpz_t unit, change;
    fmpz_init(unit);
    fmpz_init(change);
    power_of_ten(unit, count);
    fmpz_set(change, x->significand);
    fmpz_fdiv_q_2exp(x->significand, unit, 1);
    fmpz_add(x->significand, x->significand, change);
    fmpz_fdiv_q(x->significand, x->significand, unit);
    fmpz_add_ui(x->exponent, x->exponent, count);

    fmpz_submul(change, x->significand, unit);
    fmpz_abs(change, change);
    fmpz_add(error, error, change);
    fmpz_clear(unit);
    fmpz_clear(change);
}

static void round_up(decimal *x, slong digits)
{
    slong excess = FLINT_MAX(digit_count(x->significand) - digits, 0);
    fmpz_t unit;
    fmpz_init(unit);
    power_of_ten(unit, excess);
    fmpz_cdiv_q(x->significand, x->significand, unit);
    fmpz_add_ui(x->exponent, x->exponent, excess);
    drop_zeros(x, digits);
    fmpz_clear(unit);
}

/* `whole` digits stand before the point; if it is negative, that many zeros follow the point. */
static void append_positional(text *out, const char *digits, slong whole)
{
    if (whole > 0)
        text_append_bytes(out, digits, whole);
    else
        text_append(out, "0");
    const char *fraction = digits + FLINT_MAX(whole, 0);
    if (*fraction != '\0')
        text_append(out, ".");
    for (slong i = whole; i < 0; i++)
        text_append(out, "0");
    text_append(out, fraction);
}

static char *decimal_string(const decimal *x, slong most_leading_zeros)
{
    if (fmpz_is_zero(x->significand))
        return string_copy("0");
    text out = {0};
    char *signed_digits = fmpz_get_str(NULL, 10, x->significand);
    const char *digits = signed_digits + (signed_digits[0] == '-');
    text_append_bytes(&out, signed_digits, digits - signed_digits);

    fmpz_t whole;
    fmpz_init(whole);
    fmpz_add_ui(whole, x->exponent, strlen(digits));
    if (fmpz_sgn(x->exponent) <= 0 && fmpz_cmp_si(whole, -most_leading_zeros) >= 0) {
        append_positional(&out, digits, fmpz_get_si(whole));
    } else {
        append_positional(&out, digits, 1);
        text_append(&out, "e");
        fmpz_sub_ui(whole, whole, 1);
        text_absorb(&out, fmpz_get_str(NULL, 10, whole));
    }
    fmpz_clear(whole);
    flint_free(signed_digits);
    return text_take(&out);
}

/* The midpoint stops at `digits` digits or at the first digit of the radius. */
static void round_ball(decimal *mid, decimal *rad, const arb_t ball, slong digits)
{
    arb_get_fmpz_mid_rad_10exp(mid->significand, rad->significand, mid->exponent, ball,
                               digits + GUARD_DIGITS);
    fmpz_set(rad->exponent, mid->exponent);

    slong excess = digit_count(mid->significand) - digits;
    slong uncertain = digit_count(rad->significand) - 1;
    round_to_nearest(mid, rad->significand, FLINT_MAX(FLINT_MAX(excess, uncertain), 0));
    if (digit_count(mid->significand) > digits)
        drop_zeros(mid, 1); /* 9.99 became 10.0 */
    if (fmpz_is_zero(rad->significand) && fmpz_sgn(mid->exponent) < 0)
        drop_zeros(mid, fmpz_fits_si(mid->exponent) ? -fmpz_get_si(mid->exponent) : digits);
    round_up(rad, RADIUS_DIGITS);
}

int decimal_strings(char **mid, char **rad, const arb_t ball, slong digits)
{
    *mid = *rad = NULL;
    if (!arb_is_finite(ball))
        return 0;
    decimal midpoint, radius;
    decimal_init(&midpoint);
    decimal_init(&radius);
    round_ball(&midpoint, &radius, ball, FLINT_MAX(FLINT_MIN(digits, LIMIT_PRECISION / 3), 1));
    *mid = decimal_string(&midpoint, MOST_LEADING_ZEROS);
    *rad = decimal_string(&radius, 0);
    decimal_clear(&midpoint);
    decimal_clear(&radius);
    return 1;
}

static void round_double(decimal *rounded, double value, slong digits)
{
    arb_t ball;
    decimal error;
    arb_init(ball);
    decimal_init(&error);
    arb_set_d(ball, value);
    round_ball(rounded, &error, ball, FLINT_MAX(digits, 1));
    slong exponent = fmpz_get_si(rounded->exponent);
    drop_zeros(rounded, exponent <= 0 ? -exponent : digits);
    decimal_clear(&error);
    arb_clear(ball);
}

char *decimal_of_double(double value, slong digits)
{
    decimal rounded;
    decimal_init(&rounded);
    round_double(&rounded, value, digits);
    char *written = decimal_string(&rounded, MOST_LEADING_ZEROS);
    decimal_clear(&rounded);
    return written;
}

void decimal_round(fmpq_t rounded, double value, slong digits)
{
    decimal x;
    decimal_init(&x);
    round_double(&x, value, digits);
    fmpq_set_fmpz(rounded, x.significand);
    decimal_shift(rounded, fmpz_get_si(x.exponent));
    decimal_clear(&x);
}

void decimal_shift(fmpq_t x, slong exponent)
{
    fmpz_t scale;
    fmpz_init(scale);
    power_of_ten(scale, FLINT_ABS(exponent));
    if (exponent < 0)
        fmpq_div_fmpz(x, x, scale);
    else
        fmpq_mul_fmpz(x, x, scale);
    fmpz_clear(scale);
}

char *decimal_of_fraction(const fmpq_t value, slong most_digits, slong most_leading_zeros)
{
    slong places = (slong)fmpz_bits(fmpq_denref(value)); /* no fewer than its factors 2, or 5 */
    decimal x;
    decimal_init(&x);
    power_of_ten(x.significand, places);
    bool ends = fmpz_divides(x.significand, x.significand, fmpq_denref(value));
    fmpz_mul(x.significand, x.significand, fmpq_numref(value));
    fmpz_set_si(x.exponent, -places);
    drop_zeros(&x, places);
    char *written = ends && digit_count(x.significand) <= most_digits
                        ? decimal_string(&x, most_leading_zeros)
                        : NULL;
    decimal_clear(&x);
    return written;
}

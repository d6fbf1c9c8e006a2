#include "proof/save/saved.h"

#include <string.h>

enum {
    WHOLE_SHIFT = 20, /* a whole number with up to this many zero bits is written without "*2^E" */
    EXPONENT_DIGITS = 8
};

static const char DIGITS[] = "0123456789";
static const char POWER[] = "*2^";

bool binary_append(text *out, const arf_t x)
{
    fmpz_t significand, exponent;
    fmpz_init(significand);
    fmpz_init(exponent);
    arf_get_fmpz_2exp(significand, exponent, x);
    bool fits = fmpz_cmp_si(exponent, NUMBER_MOST_BINARY_EXPONENT) <= 0 &&
                fmpz_cmp_si(exponent, -NUMBER_MOST_BINARY_EXPONENT) >= 0 &&
                fmpz_sizeinbase(significand, 10) + WHOLE_SHIFT <= NUMBER_MOST_DIGITS;
    if (fits) {
        slong shift = fmpz_get_si(exponent);
        bool is_whole = shift >= 0 && shift <= WHOLE_SHIFT;
        fmpz_mul_2exp(significand, significand, is_whole ? shift : 0);
        text_absorb(out, fmpz_get_str(NULL, 10, significand));
        if (!is_whole)
            text_printf(out, "%s%ld", POWER, (long)shift);
    }
    fmpz_clear(significand);
    fmpz_clear(exponent);
    return fits;
}

/* Reads a sign and digits, with one point among them unless `decimals` is NULL, and steps past
 * them. Only digits that have been checked reach FLINT. */
static bool read_significand(fmpz_t value, slong *decimals, const char **at)
{
    bool is_negative = **at == '-';
    const char *whole = *at + is_negative;
    size_t whole_length = strspn(whole, DIGITS);
    bool has_point = decimals != NULL && whole[whole_length] == '.';
    const char *fraction = whole + whole_length + has_point;
    size_t fraction_length = strspn(fraction, DIGITS);
    if (whole_length == 0 || (has_point && fraction_length == 0) ||
        whole_length + fraction_length > NUMBER_MOST_DIGITS)
        return false;
    text digits = {0};
    text_append_bytes(&digits, *at, whole_length + is_negative);
    text_append_bytes(&digits, fraction, fraction_length);
    fmpz_set_str(value, digits.chars, 10);
    text_clear(&digits);
    if (decimals != NULL)
        *decimals = (slong)fraction_length;
    *at = fraction + fraction_length;
    return true;
}

/* The rest of a number: nothing, or `marker` and a whole number of at most `most` in size. */
static bool read_exponent(slong *exponent, const char *at, const char *marker, slong most)
{
    *exponent = 0;
    if (*at == '\0')
        return true;
    if (!string_starts_with(at, marker))
        return false;
    at += strlen(marker);
    slong sign = *at == '-' ? -1 : 1;
    at += *at == '-' || *at == '+';
    size_t length = strspn(at, DIGITS);
    if (length == 0 || length > EXPONENT_DIGITS || at[length] != '\0')
        return false;
    for (size_t i = 0; i < length; i++)
        *exponent = 10 * *exponent + sign * (at[i] - '0');
    return FLINT_ABS(*exponent) <= most;
}

bool binary_read(arf_t x, const char *string)
{
    fmpz_t significand;
    fmpz_init(significand);
    slong exponent = 0;
    bool valid = read_significand(significand, NULL, &string) &&
                 read_exponent(&exponent, string, POWER, NUMBER_MOST_BINARY_EXPONENT);
    arf_set_fmpz(x, significand);
    arf_mul_2exp_si(x, x, exponent);
    fmpz_clear(significand);
    return valid;
}

void claim_init(claim *c)
{
    fmpz_init(c->mid);
    fmpz_init(c->rad);
    c->exponent = 0;
}

void claim_clear(claim *c)
{
    fmpz_clear(c->mid);
    fmpz_clear(c->rad);
}

static bool read_decimal(fmpz_t significand, slong *exponent, const char *string)
{
    slong decimals = 0;
    bool valid =
        read_significand(significand, &decimals, &string) &&
        read_exponent(exponent, string, *string == 'E' ? "E" : "e", NUMBER_MOST_DECIMAL_EXPONENT);
    *exponent -= decimals;
    return valid;
}

static void multiply_by_ten(fmpz_t x, slong times)
{
    fmpz_t power;
    fmpz_init_set_ui(power, 10);
    fmpz_pow_ui(power, power, times);
    fmpz_mul(x, x, power);
    fmpz_clear(power);
}

bool claim_read(claim *c, const char *mid, const char *rad)
{
    slong of_mid = 0, of_rad = 0;
    if (!read_decimal(c->mid, &of_mid, mid) || !read_decimal(c->rad, &of_rad, rad) ||
        fmpz_sgn(c->rad) < 0)
        return false;
    c->exponent = FLINT_MIN(FLINT_MIN(of_mid, of_rad), 0);
    multiply_by_ten(c->mid, of_mid - c->exponent);
    multiply_by_ten(c->rad, of_rad - c->exponent);
    return true;
}

/* With the ball (m, r) in the same unit, this is the exact sign of |m - mid| + r - rad. */
bool claim_holds(const claim *c, const arb_t ball)
{
    if (!arb_is_finite(ball))
        return false;
    fmpz_t unit;
    arf_struct terms[4];
    arf_t excess;
    fmpz_init_set_ui(unit, 1);
    multiply_by_ten(unit, -c->exponent);
    for (int i = 0; i < 4; i++)
        arf_init(terms + i);
    arf_init(excess);
    arf_mul_fmpz(terms, arb_midref(ball), unit, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_set_fmpz(terms + 1, c->mid);
    arf_ptr smaller = terms + (arf_cmp(terms, terms + 1) >= 0);
    arf_neg(smaller, smaller);
    arf_set_mag(terms + 2, arb_radref(ball));
    arf_mul_fmpz(terms + 2, terms + 2, unit, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_set_fmpz(terms + 3, c->rad);
    arf_neg(terms + 3, terms + 3);
    arf_sum(excess, terms, 4, MAG_BITS, ARF_RND_CEIL); /* which rounds once, at the end */
    bool holds = arf_sgn(excess) <= 0;
    for (int i = 0; i < 4; i++)
        arf_clear(terms + i);
    arf_clear(excess);
    fmpz_clear(unit);
    return holds;
}

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

slong random_between(ulong *seed, slong low, slong high)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return low + (slong)((*seed >> 24) % (ulong)(high - low + 1));
}

static void power_of_ten(arb_t power, slong exponent)
{
    arb_ui_pow_ui(power, 10, labs(exponent), 64);
    if (exponent < 0)
        arb_inv(power, power, 64);
}

void assert_has_digits(const arb_t ball, const char *decimal)
{
    const char *point = strchr(decimal, '.');
    const char *exponent = strchr(decimal, 'e');
    slong last_place = exponent != NULL ? strtol(exponent + 1, NULL, 10) : 0;
    if (point != NULL)
        last_place -= (slong)strspn(point + 1, "0123456789");

    slong prec = 4 * (slong)strlen(decimal) + 64;
    arb_t distance, unit;
    arb_init(distance);
    arb_init(unit);
    ck_assert_int_eq(arb_set_str(distance, decimal, prec), 0);
    arb_sub(distance, distance, ball, prec);
    arb_abs(distance, distance);
    power_of_ten(unit, last_place);
    if (!arb_le(distance, unit))
        ck_abort_msg("%s is not %s", arb_get_str(ball, (slong)strlen(decimal) + 2, 0), decimal);
    arb_clear(distance);
    arb_clear(unit);
}

void assert_encloses(const arb_t ball, const arb_t expected, slong digits)
{
    arb_t allowed, radius;
    arb_init(allowed);
    arb_init(radius);
    power_of_ten(allowed, -digits);
    if (!arb_contains_zero(expected))
        arb_mul(allowed, allowed, expected, 64);
    arb_abs(allowed, allowed);
    arb_get_rad_arb(radius, ball);
    if (!arb_overlaps(ball, expected) || !arb_is_finite(ball) || !arb_le(radius, allowed))
        ck_abort_msg("%s does not give %s to %ld digits", arb_get_str(ball, digits + 5, 0),
                     arb_get_str(expected, digits + 5, 0), digits);
    arb_clear(allowed);
    arb_clear(radius);
}

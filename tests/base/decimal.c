#include <string.h>

#include "base/decimal.h"
#include "support/support.h"

static void assert_prints(const arb_t ball, slong digits, const char *mid, const char *rad)
{
    char *printed_mid, *printed_rad;
    ck_assert(mddim_decimal(&printed_mid, &printed_rad, ball, digits));
    ck_assert_str_eq(printed_mid, mid);
    ck_assert_str_eq(printed_rad, rad);
    flint_free(printed_mid);
    flint_free(printed_rad);
}

START_TEST(short_forms)
{
    static const struct {
        double mid, rad;
        slong digits;
        const char *printed_mid, *printed_rad;
    } cases[] = {
        {0, 0, 5, "0", "0"},
        {-1, 0, 30, "-1", "0"},
        {100, 0, 5, "100", "0"},
        {0.375, 0, 20, "0.375", "0"},
        {0.375, 0, 2, "0.38", "5e-3"},
        {1234567, 0, 3, "1.23e6", "4.6e3"},
        {9.9990234375, 0, 3, "10.0", "9.8e-4"},
        {0x1p-13, 0, 2, "0.00012", "2.1e-6"},
        {0x1p-14, 0, 2, "6.1e-5", "3.6e-8"},
        {1.23456, 0x1p-8, 20, "1.235", "4.4e-3"},
        {0x1p-20, 0x1p-4, 10, "0", "6.3e-2"},
    };
    arb_t ball;
    arb_init(ball);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        arb_set_d(ball, cases[i].mid);
        mag_set_d(arb_radref(ball), cases[i].rad);
        assert_prints(ball, cases[i].digits, cases[i].printed_mid, cases[i].printed_rad);
    }
    arb_clear(ball);
}
END_TEST

START_TEST(no_strings_unless_finite)
{
    char *mid, *rad;
    arb_t ball;
    arb_init(ball);
    arb_indeterminate(ball);
    ck_assert(!mddim_decimal(&mid, &rad, ball, 10) && mid == NULL && rad == NULL);
    arb_zero_pm_inf(ball);
    ck_assert(!mddim_decimal(&mid, &rad, ball, 10) && mid == NULL && rad == NULL);
    arb_clear(ball);
}
END_TEST

static void random_ball(arb_t ball, ulong *seed)
{
    arb_set_si(ball, random_between(seed, -1000000, 1000000));
    slong prec = random_between(seed, 2, 200);
    arb_div_si(ball, ball, random_between(seed, 1, 999), prec);
    if (random_between(seed, 0, 2) == 0)
        arb_add_error_2exp_si(ball, random_between(seed, -60, 30));

    fmpz_t exponent;
    fmpz_init(exponent);
    fmpz_set_si(exponent, random_between(seed, -60, 60));
    if (random_between(seed, 0, 4) == 0)
        fmpz_mul_2exp(exponent, exponent, random_between(seed, 0, 100));
    arb_mul_2exp_fmpz(ball, ball, exponent);
    fmpz_clear(exponent);
}

static slong significant_digits(const char *decimal)
{
    slong count = 0;
    for (decimal += strspn(decimal, "-0."); *decimal != '\0' && *decimal != 'e'; decimal++)
        count += *decimal != '.';
    return count;
}

START_TEST(printed_ball_holds_the_ball_tightly)
{
    const slong prec = 1000;
    ulong seed = 1;
    arb_t ball, distance, radius, allowed;
    arb_init(ball);
    arb_init(distance);
    arb_init(radius);
    arb_init(allowed);
    for (int i = 0; i < 2000; i++) {
        slong digits = random_between(&seed, 1, 50);
        char *mid, *rad;
        random_ball(ball, &seed);
        ck_assert(mddim_decimal(&mid, &rad, ball, digits));
        ck_assert_int_le(significant_digits(mid), digits);
        ck_assert(arb_set_str(distance, mid, prec) == 0 && arb_set_str(radius, rad, prec) == 0);

        /* The far end of the ball, which may lie exactly at the printed radius. */
        arb_sub_arf(distance, distance, arb_midref(ball), prec);
        arb_abs(distance, distance);
        arb_get_rad_arb(allowed, ball);
        arb_add(distance, distance, allowed, prec);
        ck_assert_msg(!arb_gt(distance, radius), "%s +/- %s is too narrow", mid, rad);

        arb_mul_ui(allowed, allowed, 2, prec);
        arb_ui_pow_ui(distance, 10, digits - 1, prec);
        arb_div(distance, ball, distance, prec);
        arb_abs(distance, distance);
        arb_add(allowed, allowed, distance, prec);
        ck_assert_msg(!arb_gt(radius, allowed), "%s +/- %s is too wide", mid, rad);
        flint_free(mid);
        flint_free(rad);
    }
    arb_clear(ball);
    arb_clear(distance);
    arb_clear(radius);
    arb_clear(allowed);
}
END_TEST

START_TEST(fractions_have_all_their_digits_or_none)
{
    const char *cases[][2] = {{"18/25", "0.72"},      {"-101/8", "-12.625"}, {"1/10000", "0.0001"},
                              {"3/200000", "1.5e-5"}, {"1/30", "none"},      {"1/1024", "none"}};
    fmpq_t value;
    fmpq_init(value);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        fmpq_set_str(value, cases[i][0], 10);
        char *digits = decimal_of_fraction(value, 6, 3);
        ck_assert_str_eq(digits != NULL ? digits : "none", cases[i][1]);
        flint_free(digits);
    }
    fmpq_clear(value);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, fractions_have_all_their_digits_or_none);
    tcase_add_test(tests, short_forms);
    tcase_add_test(tests, no_strings_unless_finite);
    tcase_add_test(tests, printed_ball_holds_the_ball_tightly);
}

/* Values have the digits asked for, whatever the recurrence loses, and residuals say what they are.
 */
#include <string.h>

#include "solving.h"

static const slong digit_counts[] = {1, 15, 300};

START_TEST(gives_the_digits_of_the_exact_sum)
{
    const char *rational = "A0=1/10; A1=1/4; A2=1; c0=-3/2";
    const slong order = 14;
    slong digits = digit_counts[_i];
    mddim_context *ctx = mddim_context_new();
    mddim_series *exact = series_of(problem_built_in("blasius", rational), order, true, 400, ctx);
    mddim_series *balls =
        series_of(problem_built_in("blasius", rational), order, false, digits, ctx);
    mddim_number *numbers[2];
    arb_t value, expected;
    arb_init(value);
    arb_init(expected);
    assert_ok(mddim_series_evaluate(numbers, exact, 0, 1, "7/3", ctx), ctx);
    assert_ok(mddim_series_evaluate(numbers + 1, balls, 0, 1, "7/3", ctx), ctx);
    ck_assert(mddim_number_get_arb(expected, numbers[0]));
    ck_assert(mddim_number_get_arb(value, numbers[1]));
    assert_encloses(value, expected, digits);
    arb_clear(value);
    arb_clear(expected);
    mddim_number_free(numbers[0]);
    mddim_number_free(numbers[1]);
    mddim_series_free(exact);
    mddim_series_free(balls);
    mddim_context_free(ctx);
}
END_TEST

/* The terms of exp(-60) reach 1e24 and cancel to 1e-26. */
START_TEST(recovers_from_cancellation)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(
        "domain: x in [0, 60]\n unknown: u\n equation: u' = -u\n condition: u(0) = 1\n"
        "inverse: x^n -> x^(n + 1)/(n + 1)\n primary: 1\n guess: u = 1\n c0: -1\n");
    mddim_series *series = series_of(problem, 280, false, 20, ctx);
    assert_tends_to(series, MDDIM_PARTIAL_SUM, "exp(-60)", 20, ctx);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

#define GROWTH                                                                                     \
    "domain: x in [0, 1]\n unknown: u\n equation: u' = u\n condition: u(0) = 1\n"                  \
    "inverse: x^n -> x^(n + 1)/(n + 1)\n primary: 1\n c0: -1\n"

/* With the guess 1, u' - u is -x^3/6 at order 3. */
static const struct {
    const char *source;
    mddim_residual_part part;
    const char *value;
    const char *method;
} residuals[] = {
    {GROWTH "guess: u = 1", MDDIM_EQUATIONS, "1/252", "integral"},
    {GROWTH "guess: u = 1\n residual: mean at 3 points of [0, 1]", MDDIM_EQUATIONS, "65/6912",
     "mean at 3 points of [0, 1]"},
    {GROWTH "guess: u = 4\n c1: -1/2", MDDIM_CONDITIONS, "9/64", "sum of squares"},
};

START_TEST(gives_the_residual)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = series_of(problem_in_text(residuals[_i].source), 3, false, 30, ctx);
    char *method;
    arb_t value, expected;
    arb_init(value);
    arb_init(expected);
    assert_ok(mddim_series_residual(value, &method, series, residuals[_i].part, 3, ctx), ctx);
    constant_of(expected, series, residuals[_i].value, ctx);
    assert_encloses(value, expected, 30);
    ck_assert_str_eq(method, residuals[_i].method);
    flint_free(method);
    arb_clear(value);
    arb_clear(expected);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_the_digits_of_the_exact_sum, 0,
                        sizeof digit_counts / sizeof *digit_counts);
    tcase_add_test(tests, recovers_from_cancellation);
    tcase_add_loop_test(tests, gives_the_residual, 0, sizeof residuals / sizeof *residuals);
}

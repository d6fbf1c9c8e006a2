/* Series with `truncate` or `restart`, and on Chebyshev bases. */
#include <string.h>

#include "solving.h"

#define TWICE "inverse: x^n -> x^(n + 2)/((n + 1)*(n + 2))\nprimary: 1, x\n"
#define LINEARISED(s, size)                                                                        \
    "inverse: T(n, " s ") -> linearised\ntruncate: " #size "\nrestart: 1\nc0: -1\n"
#define UNIT "domain: x in [0, 1]\nunknown: u\n"
#define HALF_LINE "domain: x in [0, inf)\nunknown: u\n"
#define LOGARITHM UNIT "equation: u'' = -exp(-2*u)\ncondition: u(0) = 0, u(1) = log(2)\n"
#define INTEGRAL                                                                                   \
    "inverse: T(n, 2*x - 1) -> T(n + 1, 2*x - 1)/(4*n + 4) - T(n - 1, 2*x - 1)/(4*n - 4)\n"

static const struct {
    const char *source;
    slong order;
    const char *answer;
    slong digits;
} cases[] = {
    /* An elementary mapping, with a function of a guess that is not constant. */
    {"domain: x in [0, 1/4]\nunknown: u\nequation: u'' = -exp(-2*u)\ncondition: u(0) = 0\n"
     "condition: u'(0) = 1\nreport: u(1/4)\nguess: u = x\nc0: -1\ntruncate: 50\nrestart: 2\n" TWICE,
     24, "log(5/4)", 25},
    /* A mapping of the user's on a Chebyshev basis, with a coefficient that is projected. */
    {UNIT
     "equation: u' = exp(-u) + u/(2 + x) - log(2 + x)/(2 + x)\ncondition: u(0) = log(2)\n"
     "report: u(1)\nguess: u = 1 + x/3\nprimary: 1\nc0: -1\ntruncate: 40\nrestart: 4\n" INTEGRAL,
     24, "log(3)", 20},
    /* The linearised mapping, from a guess of the user's, with and without restarts. */
    {LOGARITHM "report: u'(0)\nguess: u = x/2\n" LINEARISED("2*x - 1", 50), 10, "1", 30},
    {LOGARITHM "report: u'(0)\nguess: u = x*log(2)\ninverse: T(n, 2*x - 1) -> linearised\n"
               "truncate: 30\nc0: -1\n",
     16, "1", 12},
    /* From the numerical solution: a growing flow, a free limit, a front, and a square root. */
    {HALF_LINE "equation: u''' + u'' + u''^2 = exp(-2*x)\ncondition: u(0) = 1, u'(0) = 0, "
               "u'(inf) = 1\nreport: u''(0)\nguess: numerical\n" LINEARISED("(x - 9)/(x + 9)", 120),
     3, "1", 22},
    {HALF_LINE "equation: u'' + u*u' = 0\ncondition: u(0) = 0, u'(0) = 2\nreport: u(inf)\n"
               "guess: numerical\n" LINEARISED("(x - 4)/(x + 4)", 120),
     3, "2", 20},
    {"domain: x in (-inf, inf)\nunknown: u\neigenvalue: c\n"
     "equation: u'' + c*u' + u*(1 - u)*(u - 1/4) = 0\nreport: c\nguess: numerical\n"
     "condition: u(-inf) = 1, u(inf) = 0, u(0) = 1/2\n" LINEARISED("x/sqrt(x^2 + 100)", 150),
     3, "sqrt(2)/4", 20},
    {UNIT "equation: 2*x*u'' + u' = u/2\ncondition: u(0) = 1, u(1) = e\nreport: integral(u)\n"
          "guess: numerical\n" LINEARISED("2*sqrt(x) - 1", 30),
     3, "2", 28},
};

START_TEST(the_series_tends_to_the_closed_form)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series =
        series_of(problem_in_text(cases[_i].source), cases[_i].order, false, 35, ctx);
    assert_tends_to(series, MDDIM_PARTIAL_SUM, cases[_i].answer, cases[_i].digits, ctx);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(the_papers_mapping_gains_digits_at_a_level_cost)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series =
        series_of(problem_built_in("eigen", "truncate=60; restart=3"), 150, false, 30, ctx);
    char *truth = string_printf("%.40s", reference_true("eigen", "", "lambda").value);
    assert_tends_to(series, MDDIM_PARTIAL_SUM, truth, 25, ctx);
    for (slong k = 0; k <= 150; k++)
        ck_assert_int_le(mddim_series_term_length(series, 0, k), 60);
    flint_free(truth);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

/* u' = u with J the integral: each term adds one to the Taylor polynomial of exp(x), in any basis.
 */
START_TEST(a_mapping_on_chebyshev_polynomials_can_be_exact)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = series_of(
        problem_in_text(UNIT "equation: u' = u\ncondition: u(0) = 1\nreport: u(1)\nguess: u = 1\n"
                             "primary: 1\nc0: -1\n" INTEGRAL),
        4, true, 20, ctx);
    mddim_number *value = NULL;
    assert_ok(mddim_series_value(&value, series, 0, 4, MDDIM_PARTIAL_SUM, ctx), ctx);
    ck_assert_str_eq(mddim_number_exact(value), "65/24");
    mddim_number_free(value);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_series_tends_to_the_closed_form, 0,
                        sizeof cases / sizeof *cases);
    tcase_add_test(tests, the_papers_mapping_gains_digits_at_a_level_cost);
    tcase_add_test(tests, a_mapping_on_chebyshev_polynomials_can_be_exact);
}

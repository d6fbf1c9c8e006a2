/* Methods that cannot work are refused, in balls and exactly, with the term or line at fault. */
#include <string.h>

#include "solving.h"

#define SQUARE                                                                                     \
    "domain: x in [0, 1]\nunknown: u\nequation: u'' = u^2\ncondition: u(0) = 1\n"                  \
    "condition: u(1) = 2\n"
#define TWICE "inverse: x^n -> x^(n + 2)/((n + 1)*(n + 2))\n"
#define REST "primary: 1, x\nguess: u = 1 + x\nc0: -1\n"

typedef struct {
    const char *source;
    const char *place;
    const char *cause;
} refusal;

static const refusal refusals[] = {
    {SQUARE "inverse: x^n -> x^(n + 2)/(n - 2)\n" REST, "test:6:",
     "term x^2, on which the inverse "
     "mapping has a pole"},
    {SQUARE "inverse: x^n -> x^(n + 2)*(n - 1)\n" REST, "test:6:",
     "term x, on which the inverse "
     "mapping vanishes"},
    {SQUARE "inverse: x^n -> x^(n + 1)/(n + 1)\n" REST, "test:6:",
     "term 1, which the inverse "
     "mapping sends into the primary"},
    /* A ball cannot show that this denominator is zero. */
    {SQUARE "inverse: x^n -> x^(n + 2)/(sqrt(n + 6) - 2*sqrt(2))\n" REST, "test:6:", "term x^2"},
    {SQUARE "inverse: x^n -> x^3/(n + 1)\n" REST, "test:6:", "not injective"},
    {SQUARE "inverse: x^n -> log(x)^n\n" REST, "test:6:", "outside the basis"},
    {SQUARE "inverse: tanh(x)^n -> tanh(x)^(n + 2)\n" REST, "test:6:", "names no basis"},
    {SQUARE TWICE "primary: 1\nguess: u = 1 + x\nc0: -1\n", "test:", "cannot meet this condition"},
    {SQUARE TWICE "primary: 1, x, 2*x\nguess: u = 1\nc0: -1\n", "test:7:", "do not fix"},
    {SQUARE TWICE "primary: 1, x\nguess: u = exp(x^2)\nc0: -1\n", "test:8:", "outside the basis"},
    {SQUARE "inverse: sin(n*pi*x) -> sin(n*pi*x)/n^2\nprimary: sin(pi*x)\nguess: u = sin(pi*x)\n"
            "c0: 1\n",
     "test:4:", "cannot meet this condition"},
    {"domain: x in [0, 1]\nunknown: u\nequation: u'' = exp(u)\ncondition: u(0) = u(1) = 0\n" TWICE
         REST,
     "test:3:17:", "constant guess"},
    {"domain: x in [0, 1]\nunknown: u\nequation: u'' = log(u)\ncondition: u(0) = u(1) = 1\n" TWICE
     "primary: 1, x\nguess: u = 0\nc0: -1\n",
     "test:3:17:", "undefined at the guess"},
    {"domain: x in [0, 1]\nunknown: u\nequation: u'' = cos(x)*u\ncondition: u(0) = u(1) = 1\n" TWICE
         REST,
     "test:3:17:", "taylor(cos(x)"},
    {"domain: x in [0, inf)\nunknown: u\nequation: u'' = u\ncondition: u(0) = 1\n"
     "condition: u(inf) = 0\n" TWICE "primary: 1, x\nguess: u = 1\nc0: -1\n",
     "test:5:", "no limit"},
    /* Dropping the resonant term would give -1 in place of -sqrt(2). */
    {"domain: x in [0, inf)\nunknown: f\nequation: f''' + f*f'' - f'^2 - f' = 0\n"
     "condition: f(0) = f'(inf) = 0\ncondition: f'(0) = 1\n"
     "inverse: exp(-n*x) -> exp(-n*x)/(n - n^3)\nprimary: 1, exp(-x)\nguess: f = 1 - exp(-x)\n"
     "c0: -1\n",
     "test:6:", "term exp(-x), on which the inverse mapping has a pole"},
};

START_TEST(names_the_place_and_the_cause)
{
    const refusal *expected = refusals + _i / 2;
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(expected->source);
    mddim_series *series;
    mddim_status status = series_new(&series, problem, "", NULL, _i % 2, 15, ctx);
    if (status == MDDIM_OK)
        status = mddim_series_extend(series, 6, ctx);
    const char *message = mddim_context_message(ctx);
    ck_assert_msg(status == MDDIM_BAD_INPUT, "status %d: %s", status, message);
    ck_assert_msg(strstr(message, expected->place) == message, "%s", message);
    ck_assert_msg(strstr(message, expected->cause) != NULL, "%s", message);
    mddim_series_free(series);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(keeps_its_terms_when_an_extension_is_refused)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = series_of(problem_built_in("blasius", NULL), 10, false, 30, ctx);
    mddim_context_set_memory_limit(ctx, 4000000);
    ck_assert_int_eq(mddim_series_extend(series, 3000, ctx), MDDIM_OVER_LIMIT);
    ck_assert_int_eq(mddim_series_order(series), 10);

    arb_t value;
    arb_init(value);
    assert_ok(mddim_series_extend(series, 20, ctx), ctx);
    assert_ok(series_value_arb(value, series, 0, 20, MDDIM_PARTIAL_SUM, ctx), ctx);
    assert_has_digits(value, "0.333620628226822041206840136028");
    arb_clear(value);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, names_the_place_and_the_cause, 0,
                        2 * sizeof refusals / sizeof *refusals);
    tcase_add_test(tests, keeps_its_terms_when_an_extension_is_refused);
}

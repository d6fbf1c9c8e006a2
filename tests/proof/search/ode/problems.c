/* Problems on a finite interval: the references, closed forms of each kind, and refusals. */
#include "proof/proving.h"

#define UNIT "domain: x in [0, 1]\nunknown: u\n"

static const struct {
    const char *name;
    const char *settings;
    const char *report;
    slong digits;
} references[] = {
    {"eigen", "", "lambda", 105},     {"eigen", "eps=10", "lambda", 60},
    {"bratu", "", "slope", 45},       {"troesch", "", "slope", 45},
    {"troesch", "mu=5", "slope", 45}, {"jeffery-hamel", "", "curvature", 45},
    {"fin", "", "tip", 45},           {"duffing", "", "omega2", 45},
};

START_TEST(the_reference_value_is_enclosed)
{
    const char *name = references[_i].name;
    const char *settings = references[_i].settings;
    proving p = prove_problem(problem_built_in(name, settings), references[_i].digits);
    assert_ok(p.status, p.ctx);
    assert_has_digits(p.proof.true_values,
                      reference_true(name, settings, references[_i].report).value);
    ck_assert_int_ge(arb_rel_accuracy_bits(p.proof.true_values), references[_i].digits * 10 / 3);
    proving_clear(&p);
}
END_TEST

static const struct {
    const char *source;
    const char *value;
} closed_forms[] = {
    /* Bratu's branches meet at u(1/2) = 1.19, and lambda = 8 acosh(exp(A/2))^2 exp(-A). */
    {UNIT "eigenvalue: L\nequation: u'' + L*exp(u) = 0\ncondition: u(0) = u(1) = 0, u(1/2) = 1/4",
     "8*acosh(exp(1/8))^2*exp(-1/4)"},
    {UNIT "eigenvalue: L\nequation: u'' + L*exp(u) = 0\ncondition: u(0) = u(1) = 0, u(1/2) = 4",
     "8*acosh(exp(2))^2*exp(-4)"},
    {UNIT "equation: u'' + 8*acosh(exp(2))^2*exp(u - 4) = 0\ncondition: u(0) = u(1) = 0\n"
          "guess: u = 4*sin(pi*x)\nreport: u(1/2)",
     "4"},
    /* With no guess the lowest mode, and positive; with one, its mode. */
    {UNIT "eigenvalue: L\nequation: u'' + L*u = 0\ncondition: u(0) = u(1) = 0, integral(u^2) = 1\n"
          "report: u'(0)",
     "sqrt(2)*pi"},
    {UNIT "eigenvalue: L\nequation: u'' + L*u = 0\ncondition: u(0) = u(1) = 0, integral(u^2) = 1\n"
          "guess: u = sin(3*pi*x)",
     "9*pi^2"},
    /* A boundary layer, where single shooting would lose 43 digits. */
    {UNIT "equation: u'' = 10000*u\ncondition: u(0) = 1, u(1) = 0\nreport: u(1/2)",
     "sinh(50)/sinh(100)"},
    {UNIT "equation: u'''''' = exp(-x)*u^2\ncondition: u(0) = u''(0) = u''''(0) = 1\n"
          "condition: u(1) = u''(1) = u''''(1) = e\nreport: u'''''''(1/3)",
     "exp(1/3)"},
    {UNIT "equation: (u*u')' = 1\ncondition: u(0) = 1, u(1) = sqrt(2)\nreport: integral(x*u)",
     "(2*sqrt(2) - 1)/3"},
    {UNIT "equation: u'^3 + u' = u^3 + u\ncondition: u(0) = 1\nreport: u(1)", "e"},
    {UNIT "equation: u'' = integral(u) + u(1/2)\ncondition: u(0) = 0, u(1) = 1\nreport: u''(0)",
     "24/29"},
    /* Equations that share their highest derivatives, must be differentiated, or are algebraic. */
    {UNIT "unknown: v\nequation: u' + v' = 2*u + 2*v, u' - v' = 0\n"
          "condition: u(0) = 1, v(0) = 0\nreport: u(1)",
     "(exp(2) + 1)/2"},
    {UNIT "unknown: v\nequation: u' = v, v' + u'' = -2*u\ncondition: u(0) = 0, u(1) = 1\n"
          "report: v(0)",
     "1/sin(1)"},
    {UNIT "unknown: v\nequation: u' = v, v^3 + v = u^3 + u\ncondition: u(0) = 1\nreport: v(1)",
     "e"},
    {UNIT "unknown: v\nequation: u' = v, u = sin(x)\nreport: v(1)", "cos(1)"},
    {"domain: x in [0, 2*pi]\nunknown: u\nequation: u'' + u' + u = cos(x)\n"
     "condition: u(0) = u(2*pi), u'(0) = u'(2*pi)\nreport: u'(0)",
     "1"},
    {"domain: x in [0, 3/2]\nunknown: u\nequation: u' = 1 + u^2\ncondition: u(0) = 0", "tan(3/2)"},
    {UNIT "equation: u'' = x*u\ncondition: u(0) = u(1) = 2\nreport: 1 + u''(0)/u(0)", "1"},
    /* Points that a double cannot tell apart, and a Taylor series with a long gap. */
    {UNIT "equation: u'' = 0\ncondition: u(1) = 1, u(1 - 1e-20) = 0\nreport: u'(0)", "1e20"},
    {UNIT "equation: u' = x^30*u\ncondition: u(0) = 1\nreport: u(1)", "exp(1/31)"},
    {UNIT "equation: u'' = u\ncondition: u(0) = 0, u(1) = 1e-40\nreport: u'(0)", "1e-40/sinh(1)"},
    {"domain: x in [0, 1e-9]\nunknown: u\nequation: u'' = 1e18*u\n"
     "condition: u(0) = 0, u(1e-9) = 1e12\nreport: u'(0)",
     "1e21/sinh(1)"},
    {UNIT "equation: u'' + 1e-400*exp(u) = 0\ncondition: u(0) = u(1) = 0\nreport: 1 + 1e400*u'(0)",
     "3/2"},
    /* A thin layer, with hundreds of cells. */
    {UNIT "equation: u''/2000 + u' = 0\ncondition: u(0) = 0, u(1) = 1\nreport: u(1/1000)",
     "(1 - exp(-2))/(1 - exp(-2000))"},
    {UNIT "equation: u'' = exp(u)\ncondition: u(0) = u(1) = 0\nreport: u'(1/2)", "0"},
};

START_TEST(the_closed_form_is_enclosed)
{
    proving p = prove_text(closed_forms[_i].source, 30);
    assert_is(p.proof.true_values, p.problem, closed_forms[_i].value, 30);
    proving_clear(&p);
}
END_TEST

static const struct {
    const char *source;
    const char *words;
} refusals[] = {
    {UNIT "equation: u' = 1 + 4*u^2\ncondition: u(0) = 0", "singular near x = 0.785"},
    {UNIT "equation: u' = 1e-50/(x - 1/pi)\ncondition: u(0) = 0", "singular near x = 0.318"},
    /* Solved for u' it is regular, but as written it is undefined where u < 0. */
    {UNIT "equation: (u' + 2)/(1 + sqrt(u)^2) = 0\ncondition: u(0) = 1", "singular"},
    {UNIT "equation: u'' + pi^2*u = 0\ncondition: u(0) = u(1) = 0", "may not be isolated"},
    {UNIT "equation: u'' + pi^2*u = 1e-60\ncondition: u(0) = u(1) = 0", "solution"},
    /* Just past the fold at lambda = 3.5138307191251612062... */
    {UNIT "equation: u'' + 3.5138307191251613*exp(u) = 0\ncondition: u(0) = u(1) = 0", "failed"},
    {UNIT "equation: u' = 1\ncondition: u(0) = 0\nreport: log(u(1) - 2)", "reported value"},
    {UNIT "equation: u' = 1\ncondition: u(0) = 0\nreport: u(sin(1)^2 + cos(1)^2 - 1 - 1e-300)",
     "not shown to lie in the domain"},
    /* What is undefined would cancel, once u'' is written in the state. */
    {UNIT "equation: u'' = x*u\ncondition: u(0) = 0, u(1) = 1\nreport: u''(0)/u(0)",
     "reported value"},
    {UNIT "equation: u'' = u\ncondition: u(0) = u(1) = -1\nreport: log(u''(0)) - log(u(0))",
     "reported value"},
    {UNIT "equation: u'' = x\ncondition: u(0) = -1, u(1) + u''(0)*sqrt(u(0)) = 1",
     "a condition is undefined"},
    {UNIT "equation: u'' = 0\ncondition: u(0) = u(1) = -1\nreport: integral(u''*u^(1/3))",
     "not analytic"},
    {UNIT "equation: u' + (u' + 1)*log(u) - log(u) = u'*log(u)\ncondition: u(0) = -1", "singular"},
    {UNIT "unknown: v\nequation: u' + v' = u, u' + v' = v\ncondition: u(0) = v(0) = 1",
     "do not determine the highest derivative"},
};

/* Newton's method from a simple start finds another solution, with f''(0) = 0.6749. */
START_TEST(the_branch_is_the_one_that_grows_from_the_linear_problem)
{
    proving p = prove_text("domain: x in [0, 12]\nunknown: f, t\n"
                           "equation: f''' + 3*f*f'' - 2*f'^2 + t = 0, t'' + 2.16*f*t' = 0\n"
                           "condition: f(0) = f'(0) = f'(12) = t(12) = 0, t(0) = 1",
                           10);
    assert_has_digits(p.proof.true_values, "0.6760"); /* free convection in air */
    proving_clear(&p);
}
END_TEST

START_TEST(a_derivative_that_grows_too_large_is_refused_with_the_limit)
{
    text source = {0};
    text_append(&source, "domain: x in [0, 1]\nunknown: u\ncondition: u^{(32)}(1) = 1\n"
                         "equation: u' = u*");
    for (int i = 0; i < 60; i++)
        text_append(&source, "sin(");
    text_append(&source, "x");
    for (int i = 0; i < 60; i++)
        text_append(&source, "*x)/(2 + x^2)");
    assert_refused(source.chars, "limit of 400000 operations");
    text_clear(&source);
}
END_TEST

START_TEST(the_refusal_says_why)
{
    assert_refused(refusals[_i].source, refusals[_i].words);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_derivative_that_grows_too_large_is_refused_with_the_limit);
    tcase_add_loop_test(tests, the_reference_value_is_enclosed, 0,
                        sizeof references / sizeof *references);
    tcase_add_loop_test(tests, the_closed_form_is_enclosed, 0,
                        sizeof closed_forms / sizeof *closed_forms);
    tcase_add_test(tests, the_branch_is_the_one_that_grows_from_the_linear_problem);
    tcase_add_loop_test(tests, the_refusal_says_why, 0, sizeof refusals / sizeof *refusals);
}

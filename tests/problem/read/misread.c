/* Text with two readings is refused with both, and text with one is read as that. */
#include "problem/reading.h"

#define PHIS "\nparam: varphi = 2, phi = 3"

static const char *const ambiguous[][2] = {
    /* Powers of ten */
    {RIGHT("2.5×10-3"), "write 10^(-3) for a power, or *10 - 3 with spaces for a difference"},
    {RIGHT("2.5×10–3"), "10^(-3)"},
    {RIGHT("2.5 × 10 - 3"), "10^(-3)"},
    {RIGHT("2.5 · 10 -12 u"), "10^(-12)"},
    {RIGHT("2.5 \\times 10+3"), "10^(+3)"},
    {RIGHT("2.5\\times10--3.5"), "10^(-3.5)"},
    {RIGHT("u×10-3"), "10^(-3)"},
    {RIGHT("2.5*10-3"), "10^(-3)"},
    {RIGHT("2.5*10(-3)"), "10^(-3)"},
    {RIGHT("10-3"), "10^(-3)"},
    {RIGHT("10 −3*u"), "10^(-3)"},
    {RIGHT("6.02×1023"), "write 10^23 for a power, or *1023"},
    {RIGHT("1/2×10³"), "a/(2*10^3) or (a/2)*10^3"},
    {RIGHT("1.5 e-3"), "write 1.5e-3 with no space for a number, or 1.5*e - 3"},
    {RIGHT("1.5e − 3"), "1.5*e - 3"},
    {RIGHT("1.5 e+3"), "1.5*e + 3"},
    {RIGHT("1.5\\mathrm{e}{-3}"), "1.5*e - 3"},
    {RIGHT("1.5 E-3\nparam: E = 2"), "1.5*E - 3"},
    {RIGHT("(2E-1)*u\nparam: E = 2"), "write 2.0E-1 for a number, or 2*E-1"},
    {RIGHT("2E1*u\nparam: E1 = 2"), "2*E1"},
    /* Other lost superscripts */
    {RIGHT("e −x"), "exp(-x)"},
    {RIGHT("e−1"), "exp(-x)"},
    {RIGHT("e(-x)"), "write exp(x) for a power, or e*x"},
    {RIGHT("eθ\nparam: θ = x"), "exp(x)"},
    {RIGHT("eu"), "write exp(u), or else e*u"},
    {RIGHT("1 + 2x−1u"), "write x^(-1) for a power, or x - 1"},
    {RIGHT("(1 + x)−2"), "x^(-1)"},
    /* Where an argument, an exponent or a root ends */
    {RIGHT("\\sin{\\pi}x"), "write sin(a*b) or sin(a)*b"},
    {RIGHT("\\cos{x}/2"), "write cos(a/b) or cos(a)/b"},
    {RIGHT("\\sin{x}^2"), "write sin(a^2) or sin(a)^2"},
    {RIGHT("\\sin{(1 + x)(2 + x)} u"), "sin(a)*b"},
    {RIGHT("\\ln 2 \\, u"), "write ln(a*b) or ln(a)*b"},
    {RIGHT("\\ln 2 u"), "ln(a)*b"},
    {RIGHT("\\sin\\pi~x"), "sin(a)*b"},
    {RIGHT("\\sin 2\\ x"), "sin(a)*b"},
    {RIGHT("\\sin \\pi \\cdot x"), "sin(a)*b"},
    {RIGHT("sin(2n + 1)πx\nparam: n = 1"), "sin((a + b)*x) or sin(a + b)*x"},
    {RIGHT("log[10](u)"), "log(x)/log(b)"},
    {RIGHT("Re^1/2\nparam: Re = 4"), "u^(1/2) or u^(1)/2"},
    {RIGHT("u¹/2"), "where the exponent ends"},
    {RIGHT("u^1/n\nparam: n = 4"), "where the exponent ends"},
    {RIGHT("√1 − x²"), "where the root ends"},
    {RIGHT("√x² + 1"), "where the root ends"},
    {RIGHT("√(3&x)"), "x^(1/3)"},
    /* Numbers, and what comes along with a paste */
    {RIGHT("0⋅5"), "write . for a decimal point, or * for a product"},
    {RIGHT("2\\frac{1}{2}"), "write + for a mixed number, or * for a product"},
    {RIGHT("2\\tfrac12"), "mixed number"},
    {RIGHT("u^2   (3-12)"), "if it numbers the equation"},
    {RIGHT("u^2 -----(1)"), "the number of the equation"},
    {HEAD ENDS "equation: u'' ~ u", "write = for a relation, or * for a product"},
    /* Characters that do not show, and letters that look alike */
    {RIGHT("u \u00ad x"), "5:19: a soft hyphen"},
    {RIGHT("\u00ad1"), "a soft hyphen"},
    {RIGHT("1e\u00ad3"), "a soft hyphen"},
    {RIGHT("u\u00adu'"), "a soft hyphen"},
    {RIGHT("\xe2\x80\xae"
           "1 - x\xe2\x80\xac"),
     "reverses the text"},
    {RIGHT("ϕ*u\nparam: φ = 2"), "ϕ and φ both spell phi"},
    {RIGHT("φ + xϕ\nparam: phi = 2"), "φ and ϕ both spell phi"},
    {RIGHT("\\epsilon + \\varepsilon\nparam: eps = 2"), "both spell eps"},
    {RIGHT("u\nparam: \\phi = 2, \\varphi = 3"), "both spell phi"},
    {RIGHT("φ" PHIS), "φ is ambiguous, as the file declares both phi and varphi"},
    {RIGHT("\\Pi"), "write pi for the constant"},
    {RIGHT("Πu"), "write pi for the constant"},
    {RIGHT("\\varpi"), "\"varpi\" is not declared"},
};

START_TEST(two_readings_are_refused_and_shown)
{
    assert_refused(ambiguous[_i][0], MDDIM_BAD_INPUT, ambiguous[_i][1]);
}
END_TEST

/* A right side, the same in plain words, and a part of the warning that it brings. */
static const char *const clear[][3] = {
    {"\\varphi + 10\\phi + 100\\[CurlyPhi]" PHIS, "232"},
    {"φu + \\frac1\\varphi\nparam: varphi = 2", "2*u + 1/2"},
    {"θ + 10ϑ + \\vartheta_1\nparam: theta = 2, vartheta = 3, vartheta_1 = 100", "132"},
    {"\\ell + 10 l + \\varpi\nparam: ell = 2, l = 3, varpi = 100", "132"},
    {"φ + \\phi + \\epsilon_1 + \\varepsilon_2\nparam: φ = 2, ϵ_1 = 3, ε_2 = 4", "11"},
    {"\\Pi\nparam: Π = 2", "2"},
    {"\\mathrm{e}^x + ⅇ^u + {\\rm e}^2 + e\nparam: e = 0.1", "exp(x) + exp(u) + exp(2) + 1/10"},
    {"\\mathrm{e} u\nparam: \\mathrm{e} = 2", "2*u"},
    {"lam\u00adbda\nparam: lambda = 2", "2"},
    {"10-3*x + x/10-1 + x^10-1 + 2*10 - 3", "10 - 3*x + x/10 - 1 + x^10 - 1 + 20 - 3"},
    {"2×100 + 2×10^-1 + 2*103 + 2*e - 3", "406.2 + 2*exp(1) - 3"},
    {"1e-3 + 2.5e-3 + 2e - 3 + k\nparam: e = 2, k = 5e-3", "1.0085"},
    {"(x−1)*u + u^(x−1)", "(x - 1)*u + u^(x - 1)"},
    {"\\sin{x}\\cos{x} + \\sin{\\left(x\\right)} u", "sin(x)*cos(x) + sin(x)*u"},
    {"\\ln 2 \\cdot u + \\ln 2x + \\sin 2 \\pi x", "log(2)*u + log(2*x) + sin(2*pi*x)"},
    {"2\\frac{x}{3} + sin(1 + x) x + u - -(1)", "2*(x/3) + sin(1 + x)*x + u - (-1)"},
    {"e^x\nparam: e = 2", "2^x", "a power of the declared name"},
    {"e^-x/2", "exp(-x)/2", "write that, or exp(x/a)"},
    {"u + k'\nparam: k = 2", "u", "its derivative is read as 0"},
    {"\\theta + \\vartheta\nparam: theta = 2", "4", "both spell theta"},
};

static mddim_problem *with_right_side(const char *side, mddim_context *ctx)
{
    char *source = string_printf(RIGHT("%s"), side);
    mddim_problem *problem = NULL;
    assert_ok(mddim_problem_from_string(&problem, source, strlen(source), "p", ctx), ctx);
    flint_free(source);
    return problem;
}

START_TEST(one_reading_is_taken)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *typed = with_right_side(clear[_i][0], ctx);
    char *warnings = mddim_context_take_warnings(ctx);
    if (clear[_i][2] == NULL)
        ck_assert_pstr_eq(warnings, NULL);
    else
        ck_assert(warnings != NULL && strstr(warnings, clear[_i][2]) != NULL);
    mddim_problem *plain = with_right_side(clear[_i][1], ctx);
    char *expected = expr_to_string(plain->unknowns[0].equation.expr);
    assert_prints(typed->unknowns[0].equation.expr, expected);
    flint_free(expected);
    flint_free(warnings);
    mddim_problem_free(typed);
    mddim_problem_free(plain);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(settings_are_read_as_files_are)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = with_right_side("varphi + 10*phi" PHIS, ctx);
    ck_assert_int_eq(mddim_problem_set(problem, "phi", "2.5×10-3", ctx), MDDIM_BAD_INPUT);
    mddim_number *number = NULL;
    ck_assert_int_eq(mddim_problem_constant(&number, problem, "1.5 e-3", 64, ctx), MDDIM_BAD_INPUT);
    assert_ok(mddim_problem_set(problem, "\\varphi", "\\phi + 1", ctx), ctx);
    assert_prints(problem->unknowns[0].equation.expr, "u'' - 34");
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(a_guess_finds_the_unknown_of_its_own_shape)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(
        "domain: x in [0, 1]\nunknown: phi, varphi\nequation: \\phi' = 1, \\varphi' = \\phi\n"
        "condition: \\phi(0) = \\varphi(0) = 0\nguess: \\phi = x, \\varphi = x^2");
    assert_ok(mddim_problem_set(problem, "guess", "\\varphi = x^3", ctx), ctx);
    assert_prints(problem->method.unknowns[0].guess.expr, "x");
    assert_prints(problem->method.unknowns[1].guess.expr, "x^3");
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, two_readings_are_refused_and_shown, 0, COUNT(ambiguous));
    tcase_add_loop_test(tests, one_reading_is_taken, 0, COUNT(clear));
    tcase_add_test(tests, settings_are_read_as_files_are);
    tcase_add_test(tests, a_guess_finds_the_unknown_of_its_own_shape);
}

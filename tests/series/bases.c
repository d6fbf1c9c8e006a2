/* Equations with known answers, in each basis and with each kind of condition. */
#include "solving.h"

#define TWICE "inverse: x^n -> x^(n + 2)/((n + 1)*(n + 2))\n primary: 1, x\n"

typedef struct {
    const char *source;
    slong order;
    const char *answer;
    slong digits;
} known_case;

static const known_case cases[] = {
    /* powers: u = log(1 + x) */
    {"domain: x in [0, 1/4]\n unknown: u\n equation: u'' = -exp(-2*u)\n condition: u(0) = 0\n"
     "condition: u'(0) = 1\n report: u(1/4)\n guess: u = 0\n c0: -1\n" TWICE,
     30, "log(5/4)", 15},
    /* shifted powers, and a quotient: u = sqrt(x) */
    {"domain: x in [4, 5]\n unknown: u\n equation: u' = 1/(2*u)\n condition: u(4) = 2\n"
     "report: u(5)\n inverse: (x - 4)^n -> (x - 4)^(n + 1)/(n + 1)\n primary: 1\n"
     "guess: u = 2\n c0: -1\n",
     30, "sqrt(5)", 15},
    /* sines, with no primary function */
    {"domain: x in [0, 1]\n unknown: u\n param: s = sin(pi*x)/2 + sin(2*pi*x)/4\n"
     "equation: u'' + u^3 = s'' + s^3\n condition: u(0) = u(1) = 0\n report: u(1/4)\n"
     "inverse: sin(n*pi*x) -> -sin(n*pi*x)/(n*pi)^2\n guess: u = sin(pi*x)/2\n c0: -1\n",
     20, "(sqrt(2) + 1)/4", 11},
    /* cosines */
    {"domain: x in [0, pi]\n unknown: u\n param: s = 1/10 + cos(x)/8\n"
     "equation: u'' - 4*u + u^2 = s'' - 4*s + s^2\n condition: u'(0) = u'(pi) = 0\n"
     "report: u(0)\n inverse: cos(n*x) -> -cos(n*x)/(n^2 + 4)\n guess: u = 0\n c0: -1\n",
     24, "9/40", 10},
    /* algebraic: u = 1/(1 + x), in powers of another generator */
    {"domain: x in [0, inf)\n unknown: u\n param: t = 1 + 9*x/10\n equation: u' + u^2 = 0\n"
     "condition: u(0) = 1\n report: u(2)\n inverse: t^m -> t^(m + 1)/(m + 3)\n primary: 1/t^2\n"
     "guess: u = (9/t + 1/t^2)/10\n c0: -1\n",
     24, "1/3", 15},
    /* exponentials: u = 1/(5 exp(x) - 1) */
    {"domain: x in [0, inf)\n unknown: u\n equation: u' + u + u^2 = 0\n condition: u(0) = 1/4\n"
     "report: u(1)\n inverse: exp(-n*x) -> exp(-n*x)/(1 - n)\n primary: exp(-x)\n"
     "guess: u = exp(-x)/4\n c0: -1\n",
     30, "1/(5*exp(1) - 1)", 15},
    /* an operator whose kernel resonates, which brings x^j exp(-n x) */
    {"domain: x in [0, inf)\n unknown: f\n equation: f''' + f*f'' - f'^2 - f'/4 = 0\n"
     "condition: f(0) = 0\n condition: f'(0) = 1\n condition: f'(inf) = 0\n report: f''(0)\n"
     "operator: f''' - f'\n primary: 1, exp(-x)\n guess: f = 1 - exp(-x)\n c0: -1\n",
     24, "-sqrt(5)/2", 12},
    /* an operator with waves in its kernel, and secular terms: u = cos(sqrt(5) x/2) */
    {"domain: x in [0, 1]\n unknown: u\n equation: u'' + 5*u/4 = 0\n condition: u(0) = 1\n"
     "condition: u'(0) = 0\n report: u(1)\n operator: u'' + u\n primary: cos(x), sin(x)\n"
     "guess: u = cos(x)\n c0: -1\n",
     10, "cos(sqrt(5)/2)", 15},
    /* two variables */
    {"domain: x in [-1, 1], y in [0, 1]\n unknown: u\n param: s = (1 + x*y + x^2*y^3)/8\n"
     "equation: u_xx + u_yy + u^2 = (2*y^3 + 6*x^2*y)/8 + s^2\n condition: u = s on boundary\n"
     "report: u(1/2, 1/2)\n primary: boundary\n guess: u = 0\n c0: 2\n"
     "inverse: x^m*y^n -> x^(m + 2)*y^(n + 2)/((m + 1)*(m + 2)*(n + 1)*(n + 2))\n",
     16, "41/256", 4},
    /* an eigenvalue that a spare condition fixes, and that enters as a square */
    {"domain: x in [0, 1]\n unknown: u\n eigenvalue: k\n equation: u'' + k^2*u = 0\n"
     "condition: u(0) = u(1) = 0\n condition: u'(0) = 1\n guess: u = x*(1 - x)\n guess: k = 3\n"
     "c0: -1\n" TWICE,
     40, "pi", 6},
    /* a Robin condition, an integral condition, and c1 */
    {"domain: x in [0, 1]\n unknown: u\n equation: u'' = u\n condition: u'(0) + u(0) = 2\n"
     "condition: integral(u) = exp(1) - 1\n report: u(1)\n guess: u = 0\n c0: -1\n c1: "
     "-3/4\n" TWICE,
     40, "exp(1)", 10},
    /* a nonlinear condition */
    {"domain: x in [0, 1]\n unknown: u\n equation: u'' = 0\n condition: u(0) = 1\n"
     "condition: u'(1) + u(1)^2 = 1/2\n report: u(1)\n guess: u = 1\n c0: -1\n" TWICE,
     40, "(sqrt(7) - 1)/2", 15},
    /* a system, each unknown with its own mapping and c0: u = tanh(x), v = sech(x) */
    {"domain: x in [0, 1/2]\n unknown: u, v\n equation: u' = v^2\n equation: v' = -u*v\n"
     "condition: u(0) = 0\n condition: v(0) = 1\n report: u(1/2) + v(1/2)\n"
     "inverse u: x^n -> x^(n + 1)/(n + 1)\n operator v: 2*v'\n primary u: 1\n primary v: 1\n"
     "guess: u = 0\n guess: v = 1\n c0 u: -1\n c0 v: -19/10\n",
     40, "tanh(1/2) + 1/cosh(1/2)", 14},
    /* a chain in which only u has conditions: u = 1/(2 + x) */
    {"domain: x in [0, 1]\n unknown: u, v, w\n equation: u' = v\n equation: v' = w\n"
     "equation: w' = -6*u^4\n condition: u(0) = 1/2\n condition: u(1/2) = 2/5\n"
     "condition: u(1) = 1/3\n report: w(0)\n operator u: u'\n operator v: v'\n operator w: w'\n"
     "primary u: 1\n primary v: 1\n primary w: 1\n guess: u = 1/2\n guess: v = 0\n guess: w = 0\n"
     "c0: -1\n",
     40, "1/4", 10},
    /* an eigenvalue that reaches the conditions only through another equation */
    {"domain: x in [0, 1]\n unknown: u, v\n eigenvalue: k\n equation: u' = v\n equation: v' = "
     "-k*u\n"
     "condition: u(0) = u(1) = 0\n condition: v(0) = 1\n operator u: u'\n operator v: v'\n"
     "primary u: 1\n primary v: 1\n guess: u = x*(1 - x)\n guess: v = 1 - 2*x\n guess: k = 10\n"
     "c0: -9/10\n",
     50, "pi^2", 7},
    /* a coefficient outside the basis, expanded about a point: u = log(2 + x) */
    {"domain: x in [0, 1]\n unknown: u\n equation: u'' = -1/(2 + x)^2\n condition: u(0) = log(2)\n"
     "condition: u(1) = log(3)\n report: u(1/3)\n expand: 1/2\n guess: u = 0\n c0: -1\n" TWICE,
     30, "log(7/3)", 15},
    /* the same on a rectangle whose sides do not overlap: u = x y */
    {"domain: x in [0, 2], y in [-3, -1]\n unknown: u\n param: g = exp(y + 2)/4\n"
     "equation: u_xx + u_yy + g*u = g*x*y\n condition: u = x*y on boundary\n report: u(1, -2)\n"
     "inverse: x^m*y^n -> x^(m + 2)*y^(n + 2)/((m + 1)*(m + 2)*(n + 1)*(n + 2))\n"
     "primary: boundary\n guess: u = x*y\n expand: 1\n c0: 1\n",
     4, "-2", 15},
    /* a report whose integral has no closed form */
    {"domain: x in [0, 1]\n unknown: u\n equation: u'' = 0\n condition: u(0) = 1\n"
     "condition: u(1) = 4\n report: integral(sqrt(u))\n guess: u = 0\n c0: -1\n" TWICE,
     2, "14/9", 20},
};

START_TEST(gives_the_known_answer)
{
    const known_case *known = cases + _i;
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = series_of(problem_in_text(known->source), known->order, false, 25, ctx);
    assert_tends_to(series, MDDIM_PARTIAL_SUM, known->answer, known->digits, ctx);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(balls_hold_the_exact_sum)
{
    const slong order = 3;
    mddim_context *ctx = mddim_context_new();
    mddim_series *exact = series_of(problem_in_text(cases[_i].source), order, true, 80, ctx);
    mddim_series *balls = series_of(problem_in_text(cases[_i].source), order, false, 40, ctx);
    mddim_number *number;
    arb_t value, expected;
    arb_init(value);
    arb_init(expected);
    assert_ok(mddim_series_value(&number, exact, 0, order, MDDIM_PARTIAL_SUM, ctx), ctx);
    ck_assert(mddim_number_get_arb(expected, number));
    assert_ok(series_value_arb(value, balls, 0, order, MDDIM_PARTIAL_SUM, ctx), ctx);
    assert_encloses(value, expected, 40);
    arb_clear(value);
    arb_clear(expected);
    mddim_number_free(number);
    mddim_series_free(exact);
    mddim_series_free(balls);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    int count = sizeof cases / sizeof *cases;
    tcase_add_loop_test(tests, gives_the_known_answer, 0, count);
    tcase_add_loop_test(tests, balls_hold_the_exact_sum, 0, count);
}

/* Seeded random problems, built around a known solution w = a + b sin(k x) + c exp(x/m). */
#include "proof/proving.h"

#ifndef PROBLEM_COUNT
#define PROBLEM_COUNT 16
#endif

enum {
    DIGITS = 20
};

/* In a function @, which stays between 1 and 5, and a derivative #. */
static const char *const terms[] = {
    "@^2",         "@*#",     "exp(@/4)",    "log(@ + x^2)", "sqrt(@ + #^2)", "sin(@*x)", "cos(#)",
    "sinh(@/3)*x", "cosh(#)", "tanh(@ - #)", "#/@",          "@^(x/3)",       "@^(-3/2)",
};

typedef struct {
    ulong seed;
    slong order;
    slong low; /* the domain is [low, low + 1] */
    bool has_eigenvalue;
    bool is_implicit;
    bool is_coupled;
    const char *term[2];
    text source;
} recipe;

static bool one_in(recipe *r, slong n)
{
    return random_between(&r->seed, 1, n) == 1;
}

static void append_derivative(text *t, const char *name, slong derivative)
{
    text_printf(t, "%s%.*s", name, (int)derivative, "''''''");
}

/* A derivative of w at a point; derivative -1 is a primitive. The caller frees it. */
static char *w_at(slong derivative, const char *point)
{
    const char *constant = derivative < 0 ? point : derivative == 0 ? "1" : "0";
    return string_printf("(a*(%s) + b*k^(%ld)*sin(k*(%s) + (%ld)*pi/2) + c*exp((%s)/m)/m^(%ld))",
                         constant, derivative, point, derivative, point, derivative);
}

static void append_term(recipe *r, const char *term, const char *name)
{
    for (; *term != '\0'; term++) {
        if (*term == '@' || *term == '#')
            append_derivative(&r->source, name, *term == '#' ? r->order - 1 : 0);
        else
            text_append_bytes(&r->source, term, 1);
    }
}

static void append_operator(recipe *r, const char *name, const char *eigenvalue, const char *other)
{
    text *t = &r->source;
    text_append(t, "(2 + x^2)*");
    append_derivative(t, name, r->order);
    if (r->is_implicit) {
        text_append(t, " + tanh(");
        append_derivative(t, name, r->order);
        text_append(t, "/4)");
    }
    text_printf(t, " + %s*%s/2 + (", r->has_eigenvalue ? eigenvalue : "1", name);
    append_term(r, r->term[0], name);
    text_append(t, ")/5 - (");
    append_term(r, r->term[1], name);
    text_printf(t, ")/7 + %s", r->is_coupled ? other : "0");
}

/* Fixes a derivative at a point, perhaps through a cubic, or else fixes the integral. */
static void append_condition(recipe *r, slong derivative)
{
    text left = {0};
    text right = {0};
    char *point = string_printf("low + %ld/6", random_between(&r->seed, 0, 6));
    if (derivative == 0 && one_in(r, 3)) {
        text_append(&left, "integral(u)");
        text_absorb(&right, w_at(-1, "low + 1"));
        text_append(&right, " - ");
        text_absorb(&right, w_at(-1, "low"));
    } else {
        append_derivative(&left, "u", derivative);
        text_printf(&left, "(%s)", point);
        text_absorb(&right, w_at(derivative, point));
    }
    if (one_in(r, 3))
        text_printf(&r->source, "condition: %s + %s^3 = (%s) + (%s)^3\n", left.chars, left.chars,
                    right.chars, right.chars);
    else
        text_printf(&r->source, "condition: %s = %s\n", left.chars, right.chars);
    text_clear(&left);
    text_clear(&right);
    flint_free(point);
}

static void write_problem(recipe *r)
{
    text *t = &r->source;
    text_printf(t, "param: low = %ld/2, a = 3\n", r->low);
    text_printf(t, "param: b = %ld/10\n", random_between(&r->seed, -9, 9));
    text_printf(t, "param: c = %ld/20\n", random_between(&r->seed, 1, 9));
    text_printf(t, "param: k = %ld/4\n", random_between(&r->seed, 1, 7));
    text_printf(t, "param: m = %ld\n", random_between(&r->seed, 2, 4));
    text_append(t, "param: w = a + b*sin(k*x) + c*exp(x/m)\ndomain: x in [low, low + 1]\n"
                   "unknown: u\nguess: u = w + x^2/50\nreport: u(low + 1/pi)\nequation: ");
    append_operator(r, "u", "lambda", "v/3");
    text_append(t, " = ");
    append_operator(r, "w", "sqrt(2)", "cos(x)/3");
    text_append(t, "\n");
    if (r->is_coupled)
        text_append(t, "unknown: v\nequation: v' + u*v/4 = w*cos(x)/4 - sin(x)\n"
                       "condition: v(low) = cos(low)\nguess: v = 1\n");
    if (r->has_eigenvalue)
        text_append(t, "eigenvalue: lambda\nreport: lambda\nguess: lambda = 1.4\n");
    for (slong d = 0; d < r->order + r->has_eigenvalue; d++)
        append_condition(r, d);
}

static void assert_is_w(const arb_t ball, const proving *p, slong derivative, const char *point,
                        slong digits)
{
    char *formula = w_at(derivative, point);
    assert_is(ball, p->problem, formula, digits);
    flint_free(formula);
}

START_TEST(the_manufactured_solution_is_enclosed)
{
    recipe r = {.seed = 1000 * (ulong)_i, .order = 1 + _i % 4};
    r.low = random_between(&r.seed, -2, 1);
    r.has_eigenvalue = one_in(&r, 3);
    r.is_implicit = one_in(&r, 5);
    r.is_coupled = one_in(&r, 4);
    for (slong i = 0; i < 2; i++)
        r.term[i] = terms[(_i + i * (1 + _i / 13)) % (slong)(sizeof terms / sizeof *terms)];
    write_problem(&r);
    proving p = prove_text(r.source.chars, DIGITS);
    assert_is_w(p.proof.true_values, &p, 0, "low + 1/pi", DIGITS);
    if (r.has_eigenvalue)
        assert_is(p.proof.true_values + 1, p.problem, "sqrt(2)", DIGITS);

    arb_t x, value;
    arb_init(x);
    arb_init(value);
    closed_form(x, p.problem, "low + 5/7");
    for (slong d = 0; d <= r.order + 1; d++) {
        ck_assert(certificate_evaluate(value, p.certificate, 0, d, x));
        assert_is_w(value, &p, d, "low + 5/7", DIGITS - 4);
    }
    assert_ok(prove_coarsely(value, &p, 18, 32), p.ctx);
    assert_is_w(value, &p, 0, "low + 1/pi", 5);
    arb_clear(x);
    arb_clear(value);
    proving_clear(&p);
    text_clear(&r.source);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_manufactured_solution_is_enclosed, 0, PROBLEM_COUNT);
}

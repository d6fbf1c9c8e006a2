/* Printing, derivatives, ball series and taylor(), each against another route. */
#include "problem/reading.h"

enum {
    PREC = 400,
    DIGITS = 40,
    LENGTH = 4
};

static const expr *random_expr(expr_pool *pool, ulong *seed, int depth)
{
    slong choice = random_between(seed, depth > 0 ? 2 : 0, depth > 0 ? 10 : 3);
    if (choice == 0)
        return expr_pi(pool);
    if (choice == 1)
        return expr_div(pool, expr_integer(pool, 2 * random_between(seed, -2, 2) + 1),
                        expr_integer(pool, random_between(seed, 1, 3)));
    if (choice <= 3)
        return expr_named(pool, EXPR_VARIABLE, 0, "x");
    const expr *a = random_expr(pool, seed, depth - 1);
    if (choice == 4)
        return expr_neg(pool, a);
    if (choice == 5)
        return expr_function(pool, (function_kind)random_between(seed, 0, FUNCTION_COUNT - 1), a);
    const expr *b = random_expr(pool, seed, choice == 10 ? 0 : depth - 1);
    return expr_binary(pool, (expr_kind)(EXPR_ADD + choice - 6), a, b);
}

/* Each variable is centre + t, times `scale` for the second. */
typedef struct {
    slong centre_in_sevenths;
    slong scale;
} line;

static void on_line(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    const line *path = data;
    arb_set_si(series, path->centre_in_sevenths);
    arb_div_ui(series, series, 7, prec);
    if (length > 1)
        arb_set_si(series + 1, leaf->index == 0 ? 1 : path->scale);
}

static mddim_problem *with_guess(const char *guess)
{
    char *source = string_printf(RECTANGLE "condition: u = 0 on boundary\nguess: u = %s", guess);
    mddim_problem *problem = problem_in_text(source);
    flint_free(source);
    return problem;
}

static void assert_same_series(const expr *a, const expr *b, line path, slong length)
{
    arb_ptr first = _arb_vec_init(length);
    arb_ptr second = _arb_vec_init(length);
    expr_series(first, a, on_line, &path, length, PREC);
    expr_series(second, b, on_line, &path, length, PREC);
    for (slong k = 0; k < length; k++) {
        ck_assert(arb_is_finite(second + k));
        assert_encloses(first + k, second + k, DIGITS);
    }
    _arb_vec_clear(first, length);
    _arb_vec_clear(second, length);
}

static void assert_series_holds_derivatives(expr_pool *pool, const expr *e, arb_srcptr series,
                                            line path)
{
    arb_t value;
    arb_init(value);
    for (slong k = 1; k < LENGTH; k++) {
        e = expr_partial(pool, e, expr_named(pool, EXPR_VARIABLE, 0, "x"));
        e = expr_div(pool, e, expr_integer(pool, k));
        expr_series(value, e, on_line, &path, 1, PREC);
        assert_encloses(value, series + k, DIGITS);
    }
    arb_clear(value);
}

START_TEST(random_expressions_agree_by_every_route)
{
    ulong seed = 7;
    line path = {3, 1};
    int defined = 0;
    arb_ptr series = _arb_vec_init(LENGTH);
    for (int trial = 0; trial < 400; trial++) {
        expr_pool *pool = expr_pool_new(NULL);
        const expr *e = random_expr(pool, &seed, 4);
        expr_series(series, e, on_line, &path, LENGTH, PREC);
        if (_arb_vec_is_finite(series, LENGTH)) {
            defined++;
            assert_series_holds_derivatives(pool, e, series, path);
            char *printed = expr_to_string(e);
            char *expanded = string_printf("taylor(%s, %d, 3/7)", printed, LENGTH - 1);
            for (int i = 0; i < 2; i++) {
                mddim_problem *problem = with_guess(i == 0 ? printed : expanded);
                assert_same_series(problem->method.unknowns[0].guess.expr, e, path, LENGTH);
                mddim_problem_free(problem);
            }
            flint_free(printed);
            flint_free(expanded);
        }
        expr_pool_free(pool);
    }
    ck_assert_int_gt(defined, 250);
    _arb_vec_clear(series, LENGTH);
}
END_TEST

static const char *const polynomials[][2] = {
    {"taylor(cos(x) + cos(y), 4)", "2 - 1/2*x^2 - 1/2*y^2 + 1/24*x^4 + 1/24*y^4"},
    {"taylor(exp(x*y), 5)", "1 + x*y + 1/2*x^2*y^2"},
    {"taylor(sin(x)/x, 4)", "1 - 1/6*x^2 + 1/120*x^4"},
    {"taylor(sin(pi*x)/(pi*x), 2)", "1 - 1/6*pi^2*x^2"},
    {"taylor((1 - cos(x*y))/(x*y)^2, 0)", "1/2"},
    {"taylor(x/(exp(x) - 1), 4)", "1 - 1/2*x + 1/12*x^2 - 1/720*x^4"},
    {"taylor(log(x), 2, 1)", "x - 1 - 1/2*(x - 1)^2"},
    {"taylor(x*y, 1, 2, 3)", "6 + 3*(x - 2) + 2*(y - 3)"},
    {"taylor(cos(x), 1, pi/2)", "-(x - pi/2)"},
};

START_TEST(taylor_gives_known_polynomials)
{
    mddim_problem *problem = with_guess(polynomials[_i][0]);
    assert_prints(problem->method.unknowns[0].guess.expr, polynomials[_i][1]);
    mddim_problem_free(problem);
}
END_TEST

static const struct {
    const char *function;
    slong degree;
} high_degrees[] = {
    {"cos(sin(x)) - exp(y^2)", 10}, {"exp(cos(x + 1))/(pi + x*y + sin(y))", 10},
    {"exp(sin(x + 1))", 40},        {"tanh(x + 1)*sqrt(2 + x)/(pi + x)", 40},
    {"log(cos(x))", 200},
};

START_TEST(taylor_reaches_high_degrees)
{
    const char *function = high_degrees[_i].function;
    slong degree = high_degrees[_i].degree;
    char *call = string_printf("taylor(%s, %ld)", function, degree);
    mddim_problem *exact = with_guess(function);
    mddim_problem *expanded = with_guess(call);
    const expr *polynomial = expanded->method.unknowns[0].guess.expr;
    ck_assert_int_eq(expr_degree(polynomial, USES_VARIABLE), degree);
    assert_same_series(polynomial, exact->method.unknowns[0].guess.expr, (line){0, 2},
                       FLINT_MIN(degree, 40) + 1);
    mddim_problem_free(exact);
    mddim_problem_free(expanded);
    flint_free(call);
}
END_TEST

static const char *const singular[] = {
    "1/x", "log(x)", "sqrt(x^2)", "x/y", "x*y/(x^2 + y^2)", "x^x", "x/(x + x - 2*x)"};

START_TEST(taylor_refuses_a_singular_centre)
{
    char *source =
        string_printf(RECTANGLE "condition: u = taylor(%s, 3) on boundary", singular[_i]);
    assert_refused(source, MDDIM_BAD_INPUT, "4:16: this expression has no Taylor series");
    flint_free(source);
}
END_TEST

static const char *const not_analytic[] = {"sin(1/x)", "tanh(log(x))", "sqrt(x)",
                                           "x^(1/2)",  "x*x^-1",       "(x - 1)^y"};

START_TEST(a_singularity_is_never_hidden)
{
    mddim_problem *problem = with_guess(not_analytic[_i]);
    arb_ptr series = _arb_vec_init(2);
    for (slong length = 1; length <= 2; length++) {
        expr_series(series, problem->method.unknowns[0].guess.expr, on_line, &(line){0, 1}, length,
                    PREC);
        ck_assert(!arb_is_finite(series));
    }
    _arb_vec_clear(series, 2);
    mddim_problem_free(problem);
}
END_TEST

static const expr *x_for_unknown(expr_pool *pool, const expr *leaf, void *data)
{
    (void)pool;
    return leaf->kind == EXPR_UNKNOWN ? data : NULL;
}

START_TEST(a_child_pool_shares_nodes_and_enters_integrals)
{
    mddim_problem *problem =
        problem_in_text(HEAD ENDS "equation: u'' = exp(x)*u*integral(x*u^2)/2 + u(1/2)");
    const expr *e = problem->unknowns[0].equation.expr;
    ck_assert_int_eq(expr_degree(e, USES_SOLUTION), 3);
    ck_assert_int_eq(expr_degree(e, USES_POINT), 1);
    ck_assert_int_eq(expr_degree(e, USES_X), -1);

    expr_pool *pool = expr_pool_new(problem->pool);
    const expr *x = problem->variables[0].node;
    ck_assert_ptr_eq(expr_sub(pool, expr_unknown(pool, 0, "u", 2, 0), e->right), e);
    ck_assert_int_eq(expr_pool_size(pool), expr_pool_size(problem->pool));
    assert_prints(expr_substitute(pool, e, x_for_unknown, (void *)x),
                  "x - (exp(x)*x*integral(x*x^2)/2 + u(1/2))");
    assert_prints(expr_partial(pool, e, e->right->right), "-1");
    expr_pool_free(pool);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_expressions_agree_by_every_route);
    tcase_add_loop_test(tests, taylor_gives_known_polynomials, 0, COUNT(polynomials));
    tcase_add_loop_test(tests, taylor_reaches_high_degrees, 0, COUNT(high_degrees));
    tcase_add_loop_test(tests, taylor_refuses_a_singular_centre, 0, COUNT(singular));
    tcase_add_loop_test(tests, a_singularity_is_never_hidden, 0, COUNT(not_analytic));
    tcase_add_test(tests, a_child_pool_shares_nodes_and_enters_integrals);
}

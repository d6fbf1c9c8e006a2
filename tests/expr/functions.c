/* Every row of the table of functions agrees with itself, and so do Chebyshev polynomials. */
#include <math.h>

#include "problem/reading.h"

enum {
    PREC = 256,
    STEP_BITS = 60 /* a central difference with this step is right to about twice as many bits */
};

static void at_point(arb_ptr series, const expr *leaf, slong length, slong prec, void *x)
{
    (void)leaf, (void)length, (void)prec;
    arb_set(series, x);
}

static void value_at(arb_t value, const expr *e, double point, int steps)
{
    arb_t x;
    arb_init(x);
    arb_set_si(x, steps);
    arb_mul_2exp_si(x, x, -STEP_BITS);
    arb_set_d(value, point);
    arb_add(x, x, value, PREC);
    expr_series(value, e, at_point, x, 1, PREC);
    arb_clear(x);
}

static void assert_derivative_at(expr_pool *pool, const expr *e, const expr *x, double point)
{
    arb_t slope, below;
    arb_init(slope);
    arb_init(below);
    value_at(slope, e, point, 1);
    value_at(below, e, point, -1);
    arb_sub(slope, slope, below, PREC);
    arb_mul_2exp_si(slope, slope, STEP_BITS - 1);
    arb_add_error_2exp_si(slope, -STEP_BITS - 30);
    value_at(below, expr_partial(pool, e, x), point, 0);
    assert_encloses(below, slope, 40);
    ck_assert(arb_is_finite(slope));
    arb_clear(slope);
    arb_clear(below);
}

START_TEST(a_row_agrees_with_itself)
{
    const function_kind f = (function_kind)_i;
    const double point = 0.375;
    expr_pool *pool = expr_pool_new(NULL);
    const expr *x = expr_named(pool, EXPR_VARIABLE, 0, "x");
    assert_derivative_at(pool, expr_function(pool, f, expr_mul(pool, x, x)), x, point);
    expr_pool_free(pool);

    acb_t z, w;
    acb_init(z);
    acb_init(w);
    acb_set_d(z, point);
    ck_assert(function_is_analytic(f, acb_realref(z)));
    function_acb(w, f, z, true, PREC);
    function_arb(acb_realref(z), f, acb_realref(z), PREC);
    ck_assert(acb_overlaps(z, w) && acb_rel_accuracy_bits(w) > PREC - 10);
    double value = function_double(f, point), mirrored = function_double(f, -point);
    ck_assert_double_eq_tol(value, arf_get_d(arb_midref(acb_realref(z)), ARF_RND_NEAR), 1e-15);
    ck_assert_int_eq(function_parity_sign(f), (mirrored == value) - (mirrored == -value));
    acb_clear(z);
    acb_clear(w);

    fmpq_t q;
    fmpq_init(q);
    for (slong n = -1; n <= 1; n++) {
        fmpq_set_si(q, n, 1);
        double rounded = function_double(f, (double)n);
        ck_assert_int_eq(function_fmpq(q, f, q), isfinite(rounded) && rounded == floor(rounded));
        ck_assert(rounded != floor(rounded) || !isfinite(rounded) || fmpq_get_d(q) == rounded);
    }
    fmpq_clear(q);
}
END_TEST

/* A point on each branch cut. */
static const struct {
    function_kind function;
    double x, y;
} cuts[] = {{FUNCTION_LOG, -2, 0}, {FUNCTION_SQRT, -2, 0}, {FUNCTION_ATAN, 0, -2},
            {FUNCTION_ASIN, 2, 0}, {FUNCTION_ACOS, -1, 0}, {FUNCTION_ABS, 0, 2}};

START_TEST(a_branch_cut_is_not_analytic)
{
    acb_t z;
    acb_init(z);
    acb_set_d_d(z, cuts[_i].x, cuts[_i].y);
    ck_assert_int_eq(function_is_analytic(cuts[_i].function, acb_realref(z)),
                     function_is_total(cuts[_i].function));
    function_acb(z, cuts[_i].function, z, true, PREC);
    ck_assert(!acb_is_finite(z));
    acb_clear(z);
}
END_TEST

START_TEST(chebyshev_polynomials_have_their_values_and_slopes)
{
    expr_pool *pool = expr_pool_new(NULL);
    const expr *x = expr_named(pool, EXPR_VARIABLE, 0, "x");
    arb_t value, expected;
    arb_init(value);
    arb_init(expected);
    for (slong n = 0; n <= 19; n++) {
        const expr *e = expr_chebyshev(pool, expr_integer(pool, n), x);
        value_at(value, expr_without_chebyshev(pool, e), 0.375, 0);
        arb_set_d(expected, 0.375);
        arb_chebyshev_t_ui(expected, n, expected, PREC);
        assert_encloses(value, expected, 60);
        assert_derivative_at(pool, e, x, 1);
    }
    arb_clear(value);
    arb_clear(expected);
    expr_pool_free(pool);
}
END_TEST

START_TEST(exact_values_are_folded)
{
    mddim_problem *problem = problem_in_text(
        WHOLE
        "primary: atan(1), asin(-1), acos(0) + acos(1), erfc(0) + erf(0), abs(1 - pi), abs(-2/3)");
    const char *expected[] = {"1/4*pi", "-1/2*pi", "1/2*pi", "1", "-(1 - pi)", "2/3"};
    for (int i = 0; i < COUNT(expected); i++)
        assert_prints(problem->method.unknowns[0].primary[i].expr, expected[i]);
    mddim_problem_free(problem);
    assert_refused(RIGHT("asin(2)"), MDDIM_BAD_INPUT, "must lie between -1 and 1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_row_agrees_with_itself, 0, FUNCTION_COUNT);
    tcase_add_loop_test(tests, a_branch_cut_is_not_analytic, 0, COUNT(cuts));
    tcase_add_test(tests, chebyshev_polynomials_have_their_values_and_slopes);
    tcase_add_test(tests, exact_values_are_folded);
}

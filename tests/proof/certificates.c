/* Whole certificates, with their series. */
#include "proving.h"

#define POWERS "inverse: x^n -> x^(n + 2)/((n + 1)*(n + 2))\nprimary: 1, x\nc0: -1\n"

static mddim_certificate *certify(mddim_problem *problem, slong order, slong digits)
{
    mddim_context *ctx = mddim_context_new();
    mddim_certificate *certificate = NULL;
    assert_ok(mddim_certify(&certificate, problem, order, digits, ctx), ctx);
    ck_assert(mddim_certificate_is_sharp(certificate));
    mddim_context_free(ctx);
    mddim_problem_free(problem);
    return certificate;
}

/* The bound is no less than the distance at any of the points i gap, and not far above all. */
static void assert_bound_is_tight(mddim_certificate *certificate, slong expected_derivative,
                                  const char *gap, slong count)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *numbers = problem_built_in("bratu", NULL);
    mag_t bound, size, largest;
    arb_t x, sum, truth;
    mag_init(bound);
    mag_init(size);
    mag_init(largest);
    arb_init(x);
    arb_init(sum);
    arb_init(truth);
    slong derivative = -1;
    ck_assert(mddim_certificate_max_error(bound, &derivative, certificate, 0));
    ck_assert_int_eq(derivative, expected_derivative);
    for (slong i = 0; i <= count; i++) {
        char *point = string_printf("%ld*%s", i, gap);
        mddim_number *number = NULL;
        closed_form(x, numbers, point);
        ck_assert(mddim_certificate_evaluate(truth, certificate, 0, derivative, x));
        assert_ok(mddim_series_evaluate(&number, mddim_certificate_series(certificate), 0,
                                        derivative, point, ctx),
                  ctx);
        ck_assert(mddim_number_get_arb(sum, number));
        arb_sub(sum, sum, truth, EXPECTED_PREC);
        arb_get_mag_lower(size, sum);
        mag_max(largest, largest, size);
        mddim_number_free(number);
        flint_free(point);
    }
    ck_assert_double_ge(mag_get_d(bound), mag_get_d(largest));
    ck_assert_double_le(mag_get_d(bound), 1.2 * mag_get_d(largest));
    mag_clear(bound);
    mag_clear(size);
    mag_clear(largest);
    arb_clear(x);
    arb_clear(sum);
    arb_clear(truth);
    mddim_problem_free(numbers);
    mddim_context_free(ctx);
}

START_TEST(blasius_has_a_hundred_digits)
{
    mddim_certificate *certificate = certify(problem_built_in("blasius", NULL), 20, 102);
    arb_t value;
    arb_init(value);
    ck_assert(mddim_certificate_true(value, certificate, 0));
    assert_has_digits(value, reference_true("blasius", "", "shear").value);
    ck_assert(mddim_certificate_error(value, certificate, 0));
    assert_has_digits(value, "0.00156329201162574226966007");
    ck_assert_ptr_nonnull(strstr(mddim_certificate_theorem(certificate), "eta in [0, inf)"));
    arb_clear(value);
    mddim_certificate_free(certificate);
}
END_TEST

START_TEST(the_largest_error_is_bounded_tightly)
{
    mddim_certificate *certificate = certify(problem_built_in("eigen", NULL), 10, 20);
    assert_bound_is_tight(certificate, 0, "1/100", 100);
    mddim_certificate_free(certificate);
    certificate = certify(problem_built_in("blasius", NULL), 10, 20);
    assert_bound_is_tight(certificate, 1, "1/4", 120);
    mddim_certificate_free(certificate);
}
END_TEST

/* The sum strays most near x = 100, far beyond the mesh. */
START_TEST(the_largest_error_may_lie_in_the_tail)
{
    mddim_certificate *certificate = certify(
        problem_in_text("domain: x in [0, inf)\nunknown: f\nequation: f''' + f*f''/2 = 0\n"
                        "condition: f(0) = f'(0) = 0, f'(inf) = 1\noperator: f''' + f''/100\n"
                        "guess: f = x + x^2*exp(-x/100)*x/10\nc0: -1"),
        0, 10);
    assert_bound_is_tight(certificate, 1, "10", 100);
    mddim_certificate_free(certificate);
}
END_TEST

START_TEST(a_divergent_series_gets_its_true_error)
{
    mddim_certificate *certificate =
        certify(problem_in_text("domain: x in [0, 1]\nunknown: u\nequation: u'' = 400*u\n"
                                "condition: u(0) = 0, u(1) = 1\nguess: u = x\n" POWERS),
                8, 20);
    mddim_problem *numbers = problem_built_in("bratu", NULL);
    arb_t value;
    arb_init(value);
    ck_assert(mddim_certificate_true(value, certificate, 0));
    assert_is(value, numbers, "20/sinh(20)", 20);
    ck_assert(mddim_certificate_error(value, certificate, 0));
    ck_assert(arf_cmpabs_2exp_si(arb_midref(value), 30) > 0);
    assert_bound_is_tight(certificate, 0, "1/20", 20);
    arb_set_si(value, 2);
    ck_assert(!mddim_certificate_evaluate(value, certificate, 0, 0, value));
    arb_clear(value);
    mddim_problem_free(numbers);
    mddim_certificate_free(certificate);
}
END_TEST

/* The default start would lead to the first mode. */
START_TEST(the_solution_is_the_one_near_the_series)
{
    mddim_problem *problem = problem_in_text(
        "domain: x in [0, 1]\nunknown: u\neigenvalue: lambda\nequation: u'' + lambda*u + u^3 = 0\n"
        "condition: u(0) = u(1) = 0, integral(u^2) = 1\nprimary: sin(2*pi*x)\nc0: -1\n"
        "inverse: sin(n*pi*x) -> sin(n*pi*x)/((4 - n^2)*pi^2)\nguess: u = -sqrt(2)*sin(2*pi*x)");
    mddim_certificate *certificate = certify(problem, 10, 20);
    mag_t bound;
    mag_init(bound);
    ck_assert(mddim_certificate_max_error(bound, NULL, certificate, 0));
    ck_assert_double_lt(mag_get_d(bound), 1e-10);
    mag_clear(bound);
    mddim_certificate_free(certificate);
}
END_TEST

/* With t = x - a, the guess sin(1) t is furthest from sin(t) where cos(t) = sin(1), by 0.05999. */
START_TEST(the_largest_error_is_tight_far_from_the_origin)
{
    mddim_problem *problem = problem_in_text(
        "param: a = 10^24\ndomain: x in [a, a + 1]\nunknown: u\nequation: u'' = -u\n"
        "condition: u(a) = 0, u(a + 1) = sin(1)\nprimary: 1, x - a\nguess: u = sin(1)*(x - a)\n"
        "inverse: (x - a)^n -> (x - a)^(n + 2)/((n + 1)*(n + 2))\nc0: -1");
    mddim_certificate *certificate = certify(problem, 0, 12);
    mag_t bound;
    mag_init(bound);
    ck_assert(mddim_certificate_max_error(bound, NULL, certificate, 0));
    ck_assert_double_ge(mag_get_d(bound), 0.05999);
    ck_assert_double_le(mag_get_d(bound), 0.065);
    mag_clear(bound);
    mddim_certificate_free(certificate);
}
END_TEST

START_TEST(a_problem_without_a_solution_is_not_proved)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_file("tests/problems/refused/no-solution.mddim", NULL);
    mddim_certificate *certificate = NULL;
    ck_assert_int_eq(mddim_certify(&certificate, problem, 2, 20, ctx), MDDIM_NOT_PROVED);
    ck_assert_ptr_null(certificate);
    ck_assert_ptr_nonnull(strstr(mddim_context_message(ctx), "folds back"));
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

/* `data` holds the stage at which to stop. */
static int stop_at_stage(const char *stage, slong done, slong total, void *data)
{
    (void)done, (void)total;
    return strstr(stage, data) != NULL;
}

START_TEST(each_stage_can_be_cancelled)
{
    static char stages[][16] = {"numerical", "refining", "proving", "bounding"};
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_built_in("duffing", NULL);
    mddim_certificate *certificate = NULL;
    mddim_context_set_progress(ctx, stop_at_stage, stages[_i]);
    ck_assert_int_eq(mddim_certify(&certificate, problem, 4, 10, ctx), MDDIM_CANCELLED);
    ck_assert_ptr_null(certificate);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, blasius_has_a_hundred_digits);
    tcase_add_test(tests, the_largest_error_is_bounded_tightly);
    tcase_add_test(tests, the_largest_error_may_lie_in_the_tail);
    tcase_add_test(tests, the_largest_error_is_tight_far_from_the_origin);
    tcase_add_test(tests, a_divergent_series_gets_its_true_error);
    tcase_add_test(tests, the_solution_is_the_one_near_the_series);
    tcase_add_test(tests, a_problem_without_a_solution_is_not_proved);
    tcase_add_loop_test(tests, each_stage_can_be_cancelled, 0, 4);
}

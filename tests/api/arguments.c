/* The public header alone: reading a series, and arguments out of range. */
#include "support/support.h"

static const char PARABOLA[] = "domain: x in [0, 1]\n"
                               "unknown: u\n"
                               "param: a = 1\n"
                               "equation: u'' = a\n"
                               "condition: u(0) = 0\n"
                               "condition: u(1) = 0\n"
                               "report: slope = u'(0)\n"
                               "inverse: x^n -> x^(n + 2)/((n + 1)*(n + 2))\n"
                               "primary: 1, x\n"
                               "guess: u = 0\n"
                               "c0: -1\n";

static mddim_context *ctx;
static mddim_problem *problem;
static mddim_series *series;

/* The solution is (x^2 - x)/3, all of it in u_1. */
static void solve_parabola(void)
{
    ctx = mddim_context_new();
    problem = problem_in_text(PARABOLA);
    assert_ok(mddim_problem_set(problem, "a", "2/3", ctx), ctx);
    assert_ok(mddim_series_new_exact(&series, problem, 2, 20, ctx), ctx);
}

static void free_parabola(void)
{
    mddim_series_free(series);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}

/* Frees the number. */
static void assert_is_fraction(mddim_number *number, slong numerator, ulong denominator)
{
    fmpq_t expected, found;
    arb_t ball;
    fmpq_init(expected);
    fmpq_init(found);
    arb_init(ball);
    fmpq_set_si(expected, numerator, denominator);
    ck_assert(mddim_number_get_fmpq(found, number) && fmpq_equal(found, expected));
    ck_assert(mddim_number_get_arb(ball, number) && arb_contains_fmpq(ball, expected));
    ck_assert_int_ge(arb_rel_accuracy_bits(ball), 66);
    fmpq_clear(expected);
    fmpq_clear(found);
    arb_clear(ball);
    mddim_number_free(number);
}

START_TEST(coefficients_come_as_fractions_and_balls)
{
    ck_assert_int_eq(mddim_series_term_length(series, 0, 1), 2);
    ck_assert_int_eq(mddim_series_term_length(series, 0, 2), 0);
    mddim_number *number = NULL;
    for (slong i = 0; i < 2; i++) {
        char *base = NULL;
        assert_ok(mddim_series_coefficient(&number, &base, series, 0, 1, i, ctx), ctx);
        ck_assert_str_eq(base, i == 0 ? "x" : "x^2");
        assert_is_fraction(number, i == 0 ? -1 : 1, 3);
        flint_free(base);
    }
    assert_ok(mddim_series_evaluate(&number, series, 0, 0, "1/2", ctx), ctx);
    assert_is_fraction(number, -1, 12);
    assert_ok(mddim_series_evaluate(&number, series, 0, 2, "0.9", ctx), ctx);
    assert_is_fraction(number, 2, 3);
}
END_TEST

static void assert_refused(mddim_status status, const char *call)
{
    ck_assert_msg(status == MDDIM_BAD_INPUT || status == MDDIM_OVER_LIMIT, "%s gave %d", call,
                  status);
    ck_assert_msg(mddim_context_message(ctx)[0] != '\0', "%s gave no reason", call);
}

#define refused(call) assert_refused(call, #call)

static const slong OUT_OF_RANGE[] = {-2, 1000000000, WORD_MIN, WORD_MAX};

START_TEST(a_series_refuses_numbers_out_of_range)
{
    slong bad = OUT_OF_RANGE[_i];
    mddim_series *other = NULL;
    mddim_number *number = NULL;
    char *text = NULL;
    arb_t ball;
    arb_init(ball);
    refused(mddim_series_new(&other, problem, bad, 20, ctx));
    refused(mddim_series_new(&other, problem, 2, bad, ctx));
    refused(mddim_series_new_exact(&other, problem, bad, 20, ctx));
    refused(mddim_series_extend(series, bad, ctx));
    refused(mddim_series_value(&number, series, bad, 2, MDDIM_PARTIAL_SUM, ctx));
    refused(mddim_series_value(&number, series, 0, bad, MDDIM_PADE, ctx));
    refused(mddim_series_evaluate(&number, series, bad, 0, "0", ctx));
    refused(mddim_series_evaluate(&number, series, 0, bad, "0", ctx));
    refused(mddim_series_residual(ball, NULL, series, MDDIM_EQUATIONS, bad, ctx));
    refused(mddim_series_coefficient(&number, &text, series, bad, 1, 0, ctx));
    refused(mddim_series_coefficient(&number, &text, series, 0, bad, 0, ctx));
    refused(mddim_series_coefficient(&number, &text, series, 0, 1, bad, ctx));
    refused(mddim_series_eigenvalue_term(&number, series, bad, 0, ctx));
    refused(mddim_series_estimate(arb_radref(ball), series, bad, MDDIM_PARTIAL_SUM, ctx));
    ck_assert_int_eq(mddim_series_term_length(series, bad, 1), 0);
    ck_assert_int_eq(mddim_series_term_length(series, 0, bad), 0);
    ck_assert(other == NULL && number == NULL && text == NULL);
    ck_assert_int_eq(mddim_series_order(series), 2);
    arb_clear(ball);
}
END_TEST

START_TEST(problems_and_proofs_refuse_numbers_out_of_range)
{
    slong bad = OUT_OF_RANGE[_i], derivative = 0;
    mddim_certificate *proof = NULL;
    mddim_number *number = NULL;
    char *best = NULL;
    arb_t low, high;
    arb_init(low);
    arb_init(high);
    ck_assert_ptr_null(mddim_problem_name(problem, MDDIM_REPORTS, bad));
    refused(mddim_problem_domain(low, high, problem, bad, 64, ctx));
    refused(mddim_problem_domain(low, high, problem, 0, bad, ctx));
    refused(mddim_problem_constant(&number, problem, "pi", bad, ctx));
    refused(mddim_tune(&best, problem, NULL, 0, bad, ctx));
    refused(mddim_certify(&proof, problem, bad, 10, ctx));
    refused(mddim_certify(&proof, problem, 2, bad, ctx));
    ck_assert(proof == NULL && number == NULL && best == NULL);

    assert_ok(mddim_certify(&proof, problem, 2, 10, ctx), ctx);
    ck_assert(!mddim_certificate_true(low, proof, bad));
    ck_assert(!mddim_certificate_error(low, proof, bad));
    ck_assert(!mddim_certificate_max_error(arb_radref(low), &derivative, proof, bad));
    arb_one(high);
    ck_assert(!mddim_certificate_evaluate(low, proof, bad, 0, high));
    ck_assert(!mddim_certificate_evaluate(low, proof, 0, bad, high));
    arb_set_si(high, bad);
    ck_assert(!mddim_certificate_evaluate(low, proof, 0, 0, high));
    mddim_certificate_free(proof);
    arb_clear(low);
    arb_clear(high);
}
END_TEST

START_TEST(bad_words_are_refused)
{
    mddim_problem *other = NULL;
    mddim_number *number = NULL;
    char *text = NULL;
    refused(mddim_problem_from_file(&other, SOURCE_ROOT "/no such file", ctx));
    refused(mddim_problem_from_string(&other, "", 0, "nothing", ctx));
    refused(mddim_series_export(&text, series, "word", ctx));
    refused(mddim_series_evaluate(&number, series, 0, 0, "0, 1", ctx));
    refused(mddim_series_evaluate(&number, series, 0, 0, "1/0", ctx));
    refused(mddim_problem_set_symbol(problem, "u", ctx));
    ck_assert(other == NULL && number == NULL && text == NULL);

    refused(mddim_problem_set(problem, "a", "a + 1", ctx));
    assert_ok(mddim_problem_constant(&number, problem, "a", 80, ctx), ctx);
    assert_is_fraction(number, 2, 3);
}
END_TEST

void add_tests(TCase *tests)
{
    int cases = sizeof OUT_OF_RANGE / sizeof *OUT_OF_RANGE;
    tcase_add_checked_fixture(tests, solve_parabola, free_parabola);
    tcase_add_test(tests, coefficients_come_as_fractions_and_balls);
    tcase_add_loop_test(tests, a_series_refuses_numbers_out_of_range, 0, cases);
    tcase_add_loop_test(tests, problems_and_proofs_refuse_numbers_out_of_range, 0, cases);
    tcase_add_test(tests, bad_words_are_refused);
}

/* Taylor coefficients and steps, each by itself. */
#include "proof/check/taylor/step.h"
#include "proof/proving.h"

enum {
    PREC = 128,
    TERMS = 12
};

static const char *const slopes[] = {
    "exp(x)*sin(x^2 + 1)", "log(2 + x)/cosh(x)", "sqrt(1 + x^2) - cos(3*x)", "tanh(sinh(x) - 1)",
    "(2 + x)^x",           "(1 + x)^(-3)",       "(1 + x)^(2/3)*x^7",        "tan(x)/pi - 2^x",
};

static void x_series(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    (void)leaf, (void)length, (void)prec;
    arb_set(series, data);
    arb_one(series + 1);
}

static ode_system *system_of(mddim_problem **problem, const char *slope)
{
    char *source = string_printf(
        "domain: x in [0, 1]\nunknown: u\nequation: u' = %s\ncondition: u(0) = 1", slope);
    mddim_context *ctx = mddim_context_new();
    ode_system *system = NULL;
    *problem = problem_in_text(source);
    assert_ok(system_new(&system, *problem, ctx), ctx);
    mddim_context_free(ctx);
    flint_free(source);
    return system;
}

START_TEST(the_tape_agrees_with_the_series_of_arb)
{
    mddim_problem *problem;
    ode_system *system = system_of(&problem, slopes[_i]);
    arb_ptr expected = _arb_vec_init(TERMS + 1);
    arb_ptr x = expected + TERMS;
    arb_set_d(x, 0.375);
    expr_series(expected, system->slopes[0], x_series, x, TERMS, 2 * (slong)PREC);
    ode_jet jet;
    jet_init(&jet, &system->field, false, PREC);
    ck_assert(jet_start(&jet, x, x, PREC));
    for (slong k = 0; k < TERMS; k++) {
        arb_div_si(expected + k, expected + k, k + 1, 2 * (slong)PREC);
        assert_encloses(jet_series(&jet, 0) + k + 1, expected + k, 25);
        jet_extend(&jet, PREC);
    }
    jet_clear(&jet);
    _arb_vec_clear(expected, TERMS + 1);
    system_free(system);
    mddim_problem_free(problem);
}
END_TEST

/* One step of u' = slope from u(0) = 1. `values` gets u and its derivative by u(0), at t. */
static bool take_step(arb_ptr values, const char *slope, double t, slong bits)
{
    mddim_problem *problem;
    ode_system *system = system_of(&problem, slope);
    arb_ptr numbers = _arb_vec_init(3);
    mag_ptr sizes = _mag_vec_init(2);
    arb_one(numbers + 1);
    arb_set_d(numbers + 2, t);
    mag_one(sizes);
    mag_set_d(sizes + 1, t);
    ode_step step;
    step_init(&step, &system->field, true, sizes, bits);
    bool enclosed = step_enclose(&step, numbers, numbers + 1, sizes + 1);
    step_values(values, &step, numbers + 2);
    ck_assert(!enclosed || arb_overlaps(step.box, values));
    step_clear(&step);
    _arb_vec_clear(numbers, 3);
    _mag_vec_clear(sizes, 2);
    system_free(system);
    mddim_problem_free(problem);
    return enclosed;
}

/* The rounding is 32 bits below the remainder, so this fails if the remainder is left out. */
START_TEST(a_step_holds_its_remainder)
{
    slong bits = 10 * (slong)_i;
    arb_ptr values = _arb_vec_init(3);
    arb_ptr expected = values + 2;
    ck_assert(take_step(values, "u^2", 0.125, bits));
    arb_set_si(expected, 8);
    arb_div_si(expected, expected, 7, EXPECTED_PREC);
    assert_encloses(values, expected, 3 * (slong)_i - 1);
    arb_sqr(expected, expected, EXPECTED_PREC);
    assert_encloses(values + 1, expected, 3 * (slong)_i - 1);
    _arb_vec_clear(values, 3);
}
END_TEST

/* The terms from which the first box is guessed are all zero. */
START_TEST(a_step_outgrows_its_first_box)
{
    arb_ptr values = _arb_vec_init(2);
    ck_assert(take_step(values, "21*x^20", 0.5, 80));
    arb_one(values + 1);
    arb_mul_2exp_si(values + 1, values + 1, -21);
    arb_add_si(values + 1, values + 1, 1, PREC);
    assert_encloses(values, values + 1, 22);
    _arb_vec_clear(values, 2);
}
END_TEST

START_TEST(no_step_crosses_a_singularity)
{
    static const char *const singular[] = {"u^2",
                                           "-1/u",
                                           "-4*sqrt(u)",
                                           "1/(x - 3/4)",
                                           "1e-40*log((1/2 - x)^2)",
                                           "1e-40*sin(1/(x - 1/2))"};
    arb_ptr values = _arb_vec_init(2);
    for (size_t i = 0; i < sizeof singular / sizeof *singular; i++)
        ck_assert_msg(!take_step(values, singular[i], 1, 20), "%s", singular[i]);
    _arb_vec_clear(values, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_tape_agrees_with_the_series_of_arb, 0,
                        sizeof slopes / sizeof *slopes);
    tcase_add_loop_test(tests, a_step_holds_its_remainder, 1, 6);
    tcase_add_test(tests, a_step_outgrows_its_first_box);
    tcase_add_test(tests, no_step_crosses_a_singularity);
}

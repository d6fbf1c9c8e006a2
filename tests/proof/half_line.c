/* The Blasius family and its tail bound. */
#include "proving.h"

#define HALF_LINE "domain: x in [0, inf)\nunknown: f\n"
#define BLASIUS HALF_LINE "equation: f''' + f*f''/2 = 0\n"
#define PLATE "\ncondition: f(0) = f'(0) = 0, f'(inf) = 1"

/* Each first report is Blasius' f''(0), by the scaling f(x) -> a f(b x). */
static const char *const forms[] = {
    HALF_LINE "equation: -f''*f = 2*f'''" PLATE,
    HALF_LINE "equation: (f'' + f*f'/2)' = f'^2/2" PLATE,
    HALF_LINE "equation: sqrt(2)*f''' + pi*f*f'' = 0" PLATE "\nreport: f''(0)/sqrt(sqrt(2)*pi)",
    BLASIUS "condition: f(0) = f'(0) = 0, f'(inf)^2 = 1e4\nreport: f''(0)/1000\nguess: f = 99*x",
    BLASIUS "condition: f(0) = f'(0) = 0, f''(0) = 1\nreport: f'(inf)^(-3/2)",
    BLASIUS PLATE "\nreport: integral(f'*(1 - f'))/2", /* the momentum integral */
    BLASIUS "eigenvalue: s" PLATE ", f''(0) = s",
    ("domain: x in [-1, inf)\nunknown: v, f, u\nequation: v' = -f*v/2, f' = u, u' = v\n"
     "condition: f(-1) = u(-1) = 0, f'(inf) = 1\nreport: v(-1)"),
};

static void assert_is_shear(const arb_t ball, slong digits)
{
    arb_t shear;
    arb_init(shear);
    arb_set_str(shear, reference_true("blasius", "", "shear").value, EXPECTED_PREC);
    arb_add_error_2exp_si(shear, -330);
    assert_encloses(ball, shear, digits);
    arb_clear(shear);
}

START_TEST(the_family_is_recognised_in_any_form)
{
    proving p = prove_text(forms[_i], 20);
    assert_is_shear(p.proof.true_values, 20);
    proving_clear(&p);
}
END_TEST

static const char *const walls[] = {
    BLASIUS "condition: f(0) = f'(0) = 0, f'(inf) = 1",
    BLASIUS "condition: f(0) = 0, f'(0) = 2, f'(inf) = 1", /* f'' < 0 */
    BLASIUS "condition: f(0) = 1, f'(0) = -1/4, f'(inf) = 1",
    BLASIUS "condition: f(0) = -1/2, f'(0) = f''(0), f'(inf) = 1",
    BLASIUS "condition: f(0) = f'(0) = 0, f''(0) = 1/3\nreport: integral(f'')",
    BLASIUS "condition: f(0) = f'(0) = 0, f''(0) = 1/3\nreport: integral(f'(inf) - f')",
};

/* Cut off at x = 8 or so, f''(0) is wrong by far more than the steps' error. So this fails if the
 * tail bound is left out, or has the wrong sign. */
START_TEST(a_short_mesh_still_holds_the_solution)
{
    static const double lengths[] = {10, 8, 9, 11, 10, 10};
    proving p = prove_text(walls[_i], 20);
    arb_t value;
    arb_init(value);
    assert_ok(prove_coarsely(value, &p, lengths[_i], 40, 80), p.ctx);
    assert_encloses(value, p.proof.true_values, 5);
    ck_assert_int_le(arb_rel_accuracy_bits(value), 40);
    if (_i == 0) { /* Here f''(T) is taken as noise, so only the tail's slopes make up for it. */
        assert_ok(prove_coarsely(value, &p, 12, 30, 80), p.ctx);
        assert_encloses(value, p.proof.true_values, 5);
    }
    arb_clear(value);
    proving_clear(&p);
}
END_TEST

/* f'(6) - f'(0), by a proof on a finite interval. The rest of the drift is below exp(-12). */
static void integrate_drift(arb_t drift, arb_srcptr z)
{
    double start[3];
    for (slong i = 0; i < 3; i++)
        start[i] = arf_get_d(arb_midref(z + i), ARF_RND_NEAR);
    char *source = string_printf("domain: x in [0, 6]\nunknown: f\nequation: f''' + f*f'' = 0\n"
                                 "condition: f(0) = %.8f, f'(0) = %.8f, f''(0) = %.8f\n"
                                 "report: f'(6) - f'(0)",
                                 start[0], start[1], start[2]);
    proving p = prove_text(source, 10);
    arb_set(drift, p.proof.true_values);
    proving_clear(&p);
    flint_free(source);
}

START_TEST(the_drift_and_its_slopes_are_enclosed)
{
    arb_ptr z = _arb_vec_init(3);
    arb_ptr bounds = _arb_vec_init(12);
    arb_t c, drift, moved;
    arb_init(c);
    arb_init(drift);
    arb_init(moved);
    arb_one(c);
    const double start[] = {2, 0.5, _i == 0 ? 0.5 : -0.5};
    for (slong i = 0; i < 3; i++) {
        arb_set_d(z + i, start[i]);
        arb_add_error_2exp_si(z + i, -6);
    }
    ck_assert(blasius_tail.drift(bounds, bounds + 3, z, c, 64));
    integrate_drift(drift, z);
    ck_assert(arb_contains(bounds + 1, drift));
    ck_assert(mag_cmp_2exp_si(arb_radref(bounds + 1), -2) < 0);
    for (slong i = 0; i < 3; i++) {
        arb_set_d(z + i, start[i] + 1.0 / 64);
        integrate_drift(moved, z);
        arb_set_d(z + i, start[i]);
        arb_sub(moved, moved, drift, 64);
        arb_mul_2exp_si(moved, moved, 6);
        ck_assert(arb_contains(bounds + 6 + i, moved));
    }

    /* f <= 0; f' < 0; f' may turn negative; and q > 1/2. */
    static const double outside[][3] = {{-1, 1, 0}, {2, -0.1, 1}, {2, 0.2, -0.5}, {1, 1, 0.6}};
    for (size_t k = 0; k < sizeof outside / sizeof *outside; k++) {
        for (slong i = 0; i < 3; i++)
            arb_set_d(z + i, outside[k][i]);
        ck_assert(!blasius_tail.drift(bounds, bounds + 3, z, c, 64));
    }
    arb_clear(c);
    arb_clear(drift);
    arb_clear(moved);
    _arb_vec_clear(z, 3);
    _arb_vec_clear(bounds, 12);
}
END_TEST

static const struct {
    const char *source;
    const char *words;
} refusals[] = {
    {HALF_LINE "equation: f''' + f*f'' + 1e-50*(1 - f'^2) = 0" PLATE,
     "bound on the solution's tail"},
    {HALF_LINE "equation: f''' - f*f'' = 0" PLATE, "bound on the solution's tail"},
    {HALF_LINE "equation: f''' + x*f*f'' = 0" PLATE, "bound on the solution's tail"},
    {HALF_LINE "equation: f''' + f^2*f'' = 0" PLATE, "bound on the solution's tail"},
    {HALF_LINE "equation: (f''' + f*f'')/(x - 1000) = 0" PLATE, "bound on the solution's tail"},
    {BLASIUS "condition: f(0) = 0, f'(0) = 1, f'(inf) = 0", "needs f'(inf) > 0"},
    {BLASIUS "condition: f(0) = f'(0) = 0, f(inf) = 1", "does not enclose f(inf)"},
    {BLASIUS PLATE "\nreport: integral(1 + 1e-50 - f')", "does not enclose integral"},
    {BLASIUS PLATE "\nreport: f''(inf)/(1 - f'(inf))", "reported value"},
    {BLASIUS PLATE "\nreport: integral((f''' + f*f''/2)*log(1000 - f))",
     "does not enclose integral"},
    {BLASIUS PLATE "\nreport: integral(x*(1 - f'))", "does not enclose integral"},
    {BLASIUS "condition: f(0) = f'(0) = 0, integral(f'') = 1", "only where it stands in a report"},
};

START_TEST(the_refusal_says_what_is_missing)
{
    assert_refused(refusals[_i].source, refusals[_i].words);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_family_is_recognised_in_any_form, 0,
                        sizeof forms / sizeof *forms);
    tcase_add_loop_test(tests, a_short_mesh_still_holds_the_solution, 0,
                        sizeof walls / sizeof *walls);
    tcase_add_loop_test(tests, the_drift_and_its_slopes_are_enclosed, 0, 2);
    tcase_add_loop_test(tests, the_refusal_says_what_is_missing, 0,
                        sizeof refusals / sizeof *refusals);
}

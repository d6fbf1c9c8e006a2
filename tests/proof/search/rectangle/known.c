/* Problems whose solutions have closed forms. */
#include <math.h>

#include "attempt.h"

static const double PI = 3.141592653589793;
static const double ROUNDING = 1e-13;

/* u = -2 log(1 + r^2/4) and lambda = 2. The data differ from u inside, so the spline has work. */
START_TEST(liouville_is_enclosed)
{
    attempt a = attempt_prove(
        problem_in_text(SQUARE EIGENVALUE
                        "equation: u_xx + u_yy + lambda*exp(u) = 0\n"
                        "condition: u = (1 - x^2)*(1 - y^2)*cos(x*y) - 2*log(1 + (x^2 + y^2)/4) "
                        "on boundary\n"
                        "condition: u(0, 0) = 0\n"
                        "report: lambda\nreport: inner = u(-1/3, 1/2)\nreport: edge = u(1, 1/2)\n"),
        14);
    assert_report(&a, 0, 2, 0, 14);
    assert_report(&a, 1, -2 * log(1 + 13 / 144.0), ROUNDING, 14);
    assert_report(&a, 2, -2 * log(1 + 5 / 16.0), ROUNDING, 14);
    attempt_clear(&a);
}
END_TEST

/* Saint-Venant's torsion problem has true r^2 log r corners, and no eigenvalue. */
START_TEST(torsion_is_enclosed)
{
    double centre = 0.5, sum = 0;
    for (int n = 9999; n > 0; n -= 2) {
        centre -= n > 99 ? 0 : (n % 4 == 1 ? 16 : -16) / (pow(n * PI, 3) * cosh(n * PI));
        sum += tanh(n * PI) / pow(n * PI, 5);
    }
    attempt a = attempt_prove(problem_in_text("domain: x in [0, 2], y in [1, 5]\nunknown: u\n"
                                              "equation: -u_xx - u_yy = 1\n" ZERO_DATA
                                              "report: centre = u(1, 3)\n"
                                              "report: moment = integral(x*u)\n"),
                              8);
    assert_report(&a, 0, centre, ROUNDING, 8);
    assert_report(&a, 1, 8 * (1 - 96 * sum) / 3, ROUNDING, 8);
    attempt_clear(&a);
}
END_TEST

/* Each is u_xx + 4 u_yy + lambda u = 0, whose lowest eigenvalue here is 1 + 4 pi^2. */
static const char *const SPELLINGS[] = {
    "u_xx + 4*u_yy + lambda*u = 0", "-u_xx/4 = u_yy + lambda*u/4", "(u_xx + 4*u_yy)/lambda = -u",
    "exp(u)*(u_xx + 4*u_yy + lambda*u) = 0", "pi*u_xx + 4*pi*(u_yy + u*lambda/4) = 0"};

START_TEST(the_equation_may_be_written_in_any_way)
{
    char *source = string_printf("domain: x in [0, pi], y in [0, 1]\nunknown: u\n" EIGENVALUE
                                 "equation: %s\n" ZERO_DATA "condition: 2*u(pi/2, 1/2) + 1 = 0\n"
                                 "report: lambda\nreport: mass = integral(u)\n",
                                 SPELLINGS[_i]);
    attempt a = attempt_prove(problem_in_text(source), 6);
    assert_report(&a, 0, 1 + 4 * PI * PI, ROUNDING, 6);
    assert_report(&a, 1, -2 / PI, ROUNDING, 6);
    attempt_clear(&a);
    flint_free(source);
}
END_TEST

/* The right side makes u = A cos(p x) cosh(q y) a solution at a chosen lambda. */
START_TEST(manufactured_solutions_are_enclosed)
{
    static const char *const functions[] = {"exp", "cosh", "2 + sin", "3 - tanh"};
    ulong seed = 7 + _i;
    slong width = random_between(&seed, 2, 6), height = random_between(&seed, 2, 6);
    slong size = random_between(&seed, 1, 4), p = random_between(&seed, 1, 4);
    slong q = random_between(&seed, 1, 3), eigenvalue = random_between(&seed, -4, 4);
    char *source = string_printf(
        "domain: x in [-a, a], y in [-b, b]\nunknown: u\n" EIGENVALUE
        "param: a = %ld/4\nparam: b = %ld/4\nparam: A = %ld/4\nparam: p = %ld/2\nparam: q = %ld/4\n"
        "param: L = (%ld + 1/2)/4\nparam: exact = A*cos(p*x)*cosh(q*y)\n"
        "equation: u_xx + u_yy + lambda*(%s(u)) = (q^2 - p^2)*exact + L*(%s(exact))\n"
        "condition: u = exact + (a^2 - x^2)*(b^2 - y^2)/3 on boundary\ncondition: u(0, 0) = A\n"
        "report: ratio = lambda/L\nreport: value = u(a/3, -b/2)/(A*cos(p*a/3)*cosh(q*b/2))\n",
        (long)width, (long)height, (long)size, (long)p, (long)q, (long)eigenvalue,
        functions[_i % 4], functions[_i % 4]);
    attempt a = attempt_prove(problem_in_text(source), 6);
    assert_report(&a, 0, 1, 0, 6);
    assert_report(&a, 1, 1, 0, 6);
    attempt_clear(&a);
    flint_free(source);
}
END_TEST

/* The guess is the solution (1 - x^2)(1 - y^2) plus a hundredth of one monomial. */
START_TEST(the_error_of_a_partial_sum_is_bounded_tightly)
{
    static const slong extra[][2] = {{0, 0}, {4, 2}, {3, 0}, {30, 0}};
    base_function bases[] = {{.power = 0},
                             {.power = 2},
                             {.y_power = 2},
                             {.power = 2, .y_power = 2},
                             {.power = extra[_i][0], .y_power = extra[_i][1]}};
    static const double coefficients[] = {1, -1, -1, 1, 0.01};
    ball_function sum = {
        .length = 5, .bases = bases, .coefficients = _arb_vec_init(5), .prec = 128};
    arb_init(sum.shift);
    arb_init(sum.slope);
    arb_one(sum.slope);
    for (int n = 0; n < 5; n++)
        arb_set_d(sum.coefficients + n, coefficients[n]);
    attempt a = attempt_run(problem_in_text(SQUARE ZERO_DATA
                                            "equation: u_xx + u_yy + u^2 = "
                                            "2*(x^2 + y^2 - 2) + (1 - x^2)^2*(1 - y^2)^2\n"),
                            &sum, 6);
    assert_ok(a.status, a.ctx);
    assert_report(&a, 0, 1, 0, 6);
    mag_t error;
    mag_init(error);
    assert_ok(certificate_sum_distance(error, a.certificate, 0, &sum, 0, a.ctx), a.ctx);
    ck_assert_double_ge(mag_get_d(error), 0.01);
    ck_assert_double_le(mag_get_d(error), 0.012);
    mag_clear(error);
    attempt_clear(&a);
    _arb_vec_clear(sum.coefficients, 5);
}
END_TEST

START_TEST(digits_out_of_reach_leave_a_wider_enclosure)
{
    attempt a = attempt_prove(problem_in_text(SQUARE EIGENVALUE ZERO_DATA
                                              "equation: u_xx + u_yy + lambda*u = 0\n"
                                              "condition: u(0, 0) = 1\n"),
                              200);
    arb_t exact;
    arb_init(exact);
    arb_const_pi(exact, 1000);
    arb_sqr(exact, exact, 1000);
    arb_mul_2exp_si(exact, exact, -1);
    assert_encloses(a.found.true_values, exact, 16);
    ck_assert_int_lt(arb_rel_accuracy_bits(a.found.true_values), 600);
    arb_clear(exact);
    attempt_clear(&a);
}
END_TEST

/* u = (1 - x^2)(1 - y^2). The radius of the second report is too large for a double. */
START_TEST(a_very_wide_report_leaves_the_others_true)
{
    attempt a = attempt_prove(problem_in_text(SQUARE ZERO_DATA
                                              "equation: u_xx + u_yy = 2*(x^2 + y^2 - 2)\n"
                                              "report: value = u(1/3, 0)\n"
                                              "report: wide = 1 + exp(2000)*(u(1/3, 0) - 8/9)\n"),
                              3);
    assert_report(&a, 0, 8 / 9.0, ROUNDING, 3);
    ck_assert(arb_contains_si(a.found.true_values + 1, 1));
    attempt_clear(&a);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, liouville_is_enclosed);
    tcase_add_test(tests, torsion_is_enclosed);
    tcase_add_loop_test(tests, the_equation_may_be_written_in_any_way, 0,
                        sizeof SPELLINGS / sizeof *SPELLINGS);
    tcase_add_loop_test(tests, manufactured_solutions_are_enclosed, 0, 4);
    tcase_add_loop_test(tests, the_error_of_a_partial_sum_is_bounded_tightly, 0, 4);
    tcase_add_test(tests, digits_out_of_reach_leave_a_wider_enclosure);
    tcase_add_test(tests, a_very_wide_report_leaves_the_others_true);
}

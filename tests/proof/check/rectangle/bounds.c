/* Each bound of docs/theory/proofs-rectangle.md on a case where it decides the outcome. A whole
 * proof has so much slack that it would still enclose the answer with one of them left out. */
#include <math.h>

#include "proof/check/rectangle/theorem.h"
#include "proof/search/rectangle/attempt.h"
#include "proof/search/rectangle/rectangle.h"

static const double PI = 3.141592653589793;

/* A problem and a spline that the test chooses: height (1 - x^2)(1 - y^2). */
typedef struct {
    mddim_problem *problem;
    mddim_context *ctx;
    elliptic equation;
    spline omega;
    cell_list cells;
    spline_distance bound;
} setting;

static void setting_init(setting *s, const char *source, double height, double eigenvalue)
{
    s->problem = problem_in_text(source);
    s->ctx = mddim_context_new();
    assert_ok(elliptic_init(&s->equation, s->problem, s->ctx), s->ctx);
    spline_init(&s->omega, 8, 128);
    arb_set_d(s->omega.eigenvalue, height);
    spline_add_bump(&s->omega, s->omega.eigenvalue);
    arb_set_d(s->omega.eigenvalue, eigenvalue);
    cell_list_init(&s->cells, &s->omega);
    mag_init(s->bound.value);
    mag_init(s->bound.eigenvalue);
}

static void setting_clear(setting *s)
{
    mag_clear(s->bound.value);
    mag_clear(s->bound.eigenvalue);
    cell_list_clear(&s->cells);
    spline_clear(&s->omega);
    elliptic_clear(&s->equation);
    mddim_context_free(s->ctx);
    mddim_problem_free(s->problem);
}

static void assert_between(const mag_t bound, double low, double high)
{
    ck_assert_double_ge(mag_get_d(bound), low);
    ck_assert_double_le(mag_get_d(bound), high);
}

/* max G 1 is 0.294685, from the Fourier series of the torsion problem. */
START_TEST(green_bound_is_close)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + 1 = 0\n", 0, 1);
    existence_residual(s.bound.value, &s.equation, &s.cells, 10);
    assert_between(s.bound.value, 0.294685, 0.362);
    setting_clear(&s);
}
END_TEST

/* The ridge has mass 1.77e-3, which lifts the centre by over 5e-4, and misses every node. */
START_TEST(residual_counts_what_lies_between_the_nodes)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + exp(-10^6*x^2) = 0\n", 0, 1);
    existence_residual(s.bound.value, &s.equation, &s.cells, 10);
    ck_assert_double_ge(mag_get_d(s.bound.value), 5e-4);
    setting_clear(&s);
}
END_TEST

/* The spline solves the equation exactly, but is 1 at the centre. */
START_TEST(residual_counts_the_value_at_the_centre)
{
    setting s;
    setting_init(&s,
                 SQUARE EIGENVALUE ZERO_DATA "condition: u(0, 0) = 5/4\n"
                                             "equation: u_xx + u_yy = 2*lambda*(x^2 + y^2 - 2)\n",
                 1, 1);
    existence_residual(s.bound.value, &s.equation, &s.cells, 10);
    assert_between(s.bound.value, 0.25, 0.2501);
    setting_clear(&s);
}
END_TEST

/* The integral of cos(8 x) over the square is sin(8) / 2. Three nodes are far too few. */
START_TEST(integrals_count_what_lies_between_the_nodes)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + cos(8*x) = 0\n", 0, 1);
    sample_grid grid;
    arb_mat_t samples;
    interpolant p;
    arb_t integral, exact;
    sample_grid_init(&grid, &s.omega, _i == 0 ? 3 : 16, 128);
    ck_assert(samples_init(samples, &s.equation.source, 1, &grid));
    interpolant_init(&p, s.equation.source, samples, &grid, &s.cells, 0);
    arb_init(integral);
    arb_init(exact);
    moments_integral(integral, &p, s.omega.axes, &grid.rule, 128);
    arb_set_ui(exact, 8);
    arb_sin(exact, exact, 128);
    arb_mul_2exp_si(exact, exact, -1);
    assert_encloses(integral, exact, _i == 0 ? -1 : 10);
    arb_clear(integral);
    arb_clear(exact);
    interpolant_clear(&p);
    arb_mat_clear(samples);
    sample_grid_clear(&grid);
    setting_clear(&s);
}
END_TEST

/* On [0, 1/2], x^4 less its cubic interpolant is (1/4)^4 times the monic P_4, at most 8/35. */
START_TEST(remainder_is_sharp_for_a_power)
{
    setting s;
    setting_init(&s,
                 _i == 0 ? SQUARE ZERO_DATA "equation: u_xx + u_yy + x^4 = 0\n"
                         : SQUARE ZERO_DATA "equation: u_xx + u_yy + y^4 = 0\n",
                 0, 1);
    cell_remainder(s.bound.value, s.cells.cells, s.equation.source, 4, 0);
    double exact = 8 / 35.0 / 256;
    assert_between(s.bound.value, exact, (_i == 0 ? 1.001 : 4.001) * exact);
    setting_clear(&s);
}
END_TEST

START_TEST(tail_sums_are_close)
{
    double k = (double[]){1, 0.125, 3}[_i], cutoff = 400, sum = 0, least = INFINITY;
    for (int i = 0; i < 500; i++)
        for (int j = 0; j < 500; j++) {
            double eigenvalue = PI * PI * (k * pow(i + 0.5, 2) + pow(j + 0.5, 2) / k);
            if (eigenvalue >= cutoff) {
                sum += 1 / (eigenvalue * eigenvalue);
                least = fmin(least, eigenvalue);
            }
        }
    arb_t stretch;
    arb_init(stretch);
    arb_set_d(stretch, k);
    cosine_modes modes;
    cosine_modes_init(&modes, stretch, cutoff, 64);
    assert_between(modes.tail_inverse, 1 / least, 1.001 / least);
    assert_between(modes.tail_maximum, sqrt(sum), 1.2 * sqrt(sum));
    cosine_modes_clear(&modes);
    arb_clear(stretch);
}
END_TEST

static mddim_status bound_inverse(setting *s, double cutoff)
{
    linearised l;
    linearised_init(&l, &s->equation, &s->cells, true);
    mddim_status status = stability_at_cutoff(&s->bound, &l, cutoff, s->ctx);
    linearised_clear(&l);
    return status;
}

/* The mode cos(3 pi x/2) cos(3 pi y/2), with eigenvalue 44.413, is the first of the tail. The
 * matrix sees nothing of it, and the inverse multiplies it by 44.413 / (44.413 - V). */
START_TEST(tail_bound_covers_a_nearly_resonant_mode)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + 44.41*u = 0\n", 0, 1);
    assert_ok(bound_inverse(&s, 40), s.ctx);
    double growth = 4.5 * PI * PI / (4.5 * PI * PI - 44.41);
    assert_between(s.bound.value, growth, 10 * growth);
    setting_clear(&s);
}
END_TEST

START_TEST(tail_bound_refuses_a_resonant_mode)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + 9*pi^2*u/2 = 0\n", 0, 1);
    ck_assert_int_eq(bound_inverse(&s, 40), MDDIM_NOT_PROVED);
    setting_clear(&s);
}
END_TEST

/* With this V, cos(pi x/2) cos(pi y/2) exp(cos(pi x)/4) is in the kernel. It has a part in every
 * tail, so the matrix is regular and only its coupling to the tail shows the fault. */
#define SINGULAR_POTENTIAL "pi^2*(1/4 + cos(pi*x)/2 - sin(pi*x)^2/16)"

START_TEST(tail_bound_refuses_a_kernel_that_the_matrix_misses)
{
    setting s;
    setting_init(&s, SQUARE ZERO_DATA "equation: u_xx + u_yy + " SINGULAR_POTENTIAL "*u = 0\n", 0,
                 1);
    ck_assert_int_eq(bound_inverse(&s, (double[]){20, 40, 100}[_i]), MDDIM_NOT_PROVED);
    setting_clear(&s);
}
END_TEST

/* Shifted by 1/100, it sends that function e to G e / 100, and max G 1 is below 0.295. */
START_TEST(inverse_bound_grows_near_a_kernel)
{
    setting s;
    setting_init(&s,
                 SQUARE ZERO_DATA "equation: u_xx + u_yy + (" SINGULAR_POTENTIAL " + 0.01)*u = 0\n",
                 0, 1);
    assert_ok(bound_inverse(&s, 200), s.ctx);
    assert_between(s.bound.value, 100 / 0.295, 2000);
    setting_clear(&s);
}
END_TEST

/* G f = cos(pi x/2) cos(pi y/2) - cos(3 pi x/2) cos(pi y/2) vanishes at the centre, so lambda is
 * free. The second mode is in the tail, where only its value at the centre shows the fault. */
START_TEST(tail_bound_refuses_a_kernel_in_the_border)
{
    setting s;
    setting_init(&s,
                 SQUARE EIGENVALUE ZERO_DATA
                 "condition: u(0, 0) = 0\n"
                 "equation: u_xx + u_yy + lambda*(cos(pi*x/2) - 5*cos(3*pi*x/2))*cos(pi*y/2) = 0\n",
                 0, 0);
    ck_assert_int_eq(bound_inverse(&s, 20), MDDIM_NOT_PROVED);
    setting_clear(&s);
}
END_TEST

/* The solution is the spline of height 1, with lambda = 1. */
START_TEST(a_wrong_spline_is_no_nearer_than_proved)
{
    ulong seed = 3 + _i;
    double height_error = _i % 3 == 0 ? 0 : 1e-6 * (double)random_between(&seed, -99, 99);
    double eigenvalue_error = _i % 3 == 1 ? 0 : 1e-6 * (double)random_between(&seed, -99, 99);
    setting s;
    setting_init(&s,
                 SQUARE EIGENVALUE ZERO_DATA "condition: u(0, 0) = 1\n"
                                             "equation: u_xx + u_yy + lambda*exp(u) = "
                                             "2*(x^2 + y^2 - 2) + exp((1 - x^2)*(1 - y^2))\n",
                 1 + height_error, 1 + eigenvalue_error);
    bool finer_may_help = false;
    assert_ok(existence_prove(&s.bound, &finer_may_help, &s.equation, &s.cells, s.ctx), s.ctx);
    double most = 50 * (fabs(height_error) + fabs(eigenvalue_error));
    assert_between(s.bound.value, fabs(height_error), most);
    assert_between(s.bound.eigenvalue, fabs(eigenvalue_error), most);
    setting_clear(&s);
}
END_TEST

/* A solution just before the turning point, 1.70203, has a small residual just past it. */
START_TEST(curvature_refuses_a_near_solution)
{
    setting before, past;
    setting_init(&before, SQUARE ZERO_DATA "equation: u_xx + u_yy + 1.701*exp(u) = 0\n", 1, 1);
    setting_init(&past, SQUARE ZERO_DATA "equation: u_xx + u_yy + 1.7021*exp(u) = 0\n", 0, 1);
    approximate_goal goal = {&before.equation, true, NULL, 1e-7, 200, 0};
    spline omega;
    spline_init(&omega, 8, 128);
    spline_set(&omega, &before.omega);
    assert_ok(approximate_solve(&omega, &goal, before.ctx), before.ctx);
    cell_list cells;
    cell_list_init(&cells, &omega);
    bool finer_may_help = false;
    assert_ok(existence_prove(&before.bound, &finer_may_help, &before.equation, &cells, before.ctx),
              before.ctx);
    ck_assert_int_eq(
        existence_prove(&past.bound, &finer_may_help, &past.equation, &cells, past.ctx),
        MDDIM_NOT_PROVED);
    cell_list_clear(&cells);
    spline_clear(&omega);
    setting_clear(&before);
    setting_clear(&past);
}
END_TEST

static const struct {
    const char *function;
    bool is_even;
} PARITIES[] = {{"(1 - x)*(1 + x)", true},
                {"cos(x)*(1 - x)*sin(x)^2*(1 + x)", true},
                {"exp((1 + x)^2 - 2*x)", true},
                {"cos((1 + x)^2 - (1 - x)^2)", true},
                {"(1 - x)^40*(1 + y)^20*(1 + x)^40", true},
                {"(1 + x^2 + y^2 + exp(y))^200", true},
                {"(1 + x)/(2 + x^2) + (1 - x)/(2 + x^2)", true},
                {"exp(x) + 1 - exp(x)", true},
                {"x - x", true},
                {"x*(1 - x)*(1 + x)", false},
                {"(1 + x)^2 - 2*x + x/10^40", false},
                {"exp(x)*exp(x)", false},
                /* These equal even functions for x > 0, but are not defined at every x < 0. */
                {"sqrt(x)^4", false},
                {"x^(1/2)*x^(1/2)*x", false},
                {"(u/u - 1)*log(x)", false},
                {"(x + 1/2)/(x + 1/2)", false}};

START_TEST(parity_is_found_by_multiplying_out)
{
    char source[256];
    snprintf(source, sizeof source, SQUARE ZERO_DATA "equation: u_xx + u_yy + (%s) = 0\n",
             PARITIES[_i].function);
    mddim_problem *problem = problem_in_text(source);
    ck_assert(parity_is_even(problem->pool, problem->unknowns[0].equation.expr,
                             problem->variables[0].node) == PARITIES[_i].is_even);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, parity_is_found_by_multiplying_out, 0,
                        sizeof PARITIES / sizeof *PARITIES);
    tcase_add_test(tests, green_bound_is_close);
    tcase_add_test(tests, residual_counts_what_lies_between_the_nodes);
    tcase_add_test(tests, residual_counts_the_value_at_the_centre);
    tcase_add_loop_test(tests, integrals_count_what_lies_between_the_nodes, 0, 2);
    tcase_add_loop_test(tests, remainder_is_sharp_for_a_power, 0, 2);
    tcase_add_loop_test(tests, tail_sums_are_close, 0, 3);
    tcase_add_test(tests, tail_bound_covers_a_nearly_resonant_mode);
    tcase_add_test(tests, tail_bound_refuses_a_resonant_mode);
    tcase_add_loop_test(tests, tail_bound_refuses_a_kernel_that_the_matrix_misses, 0, 3);
    tcase_add_test(tests, inverse_bound_grows_near_a_kernel);
    tcase_add_test(tests, tail_bound_refuses_a_kernel_in_the_border);
    tcase_add_loop_test(tests, a_wrong_spline_is_no_nearer_than_proved, 0, 6);
    tcase_add_test(tests, curvature_refuses_a_near_solution);
}

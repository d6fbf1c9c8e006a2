/* The Chebyshev transform, against coefficients that are known in closed form. */
#include "spectral/chebyshev.h"

#include <math.h>

#include "expr/expr.h"
#include "support/support.h"

enum {
    PREC = 200
};

/* With a = 1/16, (1 - a s)/(1 - 2 a s + a^2) is the sum of a^n T_n(s). N points alias a^(2N - n)
 * to coefficient n, which is below 2^-150 of it for the first half. */
START_TEST(the_generating_function_has_powers_for_coefficients)
{
    slong count = 40 + _i, stride = 2;
    chebyshev_points points;
    chebyshev_points_init(&points, count, 2 * (slong)PREC);
    arb_ptr values = _arb_vec_init(stride * count + 1), other = values + stride * count;
    double approx[41];
    for (slong j = 0; j < count; j++) {
        arb_ptr v = values + stride * j;
        arb_sub_si(v, chebyshev_point(&points, j), 16, points.prec);
        arb_mul_si(v, v, 16, points.prec);
        arb_mul_si(other, chebyshev_point(&points, j), 32, points.prec);
        arb_sub_si(other, other, 257, points.prec);
        arb_div(v, v, other, points.prec);
        approx[j] = approx_of_ball(v);
    }
    chebyshev_transform(values, stride, &points);
    chebyshev_approx_transform(approx, &points);
    for (slong n = 0; n < count / 2; n++) {
        arb_set_d(other, ldexp(1, -4 * (int)n));
        mag_set_ui_2exp_si(arb_radref(other), 1, -4 * n - 150);
        ck_assert(arb_contains(other, values + stride * n));
        ck_assert_double_eq_tol(approx[n], ldexp(1, -4 * (int)n), 1e-15);
    }
    ck_assert_int_eq(chebyshev_cut(approx, count, 1e-6), 5);
    _arb_vec_clear(values, stride * count + 1);
    chebyshev_points_clear(&points);
}
END_TEST

START_TEST(the_inverse_gives_the_values_back)
{
    slong count = _i;
    ulong seed = 1;
    chebyshev_points points;
    chebyshev_points_init(&points, count, PREC);
    arb_ptr values = _arb_vec_init(2 * count), c = values + count;
    for (slong j = 0; j < count; j++)
        arb_set_si(values + j, random_between(&seed, 1, 1000));
    _arb_vec_set(c, values, count);
    chebyshev_transform(c, 1, &points);
    arb_ptr again = chebyshev_inverse_transform(c, 1, count, &points);
    for (slong j = 0; j < count; j++)
        assert_encloses(again + j, values + j, 50);
    _arb_vec_clear(again, count);
    _arb_vec_clear(values, 2 * count);
    chebyshev_points_clear(&points);
}
END_TEST

START_TEST(a_cut_passes_over_zeros_and_keeps_the_constant)
{
    const double even[] = {1, 0, -0.1, 0, 1e-3, 0, 1e-9};
    ck_assert_int_eq(chebyshev_cut(even, 7, 1e-6), 5);
    ck_assert_int_eq(chebyshev_cut(even, 7, 0), 7);
    ck_assert_int_eq(chebyshev_cut(even, 7, 2), 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_generating_function_has_powers_for_coefficients, 0, 2);
    tcase_add_loop_test(tests, the_inverse_gives_the_values_back, 1, 8);
    tcase_add_test(tests, a_cut_passes_over_zeros_and_keeps_the_constant);
}

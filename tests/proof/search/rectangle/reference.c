/* Proved eigenvalues against published values and an independent computation. */
#include <math.h>
#include <stdlib.h>

#include "attempt.h"
#include "base/dense.h"

static const double PI = 3.141592653589793;

static const char *const GELFAND_ROWS[] = {"A=0.5",
                                           "A=1",
                                           "A=2",
                                           "A=3",
                                           "A=4",
                                           "A=2; g=(1+x^2)*(1+y^2)/10",
                                           "A=2; g=-(1+x^2)*(1+y^2)/10",
                                           "A=2; g=(x^2-x^2*y^2+y^2)/2",
                                           "A=2; g=-(x^2-x^2*y^2+y^2)/2"};

static void check_gelfand(const char *settings, const char *row, double unit, slong digits)
{
    attempt a = attempt_prove(problem_built_in("gelfand", settings), digits);
    assert_report(&a, 0, strtod(reference_true("gelfand", row, "lambda").value, NULL), unit,
                  certificate_digits(a.certificate));
    attempt_clear(&a);
}

START_TEST(gelfand_has_six_digits)
{
    check_gelfand(GELFAND_ROWS[_i], GELFAND_ROWS[_i], 1e-9, 6);
}
END_TEST

START_TEST(turning_point_has_the_default_digits)
{
    check_gelfand("A=1.391661", "turning point, A=1.391661", 1e-9, MDDIM_AUTO);
}
END_TEST

enum {
    HALF = 14, /* Chebyshev points in [0, 1) */
    DEGREE = 2 * HALF,
    POINTS = HALF * HALF
};

static double extreme_point(int i)
{
    return sin(PI * (HALF - i) / DEGREE);
}

static double first_derivative(int i, int j)
{
    if (i == j) {
        double rest = 0;
        for (int k = 0; k <= DEGREE; k++)
            rest += k == i ? 0 : first_derivative(i, k);
        return -rest;
    }
    double ends = (i % DEGREE == 0 ? 2.0 : 1) / (j % DEGREE == 0 ? 2 : 1);
    return ((i + j) % 2 == 0 ? ends : -ends) / (extreme_point(i) - extreme_point(j));
}

/* On even functions, from their value at point j >= 0 to u'' at point i. */
static double second_derivative(int i, int j)
{
    double sum = 0;
    for (int k = 0; k <= DEGREE; k++)
        sum += first_derivative(i, k) *
               (first_derivative(k, j) + (j < HALF ? first_derivative(k, DEGREE - j) : 0));
    return sum;
}

/* Factors the Laplacian at the inner points, and sets the harmonic function with data g. */
static void chebyshev_laplace(dense_matrix *laplacian, double *harmonic,
                              double (*g)(double, double))
{
    for (int i = 1; i <= HALF; i++)
        for (int j = 0; j <= HALF; j++) {
            double entry = second_derivative(i, j);
            for (int k = 0; k < HALF; k++) {
                int along_x = (i - 1) * HALF + k, along_y = k * HALF + i - 1;
                if (j == 0) {
                    harmonic[along_x] -= entry * g(1, extreme_point(k + 1));
                    harmonic[along_y] -= entry * g(extreme_point(k + 1), 1);
                } else {
                    laplacian->entries[along_x * POINTS + (j - 1) * HALF + k] += entry;
                    laplacian->entries[along_y * POINTS + k * HALF + j - 1] += entry;
                }
            }
        }
    ck_assert(dense_lu(laplacian));
    dense_lu_solve(laplacian, harmonic);
}

/* The eigenvalue by global Chebyshev collocation and a normalised fixed-point iteration. */
static double chebyshev_eigenvalue(double (*f)(double), double (*g)(double, double), double centre)
{
    dense_matrix laplacian;
    dense_matrix_init(&laplacian, POINTS, POINTS);
    double harmonic[POINTS] = {0}, image[POINTS], eigenvalue = 0;
    chebyshev_laplace(&laplacian, harmonic, g);
    for (int n = 0; n < POINTS; n++)
        image[n] = 1;
    for (int iteration = 0; iteration < 100; iteration++) {
        dense_lu_solve(&laplacian, image);
        eigenvalue = (harmonic[POINTS - 1] - centre) / image[POINTS - 1];
        for (int n = 0; n < POINTS; n++)
            image[n] = f(harmonic[n] - eigenvalue * image[n]);
    }
    dense_matrix_clear(&laplacian);
    return eigenvalue;
}

static double one_plus_square(double u)
{
    return 1 + u * u;
}

static double zero_data(double x, double y)
{
    (void)x;
    (void)y;
    return 0;
}

START_TEST(quadratic_agrees_with_collocation)
{
    attempt a = attempt_prove(problem_in_text(SQUARE EIGENVALUE ZERO_DATA
                                              "equation: u_xx + u_yy + lambda*(1 + u^2) = 0\n"
                                              "condition: u(0, 0) = 3\n"),
                              8);
    assert_report(&a, 0, chebyshev_eigenvalue(one_plus_square, zero_data, 3), 1e-8, 8);
    attempt_clear(&a);
}
END_TEST

static double polynomial(const double *coefficients, int count, double z)
{
    double sum = 0;
    while (count-- > 0)
        sum = sum * z + coefficients[count];
    return sum;
}

static double cosine_data(double x, double y)
{
    static const double cosine[] = {1, -1 / 2.0, 1 / 24.0, -1 / 720.0};
    return polynomial(cosine, 4, x * x) + polynomial(cosine, 4, y * y);
}

static double mixed_data(double x, double y)
{
    static const double cos_sin[] = {1,           -1 / 2.0,      5 / 24.0,
                                     -37 / 720.0, 457 / 40320.0, -389 / 172800.0};
    static const double exponential[] = {1, 1, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0};
    return polynomial(cos_sin, 6, x * x) - polynomial(exponential, 6, y * y);
}

START_TEST(taylor_data_agree_with_collocation)
{
    const char *settings =
        _i == 0 ? "A=2; g=taylor(cos(x) + cos(y), 6)" : "A=2; g=taylor(cos(sin(x)) - exp(y^2), 10)";
    attempt a = attempt_prove(problem_built_in("gelfand", settings), 6);
    assert_report(&a, 0, chebyshev_eigenvalue(exp, _i == 0 ? cosine_data : mixed_data, 2), 1e-7, 6);
    attempt_clear(&a);
}
END_TEST

/* The series is a start for Newton's method, and its error is what the references make it. */
START_TEST(certificate_gives_the_error_of_the_series)
{
    mddim_problem *problem = problem_built_in("gelfand", "A=3");
    mddim_context *ctx = mddim_context_new();
    mddim_certificate *certificate = NULL;
    assert_ok(mddim_certify(&certificate, problem, 20, 6, ctx), ctx);
    ck_assert(mddim_certificate_is_sharp(certificate));
    arb_t error;
    arb_init(error);
    ck_assert(mddim_certificate_error(error, certificate, 0));
    assert_has_digits(error, "0.00082"); /* 1.185802544 - 1.184984953 */
    arb_clear(error);
    mddim_certificate_free(certificate);
    mddim_context_free(ctx);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gelfand_has_six_digits, 0,
                        sizeof GELFAND_ROWS / sizeof *GELFAND_ROWS);
    tcase_add_test(tests, turning_point_has_the_default_digits);
    tcase_add_test(tests, quadratic_agrees_with_collocation);
    tcase_add_loop_test(tests, taylor_data_agree_with_collocation, 0, 2);
    tcase_add_test(tests, certificate_gives_the_error_of_the_series);
}

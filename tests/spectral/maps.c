/* Each row of the catalogue against its own expression, and the search on functions whose best map
 * is known. */
#include <math.h>

#include "spectral/catalogue.h"
#include "spectral/coordinate_map.h"
#include "support/support.h"

enum {
    PREC = 256,
    POINTS = 9
};

static const char *const domains[] = {
    [ON_INTERVAL] = "domain: x in [-1/3, pi]\nunknown: u\nequation: u' = u\ncondition: u(1) = 1\n",
    [ON_HALF_LINE] = "domain: x in [1, inf)\nunknown: u\nequation: u' = -u\ncondition: u(1) = 1\n",
    [ON_WHOLE_LINE] = ("domain: x in (-inf, inf)\nunknown: u\nequation: u' = 1 - u^2\n"
                       "condition: u(0) = 0\n")};

static void assert_near(const arb_t a, const arb_t b)
{
    arb_t gap;
    arb_init(gap);
    arb_sub(gap, a, b, PREC);
    arb_get_mag(arb_radref(gap), gap);
    ck_assert_int_lt(mag_cmp_2exp_si(arb_radref(gap), -PREC / 2), 0);
    arb_clear(gap);
}

static void check_map(const catalogue_map *map, const mddim_problem *problem)
{
    const problem_variable *x = problem->variables;
    expr_pool *pool = expr_pool_new(problem->pool);
    const expr *s = catalogue_map_expr(pool, map);
    coordinate_map form;
    ck_assert(coordinate_map_init(&form, pool, s, x->node, x->low, x->high));
    chebyshev_points points;
    chebyshev_points_init(&points, POINTS, PREC);
    arb_ptr nodes = _arb_vec_init(POINTS + 3), series = nodes + POINTS, sum = series + 2;
    double approx[POINTS];
    catalogue_map_nodes(nodes, map, &points);
    catalogue_map_approx_nodes(approx, map, &points);
    fmpq *slope = _fmpq_vec_init(SLOPE_LENGTH);
    bool has_slope = catalogue_map_slope(slope, map);
    for (slong j = 0; j < POINTS; j++) {
        taylor_of_expr(series, s, nodes + j, 2, PREC);
        assert_near(series, chebyshev_point(&points, j));
        ck_assert(arb_is_positive(series + 1));
        ck_assert_double_eq_tol(approx[j], approx_of_ball(nodes + j),
                                1e-11 * (1 + fabs(approx[j])));
        for (slong i = 0; i < SLOPE_LENGTH && has_slope; i++) {
            arb_pow_ui(sum, series, i, PREC);
            arb_mul_fmpz(sum, sum, fmpq_numref(slope + i), PREC);
            arb_div_fmpz(sum, sum, fmpq_denref(slope + i), PREC);
            arb_sub(series + 1, series + 1, sum, PREC);
        }
        arb_zero(sum);
        if (has_slope)
            assert_near(series + 1, sum);
    }
    ck_assert(has_slope || !map_kind_is_exponential(map->kind));
    _fmpq_vec_clear(slope, SLOPE_LENGTH);
    _arb_vec_clear(nodes, POINTS + 3);
    chebyshev_points_clear(&points);
    expr_pool_free(pool);
}

START_TEST(each_map_rises_and_has_its_inverse_and_its_slope)
{
    slong count;
    const map_kind *rows = map_catalogue(&count);
    for (const map_kind *kind = rows; kind < rows + count; kind++) {
        mddim_problem *problem = problem_in_text(domains[kind->domain]);
        map_extent extent = {problem->variables, _i == 0 ? 0.31 : 2.52, .centre_error = 0.03};
        check_map(&(catalogue_map){kind, extent, _i == 0 ? -12 : 7}, problem);
        mddim_problem_free(problem);
    }
}
END_TEST

static double pole_past_the_end(double x)
{
    return 1 / (acos(-1) + 0.01 - x);
}

static double thin_front(double x)
{
    return tanh(1000 * (x - 2));
}

static double fast_decay(double x)
{
    return exp(-(x - 1) / 4);
}

static double slow_decay(double x)
{
    return 1 / (x + 4);
}

static double wide_front(double x)
{
    return tanh((x - 2) / 8);
}

/* All but the thin front are linear in a map of the catalogue. Under exp and tanh, other scales
 * give a polynomial or a quotient, and the search may stop at one of those. */
static const struct {
    domain_kind domain;
    double (*f)(double x);
    double most_terms;
    const char *map; /* a part of it */
} functions[] = {
    {ON_INTERVAL, pole_past_the_end, 2, "/(100*(pi - x) + 1)"},
    {ON_INTERVAL, thin_front, 200, "log("},
    {ON_HALF_LINE, fast_decay, 5, "1 - 2*exp(-(x - 1)/"},
    {ON_HALF_LINE, slow_decay, 2, "(x - 1 - 5)/(x - 1 + 5)"},
    {ON_WHOLE_LINE, wide_front, 28, "tanh((x - 2)/"},
};

static map_score count_terms(const catalogue_map *map, const chebyshev_points *points, void *which)
{
    double c[256], total = 0;
    catalogue_map_approx_nodes(c, map, points);
    for (slong j = 0; j < points->count; j++)
        c[j] = functions[*(const int *)which].f(c[j]);
    chebyshev_approx_transform(c, points);
    slong length = chebyshev_cut(c, points->count, 1e-8);
    for (slong n = length - 2; n < length && n >= 0; n++)
        total += fabs(c[n]);
    /* The size of the last terms breaks ties. */
    return (map_score){(double)length + total / (1 + total), length < points->count * 7 / 8};
}

START_TEST(the_search_finds_the_map_that_suits)
{
    mddim_problem *problem = problem_in_text(domains[functions[_i].domain]);
    map_search search = {.extent = {problem->variables, 2, 1e-4, .width = 6, .finest = 1e-3},
                         .measure = count_terms,
                         .data = &_i,
                         .fewest_points = 32,
                         .most_points = 256,
                         .prec = FLINT_BITS};
    chebyshev_points points;
    catalogue_map best = map_search_run(&points, &search);
    expr_pool *pool = expr_pool_new(problem->pool);
    char *written = expr_to_string(catalogue_map_expr(pool, &best));
    ck_assert_msg(strstr(written, functions[_i].map) != NULL, "%s", written);
    ck_assert_double_le(floor(count_terms(&best, &points, &_i).cost), functions[_i].most_terms);
    flint_free(written);
    expr_pool_free(pool);
    chebyshev_points_clear(&points);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_map_rises_and_has_its_inverse_and_its_slope, 0, 2);
    tcase_add_loop_test(tests, the_search_finds_the_map_that_suits, 0,
                        sizeof functions / sizeof *functions);
}

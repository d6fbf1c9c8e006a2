/* Newton's method on the collocation engine, from plain guesses to solutions in closed form. */
#include <math.h>

#include "collocation/collocation.h"
#include "support/support.h"

enum {
    PREC = 256,
    BITS = 120,
    MOST_STEPS = 100
};

static expr_pool *pool;
static const expr *x, *y;
static coordinate_map maps[2];
static grid_axis axes[2];
static collocation engine;

/* For equations with the control -1. It ends with a step BITS below the size of the solution. */
static collocation_status newton(arb_ptr solution)
{
    slong columns = collocation_columns(&engine);
    arb_ptr step = _arb_vec_init(columns);
    collocation_status status = COLLOCATION_OK;
    for (slong i = 0; status == COLLOCATION_OK && (i == 0 || engine.log_step > -BITS); i++) {
        status =
            i < MOST_STEPS ? collocation_step(step, &engine, solution, 0) : COLLOCATION_DIVERGES;
        for (slong k = 0; k < columns && status == COLLOCATION_OK; k++)
            arf_add(arb_midref(solution + k), arb_midref(solution + k), arb_midref(step + k),
                    engine.prec, ARF_RND_NEAR);
    }
    _arb_vec_clear(step, columns);
    return status;
}

static void set_up(void)
{
    pool = expr_pool_new(NULL);
    x = expr_named(pool, EXPR_VARIABLE, 0, "x");
    y = expr_named(pool, EXPR_VARIABLE, 1, "y");
}

static void tear_down(void)
{
    collocation_clear(&engine);
    grid_axis_clear(axes);
    grid_axis_clear(axes + 1);
    expr_pool_free(pool);
}

static const expr *ratio(slong numerator, slong denominator)
{
    return expr_div(pool, expr_integer(pool, numerator), expr_integer(pool, denominator));
}

static const expr *u(slong dx, slong dy)
{
    return expr_unknown(pool, 0, "u", dx, dy);
}

/* A map is written in x, whichever axis it serves. */
static void add_interval(int axis, coordinate_map *map, slong low, slong high, slong count)
{
    const expr *s =
        expr_sub(pool, expr_mul(pool, ratio(2, high - low), x), ratio(low + high, high - low));
    ck_assert(coordinate_map_init(map, pool, s, x, ratio(low, 1), ratio(high, 1)));
    ck_assert(grid_axis_add_piece(axes + axis, map, count, PREC));
}

static void require(const expr *left, const expr *right)
{
    collocation_add_equation(&engine, expr_sub(pool, left, right), -1);
}

/* Adds `sign` times the weights that interpolate on a piece at the point `at`. */
static void add_interpolation(arb_ptr row, const grid_piece *p, const arb_t at, slong sign)
{
    slong count = p->points.count;
    arb_ptr t = _arb_vec_init(count + 1), s = t + count;
    taylor_of_expr(s, p->map->s, at, 1, PREC);
    chebyshev_values(t, s, count, PREC);
    arb_mul_2exp_si(t, t, -1);
    arb_ptr weights = chebyshev_inverse_transform(t, 1, count, &p->points);
    arb_set_si(s, 2 * sign);
    arb_div_si(s, s, count, PREC);
    _arb_vec_scalar_addmul(row + p->first, weights, count, s, PREC);
    _arb_vec_clear(weights, count);
    _arb_vec_clear(t, count + 1);
}

/* Solves from a constant, and compares an expression in the solution with a closed form. */
static void assert_solution(double guess, const expr *found, const expr *expected, double digits)
{
    slong columns = collocation_columns(&engine);
    arb_ptr solution = _arb_vec_init(columns + 2), value = solution + columns, truth = value + 1;
    for (slong i = 0; i < axes->piece_count; i++)
        arb_set_d(solution + collocation_column(&engine, 0, axes->pieces[i].first), guess);
    ck_assert_int_eq(newton(solution), COLLOCATION_OK);
    collocation_add_equation(&engine, found, -1);
    collocation_take_term(&engine, solution, 0);
    collocation_values(value, &engine, found, 0);
    expr_constant(truth, expected, PREC);
    arb_sub(value, value, truth, PREC);
    ck_assert_double_lt(log10(fabs(approx_of_ball(value)) + 1e-300), -digits);
    _arb_vec_clear(solution, columns + 2);
}

/* u'' = 2 u^3 has the solution 1/(1 + x). */
START_TEST(a_nonlinear_problem_is_solved_from_a_constant)
{
    add_interval(0, maps, 0, 1, 44);
    collocation_init(&engine, axes, pool, 1, 0);
    require(u(2, 0), expr_mul(pool, ratio(2, 1), expr_pow(pool, u(0, 0), ratio(3, 1))));
    require(expr_point(pool, u(0, 0), ratio(0, 1), NULL), ratio(1, 1));
    require(expr_point(pool, u(0, 0), ratio(1, 1), NULL), ratio(1, 2));
    assert_solution(3, expr_integral(pool, u(0, 0)), expr_function(pool, FUNCTION_LOG, ratio(2, 1)),
                    28);
}
END_TEST

/* u'' = u + 2 exp(-|x|) for x < 0, and u'' = u for x > 0, where the second piece is a half-line.
 * With u and u' continuous and u(-1) as below, u = (x - 1/2) exp(x) and then -exp(-x)/2. */
START_TEST(two_pieces_are_joined_by_rows_of_an_operator)
{
    add_interval(0, maps, -1, 0, 24);
    const expr *s =
        expr_div(pool, expr_sub(pool, x, ratio(12, 1)), expr_add(pool, x, ratio(12, 1)));
    ck_assert(coordinate_map_init(maps + 1, pool, s, x, ratio(0, 1), NULL));
    ck_assert(grid_axis_add_piece(axes, maps + 1, 60, PREC));
    collocation_init(&engine, axes, pool, 1, 0);
    arb_t zero;
    arb_init(zero);
    for (slong d = 0; d < 2; d++) {
        const expr *jump = expr_point(pool, u(d, 0), ratio(0, 1), NULL);
        arb_mat_struct *weights = collocation_add_operator(&engine, jump, u(d, 0));
        for (slong i = 0; i < 2; i++)
            add_interpolation(arb_mat_entry(weights, 0, 0), axes->pieces + i, zero, 2 * i - 1);
        require(jump, ratio(0, 1));
    }
    arb_clear(zero);
    const expr *size = expr_function(pool, FUNCTION_ABS, x);
    const expr *source = expr_mul(pool, expr_sub(pool, ratio(1, 1), expr_div(pool, x, size)),
                                  expr_function(pool, FUNCTION_EXP, expr_neg(pool, size)));
    const expr *over_e = expr_function(pool, FUNCTION_EXP, ratio(-1, 1));
    require(u(2, 0), expr_add(pool, u(0, 0), source));
    require(expr_point(pool, u(0, 0), ratio(-1, 1), NULL), expr_mul(pool, ratio(-3, 2), over_e));
    require(expr_point(pool, u(0, 0), NULL, NULL), ratio(0, 1));
    const expr *both = expr_add(pool, expr_point(pool, u(0, 0), ratio(1, 1), NULL),
                                expr_point(pool, u(1, 0), ratio(-1, 2), NULL));
    assert_solution(0, both, expr_mul(pool, ratio(-1, 2), over_e), 14);
}
END_TEST

/* The pantograph equation u'(x) = u(x/2)^2 has the solution exp(x). */
START_TEST(a_row_may_read_a_distant_point)
{
    add_interval(0, maps, 0, 2, 30);
    collocation_init(&engine, axes, pool, 1, 0);
    const expr *earlier = expr_point(pool, u(0, 0), expr_div(pool, x, ratio(2, 1)), NULL);
    arb_mat_struct *weights = collocation_add_operator(&engine, earlier, u(0, 0));
    arb_t half;
    arb_init(half);
    for (slong j = 0; j < axes->size; j++) {
        arb_mul_2exp_si(half, axes->x + j, -1);
        add_interpolation(arb_mat_entry(weights, j, 0), axes->pieces, half, 1);
    }
    arb_clear(half);
    require(u(1, 0), expr_mul(pool, earlier, earlier));
    require(expr_point(pool, u(0, 0), ratio(0, 1), NULL), ratio(1, 1));
    assert_solution(1, expr_point(pool, u(0, 0), ratio(2, 1), NULL),
                    expr_function(pool, FUNCTION_EXP, ratio(2, 1)), 32);
}
END_TEST

/* The front 1 - tanh((x - y)/2), where y is the time. */
static const expr *front(const expr *at_x, const expr *at_y)
{
    const expr *phase = expr_div(pool, expr_sub(pool, at_x, at_y), ratio(2, 1));
    return expr_sub(pool, ratio(1, 1), expr_function(pool, FUNCTION_TANH, phase));
}

/* Burgers' equation u_y + u u_x = u_xx, with data on three edges. */
START_TEST(a_grid_may_be_the_product_of_two)
{
    add_interval(0, maps, -1, 1, 16);
    add_interval(1, maps + 1, 0, 1, 12);
    collocation_init(&engine, axes, pool, 1, 0);
    require(expr_add(pool, u(0, 1), expr_mul(pool, u(0, 0), u(1, 0))), u(2, 0));
    const expr *edges[][2] = {{x, ratio(0, 1)}, {ratio(-1, 1), y}, {ratio(1, 1), y}};
    for (int i = 0; i < 3; i++)
        require(expr_point(pool, u(0, 0), edges[i][0], edges[i][1]),
                front(edges[i][0], edges[i][1]));
    /* The slope at the front is -1/2, and the integral of u_x + u_y is 0. */
    const expr *sum = expr_add(pool, expr_point(pool, u(1, 0), ratio(3, 4), ratio(3, 4)),
                               expr_integral(pool, expr_add(pool, u(1, 0), u(0, 1))));
    assert_solution(1, sum, ratio(-1, 2), 9);
}
END_TEST

START_TEST(a_problem_with_no_solution_is_given_up)
{
    add_interval(0, maps, 0, 1, 12);
    collocation_init(&engine, axes, pool, 1, 0);
    /* Bratu's equation, past its fold at 3.51. */
    require(u(2, 0), expr_mul(pool, ratio(-4, 1), expr_function(pool, FUNCTION_EXP, u(0, 0))));
    for (slong end = 0; end < 2; end++)
        require(expr_point(pool, u(0, 0), ratio(end, 1), NULL), ratio(0, 1));
    arb_ptr solution = _arb_vec_init(axes->size);
    ck_assert_int_ne(newton(solution), COLLOCATION_OK);
    _arb_vec_clear(solution, axes->size);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_nonlinear_problem_is_solved_from_a_constant);
    tcase_add_test(tests, two_pieces_are_joined_by_rows_of_an_operator);
    tcase_add_test(tests, a_row_may_read_a_distant_point);
    tcase_add_test(tests, a_grid_may_be_the_product_of_two);
    tcase_add_test(tests, a_problem_with_no_solution_is_given_up);
}

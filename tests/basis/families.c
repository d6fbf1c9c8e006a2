/* What every basis must pass. Each method of its table is compared with Arb's series of the same
 * function, written as a formula. A new basis adds a row. */
#include "basis/basis.h"
#include "series/plan.h"
#include "spectral/coordinate_map.h"
#include "support/support.h"

enum {
    PREC = 192,
    DIGITS = 40,
    LENGTH = 4
};

#define T(n, s) "ChebyshevT(" #n ", " s ")"
#define CHEBYSHEV(s) T(n, s), "1/3 + " T(1, s) " - " T(7, s) "/5", "2*" T(2, s) " + " T(12, s) "/7"

/* Each domain holds [1/2, 1]. f and g are sums of base functions, with limits at infinite ends. */
static const struct {
    const char *domain;
    const char *base;
    const char *f;
    const char *g;
    bool is_closed; /* under the derivative; it then has complex values too */
} bases[] = {
    {"[0, 2]", "x^n", "1/3 + x - x^5", "x^2 + 7*x^3", true},
    {"[0, 2]", "(x - 1)^n", "x^3", "(x - 1)^4 + 2", true},
    {"[0, 1]", "sin(n*pi*x)", "sin(pi*x) - sin(4*pi*x)/3", "sin(2*pi*x) + cos(pi*x)", true},
    {"[0, inf)", "(1 + x/3)^n", "2 - 1/(1 + x/3)^3", "1/(1 + x/3) + 5/(1 + x/3)^2", true},
    {"[0, inf)", "x^j*exp(-2*n*x)", "1 - x^2*exp(-2*x)", "x*exp(-4*x) + 3", true},
    {"[-1, 3]", CHEBYSHEV("(x - 1)/2"), true},
    {"[0, inf)", CHEBYSHEV("(x - 4)/(x + 4)"), true},
    {"[0, 1]", CHEBYSHEV("(5*x - 1)/(3*x + 1)"), true},
    {"[0, inf)", CHEBYSHEV("(sqrt(x) - 2)/(sqrt(x) + 2)"), false},
    {"(-inf, inf)", CHEBYSHEV("x/sqrt(x^2 + 9)"), false},
};

typedef struct {
    mddim_context *ctx;
    mddim_problem *problem;
    plan *plan;
    ring *ring;
    workspace space;
    poly *f; /* and g, and room for one more */
    const expr *formulas[2];
    arb_ptr x; /* 3/4 */
} bench;

static void bench_init(bench *b, int row)
{
    char *source = string_printf("domain: x in %s\nunknown: u\nequation: u' = 0\n"
                                 "condition: u(1) = 1\ninverse: %s -> %s\nguess: u = %s\n"
                                 "primary: %s\nc0: -1\n",
                                 bases[row].domain, bases[row].base, bases[row].base, bases[row].f,
                                 bases[row].g);
    *b = (bench){.ctx = mddim_context_new(), .problem = problem_in_text(source)};
    flint_free(source);
    assert_ok(plan_new(&b->plan, b->problem, b->ctx), b->ctx);
    b->ring = ring_new_ball(PREC);
    assert_ok(workspace_init(&b->space, b->problem, b->plan->pool, &b->plan->exact.basis.shape,
                             b->ring, &b->plan->exact, b->ctx),
              b->ctx);
    b->f = polys_new(3, b->ring);
    const unknown_method *method = &b->problem->method.unknowns[0];
    for (int i = 0; i < 2; i++) {
        statement given = i == 0 ? method->guess : method->primary[0];
        assert_ok(workspace_expand(b->f + i, &b->space, given, b->ctx), b->ctx);
        b->formulas[i] = expr_without_chebyshev(b->plan->pool, given.expr);
    }
    b->x = _arb_vec_init(1);
    arb_set_d(b->x, 0.75);
}

static void bench_clear(bench *b)
{
    _arb_vec_clear(b->x, 1);
    polys_free(b->f, 3, b->ring);
    workspace_clear(&b->space);
    ring_free(b->ring);
    plan_free(b->plan);
    mddim_problem_free(b->problem);
    mddim_context_free(b->ctx);
}

static void assert_is_formula(const poly *p, const expr *e, bench *b)
{
    ball_function f;
    arb_ptr series = _arb_vec_init(LENGTH), expected = _arb_vec_init(LENGTH);
    basis_to_ball_function(&f, p, &b->space.basis);
    ball_function_taylor(series, &f, b->x, NULL, LENGTH);
    taylor_of_expr(expected, e, b->x, LENGTH, 2 * PREC);
    for (slong k = 0; k < LENGTH; k++)
        assert_encloses(series + k, expected + k, DIGITS);
    ball_function_clear(&f);
    _arb_vec_clear(series, LENGTH);
    _arb_vec_clear(expected, LENGTH);
}

START_TEST(arithmetic_stays_in_the_basis)
{
    bench b;
    bench_init(&b, _i);
    expr_pool *pool = b.plan->pool;
    basis *space = &b.space.basis;
    assert_is_formula(b.f, b.formulas[0], &b);
    ck_assert_int_eq(basis_mul(b.f + 2, b.f, b.f + 1, space), RING_OK);
    assert_is_formula(b.f + 2, expr_mul(pool, b.formulas[0], b.formulas[1]), &b);
    ck_assert_int_eq(basis_pow_si(b.f + 2, b.f + 1, 3, space), RING_OK);
    assert_is_formula(b.f + 2, expr_pow(pool, b.formulas[1], expr_integer(pool, 3)), &b);
    ck_assert_int_eq(basis_derive(b.f + 2, b.f, 0, space),
                     bases[_i].is_closed ? RING_OK : RING_OUTSIDE);
    if (bases[_i].is_closed)
        assert_is_formula(b.f + 2, expr_partial(pool, b.formulas[0], b.problem->variables[0].node),
                          &b);
    bench_clear(&b);
}
END_TEST

START_TEST(the_printed_base_functions_sum_to_the_function)
{
    bench b;
    bench_init(&b, _i);
    term_list terms = {0};
    arb_ptr sum = _arb_vec_init(2);
    basis_to_terms(&terms, b.f + 1, &b.space.basis);
    for (slong i = 0; i < terms.length; i++) {
        const expr *base = base_function_expr(b.plan->pool, terms.bases + i, &b.space.basis.shape);
        taylor_of_expr(sum + 1, expr_without_chebyshev(b.plan->pool, base), b.x, 1, PREC);
        arb_addmul(sum, sum + 1, &terms.coefficients[i].ball, PREC);
    }
    taylor_of_expr(sum + 1, b.formulas[1], b.x, 1, 2 * PREC);
    assert_encloses(sum, sum + 1, DIGITS);
    ck_assert_int_eq(basis_from_terms(b.f + 2, &terms, &b.space.basis), RING_OK);
    assert_is_formula(b.f + 2, b.formulas[1], &b);
    term_list_clear(&terms, b.ring);
    _arb_vec_clear(sum, 2);
    bench_clear(&b);
}
END_TEST

START_TEST(each_way_to_a_value_agrees)
{
    bench b;
    bench_init(&b, _i);
    expr_pool *pool = b.plan->pool;
    arb_ptr expected = _arb_vec_init(2);
    scalar *value = scalars_new(1, b.ring);
    taylor_of_expr(expected, b.formulas[0], b.x, 2, 2 * PREC);
    for (slong derivative = 0; derivative < 2; derivative++) {
        const expr *at = expr_div(pool, expr_integer(pool, 3), expr_integer(pool, 4));
        functional_step steps[2] = {{false, at, derivative}};
        ck_assert_int_eq(functional_apply(value, NULL, &b.space.functionals, steps, b.f), RING_OK);
        assert_encloses(&value->ball, expected + derivative, DIGITS);
        grid g = {{b.x, b.x}, {1, 1}, NULL};
        ck_assert_int_eq(
            basis_sample(&value->ball, b.f, (slong[]){derivative, 0}, &g, &b.space.basis), RING_OK);
        assert_encloses(&value->ball, expected + derivative, DIGITS);
    }
    ball_function f;
    acb_ptr z = _acb_vec_init(2);
    basis_to_ball_function(&f, b.f, &b.space.basis);
    acb_set_arb(z, b.x);
    ball_function_acb(z + 1, &f, z, PREC);
    if (acb_is_finite(z + 1) || bases[_i].is_closed)
        assert_encloses(acb_realref(z + 1), expected, DIGITS);
    ball_function_clear(&f);
    _acb_vec_clear(z, 2);
    scalars_free(value, 1, b.ring);
    _arb_vec_clear(expected, 2);
    bench_clear(&b);
}
END_TEST

/* Proofs rest on these: a ball of points, and all points from one on. */
START_TEST(an_enclosure_holds_every_point)
{
    bench b;
    bench_init(&b, _i);
    ball_function f;
    basis_to_ball_function(&f, b.f + 1, &b.space.basis);
    arb_ptr wide = _arb_vec_init(LENGTH), expected = _arb_vec_init(LENGTH), x = _arb_vec_init(1);
    for (slong bits = 2; bits < 20; bits += 4) {
        arb_set(x, b.x);
        arb_add_error_2exp_si(x, -bits);
        ball_function_taylor(wide, &f, x, NULL, LENGTH);
        for (int k = -4; k <= 4; k++) {
            arb_set_d(x, 0.75 + k / 4.0 / (double)(1 << bits));
            taylor_of_expr(expected, b.formulas[1], x, LENGTH, 2 * PREC);
            for (slong j = 0; j < LENGTH; j++)
                ck_assert(arb_is_finite(wide + j) && arb_overlaps(wide + j, expected + j));
        }
    }
    ck_assert_double_lt(mag_get_d(arb_radref(wide)), 1e-3);
    for (slong derivative = 0; derivative < 2 && b.problem->variables[0].high == NULL;
         derivative++) {
        arb_set_si(x, 3);
        ball_function_range(wide, &f, derivative, x, 1);
        for (int k = 0; k < 40; k++) {
            arb_set_si(x, 3 + k * k * k);
            taylor_of_expr(expected, b.formulas[1], x, 2, 2 * PREC);
            ck_assert(arb_is_finite(wide) && arb_overlaps(wide, expected + derivative));
        }
        arb_set_d(x, 1e30);
        ball_function_range(wide, &f, derivative, x, 1);
        ck_assert_double_lt(mag_get_d(arb_radref(wide)), 1e-9);
    }
    _arb_vec_clear(wide, LENGTH);
    _arb_vec_clear(expected, LENGTH);
    _arb_vec_clear(x, 1);
    ball_function_clear(&f);
    bench_clear(&b);
}
END_TEST

void add_tests(TCase *tests)
{
    const int count = sizeof bases / sizeof *bases;
    tcase_add_loop_test(tests, arithmetic_stays_in_the_basis, 0, count);
    tcase_add_loop_test(tests, the_printed_base_functions_sum_to_the_function, 0, count);
    tcase_add_loop_test(tests, each_way_to_a_value_agrees, 0, count);
    tcase_add_loop_test(tests, an_enclosure_holds_every_point, 0, count);
}

/* The rules for homotopy derivatives, on random expressions. The graph works with functions of x,
 * order by order. The independent route fixes x first, and leaves the series in q to Arb. */
#include "basis/basis.h"
#include "series/graph.h"
#include "series/plan.h"
#include "solving.h"

enum {
    TERMS = 7,
    PREC = 300,
    CASES = 150
};

static const char *const two_unknowns =
    "domain: x in [0, 1]\n unknown: u, v\n equation: u' = v\n equation: v' = u\n"
    "condition: u(0) = 1\n condition: v(0) = 1\n"
    "inverse u: x^n -> x^(n + 1)/(n + 1)\n inverse v: x^n -> x^(n + 1)/(n + 1)\n"
    "primary u: 1\n primary v: 1\n guess: u = 1\n guess: v = 1\n c0: -1\n";

static const expr *ratio(expr_pool *pool, slong numerator, slong denominator)
{
    return expr_div(pool, expr_integer(pool, numerator), expr_integer(pool, denominator));
}

static const expr *random_expr(expr_pool *pool, ulong *seed, slong depth);

/* Inside the domain of log, of real powers and of division. */
static const expr *random_positive(expr_pool *pool, ulong *seed, slong depth)
{
    const expr *square = expr_pow(pool, random_expr(pool, seed, depth), expr_integer(pool, 2));
    return expr_add(pool, square, ratio(pool, random_between(seed, 1, 5), 3));
}

static const expr *random_expr(expr_pool *pool, ulong *seed, slong depth)
{
    if (depth == 0) {
        slong unknown = random_between(seed, 0, 1);
        return expr_unknown(pool, unknown, unknown ? "v" : "u", random_between(seed, 0, 5) / 4, 0);
    }
    slong choice = random_between(seed, 0, 7 + FUNCTION_COUNT);
    if (choice == FUNCTION_LOG || choice == FUNCTION_SQRT)
        return expr_function(pool, (function_kind)choice, random_positive(pool, seed, depth - 1));
    if (choice == FUNCTION_ASIN || choice == FUNCTION_ACOS || choice == FUNCTION_ABS) {
        const expr *large =
            expr_add(pool, random_positive(pool, seed, depth - 1), expr_integer(pool, 1));
        const expr *sign = expr_integer(pool, 2 * random_between(seed, 0, 1) - 1);
        return expr_function(pool, (function_kind)choice, expr_div(pool, sign, large));
    }
    const expr *a = random_expr(pool, seed, depth - 1);
    switch (choice - FUNCTION_COUNT) {
    case 0:
        return expr_add(pool, a, random_expr(pool, seed, depth - 1));
    case 1:
        return expr_sub(pool, expr_neg(pool, a), random_expr(pool, seed, depth - 1));
    case 2:
    case 3:
        return expr_mul(pool, a, random_expr(pool, seed, depth - 1));
    case 4:
        return expr_div(pool, a, random_positive(pool, seed, depth - 1));
    case 5:
        return expr_pow(pool, a, expr_integer(pool, random_between(seed, 2, 5)));
    case 6: {
        const expr *exponent = ratio(pool, random_between(seed, -6, 6), 3);
        return expr_mul(pool, a, expr_pow(pool, random_positive(pool, seed, 0), exponent));
    }
    case 7:
        return expr_pow(pool, random_positive(pool, seed, 0), a);
    default:
        return expr_function(pool, (function_kind)choice, a);
    }
}

/* Term 0 is a constant, so that every function of it is in the basis. */
static void random_terms(arb_poly_struct *plain, sequence *s, workspace *w, ulong *seed)
{
    scalar c;
    scalar_init(&c, w->ring);
    for (slong k = 0; k < TERMS; k++) {
        term_list terms = {0};
        arb_poly_init(plain + k);
        for (slong power = 0; power <= 2 * k; power++) {
            scalar_set_ratio(&c, random_between(seed, -6, 6), 7, w->ring);
            term_list_add(&terms, (base_function){.power = power}, &c, w->ring);
            arb_poly_set_coeff_arb(plain + k, power, &c.ball);
        }
        ck_assert_int_eq(basis_from_terms(s->terms + k, &terms, &w->basis), RING_OK);
        term_list_clear(&terms, w->ring);
    }
    scalar_clear(&c, w->ring);
}

typedef struct {
    arb_poly_struct terms[2][TERMS];
    arb_t x;
} plain_inputs;

static void leaf_series(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    plain_inputs *in = data;
    arb_t other;
    arb_init(other);
    for (slong k = 0; k < length; k++) {
        arb_poly_evaluate2(series + k, other, in->terms[leaf->index] + k, in->x, prec);
        if (leaf->derivative[0] == 1)
            arb_swap(series + k, other);
    }
    arb_clear(other);
}

static void compare_routes(const expr *e, plain_inputs *in, const sequence *unknowns, workspace *w)
{
    arb_ptr expected = _arb_vec_init(TERMS + 1);
    arb_ptr value = expected + TERMS;
    expr_series(expected, e, leaf_series, in, TERMS, (slong)2 * PREC);
    graph *g = graph_new(&(statement){.expr = e}, 1, &(graph_inputs){unknowns, NULL, false}, w);
    grid at = {{in->x, in->x}, {1, 1}, NULL};
    for (slong k = 0; k < TERMS; k++) {
        ck_assert_int_eq(graph_evaluate(g, k), RING_OK);
        basis_sample(value, graph_root(g, 0), (slong[]){0, 0}, &at, &w->basis);
        assert_encloses(value, expected + k, 50);
    }
    graph_free(g);
    _arb_vec_clear(expected, TERMS + 1);
}

START_TEST(agrees_with_series_arithmetic_at_a_point)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(two_unknowns);
    plan *p;
    assert_ok(plan_new(&p, problem, ctx), ctx);
    ring *r = ring_new_ball(PREC);
    workspace w;
    assert_ok(workspace_init(&w, problem, p->pool, &p->exact.basis.shape, r, &p->exact, ctx), ctx);

    for (ulong i = 0; i < CASES; i++) {
        ulong seed = i + 1;
        plain_inputs in;
        arb_init(in.x);
        arb_set_d(in.x, (double)random_between(&seed, 1, 64) / 64);
        sequence *unknowns = sequences_new(2, TERMS, r);
        for (slong j = 0; j < 2; j++)
            random_terms(in.terms[j], unknowns + j, &w, &seed);
        compare_routes(random_expr(p->pool, &seed, 1 + (slong)i % 3), &in, unknowns, &w);
        sequences_free(unknowns, 2, r);
        for (slong k = 0; k < TERMS; k++) {
            arb_poly_clear(in.terms[0] + k);
            arb_poly_clear(in.terms[1] + k);
        }
        arb_clear(in.x);
    }
    workspace_clear(&w);
    ring_free(r);
    plan_free(p);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, agrees_with_series_arithmetic_at_a_point);
}

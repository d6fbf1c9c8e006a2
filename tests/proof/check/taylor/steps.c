/* Validated Taylor steps: against closed forms, against their own later terms, and each fast path
 * against a step without it. */
#include <math.h>

#include "problem/problem.h"
#include "proof/search/ode/ode.h"
#include "support/support.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum {
    PREC = 2000,
    WIDTH = 6, /* of two states with their variations */
    LONG_DEGREE = 60
};

/* A system in at most two states, and a cell about x = 0. */
typedef struct {
    expr_pool *pool;
    ode_field field;
    arb_t x;
    arb_ptr z;
    arb_t t;
    mag_t radius;
    mag_ptr scales;
} cell;

/* An infinite radius rules out doubles, and leaves Arb's balls. */
static bool expand_in_balls(ode_step *step, const arb_t x, arb_srcptr z, slong degree)
{
    mag_t radius;
    mag_init(radius);
    mag_inf(radius);
    bool is_expanded = step_expand(step, x, z, radius, degree);
    mag_clear(radius);
    return is_expanded;
}

static void cell_start(cell *c, const expr *const *slopes, slong n, double radius)
{
    field_init(&c->field, c->pool, slopes, n, NULL, 0);
    arb_init(c->x);
    arb_init(c->t);
    mag_init(c->radius);
    c->z = _arb_vec_init(2);
    c->scales = _mag_vec_init(2);
    mag_one(c->scales);
    mag_one(c->scales + 1);
    arb_set_d(c->t, radius);
    arb_get_mag(c->radius, c->t);
}

static void cell_end(cell *c)
{
    field_clear(&c->field);
    expr_pool_free(c->pool);
    arb_clear(c->x);
    arb_clear(c->t);
    mag_clear(c->radius);
    _arb_vec_clear(c->z, 2);
    _mag_vec_clear(c->scales, 2);
}

static const expr *unknown_as_input(expr_pool *pool, const expr *leaf, void *data)
{
    (void)data;
    return leaf->kind == EXPR_UNKNOWN ? tape_input(pool, 0) : expr_import(pool, leaf);
}

static const expr *parse(expr_pool *pool, const char *formula)
{
    char *source = string_printf(
        "domain: x in [0, 1]\nunknown: u\nequation: u' = %s\ncondition: u(0) = 1", formula);
    mddim_problem *problem = problem_in_text(source);
    const expr *e =
        expr_substitute(pool, problem->unknowns[0].equation.expr->right, unknown_as_input, NULL);
    mddim_problem_free(problem);
    flint_free(source);
    return e;
}

/* x is t, and u is u(0). */
static void leaf_of_cell(arb_ptr value, const expr *leaf, slong length, slong prec, void *data)
{
    (void)length, (void)prec;
    const cell *c = data;
    arb_set(value, leaf->kind == EXPR_VARIABLE ? c->t : c->z);
}

static const struct {
    const char *slope;
    const char *solution; /* in x and u(0), which is written u */
    double radius;
} closed_forms[] = {
    {"u^2", "u/(1 - u*x)", 0.25},
    {"exp(-u)", "log(exp(u) + x)", 0.25},
    {"1/u", "sqrt(u^2 + 2*x)", 0x1p-6},
    {"u^(3/2)", "(u^(-1/2) - x/2)^(-2)", 0.25},
    {"sin(u)", "2*atan(tan(u/2)*exp(x))", 0.125},
    {"sqrt(1 - u^2)", "sin(x + asin(u))", 0.125},
    {"-5*abs(u - 2)", "2 + (u - 2)*exp(5*x)", 0.125},
    {"erf(x)", "u + x*erf(x) + (exp(-x^2) - 1)/sqrt(pi)", 1},
    {"acos(x) + atan(x)", "u + x*acos(x) - sqrt(1 - x^2) + 1 + x*atan(x) - log(1 + x^2)/2", 0.125},
    {"u*log(u)", "u^exp(x)", 0.125},
    {"21*x^20/3", "u + x^21/3", 0.5},
    {"sin(x)^2 + cos(x)^2", "u + x", 0.5},
    {"1e-90*u*exp(207)", "u*exp(1e-90*exp(207)*x)", 0.5},
};

START_TEST(steps_enclose_closed_forms)
{
    static const slong bits[] = {20, 40, 100, 400, 900};
    cell c = {.pool = expr_pool_new(NULL)};
    const expr *slope = parse(c.pool, closed_forms[_i].slope);
    const expr *solution = parse(c.pool, closed_forms[_i].solution);
    cell_start(&c, &slope, 1, closed_forms[_i].radius);
    arb_set_d(c.z, 0.5);
    arb_ptr values = _arb_vec_init(4);
    expr_series(values + 2, solution, leaf_of_cell, &c, 1, PREC);
    expr_series(values + 3, expr_partial(c.pool, solution, tape_input(c.pool, 0)), leaf_of_cell, &c,
                1, PREC);
    for (int run = 0; run < 2 * COUNT(bits) - 1; run++) {
        ode_step step;
        step_init(&step, &c.field, true, c.scales, bits[run / 2]);
        step.is_reference = run % 2 == 1;
        ck_assert(step_enclose(&step, c.x, c.z, c.radius));
        step_values(values, &step, c.t);
        for (int i = 0; i < 2; i++) {
            ck_assert(arb_overlaps(values + i, values + 2 + i));
            ck_assert(mag_cmp_2exp_si(arb_radref(values + i), 1 - step.bits) < 0);
        }
        step_clear(&step);
    }
    _arb_vec_clear(values, 4);
    cell_end(&c);
}
END_TEST

static const expr *random_expr(expr_pool *pool, ulong *seed, int depth)
{
    slong choice = random_between(seed, depth > 1 ? 3 : 0, depth > 0 ? 11 : 3);
    if (choice < 2)
        return tape_input(pool, choice);
    if (choice == 2)
        return expr_named(pool, EXPR_VARIABLE, 0, "x");
    if (choice == 3)
        return expr_div(pool, expr_integer(pool, random_between(seed, 1, 7)),
                        expr_integer(pool, 3));
    const expr *a = random_expr(pool, seed, depth - 1);
    if (choice == 4)
        return expr_neg(pool, a);
    if (choice < 7)
        return expr_function(pool, (function_kind)random_between(seed, 0, FUNCTION_COUNT - 1), a);
    return expr_binary(pool, (expr_kind)(EXPR_ADD + choice - 7), a,
                       random_expr(pool, seed, depth - 1));
}

static void random_cell(cell *c, ulong *seed)
{
    c->pool = expr_pool_new(NULL);
    const expr *slopes[2];
    for (int i = 0; i < 2; i++)
        slopes[i] = random_expr(c->pool, seed, 3);
    cell_start(c, slopes, 2, ldexp(0.75, (int)random_between(seed, -5, 0)));
    arb_set_d(c->x, 0.3);
    arb_set_d(c->z, 0.7);
    arb_set_d(c->z + 1, 0.4);
}

/* A lower bound on the sum of |z_k| radius^k over k > degree. */
static void later_terms(mag_t sum, const ode_step *step, slong i, slong degree, const cell *c)
{
    arb_t total, term;
    arb_init(total);
    arb_init(term);
    for (slong k = step->centre.length - 1; k > 0; k--) {
        arb_abs(term, jet_series(&step->centre, i) + k);
        if (k > degree)
            arb_add(total, total, term, step->prec);
        arb_mul(total, total, c->t, step->prec);
    }
    arb_get_mag_lower(sum, total);
    arb_clear(total);
    arb_clear(term);
}

/* At so low a degree, every part of the bound matters. */
START_TEST(a_remainder_bounds_the_later_terms)
{
    ulong seed = 11;
    int bounded = 0, sharp = 0;
    mag_t least;
    mag_init(least);
    for (int trial = 0; trial < 600; trial++) {
        cell c;
        random_cell(&c, &seed);
        slong degree = random_between(&seed, 2, 8);
        ode_step step, slow;
        step_init(&step, &c.field, true, c.scales, trial % 2 == 0 ? 30 : 60);
        step_init(&slow, &c.field, true, c.scales, 90);
        if (step_expand(&step, c.x, c.z, c.radius, degree) && step_bound(&step, c.radius)) {
            ck_assert(expand_in_balls(&slow, c.x, c.z, LONG_DEGREE));
            for (slong i = 0; i < WIDTH; i++) {
                later_terms(least, &slow, i, degree, &c);
                ck_assert_msg(mag_cmp(least, step.remainder + i) <= 0, "trial %d", trial);
                bounded += !mag_is_zero(least);
                mag_mul_2exp_si(least, least, 2);
                sharp += mag_cmp(step.remainder + i, least) < 0;
            }
        }
        step_clear(&step);
        step_clear(&slow);
        cell_end(&c);
    }
    ck_assert_int_gt(bounded, 800);
    ck_assert_int_gt(sharp, bounded / 2);
    mag_clear(least);
}
END_TEST

/* The doubles start from balls, and the slow step from a corner of them. */
START_TEST(doubles_hold_the_coefficients_of_arb)
{
    ulong seed = 5;
    int compared = 0;
    arb_t value;
    arb_init(value);
    for (int trial = 0; trial < 300; trial++) {
        cell c;
        random_cell(&c, &seed);
        ode_step step, slow;
        step_init(&step, &c.field, true, c.scales, STEP_DOUBLE_BITS);
        step_init(&slow, &c.field, true, c.scales, 200);
        expand_in_balls(&slow, c.x, c.z, 20);
        for (int i = 0; i < 2 * (trial % 2); i++) {
            arb_set_d(value, ldexp((double)random_between(&seed, -1, 1), -12));
            arb_add(c.z + i, c.z + i, value, PREC);
            arb_add_error(c.z + i, value);
        }
        bool in_doubles = step_expand(&step, c.x, c.z, c.radius, 20) && step.in_doubles;
        for (slong n = 0; in_doubles && n < (slong)WIDTH * 21; n++) {
            slong i = n % WIDTH, k = n / WIDTH;
            double_ball_get_arb(value, step.doubles.series[i][k]);
            arb_mul_2exp_si(value, value, -k * step.doubles.unit);
            ck_assert_msg(arb_overlaps(value, jet_series(&slow.centre, i) + k), "trial %d", trial);
            compared += arb_rel_accuracy_bits(value) > 40 && !arb_is_exact(value);
        }
        step_clear(&step);
        step_clear(&slow);
        cell_end(&c);
    }
    ck_assert_int_gt(compared, 4000);
    arb_clear(value);
}
END_TEST

/* The second run reuses the first one's memory, with its sums for orders that never came. */
START_TEST(relaxed_products_agree_with_plain_ones)
{
    cell c = {.pool = expr_pool_new(NULL)};
    const expr *slope = parse(c.pool, "u^2/(3 + exp(u)) + x^70*u*(1 + x)^3 + x*sqrt(u)");
    cell_start(&c, &slope, 1, 1);
    ode_step step, slow;
    step_init(&step, &c.field, false, c.scales, 800);
    step_init(&slow, &c.field, false, c.scales, 1200);
    slow.is_reference = true;
    for (slong degree = 130; degree <= 390; degree += 260) {
        arb_set_si(c.z, degree / 130);
        ck_assert(expand_in_balls(&step, c.x, c.z, degree) && step.centre.run.relaxed);
        ck_assert(expand_in_balls(&slow, c.x, c.z, degree) && !slow.centre.run.relaxed);
        for (slong k = 0; k <= degree; k++)
            assert_encloses(jet_series(&step.centre, 0) + k, jet_series(&slow.centre, 0) + k, 150);
    }
    step_clear(&step);
    step_clear(&slow);
    cell_end(&c);
}
END_TEST

START_TEST(no_step_crosses_a_kink_or_a_branch_point)
{
    static const char *const slopes[] = {"abs(x - 1/4)", "1e-30*abs(u - x)", "asin(3*x)/1e30",
                                         "(1/4 - x)^(81/2)", "(x - 1/4)/(x - 1/4)"};
    for (int i = 0; i < 2 * COUNT(slopes); i++) {
        cell c = {.pool = expr_pool_new(NULL)};
        const expr *slope = parse(c.pool, slopes[i / 2]);
        cell_start(&c, &slope, 1, 0.5);
        arb_set_d(c.z, 0.25);
        ode_step step;
        step_init(&step, &c.field, false, c.scales, i % 2 == 0 ? 20 : 60);
        ck_assert_msg(!step_enclose(&step, c.x, c.z, c.radius), "%s", slopes[i / 2]);
        step_clear(&step);
        cell_end(&c);
    }
}
END_TEST

/* u' = u^2 from 1 has terms of size 1, and V has k + 1. */
START_TEST(the_reach_is_found_from_any_guess)
{
    cell c = {.pool = expr_pool_new(NULL)};
    const expr *slope = parse(c.pool, "u^2");
    cell_start(&c, &slope, 1, 1);
    arb_one(c.z);
    ode_step step;
    step_init(&step, &c.field, true, c.scales, STEP_DOUBLE_BITS);
    for (int exponent = -60; exponent <= 60; exponent += 6) {
        double reach = step_approx_reach(&step, c.x, c.z, ldexp(1, exponent), 24, 3);
        ck_assert_msg(reach > 0.09 && reach <= 0.125, "%g from 2^%d", reach, exponent);
    }
    step_clear(&step);
    cell_end(&c);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, steps_enclose_closed_forms, 0, COUNT(closed_forms));
    tcase_add_test(tests, a_remainder_bounds_the_later_terms);
    tcase_add_test(tests, doubles_hold_the_coefficients_of_arb);
    tcase_add_test(tests, relaxed_products_agree_with_plain_ones);
    tcase_add_test(tests, no_step_crosses_a_kink_or_a_branch_point);
    tcase_add_test(tests, the_reach_is_found_from_any_guess);
}

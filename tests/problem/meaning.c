/* What a checked problem holds, and how settings change it. */
#include "problem/structure.h"
#include "reading.h"

#define COUPLED                                                                                    \
    "domain: x in [0, 1]\nunknown: f, g\nequation: f'' = g\nequation: g'' = f*f'\n"                \
    "condition: f(0) = 0, f(1) = 1, g(0) = 0, g'(1) = 2\n"

START_TEST(the_gelfand_file_is_read_whole)
{
    mddim_problem *problem = problem_built_in("gelfand", "A=2; g=x^2 - y^2");
    ck_assert_int_eq(mddim_problem_count(problem, MDDIM_VARIABLES), 2);
    ck_assert_str_eq(mddim_problem_name(problem, MDDIM_EIGENVALUES, 0), "lambda");
    ck_assert_ptr_null(mddim_problem_name(problem, MDDIM_REPORTS, 1));
    const problem_unknown *u = problem->unknowns;
    ck_assert_int_eq(u->order, 2);
    assert_prints(u->equation.expr, "u_xx + u_yy + lambda*exp(u)");
    ck_assert(problem->conditions[0].on_boundary &&
              problem->method.unknowns[0].primary_is_boundary);
    assert_prints(problem->conditions[0].statement.expr, "x^2 - y^2");
    assert_prints(problem->conditions[1].statement.expr, "u(0, 0) - 2");
    assert_prints(problem->method.controls[1], "-3/4");
    assert_prints(problem->method.unknowns[0].guess.expr, "2");
    mddim_problem_free(problem);
}
END_TEST

static const char *const default_reports[][2] = {
    {WHOLE, "u'(0)"},
    {HEAD "equation: u'' = u\ncondition: u'(0) = u(0), u(1) = 1", "u(0)"},
    {HEAD "equation: u'' = u\ncondition: u(0) = 1, u'(0) = 0", "u(1)"},
    {"domain: t in [2, inf)\nunknown: y\nequation: y' = y\ncondition: y(2) = 1", "y(3)"},
    {HEAD "eigenvalue: k\nequation: u'' = k*u\ncondition: u(0) = u(1) = 0, u'(0) = 1", "k"},
    {RECTANGLE "condition: 0 = u on boundary", "u(0, 1/2)"},
    {WHOLE "report: -u′(1)", "-u'(1)"},
};

START_TEST(reports_have_defaults)
{
    mddim_problem *problem = problem_in_text(default_reports[_i][0]);
    ck_assert_int_eq(problem->report_count, 1);
    ck_assert_str_eq(problem->reports[0].name, default_reports[_i][1]);
    assert_prints(problem->reports[0].statement.expr, default_reports[_i][1]);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(the_narrowest_control_wins)
{
    mddim_problem *problem = problem_in_text(COUPLED "c4: 4\nc1 g: 3\nc1: 2\nc0 f: auto\nc0: 5");
    static const char *const expected[] = {"2", "2", "3", "4"};
    for (int i = 0; i < 4; i++)
        assert_prints(problem->method.controls[i], expected[i]);
    ck_assert_ptr_null(problem->method.unknowns[0].c0.expr);
    assert_prints(problem->method.unknowns[1].c0.expr, "5");

    mddim_context *ctx = mddim_context_new();
    assert_ok(mddim_problem_set(problem, "c0", "6", ctx), ctx);
    assert_ok(mddim_problem_set(problem, "c0 g", "7", ctx), ctx);
    assert_prints(problem->method.unknowns[0].c0.expr, "6");
    assert_prints(problem->method.unknowns[1].c0.expr, "7");
    mddim_context_free(ctx);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(settings_replace_lines_and_leave_copies_alone)
{
    mddim_problem *problem = problem_built_in("eigen", NULL);
    mddim_problem *copy = mddim_problem_copy(problem);
    const char *title = mddim_problem_title(problem);
    const char *name = mddim_problem_name(problem, MDDIM_UNKNOWNS, 0);
    mddim_context *ctx = mddim_context_new();
    assert_ok(mddim_problem_set(problem, "ε", "alpha + 1", ctx), ctx);
    assert_ok(mddim_problem_set(problem, "operator u", "u'' + pi^2*u", ctx), ctx);
    assert_ok(mddim_problem_set(problem, "guess", "sin(pi*x)", ctx), ctx);
    assert_ok(mddim_problem_set(problem, "guess", "lambda = 10", ctx), ctx);
    assert_ok(mddim_problem_set(problem, "Normalise", "terms", ctx), ctx);
    assert_prints(copy->unknowns[0].equation.expr, "u'' + lambda*u - 50*u^3");
    mddim_problem_free(copy);

    char *written = problem_to_string(problem);
    copy = problem_in_text(written);
    assert_prints(copy->unknowns[0].equation.expr, "u'' + lambda*u + 3*u^3");
    assert_prints(copy->method.unknowns[0].guess.expr, "sin(pi*x)");
    assert_prints(copy->method.eigenvalue_guesses[0].expr, "10");
    ck_assert_ptr_null(copy->method.unknowns[0].base.expr);
    ck_assert(!copy->method.normalise_sums);
    ck_assert_str_eq(title, "Nonlinear eigenvalue problem");
    ck_assert_str_eq(name, "u");
    flint_free(written);
    mddim_problem_free(copy);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

static const char *const bad_settings[][3] = {
    {"alhpa", "1", "did you mean \"alpha\"?"},
    {"zeta", "1", "the params are eps, alpha"},
    {"lambda", "1", "but the eigenvalue"},
    {"equation", "u' = 0", "neither a param nor a method key"},
    {"eps", "1/0", "in a setting: division by zero\n  eps = 1/0\n         ^"},
    {"eps", "0,5", "comma between digits"},
    {"eps", "1, alpha = 2", "expected the end"},
    {"eps", "1\nc0: 2", "expected the end"},
    {"eps", "eps + 1", "cycle"},
    {"eps", "", "the value is missing"},
    {"c0 v", "1", "not an unknown"},
};

START_TEST(a_bad_setting_changes_nothing)
{
    mddim_problem *problem = problem_built_in("eigen", NULL);
    mddim_context *ctx = mddim_context_new();
    ck_assert_int_eq(mddim_problem_set(problem, bad_settings[_i][0], bad_settings[_i][1], ctx),
                     MDDIM_BAD_INPUT);
    assert_message_has(ctx, bad_settings[_i][2]);
    assert_prints(problem->unknowns[0].equation.expr, "u'' + lambda*u - 50*u^3");
    mddim_context_free(ctx);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(symbols_outlast_a_setting_and_can_be_taken_back)
{
    mddim_problem *problem = problem_built_in("bratu", "symbols lambda, c0, c2");
    mddim_context *ctx = mddim_context_new();
    mddim_problem *fuller = mddim_problem_copy(problem);
    assert_ok(mddim_problem_set(fuller, "guess", "u = 2*lambda", ctx), ctx);
    ck_assert_int_eq(fuller->symbol_count, 3);
    assert_prints(fuller->method.unknowns[0].guess.expr, "2*lambda");
    assert_prints(fuller->method.unknowns[0].c0.expr, "c0");
    assert_prints(fuller->method.controls[0], "-1");
    assert_prints(fuller->method.controls[1], "c2");

    mddim_problem *plain = problem_without_symbols(fuller);
    assert_prints(plain->method.unknowns[0].guess.expr, "2");
    ck_assert_ptr_null(plain->method.unknowns[0].c0.expr);
    mddim_problem_free(plain);

    ck_assert_int_eq(mddim_problem_set(problem, "guess", "u = y", ctx), MDDIM_BAD_INPUT);
    assert_message_has(ctx, "in a setting: unknown name \"y\"");
    ck_assert_int_eq(mddim_problem_set_symbol(problem, "c3", ctx), MDDIM_BAD_INPUT);
    mddim_problem_free(fuller);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(constants_and_points_use_the_params)
{
    mddim_problem *problem = problem_built_in("duffing", "eps=1/4");
    mddim_context *ctx = mddim_context_new();
    arb_t low, high;
    arb_init(low);
    arb_init(high);
    assert_ok(mddim_problem_domain(low, high, problem, 0, 100, ctx), ctx);
    ck_assert(arb_is_zero(low));
    assert_has_digits(high, "3.14159265358979323846");

    mddim_number *number = NULL;
    assert_ok(mddim_problem_constant(&number, problem, "(pi + 1e-60 - pi)/eps", 100, ctx), ctx);
    ck_assert(mddim_number_get_arb(low, number));
    assert_has_digits(low, "4.00000000000000000000e-60");
    mddim_number_free(number);
    ck_assert_int_eq(mddim_problem_constant(&number, problem, "t", 100, ctx), MDDIM_BAD_INPUT);

    expr_pool *pool = expr_pool_new(problem->pool);
    const expr *point = NULL;
    assert_ok(problem_parse_point(&point, pool, problem, 0, 0, "π", ctx), ctx);
    ck_assert_ptr_eq(point->left, problem->variables[0].high);
    ck_assert_int_eq(problem_parse_point(&point, pool, problem, 0, 0, "3.1416", ctx),
                     MDDIM_BAD_INPUT);
    assert_message_has(ctx, "outside the domain, t in [0, pi]\n  3.1416\n  ^");
    expr_pool_free(pool);
    arb_clear(low);
    arb_clear(high);
    mddim_context_free(ctx);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(a_long_sum_stays_shallow)
{
    text source = {0};
    text_append(&source, WHOLE "report: r = 0");
    for (int i = 1; i <= 20000; i++)
        text_printf(&source, " %c %d*pi", i % 2 == 0 ? '+' : '-', i);
    mddim_problem *problem = problem_in_text(source.chars);
    ck_assert_int_lt(problem->reports[0].statement.expr->depth, 40);
    arb_t value;
    arb_init(value);
    expr_constant(value, problem->reports[0].statement.expr, 128);
    assert_has_digits(value, "31415.926535897932385");
    arb_clear(value);
    mddim_problem_free(problem);
    text_clear(&source);
}
END_TEST

/* Tries every permutation; `ties` counts those that reach `best`. */
static void search_matchings(slong *best, slong *ties, const slong *weights, slong n, slong row,
                             unsigned used, slong sum)
{
    if (row == n && sum >= *best) {
        *ties = sum == *best ? *ties + 1 : 1;
        *best = sum;
    }
    for (slong j = 0; row < n && j < n; j++)
        if ((used >> j & 1) == 0 && weights[row * n + j] >= 0)
            search_matchings(best, ties, weights, n, row + 1, used | 1U << j,
                             sum + weights[row * n + j]);
}

START_TEST(the_structural_order_is_the_heaviest_permutation)
{
    ulong seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        slong weights[36] = {0};
        slong n = random_between(&seed, 1, 6);
        for (slong i = 0; i < n * n; i++)
            weights[i] = random_between(&seed, -3, 4);
        slong best = -1;
        slong ties = 0;
        search_matchings(&best, &ties, weights, n, 0, 0, 0);
        expr_pool *pool = expr_pool_new(NULL);
        expr_list equations = {0};
        for (slong i = 0; i < n; i++) {
            const expr *sum = expr_integer(pool, 0);
            for (slong j = 0; j < n; j++)
                if (weights[i * n + j] >= 0)
                    sum = expr_add(pool, sum, expr_unknown(pool, j, "u", weights[i * n + j], 0));
            list_append(&equations, sum);
        }
        equation_structure structure;
        structure_init(&structure, &equations);
        ck_assert_int_eq(FLINT_MAX(structure_order(&structure), -1), best);
        ck_assert(best < 0 || structure_has_other_pairing(&structure) == (ties > 1));
        structure_clear(&structure);
        list_clear(&equations);
        expr_pool_free(pool);
    }
}
END_TEST

START_TEST(a_derivative_in_another_equation_needs_no_condition)
{
    mddim_problem *problem = problem_in_text("domain: x in [0, 1]\nunknown: f, g\n"
                                             "equation: f' = f^2\nequation: g' = f''\n"
                                             "condition: f(0) = g(0) = 1/2");
    ck_assert_int_eq(problem->unknowns[0].order, 2);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_gelfand_file_is_read_whole);
    tcase_add_loop_test(tests, reports_have_defaults, 0, COUNT(default_reports));
    tcase_add_test(tests, the_narrowest_control_wins);
    tcase_add_test(tests, settings_replace_lines_and_leave_copies_alone);
    tcase_add_loop_test(tests, a_bad_setting_changes_nothing, 0, COUNT(bad_settings));
    tcase_add_test(tests, symbols_outlast_a_setting_and_can_be_taken_back);
    tcase_add_test(tests, constants_and_points_use_the_params);
    tcase_add_test(tests, a_long_sum_stays_shallow);
    tcase_add_test(tests, the_structural_order_is_the_heaviest_permutation);
    tcase_add_test(tests, a_derivative_in_another_equation_needs_no_condition);
}

/* Each path that uses several threads gives what one thread gives. CI also runs this program under
 * ThreadSanitizer, so keep it quick, and add a row for each new parallel path. */
#include <pthread.h>

#include "base/text.h"
#include "support/support.h"

static void append_ball(text *out, const arb_t ball)
{
    ck_assert(arb_is_finite(ball));
    text_absorb(out, arb_dump_str(ball));
}

static void append_series(text *out, mddim_series *series, mddim_context *ctx)
{
    mddim_number *number = NULL;
    slong order = mddim_series_order(series);
    arb_t ball;
    arb_init(ball);
    assert_ok(mddim_series_value(&number, series, 0, order, MDDIM_PARTIAL_SUM, ctx), ctx);
    ck_assert(mddim_number_get_arb(ball, number));
    append_ball(out, ball);
    assert_ok(mddim_series_residual(ball, NULL, series, MDDIM_EQUATIONS, order, ctx), ctx);
    append_ball(out, ball);
    arb_clear(ball);
    mddim_number_free(number);
    mddim_series_free(series);
}

static void solve(text *out, const mddim_problem *problem, slong order, mddim_context *ctx)
{
    mddim_series *series = NULL;
    assert_ok(mddim_series_new(&series, problem, order, 20, ctx), ctx);
    append_series(out, series, ctx);
}

static void solve_exactly(text *out, const mddim_problem *problem, slong order, mddim_context *ctx)
{
    mddim_series *series = NULL;
    assert_ok(mddim_series_new_exact(&series, problem, order, 20, ctx), ctx);
    append_series(out, series, ctx);
}

static void certify(text *out, const mddim_problem *problem, slong digits, mddim_context *ctx)
{
    mddim_certificate *certificate = NULL;
    assert_ok(mddim_certify(&certificate, problem, MDDIM_AUTO, digits, ctx), ctx);
    arb_t ball;
    arb_init(ball);
    ck_assert(mddim_certificate_true(ball, certificate, 0));
    slong derivative = 0;
    append_ball(out, ball);
    ck_assert(mddim_certificate_max_error(arb_radref(ball), &derivative, certificate, 0));
    append_ball(out, ball);
    arb_clear(ball);
    mddim_certificate_free(certificate);
}

typedef struct {
    text *out;
    pthread_t caller;
} visits;

static int append_point(const mddim_point *point, void *data)
{
    visits *seen = data;
    ck_assert(pthread_equal(pthread_self(), seen->caller));
    append_ball(seen->out, point->values);
    append_ball(seen->out, point->true_values);
    return 0;
}

static void scan(text *out, const mddim_problem *problem, slong digits, mddim_context *ctx)
{
    const char *vary = "lambda=1:3:0.5";
    assert_ok(mddim_scan(problem, &vary, 1, MDDIM_AUTO, digits, MDDIM_STUDY_CERTIFY, append_point,
                         &(visits){out, pthread_self()}, ctx),
              ctx);
}

static void follow(text *out, const mddim_problem *problem, slong digits, mddim_context *ctx)
{
    assert_ok(mddim_branches(problem, "lambda=3.5:4", digits, MDDIM_STUDY_CERTIFY, append_point,
                             &(visits){out, pthread_self()}, ctx),
              ctx);
}

static const struct {
    void (*work)(text *out, const mddim_problem *problem, slong size, mddim_context *ctx);
    const char *file, *settings;
    slong size;
} paths[] = {
    {solve, "apps/problems/blasius.mddim", NULL, 40},
    {solve, "apps/problems/eigen.mddim", NULL, 40},
    {solve, "apps/problems/gelfand.mddim", NULL, 16},
    {solve, "apps/problems/falkner-skan.mddim", NULL, MDDIM_AUTO},
    {solve, "tests/problems/faults/threads.mddim", NULL, 8},
    {solve_exactly, "apps/problems/blasius.mddim", "A0=1/10; A1=1/4; A2=1; c0=-3/2", 16},
    {certify, "tests/problems/faults/threads.mddim", NULL, 20},
    {certify, "apps/problems/troesch.mddim", "mu=5", 30},
    {certify, "apps/problems/falkner-skan.mddim", NULL, 10},
    {certify, "apps/problems/gelfand.mddim", NULL, 3},
    {scan, "apps/problems/bratu.mddim", NULL, 8},
    {follow, "apps/problems/bratu.mddim", NULL, 8},
};

START_TEST(four_threads_give_what_one_gives)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_file(paths[_i].file, paths[_i].settings);
    text results[2] = {0};
    flint_set_num_threads(4);
    mddim_use_own_threads(_i % 2 == 0 ? 4 : 0); /* half of the paths run on FLINT's pool */
    paths[_i].work(&results[0], problem, paths[_i].size, ctx);
    mddim_use_own_threads(0);
    ck_assert_int_eq(flint_get_num_threads(), 4);
    flint_set_num_threads(1);
    paths[_i].work(&results[1], problem, paths[_i].size, ctx);
    ck_assert_str_eq(results[0].chars, results[1].chars);
    text_clear(&results[0]);
    text_clear(&results[1]);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

static int stop_at_third(const mddim_point *point, void *count)
{
    ck_assert_int_eq(point->counts[0], 1000000);
    return ++*(int *)count == 3;
}

START_TEST(a_visitor_stops_a_study)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_built_in("blasius", NULL);
    const char *vary = "A2=1:1000000:1";
    int count = 0;
    ck_assert_int_eq(mddim_scan(problem, &vary, 1, 1, 5, 0, stop_at_third, &count, ctx),
                     MDDIM_CANCELLED);
    ck_assert_int_eq(count, 3);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, four_threads_give_what_one_gives, 0, sizeof paths / sizeof *paths);
    tcase_add_test(tests, a_visitor_stops_a_study);
}

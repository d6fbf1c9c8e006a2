/* The library has no global state, and long calls can be cancelled. */
#include <pthread.h>
#include <stdbool.h>

#include "support/support.h"

typedef struct {
    const mddim_problem *problem;
    mddim_status status;
    mddim_number *value;
} solve_task;

static void *solve_to_order_30(void *argument)
{
    solve_task *task = argument;
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = NULL;
    task->status = mddim_series_new(&series, task->problem, 30, 32, ctx);
    if (task->status == MDDIM_OK)
        task->status = mddim_series_value(&task->value, series, 0, 30, MDDIM_PARTIAL_SUM, ctx);
    mddim_series_free(series);
    mddim_context_free(ctx);
    flint_cleanup();
    return NULL;
}

static void assert_number_has_digits(mddim_number *number, const char *decimal)
{
    arb_t ball;
    arb_init(ball);
    ck_assert(mddim_number_get_arb(ball, number));
    assert_has_digits(ball, decimal);
    arb_clear(ball);
    mddim_number_free(number);
}

static const char BLASIUS_30[] = "0.332062256559517517837454142069";
static const char EIGEN_30[] = "74.4014908148226373293190249944";

/* Two of the threads share a problem. In the second run they all compete for FLINT's pool. */
START_TEST(solves_run_side_by_side)
{
    flint_set_num_threads(_i);
    mddim_problem *blasius = problem_built_in("blasius", NULL);
    mddim_problem *eigen = problem_built_in("eigen", NULL);
    solve_task tasks[] = {{.problem = blasius}, {.problem = eigen}, {.problem = blasius}};
    pthread_t threads[3];
    for (int i = 0; i < 3; i++)
        ck_assert(pthread_create(threads + i, NULL, solve_to_order_30, tasks + i) == 0);
    for (int i = 0; i < 3; i++) {
        ck_assert(pthread_join(threads[i], NULL) == 0);
        ck_assert_int_eq(tasks[i].status, MDDIM_OK);
        assert_number_has_digits(tasks[i].value, tasks[i].problem == eigen ? EIGEN_30 : BLASIUS_30);
    }
    mddim_problem_free(blasius);
    mddim_problem_free(eigen);
}
END_TEST

typedef struct {
    slong calls;
    slong cancel_at;
} countdown;

/* Asks to stop once only, so a caller that swallows the request is caught. */
static int count_down(const char *stage, slong done, slong total, void *data)
{
    countdown *count = data;
    ck_assert(stage[0] != '\0' && done >= 0 && (total == 0 || done <= total));
    return ++count->calls == count->cancel_at;
}

static mddim_status solve_or_certify(const mddim_problem *problem, bool certify, countdown *count)
{
    mddim_context *ctx = mddim_context_new();
    mddim_context_set_progress(ctx, count_down, count);
    mddim_series *series = NULL;
    mddim_certificate *certificate = NULL;
    mddim_status status = certify ? mddim_certify(&certificate, problem, 4, 10, ctx)
                                  : mddim_series_new(&series, problem, 8, 10, ctx);
    ck_assert((series != NULL || certificate != NULL) == (status == MDDIM_OK));
    mddim_certificate_free(certificate);
    mddim_series_free(series);
    mddim_context_free(ctx);
    return status;
}

START_TEST(any_stage_can_be_cancelled)
{
    mddim_problem *problem = problem_built_in("bratu", NULL);
    countdown whole = {0};
    ck_assert_int_eq(solve_or_certify(problem, _i, &whole), MDDIM_OK);
    ck_assert_int_ge(whole.calls, 8);
    for (slong from_end = 0; from_end < whole.calls; from_end = 2 * from_end + 1) {
        countdown count = {.cancel_at = whole.calls - from_end};
        ck_assert_int_eq(solve_or_certify(problem, _i, &count), MDDIM_CANCELLED);
        ck_assert_int_eq(count.calls, count.cancel_at);
    }
    mddim_problem_free(problem);
}
END_TEST

START_TEST(a_cancelled_extension_can_be_resumed)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_built_in("blasius", NULL);
    mddim_series *series = NULL;
    assert_ok(mddim_series_new(&series, problem, 10, 32, ctx), ctx);
    mddim_problem_free(problem);

    countdown count = {.cancel_at = 3};
    mddim_context_set_progress(ctx, count_down, &count);
    ck_assert_int_eq(mddim_series_extend(series, 30, ctx), MDDIM_CANCELLED);
    assert_ok(mddim_series_extend(series, 30, ctx), ctx);

    mddim_number *value = NULL;
    assert_ok(mddim_series_value(&value, series, 0, 30, MDDIM_PARTIAL_SUM, ctx), ctx);
    assert_number_has_digits(value, BLASIUS_30);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, solves_run_side_by_side, 1, 3);
    tcase_add_loop_test(tests, any_stage_can_be_cancelled, 0, 2);
    tcase_add_test(tests, a_cancelled_extension_can_be_resumed);
}

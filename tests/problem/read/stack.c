/* On a thread with a small stack, deep nesting is refused and ordinary problems are solved. */
#include <pthread.h>

#include "problem/reading.h"

enum {
    STACK_BYTES = 128 << 10
};

typedef struct {
    const char *source; /* read on the small thread, if there is no problem yet */
    mddim_problem *problem;
    mddim_context *ctx;
    mddim_status solved, proved;
} job;

static void *solve_and_prove(void *data)
{
    job *j = data;
    if (j->problem == NULL)
        j->solved = j->proved =
            mddim_problem_from_string(&j->problem, j->source, strlen(j->source), "p", j->ctx);
    if (j->problem != NULL) {
        mddim_series *series = NULL;
        mddim_certificate *certificate = NULL;
        j->solved = mddim_series_new(&series, j->problem, 1, 5, j->ctx);
        j->proved = mddim_certify(&certificate, j->problem, 1, 5, j->ctx);
        mddim_series_free(series);
        mddim_certificate_free(certificate);
    }
    flint_cleanup();
    return NULL;
}

static void assert_on_small_thread(job j, mddim_status expected)
{
    pthread_attr_t attributes;
    pthread_t thread;
    j.ctx = mddim_context_new();
    pthread_attr_init(&attributes);
    ck_assert_int_eq(pthread_attr_setstacksize(&attributes, STACK_BYTES), 0);
    ck_assert_int_eq(pthread_create(&thread, &attributes, solve_and_prove, &j), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    ck_assert_msg(j.solved == expected && j.proved == expected, "statuses %d and %d: %s", j.solved,
                  j.proved, mddim_context_message(j.ctx));
    if (expected != MDDIM_OK)
        assert_message_has(j.ctx, "too deeply for the stack");
    mddim_problem_free(j.problem);
    mddim_context_free(j.ctx);
}

static const struct {
    const char *opening, *closing;
    int count;
} nests[] = {
    {"(", ")", 199},          {"sin(", ")", 199}, {"\\frac{1}{2 + ", "}", 199},
    {"taylor(", ", 1)", 199}, {"", "*x", 990},    {"", "/(2 + x)", 990},
};

static char *nested(int kind, int count)
{
    text source = {0};
    text_append(&source, RIGHT(""));
    for (int i = 0; i < count; i++)
        text_append(&source, nests[kind].opening);
    text_append(&source, "x");
    for (int i = 0; i < count; i++)
        text_append(&source, nests[kind].closing);
    return text_take(&source);
}

START_TEST(deep_text_is_refused_there_but_read_here)
{
    char *source = nested(_i, nests[_i].count);
    assert_on_small_thread((job){.source = source}, MDDIM_OVER_LIMIT);
    mddim_problem_free(problem_in_text(source));
    flint_free(source);
}
END_TEST

START_TEST(a_deep_problem_from_another_thread_is_refused)
{
    char *source = nested(COUNT(nests) - 1, 990);
    assert_on_small_thread((job){.problem = problem_in_text(source)}, MDDIM_OVER_LIMIT);
    flint_free(source);
}
END_TEST

START_TEST(shallow_problems_are_solved_and_proved)
{
    char *source = nested(_i, *nests[_i].opening != '\0' ? 4 : 60);
    assert_on_small_thread((job){.source = source}, MDDIM_OK);
    flint_free(source);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, deep_text_is_refused_there_but_read_here, 0, COUNT(nests));
    tcase_add_test(tests, a_deep_problem_from_another_thread_is_refused);
    tcase_add_loop_test(tests, shallow_problems_are_solved_and_proved, 0, COUNT(nests));
}

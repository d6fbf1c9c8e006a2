/* A JSON export or a saved certificate can be given in place of a problem. */
#include "base/text_limits.h"
#include "problem/reading.h"

#define INSIDE                                                                                     \
    "\"domain: x in [0, 1]\\nunknown: u\\nequation: u'' = \\u03c0 u\\ncondition: u(0) = u(1) = "   \
    "1\""

START_TEST(a_released_export_opens_with_its_params_and_method)
{
    mddim_problem *opened = problem_in_file("tests/problem/released-export.json", NULL);
    const unknown_method *method = &opened->method.unknowns[0];
    assert_prints(problem_param_value(opened, "eps"), "2");
    assert_prints(method->c0.expr, "-1/2");
    ck_assert(method->base.expr != NULL && method->guess.expr != NULL && method->primary_count > 0);
    mddim_problem_free(opened);
}
END_TEST

static void assert_opens(const char *bytes, size_t length)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = NULL;
    assert_ok(mddim_problem_from_string(&problem, bytes, length, "p", ctx), ctx);
    assert_prints(problem->unknowns[0].equation.expr, "u'' - pi*u");
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}

static const char *const whole[] = {
    "{\"problem\":" INSIDE "}",
    "\ufeff\r\n{\t\"problem\"\r\n : " INSIDE "}",
    "{\"a\": {\"problem\": 1}, \"b\": \"problem\", \"c\\\"{\": [\"\\\\\"], \"problem\": " INSIDE
    "}",
};

START_TEST(the_problem_is_found_in_any_layout)
{
    assert_opens(whole[_i], strlen(whole[_i]));
}
END_TEST

/* As the shell of Windows saves what a command prints. */
START_TEST(a_document_may_be_in_utf16)
{
    size_t length = strlen(whole[0]);
    char *wide = flint_calloc(length, 2);
    for (size_t i = 0; i < length; i++)
        wide[2 * i] = whole[0][i];
    assert_opens(wide, 2 * length);
    flint_free(wide);
}
END_TEST

START_TEST(a_document_may_be_larger_than_a_problem_file)
{
    text large = {0};
    text_append(&large, "{\"before\": [");
    while (large.length < 100000)
        text_append(&large, "\"0.123456789\", ");
    text_append(&large, "0], \"problem\": " INSIDE ", \"after\": \"");
    text_printf(&large, "%0*d\"}", (LIMIT_FILE_MIB + 1) << 20, 0);
    assert_opens(large.chars, large.length);
    text_clear(&large);
}
END_TEST

static const char *const damaged[][2] = {
    {"{}", "p: this JSON has no whole text under \"problem\""},
    {"{\"problem\": 3}", "no whole text"},
    {"{\"problem\": \"domain: x in [0, 1]\\", "no whole text"},
    {"{\"problem\": \"\\u0000\"}", "no whole text"},
    {"{\"problem\": \"{\\\"problem\\\": 1}\"}", "expected \"key: value\""},
    {"{\"problem\": \"\\nunknwn: u\"}", "p: \"problem\":2:1: unknown key"},
};

START_TEST(a_damaged_document_is_refused)
{
    assert_refused(damaged[_i][0], MDDIM_BAD_INPUT, damaged[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_released_export_opens_with_its_params_and_method);
    tcase_add_loop_test(tests, the_problem_is_found_in_any_layout, 0, COUNT(whole));
    tcase_add_test(tests, a_document_may_be_in_utf16);
    tcase_add_test(tests, a_document_may_be_larger_than_a_problem_file);
    tcase_add_loop_test(tests, a_damaged_document_is_refused, 0, COUNT(damaged));
}

/* Text within the stated limits is read, and text past them is refused. */
#include "base/text_limits.h"
#include "problem/reading.h"

static const char *const too_large[][2] = {
    {RIGHT("9^9^9^9"), "the exponent passes the limit"},
    {RIGHT("u^(10^30)"), "the exponent passes the limit"},
    {RIGHT("1e99999999999"), "digits"},
    {RIGHT("1e-99999999999"), "digits"},
    {RIGHT("(9^9999)^9999"), "digits"},
    {RIGHT("1e29999*1e29999"), "digits"},
    {RIGHT("exp(exp(exp(10)))"), "digits"},
    {RIGHT("u⁽⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁾"), "limit of order"},
    {RIGHT("taylor(exp(x), 1000000000000)"), "the degree passes"},
    {RIGHT("taylor((x + 1e9999)^9999, 2)"), "digits"},
    {WHOLE "residual: mean at 1e20 points of [0, 1]", "points"},
    {"domain: x in [0, 1], y in [0, 1], z in [0, 1]", "2 variables"},
};

START_TEST(large_values_pass_a_limit)
{
    assert_refused(too_large[_i][0], MDDIM_OVER_LIMIT, too_large[_i][1]);
}
END_TEST

static const struct {
    const char *piece;
    int count;
    const char *cause;
} repeated[] = {
    {"(", 200000, "inside one another"},
    {"-", 200000, "inside one another"},
    {"2^", 200000, "inside one another"},
    {"sin(", 200000, "inside one another"},
    {"u*", 200000, "inside one another"},
    {"a", 200000, "characters"},
    {"1", 200000, "digits"},
    {"1\nreport: ", LIMIT_ENTRIES, "entries"},
    {"                ", (LIMIT_FILE_MIB << 20) / 16, "MiB"},
};

START_TEST(long_texts_pass_a_limit)
{
    text source = {0};
    text_append(&source, RIGHT(""));
    for (int i = 0; i < repeated[_i].count; i++)
        text_append(&source, repeated[_i].piece);
    assert_refused(source.chars, MDDIM_OVER_LIMIT, repeated[_i].cause);
    text_clear(&source);
}
END_TEST

START_TEST(params_cannot_double_an_expression_without_end)
{
    text source = {0};
    text_append(&source, WHOLE "param: p0 = x\n");
    for (int i = 0; i < 60; i++)
        text_printf(&source, "param: p%d = p%d*(1 + p%d)\n", i + 1, i, i);
    assert_refused(source.chars, MDDIM_OVER_LIMIT, "written out in full");
    text_clear(&source);
}
END_TEST

static const struct {
    const char *before, *opening, *middle, *closing;
    int most;
} edges[] = {
    {RIGHT(""), "(", "u", ")", LIMIT_NESTING},
    {RIGHT("u*"), "9", "", "", LIMIT_NUMBER_DIGITS},
    {WHOLE "param: ", "a", " = 1", "", LIMIT_NAME_LENGTH},
    {WHOLE "report: u", "'", "(0)", "", LIMIT_DERIVATIVE},
    {RIGHT("u^(0"), "+100", ")", "", LIMIT_EXPONENT / 100},
    {RIGHT("taylor(exp(x), 0"), "+1", ")", "", LIMIT_TAYLOR_DEGREE},
};

static char *edge_text(int edge, int count)
{
    text source = {0};
    text_append(&source, edges[edge].before);
    for (int i = 0; i < count; i++)
        text_append(&source, edges[edge].opening);
    text_append(&source, edges[edge].middle);
    for (int i = 0; i < count; i++)
        text_append(&source, edges[edge].closing);
    return text_take(&source);
}

START_TEST(a_limit_is_reached_but_not_passed)
{
    char *at = edge_text(_i, edges[_i].most);
    char *past = edge_text(_i, edges[_i].most + 1);
    mddim_problem_free(problem_in_text(at));
    assert_refused(past, MDDIM_OVER_LIMIT, "passes the limit");
    flint_free(at);
    flint_free(past);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, large_values_pass_a_limit, 0, COUNT(too_large));
    tcase_add_loop_test(tests, long_texts_pass_a_limit, 0, COUNT(repeated));
    tcase_add_test(tests, params_cannot_double_an_expression_without_end);
    tcase_add_loop_test(tests, a_limit_is_reached_but_not_passed, 0, COUNT(edges));
}

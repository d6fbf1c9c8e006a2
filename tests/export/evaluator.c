/* The C export, compiled and compared with the library's own values. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "cli/invoke.h"

enum {
    MOST_POINTS = 7
};

static const struct {
    const char *problem;
    const char *settings;
    slong order;
    bool is_exact;
    bool has_table;
    const char *points[MOST_POINTS];
} cases[] = {
    {"blasius", "", 30, false, true, {"0", "0.3", "2.5", "9", "77", "1e4", "1e9"}},
    {"blasius", "A0=1/10; A1=1/4; A2=1; c0=-3/2", 12, true, true, {"0.1", "4", "30", "500"}},
    {"eigen", "", 10, false, false, {"0", "0.2", "0.5", "0.93"}},
    {"gelfand", "A=3", 14, false, true, {"0.0, 0.0", "0.5, -0.25", "-1.0, 0.3", "0.9, 0.95"}},
    {"von-karman", "c0=-1/2", 11, false, true, {"0", "0.7", "3", "12", "40", "1e6"}},
};

static double library_value(mddim_series *series, const char *point, mddim_context *ctx)
{
    mddim_number *number = NULL;
    arb_t ball;
    arb_init(ball);
    assert_ok(mddim_series_evaluate(&number, series, 0, 0, point, ctx), ctx);
    ck_assert(mddim_number_get_arb(ball, number));
    double value = arf_get_d(arb_midref(ball), ARF_RND_NEAR);
    arb_clear(ball);
    mddim_number_free(number);
    return value;
}

/* It prints the partial sum, and then the sum of the terms, at each point. */
static void write_driver(const char *name, const char *const *points, slong order)
{
    text driver = {0};
    text_append(&driver, "#include <stdio.h>\n#include \"series.c\"\nint main(void)\n{\n");
    for (int i = 0; i < MOST_POINTS && points[i] != NULL; i++)
        text_printf(&driver,
                    "{ double sum = 0; for (int k = 0; k <= %ld; k++) sum += %s_terms[k](%s);\n"
                    "  printf(\"%%a %%a \", %s_sum(%s), sum); }\n",
                    (long)order, name, points[i], name, points[i]);
    text_append(&driver, "}\n");
    write_file("main.c", driver.chars);
    text_clear(&driver);
}

START_TEST(doubles_are_enough)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_built_in(cases[_i].problem, cases[_i].settings);
    mddim_series *series = NULL;
    char *code = NULL;
    assert_ok((cases[_i].is_exact ? mddim_series_new_exact
                                  : mddim_series_new)(&series, problem, cases[_i].order, 20, ctx),
              ctx);
    assert_ok(mddim_series_export(&code, series, "c", ctx), ctx);
    ck_assert_ptr_null(mddim_context_take_warnings(ctx));
    ck_assert((strstr(code, "mddim_table") != NULL) == cases[_i].has_table);
    write_file("series.c", code);
    write_driver(mddim_problem_name(problem, MDDIM_UNKNOWNS, 0), cases[_i].points, cases[_i].order);

    char *out = invoke(0, "cc -std=c99 -pedantic -Wall -Wextra -Werror main.c -lm && ./a.out")->out;
    for (int i = 0; i < MOST_POINTS && cases[_i].points[i] != NULL; i++) {
        double expected = library_value(series, cases[_i].points[i], ctx);
        double scale = fmax(fabs(expected), 1);
        double sum = strtod(out, &out);
        double sum_of_terms = strtod(out, &out);
        ck_assert_double_eq_tol(sum, expected, 1e-14 * scale);
        ck_assert_double_eq_tol(sum_of_terms, expected, 1e-13 * scale);
    }
    flint_free(code);
    mddim_series_free(series);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

/* The terms are those of exp(-30 x), whose coefficients cancel in 13 digits. */
START_TEST(few_digits_still_fill_a_double)
{
    write_file("p.mddim", "domain: x in [0, 1]\nunknown: u\nequation: u' = -30*u\n"
                          "condition: u(0) = 1\ninverse: x^n -> x^(n + 1)/(n + 1)\nprimary: 1\n"
                          "guess: u = 1\nc0: -1\n");
    write_file("main.c",
               "#include \"series.c\"\nint main(void)\n"
               "{ return !(fabs(u_sum(0.9) - exp(-27)) + fabs(u_sum(0.1) - exp(-3)) < 1e-15); }\n");
    invoke(0,
           "mddim export p.mddim --order 110 --digits 3 -o series.c && cc main.c -lm && ./a.out");
}
END_TEST

START_TEST(symbols_become_arguments)
{
    const outcome *result = invoke(0, "mddim solve eigen --order 3 --set eps=-20 --json");
    char *driver =
        string_printf("#include \"series.c\"\n"
                      "int main(void) { return !(fabs(lambda_sum(-20) - %s) < 1e-13); }\n",
                      string_at(result->json, "values.lambda.mid"));
    write_file("main.c", driver);
    flint_free(driver);
    assert_says(invoke(0, "mddim export eigen --order 3 --symbol eps -o series.c")->err,
                "direct sums");
    invoke(0, "cc -std=c99 -pedantic -Wall -Wextra -Werror main.c -lm && ./a.out");
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, doubles_are_enough, 0, sizeof cases / sizeof *cases);
    tcase_add_test(tests, few_digits_still_fill_a_double);
    tcase_add_test(tests, symbols_become_arguments);
}

/* Problems as people write them mean the same as clean ones. */
#include <iconv.h>

#include "problem/reading.h"

#define LAYER                                                                                      \
    "domain: eta in [0, inf)\nunknown: f, theta\nparam: a = 3, b = 5, beta = 7, eps = 11\n"        \
    "param: g = 1 + eta, A0 = 13, Δp = 17\nequation: f'''' + theta = 0\n"                         \
    "condition: f(0) = f'(0) = f''(0) = f'(inf) = theta(0) = 0\n"

static const char *const same[][2] = {
    {"f‴ + f″ + f′", "f''' + f'' + f'"},
    {"f’’’ + f” + f´ + f\"' + f ′′", "f''' + f'' + f' + f''' + f''"},
    {"f⁽³⁾ + f_ηη + f_{eta}", "f''' + f'' + f'"},
    {"f − f′ – η · f × θ ÷ 2", "f - f' - eta*f*theta/2"},
    {"f′² + f⁻¹² + η²f", "f'^2 + f^(-12) + eta^2*f"},
    {"βθ + 2πη + εf³", "beta*theta + 2*pi*eta + eps*f^3"},
    {"bη + Δp + A₀", "b*eta + 17 + 13"},
    {"𝑓′ + 𝛽𝜃 + ｆ（０）", "f' + beta*theta + f(0)"},
    {"½ff″ + fθ′ + f theta'", "1/2*f*f'' + f*theta' + f*theta'"},
    {"f**2 + Pi + PI + f.^3", "f^2 + pi + pi + f^3"},
    {"f(Infinity) + f'(oo) + f''(+∞)", "f(inf) + f'(inf) + f''(inf)"},
    {"ln(f) + Log[f] + EXP(f)", "log(f) + log(f) + exp(f)"},
    {"e^eta + e^(-f) + e^-eta + E^{2 f} + e", "exp(eta) + exp(-f) + exp(-eta) + exp(2*f) + exp(1)"},
    {"f''(eta) + f'[η] + f(eta)'' + g(eta)", "f'' + f' + f'' + g"},
    {"f³(η) + f'^2(eta) f + f^{2}(η)", "f^3 + f'^2*f + f^2"},
    {"2eta + 2 f f'' + (1 + f)(1 - f) + a(1 - f)", "2*eta + 2*f*f'' + (1 + f)*(1 - f) + a*(1 - f)"},
    {"f'^2 f + eta^2(1 - f) + 2e^eta", "f'^2*f + eta^2*(1 - f) + 2*exp(eta)"},
    {"0.1 + .5 + 2. + 1e−3 + 1.5E+2 + 2·10⁻²", "1/10 + 1/2 + 2 + 1/1000 + 150 + 1/50"},
    {"-2^2 + 2^3^2 + 2^-1 + 8/4/2 - -1", "510.5"},
    {"tan(f) + sech(f) + coth(f)", "sin(f)/cos(f) + 1/cosh(f) + 1/tanh(f)"},
    {"sin^2(f) + cos²(f) + √2 f + √(1 + f)", "sin(f)^2 + cos(f)^2 + sqrt(2)*f + sqrt(1 + f)"},
    {"asinh(f) + atanh(f)", "log(f + sqrt(f^2 + 1)) + log((1 + f)/(1 - f))/2"},
    {"ηf″ + etaf' + e^f f' + f³ᐟ²", "eta*f'' + eta*f' + exp(f)*f' + f^(3/2)"},
    {"e-1 + (e - f) + 10 − 3 + 1e-3eta", "exp(1) - 1 + (exp(1) - f) + 10 - 3 + 0.001*eta"},
    {"f^3/2 + f^(-1)/2 + 2 (3f) + 2·10^2", "(f^3)/2 + (f^-1)/2 + 2*(3*f) + 200"},
    {"(eta^2 f')' + g'", "2*eta*f' + eta^2*f'' + 1"},
};

static char *second_equation(const char *terms)
{
    char *source = string_printf(LAYER "equation: theta' = %s", terms);
    mddim_problem *problem = problem_in_text(source);
    char *printed = expr_to_string(problem->unknowns[1].equation.expr);
    mddim_problem_free(problem);
    flint_free(source);
    return printed;
}

START_TEST(habits_mean_the_clean_form)
{
    char *habit = second_equation(same[_i][0]);
    char *clean = second_equation(same[_i][1]);
    ck_assert_str_eq(habit, clean);
    flint_free(habit);
    flint_free(clean);
}
END_TEST

static void assert_is_the_layer(const mddim_problem *problem)
{
    ck_assert_str_eq(mddim_problem_title(problem), "Kármán’s “layer”");
    assert_prints(problem->unknowns[0].equation.expr, "f''' + f*f'' - 2*f'^2");
    ck_assert_int_eq(problem->condition_count, 3);
    assert_prints(problem->conditions[1].statement.expr, "f'(0)");
    assert_prints(problem->conditions[2].statement.expr, "f'(inf) - 1");
    ck_assert_int_eq(problem->conditions[2].statement.place.line, 7);
    ck_assert_int_eq(problem->conditions[2].statement.place.column, 12);
}

#define UNTIDY(eol)                                                                                \
    "Title:\tKármán’s “layer” # note" eol "  " eol "DOMAIN :\u00a0eta in [0,Inf]" eol              \
    "Unknowns: f(eta);" eol "equation: f’’’ + f·f” – 2×f’²" eol                                    \
    "condition: f(0) == f'(0) == 0" eol "condition: f'(oo) -> 1,"

static const char *const encodings[][2] = {
    {"UTF-8", UNTIDY("\n")},
    {"UTF-8", "\ufeff" UNTIDY("\r\n")},
    {"UTF-8", UNTIDY("\r") "\r\x1a"},
    {"UTF-16LE", "\ufeff" UNTIDY("\r\n")},
    {"UTF-16BE", "\ufeff" UNTIDY("\n")},
    {"UTF-16LE", UNTIDY("\n")},
    {"UTF-16BE", UNTIDY("\n")},
    {"UTF-32LE", "\ufeff" UNTIDY("\n")},
    {"WINDOWS-1252", UNTIDY("\r\n")},
    {"UTF-8", UNTIDY("\u200b\u2028")},
};

START_TEST(encodings_give_the_same_problem)
{
    char bytes[2048];
    char *copy = string_copy(encodings[_i][1]);
    char *in = copy;
    char *out = bytes;
    size_t in_left = strlen(in);
    size_t out_left = sizeof bytes;
    iconv_t converter = iconv_open(encodings[_i][0], "UTF-8");
    ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    flint_free(copy);

    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = NULL;
    assert_ok(mddim_problem_from_string(&problem, bytes, out - bytes, "p", ctx), ctx);
    assert_is_the_layer(problem);
    char *warnings = mddim_context_take_warnings(ctx);
    ck_assert_int_eq(warnings != NULL, strcmp(encodings[_i][0], "WINDOWS-1252") == 0);
    flint_free(warnings);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(a_stray_byte_leaves_the_rest_as_utf8)
{
    mddim_problem *problem = problem_in_text(UNTIDY("\n") " # caf\xe9");
    assert_is_the_layer(problem);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(fences_round_a_paste_are_skipped)
{
    mddim_problem *problem = problem_in_text("```yaml\n---\n" WHOLE "```\n");
    assert_prints(problem->unknowns[0].equation.expr, "u'' - u^2");
    ck_assert_int_eq(problem->unknowns[0].equation.place.line, 5);
    mddim_problem_free(problem);
}
END_TEST

START_TEST(a_binary_file_is_not_text)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = NULL;
    static const char zip[] = "PK\3\4\24\0\6\0\10\0\0\0!";
    ck_assert_int_eq(mddim_problem_from_string(&problem, zip, sizeof zip, "p", ctx),
                     MDDIM_BAD_INPUT);
    assert_message_has(ctx, "not text");
    mddim_context_free(ctx);
}
END_TEST

START_TEST(declared_names_come_before_built_in_ones)
{
    mddim_problem *problem = problem_in_text(
        HEAD ENDS "param: e = 2, E = 3, gamma = 5, lambda = 7, N = 11, I = 13, Pi = 17, sec = 19\n"
                  "param: c1 = 23, Re = 29\nequation: u'' = e^2*E*gamma*λ*N*I*Pi*sec*c1*Re");
    assert_prints(problem->unknowns[0].equation.expr, "u'' - 12939386460");
    mddim_problem_free(problem);
}
END_TEST

START_TEST(an_inverse_pasted_from_a_paper_finds_its_indices)
{
    mddim_problem *problem = problem_in_text(WHOLE "inverse: sin(nπx) → −sin(nπx)/(n²π²)");
    assert_prints(problem->method.unknowns[0].image.expr, "-sin(n*pi*x)/(n^2*pi^2)");
    mddim_problem_free(problem);

    problem = problem_in_text(RECTANGLE "condition: u = 0 on the boundary\n"
                                        "inverse: xⁿyᵐ ↦ xⁿ⁺²yᵐ⁺²");
    const expr *base = problem->method.unknowns[0].base.expr;
    assert_prints(base, "x^n*y^m");
    ck_assert_int_eq(base->left->right->kind, EXPR_INDEX);
    ck_assert_int_eq(base->left->right->index, 0);
    ck_assert_int_eq(base->right->right->index, 1);
    mddim_problem_free(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, habits_mean_the_clean_form, 0, COUNT(same));
    tcase_add_loop_test(tests, encodings_give_the_same_problem, 0, COUNT(encodings));
    tcase_add_test(tests, a_stray_byte_leaves_the_rest_as_utf8);
    tcase_add_test(tests, fences_round_a_paste_are_skipped);
    tcase_add_test(tests, a_binary_file_is_not_text);
    tcase_add_test(tests, declared_names_come_before_built_in_ones);
    tcase_add_test(tests, an_inverse_pasted_from_a_paper_finds_its_indices);
}

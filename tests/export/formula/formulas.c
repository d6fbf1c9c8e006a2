/* Exports that carry a proof, evaluated in other systems against closed forms. */
#include "export/systems.h"

#define UNIT_INTERVAL "domain: x in [0, 1]\nunknown: u\n"
#define HALF_LINE "domain: x in [0, inf)\nunknown: u\n"

/* In GP's syntax, `x` covers the domain as t runs over (0, 1), and a is Bratu's constant. */
static const struct {
    const char *problem;
    const char *tolerance;
    const char *x;
    const char *solution;
    int most_terms;
} closed_forms[] = {
    {UNIT_INTERVAL "equation: u'' + exp(u) = 0\ncondition: u(0) = 0\ncondition: u(1) = 0\n",
     "1e-25", "t", "-2*log(cosh((x - 1/2)*a/2)/cosh(a/4))", 15},
    {UNIT_INTERVAL "equation: u'' = 2500*u\ncondition: u(0) = 0\ncondition: u(1) = 1e9\n", "1e-2",
     "t", "1e9*sinh(50*x)/sinh(50)", 36},
    {"domain: x in [-1/3, pi]\nunknown: u\nequation: u' = 1 + u^2/9\ncondition: u(0) = 0\n", "3e-5",
     "t*(Pi + 1/3) - 1/3", "3*tan(x/3)", 11},
    {UNIT_INTERVAL "equation: u'' + 2*u'/x + u^5 = 0\ncondition: u(0) = 1\ncondition: u'(0) = 0\n",
     "1e-10", "t", "1/sqrt(1 + x^2/3)", 9},
    {HALF_LINE "equation: u'' = sinh(u)\ncondition: u(0) = 2\ncondition: u(inf) = 0\n", "1e-8",
     "t/(1.001 - t)", "4*atanh(tanh(1/2)*exp(-x))", 16},
    {"domain: x in (-inf, inf)\nunknown: u\neigenvalue: c\n"
     "equation: u'' + c*u' + u*(1 - u)*(u - 1/4) = 0\n"
     "condition: u(-inf) = 1\ncondition: u(0) = 1/2\ncondition: u(inf) = 0\n",
     "1e-6", "(2*t - 1)/(t - t^2)", "(1 - tanh(x/sqrt(8)))/2", 14},
    /* A layer inside an interval, which needs over 384 terms in a linear map. */
    {UNIT_INTERVAL "equation: u' = 5000/(1 + (5000*x - 2000)^2)\ncondition: u(2/5) = 0\n", "1e-6",
     "2/5 + sinh(16*t - 8)/3750", "atan(5000*x - 2000)", 110},
};

/* The bound must hold, and be tight: it is rounded up to two digits. */
static void assert_bounds(double bound, double sampled)
{
    ck_assert_double_gt(sampled, 0);
    ck_assert_double_le(sampled, bound);
    ck_assert_double_ge(sampled, bound / 1.2);
}

/* Runs GP on `file`, with the points `x`. Returns the largest |gap| there, and sets `bound`. */
static double largest_gap(double *bound, const char *file, const char *x, const char *gap)
{
    char *script =
        string_printf("default(realprecision, 60); read(\"%s\");\n"
                      "a = solve(a = 0, 2, a - sqrt(2)*cosh(a/4));\n"
                      "gaps = vector(1000, k, my(t = sin(Pi*k/2002)^2, x = %s); abs(%s));\n"
                      "printf(\"%%.6e %%.6e\", vecmax(gaps), u_max_error);\n",
                      file, x, gap);
    write_file("check.gp", script);
    flint_free(script);
    char *rest = invoke(0, GP " < check.gp | sed 's/ e/e/g'")->out;
    double largest = strtod(rest, &rest);
    *bound = strtod(rest, NULL);
    return largest;
}

START_TEST(a_formula_meets_its_tolerance)
{
    write_file("p.mddim", closed_forms[_i].problem);
    invoke(0, "mddim export p.mddim --tolerance %s -o u.gp", closed_forms[_i].tolerance);
    char *gap = string_printf("u_sum(x) - (%s)", closed_forms[_i].solution);
    double bound = 0;
    double sampled = largest_gap(&bound, "u.gp", closed_forms[_i].x, gap);
    flint_free(gap);
    assert_bounds(bound, sampled);
    ck_assert_double_le(bound, strtod(closed_forms[_i].tolerance, NULL));
    long polynomials = strtol(invoke(0, "grep -o '[*]ChebyshevT' u.gp | wc -l")->out, NULL, 10);
    ck_assert_int_lt(polynomials, closed_forms[_i].most_terms);
}
END_TEST

/* GP differentiates the formula for f itself, so this also checks the printed derivative. */
START_TEST(a_growing_solution_is_bounded_in_its_slope)
{
    const json_t *formula = invoke(0, "mddim export blasius --tolerance 1e-6 --json")->json;
    double bound = strtod(string_at(formula, "max_error.f'"), NULL);
    ck_assert_double_le(bound, 1e-6);
    ck_assert_uint_le(json_array_size(member(formula, "unknowns.f.sum")), 25);
    ck_assert_uint_le(json_array_size(member(formula, "unknowns.f'.sum")), 25);
    ck_assert_str_eq(string_at(formula, "unknowns.f.sum.0.base"), "eta");
    ck_assert_str_eq(string_at(formula, "unknowns.f.sum.0.coefficient.mid"), "1");
    assert_says(invoke(0, "mddim export blasius --tolerance 1e-6 -o f.gp; cat f.gp")->out,
                "The bound is for this derivative");

    /* Taylor steps of 1/20, from the reference value of the shear. */
    char *script = string_printf(
        "read(\"f.gp\"); p = %s*x^2/2; gap = 0;\n"
        "{for(k = 0, 300, for(n = 1, 16, p = subst(p, x, 0) + polcoef(p, 1)*x + polcoef(p, 2)*x^2 "
        "- intformal(intformal(intformal(p*p''/2 %% x^n))));\n"
        "  gap = max(gap, abs(fp_sum(k/20) - polcoef(p, 1)));\n"
        "  if(abs(f_sum'(k/20) - fp_sum(k/20)) > 1e-20, gap = 1);\n"
        "  if(abs(f_sum(k/20) - polcoef(p, 0)) > 1e-5, gap = 2); p = subst(p, x, x + 1/20))}\n"
        "for(k = 4, 60, gap = max(gap, abs(fp_sum(2^k) - 1))); printf(\"%%.12f\", gap);\n",
        reference_true("blasius", "", "shear").value);
    write_file("check.gp", script);
    flint_free(script);
    assert_bounds(bound, strtod(invoke(0, GP " < check.gp")->out, NULL));
}
END_TEST

/* Blasius' layer in other units has a formula as short. */
START_TEST(a_formula_does_not_depend_on_units)
{
    write_file("p.mddim", "domain: x in [0, inf)\nunknown: f\nparam: L = 1\n"
                          "equation: 2*L^2*f''' + f*f'' = 0\n"
                          "condition: f(0) = 0, f'(0) = 0, f'(inf) = 1\n");
    const json_t *formula =
        invoke(0, "mddim export p.mddim --set L=%s --tolerance 1e-6 --json", _i ? "1e20" : "1e-20")
            ->json;
    ck_assert_double_le(strtod(string_at(formula, "max_error.f'"), NULL), 1e-6);
    ck_assert_uint_le(json_array_size(member(formula, "unknowns.f'.sum")), 25);
}
END_TEST

START_TEST(every_system_reads_the_same_formula)
{
    write_file("p.mddim", closed_forms[1].problem);
    invoke(0, "for e in py mac gp c; do mddim export p.mddim --tolerance 1e-2 -o u.$e; done");
    assert_systems_give(1e9 * sinh(49) / sinh(50), 1e-2, "u", "u_sum", "0.98");
}
END_TEST

START_TEST(each_format_states_the_proof)
{
    static const char *const statements[][3] = {
        {"text", "slope_true = [0.54935", "\nu_max_error = "},
        {"latex", "\\mbox{true } \\mathit{slope} = 0.54935", " - u \\bigr| \\le "},
        {"mathematica", "slope[\"true\"] = 0.54935", "u[\"max_error\"] = "},
        {"maple", "slope_true := 0.54935", "u_max_error := "},
        {"sympy", "slope_true = Float(\"0.54935", "slope_true_radius = "},
        {"maxima", "slope_true: 0.54935", "u_max_error: "},
        {"gp", "slope_true = 0.54935", "u_max_error = "},
        {"c", "double slope_true_radius(void);", "double u_max_error(void);"},
        {"csv", "slope_true,1,0.54935", "\nu_max_error,1,"},
        {"json", "\"true\": {", "\"max_error\": {"},
    };
    const char *request = _i % 2 == 0 ? "--tolerance 1e-5" : "--certify --order 3 --digits 8";
    const char *const *expected = statements[_i / 2];
    const char *out = invoke(0, "mddim export bratu %s --format %s", request, expected[0])->out;
    assert_says(out, expected[1]);
    assert_says(out, expected[2]);
    assert_says(out, "of the true u on the whole domain");
}
END_TEST

#define PLAIN_BRATU                                                                                \
    "mddim export p.mddim --set 'inverse=x^n -> x^(n + 2)/((n + 1)*(n + 2))' "                     \
    "--set 'primary=1, x' --set 'guess=u = 0' --set c0=-1 --certify"

/* At 3 digits the rounding of the coefficients is far above the error of the exact sum. */
START_TEST(a_certified_bound_covers_the_printed_sum)
{
    static const char *const requests[] = {"--order 4", "--order 4 --exact --sum-only",
                                           "--order 12 --digits 3 --sum-only"};
    write_file("p.mddim", closed_forms[0].problem);
    invoke(0, PLAIN_BRATU " %s -o u.gp", requests[_i]);
    char *gap = string_printf("u_sum(x) - (%s)", closed_forms[0].solution);
    double bound = 0;
    double sampled = largest_gap(&bound, "u.gp", "t", gap);
    flint_free(gap);
    if (_i < 2) {
        assert_bounds(bound, sampled);
    } else {
        ck_assert_double_ge(sampled, 1e-5);
        ck_assert(sampled <= bound && bound < 1e-2);
    }
}
END_TEST

/* The solution is 0 on the boundary, so the printed sum's value there is an error. */
START_TEST(a_rectangle_adds_the_rounding_too)
{
    const char *line = "mddim export gelfand --set A=1/4 --order 10 --certify --sum-only";
    invoke(0, "%s --digits 2 -o u.gp", line);
    char *rest = invoke(0, "echo 'read(\"u.gp\"); printf(\"%%.9f %%.9f\", u_max_error, "
                           "vecmax([abs(u_sum(1, k/10)) | k <- [0..10]]))' | " GP)
                     ->out;
    double bound = strtod(rest, &rest);
    double sampled = strtod(rest, NULL);
    ck_assert(sampled > 1e-3 && sampled <= bound && bound < 0.1);
}
END_TEST

static const struct {
    const char *arguments;
    int code;
    const char *message;
} refusals[] = {
    {"bratu --tolerance 0", 2, "must be a positive number"},
    {"bratu --tolerance small", 2, "must be a positive number"},
    {"bratu --tolerance 1e-500", 2, "from 1e-100"},
    {"bratu --tolerance 1e-3 --order 4", 2, "cannot go with --order"},
    {"bratu --certify --symbol lambda --order 2", 2, "cannot go with --symbol"},
    {"gelfand --tolerance 1e-3", 3, "one variable only"},
    {"bratu --set lambda=4 --tolerance 1e-3", 3, "not proved"},
    {"wave.mddim --tolerance 1e-3", 3, "no formula of at most"},
};

START_TEST(nothing_is_written_without_a_proof)
{
    write_file("wave.mddim", UNIT_INTERVAL "equation: u' = 900*cos(900*x)\ncondition: u(0) = 0\n");
    const outcome *result =
        invoke(refusals[_i].code, "mddim export %s -o u.txt", refusals[_i].arguments);
    assert_says(result->err, refusals[_i].message);
    invoke(0, "test ! -e u.txt");
}
END_TEST

START_TEST(a_certificate_of_another_problem_is_refused)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_built_in("bratu", NULL);
    mddim_problem *other = problem_built_in("bratu", "lambda=2");
    mddim_series *series = NULL;
    mddim_certificate *certificate = NULL;
    char *out = NULL;
    assert_ok(mddim_series_new(&series, problem, 2, 8, ctx), ctx);
    assert_ok(mddim_certify(&certificate, other, 2, 8, ctx), ctx);
    ck_assert_int_eq(mddim_export(&out, series, certificate, "text", 0, ctx), MDDIM_BAD_INPUT);
    ck_assert_ptr_null(out);
    mddim_certificate_free(certificate);
    mddim_series_free(series);
    mddim_problem_free(other);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_formula_meets_its_tolerance, 0,
                        sizeof closed_forms / sizeof *closed_forms);
    tcase_add_test(tests, a_growing_solution_is_bounded_in_its_slope);
    tcase_add_loop_test(tests, a_formula_does_not_depend_on_units, 0, 2);
    tcase_add_test(tests, every_system_reads_the_same_formula);
    tcase_add_loop_test(tests, each_format_states_the_proof, 0, 20);
    tcase_add_loop_test(tests, a_certified_bound_covers_the_printed_sum, 0, 3);
    tcase_add_test(tests, a_rectangle_adds_the_rounding_too);
    tcase_add_loop_test(tests, nothing_is_written_without_a_proof, 0,
                        sizeof refusals / sizeof *refusals);
    tcase_add_test(tests, a_certificate_of_another_problem_is_refused);
}

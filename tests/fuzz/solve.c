#include <string.h>

#include "problem/problem.h"
#include "targets.h"

enum {
    ORDER = 2,
    DIGITS = 8,
    MEMORY_BYTES = 64 << 20,
    MOST_REPORTS = 3
};

typedef struct {
    mddim_context *ctx;
    const mddim_problem *problem;
    size_t variety; /* picks the format, so that one input need not pay for all */
} subject;

/* A failure must be one that input can cause, and must say why. */
static bool succeeds(const subject *s, mddim_status status)
{
    require(status != MDDIM_SYSTEM_ERROR && status != MDDIM_NOT_PROVED);
    require(status == MDDIM_OK || mddim_context_message(s->ctx)[0] != '\0');
    return status == MDDIM_OK;
}

/* Leaves `ball` indeterminate where there is no value. */
static void get_value(arb_t ball, const subject *s, mddim_series *series, slong report,
                      mddim_summation summation)
{
    mddim_number *value = NULL;
    arb_indeterminate(ball);
    if (succeeds(s, mddim_series_value(&value, series, report, ORDER, summation, s->ctx)))
        mddim_number_get_arb(ball, value);
    else
        require(value == NULL);
    mddim_number_free(value);
}

static void try_residuals(const subject *s, mddim_series *series)
{
    arb_t residual;
    arb_init(residual);
    for (int part = MDDIM_EQUATIONS; part <= MDDIM_CONDITIONS; part++) {
        char *method = NULL;
        if (succeeds(s, mddim_series_residual(residual, &method, series, (mddim_residual_part)part,
                                              ORDER, s->ctx)))
            require(!arb_is_negative(residual));
        flint_free(method);
    }
    arb_clear(residual);
}

static void try_left_end(const subject *s, mddim_series *series)
{
    const problem_variable *v = s->problem->variables;
    char *x = expr_to_string(v[0].low);
    char *y = s->problem->variable_count == 2 ? expr_to_string(v[1].low) : NULL;
    char *point = y != NULL ? string_printf("%s, %s", x, y) : string_copy(x);
    mddim_number *value = NULL;
    succeeds(s, mddim_series_evaluate(&value, series, 0, 1, point, s->ctx));
    mddim_number_free(value);
    flint_free(point);
    flint_free(y);
    flint_free(x);
}

static void try_export(const subject *s, mddim_series *series)
{
    static const char *const formats[] = {"text",   "latex", "mathematica", "maple", "sympy",
                                          "maxima", "gp",    "c",           "csv",   "json"};
    const char *format = formats[s->variety % (sizeof formats / sizeof *formats)];
    char *exported = NULL;
    bool done = succeeds(s, mddim_series_export(&exported, series, format, s->ctx));
    require(done == (exported != NULL && exported[0] != '\0'));
    flint_free(exported);
}

static void use_series(arb_ptr values, const subject *s, mddim_series *series)
{
    get_value(values, s, series, 0, MDDIM_PADE);
    for (slong i = 0; i < FLINT_MIN(s->problem->report_count, MOST_REPORTS); i++)
        get_value(values + i, s, series, i, MDDIM_PARTIAL_SUM);
    try_residuals(s, series);
    try_left_end(s, series);
    succeeds(s, mddim_series_judge(series, MDDIM_PARTIAL_SUM, s->ctx));
    try_export(s, series);
}

/* The exact series takes the method of the balls, so that both have the same partial sums. */
static void compare_with_exact(arb_srcptr balls, const subject *s, const char *choices)
{
    mddim_problem *chosen = mddim_problem_copy(s->problem);
    mddim_series *series = NULL;
    char *lines = string_copy(choices), *rest = NULL;
    for (char *key = strtok_r(lines, ":", &rest); key != NULL; key = strtok_r(NULL, ":", &rest))
        require(mddim_problem_set(chosen, key, strtok_r(NULL, "\n", &rest), s->ctx) == MDDIM_OK);
    flint_free(lines);
    if (succeeds(s, mddim_series_new_exact(&series, chosen, ORDER, DIGITS, s->ctx))) {
        arb_ptr values = _arb_vec_init(MOST_REPORTS);
        use_series(values, s, series);
        for (slong i = 0; i < MOST_REPORTS; i++)
            require(!arb_is_finite(values + i) || !arb_is_finite(balls + i) ||
                    arb_overlaps(values + i, balls + i));
        _arb_vec_clear(values, MOST_REPORTS);
    }
    mddim_series_free(series);
    mddim_problem_free(chosen);
}

static mddim_status solve(const subject *s)
{
    bool symbolic = s->problem->symbol_count > 0;
    mddim_series *series = NULL;
    mddim_status status = (symbolic ? mddim_series_new_exact
                                    : mddim_series_new)(&series, s->problem, ORDER, DIGITS, s->ctx);
    require(succeeds(s, status) == (series != NULL));
    if (series == NULL)
        return status;
    arb_ptr values = _arb_vec_init(MOST_REPORTS);
    use_series(values, s, series);
    if (!symbolic)
        compare_with_exact(values, s, mddim_series_choices(series));
    _arb_vec_clear(values, MOST_REPORTS);
    mddim_series_free(series);
    return status;
}

mddim_status fuzz_solve(const char *bytes, size_t length, mddim_context *ctx)
{
    mddim_problem *problem = NULL;
    mddim_status status = mddim_problem_from_string(&problem, bytes, length, "input", ctx);
    if (status != MDDIM_OK)
        return status;
    char *setting = fuzz_setting(bytes, length);
    if (setting != NULL)
        mddim_problem_set_symbol(problem, setting, ctx);
    flint_free(setting);
    mddim_context_set_memory_limit(ctx, MEMORY_BYTES);
    status = solve(&(subject){ctx, problem, length});
    mddim_problem_free(problem);
    return status;
}

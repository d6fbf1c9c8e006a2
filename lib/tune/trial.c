#include "tune/trial.h"

#include <math.h>

enum {
    TRIAL_DIGITS = 5,
    LEVEL_PREC = 53
};

static double level_of(const arb_t residual)
{
    if (!arb_is_finite(residual))
        return INFINITY;
    if (arb_contains_zero(residual))
        return LEVEL_EXACT;
    arb_t level;
    arb_init(level);
    arb_abs(level, residual);
    arb_log_base_ui(level, level, 10, LEVEL_PREC);
    double value = arf_get_d(arb_midref(level), ARF_RND_NEAR);
    arb_clear(level);
    return isnan(value) ? INFINITY : fmax(value, LEVEL_EXACT);
}

mddim_status residual_level(double *level, mddim_series *series, slong order, mddim_context *ctx)
{
    arb_t equations, conditions;
    arb_init(equations);
    arb_init(conditions);
    mddim_status status =
        mddim_series_residual(equations, NULL, series, MDDIM_EQUATIONS, order, ctx);
    if (status == MDDIM_OK)
        status = mddim_series_residual(conditions, NULL, series, MDDIM_CONDITIONS, order, ctx);
    *level = status == MDDIM_OK ? fmax(level_of(equations), level_of(conditions)) : INFINITY;
    arb_clear(equations);
    arb_clear(conditions);
    return status;
}

slong series_width(const mddim_series *series, slong k)
{
    slong width = 0;
    for (slong i = 0; i < series_problem(series)->unknown_count; i++)
        width += mddim_series_term_length(series, i, k);
    return width;
}

mddim_status trial_series(mddim_series **series, const mddim_problem *problem, const char *lines,
                          slong order, mddim_context *ctx)
{
    text warnings = ctx->warnings;
    ctx->warnings = (text){0};
    *series = NULL;
    mddim_problem *complete = NULL;
    mddim_status status = problem_with_lines(&complete, problem, lines, ctx);
    if (status == MDDIM_OK)
        status = series_new(series, complete, lines, false, TRIAL_DIGITS, ctx);
    if (status == MDDIM_OK)
        status = mddim_series_extend(*series, order, ctx);
    if (status != MDDIM_OK) {
        mddim_series_free(*series);
        *series = NULL;
    }
    mddim_problem_free(complete);
    text_clear(&ctx->warnings);
    ctx->warnings = warnings;
    return status;
}

mddim_status trial_level(double *level, const mddim_problem *problem, const char *lines,
                         slong order, mddim_context *ctx)
{
    mddim_series *series;
    *level = INFINITY;
    mddim_status status = trial_series(&series, problem, lines, order, ctx);
    if (status == MDDIM_OK)
        status = residual_level(level, series, order, ctx);
    mddim_series_free(series);
    return status;
}

/* Series with a chosen method, their judgement, and tuning. */
#include "choose/choose.h"
#include "choose/estimate.h"
#include "proof/certify.h"
#include "proof/judge.h"
#include "study/tune.h"

static mddim_status new_series(mddim_series **series, const mddim_problem *problem,
                               series_request request, mddim_context *ctx)
{
    *series = NULL;
    mddim_status status = problem_check_stack(problem, ctx);
    return status == MDDIM_OK ? choose_series_near(series, problem, NULL, request, ctx) : status;
}

mddim_status mddim_series_new(mddim_series **series, const mddim_problem *problem, slong order,
                              slong digits, mddim_context *ctx)
{
    series_request request = {.order = order, .digits = digits, .effort = 1};
    return new_series(series, problem, request, ctx);
}

mddim_status mddim_series_new_exact(mddim_series **series, const mddim_problem *problem,
                                    slong order, slong digits, mddim_context *ctx)
{
    series_request request = {.order = order, .digits = digits, .exact = true, .effort = 1};
    return new_series(series, problem, request, ctx);
}

mddim_status mddim_series_judge(mddim_series *series, mddim_summation summation, mddim_context *ctx)
{
    mddim_status status = judge_with_proof(series, summation, ctx);
    const mddim_problem *problem = series_problem(series);
    /* In one variable a proof starts from the numerical solution, so it needs one. */
    if (status == MDDIM_DIVERGES && (series_is_checked(series) || problem->variable_count == 2) &&
        certify_covers(problem))
        context_set_message(ctx, "%s\n  - mddim certify, which needs no convergent series",
                            context_message(ctx));
    return status;
}

mddim_status mddim_series_estimate(mag_t estimate, mddim_series *series, slong report,
                                   mddim_summation summation, mddim_context *ctx)
{
    return series_estimate(estimate, series, report, summation, ctx);
}

mddim_status mddim_series_estimate_at(mag_t estimate, mddim_series *series, slong unknown,
                                      slong derivative, const char *point, mddim_context *ctx)
{
    return series_estimate_at(estimate, series, unknown, derivative, point, ctx);
}

int mddim_series_is_checked(const mddim_series *series)
{
    return series_is_checked(series);
}

mddim_status mddim_tune(char **best, mddim_problem *problem, const char *const *vary,
                        slong vary_count, slong order, mddim_context *ctx)
{
    *best = NULL;
    mddim_status status = problem_check_stack(problem, ctx);
    return status == MDDIM_OK ? tune_method(best, problem, vary, vary_count, order, ctx) : status;
}

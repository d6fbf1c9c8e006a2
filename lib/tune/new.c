/* A series from a problem that may leave out method keys, and the order. */
#include "series/series.h"
#include "tune/choose.h"

static mddim_status build(mddim_series **series, const mddim_problem *problem, slong order,
                          slong digits, bool exact, mddim_context *ctx)
{
    *series = NULL;
    char *lines = NULL;
    mddim_problem *complete = NULL;
    mddim_status status = choose_method(&lines, problem, order, ctx);
    if (status == MDDIM_OK && lines[0] != '\0')
        status = problem_with_lines(&complete, problem, lines, ctx);
    if (status == MDDIM_OK)
        status = series_new(series, complete ? complete : problem, lines, exact, digits, ctx);
    if (status == MDDIM_OK)
        status = mddim_series_extend(*series, order == MDDIM_AUTO ? 10 : order, ctx);
    if (status != MDDIM_OK) {
        mddim_series_free(*series);
        *series = NULL;
    }
    mddim_problem_free(complete);
    flint_free(lines);
    return status;
}

mddim_status mddim_series_new(mddim_series **series, const mddim_problem *problem, slong order,
                              slong digits, mddim_context *ctx)
{
    return build(series, problem, order, digits, false, ctx);
}

mddim_status mddim_series_new_exact(mddim_series **series, const mddim_problem *problem,
                                    slong order, slong digits, mddim_context *ctx)
{
    return build(series, problem, order, digits, true, ctx);
}

/* A series from a problem that may leave out method keys, and the order. */
#include <math.h>

#include "base/limits.h"
#include "tune/choose.h"
#include "tune/judge.h"
#include "tune/trial.h"

enum {
    RATIONAL_ORDER = 5, /* exact coefficients grow so fast that few terms are readable */
    SYMBOLIC_ORDER = 3,
    LEAST_HOPELESS = 20 /* a series that does not settle may still serve for Pade approximants */
};

static const slong ORDERS[] = {4, 8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100};

/* Whether more terms would be in vain: every value has its digits, or the series diverges. */
static mddim_status is_finished(bool *finished, mddim_series *series, mddim_context *ctx)
{
    *finished = true;
    for (slong i = 0; i < series_problem(series)->report_count; i++) {
        double error, size;
        mddim_status status = estimate_error(&error, &size, series, i, MDDIM_PARTIAL_SUM, ctx);
        if (status != MDDIM_OK)
            return status;
        /* A value that tends to 0 never has significant digits. */
        double scale = error >= size ? 0 : size;
        if (error == INFINITY ? mddim_series_order(series) < LEAST_HOPELESS
                              : error > scale - (double)series_digits(series)) {
            *finished = false;
            break;
        }
    }
    return MDDIM_OK;
}

static mddim_status extend_while_worthwhile(mddim_series *series, mddim_context *ctx)
{
    if (series_is_exact(series)) {
        bool is_rational = series_ring(series)->kind == RING_RATIONAL;
        return mddim_series_extend(series, is_rational ? RATIONAL_ORDER : SYMBOLIC_ORDER, ctx);
    }
    const double usual_digits = 100;
    double work = USUAL_WORK / (1 + (double)series_digits(series) / usual_digits);
    mddim_status status = MDDIM_OK;
    bool finished = false;
    for (size_t i = 0; i < sizeof ORDERS / sizeof *ORDERS && !finished && status == MDDIM_OK; i++) {
        if (i > 1 && ORDERS[i] > affordable_order(series_growth(series), work))
            break;
        status = mddim_series_extend(series, ORDERS[i], ctx);
        if (status == MDDIM_OK)
            status = is_finished(&finished, series, ctx);
    }
    return status;
}

static mddim_status check_request(slong order, slong digits, mddim_context *ctx)
{
    if (order < 0 && order != MDDIM_AUTO)
        return context_fail(ctx, MDDIM_BAD_INPUT, "the order cannot be negative");
    if (digits < 1)
        return context_fail(ctx, MDDIM_BAD_INPUT, "the number of digits must be at least 1");
    if (order > LIMIT_ORDER)
        return context_fail(ctx, MDDIM_OVER_LIMIT, "the order is past the limit of %d", LIMIT_ORDER);
    if (digits > LIMIT_DIGITS)
        return context_fail(ctx, MDDIM_OVER_LIMIT, "the number of digits is past the limit of %d",
                            LIMIT_DIGITS);
    return MDDIM_OK;
}

static mddim_status build(mddim_series **series, const mddim_problem *problem, slong order,
                          slong digits, bool exact, mddim_context *ctx)
{
    *series = NULL;
    char *lines = NULL;
    mddim_problem *complete = NULL;
    mddim_status status = check_request(order, digits, ctx);
    if (status == MDDIM_OK)
        status = choose_method(&lines, problem, order, ctx);
    if (status == MDDIM_OK && lines[0] != '\0')
        status = problem_with_lines(&complete, problem, lines, ctx);
    if (status == MDDIM_OK)
        status = series_new(series, complete ? complete : problem, lines, exact, digits, ctx);
    if (status == MDDIM_OK)
        status = order == MDDIM_AUTO ? extend_while_worthwhile(*series, ctx)
                                     : mddim_series_extend(*series, order, ctx);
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

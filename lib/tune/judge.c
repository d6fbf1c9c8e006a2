/* Whether a series settles, and how far it may still be from its limit. Judgements, not proofs. */
#include "tune/judge.h"

#include <math.h>

#include "tune/history.h"

enum {
    LEAST_JUDGED = 4, /* orders */
    LEAST_JUDGED_PADE = 8
};

static const double SAFETY = 4;        /* the factor on an extrapolated error */
static const double SLOWEST = 0.9;     /* ratio of errors over a quarter of the orders */
static const double LEVEL_NOISE = 0.05;

typedef enum {
    SETTLES,
    GROWS,
    STALLS,
    WANDERS
} verdict;

static bool is_at_rest(const value_history *values)
{
    return values->late <= values->rounding + 1;
}

static verdict judge_levels(const level_history *levels)
{
    double early = levels->half - levels->later, late = levels->later - levels->last;
    if (levels->last <= LEVEL_EXACT)
        return SETTLES;
    if (levels->last == INFINITY || (late < 0 && early + late < -LEVEL_NOISE))
        return GROWS;
    if (early + late < LEVEL_NOISE && late <= fabs(early) / 2)
        return STALLS;
    return SETTLES;
}

static verdict judge_approximants(const value_history *values)
{
    const double close = -2;
    bool settles = is_at_rest(values) || values->late < values->size + close;
    return settles && isfinite(values->size) ? SETTLES : WANDERS;
}

static mddim_status find_verdict(verdict *found, mddim_series *series, mddim_summation summation,
                                 mddim_context *ctx)
{
    level_history levels;
    mddim_status status = read_levels(&levels, series, ctx);
    *found = status == MDDIM_OK ? judge_levels(&levels) : SETTLES;
    if (summation != MDDIM_PADE || levels.last <= LEVEL_EXACT)
        return status;
    *found = SETTLES;
    for (slong i = 0; i < series_problem(series)->report_count && status == MDDIM_OK; i++) {
        value_history values;
        status = read_values(&values, series, i, summation, ctx);
        if (status == MDDIM_OK && *found == SETTLES)
            *found = judge_approximants(&values);
    }
    return status;
}

mddim_status mddim_series_judge(mddim_series *series, mddim_summation summation, mddim_context *ctx)
{
    slong order = mddim_series_order(series);
    if (order < (summation == MDDIM_PADE ? LEAST_JUDGED_PADE : LEAST_JUDGED) ||
        series_problem(series)->symbol_count > 0)
        return MDDIM_OK;
    verdict found;
    mddim_status status = find_verdict(&found, series, summation, ctx);
    if (status != MDDIM_OK || found == SETTLES)
        return status;
    return context_fail(ctx, MDDIM_DIVERGES, "the series diverges");
}

/* The rest of a geometric series whose last term, of the size `late`, is `ratio` times the one
 * before. Values that swing about their limit have it within their range. */
static double extrapolate(const value_history *values, const level_history *levels)
{
    double ratio = pow(10, (levels->last - levels->half) / 4);
    if (values->is_monotone)
        ratio = fmax(ratio, pow(10, values->late - values->early));
    ratio = fmin(isnan(ratio) ? 1 : ratio, SLOWEST);
    double late = fmax(values->late, values->early + log10(ratio));
    return late + log10(SAFETY * ratio / (1 - ratio));
}

mddim_status estimate_error(double *error, double *size, mddim_series *series, slong report,
                            mddim_summation summation, mddim_context *ctx)
{
    *error = INFINITY;
    *size = 0;
    if (mddim_series_order(series) < 2 || series_problem(series)->symbol_count > 0)
        return MDDIM_OK;
    value_history values;
    level_history levels;
    mddim_status status = read_values(&values, series, report, summation, ctx);
    if (status == MDDIM_OK)
        status = read_levels(&levels, series, ctx);
    if (status != MDDIM_OK || values.size == INFINITY)
        return status;
    *size = values.size;
    if (summation == MDDIM_PADE)
        *error = values.late + log10(SAFETY);
    else if (levels.last <= LEVEL_EXACT)
        *error = values.rounding;
    else if (judge_levels(&levels) == SETTLES)
        *error = extrapolate(&values, &levels);
    *error = fmax(*error, values.rounding);
    return MDDIM_OK;
}

mddim_status mddim_series_estimate(mag_t estimate, mddim_series *series, slong report,
                                   mddim_summation summation, mddim_context *ctx)
{
    double error, size;
    mddim_status status = estimate_error(&error, &size, series, report, summation, ctx);
    double bits = error * log2(10);
    if (error == -INFINITY) {
        mag_zero(estimate);
    } else if (fabs(bits) < (double)WORD_MAX / 2) {
        mag_set_d(estimate, exp2(bits - floor(bits)));
        mag_mul_2exp_si(estimate, estimate, (slong)floor(bits));
    } else {
        mag_inf(estimate);
    }
    return status;
}

#include "choose/order.h"

#include <math.h>

#include "choose/constants.h"
#include "choose/trend.h"

enum {
    TUNED_ORDER = 40, /* past it, the chosen c0 may not hold */
    FEW_DIGITS = 6
};

static const slong ORDERS[] = {4, 8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100};
static const double EXTRA_WORK = 4; /* the factor on the work, for values with few digits */

/* The extrapolated digits of the value that has the fewest; +inf if only rounding is left. */
static mddim_status count_digits(double *digits, mddim_series *series, const level_trend *levels,
                                 mddim_context *ctx)
{
    *digits = INFINITY;
    for (slong i = 0; i < series_problem(series)->report_count; i++) {
        value_trend values;
        mddim_status status = trend_of_value(&values, series, (quantity){.report = i}, ctx);
        if (status != MDDIM_OK)
            return status;
        /* A value that tends to 0 never has significant digits, so its places count. */
        double error = trend_error(&values, levels);
        double scale = values.late >= values.size - 1 ? fmax(values.size, 0) : values.size;
        bool is_still = values.late == -INFINITY && levels != NULL;
        if (is_still)
            error = levels->last / 2;
        if (is_still || error > values.rounding)
            *digits = fmin(*digits, error < INFINITY ? scale - error : 0);
    }
    return MDDIM_OK;
}

/* Residuals are dear, so they only confirm what the values suggest. */
static mddim_status confirmed_digits(double *digits, mddim_series *series, slong wanted,
                                     mddim_context *ctx)
{
    mddim_status status = count_digits(digits, series, NULL, ctx);
    if (status != MDDIM_OK || *digits < (double)wanted)
        return status;
    level_trend levels;
    status = trend_of_levels(&levels, series, ctx);
    if (status != MDDIM_OK || levels.last <= LEVEL_EXACT)
        return status;
    return count_digits(digits, series, &levels, ctx);
}

/* The order that should give all the digits, within the work allowed; 0 to stop. */
static slong next_order(const mddim_series *series, double digits, order_goal goal)
{
    const double usual_digits = 100, hope = 1.25; /* the first orders understate the rate */
    slong order = series_order(series), next = 0;
    double wanted = (double)goal.digits;
    bool is_slow = digits * fmax(1, 0.75 * TUNED_ORDER / (double)order) < FEW_DIGITS;
    double work = goal.work * (is_slow ? EXTRA_WORK : 1) / (1 + wanted / usual_digits);
    slong most = FLINT_MAX(affordable_order(series_growth(series), work), ORDERS[1]);
    if (digits >= wanted || (digits < 1 && order >= TUNED_ORDER))
        return 0;
    if (goal.most < WORD_MAX && order >= ORDERS[3] &&
        hope * digits * (double)FLINT_MIN(goal.most, most) < (double)order * wanted)
        return 0;
    /* The first orders say too little of the rate, and of the cost. */
    if (order < TUNED_ORDER)
        most = FLINT_MIN(most, order < ORDERS[3] ? 2 * order : TUNED_ORDER);
    for (size_t i = 0; i < sizeof ORDERS / sizeof *ORDERS && ORDERS[i] <= most; i++) {
        next = ORDERS[i] > order ? ORDERS[i] : 0;
        if (next > 0 && (double)next * digits >= (double)order * wanted)
            break;
    }
    return next <= goal.most ? next : 0;
}

static mddim_status extend_plain(slong *best, mddim_series *series, order_goal goal,
                                 mddim_context *ctx)
{
    double digits = -INFINITY;
    for (slong order = ORDERS[0]; order > 0; order = next_order(series, digits, goal)) {
        double before = digits;
        mddim_status status = series_extend(series, order, ctx);
        if (status == MDDIM_OK)
            status = confirmed_digits(&digits, series, goal.digits, ctx);
        if (status != MDDIM_OK || (order > TUNED_ORDER && digits < before))
            return status;
        *best = order;
    }
    return MDDIM_OK;
}

/* log10 of the greatest relative change that the last term made, to a sum or to a report. */
static mddim_status last_change(double *change, mddim_series *series, mddim_context *ctx)
{
    slong order = series_order(series);
    mddim_status status = MDDIM_OK;
    arb_t last, step;
    arb_init(last);
    arb_init(step);
    *change = -INFINITY;
    for (slong i = 0; i < series_problem(series)->report_count && status == MDDIM_OK; i++) {
        status = series_value_arb(last, series, i, order, MDDIM_PARTIAL_SUM, ctx);
        if (status == MDDIM_OK)
            status = series_value_arb(step, series, i, order - 1, MDDIM_PARTIAL_SUM, ctx);
        arb_sub(step, last, step, MAG_BITS);
        if (!arb_contains_zero(step) && !arb_contains_zero(last))
            *change = fmax(*change, approx_log10(step) - approx_log10(last));
    }
    arb_clear(last);
    arb_clear(step);
    return status;
}

/* The linearised mapping gains many digits a term, so the next term is far below the last. Orders
 * are even, for a diagonal Pade approximant uses only those. */
static mddim_status extend_linearised(slong *best, mddim_series *series, order_goal goal,
                                      mddim_context *ctx)
{
    const slong patience = 12; /* orders, for Newton's method from a guess of the user's */
    double change = INFINITY, before;
    mddim_status status;
    *best = 0;
    do {
        before = change;
        *best += 2;
        status = series_extend(series, *best, ctx);
        if (status == MDDIM_OK)
            status = last_change(&change, series, ctx);
    } while (status == MDDIM_OK && change > -(double)goal.digits && *best + 2 <= goal.most &&
             (change < before - 1 || (*best < patience && change > -FEW_DIGITS &&
                                      !series_problem(series)->method.guess_is_numerical)));
    return status;
}

mddim_status order_extend(slong *best, mddim_series *series, order_goal goal, mddim_context *ctx)
{
    if (series_problem(series)->method.unknowns[0].is_linearised)
        return extend_linearised(best, series, goal, ctx);
    return extend_plain(best, series, goal, ctx);
}

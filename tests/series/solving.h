/* Series of problems that give every method key, so that no default takes part. */
#ifndef MDDIM_TESTS_SERIES_SOLVING_H
#define MDDIM_TESTS_SERIES_SOLVING_H

#include "series/series.h"
#include "support/support.h"

/* Frees the problem. */
static inline mddim_series *series_of(mddim_problem *problem, slong order, bool exact, slong digits,
                                      mddim_context *ctx)
{
    mddim_series *series = NULL;
    assert_ok(series_new(&series, problem, "", NULL, exact, digits, ctx), ctx);
    assert_ok(mddim_series_extend(series, order, ctx), ctx);
    mddim_problem_free(problem);
    return series;
}

static inline void constant_of(arb_t value, const mddim_series *series, const char *expression,
                               mddim_context *ctx)
{
    mddim_number *number = NULL;
    assert_ok(mddim_problem_constant(&number, series_problem(series), expression, 4000, ctx), ctx);
    ck_assert(mddim_number_get_arb(value, number));
    mddim_number_free(number);
}

/* The first report, to within 10^-digits of a closed form. */
static inline void assert_tends_to(mddim_series *series, mddim_summation summation,
                                   const char *closed_form, slong digits, mddim_context *ctx)
{
    arb_t value, expected, allowed;
    arb_init(value);
    arb_init(expected);
    arb_init(allowed);
    assert_ok(series_value_arb(value, series, 0, mddim_series_order(series), summation, ctx), ctx);
    constant_of(expected, series, closed_form, ctx);
    arb_ui_pow_ui(allowed, 10, digits, 64);
    arb_div(allowed, expected, allowed, 64);
    arb_add_error(expected, allowed);
    if (!arb_contains(expected, value))
        ck_abort_msg("%s is not %s to %ld digits", arb_get_str(value, 30, 0), closed_form, digits);
    arb_clear(value);
    arb_clear(expected);
    arb_clear(allowed);
}

#endif

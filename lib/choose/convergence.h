/* How a series converges, as far as its own terms show: the decay of its residual, the error that
 * extrapolation suggests, and the cost of more orders. This sets the order, and it estimates the
 * error where there is no numerical solution to compare with. Every size here is kept as its
 * log10, so that differences are in digits. */
#ifndef MDDIM_CHOOSE_CONVERGENCE_H
#define MDDIM_CHOOSE_CONVERGENCE_H

#include "series/series.h"

/* The log residual of a partial sum that is the solution. */
#define ZERO_RESIDUAL (-5e5)

/* log10 of the residual's norm, the square root of series_residual; of the equations or of the
 * conditions, whichever is greater. +inf where the equations are undefined on the partial sum. */
mddim_status series_log_residual(double *log_residual, mddim_series *series, slong order,
                                 mddim_context *ctx);

/* The log residuals at half the series' order, and at its order. */
typedef struct {
    double half;
    double last;
} residual_decay;

mddim_status measure_decay(residual_decay *decay, mddim_series *series, mddim_context *ctx);

/* A report; or, if `point` is not NULL, that result of series_parse_point. */
typedef struct {
    slong report;
    mddim_summation summation;
    const expr *point;
} quantity;

mddim_status quantity_value(arb_t value, mddim_series *series, quantity q, slong order,
                            mddim_context *ctx);

/* How much a quantity varies over the later half of the orders. A size of 0 is -inf. */
typedef struct {
    double size;        /* of the last value; +inf if that is undefined */
    double rounding;    /* its radius */
    double early_range; /* of the values over the third quarter of the orders */
    double late_range;  /* and over the last quarter */
    bool is_monotone;
} value_variation;

mddim_status measure_variation(value_variation *values, mddim_series *series, quantity q,
                               mddim_context *ctx);
/* log10 of the error, by summing the remaining changes as a geometric series; +inf if a value is
 * undefined. `decay` may be NULL, to spare the cost of residuals; the result is then less cautious.
 */
double extrapolated_error(const value_variation *values, const residual_decay *decay);

/* The term of this order has `length` base functions, and the length grows as order^power. */
typedef struct {
    slong order;
    double length;
    double power;
} term_growth;

term_growth series_growth(const mddim_series *series);
/* The highest order whose work, taken as order^2 * length, is within `work`. A count, unlike a
 * clock, gives the same choices on every machine. */
slong affordable_order(term_growth g, double work);

typedef struct {
    double log_residual; /* +inf if the run fails */
    double rate;         /* digits that the residual gains an order, over the later half */
    term_growth growth;
} run_summary;

/* Runs a problem that has every method key and no symbols, at low precision, and passes on no
 * warnings. The rate and the growth are 0 unless `wants_rate`. */
mddim_status short_run(run_summary *result, const mddim_problem *problem, slong order,
                       bool wants_rate, mddim_context *ctx);

#endif

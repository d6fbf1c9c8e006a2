/* Between doubles and short exact constants, which keep chosen lines readable and exact series
 * small. */
#ifndef MDDIM_CHOOSE_CONSTANTS_H
#define MDDIM_CHOOSE_CONSTANTS_H

#include "expr/expr.h"

/* The midpoint; NaN if the ball is not finite. */
double approx_double(const arb_t x);
/* log10 of the greatest size in a ball: -inf for 0, and +inf if the ball is not finite. */
double approx_log10(const arb_t x);
double approx_log10_mag(const mag_t x);

/* A short fraction within `tolerance` * |x| of x; 0 if x is not finite. */
const expr *rounded_expr(expr_pool *pool, double x, double tolerance);
double rounded_double(double x, double tolerance);
/* x as a small fraction, perhaps times pi or under a square root; NULL if it is none of these. */
const expr *recognised_expr(expr_pool *pool, double x);
/* recognised_expr, or else rounded_expr. */
const expr *short_expr(expr_pool *pool, double x, double tolerance);
/* A constant in its recognised form, if it has one. */
const expr *simplified_expr(expr_pool *pool, const expr *constant);

/* These avoid "+ -", "1*" and "^0" in what is printed. */
const expr *add_multiple(expr_pool *pool, const expr *sum, const expr *weight, const expr *term);
const expr *multiple_expr(expr_pool *pool, const expr *e, slong numerator, slong denominator);
const expr *integer_power(expr_pool *pool, const expr *base, slong power);

#endif

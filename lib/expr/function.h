/* The table of elementary functions. A new one needs a name at the end of this list, and a row
 * in function.c. */
#ifndef MDDIM_EXPR_FUNCTION_H
#define MDDIM_EXPR_FUNCTION_H

#include <stdbool.h>

#include "base/flint.h"

typedef enum {
    FUNCTION_EXP,
    FUNCTION_LOG,
    FUNCTION_SQRT,
    FUNCTION_SIN,
    FUNCTION_COS,
    FUNCTION_SINH,
    FUNCTION_COSH,
    FUNCTION_TANH,
    FUNCTION_ATAN,
    FUNCTION_ASIN,
    FUNCTION_ACOS,
    FUNCTION_ERF,
    FUNCTION_ERFC,
    FUNCTION_ABS, /* defined on a ball only where that keeps one sign */
    FUNCTION_COUNT
} function_kind;

typedef enum {
    SPELLING_PLAIN, /* problem files, and most other systems */
    SPELLING_C,     /* for long double */
    SPELLING_MAPLE,
    SPELLING_MATHEMATICA,
    SPELLING_LATEX,
    SPELLING_COUNT
} function_spelling;

const char *function_name(function_kind function);
const char *function_name_in(function_kind function, function_spelling spelling);
/* 1 for an even function, -1 for an odd one, and 0 for neither. */
int function_parity_sign(function_kind function);
/* Whether the function is analytic at every real number. */
bool function_is_total(function_kind function);
/* Whether it is certainly analytic at every point of the ball. */
bool function_is_analytic(function_kind function, const arb_t x);

/* Sets the value, which may alias x, and returns true if it is rational. */
bool function_fmpq(fmpq_t value, function_kind function, const fmpq_t x);
double function_double(function_kind function, double x);
/* Not finite if the ball leaves the function's domain. */
void function_arb(arb_t value, function_kind function, const arb_t x, slong prec);
/* With `analytic`, not finite if the box touches a branch cut, as acb_calc_integrate needs. */
void function_acb(acb_t value, function_kind function, const acb_t z, bool analytic, slong prec);
/* The first `length` Taylor coefficients of the function of a series, which must not alias them.
 * The function must be analytic at a[0]. */
void function_arb_series(arb_ptr series, function_kind function, arb_srcptr a, slong length,
                         slong prec);

#endif

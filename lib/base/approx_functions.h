/* Functions of the variable, one for each unknown, with values of the eigenvalues. In this form a
 * numerical solution, partial sums, guess lines or an enclosure start Newton's method or are
 * interpolated. No bound rests on it: a proof takes a function only as a ball_function. */
#ifndef MDDIM_BASE_APPROX_FUNCTIONS_H
#define MDDIM_BASE_APPROX_FUNCTIONS_H

#include "base/flint.h"

/* It only points to `data`, which must outlast it. A value that is undefined is not finite. */
typedef struct {
    /* A derivative of an unknown. At an infinite x this is its limit, if that is known. */
    double (*at)(const void *data, slong unknown, slong derivative, double x);
    double (*eigenvalue)(const void *data, slong index); /* NULL if they are not known */
    const void *data;
} approx_functions;

#endif

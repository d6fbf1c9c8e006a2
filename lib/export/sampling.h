/* Values of a sum of terms at points, and how much its coefficients cancel. These are estimates
 * from samples, for choosing a form and for warnings; nothing here is a bound. */
#ifndef MDDIM_EXPORT_SAMPLING_H
#define MDDIM_EXPORT_SAMPLING_H

#include "series/series.h"

typedef struct {
    ball_function f;
    slong prec;
    /* The domain. A half-line ends where the base functions have done most of their changing. */
    double low[2];
    double high[2];
    bool is_half_line;
    slong y_low; /* the range of the powers of y */
    slong y_high;

    bool is_finite;     /* at all samples; if not, what follows means nothing */
    double log_size;    /* to base 2, of the largest value on the domain above */
    double lost_digits; /* to cancellation, in a plain sum */
    double good_bits;   /* from the largest value down to the largest radius */
} sampler;

/* For the sum of terms first..last. The series must have no free symbols. */
void sampler_init(sampler *s, const mddim_series *series, slong unknown, slong first, slong last);
void sampler_clear(sampler *s);

/* The summands at x, without their powers of y. */
void sampler_summands(arb_ptr summands, const sampler *s, const arb_t x);
/* The values at x and each y. */
void sampler_values(arb_ptr values, const sampler *s, const arb_t x, arb_srcptr ys, slong y_count);
/* The zeros of the Chebyshev polynomial of degree `count`, moved to [low, high]; falling. */
void chebyshev_nodes(arb_ptr nodes, slong count, double low, double high, slong prec);

#endif

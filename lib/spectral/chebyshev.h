/* Chebyshev sums: their transform, and their values.
 *
 * The transform goes between the coefficients of a sum P = c_0 T_0 + c_1 T_1 + ... and its values
 * at the N Chebyshev points of the first kind, s_j = cos(pi (2 j + 1)/(2 N)),  0 <= j < N, which
 * are the zeros of T_N. They fall, and none is an end, where an equation may be singular. */
#ifndef MDDIM_SPECTRAL_CHEBYSHEV_H
#define MDDIM_SPECTRAL_CHEBYSHEV_H

#include "base/flint.h"

typedef struct {
    slong count; /* N */
    slong prec;
    arb_ptr cosines; /* of pi i/(2 N) for i < 4 N: T_n(s_j) is entry n (2 j + 1) */
    double *approx_cosines;
} chebyshev_points;

void chebyshev_points_init(chebyshev_points *p, slong count, slong prec);
void chebyshev_points_clear(chebyshev_points *p);

static inline arb_srcptr chebyshev_point(const chebyshev_points *p, slong j)
{
    return p->cosines + 2 * j + 1;
}

/* T_n(s_j) */
static inline double chebyshev_approx_value(const chebyshev_points *p, slong n, slong j)
{
    return p->approx_cosines[n * (2 * j + 1) % (4 * p->count)];
}

/* Replaces N values v_j, `stride` apart, by the coefficients of the polynomial that takes them:
 *     c_n = (2/N) times the sum of v_j cos(pi n (2 j + 1)/(2 N)),  and half that for n = 0.
 * This is the discrete cosine transform of type II. */
void chebyshev_transform(arb_ptr values, slong stride, const chebyshev_points *p);
/* The same in doubles, with no bound on the error. */
void chebyshev_approx_transform(double *values, const chebyshev_points *p);
/* The inverse, of type III, for `sum_count` sums of `length` coefficients each. Entry
 * j sum_count + k of the result, which the caller clears, is sum k at s_j. */
arb_ptr chebyshev_inverse_transform(arb_srcptr c, slong sum_count, slong length,
                                    const chebyshev_points *p);

/* Where to cut a sum: the least length, of 1 or more, past which every |c_n| is at most
 * `threshold`. */
slong chebyshev_cut(const double *c, slong count, double threshold);

/* Sums P(s) of c_n T_n(s), n < count, at any s. These are enclosures. */

/* T_0(s) to T_(count-1)(s). Radii grow like n^2, and not geometrically. */
void chebyshev_values(arb_ptr values, const arb_t s, slong count, slong prec);
/* Row k of the result, of `count` entries, holds the coefficients of P^(k)/k!. The caller clears
 * its length * count entries. */
arb_ptr chebyshev_derivatives(arb_srcptr c, slong count, slong length, slong prec);
/* The first `length` Taylor coefficients of P(s(h)) at h = 0, from as many of s. They may be wide.
 */
void chebyshev_compose(arb_ptr series, arb_srcptr c, slong count, arb_srcptr s, slong length,
                       slong prec);
/* P at each point of a complex box. */
void chebyshev_acb(acb_t value, arb_srcptr c, slong count, const acb_t s, slong prec);

#endif

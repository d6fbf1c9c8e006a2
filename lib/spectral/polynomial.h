/* Sums P(s) of c_n T_n(s), n < count, in ball arithmetic. */
#ifndef MDDIM_SPECTRAL_POLYNOMIAL_H
#define MDDIM_SPECTRAL_POLYNOMIAL_H

#include "base/flint.h"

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

/* Many sums of products at once. Each sum goes through one arb_dot, which rounds once, and spends
 * no time on the bits that lie below the radii. */
#ifndef MDDIM_RING_BALL_LINEAR_H
#define MDDIM_RING_BALL_LINEAR_H

#include "base/flint.h"

typedef struct {
    arb_srcptr x;
    arb_srcptr weight; /* NULL for 1 */
    slong multiplier;
    slong earlier; /* the number of the term before it in its sum; terms count from 1 */
} linear_term;

typedef struct {
    slong length;
    slong *last; /* for each sum the number of its last term, or 0 */
    linear_term *terms;
    slong count;
} linear_sums;

void linear_sums_init(linear_sums *sums, slong length, slong most_terms);
/* Sets out[0..length), which start as zeros, and clears the sums. A mere copy is not rounded. */
void linear_sums_finish(arb_ptr out, linear_sums *sums, slong prec);

/* The balls must live until the sums are finished. */
static inline void linear_sums_add(linear_sums *sums, slong to, const arb_t x, const arb_t weight,
                                   slong multiplier)
{
    if (multiplier == 0 || arb_is_zero(x) || (weight != NULL && arb_is_zero(weight)))
        return;
    if (weight != NULL && arb_is_one(weight))
        weight = NULL;
    sums->terms[++sums->count] = (linear_term){x, weight, multiplier, sums->last[to]};
    sums->last[to] = sums->count;
}

#endif

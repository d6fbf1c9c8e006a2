/* The radius of each coefficient of a Cauchy sum, and the range of bits that its midpoint can have
 * (docs/theory/fast-products.md, steps 2 and 5). */
#ifndef MDDIM_RING_CAUCHY_BOUNDS_H
#define MDDIM_RING_CAUCHY_BOUNDS_H

#include "ring/cauchy/cache.h"

/* One entry for each point of the sum's lattice. */
typedef struct {
    mag_ptr radii;
    slong *powers;   /* the midpoint is an integer times R^power */
    bool *is_loose;  /* the radius holds, but may be far larger than it need be */
    slong bits;      /* all those integers are below 2^bits in magnitude */
    slong max_power; /* the largest power in magnitude */
} sum_bounds;

/* For the sum of order k, on the dense lattice `indices`. False if more than a few radii are loose;
 * the bounds must be cleared all the same. */
bool sum_bounds_init(sum_bounds *bounds, const lattice *indices, const transform_cache *a,
                     const transform_cache *b, slong k, const kernel *loops);
void sum_bounds_clear(sum_bounds *bounds);

#endif

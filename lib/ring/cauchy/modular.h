/* A Cauchy sum of midpoints modulo one group of primes (docs/theory/fast-products.md, step 3). */
#ifndef MDDIM_RING_CAUCHY_MODULAR_H
#define MDDIM_RING_CAUCHY_MODULAR_H

#include "ring/cauchy/crt.h"

enum {
    TERMS_AT_ONCE = 96, /* of the first factor, in one step of a pass */
    /* The most terms of one factor whose values an uncached group holds at any time. */
    UNCACHED_TERMS = TERMS_AT_ONCE + 3 * ORDERS_AT_ONCE
};

typedef struct {
    const sequence *terms;
    transform_cache *cache;
} factor;

typedef struct {
    factor a;
    factor b;
    slong k;
    lattice indices; /* of the sum; dense */
    lookahead *ahead;
    prime_group *groups;
    slong group_count;
    slong root_count;
    slong cached_groups; /* the others keep only the first and last terms' values */
    const kernel *loops;
    const sum_bounds *bounds;
    const crt *tables;
    residues *result; /* as crt_balls takes it */
} modular_job;

/* Sets the result, for all the groups. */
void modular_sum(modular_job *job);

#endif

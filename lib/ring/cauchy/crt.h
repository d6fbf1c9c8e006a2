/* From residues back to balls, by the Chinese remainder theorem
 * (docs/theory/fast-products.md, step 4). M is the product of the primes in use. */
#ifndef MDDIM_RING_CAUCHY_CRT_H
#define MDDIM_RING_CAUCHY_CRT_H

#include "ring/cauchy/bounds.h"

typedef struct {
    slong group_count;
    residues *weights; /* 1 / (M / p) modulo each prime p */
    /* Group g has a row for each p, with digits 8g to 8g + 7 of M / p. The very last digit, which
     * would be zero, is floor(2^103 / p) instead. */
    residues *cofactors;
    mp_ptr product; /* M */
    slong limbs;
} crt;

/* So that M is above 2^(bits + 2). */
slong crt_groups_for(slong bits);
void crt_init(crt *c, const prime_group *groups, slong group_count);
void crt_clear(crt *c);
/* Sets `count` balls. Group n has the weighted residues of their integers at x[n count + i]. */
void crt_balls(arb_ptr balls, slong count, const residues *x, const sum_bounds *bounds,
               const crt *c, const kernel *k, slong prec);

#endif

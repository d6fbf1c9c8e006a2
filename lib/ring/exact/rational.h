/* What the files of the rational ring share, and what the symbolic ring takes from them. */
#ifndef MDDIM_RING_EXACT_RATIONAL_H
#define MDDIM_RING_EXACT_RATIONAL_H

#include "ring/ring.h"

bool rational_cauchy(struct poly *out, struct sequence *a, struct sequence *b, slong k, ring *r);
void rational_cache_free(void *cache, ring *r);

/* Widens the denominator of `sum` to a multiple of `den`, and sets `factor` to their ratio. */
void rational_widen(fmpq_poly_t sum, fmpz_t factor, const fmpz_t den);
/* Brings p to FLINT's canonical form. */
void rational_cancel(fmpq_poly_t p);

/* The ring's `pow` on plain rationals. */
ring_status rational_pow(fmpq_t x, const fmpq_t a, const fmpq_t b);
/* Writes sin(pi a) as sin(pi angle) with 0 <= angle <= 1/2, times the sign that it returns. */
int rational_fold_angle(fmpq_t angle, const fmpq_t a);

#endif

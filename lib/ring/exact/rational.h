/* The vector methods of the rational ring. */
#ifndef MDDIM_RING_EXACT_RATIONAL_H
#define MDDIM_RING_EXACT_RATIONAL_H

#include "ring/ring.h"

void rational_vector_init(vector *v, ring *r);
void rational_vector_clear(vector *v, ring *r);
void rational_vector_set_scalars(vector *v, const scalar *entries, slong length, ring *r);
void rational_vector_get(scalar *x, const vector *v, slong i, ring *r);
bool rational_vector_is_blank(const vector *v, slong i, ring *r);
size_t rational_vector_bytes(const vector *v, ring *r);
void rational_vector_combine(vector *out, slong length, const vector_part *parts, slong count,
                             ring *r);
void rational_vector_transform(vector *out, slong length, const vector *in,
                               const vector_entry *entries, slong count, ring *r);
void rational_vector_products(vector *out, slong length, const vector_product *products,
                              slong count, ring *r);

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

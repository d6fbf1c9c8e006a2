/* The ball ring's methods on vectors; see ring_methods. */
#ifndef MDDIM_RING_BALL_VECTOR_H
#define MDDIM_RING_BALL_VECTOR_H

#include "ring/ring.h"

enum {
    /* A product with a factor of no more coefficients than this is done by the definition. */
    FEW_COEFFICIENTS = 8
};

void ball_vector_init(vector *v, ring *r);
void ball_vector_clear(vector *v, ring *r);
void ball_vector_set_scalars(vector *v, const scalar *entries, slong length, ring *r);
void ball_vector_get(scalar *x, const vector *v, slong i, ring *r);
bool ball_vector_is_blank(const vector *v, slong i, ring *r);
size_t ball_vector_bytes(const vector *v, ring *r);
void ball_vector_combine(vector *out, slong length, const vector_part *parts, slong count, ring *r);
void ball_vector_transform(vector *out, slong length, const vector *in, const vector_entry *entries,
                           slong count, ring *r);
void ball_vector_products(vector *out, slong length, const vector_product *products, slong count,
                          ring *r);

#endif

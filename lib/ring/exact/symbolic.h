/* The vector methods of the symbolic ring, and its values as formulas. */
#ifndef MDDIM_RING_EXACT_SYMBOLIC_H
#define MDDIM_RING_EXACT_SYMBOLIC_H

#include "ring/exact/notation.h"
#include "ring/ring.h"

void symbolic_vector_init(vector *v, ring *r);
void symbolic_vector_clear(vector *v, ring *r);
void symbolic_vector_set_scalars(vector *v, const scalar *entries, slong length, ring *r);
void symbolic_vector_get(scalar *x, const vector *v, slong i, ring *r);
bool symbolic_vector_is_blank(const vector *v, slong i, ring *r);
size_t symbolic_vector_bytes(const vector *v, ring *r);
void symbolic_vector_combine(vector *out, slong length, const vector_part *parts, slong count,
                             ring *r);
void symbolic_vector_transform(vector *out, slong length, const vector *in,
                               const vector_entry *entries, slong count, ring *r);
void symbolic_vector_products(vector *out, slong length, const vector_product *products,
                              slong count, ring *r);

/* Adds to `where` what the labels in the result stand for. */
notation *symbolic_notation(const scalar *a, definitions *where, ring *r);

#endif

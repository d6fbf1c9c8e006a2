/* The blend of the four edges of a rectangle: the function that is linear across each pair of
 * opposite edges, less the bilinear one through the corners. It takes any boundary values. */
#ifndef MDDIM_BASIS_ELEMENTARY_BLEND_H
#define MDDIM_BASIS_ELEMENTARY_BLEND_H

#include "basis/elementary/site.h"

typedef struct {
    site ends[2][2];
    bool is_symmetric[2]; /* about the zero of its generator: a power then keeps its parity */
    linear_map along[2];
    linear_map map;
    linear_map complement;
} blend;

/* b must stay where it is. The caller clears it even if this fails. */
ring_status blend_init(blend *b, basis *functions);
void blend_clear(blend *b);
/* f less the blend of its edges, which is zero on the boundary. p may be f. */
ring_status blend_remove(poly *p, blend *b, const poly *f);
/* The blend of the edges of f. p may be f. */
ring_status blend_of(poly *p, blend *b, const poly *f);
/* Whether the base function is its own blend. */
bool blend_holds(const base_function *base);

#endif

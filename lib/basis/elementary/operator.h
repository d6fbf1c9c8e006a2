/* The inverse of a linear operator with constant coefficients, on base functions. */
#ifndef MDDIM_BASIS_ELEMENTARY_OPERATOR_H
#define MDDIM_BASIS_ELEMENTARY_OPERATOR_H

#include "basis/linear_map.h"

typedef struct {
    basis *basis;
    slong order;
    scalar *coefficients; /* of the derivatives 0..order */
    scalar *exact_coefficients;
} linear_operator;

/* The caller clears op even if this fails. */
ring_status operator_init(linear_operator *op, const expr *const *coefficients, slong order,
                          basis *b);
void operator_clear(linear_operator *op);
/* Adds to `image` a solution g of op[g] = base that has no part in the operator's kernel.
 * RING_OUTSIDE if there is none in the basis. */
ring_status operator_invert(term_list *image, bool *is_resonant, const linear_operator *op,
                            const base_function *base);

#endif

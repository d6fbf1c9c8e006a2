/* Known functions, and functions of functions, as finite sums of base functions.
 * Each gives RING_OUTSIDE if there is no such sum. Results may alias arguments. */
#ifndef MDDIM_BASIS_EXPAND_H
#define MDDIM_BASIS_EXPAND_H

#include "basis/basis.h"

ring_status basis_variable(poly *p, slong variable, basis *b);
ring_status basis_function_of(poly *p, function_kind function, const poly *f, basis *b);
ring_status basis_pow_si(poly *p, const poly *f, slong exponent, basis *b);
ring_status basis_pow(poly *p, const poly *f, const scalar *exponent, basis *b);

/* An expression in the variables and constants. It is expanded exactly, so that terms which
 * cancel leave no trace. On failure `culprit` is the part of e that failed. */
ring_status basis_expand(poly *p, const expr **culprit, const expr *e, basis *b);

#endif

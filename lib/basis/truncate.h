/* Functions cut to their simplest base functions: see "Truncation" in docs/theory/method.md. */
#ifndef MDDIM_BASIS_TRUNCATE_H
#define MDDIM_BASIS_TRUNCATE_H

#include "basis/basis.h"

/* Drops the least simple terms of p, until it and the `reserved` functions together hold no more
 * base functions than the basis' truncation. Those of `reserved` are never dropped. */
void basis_truncate(poly *p, const poly *const *reserved, slong reserved_count, basis *b);
/* Removes the term of p that has the one base function of f, if f has just one. For balls. */
void basis_remove_term(poly *p, const poly *f, basis *b);

bool basis_can_project(const basis *b);
/* A function of f, or f^exponent for FUNCTION_COUNT, approximated by as many base functions as the
 * truncation allows. RING_OUTSIDE if the family finds none, or unless basis_can_project. */
ring_status basis_project(poly *p, function_kind function, const scalar *exponent, const poly *f,
                          basis *b);

#endif

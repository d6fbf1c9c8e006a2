/* Exact identities, which no ball can show: Lemma 1 of docs/theory/proofs-ends.md. */
#ifndef MDDIM_PROOF_CHECK_IDENTITY_H
#define MDDIM_PROOF_CHECK_IDENTITY_H

#include "expr/expr.h"

/* True only if e is zero wherever it is defined, for all values of its leaves. */
bool is_identically_zero(const expr *e);
/* The rational number that e is wherever it is defined, if multiplying out shows one; or else e. */
const expr *as_rational(expr_pool *pool, const expr *e);

#endif

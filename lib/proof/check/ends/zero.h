/* Exact zeros, which no ball can show: Lemma 1 of docs/theory/proofs-ends.md. */
#ifndef MDDIM_PROOF_CHECK_ENDS_ZERO_H
#define MDDIM_PROOF_CHECK_ENDS_ZERO_H

#include "expr/expr.h"

/* True only if e is zero wherever it is defined, for all values of its leaves. */
bool is_identically_zero(const expr *e);

#endif

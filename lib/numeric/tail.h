/* The tail of an eigenfunction on an infinite domain. If two solutions of the far field both decay,
 * the eigenvalue depends on a tail too faint for doubles, and eigenvalues of the cut domain, which
 * crowd into the continuous spectrum, can seem to have converged. */
#ifndef MDDIM_NUMERIC_TAIL_H
#define MDDIM_NUMERIC_TAIL_H

#include "numeric/mesh.h"

/* Moves the cuts of an eigenvalue problem in to where the tail is still above rounding errors. */
void tail_trim(piecewise *s);
/* Whether an eigenvalue moves from one cut to a further one, long after the functions have settled.
 * This and the next note the cause in e. */
bool tail_moves_eigenvalue(const piecewise *s, const piecewise *longer, effort *e);
/* Whether the eigenvalues of a converged solution are also those of its trimmed domain. */
bool tail_confirms_eigenvalue(const piecewise *s, effort *e);

#endif

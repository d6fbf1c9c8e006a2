/* Inverse iteration. For A(lambda) u = 0 with a normalisation, a Newton step from lambda = shift
 * gives a multiple of A(shift)^-1 A'(shift) u. So steps that each begin by putting the eigenvalue
 * back to the shift lead to the mode that is nearest to it. Unknowns that do not depend on the
 * eigenvalue, such as a base flow, just take Newton's steps. */
#ifndef MDDIM_NUMERIC_INVERSE_ITERATION_H
#define MDDIM_NUMERIC_INVERSE_ITERATION_H

#include "numeric/mesh.h"

/* Turns s into a start for Newton's method, on a mesh that resolves it; false if a step fails. */
bool inverse_iteration(piecewise *s, slong eigenvalue, double shift, effort *e);

#endif

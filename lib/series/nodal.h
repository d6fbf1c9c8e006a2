/* A series on a truncated Chebyshev basis, at the nodes of the collocation engine. A term of the
 * series is an array of polynomials over balls: the unknowns, and then the eigenvalues. */
#ifndef MDDIM_SERIES_NODAL_H
#define MDDIM_SERIES_NODAL_H

#include "collocation/collocation.h"
#include "numeric/numeric.h"
#include "series/workspace.h"

/* The expression as it is evaluated at the nodes. From a numerical guess, a fractional power a^p is
 * continued as a |a|^(p - 1): a solution that tends to 0 may be just below it at the far nodes. */
const expr *nodal_form(expr_pool *pool, const expr *e, const mddim_problem *problem);

/* Between a term of the series and one of the engine, whose base functions must hold it. The array
 * is zero on entry to the first. */
void nodal_from_term(arb_ptr coefficients, const poly *term, const collocation *c, ring *r);
void nodal_to_term(poly *term, arb_srcptr coefficients, const collocation *c, ring *r);

/* Fejer's sum for an EXPR_INTEGRAL of these functions. False if it is undefined, or seems to be
 * infinite. The axes start from {0}, and the caller keeps them for the next time. */
bool nodal_integral(arb_t value, const expr *integral, const poly *functions, grid_axis axes[2],
                    workspace *w);

/* Interpolates the solution in doubles, or the problem's guess lines if that is NULL. It also sets
 * the growth of each unknown. */
mddim_status nodal_guess(poly *guess, collocation *c, const numeric_solution *solution,
                         workspace *w, mddim_context *ctx);

#endif

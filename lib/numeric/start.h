/* First guesses for Newton's method. The caller clears them. */
#ifndef MDDIM_NUMERIC_START_H
#define MDDIM_NUMERIC_START_H

#include "numeric/mesh.h"
#include "numeric/numeric.h"

/* A length at which to cut an infinite domain first: short enough for the highest derivatives to
 * matter everywhere. */
double start_length(const model *m);

/* The polynomials of least degree that meet the conditions, with the eigenvalues that fit best. */
piecewise start_polynomial(const model *m, double length);
/* The same after adding wave number `wave` = 0, 1, ..., at `amplitude` times the polynomial start's
 * size. With eigenvalues, the conditions may change the amplitude. False if the wave adds nothing.
 */
bool start_wave(piecewise *s, const model *m, double length, slong wave, double amplitude);
/* Given functions, cut where they have settled. */
piecewise start_given(const model *m, const approx_functions *start);
/* Multiples of the functions and of the eigenvalues of another spline. */
piecewise start_scaled(const piecewise *original, double functions, double eigenvalues);
/* A solution of the same problem with other params, stretched to this domain. */
piecewise start_from_neighbour(const model *m, const piecewise *neighbour);

bool start_has_guess(const model *m);
/* The guess lines as they stand. What they leave out is chosen as in a polynomial start. */
piecewise start_guessed(const model *m);

/* Small corrections make a first guess consistent. */

/* Sets the integrals and the point values from the unknowns. */
void fit_complete(piecewise *s);
/* Meets the conditions, if it can, with the first of these that suffice: multiples of `shape`,
 * which may be NULL, and powers of x in the unknowns that are not fixed. `is_fixed` has an entry
 * for each unknown and then each eigenvalue, or is NULL. */
void fit_conditions(piecewise *s, const piecewise *shape, const bool *is_fixed);
/* Chooses the eigenvalues that are not fixed, to make the residual of the equations least. */
void fit_eigenvalues(piecewise *s, const bool *is_fixed);

#endif

/* First guesses for Newton's method. */
#ifndef MDDIM_NUMERIC_START_H
#define MDDIM_NUMERIC_START_H

#include "numeric/mesh.h"
#include "numeric/numeric.h"

/* A length at which to cut an infinite domain first: short enough for the highest derivatives to
 * matter everywhere. */
double start_length(const model *m);

/* The polynomials of least degree that meet the conditions, with the eigenvalues that fit best. */
void start_plain(piecewise *s, const model *m, double length);
/* The same after adding wave number `wave` = 0, 1, ..., at `amplitude` times the plain start's
 * size. With eigenvalues, the conditions may change the amplitude. False if the wave adds nothing.
 */
bool start_wave(piecewise *s, const model *m, double length, slong wave, double amplitude);
/* Given functions, cut where they have settled. */
void start_given(piecewise *s, const model *m, const approx_functions *start);
/* Multiples of the functions and of the eigenvalues of another spline. */
void start_scaled(piecewise *s, const piecewise *original, double functions, double eigenvalues);
/* A solution of the same problem with other params, stretched to this domain. */
void start_beside(piecewise *s, const model *m, const piecewise *neighbour);

bool start_has_guess(const model *m);
/* The guess lines as they stand. What they leave out is chosen as in a plain start. */
void start_guessed(piecewise *s, const model *m);
/* The derivative in which a function is compared with its guess: the one that the conditions at
 * infinity hold, since a lower one may grow. */
slong start_compared_derivative(const model *m, slong function);
/* How far a solution is from the guess lines, of which `guess` is start_guessed: a root mean square
 * relative to the sizes. */
double start_distance(const piecewise *guess, const piecewise *s);

#endif

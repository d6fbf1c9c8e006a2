/* Solutions compared by samples of their shapes, to tell which of several is meant. */
#ifndef MDDIM_NUMERIC_SHAPE_H
#define MDDIM_NUMERIC_SHAPE_H

#include "numeric/piecewise.h"

bool shape_is_constant(const piecewise *s);
/* How often the unknowns change sign. */
slong shape_crossings(const piecewise *s);
/* The order without a guess. Negative if a comes first: one that is not constant, then the one with
 * fewer changes of sign, then the one with the smaller eigenvalues, or else nearer to the
 * polynomial start or to its limits at infinity, and then the positive one. Zero if none of this
 * tells them apart. */
int shape_compare(const piecewise *a, const piecewise *b);

/* Below, `guess` is from start_guessed, and only what has a guess line counts. */

/* A root mean square, relative to the sizes. */
double shape_distance_to_guess(const piecewise *guess, const piecewise *s);
/* The sine of the largest angle between an unknown and its guess. */
double shape_angle_to_guess(const piecewise *guess, const piecewise *s);
/* Whether the unknowns are shaped like their guesses, whatever their sizes and signs. */
bool shape_is_as_guessed(const piecewise *guess, const piecewise *s);

#endif

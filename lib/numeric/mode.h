/* Which mode of an eigenvalue problem the guess lines select. `guess` is from start_guessed. */
#ifndef MDDIM_NUMERIC_MODE_H
#define MDDIM_NUMERIC_MODE_H

#include "numeric/numeric.h"
#include "numeric/search.h"

/* Whether the unknowns that have guesses are shaped like them, whatever their sizes and signs. */
bool mode_has_guessed_shape(const piecewise *guess, const piecewise *s);

/* Replaces a solution, which may be NULL, by the mode with the guessed shape, or else by the one
 * with the nearest eigenvalue. If the shape overrules the guess of an eigenvalue, this gives the
 * mode that it overrules, which the caller frees; and otherwise NULL. */
numeric_solution *mode_select(numeric_solution **solution, search *s, model *m,
                              const piecewise *guess);

#endif

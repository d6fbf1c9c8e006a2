/* What a user is told when the solution may not be the one that was meant. `guess` is from
 * start_guessed, or NULL if there are no guess lines. */
#ifndef MDDIM_NUMERIC_SURPRISE_H
#define MDDIM_NUMERIC_SURPRISE_H

#include "numeric/numeric.h"
#include "numeric/piecewise.h"

/* Solutions that piecewise_distance puts further apart than this are not the same. */
#define OTHER_SOLUTION 0.02

/* Fails if the guess asks for a solution that is not isolated because it can be shifted, and the
 * solver has found none near it. */
mddim_status surprise_check_shift(const piecewise *guess, const numeric_solution *solution_or_null,
                                  mddim_context *ctx);
/* Warns of a solution that is constant or far from the guess. `overruled` is from mode_select. */
void surprise_warn(const piecewise *guess, const numeric_solution *solution,
                   const numeric_solution *overruled, mddim_context *ctx);
void surprise_warn_of_other(const numeric_solution *solution, const numeric_solution *other,
                            mddim_context *ctx);

#endif

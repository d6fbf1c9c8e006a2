/* Which solution the guess lines select, and what a user is told when it may not be the one that
 * was meant. `guess` is from start_guessed, or NULL if there are no guess lines. */
#ifndef MDDIM_NUMERIC_SELECTION_H
#define MDDIM_NUMERIC_SELECTION_H

#include "numeric/numeric.h"
#include "numeric/search.h"

/* Solutions that piecewise_distance puts further apart than this are not the same. */
#define OTHER_SOLUTION 0.02

/* Replaces a solution, which may be NULL, by the mode with the guessed shape, or else by the one
 * with the nearest eigenvalue. If the shape overrules the guess of an eigenvalue, this gives the
 * mode that it overrules, which the caller frees; and otherwise NULL. */
numeric_solution *mode_select(numeric_solution **solution, search *s, model *m,
                              const piecewise *guess);
/* Turns s into a start for the mode nearest to the shift; false if a step fails. */
bool inverse_iteration(piecewise *s, slong eigenvalue, double shift, effort *e);

/* Fails if the guess asks for a solution that is not isolated because it can be shifted, and the
 * solver has found none near it. */
mddim_status check_translation_symmetry(const piecewise *guess,
                                        const numeric_solution *solution_or_null,
                                        mddim_context *ctx);
/* Warns of a solution that is constant or far from the guess. `overruled` is from mode_select. */
void warn_if_unexpected(const piecewise *guess, const numeric_solution *solution,
                        const numeric_solution *overruled, mddim_context *ctx);
void warn_of_other_solution(const numeric_solution *solution, const numeric_solution *other,
                            mddim_context *ctx);

#endif

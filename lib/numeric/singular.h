/* Points inside the domain at which an equation loses its highest derivative. The conditions leave
 * no freedom to keep a solution smooth there, so as a rule there is none. */
#ifndef MDDIM_NUMERIC_SINGULAR_H
#define MDDIM_NUMERIC_SINGULAR_H

#include "base/text.h"
#include "numeric/numeric.h"

/* If a leading coefficient changes sign, appends a clause that says which and where, and what to
 * try. One that holds unknowns is taken along `functions`, or passed over if that is NULL. */
bool singular_point_explain(text *words, const mddim_problem *problem,
                            const approx_functions *functions);

#endif

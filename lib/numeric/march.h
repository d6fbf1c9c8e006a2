/* Initial-value problems, solved one cell after another. */
#ifndef MDDIM_NUMERIC_MARCH_H
#define MDDIM_NUMERIC_MARCH_H

#include "numeric/mesh.h"

/* Replaces a first guess by the solution on the same domain, with COARSE_DEGREE terms. */
bool march_start(piecewise *s, effort *e);
/* Adds cells up to `end`. On failure the spline is as it was. */
bool march_on(piecewise *s, double end, effort *e);
/* The same from any state, which need not meet the conditions. */
bool march_cells(piecewise *s, double end, effort *e);

#endif

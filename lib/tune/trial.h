/* A quick run of a method at low precision, to see how its residual falls. */
#ifndef MDDIM_TUNE_TRIAL_H
#define MDDIM_TUNE_TRIAL_H

#include "series/series.h"

/* The level of a residual that is zero. */
#define LEVEL_EXACT (-1e6)

/* The level of a series at an order: log10 of the squared residual of the equations and the
 * conditions together. It is +inf where the equations are undefined on the partial sum. */
mddim_status residual_level(double *level, mddim_series *series, slong order, mddim_context *ctx);

/* The number of base functions in term k, over all unknowns. */
slong series_width(const mddim_series *series, slong k);

/* Runs a problem without symbols, which `lines` complete. It passes on no warnings. */
mddim_status trial_series(mddim_series **series, const mddim_problem *problem, const char *lines,
                          slong order, mddim_context *ctx);
/* The level of such a run at its last order. */
mddim_status trial_level(double *level, const mddim_problem *problem, const char *lines,
                         slong order, mddim_context *ctx);

#endif

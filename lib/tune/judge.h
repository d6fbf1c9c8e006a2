/* The estimate of a value's error, as logarithms. */
#ifndef MDDIM_TUNE_JUDGE_H
#define MDDIM_TUNE_JUDGE_H

#include "series/series.h"

/* log10 of the estimated error, which is +inf if there is no estimate, and of the value's size. */
mddim_status estimate_error(double *error, double *size, mddim_series *series, slong report,
                            mddim_summation summation, mddim_context *ctx);

#endif

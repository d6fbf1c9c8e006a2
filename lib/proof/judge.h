/* The judgement of a series, with a proof as the check where the numerical solution is in doubt. */
#ifndef MDDIM_PROOF_JUDGE_H
#define MDDIM_PROOF_JUDGE_H

#include "series/series.h"

/* As series_judge. A doubt that no proof settles leaves the series unchecked, with a warning; or,
 * if it is grave, fails it. */
mddim_status judge_with_proof(mddim_series *series, mddim_summation summation, mddim_context *ctx);

#endif

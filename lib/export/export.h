/* Exports. These are behind the public functions for exports, which mddim.h describes. */
#ifndef MDDIM_EXPORT_EXPORT_H
#define MDDIM_EXPORT_EXPORT_H

#include "numeric/numeric.h"

mddim_status export_series(char **result, mddim_series *series,
                           const mddim_certificate *certificate, const char *format, unsigned flags,
                           mddim_context *ctx);
mddim_status export_formula(char **result, const mddim_problem *problem,
                            const numeric_solution *near_or_null, const char *tolerance,
                            const char *format, mddim_context *ctx);

#endif

/* The numerical solution that a series is compared with. It comes from lib/numeric, which shares no
 * method with the series. Nothing here is proved. */
#ifndef MDDIM_CHOOSE_REFERENCE_H
#define MDDIM_CHOOSE_REFERENCE_H

#include "base/text.h"
#include "series/series.h"

/* The solution that Newton's method finds from the partial sum; or, if the sum is near none, the
 * one that numeric_solve finds. NULL if there is neither. The series owns it. */
mddim_status reference_find(const numeric_solution **solution, mddim_series *series,
                            mddim_context *ctx);
/* singular_point_explain, along the partial sums. */
bool reference_explain_singular(text *words, mddim_series *series, mddim_context *ctx);
/* Gains digits, unless an earlier try has stalled. */
mddim_status reference_refine(series_reference *reference, slong digits, mddim_context *ctx);
/* The solution's value of e. It is refined until its own error is small beside its distance from
 * `value`, or beside the last of `digits` digits. */
mddim_status reference_value(arb_t truth, series_reference *reference, const expr *e,
                             const arb_t value, slong digits, mddim_context *ctx);

/* The digits to which a series agrees with the solution. */
typedef struct {
    double values;  /* of the report that has the fewest, */
    slong worst;    /* which is this one */
    double profile; /* of the partial sums and their slopes, against the greatest size of each */
    double derivatives; /* likewise, with all the derivatives that the equations hold */
    double attainable;  /* the most that the solution's own error lets `values` be */
} agreement;

/* A series that agrees this much further than its digits has an estimate that shows them all. */
#define LAST_DIGIT 0.6

/* Digits past `digits` may not be counted. */
mddim_status reference_compare(agreement *found, series_reference *reference, mddim_series *series,
                               mddim_summation summation, slong digits, mddim_context *ctx);

#endif

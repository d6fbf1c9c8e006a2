/* From a proved solution to a formula with few terms and short decimals. Nothing here is a bound: a
 * poor fit makes a formula long or unproved, but never false. */
#ifndef MDDIM_EXPORT_FORMULA_FIT_H
#define MDDIM_EXPORT_FORMULA_FIT_H

#include "export/formula/formula.h"

enum {
    MOST_NODES = 512 /* of which three quarters may become terms */
};

/* A derivative of a proved solution. */
typedef struct {
    const mddim_certificate *certificate;
    slong unknown;
    slong derivative;
    mag_t tolerance;
    slong prec;
} fit_target;

/* The polynomial in s that meets the target at `length` Chebyshev points. */
typedef struct {
    catalogue_map map;
    slong length;
    arb_ptr c;
    double terms;      /* about how many meet the tolerance */
    bool is_resolved;  /* its last coefficients are negligible */
    double log2_noise; /* of the widest enclosure of the target, in tolerances */
} mapped_interpolant;

/* In the map with the fewest terms. The caller clears p in any case. It may be unresolved. */
mddim_status mapped_interpolant_find(mapped_interpolant *p, const fit_target *target,
                                     mddim_context *ctx);
void mapped_interpolant_clear(mapped_interpolant *p);
/* A coefficient in units of the tolerance. */
double in_tolerances(const arb_t c, const fit_target *target);

/* A formula for the unknown, whose derivative stays within `goal` tolerances of p at the samples.
 * MDDIM_NOT_PROVED, with no message, if there is none. The caller clears g if this succeeds. */
mddim_status short_formula_fit(short_formula *g, const mapped_interpolant *p,
                               const fit_target *target, double goal, mddim_context *ctx);

#endif

/* A short formula for one unknown: a Chebyshev sum in a map, and a polynomial if the unknown grows.
 * Its coefficients are decimals, held exactly. */
#ifndef MDDIM_EXPORT_FORMULA_FORMULA_H
#define MDDIM_EXPORT_FORMULA_FORMULA_H

#include "basis/ball_function.h"
#include "spectral/catalogue.h"

/* g(x) = sum of growth[j] (x - origin)^j for 0 < j <= degree, plus sum of c[k] T_k(s(x)). */
typedef struct {
    catalogue_map map;
    slong degree;
    fmpq *growth; /* growth[0] is unused */
    slong length;
    fmpq *c;
} short_formula;

/* All coefficients are zero. */
void short_formula_init(short_formula *g, const catalogue_map *map, slong degree, slong length);
void short_formula_clear(short_formula *g);
/* Initialises `result` to the derivative of order g->degree, which is a Chebyshev sum alone. Unless
 * that order is 0, the map must have a polynomial slope. */
void short_formula_derive(short_formula *result, const short_formula *g);
/* Initialises f to enclose the formula. Its map is built in the pool. */
void short_formula_enclose(ball_function *f, const short_formula *g, expr_pool *pool, slong prec);

/* The rest fits a formula to a proved solution. Nothing in it is a bound: a poor fit makes a
 * formula long or unproved, but never false. */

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

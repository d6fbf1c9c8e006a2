/* The solutions beyond T with |y_i| <= U_i exp(-gamma (t - T)), where v = q + P y. This is the
 * numerical part of the check: Theorem 5 of docs/theory/proofs-ends.md. */
#ifndef MDDIM_PROOF_CHECK_ENDS_TUBE_H
#define MDDIM_PROOF_CHECK_ENDS_TUBE_H

#include "proof/check/ends/series.h"

typedef struct {
    const reduced_system *system;
    slong prec;
    arb_ptr arguments;
    arb_t s; /* at T */
    end_series q;
    arb_ptr start; /* y at T */
    /* The rest is set by tube_check and tube_narrow. */
    arb_t interval;    /* holds [0, s at T] */
    arb_mat_t inverse; /* P */
    arb_mat_t mixing;  /* the matrix that takes G to the equations for y, on the interval */
    arb_ptr range;     /* holds v for all t >= T */
    mag_t margin;      /* by which the range also holds the v of any solution that near */
    mag_ptr gaps;      /* g */
    mag_ptr gains;     /* (I - K)^-1 */
    mag_ptr radii;     /* U */
} end_tube;

/* The value of s at x, which must lie on the domain's side of a finite end. */
void end_coordinate(arb_t s, const reduced_system *r, const arb_t x, slong prec);

/* For a box of arguments at T = `at`. `most` and `with_slopes` are as for end_series. */
void tube_init(end_tube *tube, const reduced_system *r, const arb_t at, arb_srcptr arguments,
               slong most, bool with_slopes, slong prec);
void tube_clear(end_tube *tube);
/* The derivatives of y at T by one argument. */
void tube_start_slopes(arb_ptr slopes, const end_tube *tube, slong argument);

/* Checks hypotheses (C) to (F). */
mddim_status tube_check(end_tube *tube, mddim_context *ctx);
/* Bounds the solutions of a tube that passed, for the part of its box that `tube` is for. */
bool tube_narrow(end_tube *tube, const end_tube *checked);
/* Bounds how fast the backward components of y at T follow an argument, given `start_slopes`. */
void tube_slope_bounds(mag_ptr bounds, const end_tube *tube, arb_srcptr start_slopes,
                       slong argument);
/* Bounds |(P y)_i| exp(gamma (t - T)). */
void tube_spread(mag_t spread, const end_tube *tube, slong i);

#endif

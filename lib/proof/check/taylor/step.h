/* Taylor steps: docs/theory/taylor.md. */
#ifndef MDDIM_PROOF_CHECK_TAYLOR_STEP_H
#define MDDIM_PROOF_CHECK_TAYLOR_STEP_H

#include "proof/check/taylor/field.h"

/* double_jet.c: the Taylor coefficients of an ode_jet as balls of doubles, for steps that need few
 * bits. Lemma T3 of docs/theory/taylor.md. Tests compare them with those of the ode_jet itself. */

enum {
    DOUBLE_JET_LENGTH = 72, /* the most coefficients */
    DOUBLE_JET_RANGE = 200  /* sizes within 2^200 of 1 lose nothing to underflow */
};

typedef struct {
    double mid;
    double rad;
} double_ball;

/* Coefficient k is that of the variable t / 2^unit. Start from {0}. */
typedef struct {
    const ode_jet *jet;
    slong unit;
    slong length; /* as in the jet */
    double_ball (*series)[DOUBLE_JET_LENGTH];
    double_ball *inverses; /* for each quotient, of its divisor's coefficient 0 */
} double_jet;

/* Whether the calling thread rounds to nearest. */
bool doubles_round_to_nearest(void);

void double_jet_clear(double_jet *d);
/* Takes coefficient 0 from a jet that has just been started, and sets coefficient 1. False if one
 * of them, or the unit, is out of range, or the doubles are not as Lemma T3 needs. `d` serves one
 * jet for all its life. */
bool double_jet_start(double_jet *d, const ode_jet *jet, slong unit);
/* Adds one coefficient; there must be room. */
void double_jet_extend(double_jet *d);

/* Not finite after an overflow. */
void double_ball_get_arb(arb_t value, double_ball a);
void double_ball_get_mag(mag_t size, double_ball a);
/* Encloses each component's polynomial at t. */
void double_jet_values(arb_ptr values, const double_jet *d, const arb_t t);

/* step.c: one Taylor step: the solutions through (x, z), on the cell of points within a radius of
 * x. V starts as the identity. See docs/theory/taylor.md. Each thread needs a step of its own. */

enum {
    STEP_GUARD_BITS = 32, /* the precision beyond the accuracy sought */
    STEP_DOUBLE_BITS = 40 /* a step that seeks no more runs in doubles, if its sizes fit them */
};

/* Do not move it. */
typedef struct {
    /* The Taylor polynomial. A variational step in doubles leaves it with length 0. */
    ode_jet centre;
    mag_ptr remainder; /* bounds each component's distance from its polynomial */
    slong bits;        /* the accuracy sought, relative to the scales */
    slong prec;
    mag_ptr scales;
    bool
        is_reference; /* for tests of the fast paths: no doubles, no blocks, no loss of precision */
    /* The rest is the step's own. */
    double_jet doubles;
    bool in_doubles;
    slong degree;
    double *log_scales;
    arb_ptr start;
    arb_ptr box;  /* holds z on the cell */
    ode_jet hull; /* F on the box */
} ode_step;

/* `scales` holds the typical size of each component of z; none is zero. */
void step_init(ode_step *step, const ode_field *field, bool variational, mag_srcptr scales,
               slong bits);
void step_clear(ode_step *step);
void step_rescale(ode_step *step, mag_srcptr scales);

/* Takes as many terms as the bits need. True only if every solution through the balls exists on the
 * whole cell, and stays within the remainder of the polynomial there. */
bool step_enclose(ode_step *step, const arb_t x, arb_srcptr z, const mag_t radius);
/* The two halves of that, for a given degree of at least 2. The first needs only a rough radius.
 * If it succeeds, the second may be tried at several radii. */
bool step_expand(ode_step *step, const arb_t x, arb_srcptr z, const mag_t radius, slong degree);
bool step_bound(ode_step *step, const mag_t radius);
/* Every component at x + t, which must lie in the cell. */
void step_values(arb_ptr values, const ode_step *step, const arb_t t);

/* The binary logarithm of the largest remainder over its scale, for components from `first` up to
 * but not including `end`. */
double step_approx_remainder(const ode_step *step, slong first, slong end);

/* majorant.c: bounds on what a Taylor polynomial leaves out, from the sizes of the coefficients
 * that every slot of the tape already has. Theorem T2 of docs/theory/taylor.md. */

/* For a jet whose polynomials have a degree K >= 2, bounds the sum of |z_k| radius^k over k > K in
 * `remainder`, for each component, and over k > 0 in `movement`, for those of z. The coefficients
 * are those of `doubles`, unless that is NULL. False if it finds no bound. */
bool majorant_bound(mag_ptr remainder, mag_ptr movement, const ode_jet *jet,
                    const double_jet *doubles, const mag_t radius);

#endif

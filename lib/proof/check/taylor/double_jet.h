/* The Taylor coefficients of an ode_jet as balls of doubles, for steps that need few bits.
 * Lemma T3 of docs/theory/taylor.md. Tests compare them with those of the ode_jet itself. */
#ifndef MDDIM_PROOF_CHECK_TAYLOR_DOUBLE_JET_H
#define MDDIM_PROOF_CHECK_TAYLOR_DOUBLE_JET_H

#include "proof/check/taylor/field.h"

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

#endif

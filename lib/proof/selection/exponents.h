/* Estimates of how the solutions of the linearised equations behave at an open end. They come from
 * the eigenvalues and eigenvectors of the Jacobian very near it, with -log s as the time. */
#ifndef MDDIM_PROOF_SELECTION_EXPONENTS_H
#define MDDIM_PROOF_SELECTION_EXPONENTS_H

#include "proof/check/end.h"

typedef struct {
    bool decays_exponentially;
    bool is_power;   /* of s */
    slong state;     /* the one that takes most part in a power */
    double exponent; /* that state is of the order s^exponent */
    double rate;     /* of its decay, as the form measures that */
    acb_t eigenvalue;
} end_mode;

typedef struct {
    const open_end *end;
    arb_srcptr arguments;
    arb_t s;
    arb_mat_t jacobian;
    end_mode *items;
    slong count;
} end_modes;

/* `arguments` are those of the end's equations at the solution, and must outlive the modes. */
void end_modes_init(end_modes *modes, const open_end *end, arb_srcptr arguments);
void end_modes_clear(end_modes *modes);
/* The exponent of each state and integral in a mode that is a power; it is infinite for those that
 * take no part. False if they cannot be found. */
bool end_mode_exponents(double *exponents, const end_modes *modes, const end_mode *mode);
/* Whether the nonlinear terms bring a constant mode of some sign to zero, as in u' = -u^3. */
bool end_mode_is_damped(const end_modes *modes, const end_mode *mode);

#endif

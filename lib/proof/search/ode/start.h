/* The states from which Newton's method starts: those of a numerical solution, and near an open end
 * those of its far field. Nothing here is part of a proof. */
#ifndef MDDIM_PROOF_SEARCH_ODE_START_H
#define MDDIM_PROOF_SEARCH_ODE_START_H

#include "proof/search/end.h"

typedef struct {
    const ode_system *system;
    const numeric_solution *solution;
    end_guess *ends[2];  /* NULL where the end is closed */
    double *breakpoints; /* where the node of each breakpoint goes */
    arb_ptr constants;   /* the states from the eigenvalues on */
    mag_ptr sizes;       /* the largest size of each state, away from singular ends */
    double *natural_sizes;
    bool has_underflow; /* a state is zero throughout, perhaps only in doubles; its size is 1 */
} ode_start;

/* Without a solution, the domain must be finite and the states are zero.
 * `bits` and `effort` are as in end_guess_new. The caller clears the start even if this fails. */
mddim_status ode_start_init(ode_start *start, const ode_system *system,
                            const numeric_solution *solution, slong bits, slong effort,
                            mddim_context *ctx);
void ode_start_clear(ode_start *start);

/* The n states at x, and their typical sizes there, which are never zero. */
void ode_start_states(arb_ptr z, mag_ptr scales, const ode_start *start, double x);
/* The same for the constants of the open ends. */
void ode_start_end_constants(arb_ptr constants, mag_ptr scales, const ode_start *start);

#endif

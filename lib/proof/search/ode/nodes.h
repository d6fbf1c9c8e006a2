/* The choice of a mesh on which Taylor steps converge quickly. */
#ifndef MDDIM_PROOF_SEARCH_ODE_NODES_H
#define MDDIM_PROOF_SEARCH_ODE_NODES_H

#include "proof/check/taylor/step.h"
#include "proof/search/ode/start.h"

/* Adds to the record all that shooting_new reads. The steps suit an accuracy of `bits`, and are
 * 2^halvings times shorter than they seem to need. */
mddim_status nodes_choose(record *approximation, const ode_start *start, slong bits, slong halvings,
                          mddim_context *ctx);

/* reach.c: about the largest radius at which a variational step is enclosed, the terms of z fall by
 * `bits_a_term` bits each, and those of V reach 2^-36 by `degree`. 0 if it finds none. */
double step_approx_reach(ode_step *step, const arb_t x, arb_srcptr z, double guess, slong degree,
                         double bits_a_term);

#endif

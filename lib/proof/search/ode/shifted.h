/* Doubles are dense only near 0, so a layer that is very thin for its place is beyond the solver
 * and the mesh. One at the low end is within reach if x is measured from there. */
#ifndef MDDIM_PROOF_SEARCH_ODE_SHIFTED_H
#define MDDIM_PROOF_SEARCH_ODE_SHIFTED_H

#include "proof/search/ode/prove.h"

/* For a proof that has failed, with or without a numerical solution. It is as prove_ode, but leaves
 * the message of that failure if it does no better. */
mddim_status prove_ode_shifted(ode_enclosure **enclosure, record *approximation,
                               const ode_system *system, const numeric_solution *solution_or_null,
                               slong digits, mddim_context *ctx);

#endif

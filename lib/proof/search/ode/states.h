/* The states of a system, as its problem and a numerical solution suggest them. */
#ifndef MDDIM_PROOF_SEARCH_ODE_STATES_H
#define MDDIM_PROOF_SEARCH_ODE_STATES_H

#include "numeric/numeric.h"
#include "proof/check/ode/system.h"

/* The size of each state by the problem's natural scales. The caller frees them. */
double *states_natural_sizes(const ode_system *system);
/* Sets the states past those of the unknowns. */
void states_constants(arb_ptr z, const ode_system *system, const numeric_solution *solution);
/* All the states at x, given those constants. */
void states_at(arb_ptr z, const ode_system *system, const numeric_solution *solution,
               arb_srcptr constants, double x);

#endif

/* What the search knows of the states of a system before it has a solution. */
#ifndef MDDIM_PROOF_SEARCH_ODE_STATES_H
#define MDDIM_PROOF_SEARCH_ODE_STATES_H

#include "proof/check/ode/system.h"

/* The eigenvalue, nonlocal value or integral that a state past those of the unknowns stands for. */
const expr *states_constant(const ode_system *system, slong state);
/* The size of each state by the problem's natural scales. The caller frees them. */
double *states_natural_sizes(const ode_system *system);

#endif

#include "proof/search/ode/states.h"

#include "numeric/scales.h"

const expr *states_constant(const ode_system *system, slong state)
{
    const mddim_problem *problem = system->problem;
    if (state < system->first_nonlocal)
        return problem->eigenvalues[state - system->first_state[problem->unknown_count]].node;
    return state < system->first_integral
               ? system->implicit.nonlocal.items[state - system->first_nonlocal]
               : system->implicit.integrals.items[state - system->first_integral];
}

double *states_natural_sizes(const ode_system *system)
{
    slong unknowns = system->problem->unknown_count;
    double *sizes = array_new(system->dimension, sizeof *sizes);
    natural_scales scales;
    scales_init(&scales, system->problem);
    for (slong j = 0; j < unknowns; j++)
        for (slong d = 0; d < system_order(system, j); d++)
            sizes[system->first_state[j] + d] = scales_unknown(&scales, j, d);
    for (slong i = system->first_state[unknowns]; i < system->dimension; i++)
        sizes[i] = scales_of(&scales, states_constant(system, i));
    scales_clear(&scales);
    return sizes;
}

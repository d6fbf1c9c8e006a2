#include "proof/search/ode/ode.h"

#include "numeric/scales.h"

/* The eigenvalue, nonlocal value or integral that a state past those of the unknowns stands for. */
static const expr *constant_of(const ode_system *system, slong state)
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
        sizes[i] = scales_of(&scales, constant_of(system, i));
    scales_clear(&scales);
    return sizes;
}

/* Each running integral starts at its whole value. That is right where the conditions read it, and
 * elsewhere the equations are linear in it. */
void states_constants(arb_ptr z, const ode_system *system, const numeric_solution *solution)
{
    slong first = system->first_state[system->problem->unknown_count];
    for (slong i = first; i < system->dimension; i++) {
        numeric_approx_of(z + i, solution, constant_of(system, i));
        if (!arb_is_finite(z + i))
            arb_zero(z + i);
        mag_zero(arb_radref(z + i));
    }
}

void states_at(arb_ptr z, const ode_system *system, const numeric_solution *solution,
               arb_srcptr constants, double x)
{
    _arb_vec_set(z, constants, system->dimension);
    for (slong j = 0; j < system->problem->unknown_count; j++)
        for (slong d = 0; d < system_order(system, j); d++)
            arb_set_d(z + system->first_state[j] + d, numeric_double_at(solution, j, d, x));
}

/* The search runs on a copy of the problem whose domain starts at 0. Its approximation is then
 * checked against the problem itself, so that the proof does not rest on the copy. */
#include "proof/search/ode/shifted.h"

#include <math.h>

#include "numeric/model.h"
#include "problem/shift.h"

/* A natural length below this part of |x| has lost half its digits to rounding. */
static const double thin = 1e-8;

static bool may_help(const ode_system *system)
{
    if (system_is_infinite(system, SIDE_LEFT) || system_is_infinite(system, SIDE_RIGHT))
        return false;
    natural_scales scales;
    scales_init(&scales, system->problem);
    double length = scales_length(&scales);
    scales_clear(&scales);
    return length < thin * fabs(model_coordinate(system->problem->variables[0].low));
}

static mddim_status approximate(record *approximation, const mddim_problem *problem,
                                const numeric_solution *unshifted, slong digits, mddim_context *ctx)
{
    mddim_problem *shifted = problem_shifted(problem);
    numeric_solution *solution = NULL;
    ode_system *system = NULL;
    ode_enclosure *enclosure = NULL;
    mddim_status status = unshifted != NULL ? numeric_solve_near(&solution, shifted, unshifted, ctx)
                                            : numeric_solve(&solution, shifted, ctx);
    if (status == MDDIM_OK)
        status = system_new(&system, shifted, ctx);
    if (status == MDDIM_OK)
        status = prove_ode(&enclosure, approximation, system, solution, digits, ctx);
    if (status == MDDIM_OK)
        record_put_si(approximation, "from_low_end", 1);
    enclosure_free(enclosure);
    system_free(system);
    numeric_free(solution);
    problem_free(shifted);
    return status;
}

mddim_status prove_ode_shifted(ode_enclosure **enclosure, record *approximation,
                               const ode_system *system, const numeric_solution *solution_or_null,
                               slong digits, mddim_context *ctx)
{
    if (!may_help(system))
        return MDDIM_NOT_PROVED;
    char *failure = string_copy(context_message(ctx));
    ode_obstacle obstacle;
    mddim_status status =
        approximate(approximation, system->problem, solution_or_null, digits, ctx);
    if (status == MDDIM_OK)
        status = check_ode(enclosure, &obstacle, system, approximation, ctx);
    if (status != MDDIM_OK && status != MDDIM_CANCELLED)
        status = context_fail(ctx, MDDIM_NOT_PROVED, "%s", failure);
    flint_free(failure);
    return status;
}

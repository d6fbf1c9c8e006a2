/* The theorem isolates a solution only among those of its form. So this looks at each open end for
 * a mode of the linearised equations that the form leaves out, although the conditions allow it:
 * "Families of solutions" in docs/theory/proofs-ends.md. It is a judgement, and no proof rests on
 * it. */
#include <math.h>

#include "proof/certificate.h"
#include "proof/check/ends/open_end.h"
#include "proof/check/ode/enclosure.h"
#include "proof/selection/exponents.h"

/* Exponents that differ by less are equal. */
static const double tolerance = 1e-4;

/* In what follows, state i of the mode is of the order s^exponents[i], and s tends to 0. */

static double derivative_exponent(const open_end *end, const double *exponents, slong unknown,
                                  slong derivative)
{
    const ode_system *system = end->field.system;
    slong in_state = FLINT_MIN(derivative, system_order(system, unknown) - 1);
    return exponents[system->first_state[unknown] + in_state] -
           (double)((derivative - in_state) * end->system.kappa);
}

static bool needs_integrals(const ode_system *system)
{
    unsigned uses = 0;
    for (slong i = 0; i < system->problem->condition_count; i++)
        uses |= system->problem->conditions[i].statement.expr->uses;
    for (slong i = 0; i < system->implicit.nonlocal.count; i++)
        uses |= system->implicit.nonlocal.items[i]->uses;
    return (uses & USES_INTEGRAL) != 0;
}

/* Whether the mode changes no limit that a condition names, and lets the integrals converge. */
static bool meets_conditions(const open_end *end, const double *exponents)
{
    bool meets = true;
    for (slong i = 0; i < end->points.count; i++) {
        const expr *point = end->points.items[i];
        meets &=
            derivative_exponent(end, exponents, point->index, point->derivative[0]) > tolerance;
    }
    if (needs_integrals(end->field.system))
        for (slong i = end->field.first_integral; i < end->field.first_exponential; i++)
            meets &= exponents[i] > tolerance;
    return meets;
}

/* Where no condition names an unknown, the problem means the solution that grows least. */
static bool is_meant(const open_end *end, const double *exponents, slong state)
{
    const slong *first_state = end->field.system->first_state;
    slong unknown = 0;
    while (first_state[unknown + 1] <= state)
        unknown++;
    for (slong i = 0; i < end->points.count; i++)
        if (end->points.items[i]->index == unknown)
            return true;
    slong leading = 0;
    for (slong i = 0; i < end->system.term_count; i++)
        if (end->system.terms[i].state == first_state[unknown])
            leading = FLINT_MIN(leading, end->system.terms[i].power);
    return exponents[first_state[unknown]] > (double)leading + tolerance;
}

/* Whether the mode only changes a constant of the far field, as the form allows. */
static bool is_in_far_field(const open_end *end, const end_mode *mode)
{
    for (slong i = 0; i < end->system.term_count; i++) {
        const far_term *term = end->system.terms + i;
        if (term->state == mode->state && term->coefficient->uses != 0 &&
            fabs((double)term->power - mode->exponent) < tolerance)
            return true;
    }
    return false;
}

/* `exponents` is scratch space, here and below. */
static bool is_allowed_power(double *exponents, const end_modes *modes, const end_mode *mode)
{
    const open_end *end = modes->end;
    for (slong i = 0; i < end->field.width; i++)
        exponents[i] = i == mode->state ? mode->exponent : INFINITY;
    /* Most modes fail by their own state, which spares the eigenvector. */
    return meets_conditions(end, exponents) && end_mode_exponents(exponents, modes, mode) &&
           meets_conditions(end, exponents) && is_meant(end, exponents, mode->state);
}

/* A mode that only shifts one limit is allowed after all if the nonlinear terms undo the shift. */
static bool is_damped_constant(double *exponents, const end_modes *modes, const end_mode *mode)
{
    const end_field *field = &modes->end->field;
    bool is_damped = field->is_infinite && !needs_integrals(field->system) &&
                     fabs(mode->exponent) < tolerance && end_mode_is_damped(modes, mode) &&
                     end_mode_exponents(exponents, modes, mode);
    for (slong i = 0; is_damped && i < field->first_integral; i++)
        is_damped = i == mode->state || exponents[i] > tolerance;
    return is_damped;
}

static bool gives_family(const open_end *end, const end_modes *modes, const end_mode *mode)
{
    if (mode->rate > fmpq_get_d(end->form.exact_rate))
        return false;
    if (!mode->is_power)
        return mode->decays_exponentially;
    /* Equations that were differentiated have further modes, which solve nothing. */
    if (end->field.system->constraints.count > 0 || is_in_far_field(end, mode))
        return false;
    double *exponents = array_new(end->field.width, sizeof *exponents);
    bool gives =
        is_allowed_power(exponents, modes, mode) || is_damped_constant(exponents, modes, mode);
    flint_free(exponents);
    return gives;
}

static bool has_family(const open_end *end, arb_srcptr arguments)
{
    end_modes modes;
    end_modes_init(&modes, end, arguments);
    bool has = false;
    for (slong i = 0; i < modes.count && !has; i++)
        has = gives_family(end, &modes, modes.items + i);
    end_modes_clear(&modes);
    return has;
}

char *shooting_selection(const void *proved)
{
    const ode_enclosure *enclosure = proved;
    const ode_conditions *g = &enclosure->shooting->conditions;
    end_data data;
    end_data_init(&data, g, enclosure->y);
    text t = {0};
    for (slong side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const open_end *end = g->ends[side];
        if (end == NULL || !has_family(end, data.za[side]))
            continue;
        text_append(&t, t.length > 0 ? ", and "
                                     : "As typed, the problem appears to have a whole family of "
                                       "solutions, and this is the one that ");
        text_append(&t, end->field.is_infinite ? "decays fastest as " : "is smoothest as ");
        end_append_approach(&t, end);
    }
    end_data_clear(&data, g);
    if (t.length == 0)
        return NULL;
    text_append(&t, "; the others meet the same conditions, but may have other values.");
    return text_take(&t);
}

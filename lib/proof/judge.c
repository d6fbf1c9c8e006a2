/* A proof as the check of a series, where the numerical solution is in doubt or is lacking. */
#include "choose/judge.h"
#include "base/decimal.h"
#include "proof/certify.h"

enum {
    QUOTED_DIGITS = 10,
    GUARD_DIGITS = 2 /* by which the proof is sharper than the least estimate */
};

/* Then it needs no check, as a constant that solves the problem does not. */
static bool has_no_residual(mddim_series *series, mddim_context *ctx)
{
    arb_t residual;
    arb_init(residual);
    bool is_zero = true;
    for (mddim_residual_part part = MDDIM_EQUATIONS; part <= MDDIM_CONDITIONS && is_zero; part++)
        is_zero =
            series_residual(residual, NULL, series, part, series_order(series), ctx) == MDDIM_OK &&
            arb_is_zero(residual);
    arb_clear(residual);
    return is_zero;
}

static mddim_status refute(const char *name, const arb_t truth, const char *reason,
                           mddim_context *ctx)
{
    char *mid = NULL, *rad = NULL;
    decimal_strings(&mid, &rad, truth, QUOTED_DIGITS);
    context_set_message(ctx,
                        "the series is wrong, for %s. A proof gives %s = %s. What to try:\n  - "
                        "mddim certify, which needs no convergent series",
                        reason, name, mid);
    flint_free(mid);
    flint_free(rad);
    return MDDIM_DIVERGES;
}

/* Fails if a true value is further from the series' than its estimate says. */
static mddim_status compare(mddim_series *series, mddim_summation summation,
                            const mddim_certificate *certificate, const char *reason,
                            mddim_context *ctx)
{
    const mddim_problem *problem = series_problem(series);
    arb_ptr value = _arb_vec_init(2), truth = value + 1;
    mag_t estimate;
    mag_init(estimate);
    mddim_status status = MDDIM_OK;
    for (slong i = 0; i < problem->report_count && status == MDDIM_OK; i++) {
        status = series_value_arb(value, series, i, series_order(series), summation, ctx);
        if (status == MDDIM_OK)
            status = series_estimate(estimate, series, i, summation, ctx);
        arb_add_error_mag(value, estimate);
        if (status == MDDIM_OK && certificate_true(truth, certificate, i) &&
            !arb_overlaps(value, truth))
            status = refute(problem->reports[i].name, truth, reason, ctx);
    }
    mag_clear(estimate);
    _arb_vec_clear(value, 2);
    return status;
}

static mddim_status leave_in_doubt(solution_doubt doubt, mddim_context *ctx)
{
    if (doubt.is_grave)
        return context_fail(ctx, MDDIM_DIVERGES,
                            "the series may be far off: %s. No "
                            "proof was found to settle it. What to try:\n  - other variables, "
                            "such as the logarithm of a tiny unknown\n  - a shorter domain",
                            doubt.reason);
    context_warn(ctx, "the series is unchecked: %s", doubt.reason);
    return MDDIM_OK;
}

mddim_status judge_with_proof(mddim_series *series, mddim_summation summation, mddim_context *ctx)
{
    mddim_status status = series_judge(series, summation, ctx);
    series_reference *reference = series_reference_of(series);
    const solution_doubt doubt = reference->doubt;
    if (status != MDDIM_OK || doubt.reason == NULL)
        return status;
    reference->doubt = (solution_doubt){0};
    if (has_no_residual(series, ctx))
        return MDDIM_OK;
    mddim_certificate *certificate = NULL;
    status = certify_near(&certificate, series_problem(series), reference->solution, false,
                          MDDIM_AUTO, series_digits(series) + GUARD_DIGITS, ctx);
    bool is_proved = status == MDDIM_OK && certificate_is_sharp(certificate);
    if (is_proved)
        status = compare(series, summation, certificate, doubt.reason, ctx);
    else if (status != MDDIM_CANCELLED)
        status = leave_in_doubt(doubt, ctx);
    if (!is_proved || status != MDDIM_OK)
        reference->doubt = doubt;
    certificate_free(certificate);
    return status;
}

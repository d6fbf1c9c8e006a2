#include "proof/certify.h"

#include <stdatomic.h>

#include "base/limits.h"
#include "base/memory.h"
#include "proof/check/taylor/double_jet.h"
#include "proof/search/ends/family.h"
#include "proof/search/ode/prove.h"
#include "series/series.h"

enum {
    LARGEST_DERIVATIVE = 1000
};

static mddim_status check_coverage(mddim_certificate *c, mddim_context *ctx)
{
    /* FLINT and Arb assume this too, so there is no arithmetic to fall back on. */
    if (!doubles_round_to_nearest())
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the calling program has changed the rounding of floating-point "
                            "numbers; a proof needs fesetround(FE_TONEAREST)");
    if (c->problem->variable_count > 1)
        return prove_rectangle_check(c->problem, ctx);
    mddim_status status = system_new(&c->system, c->problem, ctx);
    if (status == MDDIM_OK)
        status = shooting_check_memory(c->system, prove_ode_bits(c->digits), ctx);
    return status;
}

mddim_status certificate_new(mddim_certificate **certificate, const mddim_problem *problem,
                             slong digits, mddim_context *ctx)
{
    *certificate = NULL;
    if (digits != MDDIM_AUTO && (digits < 1 || digits > LIMIT_DIGITS))
        return context_fail(ctx, digits < 1 ? MDDIM_BAD_INPUT : MDDIM_OVER_LIMIT,
                            "the digits must be from 1 to %d", LIMIT_DIGITS);
    mddim_problem *copy = NULL;
    mddim_status status = problem_without_symbols(&copy, problem, ctx);
    if (status != MDDIM_OK)
        return status;
    mddim_certificate *c = array_new(1, sizeof *c);
    c->problem = copy;
    c->digits = digits;
    if (digits == MDDIM_AUTO)
        c->digits = problem->variable_count == 1 ? PROVE_ODE_DIGITS : prove_rectangle_digits();
    c->errors = _arb_vec_init(problem->report_count);
    _arb_vec_indeterminate(c->errors, problem->report_count);
    c->proof.true_values = _arb_vec_init(problem->report_count);
    c->proof.max_errors = _mag_vec_init(problem->unknown_count);
    for (slong j = 0; j < problem->unknown_count; j++)
        mag_inf(c->proof.max_errors + j);
    status = check_coverage(c, ctx);
    if (status == MDDIM_OK)
        *certificate = c;
    else
        certificate_free(c);
    return status;
}

void certificate_free(mddim_certificate *certificate)
{
    if (certificate == NULL)
        return;
    const mddim_problem *problem = certificate->problem;
    enclosure_free(certificate->enclosure);
    system_free(certificate->system);
    record_clear(&certificate->approximation);
    flint_free(certificate->proof.theorem);
    flint_free(certificate->proof.selection);
    _mag_vec_clear(certificate->proof.max_errors, problem->unknown_count);
    _arb_vec_clear(certificate->proof.true_values, problem->report_count);
    _arb_vec_clear(certificate->errors, problem->report_count);
    series_free(certificate->series);
    numeric_free(certificate->solution);
    problem_free(certificate->problem);
    flint_free(certificate);
}

void certificate_read_enclosure(mddim_certificate *certificate)
{
    _arb_vec_set(certificate->proof.true_values, certificate->enclosure->reports,
                 certificate->problem->report_count);
    certificate->proof.theorem = enclosure_theorem(certificate->enclosure);
    certificate->proof.selection = family_selection(certificate->enclosure);
}

mddim_status certificate_check(mddim_certificate **certificate, const mddim_problem *problem,
                               const record *approximation, slong digits, mddim_context *ctx)
{
    mddim_certificate *c = NULL;
    ode_obstacle obstacle;
    mddim_status status = certificate_new(&c, problem, digits, ctx);
    for (slong i = 0; status == MDDIM_OK && i < approximation->count; i++) {
        const record_entry *entry = approximation->entries + i;
        record_put(&c->approximation, entry->name, entry->values, entry->length);
    }
    if (status == MDDIM_OK && c->system == NULL)
        status = verify_rectangle(&c->proof, c->problem, approximation, ctx);
    else if (status == MDDIM_OK)
        status = check_ode(&c->enclosure, &obstacle, c->system, approximation, ctx);
    if (status == MDDIM_OK && c->system != NULL)
        certificate_read_enclosure(c);
    if (status != MDDIM_OK)
        certificate_free(c);
    *certificate = status == MDDIM_OK ? c : NULL;
    return status;
}

slong certificate_digits(const mddim_certificate *certificate)
{
    return certificate->digits;
}

/* No ball about zero has significant digits, so such a ball is judged by its decimal places. */
static bool has_digits(const arb_t value, slong digits)
{
    mag_t scaled;
    mag_t size;
    mag_init(scaled);
    mag_init(size);
    mag_set_ui(scaled, 10);
    mag_pow_ui(scaled, scaled, digits);
    mag_mul(scaled, scaled, arb_radref(value));
    arb_get_mag_lower(size, value);
    if (arb_contains_zero(value))
        mag_one(size);
    bool sharp = arb_is_finite(value) && mag_cmp(scaled, size) <= 0;
    mag_clear(scaled);
    mag_clear(size);
    return sharp;
}

bool certificate_is_sharp(const mddim_certificate *certificate)
{
    for (slong i = 0; i < certificate->problem->report_count; i++)
        if (!has_digits(certificate->proof.true_values + i, certificate->digits))
            return false;
    return true;
}

mddim_series *certificate_series(const mddim_certificate *certificate)
{
    return certificate->series;
}

static bool get_for_report(arb_t value, const mddim_certificate *c, arb_srcptr values, slong report)
{
    if (report < 0 || report >= c->problem->report_count || !arb_is_finite(values + report))
        return false;
    arb_set(value, values + report);
    return true;
}

bool certificate_true(arb_t value, const mddim_certificate *certificate, slong report)
{
    return get_for_report(value, certificate, certificate->proof.true_values, report);
}

bool certificate_error(arb_t error, const mddim_certificate *certificate, slong report)
{
    return get_for_report(error, certificate, certificate->errors, report);
}

bool certificate_max_error(mag_t bound, slong *derivative, const mddim_certificate *certificate,
                           slong unknown)
{
    if (unknown < 0 || unknown >= certificate->problem->unknown_count ||
        !mag_is_finite(certificate->proof.max_errors + unknown))
        return false;
    mag_set(bound, certificate->proof.max_errors + unknown);
    if (derivative != NULL)
        *derivative = certificate_derivative(certificate, unknown);
    return true;
}

bool certificate_evaluate(arb_t value, const mddim_certificate *certificate, slong unknown,
                          slong derivative, const arb_t x)
{
    return certificate->system != NULL && unknown >= 0 &&
           unknown < certificate->problem->unknown_count && derivative >= 0 &&
           derivative <= LARGEST_DERIVATIVE &&
           enclosure_evaluate(value, certificate->enclosure, unknown, derivative, x);
}

slong certificate_derivative(const mddim_certificate *certificate, slong unknown)
{
    return certificate->system != NULL
               ? enclosure_bounded_derivative(certificate->enclosure, unknown)
               : 0;
}

typedef struct {
    const ball_function *f;
    slong derivative;
    atomic_long *work_left; /* NULL if there is no limit */
} derivative_of_sum;

/* Coefficient k of the d-th derivative is (k + 1) ... (k + d) times coefficient k + d. */
static void sum_taylor(arb_ptr series, const arb_t x, slong length, slong prec, const void *data)
{
    const derivative_of_sum *sum = data;
    slong d = sum->derivative;
    slong work = sum->f->length * (length + d);
    if (sum->work_left != NULL && atomic_fetch_sub(sum->work_left, work) < work) {
        _arb_vec_indeterminate(series, length);
        return;
    }
    arb_ptr longer = _arb_vec_init(length + d);
    ball_function_taylor(longer, sum->f, x, NULL, length + d);
    for (slong k = 0; k < length; k++) {
        arb_swap(series + k, longer + k + d);
        for (slong i = 1; i <= d; i++)
            arb_mul_si(series + k, series + k, k + i, prec);
    }
    _arb_vec_clear(longer, length + d);
}

static void sum_beyond(arb_t range, const arb_t x, int side, slong prec, const void *data)
{
    (void)prec;
    const derivative_of_sum *sum = data;
    ball_function_range(range, sum->f, sum->derivative, x, side);
}

mddim_status certificate_sum_distance(mag_t bound, const mddim_certificate *certificate,
                                      slong unknown, const ball_function *f, slong most_work,
                                      mddim_context *ctx)
{
    atomic_long work_left = most_work;
    derivative_of_sum sum = {f, certificate_derivative(certificate, unknown),
                             most_work > 0 ? &work_left : NULL};
    known_function g = {sum_taylor, sum_beyond, &sum};
    mag_inf(bound);
    if (certificate->system == NULL)
        return MDDIM_OK;
    mddim_status status =
        enclosure_distance(bound, certificate->enclosure, unknown, sum.derivative, &g, ctx);
    if (atomic_load(&work_left) < 0)
        mag_inf(bound);
    return status;
}

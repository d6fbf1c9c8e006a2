/* The search for a certificate: finds a solution, proves it, and compares a series with it. */
#include "proof/certify.h"

#include "base/limits.h"
#include "base/memory.h"
#include "choose/choose.h"
#include "choose/reference.h"
#include "problem/method.h"
#include "proof/search/ode/shifted.h"
#include "series/series.h"

/* A series whose order mddim chooses aims at these digits, with this share of the work that `solve`
 * allows. In one variable it is only compared with the solution, so it must not outlast the proof.
 * On a rectangle the proof starts from it. */
static const series_request ode_request = {.target = 8, .effort = 0.02};
static const series_request rectangle_request = {.target = 20, .effort = 1};

/* For the greatest error of such a series, which takes minutes under a map for a thin layer. */
enum {
    MOST_BOUNDING_WORK = 3000000
};

/* A proof needs no series, so only a fault in what the caller asked for is a failure. */
static mddim_status do_without_series(mddim_certificate *c, mddim_status status, mddim_context *ctx)
{
    if (status == MDDIM_OK || status == MDDIM_CANCELLED || status == MDDIM_SYSTEM_ERROR ||
        (status == MDDIM_BAD_INPUT && problem_gives_mapping(c->problem)))
        return status;
    context_warn(ctx, "there is no series to compare with the true solution: %s",
                 context_message(ctx));
    series_free(c->series);
    c->series = NULL;
    _arb_vec_indeterminate(c->errors, c->problem->report_count);
    return MDDIM_OK;
}

static mddim_status build_series(mddim_certificate *c, const numeric_solution *solution,
                                 slong order, mddim_context *ctx)
{
    series_request request = c->system != NULL ? ode_request : rectangle_request;
    request.order = order;
    request.digits = c->digits;
    request.target = order == MDDIM_AUTO ? FLINT_MIN(request.target, c->digits) : 0;
    mddim_status status = choose_series_near(&c->series, c->problem, solution, request, ctx);
    if (status == MDDIM_OVER_LIMIT && order != MDDIM_AUTO)
        return status;
    return do_without_series(c, status, ctx);
}

/* The partial sums of a series, as a proof_guess points to them. */
typedef struct {
    ball_function *unknowns;
    slong unknown_count; /* 0 if there is no series */
    arb_ptr eigenvalues;
} partial_sums;

static void partial_sums_clear(partial_sums *sums, const mddim_problem *problem)
{
    for (slong j = 0; j < sums->unknown_count; j++)
        ball_function_clear(sums->unknowns + j);
    flint_free(sums->unknowns);
    if (sums->eigenvalues != NULL)
        _arb_vec_clear(sums->eigenvalues, problem->eigenvalue_count + 1);
    *sums = (partial_sums){0};
}

/* Also puts the reported values in the certificate's errors, from which the true ones are taken. */
static mddim_status read_partial_sums(partial_sums *sums, mddim_certificate *c,
                                      mddim_series *series, mddim_context *ctx)
{
    const mddim_problem *problem = c->problem;
    sums->unknowns = array_new(problem->unknown_count, sizeof(ball_function));
    sums->eigenvalues = _arb_vec_init(problem->eigenvalue_count + 1);
    mddim_status status = MDDIM_OK;
    for (slong i = 0; status == MDDIM_OK && i < problem->report_count; i++)
        status = series_value_arb(c->errors + i, series, i, series_order(series), MDDIM_PARTIAL_SUM,
                                  ctx);
    for (slong i = 0; status == MDDIM_OK && i < problem->eigenvalue_count; i++)
        status = series_eigenvalue_arb(sums->eigenvalues + i, series, i, ctx);
    for (slong j = 0; status == MDDIM_OK && j < problem->unknown_count; j++) {
        status = series_ball_function(sums->unknowns + j, series, j, ctx);
        sums->unknown_count += status == MDDIM_OK;
    }
    if (status != MDDIM_OK)
        partial_sums_clear(sums, problem);
    return do_without_series(c, status, ctx);
}

/* In one variable the proof is done by now. On a rectangle it needs the series. */
static mddim_status compare(mddim_certificate *c, mddim_series *series, slong most_work,
                            mddim_context *ctx)
{
    partial_sums sums = {0};
    mddim_status status = series != NULL ? read_partial_sums(&sums, c, series, ctx) : MDDIM_OK;
    proof_guess guess = {sums.unknowns, sums.eigenvalues};
    for (slong j = 0; status == MDDIM_OK && c->system != NULL && j < sums.unknown_count; j++)
        status = certificate_sum_distance(c->proof.max_errors + j, c, j, sums.unknowns + j,
                                          most_work, ctx);
    if (status == MDDIM_OK && c->system == NULL)
        status = prove_rectangle(&c->proof, &c->approximation, c->problem, &guess, c->digits, ctx);
    _arb_vec_sub(c->errors, c->errors, c->proof.true_values, c->problem->report_count,
                 4 * c->digits + 64);
    partial_sums_clear(&sums, c->problem);
    return status;
}

/* The solution to prove: the one that `solve` would compare a series with, or else the solver's. It
 * stays NULL if there is none, and the message then says why. */
static mddim_status find_solution(numeric_solution **solution, const mddim_certificate *c,
                                  mddim_series *series, mddim_context *ctx)
{
    const numeric_solution *reference = NULL;
    mddim_status status = series != NULL ? reference_find(&reference, series, ctx) : MDDIM_OK;
    if (reference != NULL)
        *solution = numeric_copy(reference);
    if (status == MDDIM_CANCELLED || reference != NULL)
        return status;
    status = numeric_solve(solution, c->problem, ctx);
    return status == MDDIM_DIVERGES ? MDDIM_OK : status;
}

static mddim_status prove_solution(mddim_certificate *c, const numeric_solution *solution,
                                   mddim_context *ctx)
{
    mddim_status status = MDDIM_NOT_PROVED;
    if (solution != NULL || prove_ode_needs_no_start(c->system))
        status = prove_ode(&c->enclosure, &c->approximation, c->system, solution, c->digits, ctx);
    if (status == MDDIM_NOT_PROVED)
        status = prove_ode_shifted(&c->enclosure, &c->approximation, c->system, solution, c->digits,
                                   ctx);
    if (status == MDDIM_OK)
        certificate_read_enclosure(c);
    return status;
}

/* A series with the file's own mapping selects the solution, so it comes first. Any other is built
 * from the solution, once that is proved. */
static mddim_status prove_with_series(mddim_certificate *c, const numeric_solution *near,
                                      bool with_series, slong order, mddim_context *ctx)
{
    bool series_first = c->system == NULL || problem_gives_mapping(c->problem);
    mddim_status status = MDDIM_OK;
    if (with_series && series_first)
        status = build_series(c, near, order, ctx);
    if (status == MDDIM_OK && c->system != NULL && near == NULL) {
        status = find_solution(&c->solution, c, c->series, ctx);
        near = c->solution;
    }
    if (status == MDDIM_OK && c->system != NULL)
        status = prove_solution(c, near, ctx);
    if (status == MDDIM_OK && with_series && !series_first)
        status = build_series(c, near, order, ctx);
    slong most_work = order == MDDIM_AUTO && !series_first ? MOST_BOUNDING_WORK : 0;
    return status == MDDIM_OK ? compare(c, c->series, most_work, ctx) : status;
}

static mddim_status keep_on_success(mddim_certificate **certificate, mddim_status status)
{
    if (status != MDDIM_OK) {
        certificate_free(*certificate);
        *certificate = NULL;
    }
    return status;
}

mddim_status certify_near(mddim_certificate **certificate, const mddim_problem *problem,
                          const numeric_solution *near_or_null, bool with_series, slong order,
                          slong digits, mddim_context *ctx)
{
    *certificate = NULL;
    if (order != MDDIM_AUTO && (order < 0 || order > LIMIT_ORDER))
        return context_fail(ctx, order < 0 ? MDDIM_BAD_INPUT : MDDIM_OVER_LIMIT,
                            "the order must be from 0 to %d", LIMIT_ORDER);
    mddim_status status = certificate_new(certificate, problem, digits, ctx);
    if (status == MDDIM_OK)
        status = prove_with_series(*certificate, near_or_null, with_series, order, ctx);
    return keep_on_success(certificate, status);
}

mddim_status certify_series(mddim_certificate **certificate, mddim_series *series, slong digits,
                            mddim_context *ctx)
{
    numeric_solution *solution = NULL;
    mddim_status status = certificate_new(certificate, series_problem(series), digits, ctx);
    mddim_certificate *c = *certificate;
    if (status == MDDIM_OK && c->system != NULL)
        status = find_solution(&solution, c, series, ctx);
    if (status == MDDIM_OK && c->system != NULL)
        status = prove_solution(c, solution, ctx);
    if (status == MDDIM_OK)
        status = compare(c, series, 0, ctx);
    numeric_free(solution);
    return keep_on_success(certificate, status);
}

bool certify_covers(const mddim_problem *problem)
{
    mddim_context *ctx = context_new();
    mddim_certificate *certificate = NULL;
    bool covers = certificate_new(&certificate, problem, MDDIM_AUTO, ctx) == MDDIM_OK;
    certificate_free(certificate);
    context_free(ctx);
    return covers;
}

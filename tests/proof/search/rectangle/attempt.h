/* Problems on a rectangle in a few words, and one attempt to prove them. */
#ifndef MDDIM_TESTS_RECTANGLE_ATTEMPT_H
#define MDDIM_TESTS_RECTANGLE_ATTEMPT_H

#include "proof/certificate.h"
#include "support/support.h"

#define SQUARE "domain: x in [-1, 1], y in [-1, 1]\nunknown: u\n"
#define ZERO_DATA "condition: u = 0 on boundary\n"
#define EIGENVALUE "eigenvalue: lambda\n"

typedef struct {
    mddim_problem *problem;
    mddim_context *ctx;
    mddim_certificate *certificate; /* NULL if the theorem does not cover the problem */
    proof found;
    mddim_status status;
} attempt;

/* Takes over the problem. The search starts from `sum`, unless that is NULL. */
static inline attempt attempt_run(mddim_problem *problem, const ball_function *sum, slong digits)
{
    attempt a = {.problem = problem, .ctx = mddim_context_new()};
    a.status = certificate_new(&a.certificate, problem, NULL, digits, a.ctx);
    if (a.status == MDDIM_OK) {
        a.status = certificate_search(a.certificate, (search_start){.sums = sum}, a.ctx);
        a.found = *certificate_proof(a.certificate);
    }
    return a;
}

/* The test fails unless there is a proof. */
static inline attempt attempt_prove(mddim_problem *problem, slong digits)
{
    attempt a = attempt_run(problem, NULL, digits);
    assert_ok(a.status, a.ctx);
    return a;
}

static inline void attempt_clear(attempt *a)
{
    certificate_free(a->certificate);
    mddim_problem_free(a->problem);
    mddim_context_free(a->ctx);
}

/* The report meets value +/- error, and has this many digits. */
static inline void assert_report(const attempt *a, slong report, double value, double error,
                                 slong digits)
{
    arb_t expected;
    arb_init(expected);
    arb_set_d(expected, value);
    mag_set_d(arb_radref(expected), error);
    assert_encloses(a->found.true_values + report, expected, digits);
    arb_clear(expected);
}

#endif

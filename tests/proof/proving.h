/* Proofs without a series. */
#ifndef MDDIM_TESTS_PROOF_PROVING_H
#define MDDIM_TESTS_PROOF_PROVING_H

#include <math.h>
#include <string.h>

#include "proof/certificate.h"
#include "proof/check/ode/enclosure.h"
#include "support/support.h"

enum {
    EXPECTED_PREC = 512
};

typedef struct {
    mddim_context *ctx;
    mddim_problem *problem;
    mddim_certificate *certificate;
    proof proof;          /* the certificate's */
    record approximation; /* a copy of that proof's, to change */
    mddim_status status;
} proving;

/* Takes over the problem. */
static inline proving prove_problem(mddim_problem *problem, slong digits)
{
    proving p = {.ctx = mddim_context_new(), .problem = problem};
    p.status = certify_alone(&p.certificate, problem, digits, p.ctx);
    if (p.status == MDDIM_OK)
        p.proof = *certificate_proof(p.certificate);
    p.approximation = record_copy(&p.proof.approximation);
    return p;
}

static inline proving prove_text(const char *source, slong digits)
{
    proving p = prove_problem(problem_in_text(source), digits);
    ck_assert_msg(p.status == MDDIM_OK, "%s\n%s", mddim_context_message(p.ctx), source);
    return p;
}

static inline void proving_clear(proving *p)
{
    record_clear(&p->approximation);
    certificate_free(p->certificate);
    mddim_problem_free(p->problem);
    mddim_context_free(p->ctx);
}

static inline void closed_form(arb_t value, const mddim_problem *problem, const char *formula)
{
    mddim_context *ctx = mddim_context_new();
    mddim_number *number = NULL;
    assert_ok(mddim_problem_constant(&number, problem, formula, EXPECTED_PREC, ctx), ctx);
    ck_assert(mddim_number_get_arb(value, number));
    mddim_number_free(number);
    mddim_context_free(ctx);
}

static inline void assert_is(const arb_t ball, const mddim_problem *problem, const char *formula,
                             slong digits)
{
    arb_t expected;
    arb_init(expected);
    closed_form(expected, problem, formula);
    assert_encloses(ball, expected, digits);
    arb_clear(expected);
}

static inline void assert_refused(const char *source, const char *words)
{
    proving p = prove_problem(problem_in_text(source), 10);
    ck_assert_msg(p.status == MDDIM_NOT_PROVED, "not refused:\n%s", source);
    ck_assert_msg(strstr(mddim_context_message(p.ctx), words) != NULL, "\"%s\" lacks \"%s\"",
                  mddim_context_message(p.ctx), words);
    ck_assert_ptr_null(p.certificate);
    proving_clear(&p);
}

/* The first report, from the checker alone on the approximation as it now stands. */
static inline mddim_status check_again(arb_t value, const proving *p)
{
    mddim_certificate *c = NULL;
    assert_ok(certificate_new(&c, p->problem, NULL, MDDIM_AUTO, p->ctx), p->ctx);
    mddim_status status = certificate_check(c, &p->approximation, p->ctx);
    if (status == MDDIM_OK)
        arb_set(value, certificate_proof(c)->true_values);
    certificate_free(c);
    return status;
}

/* The same with steps of so few bits that what they leave out is far above the rounding. */
static inline mddim_status prove_coarsely(arb_t value, proving *p, slong slope_bits, slong bits)
{
    record_put_si(&p->approximation, "slope_bits", slope_bits);
    record_put_si(&p->approximation, "bits", bits);
    return check_again(value, p);
}

#endif

/* Certificates: a proved solution, and its comparison with a series. */
#ifndef MDDIM_PROOF_CERTIFY_H
#define MDDIM_PROOF_CERTIFY_H

#include "numeric/numeric.h"
#include "proof/check/ode/distance.h"
#include "proof/proof.h"

struct mddim_certificate {
    mddim_problem *problem; /* without symbols */
    slong digits;
    mddim_series *series;       /* or NULL */
    numeric_solution *solution; /* that the search found to start from, or NULL */
    arb_ptr errors;             /* one a report; not finite where there is none */
    proof proof;
    record approximation;     /* what the checker was given */
    ode_system *system;       /* NULL on a rectangle */
    ode_enclosure *enclosure; /* likewise */
};

/* certify.c searches for a proof. Several threads may call these at once. */

/* Proves the solution near a numerical one, or else one that it finds. With `with_series` it also
 * builds a series of this order, and bounds its errors. */
mddim_status certify_near(mddim_certificate **certificate, const mddim_problem *problem,
                          const numeric_solution *near_or_null, bool with_series, slong order,
                          slong digits, mddim_context *ctx);
mddim_status certify_series(mddim_certificate **certificate, mddim_series *series, slong digits,
                            mddim_context *ctx);
/* Whether some theorem handles the form of the problem. It searches for nothing. */
bool certify_covers(const mddim_problem *problem);

static inline mddim_status certify_alone(mddim_certificate **certificate,
                                         const mddim_problem *problem, slong digits,
                                         mddim_context *ctx)
{
    return certify_near(certificate, problem, NULL, false, MDDIM_AUTO, digits, ctx);
}

/* certificate.c holds what is proved. The functions that mddim.h has too are described there. */

/* A certificate with nothing proved yet. It fails if no theorem covers the problem. */
mddim_status certificate_new(mddim_certificate **certificate, const mddim_problem *problem,
                             slong digits, mddim_context *ctx);
void certificate_free(mddim_certificate *certificate);
/* Runs only the checker, on an approximation that it copies. */
mddim_status certificate_check(mddim_certificate **certificate, const mddim_problem *problem,
                               const record *approximation, slong digits, mddim_context *ctx);
/* Takes the true values and the theorem from the certificate's enclosure. */
void certificate_read_enclosure(mddim_certificate *certificate);

slong certificate_digits(const mddim_certificate *certificate);
bool certificate_is_sharp(const mddim_certificate *certificate);
mddim_series *certificate_series(const mddim_certificate *certificate);
bool certificate_true(arb_t value, const mddim_certificate *certificate, slong report);
bool certificate_error(arb_t error, const mddim_certificate *certificate, slong report);
bool certificate_max_error(mag_t bound, slong *derivative, const mddim_certificate *certificate,
                           slong unknown);
bool certificate_evaluate(arb_t value, const mddim_certificate *certificate, slong unknown,
                          slong derivative, const arb_t x);
/* The lowest derivative of an unknown that is shown to be bounded, or -1. */
slong certificate_derivative(const mddim_certificate *certificate, slong unknown);
/* As enclosure_distance, for a sum of base functions and the unknown, both differentiated as often
 * as certificate_derivative says. The bound is infinite on a rectangle. Unless `most_work` is 0, it
 * is also infinite if it takes more Taylor coefficients of base functions than that. */
mddim_status certificate_sum_distance(mag_t bound, const mddim_certificate *certificate,
                                      slong unknown, const ball_function *f, slong most_work,
                                      mddim_context *ctx);

#endif

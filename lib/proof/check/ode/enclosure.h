/* A proved solution, and its values anywhere in the domain. Threads may share one. */
#ifndef MDDIM_PROOF_CHECK_ODE_ENCLOSURE_H
#define MDDIM_PROOF_CHECK_ODE_ENCLOSURE_H

#include "proof/check/ode/shooting.h"

/* Only check_ode makes one. */
typedef struct {
    ode_shooting *shooting;
    mag_ptr scales;     /* the typical size of each entry of y */
    slong bits;         /* the accuracy of the steps that proved it */
    arb_ptr y;          /* holds the zero of H */
    mag_t isolation;    /* no other zero is this near in every entry */
    end_tail *tails[2]; /* the solution beyond the mesh; NULL at a closed end */
    arb_ptr reports;
} ode_enclosure;

void enclosure_free(ode_enclosure *enclosure);

/* For check_ode. The first encloses the ends' outputs on a part y of the box, and the caller clears
 * the data. The second finds the tails and the reports from y, and fails if a report is undefined.
 */
void enclosure_end_data(end_data *ends, const ode_enclosure *enclosure, arb_srcptr y);
mddim_status enclosure_complete(ode_enclosure *enclosure, mddim_context *ctx);

/* Encloses a derivative of an unknown at each point of x that is in the domain, or its limit if x
 * is infinite. False if there is no such point, or no finite enclosure. */
bool enclosure_evaluate(arb_t value, const ode_enclosure *enclosure, slong unknown,
                        slong derivative, const arb_t x);
/* The lowest derivative among an unknown's states that is shown to be bounded, or -1. */
slong enclosure_bounded_derivative(const ode_enclosure *enclosure, slong unknown);
/* What is proved, in a few sentences. The caller frees it. */
char *enclosure_theorem(const ode_enclosure *enclosure);

#endif

/* The equations solved for their highest derivatives: Lemma 1 of docs/theory/proofs.md. */
#ifndef MDDIM_PROOF_CHECK_ODE_HIGHEST_H
#define MDDIM_PROOF_CHECK_ODE_HIGHEST_H

#include "problem/system.h"

/* Expressions here have the problem's own leaves. */
typedef struct {
    const implicit_system *implicit; /* linear in the highest derivatives */
    const expr **solved;             /* that of each unknown, in lower ones */
    expr_list guards; /* where these are defined, `solved` is the one root of the equations */
} explicit_form;

/* Reduces the index of a new system. The caller clears the form even if this fails. */
mddim_status explicit_form_init(explicit_form *form, implicit_system *implicit, mddim_context *ctx);
void explicit_form_clear(explicit_form *form);
/* A derivative of an unknown, of its order or more, in those below the highest. NULL if it grows
 * too large. `pool` is the system's, or a child of it. */
const expr *explicit_form_derivative(const explicit_form *form, expr_pool *pool, slong unknown,
                                     slong derivative);

#endif

/* The equations solved for their highest derivatives: Lemma 1 of docs/proofs.md. */
#ifndef MDDIM_PROOF_ODE_HIGHEST_H
#define MDDIM_PROOF_ODE_HIGHEST_H

#include "problem/problem.h"

/* Expressions here have the problem's own leaves. Arrays have one entry an unknown. */
typedef struct {
    const mddim_problem *problem;
    expr_pool *pool;
    bool differentiated;    /* so each original equation becomes a condition at the left end */
    slong *orders;          /* one above the problem's, if differentiated */
    const expr **equations; /* linear in the derivatives of those orders */
    const expr **solved;    /* those derivatives, in lower ones */
    const expr **guards;    /* where these are defined, `solved` is the one root of `equations` */
    slong guard_count;
} explicit_form;

/* The caller clears the form even if this fails. */
mddim_status explicit_form_init(explicit_form *form, expr_pool *pool, const mddim_problem *problem,
                                mddim_context *ctx);
void explicit_form_clear(explicit_form *form);
/* Any derivative of an unknown, in those below `orders`. NULL if it grows too large. */
const expr *explicit_form_derivative(explicit_form *form, slong unknown, slong derivative);

#endif

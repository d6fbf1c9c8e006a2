/* The equations of a problem, solved for the highest derivatives and written as a first-order
 * system. */
#ifndef MDDIM_PROOF_CHECK_ODE_SYSTEM_H
#define MDDIM_PROOF_CHECK_ODE_SYSTEM_H

#include "problem/system.h"
#include "proof/check/taylor/field.h"

/* highest.c: the equations solved for their highest derivatives: Lemma 1 of docs/theory/proofs.md.
 */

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

/* system.c: the equations of a problem as a first-order system z' = F(x, z): Lemma 1 of
 * docs/theory/proofs.md. */

/* The sides of the domain, which are also its first two breakpoints. */
enum {
    SIDE_LEFT,
    SIDE_RIGHT
};

/* The states are, in order: each unknown and its lower derivatives; the eigenvalues; the nonlocal
 * values; and the running integrals. An expression "in the states" has x and tape_input(i) as its
 * only leaves. */
typedef struct {
    const mddim_problem *problem;
    expr_pool *pool;
    implicit_system implicit;
    explicit_form form;
    slong dimension;
    slong *first_state; /* of each unknown, and then of the eigenvalues */
    slong first_nonlocal;
    slong first_integral;
    /* The ends, and the points that the conditions and nonlocal values name. NULL is infinity. */
    expr_list breakpoints;
    const expr **slopes;   /* F, in the states */
    expr_list guards;      /* in the states; they must be regular along a solution */
    expr_list constraints; /* in the states; they must vanish at one point, and then do at all */
    ode_field field;
} ode_system;

/* MDDIM_NOT_PROVED if no theorem covers the equations. The problem must outlive the system. */
mddim_status system_new(ode_system **system, const mddim_problem *problem, mddim_context *ctx);
void system_free(ode_system *system);

static inline slong system_order(const ode_system *system, slong unknown)
{
    return system->first_state[unknown + 1] - system->first_state[unknown];
}

static inline bool system_is_infinite(const ode_system *system, slong side)
{
    const expr *end = system->breakpoints.items[side];
    return end == NULL || end->kind == EXPR_MINUS_INFINITY;
}

/* Encloses an end of the domain, which may be infinite. */
void system_end(arb_t x, const ode_system *system, slong side, slong prec);

/* Any derivative of an unknown in the states, or NULL if it grows too large. `pool` is a child of
 * the system's. */
const expr *system_derivative(const ode_system *system, expr_pool *pool, slong unknown,
                              slong derivative);

/* Gives the replacement of a leaf, as in expr_substitute. */
typedef const expr *(*leaf_rewriter)(expr_pool *pool, const expr *leaf, void *data);
/* Rewriting may cancel an operation that is undefined, as it turns u''(0)/u(0) into 0 if u'' = x u.
 * So this rewrites each operation of e that can be undefined alone, and appends it to the guards.
 */
void collect_guards(expr_list *guards, expr_pool *pool, const expr *e, leaf_rewriter rewrite,
                    void *data);

#endif

/* The equations of a problem in one variable, as a system that determines the highest derivative of
 * each unknown. The numerical solver collocates it as it stands, and the checker solves it for
 * those derivatives. Proofs rest on it: see "The first-order system" in docs/theory/proofs.md. */
#ifndef MDDIM_PROBLEM_SYSTEM_H
#define MDDIM_PROBLEM_SYSTEM_H

#include "problem/problem.h"
#include "problem/structure.h"

/* The derivative by the variable x, on which the unknowns depend too. Point values and integrals
 * are constants. */
const expr *total_derivative(expr_pool *pool, const expr *e, const expr *x);

/* Expressions here have the problem's own leaves. */
typedef struct {
    const mddim_problem *problem;
    expr_pool *pool;
    expr_list equations;
    expr_list constraints; /* what differentiating them has lost; each must vanish at one point */
    equation_structure structure;
    expr_list nonlocal;    /* the point values and integrals inside an equation or integrand */
    expr_list points;      /* the point values in the equations, conditions and integrands */
    expr_list coordinates; /* of the ends, and of every point value, reported ones too */
    expr_list integrals;
    slong needed_integrals; /* the first of those; the others are only reported */
} implicit_system;

/* Takes the equations as written, and leaves the structure empty. `pool` is a child of the
 * problem's, and both must outlive the system. */
void implicit_init(implicit_system *s, const mddim_problem *problem, expr_pool *pool);
void implicit_clear(implicit_system *s);

/* Finds the structure, and differentiates the equations as it says. Before this the caller may add
 * equations, each with a new unknown. False if they grow too large. */
bool implicit_reduce_index(implicit_system *s);
/* Differentiates every equation once more. False if they grow too large. */
bool implicit_raise(implicit_system *s);
/* The total derivative of e, or NULL if e is too large. `pool` is the system's, or a child of it.
 */
const expr *implicit_differentiate(const implicit_system *s, expr_pool *pool, const expr *e);
/* Says that they grow too large on the way to this derivative, or else to the highest ones. */
mddim_status implicit_refuse_size(mddim_status status, const expr *derivative_or_null,
                                  mddim_context *ctx);

#endif

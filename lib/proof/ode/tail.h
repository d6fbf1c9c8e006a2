/* What a proof on a half-line needs to know beyond its last mesh point T. A family of equations
 * joins by filling in a tail_bound and adding it to the list in system.c. The contract is that of
 * "Tail bounds" in docs/proofs.md. States are numbered as in system.h. */
#ifndef MDDIM_PROOF_ODE_TAIL_H
#define MDDIM_PROOF_ODE_TAIL_H

#include "problem/problem.h"

typedef enum {
    LIMIT_UNKNOWN,
    LIMIT_ZERO,
    LIMIT_DRIFTS /* the value at T plus the drift */
} tail_limit;

/* `c` is the constant that `recognise` found, and `z` the state at T. */
typedef struct {
    const char *family; /* for messages */
    const char *hypothesis;
    slong error_derivative; /* the derivative of each unknown whose limit drifts */
    /* The family's constant, built in `pool`; NULL if the equations are not of the family. */
    const expr *(*recognise)(expr_pool *pool, const mddim_problem *problem);
    tail_limit (*limit)(slong unknown, slong derivative);
    /* True only if the solutions from z go on for ever. For each state whose limit drifts, it
     * encloses the change from T to any later point or to infinity; and the slopes, a row of the
     * n by n matrix, between its limits' drifts for any two points of z. */
    bool (*drift)(arb_ptr drifts, arb_ptr slopes, arb_srcptr z, const arb_t c, slong prec);
    /* Encloses the state at T + t, t >= 0, where `drift` holds; elsewhere it is a guess. */
    void (*extend)(arb_ptr state, arb_srcptr z, const arb_t t, const arb_t c, slong prec);

    /* The rest only guides the choice of T. A first length for the mesh, from guesses at its two
     * ends; 0 if they rule out the hypothesis. */
    double (*first_length)(arb_srcptr left, arb_srcptr z, const arb_t c);
    /* How fast the drift decays with T, as a logarithmic derivative. */
    double (*decay_rate)(arb_srcptr z, const arb_t c);
} tail_bound;

extern const tail_bound blasius_tail;

#endif

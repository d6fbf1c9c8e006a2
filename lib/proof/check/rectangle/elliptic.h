/* A problem in the standard form of docs/theory/proofs-rectangle.md:
 *     k w_ss + w_tt / k + N(w, lambda, s, t) = 0 on [-1, 1]^2,  w = 0 on the boundary,
 * with either w(0, 0) or lambda given. The user's unknown is w + g(s, t). */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_ELLIPTIC_H
#define MDDIM_PROOF_CHECK_RECTANGLE_ELLIPTIC_H

#include "problem/problem.h"

typedef struct {
    const mddim_problem *problem;
    expr_pool *pool;
    /* The leaves. The nodes of x, y and u serve again as s, t and w. */
    const expr *variables[2];
    const expr *unknown;
    const expr *eigenvalue;

    const expr *centre[2]; /* x = centre + half_width s */
    const expr *half_width[2];
    const expr *stretch;  /* k */
    const expr *boundary; /* g, even in s and t */
    place boundary_place;
    const expr *reaction;  /* the part of N that does not come from g */
    const expr *source;    /* N, even in s and t */
    const expr *potential; /* V = dN/dw */
    const expr *forcing;   /* f = dN/dlambda */
    /* A problem without an eigenvalue gets one as a factor of its source, fixed at 1. */
    bool is_lambda_fixed;
    const expr *target; /* w(0, 0), or lambda if that is fixed */
} elliptic;

/* MDDIM_NOT_PROVED, with what is missing, if the problem has no such form. Clear it either way. */
mddim_status elliptic_init(elliptic *e, const mddim_problem *problem, mddim_context *ctx);
void elliptic_clear(elliptic *e);

/* An expression in the user's x, y and u, rewritten in s, t and w, and then reflected in each
 * variable whose sign is -1. */
const expr *elliptic_rewrite(const elliptic *e, const expr *original, int sign_s, int sign_t);
/* An expression in s and t, at the constants s and t. */
const expr *elliptic_at(const elliptic *e, const expr *function, const expr *s, const expr *t);
/* The constant s (axis 0) or t (axis 1) of an EXPR_POINT. */
const expr *elliptic_coordinate(const elliptic *e, const expr *point, int axis);
/* The user's x or y at s or t, to about four places of the width; for messages. */
double elliptic_user_coordinate(const elliptic *e, int axis, double local);

/* parity.c: true only if e keeps its value when the leaf `variable` changes sign and the other
 * leaves do not. */
bool parity_is_even(const expr_pool *parent, const expr *e, const expr *variable);

#endif

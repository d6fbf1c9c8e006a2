/* The parts of the search on a rectangle, which prove.c joins. */
#ifndef MDDIM_PROOF_SEARCH_RECTANGLE_RECTANGLE_H
#define MDDIM_PROOF_SEARCH_RECTANGLE_RECTANGLE_H

#include "base/dense.h"
#include "proof/check/rectangle/theorem.h"

/* refine.c: changes that the search makes to a spline and its mesh. */

bool partition_equal(const partition *a, const partition *b);
/* Cuts interval i at this fraction of its width. False if there is no room. */
bool partition_cut(partition *p, slong i, double fraction);

void spline_set(spline *s, const spline *other);
/* Adds height (1 - s^2)(1 - t^2). */
void spline_add_bump(spline *s, const arb_t height);
/* The same function on a mesh that refines its own, with at least the same order. */
void spline_refine(spline *s, const partition axes[2], slong order);

/* iterative.c: GMRES in double precision, which LAPACK lacks. No bound rests on it. */

typedef void (*iterative_operator)(double *out, const double *in, const void *data);
/* Replaces b by x with |A x - b| <= tolerance |b|, by GMRES; false if it finds none. */
bool iterative_solve(double *b, slong length, iterative_operator apply, const void *data,
                     double tolerance);

/* spline_solver.c: linear problems for a spline, collocated at the Gauss nodes of its mesh and
 * solved in double precision. The Laplacian is diagonal in a product of two one-dimensional
 * eigenbases. */

/* K acts on values at the nodes times the roots of the weights, which makes it symmetric. */
typedef struct {
    slong size;
    double *root_weights;
    double *eigenvalues; /* of K */
    double *to_modes;    /* its eigenvectors, one a row */
    double *to_nodes;    /* the transpose */
    double *at_centre;   /* (K v)(0) for each eigenvector v */
} spline_solver_axis;

typedef struct {
    gauss_rule rule;
    spline_solver_axis axes[2];
    double stretch;
} spline_solver;

/* It serves every spline with this mesh and order. */
void spline_solver_init(spline_solver *c, const spline *shape, double stretch);
void spline_solver_clear(spline_solver *c);

/* The L^2 norm on the quarter of a function with these values at the nodes. */
double spline_solver_norm(const spline_solver *c, const arb_mat_t values);
/* Makes omega take these values at the nodes. */
void spline_solver_fit(spline *omega, const spline_solver *c, const arb_mat_t values);

/* -Laplace e - V e - mu f = residual at the nodes, with e(0, 0) = defect, or mu = 0 if lambda is
 * fixed. */
typedef struct {
    const arb_mat_struct *residual;
    const arb_mat_struct *potential;
    const arb_mat_struct *forcing;
    double defect;
    bool is_lambda_fixed;
} spline_solver_system;

/* Solves to a relative tolerance and adds (e, mu) to omega. Gives the norm of e, or NaN if it
 * found no solution. */
double spline_solver_correct(spline *omega, const spline_solver *c,
                             const spline_solver_system *system, double tolerance);

/* approximate.c: Newton's method for a spline, with refinement of its mesh. */

typedef struct {
    const elliptic *equation;
    bool is_lambda_fixed; /* whether lambda keeps its value */
    arb_srcptr value;     /* if not, the value of omega at the centre */
    double tolerance;     /* of the residual, relative to the Laplacian */
    slong max_nodes;      /* along one axis */
    slong proof_nodes;    /* to an interval, at which the proof will interpolate N; 0 if no proof */
} approximate_goal;

/* Solves, cuts the intervals whose error passes the tolerance, and repeats while there is room.
 * MDDIM_DIVERGES, with no message and omega spoilt, if Newton's method fails. */
mddim_status approximate_solve(spline *omega, const approximate_goal *goal, mddim_context *ctx);

/* smoothness.c: an early look for singularities, so that the user hears of them before any time
 * goes on a mesh. The proof does not rest on it: it checks smoothness again, with the solution. */

/* Whether h, at the spline, seems not to be analytic at a point (s, t) of [0, 1]^2. If so, `where`
 * is that point. omega may be NULL if h holds only s and t. */
bool smoothness_search(double where[2], const expr *h, const spline *omega);
/* MDDIM_NOT_PROVED if the boundary data or a coefficient of the equation seem not to be. */
mddim_status smoothness_check_data(const elliptic *e, mddim_context *ctx);
/* Whether h seems not to be analytic on the boundary, where w = 0. */
bool smoothness_fails_on_boundary(const expr *h);

/* branch.c: a first, rough solution: from the partial sum if Newton's method converges there, or
 * else by continuation in the value at the centre. */

/* omega is zero on entry. `sum` is NULL if there is none; `eigenvalue` goes with it. */
mddim_status branch_find(spline *omega, const elliptic *e, const partial_sum *sum,
                         arb_srcptr eigenvalue, mddim_context *ctx);

#endif

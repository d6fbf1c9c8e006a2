/* Linear problems for a spline, collocated at the Gauss nodes of its mesh and solved in double
 * precision. The Laplacian is diagonal in a product of two one-dimensional eigenbases. */
#ifndef MDDIM_PROOF_SEARCH_RECTANGLE_SPLINE_SOLVER_H
#define MDDIM_PROOF_SEARCH_RECTANGLE_SPLINE_SOLVER_H

#include "proof/check/rectangle/gauss.h"
#include "proof/check/rectangle/spline.h"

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

/* -Laplace e - V e - mu f = residual at the nodes, with e(0, 0) = defect, or mu = 0 if pinned. */
typedef struct {
    const arb_mat_struct *residual;
    const arb_mat_struct *potential;
    const arb_mat_struct *forcing;
    double defect;
    bool is_pinned;
} spline_solver_system;

/* Solves to a relative tolerance and adds (e, mu) to omega. Gives the norm of e, or NaN if it
 * found no solution. */
double spline_solver_correct(spline *omega, const spline_solver *c,
                             const spline_solver_system *system, double tolerance);

#endif

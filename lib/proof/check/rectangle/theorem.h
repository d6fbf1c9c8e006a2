/* The steps of the proof in docs/theory/proofs-rectangle.md, which check.c joins. */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_THEOREM_H
#define MDDIM_PROOF_CHECK_RECTANGLE_THEOREM_H

#include "basis/ball_function.h"
#include "proof/check/rectangle/bounds.h"
#include "proof/check/rectangle/elliptic.h"

/* modes.c: the even eigenfunctions cos((i + 1/2) pi s) cos((j + 1/2) pi t) of the Laplacian whose
 * eigenvalues lie below a cutoff, and bounds on the tail: all the others. */

typedef struct {
    slong extent[2]; /* every i and j is below these */
    slong count;
    slong (*indices)[2];
    arb_ptr eigenvalues;
    mag_t tail_inverse; /* 1 / Lambda: bounds 1 / eigenvalue in the tail */
    mag_t tail_maximum; /* C_Q: bounds max |G z| / |z| in the tail */
} cosine_modes;

/* The lowest eigenvalue, and roughly how many lie below the cutoff. */
double cosine_modes_lowest(double stretch);
double cosine_modes_estimate(double stretch, double cutoff);

/* The cutoff must pass the lowest eigenvalue. */
void cosine_modes_init(cosine_modes *modes, const arb_t stretch, double cutoff, slong prec);
void cosine_modes_clear(cosine_modes *modes);

/* linearised.c: the problem linearised at a spline, and its matrices on the lowest cosine modes
 * phi_k. Below, h_k is V phi_k, and the last h is f times a power of two that brings its norm
 * near 1. */

enum {
    LINEARISED_PREC = 64,
    LINEARISED_TERMS = 5
};

typedef struct {
    const spline *omega;
    bool is_lambda_fixed;
    arb_t stretch;
    slong nodes;                         /* of the interpolants, to an interval */
    interpolant terms[LINEARISED_TERMS]; /* V, f, V^2, V f and f^2 */
    mag_t potential_maximum;             /* infinite if any term has no bound */
} linearised;

/* Roughly max |V|. */
double linearised_potential_estimate(const elliptic *e, const spline *omega);

/* Careful integrals cost more, and serve a problem that is close to singular. */
void linearised_init(linearised *l, const elliptic *e, const cell_list *cells, bool is_careful);
void linearised_clear(linearised *l);

typedef struct {
    arb_mat_t system;     /* M, with one row and column more than there are modes */
    arb_mat_t gram;       /* Gamma: inner products of the tails of the h_k */
    mag_t potential_norm; /* of V in L^2 */
    mag_t forcing_scale;  /* the power of two */
} mode_matrices;

void mode_matrices_init(mode_matrices *m, const linearised *l, const cosine_modes *modes);
void mode_matrices_clear(mode_matrices *m);

/* stability.c: the constants K_e and K_mu that bound the inverse of the linearised problem. */

/* With the modes below one cutoff, which must pass the lowest eigenvalue. MDDIM_NOT_PROVED if the
 * matrix cannot be inverted or the tail is not under control. */
mddim_status stability_at_cutoff(spline_distance *constants, const linearised *l, double cutoff,
                                 mddim_context *ctx);
/* Chooses the cutoff. */
mddim_status stability_bound(spline_distance *constants, const linearised *l, mddim_context *ctx);

/* existence.c: the proof that a true solution lies near a spline. */

/* The nodes to an interval with which existence_prove bounds the residual. */
slong existence_nodes(slong order);
/* rho: bounds max |G residual| plus the defect at the centre, from `nodes` Gauss nodes an interval.
 * There must be at least order + 2. */
void existence_residual(mag_t rho, const elliptic *e, const cell_list *cells, slong nodes);

/* On success there is exactly one even solution within `distance` of the spline of the cells. On
 * MDDIM_NOT_PROVED, `finer_may_help` tells whether a better spline could close the proof. */
mddim_status existence_prove(spline_distance *distance, bool *finer_may_help, const elliptic *e,
                             const cell_list *cells, mddim_context *ctx);

/* quantities.c: the reports of a problem, enclosed for a true solution near a spline. */

/* MDDIM_NOT_PROVED if a report holds something that the theorem does not bound. */
mddim_status quantities_check(const elliptic *e, mddim_context *ctx);
/* One value a report. MDDIM_NOT_PROVED if one of them is not finite. */
mddim_status quantities_enclose(arb_ptr values, const elliptic *e, const cell_list *cells,
                                const spline_distance *distance, mddim_context *ctx);

/* partial_sum.c: the partial sum of the series in Legendre polynomials of s and t, where nothing
 * cancels. */

typedef struct {
    slong size; /* above its degree in each variable */
    arb_mat_t coefficients;
} partial_sum;

/* f must have a ball_function_polynomial_size. Clear the sum only on success. */
mddim_status partial_sum_init(partial_sum *sum, const ball_function *f, const elliptic *e,
                              mddim_context *ctx);
void partial_sum_clear(partial_sum *sum);

/* Initialises `values` with the even terms of degree below `size`, summed on the grid. */
void partial_sum_init_values(arb_mat_t values, const partial_sum *sum, slong size,
                             const sample_grid *grid);
/* Bounds max |sum - g - omega| on the whole square, for the spline of the cells. It does not try to
 * go far below `enough`. */
mddim_status partial_sum_distance(mag_t distance, const partial_sum *sum, const elliptic *e,
                                  const cell_list *cells, const mag_t enough, mddim_context *ctx);

#endif

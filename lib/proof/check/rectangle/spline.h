/* Piecewise polynomials on a mesh of the quarter s, t >= 0. */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_SPLINE_H
#define MDDIM_PROOF_CHECK_RECTANGLE_SPLINE_H

#include <stdbool.h>

#include "base/context.h"
#include "base/flint.h"

/* partition.c: a partition of [0, 1] into intervals. Two of them make a mesh. */

enum {
    PARTITION_MAX = 48,
    RECTANGLE_MAX_NODES = 560 /* the order times the intervals, along one axis */
};

typedef struct {
    slong count;
    double breaks[PARTITION_MAX + 1]; /* exact, increasing from 0 to 1 */
} partition;

/* The exact centre and half-width of interval i. */
void partition_interval(arb_t centre, arb_t half, const partition *p, slong i);
/* Rewrites points of interval i in its own coordinate, which runs from -1 to 1. */
void partition_localise(arb_ptr out, arb_srcptr points, slong count, const partition *p, slong i,
                        slong prec);
/* `count` points of [-1, 1] carried to each interval in turn. The caller clears the vector. */
arb_ptr partition_points(const partition *p, arb_srcptr points, slong count, slong prec);
/* Likewise the weights of a rule. */
arb_ptr partition_weights(const partition *p, arb_srcptr weights, slong count, slong prec);

/* Each row of `in` is a function f with `order` Legendre coefficients an interval. Initialises
 * `out` with those of K f, order + 2 an interval: -(K f)'' = f, (K f)'(0) = 0, (K f)(1) = 0. */
void partition_init_integrated(arb_mat_t out, const arb_mat_t in, const partition *p, slong prec);

/* gauss.c: Legendre polynomials and Gauss nodes on [-1, 1], and their use on every cell of a mesh.
 * A matrix over a mesh holds one square block for each cell; its rows follow s, its columns t. */

typedef struct {
    slong count;
    arb_ptr nodes;
    arb_ptr weights;
    arb_mat_t analysis; /* values at the nodes -> Legendre coefficients of their interpolant */
} gauss_rule;

void gauss_rule_init(gauss_rule *rule, slong count, slong prec);
void gauss_rule_clear(gauss_rule *rule);

/* Sets entry (i, k) of `table` to P_k(points[i]). */
void gauss_table(arb_mat_t table, arb_srcptr points, slong prec);
/* out = left block right^T. */
void gauss_transform(arb_mat_t out, const arb_mat_t left, const arb_mat_t block,
                     const arb_mat_t right, slong prec);
/* Initialises `out`, with map block map^T for each block of `in`. */
void gauss_init_mapped(arb_mat_t out, const arb_mat_t in, const arb_mat_t map, slong prec);
/* Initialises `values`: blocks of `size` Legendre coefficients each way, summed at the nodes. */
void gauss_init_values(arb_mat_t values, const arb_mat_t coefficients, slong size,
                       const gauss_rule *rule, slong prec);
/* A window on the block of cell (i, j). Release it with arb_mat_window_clear. */
void gauss_block(arb_mat_t window, const arb_mat_t matrix, slong size, slong i, slong j);

/* spline.c: an approximate solution (omega, lambda). omega is a piecewise polynomial, defined by
 * its derivative W = omega_sstt. Whatever W is, omega is C^1, even, and zero on the boundary. */

typedef struct {
    partition axes[2];
    slong order;      /* of W: its Legendre coefficients on a cell, each way */
    arb_mat_t fourth; /* W, exact */
    arb_t eigenvalue; /* exact */
    slong prec;
    /* spline_update derives these from W, with order + 2 coefficients each way. */
    arb_mat_t value;
    arb_mat_t minus_second[2]; /* -omega_ss and -omega_tt */
} spline;

/* Zero, on a mesh of 2 by 2 cells. */
void spline_init(spline *s, slong order, slong prec);
void spline_clear(spline *s);
/* Fails if a proof on this mesh would pass the context's limit. */
mddim_status spline_check_memory(const partition axes[2], slong order, mddim_context *ctx);
/* Copies a matrix of any shape. */
void spline_assign_matrix(arb_mat_t to, const arb_mat_t from);
/* Call it after each change to `fourth` or `eigenvalue`. It drops their radii. */
void spline_update(spline *s);

/* Encloses omega at those points of the balls s and t that lie in [-1, 1]. */
void spline_evaluate(arb_t value, const spline *omega, const arb_t s, const arb_t t);
void spline_centre(arb_t value, const spline *omega);
/* Initialises `out` with the coefficients of -(k omega_ss + omega_tt / k). */
void spline_init_laplacian(arb_mat_t out, const spline *omega, arb_srcptr stretch);

#endif

/* Values, bounds and integrals of an expression along a spline. */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_BOUNDS_H
#define MDDIM_PROOF_CHECK_RECTANGLE_BOUNDS_H

#include "expr/expr.h"
#include "proof/check/rectangle/spline.h"

/* cell.c: bounds on an expression h(omega, lambda, s, t) that hold at every point of a cell. Each
 * is infinite unless h is analytic at all the values in question. Those that take `enough` split
 * the cell to sharpen the bound until it is that small, or stops falling. */

/* The pairs (w, lambda) within these distances of a spline's, w in the maximum norm. */
typedef struct {
    mag_t value;
    mag_t eigenvalue;
} spline_distance;

typedef struct {
    const spline *omega;
    slong index[2];
    arb_t centre[2];
    arb_t half[2];
    mag_ptr slopes[2]; /* |d^k omega| / k! along each axis, in the cell's own coordinates */
    mag_t area;
    mag_t weighted_area; /* the integral of (1 - s)(1 - t) */
} mesh_cell;

typedef struct {
    slong count;
    mesh_cell *cells;
} cell_list;

void cell_list_init(cell_list *list, const spline *omega);
void cell_list_clear(cell_list *list);

/* Bounds |h| on the cell: at omega if `within` is NULL, or else at all pairs within it. */
void cell_maximum(mag_t bound, const mesh_cell *cell, const expr *h, const spline_distance *within,
                  double enough);
/* Bounds |h - I h| on the cell, where I interpolates at `nodes` Gauss nodes each way. */
void cell_remainder(mag_t bound, const mesh_cell *cell, const expr *h, slong nodes, double enough);
/* The part of that bound that is due to one axis. */
void cell_remainder_along(mag_t bound, const mesh_cell *cell, const expr *h, slong nodes, int axis,
                          double enough);

/* samples.c: expressions in (omega, lambda, s, t) at the Gauss nodes of every cell of a spline's
 * mesh. */

typedef struct {
    const spline *omega;
    gauss_rule rule;
    slong counts[2];
    arb_ptr points[2];
    arb_ptr weights[2]; /* of Gauss quadrature on [0, 1] */
    arb_mat_t values;   /* of omega */
    slong prec;
} sample_grid;

/* `nodes` to an interval. The grid is stale once omega changes. */
void sample_grid_init(sample_grid *grid, const spline *omega, slong nodes, slong prec);
void sample_grid_clear(sample_grid *grid);

/* Initialises a matrix for each expression. False if one of them may be undefined at a node. */
bool samples_init(arb_mat_struct *samples, const expr *const *expressions, slong count,
                  const sample_grid *grid);
void samples_clear(arb_mat_struct *samples, slong count);

/* moments.c: integrals over [-1, 1]^2 of an even expression in (omega, lambda, s, t) against
 * cosines. */

/* The interpolant of an expression on every cell. */
typedef struct {
    arb_mat_t values; /* at the nodes */
    mag_t error;      /* in L^1 of the whole square; infinite if h may not be analytic */
} interpolant;

/* Takes over `values`, the samples of h on the grid, and leaves it empty. Aims at an error of
 * `tolerance` times their size in L^1, and tells whether it came near that. */
bool interpolant_init(interpolant *p, const expr *h, arb_mat_t values, const sample_grid *grid,
                      const cell_list *cells, double tolerance);
void interpolant_clear(interpolant *p);

/* The frequencies a = first, first + 2, ... of the cosines cos(a pi s / 2). */
typedef struct {
    slong first;
    slong count;
} frequencies;

/* Initialises `table`: the integrals over [0, 1] of each cosine times each cardinal polynomial. */
void moments_init_table(arb_mat_t table, const partition *p, const gauss_rule *rule,
                        frequencies waves, slong prec);
/* Initialises `moments`: entry (i, j) encloses the integral of h times cosine i of `along_s` and
 * cosine j of `along_t`. */
void moments_init(arb_mat_t moments, const interpolant *h, const arb_mat_t along_s,
                  const arb_mat_t along_t, slong prec);
/* Encloses the integral of h. */
void moments_integral(arb_t integral, const interpolant *h, const partition axes[2],
                      const gauss_rule *rule, slong prec);

#endif

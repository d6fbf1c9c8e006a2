/* Integrals over [-1, 1]^2 of an even expression in (omega, lambda, s, t) against cosines. */
#ifndef MDDIM_PROOF_RECTANGLE_MOMENTS_H
#define MDDIM_PROOF_RECTANGLE_MOMENTS_H

#include "proof/rectangle/cell.h"
#include "proof/rectangle/samples.h"

/* The interpolant of an expression on every cell. */
typedef struct {
    arb_mat_t coefficients;
    mag_t error; /* in L^1 of the whole square */
} interpolant;

/* `values` are the samples of h on the grid. Aims at an error of `tolerance` times their size. */
void interpolant_init(interpolant *p, const expr *h, const arb_mat_t values,
                      const sample_grid *grid, const cell_list *cells, double tolerance);
void interpolant_clear(interpolant *p);

/* The integrals of each Legendre polynomial of each interval against cos(a pi s / 2), a < count. */
void moments_init_table(arb_mat_t table, const partition *p, slong nodes, slong count, slong prec);
/* Initialises `moments`: entry (a, b) encloses the integral of h cos(a pi s/2) cos(b pi t/2). */
void moments_init(arb_mat_t moments, const interpolant *h, const arb_mat_t along_s,
                  const arb_mat_t along_t, slong prec);

#endif

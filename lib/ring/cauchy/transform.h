/* Truncated Fourier transforms in several variables. A grid is a dense lattice that starts at the
 * origin; its point (i, j, ...) stands for (w_i, w_j, ...), so a smaller grid is part of a larger.
 */
#ifndef MDDIM_RING_CAUCHY_TRANSFORM_H
#define MDDIM_RING_CAUCHY_TRANSFORM_H

#include "ring/cauchy/kernel.h"
#include "ring/poly.h"

/* The grid whose values determine a polynomial on `indices`. */
lattice grid_for(const lattice *indices);
bool grid_holds(const lattice *grid, const lattice *smaller);
/* How many roots a group needs for it. */
slong grid_root_count(const lattice *grid);
/* Where each point of `smaller` is on the grid. The caller frees it. */
slong *grid_positions(const lattice *grid, const lattice *smaller);

void transform_evaluate(residues *values, const lattice *grid, const residues *coefficients,
                        const lattice *indices, const prime_group *b, const kernel *k);
/* In place, from the values on grid_for(indices) to the coefficients. `indices` is dense. */
void transform_interpolate(residues *x, const lattice *indices, const prime_group *b,
                           const kernel *k);

#endif

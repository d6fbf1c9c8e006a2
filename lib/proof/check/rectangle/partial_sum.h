/* The partial sum of the series in Legendre polynomials of s and t, where nothing cancels. */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_PARTIAL_SUM_H
#define MDDIM_PROOF_CHECK_RECTANGLE_PARTIAL_SUM_H

#include "basis/ball_function.h"
#include "proof/check/rectangle/cell.h"
#include "proof/check/rectangle/elliptic.h"
#include "proof/check/rectangle/samples.h"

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

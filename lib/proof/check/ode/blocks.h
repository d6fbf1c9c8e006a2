/* The linear systems of multiple shooting, solved by cyclic reduction in time linear in the number
 * of nodes: Lemma 3 of docs/theory/proofs.md. The unknowns are n numbers d_k at each node k, and
 * then some constants c. The equations are
 *     ahead_k d_k - behind_(k+1) d_(k+1) = right_k      for each node but the last,
 *     border (d at each breakpoint, c) = the rest of right. */
#ifndef MDDIM_PROOF_CHECK_ODE_BLOCKS_H
#define MDDIM_PROOF_CHECK_ODE_BLOCKS_H

#include <stdbool.h>

#include "base/flint.h"

/* Matrices are stored by rows. */
typedef struct {
    slong dimension;
    slong node_count;
    slong breakpoint_count;
    const slong *breakpoint_nodes; /* all different, with the first node and the last among them */
    slong constant_count;
    mag_srcptr scales; /* the size of each unknown; they only guide the pivots */
    arb_ptr ahead;     /* an n by n matrix a node */
    arb_ptr behind;    /* likewise */
    arb_ptr border;    /* n + constants by breakpoints n + constants */
} block_matrix;

/* The caller has set the fields before `ahead`. */
void blocks_init(block_matrix *matrix);
void blocks_clear(block_matrix *matrix);
/* About the memory that a matrix and its factors need. */
double blocks_bytes(const block_matrix *matrix, slong prec);

/* The factors of A0, the matrix of the midpoints. The matrix must outlive them. */
typedef struct block_factors block_factors;

/* NULL unless A0 is shown to be invertible. */
block_factors *blocks_factor(const block_matrix *matrix, slong prec);
void blocks_factors_free(block_factors *factors);
/* Encloses the solution of A0 d = b for each b in the balls `right`. */
void blocks_solve(arb_ptr d, const block_factors *factors, arb_srcptr right);
/* Widens `right` by all products (A - A0) v, with A in the balls of the matrix and |v| <= sizes. */
void blocks_add_deviation(arb_ptr right, const block_matrix *matrix, mag_srcptr sizes);

#endif

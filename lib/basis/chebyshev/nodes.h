/* Functions as their values at the nodes where the map is a zero of T_count. Any function of such
 * values is found node by node, and no node lies on an end, where an equation may be singular. */
#ifndef MDDIM_BASIS_CHEBYSHEV_NODES_H
#define MDDIM_BASIS_CHEBYSHEV_NODES_H

#include "basis/basis.h"
#include "spectral/transform.h"

typedef struct {
    basis *basis; /* over balls */
    slong count;
    arb_ptr x; /* falling */
    chebyshev_points points;
    slong rule_length;
    arb_ptr *rules;  /* map_chain_rule at each node */
    arb_ptr weights; /* of Fejer's quadrature, once they are needed */
} nodal_grid;

/* The caller clears c even if this fails, which it does if the map does not rise smoothly. */
ring_status nodal_grid_init(nodal_grid *c, slong count, basis *b);
void nodal_grid_clear(nodal_grid *c);
/* Makes `rules` reach derivatives below this order. */
void nodal_fit_rules(nodal_grid *c, slong length);
arb_srcptr nodal_weights(nodal_grid *c);

/* Entry d count + j is derivative d < length of f at node j. */
void nodal_derivatives(arb_ptr values, slong length, const poly *f, nodal_grid *c);
/* The sum of `count` polynomials that has these values. */
void nodal_interpolate(poly *f, arb_srcptr values, const nodal_grid *c);
/* Fejer's sum for the integral over the domain. False if the integral seems to be infinite. */
bool nodal_integral(arb_t integral, arb_srcptr values, nodal_grid *c);

#endif

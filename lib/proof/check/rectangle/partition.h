/* A partition of [0, 1] into intervals. Two of them make a mesh of the quarter s, t >= 0. */
#ifndef MDDIM_PROOF_CHECK_RECTANGLE_PARTITION_H
#define MDDIM_PROOF_CHECK_RECTANGLE_PARTITION_H

#include <stdbool.h>

#include "base/flint.h"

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

#endif

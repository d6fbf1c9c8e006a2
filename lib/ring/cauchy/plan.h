/* The shape of a Cauchy sum, and whether the fast path suits it. None of this depends on the
 * processor or on the number of threads, so neither do the results. */
#ifndef MDDIM_RING_CAUCHY_PLAN_H
#define MDDIM_RING_CAUCHY_PLAN_H

#include "ring/cauchy/cache.h"

typedef struct {
    const sequence *a;
    const sequence *b;
    slong k;
    indexing indexing;
    lattice exponents;  /* of the sum, with the indexing's steps */
    lattice indices;    /* the same points, as sums of the factors' indices */
    double direct_cost; /* rough nanoseconds */
} sum_plan;

/* False if the sum is zero or too large. */
bool sum_plan_init(sum_plan *plan, const sequence *a, const sequence *b, slong k, slong prec);
/* Rough nanoseconds on the fast path, with its caches warm. */
double sum_plan_cost(const sum_plan *plan, slong group_count);
/* The grid that a later order will need, if the sums go on growing as they have. */
lattice sum_plan_forecast(const sum_plan *plan, slong order);
/* The order up to which a new grid should serve. */
slong sum_plan_horizon(const sum_plan *plan, slong planned_order);

#endif

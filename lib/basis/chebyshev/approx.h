/* Chebyshev bases in double precision, for a guess and for an inverse mapping. No bound rests on
 * anything here. */
#ifndef MDDIM_BASIS_CHEBYSHEV_APPROX_H
#define MDDIM_BASIS_CHEBYSHEV_APPROX_H

#include "basis/chebyshev/nodes.h"

/* The base functions x^growth, ..., x, T_0, ..., T_(length-1), in that order. */
typedef struct {
    slong growth;
    slong length;
} chebyshev_span;

static inline slong span_size(chebyshev_span span)
{
    return span.growth + span.length;
}

/* Row d < count holds derivative d of each base function at a node. */
void span_approx_at_node(double *rows, chebyshev_span span, slong count, slong node, nodal_grid *c);
/* One such row at the coordinate of an EXPR_POINT. Powers without a limit there give 0. */
void span_approx_at_point(double *row, chebyshev_span span, slong derivative, const expr *at,
                          const basis *b);
/* The sum of the base functions times 2^exponent times these weights, in exact balls. */
void span_combine(poly *p, chebyshev_span span, const double *weights, slong exponent, ring *r);

/* The largest weight of a base function in p, where that of x^j counts length^j times. */
double chebyshev_approx_size(const poly *p, double length, ring *r);

/* A function to be approximated. At x = +inf it gives a limit, or no finite number if there is
 * none; and it has settled at x = `far`. */
typedef struct {
    double (*derivative)(const void *data, slong order, double x);
    const void *data;
    double far;
} approx_function;

/* The degree of the polynomial that f grows like; 0 if there is none. */
slong chebyshev_approx_growth(const approx_function *f, const basis *b);
/* Interpolates f at the nodes, and keeps the terms in the span that are above rounding noise. False
 * if f is not finite at a node. */
bool chebyshev_approx_fit(poly *p, const approx_function *f, chebyshev_span span,
                          const nodal_grid *c);

#endif

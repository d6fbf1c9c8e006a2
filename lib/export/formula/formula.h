/* A short formula for one unknown: a Chebyshev sum in a map, and a polynomial if the unknown grows.
 * Its coefficients are decimals, held exactly. */
#ifndef MDDIM_EXPORT_FORMULA_FORMULA_H
#define MDDIM_EXPORT_FORMULA_FORMULA_H

#include "basis/ball_function.h"
#include "spectral/catalogue.h"

/* g(x) = sum of growth[j] (x - origin)^j for 0 < j <= degree, plus sum of c[k] T_k(s(x)). */
typedef struct {
    catalogue_map map;
    slong degree;
    fmpq *growth; /* growth[0] is unused */
    slong length;
    fmpq *c;
} short_formula;

/* All coefficients are zero. */
void short_formula_init(short_formula *g, const catalogue_map *map, slong degree, slong length);
void short_formula_clear(short_formula *g);
/* Initialises `result` to the derivative of order g->degree, which is a Chebyshev sum alone. Unless
 * that order is 0, the map must have a polynomial slope. */
void short_formula_derive(short_formula *result, const short_formula *g);
/* Initialises f to enclose the formula. Its map is built in the pool. */
void short_formula_enclose(ball_function *f, const short_formula *g, expr_pool *pool, slong prec);

#endif

/* A side of an inverse mapping: a sum of terms, each a factor in the indices times a base function
 * whose powers are affine in the indices. */
#ifndef MDDIM_BASIS_PATTERN_H
#define MDDIM_BASIS_PATTERN_H

#include "basis/basis.h"

enum {
    PATTERN_AXES = AXIS_WAVE + 1
};

typedef struct {
    const expr *factor;
    slong exponents[PATTERN_AXES][3]; /* each holds a, b and c of a n + b m + c */
    bool is_sine;
} pattern_term;

typedef struct {
    pattern_term *terms;
    slong count;
} pattern;

/* False if e is no such sum. The caller frees `terms` either way. */
bool pattern_read(pattern *p, expr_pool *pool, const expr *e, basis *exact);

/* Its wave may be negative. */
base_function pattern_base(const pattern_term *term, const slong indices[2]);
/* How many indices can be told from the term's base function. */
slong pattern_rank(const pattern_term *term);
/* Finds integer indices at which the term has this base function. */
bool pattern_match(slong indices[2], const pattern_term *term, const base_function *base);

#endif

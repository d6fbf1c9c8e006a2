/* A basis over one ring. In every family a function is a polynomial in five generators, whose
 * exponents are the indices of a base function, so that one polynomial product multiplies any two.
 * Waves are stored with a generator z = exp(-i angle), and i itself. A real function holds z^w and
 * z^-w alike: c (z^w + z^-w) is 2c cos(w angle), and c i (z^w - z^-w) is 2c sin(w angle). */
#ifndef MDDIM_BASIS_BASIS_H
#define MDDIM_BASIS_BASIS_H

#include "basis/ball_function.h"
#include "basis/formula.h"
#include "ring/poly.h"

enum {
    AXIS_POWER,
    AXIS_Y,
    AXIS_DECAY,
    AXIS_WAVE,
    AXIS_I
};

/* `high` is NULL on a half-line, and the second entries are NULL in one variable. */
typedef struct {
    const expr *low[2];
    const expr *high[2];
} basis_domain;

typedef struct basis basis;
struct basis {
    basis_shape shape;
    basis_domain domain;
    ring *ring;
    basis *exact;     /* the same basis over the symbolic ring, which settles what balls cannot */
    slong truncation; /* the base functions that a term keeps; 0 for all */
    scalar shift;     /* these four are the shape's constants */
    scalar slope;
    scalar rate;
    scalar frequency;
};

/* `exact` is NULL if `r` is the symbolic ring. The caller clears b even if this fails. */
ring_status basis_init(basis *b, const basis_shape *shape, const basis_domain *domain, ring *r,
                       basis *exact);
void basis_clear(basis *b);

/* A constant expression; an exact zero if it is zero. */
ring_status basis_constant(scalar *x, const expr *e, basis *b);

/* Results may alias arguments. Each gives RING_TOO_LARGE for a result past the limits. */
ring_status basis_combine(poly *p, const poly_part *parts, slong count, basis *b);
ring_status basis_add(poly *p, const poly *f, const poly *g, bool subtract, basis *b);
/* Rewrites a sum of polynomial products as a sum of base functions. */
ring_status basis_reduce(poly *p, basis *b);
ring_status basis_mul(poly *p, const poly *f, const poly *g, basis *b);
/* By the variable numbered `variable`. */
ring_status basis_derive(poly *p, const poly *f, slong variable, basis *b);
/* So many times by each variable. */
ring_status basis_derive_by(poly *p, const poly *f, const slong derivative[2], basis *b);

/* For qsort: by decay, then wave, then power. */
int base_function_compare(const void *first, const void *second);
monomial base_monomial(const base_function *base);
/* False if the monomial only mirrors another. */
bool monomial_base(base_function *base, const monomial *m);
/* Writes the one or two entries that add weight times a stored coefficient to a base function's
 * stored coefficients, and returns how many. */
slong base_entries(poly_entry *entries, const base_function *to, slong from, const scalar *weight);

/* Along how many generators f has more than one term. */
int basis_dimension(const poly *f);
void basis_coefficient(scalar *x, const poly *f, const base_function *base, basis *b);
void basis_to_terms(term_list *list, const poly *f, basis *b);
/* For balls. The caller clears the result. */
void basis_to_ball_function(ball_function *result, const poly *f, basis *b);
ring_status basis_from_terms(poly *p, const term_list *list, basis *b);

#endif

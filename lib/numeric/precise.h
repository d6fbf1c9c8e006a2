/* Splines with values in arbitrary precision. The radii of these balls mean nothing. */
#ifndef MDDIM_NUMERIC_PRECISE_H
#define MDDIM_NUMERIC_PRECISE_H

#include "numeric/piecewise.h"

typedef struct {
    piecewise piecewise; /* the values rounded to doubles */
    arb_ptr values;      /* NULL if there are only those */
    slong prec;
} precise;

/* The same functions on a mesh, with more precision where the cells are the same. */
void precise_init_on(precise *p, const precise *from, const double *mesh, slong cells, slong degree,
                     slong prec);
void precise_init_copy(precise *p, const precise *original);
void precise_clear(precise *p);
void precise_move(precise *p, precise *from);

/* A point of the mesh. At a finite end it is the problem's own, which may be no double. */
void precise_node(arb_t x, const precise *p, slong node);
/* As piecewise_at. */
void precise_at(arb_t value, const precise *p, slong function, slong derivative, const arb_t x);
void precise_constant(arb_t value, const precise *p, slong index);
/* Adds the Taylor polynomial of a state, at this offset, to a derivative. */
void precise_add_state(arb_t value, arb_srcptr state, slong order, slong derivative,
                       const arb_t offset, slong prec);

/* Without trailing zeros, and whatever the locale. The caller frees it. */
char *precise_decimal(double x, slong digits);

/* a - b, rounded to a double. */
double precise_difference(const arb_t a, const arb_t b);

#endif

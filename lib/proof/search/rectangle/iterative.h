/* GMRES in double precision, which LAPACK lacks. No bound rests on it. */
#ifndef MDDIM_PROOF_SEARCH_RECTANGLE_ITERATIVE_H
#define MDDIM_PROOF_SEARCH_RECTANGLE_ITERATIVE_H

#include "base/dense.h"

typedef void (*iterative_operator)(double *out, const double *in, const void *data);
/* Replaces b by x with |A x - b| <= tolerance |b|, by GMRES; false if it finds none. */
bool iterative_solve(double *b, slong length, iterative_operator apply, const void *data,
                     double tolerance);

#endif

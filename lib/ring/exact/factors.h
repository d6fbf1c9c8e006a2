/* A positive value as a product of rational powers of positive generators. Roots and logarithms
 * are taken factor by factor, which gives sqrt(8) = 2 sqrt(2) and log(6) = log(2) + log(3). */
#ifndef MDDIM_RING_EXACT_FACTORS_H
#define MDDIM_RING_EXACT_FACTORS_H

#include "ring/exact/tower.h"

typedef struct {
    slong generator;
    fmpq_t exponent;
} factor;

/* Start from {0}. */
typedef struct {
    slong count;
    factor *items;
} factor_list;

/* RING_UNDEFINED unless a is positive. With free symbols, the factors hold wherever it is. */
ring_status factors_of(factor_list *list, const fraction *a, tower *t);
void factors_clear(factor_list *list);

#endif

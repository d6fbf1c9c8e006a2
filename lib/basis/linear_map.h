/* A linear map given by its value on each base function, which is worked out once and kept. */
#ifndef MDDIM_BASIS_LINEAR_MAP_H
#define MDDIM_BASIS_LINEAR_MAP_H

#include "basis/basis.h"

/* Why a map refuses a base function. */
typedef enum {
    TERM_ACCEPTED,
    TERM_OUTSIDE,   /* the map's formula does not cover it */
    TERM_UNDEFINED, /* a pole, or no limit */
    TERM_VANISHES,
    TERM_PRIMARY
} term_fault;

/* Fills `image`, which starts empty, or sets `fault`, which starts as TERM_ACCEPTED. */
typedef ring_status (*base_rule)(term_list *image, term_fault *fault, const base_function *base,
                                 void *data);

typedef struct {
    base_function base;
    term_fault fault;
    term_list image; /* as weights between stored coefficients, which halve those of waves */
} map_row;

typedef struct {
    basis *basis;
    base_rule rule;
    void *data;
    map_row **slots;
    slong capacity;
    slong count;
} linear_map;

void linear_map_init(linear_map *map, base_rule rule, void *data, basis *b);
void linear_map_clear(linear_map *map);
/* The row lasts as long as the map. A rule may ask for other rows. */
ring_status linear_map_row(const map_row **row, linear_map *map, const base_function *base);
bool linear_map_has_row(const linear_map *map, const base_function *base);
/* Maps the terms of f that the rule accepts. The others go to `refused`, which the caller clears;
 * it is NULL for a rule that refuses nothing. p may be f. */
ring_status linear_map_apply(poly *p, term_list *refused, linear_map *map, const poly *f);

#endif

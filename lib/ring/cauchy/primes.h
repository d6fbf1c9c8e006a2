/* Primes in groups of eight, one to each lane of a vector. docs/theory/fast-products.md has the
 * method. R is 2^52, both the base of digits and Montgomery's radix. */
#ifndef MDDIM_RING_CAUCHY_PRIMES_H
#define MDDIM_RING_CAUCHY_PRIMES_H

#include <stdint.h>

#include "base/flint.h"

enum {
    LANES = 8,
    DIGIT_BITS = 52,
    GROUP_BITS = LANES * DIGIT_BITS,
    MAX_GROUPS = 255, /* so that a sum of two digits for each prime fits a word */
    ROOT_ORDER_BITS = 24
};

#define DIGIT_MASK ((UINT64_C(1) << DIGIT_BITS) - 1)

/* Fully reduced. */
typedef struct {
    uint64_t lane[LANES];
} residues;

typedef struct {
    residues primes;
    residues inverses; /* of the primes, modulo R */
    /* R w_i, where w_0 = 1, w_2i is a square root of w_i, and w_(2i+1) = -w_2i. */
    residues *roots;
    slong root_count;
    /* R^i at position max_power + i, for |i| <= max_power. */
    residues *powers;
    slong max_power;
} prime_group;

/* Aligned to a cache line, and not zeroed. */
residues *residues_new(slong count);
void residues_free(residues *x);

/* With the largest primes below those of `previous`, which is NULL for the first group. */
void prime_group_init(prime_group *b, const prime_group *previous);
void prime_group_clear(prime_group *b);
/* Grows the tables. `root_count` is a power of two, at most 2^ROOT_ORDER_BITS. */
void prime_group_fit(prime_group *b, slong root_count, slong max_power);

static inline slong floor_divide(slong a, slong b)
{
    return a / b - (a % b < 0);
}

#endif

/* The inner loops of the fast Cauchy sum. Every kernel gives the same bits. */
#ifndef MDDIM_RING_CAUCHY_KERNEL_H
#define MDDIM_RING_CAUCHY_KERNEL_H

#include <stdbool.h>

#include "ring/cauchy/primes.h"

enum {
    TILE = 16 /* coefficients whose magnitudes share an exponent */
};

/* +-(the sum of digits[i] R^(power + i) over i < length). */
typedef struct {
    const uint64_t *digits;
    slong length;
    slong power;
    bool negative;
} dyadic;

/* Terms given by their values. Point p of a term is at where[p]; a NULL term is zero. */
typedef struct {
    residues *const *terms;
    slong count;
    const slong *where;
} factor_range;

/* out[p] += (1 or 2) / R^2 * the sum of a[a_first + i] b[b_first - i] at p over i < length. */
typedef struct {
    residues *out;
    slong a_first;
    slong b_first;
    slong length;
    bool doubled;
} pointwise_run;

typedef struct {
    factor_range a;
    factor_range b;
    const pointwise_run *runs;
    slong run_count;
    slong points;
} pointwise_job;

typedef struct {
    const char *name;
    void (*reduce)(residues *out, const dyadic *numbers, slong count, const prime_group *b);
    /* From `size` coefficients, a power of two, to the values at w_0 .. w_(count-1). */
    void (*evaluate)(residues *x, slong size, slong count, const prime_group *b);
    /* From those values, followed by zeros, to `size` times the first `count` coefficients. */
    void (*interpolate)(residues *x, slong size, slong count, const prime_group *b);
    /* x[i] *= table[index[i]] factor / R^2. */
    void (*scale)(residues *x, slong count, const residues *table, const slong *index,
                  const residues *factor, const prime_group *b);
    /* Puts values in the kernel's own form, which only pointwise reads. Zero stays zero. */
    void (*make_factors)(residues *x, slong count, const prime_group *b);
    void (*pointwise)(const pointwise_job *job, const prime_group *b);
    /* low + R high = the sum of words[i] rows[i] over i < count, for each of `groups` runs of
     * `count` rows. Words and rows are below R. */
    void (*sum_rows)(residues *low, residues *high, const uint64_t *words, const residues *rows,
                     slong count, slong groups);
    /* sums[t] += scale * the sum of block[i] window[TILE + t - i], for i and t below TILE. */
    void (*convolve_tile)(double *sums, const double *block, const double *window, double scale);
} kernel;

const kernel *kernel_portable(void);
/* These are NULL unless this processor has AVX2 and FMA, or AVX-512 IFMA. */
const kernel *kernel_avx2(void);
const kernel *kernel_avx512(void);

#endif

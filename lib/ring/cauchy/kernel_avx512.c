/* The kernel for x86-64 with AVX-512 IFMA, which multiplies eight pairs of digits at once. */
#include "ring/cauchy/kernel.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define KERNEL static __attribute__((target("avx512f,avx512ifma")))
#define KERNEL_NAME "avx512"
#define OPERATION KERNEL inline __attribute__((always_inline))

enum {
    REAL_LANES = 8,
    CHAINS = 4 /* independent sums, to hide the latency of a product */
};

typedef __m512i lanes;
typedef lanes multiplier;
typedef struct {
    char unused;
} modulus_tables;

typedef struct {
    lanes primes;
    lanes inverses;
} modulus;

typedef struct {
    lanes low;
    lanes high;
} wide;

OPERATION lanes load(const residues *x)
{
    return _mm512_loadu_si512(x);
}

OPERATION void store(residues *x, lanes value)
{
    _mm512_storeu_si512(x, value);
}

OPERATION modulus modulus_of(modulus_tables *unused, const prime_group *b)
{
    (void)unused;
    return (modulus){load(&b->primes), load(&b->inverses)};
}

OPERATION lanes low_digit(lanes a, lanes b)
{
    return _mm512_madd52lo_epu64(_mm512_setzero_si512(), a, b);
}

OPERATION lanes high_digit(lanes a, lanes b)
{
    return _mm512_madd52hi_epu64(_mm512_setzero_si512(), a, b);
}

OPERATION lanes add(lanes a, lanes b, modulus m)
{
    lanes sum = _mm512_add_epi64(a, b);
    return _mm512_min_epu64(sum, _mm512_sub_epi64(sum, m.primes));
}

OPERATION lanes sub(lanes a, lanes b, modulus m)
{
    lanes difference = _mm512_sub_epi64(a, b);
    return _mm512_min_epu64(difference, _mm512_add_epi64(difference, m.primes));
}

OPERATION multiplier multiplier_of(lanes b, modulus m)
{
    (void)m;
    return b;
}

OPERATION lanes dot_factor(lanes a, modulus m)
{
    (void)m;
    return a;
}

OPERATION lanes mul(lanes a, multiplier b, modulus m)
{
    /* In this order, the inner product is done once for a loop in which b is fixed. */
    lanes quotient = low_digit(a, low_digit(b, m.inverses));
    return sub(high_digit(a, b), high_digit(quotient, m.primes), m);
}

OPERATION wide add_product(wide sum, lanes a, lanes b)
{
    /* Keeps the compiler from loading each factor twice. */
    __asm__("" : "+v"(a), "+v"(b));
    return (wide){_mm512_madd52lo_epu64(sum.low, a, b), _mm512_madd52hi_epu64(sum.high, a, b)};
}

OPERATION lanes factor_at(const uint64_t *a, bool broadcast, slong n)
{
    return broadcast ? _mm512_set1_epi64((long long)a[n]) : _mm512_loadu_si512(a + n * LANES);
}

OPERATION wide dot_either(const uint64_t *a, bool broadcast, const residues *b, slong count)
{
    wide zero = {_mm512_setzero_si512(), _mm512_setzero_si512()};
    wide sums[CHAINS] = {zero, zero, zero, zero};
    slong n = 0;
    for (; n + CHAINS <= count; n += CHAINS) {
#pragma GCC unroll 4
        for (int i = 0; i < CHAINS; i++)
            sums[i] = add_product(sums[i], factor_at(a, broadcast, n + i), load(b + n + i));
    }
#pragma GCC unroll 4
    for (int i = 1; i < CHAINS; i++, n++) {
        if (n < count)
            sums[i] = add_product(sums[i], factor_at(a, broadcast, n), load(b + n));
        sums[0].low = _mm512_add_epi64(sums[0].low, sums[i].low);
        sums[0].high = _mm512_add_epi64(sums[0].high, sums[i].high);
    }
    return sums[0];
}

OPERATION wide dot(const residues *a, const residues *b, slong count, modulus m)
{
    (void)m;
    return dot_either((const uint64_t *)a, false, b, count);
}

OPERATION wide dot_words(const uint64_t *words, const residues *b, slong count)
{
    return dot_either(words, true, b, count);
}

/* x / R modulo the primes, for any word x. IFMA itself ignores the bits above a digit. */
OPERATION lanes divide_word(lanes x, modulus m)
{
    return sub(_mm512_srli_epi64(x, DIGIT_BITS), high_digit(low_digit(x, m.inverses), m.primes), m);
}

OPERATION lanes narrow(wide x, modulus m)
{
    return divide_word(_mm512_add_epi64(x.high, divide_word(x.low, m)), m);
}

typedef __m512d reals;

/* From two whole vectors, which the compiler loads only once for all i. */
OPERATION reals reals_at(const double *x, slong i)
{
    slong shift = i % REAL_LANES;
    reals first = _mm512_loadu_pd(x + i - shift);
    if (shift == 0)
        return first;
    lanes picks =
        _mm512_add_epi64(_mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0), _mm512_set1_epi64(shift));
    return _mm512_permutex2var_pd(first, picks, _mm512_loadu_pd(x + i - shift + REAL_LANES));
}

OPERATION reals multiply_add(double a, reals b, reals c)
{
    return _mm512_fmadd_pd(_mm512_set1_pd(a), b, c);
}

#include "ring/cauchy/kernel_loops.h"

const kernel *kernel_avx512(void)
{
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512ifma") ? &this_kernel
                                                                                     : NULL;
}

#else

const kernel *kernel_avx512(void)
{
    return NULL;
}

#endif

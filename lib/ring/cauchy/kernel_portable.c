/* The kernel for any 64-bit processor: one lane at a time. */
#include "ring/cauchy/kernel.h"

#define KERNEL static
#define KERNEL_NAME "portable"
#define OPERATION static inline __attribute__((always_inline))
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare. */
#define EACH_LANE(i) _Pragma("GCC unroll 8") for (int i = 0; i < LANES; i++)

enum {
    REAL_LANES = 2,
    SPARE_BITS = 64 - DIGIT_BITS,
    DOT_LANES = 4 /* as many double-word sums as there are registers for */
};

__extension__ typedef unsigned __int128 double_word;
typedef residues lanes;
typedef lanes multiplier;
typedef struct {
    char unused;
} modulus_tables;
typedef const prime_group *modulus;

typedef struct {
    lanes low;
    lanes high;
} wide;

OPERATION lanes load(const residues *x)
{
    return *x;
}

OPERATION void store(residues *x, lanes value)
{
    *x = value;
}

OPERATION modulus modulus_of(modulus_tables *unused, const prime_group *b)
{
    (void)unused;
    return b;
}

/* From [-p, p) to [0, p), without a branch. */
OPERATION uint64_t lift(uint64_t x, uint64_t p)
{
    return x + (p & -(x >> 63));
}

/* (low + R high) / R modulo the prime, for low < R and high < p. */
OPERATION uint64_t montgomery(uint64_t low, uint64_t high, modulus m, int i)
{
    uint64_t p = m->primes.lane[i];
    uint64_t quotient = (low << SPARE_BITS) * m->inverses.lane[i];
    return lift(high - (uint64_t)((double_word)quotient * p >> 64), p);
}

OPERATION lanes add(lanes a, lanes b, modulus m)
{
    EACH_LANE(i)
    a.lane[i] = lift(a.lane[i] + b.lane[i] - m->primes.lane[i], m->primes.lane[i]);
    return a;
}

OPERATION lanes sub(lanes a, lanes b, modulus m)
{
    EACH_LANE(i)
    a.lane[i] = lift(a.lane[i] - b.lane[i], m->primes.lane[i]);
    return a;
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
    EACH_LANE(i)
    {
        double_word product = (double_word)a.lane[i] * (b.lane[i] << SPARE_BITS);
        a.lane[i] = montgomery((uint64_t)product >> SPARE_BITS, (uint64_t)(product >> 64), m, i);
    }
    return a;
}

/* Lane i of term n of the first factor is a[n * term_stride + i * lane_stride]. */
OPERATION wide dot_strided(const uint64_t *a, slong term_stride, slong lane_stride,
                           const residues *b, slong count)
{
    wide result;
    for (int first = 0; first < LANES; first += DOT_LANES) {
        double_word sums[DOT_LANES] = {0};
        for (slong n = 0; n < count; n++) {
#pragma GCC unroll 4
            for (int i = 0; i < DOT_LANES; i++)
                sums[i] += (double_word)a[n * term_stride + (first + i) * lane_stride] *
                           b[n].lane[first + i];
        }
#pragma GCC unroll 4
        for (int i = 0; i < DOT_LANES; i++) {
            result.low.lane[first + i] = (uint64_t)sums[i] & DIGIT_MASK;
            result.high.lane[first + i] = (uint64_t)(sums[i] >> DIGIT_BITS);
        }
    }
    return result;
}

OPERATION wide dot(const residues *a, const residues *b, slong count, modulus m)
{
    (void)m;
    return dot_strided((const uint64_t *)a, LANES, 1, b, count);
}

OPERATION wide dot_words(const uint64_t *words, const residues *b, slong count)
{
    return dot_strided(words, 1, 0, b, count);
}

OPERATION lanes narrow(wide x, modulus m)
{
    EACH_LANE(i)
    {
        uint64_t once = x.high.lane[i] + montgomery(x.low.lane[i], 0, m, i);
        x.low.lane[i] = montgomery(once & DIGIT_MASK, once >> DIGIT_BITS, m, i);
    }
    return x.low;
}

typedef double reals __attribute__((vector_size(REAL_LANES * sizeof(double))));

OPERATION reals reals_at(const double *x, slong i)
{
    return (reals){x[i], x[i + 1]};
}

OPERATION reals multiply_add(double a, reals b, reals c)
{
    return a * b + c;
}

#include "ring/cauchy/kernel_loops.h"

const kernel *kernel_portable(void)
{
    return &this_kernel;
}

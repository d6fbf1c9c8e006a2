/* The kernel for x86-64 with AVX2 and FMA, which multiplies four pairs of digits at once as
 * doubles. docs/theory/fast-products.md, "Exact products in doubles", shows that nothing is lost.
 */
#include "ring/cauchy/kernel.h"

#if defined(__x86_64__) && !defined(__FAST_MATH__)

#include <fenv.h>
#include <immintrin.h>

#define KERNEL static __attribute__((target("avx2,fma")))
#define KERNEL_NAME "avx2"
#define OPERATION KERNEL inline __attribute__((always_inline))
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare. */
#define EACH_HALF(i) _Pragma("GCC unroll 2") for (int i = 0; i < 2; i++)

/* Adding one of these to a number leaves it as an integer in the low bits of the sum. */
#define UNSIGNED_UNITS 0x1p52
#define SIGNED_UNITS 0x1.8p52
#define SIGNED_HALF_DIGITS 0x1.8p103

enum {
    REAL_LANES = 4
};

typedef __m256d reals;
typedef uint64_t integers __attribute__((vector_size(sizeof(reals))));

typedef struct {
    integers half[2];
} lanes;

/* A centred residue, and its ratio to the prime. */
typedef struct {
    reals value[2];
    reals ratio[2];
} multiplier;

typedef struct {
    lanes primes;
    reals real_primes[2];
    reals reciprocals[2];
    multiplier over_radix;
    multiplier over_radix_squared;
} modulus_tables;

typedef const modulus_tables *modulus;

/* In a finished sum, `low` is a digit. */
typedef struct {
    lanes low;
    lanes high;
} wide;

OPERATION reals all(double x)
{
    return _mm256_set1_pd(x);
}

OPERATION lanes load(const residues *x)
{
    const __m256i *halves = (const __m256i *)x;
    return (lanes){
        {(integers)_mm256_loadu_si256(halves), (integers)_mm256_loadu_si256(halves + 1)}};
}

OPERATION void store(residues *x, lanes value)
{
    EACH_HALF(i)
    _mm256_storeu_si256((__m256i *)x + i, (__m256i)value.half[i]);
}

/* The digit less `shift`. */
OPERATION reals real_of(integers digit, double shift)
{
    return (reals)(digit | (integers)all(UNSIGNED_UNITS)) - all(UNSIGNED_UNITS + shift);
}

OPERATION integers choose_by_sign(integers x, integers if_positive, integers if_negative)
{
    return (integers)_mm256_blendv_pd((reals)if_positive, (reals)if_negative, (reals)x);
}

OPERATION reals nearest_integer(reals x, reals y)
{
    return _mm256_fmadd_pd(x, y, all(SIGNED_UNITS)) - all(SIGNED_UNITS);
}

OPERATION reals centred(reals x, modulus m, int i)
{
    return _mm256_fnmadd_pd(nearest_integer(x, m->reciprocals[i]), m->real_primes[i], x);
}

/* digit * w modulo the prime, between -p and p. */
OPERATION reals product(integers digit, const multiplier *w, modulus m, int i)
{
    reals a = real_of(digit, 0);
    reals high = a * w->value[i];
    reals low = _mm256_fmsub_pd(a, w->value[i], high);
    return _mm256_fnmadd_pd(nearest_integer(a, w->ratio[i]), m->real_primes[i], high) + low;
}

OPERATION void set_multiplier(multiplier *w, reals x, modulus m, int i)
{
    w->value[i] = centred(x, m, i);
    w->ratio[i] = w->value[i] * m->reciprocals[i];
}

OPERATION modulus modulus_of(modulus_tables *m, const prime_group *b)
{
    m->primes = load(&b->primes);
    const residues *one = b->powers + b->max_power;
    EACH_HALF(i)
    {
        m->real_primes[i] = real_of(m->primes.half[i], 0);
        m->reciprocals[i] = 1 / m->real_primes[i];
        set_multiplier(&m->over_radix, real_of(load(one - 1).half[i], 0), m, i);
        set_multiplier(&m->over_radix_squared, real_of(load(one - 2).half[i], 0), m, i);
    }
    return m;
}

OPERATION lanes add(lanes a, lanes b, modulus m)
{
    EACH_HALF(i)
    {
        integers sum = a.half[i] + b.half[i];
        integers less = sum - m->primes.half[i];
        a.half[i] = choose_by_sign(less, less, sum);
    }
    return a;
}

OPERATION lanes sub(lanes a, lanes b, modulus m)
{
    EACH_HALF(i)
    {
        integers difference = a.half[i] - b.half[i];
        a.half[i] = choose_by_sign(difference, difference, difference + m->primes.half[i]);
    }
    return a;
}

OPERATION multiplier multiplier_of(lanes b, modulus m)
{
    multiplier w;
    EACH_HALF(i)
    set_multiplier(&w, product(b.half[i], &m->over_radix, m, i), m, i);
    return w;
}

OPERATION lanes mul(lanes a, multiplier w, modulus m)
{
    integers units = (integers)all(UNSIGNED_UNITS);
    EACH_HALF(i)
    {
        reals x = product(a.half[i], &w, m, i);
        x += (reals)choose_by_sign((integers)x, units, units | m->primes.half[i]);
        a.half[i] = (integers)x ^ units;
    }
    return a;
}

OPERATION lanes dot_factor(lanes a, modulus m)
{
    EACH_HALF(i)
    a.half[i] = (integers)centred(real_of(a.half[i], 0), m, i);
    return a;
}

/* Until carry_halves, both parts are sums of the bits of doubles. */
OPERATION void add_product(wide *sum, int i, reals a, reals b)
{
    /* Keeps the compiler from loading each factor twice. */
    __asm__("" : "+x"(a), "+x"(b));
    reals high = _mm256_fmadd_pd(a, b, all(SIGNED_HALF_DIGITS));
    sum->high.half[i] += (integers)high;
    sum->low.half[i] +=
        (integers)_mm256_fmadd_pd(a, b, all(SIGNED_HALF_DIGITS + SIGNED_UNITS) - high);
}

/* Takes the constants off in advance, but leaves each low part raised by 2^51 to be positive. */
OPERATION wide empty_sum(slong count)
{
    integers low = -(uint64_t)count * (integers)all(UNSIGNED_UNITS);
    integers high = -(uint64_t)count * ((integers)all(SIGNED_HALF_DIGITS) + 1);
    return (wide){{{low, low}}, {{high, high}}};
}

/* From low + 2^51 high to low + R high. */
OPERATION void carry_halves(wide *sum, int i)
{
    sum->high.half[i] += sum->low.half[i] >> (DIGIT_BITS - 1);
    sum->low.half[i] = (sum->low.half[i] & DIGIT_MASK >> 1) | (sum->high.half[i] & 1)
                                                                  << (DIGIT_BITS - 1);
    sum->high.half[i] >>= 1;
}

OPERATION wide dot(const residues *a, const residues *b, slong count, modulus m)
{
    wide sum = empty_sum(count);
    for (slong n = 0; n < count; n++) {
        EACH_HALF(i)
        add_product(&sum, i, (reals)load(a + n).half[i], (reals)load(b + n).half[i]);
    }
    EACH_HALF(i)
    {
        /* A multiple of the prime that makes any such sum positive. */
        sum.high.half[i] += m->primes.half[i] << 11;
        carry_halves(&sum, i);
    }
    return sum;
}

OPERATION wide dot_words(const uint64_t *digits, const residues *b, slong count)
{
    /* With K = 2^51, xy = (x - K)(y - K) + K (x + y - K). */
    const uint64_t shift = UINT64_C(1) << (DIGIT_BITS - 1);
    wide sum = empty_sum(count);
    uint64_t shifted_total = 0;
    for (slong n = 0; n < count; n++) {
        shifted_total += digits[n] - shift;
        reals x = all((double)(int64_t)(digits[n] - shift));
        EACH_HALF(i)
        {
            integers y = load(b + n).half[i];
            sum.high.half[i] += y;
            add_product(&sum, i, x, real_of(y, (double)shift));
        }
    }
    EACH_HALF(i)
    {
        sum.high.half[i] += shifted_total;
        carry_halves(&sum, i);
    }
    return sum;
}

OPERATION lanes narrow(wide x, modulus m)
{
    lanes top;
    EACH_HALF(i)
    {
        top.half[i] = x.high.half[i] >> DIGIT_BITS;
        x.high.half[i] &= DIGIT_MASK;
    }
    return add(add(top, mul(x.high, m->over_radix, m), m), mul(x.low, m->over_radix_squared, m), m);
}

OPERATION reals reals_at(const double *x, slong i)
{
    return _mm256_loadu_pd(x + i);
}

OPERATION reals multiply_add(double a, reals b, reals c)
{
    return _mm256_fmadd_pd(all(a), b, c);
}

#include "ring/cauchy/kernel_loops.h"

const kernel *kernel_avx2(void)
{
    bool is_supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    /* Its exact products rest on the rounding mode, which the calling program may have changed. */
    return is_supported && fegetround() == FE_TONEAREST ? &this_kernel : NULL;
}

#else

const kernel *kernel_avx2(void)
{
    return NULL;
}

#endif

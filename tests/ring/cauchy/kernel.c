/* Each kernel's arithmetic against FLINT's, on the operands where rounding or carries could fail.
 */
#include "ring/cauchy/kernel.h"
#include "support/support.h"

enum {
    MOST_TERMS = MAX_GROUPS * LANES + 2,
    TRIALS = 400,
    PATTERNS = 8
};

static const kernel *kernel_number(int number)
{
    const kernel *kernels[] = {kernel_portable(), kernel_avx2(), kernel_avx512()};
    return kernels[number] != NULL ? kernels[number] : kernels[0];
}

/* The first group has the primes nearest to R, and the last those farthest from it. */
static prime_group group_number(slong number)
{
    prime_group b;
    prime_group_init(&b, NULL);
    for (slong n = 0; n < number; n++) {
        prime_group previous = b;
        prime_group_init(&b, &previous);
    }
    prime_group_fit(&b, 2, MOST_TERMS);
    return b;
}

/* Below `bound`: at one of its ends or beside its middle for the first patterns, else anywhere. */
static uint64_t operand(ulong *seed, slong pattern, uint64_t bound)
{
    uint64_t near = (uint64_t)random_between(seed, 0, 3) / 2;
    uint64_t any = (uint64_t)random_between(seed, 0, (1 << 26) - 1) << 26 |
                   (uint64_t)random_between(seed, 0, (1 << 26) - 1);
    uint64_t choices[] = {near, bound - 1 - near, bound / 2 - near, bound / 2 + 1 + near};
    return pattern < 4 ? choices[pattern] : any % bound;
}

static void fill(residues *x, slong count, ulong *seed, const residues *bounds)
{
    slong pattern = random_between(seed, 0, PATTERNS - 1);
    for (slong i = 0; i < count; i++)
        for (int lane = 0; lane < LANES; lane++)
            x[i].lane[lane] = operand(seed, pattern, bounds->lane[lane]);
}

static ulong times(ulong x, ulong y, ulong p)
{
    return n_mulmod2_preinv(x, y, p, n_preinvert_limb(p));
}

static ulong over_radix_squared(ulong x, ulong p)
{
    ulong inverse = n_invmod((DIGIT_MASK + 1) % p, p);
    return times(times(x, inverse, p), inverse, p);
}

START_TEST(products_are_exact)
{
    prime_group b = group_number(_i % 2 * (MAX_GROUPS - 1));
    ulong seed = 1;
    for (int trial = 0; trial < 10 * TRIALS; trial++) {
        residues x[3];
        for (int i = 0; i < 3; i++)
            fill(x + i, 1, &seed, &b.primes);
        residues result = x[0];
        kernel_number(_i / 2)->scale(&result, 1, x + 1, (slong[]){0}, x + 2, &b);
        residues expected;
        for (int lane = 0; lane < LANES; lane++) {
            ulong p = b.primes.lane[lane];
            ulong product = times(times(x[0].lane[lane], x[1].lane[lane], p), x[2].lane[lane], p);
            expected.lane[lane] = over_radix_squared(product, p);
        }
        ck_assert_mem_eq(&result, &expected, sizeof result);
    }
    prime_group_clear(&b);
}
END_TEST

START_TEST(pointwise_sums_are_exact)
{
    prime_group b = group_number(_i % 2 * (MAX_GROUPS - 1));
    ulong seed = 2;
    residues *values = residues_new(2 * MOST_TERMS);
    residues *terms[2 * MOST_TERMS];
    for (slong i = 0; i < 2 * MOST_TERMS; i++)
        terms[i] = values + i;
    for (int trial = 0; trial < TRIALS; trial++) {
        slong count = trial % 16 == 0 ? MOST_TERMS : random_between(&seed, 1, 9);
        fill(values, count, &seed, &b.primes);
        fill(values + count, count, &seed, &b.primes);
        residues result = {{0}};
        pointwise_run run = {&result, 0, count - 1, count, false};
        slong where = 0;
        pointwise_job job = {{terms, count, &where}, {terms + count, count, &where}, &run, 1, 1};
        residues expected;
        for (int lane = 0; lane < LANES; lane++) {
            ulong p = b.primes.lane[lane];
            ulong sum = 0;
            for (slong i = 0; i < count; i++)
                sum = n_addmod(
                    sum, times(values[i].lane[lane], values[2 * count - 1 - i].lane[lane], p), p);
            expected.lane[lane] = over_radix_squared(sum, p);
        }
        kernel_number(_i / 2)->make_factors(values, 2 * count, &b);
        kernel_number(_i / 2)->pointwise(&job, &b);
        ck_assert_mem_eq(&result, &expected, sizeof result);
    }
    residues_free(values);
    prime_group_clear(&b);
}
END_TEST

START_TEST(sums_of_rows_are_exact)
{
    ulong seed = 3;
    residues radix;
    for (int lane = 0; lane < LANES; lane++)
        radix.lane[lane] = DIGIT_MASK + 1;
    residues *rows = residues_new(MOST_TERMS);
    uint64_t digits[MOST_TERMS];
    fmpz *x = _fmpz_vec_init(2);
    for (int trial = 0; trial < TRIALS; trial++) {
        slong count = trial % 16 == 0 ? MOST_TERMS : random_between(&seed, 1, 9);
        fill(rows, count, &seed, &radix);
        slong pattern = random_between(&seed, 0, PATTERNS - 1);
        for (slong i = 0; i < count; i++)
            digits[i] = operand(&seed, pattern, DIGIT_MASK + 1);
        residues low;
        residues high;
        kernel_number(_i)->sum_rows(&low, &high, digits, rows, count, 1);
        for (int lane = 0; lane < LANES; lane++) {
            fmpz_set_ui(x, high.lane[lane]);
            fmpz_mul_2exp(x, x, DIGIT_BITS);
            fmpz_add_ui(x, x, low.lane[lane]);
            for (slong i = 0; i < count; i++) {
                fmpz_set_ui(x + 1, digits[i]);
                fmpz_submul_ui(x, x + 1, rows[i].lane[lane]);
            }
            ck_assert(fmpz_is_zero(x));
        }
    }
    _fmpz_vec_clear(x, 2);
    residues_free(rows);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, products_are_exact, 0, 6);
    tcase_add_loop_test(tests, pointwise_sums_are_exact, 0, 6);
    tcase_add_loop_test(tests, sums_of_rows_are_exact, 0, 3);
}

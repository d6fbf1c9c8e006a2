/* The loops of a kernel, written once over the operations on lanes that each kernel defines before
 * it includes this file:
 *
 *   KERNEL, OPERATION     the attributes of a function, and of one that is always inlined
 *   KERNEL_NAME           the kernel's name
 *   lanes, load, store    eight residues in registers
 *   modulus, modulus_of   a group's primes, which may refer to a modulus_tables of the caller's
 *   multiplier(_of)       residues made ready to be the second factor of mul
 *   add, sub, mul         modulo the primes; mul divides by R
 *   dot_factor            residues made ready to be a factor of dot
 *   wide, dot, dot_words  sums of at most 2048 products, as low + R high; only dot_words is exact,
 *                         and dot may add a multiple of the prime
 *   narrow                such a sum divided by R^2, modulo the primes
 *   reals, REAL_LANES     doubles in a register, and how many
 *   reals_at, multiply_add */
#include <string.h>

enum {
    LAYERED_SIZE = 128, /* a transform of this size stays in the first cache */
    POINTS_AHEAD = 6    /* how early values are fetched */
};

static const residues zero_residues;

KERNEL void reduce(residues *out, const dyadic *numbers, slong count, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    const residues *powers = b->powers + b->max_power + 2;
    for (slong i = 0; i < count; i++) {
        const dyadic *x = numbers + i;
        lanes value = narrow(dot_words(x->digits, powers + x->power, x->length), m);
        store(out + i, x->negative ? sub(load(&zero_residues), value, m) : value);
    }
}

/* Node n of a transform holds a remainder modulo x^size - w_n. Its halves are nodes 2n, 2n + 1. */
OPERATION void split(residues *x, slong half, slong node, const prime_group *b, modulus m)
{
    multiplier root = multiplier_of(load(b->roots + 2 * node), m);
    for (slong i = 0; i < half; i++) {
        lanes low = load(x + i);
        lanes high = mul(load(x + half + i), root, m);
        store(x + i, add(low, high, m));
        store(x + half + i, sub(low, high, m));
    }
}

/* Undoes split, but for a factor of 2. */
OPERATION void join(residues *x, slong half, slong node, const prime_group *b, modulus m)
{
    /* 1 / w_n is w at n's mirror image among the numbers of as many bits. */
    slong mirror = node == 0 ? 0 : (2 * node) ^ (slong)(UINT64_MAX >> __builtin_clzll(node));
    multiplier root = multiplier_of(load(b->roots + mirror), m);
    for (slong i = 0; i < half; i++) {
        lanes left = load(x + i);
        lanes right = load(x + half + i);
        store(x + i, add(left, right, m));
        store(x + half + i, mul(sub(left, right, m), root, m));
    }
}

KERNEL void evaluate_node(residues *x, slong size, slong count, slong node, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    slong half = size / 2;
    if (size > LAYERED_SIZE) {
        split(x, half, node, b, m);
        evaluate_node(x, half, FLINT_MIN(count, half), 2 * node, b);
        if (count > half)
            evaluate_node(x + half, half, count - half, 2 * node + 1, b);
        return;
    }
    for (; half > 0; half /= 2, node *= 2)
        for (slong start = 0, n = node; start < count; start += 2 * half, n++)
            split(x + start, half, n, b, m);
}

KERNEL void evaluate(residues *x, slong size, slong count, const prime_group *b)
{
    evaluate_node(x, size, count, 0, b);
}

KERNEL void interpolate_whole(residues *x, slong size, slong node, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    if (size > LAYERED_SIZE) {
        interpolate_whole(x, size / 2, 2 * node, b);
        interpolate_whole(x + size / 2, size / 2, 2 * node + 1, b);
        join(x, size / 2, node, b, m);
        return;
    }
    for (slong half = 1, nodes = size / 2; half < size; half *= 2, nodes /= 2)
        for (slong n = 0; n < nodes; n++)
            join(x + 2 * half * n, half, node * nodes + n, b, m);
}

/* Van der Hoeven's inverse truncated transform. x holds `count` values, and after them `size`
 * times the remaining coefficients; it ends as `size` times all the coefficients. */
KERNEL void interpolate_node(residues *x, slong size, slong count, slong node, const prime_group *b)
{
    if (count == size)
        interpolate_whole(x, size, node, b);
    if (count == size || count == 0)
        return;
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    slong half = size / 2;
    residues *upper = x + half;
    multiplier root = multiplier_of(load(b->roots + 2 * node), m);
    if (count >= half) {
        interpolate_whole(x, half, 2 * node, b);
        for (slong i = count - half; i < half; i++)
            store(upper + i, sub(load(x + i), mul(load(upper + i), root, m), m));
        interpolate_node(upper, half, count - half, 2 * node + 1, b);
        join(x, half, node, b, m);
        return;
    }
    residues one_half;
    for (int lane = 0; lane < LANES; lane++)
        one_half.lane[lane] = UINT64_C(1) << (DIGIT_BITS - 1);
    multiplier halving = multiplier_of(load(&one_half), m);
    for (slong i = count; i < half; i++)
        store(x + i, mul(add(load(x + i), mul(load(upper + i), root, m), m), halving, m));
    interpolate_node(x, half, count, 2 * node, b);
    for (slong i = 0; i < half; i++)
        store(x + i, sub(add(load(x + i), load(x + i), m), mul(load(upper + i), root, m), m));
}

KERNEL void interpolate(residues *x, slong size, slong count, const prime_group *b)
{
    interpolate_node(x, size, count, 0, b);
}

KERNEL void scale(residues *x, slong count, const residues *table, const slong *index,
                  const residues *factor, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    multiplier common = multiplier_of(load(factor), m);
    multiplier both = common;
    for (slong i = 0; i < count; i++) {
        if (i == 0 || index[i] != index[i - 1])
            both = multiplier_of(mul(load(table + index[i]), common, m), m);
        store(x + i, mul(load(x + i), both, m));
    }
}

KERNEL void make_factors(residues *x, slong count, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    for (slong i = 0; i < count; i++)
        store(x + i, dot_factor(load(x + i), m));
}

/* Copies the terms' values at one point side by side, forwards or backwards from `out`. */
KERNEL inline void gather(residues *out, slong direction, factor_range range, slong point)
{
    slong position = range.where[point];
    for (slong i = 0; i < range.count; i++) {
        const residues *term = range.terms[i];
        store(out + i * direction, load(term == NULL ? &zero_residues : term + position));
    }
}

/* Asks memory for a share of a point's values. Each run asks for one, so that the waiting overlaps
 * with the arithmetic. */
KERNEL inline void prefetch(const factor_range *range, slong point, slong share, slong shares)
{
    slong position = range->where[point];
    for (slong i = share; i < range->count; i += shares)
        if (range->terms[i] != NULL)
            __builtin_prefetch(range->terms[i] + position, 0, 2);
}

KERNEL void pointwise(const pointwise_job *job, const prime_group *b)
{
    modulus_tables tables;
    modulus m = modulus_of(&tables, b);
    residues *a_first = residues_new(job->a.count + job->b.count);
    residues *b_first = a_first + job->a.count + job->b.count - 1;
    for (slong point = 0; point < job->points; point++) {
        gather(a_first, 1, job->a, point);
        gather(b_first, -1, job->b, point);
        slong later = FLINT_MIN(point + POINTS_AHEAD, job->points - 1);
        for (slong n = 0; n < job->run_count; n++) {
            prefetch(&job->a, later, n, job->run_count);
            prefetch(&job->b, later, n, job->run_count);
            const pointwise_run *run = job->runs + n;
            lanes sum =
                narrow(dot(a_first + run->a_first, b_first - run->b_first, run->length, m), m);
            residues *out = run->out + point;
            store(out, add(load(out), run->doubled ? add(sum, sum, m) : sum, m));
        }
    }
    residues_free(a_first);
}

KERNEL void sum_rows(residues *low, residues *high, const uint64_t *words, const residues *rows,
                     slong count, slong groups)
{
    for (slong group = 0; group < groups; group++) {
        wide sum = dot_words(words, rows + group * count, count);
        store(low + group, sum.low);
        store(high + group, sum.high);
    }
}

/* Every product here is exact, so it makes no difference whether a kernel fuses it. */
KERNEL void convolve_tile(double *sums, const double *block, const double *window, double factor)
{
    reals partial[TILE / REAL_LANES] = {{0}};
#pragma GCC unroll 16
    for (slong i = 0; i < TILE; i++) {
#pragma GCC unroll 8
        for (slong t = 0; t < TILE / REAL_LANES; t++)
            partial[t] =
                multiply_add(block[i], reals_at(window, TILE + t * REAL_LANES - i), partial[t]);
    }
#pragma GCC unroll 8
    for (slong t = 0; t < TILE / REAL_LANES; t++) {
        reals total = multiply_add(factor, partial[t], reals_at(sums, t * REAL_LANES));
        memcpy(sums + t * REAL_LANES, &total, sizeof total);
    }
}

static const kernel this_kernel = {KERNEL_NAME,  reduce,    evaluate, interpolate,  scale,
                                   make_factors, pointwise, sum_rows, convolve_tile};

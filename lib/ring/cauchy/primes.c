#include "ring/cauchy/primes.h"

#define RADIX (UINT64_C(1) << DIGIT_BITS)
#define PRIME_SPACING (UINT64_C(1) << ROOT_ORDER_BITS)

residues *residues_new(slong count)
{
    unsigned char *start = flint_malloc((count + 1) * sizeof(residues));
    size_t skipped = sizeof(residues) - (uintptr_t)start % sizeof(residues);
    start[skipped - 1] = (unsigned char)skipped;
    return (residues *)(start + skipped);
}

void residues_free(residues *x)
{
    unsigned char *bytes = (unsigned char *)x;
    if (bytes != NULL)
        flint_free(bytes - bytes[-1]);
}

void prime_group_init(prime_group *b, const prime_group *previous)
{
    *b = (prime_group){0};
    ulong p = previous == NULL ? RADIX + 1 : previous->primes.lane[LANES - 1];
    for (int lane = 0; lane < LANES; lane++) {
        do
            p -= PRIME_SPACING;
        while (!n_is_prime(p));
        b->primes.lane[lane] = p;
        b->inverses.lane[lane] = n_invmod(p, RADIX);
    }
}

void prime_group_clear(prime_group *b)
{
    residues_free(b->roots);
    residues_free(b->powers);
}

/* Always a power of the least non-residue, so that a longer table of roots extends a shorter. */
static ulong root_of_unity(ulong order, ulong p)
{
    ulong generator = 2;
    while (n_jacobi((slong)generator, p) != -1)
        generator++;
    return n_powmod2(generator, (slong)((p - 1) / order), p);
}

static void fill_roots(prime_group *b, int lane)
{
    ulong p = b->primes.lane[lane];
    ulong reciprocal = n_preinvert_limb(p);
    b->roots[0].lane[lane] = RADIX % p;
    ulong root = root_of_unity(b->root_count, p);
    for (slong span = 1; span < b->root_count; span *= 2) {
        ulong factor = n_powmod2_preinv(root, b->root_count / (2 * span), p, reciprocal);
        for (slong i = 0; i < span; i++)
            b->roots[span + i].lane[lane] =
                n_mulmod2_preinv(b->roots[i].lane[lane], factor, p, reciprocal);
    }
}

static void fill_powers(prime_group *b, int lane)
{
    ulong p = b->primes.lane[lane];
    ulong reciprocal = n_preinvert_limb(p);
    ulong up = RADIX % p;
    ulong down = n_invmod(up, p);
    residues *one = b->powers + b->max_power;
    one->lane[lane] = 1;
    for (slong i = 1; i <= b->max_power; i++) {
        one[i].lane[lane] = n_mulmod2_preinv(one[i - 1].lane[lane], up, p, reciprocal);
        one[-i].lane[lane] = n_mulmod2_preinv(one[1 - i].lane[lane], down, p, reciprocal);
    }
}

void prime_group_fit(prime_group *b, slong root_count, slong max_power)
{
    if (root_count > b->root_count) {
        residues_free(b->roots);
        b->root_count = root_count;
        b->roots = residues_new(root_count);
        for (int lane = 0; lane < LANES; lane++)
            fill_roots(b, lane);
    }
    if (max_power > b->max_power) {
        residues_free(b->powers);
        b->max_power = 2 * max_power;
        b->powers = residues_new(2 * b->max_power + 1);
        for (int lane = 0; lane < LANES; lane++)
            fill_powers(b, lane);
    }
}

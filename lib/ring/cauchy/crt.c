#include "ring/cauchy/crt.h"

#include "base/memory.h"
#include "base/parallel.h"

enum {
    QUOTIENT_BITS = DIGIT_BITS - 1, /* after the point, in the estimate of the multiple of M */
    GUARD_BITS = 24,                /* of a midpoint, kept below the leading bit of its radius */
    BALLS_A_TASK = 32
};

__extension__ typedef unsigned __int128 double_word;

slong crt_groups_for(slong bits)
{
    /* The primes are so near R that their product is above half of the power of R. */
    return (bits + 3 + GROUP_BITS - 1) / GROUP_BITS;
}

static void write_cofactor(crt *c, slong row, mp_srcptr cofactor, ulong p)
{
    slong primes = c->group_count * LANES;
    for (slong i = 0; i < primes; i++) {
        slong limb = i * DIGIT_BITS / FLINT_BITS;
        double_word pair = (double_word)cofactor[limb + 1] << FLINT_BITS | cofactor[limb];
        double_word digit = i + 1 < primes ? pair >> (i * DIGIT_BITS % FLINT_BITS)
                                           : ((double_word)1 << (DIGIT_BITS + QUOTIENT_BITS)) / p;
        c->cofactors[i / LANES * primes + row].lane[i % LANES] = (uint64_t)digit & DIGIT_MASK;
    }
}

void crt_init(crt *c, const prime_group *groups, slong group_count)
{
    slong primes = group_count * LANES;
    slong limbs = primes * DIGIT_BITS / FLINT_BITS + 1;
    *c = (crt){group_count, residues_new(group_count), residues_new(group_count * primes),
               array_new(limbs, sizeof(ulong)), limbs};
    c->product[0] = 1;
    for (slong i = 0; i < primes; i++)
        mpn_mul_1(c->product, c->product, limbs, groups[i / LANES].primes.lane[i % LANES]);

    mp_ptr cofactor = array_new(limbs + 1, sizeof(ulong));
    for (slong i = 0; i < primes; i++) {
        ulong p = groups[i / LANES].primes.lane[i % LANES];
        mpn_divrem_1(cofactor, 0, c->product, limbs, p);
        c->weights[i / LANES].lane[i % LANES] = n_invmod(mpn_mod_1(cofactor, limbs, p), p);
        write_cofactor(c, i, cofactor, p);
    }
    flint_free(cofactor);
}

void crt_clear(crt *c)
{
    residues_free(c->weights);
    residues_free(c->cofactors);
    flint_free(c->product);
}

/* The sum of (low[i] + R high[i]) R^i over i < count. */
static void carry(mp_ptr limbs, slong limb_count, const uint64_t *low, const uint64_t *high,
                  slong count)
{
    double_word pending = low[0];
    slong shift = 0;
    slong written = 0;
    for (slong i = 1; i <= count; i++) {
        shift += DIGIT_BITS;
        if (shift >= FLINT_BITS) {
            limbs[written++] = (ulong)pending;
            pending >>= FLINT_BITS;
            shift -= FLINT_BITS;
        }
        pending += (double_word)(high[i - 1] + (i < count ? low[i] : 0)) * (UWORD(1) << shift);
    }
    for (; written < limb_count; pending >>= FLINT_BITS)
        limbs[written++] = (ulong)pending;
}

/* The integer of least magnitude with these weighted residues. Returns its size, as GMP signs it.
 * `columns` has room for twice the groups. */
static slong recombine(mp_ptr limbs, const residues *x, residues *columns, const crt *c,
                       const kernel *k)
{
    slong primes = c->group_count * LANES;
    k->sum_rows(columns, columns + c->group_count, (const uint64_t *)x, c->cofactors, primes,
                c->group_count);
    const uint64_t *low = (const uint64_t *)columns;
    const uint64_t *high = low + primes;
    carry(limbs, c->limbs, low, high, primes - 1);
    ulong nearest = (high[primes - 1] + (UWORD(1) << (QUOTIENT_BITS - 1))) >> QUOTIENT_BITS;
    bool negative = mpn_submul_1(limbs, c->product, c->limbs, nearest) != 0;
    if (negative)
        mpn_neg(limbs, limbs, c->limbs);
    return negative ? -c->limbs : c->limbs;
}

static void set_ball(arb_t ball, mpz_srcptr integer, slong exponent, const mag_t radius, slong prec)
{
    mag_set(arb_radref(ball), radius);
    if (!mag_is_zero(radius)) {
        slong accuracy = (slong)mpz_sizeinbase(integer, 2) + exponent - MAG_EXP(radius);
        prec = FLINT_MIN(prec, FLINT_MAX(accuracy, 0) + GUARD_BITS);
    }
    int is_inexact = arf_set_round_mpz(arb_midref(ball), integer, prec, ARB_RND);
    arf_mul_2exp_si(arb_midref(ball), arb_midref(ball), exponent);
    if (is_inexact)
        arf_mag_add_ulp(arb_radref(ball), arb_radref(ball), arb_midref(ball), prec);
}

typedef struct {
    arb_ptr balls;
    slong count;
    const residues *x;
    const sum_bounds *bounds;
    const crt *tables;
    const kernel *loops;
    slong prec;
} crt_job;

static void recover_balls(void *data, slong task)
{
    const crt_job *job = data;
    slong groups = job->tables->group_count;
    residues *own = residues_new(3 * groups);
    mp_ptr limbs = array_new(job->tables->limbs, sizeof *limbs);
    for (slong i = task * BALLS_A_TASK; i < FLINT_MIN((task + 1) * BALLS_A_TASK, job->count); i++) {
        for (slong n = 0; n < groups; n++)
            own[n] = job->x[n * job->count + i];
        mpz_t integer;
        mpz_roinit_n(integer, limbs, recombine(limbs, own, own + groups, job->tables, job->loops));
        set_ball(job->balls + i, integer, DIGIT_BITS * job->bounds->powers[i],
                 job->bounds->radii + i, job->prec);
    }
    flint_free(limbs);
    residues_free(own);
}

void crt_balls(arb_ptr balls, slong count, const residues *x, const sum_bounds *bounds,
               const crt *c, const kernel *k, slong prec)
{
    crt_job job = {balls, count, x, bounds, c, k, prec};
    parallel_for(recover_balls, &job, (count + BALLS_A_TASK - 1) / BALLS_A_TASK,
                 (double)count * (100 + 4 * (double)(c->group_count * c->group_count)));
}

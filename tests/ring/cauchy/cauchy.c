/* The fast Cauchy sum against the direct one, and against exact sums of points of the balls. */
#include "ring/cauchy/cauchy.h"
#include "ring/poly.h"
#include "support/support.h"

enum {
    EXACT_PREC = 100000,
    NO_LIMIT = 1 << 30
};

/* Term k has length[axis] + growth[axis] k / 2 coefficients along an axis, the first of which has
 * the exponent low[axis] + drift[axis] k. */
typedef struct {
    slong orders;
    slong prec;
    slong length[POLY_AXES];
    slong growth[POLY_AXES];
    slong step[POLY_AXES];
    slong low[POLY_AXES];
    slong drift[POLY_AXES];
    slong bits_a_position; /* the trend of the exponents within a term */
    slong bits_an_order;
    slong scatter;     /* of the exponents, in bits */
    slong zero_chance; /* in tenths, for a coefficient and for a term */
    bool is_exact;
    bool starts_near_zero; /* the first coefficient is a ball around zero */
} family;

static const family families[] = {
    /* Negative powers, with the sizes that a boundary layer has. */
    {30, 500, .growth = {6}, .step = {1}, .drift = {-3}, .bits_a_position = -3, .bits_an_order = 2,
     .scatter = 4},
    /* Odd waves. */
    {25, 120, .length = {[3] = 1}, .growth = {[3] = 4}, .step = {[3] = 2}, .low = {[3] = -1},
     .drift = {[3] = -2}, .bits_an_order = -40, .scatter = 20},
    /* Even powers of two variables. */
    {12, 200, .growth = {2, 3}, .step = {2, 2}, .bits_a_position = -1, .scatter = 9},
    /* A parity that alternates, a short first axis and gaps. */
    {16, 64, .length = {1, 0, 0, 0, 1}, .growth = {[2] = 3}, .step = {3, 0, 2, 0, 1},
     .drift = {[2] = 1}, .scatter = 30, .zero_chance = 3},
    /* Integers, whose sums must stay exact. */
    {20, 300, .growth = {5}, .step = {3}, .low = {7}, .zero_chance = 2, .is_exact = true},
    /* Enough terms for several steps of a pass, and for uncached groups. */
    {150, 250, .length = {3}, .step = {1}, .low = {-40}, .bits_an_order = 7, .scatter = 50},
    /* Terms that shrink, so that some are longer than a sum. */
    {9, 100, .length = {150}, .growth = {-30}, .step = {1}, .scatter = 2, .zero_chance = 4},
    {8, 3000, .length = {20}, .growth = {9}, .step = {1}, .bits_a_position = 2},
    /* One coefficient of each sum is some 900 bits below its neighbours. */
    {8, 1000, .length = {2, 1}, .growth = {2, 2}, .step = {2, 2}, .starts_near_zero = true},
};

static void random_ball(arb_t x, slong exponent, const family *f, ulong *seed)
{
    slong bits = f->is_exact ? f->prec / 3 : f->prec;
    for (slong filled = 0; filled < bits; filled += 20) {
        arb_mul_2exp_si(x, x, 20);
        arb_add_si(x, x, random_between(seed, filled == 0, (1 << 20) - 1), EXACT_PREC);
    }
    if (random_between(seed, 0, 1) == 1)
        arb_neg(x, x);
    slong kind = f->is_exact ? 0 : random_between(seed, 0, 40);
    if (kind > 0)
        mag_set_ui_2exp_si(arb_radref(x), random_between(seed, 1, 1 << 30),
                           random_between(seed, -30, bits / 8));
    if (kind == 1)
        arf_zero(arb_midref(x));
    if (!f->is_exact)
        arb_mul_2exp_si(x, x, exponent + random_between(seed, 0, f->scatter) - bits);
}

static void random_term(poly *p, slong k, const family *f, ulong *seed, ring *r)
{
    lattice l = {.size = 1};
    for (int axis = 0; axis < POLY_AXES; axis++) {
        l.length[axis] = 1 + f->length[axis] + f->growth[axis] * k / 2;
        l.step[axis] = l.length[axis] > 1 ? f->step[axis] : 0;
        l.low[axis] = f->low[axis] + f->drift[axis] * k;
        l.size *= l.length[axis];
    }
    vector coeffs;
    arb_poly_init2(&coeffs.ball, l.size);
    bool is_zero = k > 1 && random_between(seed, 0, 9) < f->zero_chance;
    for (slong i = 0; i < l.size && !is_zero; i++)
        if (random_between(seed, 0, 9) >= f->zero_chance)
            random_ball(coeffs.ball.coeffs + i, f->bits_an_order * k + f->bits_a_position * i, f,
                        seed);
    if (f->starts_near_zero) {
        arb_zero(coeffs.ball.coeffs);
        mag_set_ui_2exp_si(arb_radref(coeffs.ball.coeffs), 1, -f->prec);
    }
    _arb_poly_set_length(&coeffs.ball, l.size);
    _arb_poly_normalise(&coeffs.ball);
    poly_adopt(p, &l, &coeffs, r);
}

/* Two sequences in one ring. Sums 0, 1 and 2 of an order are a a, a b and b a. */
typedef struct {
    ring *r;
    sequence factors[2];
    poly sum;
} bench;

static bench bench_new(const family *f, slong prec, size_t cache_limit)
{
    bench b = {.r = ring_new_ball(prec)};
    b.r->cache_limit = cache_limit;
    ((cauchy_state *)b.r->state)->ignore_cost = true;
    poly_init(&b.sum, b.r);
    ulong seed = 8;
    for (int n = 0; n < 2; n++) {
        sequence_fit(b.factors + n, f->orders, b.r);
        for (slong k = 0; k < f->orders; k++)
            random_term(b.factors[n].terms + k, k, f, &seed, b.r);
    }
    return b;
}

static void bench_clear(bench *b)
{
    poly_clear(&b->sum, b->r);
    sequence_clear(b->factors, b->r);
    sequence_clear(b->factors + 1, b->r);
    ck_assert_uint_eq(b->r->cache_bytes, 0);
    ring_free(b->r);
}

static void sum_either_way(bench *b, int which, slong k)
{
    ring_status status =
        sequence_cauchy(&b->sum, b->factors + (which == 2), b->factors + (which == 1), k, b->r);
    ck_assert(status == RING_OK && b->r->cache_bytes <= b->r->cache_limit);
}

static void sum_fast(bench *b, int which, slong k)
{
    if (!cauchy_sum(&b->sum, b->factors + (which == 2), b->factors + (which == 1), k, b->r)) {
        sum_either_way(b, which, k);
        ck_assert_msg(b->sum.lattice.size == 0, "the fast path declined order %ld", k);
    }
    ck_assert_uint_le(b->r->cache_bytes, b->r->cache_limit);
}

/* Replaces each ball by one of its ends: that farther from zero, or else either. */
static void take_ends(bench *b, bool outward)
{
    ulong seed = 3;
    arf_t shift;
    arf_init(shift);
    for (int n = 0; n < 2; n++) {
        for (slong k = 0; k < b->factors[n].length; k++) {
            arb_poly_struct *coeffs = &b->factors[n].terms[k].coeffs.ball;
            for (arb_ptr x = coeffs->coeffs; x != NULL && x < coeffs->coeffs + coeffs->length;
                 x++) {
                arf_set_mag(shift, arb_radref(x));
                if (outward ? arf_sgn(arb_midref(x)) < 0 : random_between(&seed, 0, 1) == 1)
                    arf_neg(shift, shift);
                arf_add(arb_midref(x), arb_midref(x), shift, ARF_PREC_EXACT, ARF_RND_DOWN);
                mag_zero(arb_radref(x));
            }
        }
    }
    arf_clear(shift);
}

/* With no cancellation, the sum of the outer ends is as far out as any sum can be. */
static void make_positive(bench *b)
{
    for (int n = 0; n < 2; n++) {
        for (slong k = 0; k < b->factors[n].length; k++) {
            arb_poly_struct *coeffs = &b->factors[n].terms[k].coeffs.ball;
            for (slong i = 0; i < coeffs->length; i++)
                arb_abs(coeffs->coeffs + i, coeffs->coeffs + i);
        }
    }
}

static void assert_encloses_tightly(const bench *fast, const bench *direct, const bench *exact)
{
    ck_assert_mem_eq(&fast->sum.lattice, &direct->sum.lattice, sizeof(lattice));
    lattice l = lattice_sum(&fast->sum.lattice, &exact->sum.lattice);
    scalar *x = scalars_new(3, fast->r);
    for (slong i = 0; i < l.size; i++) {
        monomial m = lattice_monomial(&l, i);
        poly_get(x, &fast->sum, &m, fast->r);
        poly_get(x + 1, &direct->sum, &m, direct->r);
        poly_get(x + 2, &exact->sum, &m, exact->r);
        /* Only a product of two balls around zero has twice the radius. */
        mag_ptr allowed = arb_radref(&x[1].ball);
        mag_mul_ui(allowed, allowed, arb_contains_zero(&x[1].ball) ? 33 : 17);
        mag_mul_2exp_si(allowed, allowed, -4);
        if (!mag_is_zero(allowed) && !arf_is_zero(arb_midref(&x[1].ball)))
            arf_mag_add_ulp(allowed, allowed, arb_midref(&x[1].ball), fast->r->prec);
        if (!arb_is_exact(&x[2].ball) || !arb_contains(&x[0].ball, &x[2].ball))
            ck_abort_msg("coefficient %ld misses its value", i);
        if (mag_cmp(arb_radref(&x[0].ball), allowed) > 0)
            ck_abort_msg("coefficient %ld is loose", i);
    }
    scalars_free(x, 3, fast->r);
}

START_TEST(fast_sums_contain_the_exact_and_are_as_tight_as_the_direct)
{
    const family *f = families + _i / 2;
    bool at_the_worst = _i % 2 == 1;
    bench fast = bench_new(f, f->prec, NO_LIMIT);
    bench direct = bench_new(f, f->prec, 0);
    bench exact = bench_new(f, EXACT_PREC, 0);
    if (at_the_worst) {
        make_positive(&fast);
        make_positive(&direct);
        make_positive(&exact);
        fast.r->planned_order = f->orders * 2 / 3;
    }
    take_ends(&exact, at_the_worst);
    for (slong k = 2; k <= f->orders; k++) {
        for (int which = 0; which < 2; which++) {
            sum_fast(&fast, which, k);
            if (k > 20 && k % 7 > 0)
                continue;
            sum_either_way(&direct, which, k);
            sum_either_way(&exact, which, k);
            assert_encloses_tightly(&fast, &direct, &exact);
        }
    }
    bench_clear(&fast);
    bench_clear(&direct);
    bench_clear(&exact);
}
END_TEST

static void assert_same_sum(const bench *a, const bench *b)
{
    ck_assert_mem_eq(&a->sum.lattice, &b->sum.lattice, sizeof(lattice));
    ck_assert(arb_poly_equal(&a->sum.coeffs.ball, &b->sum.coeffs.ball));
}

START_TEST(kernels_threads_and_plans_give_the_same_bits)
{
    const family *f = families + _i;
    bench usual = bench_new(f, f->prec, NO_LIMIT);
    bench other = bench_new(f, f->prec, NO_LIMIT);
    ((cauchy_state *)other.r->state)->loops = kernel_portable();
    if (_i % 2 == 1 && kernel_avx512() != NULL)
        ((cauchy_state *)usual.r->state)->loops = kernel_avx2();
    other.r->planned_order = f->orders;
    for (slong k = 2; k <= f->orders; k++) {
        for (int which = 0; which < 3; which++) {
            flint_set_num_threads(1);
            sum_fast(&usual, which, k);
            /* Sums need not be asked for at every order. */
            if (k % 5 == 1)
                continue;
            flint_set_num_threads(2);
            sum_fast(&other, which, k);
            assert_same_sum(&usual, &other);
        }
    }
    flint_set_num_threads(1);
    bench_clear(&usual);
    bench_clear(&other);
}
END_TEST

START_TEST(a_small_cache_gives_the_same_bits)
{
    static const family long_thin = {520, 900, .length = {47}, .step = {1}, .scatter = 5};
    bench roomy = bench_new(&long_thin, long_thin.prec, NO_LIMIT);
    bench cramped = bench_new(&long_thin, long_thin.prec, 18 << 20);
    for (slong k = 460; k <= long_thin.orders; k++) {
        sum_fast(&roomy, 1, k);
        sum_fast(&cramped, 1, k);
        assert_same_sum(&roomy, &cramped);
    }
    ck_assert_uint_gt(roomy.r->cache_bytes, 3 * cramped.r->cache_limit / 2);
    bench_clear(&roomy);
    bench_clear(&cramped);
}
END_TEST

/* What the fast path declines still gets its sum. */
START_TEST(awkward_sums_are_done_directly)
{
    static const family steep = {6, 100, .length = {40}, .step = {1}, .bits_a_position = -90};
    const family *f = _i == 0 ? &steep : families;
    bench fast = bench_new(f, f->prec, _i == 1 ? 20000 : NO_LIMIT);
    bench direct = bench_new(f, f->prec, 0);
    for (bench *b = &fast; _i >= 2 && b != NULL; b = b == &fast ? &direct : NULL) {
        arb_ptr x = b->factors[0].terms[2].coeffs.ball.coeffs;
        if (_i == 2)
            mag_inf(arb_radref(x));
        else
            arb_mul_2exp_si(x, x, WORD_MAX / 2);
    }
    sum_either_way(&fast, 1, 6);
    sum_either_way(&direct, 1, 6);
    assert_same_sum(&fast, &direct);
    bench_clear(&fast);
    bench_clear(&direct);
}
END_TEST

START_TEST(the_primes_are_as_the_proof_needs)
{
    prime_group b[2];
    for (slong n = 0; n < MAX_GROUPS; n++)
        prime_group_init(b + n % 2, n == 0 ? NULL : b + (n - 1) % 2);
    uint64_t least = b[(MAX_GROUPS - 1) % 2].primes.lane[LANES - 1];
    ck_assert_uint_gt(least, (UINT64_C(1) << DIGIT_BITS) - (UINT64_C(1) << (DIGIT_BITS - 12)));
    ck_assert_uint_eq(least % (1 << ROOT_ORDER_BITS), 1);
}
END_TEST

void add_tests(TCase *tests)
{
    int count = sizeof families / sizeof *families;
    tcase_add_loop_test(tests, fast_sums_contain_the_exact_and_are_as_tight_as_the_direct, 0,
                        2 * count);
    tcase_add_loop_test(tests, kernels_threads_and_plans_give_the_same_bits, 0, count);
    tcase_add_test(tests, a_small_cache_gives_the_same_bits);
    tcase_add_loop_test(tests, awkward_sums_are_done_directly, 0, 4);
    tcase_add_test(tests, the_primes_are_as_the_proof_needs);
}

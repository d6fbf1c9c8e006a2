/* The rational ring's fast Cauchy sum against the plain one. */
#include "ring/poly.h"
#include "support/support.h"

enum {
    ORDER = 9,
    TRIALS = 48
};

static void random_coefficient(scalar *x, ulong *seed)
{
    fmpq *q = &x->rational;
    slong denominator = random_between(seed, 1, 1000);
    fmpq_set_si(q, random_between(seed, -9, 9), denominator);
    fmpq_pow_si(q, q, 2 * random_between(seed, 5, 12) + 1);
}

/* Terms differ in their lowest power and their step, and some are zero. */
static void random_sequence(sequence *s, int axis, slong step, ulong *seed, ring *r)
{
    scalar coefficient;
    poly summand;
    scalar_init(&coefficient, r);
    poly_init(&summand, r);
    sequence_init(s);
    sequence_fit(s, ORDER, r);
    for (slong j = 1; j < ORDER; j++) {
        monomial m = {.power = {[POLY_AXES - 1] = j}};
        m.power[axis] = step * random_between(seed, -3, 3);
        slong stride = step * random_between(seed, 1, 3);
        for (slong i = random_between(seed, 0, 2 * j); i > 0; i--, m.power[axis] += stride) {
            random_coefficient(&coefficient, seed);
            poly_set_term(&summand, &coefficient, &m, r);
            poly_add(s->terms + j, s->terms + j, &summand, r);
        }
    }
    poly_clear(&summand, r);
    scalar_clear(&coefficient, r);
}

/* Returns whether the fast path took the sum. */
static bool compare_paths(sequence *a, sequence *b, slong k, size_t limit, ring *r)
{
    poly fast;
    poly plain;
    poly_init(&fast, r);
    poly_init(&plain, r);
    r->cache_limit = 0;
    ck_assert_int_eq(sequence_cauchy(&plain, a, b, k, r), RING_OK);
    r->cache_limit = limit;
    bool is_taken = r->vectors->cauchy(&fast, a, b, k, r);
    ck_assert_uint_le(r->cache_bytes, limit);
    if (is_taken) {
        ck_assert(fmpq_poly_equal(&fast.coeffs.rational, &plain.coeffs.rational));
        ck_assert_mem_eq(&fast.lattice, &plain.lattice, sizeof(lattice));
    }
    poly_clear(&fast, r);
    poly_clear(&plain, r);
    return is_taken;
}

START_TEST(both_paths_agree)
{
    ulong seed = _i;
    ring *r = ring_new_rational();
    sequence a;
    sequence b;
    random_sequence(&a, _i % 3, 1 + _i % 2, &seed, r);
    random_sequence(&b, _i % 3, 1 + _i / 2 % 2, &seed, r);
    bool is_cramped = _i % 8 == 7;
    size_t limit = is_cramped ? 1000 : 100000000;
    slong taken = 0;
    for (slong k = 2; k <= ORDER; k++)
        taken += compare_paths(&a, &b, k, limit, r) + compare_paths(&a, &a, k, limit, r);
    ck_assert(is_cramped ? taken < 4 : taken >= 6);
    sequence_clear(&a, r);
    sequence_clear(&b, r);
    ck_assert_uint_eq(r->cache_bytes, 0);
    ring_free(r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, both_paths_agree, 0, TRIALS);
}

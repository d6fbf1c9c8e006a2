/* The bulk methods of both exact rings against the same sums taken scalar by scalar. */
#include "ring/ring.h"
#include "support/support.h"

enum {
    LENGTH = 4,
    SUM_LENGTH = 2 * LENGTH + 2,
    VECTORS = 3,
    TRIALS = 25
};

typedef struct {
    ring *ring;
    ulong seed;
    scalar *entries[VECTORS];
    vector vectors[VECTORS];
    scalar *weights;
    scalar *expected;
    vector result;
} fixture;

static void random_constant(scalar *x, fixture *f)
{
    ring *r = f->ring;
    scalar_set_ratio(x, random_between(&f->seed, 2, 3), 1, r);
    slong kind = r->kind == RING_SYMBOLIC ? random_between(&f->seed, 0, 6) : 6;
    if (kind == 0)
        r->methods->pi(x, r);
    else if (kind == 1)
        r->methods->symbol(x, "a", r);
    else if (kind == 2)
        r->methods->function(x, FUNCTION_SQRT, x, r);
    else if (kind == 3)
        r->methods->function(x, FUNCTION_EXP, x, r);
}

static void random_scalar(scalar *x, fixture *f)
{
    ring *r = f->ring;
    scalar *parts = scalars_new(2, r);
    slong denominator = random_between(&f->seed, 1, 12);
    scalar_set_ratio(x, random_between(&f->seed, -4, 4), denominator, r);
    random_constant(parts, f);
    scalar_mul(x, x, parts, r);
    if (random_between(&f->seed, 0, 3) == 0) {
        random_constant(parts, f);
        scalar_set_ratio(parts + 1, 1, 1, r);
        scalar_add(parts, parts, parts + 1, r);
        ck_assert_int_eq(scalar_div(x, x, parts, r), RING_OK);
    }
    scalars_free(parts, 2, r);
}

static void fixture_init(fixture *f, int run)
{
    ring *r = run % 2 == 0 ? ring_new_rational() : ring_new_symbolic();
    *f = (fixture){.ring = r, .seed = run};
    f->weights = scalars_new(VECTORS, r);
    f->expected = scalars_new(SUM_LENGTH, r);
    r->vectors->init(&f->result, r);
    for (int k = 0; k < VECTORS; k++) {
        f->entries[k] = scalars_new(LENGTH, r);
        slong length = random_between(&f->seed, 0, LENGTH);
        for (slong i = 0; i < length; i++)
            random_scalar(f->entries[k] + i, f);
        r->vectors->init(f->vectors + k, r);
        r->vectors->set_scalars(f->vectors + k, f->entries[k], length, r);
        random_scalar(f->weights + k, f);
    }
}

static void expect(fixture *f, slong position, const scalar *a, const scalar *b, slong multiplier)
{
    scalar term;
    scalar_init(&term, f->ring);
    scalar_mul_ratio(&term, a, multiplier, 1, f->ring);
    if (b != NULL)
        scalar_mul(&term, &term, b, f->ring);
    scalar_add(f->expected + position, f->expected + position, &term, f->ring);
    scalar_clear(&term, f->ring);
}

static void check_and_clear(fixture *f)
{
    ring *r = f->ring;
    for (slong i = 0; i < SUM_LENGTH; i++) {
        ck_assert(r->vectors->is_exact_zero(&f->result, i, r) ==
                  (scalar_is_zero(f->expected + i, r) == IS_ZERO));
        r->vectors->get(f->weights, &f->result, i, r);
        scalar_sub(f->weights, f->weights, f->expected + i, r);
        ck_assert_int_eq(scalar_is_zero(f->weights, r), IS_ZERO);
    }
    for (int k = 0; k < VECTORS; k++) {
        scalars_free(f->entries[k], LENGTH, r);
        r->vectors->clear(f->vectors + k, r);
    }
    r->vectors->clear(&f->result, r);
    scalars_free(f->weights, VECTORS, r);
    scalars_free(f->expected, SUM_LENGTH, r);
    ring_free(r);
}

START_TEST(combinations)
{
    static const slong positions[VECTORS][LENGTH] = {{0, 1, 2, 3}, {6, 4, 2, 0}, {1, 2, 9, 3}};
    fixture f;
    fixture_init(&f, _i);
    vector_part parts[VECTORS];
    for (int k = 0; k < VECTORS; k++) {
        const scalar *weight = k > 0 ? f.weights + k : NULL;
        parts[k] = (vector_part){f.vectors + k, positions[k], 0, LENGTH, k == 1 ? -1 : 1, weight};
        for (int i = 0; i < LENGTH; i++)
            expect(&f, positions[k][i], f.entries[k] + i, weight, k == 1 ? -1 : 1);
    }
    f.ring->vectors->combine(&f.result, SUM_LENGTH, parts, VECTORS, f.ring);
    check_and_clear(&f);
}
END_TEST

START_TEST(single_entries)
{
    fixture f;
    fixture_init(&f, _i);
    vector_part parts[SUM_LENGTH];
    slong to[SUM_LENGTH];
    for (int k = 0; k < SUM_LENGTH; k++) {
        int source = k / LENGTH % 2, from = k % LENGTH;
        to[k] = random_between(&f.seed, 0, LENGTH);
        slong multiplier = random_between(&f.seed, -2, 2);
        const scalar *weight = k % 5 < VECTORS ? f.weights + k % 5 : NULL;
        parts[k] = (vector_part){f.vectors + source, to + k, from, 1, multiplier, weight};
        expect(&f, to[k], f.entries[source] + from, weight, multiplier);
    }
    f.ring->vectors->combine(&f.result, SUM_LENGTH, parts, SUM_LENGTH, f.ring);
    check_and_clear(&f);
}
END_TEST

START_TEST(products)
{
    fixture f;
    fixture_init(&f, _i);
    vector_product list[VECTORS];
    for (int k = 0; k < VECTORS; k++) {
        int other = (2 * k) % VECTORS;
        list[k] = (vector_product){f.vectors + k, f.vectors + other, k, 2 * k - 1};
        for (int i = 0; i < LENGTH; i++)
            for (int j = 0; j < LENGTH; j++)
                expect(&f, k + i + j, f.entries[k] + i, f.entries[other] + j, 2 * k - 1);
    }
    f.ring->vectors->products(&f.result, SUM_LENGTH, list, VECTORS, f.ring);
    check_and_clear(&f);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, combinations, 0, 2 * TRIALS);
    tcase_add_loop_test(tests, single_entries, 0, 2 * TRIALS);
    tcase_add_loop_test(tests, products, 0, 2 * TRIALS);
}

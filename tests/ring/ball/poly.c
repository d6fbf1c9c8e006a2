/* Polynomials against their values at a point. Small integers keep every ball exact. */
#include "ring/poly.h"
#include "base/limits.h"
#include "base/memory.h"
#include "support/support.h"

enum {
    PREC = 4000,
    TRIALS = 150
};

static void random_poly(poly *p, ulong *seed, ring *r)
{
    lattice l = {.size = 1};
    for (int axis = 0; axis < POLY_AXES; axis++) {
        bool in_use = random_between(seed, 0, axis + 1) < 2 && axis != 3;
        l.length[axis] = in_use ? random_between(seed, 1, axis == 0 ? 9 : 3) : 1;
        l.step[axis] = l.length[axis] > 1 ? random_between(seed, 1, 3) : 0;
        l.low[axis] = in_use ? random_between(seed, -3, 3) : 0;
        l.size *= l.length[axis];
    }
    slong density = random_between(seed, 0, 6);
    scalar *entries = scalars_new(l.size, r);
    for (slong i = 0; i < l.size; i++)
        if (random_between(seed, 0, 4) < density)
            scalar_set_ratio(entries + i, random_between(seed, -99, 99), 1, r);
    vector coeffs;
    r->vectors->init(&coeffs, r);
    r->vectors->set_scalars(&coeffs, entries, l.size, r);
    poly_adopt(p, &l, &coeffs, r);
    scalars_free(entries, l.size, r);
}

/* At powers of two, so that negative exponents are exact too. Checks that the lattice fits. */
static void value_of(arb_t value, const poly *p, ring *r)
{
    static const slong shifts[POLY_AXES] = {7, 19, 31, 43, 59};
    scalar term;
    scalar_init(&term, r);
    lattice used = {0};
    arb_zero(value);
    for (slong i = 0; i < p->lattice.size; i++) {
        monomial m = lattice_monomial(&p->lattice, i);
        poly_get(&term, p, &m, r);
        if (!arb_is_zero(&term.ball))
            lattice_include(&used, &m);
        for (int axis = 0; axis < POLY_AXES; axis++)
            arb_mul_2exp_si(&term.ball, &term.ball, shifts[axis] * m.power[axis]);
        arb_add(value, value, &term.ball, PREC);
    }
    ck_assert_mem_eq(&used, &p->lattice, sizeof used);
    scalar_clear(&term, r);
}

static void assert_value(const poly *p, const arb_t expected, ring *r)
{
    arb_t value;
    arb_init(value);
    value_of(value, p, r);
    ck_assert(arb_is_exact(value) && arb_equal(value, expected));
    arb_clear(value);
}

START_TEST(sums_and_products_agree_with_values)
{
    ring *r = ring_new_ball(PREC);
    ulong seed = 1;
    sequence s;
    sequence_init(&s);
    sequence_fit(&s, 4, r);
    poly *p = s.terms;
    arb_ptr v = _arb_vec_init(5);
    for (int trial = 0; trial < TRIALS; trial++) {
        for (int i = 0; i < 4; i++) {
            random_poly(p + i, &seed, r);
            value_of(v + i, p + i, r);
        }
        poly_product products[] = {{p, p + 1, 3}, {p + 2, p + 2, -1}, {p + 3, p, trial % 2}};
        ck_assert_int_eq(poly_products(p + 1, products, 3, r), RING_OK);
        arb_mul(v + 4, v, v + 1, PREC);
        arb_mul_si(v + 1, v + 4, 3, PREC);
        arb_submul(v + 1, v + 2, v + 2, PREC);
        if (trial % 2 == 1)
            arb_addmul(v + 1, v + 3, v, PREC);
        assert_value(p + 1, v + 1, r);

        poly_scale_ratio(p + 2, p + 2, 3, -4, r);
        poly_sub(p, p, p + 2, r);
        arb_mul_2exp_si(v + 2, v + 2, -2);
        arb_addmul_si(v, v + 2, 3, PREC);
        assert_value(p, v, r);

        poly_add(p + 2, p, p + 3, r);
        poly_sub(p + 2, p + 2, p, r);
        assert_value(p + 2, v + 3, r);
    }
    _arb_vec_clear(v, 5);
    sequence_clear(&s, r);
    ring_free(r);
}
END_TEST

START_TEST(a_transform_moves_and_merges_terms)
{
    ring *r = ring_new_ball(PREC);
    ulong seed = 2;
    poly p;
    poly_init(&p, r);
    scalar five;
    scalar_init(&five, r);
    scalar_set_ratio(&five, 5, 1, r);
    arb_t expected;
    arb_init(expected);
    for (int trial = 0; trial < TRIALS; trial++) {
        random_poly(&p, &seed, r);
        slong count = 2 * p.lattice.size;
        poly_entry *entries = array_new(count, sizeof *entries);
        for (slong i = 0; i < count; i += 2) {
            entries[i] = (poly_entry){lattice_monomial(&p.lattice, i / 2), i / 2, -2, &five};
            entries[i + 1] = (poly_entry){entries[i].to, i / 2, 1, NULL};
            entries[i + 1].to.power[0]++;
        }
        value_of(expected, &p, r);
        arb_mul_si(expected, expected, 128 - 10, PREC);
        ck_assert_int_eq(poly_transform(&p, &p, entries, count, r), RING_OK);
        assert_value(&p, expected, r);
        flint_free(entries);
    }
    arb_clear(expected);
    scalar_clear(&five, r);
    poly_clear(&p, r);
    ring_free(r);
}
END_TEST

START_TEST(a_product_past_the_limit_is_refused)
{
    ring *r = ring_new_ball(64);
    poly p[2];
    scalar one;
    scalar_init(&one, r);
    scalar_set_ratio(&one, 1, 1, r);
    for (int axis = 0; axis < 2; axis++) {
        poly_init(p + axis, r);
        poly_set_scalar(p + axis, &one, r);
        poly_entry entries[3] = {{.multiplier = 1}, {.multiplier = 1}, {.multiplier = 1}};
        entries[1].to.power[axis] = 1;
        entries[2].to.power[axis] = LIMIT_TERM_LENGTH;
        ck_assert_int_eq(poly_transform(p + axis, p + axis, entries, 3, r), RING_TOO_LARGE);
        entries[2].to.power[axis] = 3000;
        ck_assert_int_eq(poly_transform(p + axis, p + axis, entries, 3, r), RING_OK);
    }
    ck_assert_int_eq(poly_mul(p, p, p + 1, r), RING_TOO_LARGE);
    ck_assert(!poly_get_scalar(&one, p, r));
    poly_clear(p, r);
    poly_clear(p + 1, r);
    scalar_clear(&one, r);
    ring_free(r);
}
END_TEST

START_TEST(a_vector_result_overwrites_what_was_there)
{
    ring *r = ring_new_ball(64);
    scalar *entries = scalars_new(2, r);
    scalar_set_ratio(entries, 3, 1, r);
    scalar_set_ratio(entries + 1, 5, 1, r);
    vector v[2];
    for (int i = 0; i < 2; i++) {
        r->vectors->init(v + i, r);
        r->vectors->set_scalars(v + i, entries, 2, r);
    }
    r->vectors->combine(v, 2, &(vector_part){v + 1, &(slong){1}, 0, 1, 2, NULL}, 1, r);
    ck_assert(r->vectors->is_exact_zero(v, 0, r));
    r->vectors->get(entries, v, 1, r);
    ck_assert(arb_equal_si(&entries->ball, 6));
    for (int i = 0; i < 2; i++)
        r->vectors->clear(v + i, r);
    scalars_free(entries, 2, r);
    ring_free(r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sums_and_products_agree_with_values);
    tcase_add_test(tests, a_transform_moves_and_merges_terms);
    tcase_add_test(tests, a_product_past_the_limit_is_refused);
    tcase_add_test(tests, a_vector_result_overwrites_what_was_there);
}

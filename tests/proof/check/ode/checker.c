/* The checker by itself: its linear algebra, and approximations that are coarse, wrong or
 * malformed. */
#include <stdlib.h>

#include "proof/proving.h"

enum {
    PREC = 128
};

/* Each entry is a whole number near the ball's midpoint. */
static void fill(arb_ptr balls, slong count, ulong *seed)
{
    for (slong i = 0; i < count; i++) {
        arb_set_si(balls + i, random_between(seed, -99, 99));
        mag_set_ui_2exp_si(arb_radref(balls + i), 1, -60);
    }
}

/* Adds a random corner of each ball of an n by n block. */
static void add_corner(arb_mat_t dense, slong row, slong column, arb_srcptr block, slong n,
                       slong stride, slong sign, ulong *seed)
{
    arb_t corner;
    arb_init(corner);
    for (slong i = 0; i < n * n; i++) {
        arb_ptr entry = arb_mat_entry(dense, row * n + i / n, column * n + i % n);
        arb_set_si(corner, 2 * random_between(seed, 0, 1) - 1);
        arb_mul_2exp_si(corner, corner, -60);
        arb_add_arf(corner, corner, arb_midref(block + i / n * stride + i % n), PREC);
        arb_addmul_si(entry, corner, sign, PREC);
    }
    arb_clear(corner);
}

/* A random corner of the matrix's balls. */
static void take_corner(arb_mat_t dense, const block_matrix *blocks, ulong *seed)
{
    slong n = blocks->dimension;
    slong last = blocks->node_count - 1;
    for (slong k = 0; k < last; k++) {
        add_corner(dense, k, k, blocks->ahead + k * n * n, n, n, 1, seed);
        add_corner(dense, k, k + 1, blocks->behind + (k + 1) * n * n, n, n, -1, seed);
    }
    for (slong i = 0; i < 8; i++) /* the constants are n, like one more node */
        add_corner(dense, last + i / 4, i % 4 < 3 ? blocks->breakpoint_nodes[i % 4] : last + 1,
                   blocks->border + i / 4 * 4 * n * n + i % 4 * n, n, 4 * n, 1, seed);
}

/* If A d = b for an A in the balls, then A0 d = b - (A - A0) d. */
START_TEST(cyclic_reduction_holds_the_dense_solution)
{
    ulong seed = _i;
    slong n = random_between(&seed, 1, 3);
    slong nodes = random_between(&seed, 3, 12);
    slong size = (nodes + 1) * n;
    slong breakpoints[] = {0, nodes - 1, random_between(&seed, 1, nodes - 2)};
    mag_ptr sizes = _mag_vec_init(2 * size);
    block_matrix blocks = {.dimension = n,
                           .node_count = nodes,
                           .breakpoint_count = 3,
                           .breakpoint_nodes = breakpoints,
                           .constant_count = n,
                           .scales = sizes + size};
    blocks_init(&blocks);
    fill(blocks.ahead, nodes * n * n, &seed);
    fill(blocks.behind, nodes * n * n, &seed);
    fill(blocks.border, 8 * n * n, &seed);
    arb_mat_t dense, expected;
    arb_mat_init(dense, size, size);
    arb_mat_init(expected, size, 1);
    take_corner(dense, &blocks, &seed);
    arb_ptr right = _arb_vec_init(2 * size);
    arb_ptr found = right + size;
    for (slong i = 0; i < size; i++) {
        arb_set_si(right + i, random_between(&seed, 1, 99));
        arb_set(arb_mat_entry(expected, i, 0), right + i);
        mag_set_ui(sizes + size + i, random_between(&seed, 1, 9));
    }
    ck_assert(arb_mat_solve(expected, dense, expected, EXPECTED_PREC));
    for (slong i = 0; i < size; i++)
        arb_get_mag(sizes + i, arb_mat_entry(expected, i, 0));
    block_factors *factors = blocks_factor(&blocks, PREC);
    ck_assert_ptr_nonnull(factors);
    blocks_add_deviation(right, &blocks, sizes);
    blocks_solve(found, factors, right);
    for (slong i = 0; i < size; i++)
        assert_encloses(found + i, arb_mat_entry(expected, i, 0), 10);
    blocks_factors_free(factors);

    _arb_vec_set(blocks.border, blocks.border + 4 * n, 4 * n); /* two equal rows */
    ck_assert_ptr_null(blocks_factor(&blocks, PREC));
    _mag_vec_clear(sizes, 2 * size);
    _arb_vec_clear(right, 2 * size);
    arb_mat_clear(dense);
    arb_mat_clear(expected);
    blocks_clear(&blocks);
}
END_TEST

static const char *const reciprocal = "domain: x in [0, 1]\nunknown: u\nequation: u'' = 2*u^3\n"
                                      "condition: u(0) = 1, u(1/3) = 3/4\nreport: u'(0)";

static const record_entry *entry_of(const proving *p, const char *name)
{
    return record_find(&p->approximation, name);
}

/* This fails if the steps' remainder is left out. */
START_TEST(a_coarse_proof_still_holds_the_solution)
{
    proving p = prove_text(reciprocal, 10);
    arb_t value;
    arb_init(value);
    for (slong bits = 32; bits <= 56; bits += 8) {
        assert_ok(prove_coarsely(value, &p, bits / 2, bits), p.ctx);
        assert_is(value, p.problem, "-1", bits / 4 - 1);
    }
    arb_clear(value);
    proving_clear(&p);
}
END_TEST

/* A box that misses the solution is refused. One that holds it gives an enclosure that is right
 * only if it allows for the change of the slopes. */
START_TEST(a_wrong_approximation_gives_no_wrong_enclosure)
{
    proving p = prove_text(reciprocal, 10);
    arb_t value;
    arb_init(value);
    const record_entry *states = entry_of(&p, "states");
    for (slong i = 0; i < states->length; i++) {
        arb_set_d(value, _i == 0 ? 1e-6 : 1e-1);
        arb_add(states->values + i, states->values + i, value, ARF_PREC_EXACT);
    }
    ck_assert_int_eq(prove_coarsely(value, &p, 24, 120), MDDIM_NOT_PROVED);
    ck_assert_int_eq(prove_coarsely(value, &p, 16, 120), _i == 0 ? MDDIM_OK : MDDIM_NOT_PROVED);
    if (_i == 0)
        assert_is(value, p.problem, "-1", 8);
    arb_clear(value);
    proving_clear(&p);
}
END_TEST

static const struct {
    const char *name;
    double first_value;
    slong length_change;
} damages[] = {
    {"nodes", 5, 0},      {"nodes", 0, 1},   {"marks", 0, 0},        {"marks", 1e9, 0},
    {"marks", 1, 1},      {"states", 1, -1}, {"scales", 1e18, 0},    {"scales", 0, -1},
    {"bits", 1e12, 0},    {"bits", 0, 0},    {"slope_bits", 1e6, 0}, {"left.open", 1, 0},
    {"right.open", 2, 0},
};

START_TEST(a_malformed_approximation_is_refused)
{
    proving p = prove_text(reciprocal, 10);
    const record_entry *entry = entry_of(&p, damages[_i].name);
    slong length = entry->length;
    arb_ptr values = _arb_vec_init(length + 1);
    _arb_vec_set(values, entry->values, length);
    arb_set_d(values, damages[_i].first_value);
    record_put(&p.approximation, damages[_i].name, values, length + damages[_i].length_change);
    ck_assert_int_eq(check_again(values, &p), MDDIM_NOT_PROVED);
    _arb_vec_clear(values, length + 1);
    proving_clear(&p);
}
END_TEST

/* The solutions are u = 1 and u = 1 + 10^-gap. The printed distance must not reach the second. */
START_TEST(the_printed_isolation_is_a_true_bound)
{
    long gap = 5 + 7 * (long)_i;
    char *source = string_printf("domain: x in [0, 1]\nunknown: u\nequation: u' = 0\n"
                                 "condition: (u(0) - 1)*(u(1) - 1 - 1e-%ld) = 0\nguess: u = 1",
                                 gap);
    proving p = prove_text(source, 10);
    const char *words = strstr(p.proof.theorem, "within 1e");
    ck_assert_ptr_nonnull(words);
    long exponent = strtol(words + strlen("within 1e"), NULL, 10);
    double isolation = mag_get_d(((const ode_enclosure *)p.proof.enclosure)->isolation);
    ck_assert_int_lt(exponent, -gap);
    ck_assert_double_le(pow(10, (double)exponent), isolation);
    ck_assert_double_gt(pow(10, (double)exponent + 1), isolation);
    proving_clear(&p);
    flint_free(source);
}
END_TEST

/* The layer needs enough cells for several runs of them. */
START_TEST(the_proof_does_not_depend_on_the_threads)
{
    static const char layer[] =
        "domain: x in [0, 1]\nunknown: u\nequation: u''/500 + u' = exp(u)/3\n"
        "condition: u(0) = 1, u(1) = 0\nreport: u'(0), integral(exp(u))";
    int threads = flint_get_num_threads();
    flint_set_num_threads(1);
    proving one = prove_text(layer, 15);
    flint_set_num_threads(3);
    proving three = prove_text(layer, 15);
    flint_set_num_threads(threads);
    for (slong i = 0; i < 2; i++)
        ck_assert(arb_equal(one.proof.true_values + i, three.proof.true_values + i));
    proving_clear(&one);
    proving_clear(&three);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, cyclic_reduction_holds_the_dense_solution, 0, 20);
    tcase_add_test(tests, a_coarse_proof_still_holds_the_solution);
    tcase_add_loop_test(tests, a_wrong_approximation_gives_no_wrong_enclosure, 0, 2);
    tcase_add_loop_test(tests, a_malformed_approximation_is_refused, 0,
                        sizeof damages / sizeof *damages);
    tcase_add_loop_test(tests, the_printed_isolation_is_a_true_bound, 0, 3);
    tcase_add_test(tests, the_proof_does_not_depend_on_the_threads);
}

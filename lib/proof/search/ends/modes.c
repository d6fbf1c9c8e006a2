#include "proof/search/ends/ends.h"

#include <math.h>

enum {
    SIGN_STEPS = 200
};

/* Relative to a block of the Jacobian, whose constants have about 13 digits: a smaller rate is
 * zero, and a smaller imaginary part is that of a repeated real rate. */
static const double least_rate = 1e-9;
static const double least_frequency = 1e-7;

typedef struct {
    end_form *form;
    double *rates;
    arb_mat_t a; /* the Jacobian in the basis so far */
    arb_mat_t p; /* that basis, by columns */
    arb_mat_t step;
} basis_builder;

/* A `group` is the rows of one growth. */
typedef struct {
    slong *items;
    slong count;
} index_set;

static void multiply(arb_mat_t product, const arb_mat_t a, const arb_mat_t b)
{
    arb_mat_mul(product, a, b, MODES_PREC);
    arb_mat_get_mid(product, product);
}

static bool invert(arb_mat_t inverse, const arb_mat_t a)
{
    arb_mat_t result;
    arb_mat_init(result, arb_mat_nrows(a), arb_mat_nrows(a));
    bool is_regular = arb_mat_approx_inv(result, a, MODES_PREC);
    arb_mat_get_mid(inverse, result);
    arb_mat_clear(result);
    return is_regular;
}

void modes_init_submatrix(arb_mat_t part, const arb_mat_t a, const slong *items, slong count)
{
    arb_mat_init(part, count, count);
    for (slong i = 0; i < count * count; i++)
        arb_set(part->entries + i, arb_mat_entry(a, items[i / count], items[i % count]));
}

/* By Warshall's algorithm. */
slong *modes_components(const arb_mat_t a)
{
    slong n = arb_mat_nrows(a);
    bool *reaches = array_new(n * n, sizeof *reaches);
    slong *first = array_new(n, sizeof *first);
    for (slong k = 0; k < n * n; k++)
        reaches[k] = !arb_is_zero(a->entries + k);
    for (slong via = 0; via < n; via++)
        for (slong k = 0; k < n * n; k++)
            reaches[k] |= reaches[k - k % n + via] && reaches[via * n + k % n];
    for (slong i = 0; i < n; i++)
        while (first[i] < i && !(reaches[i * n + first[i]] && reaches[first[i] * n + i]))
            first[i]++;
    flint_free(reaches);
    return first;
}

void modes_eigenvalues(acb_ptr values, acb_mat_t vectors_or_null, const arb_mat_t a, slong prec)
{
    acb_mat_t matrix;
    acb_mat_init(matrix, arb_mat_nrows(a), arb_mat_nrows(a));
    acb_mat_set_arb_mat(matrix, a);
    acb_mat_approx_eig_qr(values, NULL, vectors_or_null, matrix, NULL, 0, prec);
    acb_mat_clear(matrix);
}

/* Changes the basis by `step`, and resets that. A slower row adds nothing to a faster one at s = 0,
 * so then only the columns change. */
static bool change_basis(basis_builder *b, bool rows_too)
{
    multiply(b->p, b->p, b->step);
    multiply(b->a, b->a, b->step);
    bool is_regular = !rows_too || invert(b->step, b->step);
    if (rows_too)
        multiply(b->a, b->step, b->a);
    arb_mat_one(b->step);
    return is_regular;
}

/* Takes v_fast + A_ff^-1 A_fs v_slow as the fast variables, so that the slow ones drop out. */
static bool eliminate_slower(basis_builder *b, index_set group)
{
    const end_form *form = b->form;
    arb_mat_t inverse;
    modes_init_submatrix(inverse, b->a, group.items, group.count);
    bool is_regular = invert(inverse, inverse);
    for (slong j = 0; is_regular && j < form->width; j++) {
        if (form->rows[j].growth >= form->rows[group.items[0]].growth)
            continue;
        for (slong i = 0; i < group.count * group.count; i++)
            arb_submul(arb_mat_entry(b->step, group.items[i / group.count], j),
                       inverse->entries + i, arb_mat_entry(b->a, group.items[i % group.count], j),
                       MODES_PREC);
    }
    arb_mat_clear(inverse);
    return is_regular && change_basis(b, false);
}

static void remove_item(index_set *set, slong item)
{
    slong kept = 0;
    for (slong i = 0; i < set->count; i++)
        if (set->items[i] != item)
            set->items[kept++] = set->items[i];
    set->count = kept;
}

/* The row in which the first column is largest, or its imaginary part is. */
static slong largest_row(const acb_mat_t vectors, bool imaginary)
{
    slong best = 0;
    double largest = -1;
    for (slong i = 0; i < acb_mat_nrows(vectors); i++) {
        acb_srcptr entry = acb_mat_entry(vectors, i, 0);
        double size = hypot(imaginary ? 0 : approx_of_ball(acb_realref(entry)),
                            approx_of_ball(acb_imagref(entry)));
        best = size > largest ? i : best;
        largest = fmax(largest, size);
    }
    return best;
}

/* Puts one eigenvector in the basis, or the real and imaginary parts of one, and removes their
 * places from the set. `size` becomes at least that of the eigenvalues. */
static bool deflate(basis_builder *b, index_set *set, double *size)
{
    slong k = set->count;
    arb_mat_t part;
    acb_mat_t vectors;
    acb_ptr values = _acb_vec_init(k + 1);
    modes_init_submatrix(part, b->a, set->items, k);
    acb_mat_init(vectors, k, k);
    modes_eigenvalues(values, vectors, part, MODES_PREC);
    acb_mat_get_mid(vectors, vectors);
    for (slong i = 0; i < k; i++)
        *size = fmax(*size, hypot(approx_of_ball(acb_realref(values + i)),
                                  approx_of_ball(acb_imagref(values + i))));
    bool is_pair = fabs(approx_of_ball(acb_imagref(values))) > least_frequency * *size;
    slong first = largest_row(vectors, false);
    acb_set(values + k, acb_mat_entry(vectors, first, 0));
    acb_mat_scalar_div_acb(vectors, vectors, values + k, MODES_PREC);
    slong second = set->items[is_pair ? largest_row(vectors, true) : first];
    first = set->items[first];
    for (slong i = 0; i < k; i++) {
        acb_srcptr entry = acb_mat_entry(vectors, i, 0);
        arb_set(arb_mat_entry(b->step, set->items[i], second), acb_imagref(entry));
        arb_set(arb_mat_entry(b->step, set->items[i], first), acb_realref(entry));
    }
    b->form->rows[FLINT_MAX(first, second)].block = FLINT_MIN(first, second);
    b->rates[first] = b->rates[second] = -approx_of_ball(acb_realref(values));
    remove_item(set, first);
    remove_item(set, second);
    _acb_vec_clear(values, k + 1);
    acb_mat_clear(vectors);
    arb_mat_clear(part);
    return change_basis(b, true);
}

/* Each strongly connected part is treated alone, so that the zeros of the Jacobian stay zeros. */
static bool make_triangular(basis_builder *b, index_set group, double threshold)
{
    slong k = group.count;
    arb_mat_t block;
    modes_init_submatrix(block, b->a, group.items, k);
    slong *first = modes_components(block);
    slong *items = array_new(2 * k, sizeof *items);
    arb_mat_clear(block);
    bool holds = true;
    for (slong i = 0; i < k && holds; i++) {
        index_set part = {items, 0};
        for (slong j = 0; j < k; j++)
            if (first[j] == i) {
                items[k + part.count] = group.items[j];
                items[part.count++] = group.items[j];
            }
        index_set whole = {items + k, part.count};
        double size = 0;
        while (holds && part.count > 1)
            holds = deflate(b, &part, &size);
        if (part.count == 1)
            b->rates[items[0]] = -approx_of_ball(arb_mat_entry(b->a, items[0], items[0]));
        for (slong j = 0; j < whole.count; j++)
            b->form->rows[whole.items[j]].is_forward =
                b->rates[whole.items[j]] > threshold + least_rate * size;
    }
    flint_free(first);
    flint_free(items);
    return holds;
}

/* Newton's iteration X = (X + X^-1)/2 for the sign of a matrix. */
static bool approx_sign(arb_mat_t x)
{
    arb_mat_t inverse;
    mag_t change, size;
    arb_mat_init(inverse, arb_mat_nrows(x), arb_mat_nrows(x));
    mag_init(change);
    mag_init(size);
    bool has_converged = false;
    for (slong step = 0; step < SIGN_STEPS && !has_converged && invert(inverse, x); step++) {
        arb_mat_sub(inverse, inverse, x, MODES_PREC);
        arb_mat_scalar_mul_2exp_si(inverse, inverse, -1);
        arb_mat_add(x, x, inverse, MODES_PREC);
        arb_mat_get_mid(x, x);
        arb_mat_bound_inf_norm(change, inverse);
        arb_mat_bound_inf_norm(size, x);
        mag_mul_2exp_si(size, size, -MODES_PREC / 2);
        has_converged = mag_cmp(change, size) <= 0;
    }
    arb_mat_clear(inverse);
    mag_clear(change);
    mag_clear(size);
    return has_converged;
}

/* Projects each basis vector on the invariant subspace of its own direction. With S the sign of
 * A + a rate between the two directions, the projections are (I - S)/2 and (I + S)/2. */
static bool separate(basis_builder *b, index_set group, double threshold)
{
    double slowest = INFINITY;
    for (slong i = 0; i < group.count; i++)
        if (b->form->rows[group.items[i]].is_forward)
            slowest = fmin(slowest, b->rates[group.items[i]]);
    if (isinf(slowest))
        return true;
    arb_mat_t sign;
    arb_t shift;
    modes_init_submatrix(sign, b->a, group.items, group.count);
    arb_init(shift);
    arb_set_d(shift, (threshold + slowest) / 2);
    for (slong i = 0; i < group.count; i++)
        arb_add(arb_mat_entry(sign, i, i), arb_mat_entry(sign, i, i), shift, MODES_PREC);
    arb_mat_scalar_div_arb(sign, sign, shift, MODES_PREC);
    bool holds = approx_sign(sign);
    for (slong i = 0; holds && i < group.count * group.count; i++) {
        slong column = group.items[i % group.count];
        arb_ptr entry = arb_mat_entry(b->step, group.items[i / group.count], column);
        arb_addmul_si(entry, sign->entries + i, b->form->rows[column].is_forward ? -1 : 1,
                      MODES_PREC);
        arb_mul_2exp_si(entry, entry, -1);
    }
    arb_clear(shift);
    arb_mat_clear(sign);
    return holds && change_basis(b, true);
}

bool modes_approx_choose(end_form *form, double *rates, const arb_mat_t jacobian, double threshold)
{
    slong n = form->width;
    basis_builder b = {.form = form};
    b.rates = rates;
    arb_mat_init(b.a, n, n);
    arb_mat_init(b.p, n, n);
    arb_mat_init(b.step, n, n);
    arb_mat_one(b.p);
    arb_mat_one(b.step);
    for (slong i = 0; i < n * n; i++)
        if (!arb_contains_zero(jacobian->entries + i))
            arb_get_mid_arb(b.a->entries + i, jacobian->entries + i);
    index_set group = {array_new(n, sizeof(slong)), 0};
    bool holds = true;
    for (slong growth = FORM_LARGEST_POWER; growth >= 0 && holds; growth--) {
        group.count = 0;
        for (slong i = 0; i < n; i++)
            if (form->rows[i].growth == growth)
                group.items[group.count++] = form->rows[i].block = i;
        holds = group.count == 0 || ((growth == 0 || eliminate_slower(&b, group)) &&
                                     make_triangular(&b, group, growth == 0 ? threshold : 0) &&
                                     separate(&b, group, growth == 0 ? threshold : 0));
    }
    holds = holds && invert(form->basis, b.p) && _arb_vec_is_finite(form->basis->entries, n * n);
    for (slong i = 0; i < n * n; i++) {
        arb_ptr entry = form->basis->entries + i;
        arf_set_round(arb_midref(entry), arb_midref(entry), FLINT_BITS, ARF_RND_NEAR);
        if (form->rows[i % n].growth > form->rows[i / n].growth)
            arb_zero(entry);
    }
    flint_free(group.items);
    arb_mat_clear(b.a);
    arb_mat_clear(b.p);
    arb_mat_clear(b.step);
    return holds;
}

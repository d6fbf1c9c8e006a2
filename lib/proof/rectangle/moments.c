#include "proof/rectangle/moments.h"

void interpolant_init(interpolant *p, const expr *h, const arb_mat_t values,
                      const sample_grid *grid, const cell_list *cells, double tolerance)
{
    slong nodes = grid->rule.count;
    gauss_init_mapped(p->coefficients, values, grid->rule.analysis, grid->prec);
    mag_t size, part;
    mag_init(size);
    mag_init(part);
    mag_init(p->error);
    for (slong n = 0; n < cells->count; n++) {
        const mesh_cell *cell = &cells->cells[n];
        arb_get_mag(part,
                    arb_mat_entry(p->coefficients, cell->index[0] * nodes, cell->index[1] * nodes));
        mag_addmul(size, part, cell->area);
    }
    double share = tolerance * mag_get_d(size) / (double)cells->count;
    for (slong n = 0; n < cells->count; n++) {
        const mesh_cell *cell = &cells->cells[n];
        cell_remainder(part, cell, h, nodes, share / mag_get_d(cell->area));
        mag_addmul(p->error, part, cell->area);
    }
    mag_mul_2exp_si(p->error, p->error, 2);
    mag_clear(size);
    mag_clear(part);
}

void interpolant_clear(interpolant *p)
{
    arb_mat_clear(p->coefficients);
    mag_clear(p->error);
}

/* The spherical Bessel functions j_k(pi x) for k < count and an exact x >= 0. The upward recurrence
 * is unstable, and so runs with extra bits. */
static void spherical_bessel(arb_ptr j, const arb_t x, slong count, slong prec)
{
    if (arb_is_zero(x)) {
        _arb_vec_zero(j, count);
        arb_one(j);
        return;
    }
    slong smallness = FLINT_MAX(0, -arf_abs_bound_lt_2exp_si(arb_midref(x)));
    prec += 2 * count * (smallness + (slong)FLINT_BIT_COUNT(count) + 1);
    arb_t inverse, before;
    arb_init(inverse);
    arb_init(before);
    arb_const_pi(inverse, prec);
    arb_mul(inverse, inverse, x, prec);
    arb_inv(inverse, inverse, prec);
    arb_sin_cos_pi(j, before, x, prec);
    arb_mul(j, j, inverse, prec);
    arb_mul(before, before, inverse, prec);
    for (slong k = 1; k < count; k++) {
        arb_mul(j + k, j + k - 1, inverse, prec);
        arb_mul_ui(j + k, j + k, 2 * k - 1, prec);
        arb_sub(j + k, j + k, k > 1 ? j + k - 2 : before, prec);
    }
    arb_clear(inverse);
    arb_clear(before);
}

/* The integral over [-1, 1] of P_k(z) cos(theta + x z) is 2 j_k(x) cos(theta + k pi / 2). */
static void interval_moments(arb_ptr out, const arb_t centre, const arb_t half, slong a,
                             slong nodes, slong prec)
{
    arb_t x, sine, cosine;
    arb_init(x);
    arb_init(sine);
    arb_init(cosine);
    arb_mul_ui(x, half, a, ARF_PREC_EXACT);
    arb_mul_2exp_si(x, x, -1);
    spherical_bessel(out, x, nodes, prec);
    arb_mul_ui(x, centre, a, ARF_PREC_EXACT);
    arb_mul_2exp_si(x, x, -1);
    arb_sin_cos_pi(sine, cosine, x, prec);
    for (slong k = 0; k < nodes; k++) {
        arb_mul(out + k, out + k, cosine, prec);
        arb_mul(out + k, out + k, half, prec);
        arb_mul_2exp_si(out + k, out + k, 1);
        arb_swap(sine, cosine); /* a quarter turn */
        arb_neg(cosine, cosine);
    }
    arb_clear(x);
    arb_clear(sine);
    arb_clear(cosine);
}

void moments_init_table(arb_mat_t table, const partition *p, slong nodes, slong count, slong prec)
{
    arb_mat_init(table, count, p->count * nodes);
    arb_t centre, half;
    arb_init(centre);
    arb_init(half);
    for (slong i = 0; i < p->count; i++) {
        partition_interval(centre, half, p, i);
        for (slong a = 0; a < count; a++)
            interval_moments(arb_mat_entry(table, a, i * nodes), centre, half, a, nodes, prec);
    }
    arb_clear(centre);
    arb_clear(half);
}

/* docs/proofs-rectangle.md, "Integrals". */
void moments_init(arb_mat_t moments, const interpolant *h, const arb_mat_t along_s,
                  const arb_mat_t along_t, slong prec)
{
    arb_mat_init(moments, arb_mat_nrows(along_s), arb_mat_nrows(along_t));
    gauss_transform(moments, along_s, h->coefficients, along_t, prec);
    arb_mat_scalar_mul_2exp_si(moments, moments, 2);
    arb_mat_add_error_mag(moments, h->error);
}

#include "proof/check/rectangle/bounds.h"

#include <math.h>

static const double NEAR_FACTOR = 30;

/* Roughly the L^1 norm on the quarter. */
static double sampled_size(const arb_mat_t values, const sample_grid *grid)
{
    double size = 0;
    for (slong i = 0; i < grid->counts[0]; i++) {
        double row = 0;
        for (slong j = 0; j < grid->counts[1]; j++)
            row += fabs(approx_of_ball(arb_mat_entry(values, i, j))) *
                   approx_of_ball(grid->weights[1] + j);
        size += row * approx_of_ball(grid->weights[0] + i);
    }
    return size;
}

bool interpolant_init(interpolant *p, const expr *h, arb_mat_t values, const sample_grid *grid,
                      const cell_list *cells, double tolerance)
{
    double allowed = tolerance * sampled_size(values, grid);
    arb_mat_init(p->values, 0, 0);
    arb_mat_swap(p->values, values);
    mag_t part;
    mag_init(part);
    mag_init(p->error);
    for (slong n = 0; n < cells->count && mag_is_finite(p->error); n++) {
        const mesh_cell *cell = &cells->cells[n];
        double share = allowed / (double)cells->count / mag_get_d(cell->area);
        cell_remainder(part, cell, h, grid->rule.count, share);
        mag_addmul(p->error, part, cell->area);
    }
    bool is_near = mag_get_d(p->error) <= NEAR_FACTOR * allowed;
    mag_mul_2exp_si(p->error, p->error, 2);
    mag_clear(part);
    return is_near;
}

void interpolant_clear(interpolant *p)
{
    arb_mat_clear(p->values);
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

void moments_init_table(arb_mat_t table, const partition *p, const gauss_rule *rule,
                        frequencies waves, slong prec)
{
    slong nodes = rule->count;
    arb_mat_init(table, waves.count, p->count * nodes);
    arb_ptr legendre = _arb_vec_init(nodes);
    arb_mat_t cardinals;
    arb_t centre, half;
    arb_mat_init(cardinals, nodes, nodes);
    arb_mat_transpose(cardinals, rule->analysis);
    arb_init(centre);
    arb_init(half);
    for (slong i = 0; i < p->count; i++) {
        partition_interval(centre, half, p, i);
        for (slong a = 0; a < waves.count; a++) {
            interval_moments(legendre, centre, half, waves.first + 2 * a, nodes, prec);
            for (slong k = 0; k < nodes; k++)
                arb_dot(arb_mat_entry(table, a, i * nodes + k), NULL, 0, legendre, 1,
                        arb_mat_entry(cardinals, k, 0), 1, nodes, prec);
        }
    }
    _arb_vec_clear(legendre, nodes);
    arb_mat_clear(cardinals);
    arb_clear(centre);
    arb_clear(half);
}

/* docs/theory/proofs-rectangle.md, "Integrals". */
void moments_init(arb_mat_t moments, const interpolant *h, const arb_mat_t along_s,
                  const arb_mat_t along_t, slong prec)
{
    arb_mat_init(moments, arb_mat_nrows(along_s), arb_mat_nrows(along_t));
    gauss_transform(moments, along_s, h->values, along_t, prec);
    arb_mat_scalar_mul_2exp_si(moments, moments, 2);
    arb_mat_add_error_mag(moments, h->error);
}

void moments_integral(arb_t integral, const interpolant *h, const partition axes[2],
                      const gauss_rule *rule, slong prec)
{
    arb_mat_t tables[2], moments;
    for (int axis = 0; axis < 2; axis++)
        moments_init_table(tables[axis], &axes[axis], rule, (frequencies){0, 1}, prec);
    moments_init(moments, h, tables[0], tables[1], prec);
    arb_set(integral, arb_mat_entry(moments, 0, 0));
    arb_mat_clear(tables[0]);
    arb_mat_clear(tables[1]);
    arb_mat_clear(moments);
}

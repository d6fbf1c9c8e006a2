#include "proof/check/rectangle/theorem.h"

#include <math.h>

enum {
    FEW_NODES = 12,
    MANY_NODES = 18,
    EXTRA_NODES = 8,
    ESTIMATE_NODES = 4,
    PREC = LINEARISED_PREC
};

enum {
    TERM_V,
    TERM_F,
    TERM_VV,
    TERM_VF,
    TERM_FF
};

static double largest_sample(const arb_mat_t values)
{
    double largest = 0;
    for (slong i = 0; i < arb_mat_nrows(values); i++)
        for (slong j = 0; j < arb_mat_ncols(values); j++)
            largest = fmax(largest, fabs(approx_of_ball(arb_mat_entry(values, i, j))));
    return largest;
}

static void bound_potential(mag_t maximum, const elliptic *e, const cell_list *cells, double enough)
{
    mag_t part;
    mag_init(part);
    for (slong n = 0; n < cells->count; n++) {
        cell_maximum(part, &cells->cells[n], e->potential, NULL, enough);
        mag_max(maximum, maximum, part);
    }
    mag_clear(part);
}

double linearised_potential_estimate(const elliptic *e, const spline *omega)
{
    sample_grid grid;
    arb_mat_t samples;
    sample_grid_init(&grid, omega, ESTIMATE_NODES, PREC);
    samples_init(samples, &e->potential, 1, &grid);
    double largest = largest_sample(samples);
    sample_grid_clear(&grid);
    arb_mat_clear(samples);
    return largest;
}

/* False if more nodes might do better. */
static bool interpolate(linearised *l, const elliptic *e, const cell_list *cells, slong nodes,
                        double tolerance)
{
    const expr *v = e->potential, *f = e->is_lambda_fixed ? expr_integer(e->pool, 0) : e->forcing;
    const expr *terms[LINEARISED_TERMS] = {v, f, expr_mul(e->pool, v, v), expr_mul(e->pool, v, f),
                                           expr_mul(e->pool, f, f)};
    arb_mat_struct samples[LINEARISED_TERMS];
    sample_grid grid;
    sample_grid_init(&grid, l->omega, nodes, PREC);
    l->nodes = nodes;
    bool bounded = samples_init(samples, terms, LINEARISED_TERMS, &grid), is_near = true;
    for (int k = 0; k < LINEARISED_TERMS; k++) {
        is_near &= interpolant_init(&l->terms[k], terms[k], samples + k, &grid, cells, tolerance);
        bounded = bounded && mag_is_finite(l->terms[k].error);
    }
    if (!bounded)
        mag_inf(l->potential_maximum);
    samples_clear(samples, LINEARISED_TERMS);
    sample_grid_clear(&grid);
    return is_near || !bounded;
}

void linearised_init(linearised *l, const elliptic *e, const cell_list *cells, bool is_careful)
{
    l->omega = cells->cells[0].omega;
    l->is_lambda_fixed = e->is_lambda_fixed;
    arb_init(l->stretch);
    expr_constant(l->stretch, e->stretch, PREC);
    mag_init(l->potential_maximum);
    /* The number of modes grows like max |V|, and the errors of their matrix add up. */
    double potential = linearised_potential_estimate(e, l->omega);
    double tolerance = fmax(1e-14, (is_careful ? 1e-6 : 0.1) / pow(100 + potential, 3));
    slong nodes = potential < 200 && !is_careful ? FEW_NODES : MANY_NODES;
    if (!interpolate(l, e, cells, nodes, tolerance)) {
        for (int k = 0; k < LINEARISED_TERMS; k++)
            interpolant_clear(&l->terms[k]);
        interpolate(l, e, cells, nodes + EXTRA_NODES, tolerance);
    }
    if (mag_is_finite(l->potential_maximum))
        bound_potential(l->potential_maximum, e, cells,
                        1.1 * largest_sample(l->terms[TERM_V].values));
}

void linearised_clear(linearised *l)
{
    arb_clear(l->stretch);
    mag_clear(l->potential_maximum);
    for (int k = 0; k < LINEARISED_TERMS; k++)
        interpolant_clear(&l->terms[k]);
}

/* Two terms against the cosines of even or of odd frequency. */
static void init_moment_pair(arb_mat_struct *moments, const int terms[2], slong first,
                             const linearised *l, const gauss_rule *rule, const cosine_modes *modes)
{
    arb_mat_t tables[2];
    for (int axis = 0; axis < 2; axis++)
        moments_init_table(tables[axis], &l->omega->axes[axis], rule,
                           (frequencies){first, (2 - first) * modes->extent[axis]}, PREC);
    for (int k = 0; k < 2; k++)
        moments_init(moments + terms[k], &l->terms[terms[k]], tables[0], tables[1], PREC);
    arb_mat_clear(tables[0]);
    arb_mat_clear(tables[1]);
}

/* A mode has odd frequencies, and a product of two modes even ones. */
static void init_all_moments(arb_mat_struct *moments, const linearised *l,
                             const cosine_modes *modes)
{
    gauss_rule rule;
    gauss_rule_init(&rule, l->nodes, PREC);
    init_moment_pair(moments, (const int[]){TERM_V, TERM_VV}, 0, l, &rule, modes);
    init_moment_pair(moments, (const int[]){TERM_F, TERM_VF}, 1, l, &rule, modes);
    arb_mat_init(moments + TERM_FF, 1, 1);
    moments_integral(arb_mat_entry(moments + TERM_FF, 0, 0), &l->terms[TERM_FF], l->omega->axes,
                     &rule, PREC);
    gauss_rule_clear(&rule);
}

static void scale_forcing(mag_t scale, arb_mat_struct *moments)
{
    const arf_struct *squared_norm = arb_midref(arb_mat_entry(moments + TERM_FF, 0, 0));
    slong power = arf_is_special(squared_norm) ? 0 : -arf_abs_bound_lt_2exp_si(squared_norm) / 2;
    power = FLINT_MAX(-WORD(1000000), FLINT_MIN(power, WORD(1000000)));
    arb_mat_scalar_mul_2exp_si(moments + TERM_F, moments + TERM_F, power);
    arb_mat_scalar_mul_2exp_si(moments + TERM_VF, moments + TERM_VF, power);
    arb_mat_scalar_mul_2exp_si(moments + TERM_FF, moments + TERM_FF, 2 * power);
    mag_set_ui_2exp_si(scale, 1, power);
}

/* The integral of h phi_a phi_b, by 2 cos x cos y = cos(x - y) + cos(x + y) along each axis. */
static void pair_integral(arb_t out, const arb_mat_t moments, const slong a[2], const slong b[2])
{
    slong rows[2] = {FLINT_ABS(a[0] - b[0]), a[0] + b[0] + 1};
    slong columns[2] = {FLINT_ABS(a[1] - b[1]), a[1] + b[1] + 1};
    arb_zero(out);
    for (int k = 0; k < 4; k++)
        arb_add(out, out, arb_mat_entry(moments, rows[k / 2], columns[k % 2]), PREC);
    arb_mul_2exp_si(out, out, -2);
}

/* Fills all but the last row: the integrals of p phi_k phi_l, and then of q phi_k. */
static void fill_rows(arb_mat_t out, const arb_mat_t p, const arb_mat_t q,
                      const cosine_modes *modes)
{
    for (slong k = 0; k < modes->count; k++) {
        const slong *mode = modes->indices[k];
        for (slong l = 0; l < modes->count; l++)
            pair_integral(arb_mat_entry(out, k, l), p, mode, modes->indices[l]);
        arb_set(arb_mat_entry(out, k, modes->count), arb_mat_entry(q, mode[0], mode[1]));
    }
}

/* Gamma = (<h_k, h_l>) - B^T B, where B = (<phi_k, h_l>). */
static void fill_gram(arb_mat_t gram, const arb_mat_t projections, const arb_mat_struct *moments,
                      const cosine_modes *modes)
{
    slong last = modes->count;
    arb_mat_t work;
    arb_mat_init(work, last + 1, last + 1);
    arb_mat_transpose(work, projections);
    arb_mat_mul(gram, work, projections, PREC);
    fill_rows(work, moments + TERM_VV, moments + TERM_VF, modes);
    for (slong k = 0; k < last; k++)
        arb_set(arb_mat_entry(work, last, k), arb_mat_entry(work, k, last));
    arb_set(arb_mat_entry(work, last, last), arb_mat_entry(moments + TERM_FF, 0, 0));
    arb_mat_sub(gram, work, gram, PREC);
    arb_mat_clear(work);
}

/* docs/theory/proofs-rectangle.md, the matrices of Lemma 4. */
void mode_matrices_init(mode_matrices *m, const linearised *l, const cosine_modes *modes)
{
    slong last = modes->count;
    arb_mat_init(m->system, last + 1, last + 1);
    arb_mat_init(m->gram, last + 1, last + 1);
    mag_init(m->potential_norm);
    mag_init(m->forcing_scale);
    arb_mat_struct moments[LINEARISED_TERMS];
    init_all_moments(moments, l, modes);
    scale_forcing(m->forcing_scale, moments);
    arb_get_mag(m->potential_norm, arb_mat_entry(moments + TERM_VV, 0, 0));
    mag_sqrt(m->potential_norm, m->potential_norm);

    fill_rows(m->system, moments + TERM_V, moments + TERM_F, modes);
    fill_gram(m->gram, m->system, moments, modes);
    arb_mat_neg(m->system, m->system);
    for (slong k = 0; k < last; k++) {
        arb_ptr diagonal = arb_mat_entry(m->system, k, k);
        arb_add(diagonal, diagonal, modes->eigenvalues + k, PREC);
        arb_set_ui(arb_mat_entry(m->system, last, k), !l->is_lambda_fixed);
    }
    arb_set_ui(arb_mat_entry(m->system, last, last), l->is_lambda_fixed);
    samples_clear(moments, LINEARISED_TERMS);
}

void mode_matrices_clear(mode_matrices *m)
{
    arb_mat_clear(m->system);
    arb_mat_clear(m->gram);
    mag_clear(m->potential_norm);
    mag_clear(m->forcing_scale);
}

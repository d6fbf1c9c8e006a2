/* docs/theory/proofs-rectangle.md, "The theorem". */
#include "proof/check/rectangle/theorem.h"

#include <math.h>

/* Below this max |V|, a second attempt at the inverse costs little. */
static const double CHEAP_POTENTIAL = 1000;

/* Replaces the squared weighted norm of r on the quarter by a bound on max |G r|. By Lemma 1 that
 * is sqrt(pi / 24) times the norm on the whole square. */
static void green_bound(mag_t x)
{
    mag_t pi;
    mag_init(pi);
    mag_const_pi(pi);
    mag_mul(x, x, pi);
    mag_div_ui(x, x, 6);
    mag_sqrt(x, x);
    mag_clear(pi);
}

/* The quadrature weight of a node times its distance from the boundary. */
static void node_weight(mag_t weight, const sample_grid *grid, int axis, slong i)
{
    arb_t product;
    arb_init(product);
    arb_sub_ui(product, grid->points[axis] + i, 1, grid->prec);
    arb_mul(product, product, grid->weights[axis] + i, grid->prec);
    arb_get_mag(weight, product);
    arb_clear(product);
}

/* The squared weighted norm of the interpolant of these values. The quadrature is exact. */
static void weighted_squares(mag_t total, const arb_mat_t values, const sample_grid *grid)
{
    mag_ptr column_weights = _mag_vec_init(grid->counts[1]);
    mag_t row, term;
    mag_init(row);
    mag_init(term);
    for (slong j = 0; j < grid->counts[1]; j++)
        node_weight(column_weights + j, grid, 1, j);
    mag_zero(total);
    for (slong i = 0; i < grid->counts[0]; i++) {
        mag_zero(row);
        for (slong j = 0; j < grid->counts[1]; j++) {
            arb_get_mag(term, arb_mat_entry(values, i, j));
            mag_mul(term, term, term);
            mag_addmul(row, term, column_weights + j);
        }
        node_weight(term, grid, 0, i);
        mag_addmul(total, row, term);
    }
    _mag_vec_clear(column_weights, grid->counts[1]);
    mag_clear(row);
    mag_clear(term);
}

/* Bounds max |G I r|. */
static void interpolated_residual(mag_t bound, const elliptic *e, const spline *omega, slong nodes)
{
    sample_grid grid;
    arb_mat_t residual, coefficients, laplacian;
    arb_t stretch;
    sample_grid_init(&grid, omega, nodes, omega->prec);
    bool defined = samples_init(residual, &e->source, 1, &grid);
    arb_init(stretch);
    expr_constant(stretch, e->stretch, omega->prec);
    spline_init_laplacian(coefficients, omega, stretch);
    gauss_init_values(laplacian, coefficients, omega->order + 2, &grid.rule, omega->prec);
    arb_mat_sub(residual, residual, laplacian, omega->prec);
    weighted_squares(bound, residual, &grid);
    green_bound(bound);
    if (!defined)
        mag_inf(bound);
    sample_grid_clear(&grid);
    arb_mat_clear(residual);
    arb_mat_clear(coefficients);
    arb_mat_clear(laplacian);
    arb_clear(stretch);
}

/* Adds a bound on max |G (r - I r)|. The Laplacian of omega is its own interpolant. */
static void add_remainder(mag_t rho, const elliptic *e, const cell_list *cells, slong nodes)
{
    mag_t total, part;
    mag_init(total);
    mag_init(part);
    for (slong n = 0; n < cells->count; n++) {
        const mesh_cell *cell = &cells->cells[n];
        double share = mag_get_d(rho) / sqrt(mag_get_d(cell->weighted_area) * (double)cells->count);
        cell_remainder(part, cell, e->source, nodes, share);
        mag_mul(part, part, part);
        mag_addmul(total, part, cell->weighted_area);
    }
    green_bound(total);
    mag_add(rho, rho, total);
    mag_clear(total);
    mag_clear(part);
}

static void add_defect(mag_t rho, const elliptic *e, const spline *omega)
{
    arb_t defect, target;
    mag_t size;
    arb_init(defect);
    arb_init(target);
    mag_init(size);
    expr_constant(target, e->target, omega->prec);
    if (e->is_lambda_fixed)
        arb_set(defect, omega->eigenvalue);
    else
        spline_centre(defect, omega);
    arb_sub(defect, defect, target, omega->prec);
    arb_get_mag(size, defect);
    if (e->is_lambda_fixed && !mag_is_zero(size))
        mag_inf(size); /* a fixed lambda is never corrected, so it must be exact */
    mag_add(rho, rho, size);
    arb_clear(defect);
    arb_clear(target);
    mag_clear(size);
}

slong existence_nodes(slong order)
{
    return 3 * order / 2 + 6;
}

void existence_residual(mag_t rho, const elliptic *e, const cell_list *cells, slong nodes)
{
    const spline *omega = cells->cells[0].omega;
    interpolated_residual(rho, e, omega, nodes);
    add_remainder(rho, e, cells, nodes);
    add_defect(rho, e, omega);
}

/* Whether g, and N at all pairs within the distance, are analytic. Their derivatives could be
 * finite where they are not, as those of a logarithm are. */
static bool is_analytic(const elliptic *e, const cell_list *cells, const spline_distance *within)
{
    mag_t source, boundary;
    mag_init(source);
    mag_init(boundary);
    bool analytic = true;
    for (slong n = 0; analytic && n < cells->count; n++) {
        cell_maximum(source, &cells->cells[n], e->source, within, INFINITY);
        cell_maximum(boundary, &cells->cells[n], e->boundary, NULL, INFINITY);
        analytic = mag_is_finite(source) && mag_is_finite(boundary);
    }
    mag_clear(source);
    mag_clear(boundary);
    return analytic;
}

/* Adds factor max |G h|, where h is the largest second derivative within the distance. */
static void add_curvature(mag_t total, const mag_t factor, const expr *derivative,
                          const cell_list *cells, const spline_distance *within)
{
    mag_t squares, part;
    mag_init(squares);
    mag_init(part);
    for (slong n = 0; n < cells->count; n++) {
        cell_maximum(part, &cells->cells[n], derivative, within, INFINITY);
        mag_mul(part, part, part);
        mag_addmul(squares, part, cells->cells[n].weighted_area);
    }
    green_bound(squares);
    mag_addmul(total, squares, factor);
    mag_clear(squares);
    mag_clear(part);
}

/* L: the Newton map has Lipschitz constant L sigma on the ball of radius sigma. */
static void bound_curvature(mag_t total, const elliptic *e, const cell_list *cells,
                            const spline_distance *constants, const spline_distance *within)
{
    mag_t factor;
    mag_init(factor);
    mag_zero(total);
    mag_mul(factor, constants->value, constants->value);
    add_curvature(total, factor, expr_partial(e->pool, e->potential, e->unknown), cells, within);
    if (!e->is_lambda_fixed) {
        mag_mul(factor, constants->value, constants->eigenvalue);
        mag_mul_2exp_si(factor, factor, 1);
        add_curvature(total, factor, expr_partial(e->pool, e->forcing, e->unknown), cells, within);
        mag_mul(factor, constants->eigenvalue, constants->eigenvalue);
        add_curvature(total, factor, expr_partial(e->pool, e->forcing, e->eigenvalue), cells,
                      within);
    }
    mag_clear(factor);
}

static mddim_status fail_not_smooth(mddim_context *ctx)
{
    return context_fail(ctx, MDDIM_NOT_PROVED,
                        "the equation and its boundary data could not be shown to be smooth at all "
                        "the values that the solution takes");
}

/* Checks L sigma <= 1/2 for sigma = 2 rho. */
static mddim_status contract(spline_distance *distance, const elliptic *e, const cell_list *cells,
                             const spline_distance *constants, const mag_t rho, mddim_context *ctx)
{
    mag_t sigma, lipschitz;
    mag_init(sigma);
    mag_init(lipschitz);
    mag_mul_2exp_si(sigma, rho, 1);
    mag_mul(distance->value, constants->value, sigma);
    mag_mul(distance->eigenvalue, constants->eigenvalue, sigma);
    bound_curvature(lipschitz, e, cells, constants, distance);
    bool smooth = mag_is_finite(lipschitz) && is_analytic(e, cells, distance);
    mag_mul(lipschitz, lipschitz, sigma);
    mddim_status status = MDDIM_OK;
    if (!smooth)
        status = fail_not_smooth(ctx);
    else if (mag_cmp_2exp_si(lipschitz, -1) > 0)
        status = context_fail(ctx, MDDIM_NOT_PROVED,
                              "Newton's map was not shown to contract: the residual %.2g is too "
                              "large for an inverse of norm %.2g or more",
                              mag_get_d(rho), mag_get_d(constants->value));
    mag_clear(sigma);
    mag_clear(lipschitz);
    return status;
}

/* stability_bound never gives K_e < 1, and (1) with e = 0 shows that K_mu >= 1 / max |G f|. */
static void least_constants(spline_distance *constants, const elliptic *e, const cell_list *cells)
{
    mag_one(constants->value);
    if (e->is_lambda_fixed)
        return;
    add_curvature(constants->eigenvalue, constants->value, e->forcing, cells, NULL);
    if (!mag_is_zero(constants->eigenvalue))
        mag_inv_lower(constants->eigenvalue, constants->eigenvalue);
}

/* A wild approximation can make the inverse costly, so these cheap ways to fail come first. The
 * second serves a linear problem, for which Newton's map always contracts. */
static mddim_status refuse_early(spline_distance *distance, spline_distance *constants,
                                 const elliptic *e, const cell_list *cells, const mag_t rho,
                                 mddim_context *ctx)
{
    const spline *omega = cells->cells[0].omega;
    mag_t size;
    mag_init(size);
    arb_mat_bound_inf_norm(size, omega->value);
    bool is_wild = mag_cmp(rho, size) > 0 && mag_cmp_2exp_si(rho, 0) > 0 &&
                   linearised_potential_estimate(e, omega) > CHEAP_POTENTIAL;
    mag_clear(size);
    least_constants(constants, e, cells);
    mddim_status status = contract(distance, e, cells, constants, rho, ctx);
    if (status == MDDIM_OK && is_wild)
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the residual %.2g is larger than the approximation itself",
                            mag_get_d(rho));
    return status;
}

static mddim_status bound_inverse(spline_distance *constants, bool *finer_may_help,
                                  const elliptic *e, const cell_list *cells, mddim_context *ctx)
{
    mddim_status status = MDDIM_NOT_PROVED;
    bool is_cheap = true;
    for (int attempt = 0; attempt < 2 && is_cheap && status == MDDIM_NOT_PROVED; attempt++) {
        linearised l;
        linearised_init(&l, e, cells, attempt > 0);
        bool bounded = mag_is_finite(l.potential_maximum);
        status = bounded ? stability_bound(constants, &l, ctx) : fail_not_smooth(ctx);
        *finer_may_help = !bounded || status == MDDIM_OK;
        is_cheap = mag_get_d(l.potential_maximum) < CHEAP_POTENTIAL;
        linearised_clear(&l);
    }
    return status;
}

mddim_status existence_prove(spline_distance *distance, bool *finer_may_help, const elliptic *e,
                             const cell_list *cells, mddim_context *ctx)
{
    spline_distance constants;
    mag_t rho;
    mag_init(constants.value);
    mag_init(constants.eigenvalue);
    mag_init(rho);
    *finer_may_help = true;
    existence_residual(rho, e, cells, existence_nodes(cells->cells[0].omega->order));
    mddim_status status = mag_is_finite(rho) ? context_progress(ctx, "bounding the residual", 1, 1)
                                             : fail_not_smooth(ctx);
    if (status == MDDIM_OK)
        status = refuse_early(distance, &constants, e, cells, rho, ctx);
    if (status == MDDIM_OK)
        status = bound_inverse(&constants, finer_may_help, e, cells, ctx);
    if (status == MDDIM_OK)
        status = context_progress(ctx, "bounding the curvature", 0, 1);
    if (status == MDDIM_OK)
        status = contract(distance, e, cells, &constants, rho, ctx);
    mag_clear(constants.value);
    mag_clear(constants.eigenvalue);
    mag_clear(rho);
    return status;
}

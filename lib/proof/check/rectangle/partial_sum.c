/* docs/theory/proofs-rectangle.md, "The error of the partial sum". */
#include "proof/check/rectangle/theorem.h"

enum {
    MAX_NODES = 100,
    BYTES_PER_COEFFICIENT = 300, /* beside its limbs */
    TAIL_SHARE_BITS = 3          /* the terms left out may add an eighth to the bound */
};

/* Sets column n to the Legendre coefficients of (constant + slope z)^n, by
 * (2k + 1) z P_k = (k + 1) P_{k+1} + k P_{k-1}. */
static void expand_powers(arb_mat_t powers, const arb_t constant, const arb_t slope, slong prec)
{
    arb_t part;
    arb_init(part);
    arb_mat_zero(powers);
    arb_one(arb_mat_entry(powers, 0, 0));
    for (slong n = 1; n < arb_mat_ncols(powers); n++)
        for (slong k = 0; k < n; k++) {
            arb_srcptr before = arb_mat_entry(powers, k, n - 1);
            arb_addmul(arb_mat_entry(powers, k, n), before, constant, prec);
            arb_mul(part, before, slope, prec);
            arb_div_ui(part, part, 2 * k + 1, prec);
            arb_addmul_ui(arb_mat_entry(powers, k + 1, n), part, k + 1, prec);
            if (k > 0)
                arb_addmul_ui(arb_mat_entry(powers, k - 1, n), part, k, prec);
        }
    arb_clear(part);
}

mddim_status partial_sum_init(partial_sum *sum, const ball_function *f, const elliptic *e,
                              mddim_context *ctx)
{
    slong size = sum->size = ball_function_polynomial_size(f), prec = f->prec + FLINT_BITS;
    double bytes = (double)size * (double)size * (BYTES_PER_COEFFICIENT + (double)f->prec);
    mddim_status status = context_check_memory(ctx, bytes, "expanding the partial sum");
    if (status != MDDIM_OK)
        return status;
    arb_mat_t monomials, powers[2];
    arb_t constant, slope;
    arb_mat_init(monomials, size, size);
    arb_init(constant);
    arb_init(slope);
    ball_function_polynomial(monomials, f, prec);
    for (int axis = 0; axis < 2; axis++) {
        expr_constant(constant, e->centre[axis], prec);
        expr_constant(slope, e->half_width[axis], prec);
        if (axis == 0) {
            arb_mul(constant, constant, f->slope, prec);
            arb_add(constant, constant, f->shift, prec);
            arb_mul(slope, slope, f->slope, prec);
        }
        arb_mat_init(powers[axis], size, size);
        expand_powers(powers[axis], constant, slope, prec);
    }
    arb_mat_init(sum->coefficients, size, size);
    gauss_transform(sum->coefficients, powers[0], monomials, powers[1], prec);
    arb_mat_clear(monomials);
    arb_mat_clear(powers[0]);
    arb_mat_clear(powers[1]);
    arb_clear(constant);
    arb_clear(slope);
    return MDDIM_OK;
}

void partial_sum_clear(partial_sum *sum)
{
    arb_mat_clear(sum->coefficients);
}

/* The even Legendre polynomials at the points of one axis of the grid. */
static void init_even_table(arb_mat_t even, slong count, const sample_grid *grid, int axis)
{
    /* The grid's points are too rough for the recurrence at a high degree. */
    slong prec = grid->prec + 4 * count, nodes = grid->rule.count;
    gauss_rule rule;
    gauss_rule_init(&rule, nodes, prec);
    arb_ptr points = partition_points(&grid->omega->axes[axis], rule.nodes, nodes, prec);
    arb_mat_t all;
    arb_mat_init(all, grid->counts[axis], 2 * count);
    gauss_table(all, points, grid->prec);
    arb_mat_init(even, grid->counts[axis], count);
    for (slong i = 0; i < grid->counts[axis]; i++)
        for (slong k = 0; k < count; k++)
            arb_swap(arb_mat_entry(even, i, k), arb_mat_entry(all, i, 2 * k));
    arb_mat_clear(all);
    _arb_vec_clear(points, grid->counts[axis]);
    gauss_rule_clear(&rule);
}

void partial_sum_init_values(arb_mat_t values, const partial_sum *sum, slong size,
                             const sample_grid *grid)
{
    slong count = (FLINT_MIN(size, sum->size) + 1) / 2;
    arb_mat_t even, tables[2];
    arb_mat_init(even, count, count);
    for (slong i = 0; i < count; i++)
        for (slong j = 0; j < count; j++)
            arb_set_round(arb_mat_entry(even, i, j), arb_mat_entry(sum->coefficients, 2 * i, 2 * j),
                          grid->prec);
    init_even_table(tables[0], count, grid, 0);
    init_even_table(tables[1], count, grid, 1);
    arb_mat_init(values, grid->counts[0], grid->counts[1]);
    gauss_transform(values, tables[0], even, tables[1], grid->prec);
    arb_mat_clear(even);
    arb_mat_clear(tables[0]);
    arb_mat_clear(tables[1]);
}

/* Bounds a Legendre series, but for its even terms of degree below `size`. */
static void bound_terms(mag_t total, const arb_mat_t coefficients, slong size)
{
    mag_t term;
    mag_init(term);
    mag_zero(total);
    for (slong i = 0; i < arb_mat_nrows(coefficients); i++)
        for (slong j = 0; j < arb_mat_ncols(coefficients); j++)
            if (i >= size || j >= size || i % 2 == 1 || j % 2 == 1) {
                arb_get_mag(term, arb_mat_entry(coefficients, i, j));
                mag_add(total, total, term);
            }
    mag_clear(term);
}

/* The distance of the even terms of degree below `nodes`. They and omega are their own
 * interpolants, so only g leaves a remainder. */
static void low_distance(mag_t distance, const partial_sum *sum, const elliptic *e,
                         const cell_list *cells, slong nodes)
{
    const spline *omega = cells->cells[0].omega;
    sample_grid grid;
    arb_mat_t values, boundary, coefficients, block;
    mag_t part, remainder;
    sample_grid_init(&grid, omega, nodes, omega->prec);
    mag_zero(distance);
    if (!samples_init(boundary, &e->boundary, 1, &grid))
        mag_inf(distance);
    partial_sum_init_values(values, sum, nodes, &grid);
    arb_mat_sub(values, values, boundary, grid.prec);
    arb_mat_sub(values, values, grid.values, grid.prec);
    gauss_init_mapped(coefficients, values, grid.rule.analysis, grid.prec);
    mag_init(part);
    mag_init(remainder);
    for (slong n = 0; n < cells->count; n++) {
        const mesh_cell *cell = &cells->cells[n];
        gauss_block(block, coefficients, nodes, cell->index[0], cell->index[1]);
        bound_terms(part, block, 0);
        arb_mat_window_clear(block);
        cell_remainder(remainder, cell, e->boundary, nodes, mag_get_d(part));
        mag_add(part, part, remainder);
        mag_max(distance, distance, part);
    }
    sample_grid_clear(&grid);
    arb_mat_clear(values);
    arb_mat_clear(boundary);
    arb_mat_clear(coefficients);
    mag_clear(part);
    mag_clear(remainder);
}

/* The least size from `size` up that leaves out a small share of `distance`; or else the size past
 * which more terms gain little. */
static slong size_needed(const partial_sum *sum, slong size, const mag_t distance)
{
    mag_t allowed, tail;
    mag_init(allowed);
    mag_init(tail);
    bound_terms(tail, sum->coefficients, MAX_NODES);
    mag_mul_2exp_si(tail, tail, 1);
    mag_mul_2exp_si(allowed, distance, -TAIL_SHARE_BITS);
    mag_max(allowed, allowed, tail);
    for (; size + 2 <= MAX_NODES; size += 2) {
        bound_terms(tail, sum->coefficients, size);
        if (mag_cmp(tail, allowed) <= 0)
            break;
    }
    mag_clear(allowed);
    mag_clear(tail);
    return size;
}

mddim_status partial_sum_distance(mag_t distance, const partial_sum *sum, const elliptic *e,
                                  const cell_list *cells, const mag_t enough, mddim_context *ctx)
{
    mag_t low, tail;
    mag_init(low);
    mag_init(tail);
    mag_inf(distance);
    mddim_status status = MDDIM_OK;
    slong nodes = 0, needed = cells->cells[0].omega->order + 2;
    while (status == MDDIM_OK && needed > nodes) {
        nodes = needed;
        low_distance(low, sum, e, cells, nodes);
        bound_terms(tail, sum->coefficients, nodes);
        mag_add(tail, tail, low);
        mag_min(distance, distance, tail);
        mag_max(low, low, enough);
        needed = size_needed(sum, nodes, low);
        status = context_progress(ctx, "bounding the error of the series", nodes, 0);
    }
    mag_clear(low);
    mag_clear(tail);
    return status;
}

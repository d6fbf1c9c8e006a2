/* docs/theory/proofs-rectangle.md, "Reports". */
#include "proof/check/rectangle/theorem.h"

#include <math.h>

static const char *obstacle_in(const expr *report)
{
    const char *obstacle = NULL;
    for (expr_walk walk = expr_walk_of(report, true); expr_walk_next(&walk);) {
        const expr *node = walk.node;
        if ((node->kind == EXPR_POINT || node->kind == EXPR_UNKNOWN) &&
            node->derivative[0] + node->derivative[1] > 0)
            obstacle = "a derivative of the solution";
        else if (node->kind == EXPR_INTEGRAL && (node->left->uses & (USES_POINT | USES_INTEGRAL)))
            obstacle = "a point value or an integral inside an integral";
        else if (node->kind == EXPR_SYMBOL)
            obstacle = "a symbol";
    }
    return obstacle;
}

mddim_status quantities_check(const elliptic *e, mddim_context *ctx)
{
    for (slong i = 0; i < e->problem->report_count; i++) {
        const problem_report *report = &e->problem->reports[i];
        const char *obstacle = obstacle_in(report->statement.expr);
        if (obstacle != NULL)
            return problem_fail(e->problem, report->statement.place, ctx, MDDIM_NOT_PROVED,
                                "the proof on a rectangle cannot enclose %s, which holds %s",
                                report->name, obstacle);
    }
    return MDDIM_OK;
}

typedef struct {
    const elliptic *equation;
    const cell_list *cells;
    const spline *omega;
    const spline_distance *distance;
} solution;

static bool is_on_edge(const expr *coordinate)
{
    slong value = 0;
    return expr_get_si(&value, coordinate) && FLINT_ABS(value) == 1;
}

static void enclose_point(arb_t value, const solution *u, const expr *point, slong prec)
{
    const elliptic *e = u->equation;
    const expr *s = elliptic_coordinate(e, point, 0), *t = elliptic_coordinate(e, point, 1);
    expr_constant(value, elliptic_at(e, e->boundary, s, t), prec);
    if (is_on_edge(s) || is_on_edge(t))
        return;
    arb_t at_s, at_t, w;
    arb_init(at_s);
    arb_init(at_t);
    arb_init(w);
    expr_constant(at_s, s, prec);
    expr_constant(at_t, t, prec);
    spline_evaluate(w, u->omega, at_s, at_t);
    arb_add_error_mag(w, u->distance->value);
    arb_add(value, value, w, prec);
    arb_clear(at_s);
    arb_clear(at_t);
    arb_clear(w);
}

/* The mean of an integrand over the four reflections, times the area that ds dt stands for. */
static const expr *even_integrand(const elliptic *e, const expr *integrand)
{
    const expr *sum = expr_integer(e->pool, 0);
    for (int k = 0; k < 4; k++)
        sum = expr_add(e->pool, sum, elliptic_rewrite(e, integrand, k / 2 * 2 - 1, k % 2 * 2 - 1));
    const expr *area = expr_mul(e->pool, e->half_width[0], e->half_width[1]);
    return expr_mul(e->pool, expr_div(e->pool, area, expr_integer(e->pool, 4)), sum);
}

/* Bounds the change in the integral of h from the spline to the solution. */
static void bound_change(mag_t change, const solution *u, const expr *h)
{
    const elliptic *e = u->equation;
    const expr *by_value = expr_partial(e->pool, h, e->unknown);
    const expr *by_eigenvalue = expr_partial(e->pool, h, e->eigenvalue);
    mag_t part, slope;
    mag_init(part);
    mag_init(slope);
    for (slong n = 0; n < u->cells->count; n++) {
        const mesh_cell *cell = &u->cells->cells[n];
        cell_maximum(slope, cell, by_value, u->distance, INFINITY);
        mag_mul(part, slope, u->distance->value);
        cell_maximum(slope, cell, by_eigenvalue, u->distance, INFINITY);
        mag_addmul(part, slope, u->distance->eigenvalue);
        mag_addmul(change, part, cell->area);
        cell_maximum(part, cell, h, u->distance, INFINITY);
        if (mag_is_inf(part))
            mag_inf(change);
    }
    mag_mul_2exp_si(change, change, 2);
    mag_clear(part);
    mag_clear(slope);
}

static void enclose_integral(arb_t value, const solution *u, const expr *integrand, slong prec)
{
    const expr *h = even_integrand(u->equation, integrand);
    slong nodes = 2 * u->omega->order + 2;
    sample_grid grid;
    arb_mat_t samples;
    interpolant p;
    mag_t change;
    sample_grid_init(&grid, u->omega, nodes, prec);
    bool defined = samples_init(samples, &h, 1, &grid);
    interpolant_init(&p, h, samples, &grid, u->cells, mag_get_d(u->distance->value));
    moments_integral(value, &p, u->omega->axes, &grid.rule, prec);
    mag_init(change);
    bound_change(change, u, h);
    arb_add_error_mag(value, change);
    if (!defined)
        arb_indeterminate(value);
    sample_grid_clear(&grid);
    arb_mat_clear(samples);
    interpolant_clear(&p);
    mag_clear(change);
}

static void leaf_of_solution(arb_ptr value, const expr *leaf, slong length, slong prec, void *data)
{
    (void)length;
    const solution *u = data;
    if (leaf->kind == EXPR_POINT) {
        enclose_point(value, u, leaf, prec);
    } else if (leaf->kind == EXPR_INTEGRAL) {
        enclose_integral(value, u, leaf->left, prec);
    } else if (leaf->kind == EXPR_EIGENVALUE) {
        arb_set(value, u->omega->eigenvalue);
        arb_add_error_mag(value, u->distance->eigenvalue);
    } else {
        arb_indeterminate(value);
    }
}

mddim_status quantities_enclose(arb_ptr values, const elliptic *e, const cell_list *cells,
                                const spline_distance *distance, mddim_context *ctx)
{
    solution u = {e, cells, cells->cells[0].omega, distance};
    mddim_status status = MDDIM_OK;
    for (slong i = 0; status == MDDIM_OK && i < e->problem->report_count; i++) {
        const problem_report *report = &e->problem->reports[i];
        expr_series(values + i, report->statement.expr, leaf_of_solution, &u, 1, u.omega->prec);
        if (arb_is_finite(values + i))
            status =
                context_progress(ctx, "enclosing the reports", i + 1, e->problem->report_count);
        else
            status = problem_fail(e->problem, report->statement.place, ctx, MDDIM_NOT_PROVED,
                                  "a solution exists, but %s could not be shown to be defined and "
                                  "smooth there",
                                  report->name);
    }
    return status;
}

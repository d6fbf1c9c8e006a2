#include "proof/search/rectangle/rectangle.h"

#include <math.h>

enum {
    MAX_STEPS = 120,
    MAX_FAILURES = 16,
    ROUGH_NODES = 128 /* along one axis */
};

static const double ROUGH_TOLERANCE = 1e-3;

static mddim_status solve_roughly(spline *omega, const elliptic *e, bool is_lambda_fixed,
                                  const arb_t value, mddim_context *ctx)
{
    if (is_lambda_fixed)
        arb_get_mid_arb(omega->eigenvalue, value);
    approximate_goal goal = {e, is_lambda_fixed, value, ROUGH_TOLERANCE, ROUGH_NODES, 0};
    return approximate_solve(omega, &goal, ctx);
}

static void fit_partial_sum(spline *omega, const elliptic *e, const partial_sum *sum)
{
    sample_grid grid;
    arb_mat_t boundary, values;
    sample_grid_init(&grid, omega, omega->order, omega->prec);
    bool defined = samples_init(boundary, &e->boundary, 1, &grid);
    partial_sum_init_values(values, sum, sum->size, &grid);
    arb_mat_sub(values, values, boundary, omega->prec);
    sample_grid_clear(&grid);
    if (defined) {
        spline_solver c;
        spline_solver_init(&c, omega, 1);
        spline_solver_fit(omega, &c, values);
        spline_solver_clear(&c);
    }
    arb_mat_clear(boundary);
    arb_mat_clear(values);
}

static bool is_full(const spline *omega)
{
    return FLINT_MAX(omega->axes[0].count, omega->axes[1].count) * omega->order >= ROUGH_NODES;
}

/* Moves a solution's value at the centre, or its fixed lambda, to the target. `reached` is the
 * last value at which there was a solution. */
static mddim_status follow(spline *omega, arb_t reached, const elliptic *e, const arb_t target,
                           mddim_context *ctx)
{
    slong prec = omega->prec, failures = 0;
    spline trial;
    arb_t span, change, value;
    spline_init(&trial, omega->order, prec);
    arb_init(span);
    arb_init(change);
    arb_init(value);
    arb_sub(span, target, reached, prec);
    mddim_status status = MDDIM_OK;
    double left = 1, stride = 1; /* as fractions of the span; their arithmetic is exact */
    for (slong i = 0; status == MDDIM_OK && left > 0; i++) {
        stride = fmin(stride, left);
        arb_set_d(change, stride);
        arb_mul(change, change, span, prec);
        arb_add(value, reached, change, prec);
        spline_set(&trial, omega);
        /* At the start there may be no tangent, as when zero is a solution for every lambda. */
        if (left == 1 && !e->is_lambda_fixed)
            spline_add_bump(&trial, change);
        status = solve_roughly(&trial, e, e->is_lambda_fixed, value, ctx);
        if (status == MDDIM_OK) {
            spline_set(omega, &trial);
            arb_set(reached, value);
            left -= stride;
            stride *= failures > 0 && i % 2 == 0 ? 1 : 2;
        } else if (status == MDDIM_DIVERGES) {
            /* On a full mesh the solution is probably turning singular, and each try is slow. */
            failures += is_full(omega) ? MAX_FAILURES / 4 : 1;
            status = failures < MAX_FAILURES ? MDDIM_OK : status;
            stride /= 4;
        }
        if (status == MDDIM_OK && i == MAX_STEPS)
            status = MDDIM_DIVERGES;
    }
    spline_clear(&trial);
    arb_clear(span);
    arb_clear(change);
    arb_clear(value);
    return status;
}

/* Solves with lambda fixed at a constant, and goes on from there. Sets `reached` if it gets away.
 */
static mddim_status continue_from(spline *omega, arb_t reached, const elliptic *e,
                                  const expr *start, const arb_t target, mddim_context *ctx)
{
    spline trial;
    arb_t first, value;
    spline_init(&trial, omega->order, omega->prec);
    arb_init(first);
    arb_init(value);
    expr_constant(value, start, omega->prec);
    mddim_status status = solve_roughly(&trial, e, true, value, ctx);
    if (status == MDDIM_OK) {
        if (!e->is_lambda_fixed)
            spline_centre(value, &trial);
        arb_set(first, value);
        status = follow(&trial, value, e, target, ctx);
        if (!arb_equal(value, first))
            arb_set(reached, value);
    }
    spline_set(omega, &trial);
    spline_clear(&trial);
    arb_clear(first);
    arb_clear(value);
    return status;
}

/* The terms beside the Laplacian are small at lambda = 0 in most equations, near it if they have a
 * root of lambda, and far from it if lambda multiplies the Laplacian. */
static mddim_status continue_from_any(spline *omega, arb_t reached, const elliptic *e,
                                      const arb_t target, mddim_context *ctx)
{
    expr_pool *pool = e->pool;
    const expr *zero = expr_integer(pool, 0), *one = expr_integer(pool, 1);
    if (e->is_lambda_fixed)
        return continue_from(omega, reached, e, zero, target, ctx);
    const expr *large = expr_integer(pool, 256);
    const expr *starts[] = {e->problem->method.eigenvalue_guesses[0].expr, zero, one,
                            expr_div(pool, one, large), large};
    mddim_status status = MDDIM_DIVERGES;
    bool has_moved = false;
    for (size_t i = 0; i < sizeof starts / sizeof *starts && status == MDDIM_DIVERGES; i++) {
        if (starts[i] == NULL || has_moved)
            continue;
        status = continue_from(omega, reached, e, starts[i], target, ctx);
        /* A branch that ended on the way would end there again; but a guess may be on another. */
        has_moved = i > 0 && arb_is_finite(reached);
    }
    return status;
}

static mddim_status report_failure(const elliptic *e, const arb_t reached, mddim_context *ctx)
{
    const char *start = "no approximate solution was found to start the proof from";
    if (!arb_is_finite(reached) && smoothness_fails_on_boundary(e->source))
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the proof needs an equation that is smooth at the boundary values of "
                            "%s, and this one does not seem to be",
                            e->unknown->name);
    if (!arb_is_finite(reached))
        return context_fail(ctx, MDDIM_NOT_PROVED, "%s: Newton's method did not converge", start);
    if (e->is_lambda_fixed)
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "%s: continuation from Laplace's equation stopped with the other "
                            "terms at %.3g of their size, so there may be no solution",
                            start, approx_of_ball(reached));
    const expr *zero = expr_integer(e->pool, 0);
    double centre =
        approx_of_constant(elliptic_at(e, e->boundary, zero, zero)) + approx_of_ball(reached);
    return context_fail(ctx, MDDIM_NOT_PROVED,
                        "%s: continuation stopped at %s = %.4g at the centre", start,
                        e->unknown->name, centre);
}

static mddim_status check_smooth(const spline *omega, const elliptic *e, mddim_context *ctx)
{
    double point[2];
    if (!smoothness_search(point, e->source, omega))
        return MDDIM_OK;
    return context_fail(ctx, MDDIM_NOT_PROVED,
                        "the proof needs an equation that is smooth at all the values that %s "
                        "takes, and could not show that near %s = %.4g, %s = %.4g",
                        e->unknown->name, e->variables[0]->name,
                        elliptic_user_coordinate(e, 0, point[0]), e->variables[1]->name,
                        elliptic_user_coordinate(e, 1, point[1]));
}

mddim_status branch_find(spline *omega, const elliptic *e, const partial_sum *sum,
                         arb_srcptr eigenvalue, mddim_context *ctx)
{
    arb_t target, reached;
    arb_init(target);
    arb_init(reached);
    expr_constant(target, e->target, omega->prec);
    arb_indeterminate(reached);
    mddim_status status = MDDIM_DIVERGES;
    if (sum != NULL) {
        fit_partial_sum(omega, e, sum);
        if (!e->is_lambda_fixed)
            arb_get_mid_arb(omega->eigenvalue, eigenvalue);
        status = solve_roughly(omega, e, e->is_lambda_fixed, target, ctx);
    }
    if (status == MDDIM_DIVERGES)
        status = continue_from_any(omega, reached, e, target, ctx);
    if (status == MDDIM_DIVERGES)
        status = report_failure(e, reached, ctx);
    if (status == MDDIM_OK)
        status = check_smooth(omega, e, ctx);
    arb_clear(target);
    arb_clear(reached);
    return status;
}

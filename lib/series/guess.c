#include "series/guess.h"

#include <math.h>

#include "spectral/coordinate_map.h"

enum {
    /* A formula has settled at x = 2^this, and has a limit if it is the same at the square of that.
     * Growth that is subtracted there still leaves six digits of a double. */
    FAR_EXPONENT = 32,
    FORMULA_PREC = 256
};

typedef struct {
    const numeric_solution *solution;
    slong unknown;
} numerical_unknown;

static double numerical_derivative(const void *data, slong order, double x)
{
    const numerical_unknown *u = data;
    return numeric_double_at(u->solution, u->unknown, order, x);
}

static double formula_derivative(const void *source, slong order, double x)
{
    if (isinf(x)) {
        const double tolerance = 1e-6;
        double near = formula_derivative(source, order, ldexp(1, FAR_EXPONENT));
        double far = formula_derivative(source, order, ldexp(1, 2 * FAR_EXPONENT));
        if (fabs(far) <= tolerance * fabs(near))
            return 0;
        return fabs(far - near) <= tolerance * fabs(near) ? far : NAN;
    }
    arb_ptr series = _arb_vec_init(order + 2);
    arb_ptr point = series + order + 1;
    arb_set_d(point, x);
    taylor_of_expr(series, source, point, order + 1, FORMULA_PREC);
    double value = approx_of_ball(series + order) * tgamma((double)order + 1);
    _arb_vec_clear(series, order + 2);
    return value;
}

/* A condition such as f'(inf) = 1 asks for growth that a guess line need not have. */
static slong growth_in_conditions(const mddim_problem *problem, slong unknown)
{
    slong growth = 0;
    for (slong i = 0; i < problem->condition_count; i++) {
        const expr *condition = problem->conditions[i].statement.expr;
        node_list list = node_list_of(&condition, 1, false);
        for (slong j = 0; j < list.count; j++) {
            const expr *e = list.nodes[j];
            if (e != condition && e->kind == EXPR_POINT && e->index == unknown && e->left == NULL)
                growth = FLINT_MAX(growth, e->derivative[0]);
        }
        flint_free((void *)list.nodes);
    }
    return growth;
}

static mddim_status fit_unknown(poly *guess, chebyshev_span *span, slong unknown,
                                const numeric_solution *solution, const nodal_grid *grid,
                                workspace *w, mddim_context *ctx)
{
    const mddim_problem *problem = w->problem;
    statement line = problem->method.unknowns[unknown].guess;
    numerical_unknown source = {solution, unknown};
    approx_function f = {numerical_derivative, &source, 0};
    if (solution != NULL) {
        slong count;
        const double *mesh = numeric_mesh(&count, solution);
        f.far = mesh[count - 1];
    } else {
        f = (approx_function){formula_derivative, expr_without_chebyshev(w->pool, line.expr),
                              ldexp(1, FAR_EXPONENT)};
    }
    span->growth = chebyshev_approx_growth(&f, &w->basis);
    if (solution == NULL)
        span->growth = FLINT_MAX(span->growth, growth_in_conditions(problem, unknown));
    span->length = grid->count - span->growth;
    if (span->length <= problem->unknowns[unknown].order)
        return problem_fail(problem, problem->method.truncate.place, ctx, MDDIM_BAD_INPUT,
                            "%s needs at least %ld base functions", problem->unknowns[unknown].name,
                            (long)(problem->unknowns[unknown].order + span->growth + 1));
    if (chebyshev_approx_fit(guess, &f, *span, grid))
        return MDDIM_OK;
    return problem_fail(problem, line.place, ctx, MDDIM_BAD_INPUT,
                        "the guess for %s is not finite at every node of the basis",
                        problem->unknowns[unknown].name);
}

mddim_status guess_interpolate(poly *guess, chebyshev_span *spans, const numeric_solution *solution,
                               const nodal_grid *grid, workspace *w, mddim_context *ctx)
{
    const mddim_problem *problem = w->problem;
    mddim_status status = MDDIM_OK;
    for (slong i = 0; i < problem->unknown_count && status == MDDIM_OK; i++)
        status = fit_unknown(guess + i, spans + i, i, solution, grid, w, ctx);
    scalar value;
    scalar_init(&value, w->ring);
    for (slong i = 0; i < problem->eigenvalue_count && status == MDDIM_OK; i++) {
        const problem_eigenvalue *eigenvalue = problem->eigenvalues + i;
        arb_zero(&value.ball);
        if (solution != NULL)
            numeric_approx_of(&value.ball, solution, eigenvalue->node);
        else if (problem->method.eigenvalue_guesses[i].expr != NULL)
            status = workspace_constant(&value, w, problem->method.eigenvalue_guesses[i], ctx);
        arb_set_d(&value.ball, approx_of_ball(&value.ball));
        poly_set_scalar(guess + problem->unknown_count + i, &value, w->ring);
    }
    scalar_clear(&value, w->ring);
    return status;
}

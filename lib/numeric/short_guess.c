/* A short guess that selects a solution: for each unknown its growth at infinity, and the largest
 * terms of a Chebyshev series for the rest. */
#include <math.h>

#include "base/memory.h"
#include "numeric/expansion.h"
#include "numeric/several.h"
#include "numeric/solution.h"
#include "problem/method.h"

enum {
    TERMS = 96,
    MOST_GROWTH = 4
};

typedef struct {
    double powers[MOST_GROWTH + 1]; /* of x - origin; the first is unused */
    double coefficients[TERMS];
} guess_series;

static void find_growth(guess_series *g, const piecewise *s, slong unknown)
{
    const model *m = s->model;
    slong degree = isfinite(m->ends[LOW]) ? FLINT_MIN(s->growth[HIGH][unknown], MOST_GROWTH) : 0;
    double cut = piecewise_end(s, HIGH);
    for (slong j = 1; j <= degree; j++) {
        for (slong k = degree; k >= j; k--)
            g->powers[j] = piecewise_at(s, unknown, k, cut) +
                           g->powers[j] * (m->origin - cut) / (double)(k - j + 1);
        g->powers[j] /= tgamma((double)j + 1);
    }
}

static void interpolate(guess_series *g, const piecewise *s, slong unknown,
                        const catalogue_map *map)
{
    chebyshev_points points;
    double x[TERMS];
    chebyshev_points_init(&points, TERMS, FLINT_BITS);
    catalogue_map_approx_nodes(x, map, &points);
    find_growth(g, s, unknown);
    for (slong i = 0; i < TERMS; i++) {
        g->coefficients[i] = piecewise_at(s, unknown, 0, x[i]);
        for (slong j = 1; j <= MOST_GROWTH; j++)
            g->coefficients[i] -= g->powers[j] * pow(x[i] - s->model->origin, (double)j);
    }
    chebyshev_approx_transform(g->coefficients, &points);
    chebyshev_points_clear(&points);
}

/* A number that is not large keeps its first decimal place. */
static const expr *short_number(expr_pool *pool, double x, slong digits)
{
    if (fabs(x) >= 1 && fabs(x) < 1e5)
        digits = FLINT_MAX(digits, (slong)log10(fabs(x)) + 2);
    return method_decimal(pool, isfinite(x) ? x : 0, digits);
}

static const expr *add_term(expr_pool *pool, const expr *sum, double coefficient, slong digits,
                            const expr *shape)
{
    const expr *term = expr_mul(pool, short_number(pool, fabs(coefficient), digits), shape);
    return expr_binary(pool, coefficient < 0 ? EXPR_SUB : EXPR_ADD, sum, term);
}

/* x - low */
static const expr *distance_from_end(expr_pool *pool, const problem_variable *x)
{
    if (x->low->kind == EXPR_MINUS_INFINITY)
        return x->node;
    return model_coordinate(x->low) < 0 ? expr_add(pool, x->node, expr_neg(pool, x->low))
                                        : expr_sub(pool, x->node, x->low);
}

/* Keeps the terms that are at least 10^(-half_digits/2) of the largest. */
static const expr *guess_of_unknown(expr_pool *pool, const piecewise *s, slong unknown,
                                    const catalogue_map *map, int half_digits)
{
    guess_series g = {0};
    interpolate(&g, s, unknown, map);
    const expr *distance = distance_from_end(pool, s->model->problem->variables);
    const expr *argument = catalogue_map_expr(pool, map), *sum = expr_integer(pool, 0);
    for (slong j = MOST_GROWTH; j > 0; j--)
        sum = add_term(pool, sum, g.powers[j], half_digits + 2,
                       expr_pow(pool, distance, expr_integer(pool, j)));
    double largest = 0;
    for (slong k = 0; k < TERMS; k++)
        largest = fmax(largest, fabs(g.coefficients[k]));
    for (slong k = 0; k < TERMS; k++) {
        const expr *degree = expr_integer(pool, k);
        if (fabs(g.coefficients[k]) > largest * pow(10, -0.5 * half_digits))
            sum = add_term(pool, sum, g.coefficients[k], half_digits / 2 + 1,
                           k > 0 ? expr_chebyshev(pool, degree, argument) : expr_integer(pool, 1));
    }
    return sum;
}

static void fit_guesses(const expr **guesses, expr_pool *pool, const numeric_solution *solution,
                        int half_digits)
{
    const piecewise *s = &solution->fine.piecewise;
    const mddim_problem *problem = s->model->problem;
    /* On an interval the guess must be a polynomial, to lie in the basis of a file's own mapping.
     */
    coefficient_decay decay;
    catalogue_map map =
        numeric_best_map(&decay, solution, problem->variables, 0.5 * half_digits, true);
    for (slong i = 0; i < problem->unknown_count; i++)
        guesses[i] = guess_of_unknown(pool, s, i, &map, half_digits);
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        guesses[problem->unknown_count + i] =
            short_number(pool, piecewise_constants(s)[i], half_digits / 2 + 2);
}

mddim_status numeric_select(mddim_problem **selected, const mddim_problem *problem,
                            const numeric_solution *solution, mddim_context *ctx)
{
    static const int half_digits[] = {2, 3, 4, 6, 9};
    const mddim_problem *solved = solution->model->problem;
    expr_pool *pool = expr_pool_new(solved->pool);
    const expr **guesses =
        array_new(solved->unknown_count + solved->eigenvalue_count, sizeof(const expr *));
    *selected = NULL;
    mddim_status status = MDDIM_OK;
    for (size_t i = 0; i < sizeof half_digits / sizeof *half_digits && status != MDDIM_CANCELLED &&
                       *selected == NULL;
         i++) {
        fit_guesses(guesses, pool, solution, half_digits[i]);
        mddim_problem *guided = problem_with_guesses(solved, guesses);
        numeric_solution *found = NULL;
        status = numeric_solve_quietly(&found, guided, ctx);
        if (found != NULL &&
            numeric_distance(solution, found) < 1e-7 + 10 * (solution->error + found->error))
            *selected = problem_with_guesses(problem, guesses);
        numeric_free(found);
        problem_free(guided);
    }
    flint_free((void *)guesses);
    expr_pool_free(pool);
    if (*selected != NULL || status == MDDIM_CANCELLED)
        return status;
    return context_fail(ctx, MDDIM_DIVERGES, "no guess was found that selects the solution");
}

/* A solution as guess lines: for each unknown its growth at infinity, and the largest terms of a
 * Chebyshev series for the rest. */
#include <math.h>

#include "numeric/expansion.h"
#include "numeric/several.h"
#include "numeric/solution.h"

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

/* x - low */
static char *offset_text(const problem_variable *x)
{
    if (expr_is_zero(x->low) || x->low->kind == EXPR_MINUS_INFINITY)
        return string_copy(x->name);
    expr_pool *pool = expr_pool_new(NULL);
    const expr *node = expr_import(pool, x->node), *low = expr_import(pool, x->low);
    char *inner =
        expr_to_string(model_coordinate(low) < 0 ? expr_add(pool, node, expr_neg(pool, low))
                                                 : expr_sub(pool, node, low));
    char *whole = string_printf("(%s)", inner);
    flint_free(inner);
    expr_pool_free(pool);
    return whole;
}

static char *map_text(const catalogue_map *map)
{
    expr_pool *pool = expr_pool_new(NULL);
    char *written = expr_to_string(catalogue_map_expr(pool, map));
    expr_pool_free(pool);
    return written;
}

static void append_coefficient(text *line, bool *is_first, double c, slong digits)
{
    text_append(line, *is_first ? (c < 0 ? "-" : "") : (c < 0 ? " - " : " + "));
    text_absorb(line, precise_decimal(fabs(c), digits));
    *is_first = false;
}

/* Keeps the terms that are at least 10^(-level/2) of the largest. */
static void append_unknown(text *lines, const piecewise *s, slong unknown, const catalogue_map *map,
                           int level)
{
    const mddim_problem *problem = s->model->problem;
    guess_series g = {0};
    interpolate(&g, s, unknown, map);
    char *offset = offset_text(problem->variables), *argument = map_text(map);
    double largest = 0;
    for (slong k = 0; k < TERMS; k++)
        largest = fmax(largest, fabs(g.coefficients[k]));
    text_printf(lines, "guess: %s = ", problem->unknowns[unknown].name);
    bool is_first = true;
    for (slong j = MOST_GROWTH; j > 0; j--) {
        if (g.powers[j] == 0)
            continue;
        append_coefficient(lines, &is_first, g.powers[j], level + 2);
        text_printf(lines, j > 1 ? "*%s^%ld" : "*%s", offset, j);
    }
    for (slong k = 0; k < TERMS; k++) {
        if (!(fabs(g.coefficients[k]) > largest * pow(10, -0.5 * level)))
            continue;
        append_coefficient(lines, &is_first, g.coefficients[k], level / 2 + 1);
        if (k > 0)
            text_printf(lines, "*ChebyshevT(%ld, %s)", k, argument);
    }
    text_append(lines, is_first ? "0\n" : "\n");
    flint_free(offset);
    flint_free(argument);
}

static char *lines_at(const numeric_solution *solution, int level)
{
    const piecewise *s = &solution->fine.piecewise;
    const mddim_problem *problem = s->model->problem;
    /* On an interval the guess must be a polynomial, to lie in the basis of a file's own mapping.
     */
    coefficient_decay decay;
    catalogue_map map = numeric_best_map(&decay, solution, problem->variables, 0.5 * level, true);
    text lines = {0};
    for (slong i = 0; i < problem->unknown_count; i++)
        append_unknown(&lines, s, i, &map, level);
    for (slong i = 0; i < problem->eigenvalue_count; i++) {
        text_printf(&lines, "guess: %s = ", problem->eigenvalues[i].name);
        text_absorb(&lines, precise_decimal(piecewise_constants(s)[i], level / 2 + 2));
        text_append(&lines, "\n");
    }
    return text_take(&lines);
}

mddim_status numeric_guess_lines(char **lines, const numeric_solution *solution, mddim_context *ctx)
{
    static const int levels[] = {2, 3, 4, 6, 9};
    *lines = NULL;
    mddim_status status = MDDIM_OK;
    for (size_t i = 0; i < sizeof levels / sizeof *levels && status != MDDIM_CANCELLED; i++) {
        char *candidate = lines_at(solution, levels[i]);
        mddim_problem *guided = NULL;
        numeric_solution *found = NULL;
        status = problem_with_lines(&guided, solution->model->problem, candidate, ctx);
        if (status == MDDIM_OK)
            status = numeric_solve_quietly(&found, guided, ctx);
        bool is_same = found != NULL && numeric_distance(solution, found) <
                                            1e-7 + 10 * (solution->error + found->error);
        numeric_free(found);
        problem_free(guided);
        if (is_same) {
            *lines = candidate;
            break;
        }
        flint_free(candidate);
    }
    return status == MDDIM_CANCELLED ? status : MDDIM_OK;
}

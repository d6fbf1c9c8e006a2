/* The linear system that fixes each order's primary coefficients and eigenvalue terms. */
#include "base/memory.h"
#include "basis/basis.h"
#include "series/recurrence.h"

enum {
    MOST_ROUNDS = 7
};

static poly *column_of(const recurrence *run, slong column)
{
    return run->system.columns + column * run->problem->unknown_count;
}

static slong first_eigenvalue_column(const recurrence *run)
{
    return run->system.column_count - run->problem->eigenvalue_count;
}

slong system_pole_row(const order_system *system, slong unknown, const base_function *base)
{
    for (slong row = 0; row < system->pole_count; row++) {
        const pole *p = system->poles + row;
        if (p->unknown == unknown && base_function_equal(&p->base, base))
            return row;
    }
    return -1;
}

void system_truncate(poly *p, recurrence *run, slong unknown, slong columns)
{
    const poly **reserved = (const poly **)array_new(columns, sizeof(const poly *));
    for (slong column = 0; column < columns; column++)
        reserved[column] = column_of(run, column) + unknown;
    basis_truncate(p, reserved, columns, &run->space.basis);
    flint_free((void *)reserved);
}

/* Sets term 1 of one eigenvalue to 1 and of the others to 0. */
static void set_unit_direction(sequence *eigenvalues, slong chosen, recurrence *run)
{
    scalar value;
    scalar_init(&value, run->ring);
    for (slong i = 0; i < run->problem->eigenvalue_count; i++) {
        scalar_set_ratio(&value, i == chosen, 1, run->ring);
        poly_set_scalar(eigenvalues[i].terms + 1, &value, run->ring);
    }
    scalar_clear(&value, run->ring);
}

/* A unit of an eigenvalue adds the equation's derivative by it to delta, and c0 J of that to the
 * unknown. The terms of the derivative that J refuses are the poles. */
static mddim_status map_slope(poly *column, const poly *slope, recurrence *run, slong unknown,
                              mddim_context *ctx)
{
    order_system *system = &run->system;
    mapping *m = run->mappings + unknown;
    term_list refused;
    m->resonance_is_pole = !run->plan->keeps_secular_terms;
    mddim_status status = mapping_apply(column, &refused, m, slope, ctx);
    m->resonance_is_pole = false;
    for (slong j = 0; j < refused.length; j++) {
        if (system_pole_row(system, unknown, refused.bases + j) >= 0)
            continue;
        system->poles = array_grow(system->poles, system->pole_count, sizeof *system->poles);
        system->poles[system->pole_count++] = (pole){unknown, refused.bases[j]};
    }
    term_list_clear(&refused, run->ring);
    system_truncate(column, run, unknown, first_eigenvalue_column(run));
    if (status == MDDIM_OK && m->keys->primary_is_boundary)
        status = workspace_check(blend_remove(column, run->blend, column), ctx);
    return status;
}

static mddim_status find_columns(poly *slopes, recurrence *run, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    slong column = 0;
    for (slong i = 0; i < problem->unknown_count; i++) {
        for (slong j = 0; j < problem->method.unknowns[i].primary_count; j++)
            poly_set(column_of(run, column++) + i, run->mappings[i].primaries + j, run->ring);
    }
    sequence *eigenvalues = run->plan->is_affine ? run->eigenvalues : run->corrections;
    mddim_status status = MDDIM_OK;
    for (slong e = 0; e < problem->eigenvalue_count && status == MDDIM_OK; e++, column++) {
        set_unit_direction(eigenvalues, e, run);
        status = graph_explain(graph_evaluate_tangent(run->equations), run->equations, ctx);
        for (slong i = 0; i < problem->unknown_count && status == MDDIM_OK; i++, slopes++) {
            poly_set(slopes, graph_root(run->equations, i), run->ring);
            status = map_slope(column_of(run, column) + i, slopes, run, i, ctx);
        }
    }
    set_unit_direction(eigenvalues, -1, run);
    return status;
}

static mddim_status fill_column(recurrence *run, slong column, const poly *slopes,
                                mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    order_system *system = &run->system;
    slong eigenvalue = column - first_eigenvalue_column(run);
    for (slong row = 0; row < system->pole_count && eigenvalue >= 0; row++) {
        const pole *p = system->poles + row;
        basis_coefficient(matrix_entry(&system->reduced, row, column),
                          slopes + eigenvalue * problem->unknown_count + p->unknown, &p->base,
                          &run->space.basis);
    }
    for (slong i = 0; i < problem->unknown_count; i++)
        poly_set(run->unknowns[i].terms + 1, column_of(run, column) + i, run->ring);
    set_unit_direction(run->corrections, eigenvalue, run);
    ring_status status = graph_evaluate_tangent(run->conditions);
    for (slong i = 0; i < problem->condition_count && status == RING_OK; i++)
        poly_get_constant(matrix_entry(&system->reduced, system->pole_count + i, column),
                          graph_root(run->conditions, i), run->ring);
    return graph_explain(status, run->conditions, ctx);
}

/* A condition that the guess misses and that no column changes. */
static mddim_status check_reach(const recurrence *run, mddim_context *ctx)
{
    const order_system *system = &run->system;
    for (slong i = 0; i < run->problem->condition_count; i++) {
        bool is_out_of_reach = recurrence_is_nonzero(run, &run->states[i].mismatch);
        for (slong column = 0; column < system->column_count; column++) {
            const scalar *entry = matrix_entry(&system->reduced, system->pole_count + i, column);
            is_out_of_reach &= scalar_is_zero(entry, run->ring) == IS_ZERO;
        }
        if (is_out_of_reach)
            return problem_fail(run->problem, run->problem->conditions[i].statement.place, ctx,
                                MDDIM_BAD_INPUT,
                                "the basis cannot meet this condition: the guess misses it, and no "
                                "primary function changes it. Change the guess, the primary "
                                "functions or the basis");
    }
    return MDDIM_OK;
}

static mddim_status explain_free_column(const recurrence *run, slong column, mddim_status status,
                                        mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    for (slong i = 0; i < problem->unknown_count; i++) {
        const unknown_method *method = &problem->method.unknowns[i];
        if (column < method->primary_count) {
            char *name = short_text_of(method->primary[column].expr);
            problem_set_message(problem, method->primary[column].place, ctx,
                                "the conditions do not fix the coefficient of the primary function "
                                "%s of %s; remove it, or choose others",
                                name, problem->unknowns[i].name);
            flint_free(name);
            return status;
        }
        column -= method->primary_count;
    }
    return problem_fail(problem, problem->method.unknowns[0].guess.place, ctx, status,
                        "at this guess nothing fixes the eigenvalue %s: neither a pole of the "
                        "inverse mapping nor a spare condition depends on it. Change the guess or "
                        "the primary functions",
                        problem->eigenvalues[column].name);
}

static mddim_status reduce(recurrence *run, const poly *slopes, mddim_context *ctx)
{
    order_system *system = &run->system;
    slong rows = system->pole_count + run->problem->condition_count;
    mddim_status status =
        context_check_memory(ctx, 200.0 * (double)rows * (double)rows, "the linear system");
    if (status != MDDIM_OK)
        return status;
    matrix_init(&system->reduced, rows, system->column_count + rows, run->ring);
    for (slong row = 0; row < rows; row++)
        scalar_set_ratio(matrix_entry(&system->reduced, row, system->column_count + row), 1, 1,
                         run->ring);
    for (slong column = 0; column < system->column_count && status == MDDIM_OK; column++)
        status = fill_column(run, column, slopes, ctx);
    if (status == MDDIM_OK)
        status = check_reach(run, ctx);
    if (status != MDDIM_OK)
        return status;

    zero_test pivots = matrix_eliminate(&system->reduced, system->column_count, system->pole_count);
    if (pivots == IS_NONZERO)
        return MDDIM_OK;
    system->has_free_eigenvalue = system->reduced.rank >= first_eigenvalue_column(run);
    return explain_free_column(run, system->reduced.rank,
                               pivots == IS_ZERO ? MDDIM_BAD_INPUT : MDDIM_UNDECIDED, ctx);
}

/* Adds to a primary function's column what it would bring to each unknown an order later. The
 * conditions on one unknown can then fix the primary functions of another: see
 * docs/theory/method.md. */
static mddim_status couple_column(recurrence *run, slong column, mddim_context *ctx)
{
    slong count = run->problem->unknown_count;
    poly *parts = column_of(run, column);
    for (slong i = 0; i < count; i++)
        poly_set(run->unknowns[i].terms + 1, parts + i, run->ring);
    set_unit_direction(run->corrections, column - first_eigenvalue_column(run), run);
    mddim_status status =
        graph_explain(graph_evaluate_tangent(run->equations), run->equations, ctx);
    poly image;
    poly_init(&image, run->ring);
    for (slong i = 0; i < count && status == MDDIM_OK; i++) {
        status = mapping_apply(&image, NULL, run->mappings + i, graph_root(run->equations, i), ctx);
        if (status == MDDIM_OK)
            status = workspace_check(
                basis_add(parts + i, parts + i, &image, false, &run->space.basis), ctx);
    }
    for (slong i = 0; i < count; i++)
        basis_truncate(parts + i, NULL, 0, &run->space.basis);
    poly_clear(&image, run->ring);
    return status;
}

/* Each round carries a primary function through one more equation. */
static mddim_status reduce_or_couple(recurrence *run, const poly *slopes, mddim_context *ctx)
{
    order_system *system = &run->system;
    slong rounds = run->blend == NULL ? FLINT_MIN(run->problem->unknown_count - 1, MOST_ROUNDS) : 0;
    /* What is added to a column must telescope, and the terms of an affine eigenvalue do not. */
    slong columns = run->plan->is_affine ? first_eigenvalue_column(run) : system->column_count;
    for (;; rounds--) {
        mddim_status status = reduce(run, slopes, ctx);
        if ((status != MDDIM_BAD_INPUT && status != MDDIM_UNDECIDED) || rounds == 0 ||
            system->reduced.rank >= columns)
            return status;
        matrix_clear(&system->reduced);
        system->reduced = (matrix){0};
        system->is_coupled = true;
        for (slong column = 0; column < columns; column++) {
            status = couple_column(run, column, ctx);
            if (status != MDDIM_OK)
                return status;
        }
    }
}

mddim_status system_build(recurrence *run, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    order_system *system = &run->system;
    system->column_count = problem->eigenvalue_count;
    for (slong i = 0; i < problem->unknown_count; i++)
        system->column_count += problem->method.unknowns[i].primary_count;
    system->columns = polys_new(system->column_count * problem->unknown_count, run->ring);

    slong slope_count = problem->eigenvalue_count * problem->unknown_count;
    poly *slopes = polys_new(slope_count, run->ring);
    mddim_status status = find_columns(slopes, run, ctx);
    if (status == MDDIM_OK)
        status = reduce_or_couple(run, slopes, ctx);
    set_unit_direction(run->corrections, -1, run);
    polys_free(slopes, slope_count, run->ring);
    return status;
}

static void reduce_row(scalar *x, const order_system *system, slong row, const scalar *right)
{
    const matrix *m = &system->reduced;
    scalar_set_ratio(x, 0, 1, m->ring);
    for (slong j = 0; j < m->rows; j++)
        scalar_addmul(x, matrix_entry(m, row, system->column_count + j), right + j, m->ring);
}

static mddim_status explain_unmet_row(recurrence *run, slong row, slong k, mddim_context *ctx)
{
    const order_system *system = &run->system;
    if (row < system->pole_count)
        return mapping_explain(run->mappings + system->poles[row].unknown, &system->poles[row].base,
                               k - 1, ctx);
    return problem_fail(run->problem,
                        run->problem->conditions[row - system->pole_count].statement.place, ctx,
                        MDDIM_BAD_INPUT,
                        "the basis cannot meet this condition at order %ld: the primary functions "
                        "are used up by the other conditions, or do not change it. Add a primary "
                        "function, or change the basis",
                        (long)k);
}

mddim_status system_solve(scalar *solution, recurrence *run, const scalar *right, slong k,
                          mddim_context *ctx)
{
    const order_system *system = &run->system;
    for (slong column = 0; column < system->column_count; column++)
        reduce_row(solution + column, system, system->reduced.pivot_rows[column], right);

    scalar surplus;
    scalar_init(&surplus, run->ring);
    mddim_status status = MDDIM_OK;
    for (slong row = 0; row < system->reduced.rows && status == MDDIM_OK; row++) {
        if (system->reduced.is_pivot[row])
            continue;
        reduce_row(&surplus, system, row, right);
        run->has_doubt |= scalar_is_zero(&surplus, run->ring) == IS_UNDECIDED;
        if (recurrence_is_nonzero(run, &surplus))
            status = explain_unmet_row(run, row, k, ctx);
    }
    scalar_clear(&surplus, run->ring);
    return status;
}

mddim_status system_add_columns(sequence *functions, slong k, const scalar *weights,
                                recurrence *run, mddim_context *ctx)
{
    slong columns = run->system.column_count;
    poly_part *parts = array_new(columns + 1, sizeof *parts);
    ring_status status = RING_OK;
    for (slong i = 0; i < run->problem->unknown_count && status == RING_OK; i++) {
        parts[0].poly = functions[i].terms + k;
        for (slong column = 0; column < columns; column++)
            parts[column + 1] = (poly_part){column_of(run, column) + i, weights + column, false};
        status = basis_combine(functions[i].terms + k, parts, columns + 1, &run->space.basis);
    }
    flint_free(parts);
    sequence *eigenvalues = functions + run->problem->unknown_count;
    for (slong i = 0; i < run->problem->eigenvalue_count; i++)
        poly_add_constant(eigenvalues[i].terms + k, weights + first_eigenvalue_column(run) + i,
                          run->ring);
    return workspace_check(status, ctx);
}

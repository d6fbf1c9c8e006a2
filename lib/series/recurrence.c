/* Order 0 of a recurrence, and what it owns. */
#include "series/recurrence.h"

#include "base/memory.h"
#include "series/report.h"
#include "series/system.h"

graph *conditions_graph(const graph_inputs *inputs, workspace *w, slong left_out)
{
    const mddim_problem *problem = w->problem;
    statement *roots = array_new(problem->condition_count, sizeof *roots);
    for (slong i = 0; i < problem->condition_count; i++) {
        roots[i] = problem->conditions[i].statement;
        if (problem->conditions[i].on_boundary || i == left_out)
            roots[i].expr = expr_integer(w->pool, 0);
    }
    graph *g = graph_new(roots, problem->condition_count, inputs, w);
    flint_free(roots);
    return g;
}

static mddim_status set_guesses(sequence *unknowns, sequence *eigenvalues, workspace *w,
                                mddim_context *ctx)
{
    const mddim_problem *problem = w->problem;
    mddim_status status = MDDIM_OK;
    for (slong i = 0; i < problem->unknown_count && status == MDDIM_OK; i++)
        status = workspace_expand(unknowns[i].terms, w, problem->unknowns[i].method.guess, ctx);
    for (slong i = 0; i < problem->eigenvalue_count && status == MDDIM_OK; i++) {
        if (problem->eigenvalues[i].guess.expr != NULL)
            status = workspace_expand(eigenvalues[i].terms, w, problem->eigenvalues[i].guess, ctx);
    }
    return status;
}

/* A guess usually meets the conditions. Where it does, the mismatch must be an exact zero, or
 * every later term would carry a trace of the primary function that mends it. */
static void settle_mismatches(recurrence *run, workspace *exact, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    sequence *unknowns = sequences_new(problem->unknown_count, 1, exact->ring);
    sequence *eigenvalues = sequences_new(problem->eigenvalue_count, 1, exact->ring);
    graph *g = conditions_graph(&(graph_inputs){unknowns, eigenvalues, true}, exact, -1);
    if (set_guesses(unknowns, eigenvalues, exact, ctx) == MDDIM_OK &&
        graph_evaluate(g, 0) == RING_OK) {
        for (slong i = 0; i < problem->condition_count; i++) {
            if (graph_root(g, i)->lattice.size == 0)
                scalar_set_ratio(&run->states[i].mismatch, 0, 1, run->ring);
        }
    }
    graph_free(g);
    sequences_free(unknowns, problem->unknown_count, exact->ring);
    sequences_free(eigenvalues, problem->eigenvalue_count, exact->ring);
}

/* The blend of the guess less the boundary data. */
static mddim_status start_edges(poly *edges, recurrence *run, const problem_condition *condition,
                                mddim_context *ctx)
{
    statement mismatch = condition->statement;
    mismatch.expr =
        expr_sub(run->space.pool, run->problem->unknowns[condition->unknown].method.guess.expr,
                 mismatch.expr);
    mddim_status status = workspace_expand(edges, &run->space, mismatch, ctx);
    if (status != MDDIM_OK)
        return status;
    return workspace_explain(blend_of(edges, run->blend, edges), &run->space, mismatch, ctx);
}

static mddim_status start_conditions(recurrence *run, plan *p, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    run->conditions =
        conditions_graph(&(graph_inputs){run->unknowns, run->late, true}, &run->space, -1);
    mddim_status status = graph_explain(graph_evaluate(run->conditions, 0), run->conditions, ctx);
    bool has_doubt = false;
    for (slong i = 0; i < problem->condition_count && status == MDDIM_OK; i++) {
        const problem_condition *condition = problem->conditions + i;
        condition_state *state = run->states + i;
        poly_get_constant(&state->mismatch, graph_root(run->conditions, i), run->ring);
        has_doubt |= scalar_is_zero(&state->mismatch, run->ring) == IS_UNDECIDED;
        statement control = {condition->control, condition->statement.place};
        status = workspace_constant(&state->control, &run->space, control, ctx);
        if (status == MDDIM_OK && condition->on_boundary)
            status = start_edges(&state->edges, run, condition, ctx);
    }
    if (status == MDDIM_OK && has_doubt && run->ring->kind == RING_BALL)
        settle_mismatches(run, &p->exact, ctx);
    return status;
}

static mddim_status start_equations(recurrence *run, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    statement *roots = array_new(problem->unknown_count, sizeof *roots);
    for (slong i = 0; i < problem->unknown_count; i++)
        roots[i] = problem->unknowns[i].equation;
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        poly_set(run->eigenvalues[i].terms, run->late[i].terms, run->ring);
    graph_inputs inputs = {run->unknowns, run->plan->is_affine ? run->eigenvalues : run->late,
                           true};
    run->equations = graph_new(roots, problem->unknown_count, &inputs, &run->space);
    flint_free(roots);
    return graph_explain(graph_evaluate(run->equations, 0), run->equations, ctx);
}

static mddim_status start(recurrence *run, plan *p, bool is_secular, mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    mddim_status status = set_guesses(run->unknowns, run->late, &run->space, ctx);
    for (slong i = 0; i < problem->unknown_count && status == MDDIM_OK; i++)
        status = mapping_init(run->mappings + i, p, i, &run->space, ctx);
    if (status == MDDIM_OK && problem->variable_count == 2) {
        run->blend = array_new(1, sizeof *run->blend);
        status = workspace_check(blend_init(run->blend, &run->space.basis), ctx);
    }
    if (status == MDDIM_OK)
        status = start_equations(run, ctx);
    if (status == MDDIM_OK)
        status = start_conditions(run, p, ctx);
    if (status == MDDIM_OK)
        status = system_build(run, is_secular, ctx);
    if (status == MDDIM_OK && p->summed_condition >= 0) {
        graph_free(run->conditions);
        run->conditions = conditions_graph(&(graph_inputs){run->unknowns, run->late, true},
                                           &run->space, p->summed_condition);
        status = graph_explain(graph_evaluate(run->conditions, 0), run->conditions, ctx);
    }
    return status;
}

mddim_status recurrence_new(recurrence **run, plan *p, ring_kind kind, slong prec, bool is_secular,
                            mddim_context *ctx)
{
    const mddim_problem *problem = p->problem;
    ring *r = p->exact.ring;
    if (kind != RING_SYMBOLIC)
        r = kind == RING_BALL ? ring_new_ball(prec) : ring_new_rational();
    recurrence *made = array_new(1, sizeof *made);
    *made = (recurrence){.plan = p, .problem = problem, .ring = r, .sums_order = -1};
    made->owns_ring = kind != RING_SYMBOLIC;
    made->unknowns = sequences_new(problem->unknown_count, 2, r);
    made->sums = sequences_new(problem->unknown_count, 1, r);
    made->eigenvalues = sequences_new(problem->eigenvalue_count, 2, r);
    made->late = sequences_new(problem->eigenvalue_count, 2, r);
    made->eigenvalue_sums = sequences_new(problem->eigenvalue_count, 1, r);
    made->mappings = array_new(problem->unknown_count, sizeof *made->mappings);
    made->states = array_new(problem->condition_count, sizeof *made->states);
    for (slong i = 0; i < problem->condition_count; i++) {
        scalar_init(&made->states[i].control, r);
        scalar_init(&made->states[i].mismatch, r);
        poly_init(&made->states[i].edges, r);
    }
    *run = made;
    mddim_status status =
        workspace_init(&made->space, problem, p->pool, &p->exact.basis.shape, r, &p->exact, ctx);
    return status == MDDIM_OK ? start(made, p, is_secular, ctx) : status;
}

void recurrence_stop(recurrence *run)
{
    graph_free(run->equations);
    graph_free(run->conditions);
    run->equations = run->conditions = NULL;
}

void recurrence_free(recurrence *run)
{
    if (run == NULL)
        return;
    const mddim_problem *problem = run->problem;
    ring *r = run->ring;
    recurrence_stop(run);
    report_cache_free(run);
    system_clear(run);
    if (run->blend != NULL)
        blend_clear(run->blend);
    flint_free(run->blend);
    for (slong i = 0; i < problem->condition_count; i++) {
        scalar_clear(&run->states[i].control, r);
        scalar_clear(&run->states[i].mismatch, r);
        poly_clear(&run->states[i].edges, r);
    }
    flint_free(run->states);
    for (slong i = 0; i < problem->unknown_count; i++)
        mapping_clear(run->mappings + i);
    flint_free(run->mappings);
    sequences_free(run->unknowns, problem->unknown_count, r);
    sequences_free(run->sums, problem->unknown_count, r);
    sequences_free(run->eigenvalues, problem->eigenvalue_count, r);
    sequences_free(run->late, problem->eigenvalue_count, r);
    sequences_free(run->eigenvalue_sums, problem->eigenvalue_count, r);
    workspace_clear(&run->space);
    if (run->owns_ring)
        ring_free(r);
    flint_free(run->bytes);
    flint_free(run);
}

bool recurrence_has_resonant_pole(const recurrence *run)
{
    bool has_one = false;
    for (slong i = 0; i < run->problem->unknown_count; i++)
        has_one |= run->mappings[i].has_resonant_pole;
    return has_one;
}

/* Adds terms first..last to the sum, or replaces it if `first` is 0. */
static void add_terms(poly *sum, const sequence *s, slong first, slong last, ring *r)
{
    poly_part *parts = array_new(last - first + 2, sizeof *parts);
    slong count = 0;
    if (first > 0)
        parts[count++].poly = sum;
    for (slong k = first; k <= last; k++)
        parts[count++].poly = s->terms + k;
    poly_combine(sum, parts, count, r);
    flint_free(parts);
}

graph_inputs recurrence_sum(recurrence *run, slong order)
{
    if (order != run->sums_order) {
        slong first = order > run->sums_order ? run->sums_order + 1 : 0;
        for (slong i = 0; i < run->problem->unknown_count; i++)
            add_terms(run->sums[i].terms, run->unknowns + i, first, order, run->ring);
        for (slong i = 0; i < run->problem->eigenvalue_count; i++)
            add_terms(run->eigenvalue_sums[i].terms, run->late + i, first, order, run->ring);
        run->sums_order = order;
    }
    return (graph_inputs){run->sums, run->eigenvalue_sums, false};
}

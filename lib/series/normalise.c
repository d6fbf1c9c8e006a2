/* `normalise: sums`: each partial sum meets the nonlinear condition. The other rows leave one
 * direction free, and along it the condition is a polynomial. */
#include "series/recurrence.h"

/* The solution of the system for a unit in the summed row, scaled to move its first column by 1;
 * that column is then zero in `solution`, so that the root is the paper's a_(k,1). */
static ring_status find_direction(scalar *direction, scalar *solution, const recurrence *run)
{
    const order_system *system = &run->system;
    ring *r = run->ring;
    slong unit = system->column_count + system->pole_count + run->plan->summed_condition;
    slong lead = -1;
    for (slong j = system->column_count - 1; j >= 0; j--) {
        scalar_set(direction + j,
                   matrix_entry(&system->reduced, system->reduced.pivot_rows[j], unit), r);
        if (scalar_is_zero(direction + j, r) == IS_NONZERO)
            lead = j;
    }
    if (lead < 0)
        return RING_UNDEFINED;
    for (slong j = 0; j < system->column_count; j++) {
        if (j == lead)
            continue;
        ring_status status = scalar_div(direction + j, direction + j, direction + lead, r);
        if (status != RING_OK)
            return status;
        scalar_submul(solution + j, solution + lead, direction + j, r);
    }
    scalar_set_ratio(direction + lead, 1, 1, r);
    scalar_set_ratio(solution + lead, 0, 1, r);
    return RING_OK;
}

/* The polynomial is the series in q of the condition at the sum plus q times the direction. */
static mddim_status find_polynomial(scalar *coefficients, const scalar *solution,
                                    const scalar *direction, recurrence *run, slong k,
                                    mddim_context *ctx)
{
    const mddim_problem *problem = run->problem;
    ring *r = run->ring;
    slong degree = run->plan->summed_degree;
    sequence *line = sequences_new(run->width, degree + 1, r);
    recurrence_sum(run, k - 1);
    for (slong i = 0; i < run->width; i++)
        poly_add(line[i].terms, run->sums[i].terms, run->unknowns[i].terms + k, r);
    mddim_status status = system_add_columns(line, 0, solution, run, ctx);
    if (status == MDDIM_OK)
        status = system_add_columns(line, 1, direction, run, ctx);

    graph *g = graph_new(&problem->conditions[run->plan->summed_condition].statement, 1,
                         &(graph_inputs){line, line + problem->unknown_count, false}, &run->space);
    for (slong j = 0; j <= degree && status == MDDIM_OK; j++) {
        status = graph_explain(graph_evaluate(g, j), g, ctx);
        if (status == MDDIM_OK)
            poly_get_constant(coefficients + j, graph_root(g, 0), r);
    }
    graph_free(g);
    sequences_free(line, run->width, r);
    return status;
}

/* The root of c[0] + c[1] s + c[2] s^2 nearer zero. With free symbols c[1] is taken as positive. */
static ring_status quadratic_root(scalar *root, const scalar *c, ring *r)
{
    int sign = scalar_sign(c + 1, r);
    if (sign == 0 && r->kind == RING_BALL && scalar_is_zero(c + 1, r) != IS_ZERO)
        return RING_UNDECIDED;
    scalar *parts = scalars_new(2, r);
    scalar_mul_ratio(parts, c, -4, 1, r);
    scalar_mul(parts, parts, c + 2, r);
    scalar_addmul(parts, c + 1, c + 1, r);
    ring_status status = r->methods->function(parts, FUNCTION_SQRT, parts, r);
    scalar_mul_ratio(parts, parts, sign < 0 ? -1 : 1, 1, r);

    /* Balls want no cancellation, and exact numbers no radical below the line. */
    if (r->kind == RING_BALL || scalar_is_zero(c + 2, r) == IS_ZERO) {
        scalar_add(parts + 1, parts, c + 1, r);
        scalar_mul_ratio(parts, c, -2, 1, r);
    } else {
        scalar_sub(parts, parts, c + 1, r);
        scalar_mul_ratio(parts + 1, c + 2, 2, 1, r);
    }
    if (status == RING_OK)
        status = scalar_div(root, parts, parts + 1, r);
    scalars_free(parts, 2, r);
    return status;
}

/* Newton's method from zero, and then one interval Newton step, which proves the root. */
static ring_status ball_root(arb_t root, const scalar *c, slong degree, slong prec)
{
    arb_poly_t p;
    arb_t value;
    arb_t slope;
    arb_t box;
    arb_poly_init(p);
    arb_init(value);
    arb_init(slope);
    arb_init(box);
    for (slong j = 0; j <= degree; j++)
        arb_poly_set_coeff_arb(p, j, &c[j].ball);
    arb_zero(root);
    for (slong step = 0; step < 100 + (slong)FLINT_BIT_COUNT(prec); step++) {
        arb_poly_evaluate2(value, slope, p, root, prec);
        arb_div(box, value, slope, prec);
        if (arb_contains_zero(box))
            break;
        arb_sub(root, root, box, prec);
        arb_get_mid_arb(root, root);
    }
    arb_mul_2exp_si(box, box, 2);
    arb_get_mag(arb_radref(box), box);
    arf_set(arb_midref(box), arb_midref(root));
    arb_poly_evaluate2(value, slope, p, box, prec);
    arb_poly_evaluate(value, p, root, prec);
    arb_div(value, value, slope, prec);
    arb_sub(root, root, value, 2 * prec);
    bool is_proved = arb_is_finite(box) && arb_contains(box, root);
    arb_poly_clear(p);
    arb_clear(value);
    arb_clear(slope);
    arb_clear(box);
    return is_proved ? RING_OK : RING_UNDECIDED;
}

static mddim_status find_root(scalar *root, const scalar *c, recurrence *run, slong k,
                              mddim_context *ctx)
{
    slong degree = run->plan->summed_degree;
    place where = run->problem->conditions[run->plan->summed_condition].statement.place;
    if (degree > 2 && run->ring->kind != RING_BALL)
        return problem_fail(run->problem, where, ctx, MDDIM_OVER_LIMIT,
                            "in exact arithmetic \"normalise: sums\" needs a quadratic condition; "
                            "use \"normalise: terms\"");
    ring_status status = degree == 2 ? quadratic_root(root, c, run->ring)
                                     : ball_root(&root->ball, c, degree, run->ring->prec);
    if (status != RING_UNDEFINED && status != RING_UNDECIDED)
        return workspace_check(status, ctx);
    return problem_fail(run->problem, where, ctx,
                        status == RING_UNDEFINED ? MDDIM_DIVERGES : MDDIM_UNDECIDED,
                        "no real coefficient was found that makes the partial sum of order %ld "
                        "meet this condition, so the series probably diverges. Try a c0 nearer "
                        "zero, or \"normalise: terms\"",
                        (long)k);
}

mddim_status system_normalise_sum(scalar *solution, recurrence *run, slong k, mddim_context *ctx)
{
    ring *r = run->ring;
    slong columns = run->system.column_count;
    slong count = columns + run->plan->summed_degree + 2;
    scalar *direction = scalars_new(count, r);
    scalar *root = direction + columns;
    scalar *coefficients = root + 1;

    mddim_status status = MDDIM_OK;
    if (find_direction(direction, solution, run) != RING_OK)
        status = problem_fail(
            run->problem, run->problem->conditions[run->plan->summed_condition].statement.place,
            ctx, MDDIM_BAD_INPUT, "no primary function is left free to meet this condition");
    if (status == MDDIM_OK)
        status = find_polynomial(coefficients, solution, direction, run, k, ctx);
    if (status == MDDIM_OK)
        status = find_root(root, coefficients, run, k, ctx);
    for (slong j = 0; j < columns; j++)
        scalar_addmul(solution + j, root, direction + j, r);
    scalars_free(direction, count, r);
    return status;
}

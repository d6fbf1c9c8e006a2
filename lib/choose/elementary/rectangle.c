/* Methods for a rectangle: powers of both variables, with the blend of the four edges. */
#include <math.h>

#include "choose/elementary/search.h"

/* The constant that meets a condition at a point, or else the boundary data in the middle. */
static double constant_value(problem_analysis *a, slong unknown)
{
    double on_boundary = 0;
    bool is_normalised = false;
    for (slong i = 0; i < a->problem->condition_count; i++) {
        const problem_condition *condition = &a->problem->conditions[i];
        const expr *e = condition->statement.expr;
        if (condition->on_boundary) {
            if (condition->unknown == unknown)
                on_boundary = analysis_value(a, e, (a->low + a->high) / 2);
            continue;
        }
        a->unknowns[unknown].assumed_value = 0;
        double at_0 = analysis_value(a, e, 0);
        a->unknowns[unknown].assumed_value = 1;
        double at_1 = analysis_value(a, e, 0);
        if (isnormal(at_0 / (at_0 - at_1)))
            return at_0 / (at_0 - at_1);
        is_normalised = true;
    }
    return is_normalised && on_boundary == 0 ? 1 : on_boundary;
}

/* The boundary data, where they can be a guess; or else a constant. */
static const expr *simple_guess(const problem_analysis *a, slong unknown)
{
    const mddim_problem *problem = a->problem;
    bool takes_data =
        problem->eigenvalue_count == 0 && a->unknowns[unknown].constant_derivative == NO_DERIVATIVE;
    for (slong i = 0; i < problem->condition_count && takes_data; i++)
        if (problem->conditions[i].on_boundary && problem->conditions[i].unknown == unknown)
            return problem->conditions[i].statement.expr;
    return rounded_expr(a->pool, a->unknowns[unknown].assumed_value, 1e-6);
}

/* The mapping inverts u_xxyy, so the size of the rectangle and of the equation both count. */
static double initial_c0(const problem_analysis *a, slong unknown)
{
    const problem_unknown *u = &a->problem->unknowns[unknown];
    double sum = 0;
    for (slong v = 0; v < 2; v++) {
        const expr *leaf = expr_unknown(a->pool, unknown, u->name, 2 - 2 * v, 2 * v);
        const problem_variable *other = &a->problem->variables[1 - v];
        double width = approx_of_constant(other->high) - approx_of_constant(other->low);
        sum += analysis_value(a, expr_partial(a->pool, u->equation.expr, leaf), a->high) * width *
               width;
    }
    return isnormal(sum) ? rounded_double(8 / sum, 0.05) : 1;
}

/* x^n y^m -> x^(n + 2) y^(m + 2) / ((n^2 + 3 n + b)(m^2 + 3 m + b)); b = 2 integrates twice. */
static void set_mapping(unknown_method *keys, const problem_analysis *a, const expr *b)
{
    expr_pool *pool = a->pool;
    const expr *two = expr_integer(pool, 2), *one = expr_integer(pool, 1);
    const expr *base = one, *raised = one, *divisor = one;
    for (slong v = 0; v < 2; v++) {
        const expr *x = a->problem->variables[v].node, *n = a->indices[v];
        const expr *sum = add_multiple(pool, expr_pow(pool, n, two), expr_integer(pool, 3), n);
        base = expr_mul(pool, base, expr_pow(pool, x, n));
        raised = expr_mul(pool, raised, expr_pow(pool, x, expr_add(pool, n, two)));
        divisor = expr_mul(pool, divisor, expr_add(pool, sum, b));
    }
    keys->base.expr = base;
    keys->image.expr = expr_div(pool, raised, divisor);
}

static void add_blend(method_search *s, double b)
{
    const problem_analysis *a = s->analysis;
    candidate c;
    candidate_init(&c, a);
    for (slong i = 0; i < a->problem->unknown_count; i++) {
        unknown_method *keys = &c.method.unknowns[i];
        if (!method_has_mapping(keys))
            set_mapping(keys, a, rounded_expr(a->pool, b, 0));
        keys->primary_is_boundary |= keys->primary_count == 0;
        if (keys->guess.expr == NULL)
            keys->guess.expr = simple_guess(a, i);
        if (c.c0[i] != 0)
            c.c0[i] = initial_c0(a, i);
    }
    if (a->is_nonpolynomial && !a->has_mapping && c.method.expand.expr == NULL)
        c.method.expand.expr = rounded_expr(a->pool, (a->low + a->high) / 2, 0.01);
    search_add(s, c);
}

void propose_for_rectangle(method_search *s)
{
    problem_analysis *a = s->analysis;
    const problem_variable *y = &a->problem->variables[1];
    for (slong i = 0; i < a->problem->unknown_count; i++)
        a->unknowns[i].assumed_value = constant_value(a, i);
    add_blend(s, 2);
    /* The powers are of x and y, so the mapping may stray from the integral only about 0. */
    if (!a->has_mapping && a->low == -a->high &&
        approx_of_constant(y->low) == -approx_of_constant(y->high)) {
        add_blend(s, 1.5);
        add_blend(s, 1);
    }
}

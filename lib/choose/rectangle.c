/* Methods for a rectangle: powers of both variables, with the blend of the four edges. */
#include <math.h>

#include "choose/ranking.h"

/* The constant that meets a condition at a point, or else the boundary data in the middle. */
static double constant_level(problem_facts *f, slong unknown)
{
    double on_boundary = 0;
    bool is_normalised = false;
    for (slong i = 0; i < f->problem->condition_count; i++) {
        const problem_condition *condition = &f->problem->conditions[i];
        const expr *e = condition->statement.expr;
        if (condition->on_boundary) {
            if (condition->unknown == unknown)
                on_boundary = facts_value(f, e, (f->low + f->high) / 2);
            continue;
        }
        f->unknowns[unknown].level = 0;
        double at_0 = facts_value(f, e, 0);
        f->unknowns[unknown].level = 1;
        double at_1 = facts_value(f, e, 0);
        if (isnormal(at_0 / (at_0 - at_1)))
            return at_0 / (at_0 - at_1);
        is_normalised = true;
    }
    return is_normalised && on_boundary == 0 ? 1 : on_boundary;
}

/* The boundary data, where they can be a guess; or else a constant. */
static const expr *plain_guess(const problem_facts *f, slong unknown)
{
    const mddim_problem *problem = f->problem;
    bool takes_data = problem->eigenvalue_count == 0 && f->unknowns[unknown].flat == NO_DERIVATIVE;
    for (slong i = 0; i < problem->condition_count && takes_data; i++)
        if (problem->conditions[i].on_boundary && problem->conditions[i].unknown == unknown)
            return problem->conditions[i].statement.expr;
    return rounded_expr(f->pool, f->unknowns[unknown].level, 1e-6);
}

/* The mapping inverts u_xxyy, so the size of the rectangle and of the equation both count. */
static double natural_c0(const problem_facts *f, slong unknown)
{
    const problem_unknown *u = &f->problem->unknowns[unknown];
    double sum = 0;
    for (slong v = 0; v < 2; v++) {
        const expr *leaf = expr_unknown(f->pool, unknown, u->name, 2 - 2 * v, 2 * v);
        const problem_variable *other = &f->problem->variables[1 - v];
        double width = approx_constant(other->high) - approx_constant(other->low);
        sum +=
            facts_value(f, expr_partial(f->pool, u->equation.expr, leaf), f->high) * width * width;
    }
    return isnormal(sum) ? rounded_double(8 / sum, 0.05) : 1;
}

/* x^n y^m -> x^(n + 2) y^(m + 2) / ((n^2 + 3 n + b)(m^2 + 3 m + b)), where b = 2 integrates twice.
 */
static void set_mapping(unknown_method *keys, const problem_facts *f, const expr *b)
{
    expr_pool *pool = f->pool;
    const expr *two = expr_integer(pool, 2), *one = expr_integer(pool, 1);
    const expr *base = one, *raised = one, *divisor = one;
    for (slong v = 0; v < 2; v++) {
        const expr *x = f->problem->variables[v].node, *n = f->indices[v];
        const expr *sum = add_multiple(pool, expr_pow(pool, n, two), expr_integer(pool, 3), n);
        base = expr_mul(pool, base, expr_pow(pool, x, n));
        raised = expr_mul(pool, raised, expr_pow(pool, x, expr_add(pool, n, two)));
        divisor = expr_mul(pool, divisor, expr_add(pool, sum, b));
    }
    keys->base.expr = base;
    keys->image.expr = expr_div(pool, raised, divisor);
}

static void add_blend(ranking *r, double b)
{
    const problem_facts *f = r->facts;
    candidate c;
    candidate_init(&c, f);
    for (slong i = 0; i < f->problem->unknown_count; i++) {
        unknown_method *keys = &c.method.unknowns[i];
        if (!method_has_mapping(keys))
            set_mapping(keys, f, rounded_expr(f->pool, b, 0));
        keys->primary_is_boundary |= keys->primary_count == 0;
        if (keys->guess.expr == NULL)
            keys->guess.expr = plain_guess(f, i);
        if (c.c0[i] != 0)
            c.c0[i] = natural_c0(f, i);
    }
    if (f->is_curved && !f->has_mapping && c.method.expand.expr == NULL)
        c.method.expand.expr = rounded_expr(f->pool, (f->low + f->high) / 2, 0.01);
    ranking_add(r, c);
}

void propose_for_rectangle(ranking *r)
{
    problem_facts *f = r->facts;
    const problem_variable *y = &f->problem->variables[1];
    for (slong i = 0; i < f->problem->unknown_count; i++)
        f->unknowns[i].level = constant_level(f, i);
    add_blend(r, 2);
    /* The powers are of x and y, so the mapping may stray from the integral only about 0. */
    if (!f->has_mapping && f->low == -f->high &&
        approx_constant(y->low) == -approx_constant(y->high)) {
        add_blend(r, 1.5);
        add_blend(r, 1);
    }
}

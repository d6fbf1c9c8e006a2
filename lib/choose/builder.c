#include "choose/builder.h"

#include <math.h>

#include "base/memory.h"
#include "choose/guess_fit.h"

enum {
    RESIDUAL_POINTS = 101
};

/* Relative roundings. The series mends what they lose, and short numbers keep its terms short. */
static const double ROUGHLY = 0.05, CLOSELY = 0.02;

void candidate_init(candidate *c, const problem_facts *f)
{
    const mddim_problem *problem = f->problem;
    method_init(&c->method, &problem->method);
    c->c0 = array_new(problem->unknown_count, sizeof *c->c0);
    for (slong i = 0; i < problem->unknown_count; i++)
        c->c0[i] = problem->method.unknowns[i].c0.expr != NULL ? 0 : -1;
    for (slong i = 0; i < problem->eigenvalue_count; i++) {
        statement *guess = &c->method.eigenvalue_guesses[i];
        if (guess->expr == NULL && !problem->method.guess_is_numerical &&
            eigenvalues_need_guess(problem))
            guess->expr =
                short_expr(f->pool, facts_value(f, problem->eigenvalues[i].node, 0), CLOSELY);
    }
}

void candidate_clear(candidate *c)
{
    method_clear(&c->method);
    flint_free(c->c0);
}

const expr *builder_operator(const problem_facts *f, slong unknown, const expr *const *a,
                             slong order)
{
    const expr *sum = expr_integer(f->pool, 0);
    for (slong j = order; j >= 0; j--)
        sum = add_multiple(f->pool, sum, a[j], facts_unknown(f, unknown, j));
    return sum;
}

void builder_sample_residual(candidate *c, const problem_facts *f, const expr *end)
{
    if (f->problem->method.residual.place.line == 0)
        c->method.residual =
            (problem_residual){RESIDUAL_POINTS, f->problem->variables[0].low, end, {0}};
}

static double flat_value(const problem_facts *f, const expr *u, flat_level level)
{
    if (!isfinite(f->high) || level == FLAT_AT_END)
        return facts_value(f, u, isfinite(f->high) ? f->low : INFINITY);
    if (level == FLAT_AT_PEAK)
        return facts_peak(f, u);
    double mean = 0;
    for (slong i = 0; i < SAMPLE_COUNT; i++)
        mean += f->weights[i] * facts_value(f, u, f->points[i]) / (f->high - f->low);
    return mean;
}

/* The Taylor polynomial of the solution at the low end, but with a constant derivative `flat`. */
static const expr *flat_guess(const problem_facts *f, slong unknown, slong flat, flat_level level)
{
    const double negligible = 1e-3;
    const expr *guess = expr_integer(f->pool, 0);
    double factorial = 1;
    for (slong j = 0; j <= flat; j++) {
        const expr *u = facts_unknown(f, unknown, j);
        double value = j == flat ? flat_value(f, u, level) : facts_value(f, u, f->low);
        value = fabs(value) > negligible * fabs(facts_peak(f, u)) ? value / factorial : 0;
        guess = add_multiple(f->pool, guess, short_expr(f->pool, value, ROUGHLY),
                             integer_power(f->pool, f->distance, j));
        factorial *= (double)(j + 1);
    }
    return guess;
}

/* Whether the list has a multiple of the function, however that is written. */
static bool has_multiple(const function_list *list, const problem_facts *f, const expr *function)
{
    for (slong i = 0; i < list->count; i++) {
        const expr *ratio = expr_div(f->pool, function, list->items[i]);
        double change = facts_value(f, ratio, f->points[3]) / facts_value(f, ratio, f->points[10]);
        if (fabs(change - 1) < 1e-12)
            return true;
    }
    return false;
}

/* Puts first the primary functions that the file gives, or that its operator calls for. */
static void take_given_primary(proposal *p, const problem_facts *f, slong unknown)
{
    const unknown_method *given = &f->problem->method.unknowns[unknown];
    const unknown_facts *own = &f->unknowns[unknown];
    slong growth = own->far_derivative != NO_DERIVATIVE ? own->far_derivative : own->order;
    function_list list = {0};
    for (slong i = 0; i < given->primary_count; i++)
        function_list_add(&list, given->primary[i].expr);
    if (list.count == 0 &&
        (given->linear_operator.expr == NULL ||
         !operator_kernel(&list, f, unknown, given->linear_operator.expr, growth)))
        return;
    p->primary = list;
    for (slong i = 0; i < p->shapes.count; i++)
        if (!has_multiple(&p->primary, f, p->shapes.items[i]))
            function_list_add(&list, p->shapes.items[i]);
    p->shapes = list;
    p->needed = FLINT_MAX(p->needed, p->primary.count);
}

/* The c0 with which the mapping cancels the highest derivative where that weighs most. */
static double natural_c0(const problem_facts *f, slong unknown, const expr *weight)
{
    const expr *lead = f->unknowns[unknown].slopes[f->unknowns[unknown].order];
    double c0 = -1 / facts_peak(f, weight != NULL ? expr_div(f->pool, lead, weight) : lead);
    return isnormal(c0) ? rounded_double(c0, ROUGHLY) : -1;
}

bool builder_fill(candidate *c, const problem_facts *f, slong unknown, proposal p)
{
    unknown_method *keys = &c->method.unknowns[unknown];
    take_given_primary(&p, f, unknown);
    if (!method_has_mapping(keys)) {
        keys->base.expr = p.base;
        keys->image.expr = p.image;
        keys->linear_operator.expr = p.linear_operator;
    }
    for (slong i = 0; i < p.primary.count && keys->primary_place.line == 0; i++)
        method_add_primary(&c->method, unknown, p.primary.items[i]);
    if (c->c0[unknown] != 0)
        c->c0[unknown] = natural_c0(f, unknown, p.weight);
    if (keys->guess.expr != NULL || c->method.guess_is_numerical)
        return true;

    bool meets = true;
    slong flat = f->unknowns[unknown].flat;
    const expr *fixed = p.fixed != NULL ? p.fixed : expr_integer(f->pool, 0);
    keys->guess.expr = flat != NO_DERIVATIVE
                           ? flat_guess(f, unknown, flat, p.flat_level)
                           : guess_fit(&meets, f, unknown, fixed, &p.shapes, p.needed, p.extra);
    return meets;
}

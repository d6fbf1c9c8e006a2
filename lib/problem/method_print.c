/* A method as problem-file lines. */
#include "problem/method.h"

typedef struct {
    text out;
    const mddim_problem *problem;
} printer;

static bool is_new(statement key, statement old)
{
    return key.expr != NULL && key.expr != old.expr;
}

static void start_line(printer *p, const char *key, slong unknown)
{
    text_append(&p->out, key);
    if (p->problem->unknown_count > 1)
        text_printf(&p->out, " %s", p->problem->unknowns[unknown].name);
    text_append(&p->out, ": ");
}

static void print_value(printer *p, const expr *e, const char *after)
{
    text_absorb(&p->out, expr_to_string(e));
    text_append(&p->out, after);
}

static void print_mapping(printer *p, const unknown_method *keys, slong unknown)
{
    const unknown_method *old = &p->problem->method.unknowns[unknown];
    if (is_new(keys->linear_operator, old->linear_operator)) {
        start_line(p, "operator", unknown);
        print_value(p, keys->linear_operator.expr, "\n");
    } else if (keys->base.expr != NULL &&
               (keys->base.expr != old->base.expr || keys->image.expr != old->image.expr)) {
        start_line(p, "inverse", unknown);
        print_value(p, keys->base.expr, " -> ");
        if (keys->is_linearised)
            text_append(&p->out, "linearised\n");
        else
            print_value(p, keys->image.expr, "\n");
    }
}

static void print_primary(printer *p, const unknown_method *keys, slong unknown)
{
    const unknown_method *old = &p->problem->method.unknowns[unknown];
    bool differs = keys->primary_count != old->primary_count ||
                   keys->primary_is_boundary != old->primary_is_boundary;
    for (slong i = 0; i < keys->primary_count && !differs; i++)
        differs = is_new(keys->primary[i], old->primary[i]);
    if (!differs || (keys->primary_count == 0 && !keys->primary_is_boundary))
        return;
    start_line(p, "primary", unknown);
    if (keys->primary_is_boundary)
        text_append(&p->out, "boundary\n");
    for (slong i = 0; i < keys->primary_count; i++)
        print_value(p, keys->primary[i].expr, i + 1 < keys->primary_count ? ", " : "\n");
}

static void print_guess(printer *p, const char *name, statement guess, statement old)
{
    if (!is_new(guess, old))
        return;
    text_printf(&p->out, "guess: %s = ", name);
    print_value(p, guess.expr, "\n");
}

/* One line serves if every unknown has the same new c0. */
static void print_c0(printer *p, const series_method *method)
{
    const unknown_method *old = p->problem->method.unknowns;
    bool is_common = true;
    for (slong i = 0; i < method->unknown_count; i++)
        is_common = is_common && is_new(method->unknowns[i].c0, old[i].c0) &&
                    method->unknowns[i].c0.expr == method->unknowns[0].c0.expr;
    for (slong i = 0; i < (is_common ? 1 : method->unknown_count); i++) {
        const expr *c0 = method->unknowns[i].c0.expr;
        if (c0 == old[i].c0.expr)
            continue;
        if (is_common)
            text_append(&p->out, "c0: ");
        else
            start_line(p, "c0", i);
        if (c0 == NULL)
            text_append(&p->out, "auto\n");
        else
            print_value(p, c0, "\n");
    }
}

/* c1 applies to every condition that has no line of its own. So once it is written, each other
 * control is written too, unless it neither changes nor differs from c1. */
static void print_controls(printer *p, const series_method *method)
{
    const expr *const *old = p->problem->method.controls;
    const expr *const *controls = method->controls;
    bool sets_all = method->condition_count > 0 && controls[0] != old[0];
    for (slong i = 0; i < method->condition_count; i++) {
        bool follows_c1 = sets_all && i > 0 && controls[i] == controls[0] &&
                          !problem_has_control(p->problem, i + 1);
        if (follows_c1 || (!sets_all && controls[i] == old[i]))
            continue;
        text_printf(&p->out, "c%ld: ", i + 1);
        print_value(p, controls[i], "\n");
    }
}

static void print_residual(printer *p, const problem_residual *residual)
{
    const problem_residual *old = &p->problem->method.residual;
    if (residual->points == old->points && residual->low == old->low && residual->high == old->high)
        return;
    if (residual->points == 0) {
        text_append(&p->out, "residual: integral\n");
        return;
    }
    text_printf(&p->out, "residual: mean at %ld points of [", residual->points);
    print_value(p, residual->low, ", ");
    print_value(p, residual->high, "]\n");
}

static void print_size(printer *p, const char *key, problem_size size, problem_size old)
{
    if (size.value != old.value && size.value > 0)
        text_printf(&p->out, "%s: %ld\n", key, size.value);
    else if (size.value != old.value)
        text_printf(&p->out, "%s: none\n", key);
}

char *method_to_string(const series_method *method, const mddim_problem *problem)
{
    printer p = {.problem = problem};
    for (slong i = 0; i < method->unknown_count; i++) {
        const problem_unknown *u = &problem->unknowns[i];
        print_mapping(&p, &method->unknowns[i], i);
        print_primary(&p, &method->unknowns[i], i);
        print_guess(&p, u->name, method->unknowns[i].guess, problem->method.unknowns[i].guess);
    }
    for (slong i = 0; i < method->eigenvalue_count; i++)
        print_guess(&p, problem->eigenvalues[i].name, method->eigenvalue_guesses[i],
                    problem->method.eigenvalue_guesses[i]);
    if (method->guess_is_numerical && !problem->method.guess_is_numerical)
        text_append(&p.out, "guess: numerical\n");
    if (method->normalise_sums != problem->method.normalise_sums)
        text_printf(&p.out, "normalise: %s\n", method->normalise_sums ? "sums" : "terms");
    if (is_new(method->expand, problem->method.expand)) {
        text_append(&p.out, "expand: ");
        print_value(&p, method->expand.expr, "\n");
    }
    print_residual(&p, &method->residual);
    print_size(&p, "truncate", method->truncate, problem->method.truncate);
    print_size(&p, "restart", method->restart, problem->method.restart);
    print_c0(&p, method);
    print_controls(&p, method);
    return text_take(&p.out);
}

#include "study/extended.h"

#include <string.h>

#include "base/memory.h"
#include "base/text_limits.h"

typedef struct {
    const mddim_problem *problem; /* with the param as its only symbol */
    expr_pool *pool;
    char **unknowns; /* the names of the parts of v */
    char **eigenvalues;
} extension;

static char *fresh_name(const mddim_problem *problem, const char *stem, slong number)
{
    for (slong suffix = 0;; suffix++) {
        char *name = string_printf("%s%ldn%ld", stem, number, suffix);
        if (!problem_has_name(problem, name))
            return name;
        flint_free(name);
    }
}

static const expr *linearised(const extension *x, const expr *e);

/* How a leaf changes when u moves along v; NULL if it does not. */
static const expr *variation(const extension *x, const expr *leaf)
{
    if (leaf->kind == EXPR_EIGENVALUE)
        return expr_named(x->pool, EXPR_EIGENVALUE, x->problem->eigenvalue_count + leaf->index,
                          x->eigenvalues[leaf->index]);
    if (leaf->kind == EXPR_INTEGRAL)
        return expr_integral(x->pool, linearised(x, leaf->left));
    if (leaf->kind != EXPR_UNKNOWN && leaf->kind != EXPR_POINT)
        return NULL;
    const expr *v = expr_unknown(x->pool, x->problem->unknown_count + leaf->index,
                                 x->unknowns[leaf->index], leaf->derivative[0], 0);
    return leaf->kind == EXPR_POINT ? expr_point(x->pool, v, leaf->left, NULL) : v;
}

/* e_u v = the sum over the leaves of (de/d leaf) (the leaf's variation) */
static const expr *linearised(const extension *x, const expr *e)
{
    slong count = 0;
    const expr **nodes = expr_nodes(&count, &e, 1, false);
    const expr *sum = expr_integer(x->pool, 0);
    for (slong i = 0; i < count; i++) {
        const expr *change = variation(x, nodes[i]);
        if (change != NULL)
            sum = expr_add(x->pool, sum,
                           expr_mul(x->pool, expr_partial(x->pool, e, nodes[i]), change));
    }
    flint_free((void *)nodes);
    return sum;
}

static void add_line(text *file, const char *before, const expr *e, const char *after)
{
    text_append(file, before);
    if (e != NULL)
        text_absorb(file, expr_to_string(e));
    else
        text_append(file, "inf");
    text_append(file, after);
}

static void declare(text *file, const extension *x, const char *param)
{
    const mddim_problem *p = x->problem;
    text_printf(file, "domain: %s in ", p->variables[0].name);
    add_line(file, "[", p->variables[0].low, ", ");
    add_line(file, "", p->variables[0].high, "]\n");
    for (slong i = 0; i < p->unknown_count; i++)
        text_printf(file, "unknown: %s\n", p->unknowns[i].name);
    for (slong i = 0; i < p->unknown_count; i++)
        text_printf(file, "unknown: %s\n", x->unknowns[i]);
    for (slong i = 0; i < p->eigenvalue_count; i++)
        text_printf(file, "eigenvalue: %s\n", p->eigenvalues[i].name);
    for (slong i = 0; i < p->eigenvalue_count; i++)
        text_printf(file, "eigenvalue: %s\n", x->eigenvalues[i]);
    text_printf(file, "eigenvalue: %s\n", param);
}

static void state(text *file, const extension *x)
{
    const mddim_problem *p = x->problem;
    for (slong i = 0; i < p->unknown_count; i++)
        add_line(file, "equation: ", p->unknowns[i].equation.expr, " = 0\n");
    for (slong i = 0; i < p->unknown_count; i++)
        add_line(file, "equation: ", linearised(x, p->unknowns[i].equation.expr), " = 0\n");
    for (slong i = 0; i < p->condition_count; i++)
        add_line(file, "condition: ", p->conditions[i].statement.expr, " = 0\n");
    for (slong i = 0; i < p->condition_count; i++)
        add_line(file, "condition: ", linearised(x, p->conditions[i].statement.expr), " = 0\n");
    for (slong i = 0; i < p->implied_count; i++)
        add_line(file, "condition: ", p->implied[i].statement.expr, " = 0\n");
}

static void ask(text *file, const mddim_problem *p, const char *param)
{
    for (slong i = 0; i <= p->report_count; i++) {
        text_append(file, "report: ");
        text_absorb(file, fresh_name(p, "value", i));
        if (i < p->report_count)
            add_line(file, " = ", p->reports[i].statement.expr, "\n");
        else
            text_printf(file, " = %s\n", param);
    }
}

/* The theorem shows these names, so the part of v that goes with u is u_lin if that is free. */
static char *variation_name(const mddim_problem *problem, const char *name, slong number)
{
    char *plain = string_printf("%s_lin", name);
    if (strlen(plain) <= LIMIT_NAME_LENGTH && !problem_has_name(problem, plain))
        return plain;
    flint_free(plain);
    return fresh_name(problem, "lin", number);
}

static void name_variations(extension *x)
{
    const mddim_problem *p = x->problem;
    x->unknowns = array_new(p->unknown_count + 1, sizeof *x->unknowns);
    x->eigenvalues = array_new(p->eigenvalue_count + 1, sizeof *x->eigenvalues);
    for (slong i = 0; i < p->unknown_count; i++)
        x->unknowns[i] = variation_name(p, p->unknowns[i].name, i);
    for (slong i = 0; i < p->eigenvalue_count; i++)
        x->eigenvalues[i] = variation_name(p, p->eigenvalues[i].name, p->unknown_count + i);
}

static void free_names(char **names)
{
    for (char **name = names; *name != NULL; name++)
        flint_free(*name);
    flint_free((void *)names);
}

/* The system goes through the reader, so that it is checked as any problem is. */
mddim_status extended_problem(mddim_problem **extended, const mddim_problem *problem,
                              const char *param, slong unknown, const char *point,
                              mddim_context *ctx)
{
    *extended = NULL;
    mddim_problem *symbolic = problem_copy(problem);
    mddim_status status = problem_set_symbol(symbolic, param, ctx);
    if (status == MDDIM_OK) {
        extension x = {.problem = symbolic, .pool = expr_pool_new(symbolic->pool)};
        name_variations(&x);
        text file = {0};
        declare(&file, &x, symbolic->symbols[0]);
        state(&file, &x);
        text_printf(&file, "condition: %s(%s) = 1\n", x.unknowns[unknown], point);
        ask(&file, symbolic, symbolic->symbols[0]);
        status = problem_from_string(extended, file.chars, file.length, "the fold's system", ctx);
        text_clear(&file);
        free_names(x.eigenvalues);
        free_names(x.unknowns);
        expr_pool_free(x.pool);
    }
    problem_free(symbolic);
    return status;
}

/* Appends the names of the problem's unknowns and eigenvalues, or of their parts of v. */
static void append_names(text *t, const mddim_problem *extended, bool of_v)
{
    slong unknowns = extended->unknown_count / 2;
    slong eigenvalues = extended->eigenvalue_count / 2;
    for (slong i = 0; i < unknowns; i++)
        text_printf(t, "%s%s", i > 0 ? ", " : "", extended->unknowns[i + of_v * unknowns].name);
    for (slong i = 0; i < eigenvalues; i++)
        text_printf(t, ", %s", extended->eigenvalues[i + of_v * eigenvalues].name);
}

char *extended_describe(const mddim_problem *extended)
{
    const char *param = extended->eigenvalues[extended->eigenvalue_count - 1].name;
    text t = {0};
    text_append(&t, "At a fold, the problem linearised about its solution ");
    append_names(&t, extended, false);
    text_append(&t, " has a solution ");
    append_names(&t, extended, true);
    text_printf(&t,
                " other than zero. What follows is about both problems together, with %s as one "
                "more unknown and reported value, and with ",
                param);
    const expr *scaling = extended->conditions[extended->condition_count - 1].statement.expr;
    add_line(&t, "", scaling->left, " = 1.");
    return text_take(&t);
}

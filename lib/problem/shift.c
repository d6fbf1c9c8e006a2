#include "problem/shift.h"

#include "problem/handle.h"

static const expr *shifted_point(expr_pool *pool, const expr *point, const expr *low)
{
    return point == low ? expr_integer(pool, 0) : expr_sub(pool, point, low);
}

static const expr *shifted_leaf(expr_pool *pool, const expr *leaf, void *data)
{
    const expr *low = data;
    if (leaf->kind != EXPR_POINT)
        return leaf->kind == EXPR_VARIABLE ? expr_add(pool, leaf, low) : NULL;
    return expr_point(pool, expr_unknown(pool, leaf->index, leaf->name, leaf->derivative[0], 0),
                      shifted_point(pool, leaf->left, low), NULL);
}

static void shift(statement *s, expr_pool *pool, const expr *low)
{
    if (s->expr != NULL)
        s->expr = expr_substitute(pool, s->expr, shifted_leaf, (void *)low);
}

mddim_problem *problem_shifted(const mddim_problem *problem)
{
    mddim_problem *p = problem_derive(problem);
    expr_pool *pool = p->pool;
    const expr *low = p->variables[0].low;
    p->variables[0].low = expr_integer(pool, 0);
    p->variables[0].high = shifted_point(pool, p->variables[0].high, low);
    p->unknowns = pool_array(pool, p->unknowns, p->unknown_count, sizeof *p->unknowns);
    p->method.unknowns =
        pool_array(pool, p->method.unknowns, p->unknown_count, sizeof(unknown_method));
    p->conditions = pool_array(pool, p->conditions, p->condition_count, sizeof *p->conditions);
    p->reports = pool_array(pool, p->reports, p->report_count, sizeof *p->reports);
    for (slong i = 0; i < p->unknown_count; i++) {
        shift(&p->unknowns[i].equation, pool, low);
        shift(&p->method.unknowns[i].guess, pool, low);
    }
    for (slong i = 0; i < p->condition_count; i++)
        shift(&p->conditions[i].statement, pool, low);
    for (slong i = 0; i < p->report_count; i++)
        shift(&p->reports[i].statement, pool, low);
    return p;
}

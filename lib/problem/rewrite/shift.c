/* A problem with its variable measured from the low end. */
#include "problem/handle.h"
#include "problem/rewrite/draft.h"

static const expr *shifted_point(expr_pool *pool, const expr *point, const expr *low)
{
    return point == low ? expr_integer(pool, 0) : expr_sub(pool, point, low);
}

static const expr *shifted_leaf(expr_pool *pool, const expr *leaf, void *shifted)
{
    const expr *low = ((const mddim_problem *)shifted)->original->variables[0].low;
    if (leaf->kind != EXPR_POINT)
        return leaf->kind == EXPR_VARIABLE ? expr_add(pool, leaf, low) : NULL;
    return expr_point(pool, expr_unknown(pool, leaf->index, leaf->name, leaf->derivative[0], 0),
                      shifted_point(pool, leaf->left, low), NULL);
}

mddim_status rewrite_shifted(mddim_problem **shifted, const mddim_problem *problem,
                             mddim_context *ctx)
{
    mddim_problem *draft = draft_new(problem);
    problem_variable *x = &draft->variables[0];
    x->high = shifted_point(draft->pool, x->high, x->low);
    x->low = expr_integer(draft->pool, 0);
    draft_substitute(draft, shifted_leaf);
    mddim_status status = draft_finish(shifted, draft, ctx);
    if (status != MDDIM_OK)
        return status;
    problem_own_method(draft, &problem->method);
    for (slong i = 0; i < draft->unknown_count; i++) {
        statement *guess = &draft->method.unknowns[i].guess;
        guess->expr = rewrite_expression(draft->pool, draft, guess->expr);
    }
    return MDDIM_OK;
}

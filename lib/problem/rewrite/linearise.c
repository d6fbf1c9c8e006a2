/* The linearised equations and conditions, beside the originals. */
#include "problem/rewrite/draft.h"

typedef struct {
    const mddim_problem *draft;
    slong unknown_count; /* before the variations were added */
    slong eigenvalue_count;
    const expr *symbol;
} direction;

static const expr *linearised(const direction *d, const expr *e);

/* How a leaf changes as u moves along v; NULL if it does not. */
static const expr *variation(const direction *d, const expr *leaf)
{
    expr_pool *pool = d->draft->pool;
    if (leaf->kind == EXPR_EIGENVALUE)
        return d->draft->eigenvalues[d->eigenvalue_count + leaf->index].node;
    if (leaf->kind == EXPR_INTEGRAL)
        return expr_integral(pool, linearised(d, leaf->left));
    if (leaf->kind != EXPR_UNKNOWN && leaf->kind != EXPR_POINT)
        return leaf == d->symbol ? expr_integer(pool, 1) : NULL;
    slong index = d->unknown_count + leaf->index;
    const expr *v = expr_unknown(pool, index, d->draft->unknowns[index].name, leaf->derivative[0],
                                 leaf->derivative[1]);
    return leaf->kind == EXPR_POINT ? expr_point(pool, v, leaf->left, leaf->right) : v;
}

/* The sum over the leaves of (de/d leaf) (the leaf's variation) */
static const expr *linearised(const direction *d, const expr *e)
{
    expr_pool *pool = d->draft->pool;
    const expr *sum = expr_integer(pool, 0);
    for (expr_walk walk = expr_walk_of(e, false); expr_walk_next(&walk);) {
        const expr *change = variation(d, walk.node);
        if (change != NULL)
            sum = expr_add(pool, sum, expr_mul(pool, expr_partial(pool, e, walk.node), change));
    }
    return sum;
}

static statement linearised_statement(const direction *d, statement s)
{
    return (statement){linearised(d, s.expr), s.place};
}

void draft_add_linearisation(mddim_problem *draft, const expr *symbol_or_null)
{
    direction d = {draft, draft->unknown_count, draft->eigenvalue_count, symbol_or_null};
    for (slong i = 0; i < d.unknown_count; i++)
        draft_add_unknown(draft, draft->unknowns[i].name, "_lin");
    for (slong i = 0; i < d.eigenvalue_count; i++)
        draft_add_eigenvalue(draft, draft->eigenvalues[i].name, "_lin");
    for (slong i = 0; i < d.unknown_count; i++)
        draft->unknowns[d.unknown_count + i].equation =
            linearised_statement(&d, draft->unknowns[i].equation);
    for (slong i = 0, count = draft->condition_count; i < count; i++) {
        problem_condition given = draft->conditions[i];
        problem_condition *added =
            draft_add_condition(draft, linearised_statement(&d, given.statement));
        added->on_boundary = given.on_boundary;
        added->unknown = given.on_boundary ? d.unknown_count + given.unknown : 0;
    }
}

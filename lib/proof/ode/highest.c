#include "proof/ode/highest.h"

#include "base/memory.h"

enum {
    LARGEST_COUPLING = 6, /* of equations that must be solved together */
    LARGEST_POOL = 400000,
    LARGEST_DEPTH = 2000,
    NONLINEAR = 2
};

static const expr *derivative_leaf(const explicit_form *form, slong unknown, slong derivative)
{
    return expr_unknown(form->pool, unknown, form->problem->unknowns[unknown].name, derivative, 0);
}

static bool is_highest(const explicit_form *form, const expr *e)
{
    return e->kind == EXPR_UNKNOWN && e->derivative[0] == form->orders[e->index];
}

static const expr *total_derivative(const explicit_form *form, const expr *e)
{
    expr_pool *pool = form->pool;
    const expr *sum = expr_partial(pool, e, form->problem->variables[0].node);
    slong count;
    const expr **nodes = expr_nodes(&count, &e, 1, false);
    for (slong i = 0; i < count; i++) {
        if (nodes[i]->kind != EXPR_UNKNOWN)
            continue;
        const expr *next = derivative_leaf(form, nodes[i]->index, nodes[i]->derivative[0] + 1);
        sum = expr_add(pool, sum, expr_mul(pool, expr_partial(pool, e, nodes[i]), next));
    }
    flint_free((void *)nodes);
    return sum;
}

/* The degree of a node in the highest derivatives, from those of its operands. */
static int node_degree(const explicit_form *form, const expr *e, const int *degrees)
{
    if ((e->uses & USES_UNKNOWN) == 0)
        return 0;
    if (e->kind == EXPR_UNKNOWN)
        return is_highest(form, e);
    int left = degrees[e->left->id];
    int right = e->right != NULL ? degrees[e->right->id] : 0;
    if (e->kind == EXPR_NEG || e->kind == EXPR_ADD || e->kind == EXPR_SUB)
        return FLINT_MAX(left, right);
    if (e->kind == EXPR_MUL || (e->kind == EXPR_DIV && right == 0))
        return FLINT_MIN(left + right, NONLINEAR);
    return left + right > 0 ? NONLINEAR : 0;
}

static bool is_linear_in_highest(const explicit_form *form)
{
    slong count;
    const expr **nodes = expr_nodes(&count, form->equations, form->problem->unknown_count, false);
    int *degrees = array_new(expr_pool_size(form->pool), sizeof *degrees);
    bool linear = true;
    for (slong i = 0; linear && i < count; i++) {
        degrees[nodes[i]->id] = node_degree(form, nodes[i], degrees);
        linear = degrees[nodes[i]->id] < NONLINEAR;
    }
    flint_free(degrees);
    flint_free((void *)nodes);
    return linear;
}

/* Replaces each highest derivative by its solution, or by zero while it has none. */
static const expr *replace_highest(expr_pool *pool, const expr *leaf, void *data)
{
    const explicit_form *form = data;
    if (leaf->kind == EXPR_INTEGRAL)
        return leaf;
    if (!is_highest(form, leaf))
        return NULL;
    return form->solved[leaf->index] != NULL ? form->solved[leaf->index] : expr_integer(pool, 0);
}

static const expr *with_known_highest(explicit_form *form, const expr *e)
{
    return expr_substitute(form->pool, e, replace_highest, form);
}

static void add_guard(explicit_form *form, const expr *guard)
{
    form->guards =
        (const expr **)array_grow((void *)form->guards, form->guard_count, sizeof *form->guards);
    form->guards[form->guard_count++] = guard;
}

static const expr *coefficient(const explicit_form *form, slong equation, slong unknown)
{
    const expr *highest = derivative_leaf(form, unknown, form->orders[unknown]);
    return expr_partial(form->pool, form->equations[equation], highest);
}

/* Equations that are solved together: `entries` times the unknowns is column `size`. */
typedef struct {
    slong size;
    slong equations[LARGEST_COUPLING];
    slong unknowns[LARGEST_COUPLING];
    const expr *entries[LARGEST_COUPLING][LARGEST_COUPLING + 1];
} coupling;

/* The minor of the rows from `row` on and the columns not `used`, with the right side in place
 * of column `replaced`. */
static const expr *minor(expr_pool *pool, const coupling *c, slong replaced, slong row, ulong used)
{
    if (row == c->size)
        return expr_integer(pool, 1);
    const expr *sum = expr_integer(pool, 0);
    bool negate = false;
    for (slong j = 0; j < c->size; j++) {
        if ((used >> j & 1) != 0)
            continue;
        const expr *entry = c->entries[row][j == replaced ? c->size : j];
        const expr *rest = minor(pool, c, replaced, row + 1, used | UWORD(1) << j);
        sum = (negate ? expr_sub : expr_add)(pool, sum, expr_mul(pool, entry, rest));
        negate = !negate;
    }
    return sum;
}

/* Cramer's rule. False if the determinant is zero as written. */
static bool solve_coupling(explicit_form *form, coupling *c)
{
    expr_pool *pool = form->pool;
    for (slong i = 0; i < c->size; i++) {
        for (slong j = 0; j < c->size; j++)
            c->entries[i][j] = coefficient(form, c->equations[i], c->unknowns[j]);
        const expr *rest = with_known_highest(form, form->equations[c->equations[i]]);
        c->entries[i][c->size] = expr_neg(pool, rest);
    }
    const expr *determinant = minor(pool, c, -1, 0, 0);
    if (expr_is_zero(determinant))
        return false;
    add_guard(form, expr_div(pool, expr_integer(pool, 1), determinant));
    for (slong j = 0; j < c->size; j++)
        form->solved[c->unknowns[j]] = expr_div(pool, minor(pool, c, j, 0, 0), determinant);
    return true;
}

/* Lists the unsolved highest derivatives of an equation. False if they are too many. */
static bool list_unsolved(coupling *c, const explicit_form *form, slong equation)
{
    c->size = 0;
    for (slong j = 0; j < form->problem->unknown_count; j++) {
        if (form->solved[j] != NULL || expr_is_zero(coefficient(form, equation, j)))
            continue;
        if (c->size == LARGEST_COUPLING)
            return false;
        c->unknowns[c->size++] = j;
    }
    return true;
}

/* Finds an unused equation with one unsolved derivative, or else takes all that are left. */
static bool next_coupling(coupling *c, const explicit_form *form, const bool *used, slong left)
{
    slong count = form->problem->unknown_count;
    for (slong i = 0; i < count; i++) {
        c->equations[0] = i;
        if (!used[i] && list_unsolved(c, form, i) && c->size == 1)
            return true;
    }
    if (left > LARGEST_COUPLING)
        return false;
    c->size = 0;
    for (slong i = 0, rows = 0; i < count; i++) {
        if (!used[i])
            c->equations[rows++] = i;
        if (form->solved[i] == NULL)
            c->unknowns[c->size++] = i;
    }
    return true;
}

static mddim_status solve_all(explicit_form *form, mddim_context *ctx)
{
    slong left = form->problem->unknown_count;
    bool *used = array_new(left, sizeof *used);
    mddim_status status = MDDIM_OK;
    while (status == MDDIM_OK && left > 0) {
        coupling c = {0};
        if (!next_coupling(&c, form, used, left))
            status = context_fail(ctx, MDDIM_NOT_PROVED,
                                  "more than %d equations share their highest derivatives; solve "
                                  "them for those derivatives in the problem file",
                                  LARGEST_COUPLING);
        else if (!solve_coupling(form, &c))
            status = context_fail(ctx, MDDIM_NOT_PROVED,
                                  "the equations do not determine the highest derivative of each "
                                  "unknown, and no theorem here covers such a system");
        for (slong i = 0; status == MDDIM_OK && i < c.size; i++)
            used[c.equations[i]] = true;
        left -= c.size;
    }
    flint_free(used);
    return status;
}

mddim_status explicit_form_init(explicit_form *form, expr_pool *pool, const mddim_problem *problem,
                                mddim_context *ctx)
{
    slong count = problem->unknown_count;
    *form = (explicit_form){.problem = problem, .pool = pool};
    form->orders = array_new(count, sizeof *form->orders);
    form->equations = (const expr **)array_new(count, sizeof *form->equations);
    form->solved = (const expr **)array_new(count, sizeof *form->solved);
    for (slong j = 0; j < count; j++) {
        form->orders[j] = problem->unknowns[j].order;
        form->equations[j] = problem->unknowns[j].equation.expr;
        form->differentiated = form->differentiated || form->orders[j] == 0;
    }
    form->differentiated = form->differentiated || !is_linear_in_highest(form);
    for (slong j = 0; form->differentiated && j < count; j++) {
        add_guard(form, form->equations[j]);
        form->equations[j] = total_derivative(form, form->equations[j]);
        form->orders[j]++;
    }
    for (slong i = 0; i < count; i++) {
        add_guard(form, with_known_highest(form, form->equations[i]));
        for (slong j = 0; j < count; j++)
            add_guard(form, coefficient(form, i, j));
    }
    return solve_all(form, ctx);
}

void explicit_form_clear(explicit_form *form)
{
    flint_free(form->orders);
    flint_free((void *)form->equations);
    flint_free((void *)form->solved);
    flint_free((void *)form->guards);
}

const expr *explicit_form_derivative(explicit_form *form, slong unknown, slong derivative)
{
    if (derivative < form->orders[unknown])
        return derivative_leaf(form, unknown, derivative);
    const expr *e = form->solved[unknown];
    for (slong d = form->orders[unknown]; d < derivative; d++) {
        if (expr_pool_size(form->pool) > LARGEST_POOL || e->depth > LARGEST_DEPTH)
            return NULL;
        e = with_known_highest(form, total_derivative(form, e));
    }
    return e;
}

#include "proof/check/ode/system.h"

enum {
    LARGEST_COUPLING = 6 /* of equations that must be solved together */
};

static bool is_highest(const implicit_system *s, const expr *e)
{
    return e->kind == EXPR_UNKNOWN && e->derivative[0] == s->structure.orders[e->index];
}

/* No equation holds an index, so one can stand for each highest derivative. */
static const expr *highest_as_index(expr_pool *pool, const expr *leaf, void *system)
{
    return is_highest(system, leaf) ? expr_named(pool, EXPR_INDEX, leaf->index, "highest") : leaf;
}

static bool is_linear_in_highest(implicit_system *s)
{
    for (slong i = 0; i < s->equations.count; i++) {
        const expr *e = expr_substitute(s->pool, s->equations.items[i], highest_as_index, s);
        slong degree = expr_degree(e, USES_INDEX);
        if (degree < 0 || degree > 1)
            return false;
    }
    return true;
}

/* Replaces each highest derivative by its solution, or by zero while it has none. */
static const expr *replace_highest(expr_pool *pool, const expr *leaf, void *data)
{
    const explicit_form *form = data;
    if (!is_highest(form->implicit, leaf))
        return leaf;
    return form->solved[leaf->index] != NULL ? form->solved[leaf->index] : expr_integer(pool, 0);
}

static const expr *with_known_highest(const explicit_form *form, expr_pool *pool, const expr *e)
{
    return expr_substitute(pool, e, replace_highest, (void *)form);
}

static const expr *coefficient(const implicit_system *s, slong equation, slong unknown)
{
    const expr *highest = expr_unknown(s->pool, unknown, s->problem->unknowns[unknown].name,
                                       s->structure.orders[unknown], 0);
    return expr_partial(s->pool, s->equations.items[equation], highest);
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
static const expr *minor_of(expr_pool *pool, const coupling *c, slong replaced, slong row,
                            ulong used)
{
    if (row == c->size)
        return expr_integer(pool, 1);
    const expr *sum = expr_integer(pool, 0);
    bool negate = false;
    for (slong j = 0; j < c->size; j++) {
        if ((used >> j & 1) != 0)
            continue;
        const expr *entry = c->entries[row][j == replaced ? c->size : j];
        const expr *rest = minor_of(pool, c, replaced, row + 1, used | UWORD(1) << j);
        sum = (negate ? expr_sub : expr_add)(pool, sum, expr_mul(pool, entry, rest));
        negate = !negate;
    }
    return sum;
}

/* Cramer's rule. False if the determinant is zero as written. */
static bool solve_coupling(explicit_form *form, coupling *c)
{
    const implicit_system *s = form->implicit;
    expr_pool *pool = s->pool;
    for (slong i = 0; i < c->size; i++) {
        for (slong j = 0; j < c->size; j++)
            c->entries[i][j] = coefficient(s, c->equations[i], c->unknowns[j]);
        const expr *rest = with_known_highest(form, pool, s->equations.items[c->equations[i]]);
        c->entries[i][c->size] = expr_neg(pool, rest);
    }
    const expr *determinant = minor_of(pool, c, -1, 0, 0);
    if (expr_is_zero(determinant))
        return false;
    list_index(&form->guards, expr_div(pool, expr_integer(pool, 1), determinant));
    for (slong j = 0; j < c->size; j++)
        form->solved[c->unknowns[j]] = expr_div(pool, minor_of(pool, c, j, 0, 0), determinant);
    return true;
}

/* The unsolved unknowns that must be solved with this one, and their equations. False if they are
 * too many. */
static bool close_coupling(coupling *c, const explicit_form *form, slong unknown)
{
    for (slong i = 0; i < c->size; i++)
        if (c->unknowns[i] == unknown)
            return true;
    if (c->size == LARGEST_COUPLING)
        return false;
    const equation_structure *structure = &form->implicit->structure;
    slong equation = structure->equation_of[unknown];
    c->unknowns[c->size] = unknown;
    c->equations[c->size++] = equation;
    for (slong j = 0; j < structure->count; j++)
        if (form->solved[j] == NULL && structure_reaches(structure, equation, j) &&
            !close_coupling(c, form, j))
            return false;
    return true;
}

static bool smallest_coupling(coupling *best, const explicit_form *form)
{
    best->size = 0;
    for (slong j = 0; j < form->implicit->structure.count; j++) {
        coupling c = {0};
        if (form->solved[j] == NULL && close_coupling(&c, form, j) &&
            (best->size == 0 || c.size < best->size))
            *best = c;
    }
    return best->size > 0;
}

static mddim_status solve_all(explicit_form *form, mddim_context *ctx)
{
    coupling c = {0};
    for (slong left = form->implicit->structure.count; left > 0; left -= c.size) {
        if (!smallest_coupling(&c, form))
            return context_fail(ctx, MDDIM_NOT_PROVED,
                                "more than %d equations share their highest derivatives; solve "
                                "them for those derivatives in the problem file",
                                LARGEST_COUPLING);
        if (!solve_coupling(form, &c))
            return context_fail(ctx, MDDIM_NOT_PROVED,
                                "the equations do not determine the highest derivative of each "
                                "unknown, and no theorem here covers such a system");
    }
    return MDDIM_OK;
}

/* One more derivative makes any equation linear in the highest ones, and gives each unknown a
 * state. */
static bool differentiate_equations(implicit_system *s)
{
    if (!implicit_reduce_index(s))
        return false;
    bool has_states = true;
    for (slong j = 0; j < s->structure.count; j++)
        has_states = has_states && s->structure.orders[j] > 0;
    return (has_states && is_linear_in_highest(s)) || implicit_raise(s);
}

mddim_status explicit_form_init(explicit_form *form, implicit_system *implicit, mddim_context *ctx)
{
    slong count = implicit->equations.count;
    *form = (explicit_form){implicit, (const expr **)array_new(count, sizeof *form->solved), {0}};
    if (!differentiate_equations(implicit))
        return implicit_refuse_size(MDDIM_NOT_PROVED, NULL, ctx);
    for (slong i = 0; i < implicit->constraints.count; i++)
        list_index(&form->guards, implicit->constraints.items[i]);
    for (slong i = 0; i < count; i++) {
        list_index(&form->guards,
                   with_known_highest(form, implicit->pool, implicit->equations.items[i]));
        for (slong j = 0; j < count; j++)
            list_index(&form->guards, coefficient(implicit, i, j));
    }
    return solve_all(form, ctx);
}

void explicit_form_clear(explicit_form *form)
{
    flint_free((void *)form->solved);
    list_clear(&form->guards);
}

const expr *explicit_form_derivative(const explicit_form *form, expr_pool *pool, slong unknown,
                                     slong derivative)
{
    const expr *e = form->solved[unknown];
    for (slong d = form->implicit->structure.orders[unknown]; d < derivative; d++) {
        e = implicit_differentiate(form->implicit, pool, e);
        if (e == NULL)
            return NULL;
        e = with_known_highest(form, pool, e);
    }
    return e;
}

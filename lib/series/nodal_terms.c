#include "series/nodal_terms.h"

#include "expr/expr_series.h"

static const expr *continued_power(expr_pool *pool, const expr *a, const expr *exponent)
{
    const expr *less = expr_sub(pool, exponent, expr_integer(pool, 1));
    return expr_mul(pool, a, expr_pow(pool, expr_function(pool, FUNCTION_ABS, a), less));
}

const expr *nodal_terms_form(expr_pool *pool, const expr *e, const mddim_problem *problem)
{
    if (!problem->method.guess_is_numerical || !(e->uses & (USES_UNKNOWN | USES_INTEGRAL)) ||
        e->kind == EXPR_UNKNOWN)
        return e;
    const expr *a = nodal_terms_form(pool, e->left, problem);
    bool varies = (a->uses & USES_UNKNOWN) != 0;
    switch (e->kind) {
    case EXPR_INTEGRAL:
        return expr_integral(pool, a);
    case EXPR_NEG:
        return expr_neg(pool, a);
    case EXPR_FUNCTION:
        if (varies && e->function == FUNCTION_SQRT)
            return continued_power(pool, a,
                                   expr_div(pool, expr_integer(pool, 1), expr_integer(pool, 2)));
        return expr_function(pool, e->function, a);
    default:
        if (varies && e->kind == EXPR_POW && e->right->kind == EXPR_NUMBER &&
            !fmpz_is_one(fmpq_denref(e->right->value)))
            return continued_power(pool, a, e->right);
        return expr_binary(pool, e->kind, a, nodal_terms_form(pool, e->right, problem));
    }
}

void nodal_terms_init(nodal_terms *c, const expr *const *roots, slong root_count, nodal_grid *grid,
                      workspace *w)
{
    *c = (nodal_terms){.space = w, .grid = grid};
    node_list list = node_list_of(roots, root_count, true);
    for (slong i = 0; i < list.count; i++) {
        if (expr_is_leaf(list.nodes[i]) && (list.nodes[i]->uses & USES_SOLUTION))
            list_append(&c->leaves, list.nodes[i]);
    }
    flint_free((void *)list.nodes);
}

static slong table_size(const nodal_terms *c)
{
    return c->leaves.count * c->grid->count + 1;
}

void nodal_terms_reset(nodal_terms *c)
{
    for (slong k = 0; k < c->length; k++)
        _arb_vec_clear(c->terms[k], table_size(c));
    flint_free((void *)c->terms);
    c->terms = NULL;
    c->length = 0;
}

void nodal_terms_clear(nodal_terms *c)
{
    nodal_terms_reset(c);
    list_clear(&c->leaves);
}

slong nodal_terms_size(const nodal_terms *c, const expr *e)
{
    return (e->uses & (USES_VARIABLE | USES_UNKNOWN)) ? c->grid->count : 1;
}

typedef struct {
    const nodal_terms *nodal_terms;
    slong node;
} position;

static void leaf_series(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    (void)prec;
    const position *at = data;
    const nodal_terms *c = at->nodal_terms;
    if (leaf->kind == EXPR_VARIABLE) {
        arb_set(series, c->grid->x + at->node);
        return;
    }
    slong entry = expr_position(c->leaves.items, c->leaves.count, leaf) * c->grid->count +
                  (leaf->kind == EXPR_UNKNOWN ? at->node : 0);
    for (slong k = 0; k < length; k++)
        arb_set(series + k, c->terms[k] + entry);
}

void nodal_terms_newest(arb_ptr values, const nodal_terms *c, const expr *e)
{
    expr_expansion expansion;
    expr_expansion_init(&expansion, e, c->length, c->space->ring->prec);
    arb_ptr series = _arb_vec_init(c->length);
    for (slong j = 0; j < nodal_terms_size(c, e); j++) {
        expr_expansion_run(series, &expansion, leaf_series, &(position){c, j});
        arb_swap(values + j, series + c->length - 1);
    }
    _arb_vec_clear(series, c->length);
    expr_expansion_clear(&expansion);
}

/* Fills the leaves that are derivatives of this unknown. */
static void sample_unknown(arb_ptr table, const nodal_terms *c, slong unknown, const poly *f)
{
    slong count = c->grid->count;
    slong length = 0;
    for (slong i = 0; i < c->leaves.count; i++) {
        const expr *leaf = c->leaves.items[i];
        if (leaf->kind == EXPR_UNKNOWN && leaf->index == unknown)
            length = FLINT_MAX(length, leaf->derivative[0] + 1);
    }
    if (length == 0)
        return;
    arb_ptr values = _arb_vec_init(length * count);
    nodal_derivatives(values, length, f, c->grid);
    for (slong i = 0; i < c->leaves.count; i++) {
        const expr *leaf = c->leaves.items[i];
        if (leaf->kind == EXPR_UNKNOWN && leaf->index == unknown)
            _arb_vec_swap(table + i * count, values + leaf->derivative[0] * count, count);
    }
    _arb_vec_clear(values, length * count);
}

static void integrate(arb_t value, nodal_terms *c, const expr *integrand)
{
    arb_ptr values = _arb_vec_init(c->grid->count);
    nodal_terms_newest(values, c, integrand);
    for (slong j = nodal_terms_size(c, integrand); j < c->grid->count; j++)
        arb_set(values + j, values);
    c->has_infinite_integral |= !nodal_integral(value, values, c->grid) && c->length == 1;
    _arb_vec_clear(values, c->grid->count);
}

static void find_constant(scalar *value, nodal_terms *c, const expr *leaf, const poly *terms)
{
    workspace *w = c->space;
    if (leaf->kind == EXPR_INTEGRAL) {
        integrate(&value->ball, c, leaf->left);
    } else if (leaf->kind == EXPR_EIGENVALUE) {
        poly_get_constant(value, terms + w->problem->unknown_count + leaf->index, w->ring);
    } else {
        functional_step steps[2];
        functional_steps_of(steps, leaf);
        if (functional_apply(value, NULL, &w->functionals, steps, terms + leaf->index) != RING_OK)
            arb_indeterminate(&value->ball);
    }
}

void nodal_terms_append(nodal_terms *c, const poly *terms)
{
    arb_ptr table = _arb_vec_init(table_size(c));
    c->terms = (arb_ptr *)array_grow((void *)c->terms, c->length, sizeof(arb_ptr));
    c->terms[c->length++] = table;
    for (slong i = 0; i < c->space->problem->unknown_count; i++)
        sample_unknown(table, c, i, terms + i);
    scalar value;
    scalar_init(&value, c->space->ring);
    for (slong i = 0; i < c->leaves.count; i++) {
        if (c->leaves.items[i]->kind == EXPR_UNKNOWN)
            continue;
        find_constant(&value, c, c->leaves.items[i], terms);
        arb_swap(table + i * c->grid->count, &value.ball);
    }
    scalar_clear(&value, c->space->ring);
}

/* Turns expressions into the nodes of a graph. */
#include <stdlib.h>

#include "base/memory.h"
#include "basis/expand.h"
#include "series/graph_node.h"

typedef struct {
    graph *graph;
    const graph_inputs *inputs;
    bool can_stretch;
    node_list expressions;
    graph_node **compiled[2]; /* for each expression, with its variables plain and stretched */
    statement source;
} builder;

static graph_node *compile(builder *in, const expr *e, bool stretched);
static graph_node *function_node(builder *in, function_kind function, graph_node *a);

/* Building goes on after a failure, on nodes that are never evaluated. */
static void note_status(builder *in, ring_status status, const expr *culprit)
{
    if (status != RING_OK && in->graph->build_status == RING_OK) {
        in->graph->build_status = status;
        in->graph->failed = (statement){culprit, in->source.place};
    }
}

static graph_node *add_node(builder *in, node_kind kind, graph_node *a, graph_node *b)
{
    graph *g = in->graph;
    ring *r = g->space->ring;
    graph_node *node = array_new(1, sizeof *node);
    node->kind = kind;
    node->a = a;
    node->b = b;
    node->source = in->source;
    node->uses = (a != NULL ? a->uses : 0) | (b != NULL ? b->uses : 0);
    sequence_init(&node->terms);
    poly_init(&node->inner, r);
    poly_init(&node->fixed, r);
    scalar_init(&node->weight, r);
    g->nodes = array_grow(g->nodes, g->count, sizeof(graph_node *));
    g->nodes[g->count++] = node;
    return node;
}

/* Derivatives, powers and rates are shared, as they need not be expressions of their own. */
static graph_node *shared_node(builder *in, node_kind kind, graph_node *a, graph_node *b,
                               slong variable)
{
    for (slong i = in->graph->count - 1; i >= 0 && in->graph->nodes[i] != a; i--) {
        graph_node *node = in->graph->nodes[i];
        bool is_swapped = kind == NODE_PRODUCT && node->a == b && node->b == a;
        if (node->kind == kind && node->variable == variable &&
            ((node->a == a && node->b == b) || is_swapped))
            return node;
    }
    graph_node *node = add_node(in, kind, a, b);
    node->variable = variable;
    return node;
}

/* Takes over the value. */
static graph_node *known_node(builder *in, poly *value)
{
    graph_node *node = add_node(in, NODE_KNOWN, NULL, NULL);
    sequence_fit(&node->terms, 1, in->graph->space->ring);
    poly_swap(node->terms.terms, value);
    poly_clear(value, in->graph->space->ring);
    return node;
}

static graph_node *integer_node(builder *in, slong integer)
{
    workspace *w = in->graph->space;
    const expr *culprit;
    poly value;
    poly_init(&value, w->ring);
    basis_expand(&value, &culprit, expr_integer(w->pool, integer), &w->basis);
    return known_node(in, &value);
}

/* e or 1/e, if e is known. NULL if it has to be built up from its parts instead. */
static graph_node *try_known(builder *in, const expr *e, bool invert, bool stretched)
{
    if ((e->uses & USES_SOLUTION) || (stretched && (e->uses & USES_VARIABLE)))
        return NULL;
    workspace *w = in->graph->space;
    const expr *whole = invert ? expr_div(w->pool, expr_integer(w->pool, 1), e) : e;
    const expr *culprit;
    poly value;
    poly_init(&value, w->ring);
    ring_status status = basis_expand(&value, &culprit, whole, &w->basis);
    if (status == RING_OUTSIDE && in->can_stretch) {
        poly_clear(&value, w->ring);
        return NULL;
    }
    note_status(in, status, culprit);
    return known_node(in, &value);
}

static graph_node *input_node(builder *in, const sequence *input, unsigned uses)
{
    for (slong i = 0; i < in->graph->count; i++) {
        if (in->graph->nodes[i]->input == input)
            return in->graph->nodes[i];
    }
    graph_node *node = add_node(in, NODE_INPUT, NULL, NULL);
    node->input = input;
    node->uses = uses;
    return node;
}

static graph_node *unknown_node(builder *in, const expr *e)
{
    graph_node *node = input_node(in, in->inputs->unknowns + e->index, USES_UNKNOWN);
    if (e->kind == EXPR_POINT)
        return add_node(in, NODE_FUNCTIONAL, node, NULL);
    for (slong variable = 0; variable < 2; variable++) {
        for (slong d = 0; d < e->derivative[variable]; d++)
            node = shared_node(in, NODE_DERIVATIVE, node, NULL, variable);
    }
    return node;
}

/* The centre for y lies as far along its side as x0 does. */
static const expr *centre_of(workspace *w, slong variable)
{
    const expr *centre = w->problem->method.expand.expr;
    if (variable == 0)
        return centre;
    expr_pool *pool = w->pool;
    const problem_variable *x = w->problem->variables;
    const problem_variable *y = x + 1;
    const expr *share =
        expr_div(pool, expr_sub(pool, centre, x->low), expr_sub(pool, x->high, x->low));
    return expr_add(pool, y->low, expr_mul(pool, share, expr_sub(pool, y->high, y->low)));
}

static graph_node *stretched_node(builder *in, const expr *variable)
{
    workspace *w = in->graph->space;
    const expr *centre = centre_of(w, variable->index);
    const expr *culprit;
    graph_node *node = add_node(in, NODE_STRETCHED, NULL, NULL);
    sequence_fit(&node->terms, 1, w->ring);
    note_status(in, basis_expand(node->terms.terms, &culprit, centre, &w->basis), centre);
    const expr *distance = expr_sub(w->pool, variable, centre);
    note_status(in, basis_expand(&node->fixed, &culprit, distance, &w->basis), distance);
    return node;
}

static graph_node *product_node(builder *in, graph_node *a, graph_node *b)
{
    if (b->kind == NODE_KNOWN)
        return add_node(in, NODE_SCALED, a, b);
    if (a->kind == NODE_KNOWN)
        return add_node(in, NODE_SCALED, b, a);
    a->is_kept = b->is_kept = true;
    return shared_node(in, NODE_PRODUCT, a, b, 0);
}

static graph_node *quotient_node(builder *in, graph_node *a, graph_node *b)
{
    graph_node *node = shared_node(in, NODE_QUOTIENT, a, b, 0);
    node->is_kept = b->is_kept = true;
    return node;
}

static graph_node *integer_power_node(builder *in, graph_node *a, slong exponent)
{
    if (exponent <= 1)
        return exponent == 1 ? a : integer_node(in, 1);
    graph_node *root = integer_power_node(in, a, exponent / 2);
    graph_node *square = product_node(in, root, root);
    return exponent % 2 == 0 ? square : product_node(in, square, a);
}

static graph_node *flow_node(builder *in, function_kind function, graph_node *argument,
                             bool is_relative)
{
    graph_node *rate = shared_node(in, NODE_RATE, argument, NULL, 0);
    if (is_relative)
        rate = quotient_node(in, rate, argument);
    graph_node *node = add_node(in, NODE_FLOW, rate, NULL);
    node->argument = argument;
    node->function = function;
    scalar_set_ratio(&node->weight, function == FUNCTION_COS ? -1 : 1, 1, in->graph->space->ring);
    return node;
}

static graph_node *with_slope(graph_node *flow, graph_node *slope)
{
    flow->b = slope;
    flow->a->is_kept = slope->is_kept = true;
    return flow;
}

static graph_node *real_power_node(builder *in, graph_node *a, const expr *exponent)
{
    graph_node *node = flow_node(in, FUNCTION_COUNT, a, true);
    note_status(in, basis_constant(&node->weight, exponent, &in->graph->space->basis), exponent);
    return with_slope(node, node);
}

/* Two functions of which each is, but for its sign, the derivative of the other. */
static graph_node *twin_node(builder *in, function_kind function, function_kind twin, graph_node *a)
{
    graph_node *node = flow_node(in, function, a, false);
    return with_slope(node, with_slope(flow_node(in, twin, a, false), node));
}

/* 1 + a^2 or 1 - a^2 */
static graph_node *one_and_square(builder *in, node_kind kind, graph_node *a)
{
    graph_node *square = product_node(in, a, a);
    return add_node(in, kind, integer_node(in, 1), square);
}

/* The derivative of atan, asin, acos, erf or erfc at a. */
static graph_node *slope_node(builder *in, function_kind function, graph_node *a)
{
    expr_pool *pool = in->graph->space->pool;
    if (function == FUNCTION_ATAN) {
        graph_node *below = one_and_square(in, NODE_SUM, a);
        return quotient_node(in, integer_node(in, 1), below);
    }
    const expr *factor =
        expr_integer(pool, function == FUNCTION_ACOS || function == FUNCTION_ERFC ? -1 : 1);
    graph_node *node;
    if (function == FUNCTION_ASIN || function == FUNCTION_ACOS) {
        const expr *exponent = expr_div(pool, expr_integer(pool, -1), expr_integer(pool, 2));
        node = real_power_node(in, one_and_square(in, NODE_DIFFERENCE, a), exponent);
    } else {
        node = product_node(in, a, a);
        node = function_node(in, FUNCTION_EXP, product_node(in, node, integer_node(in, -1)));
        factor = expr_div(pool, expr_add(pool, factor, factor),
                          expr_function(pool, FUNCTION_SQRT, expr_pi(pool)));
    }
    return product_node(in, node, try_known(in, factor, false, false));
}

static graph_node *function_node(builder *in, function_kind function, graph_node *a)
{
    for (slong i = 0; i < in->graph->count; i++) {
        graph_node *node = in->graph->nodes[i];
        if (node->argument == a && node->function == function)
            return node;
    }
    expr_pool *pool = in->graph->space->pool;
    graph_node *node;
    switch (function) {
    case FUNCTION_EXP:
        node = flow_node(in, function, a, false);
        return with_slope(node, node);
    case FUNCTION_LOG:
        return flow_node(in, function, a, true);
    case FUNCTION_SQRT:
        return real_power_node(in, a, expr_div(pool, expr_integer(pool, 1), expr_integer(pool, 2)));
    case FUNCTION_SIN:
    case FUNCTION_COS:
        return twin_node(in, function, FUNCTION_SIN + FUNCTION_COS - function, a);
    case FUNCTION_SINH:
    case FUNCTION_COSH:
        return twin_node(in, function, FUNCTION_SINH + FUNCTION_COSH - function, a);
    case FUNCTION_TANH:
        node = flow_node(in, function, a, false);
        return with_slope(node, one_and_square(in, NODE_DIFFERENCE, node));
    case FUNCTION_ABS:
        return add_node(in, NODE_SCALED, a, add_node(in, NODE_SIGN, a, NULL));
    case FUNCTION_ATAN:
    case FUNCTION_ASIN:
    case FUNCTION_ACOS:
    case FUNCTION_ERF:
    case FUNCTION_ERFC:
    case FUNCTION_COUNT:
        break;
    }
    node = slope_node(in, function, a);
    return with_slope(flow_node(in, function, a, false), node);
}

static graph_node *compile_power(builder *in, const expr *e, bool stretched)
{
    slong exponent = 0;
    bool is_integer = expr_get_si(&exponent, e->right);
    if (is_integer && exponent >= 0)
        return integer_power_node(in, compile(in, e->left, stretched), exponent);

    graph_node *base = compile(in, e->left, in->can_stretch);
    if (exponent == -1)
        return quotient_node(in, integer_node(in, 1), base);
    if (!(e->right->uses & (USES_VARIABLE | USES_SOLUTION)))
        return real_power_node(in, base, e->right);
    graph_node *logarithm = function_node(in, FUNCTION_LOG, base);
    graph_node *power = compile(in, e->right, in->can_stretch);
    return function_node(in, FUNCTION_EXP, product_node(in, logarithm, power));
}

static graph_node *compile_binary(builder *in, const expr *e, bool stretched)
{
    graph_node *a = compile(in, e->left, stretched);
    if (e->kind == EXPR_DIV) {
        graph_node *inverse = try_known(in, e->right, true, stretched);
        return inverse != NULL ? product_node(in, a, inverse)
                               : quotient_node(in, a, compile(in, e->right, in->can_stretch));
    }
    graph_node *b = compile(in, e->right, stretched);
    if (e->kind == EXPR_MUL)
        return product_node(in, a, b);
    return add_node(in, e->kind == EXPR_ADD ? NODE_SUM : NODE_DIFFERENCE, a, b);
}

/* With `expand`, the variables are stretched inside whatever could leave the basis. */
static graph_node *compile_parts(builder *in, const expr *e, bool stretched)
{
    switch (e->kind) {
    case EXPR_VARIABLE:
        return stretched_node(in, e);
    case EXPR_UNKNOWN:
    case EXPR_POINT:
        return unknown_node(in, e);
    case EXPR_EIGENVALUE:
        return input_node(in, in->inputs->eigenvalues + e->index, USES_EIGENVALUE);
    case EXPR_INTEGRAL:
        return add_node(in, NODE_FUNCTIONAL, compile(in, e->left, false), NULL);
    case EXPR_NEG: {
        graph_node *a = compile(in, e->left, stretched);
        return product_node(in, a, integer_node(in, -1));
    }
    case EXPR_FUNCTION:
        return function_node(in, e->function, compile(in, e->left, in->can_stretch));
    case EXPR_POW:
        return compile_power(in, e, stretched);
    default:
        return compile_binary(in, e, stretched);
    }
}

static graph_node *compile(builder *in, const expr *e, bool stretched)
{
    stretched = stretched && (e->uses & USES_VARIABLE);
    graph_node **slot = in->compiled[stretched] + node_list_find(&in->expressions, e);
    if (*slot == NULL) {
        const expr *outer = in->source.expr;
        in->source.expr = e;
        *slot = try_known(in, e, false, stretched);
        if (*slot == NULL)
            *slot = compile_parts(in, e, stretched);
        in->source.expr = outer;
    }
    return *slot;
}

static void mark_history(graph *g)
{
    for (slong i = g->count - 1; i >= 0; i--) {
        graph_node *node = g->nodes[i];
        node->feeds_a_kept |= node->is_kept;
        if (node->a != NULL)
            node->a->feeds_a_kept |= node->feeds_a_kept;
        if (node->b != NULL)
            node->b->feeds_a_kept |= node->feeds_a_kept;
    }
}

graph *graph_new(const statement *roots, slong root_count, const graph_inputs *inputs, workspace *w)
{
    graph *g = array_new(1, sizeof *g);
    g->space = w;
    g->roots = array_new(root_count, sizeof(graph_node *));

    const expr **expressions = array_new(root_count, sizeof(const expr *));
    for (slong i = 0; i < root_count; i++)
        expressions[i] = roots[i].expr;
    builder in = {.graph = g,
                  .inputs = inputs,
                  .can_stretch = inputs->may_expand && w->problem->method.expand.expr != NULL,
                  .expressions = node_list_of(expressions, root_count, true)};
    for (int i = 0; i < 2; i++)
        in.compiled[i] = array_new(in.expressions.count, sizeof(graph_node *));
    for (slong i = 0; i < root_count; i++) {
        in.source = roots[i];
        g->roots[i] = compile(&in, roots[i].expr, false);
    }
    mark_history(g);

    flint_free(in.compiled[0]);
    flint_free(in.compiled[1]);
    flint_free(in.expressions.nodes);
    flint_free(expressions);
    return g;
}

void graph_free(graph *g)
{
    if (g == NULL)
        return;
    ring *r = g->space->ring;
    for (slong i = 0; i < g->count; i++) {
        graph_node *node = g->nodes[i];
        if (node->kind == NODE_INPUT) {
            node->terms.terms = NULL;
            node->terms.length = 0;
        }
        sequence_clear(&node->terms, r);
        poly_clear(&node->inner, r);
        poly_clear(&node->fixed, r);
        scalar_clear(&node->weight, r);
        flint_free(node);
    }
    flint_free(g->nodes);
    flint_free(g->roots);
    flint_free(g);
}

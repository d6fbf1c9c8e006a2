#include "proof/check/rectangle/bounds.h"

#include "base/memory.h"
#include "expr/expr_series.h"

void sample_grid_init(sample_grid *grid, const spline *omega, slong nodes, slong prec)
{
    grid->omega = omega;
    grid->prec = prec;
    gauss_rule_init(&grid->rule, nodes, prec);
    for (int axis = 0; axis < 2; axis++) {
        const partition *p = &omega->axes[axis];
        grid->counts[axis] = p->count * nodes;
        grid->points[axis] = partition_points(p, grid->rule.nodes, nodes, prec);
        grid->weights[axis] = partition_weights(p, grid->rule.weights, nodes, prec);
    }
    gauss_init_values(grid->values, omega->value, omega->order + 2, &grid->rule, prec);
}

void sample_grid_clear(sample_grid *grid)
{
    gauss_rule_clear(&grid->rule);
    for (int axis = 0; axis < 2; axis++) {
        _arb_vec_clear(grid->points[axis], grid->counts[axis]);
        _arb_vec_clear(grid->weights[axis], grid->counts[axis]);
    }
    arb_mat_clear(grid->values);
}

/* The nodes of the expressions, operands first, with their values at the present point. */
typedef struct {
    slong length;
    const expr **nodes;
    slong *left;
    slong *right;
    arb_ptr values;
} node_values;

static void node_values_init(node_values *t, const expr *const *expressions, slong count)
{
    t->nodes = expr_nodes(&t->length, expressions, count, false);
    t->left = array_new(t->length, sizeof *t->left);
    t->right = array_new(t->length, sizeof *t->right);
    t->values = _arb_vec_init(t->length);
    for (slong n = 0; n < t->length; n++) {
        const expr *e = t->nodes[n];
        t->left[n] = e->left != NULL ? expr_position(t->nodes, n, e->left) : n;
        t->right[n] = e->right != NULL ? expr_position(t->nodes, n, e->right) : t->left[n];
    }
}

static void node_values_clear(node_values *t)
{
    flint_free(t->nodes);
    flint_free(t->left);
    flint_free(t->right);
    _arb_vec_clear(t->values, t->length);
}

/* Moves to point (i, j) from the one before it, and leaves alone what has not changed. */
static bool node_values_advance(node_values *t, const sample_grid *grid, slong i, slong j)
{
    unsigned changed = USES_UNKNOWN | USES_Y | (j == 0 ? USES_X : 0);
    for (slong n = 0; n < t->length; n++) {
        const expr *e = t->nodes[n];
        arb_ptr value = t->values + n;
        if ((e->uses & changed) == 0 && i + j > 0)
            continue;
        if (e->kind == EXPR_VARIABLE)
            arb_set(value, grid->points[e->index] + (e->index == 0 ? i : j));
        else if (e->kind == EXPR_UNKNOWN)
            arb_set(value, arb_mat_entry(grid->values, i, j));
        else if (e->kind == EXPR_EIGENVALUE)
            arb_set(value, grid->omega->eigenvalue);
        else if (!expr_constant_step(value, e, t->values + t->left[n], t->values + t->right[n],
                                     grid->prec))
            return false;
    }
    return true;
}

bool samples_init(arb_mat_struct *samples, const expr *const *expressions, slong count,
                  const sample_grid *grid)
{
    node_values t;
    node_values_init(&t, expressions, count);
    for (slong k = 0; k < count; k++)
        arb_mat_init(samples + k, grid->counts[0], grid->counts[1]);
    bool defined = true;
    for (slong i = 0; defined && i < grid->counts[0]; i++)
        for (slong j = 0; defined && j < grid->counts[1]; j++) {
            defined = node_values_advance(&t, grid, i, j);
            for (slong k = 0; k < count; k++)
                arb_set(arb_mat_entry(samples + k, i, j),
                        t.values + expr_position(t.nodes, t.length, expressions[k]));
        }
    node_values_clear(&t);
    return defined;
}

void samples_clear(arb_mat_struct *samples, slong count)
{
    for (slong k = 0; k < count; k++)
        arb_mat_clear(samples + k);
}

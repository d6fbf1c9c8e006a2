#include "series/linearised.h"

#include <math.h>

#include "base/dense.h"
#include "numeric/scales.h"
#include "series/nodal_terms.h"
#include "spectral/coordinate_map.h"

/* A restart keeps the old J while each term is this much smaller than the one before, and than the
 * guess. A new J costs as much as some tens of terms, and would gain little. */
static const double fast_contraction_bits = 10;

/* The rows are each equation at each node, and then the conditions. The columns are the base
 * functions, by degree and within that by unknown, and then the eigenvalues. Pivoting picks as many
 * rows as there are columns, so a condition that the basis meets by itself needs no special case.
 */
struct linearised {
    workspace *space;
    const chebyshev_span *spans;
    slong root_count; /* the equations, and then the conditions */
    const expr **roots;
    scalar *controls;
    nodal_terms at;
    slong rows;
    slong columns;
    dense_matrix factors; /* its entries are NULL while there is none */
    double *sizes;        /* of the unknowns and eigenvalues, by which their columns are scaled */
    double length;        /* a power of two, near the natural length */
    double last_size;     /* log2 of the newest term, relative to those */
    bool is_slow;
};

static statement root_statement(const mddim_problem *problem, slong root)
{
    return root < problem->unknown_count
               ? problem->unknowns[root].equation
               : problem->conditions[root - problem->unknown_count].statement;
}

static slong function_count(const linearised *l)
{
    return l->space->problem->unknown_count + l->space->problem->eigenvalue_count;
}

mddim_status linearised_new(linearised **made, const chebyshev_span *spans, nodal_grid *grid,
                            workspace *w, mddim_context *ctx)
{
    const mddim_problem *problem = w->problem;
    slong unknowns = problem->unknown_count;
    linearised *l = *made = array_new(1, sizeof *l);
    *l = (linearised){.space = w,
                      .spans = spans,
                      .root_count = unknowns + problem->condition_count,
                      .rows = unknowns * grid->count + problem->condition_count,
                      .columns = unknowns * grid->count + problem->eigenvalue_count};
    l->roots = (const expr **)array_new(l->root_count, sizeof(const expr *));
    l->controls = scalars_new(l->root_count, w->ring);
    l->sizes = array_new(function_count(l), sizeof *l->sizes);
    mddim_status status = MDDIM_OK;
    for (slong i = 0; i < l->root_count; i++) {
        statement root = root_statement(problem, i);
        l->roots[i] = nodal_terms_form(w->pool, root.expr, problem);
        statement control = i < unknowns
                                ? problem->method.unknowns[i].c0
                                : (statement){problem->method.controls[i - unknowns], root.place};
        if (status == MDDIM_OK)
            status = i < unknowns ? workspace_c0(l->controls + i, w, control, ctx)
                                  : workspace_constant(l->controls + i, w, control, ctx);
    }
    nodal_terms_init(&l->at, l->roots, l->root_count, grid, w);
    return status;
}

static void forget_factors(linearised *l)
{
    dense_matrix_clear(&l->factors);
    l->factors = (dense_matrix){0};
}

void linearised_free(linearised *l)
{
    if (l == NULL)
        return;
    forget_factors(l);
    nodal_terms_clear(&l->at);
    flint_free(l->sizes);
    scalars_free(l->controls, l->root_count, l->space->ring);
    flint_free((void *)l->roots);
    flint_free(l);
}

/* The values of e at order 0, one for each node even if they are the same. The caller frees them.
 */
static double *approx_values(const linearised *l, const expr *e)
{
    slong size = nodal_terms_size(&l->at, e);
    arb_ptr balls = _arb_vec_init(size);
    double *values = array_new(l->at.grid->count, sizeof *values);
    nodal_terms_newest(balls, &l->at, e);
    for (slong j = 0; j < l->at.grid->count; j++)
        values[j] = approx_of_ball(balls + j % size);
    _arb_vec_clear(balls, size);
    return values;
}

/* Where the gradients of an expression go: that at node j, times weights[j], is added to the row at
 * first + j stride. */
typedef struct {
    double *first;
    slong stride;
    const double *weights; /* NULL for 1 */
    slong count;
} row_target;

/* The size of the weight of base function n, which for x^j is that of the unknown over length^j. */
static double column_size(const linearised *l, slong function, slong n)
{
    slong power = function < l->space->problem->unknown_count ? l->spans[function].growth - n : 0;
    return power > 0 ? l->sizes[function] / pow(l->length, (double)power) : l->sizes[function];
}

static void add_to_unknown(double *row, const linearised *l, slong unknown, const double *entries,
                           double weight)
{
    slong unknowns = l->space->problem->unknown_count;
    for (slong n = 0; n < l->at.grid->count; n++)
        row[n * unknowns + unknown] += weight * column_size(l, unknown, n) * entries[n];
}

static void add_gradients(row_target target, const linearised *l, const expr *e);

/* The gradient of an eigenvalue, a point value or an integral. The caller frees it. */
static double *constant_gradient(const linearised *l, const expr *leaf)
{
    nodal_grid *grid = l->at.grid;
    slong unknowns = l->space->problem->unknown_count;
    double *row = array_new(l->columns, sizeof *row);
    double *entries = array_new(grid->count, sizeof *entries);
    if (leaf->kind == EXPR_EIGENVALUE) {
        row[unknowns * grid->count + leaf->index] = l->sizes[unknowns + leaf->index];
    } else if (leaf->kind == EXPR_POINT) {
        span_approx_at_point(entries, l->spans[leaf->index], leaf->derivative[0], leaf->left,
                             grid->basis);
        add_to_unknown(row, l, leaf->index, entries, 1);
    } else {
        for (slong j = 0; j < grid->count; j++)
            entries[j] = approx_of_ball(nodal_weights(grid) + j);
        add_gradients((row_target){row, 0, entries, grid->count}, l, leaf->left);
    }
    flint_free(entries);
    return row;
}

static void add_leaf_gradients(row_target target, const linearised *l, const expr *leaf,
                               const double *slopes)
{
    nodal_grid *grid = l->at.grid;
    bool varies = leaf->kind == EXPR_UNKNOWN;
    slong derivative = leaf->derivative[0];
    double *entries = varies ? array_new((derivative + 1) * grid->count, sizeof *entries)
                             : constant_gradient(l, leaf);
    for (slong j = 0; j < target.count; j++) {
        double *row = target.first + j * target.stride;
        double weight = slopes[j] * (target.weights != NULL ? target.weights[j] : 1);
        if (varies) {
            span_approx_at_node(entries, l->spans[leaf->index], derivative + 1, j, grid);
            add_to_unknown(row, l, leaf->index, entries + derivative * grid->count, weight);
        }
        for (slong column = 0; column < l->columns && !varies; column++)
            row[column] += weight * entries[column];
    }
    flint_free(entries);
}

/* The chain rule: grad e is the sum over its leaves of (de/d leaf) grad leaf. */
static void add_gradients(row_target target, const linearised *l, const expr *e)
{
    node_list list = node_list_of(&e, 1, false);
    for (slong i = 0; i < list.count; i++) {
        const expr *leaf = list.nodes[i];
        if (!expr_is_leaf(leaf) || !(leaf->uses & USES_SOLUTION))
            continue;
        double *slopes = approx_values(l, expr_partial(l->space->pool, e, leaf));
        add_leaf_gradients(target, l, leaf, slopes);
        flint_free(slopes);
    }
    flint_free((void *)list.nodes);
}

static slong row_count(const linearised *l, slong root)
{
    return root < l->space->problem->unknown_count ? l->at.grid->count : 1;
}

static void set_sizes(linearised *l, const poly *guess)
{
    const mddim_problem *problem = l->space->problem;
    natural_scales scales;
    scales_init(&scales, problem);
    l->length = exp2(logb(scales_length(&scales)));
    for (slong i = 0, unknowns = problem->unknown_count; i < function_count(l); i++) {
        double size = chebyshev_approx_size(guess + i, l->length, l->space->ring);
        if (size == 0)
            size = i < unknowns ? scales_unknown(&scales, i, 0)
                                : scales_of(&scales, problem->eigenvalues[i - unknowns].node);
        l->sizes[i] = exp2(logb(size));
    }
    scales_clear(&scales);
}

static mddim_status factor(linearised *l, const poly *guess, mddim_context *ctx)
{
    const mddim_problem *problem = l->space->problem;
    set_sizes(l, guess);
    forget_factors(l);
    dense_matrix_init(&l->factors, l->rows, l->columns);
    for (slong i = 0, row = 0; i < l->root_count; row += row_count(l, i++))
        add_gradients((row_target){dense_row(&l->factors, row), l->columns, NULL, row_count(l, i)},
                      l, l->roots[i]);
    l->last_size = 0;
    if (l->rows >= l->columns && dense_eliminate(&l->factors, l->columns))
        return MDDIM_OK;
    forget_factors(l);
    return problem_fail(problem, problem->method.unknowns[0].base.place, ctx, MDDIM_BAD_INPUT,
                        "the equations have no inverse when they are linearised at the guess; "
                        "choose another guess");
}

static mddim_status explain_undefined(const linearised *l, slong root, slong node,
                                      mddim_context *ctx)
{
    const mddim_problem *problem = l->space->problem;
    place where = root_statement(problem, root).place;
    bool has_moved = l->factors.entries != NULL;
    mddim_status status = has_moved ? MDDIM_DIVERGES : MDDIM_BAD_INPUT;
    const char *what = has_moved ? "a partial sum" : "the guess";
    if (root >= problem->unknown_count)
        return problem_fail(problem, where, ctx, status, "this condition is undefined for %s",
                            what);
    return problem_fail(problem, where, ctx, status, "this equation is undefined for %s at %s = %g",
                        what, problem->variables[0].name, approx_of_ball(l->at.grid->x + node));
}

/* c0 delta and c_i C, with exact zeros for what is lost in rounding. */
static mddim_status right_side(arb_ptr right, const linearised *l, mddim_context *ctx)
{
    for (slong i = 0; i < l->root_count; right += row_count(l, i++)) {
        nodal_terms_newest(right, &l->at, l->roots[i]);
        for (slong j = 0; j < row_count(l, i); j++) {
            if (!arb_is_finite(right + j))
                return explain_undefined(l, i, j, ctx);
            if (arb_contains_zero(right + j))
                arb_zero(right + j);
            arb_mul(right + j, right + j, &l->controls[i].ball, FLINT_BITS);
        }
    }
    return MDDIM_OK;
}

/* Applies J to 2^-exponent times the right side, which keeps it within the range of doubles. The
 * caller frees the weights of the columns. */
static double *solve(slong *exponent, const linearised *l, arb_ptr right)
{
    double *weights = array_new(l->rows, sizeof *weights);
    mag_t size;
    mag_init(size);
    _arb_vec_get_mag(size, right, l->rows);
    *exponent = mag_is_zero(size) ? 0 : (slong)mag_get_d_log2_approx(size);
    mag_clear(size);
    for (slong row = 0; row < l->rows; row++) {
        arb_mul_2exp_si(right + row, right + row, -*exponent);
        weights[row] = approx_of_ball(right + row);
    }
    dense_lu_solve(&l->factors, weights);
    return weights;
}

static void combine(poly *terms, const linearised *l, const double *weights, slong exponent)
{
    slong unknowns = l->space->problem->unknown_count;
    slong count = l->at.grid->count;
    double *own = array_new(count, sizeof *own);
    for (slong i = 0; i < function_count(l); i++) {
        chebyshev_span span = i < unknowns ? l->spans[i] : (chebyshev_span){0, 1};
        const double *first = weights + (i < unknowns ? i : unknowns * (count - 1) + i);
        for (slong n = 0; n < span_size(span); n++)
            own[n] = first[n * unknowns] * column_size(l, i, n);
        span_combine(terms + i, span, own, exponent, l->space->ring);
    }
    flint_free(own);
}

static mddim_status apply_inverse(poly *terms, linearised *l, arb_ptr right, mddim_context *ctx)
{
    /* Sums this far beyond the guess do not come back, and would soon leave the range of doubles.
     */
    const double hopeless_bits = 200;
    slong exponent;
    double *weights = solve(&exponent, l, right);
    double total = 0;
    for (slong column = 0; column < l->columns; column++)
        total += fabs(weights[column]);
    double size = log2(total) + (double)exponent;
    l->is_slow = size > fmin(l->last_size, 0) - fast_contraction_bits &&
                 size > -(double)l->space->ring->prec / 2;
    l->last_size = size;
    bool is_sane = size < hopeless_bits;
    for (slong i = 0; i < function_count(l); i++)
        poly_zero(terms + i, l->space->ring);
    if (is_sane && size > -(double)l->space->ring->prec)
        combine(terms, l, weights, exponent);
    flint_free(weights);
    return is_sane ? MDDIM_OK
                   : context_fail(ctx, MDDIM_DIVERGES,
                                  "the series diverges from this guess. Try \"guess: numerical\", "
                                  "\"restart: 1\" or a c0 nearer zero");
}

mddim_status linearised_term(poly *terms, linearised *l, const poly *before, slong k,
                             mddim_context *ctx)
{
    if (k == 1)
        nodal_terms_reset(&l->at);
    if (l->at.length < k)
        nodal_terms_append(&l->at, before);
    arb_ptr right = _arb_vec_init(l->rows);
    mddim_status status = right_side(right, l, ctx);
    if (status == MDDIM_OK && k == 1 && (l->factors.entries == NULL || l->is_slow))
        status = factor(l, before, ctx);
    if (status == MDDIM_OK)
        status = apply_inverse(terms, l, right, ctx);
    for (slong i = 0; i < function_count(l) && k > 1; i++) {
        poly_add(terms + i, terms + i, before + i, l->space->ring);
        poly_round(terms + i, l->space->ring);
    }
    _arb_vec_clear(right, l->rows);
    return status;
}

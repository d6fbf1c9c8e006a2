#include "proof/search/rectangle/rectangle.h"

#include <math.h>

#include "base/memory.h"
#include "expr/expr.h"

static double *doubles(slong count)
{
    return array_new(count, sizeof(double));
}

/* Row j: K of the function that is 1 at node j and 0 at the others, in Legendre coefficients. */
static void init_cardinal_images(arb_mat_t images, const partition *p, const gauss_rule *rule,
                                 slong prec)
{
    slong order = rule->count, size = p->count * order;
    arb_mat_t cardinals;
    arb_mat_init(cardinals, size, size);
    for (slong j = 0; j < size; j++)
        for (slong k = 0; k < order; k++)
            arb_set(arb_mat_entry(cardinals, j, j - j % order + k),
                    arb_mat_entry(rule->analysis, k, j % order));
    partition_init_integrated(images, cardinals, p, prec);
    arb_mat_clear(cardinals);
}

static void fill_green_matrix(double *green, const double *root_weights, const partition *p,
                              const gauss_rule *rule, slong prec)
{
    slong order = rule->count, size = p->count * order;
    arb_mat_t images, table;
    arb_t value;
    init_cardinal_images(images, p, rule, prec);
    arb_mat_init(table, order, order + 2);
    gauss_table(table, rule->nodes, prec);
    arb_init(value);
    for (slong j = 0; j < size; j++)
        for (slong i = 0; i < size; i++) {
            arb_dot(value, NULL, 0, arb_mat_entry(table, i % order, 0), 1,
                    arb_mat_entry(images, j, i / order * (order + 2)), 1, order + 2, prec);
            green[j * size + i] = approx_of_ball(value) * root_weights[i] / root_weights[j];
        }
    arb_mat_clear(images);
    arb_mat_clear(table);
    arb_clear(value);
}

static void axis_init(spline_solver_axis *axis, const partition *p, const gauss_rule *rule,
                      slong prec)
{
    slong size = p->count * rule->count;
    *axis = (spline_solver_axis){
        size,         doubles(size), doubles(size), doubles(size * size), doubles(size * size),
        doubles(size)};
    arb_ptr points = partition_points(p, rule->nodes, rule->count, prec);
    arb_ptr weights = partition_weights(p, rule->weights, rule->count, prec);
    double *centre = doubles(size); /* (K f)(0) is the integral of (1 - s) f */
    for (slong i = 0; i < size; i++) {
        axis->root_weights[i] = sqrt(approx_of_ball(weights + i));
        centre[i] = axis->root_weights[i] * (1 - approx_of_ball(points + i));
    }
    fill_green_matrix(axis->to_modes, axis->root_weights, p, rule, prec);
    dense_positive_eigenvectors(axis->to_modes, axis->eigenvalues, size);
    dense_multiply(axis->at_centre, axis->to_modes, centre, size, size, 1);
    for (slong i = 0; i < size; i++)
        for (slong j = 0; j < size; j++)
            axis->to_nodes[i * size + j] = axis->to_modes[j * size + i];
    flint_free(centre);
    _arb_vec_clear(points, size);
    _arb_vec_clear(weights, size);
}

static void axis_clear(spline_solver_axis *axis)
{
    flint_free(axis->root_weights);
    flint_free(axis->eigenvalues);
    flint_free(axis->to_modes);
    flint_free(axis->to_nodes);
    flint_free(axis->at_centre);
}

void spline_solver_init(spline_solver *c, const spline *shape, double stretch)
{
    c->stretch = stretch;
    gauss_rule_init(&c->rule, shape->order, shape->prec);
    axis_init(&c->axes[0], &shape->axes[0], &c->rule, shape->prec);
    if (partition_equal(&shape->axes[0], &shape->axes[1]))
        c->axes[1] = c->axes[0];
    else
        axis_init(&c->axes[1], &shape->axes[1], &c->rule, shape->prec);
}

void spline_solver_clear(spline_solver *c)
{
    gauss_rule_clear(&c->rule);
    if (c->axes[1].to_modes != c->axes[0].to_modes)
        axis_clear(&c->axes[1]);
    axis_clear(&c->axes[0]);
}

static slong node_count(const spline_solver *c)
{
    return c->axes[0].size * c->axes[1].size;
}

static double root_weight(const spline_solver *c, slong node)
{
    slong columns = c->axes[1].size;
    return c->axes[0].root_weights[node / columns] * c->axes[1].root_weights[node % columns];
}

/* A new array of the values, with room for one more entry. */
static double *read_values(const spline_solver *c, const arb_mat_t values, bool weighted)
{
    slong columns = c->axes[1].size;
    double *out = doubles(node_count(c) + 1);
    for (slong n = 0; n < node_count(c); n++)
        out[n] = approx_of_ball(arb_mat_entry(values, n / columns, n % columns)) *
                 (weighted ? root_weight(c, n) : 1);
    return out;
}

static void change_basis(double *x, const spline_solver *c, bool to_modes)
{
    const spline_solver_axis *s = &c->axes[0], *t = &c->axes[1];
    double *half = doubles(node_count(c));
    dense_multiply(half, x, to_modes ? t->to_nodes : t->to_modes, s->size, t->size, t->size);
    dense_multiply(x, to_modes ? s->to_modes : s->to_nodes, half, s->size, s->size, t->size);
    flint_free(half);
}

static double *read_modes(const spline_solver *c, const arb_mat_t values)
{
    double *modes = read_values(c, values, true);
    change_basis(modes, c, true);
    return modes;
}

/* What one mode of W gives to the same mode of omega, and to that of -Laplace omega. */
static double value_factor(const spline_solver *c, slong mode)
{
    slong columns = c->axes[1].size;
    return c->axes[0].eigenvalues[mode / columns] * c->axes[1].eigenvalues[mode % columns];
}

static double laplacian_factor(const spline_solver *c, slong mode)
{
    slong columns = c->axes[1].size;
    return c->axes[0].eigenvalues[mode / columns] / c->stretch +
           c->axes[1].eigenvalues[mode % columns] * c->stretch;
}

/* Adds these modes to W, and overwrites them. */
static void add_modes(spline *omega, const spline_solver *c, double *modes)
{
    slong columns = c->axes[1].size;
    change_basis(modes, c, false);
    arb_mat_t values, coefficients;
    arb_mat_init(values, c->axes[0].size, columns);
    for (slong n = 0; n < node_count(c); n++)
        arb_set_d(arb_mat_entry(values, n / columns, n % columns), modes[n] / root_weight(c, n));
    gauss_init_mapped(coefficients, values, c->rule.analysis, omega->prec);
    arb_mat_add(omega->fourth, omega->fourth, coefficients, omega->prec);
    spline_update(omega);
    arb_mat_clear(values);
    arb_mat_clear(coefficients);
}

double spline_solver_norm(const spline_solver *c, const arb_mat_t values)
{
    double *x = read_values(c, values, true);
    double norm = sqrt(dense_inner(x, x, node_count(c)));
    flint_free(x);
    return norm;
}

void spline_solver_fit(spline *omega, const spline_solver *c, const arb_mat_t values)
{
    double *modes = read_modes(c, values);
    for (slong n = 0; n < node_count(c); n++)
        modes[n] /= value_factor(c, n);
    arb_mat_zero(omega->fourth);
    add_modes(omega, c, modes);
    flint_free(modes);
}

/* The system in the modes of z = -Laplace e, and then mu. Its border has norm 1, or 0 if lambda is
 * fixed. */
typedef struct {
    const spline_solver *c;
    double *green; /* z -> e */
    double *potential;
    double *column;
    double *row;
    double corner;
} bordered;

static void apply_bordered(double *out, const double *in, const void *data)
{
    const bordered *b = data;
    slong count = node_count(b->c);
    for (slong n = 0; n < count; n++)
        out[n] = b->green[n] * in[n];
    change_basis(out, b->c, false);
    for (slong n = 0; n < count; n++)
        out[n] *= b->potential[n];
    change_basis(out, b->c, true);
    for (slong n = 0; n < count; n++)
        out[n] = in[n] - out[n] - b->column[n] * in[count];
    out[count] = dense_inner(b->row, in, count) + b->corner * in[count];
}

/* Scales x to norm 1, or to zero if it is not wanted, and gives the factor. */
static double normalise(double *x, slong count, bool wanted)
{
    double norm = sqrt(dense_inner(x, x, count));
    double factor = wanted && norm > 0 ? 1 / norm : 0;
    for (slong n = 0; n < count; n++)
        x[n] *= factor;
    return factor;
}

double spline_solver_correct(spline *omega, const spline_solver *c,
                             const spline_solver_system *system, double tolerance)
{
    slong count = node_count(c), columns = c->axes[1].size;
    bordered b = {.c = c,
                  .green = doubles(count),
                  .potential = read_values(c, system->potential, false),
                  .column = read_modes(c, system->forcing),
                  .row = doubles(count),
                  .corner = system->is_lambda_fixed};
    for (slong n = 0; n < count; n++) {
        b.green[n] = value_factor(c, n) / laplacian_factor(c, n);
        b.row[n] = c->axes[0].at_centre[n / columns] * c->axes[1].at_centre[n % columns] /
                   laplacian_factor(c, n);
    }
    double eigenvalue_unit = normalise(b.column, count, !system->is_lambda_fixed);
    double *z = read_modes(c, system->residual);
    z[count] = system->defect * normalise(b.row, count, !system->is_lambda_fixed);

    double squares = NAN;
    if (iterative_solve(z, count + 1, apply_bordered, &b, tolerance)) {
        squares = 0;
        for (slong n = 0; n < count; n++) {
            squares += pow(b.green[n] * z[n], 2);
            z[n] /= laplacian_factor(c, n);
        }
        arb_t change;
        arb_init(change);
        arb_set_d(change, z[count] * eigenvalue_unit);
        arb_add(omega->eigenvalue, omega->eigenvalue, change, omega->prec);
        arb_clear(change);
        add_modes(omega, c, z);
    }
    flint_free(z);
    flint_free(b.green);
    flint_free(b.potential);
    flint_free(b.column);
    flint_free(b.row);
    return sqrt(squares);
}

/* Small corrections that make a first guess consistent. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/start.h"

enum {
    MOST_STEPS = 40
};

/* The residual of q' = g at q = 0 is -g. Integrals may be nested, with the inner ones first. */
static void integrate(piecewise *s, discrete_system *c, double *residual, slong function)
{
    slong series = piecewise_series(s, function), state = s->model->functions[function].state;
    for (slong cell = 0; cell < s->cells; cell++)
        memset(s->values + cell * s->block + series, 0, s->degree * sizeof(double));
    discrete_residual(residual, c);
    s->values[state] = 0;
    for (slong cell = 0; cell < s->cells; cell++) {
        double *block = s->values + cell * s->block, *rows = residual + cell * s->block + series;
        for (slong node = 0; node < s->degree; node++)
            rows[node] = isfinite(rows[node]) ? -rows[node] : 0;
        legendre_interpolate(block + series, &c->table, rows);
        block[s->block + state] = block[state] + piecewise_width(s, cell) * block[series];
    }
}

void fit_complete(piecewise *s)
{
    const model *m = s->model;
    piecewise_set_points(s);
    if (m->function_count == m->problem->unknown_count)
        return;
    discrete_system c;
    discrete_init(&c, s, false);
    double *residual = array_new(s->length, sizeof(double));
    for (slong i = m->problem->unknown_count; i < m->function_count; i++) {
        integrate(s, &c, residual, i);
        piecewise_set_points(s);
    }
    flint_free(residual);
    discrete_clear(&c);
}

typedef struct {
    const piecewise *piecewise;
    slong function;
    slong power;
} monomial;

/* ((x - origin)/length)^power, at the function's natural size. */
static double monomial_at(slong function, slong derivative, double x, const void *data)
{
    const monomial *p = data;
    if (function != p->function || derivative > p->power)
        return 0;
    double length = p->piecewise->mesh[p->piecewise->cells] - p->piecewise->mesh[0];
    double value = pow((x - p->piecewise->model->origin) / length, (double)(p->power - derivative));
    for (slong j = 0; j < derivative; j++)
        value *= (double)(p->power - j) / length;
    return value * p->piecewise->model->functions[function].size;
}

/* The changes that may be made to a spline, in the order of preference. */
typedef struct {
    double *vectors;
    slong count;
} directions;

static double *add_direction(directions *d, const piecewise *s)
{
    d->vectors = array_grow(d->vectors, d->count, s->length * sizeof(double));
    return memset(d->vectors + d->count++ * s->length, 0, s->length * sizeof(double));
}

static void list_directions(directions *d, const piecewise *s, const piecewise *shape,
                            const bool *is_fixed)
{
    const model *m = s->model;
    slong unknowns = m->problem->unknown_count;
    if (shape != NULL)
        memcpy(add_direction(d, s), shape->values, s->length * sizeof(double));
    piecewise term = piecewise_zero(m, s->mesh, s->cells, s->degree);
    for (slong power = 0; power <= m->highest_order + m->parameter + 2; power++) {
        for (slong i = 0; i < unknowns; i++) {
            if ((is_fixed != NULL && is_fixed[i]) ||
                power > m->functions[i].order + m->parameter + 2)
                continue;
            piecewise_fill(&term, monomial_at, &(monomial){s, i, power});
            memcpy(add_direction(d, s), term.values, s->length * sizeof(double));
        }
    }
    piecewise_clear(&term);
    for (slong i = 0; i < m->parameter; i++)
        if (is_fixed == NULL || !is_fixed[unknowns + i])
            add_direction(d, s)[s->length - m->constant_count + i] = m->constant_sizes[i];
}

/* The conditions, each in a unit of its own, so that they can be compared. */
typedef struct {
    double *values;
    double *weights; /* the reciprocals of the units; 0 for a condition that nothing changes */
    double *slots;
} misfits;

/* Gives the sum of their squares. */
static double evaluate_conditions(const misfits *c, const piecewise *s)
{
    const formulas *f = &s->model->conditions;
    memcpy(c->slots, piecewise_constants(s), f->input_count * sizeof(double));
    formulas_values(c->slots, f, 0);
    for (slong i = 0; i < f->count; i++)
        c->values[i] = c->weights[i] * c->slots[f->value_slots[i]];
    return dense_inner(c->values, c->values, f->count);
}

/* Row k is the derivative of the conditions along direction k, with a difference for integrals. */
static void differentiate(dense_matrix *slopes, double *slots, const piecewise *s,
                          const directions *d)
{
    const model *m = s->model;
    memcpy(slots, piecewise_constants(s), m->constant_count * sizeof(double));
    formulas_derivatives(slots, &m->conditions, 0);
    double size = 0;
    for (slong i = 0; i < m->constant_count; i++)
        size = fmax(size, fabs(piecewise_constants(s)[i]) / m->constant_sizes[i]);
    double step = size > 0 ? 1e-5 * size : 1e-5;
    piecewise linear = piecewise_copy(s), moved = piecewise_copy(s);
    memset(slopes->entries, 0, slopes->rows * slopes->columns * sizeof(double));
    for (slong k = 0; k < d->count; k++) {
        memcpy(linear.values, d->vectors + k * s->length, s->length * sizeof(double));
        piecewise_set_points(&linear);
        for (slong i = 0; m->function_count > m->problem->unknown_count && i < s->length; i++)
            moved.values[i] = s->values[i] + step * linear.values[i];
        if (m->function_count > m->problem->unknown_count)
            fit_complete(&moved);
        for (slong i = 0, at = m->parameter + 1; i < m->point_count; i++, at++)
            if (m->points[i].function >= m->problem->unknown_count)
                piecewise_constants(&linear)[at] =
                    (piecewise_constants(&moved)[at] - piecewise_constants(s)[at]) / step;
        for (slong i = 0; i < m->conditions.slope_count; i++) {
            const formula_slope *slope = m->conditions.slopes + i;
            double term = slots[slope->slot] * piecewise_constants(&linear)[slope->input];
            dense_row(slopes, k)[slope->row] += isfinite(term) ? term : 0;
        }
    }
    piecewise_clear(&linear);
    piecewise_clear(&moved);
}

/* Divides each column by its largest entry, which is the unit of its condition. */
static void equilibrate(double *weights, dense_matrix *slopes)
{
    for (slong j = 0; j < slopes->columns; j++) {
        double largest = 0;
        for (slong k = 0; k < slopes->rows; k++)
            largest = fmax(largest, fabs(dense_row(slopes, k)[j]));
        for (slong k = 0; k < slopes->rows && largest > 0; k++)
            dense_row(slopes, k)[j] /= largest;
        weights[j] = largest > 0 ? 1 / largest : 0;
    }
}

/* Finds multiples of the rows that sum to -values, using only rows that are independent of those
 * before them. Row k is eliminated from the later ones at its largest entry. */
static void combine_rows(double *multiples, dense_matrix *slopes, double *values)
{
    slong n = slopes->columns, rows = slopes->rows;
    for (slong k = 0; k < rows; k++) {
        const double *row = dense_row(slopes, k);
        slong pivot = 0;
        for (slong j = 0; j < n; j++)
            pivot = fabs(row[j]) > fabs(row[pivot]) ? j : pivot;
        slopes->pivots[k] = n > 0 && fabs(row[pivot]) > 1e-4 ? (int)pivot : -1;
        multiples[k] = 0;
        for (slong later = k + 1; slopes->pivots[k] >= 0 && later <= rows; later++) {
            double *other = later < rows ? dense_row(slopes, later) : values;
            double weight = other[pivot] / row[pivot];
            for (slong j = 0; j < n; j++)
                other[j] -= weight * row[j];
            multiples[rows + later * rows + k] = weight;
        }
    }
    for (slong k = rows - 1; k >= 0; k--) {
        for (slong later = k + 1; slopes->pivots[k] >= 0 && later <= rows; later++)
            multiples[k] -=
                multiples[rows + later * rows + k] * (later < rows ? multiples[later] : 1);
    }
}

/* Halves the step until the conditions are met better; false if they never are. */
static bool descend(piecewise *s, double *misfit, const misfits *c, const directions *d,
                    const double *multiples)
{
    piecewise trial = piecewise_copy(s);
    bool ok = false;
    for (int halving = 0; !ok && halving < 30; halving++) {
        memcpy(trial.values, s->values, s->length * sizeof(double));
        for (slong k = 0; k < d->count; k++) {
            double multiple = ldexp(multiples[k], -halving);
            for (slong i = 0; multiple != 0 && i < s->length; i++)
                trial.values[i] += multiple * d->vectors[k * s->length + i];
        }
        fit_complete(&trial);
        double next = evaluate_conditions(c, &trial);
        ok = next < *misfit;
        *misfit = ok ? next : *misfit;
    }
    if (ok)
        memcpy(s->values, trial.values, s->length * sizeof(double));
    piecewise_clear(&trial);
    return ok;
}

void fit_conditions(piecewise *s, const piecewise *shape, const bool *is_fixed)
{
    const formulas *conditions = &s->model->conditions;
    directions d = {0};
    list_directions(&d, s, shape, is_fixed);
    dense_matrix slopes;
    dense_matrix_init(&slopes, d.count, conditions->count);
    double *values = array_new(2 * conditions->count, sizeof(double));
    misfits c = {values, values + conditions->count, formulas_slots(conditions)};
    double *multiples = array_new(d.count * (d.count + 2), sizeof(double));
    fit_complete(s);
    for (int step = 0; step < MOST_STEPS; step++) {
        differentiate(&slopes, c.slots, s, &d);
        equilibrate(c.weights, &slopes);
        double before = evaluate_conditions(&c, s), misfit = before;
        if (!(before > 0))
            break;
        combine_rows(multiples, &slopes, values);
        if (!descend(s, &misfit, &c, &d, multiples) || misfit < 1e-12 * before ||
            misfit > 0.99 * before)
            break;
    }
    flint_free(multiples);
    flint_free(values);
    flint_free(c.slots);
    flint_free(d.vectors);
    dense_matrix_clear(&slopes);
}

/* The Gauss-Newton step for one eigenvalue, and the mean square of the residual. */
static double eigenvalue_step(double *square, discrete_system *c, slong eigenvalue)
{
    const piecewise *s = c->piecewise;
    const model *m = s->model;
    double along = 0, slope_square = 0;
    double *residual = array_new(s->length, sizeof(double));
    discrete_residual(residual, c);
    *square = 0;
    for (slong cell = 0; cell < s->cells; cell++) {
        piecewise_jets(c->jets, s, &c->table, s->values, cell, s->degree);
        for (slong node = 0; node < s->degree; node++) {
            double weight = piecewise_width(s, cell) * c->table.weights[node];
            discrete_evaluate(c, cell, node, true);
            for (slong k = 0; k < m->equations.slope_count; k++) {
                const formula_slope *slope = m->equations.slopes + k;
                if (slope->input != m->jet_count + eigenvalue)
                    continue;
                double r = residual[cell * s->block + piecewise_series(s, slope->row) + node];
                *square += weight * r * r;
                along += weight * r * c->slots[slope->slot];
                slope_square += weight * c->slots[slope->slot] * c->slots[slope->slot];
            }
        }
    }
    flint_free(residual);
    return -along / slope_square;
}

void fit_eigenvalues(piecewise *s, const bool *is_fixed)
{
    const model *m = s->model;
    if (m->parameter == 0)
        return;
    discrete_system c;
    discrete_init(&c, s, false);
    for (slong i = 0; i < m->parameter; i++) {
        if (is_fixed != NULL && is_fixed[m->problem->unknown_count + i])
            continue;
        double *value = piecewise_constants(s) + i, square = 0, next_square = 0;
        double step = eigenvalue_step(&square, &c, i);
        for (int k = 0; k < MOST_STEPS && isfinite(step) && fabs(step) > 1e-3 * fabs(*value); k++) {
            double before = *value;
            *value += step;
            double next = eigenvalue_step(&next_square, &c, i);
            bool is_better = next_square < square;
            *value = is_better ? *value : before;
            square = is_better ? next_square : square;
            step = is_better ? next : step / 4;
        }
    }
    discrete_clear(&c);
    fit_complete(s);
}

#include "ring/cauchy/plan.h"

#include <math.h>

#include "base/limits.h"
#include "ring/cauchy/transform.h"
#include "ring/poly.h"

enum {
    /* A grid serves until the order has grown by at most this factor. Transforming again then
     * costs little, and so does a series that stops well short of its planned order. */
    HORIZON_RATIO = 3,
    LEAST_HORIZON = 12,
    LONG_PRODUCT_COST = 18 /* in multiplications, for each coefficient of the result */
};

static lattice lattice_of_sum(const sequence *a, const sequence *b, slong k)
{
    lattice l = {0};
    for (slong j = 1; j <= (a == b ? k / 2 : k - 1); j++) {
        lattice product = lattice_product(&a->terms[j].lattice, &b->terms[k - j].lattice);
        l = lattice_sum(&l, &product);
    }
    return l;
}

static lattice lattice_of_terms(const sequence *s, slong k)
{
    lattice l = {0};
    for (slong j = 1; j < k; j++)
        l = lattice_sum(&l, &s->terms[j].lattice);
    return l;
}

static double direct_cost(const sequence *a, const sequence *b, slong k, slong prec)
{
    double limbs = (double)prec / FLINT_BITS;
    double multiplication = 60 + 4 * limbs * sqrt(limbs);
    double count = 0;
    for (slong j = 1; j <= (a == b ? k / 2 : k - 1); j++) {
        const lattice *first = &a->terms[j].lattice;
        const lattice *second = &b->terms[k - j].lattice;
        if (FLINT_MIN(first->size, second->size) <= FEW_COEFFICIENTS)
            count += (double)first->size * (double)second->size;
        else
            count += (double)lattice_product(first, second).size * LONG_PRODUCT_COST;
    }
    return count * multiplication;
}

/* The first axis that is nearly the longest, so that the choice holds from order to order. */
static int axis_for_tiles(const lattice *l)
{
    slong longest = 1;
    for (int axis = 0; axis < POLY_AXES; axis++)
        longest = FLINT_MAX(longest, l->length[axis]);
    int axis = 0;
    while (axis + 1 < POLY_AXES && 5 * l->length[axis] < 2 * longest)
        axis++;
    return axis;
}

static slong remainder_of(slong exponent, slong step)
{
    return exponent - step * floor_divide(exponent, step);
}

bool sum_plan_init(sum_plan *plan, const sequence *a, const sequence *b, slong k, slong prec)
{
    *plan = (sum_plan){.a = a, .b = b, .k = k, .direct_cost = direct_cost(a, b, k, prec)};
    lattice sum = lattice_of_sum(a, b, k);
    if (sum.size == 0)
        return false;
    /* All the terms of a factor have the same exponents modulo the steps of this lattice. */
    lattice all_a = lattice_of_terms(a, k);
    lattice all_b = a == b ? all_a : lattice_of_terms(b, k);
    lattice all = lattice_product(&all_a, &all_b);
    for (int axis = 0; axis < POLY_AXES; axis++)
        plan->indexing.step[axis] = FLINT_MAX(all.step[axis], 1);

    lattice shifted = sum;
    for (int axis = 0; axis < POLY_AXES; axis++)
        shifted.low[axis] -= remainder_of(all_a.low[axis], plan->indexing.step[axis]) +
                             remainder_of(all_b.low[axis], plan->indexing.step[axis]);
    lattice indices = indices_of(&plan->indexing, &shifted);
    plan->exponents = plan->indices = lattice_dense(&indices);
    for (int axis = 0; axis < POLY_AXES; axis++) {
        plan->exponents.low[axis] = sum.low[axis];
        plan->exponents.step[axis] *= plan->indexing.step[axis];
    }
    plan->indexing.axis = axis_for_tiles(&plan->indices);
    return plan->indices.size <= LIMIT_TERM_LENGTH;
}

double sum_plan_cost(const sum_plan *plan, slong group_count)
{
    double k = (double)plan->k;
    double groups = (double)group_count;
    double per_point = 1500 + groups * (1000 + 7 * k + 80 * groups);
    return 10000 * groups + 600 * k + (double)plan->indices.size * per_point;
}

lattice sum_plan_forecast(const sum_plan *plan, slong order)
{
    lattice grid = grid_for(&plan->indices);
    slong gap = plan->k / 4 * 2; /* even, since the sums of odd orders may all be zero */
    lattice earlier = lattice_of_sum(plan->a, plan->b, plan->k - gap);
    for (int axis = 0; axis < POLY_AXES && gap > 0; axis++) {
        slong span = earlier.step[axis] * (earlier.length[axis] - 1) / plan->indexing.step[axis];
        slong growth = FLINT_MAX(grid.length[axis] - 1 - span, 0);
        slong length = grid.length[axis] + (growth * (order - plan->k) + gap - 1) / gap;
        grid.length[axis] = FLINT_MIN(length, LIMIT_TERM_LENGTH);
    }
    return lattice_box(grid.low, grid.length);
}

slong sum_plan_horizon(const sum_plan *plan, slong planned_order)
{
    slong least = plan->k + FLINT_MAX(plan->k / 4, LEAST_HORIZON);
    if (planned_order < plan->k)
        return least + plan->k / 4;
    slong horizon = planned_order;
    while (horizon / HORIZON_RATIO >= least)
        horizon /= HORIZON_RATIO;
    return FLINT_MIN(horizon, HORIZON_RATIO * least);
}

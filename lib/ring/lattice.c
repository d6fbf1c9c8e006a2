#include "ring/poly.h"

static slong saturated_product(slong a, slong b)
{
    slong product;
    return __builtin_mul_overflow(a, b, &product) ? WORD_MAX : product;
}

static slong common_step(slong a, slong b)
{
    return a == b || a == 1 ? a : (slong)n_gcd((ulong)a, (ulong)b);
}

static slong highest(const lattice *l, int axis)
{
    return l->low[axis] + l->step[axis] * (l->length[axis] - 1);
}

static void set_axis(lattice *l, int axis, slong low, slong high, slong step)
{
    l->low[axis] = low;
    l->step[axis] = step;
    l->length[axis] = step > 1 ? (high - low) / step + 1 : high - low + 1;
}

static void count_points(lattice *l)
{
    l->size = 1;
    for (int axis = 0; axis < POLY_AXES; axis++)
        l->size = saturated_product(l->size, l->length[axis]);
}

lattice lattice_of_monomial(const monomial *m)
{
    lattice l = {.size = 1};
    for (int axis = 0; axis < POLY_AXES; axis++)
        set_axis(&l, axis, m->power[axis], m->power[axis], 0);
    return l;
}

lattice lattice_box(const slong *low, const slong *length)
{
    lattice l;
    for (int axis = 0; axis < POLY_AXES; axis++)
        set_axis(&l, axis, low[axis], low[axis] + length[axis] - 1, length[axis] > 1);
    count_points(&l);
    return l;
}

lattice lattice_dense(const lattice *l)
{
    slong length[POLY_AXES];
    for (int axis = 0; axis < POLY_AXES; axis++)
        length[axis] = highest(l, axis) - l->low[axis] + 1;
    return lattice_box(l->low, length);
}

lattice lattice_sum(const lattice *a, const lattice *b)
{
    if (a->size == 0 || b->size == 0)
        return a->size == 0 ? *b : *a;
    lattice l;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        slong step = common_step(a->step[axis], b->step[axis]);
        set_axis(&l, axis, FLINT_MIN(a->low[axis], b->low[axis]),
                 FLINT_MAX(highest(a, axis), highest(b, axis)),
                 common_step(step, FLINT_ABS(a->low[axis] - b->low[axis])));
    }
    count_points(&l);
    return l;
}

lattice lattice_product(const lattice *a, const lattice *b)
{
    lattice l = {0};
    if (a->size == 0 || b->size == 0)
        return l;
    for (int axis = 0; axis < POLY_AXES; axis++)
        set_axis(&l, axis, a->low[axis] + b->low[axis], highest(a, axis) + highest(b, axis),
                 common_step(a->step[axis], b->step[axis]));
    count_points(&l);
    return l;
}

void lattice_include(lattice *l, const monomial *m)
{
    if (l->size == 0) {
        *l = lattice_of_monomial(m);
        return;
    }
    for (int axis = 0; axis < POLY_AXES; axis++) {
        slong power = m->power[axis];
        if (power != l->low[axis])
            set_axis(l, axis, FLINT_MIN(l->low[axis], power), FLINT_MAX(highest(l, axis), power),
                     common_step(l->step[axis], FLINT_ABS(power - l->low[axis])));
    }
    count_points(l);
}

monomial lattice_monomial(const lattice *l, slong position)
{
    monomial m;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        m.power[axis] = l->low[axis];
        if (l->length[axis] > 1) {
            m.power[axis] += l->step[axis] * (position % l->length[axis]);
            position /= l->length[axis];
        }
    }
    return m;
}

void lattice_advance(const lattice *l, monomial *m)
{
    for (int axis = 0; axis < POLY_AXES; axis++) {
        if (m->power[axis] < highest(l, axis)) {
            m->power[axis] += l->step[axis];
            return;
        }
        m->power[axis] = l->low[axis];
    }
}

slong lattice_position(const lattice *l, const monomial *m)
{
    if (l->size == 0)
        return -1;
    slong position = 0;
    for (int axis = POLY_AXES - 1; axis >= 0; axis--) {
        slong index = m->power[axis] - l->low[axis];
        if (l->step[axis] > 1) {
            if (index % l->step[axis] != 0)
                return -1;
            index /= l->step[axis];
        }
        if (index < 0 || index >= l->length[axis])
            return -1;
        position = position * l->length[axis] + index;
    }
    return position;
}

slong lattice_offset(const lattice *inner, const lattice *outer)
{
    monomial first = lattice_monomial(inner, 0);
    return lattice_position(outer, &first);
}

void lattice_embed(slong *positions, const lattice *inner, const lattice *outer, slong first)
{
    if (inner->size == 0)
        return;
    slong filled = 1;
    slong stride = 1;
    positions[0] = first;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        if (inner->length[axis] > 1) {
            slong jump = stride * (inner->step[axis] / outer->step[axis]);
            for (slong i = filled; i < filled * inner->length[axis]; i++)
                positions[i] = positions[i - filled] + jump;
            filled *= inner->length[axis];
        }
        stride *= outer->length[axis];
    }
}

bool lattice_embeds_in_order(const lattice *inner, const lattice *outer)
{
    slong inner_stride = 1;
    slong outer_stride = 1;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        if (inner->length[axis] > 1 &&
            (inner->step[axis] != outer->step[axis] || inner_stride != outer_stride))
            return false;
        inner_stride *= inner->length[axis];
        outer_stride *= outer->length[axis];
    }
    return true;
}

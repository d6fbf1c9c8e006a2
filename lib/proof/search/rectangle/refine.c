#include "proof/search/rectangle/rectangle.h"

/* Keeps the breaks distinct in double precision. */
static const double NARROWEST = 0x1p-44;

bool partition_equal(const partition *a, const partition *b)
{
    bool equal = a->count == b->count;
    for (slong i = 0; equal && i < a->count; i++)
        equal = a->breaks[i] == b->breaks[i];
    return equal;
}

bool partition_cut(partition *p, slong i, double fraction)
{
    double width = p->breaks[i + 1] - p->breaks[i];
    if (p->count == PARTITION_MAX || width < NARROWEST)
        return false;
    for (slong k = ++p->count; k > i + 1; k--)
        p->breaks[k] = p->breaks[k - 1];
    p->breaks[i + 1] = p->breaks[i] + width * fraction;
    return true;
}

void spline_set(spline *s, const spline *other)
{
    s->order = other->order;
    s->prec = other->prec;
    spline_assign_matrix(s->fourth, other->fourth);
    arb_set(s->eigenvalue, other->eigenvalue);
    spline_assign_matrix(s->value, other->value);
    for (int axis = 0; axis < 2; axis++) {
        s->axes[axis] = other->axes[axis];
        spline_assign_matrix(s->minus_second[axis], other->minus_second[axis]);
    }
}

/* K 1 = (1 - s^2) / 2. */
void spline_add_bump(spline *s, const arb_t height)
{
    for (slong i = 0; i < s->axes[0].count; i++)
        for (slong j = 0; j < s->axes[1].count; j++)
            arb_addmul_ui(arb_mat_entry(s->fourth, i * s->order, j * s->order), height, 4, s->prec);
    spline_update(s);
}

/* Re-expands each row on the intervals of `fine`, and transposes. */
static void refine_rows(arb_mat_t m, const partition *coarse, const partition *fine,
                        const gauss_rule *rule, slong prec)
{
    slong from = arb_mat_ncols(m) / coarse->count, to = rule->count;
    arb_ptr points = partition_points(fine, rule->nodes, to, prec);
    arb_mat_t out, table, map;
    arb_mat_init(out, fine->count * to, arb_mat_nrows(m));
    arb_mat_init(table, to, from);
    arb_mat_init(map, to, from);
    for (slong i = 0, parent = 0; i < fine->count; i++) {
        parent += fine->breaks[i] >= coarse->breaks[parent + 1];
        partition_localise(points + i * to, points + i * to, to, coarse, parent, prec);
        gauss_table(table, points + i * to, prec);
        arb_mat_mul(map, rule->analysis, table, prec);
        for (slong k = 0; k < to; k++)
            for (slong r = 0; r < arb_mat_nrows(m); r++)
                arb_dot(arb_mat_entry(out, i * to + k, r), NULL, 0, arb_mat_entry(map, k, 0), 1,
                        arb_mat_entry(m, r, parent * from), 1, from, prec);
    }
    arb_mat_swap(m, out);
    arb_mat_clear(out);
    arb_mat_clear(table);
    arb_mat_clear(map);
    _arb_vec_clear(points, fine->count * to);
}

void spline_refine(spline *s, const partition axes[2], slong order)
{
    gauss_rule rule;
    gauss_rule_init(&rule, order, s->prec);
    for (int axis = 1; axis >= 0; axis--) {
        refine_rows(s->fourth, &s->axes[axis], &axes[axis], &rule, s->prec);
        s->axes[axis] = axes[axis];
    }
    s->order = order;
    gauss_rule_clear(&rule);
    spline_update(s);
}

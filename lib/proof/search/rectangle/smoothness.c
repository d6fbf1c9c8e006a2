#include "proof/search/rectangle/rectangle.h"

#include <math.h>

enum {
    PREC = 64,
    MAX_DEPTH = 24,
    MAX_BOXES = 4000
};

typedef struct {
    double centre[2];
    double half;
    const spline *omega; /* or NULL */
} box;

static void box_range(arb_t range, const box *b, slong axis)
{
    arb_set_d(range, b->centre[axis]);
    mag_set_d(arb_radref(range), b->half);
}

/* Without a spline, w is 0 and lambda a number that no equation is likely to single out. */
static void leaf_on_box(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    (void)length;
    const box *b = data;
    if (leaf->kind == EXPR_VARIABLE) {
        box_range(series, b, leaf->index);
    } else if (leaf->kind == EXPR_EIGENVALUE && b->omega == NULL) {
        arb_const_euler(series, prec);
    } else if (leaf->kind == EXPR_EIGENVALUE) {
        arb_set(series, b->omega->eigenvalue);
    } else if (b->omega != NULL) {
        arb_ptr ranges = _arb_vec_init(2);
        box_range(ranges, b, 0);
        box_range(ranges + 1, b, 1);
        spline_evaluate(series, b->omega, ranges, ranges + 1);
        _arb_vec_clear(ranges, 2);
    }
}

static bool is_analytic(const expr *h, box b)
{
    arb_t value;
    arb_init(value);
    expr_series(value, h, leaf_on_box, &b, 1, PREC);
    bool analytic = arb_is_finite(value);
    arb_clear(value);
    return analytic;
}

/* Bisects, depth first, down to a tiny box on which h is not analytic. */
bool smoothness_search(double where[2], const expr *h, const spline *omega)
{
    box stack[3 * MAX_DEPTH + 1] = {{{0.5, 0.5}, 0.5, omega}};
    for (int size = 1, visited = 0; size > 0 && visited < MAX_BOXES; visited++) {
        box b = stack[--size];
        if (is_analytic(h, b))
            continue;
        if (b.half < ldexp(1, -MAX_DEPTH)) {
            where[0] = b.centre[0];
            where[1] = b.centre[1];
            return true;
        }
        double half = b.half / 2;
        for (int k = 0; k < 4; k++)
            stack[size++] = (box){
                {b.centre[0] + (k < 2 ? half : -half), b.centre[1] + (k % 2 == 0 ? half : -half)},
                half,
                omega};
    }
    return false;
}

static bool is_coefficient(const expr *e)
{
    return e != NULL && !expr_is_leaf(e) && e->uses != 0 && (e->uses & USES_SOLUTION) == 0;
}

/* Looks at the parts of h that hold only s and t. */
static bool search_coefficients(double where[2], expr_pool *pool, const expr *h)
{
    if ((h->uses & USES_SOLUTION) == 0)
        return smoothness_search(where, h, NULL);
    slong count = 0;
    const expr **nodes = expr_nodes(&count, &h, 1, false);
    bool found = false;
    for (slong i = 0; i < count && !found; i++) {
        const expr *e = nodes[i];
        if ((e->uses & USES_SOLUTION) == 0 || expr_is_leaf(e))
            continue;
        const expr *right = e->right;
        if (e->kind == EXPR_DIV && (right->uses & USES_SOLUTION) == 0)
            right = expr_div(pool, expr_integer(pool, 1), right);
        found = (is_coefficient(e->left) && smoothness_search(where, e->left, NULL)) ||
                (is_coefficient(right) && smoothness_search(where, right, NULL));
    }
    flint_free(nodes);
    return found;
}

static mddim_status check_coefficients(const elliptic *e, const expr *h, const char *what,
                                       place where, mddim_context *ctx)
{
    double point[2];
    if (!search_coefficients(point, e->pool, h))
        return MDDIM_OK;
    return problem_fail(
        e->problem, where, ctx, MDDIM_NOT_PROVED,
        "the proof needs %s to be smooth on the whole rectangle, and could not show "
        "that near %s = %.4g, %s = %.4g",
        what, e->variables[0]->name, elliptic_user_coordinate(e, 0, point[0]),
        e->variables[1]->name, elliptic_user_coordinate(e, 1, point[1]));
}

mddim_status smoothness_check_data(const elliptic *e, mddim_context *ctx)
{
    mddim_status status =
        check_coefficients(e, e->boundary, "the boundary data", e->boundary_place, ctx);
    if (status != MDDIM_OK)
        return status;
    return check_coefficients(e, e->reaction, "the equation",
                              e->problem->unknowns[0].equation.place, ctx);
}

bool smoothness_fails_on_boundary(const expr *h)
{
    return !is_analytic(h, (box){{1, 0}, 0, NULL}) || !is_analytic(h, (box){{0, 1}, 0, NULL}) ||
           !is_analytic(h, (box){{1, 1}, 0, NULL});
}

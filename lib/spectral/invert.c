/* The inverse of a map. */
#include <math.h>

#include "spectral/coordinate_map.h"

enum {
    MOST_STEPS = 2200 /* bisection can cross the whole range of doubles */
};

static double inside(double low, double high)
{
    if (isfinite(low) && isfinite(high))
        return low / 2 + high / 2;
    if (isfinite(high))
        return high - fmax(1, fabs(high));
    return isfinite(low) ? low + fmax(1, fabs(low)) : 0;
}

/* Newton's method from x, with bisection whenever it would leave the bracket. */
static double approx_invert(const expr *map, const arb_t s, double x, double low, double high)
{
    const double tolerance = 1e-6; /* the next error is about its square */
    slong prec = FLINT_BITS + FLINT_BITS;
    arb_ptr work = _arb_vec_init(3);
    for (slong step = 0; step < MOST_STEPS; step++) {
        if (!(x > low && x < high))
            x = inside(low, high);
        arb_set_d(work + 2, x);
        taylor_of_expr(work, map, work + 2, 2, prec);
        arb_sub(work, work, s, prec);
        double excess = approx_of_ball(work);
        *(excess > 0 ? &high : &low) = x;
        x -= excess / approx_of_ball(work + 1);
        if (!(fabs(excess) > tolerance * (1 - fabs(approx_of_ball(s)))))
            break;
    }
    _arb_vec_clear(work, 3);
    return x;
}

/* Newton's method at full precision. A step from the midpoint, with the slope on a box, that stays
 * in the box proves that it holds a root. */
static bool enclose_root(arb_t x, const expr *map, const arb_t s, slong prec)
{
    arb_ptr work = _arb_vec_init(4);
    arb_ptr excess = work + 2;
    arb_ptr box = work + 3;
    bool is_proved = false;
    for (slong step = 0; step < 2 * (slong)FLINT_BIT_COUNT(prec) && !is_proved; step++) {
        arb_get_mid_arb(x, x);
        taylor_of_expr(work, map, x, 2, prec);
        arb_sub(excess, work, s, prec);
        arb_div(work, excess, work + 1, prec);
        if (arf_cmpabs_2exp_si(arb_midref(excess), -prec / 2 - FLINT_BITS / 4) < 0 ||
            arb_contains_zero(excess)) {
            arb_mul_2exp_si(work, work, 1);
            arb_get_mag(arb_radref(box), work);
            arf_set(arb_midref(box), arb_midref(x));
            taylor_of_expr(work, map, box, 2, prec);
            arb_div(work, excess, work + 1, prec);
            arb_sub(excess, x, work, 2 * prec);
            is_proved = arb_is_positive(work + 1) && arb_contains(box, excess);
        }
        arb_sub(x, x, work, prec);
    }
    _arb_vec_clear(work, 4);
    return is_proved;
}

/* x = (t s - q)/(p - r s) */
static void invert_moebius(arb_ptr x, const coordinate_map *map, const chebyshev_points *points)
{
    slong prec = points->prec;
    arb_ptr m = _arb_vec_init(5);
    arb_ptr below = m + 4;
    for (int i = 0; i < 4; i++)
        expr_constant(m + i, map->moebius[i], prec);
    for (slong j = 0; j < points->count; j++) {
        arb_srcptr s = chebyshev_point(points, j);
        arb_neg(x + j, m + 1);
        arb_addmul(x + j, m + 3, s, prec);
        arb_set(below, m);
        arb_submul(below, m + 2, s, prec);
        arb_div(x + j, x + j, below, prec);
    }
    _arb_vec_clear(m, 5);
}

bool map_invert(arb_ptr x, const coordinate_map *map, const chebyshev_points *points)
{
    double ends[2] = {-INFINITY, INFINITY};
    for (int end = 0; end < 2; end++) {
        if (!point_is_infinite(map->ends[end]))
            ends[end] = approx_of_constant(map->ends[end]);
    }
    if (map->moebius[0] != NULL)
        invert_moebius(x, map, points);
    double before = NAN;
    for (slong j = 0; j < points->count; j++) {
        arb_srcptr s = chebyshev_point(points, j);
        if (map->moebius[0] == NULL) {
            arb_set_d(x + j, approx_invert(map->s, s, 2 * ends[1] - before, ends[0], ends[1]));
            if (!enclose_root(x + j, map->s, s, points->prec))
                return false;
        }
        before = ends[1];
        ends[1] = approx_of_ball(x + j);
        if (!(ends[1] >= ends[0] && ends[1] <= before))
            return false;
    }
    return true;
}

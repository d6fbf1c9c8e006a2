/* From an interpolant to a formula with few terms and short decimals. Its error is only sampled. */
#include <math.h>

#include "base/memory.h"
#include "export/formula/formula.h"
#include "proof/certify.h"

enum {
    SAMPLES_A_TERM = 8,  /* they miss the peak of a Chebyshev sum by at most 2% */
    SPARE_PLACES = 2,    /* decimals beyond the tolerance's own that are cheaper than a term */
    PLACES_AN_ORDER = 2, /* more of them for each derivative, which magnifies their rounding */
    FIRST_TRY = 3,       /* terms below the search's estimate */
    MOST_TRIES = 24,
    LIMIT_DISTANCE_BITS = 60 /* beyond the scale of the map */
};

/* The largest |p - g^(d)| at the samples, in tolerances. */
static double sampled_error(const short_formula *g, const mapped_interpolant *p,
                            const fit_target *target)
{
    short_formula derived;
    short_formula_derive(&derived, g);
    slong length = FLINT_MAX(derived.length, p->length);
    double *gaps = array_new(length, sizeof *gaps);
    arb_t gap;
    arb_init(gap);
    for (slong k = 0; k < length; k++) {
        arb_zero(gap);
        if (k < derived.length)
            arb_set_fmpq(gap, derived.c + k, target->prec);
        if (k < p->length)
            arb_sub(gap, gap, p->c + k, target->prec);
        gaps[k] = in_tolerances(gap, target);
    }
    double largest = 0;
    for (slong j = 0; j <= SAMPLES_A_TERM * length; j++) {
        double s = cos(acos(-1) * (double)j / (double)(SAMPLES_A_TERM * length));
        double b1 = 0;
        double b2 = 0;
        for (slong k = length - 1; k >= 0; k--) { /* Clenshaw's rule */
            double b0 = gaps[k] + (k > 0 ? 2 * s : s) * b1 - b2;
            b2 = b1;
            b1 = b0;
        }
        largest = isfinite(b1) ? fmax(largest, fabs(b1)) : INFINITY;
    }
    arb_clear(gap);
    flint_free(gaps);
    short_formula_clear(&derived);
    return largest;
}

static void round_to_places(fmpq_t result, const arb_t x, slong places, slong prec)
{
    fmpq_t unit;
    arb_t units;
    fmpq_init(unit);
    arb_init(units);
    fmpq_set_si(unit, 10, 1);
    fmpq_pow_si(unit, unit, -places);
    arb_set_fmpq(units, unit, prec);
    arb_div(units, x, units, prec);
    fmpq_zero(result);
    if (arb_is_finite(units))
        arf_get_fmpz(fmpq_numref(result), arb_midref(units), ARF_RND_NEAR);
    fmpq_mul(result, result, unit);
    fmpq_clear(unit);
    arb_clear(units);
}

/* The decimal place whose unit is just above the tolerance. */
static slong coarsest_place(const fit_target *target)
{
    return (slong)floor(-log10(mag_get_d(target->tolerance)));
}

/* Each derivative divides a coefficient by the scale of the map, and so moves its decimal point. */
static slong scale_exponent(const short_formula *g)
{
    return g->map.scale / SCALES_A_DECADE;
}

/* Keeps the largest coefficients of p. The least of them come last in a sum that converges. */
static void keep_largest(arb_ptr c, slong count, const mapped_interpolant *p)
{
    for (slong k = 0; k < p->length; k++) {
        slong larger = 0;
        for (slong j = 0; j < p->length; j++)
            larger += arf_cmpabs(arb_midref(p->c + j), arb_midref(p->c + k)) > 0;
        if (larger < count)
            arb_set(c + k, p->c + k);
    }
}

/* The c_1..c_count for which the derivative of g is nearest to p, in the least squares of their
 * Chebyshev coefficients. g holds just its growth. */
static void fit_derivative(arb_ptr c, slong count, const short_formula *g,
                           const mapped_interpolant *p, slong prec)
{
    slong rows = count + 1 + g->degree;
    arb_ptr columns = _arb_vec_init((count + 1) * rows);
    for (slong j = 0; j <= count; j++) { /* the last column is p, less the growth */
        short_formula unit;
        short_formula derived;
        short_formula_init(&unit, &g->map, g->degree, count + 1);
        if (j < count)
            fmpq_one(unit.c + j + 1);
        else
            fmpq_neg(unit.growth + g->degree, g->growth + g->degree);
        short_formula_derive(&derived, &unit);
        for (slong k = 0; k < rows; k++) {
            arb_ptr entry = columns + j * rows + k;
            arb_set_fmpq(entry, derived.c + k, prec);
            if (j == count && k < p->length)
                arb_add(entry, entry, p->c + k, prec);
        }
        short_formula_clear(&derived);
        short_formula_clear(&unit);
    }
    arb_mat_t normal, right;
    arb_mat_init(normal, count, count);
    arb_mat_init(right, count, 1);
    for (slong i = 0; i < count; i++)
        for (slong j = 0; j <= count; j++)
            arb_approx_dot(j < count ? arb_mat_entry(normal, i, j) : arb_mat_entry(right, i, 0),
                           NULL, 0, columns + i * rows, 1, columns + j * rows, 1, rows, prec);
    if (arb_mat_approx_solve(right, normal, right, prec))
        for (slong j = 0; j < count; j++)
            arb_get_mid_arb(c + j + 1, arb_mat_entry(right, j, 0));
    arb_mat_clear(normal);
    arb_mat_clear(right);
    _arb_vec_clear(columns, (count + 1) * rows);
}

/* The Taylor coefficient u^(order)(x)/order! of the true solution; 0 if it is not known. */
static void true_coefficient(arb_t value, slong order, const arb_t x, const fit_target *target)
{
    if (!certificate_evaluate(value, target->certificate, target->unknown, order, x))
        arb_zero(value);
    for (slong i = 2; i <= order; i++)
        arb_div_si(value, value, i, target->prec);
}

/* The leading power of the growth comes from the limit of the derivative. */
static void fit_limit(short_formula *g, const fit_target *target)
{
    arb_ptr x = _arb_vec_init(2);
    arb_set_d(x, ldexp(pow(10, (double)g->map.scale / SCALES_A_DECADE), LIMIT_DISTANCE_BITS));
    true_coefficient(x + 1, g->degree, x, target);
    round_to_places(g->growth + g->degree, x + 1, coarsest_place(target) + SPARE_PLACES,
                    target->prec);
    _arb_vec_clear(x, 2);
}

/* The lower powers make the formula agree with the solution at the origin of its map. */
static void fit_constants(short_formula *g, slong places, const fit_target *target)
{
    expr_pool *pool = expr_pool_new(NULL);
    ball_function f;
    short_formula_enclose(&f, g, pool, target->prec);
    arb_ptr series = _arb_vec_init(g->degree + 2);
    arb_ptr origin = series + g->degree;
    arb_ptr value = origin + 1;
    expr_constant(origin, catalogue_map_origin(pool, &g->map), target->prec);
    ball_function_taylor(series, &f, origin, NULL, g->degree);
    for (slong j = 0; j < g->degree; j++) {
        true_coefficient(value, j, origin, target);
        arb_sub(value, value, series + j, target->prec);
        round_to_places(j == 0 ? g->c : g->growth + j, value, places + j * scale_exponent(g),
                        target->prec);
    }
    _arb_vec_clear(series, g->degree + 2);
    ball_function_clear(&f);
    expr_pool_free(pool);
}

/* Rounds c into g, at the first place that meets the goal. */
static bool round_formula(short_formula *g, arb_srcptr c, const mapped_interpolant *p,
                          const fit_target *target, double goal)
{
    slong first = coarsest_place(target) - g->degree * scale_exponent(g);
    for (slong places = first; places <= first + SPARE_PLACES + PLACES_AN_ORDER * g->degree;
         places++) {
        for (slong k = 0; k < g->length; k++)
            round_to_places(g->c + k, c + k, places, target->prec);
        if (sampled_error(g, p, target) <= goal) {
            if (g->degree > 0)
                fit_constants(g, places, target);
            return true;
        }
    }
    return false;
}

mddim_status short_formula_fit(short_formula *g, const mapped_interpolant *p,
                               const fit_target *target, double goal, mddim_context *ctx)
{
    short_formula_init(g, &p->map, target->derivative, p->length);
    if (g->degree > 0)
        fit_limit(g, target);
    slong first = FLINT_MAX((slong)p->terms - FIRST_TRY, 0);
    mddim_status status = MDDIM_NOT_PROVED;
    for (slong count = first; count < FLINT_MIN(first + MOST_TRIES, p->length); count++) {
        arb_ptr c = _arb_vec_init(p->length);
        if (g->degree == 0)
            keep_largest(c, count, p);
        else if (count > 0)
            fit_derivative(c, count, g, p, 2 * target->prec); /* squaring costs half the bits */
        bool is_met = round_formula(g, c, p, target, goal);
        _arb_vec_clear(c, p->length);
        if (is_met)
            return MDDIM_OK;
        if (context_progress(ctx, "rounding a formula", count - first, 0) != MDDIM_OK) {
            status = MDDIM_CANCELLED;
            break;
        }
    }
    short_formula_clear(g);
    return status;
}

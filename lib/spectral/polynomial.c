/* The bounds here are proved under "Enclosures of sums" in docs/theory/bases.md. */
#include "spectral/chebyshev.h"

#include <math.h>
#include <stdbool.h>

enum {
    MOST_ELLIPSES = 40,
    FEW_DERIVATIVES = 8, /* which magnify rounding errors only moderately */
    /* Differentiation cancels about 3 bits an order away from the ends. */
    GUARD_BITS = 32,
    GUARD_BITS_AN_ORDER = 3
};

/* T_(a+b) = 2 T_a T_b - T_(a-b), with a and b the two halves of n. */
void chebyshev_values(arb_ptr values, const arb_t s, slong count, slong prec)
{
    for (slong n = 0; n < count; n++) {
        if (n == 0) {
            arb_one(values);
        } else if (n == 1) {
            arb_set(values + 1, s);
        } else {
            arb_mul(values + n, values + n / 2, values + (n + 1) / 2, prec);
            arb_mul_2exp_si(values + n, values + n, 1);
            arb_sub(values + n, values + n, values + n % 2, prec);
        }
    }
}

/* Puts the coefficients of P' from c[1] on: d_(n-1) = d_(n+1) + 2 n c_n, and d_0 is then halved. */
static void differentiate(arb_ptr c, slong count, slong prec)
{
    for (slong n = count - 1; n > 0; n--) {
        arb_mul_ui(c + n, c + n, 2 * n, prec);
        if (n + 2 < count)
            arb_add(c + n, c + n, c + n + 2, prec);
    }
    if (count > 1)
        arb_mul_2exp_si(c + 1, c + 1, -1);
}

arb_ptr chebyshev_derivatives(arb_srcptr c, slong count, slong length, slong prec)
{
    arb_ptr rows = _arb_vec_init(length * count);
    _arb_vec_set(rows, c, count);
    for (slong k = 1; k < FLINT_MIN(length, count); k++) {
        arb_ptr row = rows + k * count;
        _arb_vec_set(row, row - count, count - k + 1);
        differentiate(row, count - k + 1, prec);
        for (slong n = 0; n < count - k; n++)
            arb_div_ui(row + n, row + n + 1, k, prec);
        arb_zero(row + count - k);
    }
    return rows;
}

/* For each of some ellipses with foci -1 and 1, a bound on |P| inside it, and its least distance
 * from the points of a real ball. */
typedef struct {
    slong count;
    mag_struct sizes[MOST_ELLIPSES];
    mag_struct distances[MOST_ELLIPSES];
} ellipses;

/* The sum of |c_n| rho^n. */
static void bound_on_ellipse(mag_t size, mag_srcptr c, slong count, const mag_t rho)
{
    mag_zero(size);
    for (slong n = count - 1; n >= 0; n--) {
        mag_mul(size, size, rho);
        mag_add(size, size, c + n);
    }
}

/* With half-axes a and b, the distance from |s| <= reach is b sqrt(1 - reach^2) at least, and is
 * a - reach if a reach >= 1. */
static void distance_to_ellipse(mag_t distance, const mag_t rho, const arb_t reach)
{
    slong prec = FLINT_BITS;
    arb_ptr a = _arb_vec_init(3);
    arb_ptr b = a + 1;
    arb_ptr other = a + 2;
    arf_set_mag(arb_midref(b), rho);
    arb_inv(other, b, prec);
    arb_add(a, b, other, prec);
    arb_mul_2exp_si(a, a, -1);
    arb_sub(b, b, a, prec);
    arb_mul(other, a, reach, prec);
    arb_sub_ui(other, other, 1, prec);
    if (arb_is_nonnegative(other)) {
        arb_sub(other, a, reach, prec);
    } else {
        arb_one(other);
        arb_submul(other, reach, reach, prec);
        arb_sqrtpos(other, other, prec);
        arb_mul(other, other, b, prec);
    }
    arb_get_mag_lower_nonnegative(distance, other);
    _arb_vec_clear(a, 3);
}

static void ellipses_init(ellipses *e, arb_srcptr c, slong count, const arb_t s)
{
    mag_ptr sizes = _mag_vec_init(count + 1);
    mag_ptr rho = sizes + count;
    arb_t reach;
    arb_init(reach);
    arb_get_abs_ubound_arf(arb_midref(reach), s, FLINT_BITS);
    for (slong n = 0; n < count; n++)
        arb_get_mag(sizes + n, c + n);
    e->count = FLINT_MIN((slong)FLINT_BIT_COUNT(count) + 6, MOST_ELLIPSES);
    for (slong i = 0; i < e->count; i++) {
        mag_init(e->sizes + i);
        mag_init(e->distances + i);
        mag_set_d(rho, 1 + ldexp(1, (int)i) / (double)count);
        bound_on_ellipse(e->sizes + i, sizes, count, rho);
        distance_to_ellipse(e->distances + i, rho, reach);
    }
    arb_clear(reach);
    _mag_vec_clear(sizes, count + 1);
}

static void ellipses_clear(ellipses *e)
{
    for (slong i = 0; i < e->count; i++) {
        mag_clear(e->sizes + i);
        mag_clear(e->distances + i);
    }
}

/* Cauchy's estimate: |P^(k)/k!| <= size/distance^k. */
static void bound_coefficient(mag_t bound, const ellipses *e, slong k)
{
    mag_t estimate;
    mag_init(estimate);
    mag_inf(bound);
    for (slong i = 0; i < e->count; i++) {
        if (mag_is_zero(e->distances + i))
            continue;
        mag_pow_ui_lower(estimate, e->distances + i, k);
        mag_div(estimate, e->sizes + i, estimate);
        mag_min(bound, bound, estimate);
    }
    mag_clear(estimate);
}

/* Whether more terms would do little for a coefficient with this error so far: the rest is smaller,
 * or the error has passed Cauchy's estimate of the coefficient itself. */
static bool is_settled(const mag_t error, const mag_t weight, const mag_t next, const ellipses *e,
                       slong k)
{
    mag_t size;
    mag_init(size);
    mag_mul(size, weight, next);
    bool settled = mag_cmp(size, error) <= 0;
    if (!settled) {
        bound_coefficient(size, e, k);
        settled = mag_cmp(size, error) <= 0;
    }
    mag_clear(size);
    return settled;
}

/* With p_j the coefficients at the midpoint and r the radius, coefficient k is within
 *     the sum of C(j, k) |p_j| r^(j-k) over k < j < K,  plus  C(K, k) r^(K-k) max |P^(K)/K!|
 * of p_k. K grows until the last term is the smaller. Destroys c. */
static void taylor_on_ball(arb_ptr series, arb_ptr c, slong count, const arb_t s, slong length,
                           slong prec)
{
    ellipses e;
    ellipses_init(&e, c, count, s);
    arb_ptr values = _arb_vec_init(count + 1);
    arb_ptr factorial = values + count;
    arb_ptr p = _arb_vec_init(1);
    mag_ptr weights = _mag_vec_init(length + 1); /* C(j, k) r^(j-k) */
    mag_ptr size = weights + length;
    slong last = length - 1;
    arb_get_mid_arb(p, s);
    chebyshev_values(values, p, count, prec);
    arb_one(factorial);
    mag_one(weights);
    for (slong j = 0; j < count; j++) {
        bound_coefficient(size, &e, j);
        bool is_rest = j >= length && is_settled(arb_radref(series), weights, size, &e, 0) &&
                       is_settled(arb_radref(series + last), weights + last, size, &e, last);
        if (!is_rest) {
            arb_dot(p, NULL, 0, c + j, 1, values, 1, count - j, prec);
            arb_div(p, p, factorial, prec);
            _arb_vec_get_mag(size, p, 1);
        }
        for (slong k = 0; k < FLINT_MIN(j, length); k++)
            mag_addmul(arb_radref(series + k), weights + k, size);
        if (is_rest)
            break;
        if (j < length)
            arb_swap(series + j, p);
        differentiate(c + j, count - j, prec);
        arb_mul_ui(factorial, factorial, j + 1, prec);
        for (slong k = last; k >= 0; k--) {
            mag_mul(weights + k, weights + k, arb_radref(s));
            if (k > 0)
                mag_add(weights + k, weights + k, weights + k - 1);
        }
    }
    for (slong k = 0; k < length; k++) {
        bound_coefficient(size, &e, k);
        if (mag_cmp(size, arb_radref(series + k)) < 0) {
            arf_zero(arb_midref(series + k));
            mag_set(arb_radref(series + k), size);
        }
    }
    _mag_vec_clear(weights, length + 1);
    _arb_vec_clear(p, 1);
    _arb_vec_clear(values, count + 1);
    ellipses_clear(&e);
}

/* The same in plain ball arithmetic, which serves where s is only rounded. */
static void taylor_at_point(arb_ptr series, arb_ptr c, slong count, const arb_t s, slong length,
                            slong prec)
{
    arb_ptr values = _arb_vec_init(count + 1);
    arb_ptr factorial = values + count;
    chebyshev_values(values, s, count, prec);
    arb_one(factorial);
    for (slong k = 0; k < FLINT_MIN(length, count); k++) {
        if (k > 0) {
            differentiate(c + k - 1, count - k + 1, prec);
            arb_mul_ui(factorial, factorial, k, prec);
        }
        arb_dot(series + k, NULL, 0, c + k, 1, values, 1, count - k, prec);
        arb_div(series + k, series + k, factorial, prec);
    }
    _arb_vec_clear(values, count + 1);
}

void chebyshev_compose(arb_ptr series, arb_srcptr c, slong count, arb_srcptr s, slong length,
                       slong prec)
{
    if (!_arb_vec_is_finite(s, length)) {
        _arb_vec_indeterminate(series, length);
        return;
    }
    arb_ptr outer = _arb_vec_init(2 * length + count);
    arb_ptr inner = outer + length;
    arb_ptr copy = inner + length;
    _arb_vec_set(copy, c, count);
    bool is_short = length <= FEW_DERIVATIVES;
    bool is_point =
        arb_is_exact(s) || (is_short && mag_cmp_2exp_si(arb_radref(s), -3 * prec / 4) < 0);
    slong guard = is_short ? 0 : GUARD_BITS + GUARD_BITS_AN_ORDER * length;
    (is_point ? taylor_at_point : taylor_on_ball)(outer, copy, count, s, length, prec + guard);

    _arb_vec_set(inner + 1, s + 1, length - 1);
    slong used = length;
    while (used > 1 && arb_is_zero(inner + used - 1))
        used--;
    _arb_vec_zero(series, length);
    _arb_poly_compose_series(series, outer, length, inner, used, used > 1 ? length : 1, prec);
    _arb_vec_clear(outer, 2 * length + count);
}

/* On the ellipse with half-axis a = (|s - 1| + |s + 1|)/2 and inside it, |T_n'| <= n^2 rho^n, where
 * rho = a + sqrt(a^2 - 1). */
static void bound_slope(mag_t bound, arb_srcptr c, slong count, const acb_t s)
{
    slong prec = FLINT_BITS;
    mag_ptr sizes = _mag_vec_init(count + 1);
    mag_ptr rho = sizes + count;
    arb_ptr a = _arb_vec_init(2);
    acb_t side;
    acb_init(side);
    for (slong end = -1; end <= 1; end += 2) {
        acb_add_si(side, s, end, prec);
        acb_get_abs_ubound_arf(arb_midref(a + 1), side, prec);
        arb_add(a, a, a + 1, prec);
    }
    arb_mul_2exp_si(a, a, -1);
    arb_set_si(a + 1, -1);
    arb_addmul(a + 1, a, a, prec);
    arb_sqrtpos(a + 1, a + 1, prec);
    arb_add(a, a, a + 1, prec);
    arb_get_mag(rho, a);
    for (slong n = 0; n < count; n++) {
        arb_get_mag(sizes + n, c + n);
        mag_mul_ui(sizes + n, sizes + n, n * n);
    }
    bound_on_ellipse(bound, sizes, count, rho);
    acb_clear(side);
    _arb_vec_clear(a, 2);
    _mag_vec_clear(sizes, count + 1);
}

void chebyshev_acb(acb_t value, arb_srcptr c, slong count, const acb_t s, slong prec)
{
    if (!acb_is_finite(s)) {
        acb_indeterminate(value);
        return;
    }
    acb_ptr values = _acb_vec_init(count + 1);
    mag_t slope;
    mag_t radius;
    mag_init(slope);
    mag_init(radius);
    bound_slope(slope, c, count, s);
    mag_hypot(radius, arb_radref(acb_realref(s)), arb_radref(acb_imagref(s)));
    mag_mul(radius, radius, slope);
    bool is_real = acb_is_real(s);
    acb_one(values);
    acb_get_mid(values + 1, s);
    acb_set_arb(value, c);
    for (slong n = 1; n < count; n++) {
        if (n > 1) {
            acb_mul(values + n, values + n / 2, values + (n + 1) / 2, prec);
            acb_mul_2exp_si(values + n, values + n, 1);
            acb_sub(values + n, values + n, values + n % 2, prec);
        }
        acb_addmul_arb(value, values + n, c + n, prec);
    }
    arb_add_error_mag(acb_realref(value), radius);
    if (!is_real)
        arb_add_error_mag(acb_imagref(value), radius);
    mag_clear(slope);
    mag_clear(radius);
    _acb_vec_clear(values, count + 1);
}

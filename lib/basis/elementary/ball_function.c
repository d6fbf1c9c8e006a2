/* Enclosures of sums of powers, exponentials and waves. */
#include "basis/elementary/elementary.h"

/* The end of the run of terms that differ from term `first` only in their power of t. */
static slong end_of_group(const ball_function *f, slong first)
{
    slong end = first + 1;
    for (; end < f->length; end++) {
        base_function base = f->bases[end];
        base.power = f->bases[first].power;
        if (!base_function_equal(&base, f->bases + first))
            break;
    }
    return end;
}

/* Adds the Taylor series at t of the sum of c_n t^-n, from the binomial series. Destroys c. */
static void add_negative_powers(arb_poly_t series, arb_poly_t c, const arb_t t, slong length,
                                slong prec)
{
    arb_t inverse;
    arb_t power;
    arb_t sum;
    arb_init(inverse);
    arb_init(power);
    arb_init(sum);
    arb_inv(inverse, t, prec);
    arb_one(power);
    for (slong n = 1; n < c->length; n++) {
        arb_mul(power, power, inverse, prec);
        arb_mul(c->coeffs + n, c->coeffs + n, power, prec);
    }
    arb_one(power);
    for (slong j = 0; j < length; j++) {
        arb_zero(sum);
        for (slong n = 1; n < c->length; n++) {
            arb_add(sum, sum, c->coeffs + n, prec);
            arb_mul_si(c->coeffs + n, c->coeffs + n, -n - j, prec);
        }
        arb_mul(sum, sum, power, prec);
        if (j < series->length)
            arb_add(sum, sum, series->coeffs + j, prec);
        arb_poly_set_coeff_arb(series, j, sum);
        arb_mul(power, power, inverse, prec);
        arb_div_si(power, power, j + 1, prec);
    }
    arb_clear(inverse);
    arb_clear(power);
    arb_clear(sum);
}

/* The Taylor series in x of the powers of t in terms first..end-1. */
static void group_powers(arb_poly_t series, const ball_function *f, slong first, slong end,
                         const arb_t x, slong length)
{
    slong prec = f->prec;
    arb_poly_t negative;
    arb_t t;
    arb_poly_init(negative);
    arb_init(t);
    arb_poly_zero(series);
    for (slong i = first; i < end; i++) {
        slong power = f->bases[i].power;
        arb_poly_set_coeff_arb(power < 0 ? negative : series, FLINT_ABS(power),
                               f->coefficients + i);
    }
    arb_set(t, f->shift);
    arb_addmul(t, f->slope, x, prec);

    /* Each pass of Horner's rule leaves one more Taylor coefficient in place. */
    for (slong j = 0; j < length; j++) {
        for (slong n = series->length - 2; n >= j; n--)
            arb_addmul(series->coeffs + n, series->coeffs + n + 1, t, prec);
    }
    arb_poly_truncate(series, length);
    if (negative->length > 0)
        add_negative_powers(series, negative, t, length, prec);

    arb_one(t);
    for (slong j = 1; j < series->length; j++) {
        arb_mul(t, t, f->slope, prec);
        arb_mul(series->coeffs + j, series->coeffs + j, t, prec);
    }
    arb_poly_clear(negative);
    arb_clear(t);
}

typedef void (*series_function)(arb_poly_t, const arb_poly_t, slong, slong);

/* Multiplies by the Taylor series at x of function(multiple constant x). */
static void multiply_by(arb_poly_t series, series_function function, slong multiple,
                        const arb_t constant, const arb_t x, slong length, slong prec)
{
    arb_poly_t factor;
    arb_t value;
    arb_poly_init(factor);
    arb_init(value);
    arb_mul_si(value, constant, multiple, prec);
    arb_poly_set_coeff_arb(factor, 1, value);
    arb_mul(value, value, x, prec);
    arb_poly_set_coeff_arb(factor, 0, value);
    function(factor, factor, length, prec);
    arb_poly_mullow(series, series, factor, length, prec);
    arb_poly_clear(factor);
    arb_clear(value);
}

void elementary_taylor(arb_ptr series, const ball_function *f, const arb_t x, const arb_t y,
                       slong length)
{
    arb_poly_t group;
    arb_t factor;
    arb_poly_init(group);
    arb_init(factor);
    _arb_vec_zero(series, length);
    for (slong first = 0, end = 0; first < f->length; first = end) {
        const base_function *base = f->bases + first;
        end = end_of_group(f, first);
        group_powers(group, f, first, end, x, length);
        if (base->decay != 0)
            multiply_by(group, arb_poly_exp_series, -base->decay, f->rate, x, length, f->prec);
        if (base->wave != 0)
            multiply_by(group, base->is_sine ? arb_poly_sin_series : arb_poly_cos_series,
                        base->wave, f->frequency, x, length, f->prec);
        if (base->y_power != 0) {
            arb_pow_ui(factor, y, FLINT_ABS(base->y_power), f->prec);
            if (base->y_power < 0)
                arb_inv(factor, factor, f->prec);
            arb_poly_scalar_mul(group, group, factor, f->prec);
        }
        _arb_vec_add(series, series, group->coeffs, group->length, f->prec);
    }
    arb_poly_clear(group);
    arb_clear(factor);
}

/* Bounds a derivative of a base function beyond x, where the generator is t: see "Enclosures of
 * sums" in docs/theory/bases.md. On the left side x runs backwards, so slope and rate change sign.
 */
static void bound_far_base(mag_t bound, const ball_function *f, const base_function *base,
                           slong derivative, const arb_t x, const arb_t t, int side)
{
    slong prec = FLINT_BITS + FLINT_BITS;
    arb_t decay;
    arb_t growth;
    arb_t size;
    arb_init(decay);
    arb_init(growth);
    arb_init(size);
    arb_mul_si(decay, f->rate, side * base->decay, prec);
    if (base->power != 0) {
        arb_div(growth, f->slope, t, prec);
        arb_mul_si(growth, growth, side, prec);
    }
    arb_mul_si(size, growth, FLINT_MAX(base->power, 0), prec);
    bool falls = arb_is_nonnegative(growth) && arb_ge(decay, size);

    /* |t|^p exp(-kappa x) (kappa + |omega| + (|p| + d - 1) slope/t)^d */
    arb_mul_si(growth, growth, FLINT_ABS(base->power) + derivative - 1, prec);
    arb_add(growth, growth, decay, prec);
    arb_abs(size, f->frequency);
    arb_addmul_si(growth, size, base->wave, prec);
    arb_pow_ui(growth, growth, derivative, prec);
    arb_set_si(size, base->power);
    arb_pow(size, t, size, prec);
    arb_mul(size, size, growth, prec);
    arb_mul(decay, decay, x, prec);
    arb_mul_si(decay, decay, -side, prec);
    arb_exp(decay, decay, prec);
    arb_mul(size, size, decay, prec);
    arb_get_mag(bound, size);
    if (!falls)
        mag_inf(bound);
    arb_clear(decay);
    arb_clear(growth);
    arb_clear(size);
}

/* The power t^derivative gives the limit, lower powers nothing, and the rest fade. */
void elementary_range(arb_t range, const ball_function *f, slong derivative, const arb_t x,
                      int side)
{
    arb_t t;
    mag_t size;
    mag_t weight;
    mag_t fading;
    arb_init(t);
    mag_init(size);
    mag_init(weight);
    mag_init(fading);
    arb_set(t, f->shift);
    arb_addmul(t, f->slope, x, f->prec);
    arb_zero(range);
    for (slong i = 0; i < f->length; i++) {
        const base_function *base = f->bases + i;
        bool is_power = base->decay == 0 && base->wave == 0;
        if (is_power && base->power == derivative) {
            arb_add(range, range, f->coefficients + i, f->prec);
        } else if (!is_power || base->power < 0 || base->power > derivative) {
            bound_far_base(size, f, base, derivative, x, t, side);
            arb_get_mag(weight, f->coefficients + i);
            mag_addmul(fading, weight, size);
        }
    }
    for (slong i = 1; i <= derivative; i++) {
        arb_mul(range, range, f->slope, f->prec);
        arb_mul_si(range, range, i, f->prec);
    }
    arb_add_error_mag(range, fading);
    arb_clear(t);
    mag_clear(size);
    mag_clear(weight);
    mag_clear(fading);
}

void elementary_complex_value(acb_t value, const ball_function *f, const acb_t x, slong prec)
{
    acb_ptr work = _acb_vec_init(4);
    acb_ptr t = work;
    acb_ptr decay = work + 1;
    acb_ptr term = work + 2;
    acb_ptr factor = work + 3;
    acb_mul_arb(t, x, f->slope, prec);
    acb_add_arb(t, t, f->shift, prec);
    acb_mul_arb(decay, x, f->rate, prec);
    acb_neg(decay, decay);
    acb_exp(decay, decay, prec);
    acb_zero(value);
    for (slong i = 0; i < f->length; i++) {
        const base_function *base = f->bases + i;
        acb_pow_si(term, t, base->power, prec);
        acb_pow_si(factor, decay, base->decay, prec);
        acb_mul(term, term, factor, prec);
        if (base->wave != 0) {
            acb_mul_arb(factor, x, f->frequency, prec);
            acb_mul_si(factor, factor, base->wave, prec);
            (base->is_sine ? acb_sin : acb_cos)(factor, factor, prec);
            acb_mul(term, term, factor, prec);
        }
        acb_addmul_arb(value, term, f->coefficients + i, prec);
    }
    _acb_vec_clear(work, 4);
}

#include "export/sampling.h"

#include <math.h>

#include "base/limits.h"
#include "ring/scalar.h"

enum {
    X_SAMPLES = 20,
    Y_SAMPLES = 5,
    FAR_SAMPLES = 8,
    HALF_LINE_SCALES = 4,
    SPARE_BITS = 128
};

/* Successive powers of one number, which mostly differ by a small step. */
typedef struct {
    arb_t base;
    arb_t value;
    arb_t stride; /* base^step */
    slong exponent;
    slong step;
} power_walk;

static void walk_init(power_walk *w)
{
    arb_init(w->base);
    arb_init(w->value);
    arb_init(w->stride);
    arb_one(w->value);
    w->exponent = w->step = 0;
}

static void walk_clear(power_walk *w)
{
    arb_clear(w->base);
    arb_clear(w->value);
    arb_clear(w->stride);
}

static arb_srcptr walk_to(power_walk *w, slong exponent, slong prec)
{
    slong step = exponent - w->exponent;
    if (step == 0)
        return w->value;
    const fmpz small_step = step;
    if (step != w->step)
        arb_pow_fmpz(w->stride, w->base, &small_step, prec);
    arb_mul(w->value, w->value, w->stride, prec);
    w->exponent = exponent;
    w->step = step;
    return w->value;
}

void sampler_summands(arb_ptr summands, const sampler *s, const arb_t x)
{
    const ball_function *f = &s->f;
    power_walk power;
    power_walk decay;
    arb_t wave;
    walk_init(&power);
    walk_init(&decay);
    arb_init(wave);
    arb_set(power.base, f->shift);
    arb_addmul(power.base, f->slope, x, s->prec);
    arb_submul(decay.base, f->rate, x, s->prec);
    arb_exp(decay.base, decay.base, s->prec);
    for (slong i = 0; i < f->length; i++) {
        const base_function *base = f->bases + i;
        arb_mul(summands + i, f->coefficients + i, walk_to(&power, base->power, s->prec), s->prec);
        arb_mul(summands + i, summands + i, walk_to(&decay, base->decay, s->prec), s->prec);
        if (base->wave == 0)
            continue;
        arb_mul(wave, f->frequency, x, s->prec);
        arb_mul_si(wave, wave, base->wave, s->prec);
        (base->is_sine ? arb_sin : arb_cos)(wave, wave, s->prec);
        arb_mul(summands + i, summands + i, wave, s->prec);
    }
    arb_clear(wave);
    walk_clear(&power);
    walk_clear(&decay);
}

static void evaluate_in_y(arb_t value, arb_srcptr by_power, const arb_t y, const sampler *s)
{
    const fmpz lowest = s->y_low;
    arb_t factor;
    arb_init(factor);
    _arb_poly_evaluate(value, by_power, s->y_high - s->y_low + 1, y, s->prec);
    arb_pow_fmpz(factor, y, &lowest, s->prec);
    arb_mul(value, value, factor, s->prec);
    arb_clear(factor);
}

static void sum_summands(arb_ptr values, arb_srcptr summands, const sampler *s, arb_srcptr ys,
                         slong y_count)
{
    slong length = s->y_high - s->y_low + 1;
    arb_ptr by_power = _arb_vec_init(length);
    for (slong i = 0; i < s->f.length; i++) {
        arb_ptr sum = by_power + s->f.bases[i].y_power - s->y_low;
        arb_add(sum, sum, summands + i, s->prec);
    }
    for (slong j = 0; j < y_count; j++)
        evaluate_in_y(values + j, by_power, ys + j, s);
    _arb_vec_clear(by_power, length);
}

void sampler_values(arb_ptr values, mag_t spread, const sampler *s, const arb_t x, arb_srcptr ys,
                    slong y_count)
{
    slong length = s->f.length;
    arb_ptr summands = _arb_vec_init(length + 2 * y_count);
    sampler_summands(summands, s, x);
    sum_summands(values, summands, s, ys, y_count);
    if (spread != NULL) {
        arb_ptr abs_ys = summands + length;
        arb_ptr sums = abs_ys + y_count;
        _arb_vec_set(abs_ys, ys, y_count);
        for (slong i = 0; i < length + y_count; i++)
            arb_abs(summands + i, summands + i);
        sum_summands(sums, summands, s, abs_ys, y_count);
        _arb_vec_get_mag(spread, sums, y_count);
    }
    _arb_vec_clear(summands, length + 2 * y_count);
}

void chebyshev_nodes(arb_ptr nodes, slong count, double low, double high, slong prec)
{
    fmpq_t angle;
    arb_t start;
    arb_t width;
    fmpq_init(angle);
    arb_init(start);
    arb_init(width);
    arb_set_d(start, low);
    arb_set_d(width, high);
    arb_sub(width, width, start, prec);
    for (slong i = 0; i < count; i++) {
        fmpq_set_si(angle, 2 * i + 1, 2 * count);
        arb_cos_pi_fmpq(nodes + i, angle, SPARE_BITS);
        arb_add_ui(nodes + i, nodes + i, 1, prec);
        arb_mul_2exp_si(nodes + i, nodes + i, -1);
        arb_mul(nodes + i, nodes + i, width, prec);
        arb_add(nodes + i, nodes + i, start, prec);
        arb_get_mid_arb(nodes + i, nodes + i);
    }
    fmpq_clear(angle);
    arb_clear(start);
    arb_clear(width);
}

static double to_double(const arb_t x)
{
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

static double constant_value(const expr *e)
{
    arb_t value;
    arb_init(value);
    expr_constant(value, e, SPARE_BITS);
    double result = to_double(value);
    arb_clear(value);
    return result;
}

/* The distance over which the base functions on a half-line change. */
static double length_scale(const ball_function *f, double low)
{
    double scale = arb_is_zero(f->rate) ? fabs(to_double(f->shift) / to_double(f->slope) + low)
                                        : 1 / fabs(to_double(f->rate));
    return isfinite(scale) && scale > 0 ? scale : 1;
}

static void set_domain(sampler *s, const mddim_problem *problem)
{
    s->low[1] = s->high[1] = 1;
    for (slong i = 0; i < problem->variable_count; i++) {
        const problem_variable *variable = problem->variables + i;
        s->low[i] = constant_value(variable->low);
        s->is_half_line = s->is_half_line || variable->high == NULL;
        s->high[i] = variable->high != NULL
                         ? constant_value(variable->high)
                         : s->low[i] + HALF_LINE_SCALES * length_scale(&s->f, s->low[i]);
    }
    for (slong i = 0; i < s->f.length; i++) {
        s->y_low = FLINT_MIN(s->y_low, s->f.bases[i].y_power);
        s->y_high = FLINT_MAX(s->y_high, s->f.bases[i].y_power);
    }
}

static void set_function(sampler *s, const term_list *list, const mddim_series *series)
{
    ring *from = series_ring(series);
    ring *balls = ring_new_ball(s->prec);
    term_list converted = {list->length, list->bases, scalars_new(list->length, balls)};
    for (slong i = 0; i < list->length; i++)
        from->methods->get_arb(&converted.coefficients[i].ball, list->coefficients + i, s->prec,
                               from);
    ball_function_init(&s->f, &converted, series_shape(series), s->prec);
    scalars_free(converted.coefficients, list->length, balls);
    ring_free(balls);
}

/* Raises `size` and `spread` to those of the values at x. False if one is not finite. */
static bool measure_at(mag_ptr size, mag_ptr spread, const sampler *s, double x, arb_srcptr ys)
{
    arb_ptr values = _arb_vec_init(Y_SAMPLES + 1);
    mag_t part;
    mag_init(part);
    arb_set_d(values + Y_SAMPLES, x);
    sampler_values(values, part, s, values + Y_SAMPLES, ys, Y_SAMPLES);
    mag_max(spread, spread, part);
    bool is_finite = true;
    for (slong j = 0; j < Y_SAMPLES; j++) {
        is_finite = is_finite && arb_is_finite(values + j);
        arf_get_mag(part, arb_midref(values + j));
        mag_max(size, size, part);
    }
    mag_clear(part);
    _arb_vec_clear(values, Y_SAMPLES + 1);
    return is_finite && !mag_is_inf(spread);
}

static double digits_between(mag_srcptr spread, mag_srcptr size)
{
    return (mag_get_d_log2_approx(spread) - mag_get_d_log2_approx(size)) * log10(2);
}

static void measure(sampler *s)
{
    arb_ptr xs = _arb_vec_init(X_SAMPLES + Y_SAMPLES);
    arb_ptr ys = xs + X_SAMPLES;
    mag_t size;
    mag_t spread;
    mag_init(size);
    mag_init(spread);
    double width = s->high[0] - s->low[0];
    s->is_finite = isfinite(width) && width > 0;
    chebyshev_nodes(xs, X_SAMPLES, s->low[0], s->high[0], s->prec);
    chebyshev_nodes(ys, Y_SAMPLES, s->low[1], s->high[1], s->prec);
    for (slong i = 0; s->is_finite && i < X_SAMPLES; i++)
        s->is_finite = measure_at(size, spread, s, to_double(xs + i), ys);
    s->is_finite = s->is_finite && !mag_is_zero(size);
    s->log_size = mag_get_d_log2_approx(size);
    s->lost_digits = digits_between(spread, size);
    for (int i = 1; s->is_finite && s->is_half_line && i <= FAR_SAMPLES; i++) {
        s->is_finite = measure_at(size, spread, s, s->low[0] + ldexp(width, i), ys);
        s->lost_digits = fmax(s->lost_digits, digits_between(spread, size));
    }
    mag_clear(size);
    mag_clear(spread);
    _arb_vec_clear(xs, X_SAMPLES + Y_SAMPLES);
}

void sampler_init(sampler *s, const mddim_series *series, slong unknown, slong first, slong last)
{
    ring *r = series_ring(series);
    *s = (sampler){.prec = 2 * SPARE_BITS + (r->kind == RING_BALL ? r->prec : 0)};
    term_list list;
    series_terms(&list, series, unknown, first, last);
    for (;;) {
        set_function(s, &list, series);
        set_domain(s, series_problem(series));
        measure(s);
        if (!s->is_finite || s->lost_digits * log2(10) + SPARE_BITS < (double)s->prec ||
            s->prec > LIMIT_PRECISION)
            break;
        ball_function_clear(&s->f);
        s->prec *= 2;
    }
    term_list_clear(&list, r);
}

void sampler_clear(sampler *s)
{
    ball_function_clear(&s->f);
}

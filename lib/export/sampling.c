#include "export/sampling.h"

#include <math.h>

#include "base/limits.h"
#include "ring/scalar.h"

enum {
    X_SAMPLES = 20,
    Y_SAMPLES = 5,
    FAR_SAMPLES = 8,
    HALF_LINE_SCALES = 4,
    SPARE_BITS = 96
};

/* The numbers at one x whose powers make up the base functions. */
typedef struct {
    arb_t line;
    arb_t decay;
    arb_t angle;
    slong prec;
} generators;

static void generators_init(generators *g, const sampler *s, const arb_t x)
{
    g->prec = s->prec;
    arb_init(g->line);
    arb_init(g->decay);
    arb_init(g->angle);
    arb_set(g->line, s->f.shift);
    arb_addmul(g->line, s->f.slope, x, g->prec);
    arb_submul(g->decay, s->f.rate, x, g->prec);
    arb_exp(g->decay, g->decay, g->prec);
    arb_mul(g->angle, s->f.frequency, x, g->prec);
}

static void generators_clear(generators *g)
{
    arb_clear(g->line);
    arb_clear(g->decay);
    arb_clear(g->angle);
}

/* Without its power of y. */
static void base_value(arb_t value, const base_function *base, const generators *g)
{
    const fmpz power = base->power;
    const fmpz decay = base->decay;
    arb_t factor;
    arb_init(factor);
    arb_pow_fmpz(value, g->line, &power, g->prec);
    arb_pow_fmpz(factor, g->decay, &decay, g->prec);
    arb_mul(value, value, factor, g->prec);
    if (base->wave != 0) {
        arb_mul_si(factor, g->angle, base->wave, g->prec);
        (base->is_sine ? arb_sin : arb_cos)(factor, factor, g->prec);
        arb_mul(value, value, factor, g->prec);
    }
    arb_clear(factor);
}

/* How many base functions from `first` on are in geometric progression, and their ratio. */
static slong progression(base_function *ratio, const ball_function *f, slong first)
{
    const base_function *b = f->bases + first;
    *ratio = (base_function){0};
    slong length = 1;
    for (; first + length < f->length; length++) {
        const base_function *next = b + length;
        base_function step = {.power = next->power - next[-1].power,
                              .decay = next->decay - next[-1].decay};
        bool adds_pole = step.power < 0 && next->power >= 0;
        if (adds_pole || next->y_power != b->y_power || next->wave != b->wave ||
            next->is_sine != b->is_sine ||
            (length > 1 && (step.power != ratio->power || step.decay != ratio->decay)))
            break;
        *ratio = step;
    }
    return length;
}

void sampler_summands(arb_ptr summands, const sampler *s, const arb_t x)
{
    generators g;
    arb_t ratio;
    generators_init(&g, s, x);
    arb_init(ratio);
    for (slong first = 0, length = 0; first < s->f.length; first += length) {
        base_function step;
        length = progression(&step, &s->f, first);
        base_value(ratio, &step, &g);
        base_value(summands + first, s->f.bases + first, &g);
        for (slong i = first + 1; i < first + length; i++)
            arb_mul(summands + i, summands + i - 1, ratio, s->prec);
    }
    for (slong i = 0; i < s->f.length; i++)
        arb_mul(summands + i, summands + i, s->f.coefficients + i, s->prec);
    arb_clear(ratio);
    generators_clear(&g);
}

static void evaluate_in_y(arb_t value, arb_srcptr by_power, const arb_t y, const sampler *s)
{
    const fmpz lowest = s->y_low;
    arb_t factor;
    arb_init(factor);
    _arb_poly_evaluate_rectangular(value, by_power, s->y_high - s->y_low + 1, y, s->prec);
    arb_pow_fmpz(factor, y, &lowest, s->prec);
    arb_mul(value, value, factor, s->prec);
    arb_clear(factor);
}

void sampler_values(arb_ptr values, const sampler *s, const arb_t x, arb_srcptr ys, slong y_count)
{
    slong powers = s->y_high - s->y_low + 1;
    arb_ptr by_power = _arb_vec_init(powers + 2);
    arb_ptr factor = by_power + powers;
    arb_ptr sum = factor + 1;
    generators g;
    generators_init(&g, s, x);
    for (slong first = 0, length = 0; first < s->f.length; first += length) {
        base_function step;
        length = progression(&step, &s->f, first);
        base_value(factor, &step, &g);
        _arb_poly_evaluate_rectangular(sum, s->f.coefficients + first, length, factor, s->prec);
        base_value(factor, s->f.bases + first, &g);
        arb_addmul(by_power + s->f.bases[first].y_power - s->y_low, sum, factor, s->prec);
    }
    for (slong j = 0; j < y_count; j++)
        evaluate_in_y(values + j, by_power, ys + j, s);
    generators_clear(&g);
    _arb_vec_clear(by_power, powers + 2);
}

/* The sum of the absolute values of the summands, at x and the largest |y|. */
static void spread_at(mag_t spread, const sampler *s, const arb_t x)
{
    arb_ptr summands = _arb_vec_init(s->f.length + 1);
    mag_t y;
    mag_t size;
    mag_t power;
    mag_init(y);
    mag_init(size);
    mag_init(power);
    mag_set_d(y, fmax(fabs(s->low[1]), fabs(s->high[1])));
    sampler_summands(summands, s, x);
    mag_zero(spread);
    for (slong i = 0; i < s->f.length; i++) {
        const fmpz exponent = s->f.bases[i].y_power;
        arb_get_mag(size, summands + i);
        mag_pow_fmpz(power, y, &exponent);
        mag_addmul(spread, size, power);
    }
    mag_clear(y);
    mag_clear(size);
    mag_clear(power);
    _arb_vec_clear(summands, s->f.length + 1);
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
    for (slong i = 0; i < list->length; i++) {
        arb_ptr ball = &converted.coefficients[i].ball;
        from->methods->get_arb(ball, list->coefficients + i, s->prec, from);
        arb_set_round(ball, ball, s->prec);
    }
    ball_function_init(&s->f, &converted, series_shape(series), s->prec);
    scalars_free(converted.coefficients, list->length, balls);
    ring_free(balls);
}

/* Raises `size`, `spread` and `radius` to those of the values at x. False if one is not finite. */
static bool measure_at(mag_ptr size, mag_ptr spread, mag_ptr radius, const sampler *s, double x,
                       arb_srcptr ys)
{
    arb_ptr values = _arb_vec_init(Y_SAMPLES + 1);
    mag_t part;
    mag_init(part);
    arb_set_d(values + Y_SAMPLES, x);
    sampler_values(values, s, values + Y_SAMPLES, ys, Y_SAMPLES);
    spread_at(part, s, values + Y_SAMPLES);
    mag_max(spread, spread, part);
    bool is_finite = true;
    for (slong j = 0; j < Y_SAMPLES; j++) {
        is_finite = is_finite && arb_is_finite(values + j);
        arf_get_mag(part, arb_midref(values + j));
        mag_max(size, size, part);
        mag_max(radius, radius, arb_radref(values + j));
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
    mag_t radius;
    mag_init(radius);
    mag_init(size);
    mag_init(spread);
    double width = s->high[0] - s->low[0];
    s->is_finite = isfinite(width) && width > 0;
    chebyshev_nodes(xs, X_SAMPLES, s->low[0], s->high[0], s->prec);
    chebyshev_nodes(ys, Y_SAMPLES, s->low[1], s->high[1], s->prec);
    for (slong i = 0; s->is_finite && i < X_SAMPLES; i++)
        s->is_finite = measure_at(size, spread, radius, s, to_double(xs + i), ys);
    s->is_finite = s->is_finite && !mag_is_zero(size);
    s->log_size = mag_get_d_log2_approx(size);
    s->lost_digits = digits_between(spread, size);
    s->good_bits = s->log_size - mag_get_d_log2_approx(radius);
    for (int i = 1; s->is_finite && s->is_half_line && i <= FAR_SAMPLES; i++) {
        s->is_finite = measure_at(size, spread, radius, s, s->low[0] + ldexp(width, i), ys);
        s->lost_digits = fmax(s->lost_digits, digits_between(spread, size));
    }
    mag_clear(size);
    mag_clear(spread);
    mag_clear(radius);
    _arb_vec_clear(xs, X_SAMPLES + Y_SAMPLES);
}

void sampler_init(sampler *s, const mddim_series *series, slong unknown, slong first, slong last)
{
    *s = (sampler){.prec = SPARE_BITS + FLINT_BITS / 2};
    term_list list;
    series_terms(&list, series, unknown, first, last);
    for (;;) {
        set_function(s, &list, series);
        set_domain(s, series_problem(series));
        measure(s);
        slong lost_bits = s->is_finite ? (slong)(s->lost_digits * log2(10)) : 0;
        if (lost_bits + SPARE_BITS <= s->prec || s->prec > LIMIT_PRECISION)
            break;
        ball_function_clear(&s->f);
        bool is_all_noise = lost_bits + FLINT_BITS / 2 > s->prec;
        s->prec = is_all_noise ? 3 * s->prec : lost_bits + SPARE_BITS + FLINT_BITS / 4;
    }
    term_list_clear(&list, series_ring(series));
}

void sampler_clear(sampler *s)
{
    ball_function_clear(&s->f);
}

#include "basis/chebyshev/approx.h"

#include <math.h>

#include "base/memory.h"
#include "basis/chebyshev/chebyshev.h"
#include "spectral/coordinate_map.h"
#include "spectral/polynomial.h"

enum {
    HIGHEST_GROWTH = 6,
    NOISE_BITS = 48 /* trailing coefficients this far below the largest are rounding noise */
};

/* Fills each later row with the next derivative over its factorial, from the values of T_n in the
 * first, by T'_(n+1)/(n + 1) = 2 T_n + T'_(n-1)/(n - 1). It is accurate near the ends too. */
static void differentiate_rows(double *rows, slong count, slong length)
{
    for (slong k = 1; k < count; k++) {
        const double *before = rows + (k - 1) * length;
        double *row = rows + k * length;
        double sums[2] = {0, 0};
        row[0] = 0;
        for (slong n = 1; n < length; n++) {
            sums[n % 2] += (n == 1 ? 1 : 2) * before[n - 1];
            row[n] = sums[n % 2] * ((double)n / (double)k);
        }
    }
}

static void apply_rule(double *row, chebyshev_span span, const double *rows, arb_srcptr rule,
                       slong count, double factor)
{
    for (slong n = 0; n < span.length; n++)
        row[span.growth + n] = 0;
    for (slong k = 0; k < count; k++) {
        double weight = factor * approx_of_ball(rule + k);
        for (slong n = 0; n < span.length && weight != 0; n++)
            row[span.growth + n] += weight * rows[k * span.length + n];
    }
}

static double power_derivative(slong power, slong derivative, double x)
{
    double value = derivative > power ? 0 : pow(x, (double)(power - derivative));
    for (slong i = 0; i < derivative; i++)
        value *= (double)(power - i);
    return value;
}

static void set_growth(double *row, chebyshev_span span, slong derivative, double x)
{
    for (slong j = 1; j <= span.growth; j++)
        row[span.growth - j] = power_derivative(j, derivative, x);
}

void span_approx_at_node(double *rows, chebyshev_span span, slong count, slong node, nodal_grid *c)
{
    nodal_fit_rules(c, count);
    double *in_s = array_new(count * span.length, sizeof *in_s);
    for (slong n = 0; n < span.length; n++)
        in_s[n] = chebyshev_approx_value(&c->points, n, node);
    differentiate_rows(in_s, count, span.length);
    for (slong d = 0; d < count; d++) {
        double *row = rows + d * span_size(span);
        apply_rule(row, span, in_s, c->rules[node] + d * c->rule_length, d + 1,
                   power_derivative(d, d, 0));
        set_growth(row, span, d, approx_of_ball(c->x + node));
    }
    flint_free(in_s);
}

void span_approx_at_point(double *row, chebyshev_span span, slong derivative, const expr *at,
                          const basis *b)
{
    slong prec = b->ring->prec;
    local_map local;
    local_map_init(&local, at, derivative, &b->shape.map, prec);
    slong count = local.length;
    double *in_s = array_new(count * span.length, sizeof *in_s);
    arb_ptr values = _arb_vec_init(span.length + 1);
    arb_ptr x = values + span.length;
    chebyshev_values(values, local.s, span.length, prec);
    for (slong n = 0; n < span.length; n++)
        in_s[n] = approx_of_ball(values + n);
    differentiate_rows(in_s, count, span.length);
    arb_ptr rule = map_chain_rule(local.s, count, prec);
    apply_rule(row, span, in_s, rule + (count - 1) * count, count, approx_of_ball(local.factor));
    if (!point_is_infinite(at))
        expr_constant(x, at, prec);
    set_growth(row, span, derivative, approx_of_ball(x));
    _arb_vec_clear(rule, count * count);
    _arb_vec_clear(values, span.length + 1);
    flint_free(in_s);
    local_map_clear(&local);
}

void span_combine(poly *p, chebyshev_span span, const double *weights, slong exponent, ring *r)
{
    chebyshev_sum sum;
    chebyshev_sum_init(&sum, span.length, span.growth, r);
    for (slong i = 0; i < span_size(span); i++) {
        scalar *c = i < span.growth ? sum.growth + span.growth - i : sum.c + i - span.growth;
        arb_set_d(&c->ball, weights[i]);
        arb_mul_2exp_si(&c->ball, &c->ball, exponent);
    }
    chebyshev_sum_get(p, &sum, r);
    chebyshev_sum_clear(&sum, r);
}

double chebyshev_approx_size(const poly *p, double length, ring *r)
{
    chebyshev_sum sum;
    chebyshev_sum_of(&sum, p, r);
    double size = 0;
    for (slong n = 0; n < sum.count; n++)
        size = fmax(size, fabs(approx_of_ball(&sum.c[n].ball)));
    for (slong j = 1; j <= sum.degree; j++)
        size = fmax(size, fabs(approx_of_ball(&sum.growth[j].ball)) * pow(length, (double)j));
    chebyshev_sum_clear(&sum, r);
    return size;
}

slong chebyshev_approx_growth(const approx_function *f, const basis *b)
{
    for (slong degree = 0; degree <= HIGHEST_GROWTH && b->domain.high[0] == NULL; degree++) {
        double limit = f->derivative(f->data, degree, INFINITY);
        if (isfinite(limit))
            return limit != 0 ? degree : 0;
    }
    return 0;
}

/* A derivative of f less its higher powers, whose weights are in the order of a span. */
static double rest_at(const approx_function *f, const double *weights, slong growth,
                      slong derivative, double x)
{
    double value = f->derivative(f->data, derivative, x);
    for (slong j = derivative + 1; j <= growth; j++)
        value -= weights[growth - j] * power_derivative(j, derivative, x);
    return value;
}

bool chebyshev_approx_fit(poly *p, const approx_function *f, chebyshev_span span,
                          const nodal_grid *c)
{
    double *weights = array_new(span.growth + c->count, sizeof *weights);
    double *coefficients = weights + span.growth;
    for (slong j = span.growth; j > 0; j--)
        weights[span.growth - j] =
            rest_at(f, weights, span.growth, j, j == span.growth ? INFINITY : f->far) /
            power_derivative(j, j, 0);
    span.length = FLINT_MIN(span.length, c->count);
    for (slong j = 0; j < c->count; j++) {
        /* Further out, the difference from the growth would be lost to rounding. */
        double x = approx_of_ball(c->x + j);
        coefficients[j] =
            rest_at(f, weights, span.growth, 0, span.growth > 0 ? fmin(x, f->far) : x);
    }
    chebyshev_approx_transform(coefficients, &c->points);
    double largest = 0;
    bool is_finite = true;
    for (slong n = 0; n < span.length; n++) {
        largest = fmax(largest, fabs(coefficients[n]));
        is_finite = is_finite && isfinite(coefficients[n]);
    }
    span.length = chebyshev_cut(coefficients, span.length, ldexp(largest, -NOISE_BITS));
    if (is_finite)
        span_combine(p, span, weights, 0, c->basis->ring);
    flint_free(weights);
    return is_finite;
}

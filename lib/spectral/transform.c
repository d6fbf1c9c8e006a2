/* Each sum here runs over half the points, since T_n(-s) = (-1)^n T_n(s). */
#include "spectral/chebyshev.h"

#include <math.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "expr/expr.h"

void chebyshev_points_init(chebyshev_points *p, slong count, slong prec)
{
    arb_ptr table = _arb_vec_init(4 * count);
    *p = (chebyshev_points){count, prec, table, array_new(4 * count, sizeof(double))};
    arb_t angle;
    arb_init(angle);
    for (slong i = 0; 2 * i <= count; i++) {
        arb_set_si(angle, i);
        arb_div_si(angle, angle, 2 * count, prec);
        arb_sin_cos_pi(table + count - i, angle, angle, prec);
        arb_swap(table + i, angle);
    }
    for (slong i = 0; i < 4 * count; i++) {
        if (i > count)
            arb_neg(table + i, table + FLINT_ABS(2 * count - i));
        p->approx_cosines[i] = approx_of_ball(table + i);
    }
    arb_clear(angle);
}

void chebyshev_points_clear(chebyshev_points *p)
{
    _arb_vec_clear(p->cosines, 4 * p->count);
    flint_free(p->approx_cosines);
}

static slong next_cosine(const chebyshev_points *p, slong i, slong step)
{
    return i + step < 4 * p->count ? i + step : i + step - 4 * p->count;
}

/* Shallow copies of the cosines number first, first + step, ... */
static arb_ptr gather_cosines(const chebyshev_points *p, slong first, slong step, slong count)
{
    arb_ptr row = flint_malloc(count * sizeof *row);
    for (slong n = 0, i = first; n < count; n++, i = next_cosine(p, i, step))
        row[n] = p->cosines[i];
    return row;
}

void chebyshev_transform(arb_ptr values, slong stride, const chebyshev_points *p)
{
    slong half = (p->count + 1) / 2;
    arb_ptr parts = _arb_vec_init(2 * half); /* the even part of the values, and then the odd */
    for (slong j = 0, mirror = p->count - 1; j <= mirror; j++, mirror--) {
        arb_add(parts + j, values + j * stride, values + mirror * stride, p->prec);
        arb_sub(parts + half + j, values + j * stride, values + mirror * stride, p->prec);
        if (j == mirror)
            arb_set(parts + j, values + j * stride);
    }
    for (slong n = 0; n < p->count; n++, values += stride) {
        arb_ptr cosines = gather_cosines(p, n, 2 * n, half);
        arb_dot(values, NULL, 0, parts + n % 2 * half, 1, cosines, 1, half, p->prec);
        arb_div_si(values, values, p->count, p->prec);
        arb_mul_2exp_si(values, values, n > 0 ? 1 : 0);
        flint_free(cosines);
    }
    _arb_vec_clear(parts, 2 * half);
}

void chebyshev_approx_transform(double *values, const chebyshev_points *p)
{
    slong half = (p->count + 1) / 2;
    double *parts = array_new(2 * half, sizeof *parts);
    for (slong j = 0, mirror = p->count - 1; j <= mirror; j++, mirror--) {
        parts[j] = j < mirror ? values[j] + values[mirror] : values[j];
        parts[half + j] = values[j] - values[mirror];
    }
    for (slong n = 0; n < p->count; n++) {
        double sum = 0;
        for (slong j = 0, i = n; j < half; j++, i = next_cosine(p, i, 2 * n))
            sum += parts[n % 2 * half + j] * p->approx_cosines[i];
        values[n] = sum * (n > 0 ? 2 : 1) / (double)p->count;
    }
    flint_free(parts);
}

typedef struct {
    const chebyshev_points *points;
    arb_srcptr c;
    slong sum_count;
    slong length;
    arb_ptr values;
} inversion;

static void sum_at_pair(void *data, slong j)
{
    const inversion *in = data;
    slong prec = in->points->prec;
    slong mirror = in->points->count - 1 - j;
    arb_ptr cosines = gather_cosines(in->points, 0, 2 * j + 1, in->length + 1);
    arb_ptr parts = _arb_vec_init(2);
    for (slong k = 0; k < in->sum_count; k++) {
        arb_srcptr c = in->c + k * in->length;
        arb_dot(parts, NULL, 0, c, 2, cosines, 2, (in->length + 1) / 2, prec);
        arb_dot(parts + 1, NULL, 0, c + 1, 2, cosines + 1, 2, in->length / 2, prec);
        arb_add(in->values + j * in->sum_count + k, parts, parts + 1, prec);
        arb_sub(in->values + mirror * in->sum_count + k, parts, parts + 1, prec);
    }
    _arb_vec_clear(parts, 2);
    flint_free(cosines);
}

arb_ptr chebyshev_inverse_transform(arb_srcptr c, slong sum_count, slong length,
                                    const chebyshev_points *p)
{
    inversion in = {p, c, sum_count, length, _arb_vec_init(p->count * sum_count)};
    slong pairs = (p->count + 1) / 2;
    parallel_for(sum_at_pair, &in, pairs,
                 (10 + (double)p->prec / 16) * (double)(pairs * length * sum_count));
    return in.values;
}

slong chebyshev_cut(const double *c, slong count, double threshold)
{
    while (count > 1 && fabs(c[count - 1]) <= threshold)
        count--;
    return count;
}

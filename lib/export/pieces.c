/* Piecewise Chebyshev interpolation of a sum whose coefficients cancel. */
#include <math.h>

#include "base/memory.h"
#include "export/sampling.h"

enum {
    NODES = PIECE_TERMS + 4, /* the last coefficients show whether the others are enough */
    PREC = 128,
    ACCURACY_BITS = 54,
    MOST_PIECES = 512,
    MOST_HALVINGS = 40,
    MOST_DOUBLINGS = 40,
    TAIL_SAMPLES = 16,
    TAIL_LOSS_BITS = 4,
    NEGLIGIBLE_BITS = 80
};

typedef struct {
    pieces *pieces;
    const sampler *sampler;
    arb_ptr ys;
    chebyshev_points points[2]; /* in x and in y */
    mddim_status status;
    mddim_context *ctx;
} fitter;

/* The coefficients on a piece, by degree in x and then in y. The caller frees them. */
static double *interpolate(double low, double high, const fitter *f)
{
    slong y_terms = f->pieces->y_terms, size = NODES * y_terms;
    arb_ptr xs = _arb_vec_init(NODES + size);
    arb_ptr values = xs + NODES;
    interval_nodes(xs, f->points, low, high, f->sampler->prec);
    for (slong i = 0; i < NODES; i++) {
        sampler_values(values + i * y_terms, f->sampler, xs + i, f->ys, y_terms);
        chebyshev_transform(values + i * y_terms, 1, f->points + 1);
    }
    for (slong j = 0; j < y_terms; j++)
        chebyshev_transform(values + j, y_terms, f->points);
    double *c = array_new(size, sizeof *c);
    for (slong k = 0; k < size; k++)
        c[k] = approx_of_ball(values + k);
    _arb_vec_clear(xs, NODES + size);
    return c;
}

/* Appends the piece if its series has converged. */
static bool accept(pieces *p, const double *c, double high, double size)
{
    slong count = NODES * p->y_terms, block = PIECE_TERMS * p->y_terms;
    for (slong k = 0; k < count; k++) {
        if (!isfinite(c[k]))
            return false;
        size = fmax(size, fabs(c[k]));
    }
    if (chebyshev_cut(c, count, ldexp(size, -ACCURACY_BITS) / (double)p->y_terms) > block)
        return false;
    p->coefficients = array_grow(p->coefficients, p->count, block * sizeof(double));
    for (slong k = 0; k < block; k++)
        p->coefficients[p->count * block + k] =
            fabs(c[k]) > ldexp(size, -ACCURACY_BITS - 8) ? c[k] : 0;
    p->breaks[++p->count] = high;
    return true;
}

static bool fit(fitter *f, double low, double high, int halvings)
{
    pieces *p = f->pieces;
    f->status = context_progress(f->ctx, "evaluator", p->count, 0);
    if (f->status != MDDIM_OK || p->count == MOST_PIECES || halvings > MOST_HALVINGS)
        return false;
    double *coefficients = interpolate(low, high, f);
    bool is_done = accept(p, coefficients, high, exp2(f->sampler->log_size - 1));
    flint_free(coefficients);
    double middle = low + (high - low) / 2;
    return is_done || (fit(f, low, middle, halvings + 1) && fit(f, middle, high, halvings + 1));
}

/* Whether a direct sum is good at x. Notes the summands that count there. */
static bool is_stable_at(bool *counts, const sampler *s, double x)
{
    arb_ptr point = _arb_vec_init(2);
    arb_ptr sum = point + 1;
    mag_ptr sizes = _mag_vec_init(s->length + 1);
    arb_set_d(point, x);
    sampler_values(sum, s, point, point, 1);
    sampler_sizes(sizes, s, x);
    arf_get_mag(sizes + s->length, arb_midref(sum));
    double log_size = fmax(mag_get_d_log2_approx(sizes + s->length), s->log_size);
    bool is_stable = true;
    for (slong i = 0; i < s->length; i++) {
        double excess = mag_get_d_log2_approx(sizes + i) - log_size;
        is_stable = is_stable && excess <= TAIL_LOSS_BITS;
        counts[i] = counts[i] || excess > -NEGLIGIBLE_BITS;
    }
    _mag_vec_clear(sizes, s->length + 1);
    _arb_vec_clear(point, 2);
    return is_stable;
}

static bool has_stable_tail(pieces *p, const sampler *s)
{
    for (slong i = 0; i < s->length; i++)
        p->in_tail[i] = expr_degree(s->bases[i], USES_X) >= 0;
    double reach = p->breaks[p->count] - s->low[0];
    for (int i = 0; i < TAIL_SAMPLES; i++)
        if (!is_stable_at(p->in_tail, s, s->low[0] + ldexp(reach, i)))
            return false;
    return true;
}

static bool cover_domain(fitter *f)
{
    const sampler *s = f->sampler;
    pieces *p = f->pieces;
    p->breaks[0] = s->low[0];
    bool is_covered = fit(f, s->low[0], s->high[0], 0);
    for (int i = 0; is_covered && s->is_half_line && !has_stable_tail(p, s); i++) {
        double end = p->breaks[p->count];
        is_covered = i < MOST_DOUBLINGS && fit(f, end, 2 * end - s->low[0], 0);
    }
    return is_covered;
}

mddim_status pieces_init(pieces *p, const sampler *s, mddim_context *ctx)
{
    *p = (pieces){.y_terms = s->y_terms};
    if (!s->is_finite || !s->is_polynomial_in_y || s->is_whole_line ||
        (s->is_half_line && s->y_terms > 1))
        return MDDIM_OK;
    p->breaks = array_new(MOST_PIECES + 1, sizeof *p->breaks);
    p->in_tail = array_new(s->length, sizeof *p->in_tail);
    fitter f = {.pieces = p, .sampler = s, .ys = _arb_vec_init(p->y_terms), .ctx = ctx};
    chebyshev_points_init(f.points, NODES, PREC);
    chebyshev_points_init(f.points + 1, p->y_terms, PREC);
    interval_nodes(f.ys, f.points + 1, s->low[1], s->high[1], s->prec);
    if (!cover_domain(&f))
        p->count = 0;
    chebyshev_points_clear(f.points);
    chebyshev_points_clear(f.points + 1);
    _arb_vec_clear(f.ys, p->y_terms);
    return f.status;
}

void pieces_clear(pieces *p)
{
    flint_free(p->breaks);
    flint_free(p->coefficients);
    flint_free(p->in_tail);
}

#include "proof/check/rectangle/spline.h"

void partition_interval(arb_t centre, arb_t half, const partition *p, slong i)
{
    arb_set_d(centre, p->breaks[i]);
    arb_set_d(half, p->breaks[i + 1]);
    arb_sub(half, half, centre, ARF_PREC_EXACT);
    arb_mul_2exp_si(half, half, -1);
    arb_add(centre, centre, half, ARF_PREC_EXACT);
}

void partition_localise(arb_ptr out, arb_srcptr points, slong count, const partition *p, slong i,
                        slong prec)
{
    arb_t centre, half;
    arb_init(centre);
    arb_init(half);
    partition_interval(centre, half, p, i);
    for (slong k = 0; k < count; k++) {
        arb_sub(out + k, points + k, centre, prec);
        arb_div(out + k, out + k, half, prec);
    }
    arb_clear(centre);
    arb_clear(half);
}

static arb_ptr carry_over(const partition *p, arb_srcptr local, slong count, bool shift, slong prec)
{
    arb_ptr out = _arb_vec_init(p->count * count);
    arb_t centre, half;
    arb_init(centre);
    arb_init(half);
    for (slong i = 0; i < p->count; i++) {
        partition_interval(centre, half, p, i);
        arb_ptr part = out + i * count;
        _arb_vec_scalar_mul(part, local, count, half, prec);
        for (slong k = 0; shift && k < count; k++)
            arb_add(part + k, part + k, centre, prec);
    }
    arb_clear(centre);
    arb_clear(half);
    return out;
}

arb_ptr partition_points(const partition *p, arb_srcptr points, slong count, slong prec)
{
    return carry_over(p, points, count, true, prec);
}

arb_ptr partition_weights(const partition *p, arb_srcptr weights, slong count, slong prec)
{
    return carry_over(p, weights, count, false, prec);
}

/* The integral from 0 of f, which has `order` coefficients an interval; `total` is its value at 1.
 * From -1, P_0 integrates to P_0 + P_1, and P_k to (P_{k+1} - P_{k-1}) / (2k + 1). */
static void antiderivative(arb_ptr out, arb_t total, arb_srcptr f, slong order, const partition *p,
                           slong prec)
{
    arb_t centre, half, term;
    arb_init(centre);
    arb_init(half);
    arb_init(term);
    arb_zero(total);
    for (slong i = 0; i < p->count; i++, f += order, out += order + 1) {
        partition_interval(centre, half, p, i);
        arb_mul(out + 1, f, half, prec);
        arb_add(out, total, out + 1, prec);
        arb_add(total, out, out + 1, prec);
        for (slong k = 1; k < order; k++) {
            arb_mul(term, f + k, half, prec);
            arb_div_ui(out + k + 1, term, 2 * k + 1, prec);
            arb_sub(out + k - 1, out + k - 1, out + k + 1, prec);
        }
    }
    arb_clear(centre);
    arb_clear(half);
    arb_clear(term);
}

void partition_init_integrated(arb_mat_t out, const arb_mat_t in, const partition *p, slong prec)
{
    slong order = arb_mat_ncols(in) / p->count;
    arb_mat_init(out, arb_mat_nrows(in), p->count * (order + 2));
    arb_ptr slope = _arb_vec_init(p->count * (order + 1));
    arb_t end;
    arb_init(end);
    for (slong r = 0; r < arb_mat_nrows(in); r++) {
        arb_ptr row = arb_mat_entry(out, r, 0);
        antiderivative(slope, end, arb_mat_entry(in, r, 0), order, p, prec);
        antiderivative(row, end, slope, order + 1, p, prec);
        _arb_vec_neg(row, row, arb_mat_ncols(out));
        for (slong i = 0; i < p->count; i++)
            arb_add(row + i * (order + 2), row + i * (order + 2), end, prec);
    }
    _arb_vec_clear(slope, p->count * (order + 1));
    arb_clear(end);
}

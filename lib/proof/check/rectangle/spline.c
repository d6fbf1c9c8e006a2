#include "proof/check/rectangle/spline.h"

enum {
    BYTES_PER_NODE = 4000 /* at the peak of a proof, as measured on Gelfand's problem */
};

mddim_status spline_check_memory(const partition axes[2], slong order, mddim_context *ctx)
{
    double nodes = (double)(axes[0].count * axes[1].count * order * order);
    return context_check_memory(ctx, nodes * BYTES_PER_NODE, "the mesh of the proof");
}

void spline_init(spline *s, slong order, slong prec)
{
    s->axes[0] = s->axes[1] = (partition){2, {0, 0.5, 1}};
    s->order = order;
    s->prec = prec;
    arb_mat_init(s->fourth, 2 * order, 2 * order);
    arb_init(s->eigenvalue);
    arb_mat_init(s->value, 2 * (order + 2), 2 * (order + 2));
    for (int axis = 0; axis < 2; axis++)
        arb_mat_init(s->minus_second[axis], 2 * (order + 2), 2 * (order + 2));
}

void spline_clear(spline *s)
{
    arb_mat_clear(s->fourth);
    arb_clear(s->eigenvalue);
    arb_mat_clear(s->value);
    arb_mat_clear(s->minus_second[0]);
    arb_mat_clear(s->minus_second[1]);
}

void spline_assign_matrix(arb_mat_t to, const arb_mat_t from)
{
    arb_mat_clear(to);
    arb_mat_init(to, arb_mat_nrows(from), arb_mat_ncols(from));
    arb_mat_set(to, from);
}

static void transpose(arb_mat_t m)
{
    arb_mat_t turned;
    arb_mat_init(turned, arb_mat_ncols(m), arb_mat_nrows(m));
    for (slong i = 0; i < arb_mat_nrows(m); i++)
        for (slong j = 0; j < arb_mat_ncols(m); j++)
            arb_swap(arb_mat_entry(turned, j, i), arb_mat_entry(m, i, j));
    arb_mat_swap(m, turned);
    arb_mat_clear(turned);
}

/* Replaces `out` by K of each row of `in`, which may be `out`. */
static void integrate_rows(arb_mat_t out, const arb_mat_t in, const partition *p, slong prec)
{
    arb_mat_t result;
    partition_init_integrated(result, in, p, prec);
    arb_mat_swap(out, result);
    arb_mat_clear(result);
}

/* Puts two zero rows after every `order` rows. */
static void pad_rows(arb_mat_t m, slong order)
{
    arb_mat_t padded;
    arb_mat_init(padded, arb_mat_nrows(m) / order * (order + 2), arb_mat_ncols(m));
    for (slong i = 0; i < arb_mat_nrows(m); i++)
        _arb_vec_swap(arb_mat_entry(padded, i + 2 * (i / order), 0), arb_mat_entry(m, i, 0),
                      arb_mat_ncols(m));
    arb_mat_swap(m, padded);
    arb_mat_clear(padded);
}

/* omega = K_s K_t W, so -omega_ss = K_t W and -omega_tt = K_s W. */
void spline_update(spline *s)
{
    arb_mat_get_mid(s->fourth, s->fourth);
    arb_get_mid_arb(s->eigenvalue, s->eigenvalue);

    integrate_rows(s->minus_second[0], s->fourth, &s->axes[1], s->prec);
    spline_assign_matrix(s->value, s->minus_second[0]);
    pad_rows(s->minus_second[0], s->order);

    transpose(s->value);
    integrate_rows(s->value, s->value, &s->axes[0], s->prec);
    transpose(s->value);

    spline_assign_matrix(s->minus_second[1], s->fourth);
    transpose(s->minus_second[1]);
    integrate_rows(s->minus_second[1], s->minus_second[1], &s->axes[0], s->prec);
    pad_rows(s->minus_second[1], s->order);
    transpose(s->minus_second[1]);
}

/* Sets the one row of `table` to the P_k at |x| on interval i; false if |x| misses the interval. */
static bool table_at(arb_mat_t table, const arb_t x, const partition *p, slong i, slong prec)
{
    arb_t local, whole;
    arb_init(local);
    arb_init(whole);
    arb_abs(local, x);
    partition_localise(local, local, 1, p, i, prec);
    arb_zero_pm_one(whole);
    bool meets = arb_overlaps(local, whole);
    if (meets)
        gauss_table(table, local, prec);
    arb_clear(local);
    arb_clear(whole);
    return meets;
}

void spline_evaluate(arb_t value, const spline *omega, const arb_t s, const arb_t t)
{
    slong size = omega->order + 2, prec = omega->prec;
    arb_mat_t along_s, along_t, block, sum;
    arb_mat_init(along_s, 1, size);
    arb_mat_init(along_t, 1, size);
    arb_mat_init(sum, 1, 1);
    arb_indeterminate(value);
    slong cells_met = 0;
    for (slong i = 0; i < omega->axes[0].count; i++) {
        if (!table_at(along_s, s, &omega->axes[0], i, prec))
            continue;
        for (slong j = 0; j < omega->axes[1].count; j++) {
            if (!table_at(along_t, t, &omega->axes[1], j, prec))
                continue;
            gauss_block(block, omega->value, size, i, j);
            gauss_transform(sum, along_s, block, along_t, prec);
            arb_mat_window_clear(block);
            if (cells_met++ == 0)
                arb_set(value, arb_mat_entry(sum, 0, 0));
            else
                arb_union(value, value, arb_mat_entry(sum, 0, 0), prec);
        }
    }
    arb_mat_clear(along_s);
    arb_mat_clear(along_t);
    arb_mat_clear(sum);
}

void spline_centre(arb_t value, const spline *omega)
{
    arb_t zero;
    arb_init(zero);
    spline_evaluate(value, omega, zero, zero);
    arb_clear(zero);
}

void spline_init_laplacian(arb_mat_t out, const spline *omega, arb_srcptr stretch)
{
    arb_mat_init(out, arb_mat_nrows(omega->value), arb_mat_ncols(omega->value));
    arb_mat_scalar_div_arb(out, omega->minus_second[1], stretch, omega->prec);
    arb_mat_scalar_addmul_arb(out, omega->minus_second[0], stretch, omega->prec);
}

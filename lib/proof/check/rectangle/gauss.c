#include "proof/check/rectangle/spline.h"

#include "base/parallel.h"

#define NANOSECONDS_A_PRODUCT 10.0

void gauss_rule_init(gauss_rule *rule, slong count, slong prec)
{
    rule->count = count;
    rule->nodes = _arb_vec_init(count);
    rule->weights = _arb_vec_init(count);
    slong work = prec + 2 * count;
    for (slong i = 0; i < count; i++)
        arb_hypgeom_legendre_p_ui_root(rule->nodes + i, rule->weights + i, count, count - 1 - i,
                                       work);
    arb_mat_init(rule->analysis, count, count);
    gauss_table(rule->analysis, rule->nodes, prec);
    arb_mat_transpose(rule->analysis, rule->analysis);
    for (slong k = 0; k < count; k++)
        for (slong i = 0; i < count; i++) {
            arb_ptr entry = arb_mat_entry(rule->analysis, k, i);
            arb_mul_ui(entry, entry, 2 * k + 1, work);
            arb_mul(entry, entry, rule->weights + i, prec);
            arb_mul_2exp_si(entry, entry, -1);
        }
}

void gauss_rule_clear(gauss_rule *rule)
{
    _arb_vec_clear(rule->nodes, rule->count);
    _arb_vec_clear(rule->weights, rule->count);
    arb_mat_clear(rule->analysis);
}

void gauss_table(arb_mat_t table, arb_srcptr points, slong prec)
{
    slong size = arb_mat_ncols(table);
    slong work = prec + 2 * size; /* the recurrence widens a ball by under 2 bits a step */
    for (slong i = 0; i < arb_mat_nrows(table); i++) {
        arb_ptr p = arb_mat_entry(table, i, 0);
        arb_one(p);
        for (slong k = 1; k < size; k++) {
            arb_mul(p + k, p + k - 1, points + i, work);
            arb_mul_ui(p + k, p + k, 2 * k - 1, work);
            if (k > 1)
                arb_submul_ui(p + k, p + k - 2, k - 1, work);
            arb_div_ui(p + k, p + k, k, work);
        }
        _arb_vec_set_round(p, p, size, prec);
    }
}

typedef struct {
    arb_mat_struct *out;
    const arb_mat_struct *a;
    const arb_mat_struct *b;
    slong prec;
} operands;

/* Row i of a b^T. */
static void multiply_row(void *data, slong i)
{
    const operands *x = data;
    for (slong j = 0; j < arb_mat_nrows(x->b); j++)
        arb_dot(arb_mat_entry(x->out, i, j), NULL, 0, arb_mat_entry(x->a, i, 0), 1,
                arb_mat_entry(x->b, j, 0), 1, arb_mat_ncols(x->a), x->prec);
}

/* Each task writes its own entries, so the result does not depend on the number of threads. */
static void run_tasks(void (*task)(void *, slong), operands x, slong count, slong products)
{
    parallel_for(task, &x, count, (double)products * NANOSECONDS_A_PRODUCT);
}

static void multiply_rows(arb_mat_t out, const arb_mat_t a, const arb_mat_t b, slong prec)
{
    slong rows = arb_mat_nrows(a);
    run_tasks(multiply_row, (operands){out, a, b, prec}, rows,
              rows * arb_mat_nrows(b) * arb_mat_ncols(a));
}

void gauss_transform(arb_mat_t out, const arb_mat_t left, const arb_mat_t block,
                     const arb_mat_t right, slong prec)
{
    arb_mat_t half;
    arb_mat_init(half, arb_mat_nrows(right), arb_mat_nrows(block));
    multiply_rows(half, right, block, prec);
    multiply_rows(out, left, half, prec);
    arb_mat_clear(half);
}

void gauss_block(arb_mat_t window, const arb_mat_t matrix, slong size, slong i, slong j)
{
    arb_mat_window_init(window, matrix, i * size, j * size, (i + 1) * size, (j + 1) * size);
}

/* Block n of out is b (block n of a) b^T. */
static void map_block(void *data, slong n)
{
    const operands *x = data;
    slong from = arb_mat_ncols(x->b), columns = arb_mat_ncols(x->a) / from;
    arb_mat_t source, image;
    gauss_block(source, x->a, from, n / columns, n % columns);
    gauss_block(image, x->out, arb_mat_nrows(x->b), n / columns, n % columns);
    gauss_transform(image, x->b, source, x->b, x->prec);
    arb_mat_window_clear(source);
    arb_mat_window_clear(image);
}

void gauss_init_mapped(arb_mat_t out, const arb_mat_t in, const arb_mat_t map, slong prec)
{
    slong from = arb_mat_ncols(map), to = arb_mat_nrows(map);
    slong rows = arb_mat_nrows(in) / from, columns = arb_mat_ncols(in) / from;
    arb_mat_init(out, rows * to, columns * to);
    run_tasks(map_block, (operands){out, in, map, prec}, rows * columns,
              rows * columns * from * to * (from + to));
}

void gauss_init_values(arb_mat_t values, const arb_mat_t coefficients, slong size,
                       const gauss_rule *rule, slong prec)
{
    arb_mat_t table;
    arb_mat_init(table, rule->count, size);
    gauss_table(table, rule->nodes, prec);
    gauss_init_mapped(values, coefficients, table, prec);
    arb_mat_clear(table);
}

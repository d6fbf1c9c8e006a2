/* docs/theory/proofs-rectangle.md, Lemma 2. */
#include "proof/check/rectangle/bounds.h"

#include "base/memory.h"
#include "expr/expr_series.h"

enum {
    BOUND_PREC = 64,
    MAX_PIECES = 16 /* each way */
};

static slong block_size(const mesh_cell *cell)
{
    return cell->omega->order + 2;
}

/* On [-1, 1], |P_n| <= 1, and the largest |P_n^(k)| / k! is C(n + k, k) C(n, k) / 2^k. */
static void bound_slopes(mag_ptr slopes, const arb_mat_t block, int axis)
{
    slong size = arb_mat_nrows(block);
    mag_t term, entry;
    mag_init(term);
    mag_init(entry);
    for (slong n = 1; n < size; n++) {
        mag_zero(term);
        for (slong m = 0; m < size; m++) {
            arb_get_mag(entry, axis == 0 ? arb_mat_entry(block, n, m) : arb_mat_entry(block, m, n));
            mag_add(term, term, entry);
        }
        for (slong k = 1; k <= n; k++) {
            mag_mul_ui(term, term, (n + k) * (n - k + 1));
            mag_div_ui(term, term, 2 * k * k);
            mag_add(slopes + k, slopes + k, term);
        }
    }
    mag_clear(term);
    mag_clear(entry);
}

static void cell_init(mesh_cell *cell, const spline *omega, slong i, slong j)
{
    *cell = (mesh_cell){.omega = omega, .index = {i, j}};
    mag_init(cell->area);
    mag_init(cell->weighted_area);
    mag_set_ui(cell->area, 4);
    mag_one(cell->weighted_area);
    arb_mat_t block;
    arb_t gap;
    mag_t factor;
    gauss_block(block, omega->value, block_size(cell), i, j);
    arb_init(gap);
    mag_init(factor);
    for (int axis = 0; axis < 2; axis++) {
        arb_init(cell->centre[axis]);
        arb_init(cell->half[axis]);
        partition_interval(cell->centre[axis], cell->half[axis], &omega->axes[axis],
                           cell->index[axis]);
        cell->slopes[axis] = _mag_vec_init(block_size(cell));
        bound_slopes(cell->slopes[axis], block, axis);
        arb_get_mag(factor, cell->half[axis]);
        mag_mul(cell->area, cell->area, factor);
        arb_sub_ui(gap, cell->centre[axis], 1, BOUND_PREC);
        arb_get_mag(factor, gap);
        mag_mul(cell->weighted_area, cell->weighted_area, factor);
    }
    mag_mul(cell->weighted_area, cell->weighted_area, cell->area);
    arb_mat_window_clear(block);
    arb_clear(gap);
    mag_clear(factor);
}

static void cell_clear(mesh_cell *cell)
{
    for (int axis = 0; axis < 2; axis++) {
        arb_clear(cell->centre[axis]);
        arb_clear(cell->half[axis]);
        _mag_vec_clear(cell->slopes[axis], block_size(cell));
    }
    mag_clear(cell->area);
    mag_clear(cell->weighted_area);
}

void cell_list_init(cell_list *list, const spline *omega)
{
    slong columns = omega->axes[1].count;
    list->count = omega->axes[0].count * columns;
    list->cells = array_new(list->count, sizeof *list->cells);
    for (slong n = 0; n < list->count; n++)
        cell_init(&list->cells[n], omega, n / columns, n % columns);
}

void cell_list_clear(cell_list *list)
{
    for (slong n = 0; n < list->count; n++)
        cell_clear(&list->cells[n]);
    flint_free(list->cells);
}

/* What is to be bounded: one Taylor coefficient of h along one of the cell's own coordinates. */
typedef struct {
    const mesh_cell *cell;
    const expr *h;
    const spline_distance *within;
    int axis;
    slong order;
} coefficient;

/* A part of the cell. */
typedef struct {
    const coefficient *wanted;
    arb_srcptr local[2]; /* its ranges of the cell's own coordinates */
    arb_srcptr value;    /* its range of omega */
} piece;

static void leaf_on_piece(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    const piece *part = data;
    const coefficient *wanted = part->wanted;
    const mesh_cell *cell = wanted->cell;
    if (leaf->kind == EXPR_VARIABLE) {
        arb_set(series, cell->centre[leaf->index]);
        arb_addmul(series, cell->half[leaf->index], part->local[leaf->index], prec);
        if (length > 1 && leaf->index == wanted->axis)
            arb_set(series + 1, cell->half[leaf->index]);
    } else if (leaf->kind == EXPR_UNKNOWN) {
        arb_set(series, part->value);
        if (wanted->within != NULL)
            arb_add_error_mag(series, wanted->within->value);
        for (slong k = 1; k < FLINT_MIN(length, block_size(cell)); k++)
            arb_add_error_mag(series + k, cell->slopes[wanted->axis] + k);
    } else {
        arb_set(series, cell->omega->eigenvalue);
        if (wanted->within != NULL)
            arb_add_error_mag(series, wanted->within->eigenvalue);
    }
}

/* Sets the ranges of a coordinate on its pieces, and of omega on their products. A point of a piece
 * is within 1 / pieces of its middle, each way. */
static void piece_ranges(arb_ptr local, arb_mat_t values, const mesh_cell *cell, slong pieces)
{
    slong prec = cell->omega->prec;
    for (slong i = 0; i < pieces; i++) {
        arb_set_si(local + i, 2 * i + 1 - pieces);
        arb_div_ui(local + i, local + i, pieces, prec);
    }
    arb_mat_t table, block;
    arb_mat_init(table, pieces, block_size(cell));
    gauss_table(table, local, prec);
    gauss_block(block, cell->omega->value, block_size(cell), cell->index[0], cell->index[1]);
    gauss_transform(values, table, block, table, prec);
    arb_mat_window_clear(block);
    arb_mat_clear(table);

    mag_t reach;
    mag_init(reach);
    mag_add(reach, cell->slopes[0] + 1, cell->slopes[1] + 1);
    mag_div_ui(reach, reach, pieces);
    arb_mat_add_error_mag(values, reach);
    mag_one(reach);
    mag_div_ui(reach, reach, pieces);
    for (slong i = 0; i < pieces; i++)
        arb_add_error_mag(local + i, reach);
    mag_clear(reach);
}

static void bound_on_pieces(mag_t bound, const coefficient *wanted, expr_expansion *h, slong pieces)
{
    slong length = wanted->order + 1;
    arb_ptr local = _arb_vec_init(pieces), series = _arb_vec_init(length);
    arb_mat_t values;
    mag_t size;
    arb_mat_init(values, pieces, pieces);
    mag_init(size);
    piece_ranges(local, values, wanted->cell, pieces);
    mag_zero(bound);
    for (slong n = 0; n < pieces * pieces && mag_is_finite(bound); n++) {
        slong i = n / pieces, j = n % pieces;
        piece part = {wanted, {local + i, local + j}, arb_mat_entry(values, i, j)};
        expr_expansion_run(series, h, leaf_on_piece, &part);
        arb_get_mag(size, series + wanted->order);
        mag_max(bound, bound, size);
    }
    _arb_vec_clear(local, pieces);
    _arb_vec_clear(series, length);
    arb_mat_clear(values);
    mag_clear(size);
}

/* Splits the cell while that lowers the bound by more than the factor `gain`. */
static void bound_coefficient(mag_t bound, const coefficient *wanted, double enough, double gain)
{
    mag_t finer;
    expr_expansion h;
    mag_init(finer);
    expr_expansion_init(&h, wanted->h, wanted->order + 1, BOUND_PREC);
    mag_inf(bound);
    bool falling = true;
    for (slong pieces = 1; pieces <= MAX_PIECES && falling; pieces *= 2) {
        bound_on_pieces(finer, wanted, &h, pieces);
        falling = mag_is_inf(finer) ||
                  (mag_get_d(finer) > enough &&
                   (mag_is_inf(bound) || mag_get_d(bound) > gain * mag_get_d(finer)));
        mag_min(bound, bound, finer);
    }
    expr_expansion_clear(&h);
    mag_clear(finer);
}

void cell_maximum(mag_t bound, const mesh_cell *cell, const expr *h, const spline_distance *within,
                  double enough)
{
    bound_coefficient(bound, &(coefficient){cell, h, within, 0, 0}, enough, 1.05);
}

void cell_remainder_along(mag_t bound, const mesh_cell *cell, const expr *h, slong nodes, int axis,
                          double enough)
{
    /* The monic Legendre polynomial is at most 2^n / C(2n, n), and the Lebesgue constant n. */
    fmpz_t binomial;
    mag_t factor;
    fmpz_init(binomial);
    mag_init(factor);
    fmpz_bin_uiui(binomial, 2 * nodes, nodes);
    mag_set_ui_2exp_si(factor, axis == 0 ? 1 : nodes, nodes);
    mag_div_fmpz(factor, factor, binomial);
    bound_coefficient(bound, &(coefficient){cell, h, NULL, axis, nodes}, enough / mag_get_d(factor),
                      4);
    mag_mul(bound, bound, factor);
    fmpz_clear(binomial);
    mag_clear(factor);
}

void cell_remainder(mag_t bound, const mesh_cell *cell, const expr *h, slong nodes, double enough)
{
    mag_t along_t;
    mag_init(along_t);
    cell_remainder_along(bound, cell, h, nodes, 0, enough);
    cell_remainder_along(along_t, cell, h, nodes, 1, enough);
    mag_add(bound, bound, along_t);
    mag_clear(along_t);
}

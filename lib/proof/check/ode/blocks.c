#include "proof/check/ode/shooting.h"

#include "base/memory.h"

static slong border_height(const block_matrix *matrix)
{
    return matrix->dimension + matrix->constant_count;
}

static slong border_width(const block_matrix *matrix)
{
    return matrix->breakpoint_count * matrix->dimension + matrix->constant_count;
}

/* The unknown that a column of the border stands for. */
static slong border_unknown(const block_matrix *matrix, slong column)
{
    slong n = matrix->dimension;
    slong breakpoint = column / n;
    if (breakpoint < matrix->breakpoint_count)
        return matrix->breakpoint_nodes[breakpoint] * n + column % n;
    return (matrix->node_count - matrix->breakpoint_count) * n + column;
}

/* The binary exponent of the size of an unknown. */
static slong scale_of(const block_matrix *matrix, slong unknown)
{
    return MAG_EXP(matrix->scales + unknown);
}

void blocks_init(block_matrix *matrix)
{
    slong entries = matrix->node_count * matrix->dimension * matrix->dimension;
    matrix->ahead = _arb_vec_init(entries);
    matrix->behind = _arb_vec_init(entries);
    matrix->border = _arb_vec_init(border_height(matrix) * border_width(matrix));
}

void blocks_clear(block_matrix *matrix)
{
    slong entries = matrix->node_count * matrix->dimension * matrix->dimension;
    _arb_vec_clear(matrix->ahead, entries);
    _arb_vec_clear(matrix->behind, entries);
    _arb_vec_clear(matrix->border, border_height(matrix) * border_width(matrix));
}

double blocks_bytes(const block_matrix *matrix, slong prec)
{
    double square = (double)(matrix->dimension * matrix->dimension);
    double width = (double)border_width(matrix);
    return (12 * square * (double)matrix->node_count + 2 * width * width) *
           (sizeof(arb_struct) + (double)prec / 8);
}

/* The factors are those of the matrix whose unknowns are divided by their scales. Each node m that
 * is no breakpoint is eliminated from the n equations that couple it to a node l before it, and the
 * n that couple it to a node r after it. With b for their 2 n right sides, its 2 n rows of 5 n
 * entries then say
 *     d_m + L d_l + R d_r = P b     in the first n,    stored as (I, L, R, P),
 *           L d_l + R d_r = P b     in the others,     stored as (0, L, R, P).
 * The latter couple l to r. What is left is a dense system at the breakpoints. */
struct block_factors {
    const block_matrix *matrix;
    slong prec;
    slong n;
    arb_ptr nodes;
    arb_ptr dense;           /* stored as (I, its inverse) */
    slong *next_breakpoints; /* the one after each along the mesh; -1 for the last */
};

static arb_ptr node_row(const block_factors *f, slong node, slong row)
{
    return f->nodes + (2 * f->n * node + row) * 5 * f->n;
}

/* The best pivot of a row among columns `first` to `count`, and its share of the row's size. */
static slong rate_row(mag_t merit, arb_srcptr row, const slong *columns, slong first, slong count,
                      slong weighed)
{
    mag_t size;
    mag_t sum;
    mag_init(size);
    mag_init(sum);
    mag_zero(merit);
    slong best = -1;
    for (slong j = first; j < weighed; j++) {
        arb_srcptr entry = row + (j < count ? columns[j] : j);
        arb_get_mag(size, entry);
        mag_add(sum, sum, size);
        if (j < count && mag_cmp(size, merit) > 0 && !arb_contains_zero(entry)) {
            mag_set(merit, size);
            best = j;
        }
    }
    if (best >= 0)
        mag_div(merit, merit, sum);
    mag_clear(size);
    mag_clear(sum);
    return best;
}

/* Moves the best pivot to row k, and its column to columns[k]. False if each may be zero. */
static bool choose_pivot(arb_ptr rows, slong *columns, slong k, slong height, slong count,
                         slong width)
{
    mag_t merit;
    mag_t best;
    mag_init(merit);
    mag_init(best);
    slong row = -1;
    slong position = k;
    for (slong i = k; i < height; i++) {
        slong j = rate_row(merit, rows + i * width, columns, k, count, width - height);
        if (j >= 0 && mag_cmp(merit, best) > 0) {
            mag_swap(best, merit);
            row = i;
            position = j;
        }
    }
    mag_clear(merit);
    mag_clear(best);
    if (row < 0)
        return false;
    _arb_vec_swap(rows + k * width, rows + row * width, width);
    slong column = columns[position];
    columns[position] = columns[k];
    columns[k] = column;
    return true;
}

static void clear_column(arb_ptr rows, slong k, slong column, slong height, slong width, slong prec)
{
    arb_ptr pivot = rows + k * width;
    for (slong j = 0; j < width; j++) {
        if (j == column || arb_is_zero(pivot + j))
            continue;
        arb_div(pivot + j, pivot + j, pivot + column, prec);
        for (arb_ptr row = rows; row < rows + height * width; row += width)
            if (row != pivot && !arb_is_zero(row + column))
                arb_submul(row + j, row + column, pivot + j, prec);
    }
    for (slong i = 0; i < height; i++)
        arb_set_si(rows + i * width + column, i == k);
}

/* Gauss-Jordan elimination of the first `count` columns, which become those of the identity. The
 * last `height` columns are zero on entry, and record the operations on the rows. */
static bool eliminate(arb_ptr rows, slong height, slong count, slong width, slong prec)
{
    slong *columns = array_new(count, sizeof *columns);
    for (slong j = 0; j < count; j++)
        columns[j] = j;
    for (slong i = 0; i < height; i++)
        arb_one(rows + i * width + width - height + i);
    bool regular = true;
    for (slong k = 0; regular && k < count; k++) {
        regular = choose_pivot(rows, columns, k, height, count, width);
        if (regular)
            clear_column(rows, k, columns[k], height, width, prec);
    }
    for (slong k = 0; regular && k < count; k++) {
        for (slong j = columns[k]; j != k; j = columns[k]) {
            _arb_vec_swap(rows + k * width, rows + j * width, width);
            columns[k] = columns[j];
            columns[j] = j;
        }
    }
    flint_free(columns);
    return regular;
}

static void set_scaled_midpoint(arb_t entry, const arb_t ball, slong exponent)
{
    arb_get_mid_arb(entry, ball);
    arb_mul_2exp_si(entry, entry, exponent);
}

/* Eliminates the nodes between l and r. Writes the n equations that then couple l to r, in rows
 * that are `width` apart: the factors of d_l at `left`, and those of d_r at `right`. */
static bool condense(arb_ptr left, arb_ptr right, slong width, block_factors *f, slong l, slong r)
{
    const block_matrix *matrix = f->matrix;
    slong n = f->n;
    if (r == l + 1) {
        for (slong i = 0; i < n * n; i++) {
            slong entry = i / n * width + i % n;
            set_scaled_midpoint(left + entry, matrix->ahead + l * n * n + i,
                                scale_of(matrix, l * n + i % n));
            set_scaled_midpoint(right + entry, matrix->behind + r * n * n + i,
                                scale_of(matrix, r * n + i % n));
            arb_neg(right + entry, right + entry);
        }
        return true;
    }
    slong m = (l + r) / 2;
    arb_ptr upper = node_row(f, m, 0);
    arb_ptr lower = node_row(f, m, n);
    if (!condense(upper + n, upper, 5 * n, f, l, m) ||
        !condense(lower, lower + 2 * n, 5 * n, f, m, r) ||
        !eliminate(upper, 2 * n, n, 5 * n, f->prec))
        return false;
    for (slong i = 0; i < n; i++) {
        _arb_vec_swap(left + i * width, node_row(f, m, n + i) + n, n);
        _arb_vec_swap(right + i * width, node_row(f, m, n + i) + 2 * n, n);
    }
    return true;
}

static slong next_breakpoint(const block_matrix *matrix, slong breakpoint)
{
    const slong *nodes = matrix->breakpoint_nodes;
    slong next = -1;
    for (slong m = 0; m < matrix->breakpoint_count; m++)
        if (nodes[m] > nodes[breakpoint] && (next < 0 || nodes[m] < nodes[next]))
            next = m;
    return next;
}

/* The rows of the dense system couple each breakpoint to the next; those of the border follow. */
block_factors *blocks_factor(const block_matrix *matrix, slong prec)
{
    slong n = matrix->dimension;
    slong size = border_width(matrix);
    block_factors *f = array_new(1, sizeof *f);
    *f = (block_factors){matrix,
                         prec,
                         n,
                         _arb_vec_init(10 * n * n * matrix->node_count),
                         _arb_vec_init(2 * size * size),
                         array_new(matrix->breakpoint_count, sizeof(slong))};
    arb_ptr row = f->dense;
    bool regular = true;
    for (slong m = 0; regular && m < matrix->breakpoint_count; m++) {
        slong next = f->next_breakpoints[m] = next_breakpoint(matrix, m);
        if (next < 0)
            continue;
        regular = condense(row + m * n, row + next * n, 2 * size, f, matrix->breakpoint_nodes[m],
                           matrix->breakpoint_nodes[next]);
        row += 2 * size * n;
    }
    for (slong i = 0; regular && i < border_height(matrix); i++, row += 2 * size)
        for (slong j = 0; j < size; j++)
            set_scaled_midpoint(row + j, matrix->border + i * size + j,
                                scale_of(matrix, border_unknown(matrix, j)));
    if (regular && eliminate(f->dense, size, size, 2 * size, prec))
        return f;
    blocks_factors_free(f);
    return NULL;
}

void blocks_factors_free(block_factors *factors)
{
    if (factors == NULL)
        return;
    slong size = border_width(factors->matrix);
    _arb_vec_clear(factors->nodes, 10 * factors->n * factors->n * factors->matrix->node_count);
    _arb_vec_clear(factors->dense, 2 * size * size);
    flint_free(factors->next_breakpoints);
    flint_free(factors);
}

/* Sets `condensed` to the right sides of the equations that couple l to r, and each d_m between
 * them to the P b of its own rows. `scratch` has 2 n entries for each level of the recursion. */
static void reduce_right(arb_ptr condensed, arb_ptr d, arb_ptr scratch, const block_factors *f,
                         arb_srcptr right, slong l, slong r)
{
    slong n = f->n;
    if (r == l + 1) {
        _arb_vec_set(condensed, right + l * n, n);
        return;
    }
    slong m = (l + r) / 2;
    reduce_right(scratch, d, scratch + 2 * n, f, right, l, m);
    reduce_right(scratch + n, d, scratch + 2 * n, f, right, m, r);
    for (slong i = 0; i < 2 * n; i++)
        arb_dot(i < n ? d + m * n + i : condensed + i - n, NULL, 0, node_row(f, m, i) + 3 * n, 1,
                scratch, 1, 2 * n, f->prec);
}

/* d_m = P b - L d_l - R d_r */
static void substitute_back(arb_ptr d, arb_t sum, const block_factors *f, slong l, slong r)
{
    slong n = f->n;
    slong m = (l + r) / 2;
    if (r == l + 1)
        return;
    for (slong i = 0; i < n; i++) {
        arb_dot(sum, d + m * n + i, 1, node_row(f, m, i) + n, 1, d + l * n, 1, n, f->prec);
        arb_dot(d + m * n + i, sum, 1, node_row(f, m, i) + 2 * n, 1, d + r * n, 1, n, f->prec);
    }
    substitute_back(d, sum, f, l, m);
    substitute_back(d, sum, f, m, r);
}

void blocks_solve(arb_ptr d, const block_factors *factors, arb_srcptr right)
{
    const block_matrix *matrix = factors->matrix;
    const slong *nodes = matrix->breakpoint_nodes;
    const slong *next = factors->next_breakpoints;
    slong n = factors->n;
    slong size = border_width(matrix);
    slong room = size + 2 * n * (slong)FLINT_BIT_COUNT(matrix->node_count);
    arb_ptr dense_right = _arb_vec_init(room);
    arb_ptr scratch = dense_right + size;
    arb_ptr condensed = dense_right;
    for (slong m = 0; m < matrix->breakpoint_count; m++) {
        if (next[m] < 0)
            continue;
        reduce_right(condensed, d, scratch, factors, right, nodes[m], nodes[next[m]]);
        condensed += n;
    }
    _arb_vec_set(condensed, right + (matrix->node_count - 1) * n, border_height(matrix));
    for (slong j = 0; j < size; j++)
        arb_dot(d + border_unknown(matrix, j), NULL, 0, factors->dense + (2 * j + 1) * size, 1,
                dense_right, 1, size, factors->prec);
    for (slong m = 0; m < matrix->breakpoint_count; m++)
        if (next[m] >= 0)
            substitute_back(d, scratch, factors, nodes[m], nodes[next[m]]);
    for (slong i = 0; i < matrix->node_count * n + matrix->constant_count; i++)
        arb_mul_2exp_si(d + i, d + i, scale_of(matrix, i));
    _arb_vec_clear(dense_right, room);
}

void blocks_add_deviation(arb_ptr right, const block_matrix *matrix, mag_srcptr sizes)
{
    slong n = matrix->dimension;
    slong matching_rows = (matrix->node_count - 1) * n;
    slong width = border_width(matrix);
    for (slong i = 0; i < matching_rows; i++) {
        mag_srcptr node = sizes + i / n * n;
        for (slong j = 0; j < n; j++) {
            mag_addmul(arb_radref(right + i), arb_radref(matrix->ahead + i * n + j), node + j);
            mag_addmul(arb_radref(right + i), arb_radref(matrix->behind + (i + n) * n + j),
                       node + n + j);
        }
    }
    for (slong i = 0; i < border_height(matrix); i++)
        for (slong j = 0; j < width; j++)
            mag_addmul(arb_radref(right + matching_rows + i),
                       arb_radref(matrix->border + i * width + j),
                       sizes + border_unknown(matrix, j));
}

#include "series/matrix.h"

#include "base/memory.h"

void matrix_init(matrix *m, slong rows, slong columns, ring *r)
{
    *m = (matrix){.rows = rows, .columns = columns, .ring = r};
    m->entries = scalars_new(rows * columns, r);
    m->pivot_rows = array_new(columns, sizeof *m->pivot_rows);
    m->is_pivot = array_new(rows, sizeof *m->is_pivot);
}

void matrix_clear(matrix *m)
{
    scalars_free(m->entries, m->rows * m->columns, m->ring);
    flint_free(m->pivot_rows);
    flint_free(m->is_pivot);
}

zero_test matrix_remainder(const matrix *m, slong column)
{
    zero_test result = IS_ZERO;
    for (slong row = 0; row < m->rows && result != IS_NONZERO; row++) {
        zero_test test = scalar_is_zero(matrix_entry(m, row, column), m->ring);
        if (!m->is_pivot[row] && test != IS_ZERO)
            result = test;
    }
    return result;
}

/* The sparsest row, so that what is exactly zero stays so; of equals, the largest ball. */
static slong choose_pivot(const matrix *m, slong count, slong preferred)
{
    slong best = -1;
    slong best_cost = WORD_MAX;
    for (slong row = 0; row < m->rows; row++) {
        const scalar *entry = matrix_entry(m, row, m->rank);
        if (m->is_pivot[row] || scalar_is_zero(entry, m->ring) != IS_NONZERO)
            continue;
        slong cost = row < preferred ? 0 : count;
        for (slong column = m->rank; column < count; column++)
            cost += scalar_is_zero(matrix_entry(m, row, column), m->ring) != IS_ZERO;
        bool is_larger = cost == best_cost && m->ring->kind == RING_BALL &&
                         arf_cmpabs(arb_midref(&entry->ball),
                                    arb_midref(&matrix_entry(m, best, m->rank)->ball)) > 0;
        if (cost < best_cost || is_larger) {
            best = row;
            best_cost = cost;
        }
    }
    return best;
}

static bool eliminate_column(matrix *m, slong pivot)
{
    ring *r = m->ring;
    scalar *head = matrix_entry(m, pivot, m->rank);
    for (slong j = 1; j < m->columns - m->rank; j++) {
        if (scalar_div(head + j, head + j, head, r) != RING_OK)
            return false;
    }
    scalar_set_ratio(head, 1, 1, r);
    for (slong row = 0; row < m->rows; row++) {
        scalar *entry = matrix_entry(m, row, m->rank);
        if (row == pivot || scalar_is_zero(entry, r) == IS_ZERO)
            continue;
        for (slong j = 1; j < m->columns - m->rank; j++)
            scalar_submul(entry + j, entry, head + j, r);
        scalar_set_ratio(entry, 0, 1, r);
    }
    return true;
}

zero_test matrix_eliminate(matrix *m, slong count, slong preferred)
{
    while (m->rank < count) {
        slong pivot = choose_pivot(m, count, preferred);
        if (pivot < 0)
            return matrix_remainder(m, m->rank);
        if (!eliminate_column(m, pivot))
            return IS_UNDECIDED;
        m->is_pivot[pivot] = true;
        m->pivot_rows[m->rank++] = pivot;
    }
    return IS_NONZERO;
}

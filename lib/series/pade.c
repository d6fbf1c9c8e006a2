/* The diagonal Pade approximant P/Q of a series in q, at q = 1. */
#include "series/report.h"

/* Whether the rest of a column of balls is so small that the approximant is taken as degenerate.
 * A series that is a rational function gives exact zeros there, which balls can never show. */
static bool is_negligible(const matrix *m, const scalar *terms, slong count, slong goal)
{
    mag_t limit;
    mag_t size;
    mag_init(limit);
    mag_init(size);
    for (slong k = 0; k < count; k++) {
        arb_get_mag_lower(size, &terms[k].ball);
        mag_max(limit, limit, size);
    }
    if (mag_is_zero(limit))
        mag_one(limit);
    mag_mul_2exp_si(limit, limit, -(2 * goal + 64 + 8 * count));
    bool negligible = true;
    for (slong row = 0; row < m->rows; row++) {
        arb_get_mag(size, &matrix_entry(m, row, m->rank)->ball);
        negligible &= m->is_pivot[row] || mag_cmp(size, limit) <= 0;
    }
    mag_clear(limit);
    mag_clear(size);
    return negligible;
}

/* P(1)/Q(1), where Q has the first dependent column of m as its leading term. */
static ring_status evaluate(scalar *value, const matrix *m, const scalar *terms, slong degree)
{
    ring *r = m->ring;
    scalar *sums = scalars_new(degree + 2, r);
    scalar *below = sums + degree + 1;
    for (slong k = 0; k <= degree; k++)
        scalar_add(sums + k, k > 0 ? sums + k - 1 : below, terms + k, r);
    scalar_set(value, sums + degree - m->rank, r);
    scalar_set_ratio(below, 1, 1, r);
    for (slong j = 0; j < m->rank; j++) {
        const scalar *negated = matrix_entry(m, m->pivot_rows[j], m->rank);
        scalar_submul(value, negated, sums + degree - j, r);
        scalar_sub(below, below, negated, r);
    }
    ring_status status = scalar_div(value, value, below, r);
    scalars_free(sums, degree + 2, r);
    return status;
}

ring_status pade_value(scalar *value, const scalar *terms, slong count, slong goal, ring *r)
{
    /* Q times the series has no terms from degree + 1 to 2 degree. */
    slong degree = (count - 1) / 2;
    matrix m;
    matrix_init(&m, degree, degree + 1, r);
    for (slong row = 0; row < degree; row++) {
        for (slong j = 0; j <= degree; j++)
            scalar_set(matrix_entry(&m, row, j), terms + degree + 1 + row - j, r);
    }
    bool is_doubtful = matrix_eliminate(&m, degree, 0) == IS_UNDECIDED;
    ring_status status = RING_UNDECIDED;
    if (!is_doubtful || (r->kind == RING_BALL && is_negligible(&m, terms, count, goal)))
        status = evaluate(value, &m, terms, degree);
    if (status == RING_OK && is_doubtful) {
        mag_t doubt;
        mag_init(doubt);
        arb_get_mag(doubt, &value->ball);
        mag_mul_2exp_si(doubt, doubt, -goal - 8);
        arb_add_error_mag(&value->ball, doubt);
        mag_clear(doubt);
    }
    matrix_clear(&m);
    return status;
}

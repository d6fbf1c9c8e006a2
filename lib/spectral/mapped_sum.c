/* Values of a sum of Chebyshev polynomials in a map, and of powers of x. */
#include <math.h>

#include "spectral/coordinate_map.h"

/* At a branch point of the map, terms that make a derivative infinite are taken for truncation
 * error if they are 2^this times smaller than the others. */
static const slong negligible_branch_bits = 10;

static bool has_infinite_part(arb_srcptr series, const local_map *local)
{
    mag_ptr sizes = _mag_vec_init(3);
    for (slong m = 0; m < local->length; m++) {
        mag_ptr size = sizes + (m % local->ramification != 0 ? 1 : 0);
        arb_get_mag(sizes + 2, series + m);
        mag_max(size, size, sizes + 2);
    }
    mag_mul_2exp_si(sizes + 1, sizes + 1, negligible_branch_bits);
    bool has_one = mag_cmp(sizes + 1, sizes) > 0;
    _mag_vec_clear(sizes, 3);
    return has_one;
}

static void add_growth(arb_t value, const mapped_sum *f, const arb_t x, slong derivative,
                       slong prec)
{
    arb_ptr sum = _arb_vec_init(2), term = sum + 1;
    for (slong j = f->degree; j >= derivative; j--) {
        arb_mul(sum, sum, x, prec);
        arb_set_si(term, j - derivative + 1);
        arb_rising_ui(term, term, derivative, prec);
        if (j > 0)
            arb_addmul(sum, term, f->growth + j - 1, prec);
    }
    arb_add(value, value, sum, prec);
    _arb_vec_clear(sum, 2);
}

/* By the chain rule on Taylor series. */
void mapped_sum_at(arb_t value, const mapped_sum *f, const coordinate_map *map, const expr *at,
                   slong derivative, slong prec)
{
    local_map local;
    local_map_init(&local, at, derivative, map, prec);
    arb_ptr series = _arb_vec_init(local.length + 1), x = series + local.length;
    chebyshev_compose(series, f->c, f->count, local.s, local.length, prec);
    arb_mul(value, series + local.length - 1, local.factor, prec);
    /* At infinity x stays 0, which leaves just the power that has a limit. */
    if (!point_is_infinite(at))
        expr_constant(x, at, prec);
    add_growth(value, f, x, derivative, prec);
    bool is_infinite = has_infinite_part(series, &local);
    for (slong j = derivative; j < f->degree && point_is_infinite(at); j++)
        is_infinite |= arb_is_nonzero(f->growth + j);
    if (is_infinite)
        arb_indeterminate(value);
    _arb_vec_clear(series, local.length + 1);
    local_map_clear(&local);
}

void mapped_sum_finish(arb_ptr values, arb_srcptr x, slong count, const mapped_sum *f,
                       slong derivative, slong prec)
{
    for (slong i = 0; i < count; i++) {
        for (slong k = 2; k <= derivative; k++)
            arb_mul_si(values + i, values + i, k, prec);
        if (f->degree > 0)
            add_growth(values + i, f, x + i, derivative, prec);
    }
}

double power_derivative(slong power, slong d, double x)
{
    double value = d > power ? 0 : pow(x, (double)(power - d));
    for (slong i = 0; i < d; i++)
        value *= (double)(power - i);
    return value;
}

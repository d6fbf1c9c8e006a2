/* The partial sums of a series, as functions that need the series no further. */
#include <math.h>

#include "base/memory.h"
#include "series/series.h"

enum {
    BITS_FOR_DOUBLES = 64
};

mddim_status series_sums_init(series_sums *sums, mddim_series *series, mddim_context *ctx)
{
    const mddim_problem *problem = series_problem(series);
    *sums = (series_sums){.problem = problem,
                          .unknowns = array_new(problem->unknown_count, sizeof(ball_function)),
                          .eigenvalues = _arb_vec_init(problem->eigenvalue_count + 1),
                          .bits = BITS_FOR_DOUBLES};
    mddim_status status = MDDIM_OK;
    for (slong i = 0; status == MDDIM_OK && i < problem->eigenvalue_count; i++)
        status = series_expr_arb(sums->eigenvalues + i, series, problem->eigenvalues[i].node,
                                 series_order(series), ctx);
    for (slong i = 0; status == MDDIM_OK && i < problem->unknown_count; i++) {
        status = series_ball_function(sums->unknowns + i, series, i, ctx);
        sums->count += status == MDDIM_OK;
    }
    return status;
}

void series_sums_clear(series_sums *sums)
{
    for (slong i = 0; i < sums->count; i++)
        ball_function_clear(sums->unknowns + i);
    flint_free(sums->unknowns);
    if (sums->eigenvalues != NULL)
        _arb_vec_clear(sums->eigenvalues, sums->problem->eigenvalue_count + 1);
}

/* Far fewer bits may be needed than the series has. A quick try then serves, unless the sum
 * cancels. */
void series_sums_taylor(arb_ptr series, const series_sums *sums, slong unknown, const arb_t x,
                        slong length)
{
    const ball_function *sum = sums->unknowns + unknown;
    bool is_enough = sum->prec > 4 * sums->bits;
    if (is_enough) {
        ball_function quick = *sum;
        quick.prec = 2 * sums->bits;
        ball_function_taylor(series, &quick, x, NULL, length);
    }
    for (slong j = 0; j < length && is_enough; j++)
        is_enough = arb_rel_accuracy_bits(series + j) >= sums->bits;
    if (!is_enough)
        ball_function_taylor(series, sum, x, NULL, length);
}

/* A ball about zero gives 0, since the sign of its midpoint is noise. */
static double sum_at(const void *sums, slong unknown, slong derivative, double x)
{
    arb_ptr series = _arb_vec_init(derivative + 2), last = series + derivative, point = last + 1;
    arb_set_d(point, x);
    series_sums_taylor(series, sums, unknown, point, derivative + 1);
    double value = arb_contains_zero(last) ? 0 : approx_of_ball(last);
    value = arb_is_finite(last) ? value * tgamma((double)derivative + 1) : NAN;
    _arb_vec_clear(series, derivative + 2);
    return value;
}

static double sum_eigenvalue(const void *data, slong index)
{
    const series_sums *sums = data;
    return approx_of_ball(sums->eigenvalues + index);
}

approx_functions series_sums_functions(const series_sums *sums)
{
    return (approx_functions){sum_at, sum_eigenvalue, sums};
}

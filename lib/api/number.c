/* Numbers and their decimal strings. */
#include "base/number.h"
#include "base/decimal.h"

void mddim_number_free(mddim_number *number)
{
    number_free(number);
}

int mddim_number_get_arb(arb_t value, const mddim_number *number)
{
    if (number->has_ball)
        arb_set(value, number->ball);
    return number->has_ball;
}

int mddim_number_get_fmpq(fmpq_t value, const mddim_number *number)
{
    if (number->is_rational)
        fmpq_set(value, number->rational);
    return number->is_rational;
}

const char *mddim_number_exact(const mddim_number *number)
{
    return number->exact;
}

const char *mddim_number_where(const mddim_number *number, slong i)
{
    return i >= 0 && i < number->where_count ? number->where[i] : NULL;
}

int mddim_decimal(char **mid, char **rad, const arb_t ball, slong digits)
{
    return decimal_strings(mid, rad, ball, digits);
}

arb_ptr mddim_ball_new(void)
{
    return _arb_vec_init(1);
}

void mddim_ball_free(arb_ptr ball)
{
    if (ball != NULL)
        _arb_vec_clear(ball, 1);
}

mag_ptr mddim_ball_radius(arb_t ball)
{
    return arb_radref(ball);
}

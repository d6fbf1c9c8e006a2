#include "proof/search/ode/ode.h"

#include <math.h>

enum {
    VARIATION_BITS = 36,
    MOST_TRIES = 60,
    MOST_GROWTH = 16 /* of the radius in one try, so that the doubles' unit stays near it */
};

/* A radius this near the best one is taken. */
static const double CLOSE = 1.15;

/* The remainder grows about as radius^(degree + 1), which gives the next radius to try. */
double step_approx_reach(ode_step *step, const arb_t x, arb_srcptr z, double guess, slong degree,
                         double bits_a_term)
{
    slong n = step->centre.field->dimension;
    double order = (double)(degree + 1);
    double good = 0, bad = INFINITY, expanded_at = 0;
    mag_t radius;
    mag_init(radius);
    for (slong tries = 0; tries < MOST_TRIES && guess > 0 && isfinite(guess); tries++) {
        mag_set_d(radius, guess);
        if (guess > MOST_GROWTH * expanded_at || MOST_GROWTH * guess < expanded_at) {
            if (!step_expand(step, x, z, radius, degree))
                break;
            expanded_at = guess;
        }
        double room = good > 0 ? -1 : -1 - (double)tries / 2; /* in bits of the radius */
        if (step_bound(step, radius))
            room = fmin(-bits_a_term - step_approx_remainder(step, 0, n) / order,
                        -(VARIATION_BITS + step_approx_remainder(step, n, step->centre.width)) /
                            order);
        *(room >= 0 ? &good : &bad) = guess;
        guess *= fmin(exp2(room), MOST_GROWTH) / sqrt(CLOSE);
        if (bad < good * CLOSE * CLOSE || (room >= 0 && guess < good * sqrt(CLOSE)))
            break;
        if (guess <= good || guess >= bad)
            guess = sqrt(good) * sqrt(bad);
    }
    mag_clear(radius);
    return good;
}

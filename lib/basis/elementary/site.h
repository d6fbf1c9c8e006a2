/* One value of a variable, and the values of base functions there. */
#ifndef MDDIM_BASIS_ELEMENTARY_SITE_H
#define MDDIM_BASIS_ELEMENTARY_SITE_H

#include "basis/linear_map.h"

typedef struct {
    basis *basis;
    slong variable;
    bool is_infinite;
    scalar t;     /* the generator of powers */
    scalar decay; /* exp(-rate x) */
    scalar angle; /* frequency x */
    bool has_half_turns;
    fmpq_t half_turns; /* the angle over pi, if that is rational: sin(n pi) is then an exact zero */
} site;

/* `at` is NULL for infinity. The caller clears s even if this fails. */
ring_status site_init(site *s, slong variable, const expr *at, basis *b);
void site_clear(site *s);
/* A derivative of that factor of the base function which depends on the site's variable.
 * RING_UNDEFINED at a pole, and at infinity if there is no finite limit. */
ring_status site_value(scalar *value, const site *s, const base_function *base, slong derivative);

#endif

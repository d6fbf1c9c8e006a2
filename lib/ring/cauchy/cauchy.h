/* The ball ring's fast Cauchy sum. docs/theory/fast-products.md has the method and its error bound.
 */
#ifndef MDDIM_RING_CAUCHY_CAUCHY_H
#define MDDIM_RING_CAUCHY_CAUCHY_H

#include "ring/cauchy/crt.h"

/* The state of a ball ring. */
typedef struct {
    const kernel *loops;
    bool ignore_cost; /* take the fast path even where the direct one should be quicker */
    prime_group *groups;
    slong group_count;
    crt tables; /* for the number of groups last used */
    slong last_cache_id;
} cauchy_state;

cauchy_state *cauchy_state_new(void);
void cauchy_state_free(ring *r);
bool cauchy_sum(poly *out, sequence *a, sequence *b, slong k, ring *r);

#endif

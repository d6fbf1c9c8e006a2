#include "ring/ring.h"

void ring_free(ring *r)
{
    if (r == NULL)
        return;
    if (r->methods->free != NULL)
        r->methods->free(r);
    flint_free(r);
}

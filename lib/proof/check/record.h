/* An approximation as plain data: named arrays of exact, finite, binary numbers. A search writes
 * it, a certificate holds it, and a checker reads it without trusting any of it. */
#ifndef MDDIM_PROOF_CHECK_RECORD_H
#define MDDIM_PROOF_CHECK_RECORD_H

#include <stdbool.h>

#include "base/context.h"
#include "base/flint.h"

typedef struct {
    char *name;
    arb_ptr values; /* of radius zero */
    slong length;
} record_entry;

/* Start from {0}. */
typedef struct {
    record_entry *entries;
    slong count;
} record;

/* The hypothesis that a check stopped at, from which a search learns what to change. */
typedef enum {
    OBSTACLE_DATA, /* the approximation is malformed, or no more effort would mend it */
    OBSTACLE_STEP, /* a Taylor step */
    OBSTACLE_END,  /* an open end */
    OBSTACLE_CONTRACTION,
    OBSTACLE_REPORT
} check_obstacle;

record record_copy(const record *r);
void record_clear(record *r);

/* Each replaces any entry of that name. record_add returns `length` zeros for the caller to set;
 * record_put takes the midpoints of the balls. */
arb_ptr record_add(record *r, const char *name, slong length);
void record_put(record *r, const char *name, arb_srcptr values, slong length);
void record_put_si(record *r, const char *name, slong value);

/* NULL if there is none. */
const record_entry *record_find(const record *r, const char *name);
/* These fail with MDDIM_NOT_PROVED unless the entry has this length, or is one whole number from
 * `low` to `high`. The values stay the record's. */
mddim_status record_get(arb_srcptr *values, const record *r, const char *name, slong length,
                        mddim_context *ctx);
mddim_status record_get_si(slong *value, const record *r, const char *name, slong low, slong high,
                           mddim_context *ctx);

#endif

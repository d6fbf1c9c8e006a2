/* Variants of the job's problem, solved side by side on all threads. */
#ifndef MDDIM_APPS_PAPER_BATCH_H
#define MDDIM_APPS_PAPER_BATCH_H

#include "paper/item.h"
#include "study/outcome.h"

typedef struct {
    char *settings;
    char *c0;          /* the tuned one, or NULL */
    outcome *at_order; /* one for each order of the batch; the last holds the verdict */
} variant;

/* Fill in the fields before `owner`, add the variants, and run. */
typedef struct {
    slong first_order;
    slong order_step;
    slong order_count;
    slong tuning_order; /* at which c0 is tuned; 0 to keep it */
    bool values_only;   /* no residuals and no verdict */
    slong guard_digits; /* beyond those printed, for a difference to lose */
    slong proof_digits; /* unless 0: values are proved enclosures, and there are no series */
    item *owner;
    variant *variants;
    slong count;
} batch;

/* Adds a variant with settings such as "A=1; c0=1/2". */
void batch_add(batch *b, const char *format, ...) PRINTF_LIKE(2, 3);
/* A variant that diverges, or is not proved, is a result; any other failure fails the job. */
bool batch_run(batch *b, item *it);
const outcome *batch_last(const batch *b, slong index);
void batch_clear(batch *b);

#endif

/* The form of a solution at an open end, as in "The form" of docs/theory/proofs-ends.md. A search
 * chooses it. The theorem holds for any choice that form_read accepts. */
#ifndef MDDIM_PROOF_CHECK_ENDS_FORM_H
#define MDDIM_PROOF_CHECK_ENDS_FORM_H

#include "proof/check/ends/field.h"
#include "proof/check/record.h"

enum {
    FORM_FREE = -1,
    FORM_MOST_TERMS = 256,
    FORM_LARGEST_POWER = 64,
    FORM_LARGEST_ROOT = 12,
    FORM_MOST_LENGTH = 2048,
    FORM_RATE_DIGITS = 6
};

/* A multiple of s^power in the far field of an unknown. Its coefficient is the next free constant,
 * or comes from the value that a condition states. */
typedef struct {
    slong unknown;
    slong power;
    slong condition; /* or FORM_FREE */
} form_term;

typedef struct {
    slong scale;     /* d */
    slong growth;    /* rho */
    bool is_forward; /* of the component of y with this number */
    slong block;     /* the first of the components that are measured together with that one */
} form_row;

typedef struct {
    bool is_exponential; /* t is |x|, and otherwise -log s */
    slong root;          /* s^root is 1/|x|, or the distance from a finite end */
    slong term_count;
    form_term terms[FORM_MOST_TERMS];
    slong width;
    form_row *rows;
    arb_mat_t basis;   /* W; exact */
    arb_t rate;        /* gamma */
    fmpq_t exact_rate; /* gamma again, a short decimal; only form_read sets it */
    slong length;      /* of the series q at `bits` bits or more */
    slong bits;
} end_form;

void form_init(end_form *form, slong width);
void form_clear(end_form *form);
void form_save(record *r, const end_form *form, slong side);
mddim_status form_read(end_form *form, const record *r, const end_field *field, mddim_context *ctx);

#endif

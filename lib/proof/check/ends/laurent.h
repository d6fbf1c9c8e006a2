/* Expressions as s^k g, where g is analytic at s = 0 too: Lemma 2 of docs/theory/proofs-ends.md.
 * Each g is a slot of a tape, which yields its Taylor coefficients in s, exactly or as balls.
 */
#ifndef MDDIM_PROOF_CHECK_ENDS_LAURENT_H
#define MDDIM_PROOF_CHECK_ENDS_LAURENT_H

#include "expr/list.h"
#include "expr/tape.h"

/* s^order times a slot. */
typedef struct {
    slong slot;
    slong order;
} laurent_term;

/* The tape's x is s. A supplied slot is the leaf `source`, or without one (left - left(0))/s. */
typedef struct {
    tape tape;
    const expr *s;
    slong zero; /* the slots of these two numbers */
    slong one;
    expr_list *exact; /* by slot: the coefficients at s = 0 that are known, with the leaves held */
    slong exact_count;
    laurent_term *terms; /* by expression id; a slot is stored plus one */
    slong id_count;
    bool failed; /* an expression was not of this form; no later result means anything */
} laurent;

/* Each leaf that is not a constant is an input. The pool must outlive the list. */
void laurent_init(laurent *l, expr_pool *pool, const expr *s);
void laurent_clear(laurent *l);
/* Adds e. The coefficients below the order that it returns are zero. */
slong laurent_add(laurent *l, const expr *e);
/* The same, but it looks for coefficients that cancel, up to the order `most`. */
slong laurent_order(laurent *l, const expr *e, slong most);
/* The coefficient of s^k, in the other inputs. */
const expr *laurent_coefficient(laurent *l, const expr *e, slong k);
/* The slot of e less its negative powers of s. */
slong laurent_regular_part(laurent *l, const expr *e);

/* Sets Taylor coefficient k of an input, s included. It is zero on entry. */
typedef void (*laurent_input)(arb_t value, const expr *leaf, slong k, const void *data);

/* Taylor coefficients about every point of a ball for s. That ball must hold 0. */
typedef struct {
    const laurent *list;
    laurent_input input;
    const void *data;
    slong prec;
    tape_run run;
    slong *known; /* by slot, how many coefficients */
} laurent_run;

void laurent_run_init(laurent_run *run, const laurent *l, laurent_input input, const void *data,
                      slong prec);
void laurent_run_clear(laurent_run *run);
/* Call it when the inputs' coefficients from k on have changed. */
void laurent_run_forget(laurent_run *run, slong k);
/* True only if every slot is analytic on the balls. No coefficient is an enclosure otherwise. */
bool laurent_run_is_regular(laurent_run *run);
/* The coefficient lasts until the next call. */
arb_srcptr laurent_run_get(laurent_run *run, slong slot, slong k);

#endif

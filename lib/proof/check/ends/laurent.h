/* Expressions as s^k g, where g is analytic at s = 0 too: Lemma 2 of docs/theory/proofs-ends.md.
 * Each g is a slot in a list of operations, which yields its Taylor coefficients in s, exactly or
 * as balls.
 */
#ifndef MDDIM_PROOF_CHECK_ENDS_LAURENT_H
#define MDDIM_PROOF_CHECK_ENDS_LAURENT_H

#include "expr/list.h"

typedef enum {
    LAURENT_CONSTANT,
    LAURENT_INPUT,
    LAURENT_ADD,
    LAURENT_SUB,
    LAURENT_MUL,
    LAURENT_DIV,
    LAURENT_FUNCTION, /* the function or power of `node`, of left; right is its derivative */
    LAURENT_SHIFT     /* (left - left at s = 0)/s */
} laurent_kind;

typedef struct {
    laurent_kind kind;
    slong left;
    slong right;
    const expr *node;
    slong length;    /* the coefficients from here on are zero */
    expr_list exact; /* the coefficients at s = 0 that are known, with the other inputs held */
} laurent_op;

/* s^order times a slot. */
typedef struct {
    slong slot;
    slong order;
} laurent_term;

typedef struct {
    expr_pool *pool;
    const expr *s;
    laurent_op *ops;
    slong count;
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
    arb_ptr *series;
    slong *known;
    slong *capacity;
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

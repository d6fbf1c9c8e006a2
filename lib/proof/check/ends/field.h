/* The equations near an open end: "The system at an end" in docs/theory/proofs-ends.md. Their
 * states are those of the unknowns, then each integral from the end, then each exponential of x
 * that decays.
 */
#ifndef MDDIM_PROOF_CHECK_ENDS_FIELD_H
#define MDDIM_PROOF_CHECK_ENDS_FIELD_H

#include "proof/check/ode/system.h"

/* The leaves of an end's expressions. */
typedef enum {
    SYMBOL_ARGUMENT, /* an argument of h: a state at T, or a constant; the system's tape inputs */
    SYMBOL_EXPONENTIAL,
    SYMBOL_S,
    SYMBOL_V,
    SYMBOL_DV, /* these three are the directions of derivatives */
    SYMBOL_DA,
    SYMBOL_EV
} end_symbol_kind;

enum {
    SYMBOL_STRIDE = 1 << 12 /* exceeds the number of symbols of any kind */
};

static inline const expr *end_symbol(expr_pool *pool, end_symbol_kind kind, slong i)
{
    return tape_input(pool, (slong)kind * SYMBOL_STRIDE + i);
}

typedef struct {
    const ode_system *system;
    expr_pool *pool; /* it no longer grows */
    slong side;
    const expr *point; /* the end, as the coordinate of an EXPR_POINT */
    bool is_infinite;
    slong sign; /* of x at an infinite end, and otherwise of x less the end */
    slong width;
    slong first_integral;
    slong first_exponential;
    expr_list exponentials;
    expr_list slopes;
    expr_list guards;
} end_field;

void end_field_init(end_field *field, const ode_system *system, slong side);
void end_field_clear(end_field *field);
/* A derivative of an unknown in the states, built in a child of the field's pool; or NULL. */
const expr *end_field_derivative(const end_field *field, expr_pool *pool, slong unknown,
                                 slong derivative);

static inline bool end_field_holds(const end_field *field, const expr *leaf)
{
    return leaf->kind == EXPR_POINT && leaf->left == field->point;
}

/* Where the free constants start among the arguments of h. The integrals at T come before them. */
static inline slong end_field_first_constant(const end_field *field)
{
    return field->system->dimension + field->first_exponential - field->first_integral;
}

#endif

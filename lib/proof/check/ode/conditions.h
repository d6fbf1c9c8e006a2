/* The conditions of the shooting problem, as functions of the states at the breakpoints and of the
 * open ends' outputs: g of "The conditions" in docs/theory/proofs.md. */
#ifndef MDDIM_PROOF_CHECK_ODE_CONDITIONS_H
#define MDDIM_PROOF_CHECK_ODE_CONDITIONS_H

#include "proof/check/end.h"
#include "proof/check/ode/mesh.h"

/* An output of an open end. `leaf` is NULL for one of its equations. */
typedef struct {
    slong side;
    slong output;
    const expr *leaf;
} end_value;

/* The inputs of the tape are the n states at each breakpoint, and then the end values. */
typedef struct {
    const ode_system *system;
    const ode_mesh *mesh;
    open_end *ends[2]; /* NULL where the end is closed */
    slong constant_counts[2];
    slong output_counts[2];
    end_value *end_values;
    slong end_value_count;
    slong count; /* n + the constants */
    expr_pool *pool;
    tape tape;
    slong *slots; /* for each condition its value, and then its derivative by each input */
} ode_conditions;

/* Reads the forms of the open ends, and asks them for all that the problem needs, its reports
 * included. The caller clears the conditions even if this fails. */
mddim_status conditions_init(ode_conditions *g, const ode_system *system, const ode_mesh *mesh,
                             const record *r, mddim_context *ctx);
void conditions_clear(ode_conditions *g);
/* The output that stands for a leaf at a side, or -1. */
slong conditions_output(const ode_conditions *g, slong side, const expr *leaf);

/* What each open end is given and gives, as in end.h. */
typedef struct {
    arb_ptr za[2];
    arb_ptr outputs[2];
    arb_ptr slopes[2];
} end_data;

/* Takes `za` from y, the states at all nodes followed by the constants. The rest is zero. */
void end_data_init(end_data *data, const ode_conditions *g, arb_srcptr y);
void end_data_clear(end_data *data, const ode_conditions *g);

/* These enclose g, and its slopes in the layout of a block_matrix's border, on the balls y. False
 * unless the conditions are regular there. */
bool conditions_values(arb_ptr values, const ode_conditions *g, arb_srcptr y, const end_data *ends,
                       slong prec);
bool conditions_slopes(arb_ptr border, const ode_conditions *g, arb_srcptr y, const end_data *ends,
                       slong prec);

#endif

/* The equations of multiple shooting: neighbouring cells agree at their matching point, and the
 * conditions hold. They are the function H of Theorem 4 in docs/theory/proofs.md. Its argument y
 * holds the n states at each node, and then the constants of the open ends. */
#ifndef MDDIM_PROOF_CHECK_ODE_SHOOTING_H
#define MDDIM_PROOF_CHECK_ODE_SHOOTING_H

#include "proof/check/ode/blocks.h"
#include "proof/check/ode/conditions.h"

typedef struct {
    const ode_system *system;
    ode_mesh mesh;
    ode_conditions conditions;
    slong size; /* of y and of H */
} ode_shooting;

/* Reads the mesh and the forms of the ends. The system must outlive the result. */
mddim_status shooting_new(ode_shooting **shooting, const ode_system *system, const record *r,
                          mddim_context *ctx);
void shooting_free(ode_shooting *shooting);

/* One evaluation of H or of its slopes. */
typedef struct {
    const ode_shooting *shooting;
    arb_srcptr y;
    const end_data *ends; /* at y */
    mag_srcptr scales;    /* the typical size of each entry of y */
    slong bits;           /* the accuracy of the steps, relative to the scales */
    const char *stage;
} shooting_task;

/* A guess at the time for one Taylor step. */
double shooting_step_nanoseconds(const ode_system *system, slong bits);
/* MDDIM_OVER_LIMIT if steps of so many bits would not fit in memory. */
mddim_status shooting_check_memory(const ode_system *system, slong bits, mddim_context *ctx);

/* Encloses H on the balls y. `step_failed` says whether a failure was that of a Taylor step. */
mddim_status shooting_residual(arb_ptr residual, bool *step_failed, const shooting_task *task,
                               mddim_context *ctx);
/* Encloses the slopes of H between any two points of the balls y, in a matrix that starts zeroed.
 * The caller clears it even if this fails. */
mddim_status shooting_matrix(block_matrix *matrix, bool *step_failed, const shooting_task *task,
                             mddim_context *ctx);
/* The precision at which to factor such a matrix. */
slong shooting_factor_prec(slong bits);

#endif

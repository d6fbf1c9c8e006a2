/* The nodes of multiple shooting. Each has a cell around it, which ends halfway to each neighbour,
 * at a matching point. Any mesh is sound; a poor one only fails. */
#ifndef MDDIM_PROOF_CHECK_ODE_MESH_H
#define MDDIM_PROOF_CHECK_ODE_MESH_H

#include "proof/check/ode/system.h"
#include "proof/check/record.h"

enum {
    MESH_MOST_NODES = 200000
};

typedef struct {
    slong count;
    const expr *origin;  /* the low end, or NULL for 0. With an open end it is NULL. */
    double *at;          /* the nodes less the origin, in order */
    const expr **points; /* the exact x of a node at a breakpoint, as `at` is rounded; else NULL */
    slong *breakpoint_nodes; /* the node of each; at an open end, the outermost node */
    bool is_open[2];
} ode_mesh;

/* Reads "nodes", "marks", "left.open", "right.open" and, if it is there, "from_low_end". The caller
 * clears it even if this fails. */
mddim_status ode_mesh_load(ode_mesh *mesh, const ode_system *system, const record *r,
                           mddim_context *ctx);
void ode_mesh_clear(ode_mesh *mesh);
/* x less the origin. */
void ode_mesh_offset(arb_t offset, const ode_mesh *mesh, const arb_t x, slong prec);

typedef struct {
    arb_t x;      /* of the node */
    arb_t behind; /* the matching points less x; zero at an end of the mesh */
    arb_t ahead;
    mag_t radius; /* reaches both */
} ode_cell;

void cell_init(ode_cell *cell);
void cell_clear(ode_cell *cell);
void ode_mesh_cell(ode_cell *cell, const ode_mesh *mesh, slong k, slong prec);
/* A ball that holds the offsets from the node of all points of the cell. */
void cell_span(arb_t span, const ode_cell *cell, slong prec);

/* Calls visit(data, first, last) for runs first <= k < last of the cells, on several threads. The
 * runs depend only on `nanoseconds`, a guess at the time for one cell. `visit` returns the cell at
 * which it failed, or `last`. `failed` gets the first such cell, or the number of cells. */
mddim_status ode_mesh_sweep(slong *failed, const ode_mesh *mesh,
                            slong (*visit)(void *data, slong first, slong last), void *data,
                            double nanoseconds, const char *stage, mddim_context *ctx);

#endif

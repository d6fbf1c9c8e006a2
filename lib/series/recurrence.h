/* The paper's recurrence over one ring:
 *     u_k = chi_k u_(k-1) + c0 J[delta_(k-1)] + primary functions.
 * docs/theory/method.md derives what the paper leaves open. */
#ifndef MDDIM_SERIES_RECURRENCE_H
#define MDDIM_SERIES_RECURRENCE_H

#include "basis/elementary/elementary.h"
#include "series/graph.h"
#include "series/mapping.h"
#include "series/matrix.h"

/* A term that J refuses, and that the eigenvalues must therefore remove from each delta. */
typedef struct {
    slong unknown;
    base_function base;
} pole;

/* The linear system, the same at every order. Its columns are the primary functions and then the
 * eigenvalues; its rows are the poles and then the conditions. */
typedef struct {
    slong column_count;
    poly *columns; /* what each adds to each unknown */
    pole *poles;
    slong pole_count;
    bool is_coupled;          /* each column holds what it would bring an order later, too */
    bool has_free_eigenvalue; /* why it could not be built */
    matrix reduced;           /* the matrix and the identity side by side, after elimination */
} order_system;

typedef struct {
    scalar control;
    scalar mismatch; /* the newest term of left side less right side */
    poly edges;      /* the same on the boundary, as a blend */
} condition_state;

typedef struct report_cache report_cache;

typedef struct {
    const plan *plan;
    const mddim_problem *problem;
    workspace space;
    ring *ring;
    bool owns_ring;
    bool is_copy; /* its terms come from an iteration, and not from the recurrence */
    slong order;  /* the terms so far are final, even after a failure */

    sequence *unknowns;
    sequence *eigenvalues; /* lambda_k, found along with u_(k+1) */
    sequence *late;        /* the guess, and then the change found along with each u_k */

    /* NULL once the recurrence has stopped. */
    graph *equations;
    graph *conditions;

    mapping *mappings;
    condition_state *states;
    blend *blend; /* NULL in one variable */
    order_system system;
    bool has_doubt; /* something that must vanish was only seen to be small */
    mag_t noise;    /* what the rounding of its guess may leave of a sum that cancels */
    double *bytes;  /* what each order added to the memory in use */

    /* The partial sums at one order, each as the one term of a sequence. */
    sequence *sums;
    sequence *eigenvalue_sums;
    slong sums_order;
    report_cache *reports;
    void (*free_reports)(report_cache *reports); /* set along with them */
} recurrence;

/* With no terms, and no means to compute any. Never NULL; after a failure it can only be freed. */
mddim_status recurrence_new(recurrence **run, plan *p, ring_kind kind, slong prec,
                            mddim_context *ctx);
void recurrence_free(recurrence *run);
/* Whether it is not NULL, and is over such a ring. `prec` is a least precision, for balls. */
bool recurrence_suits(const recurrence *run, ring_kind kind, slong prec);
/* A new run takes the place of the one in `slot` if it has succeeded, and is otherwise freed. So a
 * failure loses no terms. */
void recurrence_keep(recurrence **slot, recurrence *run, mddim_status status);
/* Frees all that serves only to go further. */
void recurrence_stop(recurrence *run);
/* Makes room for term k. */
void recurrence_open_order(recurrence *run, slong k);
/* Takes term k of each eigenvalue from `late`, where it was found along with u_k. */
void recurrence_close_order(recurrence *run, slong k);
/* Whether a value that the rules need to vanish certainly does not. */
bool recurrence_sees(const recurrence *run, const scalar *value);

/* Term k of the unknown with this number; past the unknowns, of an eigenvalue in `late`. */
static inline poly *recurrence_term(const recurrence *run, slong i, slong k)
{
    slong unknowns = run->problem->unknown_count;
    return (i < unknowns ? run->unknowns[i] : run->late[i - unknowns]).terms + k;
}

/* Sets `sums` and `eigenvalue_sums`, and returns them as the inputs of a graph. */
graph_inputs recurrence_sum(recurrence *run, slong order);

#endif

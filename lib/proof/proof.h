/* What a prover takes and gives. A prover treats the series only as a guess, so a fault in the
 * series can make a proof fail but never make it false. */
#ifndef MDDIM_PROOF_PROOF_H
#define MDDIM_PROOF_PROOF_H

#include "basis/ball_function.h"
#include "problem/problem.h"
#include "proof/check/record.h"

/* The partial sum. It may be far from any solution. */
typedef struct {
    const ball_function *unknowns; /* NULL, with the eigenvalues, if no series could be built */
    arb_srcptr eigenvalues;
} proof_guess;

/* The caller initialises and clears every field; a prover fills them only if it succeeds. */
typedef struct {
    arb_ptr true_values; /* one a report */
    mag_ptr max_errors;  /* one an unknown: bounds max |u_M - u|; infinite if there is none */
    char *theorem;
    char *selection; /* as family_selection; a rectangle has none */
} proof;

/* The default digits on a rectangle. */
slong prove_rectangle_digits(void);
/* MDDIM_NOT_PROVED, with what is missing, if the theorem does not cover the problem. Quick. */
mddim_status prove_rectangle_check(const mddim_problem *problem, mddim_context *ctx);
/* MDDIM_OK with the best enclosures in reach, even if they have fewer digits than asked. */
mddim_status prove_rectangle(proof *result, record *approximation, const mddim_problem *problem,
                             const proof_guess *guess, slong digits, mddim_context *ctx);
/* Runs only the checker, on an approximation that prove_rectangle gave. */
mddim_status verify_rectangle(proof *result, const mddim_problem *problem,
                              const record *approximation, mddim_context *ctx);

#endif

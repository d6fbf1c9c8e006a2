/* Making and replacing the contents of a problem handle. */
#ifndef MDDIM_PROBLEM_HANDLE_H
#define MDDIM_PROBLEM_HANDLE_H

#include "problem/read/source.h"

/* What the copies of a problem with a given method share. */
struct problem_derivation {
    atomic_long references;
    expr_pool *pool;       /* a child of the source's */
    mddim_problem as_read; /* with the method of its text; it owns nothing */
};

/* Reads and checks the entries. It takes the source, even if it fails. */
mddim_status problem_from_source(mddim_problem **problem, problem_source *source,
                                 mddim_context *ctx);
/* Moves the contents of `replacement` into `problem`, and frees its handle. */
void problem_replace(mddim_problem *problem, mddim_problem *replacement);
/* A copy of the problem as its text has it, with a pool of its own in which to change it. */
mddim_problem *problem_derive(const mddim_problem *problem);
/* A copy of an array, which the pool frees. */
void *pool_array(expr_pool *pool, const void *items, slong count, size_t item_size);
/* A new source with the entries of the problem, and lines for a method that it has been given. */
mddim_status problem_copy_source(problem_source **source, const mddim_problem *problem,
                                 mddim_context *ctx);

#endif

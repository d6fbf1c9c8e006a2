/* A solution followed as a param varies, by pseudo-arclength continuation. */
#ifndef MDDIM_NUMERIC_BRANCH_H
#define MDDIM_NUMERIC_BRANCH_H

#include "numeric/effort.h"
#include "numeric/numeric.h"

#define BRANCH_MOST_POINTS 600
#define BRANCH_WORK_LIMIT (3 * WORK_LIMIT)

/* The solutions are of the problem with the param as its symbol. They serve as neighbours for
 * numeric_solve_near, and numeric_approx_of takes the reports of any problem of the same form. */
typedef struct {
    double param;
    numeric_solution *solution;
    /* NULL unless this is a fold. Its unknowns and eigenvalues then solve the linearised problem,
     * and its largest unknown has size 1. It has values, but cannot be refined. */
    numeric_solution *null_function;
} numeric_branch_point;

typedef enum {
    BRANCH_LEAVES_RANGE, /* the last point is at an end of the range */
    BRANCH_RUNS_OFF,     /* the solution grows, or nears an end of the range, without end */
    BRANCH_IS_LOST,      /* no further step succeeds, as where the solution becomes singular */
    BRANCH_IS_TOO_LONG   /* the bound on the work was reached */
} branch_end;

typedef struct {
    numeric_branch_point *points; /* in their order along the branch, folds included */
    slong count;
    branch_end end;
    bool meets_another;
    double meeting[2]; /* the params between which it first does */
} numeric_branch;

/* Starts with the solution that numeric_solve gives at `from`, and sets out towards `to`. The
 * problem has no symbols. The caller clears the branch, whether or not this succeeds. */
mddim_status numeric_branch_follow(numeric_branch *branch, const mddim_problem *problem,
                                   const char *name, double from, double to, mddim_context *ctx);
void numeric_branch_clear(numeric_branch *branch);

#endif

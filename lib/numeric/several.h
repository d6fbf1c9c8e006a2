/* Several solutions of one problem. */
#ifndef MDDIM_NUMERIC_SEVERAL_H
#define MDDIM_NUMERIC_SEVERAL_H

#include "numeric/numeric.h"

enum {
    NUMERIC_MOST_SOLUTIONS = 12,
    NUMERIC_MOST_MODES = 5 /* of a problem with eigenvalues */
};

typedef struct {
    numeric_solution **items;
    slong count;
} numeric_list;

/* numeric_solve warns if its solution is constant or far from the guess, or if it met others. This
 * does not, for a caller that only wants to know which solution that is. */
mddim_status numeric_solve_quietly(numeric_solution **solution, const mddim_problem *problem,
                                   mddim_context *ctx);
/* A problem that has a constant solution is seldom solved for the sake of that one. */
void numeric_warn_of_constant(bool is_zero, mddim_context *ctx);
/* Warns unless the solution that a series approaches is the one that numeric_solve selected. */
void numeric_warn_if_replaced(const numeric_solution *of_series, const numeric_solution *selected,
                              mddim_context *ctx);

/* Looks for solutions by deflation, many starts and continuation, within a bound on the work; there
 * may be others. Their order does not depend on the guess lines, or on the order of discovery. It
 * fails if it finds none. The caller clears the list either way. */
mddim_status numeric_solve_all(numeric_list *list, const mddim_problem *problem,
                               mddim_context *ctx);
void numeric_list_clear(numeric_list *list);

/* A copy of the problem, with short guesses from which numeric_solve has been seen to find this
 * solution. It may differ in its method from the solution's own. MDDIM_DIVERGES if none are found.
 */
mddim_status numeric_select(mddim_problem **selected, const mddim_problem *problem,
                            const numeric_solution *solution, mddim_context *ctx);

#endif

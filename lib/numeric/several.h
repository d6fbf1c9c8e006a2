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

/* Short `guess:` lines, each ending in a newline, with which numeric_solve has been seen to find
 * this solution; NULL if none were found. The caller frees them. It fails only if it is cancelled.
 */
mddim_status numeric_guess_lines(char **lines, const numeric_solution *solution,
                                 mddim_context *ctx);

#endif

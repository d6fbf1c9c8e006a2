/* Changing the method of a problem, and printing it. */
#ifndef MDDIM_PROBLEM_METHOD_H
#define MDDIM_PROBLEM_METHOD_H

#include "problem/problem.h"

/* A copy to fill in. It owns its arrays, but not its expressions, which lie in the problem's pool
 * or in a child of that. Whoever fills in a key may leave its place zero. */
void method_init(series_method *method, const series_method *original);
void method_clear(series_method *method);
/* Appends a primary function. */
void method_add_primary(series_method *method, slong unknown, const expr *function);

/* A copy of the problem with this method in place of its own. No text is read, and nothing is
 * checked. It keeps its own copy of the method's expressions, in its own pool. */
mddim_problem *problem_with_method(const mddim_problem *problem, const series_method *method);
/* Problem-file lines for the keys in which the method differs from the problem's own. Given to
 * problem_with_lines, they make the same method. The caller frees the text. */
char *method_to_string(const series_method *method, const mddim_problem *problem);
/* A copy with no method key but `residual`, which only says how a series is measured. */
mddim_status problem_without_method(mddim_problem **result, const mddim_problem *problem,
                                    mddim_context *ctx);
/* Whether any unknown has an inverse or an operator. */
bool problem_gives_mapping(const mddim_problem *problem);

#endif

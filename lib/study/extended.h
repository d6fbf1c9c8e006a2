/* The extended system of Moore and Spence, whose isolated solutions are the simple folds of a
 * problem F(u, p) = 0 in a param p:
 *
 *     F(u, p) = 0,   F_u(u, p) v = 0,   v_j(x0) = 1.
 *
 * It is an ordinary problem. Its unknowns are those of u and then those of v. Its eigenvalues are
 * the problem's, then their parts of v, and last p. Its reports are the problem's, and last p. */
#ifndef MDDIM_STUDY_EXTENDED_H
#define MDDIM_STUDY_EXTENDED_H

#include "problem/problem.h"

/* `unknown` is j, and `point` is x0 as an expression. */
mddim_status extended_problem(mddim_problem **extended, const mddim_problem *problem,
                              const char *param, slong unknown, const char *point,
                              mddim_context *ctx);
/* What such a system is, in words that go before its theorem. The caller frees them. */
char *extended_describe(const mddim_problem *extended);

#endif

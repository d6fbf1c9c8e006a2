/* A problem with its variable measured from the low end. */
#ifndef MDDIM_PROBLEM_SHIFT_H
#define MDDIM_PROBLEM_SHIFT_H

#include "problem/problem.h"

/* For a problem on a finite interval. The copy serves the numerical solver and the search for a
 * proof only: of its method just the guesses are shifted, and its text is that of the original. */
mddim_problem *problem_shifted(const mddim_problem *problem);

#endif

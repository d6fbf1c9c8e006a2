/* solve --plot: the partial sums, and the residual against order. */
#ifndef MDDIM_APPS_PLOT_SOLUTION_H
#define MDDIM_APPS_PLOT_SOLUTION_H

#include "job.h"

/* Both do nothing without --plot. Check before the series is computed. */
bool plot_solution_check(job *run);
bool plot_solution(job *run, mddim_series *series);

#endif

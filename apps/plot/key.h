/* Where the key of a panel covers none of its curves. */
#ifndef MDDIM_APPS_PLOT_KEY_H
#define MDDIM_APPS_PLOT_KEY_H

#include "plot/points.h"

/* The label of the crosses on points that diverge. */
#define DIVERGENCE_LABEL "diverges"

/* The words for gnuplot's `set key`. To make room, this may raise the top of `values`. */
const char *key_place(span *values, const panel *p);

#endif

/* A scan, as its points, its output and its plot see it. */
#ifndef MDDIM_APPS_STUDY_SCAN_H
#define MDDIM_APPS_STUDY_SCAN_H

#include "study/axis.h"
#include "study/method.h"
#include "study/outcome.h"

/* The second axis runs fastest. */
typedef struct {
    const mddim_problem *problem;
    const options *asked;
    axis axes[2];
    slong axis_count;
    slong reports;
    slong order;
    /* Unless no axis is a control: the method at each value of the axis that is not, if any. */
    method_lines *methods;
} scan;

/* One point, ready to print. */
typedef struct {
    table row;
    json_t *object;
    char *warnings;      /* NULL if there are none */
    mddim_status status; /* with its reason, NULL for MDDIM_OK */
    char *reason;
    bool has_values;
} scan_point;

/* The names of the columns: the axes, "order", the reports, "residual", the proofs, "status" and
 * "reason". */
table scan_header(const scan *s);
/* Safe on any thread. */
scan_point *scan_point_new(const scan *s, slong index, mddim_context *ctx);
void scan_point_free(scan_point *point);

/* Draws the rows under the header to the file of --plot. */
bool scan_plot(job *run, const scan *s, const table *rows);

#endif

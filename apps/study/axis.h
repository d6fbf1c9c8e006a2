/* The values that one --vary of a scan runs through. */
#ifndef MDDIM_APPS_STUDY_AXIS_H
#define MDDIM_APPS_STUDY_AXIS_H

#include "job.h"
#include "table.h"

enum {
    MOST_SCAN_POINTS = 10000000
};

typedef struct {
    char *name;
    slong count;
    bool is_range;
    table parts; /* FROM, TO and STEP; or the values of a list */
} axis;

/* Reads NAME=FROM:TO:STEP or NAME=V1,V2,... for the job's problem. The caller clears the axis,
 * whether or not this succeeds. */
bool axis_read(axis *a, job *run, const char *request);
void axis_clear(axis *a);
/* Value number i as an exact expression, with no rounding from step to step. */
char *axis_expression(const axis *a, slong i);

/* Appends a decimal: the exact one if it is short, or else 17 digits. */
void add_coordinate(table *row, const mddim_number *number);

#endif

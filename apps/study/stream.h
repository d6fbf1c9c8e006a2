/* What scan and branches share: the points of a study, printed as they come. */
#ifndef MDDIM_APPS_STUDY_STREAM_H
#define MDDIM_APPS_STUDY_STREAM_H

#include "job.h"
#include "table.h"

/* Start from {.run = run}. */
typedef struct {
    job *run;
    table rows; /* the header, and with --plot the rows so far */
    char *last_warning;
    char *last_selection; /* of the last point that was proved */
    mddim_problem *first; /* of the first row, whose reports name the columns */
    bool has_moved;       /* a default report has, and the user was told */
} row_stream;

/* Prints the header, unless --json, and takes it over. */
void stream_start(row_stream *stream, table header);
/* Prints a row, unless --json, and clears it. Passes on the point's warnings and selection. */
void stream_row(row_stream *stream, table *row, const mddim_point *point);
void stream_clear(row_stream *stream);

/* Appends a decimal: the exact one if it is short, or else 17 digits. NULL gives an empty cell. */
void add_param(table *row, const mddim_number *param);
/* Appends the names true_NAME and true_NAME_rad. */
void add_enclosure_names(table *header, const char *name);
/* Appends the first line of a reason, which may be NULL. */
void add_reason(table *row, const char *reason);
/* Adds "theorem" and "selection", of a point that is proved. */
void theorem_to_json(json_t *object, const mddim_point *point);
/* "ok", "wide" or "not proved", and the reason for the last two, for flint_free. */
const char *proof_word(const mddim_point *point);
char *proof_reason(const mddim_point *point);

#endif

/* One line of progress on standard error, drawn only on a terminal and only once work is slow. */
#ifndef MDDIM_APPS_PROGRESS_H
#define MDDIM_APPS_PROGRESS_H

#include <stdbool.h>

#include "mddim.h"

/* Serves one thread at a time. */
typedef struct {
    bool enabled;
    bool on_screen;
    double started;
    double next_draw;
} progress;

void progress_init(progress *line, bool quiet);
/* An mddim_progress callback, whose data is the line. It never cancels. */
int progress_show(const char *stage, slong done, slong total, void *line);
void progress_clear(progress *line);

#endif

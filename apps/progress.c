#include "progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double FIRST_DRAW_SECONDS = 0.5;
static const double REDRAW_SECONDS = 0.1;
static const char ERASE_LINE[] = "\r\033[K";

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void progress_init(progress *line, bool quiet)
{
    const char *terminal = getenv("TERM");
    bool can_erase = isatty(STDERR_FILENO) && (terminal == NULL || strcmp(terminal, "dumb") != 0);
    *line = (progress){.enabled = can_erase && !quiet, .started = seconds_now()};
    line->next_draw = line->started + FIRST_DRAW_SECONDS;
}

int progress_show(const char *stage, slong done, slong total, void *line)
{
    progress *shown = line;
    if (!shown->enabled)
        return 0;
    double now = seconds_now();
    if (now < shown->next_draw)
        return 0;
    char count[48] = "";
    if (total > 0)
        snprintf(count, sizeof count, " %ld/%ld", done, total);
    else if (done > 0)
        snprintf(count, sizeof count, " %ld", done);
    fprintf(stderr, "%s%.50s%s (%.0f s)", ERASE_LINE, stage, count, now - shown->started);
    shown->on_screen = true;
    shown->next_draw = now + REDRAW_SECONDS;
    return 0;
}

void progress_clear(progress *line)
{
    if (line->on_screen)
        fputs(ERASE_LINE, stderr);
    line->on_screen = false;
}

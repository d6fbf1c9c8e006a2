/* What belongs to the process as a whole: allocators, signals and threads. */
#ifndef MDDIM_APPS_PROCESS_H
#define MDDIM_APPS_PROCESS_H

#include <signal.h>

#include "mddim.h"

/* Call first. From then on, running out of memory prints a message and exits 1. */
void process_init(void);
/* A line that running out of memory also writes on standard output. It is not copied. */
void process_set_last_words(const char *line);

slong process_cores(void);
/* Starts FLINT's threads, and returns how many the system allowed, with the caller's. */
slong process_start_threads(slong wanted);

/* Holds back the signals that end the program, until they are released. */
void process_hold_signals(sigset_t *saved);
void process_release_signals(const sigset_t *saved);

#endif

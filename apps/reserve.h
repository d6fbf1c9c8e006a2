/* The files that one run reads and writes, which must all differ. A command reserves each of its
 * outputs before it does any work. */
#ifndef MDDIM_APPS_RESERVE_H
#define MDDIM_APPS_RESERVE_H

#include "job.h"

/* Notes a file that is read, or standard input for "-". Fails if standard output goes to it. */
bool reserve_input(job *run, const char *path);
/* Fails if `path` plainly cannot be written, or if it is, under any name, a file that is reserved
 * already or that standard output or error goes to. `option` is what asks for it. */
bool reserve_output(job *run, const char *path, const char *option);
void reserved_clear(job *run);

/* Whether a reserved output is still the file that was there before this run. */
bool is_left_over(const job *run, const char *path);
/* Renames such a file to PATH.old, with a warning, so that it does not pass for a result. */
void set_aside(job *run, const char *path);

#endif

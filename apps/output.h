/* Files that are written whole or not at all. */
#ifndef MDDIM_APPS_OUTPUT_H
#define MDDIM_APPS_OUTPUT_H

#include "job.h"

/* Whether the path is NULL, "-" or another name of standard output. */
bool output_is_standard(const char *path);
/* Fails now if `path` plainly cannot be written, so that no long computation is wasted. */
bool output_check(job *run, const char *path);
/* Replaces the file, or what a symbolic link points to, in one step: a failure or a signal leaves
 * the old file and nothing else. A device or a pipe is written in place.
 * Build the contents with open_memstream. */
bool output_write(job *run, const char *path, const char *bytes, size_t length);

#endif

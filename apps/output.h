/* Files that are written whole or not at all. */
#ifndef MDDIM_APPS_OUTPUT_H
#define MDDIM_APPS_OUTPUT_H

#include "job.h"

/* Whether the path is NULL, "-" or another name of standard output. */
bool output_is_standard(const char *path);
/* A device, a pipe, or an open file named by its descriptor, as /dev/fd/3 and /dev/stderr are.
 * Replacing one of these would cut it off from whoever has it open. */
bool output_is_stream(const char *path);
/* Where `path` leads, for flint_free. Unlike realpath, this follows a link to a missing file. */
char *output_target(const char *path);
/* Fails if `path` plainly cannot be written. */
bool output_check(job *run, const char *path);
/* Replaces the file, or what a symbolic link points to, in one step: a failure or a signal leaves
 * the old file and nothing else. A device or a pipe is written in place.
 * Build the contents with open_memstream. */
bool output_write(job *run, const char *path, const char *bytes, size_t length);

#endif

/* The files of apps/problems, compiled into the program. */
#ifndef MDDIM_APPS_BUILTIN_H
#define MDDIM_APPS_BUILTIN_H

#include "job.h"

typedef struct {
    const char *name;
    const char *text;
} builtin;

/* Ends with a NULL name. */
extern const builtin builtins[];

/* NULL if there is no problem of that name. */
const char *builtin_text(const char *name);
/* Fails the job over a name that is not built in, and suggests one that is. */
bool builtin_fail(job *run, const char *complaint, const char *name);

#endif

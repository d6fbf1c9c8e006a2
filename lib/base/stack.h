/* How deep the calling thread can recurse. Some systems give a thread only 128 KiB. */
#ifndef MDDIM_BASE_STACK_H
#define MDDIM_BASE_STACK_H

#include <stdbool.h>

#include "base/flint.h"

/* Whether the rest of the stack holds a walk over this many operations inside one another, and
 * the arithmetic at its end. True where the system does not tell. */
bool stack_holds(slong depth);

#define STACK_TOO_SMALL                                                                            \
    "this is nested too deeply for the stack of this thread; use a thread with 2 MiB of stack"

#endif

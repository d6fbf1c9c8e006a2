/* The method keys of a problem, as studies name and fix them. */
#ifndef MDDIM_APPS_STUDY_METHOD_H
#define MDDIM_APPS_STUDY_METHOD_H

#include "job.h"

enum {
    STUDY_ORDER = 10 /* at which values of c0 are compared, unless an order is given */
};

/* Whether this is c0, "c0 f", c1, ..., and so a key and not a param. */
bool is_control(const char *name);
/* Removes the lines that setting this control replaces: those of every unknown for a bare "c0". */
void drop_control_lines(char *lines, const char *name);

/* Chosen lines, which threads share. Start from NULL; the owner frees the string. */
typedef _Atomic(char *) method_lines;

/* Sets these lines in the problem. If there are none yet, they become those that mddim chooses for
 * it, so that later changes of c0 leave the mapping as it is. */
mddim_status method_fix(method_lines *lines, mddim_problem *problem, mddim_context *ctx);

#endif

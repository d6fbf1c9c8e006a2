/* Reasons why a numerical solution may be wrong though its two approximations agree. A series that
 * starts from the solution would then be wrong in the same way, so their agreement shows nothing.
 */
#ifndef MDDIM_NUMERIC_DOUBT_H
#define MDDIM_NUMERIC_DOUBT_H

#include "numeric/numeric.h"

typedef struct {
    const char *reason; /* NULL if there is no doubt */
    bool is_grave;      /* a blind spot was found, and not merely not ruled out */
} solution_doubt;

solution_doubt numeric_doubt(const numeric_solution *solution);

#endif

/* The vector methods of the symbolic ring, and its values as formulas. */
#ifndef MDDIM_RING_EXACT_SYMBOLIC_H
#define MDDIM_RING_EXACT_SYMBOLIC_H

#include "ring/exact/notation.h"
#include "ring/ring.h"

/* Adds to `where` what the labels in the result stand for. */
notation *symbolic_notation(const scalar *a, definitions *where, ring *r);

#endif

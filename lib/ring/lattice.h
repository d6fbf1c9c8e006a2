/* What the files of ring/ share about lattices, beyond poly.h. */
#ifndef MDDIM_RING_LATTICE_H
#define MDDIM_RING_LATTICE_H

#include "ring/poly.h"

/* With steps of 1. Every length is positive. */
lattice lattice_box(const slong *low, const slong *length);
/* The smallest such box that holds l, which is not empty. */
lattice lattice_dense(const lattice *l);
/* Grows l, which may be empty, to the smallest lattice that also holds m. */
void lattice_include(lattice *l, const monomial *m);
/* Moves m, which is on l, to the next position, or from the last to the first. */
void lattice_advance(const lattice *l, monomial *m);
/* Lays `inner` on `outer` with its first point at position `first`, and gives the position of each
 * of its points. The steps of `outer` must divide those of `inner`. */
void lattice_embed(slong *positions, const lattice *inner, const lattice *outer, slong first);
/* Whether that would give each point its own position, plus `first`. */
bool lattice_embeds_in_order(const lattice *inner, const lattice *outer);
/* The position on `outer` of the first point of `inner`. */
slong lattice_offset(const lattice *inner, const lattice *outer);

#endif

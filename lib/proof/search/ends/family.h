/* Whether a proved solution is one of a family: "Families of solutions" in docs/proofs-ends.md.
 * This is a judgement from the linearised equations, and no proof rests on it. */
#ifndef MDDIM_PROOF_SEARCH_ENDS_FAMILY_H
#define MDDIM_PROOF_SEARCH_ENDS_FAMILY_H

#include "proof/check/ode/enclosure.h"

/* A sentence on which member this is, for flint_free; NULL if there appears to be no family. */
char *family_selection(const ode_enclosure *enclosure);

#endif

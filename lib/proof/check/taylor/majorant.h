/* Bounds on what a Taylor polynomial leaves out, from the sizes of the coefficients that every slot
 * of the tape already has. Theorem T2 of docs/theory/taylor.md. */
#ifndef MDDIM_PROOF_CHECK_TAYLOR_MAJORANT_H
#define MDDIM_PROOF_CHECK_TAYLOR_MAJORANT_H

#include "proof/check/taylor/double_jet.h"

/* For a jet whose polynomials have a degree K >= 2, bounds the sum of |z_k| radius^k over k > K in
 * `remainder`, for each component, and over k > 0 in `movement`, for those of z. The coefficients
 * are those of `doubles`, unless that is NULL. False if it finds no bound. */
bool majorant_bound(mag_ptr remainder, mag_ptr movement, const ode_jet *jet,
                    const double_jet *doubles, const mag_t radius);

#endif

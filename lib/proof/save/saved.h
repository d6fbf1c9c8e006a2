/* Certificates as JSON text, in the format of docs/reference/certificates.md. */
#ifndef MDDIM_PROOF_SAVE_SAVED_H
#define MDDIM_PROOF_SAVE_SAVED_H

#include <stdbool.h>

#include "base/text.h"
#include "mddim.h"

enum {
    SAVED_FORMAT = 1,
    SAVED_MOST_MIB = 64,
    SAVED_MOST_VALUES = 2000000, /* of JSON, each of which costs the parser some 100 bytes */
    SAVED_MOST_ENTRIES = 256     /* of the approximation */
};

/* These are behind mddim_certificate_save and mddim_verify. */
mddim_status saved_write(char **json, const mddim_certificate *certificate, mddim_context *ctx);
mddim_status saved_verify(mddim_certificate **certificate, const char *json, size_t length,
                          const char *origin, mddim_context *ctx);

/* Whether a text is within the limits above on bytes and values. */
bool saved_fits(const char *json, size_t length);

/* numbers.c: the numbers of a certificate: binary ones for the approximation, and decimal ones for
 * the claims. The readers accept only their own grammar, within limits that keep them quick. */

enum {
    NUMBER_MOST_DIGITS = 400000,
    NUMBER_MOST_BINARY_EXPONENT = 1 << 22,
    NUMBER_MOST_DECIMAL_EXPONENT = 400000
};

/* "M" or "M*2^E", with whole numbers M and E. False if the number is past the limits. */
bool binary_append(text *out, const arf_t x);
bool binary_read(arf_t x, const char *string);

/* The interval within `rad` of `mid`, both of which count units of 10^exponent. */
typedef struct {
    fmpz_t mid;
    fmpz_t rad;
    slong exponent;
} claim;

void claim_init(claim *c);
void claim_clear(claim *c);
/* From strings such as "-1.25" and "3.1e-20". False if one is malformed, or `rad` is negative. */
bool claim_read(claim *c, const char *mid, const char *rad);
/* True only if the whole ball is in the interval. */
bool claim_holds(const claim *c, const arb_t ball);

#endif

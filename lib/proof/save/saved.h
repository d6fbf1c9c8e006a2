/* Certificates as JSON text, in the format of docs/reference/certificates.md. */
#ifndef MDDIM_PROOF_SAVE_SAVED_H
#define MDDIM_PROOF_SAVE_SAVED_H

#include <stdbool.h>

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

#endif

/* From the bytes of a file to plain UTF-8. */
#ifndef MDDIM_PROBLEM_READ_DECODE_H
#define MDDIM_PROBLEM_READ_DECODE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SOFT_HYPHEN = 0xad,
    REPLACEMENT = 0xfffd
};

/* Valid UTF-8 in which each line ends with '\n', each kind of blank is ' ', and no other control
 * or invisible character is left but a soft hyphen outside a word. The caller frees it. NULL if the
 * bytes are not text. `guessed` tells that some were not Unicode, and were read as Windows-1252. */
char *decode_text(bool *guessed, const char *bytes, size_t length);
/* Reads one character of valid UTF-8 and steps past it. */
unsigned utf8_next(const char **at);

#endif

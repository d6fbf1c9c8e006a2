/* Strings. Those returned are the caller's, to free with flint_free. */
#ifndef MDDIM_APPS_WORDS_H
#define MDDIM_APPS_WORDS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "mddim.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define COUNT_OF(array) ((slong)(sizeof(array) / sizeof *(array)))

char *format_string(const char *format, ...) PRINTF_LIKE(1, 2);
char *format_string_v(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

/* Valid UTF-8 that cannot drive a terminal: a control character other than a newline or a tab,
 * or a stray byte, becomes '?'. */
char *sanitised(const char *text);
/* fprintf, sanitised. Use it for whatever holds a user's text. */
void print_safely(FILE *stream, const char *format, ...) PRINTF_LIKE(2, 3);
/* Wraps the text, with each sentence on a new line so that its formulas are seldom broken. */
void print_paragraph(FILE *stream, const char *label, const char *text);
/* The characters in UTF-8 text. */
slong text_width(const char *text);

/* Whether `typed` is `name` with a slip or two. */
bool is_near_miss(const char *typed, const char *name);

#endif

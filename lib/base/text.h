/* A growing string. Start from {0}; end with text_take or text_clear. */
#ifndef MDDIM_BASE_TEXT_H
#define MDDIM_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef struct {
    char *chars;
    size_t length;
    size_t capacity;
} text;

void text_append(text *t, const char *string);
void text_append_bytes(text *t, const char *bytes, size_t length);
void text_printf(text *t, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(text *t, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* text_append_bytes in the form of a callback of Jansson. */
int text_append_chunk(const char *bytes, size_t length, void *t);
/* Appends a string from flint_malloc, and frees it. */
void text_absorb(text *t, char *string);
/* Never NULL; the caller frees it with flint_free. Leaves the text empty. */
char *text_take(text *t);
void text_clear(text *t);

/* The caller frees these with flint_free. */
char *string_copy(const char *string);
char *string_printf(const char *format, ...) PRINTF_LIKE(1, 2);

bool string_starts_with(const char *string, const char *prefix);
/* Whether the first `length` bytes of `word` are one of the words of `list`, which spaces part. */
bool word_is_listed(const char *word, size_t length, const char *list);

#endif

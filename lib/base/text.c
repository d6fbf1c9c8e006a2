#include "base/text.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "base/flint.h"

static char *reserve(text *t, size_t extra)
{
    size_t needed = t->length + extra + 1;
    if (t->chars == NULL || needed > t->capacity) {
        t->capacity = needed + needed / 2;
        t->chars = flint_realloc(t->chars, t->capacity);
    }
    return t->chars + t->length;
}

void text_append_bytes(text *t, const char *bytes, size_t length)
{
    char *end = reserve(t, length);
    memcpy(end, bytes, length);
    end[length] = '\0';
    t->length += length;
}

void text_append(text *t, const char *string)
{
    text_append_bytes(t, string, strlen(string));
}

/* All formatting in the library comes here. The C locale is set for this thread and call alone, so
 * the host's decimal comma changes no text, and the host sees no change. */
void text_vprintf(text *t, const char *format, va_list arguments)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t hosts = uselocale(plain);
    va_list trial;
    va_copy(trial, arguments);
    int length = vsnprintf(NULL, 0, format, trial);
    va_end(trial);
    if (length >= 0)
        t->length += vsnprintf(reserve(t, length), (size_t)length + 1, format, arguments);
    uselocale(hosts);
    if (plain != (locale_t)0)
        freelocale(plain);
}

void text_printf(text *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(t, format, arguments);
    va_end(arguments);
}

void text_absorb(text *t, char *string)
{
    text_append(t, string);
    flint_free(string);
}

char *text_take(text *t)
{
    text_append(t, "");
    char *chars = t->chars;
    *t = (text){0};
    return chars;
}

void text_clear(text *t)
{
    flint_free(t->chars);
    *t = (text){0};
}

char *string_copy(const char *string)
{
    text t = {0};
    text_append(&t, string);
    return text_take(&t);
}

char *string_printf(const char *format, ...)
{
    text t = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&t, format, arguments);
    va_end(arguments);
    return text_take(&t);
}

int text_append_chunk(const char *bytes, size_t length, void *t)
{
    text_append_bytes(t, bytes, length);
    return 0;
}

bool string_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool word_is_listed(const char *word, size_t length, const char *list)
{
    while (*list != '\0') {
        size_t listed = strcspn(list, " ");
        if (listed == length && memcmp(list, word, length) == 0)
            return true;
        list += listed + (list[listed] == ' ');
    }
    return false;
}

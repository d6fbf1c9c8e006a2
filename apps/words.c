#include "words.h"

#include <ctype.h>
#include <string.h>

enum {
    PAGE_WIDTH = 96,
    LONGEST_COMPARED = 32
};

char *format_string_v(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, arguments);
    size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *string = flint_calloc(size, 1);
    vsnprintf(string, size, format, again);
    va_end(again);
    return string;
}

char *format_string(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *string = format_string_v(format, arguments);
    va_end(arguments);
    return string;
}

static bool is_continuation(unsigned char byte)
{
    return (byte & 0xC0) == 0x80;
}

/* The length of the UTF-8 character that starts `bytes`, or 0 if there is no valid one. */
static size_t decode(unsigned long *character, const unsigned char *bytes)
{
    static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return 0;
    size_t length = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    *character &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(bytes[i]))
            return 0;
        *character = *character << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = *character >= 0xD800 && *character <= 0xDFFF;
    return *character >= least[length] && *character <= 0x10FFFF && !surrogate ? length : 0;
}

static bool is_control(unsigned long c)
{
    bool reorders_text = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return (c < 0x20 && c != '\n' && c != '\t') || (c >= 0x7F && c <= 0x9F) || reorders_text;
}

char *sanitised(const char *text)
{
    char *safe = flint_malloc(strlen(text) + 1);
    char *end = safe;
    while (*text != '\0') {
        unsigned long character;
        size_t length = decode(&character, (const unsigned char *)text);
        if (length == 0 || is_control(character)) {
            *end++ = '?';
        } else {
            memcpy(end, text, length);
            end += length;
        }
        text += length > 0 ? length : 1;
    }
    *end = '\0';
    return safe;
}

void print_safely(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_string_v(format, arguments);
    va_end(arguments);
    char *safe = sanitised(text);
    fputs(safe, stream);
    flint_free(safe);
    flint_free(text);
}

void print_paragraph(FILE *stream, const char *label, const char *text)
{
    print_safely(stream, "%s", label);
    size_t column = strlen(label);
    while (*(text += strspn(text, " ")) != '\0') {
        size_t length = strcspn(text, " ");
        bool fits = column + 1 + length <= PAGE_WIDTH;
        print_safely(stream, "%s%.*s", fits ? " " : "\n  ", (int)length, text);
        column = text[length - 1] == '.' ? PAGE_WIDTH : (fits ? column + 1 : 2) + length;
        text += length;
    }
    print_safely(stream, "\n");
}

slong text_width(const char *text)
{
    slong width = 0;
    for (; *text != '\0'; text++)
        width += !is_continuation((unsigned char)*text);
    return width;
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            size_t best = FLINT_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = FLINT_MIN(best, cost[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = FLINT_MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

bool is_near_miss(const char *typed, const char *name)
{
    size_t typed_length = strlen(typed), name_length = strlen(name);
    if (typed_length > LONGEST_COMPARED || name_length > LONGEST_COMPARED)
        return false;
    return edit_distance(typed, typed_length, name, name_length) <= (name_length > 5 ? 2U : 1U);
}

/* The problem inside a JSON export or a saved certificate. */
#include <string.h>

#include <jansson.h>

#include "base/flint.h"
#include "problem/read/decode.h"

enum {
    PEEKED_BYTES = 256,
    FIRST_BYTES = 1 << 14 /* decoded at the first try; mddim writes the problem within them */
};

#define BLANKS " \n"

bool is_document(const char *bytes, size_t length)
{
    bool guessed = false;
    char *start = decode_text(&guessed, bytes, FLINT_MIN(length, PEEKED_BYTES));
    bool is_object = start != NULL && start[strspn(start, BLANKS)] == '{';
    flint_free(start);
    return is_object;
}

/* Just after the string that starts here; NULL if it never ends. */
static const char *string_end(const char *at)
{
    for (at++; *at != '"'; at += 1 + (*at == '\\'))
        if (*at == '\0' || (*at == '\\' && at[1] == '\0'))
            return NULL;
    return at + 1;
}

/* The value of the outer object's "problem", or NULL. The other members are only stepped over: as
 * trees they would take many times the size of the file. */
static const char *find_problem(const char *at)
{
    static const char key[] = "\"problem\"";
    for (slong open = 0; at != NULL && *at != '\0';) {
        if (*at != '"') {
            open += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
            at++;
            continue;
        }
        bool is_key = open == 1 && string_starts_with(at, key);
        at = string_end(at);
        if (is_key && at != NULL && at[strspn(at, BLANKS)] == ':') {
            at += strspn(at, BLANKS) + 1;
            return at + strspn(at, BLANKS);
        }
    }
    return NULL;
}

static char *read_problem(const char *bytes, size_t length)
{
    bool guessed = false;
    char *decoded = decode_text(&guessed, bytes, length);
    const char *value = find_problem(decoded);
    const char *end = value != NULL && *value == '"' ? string_end(value) : NULL;
    json_t *string = end != NULL ? json_loadb(value, end - value, JSON_DECODE_ANY, NULL) : NULL;
    char *problem_text = string != NULL ? string_copy(json_string_value(string)) : NULL;
    json_decref(string);
    flint_free(decoded);
    return problem_text;
}

mddim_status document_problem(char **problem_text, const char *bytes, size_t length,
                              const char *origin, mddim_context *ctx)
{
    const size_t limit = (size_t)LIMIT_DOCUMENT_MIB << 20;
    *problem_text = NULL;
    for (size_t part = FIRST_BYTES, tried = 0;
         *problem_text == NULL && tried < FLINT_MIN(length, limit); part *= 16) {
        tried = FLINT_MIN(part, length);
        *problem_text = read_problem(bytes, tried);
    }
    if (*problem_text != NULL)
        return MDDIM_OK;
    if (length > limit)
        return context_fail(ctx, MDDIM_OVER_LIMIT,
                            "%s: this JSON has no \"problem\" within the limit of %d MiB", origin,
                            LIMIT_DOCUMENT_MIB);
    return context_fail(ctx, MDDIM_BAD_INPUT,
                        "%s: this JSON has no whole text under \"problem\", as a saved certificate "
                        "and a JSON export have",
                        origin);
}

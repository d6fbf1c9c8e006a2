#include "export/names.h"

#include <string.h>

#include "base/memory.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define LETTERS CAPITALS "abcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"

static bool is_listed(const char *list, const char *word, size_t length)
{
    char *spaced = string_printf(" %.*s ", (int)length, word);
    bool found = strstr(list, spaced) != NULL;
    flint_free(spaced);
    return found;
}

size_t greek_length(const char *name)
{
    static const char greek[] =
        " alpha beta gamma delta epsilon eps zeta eta theta iota kappa lambda mu nu xi rho sigma "
        "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ";
    size_t length = strspn(name, LETTERS);
    return is_listed(greek, name, length) ? length : 0;
}

static bool is_letter_name(const char *name)
{
    size_t length = strspn(name, LETTERS);
    return (length == 1 || greek_length(name) > 0) &&
           name[length + strspn(name + length, "_" DIGITS)] == '\0';
}

static bool is_free(const namer *n, const char *name)
{
    if (is_listed(n->reserved, name, strlen(name)))
        return false;
    if (n->style == NAMES_LOWER_CASE)
        return strspn(name, CAPITALS) == 0 || name[1 + strspn(name + 1, DIGITS)] == '\0';
    return n->style == NAMES_LISTED || is_letter_name(name);
}

static bool is_taken(const namer *n, const char *identifier)
{
    for (slong i = 0; i < n->count; i++)
        if (strcmp(n->identifiers[i], identifier) == 0)
            return true;
    return false;
}

static char *decorate(const namer *n, char *name)
{
    char *longer = string_printf(n->style == NAMES_LOWER_CASE ? "sym%s" : "%s_", name);
    flint_free(name);
    return longer;
}

static const char *claim(namer *n, char *original, char *identifier)
{
    while (is_taken(n, identifier))
        identifier = decorate(n, identifier);
    n->originals = array_grow(n->originals, n->count, sizeof(char *));
    n->identifiers = array_grow(n->identifiers, n->count, sizeof(char *));
    n->originals[n->count] = original;
    n->identifiers[n->count++] = identifier;
    return identifier;
}

const char *namer_invent(namer *n, char *name)
{
    return claim(n, NULL, name);
}

const char *namer_find(const namer *n, const char *name)
{
    for (slong i = 0; i < n->count; i++)
        if (n->originals[i] != NULL && strcmp(n->originals[i], name) == 0)
            return n->identifiers[i];
    return NULL;
}

const char *namer_translate(namer *n, const char *name)
{
    const char *known = namer_find(n, name);
    if (known != NULL)
        return known;
    text legal = {0};
    for (const char *c = name; *c != '\0'; c++)
        if (strchr(LETTERS DIGITS "_", *c) == NULL)
            text_printf(&legal, "x%02x", (unsigned char)*c);
        else if (*c != '_' || n->style != NAMES_LOWER_CASE)
            text_append_bytes(&legal, c, 1);
    char *identifier = text_take(&legal);
    return claim(n, string_copy(name),
                 is_free(n, identifier) ? identifier : decorate(n, identifier));
}

static void declare(namer *n, const char *name, document *doc)
{
    const char *identifier = namer_translate(n, name);
    if (strcmp(identifier, name) != 0)
        text_printf(&doc->notes, "%s is written %s.\n", name, identifier);
}

void namer_declare(namer *n, document *doc)
{
    for (slong i = 0; i < doc->problem->variable_count; i++)
        declare(n, doc->problem->variables[i].name, doc);
    for (slong i = 0; i < doc->problem->symbol_count; i++)
        declare(n, doc->problem->symbols[i], doc);
    for (slong i = 0; i < doc->where.count; i++)
        namer_translate(n, doc->where.items[i].name);
    for (slong i = 0; n->style == NAMES_LOWER_CASE && i < doc->entry_count; i++)
        if (!doc->entries[i].is_repeat)
            declare(n, doc->entries[i].name, doc);
}

void namer_clear(namer *n)
{
    for (slong i = 0; i < n->count; i++) {
        flint_free(n->originals[i]);
        flint_free(n->identifiers[i]);
    }
    flint_free(n->originals);
    flint_free(n->identifiers);
}

/* Letters that have two shapes, such as φ and ϕ. Both are one name, unless the file declares the
 * second by the name that LaTeX gives it. */
#include <string.h>

#include "base/memory.h"
#include "problem/read/glyph.h"
#include "problem/read/reader.h"

bool is_upright_e(const token *name)
{
    static const char *const starts[] = {"\\mathrm",        "\\text{", "\\textrm",
                                         "\\operatorname",  "\\mbox",  "{\\rm",
                                         "\\[ExponentialE", "ⅇ",       "ℯ"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts && strcmp(name->name.chars, "e") == 0;
         i++)
        if (string_starts_with(name->start, starts[i]))
            return true;
    return false;
}

/* Whether a declared name is this letter, alone or with a subscript. */
static bool declares_letter(const problem_source *source, const char *letter)
{
    size_t length = strlen(letter);
    for (slong i = 0; i < source->binding_count; i++) {
        const char *name = source->bindings[i].name.chars;
        if (strncmp(name, letter, length) == 0 && strchr("_0123456789", name[length]) != NULL)
            return true;
    }
    return false;
}

void respell_subject(entry *item, const problem_source *source, unsigned variants)
{
    if (variants == 0 || item->key < KEY_INVERSE || item->subject.chars[0] == '\0')
        return;
    scanner head = source_scan(source, item, item->head);
    scanner_set_variants(&head, variants);
    item->subject = head.token.name;
}

/* Fonts disagree on which of φ and ϕ, and of ε and ϵ, is the variant. */
static void check_shape_is_certain(reader *r, const token *name)
{
    const char *after = name->start;
    glyph g = glyph_next(&after);
    for (variant_letter v = VARIANT_PHI; v <= VARIANT_EPSILON && !token_is_command(name); v++) {
        const char *usual = variant_name(v) + strlen("var");
        if (strcmp(g.spelling, usual) == 0 && declares_letter(r->source, variant_name(v)) &&
            declares_letter(r->source, usual))
            reader_fail(
                r, name->place,
                "%.*s is ambiguous, as the file declares both %s and %s; write one of those",
                (int)(after - name->start), name->start, usual, variant_name(v));
    }
}

/* The first use of a name, as typed. */
typedef struct {
    const char *start;
    int length;
    bool has_variant;
} first_use;

/* `uses` has two for each name: in characters, and in commands. One paper keeps to one shape for
 * one quantity, but a file may join pastes from a PDF and from LaTeX. */
static void check_one_shape(reader *r, first_use *uses, scanner *in)
{
    const token *name = &in->token;
    const binding *b = binding_named(r->source, name->name.chars);
    if (name->compound && (b == NULL || !b->compound)) {
        scanner_split_name(in);
        b = binding_named(r->source, name->name.chars);
    }
    if (!token_is_typeset(name))
        return;
    check_shape_is_certain(r, name);
    if (b == NULL)
        return;
    first_use *first = uses + 2 * (b - r->source->bindings) + token_is_command(name);
    first_use use = {name->start, (int)(in->at - name->start), name->has_variant};
    if (first->start == NULL)
        *first = use;
    if (first->has_variant == use.has_variant)
        return;
    char *cause = string_printf("%.*s and %.*s both spell %s; write one shape for one quantity, or "
                                "give the second another name",
                                first->length, first->start, use.length, use.start, b->name.chars);
    /* Of the commands, only those for phi and epsilon often stand for two quantities. */
    const char *variant = use.has_variant ? use.start : first->start;
    if (token_is_command(name) && glyph_next(&variant).variant > VARIANT_EPSILON)
        reader_warn(r, name->place, "%s", cause);
    else
        reader_fail(r, name->place, "this is ambiguous, as %s", cause);
    flint_free(cause);
    *first = use;
}

void settle_letter_shapes(reader *r, problem_source *source)
{
    for (variant_letter v = VARIANT_PHI; v < VARIANT_COUNT; v++)
        source->variants |= (unsigned)declares_letter(source, variant_name(v)) << v;
    first_use *uses = array_new(2 * source->binding_count, sizeof *uses);
    for (slong i = 0; i < source->entry_count && reader_ok(r); i++) {
        entry *item = &source->entries[i];
        respell_subject(item, source, source->variants);
        const span parts[] = {item->head, item->value, item->clause};
        for (int j = 0; j < 3 && item->key != KEY_TITLE; j++)
            for (scanner in = source_scan(source, item, parts[j]); in.token.kind != TOKEN_END;
                 scanner_next(&in))
                if (in.token.kind == TOKEN_NAME)
                    check_one_shape(r, uses, &in);
    }
    flint_free(uses);
}

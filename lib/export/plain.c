/* The text and csv formats, both in problem-file syntax. */
#include <string.h>

#include "export/formats.h"
#include "export/names.h"

static const dialect plain = {0};

/* [1.5 +/- 1e-30]*sin(pi*x). A negative midpoint gives its sign to the whole. */
static notation *ball_summand(const summand *s)
{
    if (notation_is_integer(s->radius, "0"))
        return notation_mul(notation_copy(s->coefficient), notation_copy(s->base));
    char *ball = string_printf("[%s +/- %s]", s->coefficient->spelling, s->radius->spelling);
    notation *f = notation_mul(notation_name(ball), notation_copy(s->base));
    flint_free(ball);
    return s->coefficient->is_negative ? notation_neg(f) : f;
}

static void write_quantity(text *out, const char *name, const quantity *q)
{
    text_printf(out, "%s = %s", name, q->count == 0 ? "0" : "");
    for (const summand *s = q->summands; s < q->summands + q->count; s++) {
        notation *f = s->radius != NULL
                          ? ball_summand(s)
                          : notation_mul(notation_copy(s->coefficient), notation_copy(s->base));
        char *line = notation_to_string(f);
        bool is_first = s == q->summands;
        bool is_negative = line[0] == '-';
        if (!is_first)
            text_printf(out, "\n%*s %c ", (int)strlen(name), "", is_negative ? '-' : '+');
        text_append(out, line + (is_negative && !is_first));
        flint_free(line);
        notation_free(f);
    }
    text_append(out, "\n");
}

mddim_status write_text(text *out, document *doc, mddim_context *ctx)
{
    (void)ctx;
    write_record(out, doc, "#", "");
    for (slong i = 0; i < doc->where.count; i++) {
        text_append(out, i == 0 ? "\n" : "");
        text_absorb(out, definition_to_string(doc->where.items + i));
        text_append(out, "\n");
    }
    for (const entry *e = doc->entries; e < doc->entries + doc->entry_count; e++)
        for (slong k = 0; k <= e->term_count && !e->is_repeat; k++) {
            char *name = e->role == ROLE_REPORT ? string_copy(e->name) : entry_part_name(e, k);
            text_append(out, k == 0 || e->role == ROLE_UNKNOWN ? "\n" : "");
            write_quantity(out, name, e->parts + k);
            flint_free(name);
        }
    return MDDIM_OK;
}

/* A formula holds neither commas nor quotes. */
static void write_row(text *out, const char *name, const summand *s)
{
    const notation *fields[] = {s->base, s->coefficient, s->radius};
    text_append(out, name);
    for (int i = 0; i < 3 && fields[i] != NULL; i++) {
        text_append(out, ",");
        notation_write(out, fields[i], &plain);
    }
    text_append(out, "\n");
}

/* Rows of the usual width whose first field is #: readers take them as comments or as data. */
static void write_record_rows(text *out, const document *doc)
{
    text record = {0};
    write_record(&record, doc, "", "");
    for (const char *c = record.chars; *c != '\0'; c++) {
        text_append(out, "#,\"");
        for (c += *c == ' '; *c != '\n'; c++)
            text_append_bytes(out, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
        text_append(out, doc->digits > 0 ? "\",,\n" : "\",\n");
    }
    text_clear(&record);
}

mddim_status write_csv(text *out, document *doc, mddim_context *ctx)
{
    (void)ctx;
    text_printf(out, "term,base function,coefficient%s\n", doc->digits > 0 ? ",radius" : "");
    for (const entry *e = doc->entries; e < doc->entries + doc->entry_count; e++)
        for (slong k = 0; k <= e->term_count && !e->is_repeat; k++) {
            char *name = entry_part_name(e, k);
            for (slong i = 0; i < e->parts[k].count; i++)
                write_row(out, name, e->parts[k].summands + i);
            flint_free(name);
        }
    notation *one = notation_si(1);
    for (slong i = 0; i < doc->where.count; i++)
        write_row(out, doc->where.items[i].name, &(summand){one, doc->where.items[i].value, NULL});
    notation_free(one);
    note_report_stems(doc);
    write_record_rows(out, doc);
    return MDDIM_OK;
}

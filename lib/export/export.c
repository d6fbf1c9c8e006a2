#include <math.h>
#include <string.h>

#include "export/formats.h"
#include "export/sampling.h"

enum {
    C_DIGITS = 21, /* those of a long double */
    NOTABLE_LOSS = 3,
    ALARMING_LOSS = 8 /* half of a double */
};

static const struct {
    const char *name;
    format_writer *write;
} formats[] = {
    {"text", write_text},   {"latex", write_latex}, {"mathematica", write_mathematica},
    {"maple", write_maple}, {"sympy", write_sympy}, {"maxima", write_maxima},
    {"gp", write_gp},       {"c", write_c},         {"csv", write_csv},
    {"json", write_json},
};

enum {
    FORMAT_COUNT = sizeof formats / sizeof *formats
};

static mddim_status unknown_format(const char *name, mddim_context *ctx)
{
    text names = {0};
    for (int i = 0; i < FORMAT_COUNT; i++)
        text_printf(&names, "%s%s", i > 0 ? ", " : "", formats[i].name);
    context_set_message(ctx, "unknown format '%s'; the formats are %s", name, names.chars);
    text_clear(&names);
    return MDDIM_BAD_INPUT;
}

static void check_cancellation(document *doc, slong unknown, mddim_context *ctx)
{
    sampler s;
    sampler_init(&s, doc->series, unknown, 0, doc->order);
    long lost = s.is_finite ? lround(s.lost_digits) : 0;
    sampler_clear(&s);
    if (lost < NOTABLE_LOSS)
        return;
    const char *name = doc->problem->unknowns[unknown].name;
    long digits = doc->digits;
    text_printf(&doc->notes,
                "The coefficients of %s cancel: summing them loses about %ld digits.\n", name,
                lost);
    if (2 * lost >= digits)
        context_warn(ctx,
                     "the coefficients of %s cancel, so a sum of them loses about %ld digits and "
                     "this export has %ld; use --digits %ld, or the c format",
                     name, lost, digits, lost + digits);
    else if (lost >= ALARMING_LOSS)
        context_warn(ctx,
                     "the coefficients of %s cancel, so a sum of them loses about %ld digits; keep "
                     "all %ld when you evaluate it, or use the c format",
                     name, lost, digits);
}

static void add_notes(document *doc, bool is_c, mddim_context *ctx)
{
    if (doc->digits == 0 || is_c) {
        text_append(&doc->notes, "This is a partial sum, not the true solution.\n");
        return;
    }
    text_append(&doc->notes, "Each radius bounds rounding only, not the distance to the true "
                             "solution.\n");
    for (slong i = 0; i < doc->problem->unknown_count; i++)
        check_cancellation(doc, i, ctx);
}

mddim_status mddim_series_export(char **result, mddim_series *series, const char *format,
                                 mddim_context *ctx)
{
    *result = NULL;
    int chosen = 0;
    while (chosen < FORMAT_COUNT && strcmp(formats[chosen].name, format) != 0)
        chosen++;
    if (chosen == FORMAT_COUNT)
        return unknown_format(format, ctx);

    bool is_c = formats[chosen].write == write_c;
    slong digits = series_is_exact(series) ? 0 : series_digits(series);
    if (is_c && series_problem(series)->symbol_count == 0)
        digits = C_DIGITS;
    document doc;
    text out = {0};
    mddim_status status = document_init(&doc, series, digits, ctx);
    if (status == MDDIM_OK) {
        add_notes(&doc, is_c, ctx);
        status = formats[chosen].write(&out, &doc, ctx);
    }
    document_clear(&doc);
    if (status == MDDIM_OK)
        *result = text_take(&out);
    text_clear(&out);
    return status;
}

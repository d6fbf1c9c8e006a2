/* Messages that show their place in the text. */
#include "problem/read/decode.h"
#include "problem/read/source.h"

enum {
    SHOWN_COLUMNS = 120
};

static const char *skip_columns(const char *at, int count)
{
    for (; count > 0 && *at != '\0'; count--)
        utf8_next(&at);
    return at;
}

static void show_line(text *out, const char *line, int column)
{
    int hidden = column > SHOWN_COLUMNS ? column - SHOWN_COLUMNS / 2 : 0;
    const char *start = skip_columns(line, hidden);
    const char *end = skip_columns(start, SHOWN_COLUMNS);
    const char *margin = hidden > 0 ? "  ..." : "  ";
    text_printf(out, "\n%s%.*s%s", margin, (int)(end - start), start, *end != '\0' ? "..." : "");
    text_printf(out, "\n%*s", (hidden > 0 ? 5 : 2) + column - hidden, "^");
}

void source_set_message(const problem_source *source, place where, mddim_context *ctx,
                        const char *format, va_list arguments)
{
    const source_line *line = NULL;
    for (slong i = 0; i < source->line_count; i++)
        if (source->lines[i].number == where.line)
            line = &source->lines[i];

    text out = {0};
    if (where.line >= LINE_KEPT)
        text_printf(&out, "%s, with the method that mddim chose: ", source->origin);
    else if (line == NULL)
        text_printf(&out, "%s: ", source->origin);
    else if (line->kind == LINE_OF_FILE)
        text_printf(&out, "%s:%d:%d: ", source->origin, where.line, where.column);
    else if (line->kind == LINE_SET)
        text_printf(&out, "%s, in a setting: ", source->origin);
    text_vprintf(&out, format, arguments);
    if (line != NULL)
        show_line(&out, line->text, where.column);
    context_set_message(ctx, "%s", out.chars);
    text_clear(&out);
}

void problem_set_message(const mddim_problem *problem, place where, mddim_context *ctx,
                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    source_set_message(problem->source, where, ctx, format, arguments);
    va_end(arguments);
}

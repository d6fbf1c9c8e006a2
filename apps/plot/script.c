#include "plot/script.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "plot/greek.h"
#include "plot/key.h"

/* Okabe and Ito's colours, which stay apart for colour-blind readers. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000", "#999999"};
/* Open circle, square, triangle and diamond, as gnuplot numbers them. */
static const int symbols[] = {6, 4, 8, 12};

enum {
    PANEL_WIDTH = 560, /* pixels of an SVG */
    PANEL_HEIGHT = 400,
    LINE_HEIGHT = 20,
    LABEL_LETTERS = 44, /* that fit along an axis */
    TITLE_LETTERS = 62, /* that fit over one panel */
    TITLE_LINES = 3,
    MOST_TILES = 2500 /* of a heat map that is drawn cell by cell */
};

/* Just past the first `count` characters, or the end. */
static const char *after_letters(const char *text, slong count)
{
    for (; *text != '\0' && count > 0; count--)
        do
            text++;
        while ((*text & 0xC0) == 0x80);
    return text;
}

/* All but letters and spaces go as octal escapes, which gnuplot decodes only after it has looked
 * for quotes, backquotes and macros. Digits go so too, since version 5 would take one that follows
 * an escape such as \042 for a part of it. */
static void write_escaped(FILE *script, const char *text, const char *end)
{
    for (const unsigned char *c = (const unsigned char *)text; c < (const unsigned char *)end;
         c++) {
        if (*c < 128 && (isalpha(*c) || isspace(*c)))
            fputc(isspace(*c) ? ' ' : *c, script);
        else
            fprintf(script, "\\%03o", *c);
        /* The SVG terminal would pass "&#x" and "]]>" on as markup; a word joiner splits them. */
        if ((c[0] == '&' && c[1] == '#') || (c[0] == ']' && c[1] == '>'))
            fputs("\\342\\201\\240", script);
    }
}

/* The end of the first line of at most `letters` characters, between words if it can be. */
static const char *line_end(const char *text, slong letters)
{
    const char *end = after_letters(text, letters);
    for (const char *space = end; *end != '\0' && space > text; space--)
        if (*space == ' ')
            return space;
    return end;
}

/* Writes a string of at most `lines` lines, and marks a text that goes on. */
static void write_lines(FILE *script, const char *text, slong letters, slong lines)
{
    char *clean = sanitised(text);
    const char *rest = clean;
    fputc('"', script);
    for (slong line = 1; line <= lines && *rest != '\0'; line++) {
        const char *end = line_end(rest, letters);
        write_escaped(script, rest, end);
        rest = end + strspn(end, " ");
        if (*rest != '\0')
            fputs(line < lines ? "\\n" : "...", script);
    }
    fputs("\" noenhanced", script);
    flint_free(clean);
}

static void write_text(FILE *script, const char *text)
{
    char *spelt = greek_spelling(text != NULL ? text : "");
    write_lines(script, spelt, LABEL_LETTERS, 1);
    flint_free(spelt);
}

static void set_text(FILE *script, const char *what, const char *text)
{
    fprintf(script, "set %s ", what);
    write_text(script, text);
    fputc('\n', script);
}

static void write_terminal(FILE *script, picture_format format, slong width, slong height)
{
    fputs("set encoding utf8\nset minussign\nset terminal ", script);
    if (format == PICTURE_SVG)
        flint_fprintf(script, "svg size %wd,%wd font 'Helvetica,Arial,sans-serif,14'", width,
                      height);
    else if (format == PICTURE_PNG)
        flint_fprintf(script,
                      "pngcairo size %wd,%wd font 'Helvetica,11' fontscale 3 linewidth 3 "
                      "pointscale 4.5 dashlength 1.5",
                      3 * width, 3 * height);
    else
        fprintf(script, "pdfcairo size %.2fin,%.2fin font 'Helvetica,13' linewidth 1.1",
                (double)width / 130, (double)height / 130);
    fputs(" enhanced background 'white'\n", script);
}

static void write_number(FILE *script, double value, char after)
{
    if (isfinite(value))
        fprintf(script, "%.17g%c", value, after);
    else
        fprintf(script, "NaN%c", after);
}

/* The columns are x, y, the value, and the value again if it diverges. */
static void write_points(FILE *script, const panel *p, slong index, span range)
{
    const curve *c = &p->curves[index];
    /* Lines to far-off points overflow gnuplot's integer coordinates. */
    double reach = 1000 * (range.high - range.low);
    flint_fprintf(script, "$curve%wd << END\n", index);
    for (slong i = 0; i < curve_length(p, c); i++) {
        plot_point point = curve_point(p, c, i);
        if (isfinite(point.value))
            point.value = fmax(range.low - reach, fmin(point.value, range.high + reach));
        write_number(script, point.x, ' ');
        write_number(script, point.y, ' ');
        write_number(script, point.is_doubtful && p->heat_height == 0 ? NAN : point.value, ' ');
        write_number(script, point.diverges ? point.value : NAN, '\n');
        if (p->heat_height > 0 && (i + 1) % p->heat_height == 0)
            fputc('\n', script);
    }
    fputs("END\n", script);
}

/* gnuplot is given logarithms, so that values need not fit a double. */
static void write_decades(FILE *script, const char *axis, span range)
{
    const double most_with_small_marks = 5;
    fprintf(script, "set %stics %.0f\nset format %s '10^{%%.9h}'\n", axis, decade_step(range),
            axis);
    if (range.high - range.low > most_with_small_marks)
        return;
    for (int decade = 0; decade <= most_with_small_marks; decade++)
        for (int multiple = 2; multiple < 10; multiple++)
            fprintf(script, "set %stics add ('' %.17g 1)\n", axis,
                    floor(range.low) + decade + log10(multiple));
}

/* Labels get the digits that tell neighbouring marks apart. */
static void write_axis(FILE *script, const char *axis, span range, bool logarithmic)
{
    fprintf(script, "set %srange [%.17g:%.17g]\n", axis, range.low, range.high);
    double size = fmax(fabs(range.low), fabs(range.high));
    int digits = (int)fmax(6, 3 + log10(size / (range.high - range.low)));
    if (logarithmic)
        write_decades(script, axis, range);
    else
        fprintf(script, "set format %s '%%.%dh'\n", axis, digits);
}

static void write_stroke(FILE *script, const curve *c)
{
    static const char *const strokes[] = {
        [STROKE_SOLID] = "lines linewidth 2",
        [STROKE_DASHED] = "lines linewidth 2 dashtype (8,5)",
        [STROKE_DASH_DOTTED] = "lines linewidth 2 dashtype (10,4,2,4)",
        [STROKE_DOTTED] = "lines linewidth 1.5 dashtype (2,4)",
        [STROKE_SYMBOLS] = "points linewidth 1.3 pointsize 0.8",
        [STROKE_DOTS] = "points pointsize 0.55 pointtype 7",
        [STROKE_JOINED_SYMBOLS] = "linespoints linewidth 1.6 pointsize 0.5",
    };
    fprintf(script, "with %s linecolor rgb '%s'", strokes[c->stroke],
            colours[c->colour % COUNT_OF(colours)]);
    int open_symbol = symbols[c->colour % COUNT_OF(symbols)];
    if (c->stroke == STROKE_SYMBOLS || c->stroke == STROKE_JOINED_SYMBOLS)
        fprintf(script, " pointtype %d", open_symbol + (c->stroke != STROKE_SYMBOLS));
}

static void write_marks(FILE *script, const panel *p)
{
    span x = panel_x_span(p);
    for (slong i = 0; i < p->mark_count; i++) {
        const point_mark *m = p->marks + i;
        if (!isfinite(m->x) || !isfinite(m->value))
            continue;
        fputs("set label ", script);
        write_text(script, m->label);
        fprintf(script, " at %.17g,%.17g %s front point pointtype 7 pointsize 0.8\n", m->x,
                m->value,
                mark_is_labelled_left(m, x) ? "right offset -1.2,0" : "left offset 0.6,0");
    }
}

static void write_curves(FILE *script, const panel *p, span range)
{
    write_marks(script, p);
    fprintf(script, "set key default\nset key samplen 3 spacing 1.15 %s\n", key_place(&range, p));
    write_axis(script, "x", panel_x_span(p), false);
    write_axis(script, "y", range, p->logarithmic);
    fputs("set grid linetype 1 linewidth 0.6 linecolor rgb '#E0E0E0'\nset clip two\n", script);
    /* The first item keeps a panel without numbers from being an error. */
    fputs("plot NaN notitle", script);
    for (slong i = 0; i < p->curve_count; i++) {
        flint_fprintf(script, ", $curve%wd using 1:3 ", i);
        write_stroke(script, &p->curves[i]);
        fputs(" title ", script);
        write_text(script, p->curves[i].label);
    }
    const char *title = DIVERGENCE_LABEL;
    for (slong i = 0; i < p->curve_count; i++)
        if (curve_diverges(p, &p->curves[i])) {
            flint_fprintf(script,
                          ", $curve%wd using 1:4 with points pointtype 2 linewidth 1.3 "
                          "linecolor rgb 'black' title '%s'",
                          i, title);
            title = "";
        }
    fputc('\n', script);
}

static void write_heat_map(FILE *script, const panel *p, span range)
{
    write_axis(script, "cb", range, p->logarithmic);
    set_text(script, "cblabel", p->curves[0].label);
    fputs("set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')\n"
          "set cblabel offset 1\nset autoscale xfix\nset autoscale yfix\nset rmargin 7\n"
          "set xtics out nomirror\nset ytics out nomirror\n",
          script);
    /* Viewers smooth an image, which would blur the few cells of a coarse grid into each other. */
    fprintf(script, "plot $curve0 using 1:2:3 with image %s notitle",
            curve_length(p, p->curves) <= MOST_TILES ? "pixels" : "");
    if (curve_diverges(p, p->curves))
        fputs(", $curve0 using 1:($4 == $4 ? $2 : NaN) with points pointtype 2 pointsize 0.7 "
              "linewidth 1.5 linecolor rgb '#D55E00' notitle",
              script);
    fputc('\n', script);
}

static void write_panel(FILE *script, const panel *p)
{
    span range = panel_value_span(p);
    for (slong i = 0; i < p->curve_count; i++)
        write_points(script, p, i, range);
    /* Not `reset`, which would also undo the layout of the panels. */
    fputs("unset grid\nunset label\nset autoscale\nunset ytics\nunset cbtics\nset xtics in mirror\n"
          "set ytics in mirror autofreq\nset cbtics autofreq\nset format\nunset rmargin\n",
          script);
    set_text(script, "xlabel", p->x_label);
    set_text(script, "ylabel", p->y_label);
    if (p->heat_height > 0)
        write_heat_map(script, p, range);
    else
        write_curves(script, p, range);
}

void script_write(FILE *script, const figure *picture, picture_format format)
{
    slong count = picture->panel_count;
    slong across = count == 3 || count > 4 ? 3 : FLINT_MIN(count, 2);
    slong down = (count + across - 1) / across;
    bool has_title = picture->title != NULL && *picture->title != '\0';
    write_terminal(script, format, across * PANEL_WIDTH,
                   down * PANEL_HEIGHT + has_title * LINE_HEIGHT);
    flint_fprintf(script, "set multiplot layout %wd,%wd", down, across);
    if (has_title) {
        fputs(" title ", script);
        write_lines(script, picture->title, across * TITLE_LETTERS, TITLE_LINES);
    }
    fputc('\n', script);
    for (slong i = 0; i < count; i++)
        write_panel(script, &picture->panels[i]);
    fputs("unset multiplot\n", script);
}

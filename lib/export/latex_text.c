/* Plain text in LaTeX, with only the fonts that every installation has. */
#include <string.h>

#include "export/latex.h"
#include "problem/read/decode.h"

enum {
    LONGEST_WORD = 24,
    GREEK_CAPITALS = 0x391,
    GREEK_SMALLS = 0x3b1,
    GREEK_LETTERS = 25
};

static const char *const small_greek[GREEK_LETTERS] = {
    "\\alpha", "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
    "\\theta", "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
    "o",       "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
    "\\phi",   "\\chi",  "\\psi",   "\\omega"};

static const char *const capital_greek[GREEK_LETTERS] = {
    "A",       "B",        "\\Gamma",   "\\Delta", "E",    "Z",     "H",      "\\Theta", "I",
    "K",       "\\Lambda", "M",         "N",       "\\Xi", "O",     "\\Pi",   "P",       "\\Sigma",
    "\\Sigma", "T",        "\\Upsilon", "\\Phi",   "X",    "\\Psi", "\\Omega"};

/* Accented letters, dashes and quotes that LaTeX builds in its default encoding. */
static const char typesettable[] = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
                                   "ĆćČčĚěĞğİıŃńŐőŒœŘřŚśŞşŠšŰűŹźŻżŽžŁł–—‘’“”";

static const struct {
    const char *character;
    const char *math;
} signs[] = {
    {"→", "\\to"},      {"∞", "\\infty"}, {"≤", "\\le"},    {"≥", "\\ge"},   {"≠", "\\ne"},
    {"≈", "\\approx"},  {"±", "\\pm"},    {"×", "\\times"}, {"·", "\\cdot"}, {"−", "-"},
    {"∂", "\\partial"}, {"∇", "\\nabla"}, {"∫", "\\int"},   {"√", "\\surd"}, {"°", "^\\circ"},
    {"′", "'"},         {"″", "''"},      {"‴", "'''"},     {"²", "^2"},     {"³", "^3"},
    {"⁴", "^4"},        {"₀", "_0"},      {"₁", "_1"},      {"₂", "_2"},     {"µ", "\\mu"}};

static const char *math_sign(const char *character)
{
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (strcmp(signs[i].character, character) == 0)
            return signs[i].math;
    return NULL;
}

static void write_ascii(text *out, char c)
{
    if (strchr("#%&", c) != NULL)
        text_printf(out, "\\%c", c);
    else if (strchr("\\{}$^~_<>|\"", c) != NULL) /* the typewriter font has all of ASCII */
        text_printf(out, "\\texttt{\\symbol{%d}}", c);
    else if (c == '`') /* it would make a ligature with ! or ? */
        text_append(out, "{}`");
    else
        text_printf(out, "%c", c < ' ' || c == '\x7f' ? ' ' : c);
}

static void write_character(text *out, unsigned code, const char *bytes, size_t length)
{
    char character[5] = {0};
    memcpy(character, bytes, length);
    if (code < 0x80)
        write_ascii(out, bytes[0]);
    else if (code - GREEK_SMALLS < GREEK_LETTERS)
        text_printf(out, "$%s$", small_greek[code - GREEK_SMALLS]);
    else if (code - GREEK_CAPITALS < GREEK_LETTERS)
        text_printf(out, "$\\mathrm{%s}$", capital_greek[code - GREEK_CAPITALS]);
    else if (math_sign(character) != NULL)
        text_printf(out, "$%s$", math_sign(character));
    else if (length > 1 && strstr(typesettable, character) != NULL)
        text_printf(out, "\\textrm{%s}", character); /* the typewriter font lacks some */
    else
        text_printf(out, "[U+%04X]", code);
}

void latex_text(text *out, const char *line, size_t length)
{
    size_t run = 0;
    for (const char *at = line, *next = line; at < line + length; at = next) {
        unsigned code = utf8_next(&next);
        size_t size = next - at;
        run = code == ' ' ? 0 : run + size;
        if (run > LONGEST_WORD) {
            text_append(out, "\\allowbreak\n");
            run = 0;
        }
        write_character(out, code, at, size);
    }
}

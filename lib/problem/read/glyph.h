/* What the characters of typeset mathematics mean, and the commands that stand for them. */
#ifndef MDDIM_PROBLEM_READ_GLYPH_H
#define MDDIM_PROBLEM_READ_GLYPH_H

#include <stdbool.h>

typedef enum {
    GLYPH_UNKNOWN,
    GLYPH_ASCII,   /* stands for `spelling` */
    GLYPH_RAISED,  /* the same, as a superscript */
    GLYPH_LOWERED, /* the same, as a subscript */
    GLYPH_GREEK,
    GLYPH_WORD,   /* a whole name */
    GLYPH_PRIMES, /* as many as `spelling` has characters */
    GLYPH_FRACTION,
    GLYPH_ARROW,
    GLYPH_ROOT,
    GLYPH_NOTHING, /* layout, such as the & of an alignment */
    GLYPH_DOTS,    /* as many as `spelling` has characters */
    GLYPH_FRAC,
    GLYPH_PARTIAL,
    GLYPH_INTEGRAL,
    GLYPH_LIMIT,
    GLYPH_BLANK_BRACKET /* \left. */
} glyph_kind;

/* Letters with a second shape, which LaTeX names apart. */
typedef enum {
    VARIANT_NONE,
    VARIANT_PHI,
    VARIANT_EPSILON,
    VARIANT_THETA,
    VARIANT_KAPPA,
    VARIANT_RHO,
    VARIANT_SIGMA,
    VARIANT_ELL,
    VARIANT_COUNT
} variant_letter;

typedef struct {
    glyph_kind kind;
    char spelling[28];      /* the same for both shapes of a letter */
    variant_letter variant; /* if it is the second shape */
} glyph;

glyph glyph_spelt(glyph_kind kind, const char *spelling);
glyph glyph_of(unsigned character);
/* Steps past the command or the character at `*at`, in a string that ends with a zero. */
glyph glyph_next(const char **at);
/* Whether this is the name of a Greek letter, small or capital. */
bool glyph_is_greek(const char *name);
/* The LaTeX name of the second shape, such as "varphi". */
const char *variant_name(variant_letter variant);

#endif

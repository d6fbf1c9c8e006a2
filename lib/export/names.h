/* Identifiers that a target system accepts, and that are all distinct. */
#ifndef MDDIM_EXPORT_NAMES_H
#define MDDIM_EXPORT_NAMES_H

#include "export/document.h"

typedef enum {
    /* All names are free but those listed. Others end in an underscore. */
    NAMES_LISTED,
    /* The system has too many words to list, so only letters and Greek letters, perhaps numbered,
     * are free. Others end in an underscore. */
    NAMES_LETTERS,
    /* The system's own words start with a capital, and none has an underscore. Others start with
     * "sym". */
    NAMES_LOWER_CASE
} name_style;

/* Start from the first three members. */
typedef struct {
    name_style style;
    const char *reserved; /* words, each between spaces */
    text *notes;          /* gets a line for each name that changes */
    slong count;
    char **originals; /* NULL for one that the export made up */
    char **identifiers;
} namer;

/* Each identifier lasts as long as the namer. */
/* For a name of the problem; the same at each call. */
const char *namer_translate(namer *n, const char *name);
/* For a name such as u_3 that no system reserves. Frees `name`. */
const char *namer_invent(namer *n, char *name);
/* The same as namer_translate, for a name that it has met. */
const char *namer_find(const namer *n, const char *name);
/* Translates the variables, symbols and radicals. */
void namer_declare(namer *n, const document *doc);
void namer_clear(namer *n);

/* Whether a report's name is an identifier, or else a value at a plain point, such as f''(0). */
bool is_identifier(const char *name);
bool is_plain_point(const problem_report *report);
/* An identifier for a report that no earlier entry has: "shear", "fpp_at_0" or "report2". The
 * caller frees it. */
char *report_stem(const document *doc, slong report);
/* Says how the reports that have no name of their own are written. */
void note_report_stems(document *doc);

/* The length of the Greek letter that `name` is, but for a number or subscript; or 0. */
size_t greek_length(const char *name);

#endif

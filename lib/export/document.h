/* What an export says, in no particular syntax. */
#ifndef MDDIM_EXPORT_DOCUMENT_H
#define MDDIM_EXPORT_DOCUMENT_H

#include "ring/exact/notation.h"
#include "series/series.h"

typedef struct {
    notation *base;        /* 1 in a constant */
    notation *coefficient; /* exact, or the midpoint of a ball */
    notation *radius;      /* NULL if the document is exact */
} summand;

/* A constant has exactly one summand. A function has none if it is zero. */
typedef struct {
    slong count;
    summand *summands;
} quantity;

typedef enum {
    ROLE_UNKNOWN,
    ROLE_EIGENVALUE,
    ROLE_REPORT
} entry_role;

typedef struct {
    const char *name; /* of a report, perhaps its expression */
    char *stem;       /* the same as an identifier */
    entry_role role;
    slong index;      /* among those of its role */
    bool is_repeat;   /* a report that only names an eigenvalue */
    slong term_count; /* 0 for a report */
    quantity *parts;  /* the terms, and then their sum or the reported value */
} entry;

typedef struct {
    mddim_series *series;
    const mddim_problem *problem;
    slong order;
    slong digits; /* of its decimals; 0 if it is exact */
    slong entry_count;
    entry *entries;
    definitions where;
    text notes; /* sentences for the reader, one a line */
} document;

/* The caller clears the document even if this fails. */
mddim_status document_init(document *doc, mddim_series *series, slong digits, mddim_context *ctx);
void document_clear(document *doc);

/* The caller frees all of these. */
/* "u_3", "u_sum" or "shear_value". */
char *entry_part_name(const entry *e, slong part);
/* The settings, the notes and the problem with mddim's choices, as lines of plain text. */
char *document_record(const document *doc);
/* The sum of base times coefficient, or times radius. */
notation *quantity_notation(const quantity *q, bool of_radii);

#endif

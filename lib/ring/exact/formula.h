/* Formulas: trees that are laid out for reading, and their text in the syntax of any system.
 * Sums and products have any number of operands, so that long ones are not deep. */
#ifndef MDDIM_RING_EXACT_FORMULA_H
#define MDDIM_RING_EXACT_FORMULA_H

#include <stdbool.h>

#include "base/function.h"
#include "base/text.h"

typedef enum {
    FORMULA_INTEGER, /* spelling */
    FORMULA_DECIMAL, /* spelling, such as 1.5e-7 */
    FORMULA_NAME,    /* spelling */
    FORMULA_PI,
    FORMULA_CALL, /* function of one operand */
    FORMULA_POWER,
    FORMULA_QUOTIENT,
    FORMULA_PRODUCT, /* none of whose operands is a product or a quotient */
    FORMULA_SUM
} formula_kind;

typedef struct formula formula;
struct formula {
    formula_kind kind;
    bool is_negative; /* the whole is negated; spellings carry no sign */
    function_kind function;
    char *spelling;
    slong count;
    formula **operands;
};

/* Builders take over their operands. They drop 0 + a, 1*a, a/1 and a^1, bring signs to the front
 * and make one quotient of a product of quotients. */
formula *formula_integer(const fmpz_t value);
formula *formula_si(slong value);
formula *formula_rational(const fmpq_t value);
formula *formula_decimal(const char *spelling);
formula *formula_name(const char *name);
formula *formula_pi(void);
formula *formula_neg(formula *a);
formula *formula_call(function_kind function, formula *a);
formula *formula_add(formula *a, formula *b);
formula *formula_mul(formula *a, formula *b);
formula *formula_div(formula *a, formula *b);
formula *formula_pow(formula *a, formula *b);
/* A positive rational power, as a square root where it is one. */
formula *formula_pow_fmpq(formula *a, const fmpq_t exponent);
formula *formula_copy(const formula *f);
void formula_free(formula *f);
size_t formula_bytes(const formula *f);

/* Whether f, but for its sign, is the integer with these digits. */
bool formula_is_integer(const formula *f, const char *digits);

typedef struct {
    char *name;
    formula *value;
} definition;

/* Named parts of formulas, each after those that it uses. Start from {.prefix = ...}. */
typedef struct {
    const char *prefix; /* of the names, which go on with a number */
    slong count;
    definition *items;
} definitions;

void definitions_clear(definitions *where);

/* How a system spells formulas. What is left out is as in problem files. */
typedef struct dialect dialect;
struct dialect {
    const char *pi;
    const char *power;
    const char *const *functions; /* by function_kind */
    const char *brackets;         /* the two around an argument */
    /* Put around the terms of a long sum, with commas, for a parser that recurses on each +. */
    const char *sum_open;
    const char *sum_close;
    /* May write a formula, without its sign, as an atom. Returns whether it did. */
    bool (*write_special)(text *out, const formula *f, const dialect *d);
    const void *data;
};

void formula_write(text *out, const formula *f, const dialect *d);
/* The terms of a sum, one a line; with commas if the dialect has sum_open, which is left out. */
void formula_write_lines(text *out, const formula *sum, const char *newline, const dialect *d);
/* Problem-file syntax. The caller frees these. */
char *formula_to_string(const formula *f);
char *definition_to_string(const definition *d);

#endif

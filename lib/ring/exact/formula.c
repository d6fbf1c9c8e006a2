#include "ring/exact/formula.h"

#include <string.h>

#include "base/memory.h"

static formula *node(formula_kind kind)
{
    formula *f = array_new(1, sizeof *f);
    f->kind = kind;
    return f;
}

static formula *append(formula *f, formula *operand)
{
    f->operands = array_grow(f->operands, f->count, sizeof(formula *));
    f->operands[f->count++] = operand;
    return f;
}

/* Frees a node whose operands have gone elsewhere. */
static void discard(formula *f)
{
    flint_free(f->operands);
    flint_free(f->spelling);
    flint_free(f);
}

void formula_free(formula *f)
{
    if (f == NULL)
        return;
    for (slong i = 0; i < f->count; i++)
        formula_free(f->operands[i]);
    discard(f);
}

formula *formula_copy(const formula *f)
{
    formula *copy = node(f->kind);
    copy->is_negative = f->is_negative;
    copy->function = f->function;
    copy->spelling = f->spelling != NULL ? string_copy(f->spelling) : NULL;
    for (slong i = 0; i < f->count; i++)
        append(copy, formula_copy(f->operands[i]));
    return copy;
}

size_t formula_bytes(const formula *f)
{
    size_t bytes = sizeof *f + (f->spelling != NULL ? strlen(f->spelling) : 0);
    for (slong i = 0; i < f->count; i++)
        bytes += sizeof(formula *) + formula_bytes(f->operands[i]);
    return bytes;
}

static formula *spelt(formula_kind kind, const char *spelling)
{
    formula *f = node(kind);
    f->is_negative = spelling[0] == '-';
    f->spelling = string_copy(spelling + f->is_negative);
    return f;
}

formula *formula_integer(const fmpz_t value)
{
    char *digits = fmpz_get_str(NULL, 10, value);
    formula *f = spelt(FORMULA_INTEGER, digits);
    flint_free(digits);
    return f;
}

formula *formula_si(slong value)
{
    fmpz_t integer;
    fmpz_init_set_si(integer, value);
    formula *f = formula_integer(integer);
    fmpz_clear(integer);
    return f;
}

formula *formula_rational(const fmpq_t value)
{
    return formula_div(formula_integer(fmpq_numref(value)), formula_integer(fmpq_denref(value)));
}

formula *formula_decimal(const char *spelling)
{
    return spelt(FORMULA_DECIMAL, spelling);
}

formula *formula_name(const char *name)
{
    return spelt(FORMULA_NAME, name);
}

formula *formula_pi(void)
{
    return node(FORMULA_PI);
}

bool formula_is_integer(const formula *f, const char *digits)
{
    return f->kind == FORMULA_INTEGER && strcmp(f->spelling, digits) == 0;
}

static formula *with_sign(formula *f, bool negate)
{
    f->is_negative = f->is_negative != negate && !formula_is_integer(f, "0");
    return f;
}

static bool take_sign(formula *f)
{
    bool is_negative = f->is_negative;
    f->is_negative = false;
    return is_negative;
}

formula *formula_neg(formula *a)
{
    return with_sign(a, true);
}

formula *formula_call(function_kind function, formula *a)
{
    formula *f = append(node(FORMULA_CALL), a);
    f->function = function;
    return f;
}

/* The sum or product of a and b, flattened; `unit` is what may be dropped from it. */
static formula *join(formula_kind kind, const char *unit, formula *a, formula *b)
{
    if (formula_is_integer(a, unit) || formula_is_integer(b, unit)) {
        bool keep_b = formula_is_integer(a, unit);
        formula_free(keep_b ? a : b);
        return keep_b ? b : a;
    }
    formula *f = a->kind == kind && !a->is_negative ? a : append(node(kind), a);
    if (b->kind != kind || b->is_negative)
        return append(f, b);
    for (slong i = 0; i < b->count; i++)
        append(f, b->operands[i]);
    discard(b);
    return f;
}

formula *formula_add(formula *a, formula *b)
{
    return join(FORMULA_SUM, "0", a, b);
}

/* Leaves the numerator in *f. */
static formula *take_denominator(formula **f)
{
    formula *quotient = *f;
    if (quotient->kind != FORMULA_QUOTIENT)
        return formula_si(1);
    formula *den = quotient->operands[1];
    *f = quotient->operands[0];
    discard(quotient);
    return den;
}

static formula *multiply(formula *a, formula *b, bool invert_b)
{
    bool negate = take_sign(a) != take_sign(b);
    formula *a_den = take_denominator(&a);
    formula *b_den = take_denominator(&b);
    formula *num = join(FORMULA_PRODUCT, "1", a, invert_b ? b_den : b);
    formula *den = join(FORMULA_PRODUCT, "1", a_den, invert_b ? b : b_den);
    if (!formula_is_integer(den, "1"))
        return with_sign(append(append(node(FORMULA_QUOTIENT), num), den), negate);
    formula_free(den);
    return with_sign(num, negate);
}

formula *formula_mul(formula *a, formula *b)
{
    return multiply(a, b, false);
}

formula *formula_div(formula *a, formula *b)
{
    return multiply(a, b, true);
}

formula *formula_pow(formula *a, formula *b)
{
    if (b->is_negative || !formula_is_integer(b, "1"))
        return append(append(node(FORMULA_POWER), a), b);
    formula_free(b);
    return a;
}

formula *formula_pow_fmpq(formula *a, const fmpq_t exponent)
{
    const fmpq half = {1, 2};
    return fmpq_equal(exponent, &half) ? formula_call(FUNCTION_SQRT, a)
                                       : formula_pow(a, formula_rational(exponent));
}

void definitions_clear(definitions *where)
{
    for (slong i = 0; i < where->count; i++) {
        flint_free(where->items[i].name);
        formula_free(where->items[i].value);
    }
    flint_free(where->items);
}

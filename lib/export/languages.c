/* What differs between SymPy, Maxima, PARI/GP, Maple and Mathematica. */
#include <string.h>

#include "export/formats.h"
#include "export/script.h"

/* Writes the digits of a decimal, and returns its exponent or "". */
static const char *write_significand(text *out, const notation *decimal)
{
    size_t length = strcspn(decimal->spelling, "e");
    text_append_bytes(out, decimal->spelling, length);
    return decimal->spelling + length + (decimal->spelling[length] == 'e');
}

/* Enough to hold each decimal, and the sum of a few, without rounding it further. */
static long working_digits(const script *s)
{
    return (long)s->doc->digits + 5;
}

/* Python refuses longer integer literals. */
enum {
    PYTHON_DIGITS = 4300
};

static void write_python_integer(text *out, const notation *f)
{
    bool is_long = strlen(f->spelling) > PYTHON_DIGITS;
    text_printf(out, is_long ? "Integer(\"%s\")" : "%s", f->spelling);
}

static bool sympy_number(text *out, const notation *f, const script *s)
{
    if (f->kind == NOTATION_DECIMAL) {
        text_printf(out, "Float(\"%s\", %ld)", f->spelling, working_digits(s));
    } else if (f->kind == NOTATION_INTEGER) {
        write_python_integer(out, f);
    } else if (f->kind == NOTATION_QUOTIENT && f->operands[0]->kind == NOTATION_INTEGER &&
               f->operands[1]->kind == NOTATION_INTEGER) {
        text_append(out, "Rational(");
        write_python_integer(out, f->operands[0]);
        text_append(out, ", ");
        write_python_integer(out, f->operands[1]);
        text_append(out, ")");
    } else {
        return false;
    }
    return true;
}

static void declare_python_symbol(text *out, const char *name, const script *s)
{
    text_printf(out, "%s = Symbol(\"%s\")\n", namer_find(&s->names, name), name);
}

static void sympy_preamble(text *out, const script *s)
{
    const mddim_problem *problem = s->doc->problem;
    text_append(out,
                "\nimport sys\n\n"
                "from sympy import Add, Float, Integer, Rational, Symbol\n"
                "from sympy import cos, cosh, exp, log, pi, sin, sinh, sqrt, tanh\n\n"
                "if hasattr(sys, \"set_int_max_str_digits\"):\n"
                "    sys.set_int_max_str_digits(0)  # coefficients can pass Python's limit\n\n");
    for (slong i = 0; i < problem->variable_count; i++)
        declare_python_symbol(out, problem->variables[i].name, s);
    for (slong i = 0; i < problem->symbol_count; i++)
        declare_python_symbol(out, problem->symbols[i], s);
}

static const language sympy = {
    .comment_open = "#",
    .comment_close = "",
    .name_style = NAMES_LISTED,
    .reserved = " False None True and as assert async await break class continue def del elif else "
                "except finally for from global if import in is lambda nonlocal not or pass raise "
                "return try while with yield __debug__ sys Add Float Integer Rational Symbol ",
    .dialect = {.power = "**", .sum_open = "Add(", .sum_close = ")"},
    .assign = " = ",
    .end = "",
    .list_brackets = "[]",
    .write_preamble = sympy_preamble,
    .write_number = sympy_number,
    .integer_open = "Integer(",
};

static bool maxima_number(text *out, const notation *f, const script *s)
{
    (void)s;
    if (f->kind != NOTATION_DECIMAL)
        return false;
    const char *exponent = write_significand(out, f);
    text_printf(out, "b%s", exponent[0] != '\0' ? exponent : "0");
    return true;
}

static void maxima_preamble(text *out, const script *s)
{
    if (s->doc->digits > 0)
        text_printf(out, "\nfpprec: max(fpprec, %ld)$\n", working_digits(s));
}

static const language maxima = {
    .comment_open = "/*",
    .comment_close = " */",
    .name_style = NAMES_LETTERS,
    .reserved = " beta gamma delta lambda psi zeta ",
    .dialect = {.pi = "%pi"},
    .assign = ": ",
    .end = "$",
    .list_brackets = "[]",
    .write_preamble = maxima_preamble,
    .write_number = maxima_number,
};

static void gp_preamble(text *out, const script *s)
{
    if (s->doc->digits > 0)
        text_printf(out, "\ndefault(realprecision, max(default(realprecision), %ld));",
                    working_digits(s));
    text_append(out, "\n\\\\ Set exact_pi = 1 before reading this file to keep pi as a variable.\n"
                     "pi = if(exact_pi == 1, 'pi, Pi);\n");
}

/* GP and Maple would read a decimal without a point or an exponent as an exact integer. */
static bool pointed_number(text *out, const notation *f, const script *s)
{
    (void)s;
    if (f->kind != NOTATION_DECIMAL || strpbrk(f->spelling, ".e") != NULL)
        return false;
    text_printf(out, "%s.", f->spelling);
    return true;
}

static const language gp = {
    .comment_open = "\\\\",
    .comment_close = "",
    .name_style = NAMES_LETTERS,
    .reserved = " I O Pi eta gamma omega psi psi1 sigma theta zeta ",
    .dialect = {.sum_open = "vecsum([", .sum_close = "])"},
    .assign = " = ",
    .end = ";",
    .list_brackets = "[]",
    .has_closures = true,
    .write_preamble = gp_preamble,
    .write_number = pointed_number,
};

static void maple_preamble(text *out, const script *s)
{
    if (s->doc->digits > 0)
        text_printf(out, "\nDigits := max(Digits, %ld):\n", working_digits(s));
}

static const language maple = {
    .comment_open = "#",
    .comment_close = "",
    .name_style = NAMES_LETTERS,
    .reserved = " D I O Pi Psi gamma ",
    .dialect = {.pi = "Pi"},
    .assign = " := ",
    .end = ":",
    .list_brackets = "[]",
    .write_preamble = maple_preamble,
    .write_number = pointed_number,
};

static bool mathematica_number(text *out, const notation *f, const script *s)
{
    if (f->kind != NOTATION_DECIMAL)
        return false;
    const char *exponent = write_significand(out, f);
    text_printf(out, "`%ld%s%s", (long)s->doc->digits, exponent[0] != '\0' ? "*^" : "", exponent);
    return true;
}

static void mathematica_preamble(text *out, const script *s)
{
    const char *separator = "\nClearAll[";
    for (const entry *e = s->doc->entries; e < s->doc->entries + s->doc->entry_count; e++)
        if (!e->is_repeat) {
            text_printf(out, "%s%s", separator, namer_find(&s->names, e->stem));
            separator = ", ";
        }
    text_append(out, "];\n");
}

static const char *const mathematica_functions[FUNCTION_COUNT] = {
    [FUNCTION_EXP] = "Exp",   [FUNCTION_LOG] = "Log",  [FUNCTION_SQRT] = "Sqrt",
    [FUNCTION_SIN] = "Sin",   [FUNCTION_COS] = "Cos",  [FUNCTION_SINH] = "Sinh",
    [FUNCTION_COSH] = "Cosh", [FUNCTION_TANH] = "Tanh"};

static const language mathematica = {
    .comment_open = "(*",
    .comment_close = " *)",
    .name_style = NAMES_LOWER_CASE,
    .reserved = " C D E Gamma I K N O Pi ",
    .dialect = {.pi = "Pi", .functions = mathematica_functions, .brackets = "[]"},
    .assign = " = ",
    .end = ";",
    .list_brackets = "{}",
    .has_indexed_names = true,
    .write_preamble = mathematica_preamble,
    .write_number = mathematica_number,
};

mddim_status write_sympy(text *out, document *doc, mddim_context *ctx)
{
    return write_script(out, doc, &sympy, ctx);
}

mddim_status write_maxima(text *out, document *doc, mddim_context *ctx)
{
    return write_script(out, doc, &maxima, ctx);
}

mddim_status write_gp(text *out, document *doc, mddim_context *ctx)
{
    return write_script(out, doc, &gp, ctx);
}

mddim_status write_maple(text *out, document *doc, mddim_context *ctx)
{
    return write_script(out, doc, &maple, ctx);
}

mddim_status write_mathematica(text *out, document *doc, mddim_context *ctx)
{
    return write_script(out, doc, &mathematica, ctx);
}

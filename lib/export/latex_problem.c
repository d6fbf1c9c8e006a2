/* The equations and conditions of a problem as mathematics. */
#include <string.h>

#include "base/decimal.h"
#include "export/latex.h"

enum {
    MOST_PRIMES = 3,
    SHORT_DECIMAL_DIGITS = 12,
    MOST_LEADING_ZEROS = 3
};

static special_notation typeset_node;

void latex_expr(text *out, const expr *e, const mddim_problem *problem)
{
    notation *f = notation_of_expr(e, typeset_node, (void *)problem);
    latex_notation(out, f);
    notation_free(f);
}

void latex_derivative(text *out, const char *name, slong order)
{
    text_append(out, order > MOST_PRIMES ? "{" : "");
    latex_name(out, name, NULL);
    if (order > MOST_PRIMES)
        text_printf(out, "^{(%ld)}}", (long)order);
    else
        text_append_bytes(out, "'''", order);
}

static void write_unknown(text *out, const expr *e, const mddim_problem *problem)
{
    if (problem->variable_count == 1 || e->derivative[0] + e->derivative[1] == 0) {
        latex_derivative(out, e->name, e->derivative[0]);
        return;
    }
    text letters = {0};
    for (slong i = 0; i < 2; i++)
        for (slong k = 0; k < e->derivative[i]; k++) {
            text_append(&letters, letters.length > 0 ? " " : "");
            latex_name(&letters, problem->variables[i].name, NULL);
        }
    latex_name(out, e->name, letters.chars);
    text_clear(&letters);
}

/* NULL is infinity. */
static void write_coordinate(text *out, const expr *e, const mddim_problem *problem)
{
    if (point_is_infinite(e))
        text_append(out, e == NULL ? "\\infty" : "{-\\infty}");
    else if (e->kind == EXPR_NUMBER)
        text_absorb(out, fmpq_get_str(NULL, 10, e->value));
    else
        latex_expr(out, e, problem);
}

static void write_point(text *out, const expr *e, const mddim_problem *problem)
{
    write_unknown(out, e, problem);
    text_append(out, "(");
    write_coordinate(out, e->left, problem);
    if (problem->variable_count == 2) {
        text_append(out, ", ");
        write_coordinate(out, e->right, problem);
    }
    text_append(out, ")");
}

static void write_integral(text *out, const expr *e, const mddim_problem *problem)
{
    for (slong i = problem->variable_count - 1; i >= 0; i--) {
        text_append(out, "\\int_{");
        write_coordinate(out, problem->variables[i].low, problem);
        text_append(out, "}^{");
        write_coordinate(out, problem->variables[i].high, problem);
        text_append(out, "} ");
    }
    notation *integrand = notation_of_expr(e->left, typeset_node, (void *)problem);
    text_append(out, integrand->is_negative ? "{-}" : "");
    latex_factor(out, integrand);
    notation_free(integrand);
    for (slong i = 0; i < problem->variable_count; i++) {
        text_append(out, " \\, \\mathrm{d}");
        latex_name(out, problem->variables[i].name, NULL);
    }
}

/* 0.72 for 18/25, which is how it was most likely written. NULL for a fraction such as 1/4. */
static notation *short_decimal(const fmpq_t value)
{
    const ulong least_denominator = 10;
    if (fmpz_cmp_ui(fmpq_denref(value), least_denominator) < 0)
        return NULL;
    char *digits = decimal_of_fraction(value, SHORT_DECIMAL_DIGITS, MOST_LEADING_ZEROS);
    notation *decimal = digits != NULL ? notation_decimal(digits) : NULL;
    flint_free(digits);
    return decimal;
}

static notation *typeset_node(const expr *e, void *data)
{
    const mddim_problem *problem = data;
    text out = {0};
    if (e->kind == EXPR_NUMBER)
        return short_decimal(e->value);
    /* A power of an integral must not seem to belong to its dx. */
    if (e->kind == EXPR_POW && e->left->kind == EXPR_INTEGRAL) {
        text_append(&out, "\\left(");
        write_integral(&out, e->left, problem);
        text_append(&out, "\\right)^{");
        latex_expr(&out, e->right, problem);
        text_append(&out, "}");
    } else if (e->kind == EXPR_UNKNOWN) {
        write_unknown(&out, e, problem);
    } else if (e->kind == EXPR_POINT) {
        write_point(&out, e, problem);
    } else if (e->kind == EXPR_INTEGRAL) {
        write_integral(&out, e, problem);
    } else {
        return NULL;
    }
    notation *f = notation_typeset(out.chars);
    text_clear(&out);
    return f;
}

/* A problem keeps the left side less the right. A last term that is subtracted goes back to the
 * right, and so does a number. */
static void write_sides(text *out, const expr *e, const mddim_problem *problem)
{
    bool has_right = e->kind == EXPR_SUB || (e->kind == EXPR_ADD && e->right->kind == EXPR_NUMBER);
    latex_expr(out, has_right ? e->left : e, problem);
    text_append(out, " = ");
    notation *right =
        has_right ? notation_of_expr(e->right, typeset_node, (void *)problem) : notation_si(0);
    latex_notation(out, e->kind == EXPR_ADD ? notation_neg(right) : right);
    notation_free(right);
}

static void write_domain(text *out, const mddim_problem *problem)
{
    for (slong i = 0; i < problem->variable_count; i++) {
        const problem_variable *variable = problem->variables + i;
        text_append(out, i > 0 ? ", \\quad " : "");
        latex_name(out, variable->name, NULL);
        text_append(out, variable->low->kind == EXPR_MINUS_INFINITY ? " \\in (" : " \\in [");
        write_coordinate(out, variable->low, problem);
        text_append(out, ", ");
        write_coordinate(out, variable->high, problem);
        text_append(out, variable->high == NULL ? ")" : "]");
    }
}

static void write_condition(text *out, const problem_condition *c, const mddim_problem *problem)
{
    if (!c->on_boundary) {
        write_sides(out, c->statement.expr, problem);
        return;
    }
    latex_name(out, problem->unknowns[c->unknown].name, NULL);
    text_append(out, " = ");
    latex_expr(out, c->statement.expr, problem);
    text_append(out, " \\mbox{ on the boundary}");
}

static bool mentions(const expr *e, const char *symbol)
{
    if (e == NULL || (e->uses & USES_SYMBOL) == 0)
        return false;
    if (e->kind == EXPR_SYMBOL)
        return strcmp(e->name, symbol) == 0;
    return mentions(e->left, symbol) || mentions(e->right, symbol);
}

/* The value of a param that the equations or conditions name, unless it is left free. */
static const expr *shown_value(const char *param, const mddim_problem *named,
                               const mddim_problem *problem)
{
    bool is_used = false;
    for (slong i = 0; i < named->unknown_count; i++)
        is_used = is_used || mentions(named->unknowns[i].equation.expr, param);
    for (slong i = 0; i < named->condition_count; i++)
        is_used = is_used || mentions(named->conditions[i].statement.expr, param);
    for (slong i = 0; i < named->variable_count; i++)
        is_used = is_used || mentions(named->variables[i].low, param) ||
                  mentions(named->variables[i].high, param);
    const expr *value = is_used ? problem_param_value(problem, param) : NULL;
    bool is_free = value != NULL && value->kind == EXPR_SYMBOL && strcmp(value->name, param) == 0;
    return is_free ? NULL : value;
}

void latex_problem(text *out, const mddim_problem *problem)
{
    static const char gap[] = ", \\penalty0 \\qquad\n  ";
    mddim_problem *named = problem_with_named_params(problem);
    for (slong i = 0; i < named->unknown_count; i++) {
        text_append(out, LATEX_BEGIN);
        write_sides(out, named->unknowns[i].equation.expr, named);
        text_append(out, LATEX_END);
    }
    text_append(out, LATEX_BEGIN);
    for (slong i = 0; i < named->condition_count; i++) {
        text_append(out, i > 0 ? gap : "");
        write_condition(out, named->conditions + i, named);
    }
    text_append(out, LATEX_END LATEX_BEGIN);
    write_domain(out, named);
    for (slong i = 0; i < named->symbol_count; i++) {
        const expr *value = shown_value(named->symbols[i], named, problem);
        if (value == NULL)
            continue;
        text_append(out, gap);
        latex_name(out, named->symbols[i], NULL);
        text_append(out, " = ");
        latex_expr(out, value, problem);
    }
    text_append(out, LATEX_END);
    problem_free(named);
}

/* Fractions laid out as a mathematician would write them. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ring/exact/fraction.h"
#include "ring/exact/symbolic.h"

typedef struct {
    tower *tower;
    definitions *where;
} writer;

/* The order of the factors of a term. */
typedef enum {
    RANK_SQUARE_ROOT, /* of an integer; these join under one sign */
    RANK_PI,
    RANK_SYMBOL,
    RANK_OTHER,
    RANK_EXPONENTIAL, /* these join in one exponent */
    RANK_COUNT
} rank;

static notation *fraction_notation(const fraction *a, writer *w);

static rank rank_of(genvar var, const tower *t)
{
    const generator *g = tower_generator(t, var);
    if (g->kind == GENERATOR_PI || g->kind == GENERATOR_SYMBOL)
        return g->kind == GENERATOR_PI ? RANK_PI : RANK_SYMBOL;
    if (g->kind == GENERATOR_RADICAND && g->relation.count == 0 && var.root == 2)
        return RANK_SQUARE_ROOT;
    bool is_exp = g->kind == GENERATOR_FUNCTION && g->function == FUNCTION_EXP;
    return is_exp && g->label == 0 ? RANK_EXPONENTIAL : RANK_OTHER;
}

static notation *generator_notation(const generator *g, writer *w)
{
    if (g->kind == GENERATOR_PI || g->kind == GENERATOR_SYMBOL)
        return g->kind == GENERATOR_PI ? notation_pi() : notation_name(g->name);
    notation *argument = fraction_notation(&g->argument, w);
    return g->kind == GENERATOR_FUNCTION ? notation_call(g->function, argument) : argument;
}

/* The label of a radicand stands for its square root. */
static notation *label_notation(const generator *g, writer *w)
{
    definitions *where = w->where;
    char *name = string_printf("%s%ld", where->prefix, (long)g->label);
    notation *label = notation_name(name);
    for (slong i = 0; i < where->count; i++)
        if (strcmp(where->items[i].name, name) == 0) {
            flint_free(name);
            return label;
        }
    notation *value = generator_notation(g, w);
    if (g->kind == GENERATOR_RADICAND)
        value = notation_call(FUNCTION_SQRT, value);
    where->items = array_grow(where->items, where->count, sizeof *where->items);
    where->items[where->count++] = (definition){name, value};
    return label;
}

static notation *power_notation(genvar var, slong degree, writer *w)
{
    const generator *g = tower_generator(w->tower, var);
    fmpq_t exponent;
    fmpq_init(exponent);
    bool is_root = g->label > 0 && g->kind == GENERATOR_RADICAND;
    fmpq_set_si(exponent, is_root ? 2 * degree : degree, var.root);
    notation *f = g->label > 0 ? label_notation(g, w) : generator_notation(g, w);
    f = notation_pow_fmpq(f, exponent);
    fmpq_clear(exponent);
    return f;
}

/* Adds sign times the logarithm of the exponentials in a term. */
static void add_exponents(fraction *sum, const genpoly *term, int sign, tower *t)
{
    slong *degrees = genpoly_degrees(term, &t->layouts);
    fmpq_t exponent;
    fraction part;
    fmpq_init(exponent);
    fraction_init(&part, t);
    for (slong i = 0; i < term->count; i++)
        if (rank_of(term->vars[i], t) == RANK_EXPONENTIAL) {
            fmpq_set_si(exponent, sign * degrees[i], term->vars[i].root);
            fraction_mul_fmpq(&part, &tower_generator(t, term->vars[i])->argument, exponent, t);
            fraction_add(sum, sum, &part, t);
        }
    fraction_clear(&part, t);
    fmpq_clear(exponent);
    flint_free(degrees);
}

/* A tidy single term, but for its exponentials. */
static notation *term_notation(const genpoly *term, writer *w)
{
    slong *degrees = genpoly_degrees(term, &w->tower->layouts);
    notation *others = notation_si(1);
    fmpz_t radicand;
    fmpz_init_set_ui(radicand, 1);
    for (rank r = 0; r < RANK_EXPONENTIAL; r++)
        for (slong i = term->count - 1; i >= 0; i--) {
            genvar var = term->vars[i];
            if (rank_of(var, w->tower) != r)
                continue;
            const genpoly *prime = &tower_generator(w->tower, var)->relation;
            if (r == RANK_SQUARE_ROOT && degrees[i] == 1)
                fmpz_mul(radicand, radicand, genpoly_coefficient(prime, 0));
            else
                others = notation_mul(others, power_notation(var, degrees[i], w));
        }
    notation *f = notation_integer(genpoly_coefficient(term, 0));
    if (!fmpz_is_one(radicand))
        f = notation_mul(f, notation_call(FUNCTION_SQRT, notation_integer(radicand)));
    fmpz_clear(radicand);
    flint_free(degrees);
    return notation_mul(f, others);
}

/* A quotient of two single terms. */
static notation *monomial_notation(const fraction *a, writer *w)
{
    fraction exponent;
    fraction_init(&exponent, w->tower);
    add_exponents(&exponent, &a->num, 1, w->tower);
    add_exponents(&exponent, &a->den, -1, w->tower);
    notation *f = term_notation(&a->num, w);
    if (!fraction_is_blank(&exponent))
        f = notation_mul(f, notation_call(FUNCTION_EXP, fraction_notation(&exponent, w)));
    fraction_clear(&exponent, w->tower);
    return notation_div(f, term_notation(&a->den, w));
}

typedef struct {
    slong term;
    double symbol_degree;
} ranked_term;

static int by_symbol_degree(const void *left, const void *right)
{
    const ranked_term *a = left;
    const ranked_term *b = right;
    if (a->symbol_degree != b->symbol_degree)
        return a->symbol_degree < b->symbol_degree ? -1 : 1;
    return a->term < b->term ? -1 : 1;
}

/* Rising powers of the symbols, as in a series, and falling powers of all else. */
static ranked_term *order_terms(const genpoly *p, tower *t)
{
    ranked_term *order = array_new(genpoly_length(p), sizeof *order);
    ulong *exponents = genpoly_new_exponents(p);
    for (slong term = 0; term < genpoly_length(p); term++) {
        genpoly_get_exponents(exponents, p, term, &t->layouts);
        order[term].term = term;
        for (slong i = 0; i < p->count; i++)
            if (rank_of(p->vars[i], t) == RANK_SYMBOL)
                order[term].symbol_degree += (double)exponents[i] / (double)p->vars[i].root;
    }
    qsort(order, genpoly_length(p), sizeof *order, by_symbol_degree);
    flint_free(exponents);
    return order;
}

/* Each term of `num` over the single term `den`, in lowest terms. */
static notation *sum_notation(const genpoly *num, const genpoly *den, writer *w)
{
    layouts *l = &w->tower->layouts;
    ranked_term *order = order_terms(num, w->tower);
    notation *sum = notation_si(0);
    fraction term;
    fraction_init(&term, w->tower);
    for (slong i = 0; i < genpoly_length(num); i++) {
        genpoly_get_term(&term.num, num, order[i].term, l);
        genpoly_set(&term.den, den, l);
        genpoly_cancel(NULL, &term.num, &term.den, l);
        genpoly_tidy(&term.num, l);
        genpoly_tidy(&term.den, l);
        notation *next = monomial_notation(&term, w);
        bool leads = genpoly_length(num) == 2 && sum->is_negative && !next->is_negative;
        sum = leads ? notation_add(next, sum) : notation_add(sum, next);
    }
    fraction_clear(&term, w->tower);
    flint_free(order);
    return sum;
}

/* Keeps, of a single term, the exponentials and the square roots of integers. */
static void keep_outer_factors(genpoly *term, tower *t)
{
    layouts *l = &t->layouts;
    ulong *exponents = genpoly_new_exponents(term);
    genpoly_get_exponents(exponents, term, 0, l);
    for (slong i = 0; i < term->count; i++) {
        rank r = rank_of(term->vars[i], t);
        if (r != RANK_EXPONENTIAL && r != RANK_SQUARE_ROOT)
            exponents[i] = 0;
    }
    fmpz_mpoly_set_term_exp_ui(term->terms, 0, exponents, layout_of(term, l));
    fmpz_one(term->terms->coeffs);
    genpoly_tidy(term, l);
    flint_free(exponents);
}

static bool has_rank(const genpoly *p, rank r, const tower *t)
{
    for (slong i = 0; i < p->count; i++)
        if (rank_of(p->vars[i], t) == r)
            return true;
    return false;
}

/* Over a single term, a fraction reads best as a sum: exp(-A)*(4*A - 2*A^2/3). Otherwise it is
 * one quotient, with the common factors of each side in front: 3*pi*(pi + 1)/(8*(pi - 3)). */
static void choose_outer_factor(fraction *outer, const fraction *a, tower *t)
{
    genpoly_term_content(&outer->num, &a->num, &t->layouts);
    genpoly_term_content(&outer->den, &a->den, &t->layouts);
    if (genpoly_length(&a->den) > 1) {
        fmpz_abs(outer->num.terms->coeffs, outer->num.terms->coeffs);
        return;
    }
    keep_outer_factors(&outer->num, t);
    keep_outer_factors(&outer->den, t);
    if (has_rank(&a->num, RANK_EXPONENTIAL, t) && outer->den.count > 0)
        genpoly_set_si(&outer->den, 1, &t->layouts);
}

static notation *fraction_notation(const fraction *a, writer *w)
{
    layouts *l = &w->tower->layouts;
    if (genpoly_length(&a->num) <= 1 && genpoly_length(&a->den) == 1)
        return sum_notation(&a->num, &a->den, w);
    fraction outer;
    fraction inner;
    fraction_init(&outer, w->tower);
    fraction_init(&inner, w->tower);
    choose_outer_factor(&outer, a, w->tower);
    genpoly_divexact(&inner.num, &a->num, &outer.num, l);
    genpoly_divexact(&inner.den, &a->den, &outer.den, l);
    notation *f = monomial_notation(&outer, w);
    if (genpoly_length(&a->den) == 1) {
        f = notation_mul(f, sum_notation(&inner.num, &inner.den, w));
    } else {
        genpoly_set_si(&outer.den, 1, l);
        f = notation_mul(f, sum_notation(&inner.num, &outer.den, w));
        f = notation_div(f, sum_notation(&inner.den, &outer.den, w));
    }
    fraction_clear(&outer, w->tower);
    fraction_clear(&inner, w->tower);
    return f;
}

notation *symbolic_notation(const scalar *a, definitions *where, ring *r)
{
    return fraction_notation(a->symbolic, &(writer){r->state, where});
}
